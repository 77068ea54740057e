//! The search under shortest-path routing, for the least cost or the lowest peak: first metrics, a descent that changes
//! one link at a time, and then annealing, with a pause for the bound.

mod anneal;
mod ceiling;
mod moves;
mod objective;
mod peak_bound;
mod prover;
mod schedule;
mod space;
mod states;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anneal::{Annealer, Candidate, Cycle};
pub(crate) use ceiling::FailureCeiling;
use fastrand::Rng;
pub(crate) use objective::Tuned;
use prover::{Prover, Proving};
use space::{Setting, Space};

use super::effort::{Effort, MILLISECOND, Stop, Work};
use super::{Algorithm, Bound, Ending, MetricOrigin, Precision, Progress, Reason, Settings, Stage, Step, rate_bound};
use crate::design::{Change, Design, link_uses};
use crate::problem::{LinkId, Problem};
use crate::solver::tolerance::{ROUNDING, SUMMATION, is_cheaper, is_within};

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
    Proving(f64),
    Over(Ending),
}

pub(crate) struct MetricSearch {
    problem: Arc<Problem>,
    settings: Settings,
    phase: Phase,
    /// Made at the first step, like the annealers. The first of those also makes the descent.
    space: Option<Arc<Space>>,
    annealers: Vec<Annealer>,
    prover: Option<Prover>,
    /// It has passed the independent check, which gave `cost`: the peak usage, where nothing is bought.
    design: Design,
    best: Option<Candidate>,
    cost: f64,
    /// No later peak may be above the first.
    first_cost: f64,
    bound: Bound,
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
    pub fn new(problem: &Arc<Problem>, settings: Settings) -> Self {
        Self {
            problem: problem.clone(),
            settings,
            phase: Phase::First,
            space: None,
            annealers: Vec::new(),
            prover: None,
            design: Design::empty(problem),
            best: None,
            cost: f64::INFINITY,
            first_cost: f64::INFINITY,
            bound: Bound::default(),
            steps: 0,
            rounds: 0,
            used: Duration::ZERO,
            idle_cycles: 0,
        }
    }

    pub fn best(&self) -> Option<&Design> {
        self.cost.is_finite().then_some(&self.design)
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    pub fn bound(&self) -> Bound {
        Bound { value: self.bound.value.min(self.cost), ..self.bound }
    }

    /// Of the best design known with free routing, once one has been searched for.
    pub fn free_cost(&self) -> Option<f64> {
        let is_searched = !matches!(self.phase, Phase::Proving(_));
        let (_, free) = self.prover.as_ref().filter(|_| is_searched)?.free_design()?;
        // A free design that is no cheaper may only show that its search was short.
        (free < self.cost || !is_cheaper(self.bound.value, self.cost)).then_some(free.min(self.cost))
    }

    pub fn stage(&self) -> Option<Stage> {
        match self.phase {
            Phase::Over(_) => None,
            _ if self.best().is_none() => Some(Stage::Start),
            Phase::First | Phase::Descent => Some(Stage::Descent),
            Phase::Annealing { .. } | Phase::Proving(_) => Some(Stage::Deep),
        }
    }

    /// Lets a search that has ended go on, with no limit on its rounds.
    pub fn extend(&mut self) {
        (self.settings.algorithm, self.settings.iterations, self.used) = (Algorithm::Full, None, Duration::ZERO);
        if !matches!(self.phase, Phase::First | Phase::Over(Ending::Infeasible(_))) {
            self.phase = Phase::Annealing { is_early: true };
            self.annealers.iter_mut().for_each(Annealer::end_cycle);
        }
    }

    /// How far the search is, from 0 to 1.
    fn share(&self, stop: &Stop) -> f64 {
        let left = stop.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let of_time = left.map(|left| if left.is_zero() { 1.0 } else { self.used.div_duration_f64(self.used + left) });
        let most = self.settings.iterations.filter(|_| self.settings.algorithm == Algorithm::Full);
        let of_rounds =
            most.or(of_time.is_none().then_some(PATIENCE)).map(|most| (self.rounds + 1) as f64 / (most + 1) as f64);
        of_time.unwrap_or(0.0).max(of_rounds.unwrap_or(0.0))
    }

    pub fn step(&mut self, stop: &Stop) -> Progress {
        let began = Instant::now();
        let progress = self.advance(self.share(stop), stop);
        self.used += began.elapsed();
        progress
    }

    fn is_proven(&self) -> bool {
        self.best().is_some() && Precision::proves(self.bound.value, self.cost)
    }

    fn advance(&mut self, share: f64, stop: &Stop) -> Progress {
        let is_proven = self.is_proven();
        let has_fewest_changes =
            self.best.as_ref().is_none_or(|best| best.changes <= 1) || self.idle_cycles >= IDLE_CYCLES;
        let is_deep = self.settings.algorithm == Algorithm::Full;
        let ending = match self.phase {
            Phase::Over(ref ending) => return Progress::Ended(ending.clone()),
            Phase::First => return self.first_step(stop),
            Phase::Descent if !stop.is_due() => return self.descend(share, stop),
            _ if is_proven && has_fewest_changes => Ending::Optimal,
            _ if stop.is_requested() => Ending::Interrupted,
            _ if stop.is_due() => Ending::TimeLimit,
            _ if !is_deep && self.best().is_some() => Ending::Finished,
            _ if share >= 1.0 => Ending::IterationLimit,
            Phase::Proving(since) => return self.prove(since, share, stop),
            Phase::Descent => return Progress::Quiet,
            Phase::Annealing { is_early } => return self.anneal(is_early, share, stop),
        };
        self.collect(|_| true, MetricOrigin::Annealing, stop).unwrap_or(Progress::Ended(match ending {
            _ if self.best().is_none() => Ending::NoneFound,
            Ending::TimeLimit | Ending::IterationLimit if is_proven => Ending::Optimal,
            ending => ending,
        }))
    }

    fn first_step(&mut self, stop: &Stop) -> Progress {
        let problem = self.problem.clone();
        if let Some(start) = self.settings.start.clone().filter(|_| problem.buys() && self.best().is_none()) {
            // The search keeps unused links up as a last resort, and so may not find this very design again.
            if let Some(step) = self.report(Design::clone(&start), MetricOrigin::Given, f64::INFINITY) {
                return step;
            }
        }
        let space = self.space.insert(Arc::new(Space::new(&problem, self.settings.failure_ceiling))).clone();
        let (setting, origin) = match &self.settings.start {
            Some(start) if start.routing.metrics().is_some() => {
                (space.setting(|link| start.metrics_of(link)), MetricOrigin::Given)
            }
            _ if problem.existing.is_running() => (space.first(), MetricOrigin::Today),
            _ => (space.first(), MetricOrigin::Prices),
        };
        self.annealers.push(Annealer::new(&space, &setting, Rng::with_seed(self.settings.seed)));
        self.phase = Phase::Descent;
        let mut step = self.collect(|_| true, origin, stop);
        if self.best().is_none() && !problem.buys() {
            // The given metrics were tuned for another network, and make a failure of this one worse.
            self.annealers[0] = Annealer::new(&space, &space.first(), Rng::with_seed(self.settings.seed));
            step = self.collect(|_| true, MetricOrigin::Today, stop);
        }
        if problem.buys() {
            let value = rate_bound::rate_bound(&Arc::new(problem.freely_routed()), stop);
            self.raise_bound(Bound { value: if value.is_finite() { value } else { 0.0 }, ..self.bound });
        } else if self.settings.algorithm != Algorithm::Full {
            self.prover = Prover::new(&problem, self.best(), &self.settings);
            self.prove(0.0, 0.0, stop);
        }
        if self.best().is_some() && self.settings.algorithm == Algorithm::Wcs {
            self.phase = Phase::Over(Ending::Finished);
        }
        step.unwrap_or(Progress::Quiet)
    }

    fn descend(&mut self, share: f64, stop: &Stop) -> Progress {
        let is_deep = self.settings.algorithm == Algorithm::Full;
        let most = if is_deep { DESCENT_STEPS } else { self.settings.iterations.unwrap_or(usize::MAX) };
        let may_go_on = self.steps < most && !(is_deep && stop.deadline.is_some() && share > DESCENT_SHARE);
        self.steps += 1;
        let tries = 20 * self.problem.network.link_count();
        if may_go_on && self.annealers[0].descend(tries, &mut Effort::new(stop, 2 * ROUND)) {
            return self.collect(|_| true, MetricOrigin::Descent, stop).unwrap_or(Progress::Quiet);
        }
        self.phase = match self.best() {
            Some(_) if !is_deep => Phase::Over(if may_go_on { Ending::Finished } else { Ending::IterationLimit }),
            _ => Phase::Annealing { is_early: true },
        };
        Progress::Quiet
    }

    fn prove(&mut self, since: f64, share: f64, stop: &Stop) -> Progress {
        // Its first design may take long, and must leave time for the metrics.
        let now = Instant::now();
        let deadline = stop.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / 2);
        let proving = self
            .prover
            .as_mut()
            .map(|prover| prover.round((share - since) / PROVER_SHARE, &Stop { deadline, ..stop.clone() }));
        self.rounds += 1;
        if let Some(prover) = &self.prover {
            self.raise_bound(prover.bound());
        }
        match proving {
            Some(Proving::GoesOn) => {}
            Some(Proving::Infeasible(why)) if self.best().is_none() => {
                self.phase = Phase::Over(Ending::Infeasible(why))
            }
            _ if self.phase == Phase::Descent => {}
            _ => self.phase = Phase::Annealing { is_early: false },
        }
        Progress::Quiet
    }

    /// A bound above a checked design is a fault. It fails a test, and is never shown as a proof.
    fn raise_bound(&mut self, bound: Bound) {
        let is_sound = is_within(bound.value, self.cost);
        debug_assert!(is_sound, "{bound:?} is above a design of {}", self.cost);
        if is_sound && bound.value > self.bound.value {
            self.bound = bound;
        }
    }

    fn anneal(&mut self, is_early: bool, share: f64, stop: &Stop) -> Progress {
        let Some(space) = self.space.clone() else { return Progress::Quiet };
        if is_early
            && (share >= FIRST_CYCLE_SHARE || self.idle_cycles > 0)
            && self.annealers.iter().all(Annealer::is_idle)
        {
            if self.prover.is_none() && self.settings.needs_bound {
                self.prover = Prover::new(&self.problem, self.best(), &self.settings);
            }
            (self.phase, self.idle_cycles) = (Phase::Proving(share), 0);
            return Progress::Quiet;
        }
        while self.annealers.len() < self.settings.threads.min(states::most_searches(&space)) {
            let rng = self.annealers[0].rng.fork();
            self.annealers.push(Annealer::new(&space, &space.first(), rng));
        }
        for place in 0..self.annealers.len() {
            let may_begin = !is_early || share < FIRST_CYCLE_SHARE && self.idle_cycles == 0;
            if self.annealers[place].is_idle() && may_begin {
                let rng = &mut self.annealers[place].rng.fork();
                let (setting, cycle) = self.next_cycle(&space, is_early, share, rng);
                let has_design = self.best().is_some();
                self.annealers[place].begin(&setting, cycle, has_design);
            }
        }
        let busy = self.annealers.iter().filter(|annealer| !annealer.is_idle()).count();
        let run = |annealer: &mut Annealer| annealer.run(share, &mut Effort::new(stop, ROUND));
        std::thread::scope(|scope| {
            let (own, others) = self.annealers.split_at_mut(1);
            // A thread that cannot be started is done without.
            others.iter_mut().for_each(|other| _ = std::thread::Builder::new().spawn_scoped(scope, || run(other)));
            own.iter_mut().for_each(run);
        });
        self.rounds += 1;
        let step = self.collect(Annealer::is_due, MetricOrigin::Annealing, stop);
        self.idle_cycles = if step.is_some() && !is_early { 0 } else { self.idle_cycles };
        self.idle_cycles += busy - self.annealers.iter().filter(|annealer| !annealer.is_idle()).count();
        step.unwrap_or(Progress::Quiet)
    }

    fn next_cycle(&self, space: &Space, is_early: bool, share: f64, rng: &mut Rng) -> (Setting, Cycle) {
        let links = space.movable.len() as f64;
        let moves = space.schedule.moves * links * links.sqrt() + 1.0;
        let cycle = Cycle {
            shares: [share, if is_early { FIRST_CYCLE_SHARE } else { 0.99_f64.max(share + 1e-3) }],
            moves,
            heat: 1.0,
            most_changes: self.problem.rules.max_metric_changes,
        };
        let is_time_to_thin =
            !is_early && (self.is_proven() || share > THINNING_FROM && !self.problem.buys() && rng.bool());
        if let Some(best) = self.best.as_ref().filter(|best| is_time_to_thin && best.changes > 1) {
            return thinning(space, best, cycle, rng);
        }
        match (&self.best, self.prover.as_ref().and_then(Prover::free_design)) {
            (Some(best), _) if is_early || share > 0.5 && rng.f64() < REHEATED_CYCLES => {
                (best.setting.clone(), Cycle { heat: 0.5, ..cycle })
            }
            (_, Some((free, _))) => {
                // The free design's links, with its larger ones made shorter to a random degree.
                let (uses, power) = (link_uses(&self.problem, free), 0.7 * rng.f64());
                (space.by_length(|link| uses[link].is_in_service().then(|| uses[link].capacity.powf(-power))), cycle)
            }
            _ => (space.first(), cycle),
        }
    }

    /// The best setting of these annealers as a step, if it is better than the best design and passes the check.
    fn collect(&mut self, is_asked: impl Fn(&Annealer) -> bool, origin: MetricOrigin, stop: &Stop) -> Option<Progress> {
        let (mut to_beat, mut found) = (self.best.as_ref().map(Candidate::rank), None);
        let prunes = matches!(origin, MetricOrigin::Descent | MetricOrigin::Annealing | MetricOrigin::Given);
        for annealer in self.annealers.iter_mut().filter(|annealer| is_asked(annealer)) {
            let candidate = annealer.hand_in(to_beat, prunes, stop);
            if let Some(candidate) =
                candidate.filter(|candidate| to_beat.is_none_or(|to_beat| candidate.rank() < to_beat))
            {
                (to_beat, found) = (Some(candidate.rank()), Some(candidate));
            }
        }
        let found = found?;
        // Obeying the limits on paths comes before the peak.
        let mends_faults = self.best.as_ref().is_some_and(|best| found.score.faults < best.score.faults);
        if self.problem.buys() && found.score.faults > 0.0 {
            self.best = Some(found);
            return None;
        }
        let ceiling = match self.problem.buys() {
            true => self.cost * (1.0 - ROUNDING),
            false if mends_faults => f64::INFINITY,
            false => self.first_cost * (1.0 + SUMMATION),
        };
        let step = self.report(self.space.as_ref()?.design(&found.setting), origin, ceiling);
        let is_first = self.best.is_none() && self.best().is_some();
        if is_first || step.is_some() && mends_faults {
            self.first_cost = self.cost;
        }
        if is_first || step.is_some() {
            self.best = Some(found);
        }
        step
    }

    /// Makes it the best design, if it passes the check at no more than `ceiling`.
    fn report(&mut self, design: Design, origin: MetricOrigin, ceiling: f64) -> Option<Progress> {
        let verdict = design.verdict(&self.problem);
        let cost = if self.problem.buys() { verdict.cost() } else { verdict.peak_usage() };
        if verdict.first_fault(&self.problem).is_some() || cost > ceiling {
            return None;
        }
        if self.settings.failure_ceiling.is_some_and(|ceiling| !ceiling.admits(&self.problem, &design)) {
            return None;
        }
        debug_assert!(is_within(self.bound.value, cost), "a design of {cost} is under {:?}", self.bound);
        let stage = self.stage().filter(|_| self.best().is_some()).unwrap_or(Stage::Start);
        let change = Change::between(&self.design, &design);
        (self.design, self.cost) = (design, cost);
        let iteration = if stage == Stage::Deep { self.rounds } else { self.steps };
        Some(Progress::Step(Step {
            iteration,
            value: cost,
            reason: Reason::Metrics { stage, origin },
            change,
            construction: None,
        }))
    }
}
