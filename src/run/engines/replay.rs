//! A saved run of WCS and MUC, in the place of a search.

use std::sync::Arc;
use std::time::Duration;

use crate::design::{Checked, Design};
use crate::problem::{Problem, SearchProblem};
use crate::run::engine::{Clock, Engine};
use crate::solver::{Incumbent, Progress, Search, Settings, Stage, Step, Stop};

/// Steps whose designs have passed the independent check.
#[derive(Debug)]
pub(crate) struct Recording {
    /// Each with the solver time at its end.
    pub steps: Vec<(Step, Duration)>,
    /// Whether the user's options ask for another run than this.
    pub is_asked_otherwise: bool,
}

pub(in crate::run) struct Replay {
    problem: Arc<Problem>,
    recording: Arc<Recording>,
    played: usize,
    /// It stands at the end of the recording, and goes on only if it is given more time.
    search: Search,
}

impl Replay {
    pub fn new(problem: &Arc<Problem>, recording: &Arc<Recording>, settings: Settings) -> Self {
        let search = Search::after_replay(&SearchProblem::of(problem), settings);
        Self { problem: problem.clone(), recording: recording.clone(), played: 0, search }
    }
}

impl Engine for Replay {
    fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) -> Progress {
        let Some((step, time)) = self.recording.steps.get(self.played) else {
            if self.search.stage().is_none() {
                clock.stop_at(clock.used);
            }
            return self.search.step(incumbent, stop);
        };
        if self.played == 0 {
            // The bound is proven anew, and not read from the file.
            self.search.raise_first_bound(incumbent, &Stop::default());
        }
        if self.played == 0 || !step.change.is_empty() {
            let mut design = incumbent.design().cloned().unwrap_or_else(|| Design::empty(&self.problem));
            step.change.clone().swap(&mut design);
            incumbent.adopt(&self.problem, Checked::at_cost(Arc::new(design), step.value));
        }
        self.played += 1;
        clock.stop_at(*time);
        Progress::Step(step.clone())
    }

    fn next_stage(&self, _: &Incumbent) -> Option<Stage> {
        match self.recording.steps.get(self.played) {
            Some((step, _)) => Some(step.reason.stage()),
            None => self.search.stage(),
        }
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {
        self.search.extend();
    }
}
