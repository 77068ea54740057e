//! Running a search, and watching it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::formats::{Unknown, parse_solution_bytes};
use crate::problem::Problem;
use crate::run::{Driver, Options, Plan, SolveError, Trace};
use crate::solver::{self, Outcome, Progress, Reason, Stage, Step};

/// How a search stands after a step, or after a few milliseconds of the deep search.
pub struct Event<'a> {
    driver: &'a Driver,
    trace: &'a Trace,
    step: Option<&'a Step>,
}

/// One step of MUC: an attempt to save on the link with the most unused capacity that has not been tried.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attempt {
    /// MUC's pass over the links, counted from 1.
    pub iteration: usize,
    /// The name of the promising link.
    pub link: String,
    /// Its unused capacity before the step.
    pub unused: f64,
    /// `None` if the attempt failed, and the design is as it was.
    pub saving: Option<f64>,
}

/// Searches for the cheapest design, until the options' limits are reached or a design is proven optimal.
pub fn solve(problem: &Problem, options: &Options) -> Result<Plan, SolveError> {
    solve_watching(problem, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`], and from the first design on it shows `watch` every [`Event`]. If that breaks, the search ends with the
/// best design that it has. The search and its clock stand still while `watch` runs.
pub fn solve_watching(
    problem: &Problem,
    options: &Options,
    mut watch: impl FnMut(&Event) -> ControlFlow<()>,
) -> Result<Plan, SolveError> {
    let (problem, mut options) = (Arc::new(problem.clone()), options.clone());
    if let Some(solution) = options.start_solution.take() {
        let solution = parse_solution_bytes(&problem, &solution, Unknown::SkipAll).map_err(SolveError::BadStart)?;
        options.settings.start = Some(Arc::new(solution.design(&problem)));
    }
    let is_stopped = Arc::new(AtomicBool::new(false));
    Driver::new(&problem, &options, is_stopped.clone()).finish(|driver, event, trace| {
        let step = match &event.progress {
            Progress::Step(step) => Some(step),
            Progress::Quiet => None,
            Progress::Ended(_) => return,
        };
        if driver.design().is_some() && !is_stopped.load(Ordering::Relaxed) {
            is_stopped.store(watch(&Event { driver, trace, step }).is_break(), Ordering::Relaxed);
        }
    })
}

impl Event<'_> {
    /// The stage that did the work.
    pub fn stage(&self) -> Stage {
        self.trace.last().stage
    }

    /// The solver time so far.
    pub fn seconds(&self) -> f64 {
        self.trace.seconds
    }

    /// Of the best design so far, which has passed the independent check.
    pub fn cost(&self) -> f64 {
        self.trace.last().cost
    }

    /// It is proven that no design costs less than this.
    pub fn lower_bound(&self) -> f64 {
        self.trace.last().bound
    }

    /// What MUC tried, if this is one of its steps. The searches inside a budget or a plan over years show none.
    pub fn attempt(&self) -> Option<Attempt> {
        let step = self.step?;
        let Reason::Muc(solver::Attempt { link, unused, outcome, .. }) = &step.reason else { return None };
        Some(Attempt {
            iteration: step.iteration,
            link: self.driver.problem().network[*link].name.to_string(),
            unused: *unused,
            saving: if let Outcome::Saved { saving, .. } = outcome { Some(*saving) } else { None },
        })
    }

    /// A copy of the best design so far.
    pub fn plan(&self) -> Plan {
        self.driver.plan(self.trace.clone()).expect("an event is shown only once there is a design")
    }
}
