//! Proofs that a problem has no design, in words.

use std::collections::VecDeque;
use std::sync::Arc;

use petgraph::Direction::Incoming;
use petgraph::visit::EdgeRef;

use super::relaxation::MetricInequality;
use crate::problem::{DemandId, Finder, Hop, LinkId, LinkModel, NoPair, NodeId, Problem, RoutingModel, Survivability};

/// Why this demand cannot be served even if it is alone, if that is so.
pub(super) fn of_demand(problem: &Arc<Problem>, finder: &mut Finder, id: DemandId) -> Option<String> {
    let (network, model) = (&problem.network, problem.model);
    let demand = Some(&network[id]).filter(|demand| demand.value > 0.0)?;
    let subject =
        format!("demand {} ({} to {})", demand.name, network[demand.source].name, network[demand.target].name);
    let piece = match model.routing {
        RoutingModel::Continuous => 0.0,
        RoutingModel::Integer => demand.unit,
        RoutingModel::SinglePath => demand.traffic(),
    };
    for needed in [0.0, piece] {
        let length = |failed: Option<LinkId>| {
            move |hop: Hop| match hop.link() {
                link if Some(link) == failed || problem.ladders[link].max_capacity() + problem.tolerance < needed => {
                    f64::INFINITY
                }
                _ => 1.0,
            }
        };
        let kind = |finder: &mut Finder, failed: Option<LinkId>| match needed {
            _ if needed > 0.0 => format!("path with room for {needed} in one piece"),
            _ if finder.between(demand.source, demand.target, usize::MAX, length(failed)).is_none() => "path".into(),
            _ if model.listed_paths => "usable listed path".into(),
            _ => format!("path of at most {} links", problem.hop_limit(id)),
        };
        let Some(path) = finder.path(id, usize::MAX, length(None)) else {
            let empty = empty_link_between(problem, demand.source, demand.target).filter(|_| needed == 0.0);
            let why = empty.map(|link| format!(": link {} has no capacity, and nothing on offer", network[link].name));
            return Some(format!("{subject} has no {}{}", kind(finder, None), why.unwrap_or_default()));
        };
        for link in path.iter().map(|hop| hop.link()).filter(|_| model.survives()) {
            if finder.path(id, usize::MAX, length(Some(link))).is_none() {
                let kind = kind(finder, Some(link));
                let bridge = if kind == "path" { ", which is a bridge" } else { "" };
                return Some(format!("{subject} has no {kind} without link {}{bridge}", network[link].name));
            }
        }
        if model.survivability == Survivability::Dedicated && finder.pair(id, length(None)) == Err(NoPair::Impossible) {
            let room = if needed > 0.0 { format!(" and room for {needed}") } else { String::new() };
            return Some(format!("{subject} has no two admissible paths with no link in common{room}"));
        }
    }
    None
}

/// A link that the file leaves with no capacity, on a path that has as few such as can be.
fn empty_link_between(problem: &Problem, from: NodeId, to: NodeId) -> Option<LinkId> {
    let network = &problem.network;
    let is_empty = |link: LinkId| network[link].preinstalled == 0.0 && network[link].modules.is_empty();
    let (mut reached, mut waiting) = (network.per_node(|_| false), VecDeque::from([(from, None)]));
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
            match is_empty(link) {
                true => waiting.push_back((next, empty.or(Some(link)))),
                false if problem.is_usable(link) => waiting.push_front((next, empty)),
                false => {}
            }
        }
    }
    None
}

/// Says that the links of a requirement cannot meet it at their largest, if that is so.
pub(super) fn of_cut(problem: &Problem, requirement: &MetricInequality, failed: Option<LinkId>) -> Option<String> {
    let network = &problem.network;
    let supply = requirement.supply(|link| problem.ladders[link].max_capacity());
    if supply + requirement.supply(|_| problem.tolerance) >= requirement.demand {
        return None;
    }
    let mut names: Vec<String> =
        requirement.weights.iter().take(12).map(|&(link, _)| network[link].name.to_string()).collect();
    names.extend(requirement.weights.len().checked_sub(13).map(|more| format!("and {} more", more + 1)));
    let when = failed.map(|link| format!("when link {} fails, ", network[link].name)).unwrap_or_default();
    let weighted =
        if requirement.weights.iter().all(|&(_, weight)| weight == 1.0) { "" } else { " (in weighted units)" };
    let [demand, supply] = [requirement.demand, supply].map(|amount| format!("{amount:.6e}").parse().unwrap_or(amount));
    Some(format!(
        "{when}the cut of links {} must carry {demand}, but can hold at most {supply}{weighted}",
        names.join(", ")
    ))
}

/// Says that a search of every routing found none that fits.
pub(super) fn of_all_routings(problem: &Problem) -> String {
    let how = match problem.model.routing {
        RoutingModel::Continuous => "",
        RoutingModel::Integer => " in whole routing units",
        RoutingModel::SinglePath => " on single paths",
    };
    let protect = if problem.model.survives() { " and protect" } else { "" };
    format!("every way to route{protect} the demands{how} overloads some link, even at its largest capacity")
}
