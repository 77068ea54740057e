//! The report as one self-contained page.

use std::collections::BTreeMap;

use super::figures::{self, duration, number, percent, percent_at_most};
use super::rows::statistics_table;
use super::table::Table;
use super::{Report, ends, optimality_gap, svg, text};
use crate::design::link_uses;
use crate::formats::escaped;
use crate::run::Plan;

const STYLE: &str = include_str!("../../assets/report.css");

pub(super) fn page(report: &Report) -> String {
    let (plan, problem) = (&report.plan, &report.plan.problem);
    let name = escaped(&problem.network.name);
    let about = format!("{}. Model {}: {}.", text::size(problem), problem.model, problem.model.in_words());
    let notes: String = text::notes(problem).iter().map(|note| format!("<li>{}</li>", escaped(note))).collect();
    let search = format!(
        "The search ran for {} and ended because {}.",
        duration(plan.trace.seconds),
        text::ending(plan.trace.ending.as_ref())
    );
    let sections = [
        ("Map", svg::map(plan)),
        ("Convergence", format!("{}<p>{search}</p>", svg::convergence(report))),
        ("Bill of modules", bill(report).html()),
        ("Links", links(plan).html()),
        ("Statistics", statistics_table(&report.statistics_columns()).html()),
    ];
    let sections: String =
        sections.iter().map(|(title, body)| format!("<section>\n<h2>{title}</h2>\n{body}\n</section>\n")).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Network design for {name}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1>Network design for {name}</h1>\n<p>{about}</p>\n<ul class=\"notes\">{notes}</ul>\n<dl>\n{}</dl>\n{sections}\
         <footer>Made by muc {}. The design has passed an independent feasibility check.</footer>\n</body>\n</html>\n",
        headline(report),
        env!("CARGO_PKG_VERSION"),
    )
}

fn headline(report: &Report) -> String {
    let plan = &report.plan;
    let from_optimal = percent_at_most(optimality_gap(plan.cost(), plan.lower_bound()));
    let built =
        format!("{} of {} links have capacity", report.statistics().installed_links, plan.problem.network.link_count());
    let proof = format!("no design costs less than {}", number(plan.lower_bound()));
    let gap = report.best_known().map(|best| {
        let gap = report.gap(plan.cost()).map_or("-".into(), percent);
        ("Gap to the best known", gap, format!("{}: {}", number(best.cost), text::provenance(best)))
    });
    let cards = [("Cost", number(plan.cost()), built), ("From optimal", format!("at most {from_optimal}"), proof)]
        .into_iter()
        .chain(gap);
    cards
        .map(|(title, figure, remark)| {
            format!("<div><dt>{title}</dt><dd><b>{figure}</b>{}</dd></div>\n", escaped(&remark))
        })
        .collect()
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
        let figures = [used.capacity, used.load, used.unused()].map(number);
        [&words[..], &figures, &[format!("{:.0}%", 100.0 * used.usage()), number(used.cost.total())]].concat()
    });
    Table::new(["Link", "Between", "Modules bought", "Capacity", "Load", "Unused", "Usage", "Cost"], 3, rows)
}
