//! Which question a run answers, in one line. Much of it follows from the input, so the user may not have chosen it.

use crate::problem::{Problem, Task};

/// Without its capital.
pub(crate) fn question(problem: &Problem) -> String {
    let harm = if problem.spares_failures() { ", if the worst failure may not get worse" } else { "" };
    format!("{} {}{}{harm}?", aim(problem), routing(problem), states(problem))
}

fn aim(problem: &Problem) -> &'static str {
    let rules = problem.rules;
    match problem.task {
        Task::Route => "how full are the links",
        Task::Tune => "how low can the peak usage go",
        Task::Design if rules.budget.is_some() => "how much traffic does the budget cover",
        Task::Design if rules.horizon.is_some() => "what is the cheapest plan of orders",
        Task::Design if problem.keeps_modules() || problem.owns_capacity() && !problem.owns_modules() => {
            "what is the cheapest order"
        }
        Task::Design => "what is the cheapest network",
    }
}

fn routing(problem: &Problem) -> &'static str {
    match problem.task {
        Task::Route => "under today's metrics",
        Task::Tune => "with other metrics",
        Task::Design if !problem.model.has_metrics() => "with routes that are free to choose",
        Task::Design if problem.existing.is_running() && problem.rules.max_metric_changes == Some(0) => {
            "under today's metrics"
        }
        Task::Design => "with metrics that are free to choose",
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
