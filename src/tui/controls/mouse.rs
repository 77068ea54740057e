//! Clicks, drags and the wheel.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position as Cell, Rect};

use super::ZOOM_STEP;
use crate::problem::LinkId;
use crate::report::charts::Timeline;
use crate::run::Position;
use crate::tui::action::{Action, Motion, View};
use crate::tui::state::{App, Dialog, Grip, Page, Projection, Subject, Target, Targets};

/// A click selects a link that passes within this many columns.
const REACH: f64 = 4.0;

impl App {
    pub(in crate::tui) fn point(&mut self, mouse: MouseEvent, targets: &Targets) {
        let cell = Cell::new(mouse.column, mouse.row);
        match (mouse.kind, targets.at(cell)) {
            (MouseEventKind::ScrollUp, target) => self.scroll(-1, cell, target),
            (MouseEventKind::ScrollDown, target) => self.scroll(1, cell, target),
            (MouseEventKind::Down(MouseButton::Left), Some((area, target))) => self.click(cell, area, target),
            (MouseEventKind::Drag(MouseButton::Left), _) => self.drag(cell),
            (MouseEventKind::Up(MouseButton::Left), _) => match self.grip.take() {
                Some(Grip { node: Some(node), .. }) => self.pages.push(Page::of_node(node)),
                Some(Grip { inspects: true, .. }) => _ = self.act(Action::Inspect),
                _ => {}
            },
            _ => {}
        }
    }

    fn scroll(&mut self, by: isize, cell: Cell, target: Option<(Rect, Target)>) {
        match (&mut self.dialog, target) {
            (Some(Dialog::Help(scroll)), _) => scroll.go(Motion::By(by)),
            (Some(Dialog::Browser(browser)), _) => browser.go(Motion::By(by)),
            (Some(_), _) => {}
            (None, Some((_, Target::Map(projection)))) if self.view == View::Map => {
                self.viewport.zoom_by(ZOOM_STEP.powf(-0.5 * by as f64), projection.place(cell));
            }
            (None, Some((_, Target::Step(_)))) => self.go_in_log(Motion::By(by)),
            (None, _) => _ = self.act(Action::Move(Motion::By(by))),
        }
    }

    /// A click selects, and a click on what is selected inspects it.
    fn click(&mut self, cell: Cell, area: Rect, target: Target) {
        self.message = None;
        self.grip = Some(Grip { area, target, from: cell, inspects: false, node: None });
        match (target, &mut self.dialog) {
            (Target::Row { is_selected: true, .. }, Some(Dialog::Form(form))) => form.turn(true),
            (Target::Row { row, .. }, Some(Dialog::Form(form))) => form.go(Motion::To(row)),
            (Target::Row { row, .. }, Some(Dialog::Editor(editor))) => editor.go(Motion::To(row)),
            (Target::Row { row, is_selected: false }, Some(Dialog::Browser(browser))) => browser.go(Motion::To(row)),
            (Target::Row { .. }, Some(Dialog::Browser(_))) => {
                if let Some(dialog) = self.dialog.take() {
                    self.accept(dialog);
                }
            }
            (_, Some(_)) => {}
            (Target::Tab(view), None) => self.show(view),
            (Target::Row { is_selected: true, .. }, None) => _ = self.act(Action::Inspect),
            (Target::Row { row, .. }, None) => _ = self.act(Action::Move(Motion::To(row))),
            (Target::Heading(by), None) => {
                if let Some(selection) = self.selection_mut() {
                    selection.sort(by);
                }
            }
            (Target::Step(position), None) => self.study.go_to(position),
            (Target::Year(year), None) => self.study.history.show_year(year),
            (Target::Curve(timeline), None) => self.scrub(cell, area, timeline),
            (Target::Map(projection), None) => self.pick(cell, projection),
        }
    }

    fn drag(&mut self, cell: Cell) {
        let Some(grip) = self.grip.as_mut().filter(|_| self.dialog.is_none()) else { return };
        grip.inspects = false;
        grip.node = None;
        match *grip {
            Grip { area, target: Target::Curve(timeline), .. } => self.scrub(cell, area, timeline),
            Grip { from, target: Target::Map(projection), .. } if self.view == View::Map => {
                let held = projection.place(from);
                let now = projection.place(cell);
                let centre = self.viewport.centre;
                grip.from = cell;
                self.viewport.look_at((centre.0 + held.0 - now.0, centre.1 + held.1 - now.1));
            }
            _ => {}
        }
    }

    fn scrub(&mut self, cell: Cell, area: Rect, timeline: Option<Timeline>) {
        let x = (f64::from(cell.x.saturating_sub(area.x)) / f64::from(area.width.max(2) - 1)).min(1.0);
        let history = &self.study.history;
        self.study.go_to(match timeline {
            Some(timeline) => Position::Step(timeline.step_at(x, &history.trace)),
            None => Position::Placed((x * history.placements().len() as f64).round() as usize),
        });
    }

    fn pick(&mut self, cell: Cell, projection: Projection) {
        let network = &self.study.problem().network;
        let positions = &self.study.layout.positions;
        // A dot is a small thing to hit, so the cells on both sides of it count.
        let miss =
            |node| Some((projection.in_sight(positions[node]).filter(|at| at.y == cell.y)?.x.abs_diff(cell.x), node));
        let node = network.nodes().filter_map(miss).min().filter(|&(miss, _)| miss <= 1).map(|(_, node)| node);
        if let Some(grip) = &mut self.grip {
            grip.node = node;
        }
        let was_selected = self.selected_link();
        self.viewport.node = node.filter(|_| self.view == View::Map);
        let distance = |link: LinkId| {
            let ends = <[_; 2]>::from(network.ends(link)).map(|node| projection.cell(positions[node]));
            distance_from_segment(ends.map(|(x, y)| (x - f64::from(cell.x), 2.0 * (y - f64::from(cell.y)))))
        };
        let shows_all = self.viewport.shows_unbuilt && self.view == View::Map;
        let drawn = network.links().filter(|&link| shows_all || self.study.uses()[link].is_installed());
        let nearest = drawn.map(|link| (distance(link), link)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, link)) = nearest.filter(|&(distance, _)| distance <= REACH && node.is_none()) {
            if let Some(grip) = &mut self.grip {
                grip.inspects = was_selected == Some(link);
            }
            if let Some(selection) = self.selection_mut() {
                selection.choose(Some(Subject::Link(link)));
            }
        }
    }
}

/// From the origin.
fn distance_from_segment([(x, y), (to_x, to_y)]: [(f64, f64); 2]) -> f64 {
    let dx = to_x - x;
    let dy = to_y - y;
    let share = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
    f64::hypot(x + share * dx, y + share * dy)
}
