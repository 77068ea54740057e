//! Designs: modules and a routing, with their cost, their statistics and an independent check.

mod change;
mod check;
mod checked;
mod comparison;
mod ecmp;
mod flow;
mod link_load;
mod loading;
mod loads;
mod order;
mod periods;
mod renumbering;
#[cfg(feature = "cli")]
mod resizing;
mod rollout;
mod routing;
#[cfg(feature = "cli")]
mod shift;
mod solution;
mod statistics;
#[cfg(test)]
mod tests;
mod violation;

use std::borrow::Cow;

pub(crate) use change::Change;
pub(crate) use check::check;
pub(crate) use checked::Checked;
pub(crate) use comparison::{Baseline, Comparison, LinkDifference};
pub(crate) use ecmp::{Adjacency, DOWN, Forwarding, PERIODS_AT_ONCE, RouterState, ShortestPaths, Sweep, Topology};
pub(crate) use flow::{Backup, Flow, Route, attach_backups, rescaled, totals, working_paths};
pub(crate) use link_load::LinkLoads;
pub(crate) use loads::{Case, Loads};
pub(crate) use order::{LinkOrder, Order};
pub(crate) use periods::{Schedule, UnitLoads};
pub(crate) use renumbering::Renumbering;
#[cfg(feature = "cli")]
pub(crate) use resizing::{Resizing, StepDown, StepUp};
pub(crate) use rollout::{Affordable, EarlyOrder, Rollout, Year};
pub(crate) use routing::{Routes, Routing};
#[cfg(feature = "cli")]
pub(crate) use shift::Shift;
pub(crate) use solution::{FurtherRouting, PathFlows, Solution, State};
pub(crate) use statistics::{
    CostParts, LinkUse, PathStatistics, Spread, Statistics, is_overload, link_uses, peak_usage,
};
pub use violation::{Verdict, Violation, ViolationKind};
pub(crate) use violation::{figure, told_apart};

use crate::problem::{DemandMap, LinkId, LinkMap, MetricPair, Modules, Objective, Problem};

/// Every demand's flows.
pub(crate) type Flows = DemandMap<Vec<Flow>>;

/// What is bought on each link, and how each demand travels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Design {
    pub modules: LinkMap<Modules>,
    pub routing: Routing,
}

impl Design {
    /// It buys nothing. Routers use what is there.
    pub fn empty(problem: &Problem) -> Self {
        let modules = problem.network.per_link(|link| problem.modules_for(link, 0.0));
        let routing = if problem.model.has_metrics() {
            Routing::Metrics(problem.standing_metrics(&modules))
        } else {
            Routing::Flows(problem.network.demands.map(|_| Vec::new()))
        };
        Self { modules, routing }
    }

    /// Under metrics, a link with no capacity goes down, and one that has capacity but no metric becomes a last resort.
    pub fn new(problem: &Problem, modules: LinkMap<Modules>, mut routing: Routing) -> Self {
        if let Routing::Metrics(metrics) = &mut routing {
            let settled = |link| {
                problem.is_up(link, &modules[link]).then_some(metrics[link].unwrap_or([problem.existing.max_metric; 2]))
            };
            *metrics = problem.network.per_link(settled);
        }
        Self { modules, routing }
    }

    /// The routing, with the cheapest modules that carry it.
    pub fn sized_for(problem: &Problem, routing: Routing) -> Self {
        let needs = if problem.objective() == Objective::Cost {
            routing.needs(problem)
        } else {
            problem.network.per_link(|_| 0.0)
        };
        Self::new(problem, problem.network.per_link(|link| problem.modules_for(link, needs[link])), routing)
    }

    pub fn carrying(problem: &Problem, flows: Flows) -> Self {
        Self::sized_for(problem, Routing::Flows(flows))
    }

    /// For the methods that work on flows. Under metrics no demand has any.
    pub fn flows(&self, problem: &Problem) -> Cow<'_, Flows> {
        self.routing.flows().map_or_else(|| Cow::Owned(problem.network.demands.map(|_| Vec::new())), Cow::Borrowed)
    }

    pub fn metrics_of(&self, link: LinkId) -> Option<MetricPair> {
        self.routing.metrics()?[link]
    }

    /// The links that are up today, and have other metrics here.
    pub fn metric_changes(&self, problem: &Problem) -> impl Iterator<Item = LinkId> {
        problem.links().filter(|&link| problem.is_metric_change(link, self.metrics_of(link)))
    }

    /// The independent check, at the problem's own tolerance.
    pub fn verdict(&self, problem: &Problem) -> Verdict {
        check::check_strictly(problem, &Solution::of(problem, self))
    }

    /// The cost according to that check, if the design passes it.
    pub fn checked_cost(&self, problem: &Problem) -> Option<f64> {
        let verdict = self.verdict(problem);
        verdict.is_feasible().then_some(verdict.cost())
    }
}
