//! What the driver drives: a search for one design, or a question that takes many searches.

use std::sync::Arc;
use std::time::Duration;

use crate::design::{Design, Rollout};
use crate::evaluation::Evaluation;
use crate::problem::Problem;
use crate::solver::{Bound, MetricSearch, Progress, Search, Settings, Stage, Stop};

/// The share of a time limit after which MUC hands over: on large networks the deep search gains much faster.
const MUC_SHARE: f64 = 0.15;

/// The solver time of the whole question.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub used: Duration,
    pub limit: Option<Duration>,
}

impl Clock {
    pub fn left(self) -> Option<Duration> {
        self.limit.map(|limit| limit.saturating_sub(self.used))
    }
}

pub(super) trait Engine: Send {
    /// Works for a moment.
    fn step(&mut self, clock: Clock, stop: &Stop) -> Progress;

    /// The stage that the next step belongs to.
    fn stage(&self) -> Option<Stage>;

    fn bound(&self) -> Bound;

    /// Lets it go on after its end, with no limit on its rounds.
    fn extend(&mut self);

    /// The best answer so far, where the question is about years or a budget.
    fn rollout(&self) -> Option<&Arc<Rollout>>;

    /// The best so far; of a plan, its last year's.
    fn design(&self) -> Option<&Design> {
        self.rollout().map(|rollout| &*rollout.last().design)
    }

    /// Infinite until there is a design.
    fn cost(&self) -> f64 {
        self.rollout().map_or(f64::INFINITY, |rollout| rollout.cost())
    }

    /// That of its design, if it has begun one.
    fn evaluation(&self) -> Option<&Arc<Evaluation>> {
        None
    }

    /// Under metrics: the cost of the best design known with free routing.
    fn free_cost(&self) -> Option<f64> {
        None
    }

    /// Whether MUC has had to hand over early, to leave time for the deep search.
    fn has_cut_muc(&self) -> bool {
        false
    }

    /// Of a replay: the solver time that the latest step had when it was saved.
    fn saved_time(&self) -> Option<Duration> {
        None
    }
}

/// For a problem that has one traffic matrix, or a few side by side.
pub(super) fn search_at_once(problem: &Arc<Problem>, settings: Settings) -> Box<dyn Engine> {
    match problem.model.has_metrics() {
        true => Box::new(MetricSearch::new(problem, settings)),
        false => Box::new(Search::new(problem, settings)),
    }
}

impl Engine for Search {
    fn step(&mut self, clock: Clock, stop: &Stop) -> Progress {
        if clock.limit.is_some_and(|limit| clock.used > limit.mul_f64(MUC_SHARE)) {
            self.cut_muc_short();
        }
        Search::step(self, stop)
    }

    fn stage(&self) -> Option<Stage> {
        Search::stage(self)
    }

    fn bound(&self) -> Bound {
        Search::bound(self).unwrap_or_default()
    }

    fn extend(&mut self) {
        Search::extend(self);
    }

    fn rollout(&self) -> Option<&Arc<Rollout>> {
        None
    }

    fn design(&self) -> Option<&Design> {
        self.best()
    }

    fn cost(&self) -> f64 {
        Search::cost(self)
    }

    fn has_cut_muc(&self) -> bool {
        self.has_cut_muc
    }
}

impl Engine for MetricSearch {
    fn step(&mut self, _: Clock, stop: &Stop) -> Progress {
        MetricSearch::step(self, stop)
    }

    fn stage(&self) -> Option<Stage> {
        MetricSearch::stage(self)
    }

    fn bound(&self) -> Bound {
        MetricSearch::bound(self)
    }

    fn extend(&mut self) {
        MetricSearch::extend(self);
    }

    fn rollout(&self) -> Option<&Arc<Rollout>> {
        None
    }

    fn design(&self) -> Option<&Design> {
        self.best()
    }

    fn cost(&self) -> f64 {
        MetricSearch::cost(self)
    }

    fn free_cost(&self) -> Option<f64> {
        MetricSearch::free_cost(self)
    }
}
