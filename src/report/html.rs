//! The report as one self-contained page.

use std::collections::BTreeMap;

use super::failures::{self, failure_table};
use super::figures::{
    self, counted, duration, in_currency, money, number, percent, percent_at_most, share, whole_percent,
};
use super::loads::{self, Split};
use super::question::question;
use super::rows::{link_cells, statistics_table};
use super::table::Table;
use super::{Report, alternatives, changes, date, metrics, optimality_gap, orders, periods, rollout, route, svg, text};
use crate::design::{Comparison, Order, Rollout, Routes, working_paths};
use crate::formats::escaped;
use crate::problem::{DemandId, Problem};
use crate::run::Plan;
use crate::solver::Precision;

const STYLE: &str = include_str!("../../assets/report.css");
/// The routes of so many demands are listed. A workbook has them all.
const MAX_ROUTED_DEMANDS: usize = 100;

/// A title, a figure and a remark.
type Card = (&'static str, String, String);
/// A title, and HTML.
pub(super) type Section = (&'static str, String);

pub(super) fn page(report: &Report) -> String {
    let (plan, problem) = (&report.plan, &report.plan.problem);
    let name = escaped(&problem.network.name);
    let units = text::units(problem).map(|units| format!("; {units}")).unwrap_or_default();
    let about = sentence(&format!("{}. {}{units}. Rules: {}", date(), text::size(problem), text::rules(problem)));
    let comparison = report.comparison();
    let (title, cards, sections) = match problem.buys() {
        true => (
            "Network design for",
            design_cards(report, comparison.as_ref()),
            design_sections(report, comparison.as_ref()),
        ),
        false => ("Shortest-path routing of", load_cards(plan), load_sections(report)),
    };
    let cards: String = cards
        .iter()
        .map(|(title, figure, remark)| {
            format!("<div><dt>{title}</dt><dd><b>{}</b>{}</dd></div>\n", escaped(figure), escaped(remark))
        })
        .collect();
    let sections = [Some(assumptions(plan)), what_ifs(report)].into_iter().chain(sections).flatten();
    let checked = if problem.buys() {
        "The design has passed an independent feasibility check"
    } else {
        "An independent check has confirmed the peak"
    };
    let body = format!(
        "<p>{about}</p>\n<p>The question: {}</p>\n<p class=\"summary\">{}</p>\n<dl>\n{cards}</dl>\n",
        escaped(&question(plan.first_problem())),
        summary(plan)
    );
    document(&format!("{title} {name}"), &body, sections, checked)
}

/// All but `checked` is HTML.
pub(super) fn document(title: &str, opening: &str, sections: impl Iterator<Item = Section>, checked: &str) -> String {
    let sections: String =
        sections.map(|(title, body)| format!("<section>\n<h2>{title}</h2>\n{body}\n</section>\n")).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n{opening}{sections}\
         <footer>Made by muc {}. {checked}.</footer>\n</body>\n</html>\n",
        env!("CARGO_PKG_VERSION"),
    )
}

/// As HTML, with a capital and a full stop.
fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    escaped(&format!("{}{}.", letters.next().unwrap_or_default().to_uppercase(), letters.as_str())).into()
}

/// The new money, what is given up, and the worst cut.
fn summary(plan: &Plan) -> String {
    let (problem, order) = (&plan.problem, plan.order());
    let (cost, purchases) = (in_currency(&problem.network, order.cost()), orders::purchases(&order));
    let needs = match order.buys_anything() {
        true => format!("it needs {cost} of new money, for {purchases}"),
        false => "nothing needs to be ordered".into(),
    };
    let of_orders = [
        Some(needs),
        orders::disposals(problem, &order).map(|words| format!("it gives up modules that are owned: {words}")),
        plan.rollout.as_deref().and_then(rollout::early_order),
    ];
    let risk = failures::risk(plan);
    let sentences = of_orders.into_iter().flatten().filter(|_| problem.buys()).chain([risk]);
    sentences.map(|words| sentence(&words)).collect::<Vec<_>>().join(" ")
}

fn assumptions(plan: &Plan) -> Section {
    let problem = plan.first_problem();
    let owned = match (problem.owns_modules(), problem.owns_capacity()) {
        (true, _) => "orders are against what is owned: the design that it starts from, and any pre-installed capacity",
        (false, true) => "orders are against what is owned: the pre-installed capacity",
        (false, false) => "nothing is owned yet",
    };
    let traffic = format!(
        "the traffic is {} in all{}",
        figures::in_traffic_unit(&problem.network, problem.total_traffic()),
        periods::in_busiest(problem)
    );
    let plain = problem.buys().then(|| owned.to_owned()).into_iter().chain([traffic]);
    let items = |all: Vec<String>| all.iter().map(|words| format!("<li>{}</li>", escaped(words))).collect::<String>();
    (
        "What was assumed",
        format!("<ul>{}</ul>\n<ul class=\"notes\">{}</ul>", items(plain.collect()), items(text::notes(problem))),
    )
}

fn what_ifs(report: &Report) -> Option<Section> {
    let rows = report.side_by_side().into_iter().map(|alternative| alternative.row());
    Some(("What-ifs, side by side", Table::new(alternatives::HEADER, 4, rows).without_empty_columns()?.html()))
}

fn losses(plan: &Plan) -> Option<Section> {
    Some(("Failures, the worst first", failure_table(&plan.problem, plan.evaluation.failures())?.html()))
}

/// Says that a table is of one period only, if there are several.
fn of_busiest(problem: &Problem) -> String {
    let words = periods::in_busiest(problem);
    if words.is_empty() { words } else { format!("<p>{}</p>\n", sentence(words.trim_start())) }
}

fn over_time(plan: &Plan) -> Option<Section> {
    let uses = Some(plan.periods()).filter(|uses| !uses.is_empty())?;
    Some(("Traffic over time", svg::traffic(&plan.problem, &uses) + &periods::deciding_table(&uses).html()))
}

fn unprotected(plan: &Plan) -> Option<Section> {
    Some((failures::UNPROTECTED, failure_table(&plan.problem, &plan.evaluation.unprotected())?.html()))
}

fn method(report: &Report) -> Section {
    let Plan { problem, trace, .. } = &report.plan;
    let mut body = format!("<p>Model {}: {}.</p>\n", problem.model, escaped(&text::rules(problem)));
    body.extend(text::heuristic(trace.heuristic).map(|words| format!("<p>{}</p>\n", sentence(&words))));
    if !problem.has_fixed_routing() {
        let (time, why) = (duration(trace.seconds), text::ending(problem, trace.ending.as_ref()));
        body += &format!(
            "<h3>Convergence</h3>\n{}<p>The search ran for {time} and ended because {why}.</p>\n",
            svg::convergence(report)
        );
    }
    if problem.buys() {
        body += &format!("<h3>Statistics</h3>\n{}", statistics_table(&report.statistics_columns()).html());
    }
    ("How it was found", body)
}

fn metric_changes(plan: &Plan) -> Option<Section> {
    Some(("Metrics to set", metrics::change_table(plan)?.html()))
}

fn design_sections(report: &Report, comparison: Option<&Comparison>) -> Vec<Option<Section>> {
    let (plan, problem, order) = (&report.plan, &report.plan.problem, report.plan.order());
    let rollout = plan.rollout.as_ref().filter(|_| problem.rules.horizon.is_some());
    let marks_orders = rollout.is_some() || svg::marks_orders(plan, &order);
    let of_links = if marks_orders && rollout.is_none() { svg::usage_map(plan) } else { String::new() };
    vec![
        rollout.is_none().then(|| ("Map", svg::map(plan))),
        Some(rollout.map_or_else(|| ("To order", ordered(problem, &order)), |rollout| ("Years", years(plan, rollout)))),
        metric_changes(plan),
        over_time(plan),
        unprotected(plan),
        losses(plan),
        comparison.map(|comparison| ("Changes", compared(plan, comparison))),
        links(plan).map(|table| ("Links", of_links + &table.html())),
        Some(("Bill of modules", bill(report).html())),
        routes(plan),
        Some(method(report)),
    ]
}

fn load_sections(report: &Report) -> Vec<Option<Section>> {
    let plan = &report.plan;
    let splits = report.asked.iter().map(|demand| Split::of(plan, demand));
    let paths: String =
        splits.map(|split| format!("<h3>{}</h3>\n{}\n", escaped(&split.title()), split.table().html())).collect();
    vec![
        metric_changes(plan),
        Some(("Map", svg::map(plan))),
        over_time(plan),
        (!paths.is_empty()).then_some(("Paths", paths)),
        loads::link_table(plan, usize::MAX).map(|table| ("Links, the fullest first", table.html())),
        losses(plan),
        routes(plan),
        Some(method(report)),
    ]
}

fn load_cards(plan: &Plan) -> Vec<Card> {
    loads::findings(plan).into_iter().map(|finding| (finding.label, finding.figure, finding.remark)).collect()
}

fn design_cards(report: &Report, comparison: Option<&Comparison>) -> Vec<Card> {
    let plan = &report.plan;
    let (order, priced) = (plan.order(), |cost| in_currency(&plan.problem.network, cost));
    let (proven, from_optimal) = if Precision::proves(plan.lower_bound(), plan.cost()) {
        ("Proven", "optimal".into())
    } else {
        ("From optimal", format!("at most {}", percent_at_most(optimality_gap(plan.cost(), plan.lower_bound()))))
    };
    let built =
        format!("{} of {} links have capacity", report.statistics().installed_links, plan.problem.network.link_count());
    let proof = format!("no design costs less than {}", money(plan.lower_bound()));
    let gap = report.best_known().map(|best| {
        let gap = report.gap(plan.cost()).map_or("-".into(), percent);
        ("Gap to the best known", gap, format!("{}: {}", money(best.cost), text::provenance(best)))
    });
    let new_money = orders::is_worth_telling(&plan.problem, &order)
        .then(|| ("New money", priced(order.cost()), orders::purchases(&order)));
    let compared = comparison.map(|comparison| {
        let before = format!("{}; this design: {}", comparison.name, text::change(&plan.problem, comparison));
        ("Baseline", priced(comparison.before.total()), before)
    });
    let found = plan.rollout.iter().flat_map(|rollout| {
        let scale = rollout
            .affordable
            .map(|affordable| ("Demands can grow", rollout::scale(affordable.scale), rollout::scale_proof(affordable)));
        let saved = rollout.year_by_year.map(|cost| {
            (
                "Looking ahead saves",
                priced((cost - plan.cost()).max(0.0)),
                format!("buying year by year costs {}", money(cost)),
            )
        });
        scale.into_iter().chain(saved)
    });
    let with_owned = if plan.problem.owns_modules() { ", with what is owned and used" } else { "" };
    let about = plan.problem.rules.horizon.map_or(built, |_| "of all years together, discounted".into()) + with_owned;
    let cards = new_money.into_iter().chain([("Cost", priced(plan.cost()), about)]).chain(found).chain(compared);
    let free = plan
        .free_routing_cost()
        .map(|cost| ("With free routing", priced(cost), "if traffic could be sent any way".into()));
    cards.chain([(proven, from_optimal, proof)]).chain(free).chain(gap).collect()
}

fn ordered(problem: &Problem, order: &Order) -> String {
    let purchases =
        orders::purchase_table(problem, order).map_or("<p>There is nothing to order.</p>".into(), |table| table.html());
    let disposals = orders::disposal_table(problem, order).map(|table| {
        format!(
            "\n<p>These modules are owned, and are given up. Nothing is counted as coming back for them.</p>\n{}",
            table.html()
        )
    });
    purchases + &disposals.unwrap_or_default()
}

/// Each year's cost, orders and map.
fn years(plan: &Plan, rollout: &Rollout) -> String {
    let each = (0..rollout.years.len()).filter_map(|year| Some((year, plan.year(year)?))).map(|(year, plan)| {
        let (order, to_pay) = (rollout.order(year), in_currency(&plan.problem.network, rollout.to_pay(year)));
        let routing = Some(rollout.years[year].routing_cost).filter(|&cost| cost > 0.0);
        let routing =
            routing.map(|cost| format!("<p>Routing costs {} in this year.</p>", money(cost))).unwrap_or_default();
        let map = if order.links.is_empty() { svg::usage_map(&plan) } else { svg::order_map(&plan, &order) };
        format!(
            "<h3>Year {}: {} to pay</h3>\n{}{routing}{map}\n",
            year + 1,
            escaped(&to_pay),
            ordered(&plan.problem, &order)
        )
    });
    let overview = Table::new(rollout::YEAR_HEADER, 2, rollout::year_rows(rollout)).html();
    format!(
        "{overview}\n{}<p>The tables below are of the network as it stands in year {}.</p>",
        each.collect::<String>(),
        plan.year_shown() + 1
    )
}

fn compared(plan: &Plan, comparison: &Comparison) -> String {
    let (problem, name) = (&plan.problem, escaped(&comparison.name));
    let costs = Table::new(changes::COST_HEADER, 1, changes::cost_rows(comparison)).html();
    let links = comparison.links.iter().map(|changed| {
        let names = link_cells(problem, changed.link);
        let held = [&changed.before, &changed.after].map(figures::modules);
        let figures = [
            figures::difference(changed.capacity[0], changed.capacity[1]),
            figures::money_difference(changed.cost[0], changed.cost[1]),
        ];
        [&names[..], &held, &figures].concat()
    });
    let links = Table::new(["Link", "Between", "Baseline", "This design", "Capacity", "Cost"], 4, links)
        .without_empty_columns();
    let links = links.map_or("<p>No link's modules change.</p>".into(), |table| {
        format!("<h3>Links that change</h3>\n{}", table.html())
    });
    format!("<p>Against the baseline, {name}.</p>\n{costs}\n{links}")
}

/// The working paths of the largest demands.
fn routes(plan: &Plan) -> Option<Section> {
    let (problem, routes) = (&plan.problem, Routes::of(&plan.problem, &plan.design));
    let mut demands: Vec<DemandId> = problem.demands().filter(|&demand| problem.traffic(demand) > 0.0).collect();
    demands.sort_by(|&a, &b| problem.traffic(b).total_cmp(&problem.traffic(a)));
    let rows = demands.iter().take(MAX_ROUTED_DEMANDS).flat_map(|&demand| {
        let flows = routes.flows(demand);
        let mut paths = working_paths(&flows);
        paths.sort_by(|a, b| b.0.total_cmp(&a.0));
        let rows = paths.into_iter().enumerate().map(|(place, (amount, path))| {
            let name = if place == 0 { problem.network[demand].name.to_string() } else { String::new() };
            vec![name, route(problem, path), share(amount, problem.traffic(demand)), number(amount)]
        });
        rows.collect::<Vec<_>>()
    });
    let table = Table::new(["Demand", "Path", "Share", "Traffic"], 2, rows).without_empty_columns()?.html();
    let rest = (demands.len() > MAX_ROUTED_DEMANDS).then(|| {
        format!(
            "<p>The {MAX_ROUTED_DEMANDS} largest of {}. A workbook has them all.</p>\n",
            counted(demands.len(), "demand")
        )
    });
    Some(("Routes, the largest demand first", of_busiest(problem) + &rest.unwrap_or_default() + &table))
}

fn bill(report: &Report) -> Table {
    // By the bits of the capacity, which sort as positive numbers do: links, modules and cost.
    let mut sizes: BTreeMap<u64, [f64; 3]> = BTreeMap::new();
    for (module, count) in report.plan.design.modules.values().flat_map(|modules| modules.iter()) {
        let [links, modules, cost] = sizes.entry(module.capacity.to_bits()).or_default();
        (*links, *modules, *cost) = (*links + 1.0, *modules + count, *cost + count * module.cost);
    }
    let modules = sizes.into_iter().map(|(size, [links, count, cost])| {
        vec![format!("Module of {}", number(f64::from_bits(size))), number(links), number(count), money(cost)]
    });
    let cost = report.statistics().cost;
    let others = [("Pre-installed capacity", cost.preinstalled), ("Setup", cost.setup), ("Routing", cost.routing)];
    let others = others.into_iter().filter(|&(_, cost)| cost > 0.0);
    let others = others.map(|(item, cost)| vec![item.into(), String::new(), String::new(), money(cost)]);
    Table::new(["Item", "On links", "Count", "Cost"], 1, modules.chain(others)).with_total([money(cost.total())])
}

fn links(plan: &Plan) -> Option<Table> {
    let (problem, uses) = (&plan.problem, plan.evaluation.links());
    let rows = uses.iter().filter(|(_, used)| used.is_installed()).map(|(link, used)| {
        let words = [
            &link_cells(problem, link)[..],
            &[figures::modules(&plan.design.modules[link]), periods::sizing(problem, used)],
            &[used.worst_failure.map_or(String::new(), |failed| problem.network.what_fails(failed))],
        ]
        .concat();
        let figures = [problem.network[link].preinstalled, used.capacity, used.load, used.unused].map(number);
        [&words[..], &figures, &[whole_percent(used.usage()), money(used.cost.total())]].concat()
    });
    Table::new(
        [
            "Link",
            "Between",
            "Modules",
            "Sized by",
            "Fullest without",
            "Pre-installed",
            "Capacity",
            "Load",
            "Unused",
            "Usage",
            "Cost",
        ],
        5,
        rows,
    )
    .without_empty_columns()
}
