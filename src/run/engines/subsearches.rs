//! The many searches that a plan over years or a budget takes. Each is a driver of its own, with a part of the time.

use std::sync::Arc;
use std::time::Duration;

use crate::design::{Change, Design};
use crate::problem::{Problem, Question};
use crate::run::Driver;
use crate::run::engine::Clock;
use crate::solver::{Algorithm, Ending, Incumbent, PlanningMethod, Progress, Reason, Settings, Stage, Step, Stop};

/// A search may take this many times as long for its first design as the very first one did, whatever its share.
const PATIENCE: u32 = 4;

pub(super) struct Subsearches {
    settings: Settings,
    /// The time that the very first design took.
    first_design: Option<Duration>,
    /// How many have begun.
    pub count: u64,
    has_metrics: bool,
}

impl Subsearches {
    pub fn new(problem: &Problem, settings: Settings) -> Self {
        // What one year or factor costs with free routing says nothing of the whole answer.
        let settings = Settings { explains: false, needs_free_cost: false, ..settings };
        Self { settings, first_design: None, count: 0, has_metrics: problem.model.has_metrics() }
    }

    /// Whether there is time to fill. If not, the searches follow a fixed list.
    pub fn is_open_ended(&self, clock: &Clock) -> bool {
        self.settings.algorithm == Algorithm::Full && clock.limit.is_some() && self.settings.iterations.is_none()
    }

    #[cfg(feature = "cli")]
    pub fn extend(&mut self) {
        self.settings.lift_limits();
    }

    pub fn stage(&self) -> Stage {
        let first = if self.settings.start.is_some() || self.has_metrics { Stage::Start } else { Stage::Wcs };
        match self.settings.algorithm {
            _ if self.first_design.is_none() => first,
            Algorithm::Wcs => first,
            Algorithm::Muc if self.has_metrics => Stage::Descent,
            Algorithm::Muc => Stage::Muc,
            Algorithm::Full => Stage::Deep,
        }
    }

    /// Those of the next search, with a seed of its own.
    pub fn next_settings(&mut self, start: Option<Arc<Design>>) -> Settings {
        self.count += 1;
        let mut settings = self.settings.clone();
        settings.seed = settings.seed.wrapping_mul(1_000_003).wrapping_add(self.count);
        settings.start = start.or(settings.start);
        settings
    }

    /// `share` is of the whole time limit.
    pub fn driver(
        &self,
        question: Question,
        problem: &Arc<Problem>,
        settings: Settings,
        share: f64,
        clock: &Clock,
    ) -> Driver {
        let limit = clock.limit.map(|limit| limit.mul_f64(share)).min(clock.left());
        let first_limit = match self.first_design {
            Some(first) => limit.map(|limit| limit.max(first * PATIENCE)).min(clock.left()),
            None => clock.left(),
        };
        Driver::of(super::engine_for(question, problem, settings), problem, limit).with_first_limit(first_limit)
    }

    /// Tells that the incumbent has just become better.
    pub fn step(&mut self, incumbent: &Incumbent, method: PlanningMethod, clock: &Clock) -> Progress {
        let reason = Reason::Rollout { stage: self.stage(), method };
        self.first_design.get_or_insert(clock.now());
        Progress::Step(Step::new(self.count as usize, incumbent.value(), reason, Change::default()))
    }
}

/// Why the whole question must end now, if it must.
pub(super) fn ending(incumbent: &Incumbent, stop: &Stop) -> Option<Ending> {
    stop.ending().map(|ending| if incumbent.has_design() { ending } else { Ending::NoneFound })
}
