//! What failures overload and lose: the worst in a sentence, and all as a table.

use super::figures::{counted, in_traffic_unit, number, percent, share, whole_percent};
use super::table::Table;
use super::{link_cells, periods, whereabouts};
use crate::evaluation::{Accuracy, Evaluation, Loss, Unrouted};
use crate::problem::{LinkId, Network, Problem, Scenario};
use crate::run::Plan;

pub(super) const UNPROTECTED: &str = "Unprotected failures, which no design survives";

/// The failure that loses most, of a ranking.
pub(super) fn worst_loss(losses: &[Loss]) -> Option<&Loss> {
    losses.first().filter(|loss| loss.lost > 0.0)
}

/// The one that overloads a link most.
pub(crate) fn worst_overload(losses: &[Loss]) -> Option<&Loss> {
    losses.iter().filter(|loss| !loss.overloads().is_empty()).min_by(|a, b| b.peak().total_cmp(&a.peak()))
}

/// A figure of what a failure loses, with how sure it is.
pub(crate) fn qualified(loss: &Loss, figure: String) -> String {
    match loss.accuracy {
        Accuracy::Exact => figure,
        Accuracy::AtMost => format!("at most {figure}"),
        Accuracy::SomePeriods => format!("{figure} in some periods"),
    }
}

/// The same of what it reroutes.
pub(crate) fn rerouted(loss: &Loss, figure: String) -> String {
    if loss.accuracy == Accuracy::AtMost { format!("at least {figure}") } else { figure }
}

fn kind(failed: Scenario) -> &'static str {
    if matches!(failed, Scenario::Link(_)) { "cut" } else { "failure" }
}

fn loss_in_words(network: &Network, loss: &Loss) -> String {
    let lost = in_traffic_unit(network, loss.lost);
    let (lost, when) = match loss.accuracy {
        Accuracy::SomePeriods => (lost, periods::during(network, loss.period) + ", of those that there was time for"),
        _ => (qualified(loss, lost), periods::during(network, loss.period)),
    };
    format!(
        "the worst {}, of {}, loses {lost}{when}: {} of all traffic",
        kind(loss.failed),
        network.what_fails(loss.failed),
        share(loss.lost, loss.all_traffic)
    )
}

fn overload_in_words(network: &Network, losses: &[Loss], noun: &str) -> Option<String> {
    let worst = worst_overload(losses)?;
    let congestion = worst.congestion.as_ref()?;
    let overloading = losses.iter().filter(|loss| !loss.overloads().is_empty()).count();
    let over_capacity = losses.iter().map(Loss::over_capacity).fold(0.0, f64::max);
    Some(format!(
        "{overloading} of {} {} a link, with up to {} over capacity: a {} of {} loads {} to {} of its capacity{}",
        counted(losses.len(), noun),
        if overloading == 1 { "overloads" } else { "overload" },
        in_traffic_unit(network, over_capacity),
        kind(worst.failed),
        network.what_fails(worst.failed),
        network[congestion.fullest?].name,
        percent(congestion.peak),
        periods::during(network, congestion.peak_period)
    ))
}

/// The traffic that has no path today, as a sentence without its full stop.
pub(crate) fn unrouted(evaluation: &Evaluation) -> Option<String> {
    let network = &evaluation.problem.network;
    let Unrouted { traffic, period, all_traffic } = evaluation.unrouted()?;
    let when = periods::during(network, period);
    let amount = in_traffic_unit(network, traffic);
    Some(format!(
        "{} of all traffic has no path even while nothing has failed: {amount}{when}",
        share(traffic, all_traffic)
    ))
}

/// What is lost today, and the worst that one failure does, as a sentence without its capital and its full stop.
pub(super) fn risk(plan: &Plan) -> String {
    match unrouted(&plan.evaluation) {
        Some(unrouted) => format!("{unrouted}; beyond that, {}", worst_in_words(plan)),
        None => worst_in_words(plan),
    }
}

fn worst_in_words(plan: &Plan) -> String {
    let (problem, losses) = (&plan.problem, plan.evaluation.worst_failures());
    let year = problem.rules.horizon.map(|_| format!("in year {}, ", plan.year_shown() + 1)).unwrap_or_default();
    let are_cuts = has_only_links(problem);
    let loss = worst_loss(losses).map(|loss| loss_in_words(&problem.network, loss));
    let overload = overload_in_words(&problem.network, losses, if are_cuts { "cut" } else { "failure" });
    let findings: Vec<String> = loss.into_iter().chain(overload).collect();
    if !findings.is_empty() {
        return year + &findings.join("; ");
    }
    let subject = if are_cuts { "no cut of one link" } else { "no single failure" };
    let overloads = if problem.model.has_metrics() { " or overloads a link" } else { "" };
    let is_whole = losses.iter().all(|loss| loss.accuracy != Accuracy::SomePeriods);
    let when = if is_whole { "" } else { ", in the periods that there was time for" };
    format!("{year}{subject} loses any traffic{overloads}{when}")
}

/// The failures that no design survives, as a table with a title, or nothing.
pub(super) fn unprotected_text(evaluation: &Evaluation) -> String {
    let table = failure_table(&evaluation.problem, &evaluation.unprotected());
    table.map_or(String::new(), |table| format!("{UNPROTECTED}\n{}\n", table.text()))
}

/// Links with their usages, as many as fit a cell.
pub(crate) fn overloads_in_words(problem: &Problem, overloads: &[(LinkId, f64)]) -> String {
    let named = overloads
        .iter()
        .take(3)
        .map(|&(link, usage)| format!("{} {}", problem.network[link].name, whole_percent(usage / 100.0)));
    let rest = (overloads.len() > 3).then(|| format!("{} more", overloads.len() - 3));
    if overloads.is_empty() { "nothing".into() } else { named.chain(rest).collect::<Vec<_>>().join(", ") }
}

/// The period that decides a failure's figures, or both if its peak and its loss differ in that. Empty if there is one.
pub(crate) fn deciding_period(network: &Network, loss: &Loss) -> String {
    let Some(of_loss) = periods::name(network, loss.period) else { return String::new() };
    let of_peak = loss.congestion.as_ref().and_then(|congestion| periods::name(network, congestion.peak_period));
    match of_peak.filter(|of_peak| *of_peak != of_loss) {
        Some(of_peak) => format!("{of_peak}; no path in {of_loss}"),
        None => of_loss,
    }
}

/// The heading of what a failure loses where routers reconverge. Excused traffic counts even if it arrives over a longer way.
pub(crate) fn no_path(problem: &Problem) -> &'static str {
    if problem.rules.where_possible && problem.has_limits() { "no path within limits" } else { "no path" }
}

/// Where routers reconverge, it has what each overloads.
pub(super) fn failure_table<'a>(problem: &Problem, losses: impl IntoIterator<Item = &'a Loss>) -> Option<Table> {
    let names = |loss: &Loss| {
        let [name, place] = match loss.failed {
            Scenario::Link(link) => link_cells(problem, link),
            failed => [problem.network.what_fails(failed), whereabouts(problem, failed)],
        };
        vec![name, place, deciding_period(&problem.network, loss)]
    };
    if problem.model.has_metrics() {
        let rows = losses.into_iter().map(|loss| {
            let effects = vec![
                overloads_in_words(problem, loss.overloads()),
                qualified(loss, percent(loss.peak())),
                number(loss.over_capacity()),
                number(loss.carried()),
                number(loss.lost),
            ];
            [names(loss), effects].concat()
        });
        let header =
            ["failed", "where", "in period", "overloads", "peak", "over capacity", "rerouted", no_path(problem)];
        return Table::new(header, 4, rows).without_empty_columns();
    }
    let rows = losses.into_iter().map(|loss| {
        let effects = vec![
            number(loss.demands as f64),
            number(loss.traffic),
            rerouted(loss, number(loss.carried())),
            qualified(loss, number(loss.lost)),
            share(loss.lost, loss.all_traffic),
        ];
        [names(loss), effects].concat()
    });
    let [what, place] = if has_only_links(problem) { ["failed link", "between"] } else { ["failed", "where"] };
    let header = [what, place, "in period", "demands hit", "traffic hit", "rerouted", "lost", "of all traffic"];
    Table::new(header, 3, rows).without_empty_columns()
}

/// Whether no node and no risk group is among the failures.
pub(super) fn has_only_links(problem: &Problem) -> bool {
    problem.scenarios.all.len() == problem.network.link_count()
}
