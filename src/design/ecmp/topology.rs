//! The links that routers may use and the traffic for each target, in flat arrays.

use std::sync::Arc;

use super::traffic::Traffic;
use crate::problem::{DemandId, Excusals, Hop, HopMap, Id, Limits, LinkId, LinkMap, NodeId, PeriodId, Problem};

/// A hop, as one of its ends sees it.
#[derive(Clone, Copy)]
pub(crate) struct Adjacency {
    pub hop: Hop,
    neighbour: u32,
}

impl Adjacency {
    pub fn neighbour(self) -> usize {
        self.neighbour as usize
    }
}

/// The adjacencies of all nodes, node after node.
struct Adjacencies {
    starts: Vec<u32>,
    all: Vec<Adjacency>,
}

/// A node that traffic goes to.
pub(super) struct Target {
    pub node: usize,
    /// Each with its source, in the order of those.
    pub demands: Vec<(usize, DemandId)>,
    /// Each demand that has limits, with its source and those.
    pub limits: Vec<(DemandId, usize, Limits)>,
}

/// Nodes are their positions here, and targets their places in a list.
pub(crate) struct Topology {
    pub(super) nodes: usize,
    exits: Adjacencies,
    entries: Adjacencies,
    /// The tail and the head of each hop that may be used.
    ends: HopMap<Option<(u32, u32)>>,
    pub(super) targets: Vec<Target>,
    pub(super) has_limits: bool,
    pub(super) delays: LinkMap<f64>,
    pub(super) excusals: Arc<Excusals>,
    /// A power of two above all traffic together.
    ceiling: f64,
}

impl Adjacencies {
    fn new(nodes: usize, hops: impl Iterator<Item = (Hop, (u32, u32))>) -> Self {
        let mut hops: Vec<_> = hops.collect();
        hops.sort_by_key(|&(_, (own, _))| own);
        Self {
            starts: (0..=nodes as u32).map(|node| hops.partition_point(|&(_, (own, _))| own < node) as u32).collect(),
            all: hops.iter().map(|&(hop, (_, neighbour))| Adjacency { hop, neighbour }).collect(),
        }
    }

    #[inline]
    fn of(&self, node: usize) -> &[Adjacency] {
        &self.all[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

impl Topology {
    /// For the demands of one period, with their limits.
    pub fn new(problem: &Problem, period: PeriodId, may_be_up: impl Fn(LinkId) -> bool) -> Self {
        let is_carried = |demand| problem.traffic(demand) > 0.0 && problem.period_of(demand) == period;
        let mut topology = Self { has_limits: problem.has_limits(), ..Self::carrying(problem, is_carried, may_be_up) };
        for target in &mut topology.targets {
            let limits = target.demands.iter().map(|&(source, demand)| (demand, source, problem.limits(demand)));
            target.limits = limits.filter(|&(.., limits)| limits != Limits::NONE).collect();
        }
        topology
    }

    /// It knows of no limits on paths.
    pub(super) fn carrying(
        problem: &Problem,
        is_carried: impl Fn(DemandId) -> bool,
        may_be_up: impl Fn(LinkId) -> bool,
    ) -> Self {
        let network = &problem.network;
        let nodes = problem.network.node_count();
        let mut ends = HopMap::filled(2 * network.link_count(), None);
        for hop in problem.links().filter(|&link| may_be_up(link)).flat_map(|link| problem.hops_of(link)) {
            let (tail, head) = network.hop_ends(hop);
            ends[hop] = Some((tail.position() as u32, head.position() as u32));
        }
        let hops = || ends.iter().filter_map(|(hop, ends)| Some((hop, (*ends)?)));
        let mut topology = Self {
            nodes,
            exits: Adjacencies::new(nodes, hops()),
            entries: Adjacencies::new(nodes, hops().map(|(hop, (tail, head))| (hop, (head, tail)))),
            ends,
            targets: Vec::new(),
            has_limits: false,
            delays: (*problem.delays).clone(),
            excusals: problem.excusals.clone(),
            ceiling: (1.001 * problem.total_traffic()).max(f64::MIN_POSITIVE).log2().ceil().exp2(),
        };
        let mut by_target = network.per_node(|_| Vec::new());
        for (id, demand) in network.demands.iter().filter(|&(id, _)| is_carried(id)) {
            by_target[demand.target].push((demand.source.position(), id));
        }
        for node in network.nodes() {
            let mut demands = std::mem::take(&mut by_target[node]);
            if !demands.is_empty() {
                demands.sort_unstable();
                topology.targets.push(Target { node: node.position(), demands, limits: Vec::new() });
            }
        }
        topology
    }

    /// Rounds to the last bit of the total traffic. Sums of such amounts are exact, so loads that are updated a million
    /// times are still those of a fresh start.
    #[inline]
    pub(super) fn on_grid(&self, amount: f64) -> f64 {
        (amount + self.ceiling) - self.ceiling
    }

    /// What each of so many next hops gets.
    #[inline]
    pub(super) fn share<const PERIODS: usize>(&self, traffic: Traffic<PERIODS>, next_hops: u32) -> Traffic<PERIODS> {
        if next_hops <= 1 {
            return traffic;
        }
        Traffic(traffic.0.map(|traffic| self.on_grid(traffic / f64::from(next_hops))))
    }

    #[inline]
    pub fn exits(&self, node: usize) -> &[Adjacency] {
        self.exits.of(node)
    }

    #[inline]
    pub fn entries(&self, node: usize) -> &[Adjacency] {
        self.entries.of(node)
    }

    /// `None` for a hop that may not be used.
    #[inline]
    pub fn ends(&self, hop: Hop) -> Option<(usize, usize)> {
        self.ends[hop].map(|(tail, head)| (tail as usize, head as usize))
    }

    pub(super) fn hop_count(&self) -> usize {
        self.ends.len()
    }

    /// The demands from a node to a target.
    pub(super) fn demands(&self, source: usize, target: usize) -> impl Iterator<Item = DemandId> {
        let all = &self.targets[target].demands;
        let own = all[all.partition_point(|&(other, _)| other < source)..].iter();
        own.take_while(move |&&(other, _)| other == source).map(|&(_, demand)| demand)
    }

    pub fn target_count(&self) -> usize {
        self.targets.len()
    }

    pub fn target_at(&self, node: NodeId) -> Option<usize> {
        self.targets.binary_search_by_key(&node.position(), |target| target.node).ok()
    }

    /// By source: its traffic for the target.
    pub fn offered(&self, problem: &Problem, target: usize) -> Vec<f64> {
        let mut offered = vec![0.0; self.nodes];
        for &(source, demand) in &self.targets[target].demands {
            offered[source] += self.on_grid(problem.traffic(demand));
        }
        offered
    }

    pub fn node_of(&self, target: usize) -> usize {
        self.targets[target].node
    }
}
