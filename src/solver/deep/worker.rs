//! One thread's searches, and the choice of which to run next.

use std::sync::Arc;

use fastrand::Rng;

use super::anneal::Annealing;
use super::neighbourhood::Neighbourhoods;
use super::realise::Realiser;
use super::tree::{Cutting, Tree, Workshop};
use super::{Candidate, Finding, Precision};
use crate::problem::{LinkMap, Problem, RoutingModel, Survivability};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Choices, MAX_LANES, Pool, Relaxation, Solved};

/// With more lanes than this, a neighbourhood's program takes too long to solve.
const MAX_NEIGHBOURHOOD_LANES: usize = 700;
/// The whole tree is given up once it has this many columns, and five for each demand, so that memory stays bounded.
const MAX_TREE_COLUMNS: usize = 20_000;

/// What a method gets however long it has found nothing.
const LEAST_SHARE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Annealing,
    Neighbourhoods,
    Tree,
}

const METHODS: [Method; 3] = [Method::Annealing, Method::Neighbourhoods, Method::Tree];

pub(super) struct Worker {
    problem: Arc<Problem>,
    precision: Precision,
    annealing: Annealing,
    neighbourhoods: Neighbourhoods,
    /// Branch and cut on the whole problem.
    tree: Option<Tree>,
    shop: Option<Workshop>,
    bound: f64,
    /// From the best design to the bound, as a share of its cost.
    gap: f64,
    pub dual_prices: Option<Arc<LinkMap<f64>>>,
    /// By method: the work it has had, weighted by the inverse of its share at the time.
    served: [f64; 3],
    /// By method: its recent successes.
    credit: [f64; 3],
}

impl Worker {
    pub fn new(problem: &Arc<Problem>, best: &Candidate, proves: bool, mut rng: Rng) -> Self {
        let precision = Precision::of(problem);
        let has_program = problem.lanes.count() <= if proves { MAX_LANES } else { MAX_NEIGHBOURHOOD_LANES };
        let tree = (proves && has_program).then(|| {
            let most = problem.total_traffic();
            let choices = problem.network.per_link(|link| Choices::all(problem, link, most));
            let nodes = problem.network.node_count();
            let cutting =
                Cutting { rounds: 200, climbs: nodes.min(100) * 2, cuts_a_round: nodes * 2 / 3 + 5, patience: 4 };
            Tree::new(
                Relaxation::new(problem, choices, &best.flows, &best.levels),
                cutting,
                Finding::Tree,
                precision.cutoff(best.cost),
            )
        });
        let shop = has_program.then(|| Workshop {
            pool: Pool::new(problem),
            realiser: Realiser::new(problem),
            rng: rng.fork(),
            gains: problem.network.per_link(|_| Default::default()),
        });
        Self {
            problem: problem.clone(),
            precision,
            annealing: Annealing::new(problem, rng),
            neighbourhoods: Neighbourhoods::new(problem, precision),
            tree,
            shop,
            bound: 0.0,
            gap: 1.0,
            dual_prices: None,
            served: [0.0; 3],
            credit: [1.0; 3],
        }
    }

    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Annealing does best where the relaxation is far from the problem.
    fn annealing_bias(&self) -> f64 {
        let model = self.problem.model;
        match (model.routing, model.survivability) {
            (RoutingModel::Continuous, Survivability::Unrestricted) => 0.1,
            (RoutingModel::SinglePath, _) | (_, Survivability::Shared | Survivability::Unrestricted) => 2.0,
            _ => (self.gap / 0.2).clamp(0.05, 1.0),
        }
    }

    /// The share of the work that a method should get now, relative to the others.
    fn share(&self, method: Method) -> f64 {
        let success = self.credit[method as usize] / self.credit.iter().sum::<f64>();
        match (method, &self.tree) {
            (Method::Annealing, _) => (LEAST_SHARE + success) * self.annealing_bias(),
            (Method::Neighbourhoods, _)
                if self.shop.is_none() || self.problem.lanes.count() > MAX_NEIGHBOURHOOD_LANES =>
            {
                0.0
            }
            (Method::Neighbourhoods, _) => LEAST_SHARE + success,
            (Method::Tree, None) => 0.0,
            // The root gives most of the bound. After it, the tree is worth the more, the nearer it is to a proof.
            (Method::Tree, Some(tree)) if tree.nodes == 0 => 0.7,
            (Method::Tree, Some(tree)) => 0.03 + tree.progress.sqrt(),
        }
    }

    /// Runs the method that is furthest behind its share, and returns the best design that it then knows.
    pub fn run(&mut self, mut best: Candidate, bound: f64, effort: &mut Effort) -> Candidate {
        self.gap = 1.0 - bound / best.cost;
        let able = METHODS.into_iter().filter(|&method| self.share(method) > 0.0);
        let method = able
            .min_by(|&a, &b| self.served[a as usize].total_cmp(&self.served[b as usize]))
            .unwrap_or(Method::Annealing);
        let before = best.cost;
        let share = self.share(method);
        match (method, &mut self.shop) {
            (Method::Neighbourhoods, Some(shop)) => self.neighbourhoods.run(&mut best, shop, effort),
            (Method::Tree, _) => self.prove(&mut best, effort),
            _ => self.annealing.run(&mut best, effort),
        }
        self.served[method as usize] += effort.spent() as f64 / share;
        if best.cost < before {
            self.credit.iter_mut().for_each(|credit| *credit *= 0.8);
            self.credit[method as usize] += 1.0;
        }
        best
    }

    fn prove(&mut self, best: &mut Candidate, effort: &mut Effort) {
        let (Some(tree), Some(shop)) = (&mut self.tree, &mut self.shop) else { return };
        if self.dual_prices.is_none() {
            let solved = tree.relaxation.optimise(f64::MAX, 0.0, effort);
            self.dual_prices = (solved != Solved::Unfinished).then(|| Arc::new(tree.relaxation.dual_prices()));
        }
        while !tree.is_finished() && !effort.is_over() {
            tree.cutoff = self.precision.cutoff(best.cost);
            if let Some(found) = tree.advance(&self.problem, shop, best, effort).filter(|found| found.beats(best)) {
                *best = found;
            }
        }
        self.bound = self.bound.max(tree.bound());
        if tree.is_finished() || tree.relaxation.column_count() > MAX_TREE_COLUMNS + 5 * best.flows.len() {
            self.tree = None;
        }
    }
}
