//! The search for a design with chosen paths: WCS, then MUC, then the deep search with its bound.

use super::deep::{Deep, Found};
use super::draft::Draft;
use super::effort::Stop;
use super::first::{First, first_design};
use super::incumbent::Incumbent;
use super::muc::Muc;
use super::precision::Precision;
use super::rate_bound::rate_bound;
use super::settings::{Algorithm, Settings};
use super::step::{Bound, Ending, Outcome, Progress, Proof, Reason, Stage, Step};
use super::tolerance::AGREEMENT;
use crate::design::{Change, Checked};
use crate::problem::SearchProblem;

/// How many of MUC's gains are checked and shown together. On large problems a check costs as much as many steps.
fn gains_per_check(demands: usize) -> usize {
    if demands <= 2500 { 1 } else { (demands / 200).min(100) }
}

enum Phase {
    First,
    Muc {
        muc: Box<Muc>,
        unchecked_gains: usize,
    },
    /// The deep search, which is set up at its first step.
    Deep(Option<Box<Deep>>),
    Over(Ending),
}

pub(crate) struct Search {
    problem: SearchProblem,
    settings: Settings,
    phase: Phase,
    precision: Precision,
    is_muc_cut_short: bool,
}

impl Search {
    pub fn new(problem: &SearchProblem, settings: Settings) -> Self {
        let precision = Precision::of(problem);
        Self { problem: problem.clone(), settings, phase: Phase::First, precision, is_muc_cut_short: false }
    }

    /// A search that stands at the end of a saved run, and goes on from there only if it is extended.
    pub fn after_replay(problem: &SearchProblem, settings: Settings) -> Self {
        Self { phase: Phase::Over(Ending::Replayed), ..Self::new(problem, settings) }
    }

    /// The stage that the next step belongs to.
    pub fn stage(&self) -> Option<Stage> {
        match self.phase {
            Phase::First if self.settings.start.is_some() => Some(Stage::Start),
            Phase::First => Some(Stage::Wcs),
            Phase::Muc { .. } => Some(Stage::Muc),
            Phase::Deep(_) => Some(Stage::Deep),
            Phase::Over(_) => None,
        }
    }

    /// Lets a search that has ended go on in the deep stage, with no limit on its rounds.
    #[cfg(feature = "cli")]
    pub fn extend(&mut self) {
        self.settings.lift_limits();
        if matches!(self.phase, Phase::Over(Ending::Finished | Ending::IterationLimit | Ending::Replayed)) {
            self.phase = Phase::Deep(None);
        }
    }

    /// Makes MUC hand over at once, if the deep search is to follow.
    pub fn cut_muc_short(&mut self) {
        self.is_muc_cut_short = self.settings.algorithm == Algorithm::Full;
    }

    pub fn step(&mut self, incumbent: &mut Incumbent, stop: &Stop) -> Progress {
        match (&self.phase, stop.ending()) {
            (Phase::Over(ending), _) => Progress::Ended(ending.clone()),
            (Phase::First, _) => self.first_step(incumbent, stop),
            (Phase::Deep(_), _) if incumbent.is_proven() => Progress::Ended(Ending::Optimal),
            (Phase::Muc { unchecked_gains: 0, .. } | Phase::Deep(None), Some(ending)) => Progress::Ended(ending),
            (Phase::Muc { .. }, _) => self.muc_step(incumbent, stop),
            (Phase::Deep(_), stopped) => self.deep_step(incumbent, stopped, stop),
        }
    }

    /// Proves the bound that comes with the first design.
    pub fn raise_first_bound(&self, incumbent: &mut Incumbent, stop: &Stop) {
        self.raise_bound(incumbent, Bound { value: rate_bound(&self.problem, stop), proof: Proof::Rates });
    }

    fn raise_bound(&self, incumbent: &mut Incumbent, bound: Bound) {
        incumbent.raise_bound(Bound { value: self.precision.round_up(bound.value), ..bound });
    }

    fn first_step(&mut self, incumbent: &mut Incumbent, stop: &Stop) -> Progress {
        let mut draft = Draft::new(&self.problem);
        let First { checked, reason, construction } = match first_design(&mut draft, &self.settings, stop) {
            Ok(first) => first,
            Err(ending) => return Progress::Ended(ending),
        };
        self.raise_first_bound(incumbent, stop);
        self.phase = match self.settings.algorithm {
            Algorithm::Wcs => Phase::Over(Ending::Finished),
            _ => Phase::Muc { muc: Box::new(Muc::new(draft, &checked.design, &self.settings)), unchecked_gains: 0 },
        };
        let change = incumbent.adopt(&self.problem, checked);
        Progress::Step(Step { construction, ..Step::new(0, incumbent.value(), reason, change) })
    }

    fn muc_step(&mut self, incumbent: &mut Incumbent, stop: &Stop) -> Progress {
        let Phase::Muc { muc, unchecked_gains } = &mut self.phase else { return Progress::Quiet };
        if self.is_muc_cut_short && *unchecked_gains == 0 {
            self.phase = Phase::Deep(None);
            return Progress::MucCutShort;
        }
        let Some(attempt) = muc.step(stop) else {
            let is_at_limit = self.settings.iterations.is_some_and(|most| muc.iteration >= most);
            self.phase = match self.settings.algorithm {
                Algorithm::Full => Phase::Deep(None),
                _ if is_at_limit => Phase::Over(Ending::IterationLimit),
                _ => Phase::Over(Ending::Finished),
            };
            return Progress::Quiet;
        };
        if let Outcome::Saved { .. } = attempt.outcome {
            *unchecked_gains += 1;
        }
        let is_last = *unchecked_gains > 0 && (self.is_muc_cut_short || stop.is_due() || muc.has_picked_all());
        let mut change = Change::default();
        if is_last || *unchecked_gains >= gains_per_check(self.problem.network.demands.len()) {
            *unchecked_gains = 0;
            match Checked::of(&self.problem, muc.design()) {
                Ok(checked) if checked.value <= incumbent.value() => {
                    debug_assert!((checked.value - muc.cost()).abs() <= AGREEMENT * checked.value.max(1.0));
                    change = incumbent.adopt(&self.problem, checked);
                }
                _ => debug_assert!(false, "the check refutes MUC's cost of {}", muc.cost()),
            }
        }
        Progress::Step(Step::new(muc.iteration, incumbent.value(), Reason::Muc(attempt), change))
    }

    fn deep_step(&mut self, incumbent: &mut Incumbent, stopped: Option<Ending>, stop: &Stop) -> Progress {
        let (Phase::Deep(deep), Some(best)) = (&mut self.phase, incumbent.best()) else { return Progress::Quiet };
        let bound = incumbent.bound().unwrap_or_default();
        let deep = deep.get_or_insert_with(|| Box::new(Deep::new(&self.problem, &best.design, bound, &self.settings)));
        let is_at_limit = self.settings.iterations.is_some_and(|most| deep.round >= most);
        let ending = stopped.or(is_at_limit.then_some(Ending::IterationLimit));
        let found = if ending.is_some() { deep.collect(best.value) } else { deep.round(best.value, stop) };
        let bound = deep.bound();
        let progress = match (found, ending) {
            (Some(Found { checked, finding }), _) => {
                let change = incumbent.adopt(&self.problem, checked);
                Progress::Step(Step::new(deep.round, incumbent.value(), Reason::Deep(finding), change))
            }
            (None, Some(ending)) => return Progress::Ended(ending),
            (None, None) => Progress::Quiet,
        };
        self.raise_bound(incumbent, bound);
        progress
    }
}
