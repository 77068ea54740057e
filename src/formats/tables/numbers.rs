//! A table's numbers, in the local spelling.

use super::lines::SPACES;
use super::quantities::is_money;
use super::sheet::Sheet;
use super::write::is_own_header;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::number::DecimalMark;

impl Sheet<'_> {
    fn numeric_places(&self) -> Vec<usize> {
        self.figures().into_iter().map(|(_, place)| place).collect()
    }

    /// The decimal mark, if some number makes sense with one mark only.
    pub(super) fn evident_mark(&self) -> Option<DecimalMark> {
        let mut places = self.numeric_places();
        places.extend(&self.period_headings);
        let cells = self.body.iter().flat_map(|line| places.iter().filter_map(|&place| line.cells.get(place)));
        cells.filter(|cell| cell.contains(['.', ','])).find_map(|cell| {
            match (DecimalMark::Point.plain(cell), DecimalMark::Comma.plain(cell)) {
                (Some(_), None) => Some(DecimalMark::Point),
                (None, Some(_)) => Some(DecimalMark::Comma),
                _ => None,
            }
        })
    }

    /// Makes every figure a plain number in the network's units, and tells the builder how the table was read.
    pub(super) fn prepare(
        &mut self,
        folder_mark: Option<DecimalMark>,
        builder: &mut Assembler,
    ) -> Result<(), ReadError> {
        builder.note_all(self.source.note.clone());
        builder.saw_headings(self.header.cells.iter().map(String::as_str));
        self.note_unknown()?;
        self.respell_numbers(folder_mark, builder)?;
        self.convert_units(builder)?;
        let file = &self.source.name;
        for (line, note) in &self.notes {
            builder.note_all(Some(if *line == 0 {
                format!("{file}: {note}")
            } else {
                format!("{file}:{line}: {note}")
            }));
        }
        let mut columns = self.columns.clone();
        columns.sort_by_key(|&(_, place)| place);
        columns.into_iter().for_each(|(column, place)| builder.read_as(file, self.header.cell(place), column.name()));
        Ok(())
    }

    /// Rewrites every number with a decimal point and no grouping. A number like `1,234` is read by the evidence of
    /// this file, or else of its folder, or else of a comma as the delimiter.
    fn respell_numbers(&mut self, folder_mark: Option<DecimalMark>, builder: &mut Assembler) -> Result<(), ReadError> {
        let (source, places) = (self.source, self.numeric_places());
        let (own, has_commas) = (self.evident_mark(), [b',', SPACES].contains(&self.delimiter));
        let mark = own.or(folder_mark).or(has_commas.then_some(DecimalMark::Point));
        // Money seldom has three decimals, unless muc has worked it out.
        let money: Vec<usize> = (self.figures().into_iter())
            .filter_map(|(column, place)| (is_money(column) && !is_own_header(&self.header.cells)).then_some(place))
            .collect();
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
                        if is_doubtful && (!has_commas || plain != *cell || money.contains(&place)) {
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
        builder.note_all(assumed);
        Ok(())
    }
}
