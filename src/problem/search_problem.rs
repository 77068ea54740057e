//! A problem as the solver takes it.

use std::ops::Deref;
use std::sync::Arc;

use super::{Finder, PeriodId, Periods, Problem};

/// A problem whose demands are all the traffic that there is to carry.
///
/// The user's problem may have a table of thousands of periods beside its demands. This has none. It has a copy of each
/// demand for each of a few chosen periods, and a capacity row for each link in each. The solver takes no other problem,
/// and so cannot overlook a table. Nor can a copy stand in for the user's problem in an answer, which holds an
/// `Arc<Problem>`.
#[derive(Clone, Debug)]
pub(crate) struct SearchProblem {
    problem: Arc<Problem>,
    chosen: Arc<[PeriodId]>,
}

impl SearchProblem {
    /// The problem in its busiest period. With no periods, that is the problem itself.
    pub fn of(problem: &Arc<Problem>) -> Self {
        match &problem.network.periods {
            Some(periods) => Self::in_periods(problem, periods, &[periods.busiest()]),
            None => Self { problem: problem.clone(), chosen: [PeriodId::FIRST].into() },
        }
    }

    /// The problem in some of its `periods`.
    pub fn in_periods(problem: &Problem, periods: &Periods, chosen: &[PeriodId]) -> Self {
        Self { problem: Arc::new(problem.with_demands_of(periods, chosen)), chosen: chosen.into() }
    }

    /// The periods of the user's problem that it stands for.
    pub fn chosen(&self) -> &[PeriodId] {
        &self.chosen
    }

    /// The same periods as its own demands and capacity rows number them, from 0.
    pub fn periods(&self) -> impl ExactSizeIterator<Item = PeriodId> + Clone + use<> {
        self.capacity_rows.periods()
    }

    /// Another problem of the same periods, such as one with other rules or with its demands merged.
    pub fn map(&self, change: impl FnOnce(&Problem) -> Problem) -> Self {
        Self { problem: Arc::new(change(self)), chosen: self.chosen.clone() }
    }

    pub fn finder(&self) -> Finder {
        Finder::new(&self.problem)
    }
}

/// Its links, rules and demands are read as those of any problem.
impl Deref for SearchProblem {
    type Target = Problem;

    #[inline]
    fn deref(&self) -> &Problem {
        &self.problem
    }
}

#[cfg(test)]
impl From<Problem> for SearchProblem {
    fn from(problem: Problem) -> Self {
        Self::of(&Arc::new(problem))
    }
}
