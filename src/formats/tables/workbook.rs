//! Workbooks: which of their sheets is which table.

use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Reader, Sheet, SheetVisible};

use super::Subject;
use super::markup::{Markup, SheetMarkup};
use super::sheet_cells::{Book, SheetCells};
use crate::formats::ReadError;
use crate::formats::headings::{bare, letters};
use crate::formats::source::{MAX_BYTES, Source};
use crate::formats::text::{counted, some_of};
use crate::problem::{Note, NoteKind};

pub(in crate::formats) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// A workbook's tables, and a note on its other sheets.
pub(in crate::formats) struct Workbook {
    pub tables: Vec<(Subject, Source)>,
    pub unused: Option<Note>,
}

/// The sheets that are named for a subject. If there is none, the first in sight is taken to be about `fallback`.
pub(in crate::formats) fn read_workbook(
    file: &str,
    bytes: &[u8],
    fallback: impl Fn(&Source) -> Subject,
) -> Result<Workbook, ReadError> {
    let fail = |cause: String| ReadError::new(format!("{file}: {cause}"));
    ensure_small_unpacked(bytes).map_err(fail)?;
    // The library trusts some lengths and offsets in a damaged file.
    let read = catch_unwind(AssertUnwindSafe(|| OpenBook::new(file, bytes)?.read(fallback)));
    read.unwrap_or_else(|_| Err("the workbook is damaged".into())).map_err(fail)
}

struct OpenBook<'a> {
    file: &'a str,
    book: Book<'a>,
    markup: Markup<'a>,
}

impl<'a> OpenBook<'a> {
    fn new(file: &'a str, bytes: &'a [u8]) -> Result<Self, String> {
        let unreadable = "this is no workbook in .xlsx, .xls or .ods format, or it is damaged or has a password";
        let book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| unreadable)?;
        Ok(Self { file, book, markup: Markup::of(bytes) })
    }

    fn read(mut self, fallback: impl Fn(&Source) -> Subject) -> Result<Workbook, String> {
        let mut unused = self.book.sheets_metadata().to_vec();
        unused.sort_by_key(is_hidden);
        let mut tables = Vec::new();
        for subject in Subject::ALL {
            let mut named: Vec<Sheet> = unused.extract_if(.., |sheet| rank(sheet, subject).is_some()).collect();
            named.sort_by_key(|sheet| rank(sheet, subject));
            let Some((best, others)) = named.split_first() else { continue };
            let mut source = self.source(best)?;
            if !others.is_empty() {
                source.note_rivals(titles(others));
            }
            if source.last_line() > 0 {
                tables.push((subject, source));
            }
        }
        if tables.is_empty() && !unused.is_empty() {
            let source = self.source(&unused.remove(0))?;
            tables.push((fallback(&source), source));
        }
        unused.retain(|sheet| !self.is_empty(sheet));
        let note = Note::new(format!("sheets not used: {}", titles(&unused)));
        Ok(Workbook {
            tables,
            unused: (!unused.is_empty()).then(|| note.of_kind(NoteKind::UnusedSheets).in_file(self.file)),
        })
    }

    fn source(&mut self, sheet: &Sheet) -> Result<Source, String> {
        let fail = |error: calamine::Error| format!("sheet {}: {error}", sheet.name);
        let name = format!("{}[{}]", self.file, sheet.name);
        let markup = self.markup.of_sheet(&sheet.name);
        let cells = SheetCells::read(&mut self.book, &sheet.name, &markup).map_err(fail)?;
        let note = note_on_hidden(sheet, &cells, &markup).map(|note| note.in_file(&name));
        Ok(Source { note, ..Source::of_grid(name, cells.into_grid().map_err(fail)?) })
    }

    fn is_empty(&mut self, sheet: &Sheet) -> bool {
        let markup = self.markup.of_sheet(&sheet.name);
        SheetCells::read(&mut self.book, &sheet.name, &markup).is_ok_and(|cells| cells.filled_rows().next().is_none())
    }
}

fn is_hidden(sheet: &Sheet) -> bool {
    sheet.visible != SheetVisible::Visible
}

/// How well the sheet's name fits the subject, if it does. Lower is better.
fn rank(sheet: &Sheet, subject: Subject) -> Option<impl Ord + use<>> {
    let stem = bare(&sheet.name);
    let place = subject.names().iter().position(|&name| stem.trim_end_matches("csv") == name)?;
    let has_brackets = stem != letters(&sheet.name);
    Some((is_hidden(sheet), has_brackets, place))
}

fn titles(sheets: &[Sheet]) -> String {
    let title = |sheet: &Sheet| format!("{}`{}`", if is_hidden(sheet) { "the hidden " } else { "" }, sheet.name);
    some_of(sheets.iter().map(title), 10)
}

/// Says what the user does not see of a sheet. A filter hides rows that still count, so all are read.
fn note_on_hidden(sheet: &Sheet, cells: &SheetCells, markup: &SheetMarkup) -> Option<Note> {
    if is_hidden(sheet) {
        return Some(Note::new("the sheet is hidden, and is read like any other"));
    }
    let rows: Vec<u32> = cells.filled_rows().filter(|&row| markup.hides_row(row)).collect();
    let first = rows.first()? + 1;
    let words = format!("{}, from row {first} on, read like any other", counted(rows.len(), "hidden row"));
    Some(Note::new(words).of_kind(NoteKind::HiddenRows))
}

/// The sizes that an archive states may be false, so its files are really unpacked.
fn ensure_small_unpacked(bytes: &[u8]) -> Result<(), String> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut left = MAX_BYTES;
    for number in 0..archive.len() {
        let Ok(file) = archive.by_index(number) else { continue };
        let size =
            std::io::copy(&mut file.take(left + 1), &mut std::io::sink()).map_err(|_| "the workbook is damaged")?;
        left = left
            .checked_sub(size)
            .ok_or(format!("unpacked, the workbook is over the limit of {} MiB", MAX_BYTES >> 20))?;
    }
    Ok(())
}
