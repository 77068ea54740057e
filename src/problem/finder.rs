//! The one path finder. It knows link directions, hop limits and path lists; callers only say how long a hop is.
//!
//! Lengths are never negative, and an infinite length closes the hop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::{DemandId, Hop, NodeId, NodeMap, Path, Problem, without_loops};

/// The low bits of a queue key hold the node; the rest is the distance, whose bits sort as it does.
const NODE_BITS: u64 = (1 << 17) - 1;

pub(crate) struct Finder {
    pub(super) problem: Arc<Problem>,
    pub(super) exits: NodeMap<Vec<(NodeId, Hop)>>,
    pub(super) distance: NodeMap<f64>,
    arrival: NodeMap<Option<(NodeId, Hop)>>,
    settled: NodeMap<bool>,
    queue: BinaryHeap<Reverse<u64>>,
    /// Hops looked at so far: a measure of effort that is the same on every machine.
    pub hops_seen: u64,
    /// Set whenever a limit on hops ruled out the shortest path.
    pub was_limited: bool,
}

impl Finder {
    /// The share by which a distance may be too long, since the queue rounds its keys.
    pub const ERROR: f64 = 2e-9;

    pub fn new(problem: &Arc<Problem>) -> Self {
        let network = &problem.network;
        let mut exits = network.per_node(|_| Vec::new());
        for hop in problem.usable_hops() {
            let (from, to) = network.hop_ends(hop);
            exits[from].push((to, hop));
        }
        Self {
            problem: problem.clone(),
            exits,
            distance: network.per_node(|_| f64::INFINITY),
            arrival: network.per_node(|_| None),
            settled: network.per_node(|_| false),
            queue: BinaryHeap::new(),
            hops_seen: 0,
            was_limited: false,
        }
    }

    /// The hops that may be taken from the node, each with the node it leads to.
    pub fn exits(&self, node: NodeId) -> &[(NodeId, Hop)] {
        &self.exits[node]
    }

    /// The shortest path that the model admits for the demand, of at most `max_hops` links.
    pub fn path(&mut self, demand: DemandId, max_hops: usize, length: impl Fn(Hop) -> f64) -> Option<Path> {
        if self.problem.model.listed_paths {
            self.was_limited |= self.problem.listed[demand].iter().any(|path| path.len() > max_hops);
            let short_enough =
                self.measure_listed(demand, &length).into_iter().filter(|(_, path)| path.len() <= max_hops);
            return short_enough.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, path)| path.clone());
        }
        let ends = &self.problem.network[demand];
        self.between(ends.source, ends.target, max_hops.min(self.problem.hop_limit(demand)), length)
    }

    /// The demand's open listed paths with their lengths.
    pub(super) fn measure_listed(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Vec<(f64, &Path)> {
        let problem = &self.problem;
        let length =
            |hop: Hop| if problem.ladders[hop.link()].max_capacity() > 0.0 { length(hop) } else { f64::INFINITY };
        self.hops_seen += problem.listed[demand].iter().map(|path| path.len() as u64).sum::<u64>() / 2;
        let measured =
            problem.listed[demand].iter().map(|path| (path.iter().map(|&hop| length(hop)).sum::<f64>(), path));
        measured.filter(|(length, _)| length.is_finite()).collect()
    }

    /// The shortest path between two nodes, of at most `max_hops` links.
    pub fn between(&mut self, from: NodeId, to: NodeId, max_hops: usize, length: impl Fn(Hop) -> f64) -> Option<Path> {
        self.explore(from, Some(to), |_, _, hop| length(hop), |_| None);
        let path = self.path_to(to)?;
        self.was_limited |= path.len() > max_hops;
        if path.len() <= max_hops { Some(path) } else { self.within_hops(from, to, max_hops, length) }
    }

    /// Finds the shortest paths from one node to all others, for `distance_to` and `path_to`.
    pub fn grow_tree(&mut self, from: NodeId, length: impl Fn(Hop) -> f64) {
        self.explore(from, None, |_, _, hop| length(hop), |_| None);
    }

    pub fn distance_to(&self, node: NodeId) -> f64 {
        self.distance[node]
    }

    /// The node before this one on its shortest path, and the hop from there.
    pub fn arrival(&self, node: NodeId) -> Option<(NodeId, Hop)> {
        self.arrival[node].filter(|_| self.distance[node].is_finite())
    }

    pub fn path_to(&self, node: NodeId) -> Option<Path> {
        self.distance[node].is_finite().then(|| {
            let steps = std::iter::successors(self.arrival[node], |&(previous, _)| self.arrival[previous]);
            let mut path: Path = steps.map(|(_, hop)| hop).collect();
            path.reverse();
            path
        })
    }

    /// Dijkstra's algorithm. `free_exit` adds a hop of length zero to a node.
    pub(super) fn explore(
        &mut self,
        from: NodeId,
        goal: Option<NodeId>,
        length: impl Fn(NodeId, NodeId, Hop) -> f64,
        free_exit: impl Fn(NodeId) -> Option<(NodeId, Hop)>,
    ) {
        let Self { exits, distance, arrival, settled, queue, hops_seen, .. } = self;
        distance.values_mut().for_each(|distance| *distance = f64::INFINITY);
        settled.values_mut().for_each(|settled| *settled = false);
        (distance[from], arrival[from]) = (0.0, None);
        queue.clear();
        queue.push(Reverse(from.index() as u64));
        while let Some(Reverse(key)) = queue.pop() {
            let node = NodeId::new((key & NODE_BITS) as usize);
            if std::mem::replace(&mut settled[node], true) {
                continue;
            }
            if Some(node) == goal {
                break;
            }
            *hops_seen += exits[node].len() as u64;
            let here = distance[node];
            let mut reach = |next: NodeId, hop: Hop, there: f64| {
                if there < distance[next] {
                    (distance[next], arrival[next]) = (there, Some((node, hop)));
                    queue.push(Reverse(there.to_bits() & !NODE_BITS | next.index() as u64));
                }
            };
            for &(next, hop) in exits[node].iter().filter(|&&(next, _)| !settled[next]) {
                reach(next, hop, here + length(node, next, hop));
            }
            if let Some((next, hop)) = free_exit(node).filter(|&(next, _)| !settled[next]) {
                reach(next, hop, here);
            }
        }
    }

    /// Bellman and Ford's algorithm, one layer a hop.
    fn within_hops(&mut self, from: NodeId, to: NodeId, max_hops: usize, length: impl Fn(Hop) -> f64) -> Option<Path> {
        self.distance.values_mut().for_each(|distance| *distance = f64::INFINITY);
        self.distance[from] = 0.0;
        // Each label is a node, its distance, and the label and hop that led to it.
        let mut labels = vec![(from, 0.0, None)];
        let mut layer = 0..1;
        for _ in 0..max_hops {
            for label in layer.clone() {
                let (node, here, _) = labels[label];
                self.hops_seen += self.exits[node].len() as u64;
                for &(next, hop) in &self.exits[node] {
                    let there = here + length(hop);
                    if there < self.distance[next] {
                        self.distance[next] = there;
                        let fresh = (next, there, Some((label, hop)));
                        match labels[layer.end..].iter_mut().find(|held| held.0 == next) {
                            Some(held) => *held = fresh,
                            None => labels.push(fresh),
                        }
                    }
                }
            }
            layer = layer.end..labels.len();
        }
        let last = labels.iter().rfind(|label| label.0 == to)?;
        let backwards: Path =
            std::iter::successors(last.2, |&(label, _)| labels[label].2).map(|(_, hop)| hop).collect();
        Some(without_loops(&self.problem.network, backwards.into_iter().rev()))
    }
}
