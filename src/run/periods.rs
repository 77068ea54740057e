//! A search under periods. Few of them decide a design, so the methods and the bound work on those few at once, beginning
//! with the busiest. Whatever they find is fitted to all others and checked. A period that does not fit joins the few.
//!
//! No design for all periods is cheaper than the best for some, so every bound on the way holds.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::engine::{Clock, Engine, search_at_once};
use super::fixed::FixedRouting;
use crate::design::{Change, Design, Rollout, Routing};
use crate::formats::some_of;
use crate::problem::{PeriodId, Periods, Problem};
use crate::solver::{
    Algorithm, Bound, Ending, FailureCeiling, Fitted, MetricOrigin, Precision, Progress, Reason, Settings, Stage, Step,
    Stop, Tuned, fit_all_periods,
};

struct Tuning {
    /// With more periods at once the search is too slow, so the one that joined first makes room.
    most_searched: usize,
    /// The second start has up to so many, for their peaks at the nodes. Each later start takes in so many misfits.
    most_foreseen: usize,
    most_joining: usize,
    /// Fitting waits for a step of the search for so much of its own work, in nanoseconds. A step takes about 6 ms.
    work_a_step: u64,
    /// Before more periods join, the search gets so many steps for each that it has.
    steps_a_period: usize,
    /// The time that is kept back for the last fitting, as a multiple of the one before. After the loose designs of the
    /// first start it is far more, but under a share of the time that is left.
    reserve: f64,
    first_reserve: f64,
    most_reserved: f64,
    /// With no time limit, it ends after so many new starts.
    most_starts: usize,
}

const TUNING: Tuning = Tuning {
    most_searched: 20,
    most_foreseen: 14,
    most_joining: 4,
    work_a_step: 1_000_000,
    steps_a_period: 5,
    reserve: 1.3,
    first_reserve: 5.0,
    most_reserved: 0.55,
    most_starts: 40,
};

struct PeriodSearch {
    problem: Arc<Problem>,
    periods: Periods,
    settings: Settings,
    /// The design to start from, until it has been tried as it is.
    given: Option<Arc<Design>>,
    chosen: Vec<PeriodId>,
    /// The problem in those periods, and its search.
    searched: Arc<Problem>,
    search: Box<dyn Engine>,
    starts: usize,
    /// The steps of that search.
    steps: usize,
    /// The steps that are left until the next fitting, and until the next that goes on past the first few misfits.
    wait: usize,
    wait_for_whole: usize,
    /// Why its design is new, if it has not been fitted yet.
    news: Option<Reason>,
    misfits: Vec<PeriodId>,
    /// What a fitting that was cut short left, to start again from.
    partial: Option<Routing>,
    /// What is kept back for the fitting at the end.
    fitting_time: Duration,
    /// It has passed the independent check in every period, at this cost.
    best: Option<(Design, f64)>,
    bound: Bound,
    stage: Option<Stage>,
    ending: Option<Ending>,
}

/// For one design, whatever the problem's budget and years.
pub(super) fn search(problem: &Arc<Problem>, settings: Settings) -> Box<dyn Engine> {
    if problem.has_fixed_routing() {
        return Box::new(FixedRouting::new(problem, settings.start));
    }
    let settings = Settings { failure_ceiling: FailureCeiling::of(problem), ..settings };
    match &problem.network.periods {
        Some(periods) => Box::new(PeriodSearch::new(problem, periods, settings)),
        None => search_at_once(problem, settings),
    }
}

impl PeriodSearch {
    fn new(problem: &Arc<Problem>, periods: &Periods, settings: Settings) -> Self {
        let (settings, chosen) = (Settings { explains: false, ..settings }, vec![periods.busiest()]);
        let searched = Arc::new(problem.in_periods(&chosen));
        let start = settings.start.as_ref().map(|start| Arc::new(start.in_periods(&searched, &chosen)));
        let search = search_at_once(&searched, Settings { start, ..settings.clone() });
        Self {
            problem: problem.clone(),
            periods: periods.clone(),
            given: settings.start.clone().filter(|_| problem.buys()),
            settings,
            chosen,
            searched,
            stage: search.stage(),
            search,
            starts: 1,
            steps: 0,
            wait: 0,
            wait_for_whole: 0,
            partial: None,
            news: None,
            misfits: Vec::new(),
            fitting_time: Duration::ZERO,
            best: None,
            bound: Bound::default(),
            ending: None,
        }
    }

    /// Starts again, with the misfits too.
    fn take_in_misfits(&mut self) {
        self.chosen.extend(self.misfits.drain(..).take(TUNING.most_joining));
        if self.starts == 1 {
            self.chosen = self.problem.network.with_peaks_at_nodes(&self.periods, &self.chosen, TUNING.most_foreseen);
        }
        self.chosen.drain(1..1 + self.chosen.len().saturating_sub(TUNING.most_searched));
        self.searched = Arc::new(self.problem.in_periods(&self.chosen));
        let partial = self.partial.take().map(|routing| Design { routing, ..Design::empty(&self.problem) });
        let start = (partial.as_ref().or(self.design()).or(self.settings.start.as_deref()))
            .map(|start| Design::sized_for(&self.searched, start.in_periods(&self.searched, &self.chosen).routing));
        let seed = self.settings.seed.wrapping_add(self.starts as u64 * 1_000_003);
        self.search =
            search_at_once(&self.searched, Settings { start: start.map(Arc::new), seed, ..self.settings.clone() });
        (self.starts, self.steps, self.wait, self.ending) = (self.starts + 1, 0, 0, None);
    }

    /// The periods in which a pair is busiest that is silent in all that are searched.
    fn unheard(&self) -> impl Iterator<Item = PeriodId> {
        let is_silent = |demand| self.chosen.iter().all(|&period| self.periods.value(period, demand) == 0.0);
        let unheard = self
            .problem
            .demands()
            .filter(move |&demand| is_silent(demand) && self.problem.network.peak_value(demand) > 0.0);
        unheard.map(|demand| self.periods.peak_of(demand))
    }

    /// Fits the search's design to all periods, and makes a step of it if it is then the best.
    fn fit(&mut self, reason: Reason, is_last: bool, stop: &Stop) -> Option<Step> {
        let (began, problem) = (Instant::now(), self.problem.clone());
        let time_left = stop.deadline.map_or(Duration::ZERO, |deadline| deadline.saturating_duration_since(began));
        let stop = Stop { deadline: stop.deadline.filter(|_| self.best.is_some()), ..stop.clone() };
        let known = self.design().or(self.settings.start.as_deref());
        let most_misfits = if is_last || self.wait_for_whole == 0 { usize::MAX } else { TUNING.most_joining };
        let Fitted { design, partial, misfits, work } = fit_all_periods(
            &problem,
            (&self.searched, &self.chosen),
            self.search.design()?,
            known,
            most_misfits,
            &stop,
        );
        let value = design.as_ref().and_then(|design| self.checked_value(design));
        debug_assert!(value.is_some() || design.is_none() || problem.model.has_metrics());
        let mut misfits = misfits;
        if value.is_none() {
            let harmed = self.settings.failure_ceiling.zip(design.as_ref());
            misfits.splice(..0, harmed.into_iter().flat_map(|(ceiling, design)| ceiling.passed_in(&problem, design)));
            misfits.extend(self.unheard());
        }
        self.misfits.clear();
        for period in misfits.into_iter().filter(|period| !self.chosen.contains(period)) {
            self.misfits.extend((!self.misfits.contains(&period)).then_some(period));
        }
        (self.wait, self.partial) = ((work / TUNING.work_a_step) as usize, partial);
        if self.partial.is_some() {
            self.news = Some(reason);
            return None;
        }
        self.wait_for_whole = if self.misfits.is_empty() { 0 } else { self.wait / 2 };
        self.fitting_time = match self.starts {
            1 => began.elapsed().mul_f64(TUNING.first_reserve).min(time_left.mul_f64(TUNING.most_reserved)),
            _ => began.elapsed().mul_f64(TUNING.reserve),
        };
        // With misfits, it is time to take them in.
        self.wait *= usize::from(self.misfits.is_empty());
        self.offer(design?, value?, reason)
    }

    /// Its cost or its peak, if it passes the check in every period.
    fn checked_value(&self, design: &Design) -> Option<f64> {
        let problem = &self.problem;
        let verdict = design.verdict(problem);
        let passes = verdict.first_fault(problem).is_none()
            && self.settings.failure_ceiling.is_none_or(|ceiling| ceiling.admits(problem, design));
        passes.then(|| if problem.buys() { verdict.cost() } else { verdict.peak_usage() })
    }

    /// A step, if the design is better than the best.
    fn offer(&mut self, design: Design, cost: f64, reason: Reason) -> Option<Step> {
        let problem = self.problem.clone();
        let is_better = match &self.best {
            None => true,
            Some((_, held)) if problem.buys() => cost < *held,
            Some((best, held)) => Tuned::of(&problem, &design, cost) < Tuned::of(&problem, best, *held),
        };
        let before = self.best.take_if(|_| is_better).map_or_else(|| Design::empty(&problem), |(best, _)| best);
        let stage = self.stage.filter(|_| is_better)?;
        let reason = match reason {
            Reason::Metrics { origin, .. } => Reason::Metrics { stage, origin },
            Reason::Start { repaired: false } if self.steps == 0 => reason,
            _ => Reason::Periods { stage, searched: self.chosen.len() },
        };
        let step = Step {
            iteration: self.starts,
            value: cost,
            reason,
            change: Change::between(&before, &design),
            construction: None,
        };
        self.best = Some((design, cost));
        Some(step)
    }

    /// Fitting the periods anew could come out dearer, or fail.
    fn take_as_it_is(&mut self, given: &Design) -> Option<Step> {
        let design = Design { modules: given.modules.clone(), routing: given.routing.rescaled(&self.problem) };
        let cost = self.checked_value(&design)?;
        let reason = match design.routing.metrics() {
            Some(_) => Reason::Metrics { stage: Stage::Start, origin: MetricOrigin::Given },
            None => Reason::Start { repaired: false },
        };
        self.offer(design, cost, reason)
    }

    fn may_take_in_more(&self, stop: &Stop) -> bool {
        let goes_on = self.best.is_none() || self.settings.algorithm != Algorithm::Wcs;
        goes_on && !stop.is_due() && (stop.deadline.is_some() || self.starts < TUNING.most_starts)
    }

    /// Why it is over, given why the search of the chosen periods is.
    fn outcome(&self, ending: Ending, stop: &Stop) -> Ending {
        match ending {
            Ending::Infeasible(why) => {
                let names = some_of(self.chosen.iter().map(|&period| &self.periods.names()[period]), 4);
                Ending::Infeasible(format!("with the traffic of {names}, {why}"))
            }
            _ if self.best.is_none() => Ending::NoneFound,
            _ if self.settings.algorithm == Algorithm::Full && Precision::proves(self.bound.value, self.cost()) => {
                Ending::Optimal
            }
            Ending::Optimal | Ending::NoneFound if stop.is_requested() => Ending::Interrupted,
            Ending::Optimal | Ending::NoneFound if stop.is_due() => Ending::TimeLimit,
            Ending::Optimal | Ending::NoneFound => Ending::Finished,
            ending => ending,
        }
    }
}

impl Engine for PeriodSearch {
    fn step(&mut self, clock: Clock, stop: &Stop) -> Progress {
        if let Some(step) = self.given.take().and_then(|given| self.take_as_it_is(&given)) {
            return Progress::Step(step);
        }
        let early = stop.deadline.map(|deadline| deadline.checked_sub(self.fitting_time).unwrap_or(deadline));
        let early = Stop { deadline: early, ..stop.clone() };
        let has_had_its_turn = self.best.is_none() || self.steps >= TUNING.steps_a_period * self.chosen.len();
        let is_fitted = self.news.is_none() || self.partial.is_some();
        if is_fitted
            && !self.misfits.is_empty()
            && self.may_take_in_more(&early)
            && (self.ending.is_some() || has_had_its_turn)
        {
            self.take_in_misfits();
        } else if let Some(ending) = self.ending.clone().filter(|_| self.news.is_none()) {
            self.stage = None;
            return Progress::Ended(self.outcome(ending, &early));
        }
        let stage = self.search.stage();
        match if self.ending.is_none() { self.search.step(clock, &early) } else { Progress::Quiet } {
            Progress::Step(step) if !step.change.is_empty() || self.best.is_none() || self.steps == 0 => {
                self.news = Some(step.reason)
            }
            Progress::Ended(ending) => self.ending = Some(ending),
            _ => {}
        }
        let bound = self.search.bound();
        self.bound = if bound.value > self.bound.value { bound } else { self.bound };
        // MUC's steps are far too short to count.
        let is_in_muc = stage == Some(Stage::Muc) && self.search.stage() == stage;
        if !is_in_muc {
            (self.steps, self.wait, self.wait_for_whole) =
                (self.steps + 1, self.wait.saturating_sub(1), self.wait_for_whole.saturating_sub(1));
        }
        let is_due = self.ending.is_some()
            || self.best.is_none()
            || self.wait == 0 && self.steps >= TUNING.steps_a_period * self.chosen.len();
        let is_last = self.best.is_none() || !self.may_take_in_more(&early);
        let step = self.news.take_if(|_| is_due).and_then(|reason| self.fit(reason, is_last, stop));
        self.stage = if self.best.is_some() { self.stage.max(self.search.stage()) } else { self.stage };
        step.map_or(Progress::Quiet, Progress::Step)
    }

    fn stage(&self) -> Option<Stage> {
        self.stage
    }

    fn bound(&self) -> Bound {
        debug_assert!(self.bound.value <= self.cost() * (1.0 + 1e-7), "{:?} is above {}", self.bound, self.cost());
        Bound { value: self.bound.value.min(self.cost()), ..self.bound }
    }

    fn extend(&mut self) {
        (self.settings.algorithm, self.settings.iterations) = (Algorithm::Full, None);
        (self.ending, self.stage) = (None, Some(Stage::Deep));
        self.search.extend();
    }

    fn rollout(&self) -> Option<&Arc<Rollout>> {
        None
    }

    fn design(&self) -> Option<&Design> {
        self.best.as_ref().map(|(design, _)| design)
    }

    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |&(_, cost)| cost)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::formats::{Syntax, solution_text};
    use crate::solver::tests::exact_alone;
    use crate::testing::{
        any_problem, any_problem_of_metrics, has_metrics_for_sure, seeded, solved, with_random_periods,
    };
    use crate::{Options, Plan};

    fn options(seed: u64) -> Options {
        Options::default().threads(1).iterations(4).seed(seed)
    }

    /// The design must hold in each period as a plain problem, and as a file.
    fn assert_carries_each(plan: &Plan) {
        let Plan { problem, design, .. } = plan;
        for period in problem.network.periods.as_ref().unwrap().names().ids() {
            let (alone, design) = design.in_period(problem, Some(period)).unwrap();
            assert_eq!(design.verdict(&alone).first_fault(&alone), None, "{} in {period:?}", problem.model);
        }
        for syntax in [Syntax::Native, Syntax::Xml] {
            let verdict = problem.check(solution_text(problem, design, syntax).unwrap().as_bytes()).unwrap();
            assert!((verdict.cost() - design.verdict(problem).cost()).abs() < 1e-6);
        }
    }

    proptest! {
        #![proptest_config(seeded(std::env::var("SOLVER_CASES").map_or(100, |cases| cases.parse().unwrap())))]

        #[test]
        fn no_bound_is_above_the_optimum_of_all_periods(problem in any_problem(), seed: u64) {
            let problem = with_random_periods(&problem, seed);
            let at_once = problem.in_periods(problem.network.periods.as_ref().unwrap().busiest_first());
            let Some(plan) = solved(&problem, &options(seed)) else {
                let mut periods = problem.network.periods.as_ref().unwrap().names().ids();
                prop_assert!(periods.any(|period| solved(&problem.in_periods(&[period]), &options(seed)).is_none()));
                return Ok(());
            };
            assert_carries_each(&plan);
            let (cost, bound) = exact_alone(&at_once, 2.0 * plan.cost() + 1.0);
            prop_assert!(plan.lower_bound().max(bound) <= plan.cost().min(cost) + 1e-6, "{}: {cost} and {bound}", problem.model);
        }

        #[test]
        fn one_set_of_metrics_serves_all_periods(problem in any_problem_of_metrics(), seed: u64) {
            let problem = with_random_periods(&problem, seed);
            let plans = [1, 2].map(|seed| crate::solve(&problem, &options(seed)).ok());
            prop_assume!(plans.iter().all(Option::is_some) || has_metrics_for_sure(&problem));
            let plans = plans.map(Option::unwrap);
            for (plan, other) in plans.iter().zip(plans.iter().rev()) {
                assert_carries_each(plan);
                prop_assert!(plan.lower_bound() <= other.cost() + 1e-6, "{}", problem.model);
            }
        }
    }
}
