//! Branch and cut on all links.

use fastrand::Rng;

use super::Method;
use crate::solver::deep::{
    shared::Shared,
    tree::{Cutting, Tree, Workshop},
};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Choices, MAX_CAPACITY_ROWS, Relaxation, Solved};
use crate::solver::step::{Finding, Proof};

pub(super) struct BranchAndCut {
    tree: Tree,
    shop: Workshop,
}

impl Method for BranchAndCut {
    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let (problem, best) = (&shared.problem, shared.incumbent());
        (problem.capacity_rows.count() <= MAX_CAPACITY_ROWS).then(|| {
            let most = problem.total_traffic();
            let choices = problem.network.per_link(|link| Choices::all(problem, link, most));
            let nodes = problem.network.node_count();
            let cutting =
                Cutting { rounds: 200, climbs: nodes.min(100) * 2, cuts_a_round: nodes * 2 / 3 + 5, patience: 4 };
            let relaxation = Relaxation::new(problem, choices, &best.flows, &best.levels);
            Self {
                tree: Tree::new(relaxation, cutting, Finding::Tree, shared.cutoff()),
                shop: Workshop::new(shared, rng),
            }
        })
    }

    fn share(&self, shared: &Shared, _: f64) -> f64 {
        let is_full = self.tree.relaxation.column_count() > 20_000 + 5 * shared.problem.network.demands.len();
        match self.tree.nodes {
            _ if self.tree.is_finished() || is_full => 0.0,
            0 => 0.7,
            _ => 0.03 + self.tree.progress.sqrt(),
        }
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let (tree, mut has_improved) = (&mut self.tree, false);
        if shared.dual_prices().is_none() && tree.relaxation.optimise(f64::MAX, 0.0, effort) != Solved::Unfinished {
            *shared.dual_prices() = Some(tree.relaxation.dual_prices().into());
        }
        while !tree.is_finished() && !effort.is_over() {
            tree.cutoff = shared.cutoff();
            has_improved |= tree
                .advance(shared, &mut self.shop, &shared.incumbent(), effort)
                .is_some_and(|found| shared.offer(found));
        }
        shared.raise_bound(tree.bound(), if tree.nodes == 0 { Proof::CutSets } else { Proof::BranchAndCut });
        has_improved
    }
}
