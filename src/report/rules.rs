//! The planning rules, in words and as JSON.

use serde::Serialize;

use super::figures::{counted, in_currency, number};
use crate::problem::Problem;

#[derive(Default, Serialize)]
struct RuleFields {
    survive: Vec<&'static str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    where_possible: bool,
    max_usage: Option<f64>,
    max_delay: Option<f64>,
    budget: Option<f64>,
    years: Option<usize>,
    growth: Option<f64>,
    discount: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_metric_changes: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    asymmetric_metrics: bool,
}

/// The value of `rules` in the JSON.
pub(super) fn as_json(problem: &Problem) -> serde_json::Value {
    let (rules, horizon) = (problem.rules, problem.rules.horizon);
    let survived = [(rules.survives_nodes, "nodes"), (rules.survives_groups, "groups")];
    let rules = RuleFields {
        survive: survived.into_iter().filter(|&(is_asked, _)| is_asked).map(|(_, kind)| kind).collect(),
        where_possible: rules.where_possible,
        max_usage: rules.max_usage,
        max_delay: rules.max_delay,
        budget: rules.budget,
        years: horizon.map(|horizon| horizon.years),
        growth: horizon.map(|horizon| horizon.growth),
        discount: horizon.map(|horizon| horizon.discount),
        max_metric_changes: rules.max_metric_changes,
        asymmetric_metrics: rules.asymmetric_metrics,
    };
    serde_json::json!(rules)
}

pub(crate) fn planning_rules(problem: &Problem) -> Vec<String> {
    let rules = problem.rules;
    let has_own_limits = problem.network.demands.values().any(|demand| demand.max_delay.is_some());
    let words = [
        rules.survives_nodes.then(|| "node failures".into()),
        rules.survives_groups.then(|| "risk groups".into()),
        rules.where_possible.then(|| "protected where possible".into()),
        rules.max_usage.map(|percent| format!("usage up to {}%", number(percent))),
        rules.max_delay.map(|delay| format!("delay up to {} ms", number(delay))),
        has_own_limits.then(|| "demands' own delays".into()),
        rules.max_metric_changes.map(|most| match most {
            0 => "today's metrics".into(),
            _ => format!("at most {}", counted(most, "metric change")),
        }),
        rules.asymmetric_metrics.then(|| "a metric for each direction".into()),
        rules.budget.map(|budget| format!("budget {}", in_currency(&problem.network, budget))),
        rules
            .horizon
            .map(|horizon| format!("{} at {}% growth", counted(horizon.years, "year"), number(horizon.growth))),
        rules
            .horizon
            .filter(|horizon| horizon.discount > 0.0)
            .map(|horizon| format!("{}% discount", number(horizon.discount))),
    ];
    words.into_iter().flatten().collect()
}
