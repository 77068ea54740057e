//! Where to draw each node.

use petgraph::algo::dijkstra;
use petgraph::visit::UndirectedAdaptor;

#[cfg(feature = "cli")]
use crate::design::Renumbering;
use crate::problem::{Coordinates, Network, NodeId, NodeMap};

/// Nodes with no coordinates are laid out by the distances of about this many pairs, in so many rounds.
const PAIRS: usize = 300_000;
const ROUNDS: usize = 20;

pub(crate) struct Layout {
    /// From 0 to 1 across and down.
    pub positions: NodeMap<(f64, f64)>,
    /// The true width over the true height.
    pub aspect: f64,
}

impl Layout {
    pub fn of(network: &Network) -> Self {
        let mut given = projected(network);
        if given.values().flatten().all(|position| Some(position) == given.values().flatten().next()) {
            given = given.map(|_| None);
        }
        let positions = relaxed(network, &given);
        Self::framing(if given.values().all(Option::is_none) { levelled(positions) } else { positions })
    }

    /// For an edited network. Its nodes stay where they are in this layout, unless they have coordinates.
    #[cfg(feature = "cli")]
    pub fn carried(&self, ids: &Renumbering, network: &Network) -> Self {
        let kept = || ids.nodes.iter().filter_map(|(old, &node)| Some((self.positions[old], node?)));
        if kept().count() < network.node_count() && kept().any(|(_, node)| network[node].position.is_some()) {
            return Self::of(network);
        }
        let mut given = network.per_node(|_| None);
        for ((x, y), node) in kept() {
            given[node] = Some((x * self.aspect, y));
        }
        Self::framing(relaxed(network, &given))
    }

    fn framing(positions: NodeMap<(f64, f64)>) -> Self {
        let (left, width) = extent(positions.values().map(|position| position.0));
        let (top, height) = extent(positions.values().map(|position| position.1));
        let share = |offset: f64, span: f64| if span > 0.0 { offset / span } else { 0.5 };
        let aspect = if width > 0.0 || height > 0.0 { (width / height).clamp(0.2, 5.0) } else { 1.0 };
        Self { positions: positions.map(|&(x, y)| (share(x - left, width), share(y - top, height))), aspect }
    }
}

/// Turned so that its longest extent lies across, as a screen's does.
fn levelled(positions: NodeMap<(f64, f64)>) -> NodeMap<(f64, f64)> {
    let mean = |value: &dyn Fn(f64, f64) -> f64| {
        positions.values().map(|&(x, y)| value(x, y)).sum::<f64>() / positions.len() as f64
    };
    let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
    let covariance = mean(&|x, y| (x - x0) * (y - y0));
    let variance_difference = mean(&|x, y| (x - x0).powi(2) - (y - y0).powi(2));
    let angle = f64::atan2(2.0 * covariance, variance_difference) / 2.0;
    let (sin, cos) = angle.sin_cos();
    positions.map(|&(x, y)| (x * cos + y * sin, y * cos - x * sin))
}

/// The least value, and how far the greatest lies above it.
fn extent(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    (least, values.fold(least, f64::max) - least)
}

/// The given coordinates on a flat page, with y downward.
fn projected(network: &Network) -> NodeMap<Option<(f64, f64)>> {
    let coordinates = network.coordinates();
    let given = network.per_node(|node| {
        network[node].position.map(|(x, y)| if coordinates == Coordinates::LatitudeLongitude { (y, x) } else { (x, y) })
    });
    let (south, span) = extent(given.values().flatten().map(|position| position.1));
    let squeeze = (south + span / 2.0).to_radians().cos().max(0.2);
    given.map(|position| {
        position.map(|(x, y)| match coordinates {
            Coordinates::Pixels => (x, y),
            Coordinates::Kilometres => (x, -y),
            _ => (x * squeeze, -y),
        })
    })
}

/// Places the nodes that have no position so that distances on the page follow those in links, by the stochastic
/// gradient descent of Zheng, Pawar and Goodman.
fn relaxed(network: &Network, given: &NodeMap<Option<(f64, f64)>>) -> NodeMap<(f64, f64)> {
    let frame = |axis: fn(&(f64, f64)) -> f64| {
        let (least, span) = extent(given.values().flatten().map(axis));
        if least.is_finite() { (least, span) } else { (0.0, 1.0) }
    };
    let (left, width) = frame(|position| position.0);
    let (top, height) = frame(|position| position.1);
    let size = width.max(height);
    let mut rng = fastrand::Rng::with_seed(0);
    let mut positions = given.map(|given| given.unwrap_or_else(|| (left + size * rng.f64(), top + size * rng.f64())));
    let mut free: Vec<NodeId> = network.nodes().filter(|&node| given[node].is_none()).collect();
    if free.is_empty() {
        return positions;
    }
    rng.shuffle(&mut free);
    let mut pairs: Vec<_> = network.links().map(|link| network.ends(link)).map(|(from, to)| (from, to, 1.0)).collect();
    for &from in free.iter().take((PAIRS / network.node_count().max(1)).max(10)) {
        pairs.extend(hops_from(network, from).iter().filter(|&(to, _)| to != from).map(|(to, &hops)| (from, to, hops)));
    }
    let longest = pairs.iter().fold(1.0, |longest, &(.., hops)| f64::max(hops, longest));
    for round in 0..ROUNDS {
        // At first the furthest pair moves all the way, and at last neighbours move a tenth.
        let rate = longest * longest * (0.1 / (longest * longest)).powf(round as f64 / (ROUNDS - 1) as f64);
        rng.shuffle(&mut pairs);
        for &(from, to, hops) in &pairs {
            let (dx, dy) = (positions[to].0 - positions[from].0, positions[to].1 - positions[from].1);
            let distance = (dx * dx + dy * dy).sqrt().max(size * 1e-9);
            let share = (rate / (hops * hops)).min(1.0) * (1.0 - hops * size / longest / distance) / 2.0;
            for (node, share) in [(from, share), (to, -share)].into_iter().filter(|&(node, _)| given[node].is_none()) {
                positions[node] = (positions[node].0 + share * dx, positions[node].1 + share * dy);
            }
        }
    }
    positions
}

/// A node that cannot be reached counts as just beyond the furthest that can.
fn hops_from(network: &Network, from: NodeId) -> NodeMap<f64> {
    let hops = dijkstra(UndirectedAdaptor(&network.graph), from, None, |_| 1.0);
    let furthest = hops.values().copied().fold(0.0, f64::max);
    network.per_node(|node| hops.get(&node).copied().unwrap_or(furthest + 2.0))
}
