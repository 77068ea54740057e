//! The named what-ifs.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::surface::{Lines, Surface, height_for};
use super::table::{Table, figure, text};
use crate::report::figures::money;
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
    let cells = |row: usize| {
        let figures = &app.named[row].figures;
        let [lost, share] = figures.lost();
        let [cost, new_money] = [figures.cost, figures.new_money].map(money);
        [figures.name.clone(), cost, new_money, figures.worst_cut.clone(), lost, share].map(Span::from).into()
    };
    let columns = [
        text("name", 0),
        figure("cost", 0),
        figure("new money", 0),
        text("worst cut", 1),
        figure("loses", 0),
        figure("of all", 2),
    ];
    let table = Table::plain("What-ifs, side by side", &columns, app.named.len(), Some(cursor));
    Table { if_empty: "None has a name yet. W keeps the design on screen under one.", ..table }
        .draw(cells, upper, surface);
    selected.into_iter().for_each(|figures| surface.paragraph(&figures.name, about.clone(), lower));
}
