//! The search: WCS, then MUC, then the deep search with its bound. It advances one step at a time, and knows nothing
//! of terminals, channels, files or the catalogue.

mod branching;
mod deep;
mod draft;
mod effort;
mod exact;
mod features;
mod first;
mod fitting;
mod heuristic;
mod lp;
mod metrics;
mod muc;
mod obstacle;
mod precision;
mod rate_bound;
mod relaxation;
mod rerouting;
mod restoration;
mod settings;
mod simd;
mod sizes;
mod step;
mod stretch;
#[cfg(test)]
pub(crate) mod tests;
mod tolerance;
mod wcs;

use std::sync::Arc;

pub(crate) use deep::Roster;
use deep::{Deep, Found};
use draft::Draft;
pub(crate) use effort::Stop;
use first::{First, first_design};
pub(crate) use fitting::{Fitted, fit_all_periods};
pub(crate) use heuristic::MoveKind;
pub use heuristic::{DemandOrder, Heuristic, LinkLength, Moves, PromisingLink};
pub(crate) use metrics::{FailureCeiling, MetricSearch, Tuned};
use muc::Muc;
pub(crate) use precision::Precision;
pub(crate) use rate_bound::routing_bound;
pub(crate) use rerouting::carry_most;
pub use settings::Algorithm;
pub(crate) use settings::Settings;
pub use step::Stage;
pub(crate) use step::{
    Attempt, Bound, Construction, Detour, Finding, Hindrance, MetricOrigin, Move, Origin, Outcome, Placement, Proof,
    Purchase, Reason, SecondRoutes, Step,
};
pub(crate) use stretch::widest_routing;
use tolerance::{AGREEMENT, is_within};

use crate::design::{Change, Design};
use crate::problem::Problem;

/// How many of MUC's gains are checked and shown together. On large problems a check costs as much as many steps.
fn gains_per_check(demands: usize) -> usize {
    if demands <= 2500 { 1 } else { (demands / 200).min(100) }
}

/// Why a search is over.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ending {
    Optimal,
    /// The algorithm has nothing left to try.
    Finished,
    IterationLimit,
    TimeLimit,
    Interrupted,
    /// A saved run has no more steps.
    Replayed,
    /// No design exists, for this reason.
    Infeasible(String),
    NoneFound,
}

#[expect(clippy::large_enum_variant, reason = "it is only ever returned, one at a time")]
pub(crate) enum Progress {
    Step(Step),
    /// Work was done, and at most the bound has changed.
    Quiet,
    Ended(Ending),
}

enum Phase {
    First,
    /// With the number of improvements that have not been handed in.
    Muc(Box<Muc>, usize),
    /// The deep search, which is set up at its first step.
    Deep(Option<Box<Deep>>),
    Over(Ending),
}

pub(crate) struct Search {
    problem: Arc<Problem>,
    settings: Settings,
    phase: Phase,
    /// It has passed the independent check at `cost`, unless that is infinite.
    best: Design,
    cost: f64,
    bound: Bound,
    precision: Precision,
    is_muc_cut_short: bool,
    /// Whether MUC has had to hand over before it came to its own end.
    pub has_cut_muc: bool,
}

impl Search {
    pub fn new(problem: &Arc<Problem>, settings: Settings) -> Self {
        let (best, precision) = (Design::empty(problem), Precision::of(problem));
        Self {
            problem: problem.clone(),
            settings,
            phase: Phase::First,
            best,
            cost: f64::INFINITY,
            bound: Bound::default(),
            precision,
            is_muc_cut_short: false,
            has_cut_muc: false,
        }
    }

    /// A search that has come as far as a saved run, whose last design has passed the check at `cost`.
    pub fn after_replay(problem: &Arc<Problem>, settings: Settings, best: Design, cost: f64) -> Self {
        let mut search = Self { best, cost, phase: Phase::Over(Ending::Replayed), ..Self::new(problem, settings) };
        search.raise_bound(Bound { value: rate_bound::rate_bound(problem, &Stop::default()), proof: Proof::Rates });
        search
    }

    pub fn best(&self) -> Option<&Design> {
        self.cost.is_finite().then_some(&self.best)
    }

    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// No design costs less.
    pub fn bound(&self) -> Option<Bound> {
        // `raise_bound` has refused all that is further above the cost than rounding explains.
        self.best().map(|_| Bound { value: self.bound.value.min(self.cost), ..self.bound })
    }

    /// A bound above a checked design is a fault. It fails a test, and is never shown as a proof.
    fn raise_bound(&mut self, bound: Bound) {
        let value = self.precision.round_up(bound.value);
        let is_sound = is_within(value, self.cost);
        debug_assert!(is_sound, "{bound:?} is above a design of {}", self.cost);
        if is_sound && value > self.bound.value {
            self.bound = Bound { value, ..bound };
        }
    }

    /// The stage that the next step belongs to.
    pub fn stage(&self) -> Option<Stage> {
        match self.phase {
            Phase::First => Some(if self.settings.start.is_some() { Stage::Start } else { Stage::Wcs }),
            Phase::Muc(..) => Some(Stage::Muc),
            Phase::Deep(_) => Some(Stage::Deep),
            Phase::Over(_) => None,
        }
    }

    /// Lets a search that has ended go on in the deep stage, with no limit on its rounds.
    pub fn extend(&mut self) {
        (self.settings.algorithm, self.settings.iterations) = (Algorithm::Full, None);
        if matches!(self.phase, Phase::Over(Ending::Finished | Ending::IterationLimit | Ending::Replayed)) {
            self.phase = Phase::Deep(None);
        }
    }

    /// Makes MUC hand over at once, if the deep search is to follow.
    pub fn cut_muc_short(&mut self) {
        self.is_muc_cut_short = self.settings.algorithm == Algorithm::Full;
    }

    pub fn step(&mut self, stop: &Stop) -> Progress {
        let stopped = stop.is_due().then(|| if stop.is_requested() { Ending::Interrupted } else { Ending::TimeLimit });
        let is_proven = self.bound().is_some_and(|bound| Precision::proves(bound.value, self.cost));
        match (&mut self.phase, stopped) {
            (Phase::Over(ending), _) => Progress::Ended(ending.clone()),
            (Phase::First, _) => self.first_step(stop),
            (Phase::Deep(_), _) if is_proven => Progress::Ended(Ending::Optimal),
            (Phase::Muc(_, 0), Some(ending)) => Progress::Ended(ending),
            (Phase::Muc(..), _) => self.muc_step(stop),
            (Phase::Deep(None), Some(ending)) => Progress::Ended(ending),
            (Phase::Deep(_), stopped) => self.deep_step(stopped, stop),
        }
    }

    fn first_step(&mut self, stop: &Stop) -> Progress {
        let mut draft = Draft::new(&self.problem);
        let First { design, cost, reason, construction } = match first_design(&mut draft, &self.settings, stop) {
            Ok(first) => first,
            Err(ending) => return Progress::Ended(ending),
        };
        self.raise_bound(Bound { value: rate_bound::rate_bound(&self.problem, stop), proof: Proof::Rates });
        self.phase = match self.settings.algorithm {
            Algorithm::Wcs => Phase::Over(Ending::Finished),
            _ => Phase::Muc(Box::new(Muc::new(draft, &design, &self.settings)), 0),
        };
        Progress::Step(Step { construction, ..self.report(0, reason, Some((design, cost))) })
    }

    fn muc_step(&mut self, stop: &Stop) -> Progress {
        let Phase::Muc(muc, unchecked) = &mut self.phase else { return Progress::Quiet };
        self.has_cut_muc = self.is_muc_cut_short && *unchecked == 0;
        let attempt = if self.has_cut_muc { None } else { muc.step(stop) };
        let Some(attempt) = attempt else {
            let is_cut_short = self.settings.iterations.is_some_and(|most| muc.iteration >= most);
            self.phase = match self.settings.algorithm {
                Algorithm::Full => Phase::Deep(None),
                _ => Phase::Over(if is_cut_short { Ending::IterationLimit } else { Ending::Finished }),
            };
            return Progress::Quiet;
        };
        *unchecked += usize::from(matches!(attempt.outcome, Outcome::Saved { .. }));
        let is_last = *unchecked > 0 && (self.is_muc_cut_short || stop.is_due() || muc.has_picked_all());
        let mut checked = None;
        if is_last || *unchecked >= gains_per_check(self.problem.network.demands.len()) {
            let design = muc.design();
            checked = design.checked_cost(&self.problem).filter(|&cost| cost <= self.cost).map(|cost| (design, cost));
            debug_assert!(
                checked.as_ref().is_some_and(|(_, cost)| (cost - muc.cost()).abs() <= AGREEMENT * cost.max(1.0))
            );
            *unchecked = 0;
        }
        let iteration = muc.iteration;
        Progress::Step(self.report(iteration, Reason::Muc(attempt), checked))
    }

    fn deep_step(&mut self, stopped: Option<Ending>, stop: &Stop) -> Progress {
        let Phase::Deep(deep) = &mut self.phase else { return Progress::Quiet };
        let deep =
            deep.get_or_insert_with(|| Box::new(Deep::new(&self.problem, &self.best, self.bound, &self.settings)));
        let ending =
            stopped.or(self.settings.iterations.filter(|&most| deep.round >= most).map(|_| Ending::IterationLimit));
        let found = if ending.is_some() { deep.collect(self.cost) } else { deep.round(self.cost, stop) };
        let (round, bound) = (deep.round, deep.bound());
        let progress = match (found, ending) {
            (Some(Found { design, cost, finding }), _) => {
                Progress::Step(self.report(round, Reason::Deep(finding), Some((design, cost))))
            }
            (None, Some(ending)) => return Progress::Ended(ending),
            (None, None) => Progress::Quiet,
        };
        self.raise_bound(bound);
        progress
    }

    fn report(&mut self, iteration: usize, reason: Reason, checked: Option<(Design, f64)>) -> Step {
        let mut change = Change::default();
        if let Some((design, cost)) = checked {
            change = Change::between(&self.best, &design);
            (self.best, self.cost) = (design, cost);
            debug_assert!(is_within(self.bound.value, cost), "a design of {cost} is under {:?}", self.bound);
        }
        Step { iteration, value: self.cost, reason, change, construction: None }
    }
}
