//! Tuning for the normal state must do no harm: the worst failure may not get worse than it is today.

use crate::design::{Design, LinkUse, link_uses, peak_usage};
use crate::problem::{PeriodId, Problem};
use crate::solver::tolerance::AGREEMENT;

/// Today's peak usage in the worst failure and period, in percent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FailureCeiling(f64);

impl FailureCeiling {
    /// `None` where there is none.
    pub fn of(problem: &Problem) -> Option<Self> {
        problem.spares_failures().then(|| Self(peak_usage(&link_uses(&problem.in_failures(), &Design::empty(problem)))))
    }

    /// By what share a usage, from 0 to 1, is above it.
    #[inline]
    pub(super) fn excess(self, usage: f64) -> f64 {
        let most = self.0 / 100.0 * (1.0 + 1e-9);
        if usage > most { usage / most - 1.0 } else { 0.0 }
    }

    /// Whether the design stays under it, by the independent check.
    pub fn admits(self, problem: &Problem, design: &Design) -> bool {
        design.verdict(&problem.in_failures()).peak_usage() <= self.0 * (1.0 + AGREEMENT)
    }

    /// The periods in which some link is above it, the worst first.
    pub fn passed_in(self, problem: &Problem, design: &Design) -> Vec<PeriodId> {
        let uses = link_uses(&problem.in_failures(), design);
        let mut above: Vec<&LinkUse> = uses.values().filter(|used| self.excess(used.usage()) > 0.0).collect();
        above.sort_by(|a, b| b.usage().total_cmp(&a.usage()));
        above.into_iter().map(|used| used.worst_period).collect()
    }
}
