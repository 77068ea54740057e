//! A design on its map.

use maud::Markup;
use petgraph::visit::EdgeRef;
use unicode_width::UnicodeWidthStr;

use super::{Canvas, Stroke, WIDTH};
use crate::design::{LinkUse, Order};
use crate::problem::{LinkId, Network, NodeMap, Problem};
use crate::report::figures::{modules, number};
use crate::report::layout::Layout;
use crate::report::links::UsageBand;
use crate::report::names::ends;
use crate::report::orders;
use crate::run::{Answer, Plan};

/// Blue, green, vermilion and black from Okabe and Ito's palette, which the colour-blind can tell apart.
const BAND_COLOURS: [&str; 4] = ["#56b4e9", "#009e73", "#d55e00", "#000"];
const UNBUILT: Stroke = Stroke { colour: "#c4c8cc", width: 1.0, is_dashed: true };
const INK: &str = "#1c2530";

/// How a built link is drawn, and what the legend calls that.
#[derive(Clone, PartialEq)]
struct Style {
    colour: &'static str,
    is_dashed: bool,
    meaning: String,
}

impl Style {
    fn stroke(&self, width: f64) -> Stroke {
        Stroke { colour: self.colour, width, is_dashed: self.is_dashed }
    }
}

/// Whether an order differs from building all of the design.
pub fn marks_orders(problem: &Problem, order: &Order) -> bool {
    !order.links.is_empty() && orders::is_worth_telling(problem, order)
}

/// What is added to and given up of a network that is owned, or else how full the links are.
pub fn map(plan: &Plan) -> Markup {
    // Of a plan, the answer's order is that of the last year, and the design at hand may be an earlier one's.
    let order = Order::of(&plan.problem, &plan.design);
    match plan.answer {
        Answer::Cost(_) if marks_orders(&plan.problem, &order) => order_map(plan, &order),
        _ => usage_map(plan),
    }
}

pub fn usage_map(plan: &Plan) -> Markup {
    let style = |band: UsageBand| Style {
        colour: BAND_COLOURS[band as usize],
        is_dashed: false,
        meaning: format!("{} used", band.label()),
    };
    let legend: Vec<Style> = UsageBand::shown(plan.problem.objective()).iter().copied().map(style).collect();
    drawn(plan, &legend, |_, used| UsageBand::of(used).map(style))
}

pub fn order_map(plan: &Plan, order: &Order) -> Markup {
    let styles = [
        ("#8c959d", false, "stays"),
        ("#d55e00", false, "added"),
        ("#009e73", false, orders::NEW_ROUTE),
        ("#0072b2", true, "given up"),
        ("#cc79a7", true, "exchanged"),
    ];
    let styles = styles.map(|(colour, is_dashed, meaning)| Style { colour, is_dashed, meaning: meaning.into() });
    let [stays, added, new_route, given_up, exchanged] = &styles;
    let mut marked = plan.problem.network.per_link(|_| None);
    for link in &order.links {
        marked[link.link] = Some(match (link.bought.is_empty(), link.given_up.is_empty()) {
            _ if link.is_new_route => new_route,
            (true, _) => given_up,
            (false, true) => added,
            (false, false) => exchanged,
        });
    }
    let is_used = |style: &&Style| *style == stays || marked.values().any(|marked| *marked == Some(style));
    let legend: Vec<Style> = styles.iter().filter(is_used).cloned().collect();
    drawn(plan, &legend, |link, used| marked[link].or(used.is_in_service().then_some(stays)).cloned())
}

fn drawn(plan: &Plan, legend: &[Style], style_of: impl Fn(LinkId, &LinkUse) -> Option<Style>) -> Markup {
    let network = &plan.problem.network;
    let layout = Layout::of(network);
    let height = ((WIDTH - 160.0) / layout.aspect).min(620.0);
    let width = height * layout.aspect;
    let places = layout.positions.map(|&(x, y)| ((WIDTH - width) / 2.0 + x * width, 30.0 + y * height));
    let mut canvas = Canvas::default();
    draw_links(&mut canvas, plan, &places, style_of);
    draw_nodes(&mut canvas, network, &places);
    draw_legend(&mut canvas, legend, height + 75.0);
    let mut bottom = height + 95.0;
    for assumption in plan.problem.assumptions() {
        canvas.label((WIDTH / 2.0, bottom + 8.0), "middle", BAND_COLOURS[2], assumption);
        bottom += 20.0;
    }
    canvas.picture(&format!("The design for {}", network.name), bottom)
}

fn draw_links(
    canvas: &mut Canvas,
    plan: &Plan,
    places: &NodeMap<(f64, f64)>,
    style_of: impl Fn(LinkId, &LinkUse) -> Option<Style>,
) {
    let network = &plan.problem.network;
    let uses = plan.evaluation.links();
    let largest = uses.values().map(|used| used.capacity).fold(f64::MIN_POSITIVE, f64::max);
    let mut links: Vec<_> = uses.iter().map(|(link, used)| (link, used, style_of(link, used))).collect();
    // Links that are not built go underneath.
    links.sort_by_key(|(.., style)| style.is_some());
    for (link, used, style) in links {
        let (source, target) = network.ends(link);
        let (x1, y1) = places[source];
        let (x2, y2) = places[target];
        // Parallel links bow apart.
        let twins =
            network.graph.edges_connecting(source, target).chain(network.graph.edges_connecting(target, source));
        let bow = 0.08 * twins.filter(|twin| twin.id() < link).count() as f64;
        let middle = ((x1 + x2) / 2.0 + bow * (y2 - y1), (y1 + y2) / 2.0 - bow * (x2 - x1));
        let width = if used.is_installed() { 1.5 + 6.0 * (used.capacity / largest).sqrt() } else { 3.5 };
        let about = format!(
            "{} {}: {}, load {} of {}",
            network[link].name,
            ends(&plan.problem, (source, target)),
            modules(&plan.design.modules[link]),
            number(used.load),
            number(used.capacity)
        );
        canvas.curve([(x1, y1), middle, (x2, y2)], style.map_or(UNBUILT, |style| style.stroke(width)), &about);
    }
}

/// A name goes above its node, or else below it, or is left out if both places are taken.
fn draw_nodes(canvas: &mut Canvas, network: &Network, places: &NodeMap<(f64, f64)>) {
    for (node, &place) in places.iter() {
        canvas.dot(place, INK, &network[node].name.text);
    }
    let mut taken: Vec<[f64; 3]> = Vec::new();
    for (node, &(x, y)) in places.iter() {
        let name = &network[node].name.text;
        let half = 3.8 * name.width() as f64;
        let x = x.min(WIDTH - half).max(half);
        let is_free = |&y: &f64| {
            let is_apart = |&[other_x, other_y, other_half]: &[f64; 3]| {
                (other_x - x).abs() > half + other_half || (other_y - y).abs() > 13.0
            };
            taken.iter().all(is_apart)
        };
        if let Some(y) = [y - 9.0, y + 18.0].into_iter().find(is_free) {
            taken.push([x, y, half]);
            canvas.label((x, y), "middle", INK, name);
        }
    }
}

fn draw_legend(canvas: &mut Canvas, legend: &[Style], y: f64) {
    const SPACING: f64 = 125.0;
    let keys = legend.iter().map(|style| (style.stroke(5.0), style.meaning.as_str()));
    let left = (WIDTH - SPACING * (legend.len() + 2) as f64) / 2.0;
    for (place, (stroke, meaning)) in keys.chain([(UNBUILT, "not built; width shows capacity")]).enumerate() {
        let x = left + SPACING * place as f64;
        canvas.line([(x, y), (x + 28.0, y)], stroke);
        canvas.label((x + 36.0, y + 4.0), "start", "#444", meaning);
    }
}
