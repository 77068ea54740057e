//! Which panel goes where.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::action::{Action, Motion};
use super::app::{App, View};
use super::page::Detail;
use super::panels::{self, Marks};
use super::theme;

const LEAST_WIDTH: u16 = 60;
const LEAST_HEIGHT: u16 = 16;

/// What a click would hit in the frame that was last drawn.
#[derive(Default)]
pub(super) struct Targets {
    pub tabs: Vec<(Rect, View)>,
    /// Each row of the table that has the cursor, and whether the cursor is on it.
    pub rows: Vec<(Rect, usize, bool)>,
}

impl Targets {
    /// A click selects a row, and a click on the selected row inspects it.
    pub fn click(&self, app: &mut App, position: Position) -> Option<Action> {
        if let Some(&(_, view)) = self.tabs.iter().find(|(area, _)| area.contains(position)) {
            app.show(view);
        }
        let &(_, row, is_selected) = self.rows.iter().find(|(area, ..)| area.contains(position))?;
        app.act(if is_selected { Action::Inspect } else { Action::Move(Motion::To(row)) })
    }
}

pub(super) fn draw(app: &App, buffer: &mut Buffer) -> Targets {
    let (area, mut targets) = (buffer.area, Targets::default());
    if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        let plea = format!(
            "Terminal too small: muc needs {LEAST_WIDTH}×{LEAST_HEIGHT}, and this is {}×{}. q quits.",
            area.width, area.height
        );
        Paragraph::new(plea).wrap(Wrap { trim: true }).render(area, buffer);
    } else {
        let notice_lines = 1 + u16::from(app.scenario.what_if.is_some());
        let [header, notices, body, footer] =
            Layout::vertical([Length(2), Length(notice_lines), Fill(1), Length(1)]).areas(area);
        panels::header(app, header, buffer);
        panels::notices(app, notices, buffer, &mut targets);
        draw_body(app, body, buffer, &mut targets);
        panels::footer(app, footer, buffer);
        panels::dialog(app, area, buffer);
    }
    if !app.preferences.has_colour {
        theme::strip_colour(buffer);
    }
    if app.preferences.ascii {
        theme::to_ascii(buffer);
    }
    targets
}

fn draw_body(app: &App, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    // Beside a table, the map gets what a wide screen can spare.
    let beside_map = |table_width: u16| {
        let spare = area.width.saturating_sub(table_width).min(area.width * 2 / 5);
        Layout::horizontal([Fill(1), Length(if spare < 24 { 0 } else { spare })]).areas(area)
    };
    let (marks, map) = match (app.pages.last(), app.view) {
        (Some(page), _) => {
            let [main, map] = beside_map(if let Detail::Link(..) = page.detail { 80 } else { 54 });
            let marks = match &page.detail {
                Detail::Link(link, users) => {
                    panels::link_page(app, (*link, users), &page.cursor, main, buffer, targets)
                }
                Detail::Demand(demand) => panels::demand_page(app, *demand, &page.cursor, main, buffer, targets),
                Detail::Failure(impact) => panels::failure_page(app, impact, &page.cursor, main, buffer, targets),
            };
            (marks, map)
        }
        (None, View::Overview) => {
            let [upper, lower] =
                Layout::vertical([Fill(1), Length((area.height * 36 / 100).max(9).min(area.height * 3 / 5))])
                    .areas(area);
            let [[curve, map], [story, links]] =
                [upper, lower].map(|half| Layout::horizontal([Percentage(48), Fill(1)]).areas(half));
            panels::curve(app, curve, buffer);
            panels::story(app, story, buffer);
            panels::links(app, links, buffer, targets);
            (Marks::of_step(app), map)
        }
        (None, View::Links) => {
            let [table, map] = beside_map(90);
            panels::links(app, table, buffer, targets);
            (
                Marks { links: app.links.selected().into_iter().collect(), link_label: "selected", ..Marks::default() },
                map,
            )
        }
        (None, View::Demands) => {
            let [table, map] = beside_map(84);
            (panels::demands(app, table, buffer, targets), map)
        }
        (None, View::Statistics) => return panels::statistics(app, area, buffer, targets),
    };
    panels::map(app, &marks, map, buffer);
}
