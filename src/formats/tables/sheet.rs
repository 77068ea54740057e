//! A table as a spreadsheet saves it: any delimiter, a title above the header, and columns in any order.

use std::cmp::Reverse;

use super::lines::{DELIMITERS, Line, lines};
use crate::formats::ReadError;
use crate::formats::headings::{Column, Mapping, bare};
use crate::formats::source::{Field, Source};

/// How far down the header is looked for.
const TITLE_ROWS: usize = 20;
/// The headings of a column that only numbers the rows.
const INDEX_HEADINGS: [&str; 7] = ["", "unnamed0", "index", "no", "nr", "row", "sno"];

pub(super) struct Sheet<'a> {
    pub source: &'a Source,
    pub delimiter: u8,
    pub header: Line,
    pub body: Vec<Line>,
    /// The columns that were found, with their places. Empty for a matrix.
    pub columns: Vec<(Column, usize)>,
    pub notes: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    sheet: &'a Sheet<'a>,
    line: &'a Line,
}

/// Each pairing of a column with a place in the header that fits it, the best first.
fn fits(header: &Line, columns: &[Column], mappings: &[Mapping]) -> Vec<(usize, Column, usize)> {
    let cells = header.cells.iter().enumerate().filter(|(_, cell)| cell.len() < 100).take(1000);
    let fit = |(place, cell): (usize, &String)| -> Vec<_> {
        columns.iter().filter_map(|&column| Some((column.rank(cell, mappings)?, column, place))).collect()
    };
    let mut fits: Vec<_> = cells.flat_map(fit).collect();
    // A heading such as `demand` serves a column that is needed before one that is not.
    fits.sort_by_key(|&(rank, column, _)| (rank > 0, !column.is_required, rank));
    fits
}

fn assigned(fits: &[(usize, Column, usize)]) -> Vec<(Column, usize)> {
    let mut assigned: Vec<(Column, usize)> = Vec::new();
    for &(_, column, place) in fits {
        if assigned.iter().all(|(other, taken)| other.name() != column.name() && *taken != place) {
            assigned.push((column, place));
        }
    }
    assigned
}

impl<'a> Sheet<'a> {
    /// The row and delimiter that `score` likes best as a header; the first of equals.
    fn best_header<S: Ord>(source: &Source, score: impl Fn(&Line) -> S) -> Option<(u8, Line)> {
        let rows = |delimiter| lines(source, delimiter).take(TITLE_ROWS).map(move |line| (delimiter, line));
        DELIMITERS.into_iter().flat_map(rows).min_by_key(|(_, line)| Reverse(score(line)))
    }

    fn under<S: Ord>(source: &'a Source, score: impl Fn(&Line) -> S) -> Result<Self, ReadError> {
        let (delimiter, header) =
            Self::best_header(source, score).ok_or_else(|| source.error("the table has no rows"))?;
        let is_data = |line: &Line| line.number > header.number && line.cells != header.cells;
        let body: Vec<Line> = lines(source, delimiter).filter(is_data).collect();
        body.iter().try_for_each(|line| line.ensure_fits(header.cells.len(), source))?;
        Ok(Self { source, delimiter, header, body, columns: Vec::new(), notes: Vec::new() })
    }

    /// Rows of data may hold a word like `A` or `End`, so a heading of one letter counts for less.
    fn header_score(line: &Line, columns: &[Column], mappings: &[Mapping]) -> (usize, bool) {
        let found = assigned(&fits(line, columns, mappings));
        let weight = |&(_, place): &(Column, usize)| if line.cells[place].len() > 1 { 3 } else { 1 };
        (found.iter().map(weight).sum(), line.cells.len() > 1)
    }

    /// The names of the columns that the likeliest header has.
    pub fn columns_in(source: &Source, columns: &[Column], mappings: &[Mapping]) -> Vec<(&'static str, String)> {
        let header = Self::best_header(source, |line| Self::header_score(line, columns, mappings));
        let named = |(_, line): (u8, Line)| -> Vec<_> {
            assigned(&fits(&line, columns, mappings))
                .iter()
                .map(|&(column, place)| (column.name(), line.cells[place].clone()))
                .collect()
        };
        header.map(named).unwrap_or_default()
    }

    /// It may lack required columns: see `missing`.
    pub fn read(source: &'a Source, columns: &[Column], mappings: &[Mapping]) -> Result<Self, ReadError> {
        let mut sheet = Self::under(source, |line| Self::header_score(line, columns, mappings))?;
        let fits = fits(&sheet.header, columns, mappings);
        sheet.columns = assigned(&fits);
        for &(rank, column, place) in &fits {
            let Some(used) = sheet.place(column.name()).filter(|_| !sheet.is_read(place)) else { continue };
            let (name, [this, that]) = (column.name(), [used, place].map(|place| &sheet.header.cells[place]));
            if column.rank(this, mappings) == Some(rank) && column.is_called(that) {
                let error =
                    source.error_at(sheet.header.number, format!("both `{this}` and `{that}` could be `{name}`"));
                return Err(error.hint(format!("rename one, or choose with --column {name}=HEADING")));
            }
            if column.rank(this, mappings) != Some(0) {
                let note = format!(
                    "`{this}` was read as `{name}`, which `{that}` could be too; --column {name}=HEADING chooses"
                );
                sheet.notes.push(note);
            }
        }
        let is_index = |place: usize| place == 0 && INDEX_HEADINGS.contains(&bare(&sheet.header.cells[0]).as_str());
        let is_filled = |place: usize| sheet.rows().any(|row| !row.at(place).text.is_empty());
        let unread = (0..sheet.header.cells.len())
            .filter(|&place| !sheet.is_read(place) && !is_index(place) && is_filled(place));
        let unread: Vec<String> = unread.take(30).map(|place| sheet.title(place)).collect();
        sheet.notes.extend((!unread.is_empty()).then(|| format!("columns not used: {}", unread.join(", "))));
        Ok(sheet)
    }

    /// A sheet with names along its top and left edges.
    pub fn read_matrix(source: &'a Source) -> Result<Self, ReadError> {
        Self::under(source, |line| line.cells.iter().skip(1).filter(|cell| !cell.is_empty()).count())
    }

    fn title(&self, place: usize) -> String {
        match &self.header.cells[place][..] {
            "" => format!("column {}, which has no heading", place + 1),
            heading => format!("`{heading}`"),
        }
    }

    /// One error for all the required columns that are not there.
    pub fn missing(&self, columns: &[Column]) -> Option<ReadError> {
        let missing: Vec<&str> = columns
            .iter()
            .filter(|column| column.is_required && !self.has(column.name()))
            .map(|column| column.name())
            .collect();
        let unused: Vec<String> = (0..self.header.cells.len())
            .filter(|&place| !self.is_read(place))
            .take(10)
            .map(|place| self.title(place))
            .collect();
        let first = missing.first()?;
        let error =
            self.source.error_at(self.header.number, format!("there is no column `{}`", missing.join("`, nor `")));
        Some(error.hint(match unused.is_empty() {
            true => format!("add {} to the header row", if missing.len() > 1 { "them" } else { "it" }),
            false => format!("not in use: {}; say which is which, as in --column {first}=HEADING", unused.join(", ")),
        }))
    }

    pub fn is_matrix(&self) -> bool {
        self.columns.is_empty()
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.columns.iter().find(|(column, _)| column.name() == name).map(|&(_, place)| place)
    }

    fn is_read(&self, place: usize) -> bool {
        self.columns.iter().any(|&(_, read)| read == place)
    }

    pub fn has(&self, name: &str) -> bool {
        self.place(name).is_some()
    }

    /// The heading of the named column; empty if there is none.
    pub fn heading(&self, name: &str) -> &str {
        self.place(name).map_or("", |place| &self.header.cells[place])
    }

    /// Whether the named column describes its rows rather than tells them apart, so that its cells may repeat.
    pub fn is_label(&self, name: &str) -> bool {
        ["name", "label"].iter().any(|word| bare(self.heading(name)).ends_with(word))
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.body.iter().map(|line| Row { sheet: self, line })
    }
}

impl<'a> Row<'a> {
    pub fn at(self, place: usize) -> Field<'a> {
        self.sheet.source.field(self.line.cells.get(place).map_or("", String::as_str), self.line.number)
    }

    /// The cell in the named column; empty if there is no such column.
    pub fn cell(self, name: &str) -> Field<'a> {
        self.at(self.sheet.place(name).unwrap_or(usize::MAX))
    }

    pub fn filled(self, name: &str) -> Option<Field<'a>> {
        Some(self.cell(name)).filter(|cell| !cell.text.is_empty())
    }

    /// The cell, unless it is empty or says that it is, as with a dash.
    pub fn figure(self, name: &str) -> Option<Field<'a>> {
        Some(self.cell(name)).filter(|cell| !is_blank(cell.text))
    }

    /// Whether it only adds up the rows above, with no name in the given column.
    pub fn is_total(self, unnamed: &str) -> bool {
        let cell = self.cell(unnamed).text;
        (cell.is_empty() || is_total(cell))
            && self.line.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|first| is_total(first))
    }
}

pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c)) || ["n/a", "x"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_total(cell: &str) -> bool {
    let word = bare(cell);
    word.starts_with("total")
        || word.ends_with("total")
        || ["sum", "all", "σ", "rowsum", "columnsum"].contains(&word.as_str())
}
