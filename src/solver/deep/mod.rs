//! The deep search: annealing, neighbourhood search and branch and cut take turns on one best design, in rounds.

mod anneal;
mod neighbourhood;
mod realise;
mod reduction;
mod tree;
mod worker;

use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use reduction::Reduction;
use worker::Worker;

use super::draft::Draft;
use super::effort::{Effort, MILLISECOND, Stop, Work};
use super::precision::Precision;
use super::step::Finding;
use crate::design::{Design, Flows};
use crate::problem::{Level, LinkId, LinkMap, Problem};

const ROUND: Work = 6 * MILLISECOND;

pub(super) struct Deep {
    problem: Arc<Problem>,
    reduction: Option<Reduction>,
    best: Candidate,
    /// One a thread. The first also proves the bound.
    workers: Vec<Worker>,
    pub round: usize,
}

/// A design of the reduced problem that has not been checked yet.
#[derive(Clone)]
struct Candidate {
    flows: Flows,
    levels: LinkMap<Level>,
    cost: f64,
    finding: Finding,
}

impl Candidate {
    fn of(draft: &Draft, finding: Finding) -> Self {
        Self { flows: draft.flows().clone(), levels: draft.levels().clone(), cost: draft.cost(), finding }
    }

    fn beats(&self, other: &Self) -> bool {
        self.cost < other.cost * (1.0 - 1e-9)
    }

    fn reducible_links(&self, problem: &Problem) -> Vec<LinkId> {
        problem.links().filter(|&link| self.levels[link].capacity > problem.ladders[link].ground().capacity).collect()
    }

    /// What taking a link down one level saves, on average. It sets the scale of temperatures.
    fn typical_step(&self, problem: &Problem) -> f64 {
        let step = |(link, level): (LinkId, &Level)| {
            Some(level.cost - problem.ladders[link].below(level.capacity).next()?.cost)
        };
        let steps: Vec<f64> = self.levels.iter().filter_map(step).collect();
        steps.iter().sum::<f64>() / steps.len().max(1) as f64
    }
}

impl Deep {
    pub fn new(problem: &Arc<Problem>, design: &Design, seed: u64, threads: usize) -> Self {
        let reduction = Reduction::of(problem);
        let searched = reduction.as_ref().map_or(problem, |reduction| &reduction.reduced);
        let mut draft = Draft::new(searched);
        match &reduction {
            Some(reduction) => draft.reset(&reduction.contract(&design.flows)),
            None => draft.reset(&design.flows),
        }
        let best = Candidate::of(&draft, Finding::Annealing);
        let mut rng = Rng::with_seed(seed);
        let workers = (0..threads.max(1)).map(|number| Worker::new(searched, &best, number == 0, rng.fork())).collect();
        Self { problem: problem.clone(), reduction, best, workers, round: 0 }
    }

    pub fn bound(&self) -> f64 {
        self.workers[0].bound()
    }

    pub fn dual_prices(&self) -> Option<&Arc<LinkMap<f64>>> {
        self.workers[0].dual_prices.as_ref()
    }

    /// Lets every worker search for a moment. Returns a design that has passed the check, and its cost, if one is
    /// cheaper than `to_beat`.
    pub fn round(&mut self, to_beat: f64, stop: &Stop) -> Option<(Design, f64, Finding)> {
        self.round += 1;
        let (best, bound, end) = (&self.best, self.bound(), &AtomicBool::new(false));
        // Checking a design takes time, so the rounds of a large problem are longer.
        let allowance = ROUND.max(1000 * self.problem.network.demands.len() as Work).min(5 * ROUND);
        let work =
            |worker: &mut Worker| worker.run(best.clone(), bound, &mut Effort::new(stop, allowance).ending_with(end));
        let (first, others) = self.workers.split_first_mut()?;
        let found = std::thread::scope(|scope| {
            // A thread that cannot be started only sits this round out.
            let spawn = |worker| std::thread::Builder::new().spawn_scoped(scope, move || work(worker)).ok();
            let others: Vec<_> = others.iter_mut().filter_map(spawn).collect();
            let first = work(first);
            let others = others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            others.fold(first, |best, other| if other.beats(&best) { other } else { best })
        });
        if found.cost >= to_beat * (1.0 - 1e-9) || !found.beats(best) && self.round > 1 {
            return None;
        }
        let flows =
            self.reduction.as_ref().map_or_else(|| found.flows.clone(), |reduction| reduction.expand(&found.flows));
        let design = Design::carrying(&self.problem, flows);
        let cost = design.checked_cost(&self.problem).filter(|&cost| cost < to_beat)?;
        self.best = found;
        Some((design, cost, self.best.finding))
    }
}
