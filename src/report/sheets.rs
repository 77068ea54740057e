//! A design and its run as tables, for CSV files and workbooks.

use super::figures::tidy;
use super::{Report, optimality_gap, route, text};
use crate::design::{LinkUse, link_uses, working_paths};
use crate::formats::{Cell, Table};
use crate::problem::LinkId;
use crate::run::Plan;

pub(super) const LINK_FIGURES: [&str; 8] =
    ["preinstalled", "capacity", "load", "working", "spare", "unused", "usage_percent", "cost"];

/// In the order of `LINK_FIGURES`.
fn link_figures(plan: &Plan, link: LinkId, used: &LinkUse) -> [f64; 8] {
    let (preinstalled, usage) = (plan.problem.network[link].preinstalled, (used.usage() * 1e4).round() / 1e2);
    [preinstalled, used.capacity, used.load, used.working, used.spare(), used.unused(), usage, used.cost.total()]
        .map(|figure| tidy((figure * 1e9).round() / 1e9))
}

/// The links that have capacity, with their figures.
pub(super) fn installed(plan: &Plan) -> Vec<(LinkId, [f64; 8])> {
    let uses = link_uses(&plan.problem, &plan.design);
    uses.iter()
        .filter(|(_, used)| used.is_installed())
        .map(|(link, used)| (link, link_figures(plan, link, used)))
        .collect()
}

/// As `--freeze` takes them.
pub(super) fn modules(plan: &Plan, link: LinkId) -> String {
    let parts = plan.design.modules[link].iter().map(|(module, count)| format!("{}x{}", tidy(count), module.capacity));
    parts.collect::<Vec<_>>().join("+")
}

fn names(plan: &Plan, link: LinkId) -> [Cell; 3] {
    let network = &plan.problem.network;
    let (source, target) = network.ends(link);
    [&network[link].name, &network[source].name, &network[target].name].map(Cell::from)
}

/// A CSV file has no place for a remark, so what was assumed stands in a last column.
fn with_assumptions(mut table: Table, plan: &Plan) -> Table {
    let assumed = plan.problem.network.assumptions().collect::<Vec<_>>().join(". ");
    table.header.push("assumed");
    table
        .rows
        .iter_mut()
        .enumerate()
        .for_each(|(row, cells)| cells.push(if row == 0 { assumed.as_str() } else { "" }.into()));
    table.trimmed()
}

/// The links that have capacity.
pub(super) fn links(plan: &Plan) -> Table {
    let row = |(link, figures): (LinkId, [f64; 8])| {
        [&names(plan, link)[..], &[Cell::Text(modules(plan, link))], &figures.map(Cell::from)].concat()
    };
    let header = [&["link", "source", "target", "modules"][..], &LINK_FIGURES].concat();
    with_assumptions(Table::new("links", &header, installed(plan).into_iter().map(row)), plan)
}

pub(super) fn trace(plan: &Plan) -> Table {
    let rows = plan.trace.points.iter().map(|point| {
        let [step, iteration, cost, bound] =
            [point.step as f64, point.iteration as f64, tidy(point.cost), tidy(point.bound)].map(Cell::from);
        vec![step, point.stage.name().into(), iteration, Cell::Text(format!("{:.6}", point.seconds)), cost, bound]
    });
    with_assumptions(Table::new("trace", &["step", "stage", "iteration", "seconds", "cost", "lower_bound"], rows), plan)
}

pub(super) fn workbook(report: &Report) -> [Table; 4] {
    [summary(report), links(&report.plan), orders(&report.plan), routes(&report.plan)]
}

fn summary(report: &Report) -> Table {
    let (plan, problem, cost) = (&report.plan, &report.plan.problem, report.statistics().cost);
    let words = [
        ("network", problem.network.name.clone()),
        ("size", text::size(problem)),
        ("model", format!("{}: {}", problem.model, problem.model.in_words())),
        ("stopped because", text::ending(plan.trace.ending.as_ref()).into()),
    ];
    let figures = [
        ("cost", plan.cost()),
        ("lower bound", plan.lower_bound()),
        ("at most this many percent from optimal", optimality_gap(plan.cost(), plan.lower_bound())),
        ("cost of modules", cost.modules),
        ("cost of pre-installed capacity", cost.preinstalled),
        ("cost of setup", cost.setup),
        ("cost of routing", cost.routing),
    ];
    let notes = text::notes(problem).into_iter().map(|note| ("note", Cell::Text(note)));
    let rows = words
        .into_iter()
        .map(|(item, text)| (item, Cell::Text(text)))
        .chain(figures.map(|(item, figure)| (item, tidy(figure).into())))
        .chain(notes);
    Table::new("summary", &["item", "value"], rows.map(|(item, value)| vec![item.into(), value]))
}

fn orders(plan: &Plan) -> Table {
    let rows = plan.design.modules.iter().flat_map(|(link, modules)| {
        modules.iter().map(move |(module, count)| {
            [
                &names(plan, link)[..],
                &[module.capacity, tidy(count), module.cost, tidy(count * module.cost)].map(Cell::from),
            ]
            .concat()
        })
    });
    Table::new("orders", &["link", "source", "target", "module", "count", "price", "cost"], rows)
}

/// Each demand's working paths, then its backups with the failure that they answer.
fn routes(plan: &Plan) -> Table {
    let (problem, network) = (&plan.problem, &plan.problem.network);
    let rows = plan.design.flows.iter().flat_map(|(id, flows)| {
        let working = working_paths(flows).into_iter().map(|(amount, path)| ("working".to_owned(), amount, path));
        let backups = flows.iter().flat_map(|flow| flow.backups.iter().map(move |backup| (flow.amount, backup))).map(
            |(amount, backup)| {
                (
                    backup.failed.map_or("backup".into(), |link| format!("if {} fails", network[link].name)),
                    amount,
                    &backup.path,
                )
            },
        );
        working.chain(backups).map(move |(role, amount, path)| {
            let (demand, links) =
                (&network[id], path.iter().map(|hop| &network[hop.link()].name.text[..]).collect::<Vec<_>>());
            let names = [&demand.name, &network[demand.source].name, &network[demand.target].name].map(Cell::from);
            [
                &names[..],
                &[
                    Cell::Text(role),
                    tidy(amount).into(),
                    Cell::Text(route(problem, path)),
                    Cell::Text(links.join(", ")),
                ],
            ]
            .concat()
        })
    });
    Table::new("routes", &["demand", "source", "target", "role", "traffic", "nodes", "links"], rows)
}
