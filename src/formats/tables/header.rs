//! Finding a table's delimiter and header, and which of its columns is which.

use std::cmp::Reverse;

use super::lines::{DELIMITERS, Line, SPACES, lines};
use crate::formats::grid::GridCell;
use crate::formats::headings::{Column, Mapping, SOURCE, TARGET};
use crate::formats::source::Source;

/// How far down the header is looked for.
const TITLE_ROWS: usize = 20;

/// A heading that could name a column.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub column: Column,
    pub place: usize,
    /// See `Column::rank`.
    pub rank: usize,
}

/// All that a header has, the best first.
pub(super) fn fits(header: &Line, columns: &[Column], mappings: &[Mapping]) -> Vec<Fit> {
    let mut fits = Vec::new();
    for (place, heading) in header.texts().enumerate().filter(|(_, heading)| heading.len() < 100).take(1000) {
        for &column in columns {
            if let Some(rank) = column.rank(heading, mappings) {
                fits.push(Fit { column, place, rank });
            }
        }
    }
    // A heading such as `demand` serves a column that is needed before one that is not.
    fits.sort_by_key(|fit| (fit.rank > 0, !fit.column.is_required, fit.rank));
    fits
}

/// Gives each column the best place that is still free.
pub(super) fn assigned(fits: &[Fit]) -> Vec<(Column, usize)> {
    let mut assigned: Vec<(Column, usize)> = Vec::new();
    for &Fit { column, place, .. } in fits {
        if assigned.iter().all(|(other, taken)| other.name() != column.name() && *taken != place) {
            assigned.push((column, place));
        }
    }
    assigned
}

/// A table's delimiter and its header. One that was made up has the line number 0.
#[derive(Clone)]
pub(super) struct Header<'a> {
    pub delimiter: u8,
    pub line: Line<'a>,
}

impl<'a> Header<'a> {
    /// The row that `score` likes best; the first of equals.
    fn best(source: &'a Source, score: impl Fn(&Line) -> usize) -> Option<Self> {
        let among = |delimiters: &[u8]| {
            let rows = |&delimiter| lines(source, delimiter).take(TITLE_ROWS).map(move |line| Self { delimiter, line });
            delimiters.iter().flat_map(rows).min_by_key(|row| Reverse((score(&row.line), row.line.cells.len() > 1)))
        };
        let delimited = among(&DELIMITERS)?;
        let is_poor = delimited.line.cells.len() == 1 || score(&delimited.line) == 0;
        let is_better = |spaced: &Self| {
            let mut below = lines(source, SPACES).filter(|line| line.number > spaced.line.number);
            score(&spaced.line) > score(&delimited.line) && below.next().is_none_or(|line| line.cells.len() > 1)
        };
        if is_poor && let Some(spaced) = among(&[SPACES]).filter(is_better) {
            return Some(spaced);
        }
        Some(delimited)
    }

    pub fn of_list(source: &'a Source, columns: &[Column], mappings: &[Mapping]) -> Option<Self> {
        // Rows of data may hold a word like `A` or `End`, so a heading of one letter counts for less.
        let score = |line: &Line| {
            let weight = |&(_, place): &(Column, usize)| if line.text(place).len() > 1 { 3 } else { 1 };
            assigned(&fits(line, columns, mappings)).iter().map(weight).sum()
        };
        let best = Self::best(source, score)?;
        let is_about_ends = columns.iter().any(|column| column.name() == SOURCE.name());
        if is_about_ends
            && score(&best.line) < 6
            && let Some(made_up) = Self::for_bare_list(source)
        {
            return Some(made_up);
        }
        Some(best)
    }

    pub fn of_matrix(source: &'a Source) -> Option<Self> {
        let mut header = Self::best(source, |line| line.cells.iter().skip(1).filter(|cell| !cell.is_empty()).count())?;
        // Between spaces an empty corner cannot be seen.
        let above = lines(source, SPACES).take_while(|line| line.number < header.line.number).last();
        if let Some(mut line) =
            above.filter(|line| header.delimiter == SPACES && line.cells.len() + 1 == header.line.cells.len())
        {
            line.cells.insert(0, GridCell::Empty);
            header.line = line;
        }
        Some(header)
    }

    /// For rows that begin with two nodes and have no header. The first is known for such a row by an end that is a
    /// number, or that another row has too.
    fn for_bare_list(source: &'a Source) -> Option<Self> {
        DELIMITERS.into_iter().chain([SPACES]).find_map(|delimiter| {
            let mut rows = lines(source, delimiter).filter(|line| !line.is_commented());
            let first =
                rows.next().filter(|line| line.cells.len() > 1 && line.cells[..2].iter().all(|end| !end.is_empty()))?;

            let mut is_data = first.cells.iter().any(|cell| cell.as_number().is_some());
            for row in rows {
                if row.cells.len() != first.cells.len() {
                    return None;
                }
                is_data |= row.texts().take(2).any(|end| end == first.text(0) || end == first.text(1));
            }
            let further = (3..=first.cells.len()).map(|number| format!("column {number}"));
            let headings = [SOURCE, TARGET].into_iter().map(|end| end.name().to_owned()).chain(further);
            is_data.then(|| Self { delimiter, line: Line::of_texts(0, headings) })
        })
    }

    pub fn is_made_up(&self) -> bool {
        self.line.number == 0
    }

    /// The columns that it has, each with its heading.
    pub fn columns(&self, columns: &[Column], mappings: &[Mapping]) -> Vec<(Column, &str)> {
        let found = assigned(&fits(&self.line, columns, mappings));
        found.into_iter().map(|(column, place)| (column, self.line.text(place))).collect()
    }
}
