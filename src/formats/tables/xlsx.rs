//! Writing a workbook.

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::write::{Cell, OutputSheet};

/// Of a column, in characters.
const MAX_WIDTH: usize = 100;
/// What Excel holds in a cell, in UTF-16's units.
const MAX_CELL: usize = 32_767;
/// Behind a column's heading, it heads a column that goes on with the texts that were too long for their cells.
pub(super) const CONTINUED: &str = " (continued)";

/// A number format with thousands grouped.
struct Grouped {
    decimals: usize,
    format: Format,
}

impl Grouped {
    /// With no decimals if all figures are whole, and more than two only where most would show as nothing.
    fn fitting<'a>(cells: impl Iterator<Item = &'a Cell>, least_decimals: usize) -> Self {
        let numbers = cells.filter_map(|cell| {
            if let Cell::Figure(number) | Cell::Money(number) = cell { Some(number.abs()) } else { None }
        });
        let (are_whole, largest) = numbers.fold((true, 0.0_f64), |(are_whole, largest), number| {
            (are_whole && number.fract() == 0.0, largest.max(number))
        });
        let decimals =
            if are_whole { least_decimals } else { (1.0 - largest.log10().floor()).clamp(2.0, 12.0) as usize };
        let pattern = if decimals == 0 { "#,##0".into() } else { format!("#,##0.{}", "0".repeat(decimals)) };
        Self { decimals, format: Format::new().set_num_format(pattern) }
    }

    fn width(&self, number: f64) -> usize {
        format!("{number:.0}").len() * 4 / 3 + 1 + self.decimals
    }
}

/// As much of the text as a cell holds, and the rest.
fn split_for_cell(text: &str) -> (&str, &str) {
    let mut units = 0;
    let too_far = text.char_indices().find(|(_, letter)| {
        units += letter.len_utf16();
        units > MAX_CELL
    });
    let Some((limit, _)) = too_far else { return (text, "") };
    // Reading drops the spaces at a cell's ends, so the cut goes inside a word.
    let is_in_word = |&at: &usize| {
        text.split_at_checked(at).is_some_and(|(start, rest)| {
            start.ends_with(char::is_alphanumeric) && rest.starts_with(char::is_alphanumeric)
        })
    };
    text.split_at((limit / 2..=limit).rev().find(is_in_word).unwrap_or(limit))
}

/// Writes what is left of a column's texts, each with its row, from column `free` on. Returns the next free column.
fn write_rests(
    sheet: &mut Worksheet,
    heading: &str,
    mut rests: Vec<(u32, &str)>,
    mut free: u16,
) -> Result<u16, XlsxError> {
    while !rests.is_empty() {
        sheet.write_string_with_format(0, free, format!("{heading}{CONTINUED}"), &Format::new().set_bold())?;
        sheet.set_column_width(free, MAX_WIDTH as f64)?;
        for (row, text) in &mut rests {
            let (start, rest) = split_for_cell(text);
            sheet.write_string(*row, free, start)?;
            *text = rest;
        }
        rests.retain(|(_, rest)| !rest.is_empty());
        free += 1;
    }
    Ok(free)
}

/// An `.xlsx` file with a sheet for each table. Text is stored as text, so no name becomes a formula.
pub(crate) fn workbook_bytes(tables: &[OutputSheet]) -> Result<Vec<u8>, String> {
    write_book(tables).map_err(|error| format!("a workbook cannot hold it: {error}"))
}

fn write_book(tables: &[OutputSheet]) -> Result<Vec<u8>, XlsxError> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for table in tables {
        let sheet = book.add_worksheet().set_name(table.name)?.set_freeze_panes(1, 0)?;
        sheet.write_row_with_format(0, 0, table.header.iter().copied(), &Format::new().set_bold())?;
        let mut free = table.header.len() as u16;
        for (column, heading) in (0..).zip(&table.header) {
            let cells: Vec<&Cell> = table.rows.iter().filter_map(|cells| cells.get(usize::from(column))).collect();
            let rests = write_column(sheet, column, heading, &cells)?;
            free = write_rests(sheet, heading, rests, free)?;
        }
    }
    book.save_to_buffer()
}

/// Returns what is left of the texts that are too long for a cell, each with its row.
fn write_column<'a>(
    sheet: &mut Worksheet,
    column: u16,
    heading: &str,
    cells: &[&'a Cell],
) -> Result<Vec<(u32, &'a str)>, XlsxError> {
    let figures = Grouped::fitting(cells.iter().copied(), 0);
    let money = Grouped::fitting(cells.iter().copied(), 2);
    let mut width = heading.len();
    let mut rests = Vec::new();
    for (row, &cell) in (1..).zip(cells) {
        let shown = match *cell {
            Cell::Text(ref text) => {
                let (start, rest) = split_for_cell(text);
                if !rest.is_empty() {
                    rests.push((row, rest));
                }
                sheet.write_string(row, column, start)?;
                start.chars().count()
            }
            Cell::Number(number) => {
                sheet.write_number(row, column, number)?;
                number.to_string().len().min(12)
            }
            Cell::Figure(number) | Cell::Money(number) => {
                let grouped = if matches!(cell, Cell::Money(_)) { &money } else { &figures };
                sheet.write_number_with_format(row, column, number, &grouped.format)?;
                grouped.width(number)
            }
        };
        width = width.max(shown);
    }
    // A number that is wider than its column shows as ###, and autofit takes no account of formats.
    sheet.set_column_width(column, width.min(MAX_WIDTH) as f64 + 2.0)?;
    Ok(rests)
}
