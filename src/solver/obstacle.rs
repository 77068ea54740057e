//! Proofs that a problem has no design, in words.

use std::collections::VecDeque;

use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;

use super::features::Support;
use super::relaxation::MetricInequality;
use crate::design::{figure, told_apart};
use crate::problem::{
    DemandId, Finder, Hop, Limits, LinkId, LinkModel, NoPair, NodeId, Problem, Scenario, SearchProblem, Splitting,
    Survivability,
};

/// They take every demand to face every failure that does not excuse it.
pub(super) const SUPPORT: Support = Support::CHOSEN_PATHS;

/// Why this demand cannot be served even if it is alone, if that is so.
pub(super) fn of_demand(problem: &SearchProblem, finder: &mut Finder, id: DemandId) -> Option<String> {
    let network = &problem.network;
    let model = problem.model;
    let demand = Some(&network[id]).filter(|demand| demand.value > 0.0)?;
    let subject =
        format!("demand {} ({} to {})", demand.name, network[demand.source].name, network[demand.target].name);
    let limits = problem.limits(id);
    let piece = match model.routing.splitting() {
        Splitting::Free => 0.0,
        Splitting::WholeUnits => demand.unit,
        Splitting::Never => demand.traffic(),
    };
    for needed in [0.0, piece] {
        let length = |failed: Option<Scenario>| {
            move |hop: Hop| match hop.link() {
                link if problem.is_down(link, failed)
                    || problem.ladders[link].max_capacity() + problem.tolerance < needed =>
                {
                    f64::INFINITY
                }
                _ => 1.0,
            }
        };
        let lack = |finder: &mut Finder, failed: Option<Scenario>| {
            let without = failed
                .map(|failed| format!(" without {} {}", failed.kind(), network.name_of(failed)))
                .unwrap_or_default();
            let hops = Limits::of_hops(limits.hops);
            let ends = (demand.source, demand.target);
            let by_delay = |hop: Hop| length(failed)(hop) * (problem.delays[hop.link()] + f64::MIN_POSITIVE);
            let is_joined = finder.between(ends.0, ends.1, Limits::NONE, length(failed)).is_some();
            match limits.delay.is_finite().then(|| finder.between(ends.0, ends.1, hops, by_delay)).flatten() {
                _ if needed > 0.0 => {
                    format!("has no path with room for {} in one piece{}{without}", figure(needed), headroom(problem))
                }
                _ if !is_joined && matches!(failed, Some(Scenario::Link(_))) => {
                    format!("has no path{without}, which is a bridge")
                }
                _ if !is_joined => format!("has no path{without}"),
                Some(fastest) if !problem.is_within(&fastest, limits) => {
                    let [limit, delay] = told_apart(limits.delay, problem.delay(&fastest));
                    format!("is limited to {limit} ms, but its fastest path{without} takes {delay} ms")
                }
                _ if model.listed_paths => format!("has no usable listed path{without}"),
                _ => format!("has no path of at most {} links{without}", limits.hops),
            }
        };
        let Some(path) = finder.path(id, usize::MAX, length(None)) else {
            let empty = empty_link_between(problem, demand.source, demand.target).filter(|_| needed == 0.0);
            let why = empty.map(|link| format!(": link {} has no capacity, and nothing on offer", network[link].name));
            return Some(format!("{subject} {}{}", lack(finder, None), why.unwrap_or_default()));
        };
        for failed in problem.threats(id, &path).into_iter().filter(|_| model.survives()) {
            if finder.path(id, usize::MAX, length(Some(failed))).is_none() {
                let others = if needed == 0.0 { unsurvivable(problem) } else { String::new() };
                return Some(format!("{subject} {}{others}", lack(finder, Some(failed))));
            }
        }
        if model.survivability == Survivability::Dedicated && finder.pair(id, length(None)) == Err(NoPair::Impossible) {
            let kinds =
                [(true, "link"), (problem.rules.survives_nodes, "node"), (problem.rules.survives_groups, "risk group")];
            let kinds: Vec<&str> = kinds.into_iter().filter(|&(may_fail, _)| may_fail).map(|(_, kind)| kind).collect();
            let fast = if limits.delay.is_finite() {
                format!(" of at most {} ms", figure(limits.delay))
            } else {
                String::new()
            };
            let room = if needed > 0.0 { format!(" and room for {}", figure(needed)) } else { String::new() };
            let but = if problem.excusals.cutting_off(id).is_empty() { "" } else { " that it could do without" };
            return Some(format!(
                "{subject} has no two admissible paths{fast} with no {} in common{but}{room}",
                kinds.join(" or ")
            ));
        }
    }
    None
}

/// What can be done about the failures that no design survives, and all of those, the worst of each kind first.
fn unsurvivable(problem: &Problem) -> String {
    let mut losses = Vec::from_iter(problem.where_possible().cut_off_traffic());
    let count = if losses.len() == 1 { "one failure".into() } else { format!("{} failures", losses.len()) };
    let kinds = losses.chunk_by_mut(|a, b| a.0.kind() == b.0.kind()).map(|same| {
        same.sort_by(|a, b| b.1.total_cmp(&a.1));
        let named =
            same.iter().map(|&(failed, lost)| format!("{} ({})", problem.network.name_of(failed), figure(lost)));
        format!("{}{} {}", same[0].0.kind(), if same.len() > 1 { "s" } else { "" }, Vec::from_iter(named).join(", "))
    });
    format!(
        ". Add --where-possible to protect all that can be, or --candidates K for more links to choose from. \
         No design survives {count}, given here with the traffic cut off: {}",
        Vec::from_iter(kinds).join("; ")
    )
}

/// A link that the file leaves with no capacity, on a path that has as few such as can be.
fn empty_link_between(problem: &Problem, from: NodeId, to: NodeId) -> Option<LinkId> {
    let network = &problem.network;
    let is_empty = |link: LinkId| network[link].preinstalled == 0.0 && network[link].modules.is_empty();
    let mut reached = network.per_node(|_| false);
    let mut waiting = VecDeque::from([(from, None)]);
    while let Some((node, empty)) = waiting.pop_front() {
        if node == to {
            return empty;
        }
        if std::mem::replace(&mut reached[node], true) {
            continue;
        }
        let entering =
            network.graph.edges_directed(node, Incoming).filter(|_| problem.model.links != LinkModel::Directed);
        let exits = network
            .graph
            .edges(node)
            .map(|edge| (edge.id(), edge.target()))
            .chain(entering.map(|edge| (edge.id(), edge.source())));
        for (link, next) in exits {
            if is_empty(link) {
                waiting.push_back((next, empty.or(Some(link))));
            } else if problem.is_usable(link) {
                waiting.push_front((next, empty));
            }
        }
    }
    None
}

/// Says that the links of a requirement cannot meet it at their largest, if that is so.
pub(super) fn of_cut(problem: &Problem, requirement: &MetricInequality, failed: Option<Scenario>) -> Option<String> {
    let network = &problem.network;
    let supply = requirement.supply(|link| problem.ladders[link].max_capacity());
    if supply + requirement.supply(|_| problem.tolerance) >= requirement.demand {
        return None;
    }
    let mut names: Vec<String> =
        requirement.weights.iter().take(12).map(|&(link, _)| network[link].name.to_string()).collect();
    names.extend(requirement.weights.len().checked_sub(13).map(|more| format!("and {} more", more + 1)));
    let when =
        failed.map(|failed| format!("when {} {} fails, ", failed.kind(), network.name_of(failed))).unwrap_or_default();
    let weighted =
        if requirement.weights.iter().all(|&(_, weight)| weight == 1.0) { "" } else { " (in weighted units)" };
    let [demand, supply] = told_apart(requirement.demand, supply);
    Some(format!(
        "{when}the cut of links {} must carry {demand}, but can hold at most {supply}{weighted}{}",
        names.join(", "),
        headroom(problem),
    ))
}

/// Says that a search of every routing found none that fits.
pub(super) fn of_all_routings(problem: &Problem) -> String {
    let how = match problem.model.routing.splitting() {
        Splitting::Free => "",
        Splitting::WholeUnits => " in whole routing units",
        Splitting::Never => " on single paths",
    };
    let protect = if problem.model.survives() { " and protect" } else { "" };
    format!(
        "every way to route{protect} the demands{how} overloads some link, even at its largest capacity{}",
        headroom(problem)
    )
}

fn headroom(problem: &Problem) -> String {
    problem.rules.max_usage.map(|percent| format!(", at {percent}% usage")).unwrap_or_default()
}
