//! Where nodes are.

use crate::problem::{Network, NodeId, NodeMap};

/// Rounds of moving each placed node to the middle of its neighbours. Chains of a few nodes settle in far fewer.
const ROUNDS: usize = 50;
/// How far a placed node stands off that middle, as a share of the network's size, so that it hides no other.
const OFFSET: f64 = 0.005;

/// By node: its longitude and latitude, if the coordinates are such.
pub(super) fn on_earth(network: &Network) -> NodeMap<Option<(f64, f64)>> {
    let coordinates = network.coordinates();
    network.per_node(|node| network.on_earth(node, coordinates))
}

/// Puts each node with no coordinates amid its neighbours. A piece of the network that has none stays unplaced.
pub(super) fn place_from_neighbours(network: &mut Network) {
    let mut positions = network.per_node(|node| network[node].position);
    let given: Vec<(f64, f64)> = positions.values().flatten().copied().collect();
    let (mut reached, mut placed) =
        (network.nodes().filter(|&node| positions[node].is_some()).collect::<Vec<_>>(), Vec::new());
    while let Some(node) = reached.pop() {
        for other in network.graph.neighbors_undirected(node) {
            if positions[other].is_none() {
                positions[other] = positions[node];
                _ = (placed.push(other), reached.push(other));
            }
        }
    }
    let middle = |positions: &NodeMap<Option<(f64, f64)>>, node: NodeId| {
        let around = network.graph.neighbors_undirected(node).filter_map(|other| positions[other]);
        let (x, y, count) = around.fold((0.0, 0.0, 0.0), |sum, (x, y)| (sum.0 + x, sum.1 + y, sum.2 + 1.0));
        (x / count, y / count)
    };
    (0..ROUNDS).for_each(|_| placed.iter().for_each(|&node| positions[node] = Some(middle(&positions, node))));
    let span = |axis: fn(&(f64, f64)) -> f64| {
        given.iter().map(axis).fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
    };
    let ((left, right), (bottom, top)) = (span(|at| at.0), span(|at| at.1));
    let offset = OFFSET * (right - left).max(top - bottom);
    for &node in &placed {
        let ((sin, cos), (x, y)) = ((node.index() as f64 * 2.4).sin_cos(), positions[node].unwrap_or_default());
        let rounded = |at: f64| (at * 1e5).round() / 1e5;
        // Within the others' frame, so that the coordinates stay of their kind.
        network.graph[node].position =
            Some((rounded(x + offset * cos).clamp(left, right), rounded(y + offset * sin).clamp(bottom, top)));
    }
    if let Some(&first) = placed.first() {
        let others = if placed.len() > 1 { format!(" and {} more nodes", placed.len() - 1) } else { String::new() };
        network
            .notes
            .push(format!("`{}`{others} had no coordinates, and stand amid their neighbours", network[first].name));
    }
}
