//! The exact method, where a network is small enough to list every admissible path.

use fastrand::Rng;

use super::Method;
use crate::problem::SearchProblem;
use crate::solver::deep::{candidate::Candidate, shared::Shared};
use crate::solver::effort::{Effort, MILLISECOND, Trend, Work};
use crate::solver::exact::Tree;
use crate::solver::step::{Finding, Proof};

struct Parameters {
    /// The share of a tree that is about to finish. It is more than all other methods have together.
    full_share: f64,
    /// A tree's progress says little at first, so it gets the benefit of the doubt for about this long.
    trial: Work,
    /// Most trees with up to this many routes finish within the trial. Larger ones get less of it.
    small_size: f64,
}

const PARAMETERS: Parameters = Parameters { full_share: 6.0, trial: 60 * MILLISECOND, small_size: 600.0 };

pub(super) struct AllPaths {
    /// None until the first run, and if the problem is too large.
    tree: Option<Tree>,
    has_begun: bool,
    progress: Trend,
}

impl AllPaths {
    /// From 0 to 1. It is about the chance that as much work again finishes the tree.
    fn promise(&self, tree: &Tree) -> f64 {
        let smallness = (PARAMETERS.small_size / tree.size() as f64).min(1.0);
        let trial = PARAMETERS.trial as f64 * smallness;
        let doubt = (smallness * trial / (trial + self.progress.work as f64)).powi(3);
        let earlier = self.progress.earlier;
        let closed_lately = (tree.progress() - earlier) / (1.0 - earlier).max(f64::EPSILON);
        (doubt + closed_lately).min(1.0)
    }
}

impl Method for AllPaths {
    fn supports(problem: &SearchProblem) -> bool {
        crate::solver::exact::SUPPORT.covers(problem)
    }

    fn new(_: &Shared, _: Rng) -> Option<Self> {
        Some(Self { tree: None, has_begun: false, progress: Trend::default() })
    }

    fn share(&self, _: &Shared, _: f64) -> f64 {
        match &self.tree {
            None => f64::from(!self.has_begun),
            Some(tree) if tree.is_finished() => 0.0,
            Some(tree) => PARAMETERS.full_share * self.promise(tree),
        }
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.tree = Tree::new(&shared.problem, shared.cost(), shared.precision, effort);
        }
        let Some(tree) = &mut self.tree else { return false };
        let mut has_improved = false;
        let (allowed, ruled_out) = shared.allowed();
        tree.rule_out(&allowed, ruled_out);
        while !tree.is_finished() && !effort.is_over() {
            tree.lower_incumbent(shared.cost());
            has_improved |=
                tree.advance(effort).is_some_and(|draft| shared.offer(Candidate::of(draft, Finding::AllPaths)));
        }
        self.progress.note(effort.spent(), tree.progress());
        shared.raise_bound(tree.bound(), Proof::AllPaths);
        has_improved
    }
}
