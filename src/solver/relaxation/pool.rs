//! The requirements found so far, and the search for node sets whose borders give new ones.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::cut::{Requirement, Standing};
use super::MIN_EFFICACY;
use crate::problem::{Id, LinkId, LinkMap, LinkModel, NodeId, NodeMap, Problem};
use crate::solver::effort::Effort;

/// When the pool is this full, its older half goes.
const CAPACITY: usize = 4000;

#[derive(Clone)]
pub(in crate::solver) struct Pool {
    problem: Arc<Problem>,
    pub(super) requirements: Vec<Arc<Requirement>>,
    sets: Vec<FixedBitSet>,
    known: HashSet<FixedBitSet>,
    /// By node: its links, and the nodes at their other ends.
    neighbours: Arc<NodeMap<Vec<(NodeId, LinkId)>>>,
    /// By node: the nodes that it exchanges traffic with, and the traffic to and from each.
    partners: Arc<NodeMap<Vec<(NodeId, [f64; 2])>>>,
}

/// A node set, with the links and the traffic (outward and inward) that cross its border.
#[derive(Clone)]
struct Region {
    inside: FixedBitSet,
    border: Vec<LinkId>,
    traffic: [f64; 2],
}

impl Pool {
    /// Starts with the border of each single node.
    pub fn new(problem: &Arc<Problem>) -> Self {
        let network = &problem.network;
        let (mut neighbours, mut partners) = (network.per_node(|_| Vec::new()), network.per_node(|_| Vec::new()));
        for link in problem.links().filter(|&link| problem.ladders[link].max_capacity() > 0.0) {
            let (source, target) = network.ends(link);
            neighbours[source].push((target, link));
            neighbours[target].push((source, link));
        }
        for demand in network.demands.values().filter(|demand| demand.value > 0.0) {
            partners[demand.source].push((demand.target, [demand.traffic(), 0.0]));
            partners[demand.target].push((demand.source, [0.0, demand.traffic()]));
        }
        let (neighbours, partners) = (Arc::new(neighbours), Arc::new(partners));
        let mut pool = Self { problem: problem.clone(), requirements: Vec::new(), sets: Vec::new(), known: HashSet::new(), neighbours, partners };
        network.nodes().for_each(|node| pool.admit(&pool.region([node])));
        pool
    }

    pub fn add(&mut self, requirement: Requirement) -> Arc<Requirement> {
        if self.requirements.len() >= CAPACITY + 2 * self.neighbours.len() {
            self.requirements.drain(..CAPACITY / 2);
            self.sets.drain(..self.sets.len() / 2);
            self.known = self.sets.iter().cloned().collect();
        }
        let requirement = Arc::new(requirement);
        self.requirements.push(requirement.clone());
        requirement
    }

    fn admit(&mut self, region: &Region) {
        let mut set = region.inside.clone();
        if set.contains(0) {
            set.toggle_range(..);
        }
        if self.known.insert(set.clone()) {
            // Summed afresh, since a long walk of flips leaves rounding errors in the traffic.
            let region = self.region(set.ones().map(NodeId::at));
            let mut traffic = [0.0; 2];
            for &(_, [to, from]) in set.ones().flat_map(|node| &self.partners[NodeId::at(node)]).filter(|(other, _)| !set.contains(other.index())) {
                traffic = [traffic[0] + to, traffic[1] + from];
            }
            self.requirements_of(&Region { traffic, ..region }).into_iter().flatten().for_each(|requirement| _ = self.add(requirement));
            self.sets.push(set);
        }
    }

    fn region(&self, nodes: impl IntoIterator<Item = NodeId>) -> Region {
        let mut region = Region { inside: FixedBitSet::with_capacity(self.neighbours.len()), border: Vec::new(), traffic: [0.0; 2] };
        nodes.into_iter().for_each(|node| self.flip(&mut region, node));
        region
    }

    fn flip(&self, region: &mut Region, node: NodeId) {
        region.inside.toggle(node.index());
        let sign = if region.inside.contains(node.index()) { 1.0 } else { -1.0 };
        for &(other, [to, from]) in &self.partners[node] {
            let [outward, inward] = if region.inside.contains(other.index()) { [-from, -to] } else { [to, from] };
            region.traffic = [region.traffic[0] + sign * outward, region.traffic[1] + sign * inward];
        }
        for &(_, link) in &self.neighbours[node] {
            match region.border.iter().position(|&held| held == link) {
                Some(place) => _ = region.border.swap_remove(place),
                None => region.border.push(link),
            }
        }
    }

    fn requirements_of(&self, region: &Region) -> [Option<Requirement>; 2] {
        let [outward, inward] = region.traffic;
        let leaves = |link: LinkId| region.inside.contains(self.problem.network.ends(link).0.index());
        let requirement = |demand: f64, is_counted: &dyn Fn(LinkId) -> bool| {
            (demand > self.problem.slack).then(|| Requirement::border(region.border.iter().copied().filter(|&link| is_counted(link)), demand))
        };
        match self.problem.model.links {
            LinkModel::Undirected => [requirement(outward + inward, &|_| true), None],
            LinkModel::Bidirected => [requirement(outward.max(inward), &|_| true), None],
            LinkModel::Directed => [requirement(outward, &leaves), requirement(inward, &|link| !leaves(link))],
        }
    }

    /// Climbs from some node sets, a node at a time, towards borders that the standings break, and adds those.
    pub(super) fn explore(&mut self, standings: &LinkMap<Standing>, climbs: usize, rng: &mut Rng, effort: &mut Effort) {
        for _ in 0..climbs {
            let mut region = self.starting_region(standings, rng);
            let mut efficacy = self.efficacy(&region, standings, effort);
            while !effort.is_stopped() {
                let ends = region.border.iter().flat_map(|&link| <[NodeId; 2]>::from(self.problem.network.ends(link)));
                let mut nodes: Vec<NodeId> = ends.collect();
                nodes.sort_unstable();
                nodes.dedup();
                let mut best = None;
                for node in nodes {
                    self.flip(&mut region, node);
                    let flipped = self.efficacy(&region, standings, effort);
                    self.flip(&mut region, node);
                    effort.spend(4 * self.partners[node].len());
                    if flipped > efficacy + 1e-9 {
                        (efficacy, best) = (flipped, Some(node));
                    }
                }
                let Some(node) = best else { break };
                self.flip(&mut region, node);
                if efficacy > MIN_EFFICACY {
                    self.admit(&region);
                }
            }
            if efficacy > MIN_EFFICACY {
                self.admit(&region);
            }
        }
    }

    fn efficacy(&self, region: &Region, standings: &LinkMap<Standing>, effort: &mut Effort) -> f64 {
        effort.spend(100 + 30 * region.border.len());
        let cuts = self.requirements_of(region).into_iter().flatten().filter_map(|requirement| requirement.strongest_cut(&self.problem, standings));
        cuts.map(|cut| cut.efficacy).fold(f64::NEG_INFINITY, f64::max)
    }

    /// A known set, or one grown from an undecided link, mostly along links with much capacity.
    fn starting_region(&self, standings: &LinkMap<Standing>, rng: &mut Rng) -> Region {
        let network = &self.problem.network;
        if rng.u8(..4) == 0 {
            return self.region(self.sets[rng.usize(..self.sets.len())].ones().map(NodeId::at));
        }
        let undecided: Vec<LinkId> = standings.iter().filter(|(_, standing)| standing.shares.len() > 1).map(|(link, _)| link).collect();
        let first = rng.choice(undecided).unwrap_or_else(|| LinkId::at(rng.usize(..standings.len())));
        let (source, target) = network.ends(first);
        let mut region = self.region([if rng.bool() { source } else { target }]);
        for _ in 0..rng.usize(..=network.node_count() / 2) {
            let drawn = region.border.iter().filter(|&&link| link != first).map(|&link| (standings[link].mean * rng.f64(), link));
            let Some((_, link)) = drawn.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let (source, target) = network.ends(link);
            let outside = if region.inside.contains(source.index()) { target } else { source };
            self.flip(&mut region, outside);
        }
        region
    }
}
