//! Simulated annealing on the metrics, in cycles from hot to cold.

use std::sync::Arc;

use fastrand::Rng;

use super::scoring::{Score, Scoring};
use super::space::{Move, Setting, Space};
use super::states::States;
use crate::problem::Hop;
use crate::solver::effort::{Effort, MILLISECOND, Stop, Work};

/// How often a setting is tried in all failures, and pruned again, before it is handed in as it is.
const MAX_VERIFICATIONS: usize = 8;

/// One run from hot to cold. It ends after so many moves, or with its share of the search, whichever comes first.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    pub shares: [f64; 2],
    pub moves: f64,
    /// As a share of the usual first temperature.
    pub heat: f64,
    pub most_changes: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub score: Score,
    /// Of today's metrics. They are counted only in tuning, where the fewer decide between equal peaks.
    pub changes: usize,
    pub setting: Setting,
}

impl Candidate {
    fn of(states: &States, score: Score) -> Self {
        Self { score, changes: Self::changes_in(states), setting: states.setting.clone() }
    }

    fn changes_in(states: &States) -> usize {
        if states.space.schedule.counts_changes { states.space.changes(&states.setting).count() } else { 0 }
    }

    /// Lower is better.
    pub fn rank(&self) -> (Score, usize) {
        (self.score, self.changes)
    }
}

pub(super) struct Annealer {
    states: States,
    pub rng: Rng,
    cycle: Option<Cycle>,
    moves: f64,
    /// The best since the last that was handed in, by the failures that are watched.
    best: Option<Candidate>,
    /// The work since it last handed in, and the work that that took.
    work: Work,
    work_to_hand_in: Work,
}

impl Annealer {
    pub fn new(space: &Arc<Space>, setting: &Setting, rng: Rng) -> Self {
        let mut states = States::new(space, setting);
        let best = Some(Candidate::of(&states, states.score()));
        Self { work_to_hand_in: states.take_work(), states, rng, cycle: None, moves: 0.0, best, work: 0 }
    }

    pub fn is_idle(&self) -> bool {
        self.cycle.is_none()
    }

    #[cfg(feature = "cli")]
    pub fn end_cycle(&mut self) {
        self.cycle = None;
    }

    pub fn begin(&mut self, setting: &Setting, cycle: Cycle, has_design: bool) {
        if !has_design && let Scoring::Cost { penalty, .. } = &mut self.states.scoring {
            *penalty = (2.0 * *penalty).min(1e4);
        }
        self.states.most_changes = cycle.most_changes;
        self.states.go_to(setting);
        self.states.verify();
        self.states.calibrate();
        self.note_score();
        self.cycle = Some(cycle);
        self.moves = 0.0;
    }

    fn note_score(&mut self) {
        let score = self.states.score();
        let is_better = |best: &Candidate| {
            score < best.score || score == best.score && Candidate::changes_in(&self.states) < best.changes
        };
        if self.best.as_ref().is_none_or(is_better) {
            self.best = Some(Candidate::of(&self.states, score));
        }
    }

    /// `share` is how far the whole search is.
    pub fn run(&mut self, share: f64, effort: &mut Effort) {
        let Some(Cycle { shares: [from, to], moves, heat, .. }) = self.cycle else { return };
        let [hot, cold] = self.states.space.schedule.temperatures;
        while !effort.is_over() {
            let progress = (self.moves / moves).max((share - from) / (to - from));
            if progress >= 1.0 {
                self.cycle = None;
                return;
            }
            let temperature = hot * heat * (cold / (hot * heat)).powf(progress);
            let mut work = 0;
            for _ in 0..64 {
                self.try_a_move(temperature);
                work += 200 + self.states.take_work();
                if work > MILLISECOND {
                    break;
                }
            }
            self.work += work;
            effort.spend(work as usize);
        }
    }

    fn try_a_move(&mut self, temperature: f64) {
        self.moves += 1.0;
        let Some(made) = self.states.random_move(&mut self.rng) else { return };
        let held = self.states.energy();
        let limit = held - temperature * (1.0 - self.rng.f64()).ln();
        if let Some(energy) = self.states.propose(&made, limit).filter(|&energy| energy <= limit) {
            self.states.accept();
            if energy != held {
                self.note_score();
            }
        }
    }

    /// Makes the best change of one link that it finds among random ones. False if none gains.
    pub fn descend(&mut self, tries: usize, effort: &mut Effort) -> bool {
        let held = self.states.score();
        let mut best: Option<(f64, Move)> = None;
        for _ in 0..tries {
            let Some(made) = self.states.random_move(&mut self.rng).filter(|made| made.len() == 1) else { continue };
            let limit = best.as_ref().map_or(self.states.energy(), |(energy, _)| *energy);
            let energy = self.states.propose(&made, limit).filter(|&energy| energy < limit);
            let gains = |&energy: &f64| {
                let score = self.states.proposed_score();
                score < held || score == held && self.states.scoring.is_progress(energy, self.states.energy())
            };
            if let Some(energy) = energy.filter(gains) {
                best = Some((energy, made));
            }
            effort.spend(self.states.take_work() as usize);
            if effort.is_over() {
                break;
            }
        }
        let Some((_, made)) = best else { return false };
        self.states.propose(&made, f64::INFINITY);
        self.states.accept();
        self.note_score();
        true
    }

    /// Whether handing in would take only a small part of its time.
    pub fn is_due(&self) -> bool {
        self.is_idle() || self.work > 20 * self.work_to_hand_in
    }

    /// Its best setting with its true score, if that may beat `to_beat`.
    pub fn hand_in(&mut self, to_beat: Option<(Score, usize)>, prunes: bool, stop: &Stop) -> Option<Candidate> {
        let best = self.best.take().filter(|best| to_beat.is_none_or(|to_beat| best.rank() < to_beat))?;
        let resumed = self.states.setting.clone();
        self.states.go_to(&best.setting);
        let mut score = best.score;
        for verification in 0..MAX_VERIFICATIONS {
            if prunes && verification > 0 {
                self.prune();
            }
            let (verified, is_known) = self.states.verify();
            score = verified;
            let is_beaten = to_beat.is_some_and(|to_beat| (score, Candidate::changes_in(&self.states)) >= to_beat);
            if is_beaten || verification > 0 && (is_known || stop.is_requested()) {
                break;
            }
        }
        let candidate = Candidate::of(&self.states, score);
        if self.cycle.is_some() {
            self.states.go_to(&resumed);
        }
        // The check costs about as much as a few fresh starts.
        let problem = &self.states.space.problem;
        let entries = self.states.space.topology().target_count() * problem.network.link_count();
        let states = if self.states.space.has_failures() { problem.scenarios.all.len() / 2 } else { 2 };
        self.work = 0;
        self.work_to_hand_in = self.states.take_work() + 40 * (entries * states) as Work;
        Some(candidate)
    }

    /// Takes back every change that gains nothing.
    fn prune(&mut self) {
        let space = self.states.space.clone();
        let states = &mut self.states;
        let mut score = states.score();
        loop {
            let before = states.setting.clone();
            for &link in &space.movable {
                let plain = space.plain[link];
                let is_unbuilt = !states.carries(link) && !space.problem.is_always_up(link);
                let one_way =
                    Hop::both(link).map(|hop| space.with_metric(states.setting[link], hop, plain[hop.way()].into()));
                let ways = if space.problem.rules.asymmetric_metrics { 2 } else { 0 };
                for metrics in [plain].into_iter().chain(one_way.into_iter().take(ways)) {
                    let held = states.setting[link];
                    let is_nearer = (0..2).all(|way| metrics[way] == plain[way] || metrics[way] == held[way]);
                    if metrics != held && is_nearer && !is_unbuilt {
                        states.propose(&[(link, metrics)], f64::INFINITY);
                        if states.proposed_score() <= score {
                            states.accept();
                            score = states.score();
                        }
                    }
                }
            }
            if states.setting == before {
                return;
            }
        }
    }
}
