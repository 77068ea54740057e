//! Which panel goes where.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::action::View;
use super::panels::{self, Marks, Surface};
use super::state::{App, Page, Targets};
use super::theme;

const LEAST_WIDTH: u16 = 60;
const LEAST_HEIGHT: u16 = 16;
/// From this height on, the Overview has room for the log.
const TALL: u16 = 40;

pub(super) fn draw(app: &App, buffer: &mut Buffer) -> Targets {
    let area = buffer.area;
    let surface = &mut Surface { buffer, targets: Targets::default() };
    if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        let plea = format!(
            "Terminal too small: muc needs {LEAST_WIDTH}×{LEAST_HEIGHT}, and this is {}×{}. q quits.",
            area.width, area.height
        );
        Paragraph::new(plea).wrap(Wrap { trim: true }).render(area, surface.buffer);
    } else {
        let header = panels::header(app, area, surface);
        let [_, body, footer] =
            Layout::vertical([Length(header), Fill(1), Length(1 + u16::from(area.height >= 30))]).areas(area);
        draw_body(app, body, surface);
        panels::footer(app, footer, surface);
        panels::dialog(app, area, surface);
    }
    if !app.preferences.has_colour {
        theme::strip_colour(surface.buffer);
    }
    if app.preferences.ascii {
        theme::to_ascii(surface.buffer);
    }
    std::mem::take(&mut surface.targets)
}

fn draw_body(app: &App, mut area: Rect, surface: &mut Surface) {
    // Every view says why there is no design. The Overview and the log have the story anyway.
    let history = &app.study.history;
    if history.is_done() && history.position().is_none() && app.pages.is_empty() && app.view != View::Overview {
        let height = panels::story_height(app, area.width).min(area.height / 2);
        let [story, rest] = Layout::vertical([Length(height), Fill(1)]).areas(area);
        panels::story(app, story, surface);
        if matches!(app.view, View::Failures | View::Changes) {
            return panels::map(app, &Marks::default(), rest, surface);
        }
        area = rest;
    }
    // Beside a table, the map gets what a wide screen can spare.
    let beside_map = |main_width: u16| {
        let spare = area.width.saturating_sub(main_width).min(area.width / 2);
        Layout::horizontal([Fill(1), Length(if spare < 30 { 0 } else { spare })]).areas::<2>(area)
    };
    let mut with_map = |main_width, panel: &dyn Fn(Rect, &mut Surface) -> Marks| {
        let [main, map] = beside_map(main_width);
        let marks = panel(main, surface);
        panels::map(app, &marks, map, surface);
    };
    match (app.pages.last(), app.view) {
        (Some(Page::Link(page)), _) => with_map(76, &|area, surface| panels::link_page(app, page, area, surface)),
        (Some(Page::Node(page)), _) => with_map(76, &|area, surface| panels::node_page(app, page, area, surface)),
        (Some(Page::Failure(page)), _) => with_map(62, &|area, surface| panels::failure_page(app, page, area, surface)),
        (Some(Page::Demand(demand, cursor)), _) => {
            with_map(50, &|area, surface| panels::demand_page(app, *demand, cursor, area, surface));
        }
        (Some(Page::Explanation(scroll)), _) => {
            with_map(68, &|area, surface| panels::explanation(app, scroll, area, surface))
        }
        (Some(Page::Log), _) => with_map(68, &|area, surface| {
            let [log, story] = Layout::vertical([Fill(1), Length((area.height / 2).min(10))]).areas(area);
            panels::log(app, log, surface);
            panels::story(app, story, surface);
            Marks::of_step(app)
        }),
        (Some(Page::SideBySide(cursor)), _) => panels::side_by_side(app, cursor, area, surface),
        (None, View::Overview) => draw_overview(app, area, surface),
        (None, View::Links) => with_map(80, &|area, surface| {
            panels::links(app, area, surface);
            Marks::of_selection(app)
        }),
        (None, View::Demands) => with_map(78, &|area, surface| panels::demands(app, area, surface)),
        (None, View::Statistics) => panels::statistics(app, area, surface),
        (None, View::Map) => panels::map_view(app, area, surface),
        (None, View::Failures) => with_map(70, &|area, surface| panels::failures(app, area, surface)),
        (None, View::Changes) => with_map(84, &|area, surface| panels::changes(app, area, surface)),
    }
}

fn draw_overview(app: &App, area: Rect, surface: &mut Surface) {
    let [left, right] = Layout::horizontal([Percentage(46), Fill(1)]).areas(area);
    let log_height = if area.height >= TALL { area.height * 28 / 100 } else { 0 };
    // Someone who steps through MUC reads each step, and someone who lets it run watches the curve.
    let story_height = if app.is_stepping_muc() {
        area.height.saturating_sub(7).clamp(7, 13)
    } else {
        (area.height * 45 / 100).clamp(7, 13)
    };
    let [curve, story, log] = Layout::vertical([Fill(1), Length(story_height), Length(log_height)]).areas(left);
    let [map, links] = Layout::vertical([Fill(1), Length((area.height * 28 / 100).max(6))]).areas(right);
    // A plan's years matter more than its curve.
    let years_height = app
        .study
        .history
        .rollout()
        .zip(app.study.problem().rules.horizon)
        .map_or(0, |(_, horizon)| horizon.years.min(10) as u16 + 3);
    let years_height = if curve.height < years_height + 7 && years_height > 0 { curve.height } else { years_height };
    let [curve, years] = Layout::vertical([Fill(1), Length(years_height)]).areas(curve);
    panels::curve(app, curve, surface);
    panels::years(app, years, surface);
    panels::story(app, story, surface);
    panels::log(app, log, surface);
    panels::links(app, links, surface);
    let marks = if app.tables.links.selection.is_chosen() { Marks::of_selection(app) } else { Marks::of_step(app) };
    panels::map(app, &marks, map, surface);
}
