//! A table's figures with their units, wherever those stand, and the figures that are not known.

use rustc_hash::FxHashMap;

use super::cells::{has_figure, is_blank, is_unknown};
use super::lines::Line;
use super::sheet::Sheet;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::grid::GridCell;
use crate::formats::headings::{Column, Holds, LATITUDE, bare, letters};
use crate::formats::text::counted;
use crate::formats::units::{Unit, degrees, split_quantity};
use crate::problem::{Note, NoteKind, tidy};

/// Of the cells of a matrix.
const TRAFFIC: Column = Column::new(Holds::Rates, &["value"]);

pub(super) fn is_money(column: Column) -> bool {
    matches!(column.holds, Holds::Money | Holds::MoneyPerKm | Holds::MoneyPerRate)
}

/// What becomes of a figure of this column that is not known.
fn fate(column: Column) -> &'static str {
    match column.name() {
        "value" => "such traffic is left out",
        "capacity" | "cost" | "cost_per_km" => "such capacity is neither there nor on offer",
        "km" | "delay" | "weight" | "max_delay" | "max_hops" | "metric" | "reverse_metric" => {
            "such a figure is left out"
        }
        _ => "such a figure counts for nothing",
    }
}

/// Parts a typed figure like `10G` from its unit, or turns one like `59°54′ N` into degrees.
fn separate_unit(line: &mut Line, place: usize, column: Column) {
    let cell = line.cell(place);
    if !cell.is_text() || cell.as_number().is_some() {
        return;
    }
    if column.holds == Holds::Positions
        && let Some((angle, is_latitude)) = degrees(cell.text())
    {
        if is_latitude.is_none_or(|is_latitude| is_latitude == (column.name() == LATITUDE.name())) {
            line.cells[place] = GridCell::of_text(format!("{angle:.7}"));
        }
    } else if let Some((number, unit)) = split_quantity(cell.text(), column.holds) {
        line.cells[place] = GridCell::of_text(number.to_owned());
        line.units.push((place, unit));
    }
}

impl Sheet<'_> {
    /// The columns of figures, with their places. The modules come first, and so set the unit of traffic: a solution
    /// then names them as the table does.
    pub(super) fn figures(&self) -> Vec<(Column, usize)> {
        if self.is_matrix() {
            let is_of_figures = |&place: &usize| {
                self.body.iter().any(|line| has_figure(line.text(place)) || is_unknown(line.text(place)))
            };
            return (1..self.header.cells.len()).filter(is_of_figures).map(|place| (TRAFFIC, place)).collect();
        }
        let mut columns = self.columns.clone();
        columns.retain(|(column, _)| column.holds != Holds::Names);
        columns.sort_by_key(|&(column, _)| (column.name() != "capacity", column.name() != "cost"));
        columns
    }

    /// A row of units under the header becomes part of the headings.
    pub(super) fn take_row_of_units(&mut self) {
        let Some(row) = self.body.first() else { return };
        let text = |place: usize| {
            let cell = Some(row.text(place)).filter(|&cell| cell != self.header.text(place) && !is_blank(cell));
            cell.unwrap_or_default().trim_matches(['(', ')', '[', ']'])
        };
        let is_unit_or_nothing = |&(column, place): &(Column, usize)| match column.holds {
            Holds::Names => ["", "unit", "units", "name", "text"].contains(&letters(text(place)).as_str()),
            holds => {
                !is_unknown(text(place))
                    && (!has_figure(text(place))
                        || Unit::strictly(text(place), holds).scale > 1.0
                            && text(place).parse::<f64>().is_err()
                            && split_quantity(text(place), holds).is_none())
            }
        };
        let is_stated = self.figures().iter().any(|&(_, place)| !text(place).is_empty());
        if !self.is_matrix() && is_stated && self.columns.iter().all(is_unit_or_nothing) {
            let is_name =
                |place: usize| self.columns.iter().any(|&(column, at)| at == place && column.holds == Holds::Names);
            let heading = |(place, heading): (usize, &str)| match text(place) {
                unit if unit.is_empty() || is_name(place) => heading.to_owned(),
                unit => format!("{heading} ({unit})"),
            };
            self.header = Line::of_texts(self.header.number, self.header.texts().enumerate().map(heading));
            self.body.remove(0);
        }
    }

    /// The places of the figures whose unit the column at this place gives, as `length_unit` or `currency` does.
    fn measured_by(&self, place: usize, figures: &[(Column, usize)]) -> Vec<usize> {
        let heading = letters(self.header.text(place));
        let mut figures = figures.iter().filter(|&&(_, at)| at != place);
        if ["currency", "ccy", "currencycode"].contains(&heading.as_str()) {
            return figures.filter(|&&(column, _)| is_money(column)).map(|&(_, at)| at).collect();
        }
        let is_word = |cell: &&GridCell| {
            let text = cell.text();
            !is_blank(text) && !is_unknown(text) && text.contains(char::is_alphabetic) && cell.as_number().is_none()
        };
        let Some(subject) = ["units", "unit", "uom"].into_iter().find_map(|word| heading.strip_suffix(word)) else {
            return Vec::new();
        };
        let Some(word) = self.body.iter().map(|line| line.cell(place)).find(is_word).map(GridCell::text) else {
            return Vec::new();
        };
        let found = match subject {
            "" => {
                let is_known = |&&(column, _): &&(Column, usize)| Unit::strictly(word, column.holds).unknown.is_empty();
                let mut with_units = figures.filter(|(column, _)| column.holds != Holds::Numbers);
                with_units.clone().find(is_known).or(with_units.next())
            }
            _ => (figures.clone().find(|&&(_, at)| bare(self.header.text(at)) == subject)).or(figures.find(
                |&&(column, at)| {
                    column.rank(subject, &[]).is_some() && column.rank(self.header.text(at), &[]).is_some()
                },
            )),
        };
        found.map(|&(_, at)| at).into_iter().collect()
    }

    /// Leaves each figure bare, and keeps beside it the unit that its cell or a column of units gives.
    pub(super) fn separate_units(&mut self) {
        if !self.is_matrix() {
            self.take_columns_of_units();
        }
        for (column, place) in self.figures() {
            for line in &mut self.body {
                separate_unit(line, place, column);
            }
        }
    }

    fn take_columns_of_units(&mut self) {
        let figures = self.figures();
        for place in 0..self.header.cells.len() {
            let measured = self.measured_by(place, &figures);
            if measured.is_empty() {
                continue;
            }
            self.columns.retain(|&(_, at)| at != place);
            self.helping.push(place);
            for line in &mut self.body {
                let unit = line.text(place).to_owned();
                if !is_blank(&unit) && !is_unknown(&unit) {
                    line.units.extend(measured.iter().map(|&at| (at, unit.clone())));
                }
            }
        }
    }

    /// The unit of a whole column, and what to call that in a note.
    fn unit_of(&self, column: Column, place: usize) -> (Unit, String) {
        let (mut unit, subject) = if self.is_matrix() {
            let corner = self.header.text(0);
            let in_brackets = corner.find(['(', '[']).map(|at| Unit::parse(&corner[at..], Holds::Rates));
            (Unit::mentioned_in(corner, Holds::Rates).or(in_brackets).unwrap_or(Unit::NONE), "the matrix".into())
        } else {
            let heading = self.header.text(place);
            (column.unit(heading, self.mappings), format!("`{heading}`"))
        };
        let file = self.source.name.rsplit(['/', '\\']).next().unwrap_or_default();
        if let Some(mentioned) = [&self.title, file].into_iter().find_map(|text| Unit::mentioned_in(text, column.holds))
        {
            unit = unit.over(&mentioned);
        }
        (unit, subject)
    }

    pub(super) fn convert_units(&mut self, builder: &mut Assembler) -> Result<(), ReadError> {
        for (column, place) in self.figures() {
            self.convert_column(column, place, builder)?;
        }
        Ok(())
    }

    fn convert_column(&mut self, column: Column, place: usize, builder: &mut Assembler) -> Result<(), ReadError> {
        let (unit, subject) = self.unit_of(column, place);
        // By the unit that a cell has of its own.
        let mut factors: FxHashMap<String, f64> = FxHashMap::default();
        let mut first_bare = None;
        for line in &mut self.body {
            let Some(number) = line.cell(place).as_number() else { continue };
            let own = match line.unit(place) {
                // Under `Mbit/s`, 1.5k is 1,500 of them.
                Some("k" | "K") if unit.base.is_some() => "thousand",
                own => own.or(line.cell(place).shown_unit().filter(|_| unit.base.is_none())).unwrap_or_default(),
            };
            if !factors.contains_key(own) {
                let at = self.source.field(&subject, if own.is_empty() { self.header.number } else { line.number });
                let unit = Unit::parse(own, column.holds).over(&unit);
                factors.insert(own.into(), builder.factor_for(&unit, column.holds, at, own.is_empty())?);
            }
            if own.is_empty() && number != 0.0 {
                first_bare.get_or_insert(line.number);
            }
            let factor = factors[own];
            if factor != 1.0 {
                line.cells[place].set_figure(tidy(number * factor));
            }
        }
        let are_mixed = factors.len() > 1 && unit.base.is_none() && !is_money(column);
        if are_mixed && let Some(line) = first_bare {
            let taken_as = builder.unit_name(column.holds);
            let words =
                format!("under {subject}, some figures have a unit and some none; those are taken as {taken_as}");
            self.notes.push(Note::new(words).at_line(line));
        }
        Ok(())
    }

    /// Refuses formulas that have no value, and counts the figures that are not known.
    pub(super) fn note_unknown(&mut self) -> Result<(), ReadError> {
        self.ensure_calculated()?;
        let mut figures = self.figures();
        // A position that is not known is assumed, which is said.
        figures.retain(|(column, _)| column.holds != Holds::Positions);
        for same in figures.chunk_by(|a, b| a.0.name() == b.0.name()) {
            self.notes.extend(self.unknown_figures(same));
        }
        self.notes.extend(self.empty_part_of_price("cost", "cost_per_km"));
        self.notes.extend(self.empty_part_of_price("cost_per_km", "cost"));
        Ok(())
    }

    fn ensure_calculated(&self) -> Result<(), ReadError> {
        for line in &self.body {
            for (place, cell) in line.cells.iter().enumerate() {
                if let GridCell::Uncalculated(formula) = cell
                    && (self.is_matrix() || self.is_read(place))
                {
                    let cause = format!("the formula `{formula}` was never calculated");
                    let error = self.source.error_at(line.number, cause);
                    return Err(error.hint("open the workbook in a spreadsheet, and save it"));
                }
            }
        }
        Ok(())
    }

    /// `same` are the places of one column, of which a matrix has many.
    fn unknown_figures(&self, same: &[(Column, usize)]) -> Option<Note> {
        let column = same[0].0;
        let says_unknown =
            |cell: &str| is_unknown(cell) || column.name() == "cost" && !cell.is_empty() && is_blank(cell);
        let is_diagonal =
            |line: &Line, place: usize| self.is_matrix() && letters(line.text(0)) == letters(self.header.text(place));
        let cells = self.body.iter().flat_map(|line| same.iter().map(move |&(_, place)| (line, place)));
        let mut unknown = cells.filter(|&(line, place)| says_unknown(line.text(place)) && !is_diagonal(line, place));
        let (line, place) = unknown.next()?;
        let figures = counted(1 + unknown.count(), "figure");
        let under = if self.is_matrix() { String::new() } else { format!(" under {}", self.title_of(place)) };
        let note = Note::new(format!("{figures}{under} not known, like `{}`; {}", line.text(place), fate(column)));
        Some(note.of_kind(NoteKind::UnknownFigures { column: column.name() }).at_line(line.number))
    }

    /// Where some rows have both parts of a price, and some only the `other`.
    fn empty_part_of_price(&self, part: &str, other: &str) -> Option<Note> {
        if !self.has(part) || !self.rows().any(|row| row.figure(part).and(row.figure(other)).is_some()) {
            return None;
        }
        let mut empty = self.rows().filter(|row| row.filled(part).is_none() && row.figure(other).is_some());
        let line = empty.next()?.cell(other).line;
        let rows = counted(1 + empty.count(), "row");
        Some(Note::new(format!("`{}` is empty on {rows}, and counts as 0 there", self.heading(part))).at_line(line))
    }

    /// A last line that names a unit, like `All values in Mbit/s`, counts as part of the title.
    pub(super) fn take_footer(&mut self) {
        let Some(last) = self.body.last() else { return };
        let words: Vec<&str> = last.texts().filter(|cell| !cell.is_empty()).collect();
        let is_sentence = match words[..] {
            [only] => only.contains([' ', ':']),
            // The table of meta data has two columns, and such rows.
            _ => self.header.cells.len() > 2 && ["unit", "units", "currency"].contains(&letters(words[0]).as_str()),
        };
        let text = words.join(" ");
        if is_sentence && [Holds::Rates, Holds::Money].iter().any(|&holds| Unit::mentioned_in(&text, holds).is_some()) {
            self.title += &format!(" {text}");
            self.body.pop();
        }
    }
}
