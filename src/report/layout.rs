//! Where to draw each node.

use crate::problem::{Coordinates, Network, NodeId, NodeMap};

/// Nodes with no coordinates are laid out by comparing at most this many pairs.
const PAIR_BUDGET: usize = 8_000_000;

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
        let (left, width) = extent(positions.values().map(|position| position.0));
        let (top, height) = extent(positions.values().map(|position| position.1));
        let share = |offset: f64, span: f64| if span > 0.0 { offset / span } else { 0.5 };
        let aspect = if width > 0.0 || height > 0.0 { (width / height).clamp(0.2, 5.0) } else { 1.0 };
        Self { positions: positions.map(|&(x, y)| (share(x - left, width), share(y - top, height))), aspect }
    }
}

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
        position.map(|(x, y)| if coordinates == Coordinates::Pixels { (x, y) } else { (x * squeeze, -y) })
    })
}

/// Places the nodes that have no position by springs: links pull, and all nodes push each other away.
fn relaxed(network: &Network, given: &NodeMap<Option<(f64, f64)>>) -> NodeMap<(f64, f64)> {
    let count = network.node_count();
    let frame = |axis: fn(&(f64, f64)) -> f64| {
        Some(extent(given.values().flatten().map(axis))).filter(|frame| frame.0.is_finite()).unwrap_or((0.0, 1.0))
    };
    let ((left, width), (top, height)) = (frame(|position| position.0), frame(|position| position.1));
    let size = width.max(height);
    let mut positions = network.per_node(|node| {
        let (sin, cos) = (std::f64::consts::TAU * node.index() as f64 / count as f64).sin_cos();
        given[node].unwrap_or((left + (width + size * cos) / 2.0, top + (height + size * sin) / 2.0))
    });
    let free: Vec<NodeId> = network.nodes().filter(|&node| given[node].is_none()).collect();
    let (rounds, spacing) = ((PAIR_BUDGET / (free.len() * count).max(1)).min(300), size / (count as f64).sqrt());
    for round in 0..rounds {
        let reach = size * 0.2 * (1.0 - round as f64 / rounds as f64);
        for &node in &free {
            let (x, y) = positions[node];
            let apart = |other: NodeId| {
                let (dx, dy) = (x - positions[other].0, y - positions[other].1);
                (dx, dy, (dx * dx + dy * dy).max(size * size * 1e-9))
            };
            // The weak pull of all on all keeps separate parts in the picture.
            let pushes = network
                .nodes()
                .map(apart)
                .map(|(dx, dy, squared)| (dx, dy, spacing * spacing / squared - 0.5 / count as f64));
            let pulls = network
                .graph
                .neighbors_undirected(node)
                .map(apart)
                .map(|(dx, dy, squared)| (dx, dy, -squared.sqrt() / spacing));
            let (dx, dy) = pushes
                .chain(pulls)
                .fold((0.0, 0.0), |sum, (dx, dy, strength)| (sum.0 + dx * strength, sum.1 + dy * strength));
            let step = (reach / f64::hypot(dx, dy).max(f64::MIN_POSITIVE)).min(0.2);
            positions[node] = (x + dx * step, y + dy * step);
        }
    }
    positions
}
