//! The deep search: several methods take turns on every thread, and share what they find and prove.

mod candidate;
mod methods;
mod reduction;
mod roster;
mod scheduler;
mod shared;
#[cfg(test)]
mod tests;
mod threads;
mod tree;

use std::sync::Arc;

use candidate::Candidate;
use fastrand::Rng;
use reduction::Reduction;
pub(crate) use roster::Roster;
use scheduler::Scheduler;
use shared::Shared;
use threads::Threads;

use super::Settings;
use super::draft::Draft;
use super::effort::{Stop, Work};
use super::step::{Bound, Finding};
use crate::design::{Checked, Design};
use crate::problem::SearchProblem;
use crate::solver::tolerance::{is_cheaper, is_within};

/// The search between two checks, for each demand. It keeps the check to about a twentieth of the time.
const WORK_BETWEEN_CHECKS: Work = 40_000;

pub(super) struct Deep {
    problem: SearchProblem,
    reduction: Option<Reduction>,
    shared: Arc<Shared>,
    scheduler: Arc<Scheduler>,
    threads: Threads,
    /// The latest incumbent that has been handed in, and the work since.
    checked: Arc<Candidate>,
    unchecked_work: Work,
    pub round: usize,
}

pub(super) struct Found {
    pub checked: Checked,
    pub finding: Finding,
}

impl Deep {
    pub fn new(problem: &SearchProblem, design: &Design, bound: Bound, settings: &Settings) -> Self {
        let Settings { seed, threads, ref roster, limits, .. } = *settings;
        let reduction = Reduction::of(problem);
        let searched = reduction.as_ref().map_or(problem, |reduction| &reduction.reduced);
        let mut draft = Draft::new(searched);
        match &reduction {
            Some(reduction) => draft.reset(&reduction.contract(&design.flows(problem))),
            None => draft.reset(&design.flows(problem)),
        }
        let shared = Arc::new(Shared::new(searched, Candidate::of(&draft, Finding::Annealing), bound, limits));
        let scheduler = Arc::new(Scheduler::new(&shared, threads, roster, &mut Rng::with_seed(seed)));
        let threads = Threads::spawn(threads.saturating_sub(1), &scheduler, &shared);
        let checked = shared.incumbent();
        Self { problem: problem.clone(), reduction, shared, scheduler, threads, checked, unchecked_work: 0, round: 0 }
    }

    pub fn bound(&self) -> Bound {
        self.shared.bound()
    }

    /// Lets every thread search for a moment. Now and then it returns a design that is cheaper than `to_beat`.
    pub fn round(&mut self, to_beat: f64, stop: &Stop) -> Option<Found> {
        self.round += 1;
        self.unchecked_work += self.threads.during(|| self.scheduler.run_slice(&self.shared, stop));
        let is_due = self.unchecked_work >= WORK_BETWEEN_CHECKS * self.problem.network.demands.len() as Work;
        if is_due || self.bound().value > self.shared.cutoff() { self.collect(to_beat) } else { None }
    }

    /// The incumbent, if it is cheaper than `to_beat`.
    pub fn collect(&mut self, to_beat: f64) -> Option<Found> {
        let incumbent = self.shared.incumbent();
        if !is_cheaper(incumbent.cost, to_beat) {
            return None;
        }
        self.unchecked_work = 0;
        let checked = self.threads.during(|| {
            let flows = match &self.reduction {
                Some(reduction) => reduction.expand(&incumbent.flows),
                None => incumbent.flows.clone(),
            };
            Checked::of(&self.problem, Design::carrying(&self.problem, flows)).ok()
        });
        let cost = checked.as_ref().map(|checked| checked.value);
        let is_as_promised = cost.is_some_and(|cost| is_within(cost, incumbent.cost));
        debug_assert!(is_as_promised, "{:?} promised {}; the check says {cost:?}", incumbent.finding, incumbent.cost);
        if is_as_promised {
            self.checked = incumbent.clone();
        } else {
            self.shared.retract(self.checked.clone());
        }
        Some(Found { checked: checked.filter(|checked| checked.value < to_beat)?, finding: incumbent.finding })
    }
}
