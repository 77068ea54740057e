//! A table's rows of typed cells: from CSV text under any delimiter, or from a grid.

use std::borrow::Cow;

use super::cells::is_unknown;
use crate::formats::ReadError;
use crate::formats::grid::{Grid, GridCell, unquoted};
use crate::formats::source::{Field, Source};

/// It also stands for the borders of a grid's cells.
pub(super) const COMMA: u8 = b',';
pub(super) const DELIMITERS: [u8; 4] = [COMMA, b';', b'\t', b'|'];
/// Stands for any run of white space. It is tried only where no other delimiter gives a header.
pub(super) const SPACES: u8 = b' ';
/// A spreadsheet takes a cell that begins with one of these for a formula.
pub(super) const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

#[derive(Clone)]
pub(in crate::formats) struct Line<'a> {
    pub number: usize,
    pub cells: Vec<GridCell<'a>>,
    /// The units that stood in its cells or beside them, each with its cell's place.
    pub(super) units: Vec<(usize, String)>,
    /// Whether a quote on it is never closed, or is closed only by one on a later row.
    has_open_quote: bool,
}

/// The rows that are not empty.
pub(super) fn lines(source: &Source, delimiter: u8) -> impl Iterator<Item = Line<'_>> {
    let all: Box<dyn Iterator<Item = Line>> = match (&source.grid, delimiter) {
        (Some(grid), COMMA) => Box::new(grid_rows(grid)),
        // A spreadsheet that expects another delimiter puts all of a CSV file in one column.
        (Some(grid), _) if grid.has_one_column() => Box::new(split_rows(grid, delimiter)),
        (Some(_), _) => Box::new(std::iter::empty()),
        (None, SPACES) => Box::new(source.text.lines().zip(1..).map(|(text, number)| Line::new(number, words(text)))),
        (None, _) => Box::new(records(&source.text, delimiter)),
    };
    all.filter(|line| !line.cells.iter().all(GridCell::is_empty))
}

fn grid_rows(grid: &Grid) -> impl Iterator<Item = Line<'_>> {
    grid.rows().iter().zip(1..).map(|(row, number)| Line::new(number, row.iter().map(GridCell::borrowed).collect()))
}

fn split_rows(grid: &Grid, delimiter: u8) -> impl Iterator<Item = Line<'_>> {
    grid.rows().iter().zip(1..).map(move |(row, number)| {
        let text = row.first().map_or("", GridCell::text);
        match delimiter {
            SPACES => Line::new(number, words(text)),
            _ => Line::of_texts(number, text.split(char::from(delimiter)).map(unguarded)),
        }
    })
}

/// What stands in quotes or braces is one word, and a unit in brackets belongs to the word before it.
fn words(line: &str) -> Vec<GridCell<'_>> {
    let mut words: Vec<GridCell> = Vec::new();
    let mut rest = line.trim();
    while let Some(first) = rest.chars().next() {
        let closing = [('"', '"'), ('{', '}'), ('(', ')'), ('[', ']')].into_iter().find(|&(open, _)| open == first);
        let end = closing.and_then(|(_, close)| Some(rest[1..].find(close)? + 2));
        let (word, after) = rest.split_at(end.or(rest.find(char::is_whitespace)).unwrap_or(rest.len()));
        match words.last_mut() {
            Some(last) if "([".contains(first) => last.append(&format!(" {word}")),
            // NetworkX ends an edge that has no attributes so.
            _ if word == "{}" => {}
            _ => words.push(GridCell::of_text(unguarded(word))),
        }
        rest = after.trim_start();
    }
    words
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Line<'_>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    std::iter::from_fn(move || {
        // Reading fails only on what is not UTF-8, which the text is.
        if !reader.read_record(&mut record).ok()? {
            return None;
        }
        // The position is that of the empty lines before the record.
        let (number, offset) = record.position().map_or((1, 0), |position| (position.line(), position.byte()));
        let padded = text.get(offset as usize..).unwrap_or_default();
        let rest = padded.trim_start_matches('\n');
        Some(Line {
            has_open_quote: has_open_quote(&record, rest, delimiter),
            ..Line::new(number as usize + padded.len() - rest.len(), borrowed_cells(&record, rest, delimiter))
        })
    })
}

/// `rest` is the text from the record on. A cell is copied only if it does not stand there letter for letter.
fn borrowed_cells<'a>(record: &csv::StringRecord, mut rest: &'a str, delimiter: u8) -> Vec<GridCell<'a>> {
    let mut cells = Vec::with_capacity(record.len());
    for field in record {
        let start = rest.trim_start_matches([char::from(delimiter), '"']);
        cells.push(match start.strip_prefix(field) {
            Some(after) => {
                rest = after;
                GridCell::of_text(unguarded(&start[..field.len()]))
            }
            None => GridCell::of_text(unguarded(field).to_owned()),
        });
    }
    cells
}

/// Whether a cell holds a further row, or runs to the end of the text.
fn has_open_quote(record: &csv::StringRecord, rest: &str, delimiter: u8) -> bool {
    let is_row = |line: &str| line.matches(char::from(delimiter)).count() + 1 >= record.len().max(3);
    let runs_to_the_end = |cell: &str| rest.strip_suffix(cell).is_some_and(|start| start.ends_with('"'));
    record.as_slice().contains('\n')
        && record.iter().any(|cell| cell.contains('\n') && (cell.lines().skip(1).any(is_row) || runs_to_the_end(cell)))
}

/// Without the quotes that the CSV reader leaves after `, `, and the apostrophe that keeps it from being a formula.
fn unguarded(cell: &str) -> &str {
    let cell = unquoted(cell);
    cell.strip_prefix('\'').filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

impl<'a> Line<'a> {
    pub fn new(number: usize, cells: Vec<GridCell<'a>>) -> Self {
        Self { number, cells, units: Vec::new(), has_open_quote: false }
    }

    pub fn of_texts(number: usize, texts: impl IntoIterator<Item: Into<Cow<'a, str>>>) -> Self {
        Self::new(number, texts.into_iter().map(GridCell::of_text).collect())
    }

    /// It is empty beyond the end of the row.
    pub(super) fn cell(&self, place: usize) -> &GridCell<'a> {
        self.cells.get(place).unwrap_or(&GridCell::Empty)
    }

    pub(super) fn text(&self, place: usize) -> &str {
        self.cell(place).text()
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(GridCell::text)
    }

    pub(super) fn field(&'a self, place: usize, source: &'a Source) -> Field<'a> {
        let cell = self.cell(place);
        Field { number: cell.stored_number(), ..source.field(cell.text(), self.number) }
    }

    pub(super) fn unit(&self, place: usize) -> Option<&str> {
        self.units.iter().rfind(|&&(at, _)| at == place).map(|(_, unit)| unit.as_str())
    }

    /// Whether it begins with `#`, as a comment does. A spreadsheet's `#N/A` is none.
    pub(super) fn is_commented(&self) -> bool {
        self.text(0).starts_with('#') && !is_unknown(self.text(0)) || self.text(0).starts_with("//")
    }

    /// Refuses a row that cannot stand under a header of this width.
    pub(super) fn ensure_fits(&self, width: usize, source: &Source) -> Result<(), ReadError> {
        if self.has_open_quote {
            let error = source.error_at(self.number, "a quote on this line swallows the rows below it");
            return Err(error.hint("close it or remove it"));
        }
        if !self.cells.iter().skip(width).all(GridCell::is_empty) {
            let cause = format!("the row has {} cells, and the header only {width}", self.cells.len());
            let error = source.error_at(self.number, cause);
            return Err(error.hint("put quotes round a name or number that holds the delimiter"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_borrowed_unless_quotes_are_doubled_in_them() {
        let source = Source::decode("table", b"\nOslo,,\"Bonn, West\", 7 ,\"a \"\"b\"\"\",c\n").unwrap();
        let line = lines(&source, COMMA).next().unwrap();
        assert_eq!(line.number, 2);
        assert_eq!(Vec::from_iter(line.texts()), ["Oslo", "", "Bonn, West", "7", "a \"b\"", "c"]);
        for place in [0, 2, 3] {
            assert!(matches!(line.cell(place), GridCell::Text(Cow::Borrowed(_))), "{place}");
        }
    }

    #[test]
    fn only_a_grid_of_one_column_is_split() {
        let cells = |row: &[&'static str]| {
            let grid = Grid::of_cells([row.iter().copied().map(GridCell::of_text).collect()]);
            lines(&Source::of_grid("sheet".into(), grid), b';').map(|line| line.cells.len()).next()
        };
        assert_eq!(cells(&["A;B;1,5"]), Some(3));
        assert_eq!(cells(&["A;B", "C"]), None);
    }
}
