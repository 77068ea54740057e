//! What a finished run comes to.

use ratatui::text::Line;

use super::metric_step::fullest;
use super::surface::Lines;
use crate::design::{CostParts, Rollout, peak_usage};
use crate::problem::Task;
use crate::report::figures::{duration, in_currency, money, percent_at_least};
use crate::report::{changes, failures, orders, rollout, text};
use crate::run::Point;
use crate::tui::state::{App, Goal, Study, WhatIf};
use crate::tui::theme::{BOUND, BROKEN, COST, GIVEN_UP, QUIET, STRONG};

/// The story of a run that is done and has a design. What matters most comes first, since a low box cuts the rest.
pub(super) fn result(app: &App, now: &Point) -> Lines {
    let (history, problem) = (&app.study.history, app.study.problem());
    let subject = match (problem.buys(), problem.rules.horizon) {
        (false, _) if app.study.period.is_some() => "The peak usage of all periods is",
        (false, _) => "The peak usage is",
        (true, None) => "The design costs",
        (true, Some(_)) => "All years together cost",
    };
    let (mut lines, order) = (Vec::new(), app.study.order());
    if let Some(words) = failures::unrouted(&app.study.evaluation) {
        lines.push(Line::styled(words + ".", STRONG.patch(BROKEN)));
    }
    if orders::is_worth_telling(problem, order) {
        let new_money = in_currency(&problem.network, order.cost());
        lines.push(Line::styled(format!("It needs {new_money} of new money."), STRONG.patch(COST)));
        let given_up = orders::disposals(problem, order);
        lines.extend(given_up.map(|words| Line::styled(format!("It gives up {words}."), GIVEN_UP)));
    }
    lines.push(Line::styled(format!("{subject} {}.", text::valued(problem, now.value)), STRONG.patch(COST)));
    lines.extend(comparison(app, now).map(|words| Line::styled(words, STRONG)));
    lines.extend(history.rollout().into_iter().flat_map(|rollout| findings(rollout)));
    lines.extend(fullest(&app.study));
    if problem.rules.budget.is_none() && now.bound > 0.0 {
        let proof = match problem.buys() {
            true => format!("Bound {}: {}.", money(now.bound), text::optimality(now.value, now.bound)),
            false => format!("No routing gets below {}.", percent_at_least(now.bound)),
        };
        lines.push(Line::styled(proof, BOUND));
    }
    if problem.task == Task::Route {
        lines.push("The network is routed as it stands. T tunes its metrics, and 6 shows its failures.".into());
        return lines;
    }
    let ending = text::ending(problem, history.trace.ending.as_ref());
    lines.push(format!("Done after {}: {ending}.", duration(history.trace.seconds)).into());
    lines.extend(history.can_go_back().then(|| Line::styled("b steps back; e explains.", QUIET)));
    lines
}

/// With the design before the what-if; else with the baseline; else with the run's first design.
fn comparison(app: &App, now: &Point) -> Option<String> {
    let (study, problem) = (&app.study, app.study.problem());
    if let Some((what_if, earlier)) = study.what_if.as_ref().zip(app.earlier.last()) {
        return Some(match answer(app, what_if, earlier) {
            (Some(before), answer) => format!("Against {} before the what-if: {answer}.", money(before)),
            (None, answer) => format!("The what-if: {answer}."),
        });
    }
    let (name, before) = match app.baseline().filter(|_| study.history.rollout().is_none()) {
        Some(baseline) if problem.buys() => (baseline.name.clone(), CostParts::of(&baseline.uses).total()),
        Some(baseline) => (baseline.name.clone(), peak_usage(&baseline.uses)),
        None if problem.rules.budget.is_some() => return None,
        None => ("the first design".into(), study.history.all_moments().first()?.point.value),
    };
    let change = if problem.buys() { changes::in_cost } else { changes::in_peak };
    (now.step > 0 || problem.buys() && app.baseline().is_some())
        .then(|| format!("Against {name}: {}.", change(before, now.value)))
}

/// What a plan or a budget has found out, in sentences.
pub(super) fn findings(rollout: &Rollout) -> Lines {
    let sentence =
        |(label, finding): (&str, String)| format!("{}{} {finding}.", label[..1].to_uppercase(), &label[1..]);
    rollout::findings(rollout).into_iter().map(|finding| sentence(finding).into()).collect()
}

/// The cost before the what-if, where that compares, and what the what-if does to it. A difference says something
/// only once the search before it has run its course.
pub(super) fn answer(app: &App, what_if: &WhatIf, earlier: &Study) -> (Option<f64>, String) {
    let (history, before) = (&app.study.history, earlier.history.point().map(|point| point.value));
    let tried_on = what_if.tried_on.as_ref().map(|baseline| peak_usage(&baseline.uses));
    match (tried_on.or(before), history.point().map(|now| now.value)) {
        (_, None) if history.is_done() => (None, "no design".into()),
        (Some(before), Some(peak)) if tried_on.is_some() => (None, changes::in_peak(before, peak)),
        _ if tried_on.is_some() => (None, "routing…".into()),
        _ if !app.is_comparable() => (None, "u goes back".into()),
        _ if !earlier.history.is_done() && app.study.player.goal == Goal::Pause && !history.is_done() => {
            (None, "space solves it and its baseline".into())
        }
        _ if !earlier.history.is_done() => (None, "its baseline is still being solved".into()),
        (None, _) => (None, "there was no design before".into()),
        _ if app.study.problem().rules.budget.is_some() => {
            let scale = earlier
                .history
                .rollout()
                .and_then(|rollout| rollout.affordable)
                .map_or(0.0, |affordable| affordable.scale);
            (None, format!("before, the budget covered {}", rollout::scale(scale)))
        }
        (Some(before), peak) if !app.study.problem().buys() => {
            (None, changes::in_peak(before, peak.unwrap_or(before)) + if history.is_done() { "" } else { " so far" })
        }
        (Some(before), None) => (Some(before), "no design yet".into()),
        (Some(before), Some(cost)) if what_if.only_tightens && cost < before * (1.0 - 1e-9) => {
            (Some(before), "no dearer; a longer search did better".into())
        }
        (Some(before), Some(cost)) if history.is_done() => (Some(before), changes::in_cost(before, cost)),
        (Some(before), Some(cost)) => (Some(before), format!("{} so far", changes::in_cost(before, cost))),
    }
}
