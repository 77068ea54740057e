//! The one loop that drives a search, for the TUI, the command line and the library alike.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::outlook::{BudgetSearch, Clock, Planner};
use super::{Options, Plan, SolveError, Trace};
use crate::design::{Design, Outlook, Statistics};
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
    /// The best answer so far, where the question is about years or a budget.
    pub outlook: Option<Arc<Outlook>>,
}

pub(super) enum Engine {
    Design(Box<Search>),
    Years(Box<Planner>),
    Budget(Box<BudgetSearch>),
}

pub(crate) struct Driver {
    problem: Arc<Problem>,
    engine: Engine,
    stop: Stop,
    clock: Clock,
    /// The limit until there is a first design.
    first_limit: Option<Duration>,
}

impl Engine {
    /// For the problem's demands as they are, whatever its budget.
    pub fn for_demands(problem: &Arc<Problem>, options: &Options) -> Self {
        match problem.rules.horizon {
            Some(horizon) => Self::Years(Box::new(Planner::new(problem, horizon, options))),
            None => Self::Design(Box::new(Search::new(problem, options.settings.clone()))),
        }
    }
}

impl Driver {
    pub fn new(problem: &Arc<Problem>, options: &Options, interrupt: Arc<AtomicBool>) -> Self {
        let engine = match problem.rules.budget {
            Some(budget) => Engine::Budget(Box::new(BudgetSearch::new(problem, budget, options))),
            None => Engine::for_demands(problem, options),
        };
        Self::of(engine, problem, options.limit(), interrupt)
    }

    pub(super) fn of(
        engine: Engine,
        problem: &Arc<Problem>,
        limit: Option<Duration>,
        interrupt: Arc<AtomicBool>,
    ) -> Self {
        let (stop, clock) = (Stop { deadline: None, requested: interrupt }, Clock { used: Duration::ZERO, limit });
        Self { problem: problem.clone(), engine, stop, clock, first_limit: limit }
    }

    pub(super) fn with_first_limit(self, first_limit: Option<Duration>) -> Self {
        Self { first_limit, ..self }
    }

    pub fn next_stage(&self) -> Option<Stage> {
        match &self.engine {
            Engine::Design(search) => search.stage(),
            Engine::Years(planner) => Some(planner.searches.stage()),
            Engine::Budget(budget) => Some(budget.searches.stage()),
        }
    }

    fn best_outlook(&self) -> Option<&Arc<Outlook>> {
        match &self.engine {
            Engine::Design(_) => None,
            Engine::Years(planner) => planner.best.as_ref(),
            Engine::Budget(budget) => budget.best.as_ref(),
        }
    }

    /// The best so far; of a plan, its last year's.
    pub fn design(&self) -> Option<&Design> {
        match &self.engine {
            Engine::Design(search) => search.best(),
            _ => self.best_outlook().map(|outlook| &*outlook.last().design),
        }
    }

    /// The problem that `design` solves.
    pub fn problem(&self) -> &Arc<Problem> {
        self.best_outlook().map_or(&self.problem, |outlook| &outlook.last().problem)
    }

    /// Infinite until there is a design.
    pub(super) fn cost(&self) -> f64 {
        match &self.engine {
            Engine::Design(search) => search.cost(),
            _ => self.best_outlook().map_or(f64::INFINITY, |outlook| outlook.cost()),
        }
    }

    /// A single design counts as a plan of one year.
    pub(super) fn outlook(&self) -> Option<Arc<Outlook>> {
        let of_design =
            || Outlook::checked(vec![(self.problem.clone(), Arc::new(self.design()?.clone()))]).map(Arc::new);
        self.best_outlook().cloned().or_else(of_design)
    }

    pub fn step(&mut self) -> Event {
        let (began, stage) = (Instant::now(), self.next_stage());
        let clock @ Clock { used, limit } =
            Clock { limit: if self.design().is_some() { self.clock.limit } else { self.first_limit }, ..self.clock };
        self.stop.deadline = limit.and_then(|limit| began.checked_add(limit.saturating_sub(used)));
        let (progress, bound) = match &mut self.engine {
            Engine::Design(search) => {
                if limit.is_some_and(|limit| used > limit.mul_f64(MUC_SHARE)) {
                    search.cut_muc_short();
                }
                (search.step(&self.stop), search.bound().unwrap_or_default())
            }
            Engine::Years(planner) => (planner.step(clock, &self.stop), planner.bound()),
            Engine::Budget(budget) => (budget.step(clock, &self.stop), budget.bound()),
        };
        self.clock.used += began.elapsed();
        let handed_on = self.design().filter(|_| self.next_stage() != stage);
        let statistics = handed_on.map(|design| Box::new(Statistics::of(self.problem(), design)));
        Event {
            progress,
            stage,
            seconds: self.clock.used.as_secs_f64(),
            bound,
            statistics,
            outlook: self.best_outlook().cloned(),
        }
    }

    pub fn extend(&mut self, time: Duration) {
        self.clock.limit = Some(self.clock.used.saturating_add(time));
        self.first_limit = self.clock.limit;
        match &mut self.engine {
            Engine::Design(search) => search.extend(),
            Engine::Years(planner) => planner.searches.extend(),
            Engine::Budget(budget) => budget.searches.extend(),
        }
    }

    pub fn plan(&self, trace: Trace) -> Option<Plan> {
        let (problem, design) = (self.problem().clone(), Arc::new(self.design()?.clone()));
        Some(Plan { problem, design, trace, outlook: self.best_outlook().cloned() })
    }

    /// Steps to the end, showing `watch` each event and the trace after it.
    pub fn finish(mut self, mut watch: impl FnMut(&Self, &Event, &Trace)) -> Result<Plan, SolveError> {
        let mut trace = Trace::default();
        loop {
            let event = self.step();
            trace.record(&event);
            watch(&self, &event, &trace);
            if let Progress::Ended(ending) = &event.progress {
                return self.plan(trace).ok_or_else(|| SolveError::of(ending));
            }
        }
    }
}
