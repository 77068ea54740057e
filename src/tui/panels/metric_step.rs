//! A step under shortest-path routing, in plain words: which metrics changed, which traffic moved, and what that gained.

use ratatui::text::{Line, Span};

use super::names::link_name;
use super::step_lines::resized_links;
use super::surface::Lines;
use crate::problem::{LinkId, MetricPair, Objective};
use crate::report::figures::{counted, money, number, percent};
use crate::report::{ends, metrics, periods};
use crate::run::Moment;
use crate::solver::MetricOrigin;
use crate::tui::state::Study;
use crate::tui::theme::{BROKEN, COST, QUIET, ROUTE, STEP, STRONG};

/// More changed metrics than this come after the traffic, which they would push out of sight.
const FEW_CHANGES: usize = 3;
const MAX_LISTED: usize = 40;

pub(super) fn method(origin: MetricOrigin) -> &'static str {
    match origin {
        MetricOrigin::Today => "today's",
        MetricOrigin::Given => "given",
        MetricOrigin::Prices => "by price",
        MetricOrigin::Descent => "descent",
        MetricOrigin::Annealing => "annealing",
    }
}

/// For a row of the log.
pub(super) fn in_short(study: &Study, step: usize) -> String {
    match study.history.all_moments()[step].metrics[..] {
        _ if step == 0 => "the first metrics".into(),
        [(link, _)] => format!("metric of {}", link_name(study.problem(), link)),
        ref changed => counted(changed.len(), "metric"),
    }
}

/// A title, and the lines under it.
pub(super) fn tell(study: &Study, origin: MetricOrigin, moment: &Moment) -> (String, Lines) {
    if moment.point.step == 0 {
        let words = match origin {
            MetricOrigin::Today => "The routers take the shortest paths under today's metrics.",
            MetricOrigin::Given => "The routers take the shortest paths under the given metrics.",
            MetricOrigin::Prices => {
                "Each link is as long as its capacity is dear, and is sized for what shortest paths put on it."
            }
            MetricOrigin::Descent | MetricOrigin::Annealing => {
                "The first metrics broke a rule, so they were changed until all traffic fitted."
            }
        };
        return ("First metrics".into(), [words.into()].into_iter().chain(fullest(study)).collect());
    }
    let problem = study.problem();
    let shift = study.shift();
    let gain = match moment.saving {
        saving if problem.objective() == Objective::Cost => format!("Saves {}.", money(saving)),
        saving if saving >= 0.005 => {
            format!("The peak falls from {} to {}.", percent(moment.point.value + saving), percent(moment.point.value))
        }
        _ => "The peak stays, and fewer metrics change.".into(),
    };
    let moved = shift.demands.first().map(|&(largest, traffic)| {
        let demand = &problem.network[largest];
        let total = shift.demands.iter().map(|(_, traffic)| traffic).sum();
        Line::from(vec![
            format!("Traffic of {} moves, from {}; most from ", number(total), counted(shift.demands.len(), "demand"))
                .into(),
            Span::styled(ends(problem, (demand.source, demand.target)), ROUTE),
            format!(" ({}).", number(traffic)).into(),
        ])
    });
    let load = |&(link, [before, after]): &(LinkId, [f64; 2])| {
        Line::styled(format!("Load of {}: {} → {}", link_name(problem, link), number(before), number(after)), QUIET)
    };
    let mut changes: Lines = moment.metrics.iter().take(MAX_LISTED).map(|change| of_change(study, change)).collect();
    let later = changes.split_off(if changes.len() > FEW_CHANGES { 0 } else { changes.len() });
    let lines = [
        vec![Line::styled(gain, STRONG.patch(COST))],
        changes,
        moved.into_iter().chain(fullest(study)).collect(),
        resized_links(problem, moment),
        later,
        shift.loads.iter().take(MAX_LISTED).map(load).collect(),
    ];
    let stage = if origin == MetricOrigin::Descent { "Descent" } else { "Deep search" };
    (format!("{stage}: {}", counted(moment.metrics.len(), "new metric")), lines.concat())
}

fn of_change(study: &Study, &(link, former): &(LinkId, Option<MetricPair>)) -> Line<'static> {
    let problem = study.problem();
    let now = study.history.design().metrics_of(link);
    let words = match (former, now) {
        (_, None) => "closes".into(),
        (None, _) => format!("opens, with metric {}", metrics::in_words(problem, now)),
        _ => format!("metric {} → {}", metrics::in_words(problem, former), metrics::in_words(problem, now)),
    };
    Line::from(vec![Span::styled(link_name(problem, link), STEP), format!(": {words}.").into()])
}

/// `None` for a design that is bought, which fills nearly every link.
pub(super) fn fullest(study: &Study) -> Option<Line<'static>> {
    if study.problem().objective() == Objective::Cost {
        return None;
    }
    let in_service = study.uses().iter().filter(|(_, used)| used.is_in_service());
    let (link, used) = in_service.max_by(|a, b| a.1.usage().total_cmp(&b.1.usage()))?;
    let problem = study.problem();
    let state = used.worst_failure.map(|failed| format!(" if {} fails", problem.network.what_fails(failed)));
    let words = format!(
        "The fullest link is {}, at {}{}{}.",
        link_name(problem, link),
        percent(100.0 * used.usage()),
        periods::during(&problem.network, used.worst_period),
        state.unwrap_or_default()
    );
    Some(if used.is_overloaded() { Line::styled(words, BROKEN) } else { words.into() })
}
