//! The one loop that drives a search, for the TUI, the command line and the library alike.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::{Options, Plan, SolveError, Trace};
use crate::design::Statistics;
use crate::problem::Problem;
use crate::solver::{Bound, Progress, Search, Stage, Stop};

/// The share of a time limit after which MUC hands over: on large networks the deep search gains much faster.
const MUC_SHARE: f64 = 0.15;

pub(crate) struct Event {
    pub progress: Progress,
    /// The stage that did the work.
    pub stage: Option<Stage>,
    /// Solver time, which does not run between steps.
    pub seconds: f64,
    pub bound: Bound,
    /// Of the design that the first stage or MUC has just handed on.
    pub statistics: Option<Box<Statistics>>,
}

pub(crate) struct Driver {
    problem: Arc<Problem>,
    search: Search,
    stop: Stop,
    limit: Option<Duration>,
    used: Duration,
}

impl Driver {
    pub fn new(problem: &Arc<Problem>, options: &Options, interrupt: Arc<AtomicBool>) -> Self {
        Self {
            problem: problem.clone(),
            search: Search::new(problem, options.settings.clone()),
            stop: Stop { deadline: None, requested: interrupt },
            limit: options.limit(),
            used: Duration::ZERO,
        }
    }

    pub fn next_stage(&self) -> Option<Stage> {
        self.search.stage()
    }

    pub fn step(&mut self) -> Event {
        let (began, stage) = (Instant::now(), self.search.stage());
        self.stop.deadline = self.limit.and_then(|limit| began.checked_add(limit.saturating_sub(self.used)));
        if self.limit.is_some_and(|limit| self.used > limit.mul_f64(MUC_SHARE)) {
            self.search.cut_muc_short();
        }
        let progress = self.search.step(&self.stop);
        self.used += began.elapsed();
        let handed_on = self.search.best().filter(|_| self.search.stage() != stage);
        let statistics = handed_on.map(|design| Box::new(Statistics::of(&self.problem, design)));
        let bound = self.search.bound().unwrap_or_default();
        Event { progress, stage, seconds: self.used.as_secs_f64(), bound, statistics }
    }

    pub fn extend(&mut self, time: Duration) {
        self.limit = Some(self.used.saturating_add(time));
        self.search.extend();
    }

    /// Steps to the end, showing `watch` the trace after each step.
    pub fn finish(mut self, mut watch: impl FnMut(&Trace)) -> Result<Plan, SolveError> {
        let mut trace = Trace::default();
        loop {
            let event = self.step();
            let design = self.search.best();
            trace.record(&event);
            watch(&trace);
            if let Progress::Ended(ending) = &event.progress {
                let design = Arc::new(design.ok_or_else(|| SolveError::of(ending))?.clone());
                return Ok(Plan { problem: self.problem, design, trace });
            }
        }
    }
}
