//! What people and programs are told about a design: text, JSON, tables, graphs, SVG and HTML.

pub(crate) mod alternatives;
pub(crate) mod axis;
mod bench;
pub(crate) mod changes;
mod curve;
mod description;
mod export;
pub(crate) mod failures;
pub(crate) mod figures;
mod graph;
mod html;
mod json;
mod judgement;
mod layout;
mod listing;
pub(crate) mod loads;
pub(crate) mod metrics;
pub(crate) mod orders;
mod output;
pub(crate) mod periods;
mod question;
mod records;
pub(crate) mod rollout;
mod rows;
pub(crate) mod rules;
mod sheets;
mod svg;
mod table;
mod target;
pub(crate) mod text;
mod workbook;

pub use bench::{Bench, BenchOutput};
pub(crate) use curve::{Segment, Timeline, staircase};
pub use judgement::Judgement;
pub(crate) use layout::Layout;
pub use listing::{DemandRecord, LinkRecord, NodeRecord, TrafficRecord};
pub use metrics::MetricChange;
pub use output::{Format, Output};
pub use periods::PeriodUse;
pub use records::{
    Backup, ChangedLink, Changes, Failure, FailureImpact, Flow, InstalledLink, InstalledModules, OrderedLink,
    StopReason,
};
pub(crate) use rows::{UsageBand, ends, holdings, is_just_ends, link_cells, route, statistics_rows, whereabouts};
pub use target::WriteError;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use alternatives::Alternative;

use crate::design::{Baseline, Comparison, Statistics};
use crate::formats::BestKnown;
use crate::problem::{Demand, Problem, ProblemError, ProblemErrorKind};
use crate::run::{Plan, SolveError};
use crate::solver::{Ending, Heuristic};

/// A plan, and what it is compared with. It serialises as the program's JSON.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) plan: Plan,
    /// The job's problem, where that is known. Under a budget, the plan's own has other demands.
    pub(crate) posed: Option<Arc<Problem>>,
    pub(crate) reference: Option<Reference>,
    pub(crate) baseline: Option<Arc<Baseline>>,
    /// Those whose paths it lists.
    pub(crate) asked: Vec<Demand>,
    pub(crate) alternatives: Vec<Alternative>,
}

/// A job that ended with no design. It serialises with the same fields as a [`Report`].
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {error}", problem.network.name)]
pub struct Unsolved {
    pub(crate) problem: Arc<Problem>,
    pub(crate) reference: Option<Box<Reference>>,
    pub(crate) error: Box<SolveError>,
    pub(crate) seconds: f64,
    pub(crate) seed: u64,
    pub(crate) heuristic: Heuristic,
}

/// The best-known cost, and the statistics of its design if that is at hand.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub best: BestKnown,
    pub statistics: Option<Statistics>,
}

/// Today, like `2026-01-31`.
fn date() -> String {
    jiff::ZonedDateTime::now().date().to_string()
}

/// The most that a design of this cost can lie above the optimum, in percent of its cost.
pub(crate) fn optimality_gap(cost: f64, bound: f64) -> f64 {
    if cost > 0.0 { 100.0 * (cost - bound).max(0.0) / cost } else { 0.0 }
}

impl Reference {
    pub fn published(problem: &Problem) -> Option<Self> {
        BestKnown::of(problem).filter(|_| problem.buys()).map(|best| Self { best, statistics: None })
    }
}

impl Unsolved {
    /// Why there is no design.
    pub fn error(&self) -> &SolveError {
        &self.error
    }

    fn ending(&self) -> Ending {
        match &*self.error {
            SolveError::Infeasible(why) => Ending::Infeasible(why.clone()),
            SolveError::NoneFound | SolveError::BadStart(_) => Ending::NoneFound,
        }
    }
}

impl Report {
    /// It is compared with the published best-known cost, if its problem has one.
    pub fn of(plan: Plan) -> Self {
        Self {
            reference: Reference::published(plan.first_problem()),
            plan,
            posed: None,
            baseline: None,
            asked: Vec::new(),
            alternatives: Vec::new(),
        }
    }

    /// The same report, compared with another design of the same links, which it calls `name`: see [`Self::changes`].
    pub fn against(self, name: impl Into<String>, other: &Plan) -> Result<Self, ProblemError> {
        let [ours, theirs] =
            [&self.plan, other].map(|plan| plan.problem.network.graph.edge_weights().map(|link| &link.name));
        if !ours.eq(theirs) {
            return Err(ProblemErrorKind::Unsuited.because("only designs of the same links can be compared"));
        }
        Ok(Self { baseline: Some(Arc::new(Baseline::of(name.into(), &other.problem, &other.design))), ..self })
    }

    /// The same report, with another design in its table of what-ifs: cost, new money and worst cut, side by side.
    #[must_use]
    pub fn beside(mut self, name: impl Into<String>, other: &Plan) -> Self {
        self.alternatives.push(Alternative::of(name.into(), other));
        self
    }

    /// The same report. Once the flag is set, the failures that are left to work out get a rough figure, which says so.
    #[must_use]
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { plan: self.plan.cancel_on(flag), ..self }
    }

    /// The design that it is about.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The result in a few words.
    pub fn headline(&self) -> String {
        match self.plan.problem.buys() {
            true => format!("best cost {}", figures::in_currency(&self.plan.problem.network, self.plan.cost())),
            false => format!("peak usage {}", figures::percent(self.plan.peak_usage())),
        }
    }

    /// What the program prints after a search.
    pub fn summary(&self) -> String {
        if self.plan.problem.buys() { text::summary(self) } else { loads::summary(self) }
    }

    fn best_known(&self) -> Option<&BestKnown> {
        self.reference.as_ref().map(|reference| &reference.best)
    }

    fn gap(&self, cost: f64) -> Option<f64> {
        self.best_known()?.gap(cost)
    }

    fn statistics(&self) -> Statistics {
        self.plan.evaluation.statistics().clone()
    }

    fn comparison(&self) -> Option<Comparison> {
        let Plan { problem, design, evaluation, .. } = &self.plan;
        Some(Comparison::of(self.baseline.as_ref().filter(|_| problem.buys())?, problem, design, evaluation.links()))
    }

    /// The named what-ifs, and last its own design. None if there are no others.
    fn side_by_side(&self) -> Vec<Alternative> {
        let own = (!self.alternatives.is_empty()).then(|| Alternative::of("This design".into(), &self.plan));
        self.alternatives.iter().cloned().chain(own).collect()
    }

    /// The statistics after each stage, and those of the best-known design, each with a title.
    fn statistics_columns(&self) -> Vec<(&'static str, Statistics)> {
        let stages = &self.plan.trace.stages;
        let earlier = stages[..stages.len().saturating_sub(1)]
            .iter()
            .filter_map(|result| Some((result.stage.title(), result.statistics.clone()?)));
        let last = stages.last().map(|result| (result.stage.title(), self.statistics()));
        let reference =
            self.reference.as_ref().and_then(|reference| Some(("Best known", reference.statistics.clone()?)));
        earlier.chain(last).chain(reference).collect()
    }
}
