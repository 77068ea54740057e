//! A saved run of WCS and MUC, in the place of a search.

use std::sync::Arc;
use std::time::Duration;

use super::engine::{Clock, Engine};
use crate::design::{Design, Rollout};
use crate::problem::Problem;
use crate::solver::{Bound, Progress, Search, Settings, Stage, Step, Stop};

/// Steps whose designs have passed the independent check.
#[derive(Debug)]
pub(crate) struct Recording {
    /// Each with the solver time at its end.
    pub steps: Vec<(Step, Duration)>,
    pub last: Design,
    pub cost: f64,
    /// Whether the user's options ask for another run than this.
    pub is_asked_otherwise: bool,
}

pub(super) struct Replay {
    recording: Arc<Recording>,
    played: usize,
    design: Design,
    /// It stands at the end of the recording, and goes on only if it is given more time.
    search: Search,
}

impl Replay {
    pub fn new(problem: &Arc<Problem>, recording: &Arc<Recording>, settings: Settings) -> Self {
        let search = Search::after_replay(problem, settings, recording.last.clone(), recording.cost);
        Self { recording: recording.clone(), played: 0, design: Design::empty(problem), search }
    }

    fn upcoming(&self) -> Option<&Step> {
        self.recording.steps.get(self.played).map(|(step, _)| step)
    }

    /// `None` before the first step, and once the search has taken over.
    fn latest(&self) -> Option<&(Step, Duration)> {
        self.recording.steps[..self.played].last().filter(|_| !self.is_searching())
    }

    fn is_searching(&self) -> bool {
        self.upcoming().is_none() && self.search.stage().is_some()
    }
}

impl Engine for Replay {
    fn step(&mut self, _: Clock, stop: &Stop) -> Progress {
        let Some(step) = self.upcoming().cloned() else { return self.search.step(stop) };
        step.change.clone().swap(&mut self.design);
        self.played += 1;
        Progress::Step(step)
    }

    fn stage(&self) -> Option<Stage> {
        self.upcoming().map(|step| step.reason.stage()).or(self.search.stage())
    }

    /// It is proven anew, and not read from the file.
    fn bound(&self) -> Bound {
        self.search.bound().unwrap_or_default()
    }

    fn extend(&mut self) {
        self.search.extend();
    }

    fn rollout(&self) -> Option<&Arc<Rollout>> {
        None
    }

    fn design(&self) -> Option<&Design> {
        if self.is_searching() { self.search.best() } else { self.latest().map(|_| &self.design) }
    }

    fn cost(&self) -> f64 {
        if self.is_searching() {
            self.search.cost()
        } else {
            self.latest().map_or(f64::INFINITY, |(step, _)| step.value)
        }
    }

    fn saved_time(&self) -> Option<Duration> {
        self.latest().map(|&(_, time)| time)
    }
}
