//! The one table: it drops its least important columns to fit, scrolls to its cursor, and builds only the rows in sight.

use std::borrow::Borrow;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::surface::{Surface, fitted};
use crate::report::document::{By, Column, Columns, Value};
use crate::tui::state::{Cursor, Listing, Row, Selection, Study, Target};
use crate::tui::theme::{self, PLAIN, QUIET, SELECTED};

/// Text is cut no narrower than this while a less important column could go instead.
const NARROWEST_TEXT: usize = 17;

pub(super) struct Table<'a, R> {
    pub title: String,
    pub columns: Columns<'a, R>,
    pub rows: usize,
    pub cursor: Option<&'a Cursor>,
    pub selection: Option<&'a Selection>,
    /// What to say if there are no rows.
    pub if_empty: &'a str,
    /// The style of a row's cell, in the column with this id.
    pub style: &'a dyn Fn(&R, &str) -> Style,
    /// A line that belongs to a leading row, and stays in sight with it.
    pub under_first: Option<Vec<Cell>>,
    /// What a click on a row does, if not to move the cursor there.
    pub target: Option<&'a dyn Fn(usize) -> Target>,
}

#[derive(Default)]
pub(super) struct Cell {
    pub span: Span<'static>,
    is_figure: bool,
}

/// A column as it is drawn.
struct Heading {
    span: Span<'static>,
    rank: u8,
    is_figure: bool,
    /// What a click on it sorts by.
    order: Option<By>,
}

impl<'a, R: Row> Table<'a, R> {
    /// A table that can be sorted and filtered.
    pub fn of(title: &str, study: &'a Study, listing: &'a Listing<R>, if_empty: &'a str) -> Self {
        let selection = &listing.selection;
        let title = format!("{title}, {}", selection.description());
        let if_empty = if selection.filter.is_empty() { if_empty } else { "Nothing matches. esc clears the filter." };
        Self {
            selection: Some(selection),
            if_empty,
            ..Self::plain(&title, R::columns(study), listing.rows.len(), Some(&selection.cursor))
        }
    }
}

impl<'a, R> Table<'a, R> {
    pub fn plain(title: &str, columns: Columns<'a, R>, rows: usize, cursor: Option<&'a Cursor>) -> Self {
        Self {
            title: title.into(),
            columns,
            rows,
            cursor,
            selection: None,
            if_empty: "",
            style: &|_, _| Style::new(),
            under_first: None,
            target: None,
        }
    }

    pub fn cells(&self, row: &R, area: Rect) -> Vec<Cell> {
        let cell = |column: &Column<R>| {
            let value = column.value(row);
            let content = match value {
                Value::Bar(share) => theme::bar(share, if area.width < 90 { 5 } else { 10 }),
                _ => value.in_brief(),
            };
            Cell { span: Span::styled(content, (self.style)(row, column.id)), is_figure: value.is_figure() }
        };
        self.columns.shown().into_iter().map(cell).collect()
    }

    /// `row_at` is asked only for the rows in sight. A column whose cells in sight are all empty is left out.
    pub fn draw<B: Borrow<R>>(mut self, row_at: impl Fn(usize) -> B, area: Rect, surface: &mut Surface) {
        let inner = surface.boxed(&self.title, area);
        let room = usize::from(inner.height.saturating_sub(1));
        if self.rows == 0 || room == 0 {
            let width = usize::from(inner.width.saturating_sub(1)) * room.min(1);
            surface.buffer.set_stringn(inner.x + 1, inner.y, self.if_empty, width, QUIET);
            return;
        }
        let fixed = usize::from(self.selection.is_some_and(|selection| selection.has_lead) && room > 2);
        let under_first = self.under_first.take().filter(|_| fixed > 0);
        let room = room - usize::from(under_first.is_some());
        let scrolled = self.cursor.unwrap_or(&Cursor::default()).in_sight(self.rows, room - fixed, fixed);
        let mut places: Vec<Option<usize>> = (0..fixed).chain(scrolled).map(Some).collect();
        let mut rows: Vec<_> = places.iter().flatten().map(|&row| self.cells(row_at(row).borrow(), area)).collect();
        if let Some(line) = under_first {
            places.insert(1, None);
            rows.insert(1, line);
        }
        let headings = self.headings(&rows);
        let widths = widths(&headings, &rows, usize::from(inner.width.saturating_sub(1)));
        let mut x = inner.x + 1;
        for (place, (heading, (width, gap))) in headings.iter().zip(widths).enumerate() {
            if width == 0 {
                continue;
            }
            let spans = [&heading.span].into_iter().chain(rows.iter().map(|cells| &cells[place].span));
            for (y, span) in (inner.y..).zip(spans) {
                let content = fitted(&span.content, width);
                let start = x + if heading.is_figure { width.saturating_sub(content.width()) as u16 } else { 0 };
                let room = inner.right().saturating_sub(start).into();
                surface.buffer.set_stringn(start.min(inner.right()), y, content, room, span.style);
            }
            if let Some(order) = heading.order {
                surface.targets.add(Rect::new(x, inner.y, width as u16, 1), Target::Heading(order));
            }
            x += (width + gap) as u16;
        }
        for (y, row) in (inner.y + 1..).zip(places).filter_map(|(y, row)| Some((y, row?))) {
            self.draw_cursor(row, Rect { y, height: 1, ..inner }, surface);
        }
        if self.rows > room {
            surface.corner(&self.cursor.map_or("…".into(), |cursor| format!("{}/{}", cursor.row + 1, self.rows)), area);
        }
    }

    fn draw_cursor(&self, row: usize, line: Rect, surface: &mut Surface) {
        let Some(is_selected) = self.cursor.map(|cursor| cursor.row == row) else { return };
        surface.targets.add(line, self.target.map_or(Target::Row { row, is_selected }, |target| target(row)));
        if is_selected {
            surface.buffer.set_stringn(line.x, line.y, ">", line.width.into(), SELECTED);
            // A bar in reverse video would show its opposite.
            for cell in line.positions() {
                if !surface.buffer[cell].symbol().starts_with(|c| ('█'..='▏').contains(&c)) {
                    surface.buffer[cell].set_style(SELECTED);
                }
            }
        }
    }

    fn headings(&self, rows: &[Vec<Cell>]) -> Vec<Heading> {
        let heading = |(place, column): (usize, &Column<R>)| {
            let title = column.screen_title();
            let is_figure = rows.iter().any(|cells| cells[place].is_figure);
            let order = self.selection.and(column.order(is_figure));
            let span = match self.selection.filter(|selection| order == Some(selection.order)) {
                Some(selection) => {
                    let is_rising = selection.is_reversed != matches!(selection.order, By::Name | By::Ends);
                    Span::styled(format!("{title} {}", if is_rising { "↑" } else { "↓" }), PLAIN)
                }
                None => Span::styled(title, QUIET),
            };
            Heading { span, rank: column.rank, is_figure, order }
        };
        self.columns.shown().into_iter().enumerate().map(heading).collect()
    }
}

/// Each column's width, and the gap after it.
fn widths(headings: &[Heading], rows: &[Vec<Cell>], room: usize) -> Vec<(usize, usize)> {
    let widest = |(place, heading): (usize, &Heading)| match rows.iter().map(|cells| cells[place].span.width()).max() {
        None | Some(0) => 0,
        Some(width) => width.max(heading.span.width()),
    };
    let wanted: Vec<usize> = headings.iter().enumerate().map(widest).collect();
    let mut widths = wanted.clone();
    let total = |widths: &[usize], gap: usize| {
        widths.iter().filter(|&&width| width > 0).map(|width| width + gap).sum::<usize>().saturating_sub(gap)
    };
    // A name that has no ends beside it is all that tells the rows apart, so it is the last to be cut.
    let is_name = |&place: &usize| wanted[place] > 0 && matches!(headings[place].order, Some(By::Name | By::Ends));
    let names: Vec<usize> = (0..wanted.len()).filter(is_name).collect();
    while total(&widths, 1) > room {
        let places = || (0..widths.len()).filter(|&place| widths[place] > 0);
        let least_important =
            places().filter(|&place| headings[place].rank > 0).max_by_key(|&place| headings[place].rank);
        let may_cut = |&place: &usize| !headings[place].is_figure && (names != [place] || least_important.is_none());
        let longest = places().filter(may_cut).max_by_key(|&place| widths[place]);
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
