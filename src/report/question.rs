//! Which question a run answers, in one line. Much of it follows from the input, so the user may not have chosen it.

use crate::problem::{Problem, Question};

/// Without its capital.
pub(crate) fn question(problem: &Problem) -> String {
    let has_orders = problem.keeps_modules() || problem.owns_capacity() && !problem.owns_modules();
    let (aim, routing) = match problem.question() {
        Question::Route => ("how full are the links", "under today's metrics"),
        Question::Tune => ("how low can the peak usage go", "with other metrics"),
        Question::Budget { .. } => ("how much traffic does the budget cover", routing_of_design(problem)),
        Question::Plan(_) => ("what is the cheapest plan of orders", routing_of_design(problem)),
        Question::Design if has_orders => ("what is the cheapest order", routing_of_design(problem)),
        Question::Design => ("what is the cheapest network", routing_of_design(problem)),
    };
    let harm = if problem.spares_failures() { ", if the worst failure may not get worse" } else { "" };
    format!("{aim} {routing}{}{harm}?", states(problem))
}

fn routing_of_design(problem: &Problem) -> &'static str {
    if !problem.model.has_metrics() {
        "with routes that are free to choose"
    } else if problem.existing.is_running() && problem.rules.max_metric_changes == Some(0) {
        "under today's metrics"
    } else {
        "with metrics that are free to choose"
    }
}

fn states(problem: &Problem) -> &'static str {
    match (problem.network.periods.is_some(), problem.model.survives()) {
        (true, true) => ", in every period and single failure",
        (true, false) => ", in every period, while nothing has failed",
        (false, true) => ", in every single failure",
        (false, false) => ", while nothing has failed",
    }
}
