//! The demand table.

use ratatui::layout::Rect;

use super::map::Marks;
use super::surface::Surface;
use super::table::Table;
use crate::tui::state::App;

pub(in crate::tui) fn demands(app: &App, area: Rect, surface: &mut Surface) -> Marks {
    let listing = &app.tables.demands;
    Table::of("Demands", &app.study, listing, "There are no demands.").draw(|row| listing.rows[row], area, surface);
    let Some(&id) = listing.selected() else { return Marks::default() };
    let demand = &app.study.problem().network[id];
    Marks::default().naming([demand.source, demand.target]).with_split(&app.study.routes().flows(id))
}
