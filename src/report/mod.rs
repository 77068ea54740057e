//! What people and programs are told about a design: text, JSON, tables, graphs, SVG and HTML.

pub(crate) mod axis;
mod bench;
pub(crate) mod changes;
mod curve;
pub(crate) mod figures;
mod graph;
mod html;
pub(crate) mod json;
mod layout;
pub(crate) mod outlook;
mod output;
mod rows;
mod sheets;
mod svg;
mod table;
pub(crate) mod text;

pub(crate) use bench::bench_tables;
pub(crate) use curve::{Segment, Timeline, staircase};
pub(crate) use layout::Layout;
pub(crate) use output::{Format, Output, ensure_no_input, refusal};
pub(crate) use rows::{UsageBand, ends, holdings, route, statistics_rows, whereabouts};

use std::sync::Arc;

use crate::design::{Baseline, Comparison, Statistics, link_uses};
use crate::formats::BestKnown;
use crate::run::Plan;

/// A plan, and what it is compared with.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub plan: Plan,
    pub reference: Option<Reference>,
    pub baseline: Option<Arc<Baseline>>,
}

/// The best-known cost, and the statistics of its design if that is at hand.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub best: BestKnown,
    pub statistics: Option<Statistics>,
}

/// The most that a design of this cost can lie above the optimum, in percent of its cost.
pub(crate) fn optimality_gap(cost: f64, bound: f64) -> f64 {
    if cost > 0.0 { 100.0 * (cost - bound).max(0.0) / cost } else { 0.0 }
}

impl Report {
    fn best_known(&self) -> Option<&BestKnown> {
        self.reference.as_ref().map(|reference| &reference.best)
    }

    fn gap(&self, cost: f64) -> Option<f64> {
        self.best_known()?.gap(cost)
    }

    fn statistics(&self) -> Statistics {
        Statistics::of(&self.plan.problem, &self.plan.design)
    }

    fn comparison(&self) -> Option<Comparison> {
        let Plan { problem, design, .. } = &self.plan;
        Some(Comparison::of(self.baseline.as_ref()?, &design.modules, &link_uses(problem, design)))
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
