//! The cells of one sheet of a workbook, as the user sees them: with their dates, units and merged regions.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Error, Reader, Sheets};

use super::dates::{self, Moment};
use super::markup::{Merge, Place, SheetMarkup};
use super::xlsx::CONTINUED;
use crate::formats::grid::{Grid, GridCell};
use crate::formats::source::MAX_BYTES;

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
/// In bytes. A small file may describe a huge sheet.
const MAX_MEMORY: u64 = 4 * MAX_BYTES;
const CELL_BYTES: u64 = size_of::<GridCell>() as u64;
const TOO_LARGE: Error = Error::Msg("it is over the limit on its size");

pub(super) type Book<'a> = Sheets<Cursor<&'a [u8]>>;

#[derive(Default)]
pub(super) struct SheetCells {
    /// Each ends with its last cell that has held something.
    rows: Vec<Vec<GridCell<'static>>>,
    /// Roughly what they take, in bytes.
    memory: u64,
}

impl SheetCells {
    pub fn read(book: &mut Book, sheet: &str, markup: &SheetMarkup) -> Result<Self, Error> {
        let mut cells = Self::default();
        cells.read_values(book, sheet)?;
        cells.join_continued();
        for (place, unit) in &markup.units {
            if let Some(mut cell) = cells.get(*place).cloned() {
                cell.show_in(&unit.replace(['\n', '\r'], " "));
                cells.add(*place, cell)?;
            }
        }
        for (place, formula) in &markup.uncalculated {
            cells.add(*place, GridCell::Uncalculated(format!("={}", formula.replace('\n', " ").trim_end()).into()))?;
        }
        for &merge in &markup.merges {
            cells.spread(merge)?;
        }
        if let Sheets::Xls(book) = book {
            for region in book.merge_cells_by_sheet_name(sheet)? {
                cells.spread(Merge { first: region.start, last: region.end })?;
            }
        }
        Ok(cells)
    }

    /// The rows that hold something, from 0.
    pub fn filled_rows(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.rows).filter(|(_, row)| !row.iter().all(GridCell::is_empty)).map(|(number, _)| number)
    }

    /// From the first column that holds something. Each row but the last is as wide as the sheet; that one may be a
    /// remark below the table.
    pub fn into_grid(mut self) -> Result<Grid, Error> {
        for row in &mut self.rows {
            row.truncate(row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        }
        let Some(last) = self.filled_rows().last() else { return Ok(Grid::of_cells([])) };
        self.rows.truncate(last as usize + 1);
        let left = self.rows.iter().filter_map(|row| row.iter().position(|cell| !cell.is_empty())).min().unwrap_or(0);
        let right = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        if self.filled_rows().count() as u64 * right as u64 * CELL_BYTES > MAX_MEMORY {
            return Err(TOO_LARGE);
        }
        for (number, row) in (0..).zip(&mut self.rows).filter(|(_, row)| !row.is_empty()) {
            if number < last {
                row.resize(right, GridCell::Empty);
            }
            row.drain(..left);
        }
        Ok(Grid::of_cells(self.rows))
    }

    fn get(&self, (row, column): Place) -> Option<&GridCell<'static>> {
        self.rows.get(row as usize)?.get(column as usize).filter(|cell| !cell.is_empty())
    }

    fn add(&mut self, (row, column): Place, cell: GridCell<'static>) -> Result<(), Error> {
        self.memory += CELL_BYTES + (cell.text().len() + cell.shown_unit().map_or(0, str::len)) as u64;
        if row >= MAX_ROWS || column >= MAX_COLUMNS || self.memory > MAX_MEMORY {
            return Err(TOO_LARGE);
        }
        if cell.is_empty() {
            return Ok(());
        }
        if self.rows.len() <= row as usize {
            self.rows.resize(row as usize + 1, Vec::new());
        }
        let cells = &mut self.rows[row as usize];
        let place = column as usize;
        if cells.len() <= place {
            self.memory += CELL_BYTES * (place + 1 - cells.len()) as u64;
            cells.resize(place + 1, GridCell::Empty);
        }
        cells[place] = cell;
        Ok(())
    }

    fn read_values(&mut self, book: &mut Book, sheet: &str) -> Result<(), Error> {
        let mut moments = BTreeMap::new();
        let mut add_value = |place: Place, value: &Data| {
            if let Some(moment) = Moment::of(value) {
                moments.insert(place, moment);
            }
            self.add(place, cell_of(value))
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
        for (place, cell) in dates::cells(&moments) {
            self.add(place, cell)?;
        }
        Ok(())
    }

    /// Puts together the texts that were written over several cells.
    fn join_continued(&mut self) {
        let headings: Vec<String> = self.rows.first().into_iter().flatten().map(|cell| cell.text().into()).collect();
        for (column, heading) in headings.iter().enumerate() {
            let Some(own) = heading.strip_suffix(CONTINUED) else { continue };
            let Some(first) = headings[..column].iter().position(|other| other == own) else { continue };
            self.rows[0][column] = GridCell::Empty;
            for cells in &mut self.rows[1..] {
                if let Some(rest) = cells.get_mut(column).map(std::mem::take)
                    && !rest.is_empty()
                {
                    cells[first].append(rest.text());
                }
            }
        }
    }

    /// Gives each cell of a merged region what its first holds.
    fn spread(&mut self, Merge { first, last }: Merge) -> Result<(), Error> {
        let Some(cell) = self.get(first).cloned() else { return Ok(()) };
        // Words across columns are a title.
        let last_column = if cell.as_number().is_some() { last.1 } else { first.1 };
        for row in first.0..=last.0 {
            for column in first.1..=last_column {
                self.add((row, column), cell.clone())?;
            }
        }
        Ok(())
    }
}

fn cell_of(value: &Data) -> GridCell<'static> {
    match *value {
        Data::Float(number) => GridCell::of_number(number),
        Data::Int(whole) => GridCell::of_whole(whole),
        // Such is left only of a date that no calendar has, and must not pass for a figure.
        Data::DateTime(_) | Data::DateTimeIso(_) => GridCell::of_text(format!("the date {value}")),
        _ => GridCell::of_loose_text(&value.to_string().replace(['\n', '\r', '\0'], " ")),
    }
}
