//! JSON for programs. Fields may be added; none is renamed or removed.

use serde_json::{Value, json};

use super::figures::tidy;
use super::{Reference, Report, optimality_gap, text};
use crate::design::{Outlook, Statistics, Verdict, Year};
use crate::problem::{Module, Problem, Scenario};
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

fn rules(problem: &Problem) -> Value {
    let (rules, horizon) = (problem.rules, problem.rules.horizon);
    let survived = [(rules.survives_nodes, "nodes"), (rules.survives_groups, "groups")];
    json!({
        "survive": survived.into_iter().filter(|&(is_asked, _)| is_asked).map(|(_, kind)| kind).collect::<Value>(),
        "max_usage": rules.max_usage,
        "max_delay": rules.max_delay,
        "budget": rules.budget,
        "years": horizon.map(|horizon| horizon.years),
        "growth": horizon.map(|horizon| horizon.growth),
        "discount": horizon.map(|horizon| horizon.discount),
    })
}

fn years(outlook: &Outlook) -> Value {
    let year = |(number, year): (usize, &Year)| {
        let network = &year.problem.network;
        let orders = outlook.orders(number).flat_map(|(link, modules)| {
            let order = |(module, count): (Module, f64)| {
                json!({ "link": network[link].name.text, "capacity": module.capacity, "count": tidy(count), "cost": tidy(count * module.cost) })
            };
            modules.iter().map(order).collect::<Vec<_>>()
        });
        json!({
            "year": number + 1,
            "demand_scale": tidy(year.problem.growth),
            "cost": tidy(year.paid),
            "discounted_cost": tidy(year.discounted),
            "orders": orders.collect::<Value>(),
        })
    };
    outlook.years.iter().enumerate().map(year).collect()
}

/// Every field of a solve, with `null` for all that needs a design.
fn blank(problem: &Problem, reference: Option<&Reference>, ending: Option<&Ending>, seconds: f64) -> Value {
    let best = reference.map(|reference| &reference.best);
    json!({
        "network": problem.network.name,
        "model": problem.model.to_string(),
        "rules": rules(problem),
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
        "message": text::ending(problem, ending),
        "notes": text::notes(problem),
        "fingerprint": crate::formats::fingerprint(&problem.network),
        "stages": [],
        "cost_by_iteration": [],
        "statistics": null,
        "baseline": null,
        "demand_scale": null,
        "demand_scale_bound": null,
        "years": null,
        "year_by_year_cost": null,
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
    let mut value = blank(plan.first_problem(), report.reference.as_ref(), trace.ending.as_ref(), trace.seconds);
    value["cost"] = json!(tidy(plan.cost()));
    value["lower_bound"] = json!(tidy(plan.lower_bound()));
    value["lower_bound_source"] = json!(trace.last().proof.name());
    value["optimality_gap_percent"] = json!(optimality_gap(plan.cost(), plan.lower_bound()));
    value["gap_percent"] = json!(report.gap(plan.cost()));
    value["beats_best_known"] = json!(report.best_known().is_some_and(|best| best.is_beaten_by(plan.cost())));
    value["stages"] = stages.collect();
    value["cost_by_iteration"] = trace.cost_by_iteration().into_iter().map(tidy).collect();
    value["statistics"] = json!(report.statistics());
    if let Some(outlook) = &plan.outlook {
        value["demand_scale"] = json!(outlook.affordable.map(|affordable| affordable.scale));
        value["demand_scale_bound"] = json!(outlook.affordable.map(|affordable| tidy(affordable.bound)));
        value["years"] = json!(plan.problem.rules.horizon.map(|_| years(outlook)));
        value["year_by_year_cost"] = json!(outlook.year_by_year.map(tidy));
    }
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
        SolveError::NoneFound | SolveError::BadStart(_) => Ending::NoneFound,
    };
    let mut value = blank(problem, reference, Some(&ending), seconds);
    value["message"] = json!(error.to_string());
    value
}

pub(crate) fn verdict(
    problem: &Problem,
    verdict: &Verdict,
    statistics: &Statistics,
    demand_scale: Option<f64>,
    failures: Option<&[Loss]>,
) -> Value {
    let failure = |loss: &Loss| {
        let name = &problem.network.name_of(loss.failed).text;
        json!({
            "link": matches!(loss.failed, Scenario::Link(_)).then_some(name),
            "node": matches!(loss.failed, Scenario::Node(_)).then_some(name),
            "group": matches!(loss.failed, Scenario::Group(_)).then_some(name),
            "demands_hit": loss.demands,
            "traffic_hit": tidy(loss.traffic),
            "rerouted": tidy(loss.carried()),
            "lost": tidy(loss.lost),
        })
    };
    json!({
        "network": problem.network.name,
        "model": problem.model.to_string(),
        "rules": rules(problem),
        "demand_scale": demand_scale,
        "feasible": verdict.is_feasible(),
        "cost": tidy(verdict.cost()),
        "violations": verdict.violations(),
        "statistics": statistics,
        "failures": failures.map(|losses| losses.iter().map(failure).collect::<Value>()),
    })
}
