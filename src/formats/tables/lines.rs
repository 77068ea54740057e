//! The rows of a CSV text, under any delimiter.

use crate::formats::ReadError;
use crate::formats::source::Source;

pub(super) const DELIMITERS: [u8; 4] = *b",;\t|";
/// A spreadsheet takes a cell that begins with one of these for a formula.
pub(super) const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

#[derive(Clone)]
pub(super) struct Line {
    pub number: usize,
    pub cells: Vec<String>,
    /// Whether a quote on it is never closed, or is closed only by one on a later row.
    has_open_quote: bool,
}

/// The rows that are not empty.
pub(super) fn lines(source: &Source, delimiter: u8) -> impl Iterator<Item = Line> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(source.text.as_bytes());
    let line = move |record: csv::StringRecord| {
        let (number, offset) = record.position().map_or((1, 0), |position| (position.line(), position.byte()));
        let rest = source.text.get(offset as usize..).unwrap_or_default();
        let skipped = rest.bytes().take_while(|&byte| byte == b'\n').count();
        let swallows = |cell: &str| {
            let holds_a_row =
                cell.lines().skip(1).any(|line| line.matches(delimiter as char).count() + 1 >= record.len().max(3));
            holds_a_row || cell.contains('\n') && rest.strip_suffix(cell).is_some_and(|start| start.ends_with('"'))
        };
        let has_open_quote = record.iter().any(swallows);
        Line { number: number as usize + skipped, cells: record.iter().map(unguarded).collect(), has_open_quote }
    };
    reader.into_records().flatten().map(line).filter(|line| line.cells.iter().any(|cell| !cell.is_empty()))
}

fn unguarded(cell: &str) -> String {
    let cell = cell.trim();
    // After `, ` the reader leaves quotes in place.
    let inner = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let cell = inner.filter(|inner| !inner.contains('"')).unwrap_or(cell);
    cell.strip_prefix('\'')
        .filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS))
        .unwrap_or(cell)
        .to_owned()
}

impl Line {
    /// Refuses a row that cannot stand under a header of this width.
    pub fn ensure_fits(&self, width: usize, source: &Source) -> Result<(), ReadError> {
        if self.has_open_quote {
            return Err(source
                .error_at(self.number, "a quote on this line swallows the rows below it")
                .hint("close it or remove it"));
        }
        if self.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            let cause = format!("the row has {} cells, and the header only {width}", self.cells.len());
            return Err(source
                .error_at(self.number, cause)
                .hint("put quotes round a name or number that holds the delimiter"));
        }
        Ok(())
    }
}
