//! JSON for programs. Fields may be added; none is renamed or removed.

use serde_json::{Value, json};

use super::figures::tidy;
use super::{Reference, Report, optimality_gap, text};
use crate::design::{Statistics, Verdict};
use crate::problem::Problem;
use crate::run::SolveError;
use crate::solver::{Ending, Loss};

fn stop_reason(ending: Option<&Ending>) -> &'static str {
    match ending {
        Some(Ending::Optimal) => "optimal",
        Some(Ending::Finished) => "finished",
        Some(Ending::IterationLimit) => "iteration_limit",
        Some(Ending::TimeLimit) => "time_limit",
        Some(Ending::Infeasible(_)) => "infeasible",
        Some(Ending::NoneFound) => "no_design_found",
        Some(Ending::Interrupted) | None => "interrupted",
    }
}

/// Every field of a solve, with `null` for all that needs a design.
fn blank(problem: &Problem, reference: Option<&Reference>, ending: Option<&Ending>, seconds: f64) -> Value {
    let best = reference.map(|reference| &reference.best);
    json!({
        "network": problem.network.name,
        "model": problem.model.to_string(),
        "cost": null,
        "lower_bound": null,
        "lower_bound_source": null,
        "optimality_gap_percent": null,
        "best_known": best.map(|best| best.cost),
        "best_known_proven": best.map(|best| best.proven),
        "best_known_source": best.map(|best| &best.source),
        "gap_percent": null,
        "beats_best_known": false,
        "seconds": seconds,
        "stop_reason": stop_reason(ending),
        "message": text::ending(ending),
        "notes": text::notes(problem),
        "fingerprint": crate::formats::fingerprint(&problem.network),
        "stages": [],
        "cost_by_iteration": [],
        "statistics": null,
        "baseline": null,
    })
}

pub(crate) fn solved(report: &Report) -> Value {
    let (plan, trace) = (&report.plan, &report.plan.trace);
    let stages = trace.stages.iter().zip(report.statistics_columns()).map(|(result, (_, statistics))| {
        json!({
            "name": result.stage.name(),
            "cost": tidy(result.cost),
            "gap_percent": report.gap(result.cost),
            "seconds": result.seconds,
            "statistics": statistics,
        })
    });
    let mut value = blank(&plan.problem, report.reference.as_ref(), trace.ending.as_ref(), trace.seconds);
    value["cost"] = json!(tidy(plan.cost()));
    value["lower_bound"] = json!(tidy(plan.lower_bound()));
    value["lower_bound_source"] = json!(trace.last().proof.name());
    value["optimality_gap_percent"] = json!(optimality_gap(plan.cost(), plan.lower_bound()));
    value["gap_percent"] = json!(report.gap(plan.cost()));
    value["beats_best_known"] = json!(report.best_known().is_some_and(|best| best.is_beaten_by(plan.cost())));
    value["stages"] = stages.collect();
    value["cost_by_iteration"] = trace.cost_by_iteration().into_iter().map(tidy).collect();
    value["statistics"] = json!(report.statistics());
    value["baseline"] = json!(report.comparison().map(|comparison| json!({
        "name": comparison.name,
        "cost": tidy(comparison.before.total()),
        "links_changed": comparison.links.len(),
        "order_cost": tidy(comparison.order_cost()),
    })));
    value
}

pub(crate) fn unsolved(problem: &Problem, reference: Option<&Reference>, error: &SolveError, seconds: f64) -> Value {
    let ending = match error {
        SolveError::Infeasible(why) => Ending::Infeasible(why.clone()),
        SolveError::NoneFound => Ending::NoneFound,
    };
    let mut value = blank(problem, reference, Some(&ending), seconds);
    value["message"] = json!(error.to_string());
    value
}

pub(crate) fn verdict(
    problem: &Problem,
    verdict: &Verdict,
    statistics: &Statistics,
    failures: Option<&[Loss]>,
) -> Value {
    let failure = |loss: &Loss| {
        json!({
            "link": problem.network[loss.link].name.text,
            "demands_hit": loss.demands,
            "traffic_hit": tidy(loss.traffic),
            "rerouted": tidy(loss.carried()),
            "lost": tidy(loss.lost),
        })
    };
    json!({
        "network": problem.network.name,
        "model": problem.model.to_string(),
        "feasible": verdict.is_feasible(),
        "cost": tidy(verdict.cost()),
        "violations": verdict.violations(),
        "statistics": statistics,
        "failures": failures.map(|losses| losses.iter().map(failure).collect::<Value>()),
    })
}
