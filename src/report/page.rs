//! The report as one self-contained page.

use super::document::{Block, Document};
use super::figures::{counted, duration, in_currency, in_traffic_unit, money};
use super::links::Medium;
use super::question::question;
use super::routes::Split;
use super::{
    Report, alternatives, changes, charts, date, facts, failures, links, metrics, orders, periods, rollout, routes,
    statistics, text,
};
use crate::design::{Comparison, Order, Rollout};
use crate::problem::Problem;
use crate::run::{Answer, CostAnswer, Plan};

pub(super) fn page(report: &Report) -> String {
    let name = &report.plan.problem.network.name;
    // The page lists every failure. Ranking them first makes the opening as exact as that table.
    report.plan.evaluation.failures();
    match &report.plan.answer {
        Answer::Cost(answer) => of_design(report, answer)
            .html(&format!("Network design for {name}"), "The design has passed an independent feasibility check"),
        Answer::Peak(_) => of_loads(report)
            .html(&format!("Shortest-path routing of {name}"), "An independent check has confirmed the peak"),
    }
}

fn of_design(report: &Report, answer: &CostAnswer) -> Document {
    let plan = &report.plan;
    let evaluation = &plan.evaluation;
    let mut document = opening(report, order_in_words(&plan.problem, answer), Some(ownership(plan.first_problem())));
    if let Some(years) = &answer.years {
        document.add("Years", each_year(plan, years));
    } else {
        document.add("Map", [Block::Chart(charts::map(plan))]);
        document.add("To order", ordered(&plan.problem, &answer.order));
    }
    document.add_table("Metrics to set", metrics::table(plan));
    add_periods(&mut document, plan);
    failures::add_unprotected(&mut document, evaluation);
    add_failures(&mut document, plan);
    if let Some(comparison) = report.comparison() {
        document.add("Changes", compared(&plan.problem, &comparison));
    }
    let links = links::table(evaluation, Medium::Costs, links::installed(evaluation));
    if answer.years.is_none() && charts::marks_orders(&plan.problem, &answer.order) && !links.is_empty() {
        // The first map shows the orders, so how full the links are is still to be drawn.
        document.add("Links", [Block::Chart(charts::usage_map(plan)), Block::Table(links)]);
    } else {
        document.add_table("Links", links);
    }
    document.add("Bill of modules", [Block::Table(orders::bill(evaluation))]);
    add_routes(&mut document, plan);
    let statistics =
        [Block::Heading("Statistics".into()), Block::Table(statistics::table(&report.statistics_by_stage()))];
    document.add("How it was found", method(report).into_iter().chain(statistics));
    document
}

fn of_loads(report: &Report) -> Document {
    let plan = &report.plan;
    let mut document = opening(report, Vec::new(), None);
    document.add_table("Metrics to set", metrics::table(plan));
    document.add("Map", [Block::Chart(charts::map(plan))]);
    add_periods(&mut document, plan);
    if !report.asked.is_empty() {
        let splits = report.asked.iter().map(|demand| Split::of(plan, demand));
        let blocks = splits.flat_map(|split| [Some(Block::Heading(split.title())), split.table().map(Block::Table)]);
        document.add("Paths", blocks.flatten());
    }
    let links = links::fullest_first(&plan.evaluation);
    document.add_table("Links, the fullest first", links::table(&plan.evaluation, Medium::Loads, links));
    add_failures(&mut document, plan);
    add_routes(&mut document, plan);
    document.add("How it was found", method(report));
    document
}

/// What was asked, the `findings` and the worst failure in sentences, the headline figures, and what was assumed.
fn opening(report: &Report, mut findings: Vec<String>, ownership: Option<&str>) -> Document {
    let plan = &report.plan;
    let problem = &plan.problem;
    let asked = plan.first_problem();
    findings.push(failures::risk(plan));
    let mut document = Document::default();
    document.add_untitled([
        paragraph(&format!("{}. {}. Rules: {}", date(), text::size_and_units(problem), text::rules(problem))),
        Block::Paragraph(format!("The question: {}", question(asked))),
        Block::Lead(findings.iter().map(|words| text::sentence(words)).collect::<Vec<_>>().join(" ")),
        Block::Facts(facts::all(report)),
    ]);
    let traffic = in_traffic_unit(&asked.network, asked.total_traffic());
    let mut assumed = Vec::from_iter(ownership.map(String::from));
    assumed.push(format!("the traffic is {traffic} in all{}", periods::in_busiest(asked)));
    document.add("What was assumed", [Block::List(assumed), Block::Cautions(text::notes(asked))]);
    document.add_table("What-ifs, side by side", alternatives::table(&report.side_by_side()));
    document
}

fn paragraph(words: &str) -> Block {
    Block::Paragraph(text::sentence(words))
}

fn order_in_words(problem: &Problem, CostAnswer { order, years, .. }: &CostAnswer) -> Vec<String> {
    let needs = if order.buys_anything() {
        let cost = in_currency(&problem.network, order.cost());
        format!("it needs {cost} of new money, for {}", orders::purchases(order))
    } else {
        "nothing needs to be ordered".into()
    };
    let mut findings = vec![needs];
    findings
        .extend(orders::disposals(problem, order).map(|words| format!("it gives up modules that are owned: {words}")));
    findings.extend(years.as_deref().and_then(rollout::early_order));
    findings
}

fn ownership(problem: &Problem) -> &'static str {
    if problem.owns_modules() {
        "orders are against what is owned: the design that it starts from, and any pre-installed capacity"
    } else if problem.owns_capacity() {
        "orders are against what is owned: the pre-installed capacity"
    } else {
        "nothing is owned yet"
    }
}

fn ordered(problem: &Problem, order: &Order) -> Vec<Block> {
    let mut blocks = Vec::new();
    if order.buys_anything() {
        blocks.push(Block::Table(orders::purchase_table(problem, order)));
    } else {
        blocks.push(paragraph("there is nothing to order"));
    }
    if order.gives_up_anything() {
        blocks.push(paragraph("these modules are owned, and are given up. Nothing is counted as coming back for them"));
        blocks.push(Block::Table(orders::disposal_table(problem, order)));
    }
    blocks
}

/// Each year's cost, orders and map.
fn each_year(plan: &Plan, years: &Rollout) -> Vec<Block> {
    let mut blocks = vec![Block::Table(rollout::table(years))];
    for (number, year) in years.years.iter().enumerate() {
        let plan = plan.about(&year.problem, &year.design);
        let order = years.order(number);
        let to_pay = in_currency(&year.problem.network, years.to_pay(number));
        blocks.push(Block::Heading(format!("Year {}: {to_pay} to pay", number + 1)));
        blocks.extend(ordered(&year.problem, &order));
        if year.routing_cost > 0.0 {
            blocks.push(paragraph(&format!("routing costs {} in this year", money(year.routing_cost))));
        }
        let map = if order.links.is_empty() { charts::usage_map(&plan) } else { charts::order_map(&plan, &order) };
        blocks.push(Block::Chart(map));
    }
    blocks.push(paragraph(&format!(
        "the tables below are of the network as it stands in year {}",
        plan.year_shown() + 1
    )));
    blocks
}

fn add_periods(document: &mut Document, plan: &Plan) {
    let uses = plan.periods();
    if !uses.is_empty() {
        let chart = Block::Chart(charts::traffic(&plan.problem, &uses));
        document.add("Traffic over time", [chart, Block::Table(periods::deciding_table(&uses))]);
    }
}

fn add_failures(document: &mut Document, plan: &Plan) {
    document.add_table("Failures, the worst first", failures::table(&plan.problem, plan.evaluation.failures()));
}

fn compared(problem: &Problem, comparison: &Comparison) -> Vec<Block> {
    let mut blocks = vec![
        paragraph(&format!("against the baseline, {}", comparison.name)),
        Block::Table(changes::cost_columns().table(changes::cost_rows(comparison))),
    ];
    if comparison.links.is_empty() {
        blocks.push(paragraph("no link's modules change"));
    } else {
        blocks.push(Block::Heading("Links that change".into()));
        blocks.push(Block::Table(changes::link_table(problem, comparison)));
    }
    blocks
}

fn add_routes(document: &mut Document, plan: &Plan) {
    let (table, demands) = routes::of_largest_demands(plan);
    if table.is_empty() {
        return;
    }
    let mut blocks = Vec::new();
    let period = periods::in_busiest(&plan.problem);
    if !period.is_empty() {
        blocks.push(paragraph(period.trim_start()));
    }
    if demands > routes::MAX_LISTED {
        let all = counted(demands, "demand");
        blocks.push(paragraph(&format!("the {} largest of {all}. A workbook has them all", routes::MAX_LISTED)));
    }
    blocks.push(Block::Table(table));
    document.add("Routes, the largest demand first", blocks);
}

fn method(report: &Report) -> Vec<Block> {
    let Plan { problem, trace, .. } = &report.plan;
    let mut blocks = vec![paragraph(&format!("model {}: {}", problem.model, text::rules(problem)))];
    blocks.extend(text::heuristic(trace.heuristic).as_deref().map(paragraph));
    if !problem.has_fixed_routing() {
        let why = text::ending(problem, trace.ending.as_ref());
        blocks.push(Block::Heading("Convergence".into()));
        blocks.push(Block::Chart(charts::convergence(report)));
        blocks.push(paragraph(&format!("the search ran for {} and ended because {why}", duration(trace.seconds))));
    }
    blocks
}
