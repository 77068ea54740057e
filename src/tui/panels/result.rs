//! What a finished run comes to.

use ratatui::text::Line;

use super::metric_step::fullest;
use super::surface::Lines;
use crate::design::{CostParts, peak_usage};
use crate::problem::{Objective, Problem};
use crate::report::figures::{duration, in_currency, money, percent, percent_at_least};
use crate::report::{changes, failures, orders, rollout, text};
use crate::run::{Answer, CostAnswer, PeakAnswer};
use crate::tui::state::{App, Goal, Study, WhatIf};
use crate::tui::theme::{BOUND, BROKEN, COST, GIVEN_UP, QUIET, STRONG};

/// The story of a run that is done and has a design. What matters most comes first, since a low box cuts the rest.
pub(super) fn result(app: &App, answer: &Answer) -> Lines {
    match answer {
        Answer::Cost(answer) => of_cost(app, answer),
        Answer::Peak(answer) => of_peak(app, answer),
    }
}

fn of_cost(app: &App, answer: &CostAnswer) -> Lines {
    let problem = app.study.problem();
    let CostAnswer { cost, bound, ref order, .. } = *answer;
    let mut lines = Vec::new();
    if orders::is_worth_telling(problem, order) {
        let new_money = in_currency(&problem.network, order.cost());
        lines.push(Line::styled(format!("It needs {new_money} of new money."), STRONG.patch(COST)));
        let given_up = orders::disposals(problem, order);
        lines.extend(given_up.map(|words| Line::styled(format!("It gives up {words}."), GIVEN_UP)));
    }
    let subject = if answer.years.is_some() { "All years together cost" } else { "The design costs" };
    lines.push(Line::styled(format!("{subject} {}.", money(cost)), STRONG.patch(COST)));

    let baseline = app.baseline();
    let compared = match &baseline {
        _ if answer.affordable.is_some() => None,
        Some(baseline) if answer.years.is_none() => Some((&*baseline.name, CostParts::of(&baseline.uses).total())),
        _ => first_design(&app.study).filter(|_| has_moved(&app.study) || baseline.is_some()),
    };
    lines.extend(comparison(app, compared.map(|(name, before)| (name, changes::in_cost(before, cost)))));
    lines.extend(findings(problem, answer));
    if answer.affordable.is_none() && bound > 0.0 {
        lines.push(Line::styled(format!("Bound {}: {}.", money(bound), text::optimality(cost, bound)), BOUND));
    }
    lines.extend(ending(&app.study));
    lines
}

fn of_peak(app: &App, answer: &PeakAnswer) -> Lines {
    let study = &app.study;
    let mut lines = Vec::new();
    if let Some(words) = failures::unrouted(&study.evaluation) {
        lines.push(Line::styled(words + ".", STRONG.patch(BROKEN)));
    }
    let subject = if study.period.is_some() { "The peak usage of all periods is" } else { "The peak usage is" };
    lines.push(Line::styled(format!("{subject} {}.", percent(answer.peak)), STRONG.patch(COST)));

    let baseline = app.baseline();
    let compared = baseline.as_ref().map(|baseline| (&*baseline.name, peak_usage(&baseline.uses)));
    let compared = compared.or(first_design(study)).filter(|_| has_moved(study));
    lines.extend(comparison(app, compared.map(|(name, before)| (name, peak_change(before, answer.peak)))));
    lines.extend(fullest(study));
    let Some(tuning) = answer.tuning else {
        lines.push("The network is routed as it stands. T tunes its metrics, and 6 shows its failures.".into());
        return lines;
    };
    if tuning.bound > 0.0 {
        lines.push(Line::styled(format!("No routing gets below {}.", percent_at_least(tuning.bound)), BOUND));
    }
    lines.extend(ending(study));
    lines
}

fn first_design(study: &Study) -> Option<(&'static str, f64)> {
    Some(("the first design", study.history.all_moments().first()?.point.value))
}

fn has_moved(study: &Study) -> bool {
    study.history.point().is_some_and(|now| now.step > 0)
}

/// With the design before the what-if, or else with `other`, which is a name and the change from that design.
fn comparison(app: &App, other: Option<(&str, String)>) -> Option<Line<'static>> {
    let words = if let (Some(what_if), Some(earlier)) = (&app.study.what_if, app.earlier.last()) {
        match effect_of(app, what_if, earlier) {
            (Some(before), effect) => format!("Against {} before the what-if: {effect}.", money(before)),
            (None, effect) => format!("The what-if: {effect}."),
        }
    } else {
        let (name, change) = other?;
        format!("Against {name}: {change}.")
    };
    Some(Line::styled(words, STRONG))
}

fn ending(study: &Study) -> Lines {
    let trace = &study.history.trace;
    let why = text::ending(study.problem(), trace.ending.as_ref());
    let mut lines = vec![format!("Done after {}: {why}.", duration(trace.seconds)).into()];
    if study.history.can_go_back() {
        lines.push(Line::styled("b steps back; e explains.", QUIET));
    }
    lines
}

/// What a plan or a budget has found out, in sentences.
pub(super) fn findings(problem: &Problem, answer: &CostAnswer) -> Lines {
    let lines = rollout::facts(problem, answer).into_iter().filter_map(|fact| fact.line);
    lines.map(|(label, words)| text::sentence(&format!("{label} {words}")).into()).collect()
}

/// The cost before the what-if, where that compares, and what the what-if does to it. A difference says something
/// only once the search before it has run its course.
pub(super) fn effect_of(app: &App, what_if: &WhatIf, earlier: &Study) -> (Option<f64>, String) {
    let history = &app.study.history;
    let before = earlier.history.point().map(|point| point.value);
    let tried_on = what_if.tried_on.as_ref().map(|baseline| peak_usage(&baseline.uses));
    match (tried_on.or(before), history.point().map(|now| now.value)) {
        (_, None) if history.is_done() => (None, "no design".into()),
        (Some(before), Some(peak)) if tried_on.is_some() => (None, peak_change(before, peak)),
        _ if tried_on.is_some() => (None, "routing…".into()),
        _ if !app.is_comparable() => (None, "u goes back".into()),
        _ if !earlier.history.is_done() && app.study.player.goal == Goal::Pause && !history.is_done() => {
            (None, "space solves it and its baseline".into())
        }
        _ if !earlier.history.is_done() => (None, "its baseline is still being solved".into()),
        (None, _) => (None, "there was no design before".into()),
        _ if app.study.problem().rules.budget.is_some() => {
            let scale =
                earlier.answer().and_then(|answer| answer.of_cost()?.affordable).map_or(0.0, |budget| budget.scale);
            (None, format!("before, the budget covered {}", rollout::scale(scale)))
        }
        (Some(before), peak) if app.study.problem().objective() == Objective::Peak => {
            (None, peak_change(before, peak.unwrap_or(before)) + if history.is_done() { "" } else { " so far" })
        }
        (Some(before), None) => (Some(before), "no design yet".into()),
        (Some(before), Some(cost)) if what_if.only_tightens && cost < before * (1.0 - 1e-9) => {
            (Some(before), "no dearer; a longer search did better".into())
        }
        (Some(before), Some(cost)) if history.is_done() => (Some(before), changes::in_cost(before, cost)),
        (Some(before), Some(cost)) => (Some(before), format!("{} so far", changes::in_cost(before, cost))),
    }
}

/// Like `peak 120.00% → 93.20%`.
pub(super) fn peak_change(before: f64, after: f64) -> String {
    format!("peak {} → {}", percent(before), percent(after))
}
