//! The one loop that drives a search, for the TUI, the command line and the library alike.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::engine::{Clock, Engine};
use super::{Event, Options, Plan, SolveError, Trace};
use crate::design::{Design, Statistics};
use crate::evaluation::Evaluation;
use crate::problem::{Objective, Problem};
use crate::solver::{Incumbent, Progress, Stage, Stop};

pub(crate) struct Driver {
    problem: Arc<Problem>,
    engine: Box<dyn Engine>,
    incumbent: Incumbent,
    /// Solver time, which does not run between steps.
    used: Duration,
    limit: Option<Duration>,
    /// The limit until there is a first design.
    first_limit: Option<Duration>,
}

impl Driver {
    pub(super) fn of(engine: Box<dyn Engine>, problem: &Arc<Problem>, limit: Option<Duration>) -> Self {
        let incumbent = Incumbent::default();
        Self { problem: problem.clone(), engine, incumbent, used: Duration::ZERO, limit, first_limit: limit }
    }

    pub(super) fn with_first_limit(self, first_limit: Option<Duration>) -> Self {
        Self { first_limit, ..self }
    }

    pub fn next_stage(&self) -> Option<Stage> {
        self.engine.next_stage(&self.incumbent)
    }

    pub(super) fn incumbent(&self) -> &Incumbent {
        &self.incumbent
    }

    /// The best so far; of a plan, its last year's.
    pub fn design(&self) -> Option<&Design> {
        self.incumbent.design()
    }

    /// The problem that `design` solves.
    pub fn problem(&self) -> &Arc<Problem> {
        self.incumbent.rollout().map_or(&self.problem, |rollout| &rollout.last().problem)
    }

    /// The step ends early, and the search soon after, once `interrupt` is set.
    pub fn step(&mut self, interrupt: &Arc<AtomicBool>) -> Event {
        let stage = self.next_stage();
        let limit = if self.incumbent.has_design() { self.limit } else { self.first_limit };
        let mut clock = Clock::start(self.used, limit);
        let stop = Stop { deadline: clock.deadline(), requested: interrupt.clone() };
        let progress = self.engine.step(&mut self.incumbent, &mut clock, &stop);
        self.used = clock.now();
        let has_finished_stage = stage.is_some() && self.next_stage() != stage;
        let handed_on = self.design().filter(|_| has_finished_stage && self.problem.objective() == Objective::Cost);
        Event {
            progress,
            stage,
            seconds: self.used.as_secs_f64(),
            bound: self.incumbent.bound(),
            free_cost: self.incumbent.free_cost(),
            statistics: handed_on.map(|design| Box::new(Statistics::of(self.problem(), design))),
            rollout: self.incumbent.rollout().cloned(),
        }
    }

    #[cfg(feature = "cli")]
    pub fn extend(&mut self, time: Duration) {
        self.limit = Some(self.used.saturating_add(time));
        self.first_limit = self.limit;
        self.engine.extend();
    }

    pub fn plan(&self, trace: Trace) -> Option<Plan> {
        let evaluation = Evaluation::of_checked(self.problem(), self.incumbent.best()?);
        Some(Plan::new(Arc::new(evaluation), trace))
    }

    /// Steps to the end, showing `watch` each event and the trace after it. A break ends the search as the options'
    /// flag does, but leaves that alone, since other searches may share it.
    pub fn finish(
        mut self,
        options: &Options,
        mut watch: impl FnMut(&Self, &Event, &Trace) -> ControlFlow<()>,
    ) -> Result<Plan, SolveError> {
        let mut trace = Trace::new(&options.settings);
        let mut broken = None;
        loop {
            let event = self.step(broken.as_ref().unwrap_or(&options.interrupt));
            trace.record(&event);
            if let Progress::Ended(ending) = &event.progress {
                return self.plan(trace).ok_or_else(|| SolveError::of(ending));
            }
            if broken.is_none() && watch(&self, &event, &trace).is_break() {
                broken = Some(Arc::new(AtomicBool::new(true)));
            }
        }
    }
}
