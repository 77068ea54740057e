//! A design and its run as tables, for CSV files and workbooks.

use super::figures::{number, tidy};
use super::{Report, loads, metrics, optimality_gap, outlook, route, text};
use crate::design::{Comparison, LinkUse, Outlook, Routes, link_uses, working_paths};
use crate::formats::{Cell, Table};
use crate::problem::{Hop, LinkId, Modules};
use crate::run::Plan;

pub(super) const LINK_FIGURES: [&str; 8] =
    ["preinstalled", "capacity", "load", "working", "spare", "unused", "usage_percent", "cost"];

pub(super) const METRICS: [&str; 2] = ["metric", "reverse_metric"];

/// In the order of `LINK_FIGURES`.
fn link_figures(plan: &Plan, link: LinkId, used: &LinkUse) -> [f64; 8] {
    let (preinstalled, usage) = (plan.problem.network[link].preinstalled, (used.usage() * 1e4).round() / 1e2);
    [preinstalled, used.capacity, used.load, used.working, used.spare, used.unused, usage, used.cost.total()]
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
pub(super) fn modules(modules: &Modules) -> String {
    let parts = modules.iter().map(|(module, count)| format!("{}x{}", tidy(count), module.capacity));
    parts.collect::<Vec<_>>().join("+")
}

fn names(plan: &Plan, link: LinkId) -> [Cell; 3] {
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

/// The links that have capacity. Under shortest-path routing, those that are up.
pub(super) fn links(plan: &Plan) -> Table {
    let (has_metrics, uses) = (plan.problem.model.has_metrics(), link_uses(&plan.problem, &plan.design));
    let row = |(link, figures): (LinkId, [f64; 8])| {
        let mut cells =
            [&names(plan, link)[..], &[Cell::Text(modules(&plan.design.modules[link]))], &figures.map(Cell::from)]
                .concat();
        if has_metrics {
            cells.extend(
                metrics::by_direction(&plan.problem, &plan.design, link)
                    .map(|metric| Cell::from(metric.map(f64::from))),
            );
            cells.extend(uses[link].by_direction.map(|traffic| Cell::from(tidy((traffic * 1e9).round() / 1e9))));
        }
        cells
    };
    let mut header = [&["link", "source", "target", "modules"][..], &LINK_FIGURES].concat();
    header.extend(METRICS.into_iter().chain(["traffic", "reverse_traffic"]).filter(|_| has_metrics));
    let listed = installed(plan).into_iter().filter(|&(link, _)| !has_metrics || uses[link].is_in_service());
    with_assumptions(Table::new("links", &header, listed.map(row)), plan)
}

pub(super) fn trace(plan: &Plan) -> Table {
    let rows = plan.trace.points.iter().map(|point| {
        let [step, iteration, cost, bound] =
            [point.step as f64, point.iteration as f64, tidy(point.cost), tidy(point.bound)].map(Cell::from);
        vec![step, point.stage.name().into(), iteration, Cell::Text(format!("{:.6}", point.seconds)), cost, bound]
    });
    let [value, bound] =
        if plan.problem.buys() { ["cost", "lower_bound"] } else { ["peak_usage_percent", "peak_usage_bound_percent"] };
    with_assumptions(Table::new("trace", &["step", "stage", "iteration", "seconds", value, bound], rows), plan)
}

pub(super) fn workbook(report: &Report) -> Vec<Table> {
    let (plan, comparison) = (&report.plan, report.comparison());
    let bought_or_failed = if plan.problem.buys() { orders(report) } else { failures(plan) };
    let always = [summary(report, comparison.as_ref()), links(plan), bought_or_failed, routes(plan)];
    let always = always.into_iter().chain(plan.problem.model.has_metrics().then(|| metric_changes(plan)));
    let by_year =
        plan.outlook.as_ref().filter(|_| plan.problem.rules.horizon.is_some()).map(|outlook| years(plan, outlook));
    always.chain(comparison.map(|comparison| changes(plan, &comparison))).chain(by_year).collect()
}

fn summary(report: &Report, comparison: Option<&Comparison>) -> Table {
    let (plan, problem, cost) = (&report.plan, &report.plan.problem, report.statistics().cost);
    let words = [
        ("network", problem.network.name.clone()),
        ("size", text::size(problem)),
        ("model", format!("{}: {}", problem.model, text::rules(problem))),
        ("stopped because", text::ending(problem, plan.trace.ending.as_ref()).into()),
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
    let compared = |comparison: &Comparison| {
        let before = comparison.before;
        let figures = [
            ("baseline's cost", before.total()),
            ("baseline's cost of modules", before.modules),
            ("baseline's cost of pre-installed capacity", before.preinstalled),
            ("baseline's cost of setup", before.setup),
            ("baseline's cost of routing", before.routing),
            ("cost of modules to order", comparison.order_cost()),
            ("price of modules no longer needed", comparison.freed_cost()),
        ];
        let name = ("baseline", Cell::Text(comparison.name.clone()));
        [name].into_iter().chain(figures.map(|(item, figure)| (item, tidy(figure).into())))
    };
    let of_metrics =
        if problem.buys() { metrics::findings(plan) } else { loads::findings(plan, &link_uses(problem, &plan.design)) };
    let notes = text::notes(plan.first_problem()).into_iter().map(|note| ("note", Cell::Text(note)));
    let rows = words
        .into_iter()
        .map(|(item, text)| (item, Cell::Text(text)))
        .chain(figures.into_iter().filter(|_| problem.buys()).map(|(item, figure)| (item, tidy(figure).into())))
        .chain(of_metrics.into_iter().map(|(item, text)| (item, Cell::Text(text))))
        .chain(comparison.into_iter().flat_map(compared))
        .chain(
            plan.outlook
                .iter()
                .flat_map(|outlook| outlook::findings(outlook))
                .map(|(item, text)| (item, Cell::Text(text))),
        )
        .chain(notes);
    Table::new("summary", &["item", "value"], rows.map(|(item, value)| vec![item.into(), value]))
}

/// A row for each link and module that the design or the baseline has.
fn orders(report: &Report) -> Table {
    let (plan, mut rows) = (&report.plan, Vec::new());
    for (link, bought) in plan.design.modules.iter() {
        let before = report.baseline.as_ref().map(|baseline| &baseline.modules[link]);
        let either: Modules = bought.iter().chain(before.into_iter().flat_map(Modules::iter)).collect();
        for (module, _) in either.iter() {
            let (count, preinstalled) = (bought.count(module), plan.problem.network[link].preinstalled);
            let compared = before.into_iter().flat_map(|before| {
                let [to_order, freed] = [bought.without(before), before.without(bought)].map(|rest| rest.count(module));
                [before.count(module), to_order, to_order * module.cost, freed]
            });
            let figures = [module.capacity, count, module.cost, count * module.cost, preinstalled];
            let figures = figures.into_iter().chain(compared).map(|figure| tidy(figure).into());
            rows.push(names(plan, link).into_iter().chain(figures).collect());
        }
    }
    let mut header = vec!["link", "source", "target", "module", "count", "price", "cost", "preinstalled"];
    header.extend(report.baseline.iter().flat_map(|_| ["baseline_count", "to_order", "order_cost", "freed"]));
    Table::new("orders", &header, rows)
}

/// What to order in each year of a plan.
fn years(plan: &Plan, outlook: &Outlook) -> Table {
    let mut rows = Vec::new();
    for year in 0..outlook.years.len() {
        for (link, order) in outlook.orders(year) {
            rows.extend(order.iter().map(|(module, count)| {
                let figures =
                    [module.capacity, count, module.cost, count * module.cost].map(|figure| tidy(figure).into());
                [&[Cell::from(year as f64 + 1.0)][..], &names(plan, link), &figures].concat()
            }));
        }
    }
    Table::new("years", &["year", "link", "source", "target", "module", "count", "price", "cost"], rows)
}

fn changes(plan: &Plan, comparison: &Comparison) -> Table {
    let rows = comparison.links.iter().map(|changed| {
        let held = [&changed.before, &changed.after, &changed.to_order()].map(|held| Cell::Text(modules(held)));
        let figures = [plan.problem.network[changed.link].preinstalled, changed.capacity[0], changed.capacity[1]];
        let figures = figures.into_iter().chain(changed.cost).map(|figure| tidy(figure).into());
        names(plan, changed.link).into_iter().chain(held).chain(figures).collect()
    });
    let header = [
        &["link", "source", "target", "baseline_modules", "modules", "to_order", "preinstalled"][..],
        &["baseline_capacity", "capacity", "baseline_cost", "cost"],
    ];
    Table::new("changes", &header.concat(), rows)
}

fn metric_changes(plan: &Plan) -> Table {
    let rows = plan.metric_changes().into_iter().map(|change| {
        let names =
            [change.router, change.interface.unwrap_or_default(), change.neighbour, change.link].map(Cell::Text);
        [&names[..], &[change.from, Some(change.to)].map(|metric| metric.map(f64::from).into())].concat()
    });
    Table::new("metrics", &["router", "interface", "neighbour", "link", "from", "to"], rows)
}

fn failures(plan: &Plan) -> Table {
    let rows = plan.losses().into_iter().map(|loss| {
        let (network, overloads) =
            (&plan.problem.network, loss.crowding.iter().flat_map(|crowding| &crowding.overloads));
        let overloaded: Vec<&str> = overloads.map(|&(link, _)| &network[link].name.text[..]).collect();
        let words = [network.what_fails(loss.failed), overloaded.join(", ")].map(Cell::Text);
        [&words[..], &[loss.peak(), loss.carried(), loss.lost].map(|figure| tidy(figure).into())].concat()
    });
    Table::new("failures", &["failed", "overloaded_links", "peak_usage_percent", "rerouted", "lost"], rows)
}

/// Each demand's working paths, then its backups with the failure that they answer.
fn routes(plan: &Plan) -> Table {
    let (problem, network) = (&plan.problem, &plan.problem.network);
    let (routes, mut rows) = (Routes::of(problem, &plan.design), Vec::new());
    for (id, demand) in network.demands.iter() {
        let names = [&demand.name, &network[demand.source].name, &network[demand.target].name].map(Cell::from);
        let mut add = |role: String, amount: f64, path: &[Hop]| {
            let links: Vec<&str> = path.iter().map(|hop| &network[hop.link()].name.text[..]).collect();
            let delay = Some(tidy(problem.delay(path))).filter(|delay| delay.is_finite());
            let cells = [
                Cell::Text(role),
                tidy(amount).into(),
                Cell::Text(route(problem, path)),
                Cell::Text(links.join(", ")),
                delay.into(),
            ];
            rows.push([&names[..], &cells].concat());
        };
        let flows = routes.flows(id);
        let working = working_paths(&flows);
        let role = match routes.path_count(id) {
            count if count > working.len() as f64 => {
                format!("working; with the others it stands for {} paths", number(count))
            }
            _ => "working".into(),
        };
        working.iter().for_each(|(amount, path)| add(role.clone(), *amount, path));
        for (flow, backup) in flows.iter().flat_map(|flow| flow.backups.iter().map(move |backup| (flow, backup))) {
            let role =
                backup.failed.map_or("backup".into(), |failed| format!("if {} fails", network.what_fails(failed)));
            add(role, flow.amount, &backup.path);
        }
    }
    Table::new("routes", &["demand", "source", "target", "role", "traffic", "nodes", "links", "delay"], rows).trimmed(1)
}
