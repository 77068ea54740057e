//! Running a search, and watching it.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::opening::owning;
use crate::formats::{ReadError, Unknown, parse_solution_bytes};
use crate::problem::{Objective, Problem};
use crate::report::figures::{money, percent, percent_at_least, percent_at_most};
use crate::report::optimality_gap;
use crate::run::{Driver, Options, Plan, SolveError, StepRecord, Trace};
use crate::solver::{self, Outcome, Progress, Reason, Stage, Step};

/// How a search stands after a step, or after a few milliseconds of the deep search.
pub struct Event<'a> {
    driver: &'a Driver,
    trace: &'a Trace,
    step: Option<&'a Step>,
}

/// One step of MUC: an attempt to save on the link that is most promising of those not yet tried.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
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
    search(&Arc::new(problem.clone()), options, &mut watch)
}

pub(super) fn search(
    problem: &Arc<Problem>,
    options: &Options,
    watch: &mut dyn FnMut(&Event) -> ControlFlow<()>,
) -> Result<Plan, SolveError> {
    let (problem, options) = with_start_read(problem, options).map_err(SolveError::BadStart)?;
    Driver::new(&problem, &options).finish(&options, |driver, event, trace| {
        let step = if let Progress::Step(step) = &event.progress { Some(step) } else { None };
        if driver.design().is_some() { watch(&Event { driver, trace, step }) } else { ControlFlow::Continue(()) }
    })
}

/// A solution given to [`Options::start_from`] becomes what is owned, and the design to go on from.
pub(super) fn with_start_read(problem: &Arc<Problem>, options: &Options) -> Result<(Arc<Problem>, Options), ReadError> {
    let mut problem = problem.clone();
    let mut options = options.clone();
    if let Some(solution) = options.start_solution.take() {
        let solution = parse_solution_bytes(&problem, &solution, Unknown::SkipAll)?;
        problem = Arc::new(owning((*problem).clone(), &solution)?);
        options.settings.start = Some(Arc::new(solution.design(&problem)));
    }
    Ok((problem, options))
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

    /// Of the best design so far, which has passed the independent check. Where nothing is bought, it is the peak usage
    /// in percent, and so is the bound.
    pub fn cost(&self) -> f64 {
        self.trace.last().value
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

    /// The row of the trace, if a step was taken.
    pub fn step(&self) -> Option<StepRecord> {
        self.step.map(|_| StepRecord::of_step(self.driver.problem(), self.trace, &self.trace.last()))
    }

    /// A copy of the best design so far.
    pub fn plan(&self) -> Plan {
        self.driver.plan(self.trace.clone()).expect("an event is shown only once there is a design")
    }
}

/// One line of progress.
impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let now = self.trace.last();
        write!(f, "{:.1} s  {}  ", now.seconds, now.stage.title())?;
        match self.driver.problem().objective() {
            Objective::Cost => {
                let gap = percent_at_most(optimality_gap(now.value, now.bound));
                write!(f, "cost {}  at most {gap} from optimal", money(now.value))
            }
            Objective::Peak => {
                write!(f, "peak {}  no routing is under {}", percent(now.value), percent_at_least(now.bound))
            }
        }
    }
}
