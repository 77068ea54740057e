//! The network: small beside other panels, or filling the screen.

mod labels;
mod marks;
mod shading;

use labels::Labels;
pub(in crate::tui) use marks::Marks;
pub(super) use marks::Role;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::Span;
use shading::Shading;

use super::names::link_name;
use super::surface::{Part, Surface, joined};
use crate::evaluation::Loss;
use crate::problem::{NodeId, Scenario};
use crate::report::failures::qualified;
use crate::report::figures::{brief, counted, money};
use crate::report::links::holdings;
use crate::tui::action::View;
use crate::tui::state::{App, Colouring, Projection, Target, Viewport};
use crate::tui::theme::STRONG;

/// With fewer cells than this for each node in sight, or more nodes, only named nodes are drawn, and few links are thick.
const CELLS_A_NODE: usize = 12;
const MOST_NODES: usize = 200;

pub(in crate::tui) fn map(app: &App, marks: &Marks, area: Rect, surface: &mut Surface) {
    let colouring = match app.colouring() {
        _ if app.is_on(View::Failures) => Colouring::Loss,
        // Failures are ranked only for the views that are about them.
        Colouring::Loss => Colouring::Load,
        chosen => chosen,
    };
    let mut shading = Shading::new(app, colouring);
    if app.study.history.position().is_none() {
        // With no design, the links on offer are all that there is to see.
        shading = shading.greyed();
        shading.shows_unbuilt = true;
    } else if marks.stand_alone {
        shading = shading.greyed();
    }
    let projection = Viewport::default().project(app.study.layout.aspect, surface.boxed("Network", area));
    draw(app, marks, &shading, &projection, surface);
    if app.pages.is_empty() && app.view != View::Demands {
        surface.targets.add(projection.area, Target::Map(projection));
    }
    surface.caption(
        marks.legend(app).into_iter().chain(Some((3, shading.colour_key())).filter(|(_, key)| key.len() > 1)).collect(),
        area,
    );
}

pub(in crate::tui) fn map_view(app: &App, area: Rect, surface: &mut Surface) {
    let viewport = &app.viewport;
    let marks = Marks::of_selection(app);
    let [upper, lower] = Layout::vertical([Fill(1), Length(2)]).areas(area);
    let mut shading = Shading::new(app, app.colouring());
    shading.shows_unbuilt = viewport.shows_unbuilt;
    let zoom = if viewport.zoom > 1.0 { format!(", ×{:.1}", viewport.zoom) } else { String::new() };
    let projection = viewport
        .project(app.study.layout.aspect, surface.boxed(&format!("Map, by {}{zoom}", shading.subject()), upper));
    shading.weigh(is_crowded(app, &projection));
    draw(app, &marks, &shading, &projection, surface);
    surface.targets.add(projection.area, Target::Map(projection));
    surface.caption(marks.legend(app).into_iter().chain(shading.unbuilt_key().map(|key| (0, key))).collect(), upper);
    let keys = [(0, shading.colour_key()), (1, shading.weight_key())].into();
    let lower = lower.inner(Margin::new(1, 0));
    for (line, row) in
        [joined(keys, "    ", lower.width.into()), joined(about_selection(app), " · ", lower.width.into())]
            .iter()
            .zip(lower.rows())
    {
        surface.buffer.set_line(row.x, row.y, line, row.width);
    }
}

fn about_selection(app: &App) -> Vec<Part> {
    let study = &app.study;
    let problem = app.study.problem();
    let network = &app.study.problem().network;
    let (name, facts) = match (app.viewport.node, app.selected_link()) {
        (Some(node), _) => {
            let at_node = |ends: (NodeId, NodeId)| ends.0 == node || ends.1 == node;
            let links =
                || problem.links().filter(|&link| at_node(network.ends(link)) && study.uses()[link].is_in_service());
            let demands = network.demands.values().filter(|demand| at_node((demand.source, demand.target)));
            let facts = vec![
                format!("{} in use", counted(links().count(), "link")),
                format!("capacity {}", brief(links().map(|link| study.uses()[link].capacity).sum())),
                format!("its own traffic {}", brief(demands.map(|demand| demand.traffic()).sum())),
            ];
            (network[node].name.to_string(), facts)
        }
        (None, Some(link)) => {
            let used = &study.uses()[link];
            let ranking = study.ranking.value().filter(|_| study.ranking.is_of(study.version()));
            let loss = ranking.and_then(|ranking| ranking.iter().find(|loss| loss.failed == Scenario::Link(link)));
            let facts = loss.map(|loss| format!("its failure {}", harm(loss))).into_iter().chain([
                format!("load {} of {}", brief(used.load), brief(used.capacity)),
                format!("cost {}", money(used.cost.total())),
                holdings(problem, link, &study.history.design().modules[link]),
            ]);
            (link_name(problem, link), facts.collect())
        }
        (None, None) => return Vec::new(),
    };
    [(0, vec![Span::styled(name, STRONG)])]
        .into_iter()
        .chain((1..).zip(facts.into_iter().map(|fact| vec![fact.into()])))
        .collect()
}

fn is_crowded(app: &App, projection: &Projection) -> bool {
    let in_sight = app.study.layout.positions.values().filter(|&&place| projection.in_sight(place).is_some()).count();
    in_sight > MOST_NODES || in_sight * CELLS_A_NODE > projection.area.area() as usize
}

fn draw(app: &App, marks: &Marks, shading: &Shading, projection: &Projection, surface: &mut Surface) {
    let study = &app.study;
    let network = &app.study.problem().network;
    let area = projection.area;
    if area.width < 4 || area.height < 2 {
        return;
    }
    // Where few nodes are drawn, lines need not end in the middle of a cell, and would look like a grid if they did.
    let is_crowded = is_crowded(app, projection);
    let spot = |node: NodeId| if is_crowded { Projection::spot } else { Projection::cell }(projection, study.layout.positions[node]);
    let ends = |link| <[NodeId; 2]>::from(network.ends(link)).map(spot);
    for (link, pen) in shading.strokes() {
        pen.line(ends(link)[0], ends(link)[1], area, surface.buffer);
    }
    let mut groups: Vec<_> = marks.groups.iter().rev().collect();
    groups.sort_by_key(|group| group.role == Role::Cursor);
    // The marks are also drawn on their own, so that names can keep off them.
    let mut marked = Buffer::empty(area);
    for (role, link) in groups.iter().flat_map(|group| group.links.iter().map(|&link| (group.role, link))) {
        let [from, to] = ends(link);
        let shares = if role == Role::Cursor { [0.4, 0.6] } else { [0.0, 1.0] };
        let [from, to] = shares.map(|share| (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
        for buffer in [&mut *surface.buffer, &mut marked] {
            role.pen(app).line(from, to, area, buffer);
        }
    }
    let cells = study.layout.positions.map(|&place| projection.in_sight(place));
    let labels = Labels::new(network, cells, marks.focus, &marked, surface.buffer);
    labels.draw(&marks.named_nodes(network), &study.busiest_nodes(), is_crowded);
}

/// What a failure does, in a few words.
fn harm(loss: &Loss) -> String {
    let lost = format!("loses {}", qualified(loss, brief(loss.lost)));
    let over_capacity = format!("puts {} over capacity", brief(loss.over_capacity()));
    match (loss.lost > 0.0, loss.over_capacity() > 0.0) {
        (true, true) => format!("{lost} and {over_capacity}"),
        (false, true) => over_capacity,
        (_, false) => lost,
    }
}
