//! A first lower bound, which needs no linear program: all traffic pays each link's lowest rate along its cheapest way.

use std::sync::Arc;

use super::effort::Stop;
use super::features::Support;
use crate::problem::{Finder, Hop, LinkId, LinkModel, PeriodMap, Problem, SearchProblem, Survivability};

/// It takes all demands of a period to flow at once, and twice over under 1+1 protection.
const SUPPORT: Support = Support::CHOSEN_PATHS;

/// If stopped, it counts only the demands seen so far, and so stays a bound.
pub(super) fn rate_bound(problem: &SearchProblem, stop: &Stop) -> f64 {
    // Capacity that is in the ground is either taken to be endless, or credited at the rate that it saves.
    let in_ground = |link: LinkId| problem.ladders[link].ground().capacity;
    let credit: f64 = problem.links().map(|link| in_ground(link) * problem.ladders[link].rate()).sum();
    let credited = carrying_cost(problem, |link| problem.unit_cost(link), stop) - credit;
    let if_endless =
        |link: LinkId| if in_ground(link) > 0.0 { problem.network[link].routing_cost } else { problem.unit_cost(link) };
    let endless = if credit > 0.0 { carrying_cost(problem, if_endless, stop) } else { 0.0 };
    problem.ladders.values().map(|ladder| ladder.ground().cost).sum::<f64>() + credited.max(endless)
}

/// On the routing costs alone, in the busiest period.
pub(crate) fn routing_bound(problem: &Arc<Problem>, stop: &Stop) -> f64 {
    let rate = |link: LinkId| problem.network[link].routing_cost;
    if problem.links().all(|link| rate(link) <= 0.0) {
        return 0.0;
    }
    let bound = carrying_cost(&SearchProblem::of(problem), rate, stop);
    // Demands that cannot be carried at all are left to the search for a first design.
    if bound.is_finite() { bound } else { 0.0 }
}

fn carrying_cost(problem: &SearchProblem, rate: impl Fn(LinkId) -> f64, stop: &Stop) -> f64 {
    if !SUPPORT.covers(problem) {
        return 0.0;
    }
    let network = &problem.network;
    let ways = if problem.model.links == LinkModel::Bidirected { 2.0 } else { 1.0 };
    let lengths = network.per_link(|link| rate(link) / ways);
    let paths = if problem.model.survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
    let mut demands: Vec<_> = network.demands.values().filter(|demand| demand.value > 0.0).collect();
    demands.sort_by_key(|demand| demand.source);
    let mut finder = problem.finder();
    let mut carrying = PeriodMap::filled(problem.periods().len(), 0.0);
    for from_one_node in demands.chunk_by(|a, b| a.source == b.source).take_while(|_| !stop.is_due()) {
        finder.grow_tree(from_one_node[0].source, |hop: Hop| lengths[hop.link()]);
        for demand in from_one_node {
            carrying[demand.period] += paths * demand.traffic() * finder.distance_to(demand.target);
        }
    }
    carrying.values().copied().fold(0.0, f64::max) * (1.0 - Finder::ERROR)
}
