//! The search under shortest-path routing, for the least cost or the lowest peak: first metrics, a descent that changes
//! one link at a time, and then annealing, with a pause for the bound.

mod anneal;
mod ceiling;
mod moves;
mod peak_bound;
mod prover;
mod schedule;
mod scoring;
mod space;
mod states;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anneal::{Annealer, Candidate, Cycle};
pub(crate) use ceiling::FailureCeiling;
use fastrand::Rng;
use prover::{Prover, Proving};
pub(crate) use scoring::Tuned;
use space::{Setting, Space};

use super::effort::{Effort, MILLISECOND, Stop, Work};
use super::rate_bound::rate_bound;
use super::tolerance::{ROUNDING, SUMMATION};
use super::{Algorithm, Bound, Ending, Incumbent, MetricOrigin, Progress, Proof, Reason, Settings, Stage, Step};
use crate::design::{Checked, Design, link_uses};
use crate::problem::{LinkId, Objective, Problem, SearchProblem};

const ROUND: Work = 10 * MILLISECOND;
/// With no limit of any kind, a search that has no first design gives up after so many rounds.
const PATIENCE: usize = 1000;
/// The descent ends after so many steps, or this share of the search.
const DESCENT_STEPS: usize = 30;
const DESCENT_SHARE: f64 = 0.04;
/// Annealing has until here for its first cycle. Then comes the bound.
const FIRST_CYCLE_SHARE: f64 = 0.1;
/// The share of the search that goes to the bound, and to a design with free routing.
const PROVER_SHARE: f64 = 0.1;
/// The share of late cycles that start from the best metrics, and not afresh.
const REHEATED_CYCLES: f64 = 0.4;
/// Once the peak is proven, so many cycles in a row must fail to reach it with fewer changes.
const IDLE_CYCLES: usize = 12;
/// Until then, half of the cycles try that from this share of the search on. Each is so much shorter than the others.
const THINNING_FROM: f64 = 0.7;
const THINNING_LENGTH: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
enum Phase {
    First,
    Descent,
    /// Before the bound has had its turn, or after.
    Annealing {
        is_early: bool,
    },
    /// Since this share of the search.
    Proving {
        since: f64,
    },
    Over(Ending),
}

pub(crate) struct MetricSearch {
    problem: SearchProblem,
    objective: Objective,
    settings: Settings,
    phase: Phase,
    /// Made at the first step, like the annealers. The first of those also makes the descent.
    space: Option<Arc<Space>>,
    annealers: Vec<Annealer>,
    prover: Option<Prover>,
    /// The best setting. While it has faults, it may have no design.
    best: Option<Candidate>,
    /// No later peak may be above the first.
    first_value: f64,
    steps: usize,
    rounds: usize,
    used: Duration,
    idle_cycles: usize,
}

/// A short, cool cycle that takes some of the best metrics' changes back, and may not make as many again.
fn thinning(space: &Space, best: &Candidate, cycle: Cycle, rng: &mut Rng) -> (Setting, Cycle) {
    let mut changed: Vec<LinkId> = space.changes(&best.setting).collect();
    rng.shuffle(&mut changed);
    let kept = best.changes - rng.usize(1..=best.changes.div_ceil(5));
    let mut setting = best.setting.clone();
    for &link in &changed[kept..] {
        setting[link] = space.plain[link];
    }
    let [from, to] = cycle.shares;
    let shares = [from, to.min(from + THINNING_LENGTH * (1.0 - THINNING_FROM))];
    (setting, Cycle { shares, moves: THINNING_LENGTH * cycle.moves, heat: 0.5, most_changes: Some(kept) })
}

impl MetricSearch {
    pub fn new(problem: &SearchProblem, settings: Settings) -> Self {
        Self {
            problem: problem.clone(),
            objective: problem.objective(),
            settings,
            phase: Phase::First,
            space: None,
            annealers: Vec::new(),
            prover: None,
            best: None,
            first_value: f64::INFINITY,
            steps: 0,
            rounds: 0,
            used: Duration::ZERO,
            idle_cycles: 0,
        }
    }

    pub fn stage(&self, incumbent: &Incumbent) -> Option<Stage> {
        match self.phase {
            Phase::Over(_) => None,
            _ if !incumbent.has_design() => Some(Stage::Start),
            Phase::First | Phase::Descent => Some(Stage::Descent),
            Phase::Annealing { .. } | Phase::Proving { .. } => Some(Stage::Deep),
        }
    }

    /// Lets a search that has ended go on, with no limit on its rounds.
    #[cfg(feature = "cli")]
    pub fn extend(&mut self) {
        self.settings.lift_limits();
        self.used = Duration::ZERO;
        if !matches!(self.phase, Phase::First | Phase::Over(Ending::Infeasible(_))) {
            self.phase = Phase::Annealing { is_early: true };
            for annealer in &mut self.annealers {
                annealer.end_cycle();
            }
        }
    }

    fn is_deep(&self) -> bool {
        self.settings.algorithm == Algorithm::Full
    }

    /// How far the search is, from 0 to 1.
    fn share(&self, stop: &Stop) -> f64 {
        let of_time = stop
            .time_left()
            .map(|left| if left.is_zero() { 1.0 } else { self.used.div_duration_f64(self.used + left) });
        let most = self.settings.iterations.filter(|_| self.is_deep()).or(of_time.is_none().then_some(PATIENCE));
        let of_rounds = most.map(|most| (self.rounds + 1) as f64 / (most + 1) as f64);
        of_time.unwrap_or(0.0).max(of_rounds.unwrap_or(0.0))
    }

    pub fn step(&mut self, incumbent: &mut Incumbent, stop: &Stop) -> Progress {
        let began = Instant::now();
        let progress = self.advance(incumbent, self.share(stop), stop);
        // A design with free routing counts only once its search has had its time.
        let is_proving = matches!(self.phase, Phase::Proving { .. });
        incumbent.freely_routed = self.free_design().filter(|_| !is_proving).cloned();
        self.used += began.elapsed();
        progress
    }

    fn free_design(&self) -> Option<&Checked> {
        self.prover.as_ref()?.free_design()
    }

    fn advance(&mut self, incumbent: &mut Incumbent, share: f64, stop: &Stop) -> Progress {
        let is_proven = incumbent.is_proven();
        let has_fewest_changes =
            self.best.as_ref().is_none_or(|best| best.changes <= 1) || self.idle_cycles >= IDLE_CYCLES;
        let ending = match (&self.phase, stop.ending()) {
            (Phase::Over(ending), _) => return Progress::Ended(ending.clone()),
            (Phase::First, _) => return self.first_step(incumbent, stop),
            (Phase::Descent, None) => return self.descend(incumbent, share, stop),
            _ if is_proven && has_fewest_changes => Ending::Optimal,
            (_, Some(stopped)) => stopped,
            _ if !self.is_deep() && incumbent.has_design() => Ending::Finished,
            _ if share >= 1.0 => Ending::IterationLimit,
            (&Phase::Proving { since }, None) => {
                self.prove(incumbent, (share - since) / PROVER_SHARE, stop);
                return Progress::Quiet;
            }
            (&Phase::Annealing { is_early }, None) => return self.anneal(incumbent, is_early, share, stop),
        };
        if let Some(step) = self.collect(incumbent, |_| true, MetricOrigin::Annealing, stop) {
            return Progress::Step(step);
        }
        Progress::Ended(match ending {
            _ if !incumbent.has_design() => Ending::NoneFound,
            Ending::TimeLimit | Ending::IterationLimit if is_proven => Ending::Optimal,
            ending => ending,
        })
    }

    fn first_step(&mut self, incumbent: &mut Incumbent, stop: &Stop) -> Progress {
        // The search keeps unused links up as a last resort, and so may not find the given design again.
        if self.objective == Objective::Cost
            && !incumbent.has_design()
            && let Some(start) = &self.settings.start
            && let Some(step) = self.offer(incumbent, start.clone(), MetricOrigin::Given, f64::INFINITY)
        {
            return Progress::Step(step);
        }
        let space = self.space.insert(Arc::new(Space::new(&self.problem, self.settings.failure_ceiling))).clone();
        let (setting, origin) = match &self.settings.start {
            Some(start) if start.routing.metrics().is_some() => {
                (space.setting(|link| start.metrics_of(link)), MetricOrigin::Given)
            }
            _ if self.problem.existing.is_running() => (space.first(), MetricOrigin::Today),
            _ => (space.first(), MetricOrigin::Prices),
        };
        self.annealers.push(Annealer::new(&space, &setting, Rng::with_seed(self.settings.seed)));
        self.phase = Phase::Descent;
        let mut step = self.collect(incumbent, |_| true, origin, stop);
        match self.objective {
            Objective::Cost => {
                let value = rate_bound(&self.problem.map(Problem::freely_routed), stop);
                if value.is_finite() {
                    incumbent.raise_bound(Bound { value, proof: Proof::Rates });
                }
            }
            Objective::Peak => {
                if !incumbent.has_design() {
                    // The given metrics were tuned for another network, and make a failure of this one worse.
                    self.annealers[0] = Annealer::new(&space, &space.first(), Rng::with_seed(self.settings.seed));
                    step = self.collect(incumbent, |_| true, MetricOrigin::Today, stop);
                }
                if !self.is_deep() {
                    self.prover = Prover::new(&self.problem, incumbent.design(), &self.settings);
                    self.prove(incumbent, 0.0, stop);
                }
            }
        }
        if incumbent.has_design() && self.settings.algorithm == Algorithm::Wcs {
            self.phase = Phase::Over(Ending::Finished);
        }
        step.map_or(Progress::Quiet, Progress::Step)
    }

    fn descend(&mut self, incumbent: &mut Incumbent, share: f64, stop: &Stop) -> Progress {
        let is_deep = self.is_deep();
        let most = if is_deep { DESCENT_STEPS } else { self.settings.iterations.unwrap_or(usize::MAX) };
        let may_go_on = self.steps < most && !(is_deep && stop.deadline.is_some() && share > DESCENT_SHARE);
        self.steps += 1;
        let tries = 20 * self.problem.network.link_count();
        if may_go_on && self.annealers[0].descend(tries, &mut Effort::new(stop, 2 * ROUND)) {
            let step = self.collect(incumbent, |_| true, MetricOrigin::Descent, stop);
            return step.map_or(Progress::Quiet, Progress::Step);
        }
        self.phase = if is_deep || !incumbent.has_design() {
            Phase::Annealing { is_early: true }
        } else {
            Phase::Over(if may_go_on { Ending::Finished } else { Ending::IterationLimit })
        };
        Progress::Quiet
    }

    /// `progress` is the share of the prover's own time that has gone.
    fn prove(&mut self, incumbent: &mut Incumbent, progress: f64, stop: &Stop) {
        self.rounds += 1;
        // Its first design may take long, and must leave time for the metrics.
        let proving =
            self.prover.as_mut().map_or(Proving::Over, |prover| prover.round(progress, &stop.after_share(0.5)));
        if let Some(bound) = self.prover.as_ref().and_then(Prover::bound) {
            incumbent.raise_bound(bound);
        }
        match proving {
            Proving::GoesOn => {}
            Proving::Infeasible(why) if !incumbent.has_design() => self.phase = Phase::Over(Ending::Infeasible(why)),
            _ if self.phase == Phase::Descent => {}
            _ => self.phase = Phase::Annealing { is_early: false },
        }
    }

    fn anneal(&mut self, incumbent: &mut Incumbent, is_early: bool, share: f64, stop: &Stop) -> Progress {
        let Some(space) = self.space.clone() else { return Progress::Quiet };
        let is_bound_due = is_early && (share >= FIRST_CYCLE_SHARE || self.idle_cycles > 0);
        if is_bound_due && self.busy_annealers() == 0 {
            if self.prover.is_none() && self.settings.needs_bound {
                self.prover = Prover::new(&self.problem, incumbent.design(), &self.settings);
            }
            self.phase = Phase::Proving { since: share };
            self.idle_cycles = 0;
            return Progress::Quiet;
        }
        while self.annealers.len() < self.settings.threads.min(states::most_searches(&space)) {
            let rng = self.annealers[0].rng.fork();
            self.annealers.push(Annealer::new(&space, &space.first(), rng));
        }
        for place in 0..self.annealers.len() {
            if self.annealers[place].is_idle() && !is_bound_due {
                let rng = &mut self.annealers[place].rng.fork();
                let (setting, cycle) = self.next_cycle(&space, incumbent, is_early, share, rng);
                self.annealers[place].begin(&setting, cycle, incumbent.has_design());
            }
        }
        let were_busy = self.busy_annealers();
        let run = |annealer: &mut Annealer| annealer.run(share, &mut Effort::new(stop, ROUND));
        std::thread::scope(|scope| {
            let (own, others) = self.annealers.split_at_mut(1);
            for other in others {
                // A thread that cannot be started is done without.
                _ = std::thread::Builder::new().spawn_scoped(scope, || run(other));
            }
            run(&mut own[0]);
        });
        self.rounds += 1;
        let step = self.collect(incumbent, Annealer::is_due, MetricOrigin::Annealing, stop);
        if step.is_some() && !is_early {
            self.idle_cycles = 0;
        }
        self.idle_cycles += were_busy - self.busy_annealers();
        step.map_or(Progress::Quiet, Progress::Step)
    }

    fn busy_annealers(&self) -> usize {
        self.annealers.iter().filter(|annealer| !annealer.is_idle()).count()
    }

    fn next_cycle(
        &self,
        space: &Space,
        incumbent: &Incumbent,
        is_early: bool,
        share: f64,
        rng: &mut Rng,
    ) -> (Setting, Cycle) {
        let links = space.movable.len() as f64;
        let cycle = Cycle {
            shares: [share, if is_early { FIRST_CYCLE_SHARE } else { 0.99_f64.max(share + 1e-3) }],
            moves: space.schedule.moves * links * links.sqrt() + 1.0,
            heat: 1.0,
            most_changes: self.problem.rules.max_metric_changes,
        };
        let may_thin = share > THINNING_FROM && space.schedule.counts_changes;
        let is_time_to_thin = !is_early && (incumbent.is_proven() || may_thin && rng.bool());
        match (&self.best, self.free_design()) {
            (Some(best), _) if is_time_to_thin && best.changes > 1 => thinning(space, best, cycle, rng),
            (Some(best), _) if is_early || share > 0.5 && rng.f64() < REHEATED_CYCLES => {
                (best.setting.clone(), Cycle { heat: 0.5, ..cycle })
            }
            (_, Some(free)) => {
                // The free design's links, with its larger ones made shorter to a random degree.
                let uses = link_uses(&self.problem, &free.design);
                let power = 0.7 * rng.f64();
                (space.by_length(|link| uses[link].is_in_service().then(|| uses[link].capacity.powf(-power))), cycle)
            }
            _ => (space.first(), cycle),
        }
    }

    /// The best setting of these annealers as a step, if it is better than the best design and passes the check.
    fn collect(
        &mut self,
        incumbent: &mut Incumbent,
        is_asked: impl Fn(&Annealer) -> bool,
        origin: MetricOrigin,
        stop: &Stop,
    ) -> Option<Step> {
        let prunes = matches!(origin, MetricOrigin::Descent | MetricOrigin::Annealing | MetricOrigin::Given);
        let mut to_beat = self.best.as_ref().map(Candidate::rank);
        let mut found = None;
        for annealer in self.annealers.iter_mut().filter(|annealer| is_asked(annealer)) {
            if let Some(candidate) = annealer.hand_in(to_beat, prunes, stop)
                && to_beat.is_none_or(|to_beat| candidate.rank() < to_beat)
            {
                to_beat = Some(candidate.rank());
                found = Some(candidate);
            }
        }
        let found = found?;
        let mends_faults = self.best.as_ref().is_some_and(|best| found.score.faults < best.score.faults);
        let most = match self.objective {
            Objective::Cost if found.score.faults > 0.0 => {
                self.best = Some(found);
                return None;
            }
            Objective::Cost => incumbent.value() * (1.0 - ROUNDING),
            // Obeying the limits on paths comes before the peak.
            Objective::Peak if mends_faults => f64::INFINITY,
            Objective::Peak => self.first_value * (1.0 + SUMMATION),
        };
        let design = self.space.as_ref()?.design(&found.setting);
        let step = self.offer(incumbent, Arc::new(design), origin, most);
        let is_first = self.best.is_none() && incumbent.has_design();
        if is_first || step.is_some() && mends_faults {
            self.first_value = incumbent.value();
        }
        if is_first || step.is_some() {
            self.best = Some(found);
        }
        step
    }

    /// Makes it the incumbent, if it passes the check with a value of no more than `most`.
    fn offer(&self, incumbent: &mut Incumbent, design: Arc<Design>, origin: MetricOrigin, most: f64) -> Option<Step> {
        let checked = Checked::of(&self.problem, design).ok().filter(|checked| checked.value <= most)?;
        if self.settings.failure_ceiling.is_some_and(|ceiling| !ceiling.admits(&self.problem, &checked.design)) {
            return None;
        }
        let stage = self.stage(incumbent).unwrap_or(Stage::Start);
        let iteration = if stage == Stage::Deep { self.rounds } else { self.steps };
        let change = incumbent.adopt(&self.problem, checked);
        Some(Step::new(iteration, incumbent.value(), Reason::Metrics { stage, origin }, change))
    }
}
