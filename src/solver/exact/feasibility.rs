//! Whether any design exists: the same tree, with every link at its largest capacity for nothing.

use std::sync::Arc;

use super::Tree;
use crate::design::Flows;
use crate::problem::{Ladder, Level, Problem, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::precision::Precision;

pub(in crate::solver) struct Feasibility {
    tree: Tree,
    /// No design costs more on those links.
    dearest: f64,
}

pub(in crate::solver) enum Decided {
    Fits(Flows),
    Impossible,
}

impl Feasibility {
    /// `None` if the problem is too large, or not supported.
    pub fn new(problem: &SearchProblem, effort: &mut Effort) -> Option<Self> {
        let mut free = super::SUPPORT.covers(problem).then(|| Problem::clone(problem))?;
        let largest = |ladder: &Ladder| Ladder::fixed(Level { capacity: ladder.max_capacity(), cost: 0.0 });
        free.ladders = Arc::new(problem.ladders.map(largest));
        // A listed path may cross a link more than once, and so may a pair.
        let longest = |demand| problem.listed(demand).iter().map(|path| path.len()).fold(1, usize::max);
        let times = |demand| longest(demand) << usize::from(problem.is_doubled(demand));
        let most: f64 = problem.demands().map(|demand| problem.traffic(demand) * times(demand) as f64).sum();
        let routing: f64 = problem.links().map(|link| problem.network[link].routing_cost * most).sum();
        let dearest = if routing > 0.0 { routing } else { 1.0 };
        Some(Self { tree: Tree::new(&problem.map(|_| free), 2.0 * dearest, Precision::CONTINUOUS, effort)?, dearest })
    }

    /// `None` if the effort runs out first. Searching again goes on from there.
    pub fn search(&mut self, effort: &mut Effort) -> Option<Decided> {
        while !self.tree.is_finished() && !effort.is_over() {
            if let Some(draft) = self.tree.advance(effort) {
                return Some(Decided::Fits(draft.flows().clone()));
            }
        }
        (self.tree.bound() > 1.5 * self.dearest).then_some(Decided::Impossible)
    }
}
