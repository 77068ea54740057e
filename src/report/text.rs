//! Words about a problem and its run, which the reports and the screen share.

use super::document::capitalised;
use super::figures::{counted, in_currency, in_traffic_unit, modules, money, number, percent, percent_at_most, tidy};
use super::rules::planning_rules;
use super::{metrics, optimality_gap, periods};
use crate::formats::BestKnown;
use crate::problem::{Objective, Problem, Question, Restriction};
use crate::solver::{Ending, Heuristic, Precision, Proof};

impl Objective {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::Peak => "peak",
        }
    }

    pub(crate) fn figure(self, value: f64) -> String {
        match self {
            Self::Cost => money(value),
            Self::Peak => percent(value),
        }
    }
}

/// With a capital and a full stop.
pub(crate) fn sentence(words: &str) -> String {
    capitalised(words) + "."
}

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
    let mut changes = Vec::new();
    if problem.growth != 1.0 {
        changes.push(format!("demands are scaled by {}", tidy(problem.growth)));
    }
    changes.extend_from_slice(&problem.network.provenance.edits);
    for (link, restriction) in problem.restrictions.iter() {
        let name = &problem.network[link].name;
        match restriction {
            Restriction::Free | Restriction::Kept(_) => {}
            Restriction::Forbidden => changes.push(format!("link {name} is forbidden")),
            Restriction::Frozen(held) => changes.push(format!("link {name} is frozen at {}", modules(held))),
        }
    }
    if problem.keeps_modules() {
        changes.push("what is owned stays".into());
    }
    changes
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

pub(crate) fn ending(problem: &Problem, ending: Option<&Ending>) -> &'static str {
    match ending {
        Some(Ending::Optimal | Ending::Finished) if problem.question() == Question::Route => {
            "the network is routed as it stands"
        }
        Some(Ending::Optimal) => match problem.question() {
            Question::Design | Question::Plan(_) => "the bound proves the design optimal",
            Question::Budget { .. } => "it is proven that the budget covers no more traffic",
            Question::Route | Question::Tune => "it is proven that no routing has a lower peak",
        },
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
pub(super) fn units(problem: &Problem) -> Option<String> {
    let network = &problem.network;
    let currency = network.currency().filter(|_| problem.objective() == Objective::Cost);
    let of_money = currency.map(|currency| format!("money in {currency}"));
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
    let traffic = in_traffic_unit(network, problem.total_traffic());
    let mut words = format!("traffic {traffic} in all{}", periods::in_busiest(problem));
    let prices = network.graph.edge_weights().flat_map(|link| &link.modules).map(|module| module.cost);
    if problem.objective() == Objective::Cost
        && let Some(range) = range(prices, money, |cost| in_currency(network, cost))
    {
        words += &format!("; modules cost {range}");
    }
    if let Some(range) = lengths(problem) {
        words += &format!("; links are {range} long");
    }
    words
}

pub(super) fn lengths(problem: &Problem) -> Option<String> {
    let rounded = |km: f64| number(if km < 10.0 { km } else { km.round() });
    range(problem.network.lengths().values().flatten().copied(), rounded, |km| format!("{} km", rounded(km)))
}

pub(super) fn size_and_units(problem: &Problem) -> String {
    match units(problem) {
        Some(units) => format!("{}; {units}", size(problem)),
        None => size(problem),
    }
}

/// Three lines that say what the problem is.
pub(super) fn heading(problem: &Problem) -> String {
    let name = &problem.network.name;
    format!("{name}: {}\n{}\nmodel {}: {}", size_and_units(problem), totals(problem), problem.model, rules(problem))
}
