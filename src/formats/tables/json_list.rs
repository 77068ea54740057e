//! Demands in JSON, as the header and the rows of a list.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::lines::Line;
use super::period_column::PERIOD;
use crate::formats::ReadError;
use crate::formats::grid::GridCell;
use crate::formats::headings::letters;
use crate::formats::json::{self, Fields, LineIndex, is_nested};
use crate::formats::series::is_time;
use crate::formats::source::{MAX_DEPTH, Source};

/// The keys under which the list may stand, among other lists.
const LISTS: [&str; 6] = ["demands", "traffic", "trafficmatrix", "flows", "records", "data"];
const MAX_KEYS: usize = 1000;
const HINT: &str = r#"write a list of records like [{"source": "A", "target": "B", "value": 5}]"#;

/// Each with its heading.
type Cells<'a> = Vec<(String, GridCell<'a>)>;

/// A title in brackets above a table is no JSON.
pub(super) fn recognises(source: &Source) -> bool {
    let text = source.text.trim_start();
    let opens = |bracket: char, next: &[char]| {
        text.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    opens('{', &['"', '}']) || opens('[', &['{', '[', ']'])
}

/// Several documents in a row, as in JSON Lines, are one list.
pub(super) fn table(source: &Source) -> Result<(Line<'_>, Vec<Line<'_>>), ReadError> {
    let index = LineIndex::of(&source.text);
    let mut reader = Reader { source, index, headings: Vec::new(), places: HashMap::new(), rows: Vec::new() };
    for document in serde_json::Deserializer::from_str(&source.text).into_iter::<&RawValue>() {
        let document = document.map_err(|error| source.error_at(error.line(), format!("malformed JSON: {error}")))?;
        reader.read(document, &Cells::new(), 0)?;
    }
    let Some(first) = reader.rows.first() else { return Err(source.error("this JSON holds no demands").hint(HINT)) };
    Ok((Line::of_texts(first.number, reader.headings), reader.rows))
}

struct Reader<'a> {
    source: &'a Source,
    index: LineIndex<'a>,
    headings: Vec<String>,
    places: HashMap<String, usize>,
    rows: Vec<Line<'a>>,
}

fn holds_records(value: &RawValue) -> bool {
    value.get().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
}

fn cell(value: &RawValue) -> GridCell<'_> {
    let raw = value.get();
    if let Ok(number) = raw.parse() {
        GridCell::of_spelt_number(number, raw)
    } else if let Ok(text) = serde_json::from_str::<&str>(raw) {
        GridCell::of_text(text.trim())
    } else if let Ok(unescaped) = serde_json::from_str::<String>(raw) {
        GridCell::of_text(unescaped.trim().to_owned())
    } else {
        GridCell::of_text(raw)
    }
}

impl<'a> Reader<'a> {
    fn no_demand(&self, value: &RawValue) -> ReadError {
        self.source.error_at(self.index.line(value), "this JSON is no list of demands").hint(HINT)
    }

    /// `shared` is what the objects around the value say of all its demands.
    fn read(&mut self, value: &'a RawValue, shared: &Cells<'a>, depth: usize) -> Result<(), ReadError> {
        if depth == MAX_DEPTH {
            return Err(self.no_demand(value));
        }
        if let Some(fields) = json::fields(value) {
            return self.read_object(value, fields, shared, depth);
        }
        let list: Vec<&RawValue> = json::elements(value).ok_or_else(|| self.no_demand(value))?;
        if list.len() == 3 && !list.iter().any(|item| is_nested(item)) {
            let headings = ["source", "target", "value"].map(String::from);
            return self.add_row(value, headings.into_iter().zip(list.into_iter().map(cell)).collect(), shared);
        }
        for item in list {
            self.read(item, shared, depth + 1)?;
        }
        Ok(())
    }

    fn read_object(
        &mut self,
        object: &RawValue,
        fields: Fields<'a>,
        shared: &Cells<'a>,
        depth: usize,
    ) -> Result<(), ReadError> {
        if !fields.is_empty() && fields.iter().all(|(key, value)| is_time(key) && is_nested(value)) {
            for (time, list) in fields {
                let period = (PERIOD.name().into(), GridCell::of_text(time.trim().to_owned()));
                self.read(list, &[&shared[..], &[period]].concat(), depth + 1)?;
            }
            return Ok(());
        }
        let named =
            LISTS.iter().find_map(|name| fields.iter().find(|(key, value)| letters(key) == *name && is_nested(value)));
        let lists: Vec<_> = fields.iter().filter(|(_, value)| holds_records(value)).collect();
        let only = lists.first().copied().filter(|_| lists.len() == 1 && depth == 0);
        let cells = fields.iter().filter(|(_, value)| !is_nested(value)).map(|(key, value)| (key.clone(), cell(value)));
        let mut cells: Cells = cells.collect();
        let Some((_, list)) = named.or(only) else { return self.add_row(object, cells, shared) };
        cells.retain(|(key, cell)| {
            letters(key).starts_with("unit") || PERIOD.rank(key, &[]).is_some() || cell.time_kind().is_some()
        });
        self.read(list, &[shared.clone(), cells].concat(), depth + 1)
    }

    fn add_row(&mut self, record: &RawValue, own: Cells<'a>, shared: &Cells<'a>) -> Result<(), ReadError> {
        if own.len() < 2 {
            return Err(self.no_demand(record));
        }
        let mut cells = vec![GridCell::Empty; self.headings.len()];
        for (key, cell) in shared.iter().cloned().chain(own) {
            if !self.places.contains_key(&key) {
                if self.headings.len() == MAX_KEYS {
                    let cause = format!("the records have more than {MAX_KEYS} keys, which is the limit");
                    return Err(self.source.error_at(self.index.line(record), cause).hint(HINT));
                }
                self.places.insert(key.clone(), self.headings.len());
                self.headings.push(key.clone());
                cells.push(GridCell::Empty);
            }
            cells[self.places[&key]] = cell;
        }
        self.rows.push(Line::new(self.index.line(record), cells));
        Ok(())
    }
}
