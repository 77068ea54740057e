//! Plain text for the command line.

use std::fmt::Write;

use super::failures::{failure_table, has_only_links, risk, unprotected_text};
use super::figures::{
    counted, duration, in_currency, in_traffic_unit, modules, money, number, percent, percent_at_most, tidy,
};
use super::question::question;
use super::rows::statistics_table;
use super::rules::planning_rules;
use super::table::Table;
use super::{Report, metrics, optimality_gap, orders, periods, rollout};
use crate::design::{Comparison, Statistics, Verdict};
use crate::evaluation::Loss;
use crate::formats::BestKnown;
use crate::problem::{Problem, Restriction, Task};
use crate::run::Plan;
use crate::solver::{Ending, Heuristic, Precision, Proof};

const MAX_VIOLATIONS: usize = 30;

pub(crate) fn size(problem: &Problem) -> String {
    let network = &problem.network;
    let periods = network.periods.as_ref().map(|periods| (periods.names().len(), "period"));
    let counts = [(network.node_count(), "node"), (network.link_count(), "link"), (network.demands.len(), "demand")];
    counts.into_iter().chain(periods).map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
}

/// The model and the planning rules, in words.
pub(crate) fn rules(problem: &Problem) -> String {
    [problem.model.in_words()].into_iter().chain(planning_rules(problem)).collect::<Vec<_>>().join(", ")
}

/// How the planner has changed the problem.
pub(crate) fn changes(problem: &Problem) -> Vec<String> {
    let restricted = problem.restrictions.iter().filter_map(|(link, restriction)| match restriction {
        Restriction::Free | Restriction::Kept(_) => None,
        Restriction::Forbidden => Some(format!("link {} is forbidden", problem.network[link].name)),
        Restriction::Frozen(held) => {
            Some(format!("link {} is frozen at {}", problem.network[link].name, modules(held)))
        }
    });
    (problem.growth != 1.0)
        .then(|| format!("demands are scaled by {}", tidy(problem.growth)))
        .into_iter()
        .chain(problem.network.provenance.edits.iter().cloned())
        .chain(restricted)
        .chain(problem.keeps_modules().then(|| "what is owned stays".into()))
        .collect()
}

/// What the planner has changed, what the model ignores, and what the reader assumed.
pub(crate) fn notes(problem: &Problem) -> Vec<String> {
    [changes(problem), warnings(problem), problem.network.provenance.origins.clone()].concat()
}

/// Those of the notes that do not just repeat what was asked.
pub(super) fn warnings(problem: &Problem) -> Vec<String> {
    let ignored = problem
        .ignored()
        .map(|part| format!("the file's {} are ignored; {} counts them", part.in_words(), part.flag()));
    ignored.chain(metrics::notes(problem)).chain(reading_warnings(problem)).collect()
}

pub(crate) fn reading_notes(problem: &Problem) -> Vec<String> {
    reading_warnings(problem).chain(problem.network.provenance.origins.iter().cloned()).collect()
}

fn reading_warnings(problem: &Problem) -> impl Iterator<Item = String> {
    problem.assumptions().map(Into::into).chain(problem.network.provenance.notes.texts())
}

/// A few words on what was made up, if anything was.
pub(crate) fn assumed(problem: &Problem) -> Option<String> {
    let subjects: Vec<&str> = problem.assumed().map(|(what, _)| what.subject()).collect();
    (!subjects.is_empty()).then(|| format!("assumed {}", subjects.join(", ")))
}

pub(crate) fn ending(problem: &Problem, ending: Option<&Ending>) -> &'static str {
    match ending {
        Some(Ending::Optimal) if problem.rules.budget.is_some() => {
            "it is proven that the budget covers no more traffic"
        }
        Some(Ending::Optimal | Ending::Finished) if problem.task == Task::Route => "the network is routed as it stands",
        Some(Ending::Optimal) if !problem.buys() => "it is proven that no routing has a lower peak",
        Some(Ending::Optimal) => "the bound proves the design optimal",
        Some(Ending::Finished) => "the algorithm has nothing left to try",
        Some(Ending::IterationLimit) => "the iteration limit was reached",
        Some(Ending::TimeLimit) => "the time limit was reached",
        Some(Ending::Replayed) => "the saved run of WCS and MUC ends here",
        Some(Ending::Infeasible(_)) => "no design exists",
        Some(Ending::NoneFound) => "no design was found",
        Some(Ending::Interrupted) | None => "it was stopped by the user",
    }
}

/// The same, for programs.
pub(super) fn stop_reason(ending: Option<&Ending>) -> &'static str {
    match ending {
        Some(Ending::Optimal) => "optimal",
        Some(Ending::Finished | Ending::Replayed) => "finished",
        Some(Ending::IterationLimit) => "iteration_limit",
        Some(Ending::TimeLimit) => "time_limit",
        Some(Ending::Infeasible(_)) => "infeasible",
        Some(Ending::NoneFound) => "no_design_found",
        Some(Ending::Interrupted) | None => "interrupted",
    }
}

/// How it differs from the paper's, if it does.
pub(crate) fn heuristic(heuristic: Heuristic) -> Option<String> {
    (heuristic != Heuristic::default()).then(|| format!("WCS and MUC run with {}", heuristic.flags().join(" ")))
}

/// What the search makes small.
pub(crate) fn objective(problem: &Problem) -> &'static str {
    if problem.buys() { "cost" } else { "peak" }
}

/// A value of that.
pub(crate) fn valued(problem: &Problem, value: f64) -> String {
    if problem.buys() { money(value) } else { percent(value) }
}

/// What raised the bound last, to follow "by".
pub(crate) fn proof(proof: Proof) -> &'static str {
    match proof {
        Proof::Rates => "charging all traffic each link's lowest rate",
        Proof::CutSets => "the whole modules that cut-sets need",
        Proof::BranchAndCut => "branching on modules, with cut-sets",
        Proof::Lagrangian => "charging each demand for the links it opens",
        Proof::LagrangianBranching => "branching on modules, with each demand charged",
        Proof::AllPaths => "branching on modules and on every path",
        Proof::FixedMetrics => "the load that today's metrics put on each link",
        Proof::FreeRouting => "letting traffic go any way",
    }
}

/// `optimal`, or how far from that a cost may be.
pub(crate) fn optimality(cost: f64, bound: f64) -> String {
    if Precision::proves(bound, cost) {
        return "optimal".into();
    }
    format!("at most {} from optimal", percent_at_most(optimality_gap(cost, bound)))
}

pub(crate) fn provenance(best: &BestKnown) -> String {
    format!("{}, {}", if best.proven { "proven optimal" } else { "not proven" }, best.source)
}

/// The units that the network names, if it names any.
pub(crate) fn units(problem: &Problem) -> Option<String> {
    let network = &problem.network;
    let of_money = network.currency().filter(|_| problem.buys()).map(|currency| format!("money in {currency}"));
    let of_traffic = network.traffic_unit().map(|unit| format!("traffic in {unit}"));
    of_money.into_iter().chain(of_traffic).reduce(|first, second| format!("{first}, {second}"))
}

/// Like `10 to 100 km`. `last` writes the larger figure, with its unit.
pub(super) fn range(
    values: impl Iterator<Item = f64>,
    first: fn(f64) -> String,
    last: impl Fn(f64) -> String,
) -> Option<String> {
    let (least, most) = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    Some(if first(least) == first(most) { last(most) } else { format!("{} to {}", first(least), last(most)) })
}

/// The total traffic, and the range of prices and lengths.
pub(crate) fn totals(problem: &Problem) -> String {
    let network = &problem.network;
    let prices = network.graph.edge_weights().flat_map(|link| &link.modules).map(|module| module.cost);
    let parts = [
        Some(format!(
            "traffic {} in all{}",
            in_traffic_unit(network, problem.total_traffic()),
            periods::in_busiest(problem)
        )),
        range(prices.filter(|_| problem.buys()), money, |cost| in_currency(network, cost))
            .map(|range| format!("modules cost {range}")),
        lengths(problem).map(|range| format!("links are {range} long")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

pub(super) fn lengths(problem: &Problem) -> Option<String> {
    let rounded = |km: f64| number(if km < 10.0 { km } else { km.round() });
    range(problem.network.lengths().values().flatten().copied(), rounded, |km| format!("{} km", rounded(km)))
}

pub(super) fn heading(problem: &Problem) -> String {
    let units = units(problem).map(|units| format!("; {units}")).unwrap_or_default();
    let (name, totals) = (&problem.network.name, totals(problem));
    format!("{name}: {}{units}\n{totals}\nmodel {}: {}\n", size(problem), problem.model, rules(problem))
}

/// The heading, and the question that the plan answers.
pub(super) fn opening(plan: &Plan) -> String {
    format!("{}question: {}\n", heading(&plan.problem), question(plan.first_problem()))
}

pub(crate) fn change(problem: &Problem, comparison: &Comparison) -> String {
    let (before, after) = (comparison.before.total(), comparison.after.total());
    let of_one_year = problem.rules.horizon.map(|_| format!(", to a network worth {} undiscounted", money(after)));
    super::changes::in_cost(before, after) + &of_one_year.unwrap_or_default()
}

pub(crate) fn summary(report: &Report) -> String {
    let (plan, trace, problem) = (&report.plan, &report.plan.trace, &report.plan.problem);
    let (gap, priced) =
        (|cost: f64| report.gap(cost).map_or("-".into(), percent), |cost| in_currency(&problem.network, cost));
    let stages = trace.stages.iter().map(|result| {
        vec![result.stage.title().into(), money(result.value), gap(result.value), duration(result.seconds)]
    });
    let table = match &plan.rollout {
        None => Table::new(["stage", "cost", "gap", "time"], 1, stages).text() + "\n",
        Some(_) if problem.rules.horizon.is_none() => String::new(),
        Some(rollout) => Table::new(rollout::YEAR_HEADER, 2, rollout::year_rows(rollout)).text() + "\n",
    };
    let mut text = format!("{}\n{table}", opening(plan));
    if let Some(table) = metrics::change_table(plan).filter(|_| plan.metrics_changed() > 0) {
        _ = writeln!(text, "Metrics to change\n{}", table.text());
    }
    text += &unprotected_text(&plan.evaluation);
    let mut findings = orders::findings(problem, &plan.order());
    findings.extend(plan.rollout.iter().flat_map(|rollout| rollout::findings(rollout)));
    let with_owned = if problem.owns_modules() { ", with what is owned and used" } else { "" };
    findings.extend([
        ("cost", priced(plan.cost()) + with_owned),
        ("bound", format!("{} ({})", priced(plan.lower_bound()), optimality(plan.cost(), plan.lower_bound()))),
        ("proven by", proof(trace.last().proof).into()),
    ]);
    findings.extend(metrics::findings(plan).into_iter().chain(periods::finding(plan)));
    if let Some(best) = report.best_known() {
        let news = if best.is_beaten_by(plan.cost()) { " (this design beats the best-known cost)" } else { "" };
        findings.push(("best known", format!("{} ({})", priced(best.cost), provenance(best))));
        findings.push(("gap", gap(plan.cost()) + news));
    }
    if let Some(comparison) = report.comparison() {
        findings.push(("baseline", format!("{} ({})", priced(comparison.before.total()), comparison.name)));
        findings.push(("change", change(problem, &comparison)));
    }
    findings.extend(heuristic(trace.heuristic).map(|words| ("heuristic", words)));
    findings.push(("risk", risk(plan)));
    findings.extend(problem.assumptions().map(|assumption| ("caution", assumption.into())));
    findings
        .push(("stopped", format!("after {}: {}", duration(trace.seconds), ending(problem, trace.ending.as_ref()))));
    findings.iter().for_each(|(label, finding)| _ = writeln!(text, "{label:11} {finding}"));
    text
}

pub(crate) fn verdict(problem: &Problem, verdict: &Verdict, statistics: &Statistics) -> String {
    let (violations, cost) = (verdict.details(), in_currency(&problem.network, verdict.cost()));
    if violations.is_empty() {
        return format!("feasible, cost {cost}\n\n{}", statistics_table(&[("", statistics.clone())]).text());
    }
    let mut text = format!("infeasible, cost {cost}, with {}:\n", counted(violations.len(), "violation"));
    violations.iter().take(MAX_VIOLATIONS).for_each(|violation| _ = writeln!(text, "  {violation}"));
    if violations.len() > MAX_VIOLATIONS {
        text += "  and more; --json lists all\n";
    }
    text
}

pub(crate) fn failures(problem: &Problem, losses: &[Loss]) -> String {
    let title = if problem.model.has_metrics() {
        "Single failures, by traffic with no path and then by peak"
    } else if has_only_links(problem) {
        "Single link failures, by traffic lost"
    } else {
        "Single failures, by traffic lost"
    };
    failure_table(problem, losses).map_or(String::new(), |table| format!("{title}\n{}\n", table.text()))
}
