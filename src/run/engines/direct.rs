//! The solver's two searches as engines. They take one traffic matrix, or a few side by side.

use crate::problem::SearchProblem;
use crate::run::engine::{Clock, Engine};
use crate::solver::{Incumbent, MetricSearch, Progress, Search, Settings, Stage, Stop};

/// The share of a time limit after which MUC hands over: on large networks the deep search gains much faster.
const MUC_SHARE: f64 = 0.15;

pub(super) fn search(problem: &SearchProblem, settings: Settings) -> Box<dyn Engine> {
    if problem.model.has_metrics() {
        Box::new(MetricSearch::new(problem, settings))
    } else {
        Box::new(Search::new(problem, settings))
    }
}

impl Engine for Search {
    fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) -> Progress {
        if clock.limit.is_some_and(|limit| clock.used > limit.mul_f64(MUC_SHARE)) {
            self.cut_muc_short();
        }
        Search::step(self, incumbent, stop)
    }

    fn next_stage(&self, _: &Incumbent) -> Option<Stage> {
        self.stage()
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {
        Search::extend(self);
    }
}

impl Engine for MetricSearch {
    fn step(&mut self, incumbent: &mut Incumbent, _: &mut Clock, stop: &Stop) -> Progress {
        MetricSearch::step(self, incumbent, stop)
    }

    fn next_stage(&self, incumbent: &Incumbent) -> Option<Stage> {
        self.stage(incumbent)
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {
        MetricSearch::extend(self);
    }
}
