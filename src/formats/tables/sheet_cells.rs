//! The cells of one sheet of a workbook, as the user sees them: with their dates, units and merged regions.

use std::collections::{BTreeMap, BTreeSet};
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
const TOO_LARGE: Error = Error::Msg("it is over the limit on its size");

pub(super) type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// Those that are not empty.
#[derive(Default)]
pub(super) struct SheetCells {
    cells: BTreeMap<Place, GridCell<'static>>,
    /// Roughly what they take, in bytes.
    memory: u64,
}

impl SheetCells {
    pub fn read(book: &mut Book, sheet: &str, markup: &SheetMarkup) -> Result<Self, Error> {
        let mut cells = Self::default();
        cells.read_values(book, sheet)?;
        cells.join_continued();
        for (place, unit) in &markup.units {
            if let Some(mut cell) = cells.cells.get(place).cloned() {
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

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Those that hold something, from 0.
    pub fn rows(&self) -> BTreeSet<u32> {
        self.cells.keys().map(|&(row, _)| row).collect()
    }

    /// From the first column that holds something. Each row but the last is as wide as the sheet; that one may be a
    /// remark below the table.
    pub fn into_grid(self) -> Result<Grid, Error> {
        let columns = || self.cells.keys().map(|&(_, column)| column as usize);
        let left = columns().min().unwrap_or(0);
        let width = columns().max().unwrap_or(0) + 1 - left;
        if (self.rows().len() * size_of::<GridCell>()) as u64 * width as u64 > MAX_MEMORY {
            return Err(TOO_LARGE);
        }
        let mut rows: Vec<Vec<GridCell>> = Vec::new();
        let mut last_width = 0;
        for ((row, column), cell) in self.cells {
            let (row, place) = (row as usize, column as usize - left);
            if row >= rows.len() {
                rows.resize(row, Vec::new());
                rows.push(vec![GridCell::Empty; width]);
            }
            rows[row][place] = cell;
            last_width = place + 1;
        }
        if let Some(last) = rows.last_mut() {
            last.truncate(last_width);
        }
        Ok(Grid::of_cells(rows))
    }

    fn add(&mut self, (row, column): Place, cell: GridCell<'static>) -> Result<(), Error> {
        self.memory += 64 + (cell.text().len() + cell.shown_unit().map_or(0, str::len)) as u64;
        if row >= MAX_ROWS || column >= MAX_COLUMNS || self.memory > MAX_MEMORY {
            return Err(TOO_LARGE);
        }
        if !cell.is_empty() {
            self.cells.insert((row, column), cell);
        }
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
        self.cells.extend(dates::cells(&moments));
        Ok(())
    }

    /// Puts together the texts that were written over several cells.
    fn join_continued(&mut self) {
        let headings = || self.cells.range(..(1, 0)).map(|(&(_, column), cell)| (column, cell.text()));
        let mut begun_in = BTreeMap::new();
        for (column, heading) in headings() {
            if let Some(own) = heading.strip_suffix(CONTINUED)
                && let Some((first, _)) = headings().find(|&(_, other)| other == own)
            {
                begun_in.insert(column, first);
            }
        }
        let places: Vec<Place> =
            self.cells.keys().copied().filter(|(_, column)| begun_in.contains_key(column)).collect();
        for (row, column) in places {
            if let Some(rest) = self.cells.remove(&(row, column)).filter(|_| row > 0) {
                self.cells.entry((row, begun_in[&column])).or_default().append(rest.text());
            }
        }
    }

    /// Gives each cell of a merged region what its first holds.
    fn spread(&mut self, Merge { first, last }: Merge) -> Result<(), Error> {
        let Some(cell) = self.cells.get(&first).cloned() else { return Ok(()) };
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
