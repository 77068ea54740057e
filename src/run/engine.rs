//! What the driver drives, and the clock that it runs by.

use std::time::{Duration, Instant};

use crate::solver::{Incumbent, Progress, Stage, Stop};

/// A way to answer a question, a moment at a time. All that it finds and proves goes into the incumbent.
pub(super) trait Engine: Send {
    fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) -> Progress;

    /// The stage that the next step belongs to. `None` once it has ended.
    fn next_stage(&self, incumbent: &Incumbent) -> Option<Stage>;

    /// Lets it go on after its end, with no limit on its rounds.
    #[cfg(feature = "cli")]
    fn extend(&mut self);
}

/// The solver time of the whole question, during one step.
pub(super) struct Clock {
    /// Before this step.
    pub used: Duration,
    pub limit: Option<Duration>,
    running_since: Option<Instant>,
}

impl Clock {
    pub fn start(used: Duration, limit: Option<Duration>) -> Self {
        Self { used, limit, running_since: Some(Instant::now()) }
    }

    /// The time that was left when this step began.
    pub fn left(&self) -> Option<Duration> {
        self.limit.map(|limit| limit.saturating_sub(self.used))
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.running_since?.checked_add(self.left()?)
    }

    /// The time that the run has used, with the part of this step that has gone.
    pub fn now(&self) -> Duration {
        self.used + self.running_since.map_or(Duration::ZERO, |since| since.elapsed())
    }

    /// For a replay, whose steps end at the times that they had when they were saved.
    pub fn stop_at(&mut self, time: Duration) {
        self.used = time;
        self.running_since = None;
    }
}
