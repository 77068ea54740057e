//! The map, the convergence curve and the traffic over time as SVG.

use std::fmt::Write;

use petgraph::visit::EdgeRef;
use unicode_width::UnicodeWidthStr;

use super::figures::{self, money, number};
use super::{Layout, PeriodUse, Report, Timeline, UsageBand, axis, ends, orders, staircase, text};
use crate::design::{LinkUse, Order};
use crate::formats::escaped;
use crate::problem::{LinkId, Problem};
use crate::run::{Plan, Point};

pub(super) const WIDTH: f64 = 900.0;
/// Blue, green, vermilion and black from Okabe and Ito's palette, which the colour-blind can tell apart.
const BAND_COLOURS: [&str; 4] = ["#56b4e9", "#009e73", "#d55e00", "#000"];

pub(super) fn document(title: &str, height: f64, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height:.0}\" role=\"img\" font-family=\"sans-serif\" font-size=\"13\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n",
        escaped(title)
    )
}

pub(super) fn label((x, y): (f64, f64), anchor: &str, colour: &str, text: &str) -> String {
    let halo = "stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\"";
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\" {halo}>{}</text>\n",
        escaped(text)
    )
}

pub(super) fn stroke(colour: &str, width: f64, is_dashed: bool) -> String {
    format!(
        "fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width:.1}\"{}",
        if is_dashed { " stroke-dasharray=\"5 4\"" } else { "" }
    )
}

pub(super) fn line(points: impl IntoIterator<Item = (f64, f64)>, stroke: &str) -> String {
    format!(
        "<polyline points=\"{}\" {stroke}/>\n",
        points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect::<String>()
    )
}

/// How a built link is drawn, and what the legend calls that.
#[derive(Clone, PartialEq)]
struct Style {
    colour: &'static str,
    is_dashed: bool,
    meaning: String,
}

/// Whether an order differs from building all of the design.
pub(super) fn marks_orders(plan: &Plan, order: &Order) -> bool {
    !order.links.is_empty() && orders::is_worth_telling(&plan.problem, order)
}

/// What is added to and given up of a network that is owned, or else how full the links are.
pub(super) fn map(plan: &Plan) -> String {
    let order = Order::of(&plan.problem, &plan.design);
    if marks_orders(plan, &order) { order_map(plan, &order) } else { usage_map(plan) }
}

pub(super) fn usage_map(plan: &Plan) -> String {
    let style = |band: UsageBand| Style {
        colour: BAND_COLOURS[band as usize],
        is_dashed: false,
        meaning: format!("{} used", band.label()),
    };
    let legend: Vec<Style> = UsageBand::shown(&plan.problem).iter().copied().map(style).collect();
    drawn(plan, &legend, |_, used| UsageBand::of(used).map(style))
}

pub(super) fn order_map(plan: &Plan, order: &Order) -> String {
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

fn drawn(plan: &Plan, legend: &[Style], style_of: impl Fn(LinkId, &LinkUse) -> Option<Style>) -> String {
    let (problem, network) = (&plan.problem, &plan.problem.network);
    let (layout, uses) = (Layout::of(network), plan.evaluation.links());
    let height = ((WIDTH - 160.0) / layout.aspect).min(620.0);
    let width = height * layout.aspect;
    let places = layout.positions.map(|&(x, y)| ((WIDTH - width) / 2.0 + x * width, 30.0 + y * height));
    let largest = uses.values().map(|used| used.capacity).fold(f64::MIN_POSITIVE, f64::max);
    let (unbuilt, mut body) = (stroke("#c4c8cc", 1.0, true), String::new());
    let mut links: Vec<_> = uses.iter().collect();
    links.sort_by_key(|&(link, used)| style_of(link, used).is_some());
    for (link, used) in links {
        let (source, target) = network.ends(link);
        let ((x1, y1), (x2, y2)) = (places[source], places[target]);
        // Parallel links bow apart.
        let twins =
            network.graph.edges_connecting(source, target).chain(network.graph.edges_connecting(target, source));
        let bow = 0.08 * twins.filter(|twin| twin.id() < link).count() as f64;
        let (x, y) = ((x1 + x2) / 2.0 + bow * (y2 - y1), (y1 + y2) / 2.0 - bow * (x2 - x1));
        let width = if used.is_installed() { 1.5 + 6.0 * (used.capacity / largest).sqrt() } else { 3.5 };
        let (between, modules) = (ends(problem, (source, target)), figures::modules(&plan.design.modules[link]));
        let about = format!(
            "{} {between}: {modules}, load {} of {}",
            network[link].name,
            number(used.load),
            number(used.capacity)
        );
        let stroke = style_of(link, used).map_or(unbuilt.clone(), |style| stroke(style.colour, width, style.is_dashed));
        _ = writeln!(
            body,
            "<path d=\"M{x1:.1} {y1:.1}Q{x:.1} {y:.1} {x2:.1} {y2:.1}\" {stroke}><title>{}</title></path>",
            escaped(&about)
        );
    }
    let mut taken: Vec<[f64; 3]> = Vec::new();
    let mut labels = String::new();
    for (node, &(x, y)) in places.iter() {
        let name = &network[node].name.text;
        _ = writeln!(
            body,
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4.5\" fill=\"#1c2530\" stroke=\"#fff\"><title>{}</title></circle>",
            escaped(name)
        );
        let half = 3.8 * name.width() as f64;
        let x = x.min(WIDTH - half).max(half);
        let is_free =
            |&y: &f64| taken.iter().all(|other| (other[0] - x).abs() > half + other[2] || (other[1] - y).abs() > 13.0);
        if let Some(y) = [y - 9.0, y + 18.0].into_iter().find(is_free) {
            taken.push([x, y, half]);
            labels += &label((x, y), "middle", "#1c2530", name);
        }
    }
    let keys = legend.iter().map(|style| (stroke(style.colour, 5.0, style.is_dashed), style.meaning.as_str()));
    let (spacing, y) = (125.0, height + 75.0);
    let left = (WIDTH - spacing * (legend.len() + 2) as f64) / 2.0;
    for (place, (stroke, text)) in keys.chain([(unbuilt, "not built; width shows capacity")]).enumerate() {
        let x = left + spacing * place as f64;
        labels += &(line([(x, y), (x + 28.0, y)], &stroke) + &label((x + 36.0, y + 4.0), "start", "#444", text));
    }
    let mut bottom = height + 95.0;
    for assumption in problem.assumptions() {
        labels += &label((WIDTH / 2.0, bottom + 8.0), "middle", BAND_COLOURS[2], assumption);
        bottom += 20.0;
    }
    document(&format!("The design for {}", network.name), bottom, &(body + &labels))
}

pub(super) fn convergence(report: &Report) -> String {
    let [left, right, top, bottom] = [80.0, WIDTH - 170.0, 30.0, 260.0];
    let (trace, now) = (&report.plan.trace, report.plan.trace.last());
    let (problem, timeline) = (&report.plan.problem, Timeline::of(trace, 0, now.seconds));
    let [cost, bound] = [|point: &Point| point.value, |point: &Point| point.bound]
        .map(|value| staircase(trace.points.iter().chain([&now]).map(|point| (timeline.x(point), value(point)))));
    let best = report.best_known().map(|best| best.cost);
    let high = cost.iter().fold(best.unwrap_or(0.0), |high, &(_, cost)| cost.max(high));
    let low = now.bound.min(cost[0].1).min(best.unwrap_or(f64::INFINITY));
    let low = bound[0].1.max(low - (high - low)).min(low);
    let (low, high) = axis::range(low, high);
    let span = high - low;
    let (low, span) = (low - 0.08 * span, 1.12 * span);
    let place =
        |(x, value): (f64, f64)| (left + x * (right - left), bottom - ((value - low) / span).max(0.0) * (bottom - top));
    let mut body = String::new();
    for (value, text) in axis::ticks(low, low + span, 6) {
        let (_, y) = place((0.0, value));
        body += &(line([(left, y), (right, y)], &stroke("#e6e8ea", 1.0, false))
            + &label((left - 6.0, y + 4.0), "end", "#555", &text));
    }
    for segment in timeline.segments(12) {
        let (x, _) = place((segment.from, 0.0));
        body += &(line([(x, top - 18.0), (x, bottom)], &stroke("#999", 1.0, false))
            + &label((x + 5.0, top - 8.0), "start", "#444", segment.titles[0]));
        for (x, text) in segment.ticks {
            let (x, _) = place((x, 0.0));
            body += &(line([(x, bottom), (x, bottom + 4.0)], &stroke("#999", 1.0, false))
                + &label((x, bottom + 18.0), "middle", "#555", &text));
        }
    }
    let reference =
        best.map(|best| (vec![(0.0, best), (1.0, best)], "#555", true, format!("best known {}", money(best))));
    let series = [
        (cost, "#0072b2", false, format!("{} {}", text::objective(problem), text::valued(problem, now.value))),
        (bound, "#d55e00", false, format!("bound {}", text::valued(problem, now.bound))),
    ];
    let mut series: Vec<_> = series.into_iter().chain(reference).collect();
    series.sort_by(|a, b| b.0[b.0.len() - 1].1.total_cmp(&a.0[a.0.len() - 1].1));
    let mut free_below = 0.0_f64;
    for (points, colour, is_dashed, text) in series {
        let y = (place(points[points.len() - 1]).1 + 4.0).max(free_below);
        body += &(line(points.into_iter().map(place), &stroke(colour, 2.0, is_dashed))
            + &label((right + 6.0, y), "start", colour, &text));
        free_below = y + 15.0;
    }
    document("Convergence", bottom + 30.0, &body)
}

/// The traffic of each period, with a dot on those that decide the design.
pub(super) fn traffic(problem: &Problem, periods: &[PeriodUse]) -> String {
    let [left, right, top, bottom] = [80.0, WIDTH - 60.0, 30.0, 230.0];
    let high = 1.05 * periods.iter().fold(f64::MIN_POSITIVE, |high, period| period.traffic.max(high));
    let place = |at: usize, traffic: f64| {
        (
            left + at as f64 / (periods.len() - 1).max(1) as f64 * (right - left),
            bottom - traffic / high * (bottom - top),
        )
    };
    let unit = problem.network.traffic_unit().map(|unit| format!(", in {unit}")).unwrap_or_default();
    let mut body = label(
        (left, top - 14.0),
        "start",
        "#444",
        &format!("All traffic{unit}. A dot marks a period that loads some link most."),
    );
    for (value, text) in axis::ticks(0.0, high, 5) {
        let (_, y) = place(0, value);
        body += &(line([(left, y), (right, y)], &stroke("#e6e8ea", 1.0, false))
            + &label((left - 6.0, y + 4.0), "end", "#555", &text));
    }
    let name_width =
        periods.iter().map(|period| period.name.chars().count().min(24)).max().unwrap_or(1) as f64 * 7.5 + 20.0;
    for (at, period) in
        periods.iter().enumerate().step_by((periods.len() as f64 * name_width / (right - left)).ceil() as usize)
    {
        let (x, name) = (place(at, 0.0).0, period.name.chars().take(24).collect::<String>());
        body += &(line([(x, bottom), (x, bottom + 4.0)], &stroke("#999", 1.0, false))
            + &label((x, bottom + 18.0), "middle", "#555", &name));
    }
    // Of the periods that share a pixel, the least and the most are drawn.
    let points: Vec<(f64, f64)> = periods.iter().enumerate().map(|(at, period)| place(at, period.traffic)).collect();
    let extremes = points.chunk_by(|a, b| a.0.floor() == b.0.floor()).flat_map(|near| {
        let heights = || near.iter().map(|&(_, y)| y);
        [heights().fold(top, f64::max), heights().fold(bottom, f64::min)].map(|y| (near[0].0, y))
    });
    body += &line(extremes, &stroke("#0072b2", 1.5, false));
    for ((x, y), period) in points.iter().zip(periods).filter(|(_, period)| !period.sizes_links.is_empty()) {
        body += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"#d55e00\"><title>{}</title></circle>\n",
            escaped(&period.name)
        );
    }
    document("Traffic over time", bottom + 30.0, &body)
}
