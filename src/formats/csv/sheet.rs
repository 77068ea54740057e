//! A CSV file as a spreadsheet saves it: any delimiter, a title above the header, columns in any order, and numbers
//! in the local spelling.

use crate::formats::ReadError;
use crate::formats::builder::NetworkBuilder;
use crate::formats::names::suggestion;
use crate::formats::number::DecimalMark;
use crate::formats::source::{Field, Source};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How far down the header is looked for.
const TITLE_ROWS: usize = 20;
/// A spreadsheet takes a cell that begins with one of these for a formula.
pub(super) const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

#[derive(Clone, Copy)]
pub(super) struct Column {
    /// Its name, then other headings that mean the same.
    headings: &'static [&'static str],
    numeric: bool,
    required: bool,
}

impl Column {
    pub const fn text(headings: &'static [&'static str]) -> Self {
        Self { headings, numeric: false, required: false }
    }

    pub const fn number(headings: &'static [&'static str]) -> Self {
        Self { headings, numeric: true, required: false }
    }

    pub const fn required(self) -> Self {
        Self { required: true, ..self }
    }

    /// Its places in a header row, under the first of its headings that stands there.
    fn places(self, header: &Line) -> Vec<usize> {
        let bare = |text: &str| {
            let without_unit = text.split(['(', '[']).next().unwrap_or_default();
            without_unit.chars().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
        };
        let under = |heading| {
            (0..header.cells.len()).filter(|&place| bare(&header.cells[place]) == bare(heading)).collect::<Vec<_>>()
        };
        self.headings.iter().copied().map(under).find(|places| !places.is_empty()).unwrap_or_default()
    }
}

#[derive(Clone)]
pub(super) struct Line {
    pub number: usize,
    pub cells: Vec<String>,
}

pub(super) struct Sheet<'a> {
    pub source: &'a Source,
    pub delimiter: u8,
    pub header: Line,
    body: Vec<Line>,
    /// The columns that were found, with their places. Empty for a matrix.
    columns: Vec<(Column, usize)>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    sheet: &'a Sheet<'a>,
    pub line: &'a Line,
}

/// The rows that are not empty.
fn lines(source: &Source, delimiter: u8) -> impl Iterator<Item = Line> {
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(source.text.as_bytes());
    let line = move |record: csv::StringRecord| {
        let (number, offset) = record.position().map_or((1, 0), |position| (position.line(), position.byte()));
        let skipped = source.text.bytes().skip(offset as usize).take_while(|&byte| byte == b'\n').count();
        let cell = |cell: &str| {
            let cell = cell.trim();
            // After `, ` the reader leaves quotes in place.
            let cell = cell
                .strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'))
                .filter(|inner| !inner.contains('"'))
                .unwrap_or(cell);
            cell.strip_prefix('\'')
                .filter(|rest| rest.trim_start_matches('\'').starts_with(FORMULA_STARTS))
                .unwrap_or(cell)
                .to_owned()
        };
        Line { number: number as usize + skipped, cells: record.iter().map(cell).collect() }
    };
    reader.into_records().flatten().map(line).filter(|line| line.cells.iter().any(|cell| !cell.is_empty()))
}

impl<'a> Sheet<'a> {
    /// The sheet under the row and delimiter that `score` likes best as a header; the first of equals.
    fn under<S: Ord>(source: &'a Source, score: impl Fn(&Line) -> S) -> Result<Self, ReadError> {
        let candidates = DELIMITERS
            .into_iter()
            .flat_map(|delimiter| lines(source, delimiter).take(TITLE_ROWS).map(move |line| (delimiter, line)));
        let best = candidates.min_by_key(|(_, line)| std::cmp::Reverse(score(line)));
        let (delimiter, header) = best.ok_or_else(|| source.error("the file has no rows"))?;
        let body: Vec<Line> =
            lines(source, delimiter).filter(|line| line.number > header.number && line.cells != header.cells).collect();
        let width = header.cells.len();
        if let Some(line) = body.iter().find(|line| line.cells.iter().skip(width).any(|cell| !cell.is_empty())) {
            let error = source
                .error_at(line.number, format!("the row has {} cells, and the header only {width}", line.cells.len()));
            return Err(error.hint("put quotes round a name or number that holds the delimiter"));
        }
        if let Some(line) = body.iter().find(|line| {
            line.cells.iter().any(|cell| cell.matches(['\n', delimiter as char]).count() > width && cell.contains('\n'))
        }) {
            return Err(source
                .error_at(line.number, "a quote on this line swallows the rows below it")
                .hint("close it or remove it"));
        }
        Ok(Self { source, delimiter, header, body, columns: Vec::new() })
    }

    /// How many of the required columns the best header row names.
    pub fn required_found(source: &Source, columns: &[Column]) -> usize {
        let rows = DELIMITERS.into_iter().flat_map(|delimiter| lines(source, delimiter).take(TITLE_ROWS));
        rows.map(|row| columns.iter().filter(|column| column.required && !column.places(&row).is_empty()).count())
            .max()
            .unwrap_or(0)
    }

    pub fn read(source: &'a Source, columns: &[Column]) -> Result<Self, ReadError> {
        let mut sheet =
            Self::under(source, |line| columns.iter().filter(|column| !column.places(line).is_empty()).count())?;
        let Line { number, cells } = &sheet.header;
        for &column in columns {
            let name = column.headings[0];
            match column.places(&sheet.header)[..] {
                [place] => sheet.columns.push((column, place)),
                [] if !column.required => {}
                [] => {
                    let needed: Vec<_> =
                        columns.iter().filter(|column| column.required).map(|column| column.headings[0]).collect();
                    let hint = format!(
                        "a header row must name {}; {}",
                        needed.join(", "),
                        suggestion(name, cells.iter().map(String::as_str))
                    );
                    return Err(source.error_at(*number, format!("there is no column `{name}`")).hint(hint));
                }
                _ => {
                    return Err(source.error_at(*number, format!("there are two columns `{name}`")).hint("rename one"));
                }
            }
        }
        Ok(sheet)
    }

    /// A sheet with names along its top and left edges.
    pub fn read_matrix(source: &'a Source) -> Result<Self, ReadError> {
        Self::under(source, |line| line.cells.iter().skip(1).filter(|cell| !cell.is_empty()).count())
    }

    pub fn is_matrix(&self) -> bool {
        self.columns.is_empty()
    }

    fn numeric_places(&self) -> Vec<usize> {
        match self.is_matrix() {
            true => (1..self.header.cells.len()).collect(),
            false => self.columns.iter().filter(|(column, _)| column.numeric).map(|&(_, place)| place).collect(),
        }
    }

    /// The decimal mark, if some number makes sense with one mark only.
    pub fn evident_mark(&self) -> Option<DecimalMark> {
        let places = self.numeric_places();
        let cells = self.body.iter().flat_map(|line| places.iter().filter_map(|&place| line.cells.get(place)));
        cells.filter(|cell| cell.contains(['.', ','])).find_map(|cell| {
            match (DecimalMark::Point.plain(cell), DecimalMark::Comma.plain(cell)) {
                (Some(_), None) => Some(DecimalMark::Point),
                (None, Some(_)) => Some(DecimalMark::Comma),
                _ => None,
            }
        })
    }

    /// Rewrites every number with a decimal point and no grouping. A number like `1,234` is read by the evidence of
    /// this file, or else of its folder, or else of a comma as the delimiter.
    pub fn respell_numbers(
        &mut self,
        folder_mark: Option<DecimalMark>,
        builder: &mut NetworkBuilder,
    ) -> Result<(), ReadError> {
        let (source, places) = (self.source, self.numeric_places());
        let (own, has_commas) = (self.evident_mark(), self.delimiter == b',');
        let mark = own.or(folder_mark).or(has_commas.then_some(DecimalMark::Point));
        builder.note(source.note.clone());
        builder.note(self.unread_columns());
        let mut assumed = None;
        for Line { number, cells } in &mut self.body {
            for &place in &places {
                let Some(cell) = cells.get_mut(place).filter(|cell| !cell.bytes().all(|byte| byte.is_ascii_digit()))
                else {
                    continue;
                };
                *cell = match (DecimalMark::Point.plain(cell), DecimalMark::Comma.plain(cell), mark) {
                    (None, None, _) => continue,
                    (Some(point), Some(comma), None) if point != comma => {
                        let error =
                            source.error_at(*number, format!("`{cell}` is ambiguous: it could be {point} or {comma}"));
                        return Err(error
                            .hint("save the file without thousands separators, or give the number a fourth decimal"));
                    }
                    (Some(plain), _, None | Some(DecimalMark::Point))
                    | (_, Some(plain), None | Some(DecimalMark::Comma)) => {
                        if own.is_none() && cell.contains(if has_commas { &[','][..] } else { &[',', '.'] }) {
                            assumed.get_or_insert(format!(
                                "{}:{number}: `{cell}` could be read two ways; it was read as {plain}, and its like the same way",
                                source.name
                            ));
                        }
                        plain
                    }
                    _ => {
                        let error = source
                            .error_at(*number, format!("`{cell}` has another decimal mark than the numbers above it"));
                        return Err(error.hint("use a decimal point throughout, or a decimal comma throughout"));
                    }
                };
            }
        }
        builder.note(assumed);
        Ok(())
    }

    fn unread_columns(&self) -> Option<String> {
        let is_read = |place: usize| self.is_matrix() || self.columns.iter().any(|&(_, read)| read == place);
        let is_filled = |place: usize| self.rows().any(|row| !row.at(place).text.is_empty());
        let unread = self.header.cells.iter().enumerate().filter(|&(place, _)| !is_read(place) && is_filled(place));
        let title = |(place, cell): (usize, &String)| {
            if cell.is_empty() { format!("column {}, which has no heading", place + 1) } else { format!("`{cell}`") }
        };
        let unread: Vec<_> = unread.map(title).collect();
        (!unread.is_empty()).then(|| format!("{}: columns not used: {}", self.source.name, unread.join(", ")))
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
        let column = self.sheet.columns.iter().find(|(column, _)| column.headings[0] == name);
        self.at(column.map_or(usize::MAX, |&(_, place)| place))
    }

    pub fn filled(self, name: &str) -> Option<Field<'a>> {
        Some(self.cell(name)).filter(|cell| !cell.text.is_empty())
    }
}
