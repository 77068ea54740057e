//! The named what-ifs.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::surface::{Lines, Surface, height_for};
use super::table::Table;
use crate::report::alternatives;
use crate::tui::state::{App, Cursor};

pub(in crate::tui) fn side_by_side(app: &App, cursor: &Cursor, area: Rect, surface: &mut Surface) {
    let selected = app.named.get(cursor.row).map(|named| &named.figures);
    let about = selected.into_iter().flat_map(|figures| {
        let given_up = figures.given_up.as_ref().map(|words| format!("It gives up {words}."));
        std::iter::once(format!("What if {}.", figures.what)).chain(given_up)
    });
    let about: Lines = about.map(Line::from).collect();
    let height = selected.map_or(0, |_| height_for(&about, area.width).min(area.height / 2));
    let [upper, lower] = Layout::vertical([Fill(1), Length(height)]).areas(area);
    let columns = alternatives::columns(alternatives::SCREEN);
    let table = Table::plain("What-ifs, side by side", columns, app.named.len(), Some(cursor));
    Table { if_empty: "None has a name yet. W keeps the design on screen under one.", ..table }.draw(
        |row| &app.named[row].figures,
        upper,
        surface,
    );
    if let Some(figures) = selected {
        surface.paragraph(&figures.name, about, lower);
    }
}
