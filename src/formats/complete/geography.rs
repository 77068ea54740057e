//! Where nodes are.

use crate::formats::some_of;
use crate::problem::{Assumption, LinkId, Network, NodeId, NodeMap};

/// Rounds of moving each placed node to the middle of its neighbours. Chains of a few nodes settle in far fewer.
const ROUNDS: usize = 50;
/// How far a placed node stands off that middle, as a share of the network's size, so that it hides no other.
const OFFSET: f64 = 0.005;
/// In radians. Each node turns this much further than the last, so that no two stand off in one direction.
const GOLDEN_ANGLE: f64 = 2.4;

/// By node: its longitude and latitude, if the coordinates are such.
pub(super) fn on_earth(network: &Network) -> NodeMap<Option<(f64, f64)>> {
    let coordinates = network.coordinates();
    network.per_node(|node| network.on_earth(node, coordinates))
}

/// Puts each node with no coordinates amid its neighbours. A piece of the network that has none stays unplaced.
pub(super) fn place_from_neighbours(network: &mut Network) {
    let mut positions = network.per_node(|node| network[node].position);
    let given: Vec<(f64, f64)> = positions.values().flatten().copied().collect();
    let mut reached: Vec<NodeId> = network.nodes().filter(|&node| positions[node].is_some()).collect();
    let mut placed = Vec::new();
    while let Some(node) = reached.pop() {
        for other in network.graph.neighbors_undirected(node) {
            if positions[other].is_none() {
                positions[other] = positions[node];
                placed.push(other);
                reached.push(other);
            }
        }
    }
    let middle = |positions: &NodeMap<Option<(f64, f64)>>, node: NodeId| {
        let around = network.graph.neighbors_undirected(node).filter_map(|other| positions[other]);
        let (x, y, count) = around.fold((0.0, 0.0, 0.0), |sum, (x, y)| (sum.0 + x, sum.1 + y, sum.2 + 1.0));
        (x / count, y / count)
    };
    for _ in 0..ROUNDS {
        for &node in &placed {
            positions[node] = Some(middle(&positions, node));
        }
    }
    let span = |axis: fn(&(f64, f64)) -> f64| {
        given.iter().map(axis).fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
    };
    let (left, right) = span(|at| at.0);
    let (bottom, top) = span(|at| at.1);
    let offset = OFFSET * (right - left).max(top - bottom);
    for &node in &placed {
        let (sin, cos) = (node.index() as f64 * GOLDEN_ANGLE).sin_cos();
        let (x, y) = positions[node].unwrap_or_default();
        let rounded = |at: f64| (at * 1e5).round() / 1e5;
        // Within the others' frame, so that the coordinates stay of their kind.
        network.graph[node].position =
            Some((rounded(x + offset * cos).clamp(left, right), rounded(y + offset * sin).clamp(bottom, top)));
    }
    if !placed.is_empty() {
        placed.sort();
        network.assume(Assumption::Positions, in_words(network, &placed));
    }
}

fn in_words(network: &Network, placed: &[NodeId]) -> String {
    let nodes = some_of(placed.iter().map(|&node| format!("`{}`", network[node].name)), 5);
    let lengths = network.lengths();
    let is_placed = |node| placed.binary_search(&node).is_ok();
    let rests_on_them =
        |&link: &LinkId| network[link].km.is_none() && <[_; 2]>::from(network.ends(link)).into_iter().any(is_placed);
    let guessed = network
        .links()
        .filter(rests_on_them)
        .filter_map(|link| Some(format!("{} ({:.0} km)", network[link].name, lengths[link]?)));
    let words = format!("positions are assumed for {nodes}, amid their neighbours");
    match some_of(guessed, 20) {
        links if links.is_empty() => words,
        links => format!("{words}; the length of {links} rests on that, and so does any price by length"),
    }
}
