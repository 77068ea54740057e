//! Questions that take many searches: a plan over years, and what a budget covers. Each of their searches is a driver
//! of its own, with a part of the time.

mod budget;
mod purchases;
mod waiting;
mod years;

use std::sync::Arc;
use std::time::Duration;

use budget::BudgetSearch;
use years::Planner;

use super::engine::{Clock, Engine};
use super::periods::search;
use super::{Driver, Options};
use crate::design::{Design, Rollout};
use crate::problem::Problem;
use crate::solver::{Algorithm, Ending, Origin, Progress, Reason, Stage, Step, Stop};

/// A search may take this many times as long for its first design as the very first one did, whatever its share.
const PATIENCE: u32 = 4;

/// What the searches of one question share.
struct Searches {
    options: Options,
    /// The time that the very first design took.
    first_design: Option<Duration>,
    count: u64,
    has_metrics: bool,
}

pub(super) fn engine(problem: &Arc<Problem>, options: &Options) -> Box<dyn Engine> {
    match problem.rules.budget {
        Some(budget) => Box::new(BudgetSearch::new(problem, budget, options)),
        None => engine_for_demands(problem, options),
    }
}

/// For the problem's demands as they are, whatever its budget.
fn engine_for_demands(problem: &Arc<Problem>, options: &Options) -> Box<dyn Engine> {
    match problem.rules.horizon {
        Some(horizon) => Box::new(Planner::new(problem, horizon, options)),
        None => search(problem, options.settings.clone()),
    }
}

impl Searches {
    fn new(problem: &Problem, options: &Options) -> Self {
        let mut options = options.clone();
        options.settings.explains = false;
        Self { options, first_design: None, count: 0, has_metrics: problem.model.has_metrics() }
    }

    fn is_deep(&self) -> bool {
        self.options.settings.algorithm == Algorithm::Full
    }

    /// Whether there is time to fill. If not, the searches follow a fixed list.
    fn is_open_ended(&self, clock: Clock) -> bool {
        self.is_deep() && clock.limit.is_some() && self.options.settings.iterations.is_none()
    }

    fn extend(&mut self) {
        (self.options.settings.algorithm, self.options.settings.iterations) = (Algorithm::Full, None);
    }

    fn stage(&self) -> Stage {
        let first = if self.options.settings.start.is_some() || self.has_metrics { Stage::Start } else { Stage::Wcs };
        match self.options.settings.algorithm {
            _ if self.first_design.is_none() => first,
            Algorithm::Wcs => first,
            Algorithm::Muc if self.has_metrics => Stage::Descent,
            Algorithm::Muc => Stage::Muc,
            Algorithm::Full => Stage::Deep,
        }
    }

    /// Options for the next search, with a seed of its own.
    fn options(&mut self, start: Option<Arc<Design>>) -> Options {
        let mut options = self.options.clone();
        self.count += 1;
        options.settings.seed = options.settings.seed.wrapping_mul(1_000_003).wrapping_add(self.count);
        options.settings.start = start.or(options.settings.start);
        options
    }

    /// `share` is of the whole time limit.
    fn driver(&self, engine: Box<dyn Engine>, problem: &Arc<Problem>, share: f64, clock: Clock) -> Driver {
        let limit = clock.limit.map(|limit| limit.mul_f64(share)).min(clock.left());
        let first_limit = self
            .first_design
            .map_or(clock.left(), |first| limit.map(|limit| limit.max(first * PATIENCE)).min(clock.left()));
        Driver::of(engine, problem, limit).with_first_limit(first_limit)
    }

    /// A better answer as a step. `used` is the solver time so far.
    fn step(&mut self, rollout: &Rollout, origin: Origin, used: Duration) -> Progress {
        let reason = Reason::Rollout { stage: self.stage(), origin };
        self.first_design.get_or_insert(used);
        Progress::Step(Step {
            iteration: self.count as usize,
            value: rollout.cost(),
            reason,
            change: Default::default(),
            construction: None,
        })
    }
}

/// Why the whole question must end now, if it must.
fn ending(stop: &Stop, has_answer: bool) -> Option<Ending> {
    stop.is_due().then(|| match has_answer {
        false => Ending::NoneFound,
        true if stop.is_requested() => Ending::Interrupted,
        true => Ending::TimeLimit,
    })
}
