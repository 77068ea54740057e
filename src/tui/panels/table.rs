//! The one table: it drops its least important columns to fit, scrolls to its cursor, and builds only the rows in sight.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::{boxed, fitted};
use crate::tui::listing::Cursor;
use crate::tui::screen::Targets;
use crate::tui::theme::{QUIET, SELECTED};

/// Text is cut no narrower than this while a less important column could go instead.
const NARROWEST_TEXT: usize = 17;

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    title: &'a str,
    is_figure: bool,
    /// Columns with a higher number are dropped first; those with 0 never are.
    rank: u8,
}

pub(super) const fn text(title: &str, rank: u8) -> Column<'_> {
    Column { title, is_figure: false, rank }
}

pub(super) const fn figure(title: &str, rank: u8) -> Column<'_> {
    Column { title, is_figure: true, rank }
}

pub(super) struct Table<'a> {
    pub title: &'a str,
    pub columns: &'a [Column<'a>],
    pub rows: usize,
    pub cursor: &'a Cursor,
    /// What to say if there are no rows.
    pub if_empty: &'a str,
}

impl Table<'_> {
    /// A column whose cells in sight are all empty is left out.
    pub fn draw<'c>(
        &self,
        cells: impl Fn(usize) -> Vec<Span<'c>>,
        area: Rect,
        buffer: &mut Buffer,
        targets: &mut Targets,
    ) {
        let inner = boxed(self.title, area, buffer);
        let room = usize::from(inner.height.saturating_sub(1));
        if self.rows == 0 || room == 0 {
            buffer.set_stringn(
                inner.x + 1,
                inner.y,
                self.if_empty,
                usize::from(inner.width.saturating_sub(1) * inner.height.min(1)),
                QUIET,
            );
            return;
        }
        let top = self
            .cursor
            .top
            .get()
            .min(self.rows.saturating_sub(room))
            .min(self.cursor.row)
            .max((self.cursor.row + 1).saturating_sub(room));
        self.cursor.top.set(top);
        let rows: Vec<Vec<Span>> = (top..self.rows.min(top + room)).map(cells).collect();
        let widths = self.widths(&rows, usize::from(inner.width.saturating_sub(1)));
        let header = self.columns.iter().map(|column| Span::styled(column.title, QUIET)).collect();
        for (y, cells) in (inner.y..).zip(std::iter::once(&header).chain(&rows)) {
            let mut x = inner.x + 1;
            for ((cell, column), &(width, gap)) in
                cells.iter().zip(self.columns).zip(&widths).filter(|(_, (width, _))| *width > 0)
            {
                let content = fitted(&cell.content, width);
                let start = x + if column.is_figure { width.saturating_sub(content.width()) as u16 } else { 0 };
                buffer.set_stringn(
                    start.min(inner.right()),
                    y,
                    content,
                    inner.right().saturating_sub(start).into(),
                    cell.style,
                );
                x += (width + gap) as u16;
            }
        }
        for (y, row) in (inner.y + 1..).zip(top..top + rows.len()) {
            let line = Rect { y, height: 1, ..inner };
            if row == self.cursor.row {
                buffer.set_stringn(line.x, y, ">", line.width.into(), SELECTED);
                // A bar in reverse video would show its opposite.
                for cell in line
                    .positions()
                    .filter(|&cell| !buffer[cell].symbol().starts_with(|c| ('█'..='▏').contains(&c)))
                    .collect::<Vec<_>>()
                {
                    buffer[cell].set_style(SELECTED.fg(Color::Reset));
                }
            }
            targets.rows.push((line, row, row == self.cursor.row));
        }
        if self.rows > room {
            let place = format!(" {}/{} ", self.cursor.row + 1, self.rows);
            buffer.set_stringn(
                area.right().saturating_sub(place.len() as u16 + 1).max(area.x),
                area.bottom() - 1,
                place,
                inner.width.into(),
                QUIET,
            );
        }
    }

    /// Each column's width, and the gap after it.
    fn widths(&self, rows: &[Vec<Span>], room: usize) -> Vec<(usize, usize)> {
        let widest = |(place, column): (usize, &Column)| match rows.iter().map(|cells| cells[place].width()).max() {
            None | Some(0) => 0,
            Some(width) => width.max(column.title.width()),
        };
        let wanted: Vec<usize> = self.columns.iter().enumerate().map(widest).collect();
        let mut widths = wanted.clone();
        let total = |widths: &[usize], gap: usize| {
            widths.iter().filter(|&&width| width > 0).map(|width| width + gap).sum::<usize>().saturating_sub(gap)
        };
        while total(&widths, 1) > room {
            let places = || (0..widths.len()).filter(|&place| widths[place] > 0);
            let longest = places().filter(|&place| !self.columns[place].is_figure).max_by_key(|&place| widths[place]);
            let least_important =
                places().filter(|&place| self.columns[place].rank > 0).max_by_key(|&place| self.columns[place].rank);
            match (longest, least_important) {
                (Some(place), _) if widths[place] > NARROWEST_TEXT => widths[place] = (widths[place] - 1).min(room),
                (_, Some(place)) => widths[place] = 0,
                (Some(place), None) => widths[place] -= 1,
                (None, None) => break,
            }
        }
        for place in 0..widths.len() {
            let spare = if widths[place] > 0 { room.saturating_sub(total(&widths, 1)) } else { 0 };
            widths[place] = wanted[place].min(widths[place] + spare);
        }
        let gap = (1..=3).rfind(|&gap| total(&widths, gap) < room).unwrap_or(1);
        widths.into_iter().map(|width| (width, gap)).collect()
    }
}
