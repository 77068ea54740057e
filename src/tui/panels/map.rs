//! The network, with usage in colour and the links in question picked out.

use std::collections::BTreeSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line};
use unicode_width::UnicodeWidthStr;

use super::{boxed, caption, fitted};
use crate::problem::{LinkId, NodeId, NodeMap, Path};
use crate::report::UsageBand;
use crate::solver::Reason;
use crate::tui::app::App;
use crate::tui::theme::{self, DETOUR, FOCUS, QUIET, WARM};

/// What the map picks out, and what its legend calls it.
#[derive(Default)]
pub(in crate::tui) struct Marks {
    pub links: Vec<LinkId>,
    pub link_label: &'static str,
    pub routes: Vec<Path>,
    pub route_label: &'static str,
    /// The links that demands hit by a failure ran over. If there are any, they are coloured in the place of usage.
    pub hit: BTreeSet<LinkId>,
}

impl Marks {
    /// The step on screen; or the selected link, once the user has moved to one.
    pub fn of_step(app: &App) -> Self {
        match app.scenario.history.moments().last().map(|moment| (moment, &moment.reason)) {
            _ if app.links.is_chosen() => {
                Self { links: app.links.selected().into_iter().collect(), link_label: "selected", ..Self::default() }
            }
            Some((_, Reason::Muc(attempt))) => Self {
                links: vec![attempt.link],
                link_label: "promising",
                routes: attempt.route().into_iter().cloned().collect(),
                route_label: "detour",
                ..Self::default()
            },
            Some((moment, Reason::Deep(_))) if !app.scenario.history.is_done() => Self {
                links: moment.links.iter().map(|changed| changed.link).collect(),
                link_label: "changed",
                ..Self::default()
            },
            _ => Self::default(),
        }
    }
}

pub(in crate::tui) fn map(app: &App, marks: &Marks, area: Rect, buffer: &mut Buffer) {
    let inner = boxed("Network", area, buffer);
    if inner.width < 4 || inner.height < 2 {
        return;
    }
    let (network, uses) = (&app.scenario.problem().network, &app.scenario.uses);
    // A cell is two braille dots wide and four high, and the dots are about square. Some stretching fills the panel.
    let (columns, rows) = (f64::from(inner.width), f64::from(inner.height));
    let width = (columns - 3.0).min(2.0 * (rows - 1.0) * app.layout.aspect * 1.4);
    let height = (rows - 1.0).min(width / 2.0 / app.layout.aspect * 1.4);
    let cells = app.layout.positions.map(|&(x, y)| {
        (((columns - 1.0 - width) / 2.0 + x * width).round(), ((rows - 1.0 - height) / 2.0 + y * height).round())
    });
    let mut strokes: Vec<(LinkId, Style, bool)> = uses
        .iter()
        .filter(|(_, used)| used.is_installed())
        .map(|(link, used)| (link, theme::usage(UsageBand::of(used).filter(|_| marks.hit.is_empty())), false))
        .collect();
    strokes.sort_by_key(|&(link, ..)| std::cmp::Reverse(UsageBand::of(&uses[link])));
    strokes.extend(marks.hit.iter().map(|&link| (link, WARM, false)));
    let on_routes = || marks.routes.iter().flatten().map(|hop| hop.link());
    strokes.extend(
        on_routes().map(|link| (link, DETOUR, true)).chain(marks.links.iter().map(|&link| (link, FOCUS, true))),
    );
    let canvas = Canvas::default()
        .marker(Marker::Braille)
        .x_bounds([0.0, 2.0 * columns - 1.0])
        .y_bounds([0.0, 4.0 * rows - 1.0]);
    let canvas = canvas.paint(|context| {
        for &(link, style, is_thick) in &strokes {
            let dot = |node: NodeId| (2.0 * cells[node].0, 4.0 * (rows - cells[node].1) - 3.0);
            let ((x1, y1), (x2, y2)) = (dot(network.ends(link).0), dot(network.ends(link).1));
            // Marked links are thick, so that they stand out with no colour too.
            for (dx, dy) in
                [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)].into_iter().take(if is_thick { 4 } else { 1 })
            {
                context.draw(&Line::new(x1 + dx, y1 + dy, x2 + dx, y2 + dy, style.fg.unwrap_or_default()));
            }
        }
    });
    canvas.render(inner, buffer);
    let cells = cells.map(|&(x, y)| (inner.x + x as u16, inner.y + y as u16));
    let marked =
        marks.links.iter().copied().take(3).chain(on_routes()).flat_map(|link| <[NodeId; 2]>::from(network.ends(link)));
    label_nodes(app, &cells, marked.collect(), inner, buffer);
    let marked = [(marks.link_label, FOCUS, marks.links.len()), (marks.route_label, DETOUR, marks.routes.len())];
    let marked = marked
        .into_iter()
        .filter(|&(.., count)| count > 0)
        .map(|(label, style, _)| Span::styled(format!("█ {label}"), style));
    let bands = UsageBand::ALL.map(|band| Span::styled(format!("─ {}", band.label()), theme::usage(Some(band))));
    let mut legend: Vec<Span> = marked.collect();
    if !marks.hit.is_empty() {
        legend.push(Span::styled("─ paths hit", WARM));
    } else if legend.iter().chain(&bands).map(|part| part.width() + 1).sum::<usize>() + 3 <= area.width.into() {
        legend.extend(bands.into_iter().chain([Span::styled("used", QUIET)]));
    }
    caption(legend, area, buffer);
}

/// Draws the nodes, names the marked ones, and names as many others as leave the links in sight.
fn label_nodes(app: &App, cells: &NodeMap<(u16, u16)>, marked: Vec<NodeId>, area: Rect, buffer: &mut Buffer) {
    let network = &app.scenario.problem().network;
    let has_room = usize::from(area.width) * usize::from(area.height) >= 4 * cells.len();
    let mut taken: Vec<Rect> = Vec::new();
    for &(x, y) in cells.values().filter(|_| has_room).chain(marked.iter().map(|&node| &cells[node])) {
        buffer.set_string(x, y, "●", Style::reset());
        taken.push(Rect::new(x, y, 1, 1));
    }
    let mut named = network.per_node(|_| false);
    for (node, is_marked) in
        marked.iter().map(|&node| (node, true)).chain(network.nodes().filter(|_| has_room).map(|node| (node, false)))
    {
        if std::mem::replace(&mut named[node], true) {
            continue;
        }
        let (name, (x, y)) = (fitted(&network[node].name.text, 14), cells[node]);
        let width = name.width() as u16;
        let centred = x.saturating_sub(width / 2).max(area.x);
        let places = [(x + 1, y), (x.wrapping_sub(width), y), (centred, y.wrapping_sub(1)), (centred, y + 1)]
            .map(|(x, y)| Rect::new(x, y, width, 1));
        let is_free = |place: &Rect| {
            let with_margin = |other: &Rect| {
                if other.width > 1 { Rect::new(other.x.saturating_sub(1), other.y, other.width + 2, 1) } else { *other }
            };
            let hides_focus = || place.positions().any(|cell| Some(buffer[cell].fg) == FOCUS.fg);
            area.intersection(*place) == *place
                && place.width == width
                && !hides_focus()
                && !taken.iter().any(|other| with_margin(other).intersects(*place))
        };
        let hidden =
            |place: &Rect| place.positions().filter(|&cell| !matches!(buffer[cell].symbol(), " " | "\u{2800}")).count();
        if let Some(place) =
            places.into_iter().filter(is_free).min_by_key(hidden).filter(|place| is_marked || hidden(place) <= 2)
        {
            buffer.set_string(place.x, place.y, name, Style::reset().patch(if is_marked { DETOUR } else { QUIET }));
            taken.push(place);
        }
    }
}
