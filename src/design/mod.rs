//! Designs: modules and flows, with their cost, their statistics and an independent check.

mod change;
mod check;
mod comparison;
mod flow;
mod loads;
mod outlook;
mod resizing;
mod solution;
mod statistics;
#[cfg(test)]
mod tests;
mod violation;

pub(crate) use change::Change;
pub(crate) use check::check;
pub(crate) use comparison::{Baseline, Comparison, LinkDifference};
pub(crate) use flow::{Backup, Flow, Route, attach_backups, rescaled, totals, working_paths};
pub(crate) use loads::Loads;
pub(crate) use outlook::{Affordable, Outlook, Year};
pub(crate) use resizing::{Resizing, StepDown, StepUp};
pub(crate) use solution::{Routing, Solution, State};
pub(crate) use statistics::{CostParts, LinkUse, PathStatistics, Spread, Statistics, link_uses};
pub use violation::{Verdict, Violation, ViolationKind};

use crate::problem::{DemandMap, LinkMap, Modules, Problem};

/// Every demand's flows.
pub(crate) type Flows = DemandMap<Vec<Flow>>;

/// What is bought on each link, and how each demand travels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Design {
    pub modules: LinkMap<Modules>,
    pub flows: Flows,
}

impl Design {
    pub fn empty(problem: &Problem) -> Self {
        Self {
            modules: problem.network.per_link(|link| problem.modules_for(link, 0.0)),
            flows: problem.network.demands.map(|_| Vec::new()),
        }
    }

    /// The flows, with the cheapest modules that carry them.
    pub fn carrying(problem: &Problem, flows: Flows) -> Self {
        let loads = Loads::of(problem, &flows);
        Self { modules: problem.network.per_link(|link| problem.modules_for(link, loads.on_link(link))), flows }
    }

    /// The cost according to the independent check, if the design passes it at the problem's own tolerance.
    pub fn checked_cost(&self, problem: &Problem) -> Option<f64> {
        let verdict = check::check_strictly(problem, &Solution::of(problem, self));
        verdict.is_feasible().then_some(verdict.cost())
    }
}
