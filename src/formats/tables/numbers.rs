//! A table's numbers, in the local spelling.

use super::lines::{COMMA, SPACES};
use super::quantities::is_money;
use super::sheet::Sheet;
use super::write::is_own_header;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::grid::GridCell;
use crate::formats::number::DecimalMark;
use crate::formats::source::Field;
use crate::problem::NoteKind;

/// The one mark with which the cell makes sense, if there is only one. A stored number is shown with a point.
fn mark_of(cell: &GridCell) -> Option<DecimalMark> {
    let text = cell.text();
    if !text.contains(['.', ',']) {
        return None;
    }
    if cell.stored_number().is_some() {
        return Some(DecimalMark::Point);
    }
    match (DecimalMark::Point.plain(text), DecimalMark::Comma.plain(text)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// A number with a decimal point and no grouping.
struct Respelt {
    plain: String,
    /// Under the other mark, its text would be another number.
    is_ambiguous: bool,
}

/// `None` if the text is a number under neither mark.
fn respelt(number: Field, mark: Option<DecimalMark>) -> Result<Option<Respelt>, ReadError> {
    let point = DecimalMark::Point.plain(number.text);
    let comma = DecimalMark::Comma.plain(number.text);
    let is_ambiguous = point.is_some() && comma.is_some() && point != comma;
    match (point, comma, mark) {
        (None, None, _) => Ok(None),
        (Some(point), Some(comma), None) if is_ambiguous => Err(number
            .error(format!("{number} is ambiguous: it could be {point} or {comma}"))
            .hint("save the file without thousands separators, or give the number a fourth decimal")),
        (Some(plain), _, None | Some(DecimalMark::Point)) | (_, Some(plain), None | Some(DecimalMark::Comma)) => {
            Ok(Some(Respelt { plain, is_ambiguous }))
        }
        _ => Err(number
            .error(format!("{number} has another decimal mark than the numbers above it"))
            .hint("use a decimal point throughout, or a decimal comma throughout")),
    }
}

impl Sheet<'_> {
    /// The decimal mark, if some number makes sense with one mark only.
    pub(super) fn evident_mark(&self) -> Option<DecimalMark> {
        let mut places: Vec<usize> = self.figures().into_iter().map(|(_, place)| place).collect();
        places.extend(&self.period_headings);
        self.body.iter().find_map(|line| places.iter().find_map(|&place| mark_of(line.cell(place))))
    }

    /// Makes every figure a plain number in the network's units, and tells the builder how the table was read.
    pub(super) fn prepare(
        &mut self,
        folder_mark: Option<DecimalMark>,
        builder: &mut Assembler,
    ) -> Result<(), ReadError> {
        builder.note_all(self.source.note.clone());
        builder.saw_headings(self.header.texts());
        self.note_unknown()?;
        self.respell_numbers(folder_mark, builder)?;
        self.convert_units(builder)?;
        let file = &self.source.name;
        builder.note_all(self.notes.drain(..).map(|note| note.in_file(file)));
        let mut columns = self.columns.clone();
        columns.sort_by_key(|&(_, place)| place);
        for (column, place) in columns {
            builder.read_as(file, self.header.text(place), column.name());
        }
        Ok(())
    }

    /// Rewrites every typed number with a decimal point and no grouping. A number like `1,234` is read by the evidence
    /// of this file, or else of its folder, or else of a comma as the delimiter.
    fn respell_numbers(&mut self, folder_mark: Option<DecimalMark>, builder: &mut Assembler) -> Result<(), ReadError> {
        let figures = self.figures();
        let own_mark = self.evident_mark();
        let has_commas = [COMMA, SPACES].contains(&self.delimiter);
        let mark = own_mark.or(folder_mark).or(has_commas.then_some(DecimalMark::Point));
        let is_plain = |byte: u8| byte.is_ascii_digit() || byte == b'.' && own_mark == Some(DecimalMark::Point);
        let is_export = is_own_header(&self.header);
        let mut note = None;
        for line in &mut self.body {
            for &(column, place) in &figures {
                let cell = line.cell(place);
                if !cell.is_text() || cell.text().bytes().all(is_plain) && cell.text().matches('.').count() <= 1 {
                    continue;
                }
                let number = line.field(place, self.source);
                let Some(Respelt { plain, is_ambiguous }) = respelt(number, mark)? else { continue };
                let is_changed = plain != number.text;
                // A decimal point between commas is what everybody expects. But money seldom has three decimals,
                // unless muc has worked it out.
                let is_surprising = !has_commas || is_changed || is_money(column) && !is_export;
                if is_ambiguous && own_mark.is_none() && is_surprising && note.is_none() {
                    let words =
                        format!("{number} could be read two ways; it was read as {plain}, and its like the same way");
                    note = Some(number.note(words).of_kind(NoteKind::AmbiguousNumber));
                }
                if is_changed {
                    line.cells[place] = GridCell::of_text(plain);
                }
            }
        }
        builder.note_all(note);
        Ok(())
    }
}
