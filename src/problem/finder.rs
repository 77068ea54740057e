//! The one path finder. It knows link directions, path lists and the limits on hops and delay; callers only say how long a hop is.
//!
//! Lengths are never negative, and an infinite length closes the hop.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::sync::Arc;

use super::{DELAY_TOLERANCE, Demand, DemandId, Hop, Limits, NodeId, NodeMap, Path, Problem, without_loops};

/// The low bits of a queue key hold the node; the rest is the distance, whose bits sort as it does.
const NODE_BITS: u64 = (1 << 17) - 1;

/// The most numbers kept on how fast targets can be reached.
const MAX_KNOWN_DELAYS: usize = 4 << 20;

/// A way to a node.
#[derive(Clone, Copy)]
struct Label {
    node: NodeId,
    distance: f64,
    delay: f64,
    /// The label before it, and the hop from there.
    from: Option<(usize, Hop)>,
    /// A way of as many hops has turned out better.
    is_beaten: bool,
}

pub(crate) struct Finder {
    pub(super) problem: Arc<Problem>,
    pub(super) exits: NodeMap<Vec<(NodeId, Hop)>>,
    pub(super) distance: NodeMap<f64>,
    arrival: NodeMap<Option<(NodeId, Hop)>>,
    settled: NodeMap<bool>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The queue of a search by hops.
    reached: VecDeque<NodeId>,
    /// By target and node: no path between them has less delay.
    least_delays: HashMap<NodeId, Arc<NodeMap<f64>>>,
    /// By node: its labels that no other beats in both distance and delay.
    frontiers: NodeMap<Vec<usize>>,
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
            reached: VecDeque::new(),
            least_delays: HashMap::new(),
            frontiers: network.per_node(|_| Vec::new()),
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
        let limits = self.problem.limits(demand);
        self.between(ends.source, ends.target, Limits { hops: max_hops.min(limits.hops), ..limits }, length)
    }

    /// The same where each open hop has a length of one, and several times as fast.
    pub fn fewest_hops(&mut self, demand: DemandId, is_open: impl Fn(Hop) -> bool) -> Option<Path> {
        let length = |hop: Hop| if is_open(hop) { 1.0 } else { f64::INFINITY };
        if self.problem.model.listed_paths {
            return self.path(demand, usize::MAX, length);
        }
        let Demand { source, target, .. } = self.problem.network[demand];
        let Self { exits, distance, arrival, reached, .. } = self;
        for distance in distance.values_mut() {
            *distance = f64::INFINITY;
        }
        distance[source] = 0.0;
        arrival[source] = None;
        reached.clear();
        reached.push_back(source);
        while let Some(node) = reached.pop_front().filter(|_| distance[target].is_infinite()) {
            for &(next, hop) in &exits[node] {
                if distance[next].is_infinite() && is_open(hop) {
                    distance[next] = distance[node] + 1.0;
                    arrival[next] = Some((node, hop));
                    reached.push_back(next);
                }
            }
        }
        let path = self.path_to(target)?;
        let limits = self.problem.limits(demand);
        if self.problem.is_within(&path, limits) { Some(path) } else { self.within(source, target, limits, length) }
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

    /// The shortest path between two nodes that is within the limits.
    pub fn between(&mut self, from: NodeId, to: NodeId, limits: Limits, length: impl Fn(Hop) -> f64) -> Option<Path> {
        self.explore(from, Some(to), |_, _, hop| length(hop), |_| None, |node| node);
        let path = self.path_to(to)?;
        self.was_limited |= path.len() > limits.hops;
        if self.problem.is_within(&path, limits) { Some(path) } else { self.within(from, to, limits, length) }
    }

    /// Finds the shortest paths from one node to all others, for `distance_to` and `path_to`.
    pub fn grow_tree(&mut self, from: NodeId, length: impl Fn(Hop) -> f64) {
        self.explore(from, None, |_, _, hop| length(hop), |_| None, |node| node);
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

    /// Dijkstra's algorithm. `free_exit` adds a hop of length zero to a node, and `landing` says where a hop into a
    /// node really ends.
    pub(super) fn explore(
        &mut self,
        from: NodeId,
        goal: Option<NodeId>,
        length: impl Fn(NodeId, NodeId, Hop) -> f64,
        free_exit: impl Fn(NodeId) -> Option<(NodeId, Hop)>,
        landing: impl Fn(NodeId) -> NodeId,
    ) {
        let Self { exits, distance, arrival, settled, queue, hops_seen, .. } = self;
        for distance in distance.values_mut() {
            *distance = f64::INFINITY;
        }
        for settled in settled.values_mut() {
            *settled = false;
        }
        distance[from] = 0.0;
        arrival[from] = None;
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
                    distance[next] = there;
                    arrival[next] = Some((node, hop));
                    queue.push(Reverse(there.to_bits() & !NODE_BITS | next.index() as u64));
                }
            };
            for &(next, hop) in exits[node].iter().filter(|&&(next, _)| !settled[landing(next)]) {
                reach(landing(next), hop, here + length(node, next, hop));
            }
            if let Some((next, hop)) = free_exit(node).filter(|&(next, _)| !settled[next]) {
                reach(next, hop, here);
            }
        }
    }

    /// By node: the least delay to the target. Directions are ignored, so it is never too high.
    fn least_delays_to(&mut self, target: NodeId) -> Arc<NodeMap<f64>> {
        let network = &self.problem.network;
        let delays = &self.problem.delays;
        if self.least_delays.len() * network.node_count() > MAX_KNOWN_DELAYS {
            self.least_delays.clear();
        }
        let measure = || {
            let both_ways = petgraph::visit::UndirectedAdaptor(&network.graph);
            let known =
                petgraph::algo::dijkstra(both_ways, target, None, |edge| delays[petgraph::visit::EdgeRef::id(&edge)]);
            Arc::new(
                network
                    .per_node(|node| known.get(&node).map_or(f64::INFINITY, |delay| delay * (1.0 - DELAY_TOLERANCE))),
            )
        };
        self.least_delays.entry(target).or_insert_with(measure).clone()
    }

    /// Bellman and Ford's algorithm, one layer a hop, with a label for each trade of distance against delay.
    fn within(&mut self, from: NodeId, to: NodeId, limits: Limits, length: impl Fn(Hop) -> f64) -> Option<Path> {
        let rest = limits.delay.is_finite().then(|| self.least_delays_to(to));
        let Self { problem, exits, frontiers, hops_seen, .. } = self;
        let mut labels = vec![Label { node: from, distance: 0.0, delay: 0.0, from: None, is_beaten: false }];
        frontiers[from].push(0);
        let mut layer = 0..1;
        let mut best = (f64::INFINITY, None);
        for _ in 0..limits.hops.min(exits.len()) {
            for place in layer.clone() {
                let here = labels[place];
                if here.is_beaten || here.node == to || here.distance >= best.0 {
                    continue;
                }
                for &(node, hop) in &exits[here.node] {
                    *hops_seen += 1 + frontiers[node].len() as u64 / 4;
                    let delay = if rest.is_some() { here.delay + problem.delays[hop.link()] } else { 0.0 };
                    if rest.as_ref().is_some_and(|rest| delay + rest[node] > limits.delay * (1.0 + DELAY_TOLERANCE)) {
                        continue;
                    }
                    let distance = here.distance + length(hop);
                    let is_as_good =
                        |&other: &usize| labels[other].distance <= distance && labels[other].delay <= delay;
                    if distance >= best.0 || frontiers[node].iter().any(is_as_good) {
                        continue;
                    }
                    frontiers[node].retain(|&other| {
                        let is_worse = labels[other].distance >= distance && labels[other].delay >= delay;
                        labels[other].is_beaten |= is_worse && other >= layer.end;
                        !is_worse
                    });
                    frontiers[node].push(labels.len());
                    best = if node == to { (distance, Some(labels.len())) } else { best };
                    labels.push(Label { node, distance, delay, from: Some((place, hop)), is_beaten: false });
                }
            }
            layer = layer.end..labels.len();
        }
        for label in &labels {
            frontiers[label.node].clear();
        }
        let steps = std::iter::successors(labels[best.1?].from, |&(place, _)| labels[place].from);
        Some(without_loops(&problem.network, steps.map(|(_, hop)| hop).collect::<Path>().into_iter().rev()))
    }
}
