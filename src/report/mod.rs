//! What people and programs are told about a design.
//!
//! Each subject (`links`, `failures`, `orders` and so on) declares its columns and its words once. `facts` words an
//! answer's headline figures. `summary`, `page` and `workbook` choose among those, and `document` renders them.

pub(crate) mod alternatives;
mod bench;
pub(crate) mod changes;
pub(crate) mod charts;
mod description;
pub(crate) mod document;
mod export;
mod facts;
pub(crate) mod failures;
pub(crate) mod figures;
mod graph;
mod json;
mod judgement;
mod layout;
pub(crate) mod links;
mod listing;
pub(crate) mod metrics;
mod names;
pub(crate) mod orders;
mod output;
mod page;
pub(crate) mod periods;
mod question;
mod records;
pub(crate) mod rollout;
mod routes;
pub(crate) mod rules;
pub(crate) mod statistics;
mod summary;
mod target;
pub(crate) mod text;
mod trace;
mod workbook;

pub use bench::{Bench, BenchOutput};
pub use judgement::Judgement;
#[cfg(feature = "cli")]
pub(crate) use layout::Layout;
pub use listing::{DemandRecord, LinkRecord, NodeRecord, TrafficRecord};
pub use metrics::MetricChange;
pub use names::Failure;
#[cfg(feature = "cli")]
pub(crate) use names::{add_link_name, ends, is_just_ends, link_ends, route, whereabouts};
pub use output::{Format, Output};
pub use periods::PeriodUse;
pub use records::{
    Backup, ChangedLink, Changes, FailureImpact, Flow, InstalledLink, InstalledModules, OrderedLink, StopReason,
};
pub use target::WriteError;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use alternatives::Alternative;

use crate::design::{Baseline, Comparison, Statistics};
use crate::formats::{self, BestKnown};
use crate::problem::{Demand, Objective, Problem, ProblemError, ProblemErrorKind};
use crate::run::{Answer, Plan, SolveError};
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

/// A CSV file has no place for a remark, so what was assumed stands in a last column.
fn with_assumptions(mut sheet: formats::OutputSheet, problem: &Problem) -> formats::OutputSheet {
    let mut assumed = problem.assumptions().collect::<Vec<_>>().join(". ");
    if !assumed.is_empty() && !sheet.rows.is_empty() {
        sheet.header.push("assumed");
        for row in &mut sheet.rows {
            row.push(formats::Cell::Text(std::mem::take(&mut assumed)));
        }
    }
    sheet
}

impl Reference {
    pub fn published(problem: &Problem) -> Option<Self> {
        BestKnown::of(problem)
            .filter(|_| problem.objective() == Objective::Cost)
            .map(|best| Self { best, statistics: None })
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
        match &self.plan.answer {
            Answer::Cost(answer) => {
                format!("best cost {}", figures::in_currency(&self.plan.problem.network, answer.cost))
            }
            Answer::Peak(answer) => format!("peak usage {}", figures::percent(answer.peak)),
        }
    }

    /// What the program prints after a search.
    pub fn summary(&self) -> String {
        summary::summary(self).to_string()
    }

    fn best_known(&self) -> Option<&BestKnown> {
        self.reference.as_ref().map(|reference| &reference.best)
    }

    fn gap(&self, cost: f64) -> Option<f64> {
        self.best_known()?.gap(cost)
    }

    fn comparison(&self) -> Option<Comparison> {
        let Plan { problem, design, evaluation, answer, .. } = &self.plan;
        let baseline = answer.of_cost().and(self.baseline.as_ref())?;
        Some(Comparison::of(baseline, problem, design, evaluation.links()))
    }

    /// The named what-ifs, and last its own design. None if there are no others.
    fn side_by_side(&self) -> Vec<Alternative> {
        let own = (!self.alternatives.is_empty()).then(|| Alternative::of("This design".into(), &self.plan));
        self.alternatives.iter().cloned().chain(own).collect()
    }

    /// The statistics after each stage, and those of the best-known design, each with a title.
    fn statistics_by_stage(&self) -> Vec<(&'static str, Statistics)> {
        let stages = &self.plan.trace.stages;
        let earlier = stages[..stages.len().saturating_sub(1)]
            .iter()
            .filter_map(|result| Some((result.stage.title(), result.statistics.clone()?)));
        let last = stages.last().map(|result| (result.stage.title(), self.plan.evaluation.statistics().clone()));
        let reference =
            self.reference.as_ref().and_then(|reference| Some(("Best known", reference.statistics.clone()?)));
        earlier.chain(last).chain(reference).collect()
    }
}
