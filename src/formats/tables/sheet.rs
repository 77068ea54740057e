//! A table as a spreadsheet saves it: any delimiter, a title above the header, and columns in any order.

use rustc_hash::FxHashSet;

use super::cells::{has_figure, is_blank, is_total, is_unknown};
use super::header::{Fit, Header, assigned, fits};
use super::lines::{COMMA, Line, lines};
use super::write::is_own_header;
use crate::formats::ReadError;
use crate::formats::headings::{Column, Holds, Mapping, bare};
use crate::formats::source::{Field, Source};
use crate::formats::text::{counted, some_of};
use crate::problem::{Note, NoteKind};

/// The headings of a column that only numbers the rows.
const INDEX_HEADINGS: [&str; 7] = ["", "unnamed0", "index", "no", "nr", "row", "sno"];
/// A larger number is no row's, and may be a date or a Unix time.
const MAX_ROW: u32 = 10_000_000;

pub(in crate::formats) struct Sheet<'a> {
    pub source: &'a Source,
    pub(super) mappings: &'a [Mapping],
    pub(super) delimiter: u8,
    /// All that stands above the header.
    pub(super) title: String,
    pub(super) header: Line<'a>,
    pub(super) body: Vec<Line<'a>>,
    /// The columns that were found, with their places. Empty for a matrix.
    pub(super) columns: Vec<(Column, usize)>,
    /// The places of those that say something of another column, such as its unit.
    pub(super) helping: Vec<usize>,
    /// They get their file when the sheet is prepared.
    pub(super) notes: Vec<Note>,
    /// Where it holds only the start of a long table: the last line of that.
    pub(super) goes_on_after: Option<usize>,
    /// In a list of demands: the places of the columns that together name a row's period.
    pub(super) period_places: Vec<usize>,
    /// In a list of demands: the places of the columns that each hold one period's traffic.
    pub(super) period_headings: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    sheet: &'a Sheet<'a>,
    line: &'a Line<'a>,
}

/// A heading that fits a column which another has taken.
struct Rival<'a> {
    fit: Fit,
    winner: &'a str,
    loser: &'a str,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(source: &'a Source, mappings: &'a [Mapping], header: Line<'a>, body: Vec<Line<'a>>) -> Self {
        Self {
            source,
            mappings,
            delimiter: COMMA,
            title: String::new(),
            header,
            body,
            columns: Vec::new(),
            helping: Vec::new(),
            notes: Vec::new(),
            goes_on_after: None,
            period_places: Vec::new(),
            period_headings: Vec::new(),
        }
    }

    /// A list still needs `find_columns`, and a matrix `separate_units`.
    pub(super) fn under(
        source: &'a Source,
        header: Option<Header<'a>>,
        mappings: &'a [Mapping],
    ) -> Result<Self, ReadError> {
        Self::start_under(source, header, mappings, usize::MAX)
    }

    /// With no more than so many rows.
    pub(super) fn start_under(
        source: &'a Source,
        header: Option<Header<'a>>,
        mappings: &'a [Mapping],
        most_rows: usize,
    ) -> Result<Self, ReadError> {
        let header = header.ok_or_else(|| source.error("the table has no rows"))?;
        let is_made_up = header.is_made_up();
        let Header { delimiter, line: header } = header;
        let mut all = lines(source, delimiter).peekable();
        let mut title = String::new();
        while let Some(line) = all.next_if(|line| line.number <= header.number) {
            if line.number < header.number {
                title.extend(line.texts().flat_map(|text| [" ", text]));
            }
        }
        let body: Vec<Line> = all.by_ref().take(most_rows).collect();
        let goes_on_after = all.next().and(body.last()).map(|last| last.number);
        let mut sheet = Self { delimiter, title, goes_on_after, ..Self::new(source, mappings, header, body) };
        if is_made_up {
            sheet.notes.push(Note::new("there is no header, so the first two columns are the ends"));
        }
        sheet.tidied()
    }

    /// Further rows under the same header.
    pub(super) fn continued(&self, body: Vec<Line<'a>>) -> Result<Self, ReadError> {
        self.like(self.header.clone(), body).tidied()
    }

    /// Another table from the same file, under the same title.
    pub(super) fn like(&self, header: Line<'a>, body: Vec<Line<'a>>) -> Self {
        let sheet = Self::new(self.source, self.mappings, header, body);
        Self { delimiter: self.delimiter, title: self.title.clone(), ..sheet }
    }

    fn tidied(mut self) -> Result<Self, ReadError> {
        self.body.retain(|line| line.texts().ne(self.header.texts()));
        self.pass_over_comments();
        self.take_footer();
        for line in &self.body {
            line.ensure_fits(self.header.cells.len(), self.source)?;
        }
        Ok(self)
    }

    /// It may lack required columns: see `missing`.
    pub(super) fn read(source: &'a Source, columns: &[Column], mappings: &'a [Mapping]) -> Result<Self, ReadError> {
        let mut sheet = Self::under(source, Header::of_list(source, columns, mappings), mappings)?;
        sheet.find_columns(columns)?;
        Ok(sheet)
    }

    /// The nodes, edges or demands of a graph. Its first headings are the `settled` columns, whatever the others are.
    pub fn of_records(
        source: &'a Source,
        (header, body): (Line<'a>, Vec<Line<'a>>),
        (settled, others): (&[Column], &[Column]),
        mappings: &'a [Mapping],
    ) -> Self {
        let mut sheet = Self::new(source, mappings, header, body);
        let is_open = |column: Column| settled.iter().all(|other| other.name() != column.name());
        let mut fits = fits(&sheet.header, others, mappings);
        fits.retain(|fit| fit.place >= settled.len() && is_open(fit.column));
        sheet.columns = settled.iter().copied().zip(0..).chain(assigned(&fits)).collect();
        sheet.separate_units();
        sheet.note_rivals(&fits);
        sheet
    }

    /// A `#` is part of a name in a table that muc wrote, where all rows have one, and in `#7` among names.
    fn pass_over_comments(&mut self) {
        let is_number = |text: &str| text.parse::<u64>().is_ok();
        let is_row = |line: &Line| line.cells.len() == self.header.cells.len() || line.texts().skip(1).any(has_figure);
        let are_names = is_own_header(&self.header) || self.body.iter().all(Line::is_commented);
        let has_numbers = self.body.iter().any(|line| is_number(line.text(0)));
        let is_name = |line: &Line| is_row(line) && (are_names || !has_numbers && is_number(&line.text(0)[1..]));
        let all_rows = self.body.len();
        let gone: Vec<Line> = self.body.extract_if(.., |line| line.is_commented() && !is_name(line)).collect();
        let left_out: Vec<&Line> = gone.iter().filter(|line| is_row(line)).collect();
        let kept: Vec<&Line> = self.body.iter().filter(|line| line.is_commented()).collect();
        for (rows, are_read) in [(left_out, false), (kept, true)] {
            if !rows.is_empty() && rows.len() < all_rows {
                let fate = if are_read { "read all the same" } else { "left out" };
                let note = Note::new(format!("{} with # in front, {fate}", counted(rows.len(), "row")));
                self.notes.push(note.of_kind(NoteKind::CommentedRows { are_read }).at_line(rows[0].number));
            }
        }
    }

    pub(super) fn find_columns(&mut self, columns: &[Column]) -> Result<(), ReadError> {
        self.columns = assigned(&fits(&self.header, columns, self.mappings));
        self.take_row_of_units();
        let mut fits = fits(&self.header, columns, self.mappings);
        fits.retain(|fit| !self.helping.contains(&fit.place));
        self.columns = assigned(&fits);
        self.separate_units();
        for Rival { fit: Fit { column, rank, .. }, winner, loser } in self.rivals(&fits) {
            if column.rank(winner, self.mappings) == Some(rank) && column.is_called(loser) {
                let name = column.name();
                let cause = format!("both `{winner}` and `{loser}` could be `{name}`");
                let error = self.source.error_at(self.header.number, cause);
                return Err(error.hint(format!("rename one, or choose with --column {name}=HEADING")));
            }
        }
        self.note_rivals(&fits);
        Ok(())
    }

    fn rivals(&self, fits: &[Fit]) -> impl Iterator<Item = Rival<'_>> {
        fits.iter().filter(|fit| !self.is_read(fit.place)).filter_map(|&fit| {
            let winner = self.header.text(self.place(fit.column.name())?);
            Some(Rival { fit, winner, loser: self.header.text(fit.place) })
        })
    }

    fn note_rivals(&mut self, fits: &[Fit]) {
        let mut notes = Vec::new();
        for Rival { fit, winner, loser } in self.rivals(fits) {
            let name = fit.column.name();
            if !self.is_mapped(name) {
                let remedy = format!("--column {name}=HEADING chooses");
                notes.push(Note::new(format!(
                    "`{winner}` was read as `{name}`, which `{loser}` could be too; {remedy}"
                )));
            }
        }
        self.notes.extend(notes);
    }

    pub(super) fn has_index_heading(&self) -> bool {
        INDEX_HEADINGS.contains(&bare(self.header.text(0)).as_str())
    }

    /// Whether its first column only numbers the rows. Some may have been sorted, or filtered out.
    pub(super) fn numbers_its_rows(&self) -> bool {
        let mut seen = FxHashSet::default();
        let mut cells = self.body.iter().map(|line| line.text(0)).filter(|cell| !is_blank(cell) && !is_total(cell));
        self.has_index_heading()
            && cells.all(|cell| cell.parse::<u32>().is_ok_and(|row| row < MAX_ROW && seen.insert(row)))
    }

    /// The places of the columns that hold something and are not read.
    pub(super) fn unread_places(&self) -> Vec<usize> {
        let is_filled = |place: usize| self.body.iter().any(|line| !line.text(place).is_empty());
        let places = (0..self.header.cells.len()).filter(|&place| !self.is_matrix() && !self.is_read(place));
        places.filter(|&place| is_filled(place) && (place > 0 || !self.numbers_its_rows())).collect()
    }

    /// Their titles, but for an index.
    pub fn unread(&self) -> Vec<String> {
        let places = self.unread_places().into_iter().filter(|&place| place > 0 || !self.has_index_heading());
        places.map(|place| self.title_of(place)).collect()
    }

    pub(super) fn note_unread(&mut self) {
        let unread = self.unread();
        if !unread.is_empty() {
            self.notes.push(Note::new(format!("columns not used: {}", some_of(unread, 30))));
        }
    }

    /// A note on its file as a whole.
    pub(super) fn note(&self, words: impl Into<String>) -> Note {
        Note::new(words).in_file(&self.source.name)
    }

    pub(super) fn title_of(&self, place: usize) -> String {
        match self.header.text(place) {
            "" => format!("column {}, which has no heading", place + 1),
            heading => format!("`{heading}`"),
        }
    }

    /// One error for all the required columns that are not there. A price by length stands for a price.
    pub(super) fn missing(&self, columns: &[Column]) -> Option<ReadError> {
        let is_there = |column: &Column| {
            self.has(column.name())
                || column.holds == Holds::Money && self.has("cost_per_km")
                || column.holds == Holds::Rates && !self.period_headings.is_empty()
        };
        let missing: Vec<&str> = columns
            .iter()
            .filter(|column| column.is_required && !is_there(column))
            .map(|column| column.name())
            .collect();
        let unused: Vec<String> = (0..self.header.cells.len())
            .filter(|&place| !self.is_read(place))
            .take(10)
            .map(|place| self.title_of(place))
            .collect();
        let first = missing.first()?;
        let error = self
            .source
            .error_at(self.header.number.max(1), format!("there is no column `{}`", missing.join("`, nor `")));
        Some(error.hint(if unused.is_empty() {
            format!("add {} to the header row", if missing.len() > 1 { "them" } else { "it" })
        } else {
            format!("not in use: {}; say which is which, as in --column {first}=HEADING", unused.join(", "))
        }))
    }

    pub(super) fn is_matrix(&self) -> bool {
        self.columns.is_empty()
    }

    pub(super) fn place(&self, name: &str) -> Option<usize> {
        self.columns.iter().find(|(column, _)| column.name() == name).map(|&(_, place)| place)
    }

    pub(super) fn is_read(&self, place: usize) -> bool {
        self.columns.iter().any(|&(_, read)| read == place) || self.helping.contains(&place)
    }

    pub fn has(&self, name: &str) -> bool {
        self.place(name).is_some()
    }

    /// The heading of the named column; empty if there is none.
    pub fn heading(&self, name: &str) -> &str {
        self.place(name).map_or("", |place| self.header.text(place))
    }

    /// Whether the user has said which heading the named column has.
    pub(super) fn is_mapped(&self, name: &str) -> bool {
        self.columns.iter().any(|&(column, place)| {
            column.name() == name && column.rank(self.header.text(place), self.mappings) == Some(0)
        })
    }

    /// Whether the named column describes its rows rather than tells them apart, so that its cells may repeat.
    pub(super) fn is_label(&self, name: &str) -> bool {
        ["name", "label"].iter().any(|word| bare(self.heading(name)).ends_with(word))
    }

    /// Leaves out the rows that `is_gone` picks, with a note that counts them and says why.
    pub(super) fn leave_out(&mut self, is_gone: impl FnMut(Row) -> bool, why: impl FnOnce(Row) -> String) {
        let gone: Vec<bool> = self.rows().map(is_gone).collect();
        let Some((first, _)) = self.rows().zip(&gone).find(|&(_, &is_gone)| is_gone) else { return };
        let rows = counted(gone.iter().filter(|&&is_gone| is_gone).count(), "row");
        let why = why(first);
        let note = Note::new(format!("{rows} left out: {why}")).at_line(first.line.number);
        self.notes.push(note.of_kind(NoteKind::RowsLeftOut { why }));
        let mut gone = gone.into_iter();
        self.body.retain(|_| gone.next() == Some(false));
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.body.iter().map(|line| Row { sheet: self, line })
    }
}

impl<'a> Row<'a> {
    pub fn at(self, place: usize) -> Field<'a> {
        self.line.field(place, self.sheet.source)
    }

    pub fn has_number_at(self, place: usize) -> bool {
        self.line.cell(place).as_number().is_some()
    }

    /// The cell in the named column; empty if there is no such column.
    pub fn cell(self, name: &str) -> Field<'a> {
        self.at(self.sheet.place(name).unwrap_or(usize::MAX))
    }

    pub fn filled(self, name: &str) -> Option<Field<'a>> {
        Some(self.cell(name)).filter(|cell| !cell.text.is_empty())
    }

    /// The cell, unless it is empty, or says that there is nothing or that it is not known.
    pub fn figure(self, name: &str) -> Option<Field<'a>> {
        Some(self.cell(name)).filter(|cell| !is_blank(cell.text) && !is_unknown(cell.text))
    }

    pub fn is_unknown(self, name: &str) -> bool {
        is_unknown(self.cell(name).text)
    }

    /// Whether it only adds up the rows above, with no name in the given column.
    pub fn is_total(self, unnamed: &str) -> bool {
        let cell = self.cell(unnamed).text;
        (cell.is_empty() || is_total(cell)) && self.line.texts().find(|text| !text.is_empty()).is_some_and(is_total)
    }
}
