//! A design's links and its run as tables, for CSV files and workbooks.

use super::figures::tidy;
use super::{metrics, periods};
use crate::design::LinkUse;
use crate::formats::{Cell, Table, modules_text};
use crate::problem::LinkId;
use crate::run::Plan;

pub(super) const LINK_FIGURES: [&str; 8] =
    ["preinstalled", "capacity", "load", "working", "spare", "unused", "usage_percent", "cost"];

pub(super) const METRICS: [&str; 2] = ["metric", "reverse_metric"];

pub(super) const REVERSE_CAPACITY: &str = "reverse_capacity";

/// Whether any link has another capacity on its way back.
pub(super) fn has_unequal_directions(plan: &Plan) -> bool {
    plan.evaluation.links().values().any(|used| used.capacities[0] != used.capacities[1])
}

/// In the order of `LINK_FIGURES`. The capacities are those along the link, and the loads those of its fuller direction.
fn link_figures(plan: &Plan, link: LinkId, used: &LinkUse) -> [f64; 8] {
    let (preinstalled, usage) = (plan.problem.network[link].capacities()[0], (used.usage() * 1e4).round() / 1e2);
    [preinstalled, used.capacities[0], used.load, used.working, used.spare, used.unused, usage, used.cost.total()]
        .map(|figure| tidy((figure * 1e9).round() / 1e9))
}

/// The links that have capacity, with their figures. Under shortest-path routing, those that are up.
pub(super) fn installed(plan: &Plan) -> Vec<(LinkId, [f64; 8])> {
    let uses = plan.evaluation.links();
    uses.iter()
        .filter(|(_, used)| if plan.problem.model.has_metrics() { used.is_in_service() } else { used.is_installed() })
        .map(|(link, used)| (link, link_figures(plan, link, used)))
        .collect()
}

pub(super) fn names(plan: &Plan, link: LinkId) -> [Cell; 3] {
    let network = &plan.problem.network;
    let (source, target) = network.ends(link);
    [&network[link].name, &network[source].name, &network[target].name].map(Cell::from)
}

/// A CSV file has no place for a remark, so what was assumed stands in a last column.
fn with_assumptions(mut table: Table, plan: &Plan) -> Table {
    let assumed = plan.problem.assumptions().collect::<Vec<_>>().join(". ");
    table.header.push("assumed");
    table
        .rows
        .iter_mut()
        .enumerate()
        .for_each(|(row, cells)| cells.push(if row == 0 { assumed.as_str() } else { "" }.into()));
    table.trimmed(1)
}

pub(super) fn links(plan: &Plan) -> Table {
    let (has_metrics, uses) = (plan.problem.model.has_metrics(), plan.evaluation.links());
    let has_periods = plan.problem.network.periods.is_some();
    let row = |(link, figures): (LinkId, [f64; 8])| {
        let [amounts @ .., cost] = figures;
        let bought = [Cell::Text(modules_text(&plan.design.modules[link]))];
        let mut cells = [&names(plan, link)[..], &bought, &amounts.map(Cell::Figure), &[Cell::Money(cost)]].concat();
        if has_metrics {
            cells.extend(
                metrics::by_direction(&plan.problem, &plan.design, link)
                    .map(|metric| Cell::from(metric.map(f64::from))),
            );
            cells.extend(uses[link].by_direction.map(|traffic| Cell::Figure(tidy((traffic * 1e9).round() / 1e9))));
        }
        cells.extend(has_periods.then(|| Cell::Text(periods::sizing(&plan.problem, &uses[link]))));
        cells
    };
    let mut header = [&["link", "source", "target", "modules"][..], &LINK_FIGURES].concat();
    header.extend(METRICS.into_iter().chain(["traffic", "reverse_traffic"]).filter(|_| has_metrics));
    header.extend(has_periods.then_some("sized_by"));
    let listed = installed(plan);
    let mut table = Table::new("links", &header, listed.iter().copied().map(row));
    if has_unequal_directions(plan) {
        table.header.push(REVERSE_CAPACITY);
        for (cells, (link, _)) in table.rows.iter_mut().zip(&listed) {
            cells.push(Cell::Figure(uses[*link].capacities[1]));
        }
    }
    let network = &plan.problem.network;
    for (heading, unit) in [("capacity_unit", network.traffic_unit()), ("currency", network.currency())] {
        table.header.extend(unit.map(|_| heading));
        table.rows.iter_mut().for_each(|cells| cells.extend(unit.map(Cell::from)));
    }
    with_assumptions(table, plan)
}

pub(super) fn trace(plan: &Plan) -> Table {
    let steps = plan.steps();
    let rows = steps.iter().map(|row| {
        let [step, iteration] = [row.step, row.iteration].map(|number| Cell::from(number as f64));
        let [value, bound] = [row.cost.or(row.peak_usage_percent), row.lower_bound.or(row.peak_usage_bound_percent)];
        vec![step, row.stage.into(), iteration, Cell::Text(format!("{:.6}", row.seconds)), value.into(), bound.into()]
    });
    let [value, bound] =
        if plan.problem.buys() { ["cost", "lower_bound"] } else { ["peak_usage_percent", "peak_usage_bound_percent"] };
    let header = ["step", "stage", "iteration", "seconds", value, bound];
    // The columns that were released keep their places, `assumed` among them.
    let mut table = with_assumptions(Table::new("trace", &header, rows), plan);
    table.header.extend(["link", "move", "outcome", "saving", "unused"]);
    for (cells, row) in table.rows.iter_mut().zip(&steps) {
        cells.extend(
            [row.link.as_deref(), row.moves.as_deref(), Some(row.outcome)].map(|text| text.unwrap_or("").into()),
        );
        cells.extend([row.saving, row.unused].map(Cell::from));
    }
    table
}
