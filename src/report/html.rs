//! The report as one self-contained page.

use std::collections::BTreeMap;

use super::figures::{self, duration, number, percent, percent_at_most, whole_percent};
use super::loads::{self, Split};
use super::rows::statistics_table;
use super::table::Table;
use super::{Report, changes, ends, metrics, optimality_gap, outlook, svg, text};
use crate::design::{Comparison, Outlook, link_uses};
use crate::formats::escaped;
use crate::problem::Task;
use crate::run::Plan;

const STYLE: &str = include_str!("../../assets/report.css");

/// A title, a figure and a remark.
type Card = (&'static str, String, String);
/// A title, and HTML.
type Section = (&'static str, String);

pub(super) fn page(report: &Report) -> String {
    let (plan, problem) = (&report.plan, &report.plan.problem);
    let name = escaped(&problem.network.name);
    let about = format!("{}. Model {}: {}.", text::size(problem), problem.model, text::rules(problem));
    let notes: String =
        text::notes(plan.first_problem()).iter().map(|note| format!("<li>{}</li>", escaped(note))).collect();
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
            format!("<div><dt>{title}</dt><dd><b>{figure}</b>{}</dd></div>\n", escaped(remark))
        })
        .collect();
    let sections: String =
        sections.iter().map(|(title, body)| format!("<section>\n<h2>{title}</h2>\n{body}\n</section>\n")).collect();
    let checked = if problem.buys() {
        "The design has passed an independent feasibility check"
    } else {
        "An independent check has confirmed the peak"
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title} {name}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1>{title} {name}</h1>\n<p>{about}</p>\n<ul class=\"notes\">{notes}</ul>\n<dl>\n{cards}</dl>\n{sections}\
         <footer>Made by muc {}. {checked}.</footer>\n</body>\n</html>\n",
        env!("CARGO_PKG_VERSION"),
    )
}

fn convergence(report: &Report) -> Section {
    let Plan { problem, trace, .. } = &report.plan;
    let (time, why) = (duration(trace.seconds), text::ending(problem, trace.ending.as_ref()));
    ("Convergence", format!("{}<p>The search ran for {time} and ended because {why}.</p>", svg::convergence(report)))
}

fn metric_changes(plan: &Plan) -> Option<Section> {
    Some(("Metrics to set", metrics::change_table(plan)?.html()))
}

fn design_sections(report: &Report, comparison: Option<&Comparison>) -> Vec<Section> {
    let plan = &report.plan;
    let outlook = plan.outlook.as_ref().filter(|_| plan.problem.rules.horizon.is_some());
    let sections = [
        outlook.map(|outlook| ("Years", years(plan, outlook))),
        comparison.map(|comparison| ("Changes", compared(plan, comparison))),
        outlook.is_none().then(|| ("Map", svg::map(plan))),
        Some(convergence(report)),
        Some(("Bill of modules", bill(report).html())),
        Some(("Links", links(plan).html())),
        metric_changes(plan),
        Some(("Statistics", statistics_table(&report.statistics_columns()).html())),
    ];
    sections.into_iter().flatten().collect()
}

fn load_sections(report: &Report) -> Vec<Section> {
    let (plan, problem) = (&report.plan, &report.plan.problem);
    let (uses, losses) = (link_uses(problem, &plan.design), plan.losses());
    let splits = report.asked.iter().map(|demand| Split::of(plan, demand));
    let paths: String =
        splits.map(|split| format!("<h3>{}</h3>\n{}\n", escaped(&split.title()), split.table().html())).collect();
    let sections = [
        metric_changes(plan),
        Some(("Map", svg::map(plan))),
        (problem.task == Task::Tune).then(|| convergence(report)),
        (!paths.is_empty()).then_some(("Paths", paths)),
        loads::link_table(plan, &uses, usize::MAX).map(|table| ("Links, the fullest first", table.html())),
        super::failures::failure_table(problem, &losses.iter().collect::<Vec<_>>())
            .map(|table| ("Failures, the worst first", table.html())),
    ];
    sections.into_iter().flatten().collect()
}

fn load_cards(plan: &Plan) -> Vec<Card> {
    let findings = loads::findings(plan, &link_uses(&plan.problem, &plan.design));
    findings
        .into_iter()
        .map(|(label, finding)| match finding.split_once('%') {
            Some((figure, remark)) if label != "unmet" => (label, format!("{figure}%"), remark.trim().into()),
            _ => (label, String::new(), finding),
        })
        .collect()
}

fn design_cards(report: &Report, comparison: Option<&Comparison>) -> Vec<Card> {
    let plan = &report.plan;
    let from_optimal = percent_at_most(optimality_gap(plan.cost(), plan.lower_bound()));
    let built =
        format!("{} of {} links have capacity", report.statistics().installed_links, plan.problem.network.link_count());
    let proof = format!("no design costs less than {}", number(plan.lower_bound()));
    let gap = report.best_known().map(|best| {
        let gap = report.gap(plan.cost()).map_or("-".into(), percent);
        ("Gap to the best known", gap, format!("{}: {}", number(best.cost), text::provenance(best)))
    });
    let compared = comparison.into_iter().flat_map(|comparison| {
        let before = format!("{}; this design: {}", comparison.name, text::change(&plan.problem, comparison));
        let order = changes::order(comparison);
        [("Baseline", number(comparison.before.total()), before), ("To order", number(comparison.order_cost()), order)]
    });
    let found = plan.outlook.iter().flat_map(|outlook| {
        let scale = outlook
            .affordable
            .map(|affordable| ("Demands can grow", outlook::scale(affordable.scale), outlook::scale_proof(affordable)));
        let saved = outlook.year_by_year.map(|cost| {
            ("Looking ahead saves", number(cost - plan.cost()), format!("buying year by year costs {}", number(cost)))
        });
        scale.into_iter().chain(saved)
    });
    let about = plan.problem.rules.horizon.map_or(built, |_| "of all years together, discounted".into());
    let cards = [("Cost", number(plan.cost()), about)].into_iter().chain(found).chain(compared);
    let free = plan
        .free_routing_cost()
        .map(|cost| ("With free routing", number(cost), "if traffic could be sent any way".into()));
    cards.chain([("From optimal", format!("at most {from_optimal}"), proof)]).chain(free).chain(gap).collect()
}

/// Each year's cost, orders and map.
fn years(plan: &Plan, outlook: &Outlook) -> String {
    let each = (0..outlook.years.len()).filter_map(|year| Some((year, plan.year(year)?))).map(|(year, plan)| {
        let (problem, paid) = (&plan.problem, number(outlook.years[year].paid));
        let rows = outlook.orders(year).map(|(link, order)| {
            vec![
                problem.network[link].name.to_string(),
                ends(problem, problem.network.ends(link)),
                figures::modules(&order),
                number(order.cost()),
            ]
        });
        let orders = match outlook.orders(year).next() {
            Some(_) => Table::new(["Link", "Between", "To order", "Cost"], 3, rows).html(),
            None => "<p>There is nothing to order.</p>".into(),
        };
        format!("<h3>Year {}: {paid} to pay</h3>\n{}{orders}\n", year + 1, svg::map(&plan))
    });
    let overview = Table::new(outlook::YEAR_HEADER, 2, outlook::year_rows(outlook)).html();
    let shown = outlook
        .years
        .iter()
        .position(|year| year.problem.growth == plan.problem.growth && year.design == plan.design)
        .map_or(0, |year| year + 1);
    format!(
        "{overview}\n{}<p>The tables below are of the network as it stands in year {shown}.</p>",
        each.collect::<String>()
    )
}

fn compared(plan: &Plan, comparison: &Comparison) -> String {
    let (problem, name) = (&plan.problem, escaped(&comparison.name));
    let costs = Table::new(changes::COST_HEADER, 1, changes::cost_rows(comparison)).html();
    let text = format!("<p>Against the baseline, {name}.</p>\n{costs}\n");
    if comparison.links.is_empty() {
        return text + "<p>No link's modules change.</p>";
    }
    let links = comparison.links.iter().map(|changed| {
        let names = [problem.network[changed.link].name.to_string(), ends(problem, problem.network.ends(changed.link))];
        let held = [&changed.before, &changed.after, &changed.to_order()].map(figures::modules);
        let (preinstalled, [before, after]) = (problem.network[changed.link].preinstalled, changed.cost);
        [&names[..], &held, &[number(preinstalled), figures::difference(before, after)]].concat()
    });
    format!(
        "{text}<h3>Modules to order</h3>\n{}\n<h3>Links that change</h3>\n{}",
        Table::new(changes::ORDER_HEADER, 1, changes::order_rows(comparison)).html(),
        Table::new(["Link", "Between", "Baseline", "This design", "To order", "Pre-installed", "Cost"], 5, links)
            .html(),
    )
}

fn bill(report: &Report) -> Table {
    // By the bits of the capacity, which sort as positive numbers do: links, modules and cost.
    let mut sizes: BTreeMap<u64, [f64; 3]> = BTreeMap::new();
    for (module, count) in report.plan.design.modules.values().flat_map(|modules| modules.iter()) {
        let [links, modules, cost] = sizes.entry(module.capacity.to_bits()).or_default();
        (*links, *modules, *cost) = (*links + 1.0, *modules + count, *cost + count * module.cost);
    }
    let modules = sizes.into_iter().map(|(size, figures)| {
        [&[format!("Module of {}", number(f64::from_bits(size)))][..], &figures.map(number)].concat()
    });
    let cost = report.statistics().cost;
    let others = [("Pre-installed capacity", cost.preinstalled), ("Setup", cost.setup), ("Routing", cost.routing)];
    let others = others.into_iter().filter(|&(_, cost)| cost > 0.0).chain([("Total", cost.total())]);
    let others = others.map(|(item, cost)| vec![item.into(), String::new(), String::new(), number(cost)]);
    Table::new(["Item", "On links", "Count", "Cost"], 1, modules.chain(others))
}

fn links(plan: &Plan) -> Table {
    let (problem, uses) = (&plan.problem, link_uses(&plan.problem, &plan.design));
    let rows = uses.iter().filter(|(_, used)| used.is_installed()).map(|(link, used)| {
        let words = [
            problem.network[link].name.to_string(),
            ends(problem, problem.network.ends(link)),
            figures::modules(&plan.design.modules[link]),
        ];
        let figures = [problem.network[link].preinstalled, used.capacity, used.load, used.unused].map(number);
        [&words[..], &figures, &[whole_percent(used.usage()), number(used.cost.total())]].concat()
    });
    Table::new(
        ["Link", "Between", "Modules bought", "Pre-installed", "Capacity", "Load", "Unused", "Usage", "Cost"],
        3,
        rows,
    )
}
