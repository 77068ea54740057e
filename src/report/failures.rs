//! What failures overload and lose: the worst in a sentence, and all as a table.

use super::document::Value::{Amount, Percent, Share};
use super::document::{By, ColumnOrder, Columns, Document, Qualifier, Table};
use super::figures::{counted, in_traffic_unit, percent, share, whole_percent};
use super::names::whereabouts;
use super::periods;
use crate::evaluation::{Accuracy, Evaluation, Loss, Unrouted};
use crate::formats;
use crate::problem::{LinkId, Network, Problem, Scenario};
use crate::run::Plan;

/// What becomes of the traffic that a failure hits, and so what there is to report.
struct Recovery {
    page: ColumnOrder,
    sheet: ColumnOrder,
    can_overload: bool,
    /// The heading of the traffic that finds no way.
    loss: &'static str,
    /// What the failures are ranked by.
    ranking: &'static str,
}

/// Traffic is moved to the room that there is, and the rest is lost.
const REROUTING: Recovery = Recovery {
    page: &["failed", "where", "period", "demands_hit", "traffic_hit", "rerouted", "lost", "lost_percent"],
    sheet: &["failed", "demands_hit", "traffic_hit", "rerouted", "lost", "lost_percent", "accuracy", "period"],
    can_overload: false,
    loss: "lost",
    ranking: "traffic lost",
};

/// Routers take the shortest paths that are left, whether those have room or not.
#[rustfmt::skip]
const RECONVERGENCE: Recovery = Recovery {
    page: &["failed", "where", "period", "overloads", "peak_usage_percent", "over_capacity", "rerouted", "lost"],
    sheet: &["failed", "overloaded_links", "peak_usage_percent", "rerouted", "lost", "lost_percent", "accuracy",
        "over_capacity", "period"],
    can_overload: true,
    loss: "no path",
    ranking: "traffic with no path and then by peak",
};

#[rustfmt::skip]
pub(crate) const SCREEN: ColumnOrder = &["name", "where", "demands_hit", "traffic_hit", "rerouted", "lost", "lost_percent",
    "peak_usage_percent", "over_capacity", "overloads", "period"];

impl Recovery {
    fn of(problem: &Problem) -> Self {
        if !problem.model.has_metrics() {
            REROUTING
        } else if problem.rules.where_possible && problem.has_limits() {
            // Excused traffic counts as lost even if routers deliver it over a longer way.
            Self { loss: "no path within limits", ..RECONVERGENCE }
        } else {
            RECONVERGENCE
        }
    }
}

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
    let problem = &plan.problem;
    let losses = plan.evaluation.worst_failures();
    let year = plan.answer.years().map(|_| format!("in year {}, ", plan.year_shown() + 1)).unwrap_or_default();
    let are_cuts = has_only_links(problem);
    let loss = worst_loss(losses).map(|loss| loss_in_words(&problem.network, loss));
    let overload = overload_in_words(&problem.network, losses, if are_cuts { "cut" } else { "failure" });
    let findings: Vec<String> = loss.into_iter().chain(overload).collect();
    if !findings.is_empty() {
        return year + &findings.join("; ");
    }
    let subject = if are_cuts { "no cut of one link" } else { "no single failure" };
    let overloads = if Recovery::of(problem).can_overload { " or overloads a link" } else { "" };
    let is_whole = losses.iter().all(|loss| loss.accuracy != Accuracy::SomePeriods);
    let when = if is_whole { "" } else { ", in the periods that there was time for" };
    format!("{year}{subject} loses any traffic{overloads}{when}")
}

/// A section of the failures that no design survives, if there are any.
pub(super) fn add_unprotected(document: &mut Document, evaluation: &Evaluation) {
    let unprotected = table(&evaluation.problem, &evaluation.unprotected());
    document.add_table("Unprotected failures, which no design survives", unprotected);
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
fn deciding_period(network: &Network, loss: &Loss) -> String {
    let Some(of_loss) = periods::name(network, loss.period) else { return String::new() };
    let of_peak = loss.congestion.as_ref().and_then(|congestion| periods::name(network, congestion.peak_period));
    match of_peak.filter(|of_peak| *of_peak != of_loss) {
        Some(of_peak) => format!("{of_peak}; no path in {of_loss}"),
        None => of_loss,
    }
}

/// How sure it is, of a figure that grows with the harm.
pub(super) fn doubt(loss: &Loss) -> Option<Qualifier> {
    match loss.accuracy {
        Accuracy::Exact => None,
        Accuracy::AtMost => Some(Qualifier::AtMost),
        Accuracy::SomePeriods => Some(Qualifier::InSomePeriods),
    }
}

fn accuracy(loss: &Loss) -> &'static str {
    match loss.accuracy {
        Accuracy::Exact => "",
        Accuracy::AtMost => "at most",
        Accuracy::SomePeriods => "in some periods",
    }
}

pub(crate) fn columns(problem: &Problem, layout: ColumnOrder) -> Columns<'_, Loss> {
    let network = &problem.network;
    let recovery = Recovery::of(problem);
    let [what, place] = if layout == REROUTING.page && has_only_links(problem) {
        ["failed link", "between"]
    } else {
        ["failed", "where"]
    };
    let overloaded = |loss: &Loss| Vec::from_iter(loss.overloads().iter().map(|&(link, _)| &*network[link].name.text));
    let carried = |loss: &Loss| {
        Amount(loss.carried()).qualified((loss.accuracy == Accuracy::AtMost).then_some(Qualifier::AtLeast))
    };

    let mut table = Columns::<Loss>::new();
    table.add("name", |loss| network.name_of(loss.failed)).titled("failed").rank(0).sorts_by(By::Name);
    table.add("failed", |loss| network.what_fails(loss.failed)).titled(what);
    table.add("where", |loss| whereabouts(problem, loss.failed)).titled(place).rank(1).sorts_by(By::Ends);
    table
        .add("period", |loss| deciding_period(network, loss))
        .titled("in period")
        .on_screen("period")
        .rank(1)
        .optional();
    table
        .add("demands_hit", |loss| Amount(loss.demands as f64))
        .titled("demands hit")
        .on_screen("demands")
        .rank(4)
        .sorts_by(By::Figure("demands hit"));
    table
        .add("traffic_hit", |loss| Amount(loss.traffic))
        .titled("traffic hit")
        .on_screen("hit")
        .rank(2)
        .sorts_by(By::Figure("traffic hit"));
    table.add("rerouted", carried).rank(3).sorts_by(By::Figure("traffic rerouted"));
    table
        .add("lost", |loss| Amount(loss.lost).qualified(doubt(loss)))
        .titled(recovery.loss)
        .rank(0)
        .sorts_by(By::Figure("traffic lost"));
    table
        .add("lost_percent", |loss| Share { part: loss.lost, whole: loss.all_traffic })
        .titled("of all traffic")
        .on_screen("of all")
        .rank(0);
    table.add("accuracy", accuracy).optional();
    table
        .add("peak_usage_percent", |loss| Percent(loss.peak()).qualified(doubt(loss)))
        .titled("peak")
        .when(recovery.can_overload)
        .rank(0)
        .sorts_by(By::Figure("peak usage"));
    table
        .add("over_capacity", |loss| Amount(loss.over_capacity()))
        .titled("over capacity")
        .on_screen("too much")
        .when(recovery.can_overload)
        .rank(1);
    table.add("overloads", |loss| overloads_in_words(problem, loss.overloads())).when(recovery.can_overload).rank(2);
    table.add("overloaded_links", move |loss| overloaded(loss).join(", "));
    table.laid_out(layout, &[REROUTING.page, REROUTING.sheet, RECONVERGENCE.page, RECONVERGENCE.sheet, SCREEN])
}

pub(super) fn table<'a>(problem: &Problem, losses: impl IntoIterator<Item = &'a Loss>) -> Table {
    columns(problem, Recovery::of(problem).page).table(losses)
}

pub(super) fn sheet(problem: &Problem, losses: &[Loss]) -> formats::OutputSheet {
    columns(problem, Recovery::of(problem).sheet).sheet("failures", losses)
}

/// The title of a ranking of all failures.
pub(super) fn ranking_title(problem: &Problem) -> String {
    let recovery = Recovery::of(problem);
    let kind = if !recovery.can_overload && has_only_links(problem) { "link " } else { "" };
    format!("Single {kind}failures, by {}", recovery.ranking)
}

/// Whether no node and no risk group is among the failures.
fn has_only_links(problem: &Problem) -> bool {
    problem.scenarios.all.len() == problem.network.link_count()
}
