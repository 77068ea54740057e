//! The years of a plan. Its cursor is the year on screen.

use ratatui::layout::Rect;

use super::surface::Surface;
use super::table::Table;
use crate::report::rollout::columns;
use crate::tui::state::{App, Cursor, Target};

pub(in crate::tui) fn years(app: &App, area: Rect, surface: &mut Surface) {
    let Some(rollout) = app.study.history.rollout() else { return };
    let cursor = Cursor { row: app.study.history.year(), ..Cursor::default() };
    let table = Table::plain("Years", columns(rollout), rollout.years.len(), Some(&cursor));
    Table { target: Some(&Target::Year), ..table }.draw(|year| year, area, surface);
}
