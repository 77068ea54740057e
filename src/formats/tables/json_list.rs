//! Demands in JSON, as the header and the rows of a list.

use std::collections::{BTreeMap, HashMap};

use serde_json::value::RawValue;

use super::lines::Line;
use super::period_column::PERIOD;
use crate::formats::ReadError;
use crate::formats::headings::letters;
use crate::formats::series::is_time;
use crate::formats::source::{MAX_DEPTH, Source};

/// The keys under which the list may stand, among other lists.
const LISTS: [&str; 6] = ["demands", "traffic", "trafficmatrix", "flows", "records", "data"];
const MAX_KEYS: usize = 1000;
const HINT: &str = r#"write a list of records like [{"source": "A", "target": "B", "value": 5}]"#;

/// Each with its heading.
type Cells = Vec<(String, String)>;

/// A title in brackets above a table is no JSON.
pub(super) fn recognises(source: &Source) -> bool {
    let text = source.text.trim_start();
    let opens = |bracket: char, next: &[char]| {
        text.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(next))
    };
    opens('{', &['"', '}']) || opens('[', &['{', '[', ']'])
}

/// Several documents in a row, as in JSON Lines, are one list.
pub(super) fn table(source: &Source) -> Result<(Line, Vec<Line>), ReadError> {
    let line_ends = source.text.match_indices('\n').map(|(offset, _)| offset).collect();
    let mut reader = Reader { source, line_ends, headings: Vec::new(), places: HashMap::new(), rows: Vec::new() };
    for document in serde_json::Deserializer::from_str(&source.text).into_iter::<&RawValue>() {
        let document = document.map_err(|error| source.error_at(error.line(), format!("malformed JSON: {error}")))?;
        reader.read(document, &Cells::new(), 0)?;
    }
    let Some(first) = reader.rows.first() else { return Err(source.error("this JSON holds no demands").hint(HINT)) };
    Ok((Line::new(first.number, reader.headings), reader.rows))
}

struct Reader<'a> {
    source: &'a Source,
    line_ends: Vec<usize>,
    headings: Vec<String>,
    places: HashMap<String, usize>,
    rows: Vec<Line>,
}

fn is_nested(value: &RawValue) -> bool {
    value.get().starts_with(['[', '{'])
}

fn holds_records(value: &RawValue) -> bool {
    value.get().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
}

fn cell(value: &RawValue) -> String {
    serde_json::from_str(value.get()).unwrap_or_else(|_| value.get().to_owned())
}

impl<'a> Reader<'a> {
    fn line(&self, value: &RawValue) -> usize {
        let offset = value.get().as_ptr() as usize - self.source.text.as_ptr() as usize;
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    fn no_demand(&self, value: &RawValue) -> ReadError {
        self.source.error_at(self.line(value), "this JSON is no list of demands").hint(HINT)
    }

    /// `shared` is what the objects around the value say of all its demands.
    fn read(&mut self, value: &'a RawValue, shared: &Cells, depth: usize) -> Result<(), ReadError> {
        if depth == MAX_DEPTH {
            return Err(self.no_demand(value));
        }
        if let Ok(object) = serde_json::from_str::<BTreeMap<String, &RawValue>>(value.get()) {
            let mut fields = Vec::from_iter(object);
            fields.sort_by_key(|(_, value)| value.get().as_ptr());
            return self.read_object(value, fields, shared, depth);
        }
        let list: Vec<&RawValue> = serde_json::from_str(value.get()).map_err(|_| self.no_demand(value))?;
        if list.len() == 3 && !list.iter().any(|item| is_nested(item)) {
            let headings = ["source", "target", "value"].map(String::from);
            return self.add_row(value, headings.into_iter().zip(list.into_iter().map(cell)).collect(), shared);
        }
        list.into_iter().try_for_each(|item| self.read(item, shared, depth + 1))
    }

    fn read_object(
        &mut self,
        object: &RawValue,
        fields: Vec<(String, &'a RawValue)>,
        shared: &Cells,
        depth: usize,
    ) -> Result<(), ReadError> {
        if !fields.is_empty() && fields.iter().all(|(key, value)| is_time(key) && is_nested(value)) {
            for (time, list) in fields {
                self.read(list, &[shared.clone(), vec![(PERIOD.name().into(), time)]].concat(), depth + 1)?;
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
        cells
            .retain(|(key, text)| letters(key).starts_with("unit") || PERIOD.rank(key, &[]).is_some() || is_time(text));
        self.read(list, &[shared.clone(), cells].concat(), depth + 1)
    }

    fn add_row(&mut self, record: &RawValue, own: Cells, shared: &Cells) -> Result<(), ReadError> {
        if own.len() < 2 {
            return Err(self.no_demand(record));
        }
        let mut cells = vec![String::new(); self.headings.len()];
        for (key, text) in shared.iter().cloned().chain(own) {
            if !self.places.contains_key(&key) {
                if self.headings.len() == MAX_KEYS {
                    let cause = format!("the records have more than {MAX_KEYS} keys, which is the limit");
                    return Err(self.source.error_at(self.line(record), cause).hint(HINT));
                }
                self.places.insert(key.clone(), self.headings.len());
                self.headings.push(key.clone());
                cells.push(String::new());
            }
            cells[self.places[&key]] = text.trim().into();
        }
        self.rows.push(Line::new(self.line(record), cells));
        Ok(())
    }
}
