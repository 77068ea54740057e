//! The one loop that drives a search, for the TUI, the command line and the library alike.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::engine::{Clock, Engine};
use super::{Event, Options, Plan, SolveError, Trace};
use crate::design::{Design, Rollout, Statistics};
use crate::evaluation::Evaluation;
use crate::problem::Problem;
use crate::solver::{Progress, Stage, Stop};

pub(crate) struct Driver {
    problem: Arc<Problem>,
    engine: Box<dyn Engine>,
    clock: Clock,
    /// The limit until there is a first design.
    first_limit: Option<Duration>,
}

impl Driver {
    pub(super) fn of(engine: Box<dyn Engine>, problem: &Arc<Problem>, limit: Option<Duration>) -> Self {
        Self { problem: problem.clone(), engine, clock: Clock { used: Duration::ZERO, limit }, first_limit: limit }
    }

    pub(super) fn with_first_limit(self, first_limit: Option<Duration>) -> Self {
        Self { first_limit, ..self }
    }

    pub fn next_stage(&self) -> Option<Stage> {
        self.engine.stage()
    }

    /// The best so far; of a plan, its last year's.
    pub fn design(&self) -> Option<&Design> {
        self.engine.design()
    }

    /// The problem that `design` solves.
    pub fn problem(&self) -> &Arc<Problem> {
        self.engine.rollout().map_or(&self.problem, |rollout| &rollout.last().problem)
    }

    /// Infinite until there is a design.
    pub(super) fn cost(&self) -> f64 {
        self.engine.cost()
    }

    /// A single design counts as a plan of one year.
    pub(super) fn rollout(&self) -> Option<Arc<Rollout>> {
        let of_design =
            || Rollout::checked(vec![(self.problem.clone(), Arc::new(self.design()?.clone()))]).map(Arc::new);
        self.engine.rollout().cloned().or_else(of_design)
    }

    /// The step ends early, and the search soon after, once `interrupt` is set.
    pub fn step(&mut self, interrupt: &Arc<AtomicBool>) -> Event {
        let (began, stage) = (Instant::now(), self.next_stage());
        let clock =
            Clock { limit: if self.design().is_some() { self.clock.limit } else { self.first_limit }, ..self.clock };
        let stop =
            Stop { deadline: clock.left().and_then(|left| began.checked_add(left)), requested: interrupt.clone() };
        let progress = self.engine.step(clock, &stop);
        self.clock.used = self.engine.saved_time().unwrap_or(self.clock.used + began.elapsed());
        let handed_on = self.design().filter(|_| self.next_stage() != stage && stage.is_some() && self.problem.buys());
        Event {
            progress,
            stage,
            seconds: self.clock.used.as_secs_f64(),
            bound: self.engine.bound(),
            free_cost: self.engine.free_cost(),
            has_cut_muc: self.engine.has_cut_muc(),
            statistics: handed_on.map(|design| Box::new(Statistics::of(self.problem(), design))),
            rollout: self.engine.rollout().cloned(),
        }
    }

    pub fn extend(&mut self, time: Duration) {
        self.clock.limit = Some(self.clock.used.saturating_add(time));
        self.first_limit = self.clock.limit;
        self.engine.extend();
    }

    pub fn plan(&self, trace: Trace) -> Option<Plan> {
        let evaluation = match self.engine.evaluation() {
            Some(evaluation) => evaluation.clone(),
            None => Arc::new(Evaluation::of(self.problem(), &Arc::new(self.design()?.clone()))),
        };
        Some(Plan::new(evaluation, trace, self.engine.rollout().cloned()))
    }

    /// Steps to the end, showing `watch` each event and the trace after it. A break ends the search as the options'
    /// flag does, but leaves that alone, since other searches may share it.
    pub fn finish(
        mut self,
        options: &Options,
        mut watch: impl FnMut(&Self, &Event, &Trace) -> ControlFlow<()>,
    ) -> Result<Plan, SolveError> {
        let (mut trace, mut broken) = (Trace::new(self.problem.objective(), &options.settings), None);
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
