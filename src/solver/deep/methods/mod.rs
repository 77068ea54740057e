//! The methods of the deep search. Each is one module, implements `Method`, and has a line in `METHODS`.

mod all_paths;
mod anneal;
mod branch_and_bound;
mod covering;
mod guided;
mod source_trees;
mod spare_capacity;
#[cfg(test)]
mod tests;

use branch_and_bound::BranchAndBound;
use fastrand::Rng;

use super::shared::Shared;
use crate::problem::SearchProblem;
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Lagrangian, Linear};

pub(super) trait Method: Send {
    /// Whether it is known to be right for all of the problem's features. If not, it is left out.
    fn supports(problem: &SearchProblem) -> bool
    where
        Self: Sized;

    /// `None` where the method would not pay. It must be quick: long set-up belongs in `run`.
    fn new(shared: &Shared, rng: Rng) -> Option<Self>
    where
        Self: Sized;

    /// Searches until the effort is spent, and goes on from there next time. Designs and bounds go to `shared`.
    /// Returns whether it improved the incumbent.
    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool;

    /// The share of the work that it wants now, relative to the others; zero if it has nothing to do.
    /// `success` is its part, from 0 to 1, in the recent improvements.
    fn share(&self, shared: &Shared, success: f64) -> f64;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Copies {
    /// It builds one proof, so a second copy would repeat the first.
    One,
    OneAThread,
}

type Constructor = fn(&Shared, Rng) -> Option<Box<dyn Method>>;

fn boxed<M: Method + 'static>(shared: &Shared, rng: Rng) -> Option<Box<dyn Method>> {
    Some(Box::new(M::supports(&shared.problem).then(|| M::new(shared, rng))??))
}

/// Each with the name by which it is chosen and logged.
pub(super) const METHODS: &[(&str, Constructor, Copies)] = &[
    ("all-paths", boxed::<all_paths::AllPaths>, Copies::One),
    ("source-trees", boxed::<source_trees::SourceTrees>, Copies::OneAThread),
    ("spare-capacity", boxed::<spare_capacity::SpareCapacity>, Copies::OneAThread),
    ("annealing", boxed::<anneal::Annealing>, Copies::OneAThread),
    ("guided", boxed::<guided::Guided>, Copies::OneAThread),
    ("covering", boxed::<covering::Covering>, Copies::OneAThread),
    ("lagrangian", boxed::<BranchAndBound<Lagrangian>>, Copies::One),
    ("linear", boxed::<BranchAndBound<Linear>>, Copies::One),
];
