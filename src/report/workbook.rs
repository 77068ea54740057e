//! The report as the sheets of a workbook.

use super::document::{Columns, Value};
use super::question::question;
use super::{Report, alternatives, changes, date, facts, failures, links, metrics, orders, periods, routes, text};
use crate::formats::OutputSheet;

pub(super) fn workbook(report: &Report) -> Vec<OutputSheet> {
    let plan = &report.plan;
    let problem = &plan.problem;
    let answer = plan.answer.of_cost();
    // Ranking the failures first makes the summary as exact as their sheet.
    let losses = plan.evaluation.failures();
    let mut sheets = vec![summary(report), links::sheet(&plan.evaluation)];
    if let Some(answer) = answer {
        sheets.extend(orders::sheets(problem, &answer.order));
    }
    sheets.push(failures::sheet(problem, losses));
    sheets.push(routes::sheet(plan));
    sheets.extend(metrics::sheet(plan));
    sheets.extend(report.comparison().map(|comparison| changes::sheet(problem, &comparison)));
    sheets.extend(answer.and_then(|answer| Some(orders::sheet_of_years(answer.years.as_ref()?, &answer.order))));
    sheets.extend(periods::sheet(plan));
    sheets.extend(alternatives::sheet(&report.side_by_side()));
    sheets
}

fn summary(report: &Report) -> OutputSheet {
    let plan = &report.plan;
    let problem = &plan.problem;
    let mut items: Vec<(&str, Value)> = vec![
        ("network", problem.network.name.as_str().into()),
        ("date", date().into()),
        ("size", text::size(problem).into()),
        ("question", question(plan.first_problem()).into()),
    ];
    items.extend(text::units(problem).map(|units| ("units", units.into())));
    items.extend(facts::all(report).into_iter().flat_map(|fact| fact.values));
    let period = periods::in_busiest(problem);
    if !period.is_empty() {
        items.push(("note", format!("routes are those{period}").into()));
    }
    items.extend(text::notes(plan.first_problem()).into_iter().map(|note| ("note", note.into())));
    items.push(("model", format!("{}: {}", problem.model, text::rules(problem)).into()));
    items.push(("stopped because", text::ending(problem, plan.trace.ending.as_ref()).into()));

    let mut table = Columns::<(&str, Value)>::new();
    table.add("item", |&(item, _)| item);
    table.add("value", |(_, value)| value.clone());
    table.sheet("summary", items)
}
