//! The report as the sheets of a workbook.

use super::alternatives::Alternative;
use super::figures::{number, tidy};
use super::question::question;
use super::sheets::{links, names};
use super::{Report, date, failures, loads, metrics, optimality_gap, orders, periods, rollout, route, text};
use crate::design::{Comparison, Order, Rollout, Routes, working_paths};
use crate::evaluation::{Accuracy, Loss};
use crate::formats::{Cell, Table, modules_text};
use crate::problem::{Hop, Problem};
use crate::run::Plan;

const ORDER_HEADER: [&str; 8] = ["link", "source", "target", "module", "count", "price", "cost", "route"];

fn figure(value: f64) -> Cell {
    Cell::Figure(tidy(value))
}

fn money(value: f64) -> Cell {
    Cell::Money(tidy(value))
}

fn percent(part: f64, whole: f64) -> Cell {
    figure(100.0 * part / whole.max(f64::MIN_POSITIVE))
}

pub(super) fn workbook(report: &Report) -> Vec<Table> {
    let (plan, problem, comparison) = (&report.plan, &report.plan.problem, report.comparison());
    let order = plan.order();
    let losses = losses(problem, plan.evaluation.failures());
    let what_ifs = report.side_by_side();
    let sheets = [
        Some(summary(report, comparison.as_ref())),
        Some(links(plan)),
        problem.buys().then(|| purchases(plan, &order)),
        (problem.buys() && order.gives_up_anything()).then(|| disposals(plan, &order)),
        Some(losses),
        Some(routes(plan)),
        problem.model.has_metrics().then(|| metric_changes(plan)),
        comparison.map(|comparison| changes(plan, &comparison)),
        plan.rollout.as_ref().filter(|_| problem.rules.horizon.is_some()).map(|rollout| years(plan, rollout)),
        problem.network.periods.as_ref().map(|_| over_time(plan)),
        (!what_ifs.is_empty()).then(|| side_by_side(&what_ifs)),
    ];
    sheets.into_iter().flatten().collect()
}

fn summary(report: &Report, comparison: Option<&Comparison>) -> Table {
    let (plan, problem, cost) = (&report.plan, &report.plan.problem, report.statistics().cost);
    let worded = |(item, text): (&'static str, String)| (item, Cell::Text(text));
    let priced = |(item, cost): (&'static str, f64)| (item, money(cost));
    let about = [
        ("network", problem.network.name.clone()),
        ("date", date()),
        ("size", text::size(problem)),
        ("question", question(plan.first_problem())),
    ];
    let mut rows: Vec<_> =
        about.into_iter().chain(text::units(problem).map(|units| ("units", units))).map(worded).collect();
    if problem.buys() {
        let order = plan.order();
        rows.push(priced(("new money", order.cost())));
        rows.push(worded(("to order", orders::purchases(&order))));
        rows.extend(orders::disposals(problem, &order).map(|words| worded(("gives up", words))));
        let costs = [
            ("cost", plan.cost()),
            ("cost of modules", cost.modules),
            ("cost of pre-installed capacity", cost.preinstalled),
            ("cost of setup", cost.setup),
            ("cost of routing", cost.routing),
            ("lower bound", plan.lower_bound()),
        ];
        rows.extend(costs.map(priced));
        rows.push(("at most this many percent from optimal", figure(optimality_gap(plan.cost(), plan.lower_bound()))));
        rows.extend(metrics::findings(plan).into_iter().map(worded));
    } else {
        rows.extend(loads::findings(plan).into_iter().map(|finding| worded((finding.label, finding.in_words()))));
    }
    rows.extend(periods::finding(plan).map(worded));
    rows.extend(
        problem
            .network
            .periods
            .as_ref()
            .map(|_| worded(("note", format!("routes are those{}", periods::in_busiest(problem))))),
    );
    rows.push(worded(("risk", failures::risk(plan))));
    if let Some(Comparison { name, before, .. }) = comparison {
        rows.push(worded(("baseline", name.clone())));
        let costs = [
            ("baseline's cost", before.total()),
            ("baseline's cost of modules", before.modules),
            ("baseline's cost of pre-installed capacity", before.preinstalled),
            ("baseline's cost of setup", before.setup),
            ("baseline's cost of routing", before.routing),
        ];
        rows.extend(costs.map(priced));
    }
    rows.extend(plan.rollout.iter().flat_map(|rollout| rollout::findings(rollout)).map(worded));
    let notes = text::notes(plan.first_problem()).into_iter();
    rows.extend(notes.map(|note| worded(("note", note))));
    rows.push(worded(("model", format!("{}: {}", problem.model, text::rules(problem)))));
    rows.push(worded(("stopped because", text::ending(problem, plan.trace.ending.as_ref()).into())));
    Table::new("summary", &["item", "value"], rows.into_iter().map(|(item, value)| vec![item.into(), value]))
}

/// Under `ORDER_HEADER`: a row for each size of module on each link, and one for a link's setup.
fn order_rows(plan: &Plan, order: &Order) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for link in order.purchases() {
        let modules = link.bought.iter().map(|(module, count)| (figure(module.capacity), count, module.cost));
        let setup = (link.setup > 0.0).then(|| ("setup".into(), 1.0, link.setup));
        rows.extend(modules.chain(setup).map(|(item, count, price)| {
            let route = if link.is_new_route { orders::NEW_ROUTE } else { "" };
            [&names(plan, link.link)[..], &[item, figure(count), money(price), money(count * price), route.into()]]
                .concat()
        }));
    }
    rows
}

/// A last row, with the sum under the named column.
fn with_total(mut table: Table, column: &str, sum: f64) -> Table {
    let cells = table.header.iter().enumerate().map(|(place, &heading)| match place {
        0 => "total".into(),
        _ if heading == column => money(sum),
        _ => "".into(),
    });
    table.rows.push(cells.collect());
    table
}

fn purchases(plan: &Plan, order: &Order) -> Table {
    with_total(Table::new("orders", &ORDER_HEADER, order_rows(plan, order)).trimmed(1), "cost", order.cost())
}

fn disposals(plan: &Plan, order: &Order) -> Table {
    let rows = order.disposals().flat_map(|link| {
        link.given_up.iter().map(|(module, count)| {
            let figures = [figure(module.capacity), figure(count), money(module.cost), money(count * module.cost)];
            [&names(plan, link.link)[..], &figures].concat()
        })
    });
    let header = ["link", "source", "target", "module", "count", "price", "worth"];
    with_total(Table::new("given up", &header, rows), "worth", order.given_up_worth())
}

/// What to order in each year of a plan.
fn years(plan: &Plan, rollout: &Rollout) -> Table {
    let rows = (0..rollout.years.len()).flat_map(|year| {
        let rows = order_rows(plan, &rollout.order(year)).into_iter();
        rows.map(move |cells| [vec![Cell::from(year as f64 + 1.0)], cells].concat())
    });
    with_total(Table::new("years", &[&["year"][..], &ORDER_HEADER].concat(), rows).trimmed(1), "cost", plan.new_money())
}

fn changes(plan: &Plan, comparison: &Comparison) -> Table {
    let rows = comparison.links.iter().map(|changed| {
        let held = [&changed.before, &changed.after].map(|held| Cell::Text(modules_text(held)));
        let capacities = [plan.problem.network[changed.link].preinstalled, changed.capacity[0], changed.capacity[1]];
        [&names(plan, changed.link)[..], &held, &capacities.map(figure), &changed.cost.map(money)].concat()
    });
    let header = [
        &["link", "source", "target", "baseline_modules", "modules", "preinstalled"][..],
        &["baseline_capacity", "capacity", "baseline_cost", "cost"],
    ];
    Table::new("changes", &header.concat(), rows)
}

fn over_time(plan: &Plan) -> Table {
    let rows = plan.periods().into_iter().map(|period| {
        vec![
            Cell::Text(period.name),
            figure(period.traffic),
            figure(period.peak_usage_percent),
            Cell::Text(period.sizes_links.join(", ")),
        ]
    });
    Table::new("periods", &["name", "traffic", "peak_usage_percent", "sizes_links"], rows)
}

fn metric_changes(plan: &Plan) -> Table {
    let rows = plan.metric_changes().into_iter().map(|change| {
        let names =
            [change.router, change.interface.unwrap_or_default(), change.neighbour, change.link].map(Cell::Text);
        [&names[..], &[change.from, Some(change.to)].map(|metric| metric.map(f64::from).into())].concat()
    });
    Table::new("metrics", &["router", "interface", "neighbour", "link", "from", "to"], rows)
}

fn losses(problem: &Problem, losses: &[Loss]) -> Table {
    let network = &problem.network;
    let has_metrics = problem.model.has_metrics();
    let rows = losses.iter().map(|loss| {
        let overloaded: Vec<&str> = loss.overloads().iter().map(|&(link, _)| &network[link].name.text[..]).collect();
        let effect = if has_metrics {
            [Cell::Text(overloaded.join(", ")), figure(loss.peak())]
        } else {
            [loss.demands as f64, loss.traffic].map(figure)
        };
        let figures = [figure(loss.carried()), figure(loss.lost), percent(loss.lost, loss.all_traffic)];
        let accuracy = match loss.accuracy {
            Accuracy::Exact => "",
            Accuracy::AtMost => "at most",
            Accuracy::SomePeriods => "in some periods",
        };
        let over_capacity = loss.congestion.as_ref().map(|congestion| tidy(congestion.over_capacity));
        let remarks = [accuracy.into(), over_capacity.into(), Cell::Text(failures::deciding_period(network, loss))];
        [&[Cell::Text(network.what_fails(loss.failed))][..], &effect, &figures, &remarks].concat()
    });
    let effect = if has_metrics { ["overloaded_links", "peak_usage_percent"] } else { ["demands_hit", "traffic_hit"] };
    let header =
        [&["failed"][..], &effect, &["rerouted", "lost", "lost_percent", "accuracy", "over_capacity", "period"]];
    Table::new("failures", &header.concat(), rows).trimmed(3)
}

fn side_by_side(alternatives: &[Alternative]) -> Table {
    let rows = alternatives.iter().map(|alternative| {
        let Alternative { name, what, cost, new_money, given_up, worst_cut, loss } = alternative.clone();
        let (lost, traffic) = loss.map_or((0.0, 0.0), |loss| (loss.lost, loss.all_traffic));
        let cut =
            [Cell::Text(worst_cut), figure(lost), percent(lost, traffic), Cell::Text(given_up.unwrap_or_default())];
        [&[Cell::Text(name), Cell::Text(what), money(cost), money(new_money)][..], &cut].concat()
    });
    Table::new(
        "what-ifs",
        &["name", "what_if", "cost", "new_money", "worst_cut", "lost", "lost_percent", "gives_up"],
        rows,
    )
}

/// Each demand's working paths, then its backups with the failure that they answer.
fn routes(plan: &Plan) -> Table {
    let (problem, network) = (&plan.problem, &plan.problem.network);
    let (routes, mut rows) = (Routes::of(problem, &plan.design), Vec::new());
    for (id, demand) in network.demands.iter() {
        let names = [&demand.name, &network[demand.source].name, &network[demand.target].name].map(Cell::from);
        let mut add = |role: String, amount: f64, path: &[Hop]| {
            let links: Vec<&str> = path.iter().map(|hop| &network[hop.link()].name.text[..]).collect();
            let delay = Some(problem.delay(path)).filter(|delay| delay.is_finite());
            let cells = [
                Cell::Text(role),
                figure(amount),
                percent(amount, demand.traffic()),
                Cell::Text(route(problem, path)),
                Cell::Text(links.join(", ")),
                delay.map_or("".into(), figure),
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
    let header = ["demand", "source", "target", "role", "traffic", "share_percent", "nodes", "links", "delay"];
    Table::new("routes", &header, rows).trimmed(1)
}
