//! A first lower bound, which needs no linear program: all traffic pays each link's lowest rate along its cheapest way.

use std::sync::Arc;

use super::effort::Stop;
use crate::problem::{Finder, Hop, LinkId, Problem, Survivability};

/// If stopped, it counts only the demands seen so far, and so stays a bound.
pub(super) fn rate_bound(problem: &Arc<Problem>, stop: &Stop) -> f64 {
    let network = &problem.network;
    // Where capacity is in the ground already, the first units need no module.
    let rate = |link: LinkId| {
        if problem.ladders[link].ground().capacity > 0.0 { network[link].routing_cost } else { problem.unit_cost(link) }
    };
    let lengths = network.per_link(|link| rate(link) / problem.lanes.of_link(link).len() as f64);
    let paths = if problem.model.survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
    let mut demands: Vec<_> = network.demands.values().filter(|demand| demand.value > 0.0).collect();
    demands.sort_by_key(|demand| demand.source);
    let (mut finder, mut carrying) = (Finder::new(problem), 0.0);
    for from_one_node in demands.chunk_by(|a, b| a.source == b.source).take_while(|_| !stop.is_due()) {
        finder.grow_tree(from_one_node[0].source, |hop: Hop| lengths[hop.link()]);
        carrying += from_one_node
            .iter()
            .map(|demand| paths * demand.traffic() * finder.distance_to(demand.target))
            .sum::<f64>();
    }
    problem.ladders.values().map(|ladder| ladder.ground().cost).sum::<f64>() + carrying * (1.0 - Finder::ERROR)
}
