//! The metric inequalities found so far, by any method on any thread.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::MIN_EFFICACY;
use super::node_set::{Adjacency, NodeSetSearch};
use super::rounding::{Fractional, MetricInequality};
use crate::problem::{Id, LinkId, LinkMap, NodeId, Scenario, SearchProblem};
use crate::solver::effort::{Effort, locked};

/// When the pool has this many inequalities, and so many more for each node, the older half go.
const CAPACITY: usize = 3000;
const CAPACITY_A_NODE: usize = 20;
/// How many local optima one search visits.
const RESTARTS: usize = 4;

pub(in crate::solver) struct Pool {
    problem: SearchProblem,
    /// By period.
    adjacencies: Vec<Adjacency>,
    contents: Mutex<Contents>,
}

#[derive(Default)]
struct Contents {
    inequalities: Vec<Arc<MetricInequality>>,
    sets: Vec<FixedBitSet>,
    known: HashSet<(FixedBitSet, Option<Scenario>)>,
}

impl Pool {
    pub fn new(problem: &SearchProblem) -> Self {
        let adjacencies = problem.periods().map(|period| Adjacency::of(problem, period, None)).collect();
        Self { problem: problem.clone(), adjacencies, contents: Mutex::default() }
    }

    pub fn add(&self, inequality: MetricInequality) -> Arc<MetricInequality> {
        let inequality = Arc::new(inequality);
        let contents = &mut locked(&self.contents);
        self.make_room(contents);
        contents.inequalities.push(inequality.clone());
        inequality
    }

    /// The cut-set inequalities of a node set. They are not added.
    pub fn cut_sets(&self, set: &FixedBitSet) -> Vec<MetricInequality> {
        self.strongest(&self.adjacencies, set)
    }

    /// Periods never add up, so the one that sends most across stands for all.
    fn strongest(&self, adjacencies: &[Adjacency], set: &FixedBitSet) -> Vec<MetricInequality> {
        let stronger =
            |(one, other): (MetricInequality, MetricInequality)| if other.demand > one.demand { other } else { one };
        let all = adjacencies.iter().map(|adjacency| Vec::from_iter(adjacency.cut_sets(&self.problem, set)));
        let strongest = all.reduce(|held, other| held.into_iter().zip(other).map(stronger).collect());
        strongest.into_iter().flatten().filter(|cut_set| cut_set.demand > 0.0).collect()
    }

    /// The inequalities that capacities of at least these could still break.
    pub(super) fn binding(&self, least: impl Fn(LinkId) -> f64, effort: &mut Effort) -> Vec<Arc<MetricInequality>> {
        let inequalities = &locked(&self.contents).inequalities;
        effort.spend(inequalities.iter().map(|inequality| 10 + 3 * inequality.weights.len()).sum());
        inequalities.iter().filter(|inequality| inequality.may_bind(&self.problem, &least)).cloned().collect()
    }

    /// It also sees to it that the cut-set of each single node is there.
    fn make_room(&self, contents: &mut Contents) {
        let count = self.problem.network.node_count();
        let capacity = CAPACITY + CAPACITY_A_NODE * count;
        if contents.inequalities.len() > capacity {
            contents.inequalities.drain(..contents.inequalities.len() - capacity / 2);
            contents.sets.drain(..contents.sets.len().saturating_sub(capacity / 4));
            contents.known = contents.sets.iter().map(|set| (set.clone(), None)).collect();
        } else if !contents.sets.is_empty() {
            return;
        }
        for node in 0..count {
            let mut set = FixedBitSet::with_capacity(count);
            set.insert(node);
            self.admit(contents, &self.adjacencies, set);
        }
    }

    /// Adds the cut-set inequalities of a node set, unless the set is known.
    fn admit(&self, contents: &mut Contents, adjacencies: &[Adjacency], mut set: FixedBitSet) {
        if set.contains(0) {
            set.toggle_range(..);
        }
        if contents.known.insert((set.clone(), adjacencies[0].failed)) {
            contents.inequalities.extend(self.strongest(adjacencies, &set).into_iter().map(Arc::new));
            contents.sets.push(set);
        }
    }

    /// Searches for node sets whose cut-sets the solution breaks, and adds those.
    pub(super) fn search(
        &self,
        fractionals: &LinkMap<Fractional>,
        searches: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let problem = &self.problem;
        let undecided: Vec<LinkId> =
            fractionals.iter().filter(|(_, fractional)| fractional.shares.len() > 1).map(|(link, _)| link).collect();
        self.make_room(&mut locked(&self.contents));
        let total = self.adjacencies[0].total_traffic;
        let support = self.adjacencies[0].support(fractionals);
        let others = problem.scenarios.beyond_links();
        // As many searches again are made with a node or a risk group down.
        for number in (0..searches << usize::from(!others.is_empty()))
            .take_while(|_| !undecided.is_empty() || problem.model.survives())
        {
            if effort.is_stopped() {
                return;
            }
            let link = rng.choice(&undecided).copied().unwrap_or_else(|| LinkId::at(rng.usize(..fractionals.len())));
            let divisors: Vec<f64> =
                fractionals[link].steps(problem, link).chain((rng.u8(..4) == 0).then_some(total)).collect();
            let damaged = (number >= searches).then(|| {
                let failed = rng.choice(others).copied();
                let all: Vec<_> = problem.periods().map(|period| Adjacency::of(problem, period, failed)).collect();
                effort.spend(30 * (problem.network.demands.len() + all.len() * fractionals.len()));
                (all[0].support(fractionals), all)
            });
            let (support, adjacencies) =
                damaged.as_ref().map_or((&support, &self.adjacencies), |(support, all)| (support, all));
            let adjacency = &adjacencies[number % adjacencies.len()];
            let mut search =
                NodeSetSearch::new(problem, adjacency, support, fractionals, rng.choice(divisors).unwrap_or(total));
            effort.spend(20 * fractionals.len());
            if rng.u8(..4) == 0 {
                let known = rng.choice(&locked(&self.contents).sets).cloned().unwrap_or_default();
                for node in known.ones() {
                    search.flip(NodeId::at(node));
                }
            } else {
                let (source, target) = problem.network.ends(link);
                search.flip(if rng.bool() { source } else { target });
                search.grow((rng.f64().powi(2) * 0.6 * problem.network.node_count() as f64) as usize, link, rng);
            }
            for _ in 0..RESTARTS {
                while search.step(rng) {}
                if search.violation() > MIN_EFFICACY {
                    self.admit(&mut locked(&self.contents), adjacencies, search.inside.clone());
                }
                search.perturb(rng);
            }
            effort.spend(search.work);
        }
    }
}
