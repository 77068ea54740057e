//! The years of a plan. Its cursor is the year on screen.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::surface::Surface;
use super::table::{Table, figure, text};
use crate::report::rollout::{YEAR_HEADER, year_rows};
use crate::tui::state::{App, Cursor, Target};

pub(in crate::tui) fn years(app: &App, area: Rect, surface: &mut Surface) {
    let Some(rollout) = app.study.history.rollout() else { return };
    let ([year, order, demands, paid, discounted], rows) = (YEAR_HEADER, year_rows(rollout));
    let columns = [text(year, 0), text(order, 1), figure(demands, 2), figure(paid, 0), figure(discounted, 3)];
    let cursor = Cursor { row: app.study.history.year(), ..Cursor::default() };
    let cells = |row: usize| rows[row].iter().map(|cell| Span::from(cell.clone())).collect();
    Table { target: Some(&Target::Year), ..Table::plain("Years", &columns, rows.len(), Some(&cursor)) }
        .draw(cells, area, surface);
}
