//! A table's numbers, in the local spelling and in the units of their headings.

use super::sheet::Sheet;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::headings::Holds;
use crate::formats::number::{DecimalMark, tidied};

impl Sheet<'_> {
    fn numeric_places(&self) -> Vec<usize> {
        match self.is_matrix() {
            true => (1..self.header.cells.len()).collect(),
            false => self
                .columns
                .iter()
                .filter(|(column, _)| column.holds != Holds::Names)
                .map(|&(_, place)| place)
                .collect(),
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

    /// Hands its notes to the builder, and makes every number plain.
    pub fn prepare(&mut self, folder_mark: Option<DecimalMark>, builder: &mut Assembler) -> Result<(), ReadError> {
        builder.note(self.source.note.clone());
        self.notes.iter().for_each(|note| builder.note(Some(format!("{}: {note}", self.source.name))));
        builder.saw_headings(self.header.cells.iter().map(String::as_str));
        self.respell_numbers(folder_mark, builder)?;
        self.convert_units(builder);
        Ok(())
    }

    /// Rewrites every number with a decimal point and no grouping. A number like `1,234` is read by the evidence of
    /// this file, or else of its folder, or else of a comma as the delimiter.
    fn respell_numbers(&mut self, folder_mark: Option<DecimalMark>, builder: &mut Assembler) -> Result<(), ReadError> {
        let (source, places) = (self.source, self.numeric_places());
        let (own, has_commas) = (self.evident_mark(), self.delimiter == b',');
        let mark = own.or(folder_mark).or(has_commas.then_some(DecimalMark::Point));
        let mut assumed = None;
        for line in &mut self.body {
            for &place in &places {
                let Some(cell) =
                    line.cells.get_mut(place).filter(|cell| !cell.bytes().all(|byte| byte.is_ascii_digit()))
                else {
                    continue;
                };
                let (point, comma) = (DecimalMark::Point.plain(cell), DecimalMark::Comma.plain(cell));
                let is_doubtful = own.is_none() && point.is_some() && comma.is_some() && point != comma;
                *cell = match (point, comma, mark) {
                    (None, None, _) => continue,
                    (Some(point), Some(comma), None) if is_doubtful => {
                        let error = source
                            .error_at(line.number, format!("`{cell}` is ambiguous: it could be {point} or {comma}"));
                        return Err(error
                            .hint("save the file without thousands separators, or give the number a fourth decimal"));
                    }
                    (Some(plain), _, None | Some(DecimalMark::Point))
                    | (_, Some(plain), None | Some(DecimalMark::Comma)) => {
                        // A decimal point between commas is what everybody expects.
                        if is_doubtful && !(has_commas && plain == *cell) {
                            let place = format!("{}:{}", source.name, line.number);
                            assumed.get_or_insert(format!("{place}: `{cell}` could be read two ways; it was read as {plain}, and its like the same way"));
                        }
                        plain
                    }
                    _ => {
                        let error = source.error_at(
                            line.number,
                            format!("`{cell}` has another decimal mark than the numbers above it"),
                        );
                        return Err(error.hint("use a decimal point throughout, or a decimal comma throughout"));
                    }
                };
            }
        }
        builder.note(assumed);
        Ok(())
    }

    fn convert_units(&mut self, builder: &mut Assembler) {
        // The modules set the unit of traffic, so that a solution names them as the table does.
        let mut columns = self.columns.clone();
        columns.sort_by_key(|&(column, _)| column.name() != "capacity");
        for (column, place) in columns {
            let factor = builder.unit_factor(column, &self.header.cells[place], &self.source.name);
            for cell in self.body.iter_mut().filter_map(|line| line.cells.get_mut(place)).filter(|_| factor != 1.0) {
                *cell = cell.parse::<f64>().map_or(cell.clone(), |number| tidied(number * factor).to_string());
            }
        }
    }
}
