//! Workbooks. Each sheet is turned into CSV text with the same row numbers, for the one table reader.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Reader, SheetVisible, Sheets};

use super::Subject;
use super::cells::UNCALCULATED;
use super::dates::{self, Moment};
use super::lines::SHOWN_AS;
use super::markup::{Markup, Merge, SheetMarkup};
use super::write::guarded;
use super::xlsx::CONTINUED;
use crate::formats::ReadError;
use crate::formats::headings::{bare, letters};
use crate::formats::source::{MAX_BYTES, Source};
use crate::formats::text::{counted, some_of};

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// By row and column, from 0.
type Cells = BTreeMap<(u32, u32), String>;

pub(in crate::formats) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// A workbook's tables, and a note on its other sheets.
pub(in crate::formats) struct Workbook {
    pub tables: Vec<(Subject, Source)>,
    pub unused: Option<String>,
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
    let read = catch_unwind(AssertUnwindSafe(|| read_sheets(file, bytes, fallback)));
    read.unwrap_or_else(|_| Err("the workbook is damaged".into())).map_err(fail)
}

fn read_sheets(file: &str, bytes: &[u8], fallback: impl Fn(&Source) -> Subject) -> Result<Workbook, String> {
    let unreadable =
        |_| "this is no workbook in .xlsx, .xls or .ods format, or it is damaged or has a password".to_owned();
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut left, mut markup) = (book.sheets_metadata().to_vec(), Markup::of(bytes));
    left.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let mut source = |sheet: &calamine::Sheet| {
        let markup = markup.of_sheet(&sheet.name);
        let cells = cells(&mut book, &sheet.name, &markup).map_err(|error| format!("sheet {}: {error}", sheet.name))?;
        let mut source = Source { name: format!("{file}[{}]", sheet.name), text: csv_text(&cells)?, note: None };
        source.note =
            hidden(&cells, &markup, sheet.visible).map(|what| format!("{}: {what} read like any other", source.name));
        Ok::<_, String>(source)
    };
    let mut tables = Vec::new();
    for subject in Subject::ALL {
        let misfit = |sheet: &calamine::Sheet| {
            let place = subject.names().iter().position(|&name| bare(&sheet.name).trim_end_matches("csv") == name)?;
            Some((sheet.visible != SheetVisible::Visible, bare(&sheet.name) != letters(&sheet.name), place))
        };
        let mut named: Vec<_> = left.extract_if(.., |sheet| misfit(sheet).is_some()).collect();
        named.sort_by_key(misfit);
        let Some((best, others)) = named.split_first() else { continue };
        let mut source = source(best)?;
        if !others.is_empty() {
            source.add_note(format!("{} is read, and not {}, which could serve too", source.name, titles(others)));
        }
        tables.extend((!source.text.is_empty()).then_some((subject, source)));
    }
    if tables.is_empty() && !left.is_empty() {
        tables.push(source(&left.remove(0)).map(|source| (fallback(&source), source))?);
    }
    left.retain(|sheet| source(sheet).map_or(true, |source| !source.text.is_empty()));
    Ok(Workbook { tables, unused: (!left.is_empty()).then(|| format!("{file}: sheets not used: {}", titles(&left))) })
}

fn titles(sheets: &[calamine::Sheet]) -> String {
    let title = |sheet: &calamine::Sheet| match sheet.visible {
        SheetVisible::Visible => format!("`{}`", sheet.name),
        _ => format!("the hidden `{}`", sheet.name),
    };
    some_of(sheets.iter().map(title), 10)
}

/// What the user does not see of a sheet, to go before "read". A filter hides rows that still count, so all are read.
fn hidden(cells: &Cells, markup: &SheetMarkup, visible: SheetVisible) -> Option<String> {
    let rows: BTreeSet<u32> = cells.keys().map(|&(row, _)| row).filter(|&row| markup.hides_row(row)).collect();
    match rows.first() {
        _ if visible != SheetVisible::Visible => Some("the sheet is hidden, and is".into()),
        first => first.map(|first| format!("{}, from row {} on,", counted(rows.len(), "hidden row"), first + 1)),
    }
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

fn cells(book: &mut Book, sheet: &str, markup: &SheetMarkup) -> Result<Cells, calamine::Error> {
    let (mut cells, mut size) = (Cells::new(), 0);
    let mut add = |cells: &mut Cells, (row, column): (u32, u32), text: String| {
        size += 64 + text.len() as u64;
        cells.extend((!text.is_empty()).then_some(((row, column), text)));
        let is_within = row < MAX_ROWS && column < MAX_COLUMNS && size <= 4 * MAX_BYTES;
        is_within.then_some(()).ok_or(calamine::Error::Msg("it is over the limit on its size"))
    };
    let mut moments = BTreeMap::new();
    let mut add_value = |place: (u32, u32), value: &Data| {
        if let Some(moment) = Moment::of(value) {
            moments.insert(place, moment);
        }
        add(&mut cells, place, cell_text(value))
    };
    if let Sheets::Xlsx(book) = book {
        // Cell by cell, since one cell far from the others would make a range take all memory.
        let mut reader = book.worksheet_cells_reader(sheet)?;
        while let Some(cell) = reader.next_cell()? {
            add_value(cell.get_position(), &cell.get_value().clone().into())?;
        }
    } else {
        let range = book.worksheet_range(sheet)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            add_value((top + row as u32, left + column as u32), value)?;
        }
    }
    cells.extend(dates::texts(&moments));
    join_continued(&mut cells);
    for (place, unit) in &markup.units {
        if let Some(number) = cells.get(place).filter(|text| text.parse::<f64>().is_ok()).cloned() {
            add(&mut cells, *place, format!("{number}{SHOWN_AS}{}", unit.replace(['\n', '\r'], " ")))?;
        }
    }
    for (place, formula) in &markup.uncalculated {
        add(&mut cells, *place, format!("{UNCALCULATED}={}", formula.replace('\n', " ")))?;
    }
    let of_old_format = if let Sheets::Xls(book) = book { book.merge_cells_by_sheet_name(sheet)? } else { Vec::new() };
    let of_old_format = of_old_format.iter().map(|region| Merge { first: region.start, last: region.end });
    for Merge { first, last } in markup.merges.iter().copied().chain(of_old_format) {
        let Some(text) = cells.get(&first).cloned() else { continue };
        // Words across columns are a title.
        let last_column = if text.parse::<f64>().is_ok() || text.contains(SHOWN_AS) { last.1 } else { first.1 };
        for row in first.0..=last.0 {
            (first.1..=last_column).try_for_each(|column| add(&mut cells, (row, column), text.clone()))?;
        }
    }
    Ok(cells)
}

/// Puts together the texts that were written over several cells.
fn join_continued(cells: &mut Cells) {
    let headings: Vec<(u32, String)> =
        cells.range(..(1, 0)).map(|(&(_, column), text)| (column, text.clone())).collect();
    let mut begun_in = BTreeMap::new();
    for (column, heading) in &headings {
        let Some(own) = heading.strip_suffix(CONTINUED) else { continue };
        if let Some((first, _)) = headings.iter().find(|(_, other)| other == own) {
            begun_in.insert(*column, *first);
        }
    }
    if begun_in.is_empty() {
        return;
    }
    let places: Vec<(u32, u32)> = cells.keys().copied().filter(|(_, column)| begun_in.contains_key(column)).collect();
    for (row, column) in places {
        if let Some(rest) = cells.remove(&(row, column)).filter(|_| row > 0) {
            cells.entry((row, begun_in[&column])).or_default().push_str(&rest);
        }
    }
}

fn cell_text(value: &Data) -> String {
    let text = value.to_string();
    match value {
        // With a fourth decimal, the point cannot be taken for a thousands separator.
        Data::Float(_) if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) => text + "0",
        Data::Float(_) | Data::Int(_) => text,
        // Such is left only of a date that no calendar has, and must not pass for a figure.
        Data::DateTime(_) | Data::DateTimeIso(_) => format!("the date {text}"),
        _ => guarded(text.replace(['\n', '\r', '\0'], " ").trim()),
    }
}

fn csv_text(cells: &Cells) -> Result<String, String> {
    let left = cells.keys().map(|&(_, column)| column).min().unwrap_or(0);
    let width = cells.keys().map(|&(_, column)| column).max().unwrap_or(0);
    let (mut text, mut at) = (String::new(), (0, left));
    for (&(row, column), cell) in cells {
        if row > at.0 {
            text += &",".repeat((width - at.1) as usize);
            text += &"\n".repeat((row - at.0) as usize);
            at.1 = left;
        }
        text += &",".repeat((column - at.1) as usize);
        text += &if cell.contains([',', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.clone() };
        at = (row, column);
        if text.len() as u64 > MAX_BYTES {
            return Err(format!("as text, a sheet is over the limit of {} MiB", MAX_BYTES >> 20));
        }
    }
    Ok(text)
}
