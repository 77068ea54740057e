//! The check's own routers. A failure can only change the paths of the nodes that had one over what it cuts, so
//! Dijkstra's algorithm is run anew for just those.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use crate::problem::{LinkId, LinkMap, Network, NodeId, NodeMap};

const NO_PATH: u64 = u64::MAX / 2;

/// One direction of a link that is up.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub tail: NodeId,
    pub head: NodeId,
    pub link: LinkId,
    pub way: usize,
    pub metric: u64,
}

pub(super) struct Graph {
    exits: NodeMap<Vec<Arc>>,
    entries: NodeMap<Vec<Arc>>,
    arcs: LinkMap<SmallVec<[Arc; 2]>>,
    is_down: LinkMap<bool>,
    /// All false between uses.
    is_marked: NodeMap<bool>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

/// The shortest paths to one target: by node, its distance.
pub(super) struct Paths(NodeMap<u64>);

/// What the links carry in a few periods.
pub(super) struct Traffic {
    periods: usize,
    /// By link, direction and period.
    carried: Vec<f64>,
    links: Vec<LinkId>,
    is_listed: LinkMap<bool>,
    /// By node and period: what it has yet to send on.
    held: Vec<f64>,
    is_queued: NodeMap<bool>,
    farthest: BinaryHeap<(u64, NodeId)>,
}

impl Paths {
    /// Whether the node reaches the target.
    pub fn leave(&self, node: NodeId) -> bool {
        self.0[node] < NO_PATH
    }

    fn take(&self, arc: &Arc) -> bool {
        self.0[arc.head] + arc.metric == self.0[arc.tail]
    }
}

impl Graph {
    pub fn new(network: &Network) -> Self {
        Self {
            exits: network.per_node(|_| Vec::new()),
            entries: network.per_node(|_| Vec::new()),
            arcs: network.per_link(|_| SmallVec::new()),
            is_down: network.per_link(|_| false),
            is_marked: network.per_node(|_| false),
            queue: BinaryHeap::new(),
        }
    }

    pub fn add(&mut self, arc: Arc) {
        self.exits[arc.tail].push(arc);
        self.entries[arc.head].push(arc);
        self.arcs[arc.link].push(arc);
    }

    fn next_hops<'a>(&'a self, node: NodeId, paths: &'a Paths) -> impl Iterator<Item = &'a Arc> {
        self.exits[node].iter().filter(|arc| paths.take(arc) && !self.is_down[arc.link])
    }

    pub fn paths_to(&mut self, target: NodeId) -> Paths {
        let mut paths = Paths(self.exits.map(|_| NO_PATH));
        paths.0[target] = 0;
        self.queue.push(Reverse((0, target)));
        self.settle(&mut paths);
        paths
    }

    /// Dijkstra's algorithm, from the nodes in the queue.
    fn settle(&mut self, Paths(distances): &mut Paths) {
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            if distance > distances[node] {
                continue;
            }
            for arc in &self.entries[node] {
                if distance + arc.metric < distances[arc.tail] && !self.is_down[arc.link] {
                    distances[arc.tail] = distance + arc.metric;
                    self.queue.push(Reverse((distance + arc.metric, arc.tail)));
                }
            }
        }
    }

    /// The nodes that have a shortest path over any of the links.
    pub fn upstream_of(&mut self, links: &[LinkId], paths: &Paths) -> Vec<NodeId> {
        let mut nodes = Vec::new();
        let mut follow = |arc: &Arc, nodes: &mut Vec<NodeId>| {
            if paths.take(arc) && !std::mem::replace(&mut self.is_marked[arc.tail], true) {
                nodes.push(arc.tail);
            }
        };
        for arc in links.iter().flat_map(|&link| &self.arcs[link]) {
            follow(arc, &mut nodes);
        }
        let mut done = 0;
        while let Some(&node) = nodes.get(done) {
            for arc in &self.entries[node] {
                follow(arc, &mut nodes);
            }
            done += 1;
        }
        for &node in &nodes {
            self.is_marked[node] = false;
        }
        nodes
    }

    /// Takes the links down, and finds new paths for the nodes `upstream` of them. Returns their former distances.
    pub fn fail(&mut self, links: &[LinkId], upstream: &[NodeId], paths: &mut Paths) -> Vec<(NodeId, u64)> {
        for &link in links {
            self.is_down[link] = true;
        }
        let former = upstream.iter().map(|&node| (node, std::mem::replace(&mut paths.0[node], NO_PATH))).collect();
        for &node in upstream {
            let exits = self.exits[node].iter().filter(|arc| !self.is_down[arc.link]);
            let distance = exits.map(|arc| paths.0[arc.head] + arc.metric).fold(NO_PATH, u64::min);
            if distance < NO_PATH {
                paths.0[node] = distance;
                self.queue.push(Reverse((distance, node)));
            }
        }
        self.settle(paths);
        former
    }

    /// Undoes `fail`.
    pub fn repair(&mut self, links: &[LinkId], former: Vec<(NodeId, u64)>, paths: &mut Paths) {
        for &link in links {
            self.is_down[link] = false;
        }
        for (node, distance) in former {
            paths.0[node] = distance;
        }
    }

    /// By node: the links of its longest path, and the delay of its slowest.
    pub fn longest(&self, paths: &Paths, delay: impl Fn(LinkId) -> f64) -> NodeMap<(usize, f64)> {
        let mut nearest_first: Vec<NodeId> = paths.0.ids().collect();
        nearest_first.sort_unstable_by_key(|&node| paths.0[node]);
        let mut longest = paths.0.map(|_| (0, 0.0_f64));
        for node in nearest_first {
            for arc in self.next_hops(node, paths) {
                let own = longest[node];
                let onward = longest[arc.head];
                longest[node] = (own.0.max(onward.0 + 1), own.1.max(onward.1 + delay(arc.link)));
            }
        }
        longest
    }
}

impl Traffic {
    pub fn new(graph: &Graph, periods: usize) -> Self {
        Self {
            periods,
            carried: vec![0.0; 2 * graph.arcs.len() * periods],
            links: Vec::new(),
            is_listed: graph.arcs.map(|_| false),
            held: vec![0.0; graph.exits.len() * periods],
            is_queued: graph.exits.map(|_| false),
            farthest: BinaryHeap::new(),
        }
    }

    /// By period.
    pub fn on(&self, link: LinkId, way: usize) -> &[f64] {
        &self.carried[(2 * link.index() + way) * self.periods..][..self.periods]
    }

    /// Those that anything has been sent over.
    pub fn links(&self) -> &[LinkId] {
        &self.links
    }

    pub fn clear(&mut self) {
        for link in self.links.drain(..) {
            self.carried[2 * link.index() * self.periods..][..2 * self.periods].fill(0.0);
            self.is_listed[link] = false;
        }
    }

    /// Puts `factor` times what the sources offer on the paths. `offered` is by node and period.
    pub fn send(&mut self, graph: &Graph, paths: &Paths, sources: &[NodeId], offered: &[f64], factor: f64) {
        let periods = self.periods;
        for &source in sources {
            let own = &offered[source.index() * periods..][..periods];
            if own.iter().any(|&traffic| traffic > 0.0) {
                self.hand_to(source, paths, own, factor);
            }
        }
        let mut held = SmallVec::<[f64; 32]>::new();
        let mut next_hops = SmallVec::<[&Arc; 8]>::new();
        while let Some((_, node)) = self.farthest.pop() {
            let own = &mut self.held[node.index() * periods..][..periods];
            held.resize(periods, 0.0);
            for (held, own) in held.iter_mut().zip(own) {
                *held = std::mem::take(own);
            }
            self.is_queued[node] = false;
            next_hops.clear();
            for arc in graph.next_hops(node, paths) {
                next_hops.push(arc);
            }
            let share = 1.0 / next_hops.len() as f64;
            for arc in &next_hops {
                add(&mut self.carried[(2 * arc.link.index() + arc.way) * periods..], &held, share);
                if !std::mem::replace(&mut self.is_listed[arc.link], true) {
                    self.links.push(arc.link);
                }
                self.hand_to(arc.head, paths, &held, share);
            }
        }
    }

    fn hand_to(&mut self, node: NodeId, paths: &Paths, traffic: &[f64], factor: f64) {
        if paths.0[node] == 0 || !paths.leave(node) {
            return;
        }
        add(&mut self.held[node.index() * self.periods..], traffic, factor);
        if !std::mem::replace(&mut self.is_queued[node], true) {
            self.farthest.push((paths.0[node], node));
        }
    }
}

fn add(sums: &mut [f64], terms: &[f64], factor: f64) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
