//! What a change of metrics does to the paths and the traffic of one target. Only the nodes whose distance or next hops
//! move are visited: Ramalingam and Reps's update of the distances, then the traffic, from the farthest node in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shortest_paths::{ShortestPaths, Split};
use super::topology::{Adjacency, Topology};
use super::traffic::Traffic;
use crate::problem::{DELAY_TOLERANCE, Hop, HopMap, LinkId, LinkMap, Metric, Scenario, UNREACHABLE};

/// The work of a target that is touched at all, and of each node that is visited.
const WORK_A_TARGET: u64 = 40;
const WORK_A_NODE: u64 = 30;

#[derive(Clone, Copy)]
pub(super) struct MetricChange {
    pub hop: Hop,
    tail: usize,
    head: usize,
    /// Of the old metric and the new.
    lower: Metric,
}

/// All that would differ.
#[derive(Clone)]
pub(super) struct Proposal<const PERIODS: usize> {
    pub changes: Vec<MetricChange>,
    /// The failure that it is made in, or that it is.
    pub failed: Option<Scenario>,
    /// Changed or not.
    pub metrics: HopMap<Metric>,
    /// Each with its place among those of all targets.
    pub distances: Vec<(u32, Metric)>,
    pub splits: Vec<(u32, Split<PERIODS>)>,
    /// In the order of the targets.
    pub excess: Vec<(usize, f64)>,
    /// What the loads would gain.
    pub shifts: HopMap<Traffic<PERIODS>>,
    pub shifted: Vec<LinkId>,
    is_shifted: LinkMap<bool>,
}

/// What is known of a node while one target is worked on. It is all default between targets.
#[derive(Clone, Copy, Default)]
struct Visit<const PERIODS: usize> {
    /// The change in the traffic that reaches it.
    inflow: Traffic<PERIODS>,
    /// Its next hops, as in `Split`, if they are new.
    first: u32,
    next_hops: u32,
    /// How many of its old next hops have become longer.
    lengthened: u32,
    is_doubtful: bool,
    is_rewired: bool,
    is_queued: bool,
}

#[derive(Clone)]
pub(super) struct Workspace<const PERIODS: usize> {
    /// By node, like the visits.
    distances: Vec<Metric>,
    visits: Vec<Visit<PERIODS>>,
    /// The nodes whose next hops may have changed.
    doubtful: Vec<u32>,
    /// Those that have lost all of them.
    orphans: Vec<u32>,
    nearest: BinaryHeap<Reverse<u64>>,
    farthest: BinaryHeap<u64>,
    pub work: u64,
}

fn key(distance: Metric, node: usize) -> u64 {
    u64::from(distance) << 32 | node as u64
}

impl MetricChange {
    /// Whether the hop is on a shortest path to the target of these distances, or would be.
    #[inline]
    pub fn touches(&self, distances: &[Metric]) -> bool {
        distances[self.head] + self.lower <= distances[self.tail]
    }
}

impl<const PERIODS: usize> Proposal<PERIODS> {
    pub fn new(topology: &Topology) -> Self {
        Self {
            changes: Vec::new(),
            failed: None,
            metrics: HopMap::filled(topology.hop_count(), super::DOWN),
            distances: Vec::new(),
            splits: Vec::new(),
            excess: Vec::new(),
            shifts: HopMap::filled(topology.hop_count(), Traffic::NONE),
            shifted: Vec::new(),
            is_shifted: LinkMap::filled(topology.hop_count() / 2, false),
        }
    }

    pub fn begin(
        &mut self,
        topology: &Topology,
        held: &HopMap<Metric>,
        changes: impl IntoIterator<Item = (Hop, Metric)>,
    ) {
        for change in self.changes.drain(..) {
            self.metrics[change.hop] = held[change.hop];
        }
        for link in self.shifted.drain(..) {
            for hop in Hop::both(link) {
                self.shifts[hop] = Traffic::NONE;
            }
            self.is_shifted[link] = false;
        }
        self.distances.clear();
        self.splits.clear();
        self.excess.clear();
        for (hop, metric) in changes {
            if let Some((tail, head)) = topology.ends(hop).filter(|_| metric != held[hop]) {
                self.metrics[hop] = metric;
                self.changes.push(MetricChange { hop, tail, head, lower: metric.min(held[hop]) });
            }
        }
    }

    #[inline]
    fn shift(&mut self, hop: Hop, amount: Traffic<PERIODS>) {
        self.shifts[hop] += amount;
        if !std::mem::replace(&mut self.is_shifted[hop.link()], true) {
            self.shifted.push(hop.link());
        }
    }
}

impl<const PERIODS: usize> Workspace<PERIODS> {
    pub fn new(topology: &Topology) -> Self {
        Self {
            distances: vec![0; topology.nodes],
            visits: vec![Visit::default(); topology.nodes],
            doubtful: Vec::new(),
            orphans: Vec::new(),
            nearest: BinaryHeap::new(),
            farthest: BinaryHeap::new(),
            work: 0,
        }
    }

    pub fn reconverge(&mut self, target: usize, old: ShortestPaths<PERIODS>, proposal: &mut Proposal<PERIODS>) {
        self.distances.copy_from_slice(old.distances);
        self.find_orphans(old, proposal);
        self.settle_distances(old, proposal);
        self.work += WORK_A_TARGET + WORK_A_NODE * self.doubtful.len() as u64;
        self.rewire(target, old, proposal);
        self.move_traffic(target, old, proposal);
        if !old.topology.targets[target].limits.is_empty() {
            let excess = self.excess(target, old.topology, proposal);
            proposal.excess.push((target, excess));
        }
    }

    #[inline]
    fn doubt(&mut self, node: usize) {
        if !std::mem::replace(&mut self.visits[node].is_doubtful, true) {
            self.doubtful.push(node as u32);
        }
    }

    #[inline]
    fn lengthen_a_next_hop(&mut self, node: usize, old: ShortestPaths<PERIODS>) {
        self.doubt(node);
        self.visits[node].lengthened += 1;
        if self.visits[node].lengthened == old.splits[node].next_hops {
            self.distances[node] = UNREACHABLE;
            self.orphans.push(node as u32);
        }
    }

    fn find_orphans(&mut self, old: ShortestPaths<PERIODS>, proposal: &Proposal<PERIODS>) {
        let has_risen = |hop: Hop| proposal.metrics[hop] > old.metrics[hop];
        for change in proposal.changes.iter().filter(|change| has_risen(change.hop) && change.touches(old.distances)) {
            self.lengthen_a_next_hop(change.tail, old);
        }
        let mut done = 0;
        while let Some(&orphan) = self.orphans.get(done) {
            for entry in old.previous_hops(orphan as usize).filter(|entry| !has_risen(entry.hop)) {
                self.lengthen_a_next_hop(entry.neighbour(), old);
            }
            done += 1;
        }
    }

    #[inline]
    fn offer(&mut self, node: usize, distance: Metric) {
        if distance <= self.distances[node] {
            self.doubt(node);
            if distance < self.distances[node] {
                self.distances[node] = distance;
                self.nearest.push(Reverse(key(distance, node)));
            }
        }
    }

    /// Dijkstra's algorithm, from the orphans and the hops that have become shorter.
    fn settle_distances(&mut self, old: ShortestPaths<PERIODS>, proposal: &Proposal<PERIODS>) {
        let topology = old.topology;
        let metrics = &proposal.metrics;
        while let Some(orphan) = self.orphans.pop() {
            let exits = topology.exits(orphan as usize).iter();
            let lengths = exits.map(|exit| self.distances[exit.neighbour()] + metrics[exit.hop]);
            self.offer(orphan as usize, lengths.fold(UNREACHABLE, Metric::min));
        }
        for change in proposal.changes.iter().filter(|change| metrics[change.hop] == change.lower) {
            self.offer(change.tail, self.distances[change.head] + change.lower);
        }
        while let Some(Reverse(next)) = self.nearest.pop() {
            let distance = (next >> 32) as Metric;
            let node = next as u32 as usize;
            if distance == self.distances[node] {
                for entry in topology.entries(node) {
                    self.offer(entry.neighbour(), distance + metrics[entry.hop]);
                }
            }
        }
    }

    #[inline]
    fn enqueue(&mut self, node: usize) {
        if !std::mem::replace(&mut self.visits[node].is_queued, true) {
            self.farthest.push(key(self.distances[node], node));
        }
    }

    #[inline]
    fn send(&mut self, exit: Adjacency, amount: Traffic<PERIODS>, proposal: &mut Proposal<PERIODS>) {
        proposal.shift(exit.hop, amount);
        if self.distances[exit.neighbour()] > 0 {
            self.visits[exit.neighbour()].inflow += amount;
            self.enqueue(exit.neighbour());
        }
    }

    /// Finds the nodes whose next hops differ, and takes back all that they had sent.
    fn rewire(&mut self, target: usize, old: ShortestPaths<PERIODS>, proposal: &mut Proposal<PERIODS>) {
        while let Some(node) = self.doubtful.pop() {
            let node = node as usize;
            let before = old.distances[node];
            let after = self.distances[node];
            if before != after {
                proposal.distances.push(((target * old.topology.nodes + node) as u32, after));
            }
            let mut first = 0;
            let mut next_hops = 0;
            let mut is_rewired = false;
            for (place, exit) in old.topology.exits(node).iter().enumerate().rev() {
                let is_next = self.distances[exit.neighbour()] + proposal.metrics[exit.hop] == after;
                is_rewired |= is_next != (old.distances[exit.neighbour()] + old.metrics[exit.hop] == before);
                first = if is_next { place as u32 } else { first };
                next_hops += u32::from(is_next);
            }
            let visit = &mut self.visits[node];
            *visit = Visit { first, next_hops, is_rewired, lengthened: 0, is_doubtful: false, ..*visit };
            if is_rewired {
                self.enqueue(node);
                let share = old.shares(node);
                if before != UNREACHABLE && share != Traffic::NONE {
                    // In this hottest loop, `for_each` is measurably faster than `for`.
                    old.next_hops(node).for_each(|exit| self.send(exit, Traffic::NONE - share, proposal));
                }
            }
        }
    }

    fn move_traffic(&mut self, target: usize, old: ShortestPaths<PERIODS>, proposal: &mut Proposal<PERIODS>) {
        let topology = old.topology;
        while let Some(next) = self.farthest.pop() {
            let distance = (next >> 32) as Metric;
            let node = next as u32 as usize;
            let visit = std::mem::take(&mut self.visits[node]);
            let mut split = old.splits[node];
            let mut sent = Traffic::NONE;
            if visit.is_rewired {
                split.first = visit.first;
                split.next_hops = visit.next_hops;
            } else if visit.inflow == Traffic::NONE {
                continue;
            } else {
                sent = old.shares(node);
            }
            split.traffic += visit.inflow;
            proposal.splits.push(((target * topology.nodes + node) as u32, split));
            self.work += WORK_A_NODE;
            let more = topology.share(split.traffic, split.next_hops) - sent;
            let exits = topology.exits(node);
            match split.next_hops {
                0 => {}
                _ if more == Traffic::NONE => {}
                1 => self.send(exits[split.first as usize], more, proposal),
                _ => {
                    for &exit in &exits[split.first as usize..] {
                        if self.distances[exit.neighbour()] + proposal.metrics[exit.hop] == distance {
                            self.send(exit, more, proposal);
                        }
                    }
                }
            }
        }
    }

    /// By each demand's longest and slowest shortest path, unless it is excused.
    fn excess(&mut self, target: usize, topology: &Topology, proposal: &Proposal<PERIODS>) -> f64 {
        let distances = &self.distances;
        let metrics = &proposal.metrics;
        let mut reached: Vec<usize> = (0..topology.nodes).filter(|&node| distances[node] < UNREACHABLE).collect();
        reached.sort_unstable_by_key(|&node| distances[node]);
        let mut longest = vec![(0, 0.0_f64); topology.nodes];
        for &node in &reached {
            for exit in topology.exits(node) {
                if distances[exit.neighbour()] + metrics[exit.hop] == distances[node] {
                    let (hops, delay) = longest[exit.neighbour()];
                    let own = longest[node];
                    longest[node] = (own.0.max(hops + 1), own.1.max(delay + topology.delays[exit.hop.link()]));
                }
            }
        }
        self.work += WORK_A_NODE * reached.len() as u64;
        let is_held = |demand| proposal.failed.is_none_or(|failed| !topology.excusals.of(demand).contains(&failed));
        let held = topology.targets[target].limits.iter().filter(|&&(demand, ..)| is_held(demand));
        let shares = held.map(|&(_, source, limits)| {
            let (hops, delay) = longest[source];
            (hops as f64 / limits.hops as f64).max(delay / (limits.delay * (1.0 + DELAY_TOLERANCE)))
        });
        shares.filter(|&share| share > 1.0).fold(0.0, |sum, share| sum + share)
    }
}
