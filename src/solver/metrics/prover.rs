//! What no metrics can beat, from the problem in which traffic may go any way. Nothing that is found here becomes a
//! design: routers could not follow it.

use std::time::Instant;

use super::peak_bound::PeakBound;
use crate::design::{Checked, Design};
use crate::problem::{Objective, Problem, SearchProblem};
use crate::solver::effort::{Effort, Stop};
use crate::solver::{Bound, Ending, Incumbent, Progress, Proof, Search, Settings, Stage};

/// MUC's steps are far shorter than the deep search's rounds.
const MUC_STEPS_A_ROUND: usize = 50;

pub(super) enum Prover {
    /// A search with free routing, and what it has found and proven.
    Cost(Box<Search>, Incumbent),
    Peak(Box<PeakBound>),
}

pub(super) enum Proving {
    GoesOn,
    Over,
    Infeasible(String),
}

impl Prover {
    /// `None` where there is nothing to prove.
    pub fn new(problem: &SearchProblem, best: Option<&Design>, settings: &Settings) -> Option<Self> {
        Some(match problem.objective() {
            Objective::Cost => {
                let mut settings = Settings { start: None, explains: false, ..settings.clone() };
                settings.lift_limits();
                Self::Cost(Box::new(Search::new(&problem.map(Problem::freely_routed), settings)), Incumbent::default())
            }
            Objective::Peak => Self::Peak(Box::new(PeakBound::new(problem, best?)?)),
        })
    }

    /// `progress` is the share of its own time that has gone.
    pub fn round(&mut self, progress: f64, stop: &Stop) -> Proving {
        let (search, incumbent) = match self {
            Self::Peak(bound) => {
                let goes_on = progress < 1.0 && bound.improve(&mut Effort::new(stop, super::ROUND));
                return if goes_on { Proving::GoesOn } else { Proving::Over };
            }
            Self::Cost(search, incumbent) => (search, incumbent),
        };
        if progress > 0.15 {
            search.cut_muc_short();
        }
        // A search whose time is up still hands in what it has.
        let stop = stop.until(if progress >= 1.0 { Some(Instant::now()) } else { stop.deadline });
        for _ in 0..MUC_STEPS_A_ROUND {
            match search.step(incumbent, &stop) {
                Progress::Ended(Ending::Infeasible(why)) => return Proving::Infeasible(why),
                Progress::Ended(_) => return Proving::Over,
                _ if search.stage() == Some(Stage::Deep) => break,
                _ => {}
            }
        }
        Proving::GoesOn
    }

    pub fn bound(&self) -> Option<Bound> {
        match self {
            Self::Cost(_, incumbent) => incumbent.bound(),
            Self::Peak(bound) => Some(Bound { value: bound.value, proof: Proof::FreeRouting }),
        }
    }

    pub fn free_design(&self) -> Option<&Checked> {
        match self {
            Self::Cost(_, incumbent) => incumbent.best(),
            Self::Peak(_) => None,
        }
    }
}
