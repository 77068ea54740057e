//! The requirements found so far.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::MIN_EFFICACY;
use super::climb::{Adjacency, Climb};
use super::cut::{Fractional, MetricInequality};
use crate::problem::{Id, LinkId, LinkMap, LinkModel, NodeId, Problem};
use crate::solver::effort::Effort;

/// When the pool has this many more requirements than nodes, half as many of the oldest go.
const CAPACITY: usize = 3000;
/// How often one climb strays from the best set near it, to look for another.
const SUMMITS: usize = 4;

pub(in crate::solver) struct Pool {
    problem: Arc<Problem>,
    adjacency: Arc<Adjacency>,
    pub(super) requirements: Vec<Arc<MetricInequality>>,
    sets: Vec<FixedBitSet>,
    known: HashSet<FixedBitSet>,
}

impl Pool {
    /// Starts with the border of each single node.
    pub fn new(problem: &Arc<Problem>) -> Self {
        let adjacency = Arc::new(Adjacency::of(problem));
        let mut pool = Self {
            problem: problem.clone(),
            adjacency,
            requirements: Vec::new(),
            sets: Vec::new(),
            known: HashSet::new(),
        };
        pool.admit_single_nodes();
        pool
    }

    fn admit_single_nodes(&mut self) {
        let count = self.problem.network.node_count();
        for node in 0..count {
            let mut set = FixedBitSet::with_capacity(count);
            set.insert(node);
            self.admit(&set);
        }
    }

    pub fn add(&mut self, requirement: MetricInequality) -> Arc<MetricInequality> {
        self.make_room();
        let requirement = Arc::new(requirement);
        self.requirements.push(requirement.clone());
        requirement
    }

    fn make_room(&mut self) {
        if self.requirements.len() > CAPACITY + 2 * self.problem.network.node_count() {
            self.requirements.drain(..self.requirements.len() - CAPACITY / 2);
            self.sets.drain(..self.sets.len().saturating_sub(CAPACITY / 4));
            self.known = self.sets.iter().cloned().collect();
            self.admit_single_nodes();
        }
    }

    /// Adds what the border of a node set requires, unless the set is known.
    fn admit(&mut self, set: &FixedBitSet) {
        let mut set = set.clone();
        if set.contains(0) {
            set.toggle_range(..);
        }
        if !self.known.insert(set.clone()) {
            return;
        }
        let (nodes, is_outside) = (|| set.ones().map(NodeId::at), |node: &NodeId| !set.contains(node.index()));
        let crossing = nodes().flat_map(|node| &self.adjacency.partners[node]).filter(|(other, _)| is_outside(other));
        let [outward, inward] = crossing.fold([0.0; 2], |sum, (_, [to, from])| [sum[0] + to, sum[1] + from]);
        let border = || {
            nodes()
                .flat_map(|node| &self.adjacency.neighbours[node])
                .filter(|(other, _)| is_outside(other))
                .map(|&(_, link)| link)
        };
        let enters = |link: &LinkId| is_outside(&self.problem.network.ends(*link).0);
        let requirements = match self.problem.model.links {
            LinkModel::Undirected => vec![MetricInequality::border(border(), outward + inward)],
            LinkModel::Bidirected => vec![MetricInequality::border(border(), f64::max(outward, inward))],
            LinkModel::Directed => {
                vec![
                    MetricInequality::border(border().filter(|link| !enters(link)), outward),
                    MetricInequality::border(border().filter(enters), inward),
                ]
            }
        };
        self.requirements.extend(requirements.into_iter().filter(|requirement| requirement.demand > 0.0).map(Arc::new));
        self.sets.push(set);
    }

    /// Climbs towards node sets whose borders the standings break, and adds those.
    pub(super) fn explore(
        &mut self,
        standings: &LinkMap<Fractional>,
        climbs: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let (problem, adjacency) = (self.problem.clone(), self.adjacency.clone());
        let undecided: Vec<LinkId> =
            standings.iter().filter(|(_, standing)| standing.shares.len() > 1).map(|(link, _)| link).collect();
        self.make_room();
        for _ in (0..climbs).take_while(|_| !undecided.is_empty() || problem.model.survives()) {
            if effort.is_stopped() {
                return;
            }
            let link = rng.choice(&undecided).copied().unwrap_or_else(|| LinkId::at(rng.usize(..standings.len())));
            let divisors = standings[link]
                .steps(&problem, link)
                .chain([problem.total_traffic()].into_iter().filter(|_| rng.u8(..4) == 0));
            let divisors: Vec<f64> = divisors.collect();
            let mut climb =
                Climb::new(&problem, &adjacency, standings, rng.choice(divisors).unwrap_or(problem.total_traffic()));
            effort.spend(12 * standings.len() + 4 * problem.network.demands.len());
            if rng.u8(..4) == 0 {
                self.sets[rng.usize(..self.sets.len())].ones().for_each(|node| climb.flip(NodeId::at(node)));
            } else {
                let (source, target) = problem.network.ends(link);
                climb.flip(if rng.bool() { source } else { target });
                climb.grow((rng.f64().powi(2) * 0.6 * problem.network.node_count() as f64) as usize, link, rng);
            }
            for _ in 0..SUMMITS {
                while climb.step(rng, effort) {}
                if climb.current() > MIN_EFFICACY {
                    self.admit(&climb.inside);
                }
                climb.stray(rng);
            }
        }
    }
}
