//! A search under periods, by scenario generation. Few periods decide a design, so the methods and the bound work on those
//! few at once, beginning with the busiest. Whatever they find is fitted to all others and checked. A period that it
//! cannot carry at the same cost is violated, and joins the few.
//!
//! No design for all periods is cheaper than the best for some, so every bound on the way holds.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::direct;
use crate::design::{Checked, Design, Routing};
use crate::formats::some_of;
use crate::problem::{Objective, PeriodId, Periods, Problem, SearchProblem};
use crate::run::engine::{Clock, Engine};
use crate::solver::{
    Algorithm, Ending, Fitted, Incumbent, MetricOrigin, Progress, Reason, Settings, Stage, Step, Stop, Tuned,
    fit_all_periods, fit_in_time,
};

struct Tuning {
    /// With more periods at once the search is too slow, so the one that joined first makes room.
    most_searched: usize,
    /// The second start has up to so many, for their peaks at the nodes.
    most_foreseen: usize,
    /// Each later start takes in so many violated periods.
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
    /// Under metrics: the share of the time left that fitting a design with free routing may take.
    free_fitting: f64,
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
    free_fitting: 0.15,
};

/// The search of the chosen periods. Its designs are no answers until they are fitted to all others.
struct Sample {
    problem: SearchProblem,
    engine: Box<dyn Engine>,
    incumbent: Incumbent,
    steps: usize,
    ending: Option<Ending>,
}

pub(super) struct PeriodSearch {
    problem: Arc<Problem>,
    periods: Periods,
    settings: Settings,
    /// The design to start from, until it has been tried as it is.
    given: Option<Arc<Design>>,
    sample: Sample,
    starts: usize,
    /// The steps that are left until the next fitting.
    wait: usize,
    /// The same until the next that goes on past the first few violated periods.
    wait_for_whole: usize,
    /// How the sample came by its design, until that has been fitted.
    unfitted: Option<Reason>,
    violated: Vec<PeriodId>,
    /// What a fitting that was cut short left, to start again from.
    partial: Option<Routing>,
    /// What is kept back for the fitting at the end.
    fitting_time: Duration,
    stage: Option<Stage>,
}

impl Sample {
    fn new(problem: SearchProblem, settings: Settings) -> Self {
        let engine = direct::search(&problem, settings);
        Self { problem, engine, incumbent: Incumbent::default(), steps: 0, ending: None }
    }

    fn next_stage(&self) -> Option<Stage> {
        self.engine.next_stage(&self.incumbent)
    }

    fn has_had_its_turn(&self) -> bool {
        self.steps >= TUNING.steps_a_period * self.problem.chosen().len()
    }
}

impl PeriodSearch {
    pub fn new(problem: &Arc<Problem>, periods: &Periods, settings: Settings) -> Self {
        let settings = Settings { explains: false, ..settings };
        let busiest = SearchProblem::of(problem);
        let start = settings.start.as_ref().map(|start| Arc::new(start.for_search(&busiest)));
        let sample = Sample::new(busiest, Settings { start, ..settings.clone() });
        Self {
            problem: problem.clone(),
            periods: periods.clone(),
            given: settings.start.clone().filter(|_| problem.objective() == Objective::Cost),
            settings,
            stage: sample.next_stage(),
            sample,
            starts: 1,
            wait: 0,
            wait_for_whole: 0,
            unfitted: None,
            violated: Vec::new(),
            partial: None,
            fitting_time: Duration::ZERO,
        }
    }

    fn chosen(&self) -> &[PeriodId] {
        self.sample.problem.chosen()
    }

    /// Starts again, with the violated periods too.
    fn add_violated_periods(&mut self, incumbent: &Incumbent) {
        let mut chosen = self.chosen().to_vec();
        chosen.extend(self.violated.drain(..).take(TUNING.most_joining));
        if self.starts == 1 {
            chosen = self.problem.network.with_peaks_at_nodes(&self.periods, &chosen, TUNING.most_foreseen);
        }
        chosen.drain(1..1 + chosen.len().saturating_sub(TUNING.most_searched));
        let searched = SearchProblem::in_periods(&self.problem, &self.periods, &chosen);
        let partial = self.partial.take().map(|routing| Design { routing, ..Design::empty(&self.problem) });
        let start = partial.as_ref().or(incumbent.design()).or(self.settings.start.as_deref());
        let start = start.map(|start| Arc::new(Design::sized_for(&searched, start.for_search(&searched).routing)));
        let seed = self.settings.seed.wrapping_add(self.starts as u64 * 1_000_003);
        self.sample = Sample::new(searched, Settings { start, seed, ..self.settings.clone() });
        self.starts += 1;
        self.wait = 0;
    }

    /// For each demand that has no traffic in any chosen period, the period in which it has most.
    fn peaks_of_missing_demands(&self) -> impl Iterator<Item = PeriodId> {
        let is_missing = |&demand: &_| {
            self.chosen().iter().all(|&period| self.periods.value(period, demand) == 0.0)
                && self.problem.network.peak_value(demand) > 0.0
        };
        self.problem.demands().filter(is_missing).map(|demand| self.periods.peak_of(demand))
    }

    fn step_sample(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) {
        let sample = &mut self.sample;
        let stage = sample.next_stage();
        if sample.ending.is_none() {
            match sample.engine.step(&mut sample.incumbent, clock, stop) {
                Progress::Step(step) if !step.change.is_empty() || !incumbent.has_design() || sample.steps == 0 => {
                    self.unfitted = Some(step.reason);
                }
                Progress::Ended(ending) => sample.ending = Some(ending),
                _ => {}
            }
        }
        if let Some(bound) = sample.incumbent.bound() {
            incumbent.raise_bound(bound);
        }
        // MUC's steps are far too short to count.
        let is_in_muc = stage == Some(Stage::Muc) && sample.next_stage() == stage;
        if !is_in_muc {
            sample.steps += 1;
            self.wait = self.wait.saturating_sub(1);
            self.wait_for_whole = self.wait_for_whole.saturating_sub(1);
        }
    }

    /// Fits the sample's design to all periods, and makes a step of it if it is then the best.
    fn fit(&mut self, incumbent: &mut Incumbent, reason: Reason, is_last: bool, stop: &Stop) -> Option<Step> {
        let began = Instant::now();
        let time_left = stop.time_left().unwrap_or_default();
        let stop = stop.until(stop.deadline.filter(|_| incumbent.has_design()));
        let found = self.sample.incumbent.design()?;
        let known = incumbent.design().or(self.settings.start.as_deref());
        let most_violated = if is_last || self.wait_for_whole == 0 { usize::MAX } else { TUNING.most_joining };
        let Fitted { design, partial, mut violated, work } =
            fit_all_periods(&self.problem, &self.sample.problem, found, known, most_violated, &stop);
        let design = design.map(Arc::new);
        let checked = design.clone().and_then(|design| self.check(design));
        debug_assert!(checked.is_some() || design.is_none() || self.problem.model.has_metrics());
        if checked.is_none() {
            if let (Some(ceiling), Some(design)) = (self.settings.failure_ceiling, &design) {
                violated.splice(..0, ceiling.passed_in(&self.problem, design));
            }
            violated.extend(self.peaks_of_missing_demands());
        }
        self.violated.clear();
        for period in violated {
            if !self.chosen().contains(&period) && !self.violated.contains(&period) {
                self.violated.push(period);
            }
        }
        self.wait = (work / TUNING.work_a_step) as usize;
        self.partial = partial;
        if self.partial.is_some() {
            self.unfitted = Some(reason);
            return None;
        }
        if self.violated.is_empty() {
            self.wait_for_whole = 0;
        } else {
            // Some periods do not fit, so the solver should get their demands now.
            self.wait_for_whole = self.wait / 2;
            self.wait = 0;
        }
        self.fitting_time = match self.starts {
            1 => began.elapsed().mul_f64(TUNING.first_reserve).min(time_left.mul_f64(TUNING.most_reserved)),
            _ => began.elapsed().mul_f64(TUNING.reserve),
        };
        self.offer(incumbent, checked?, reason)
    }

    /// Under metrics the sample's bound comes with a design of free routing, whose cost counts only once it carries all
    /// periods. That takes no part in the search for metrics, and is given up if it takes too long.
    fn fit_free_design(&self, incumbent: &mut Incumbent, found: &Checked, stop: &Stop) {
        let to_beat = incumbent.freely_routed.as_ref().map_or(f64::INFINITY, |known| known.value);
        if found.value >= to_beat {
            return;
        }
        let problem = Arc::new(self.problem.freely_routed());
        let searched = self.sample.problem.map(Problem::freely_routed);
        if let Some(design) = fit_in_time(&problem, &searched, &found.design, &stop.after_share(TUNING.free_fitting))
            && let Ok(checked) = Checked::of(&problem, design)
            && checked.value < to_beat
        {
            incumbent.freely_routed = Some(checked);
        }
    }

    /// `None` unless it passes the check in every period.
    fn check(&self, design: Arc<Design>) -> Option<Checked> {
        let checked = Checked::of(&self.problem, design).ok()?;
        let ceiling = self.settings.failure_ceiling;
        ceiling.is_none_or(|ceiling| ceiling.admits(&self.problem, &checked.design)).then_some(checked)
    }

    /// A step, if the design is better than the best.
    fn offer(&self, incumbent: &mut Incumbent, checked: Checked, reason: Reason) -> Option<Step> {
        let problem = &self.problem;
        let is_better = incumbent.best().is_none_or(|best| match problem.objective() {
            Objective::Cost => checked.value < best.value,
            Objective::Peak => Tuned::of(problem, &checked) < Tuned::of(problem, best),
        });
        let stage = self.stage.filter(|_| is_better)?;
        let reason = match reason {
            Reason::Metrics { origin, .. } => Reason::Metrics { stage, origin },
            Reason::Start { repaired: false } if self.sample.steps == 0 => reason,
            _ => Reason::Periods { stage, searched: self.chosen().len() },
        };
        let change = incumbent.adopt(problem, checked);
        Some(Step::new(self.starts, incumbent.value(), reason, change))
    }

    /// Tries the given design as it is, since fitting the periods anew could come out dearer, or fail.
    fn try_given(&mut self, incumbent: &mut Incumbent) -> Option<Step> {
        let given = self.given.take()?;
        let design = Design { modules: given.modules.clone(), routing: given.routing.rescaled(&self.problem) };
        let reason = match design.routing.metrics() {
            Some(_) => Reason::Metrics { stage: Stage::Start, origin: MetricOrigin::Given },
            None => Reason::Start { repaired: false },
        };
        self.offer(incumbent, self.check(Arc::new(design))?, reason)
    }

    fn may_start_again(&self, incumbent: &Incumbent, stop: &Stop) -> bool {
        let goes_on = !incumbent.has_design() || self.settings.algorithm != Algorithm::Wcs;
        goes_on && !stop.is_due() && (stop.deadline.is_some() || self.starts < TUNING.most_starts)
    }

    /// Why it is over, given why the sample is.
    fn ending(&self, of_sample: Ending, incumbent: &Incumbent, stop: &Stop) -> Ending {
        match of_sample {
            Ending::Infeasible(why) => {
                let names = some_of(self.chosen().iter().map(|&period| &self.periods.names()[period]), 4);
                Ending::Infeasible(format!("with the traffic of {names}, {why}"))
            }
            _ if !incumbent.has_design() => Ending::NoneFound,
            _ if self.settings.algorithm == Algorithm::Full && incumbent.is_proven() => Ending::Optimal,
            Ending::Optimal | Ending::NoneFound => stop.ending().unwrap_or(Ending::Finished),
            ending => ending,
        }
    }
}

impl Engine for PeriodSearch {
    fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) -> Progress {
        if let Some(step) = self.try_given(incumbent) {
            return Progress::Step(step);
        }
        let early = stop.until(stop.deadline.map(|end| end.checked_sub(self.fitting_time).unwrap_or(end)));
        let is_fitted = self.unfitted.is_none() || self.partial.is_some();
        let may_give_way = self.sample.ending.is_some() || !incumbent.has_design() || self.sample.has_had_its_turn();
        if is_fitted && may_give_way && !self.violated.is_empty() && self.may_start_again(incumbent, &early) {
            self.add_violated_periods(incumbent);
        } else if let (Some(ending), None) = (&self.sample.ending, &self.unfitted) {
            self.stage = None;
            return Progress::Ended(self.ending(ending.clone(), incumbent, &early));
        }

        let had_free_design = self.sample.incumbent.freely_routed.is_some();
        self.step_sample(incumbent, clock, &early);
        if self.settings.needs_free_cost
            && !had_free_design
            && let Some(found) = self.sample.incumbent.freely_routed.clone()
        {
            self.fit_free_design(incumbent, &found, &early);
        }

        let is_due =
            self.sample.ending.is_some() || !incumbent.has_design() || self.wait == 0 && self.sample.has_had_its_turn();
        let is_last = !incumbent.has_design() || !self.may_start_again(incumbent, &early);
        let step = self.unfitted.take_if(|_| is_due).and_then(|reason| self.fit(incumbent, reason, is_last, stop));
        if incumbent.has_design() {
            self.stage = self.stage.max(self.sample.next_stage());
        }
        step.map_or(Progress::Quiet, Progress::Step)
    }

    fn next_stage(&self, _: &Incumbent) -> Option<Stage> {
        self.stage
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {
        self.settings.lift_limits();
        self.stage = Some(Stage::Deep);
        self.sample.ending = None;
        self.sample.engine.extend();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formats::{Syntax, solution_text};
    use crate::problem::RoutingModel;
    use crate::run::Driver;
    use crate::solver::tests::exact_alone;
    use crate::testing::{
        any_problem, any_problem_of_metrics, bundled, has_metrics_for_sure, seeded, solved, with_random_periods,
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

    /// The cost with free routing, if there is one. It must be that of a design for every period, and no dearer.
    fn sound_free_cost(problem: Problem, options: &Options) -> Option<f64> {
        let problem = Arc::new(problem);
        let mut driver = Driver::new(&problem, options);
        while !matches!(driver.step(&options.interrupt).progress, Progress::Ended(_)) {}
        let incumbent = driver.incumbent();
        let cost = incumbent.free_cost()?;
        let design = &incumbent.freely_routed.as_ref().unwrap().design;
        let free = problem.freely_routed();
        for period in problem.network.periods.as_ref().unwrap().names().ids() {
            let (alone, design) = design.in_period(&free, Some(period)).unwrap();
            assert!(design.verdict(&alone).is_feasible(), "{} in {period:?}", problem.model);
        }
        assert_eq!(cost, design.checked_cost(&free).unwrap().min(incumbent.value()));
        assert!(incumbent.bound().unwrap_or_default().value <= cost + 1e-6);
        Some(cost)
    }

    #[test]
    fn the_cost_with_free_routing_is_of_a_design_for_all_periods() {
        let day = bundled("nordic-day");
        let problem = day.changed_to(day.model.routing(RoutingModel::Ecmp), day.rules, day.task).unwrap();
        assert!(sound_free_cost(problem, &options(1).iterations(30)).is_some());
    }

    proptest! {
        #![proptest_config(seeded(std::env::var("SOLVER_CASES").map_or(100, |cases| cases.parse().unwrap())))]

        #[test]
        fn no_bound_is_above_the_optimum_of_all_periods(problem in any_problem(), seed: u64) {
            let problem = with_random_periods(&problem, seed);
            let periods = problem.network.periods.as_ref().unwrap();
            let at_once = SearchProblem::in_periods(&problem, periods, periods.busiest_first());
            let Some(plan) = solved(&problem, &options(seed)) else {
                let mut alone = periods.names().ids().map(|period| problem.in_period(periods, period));
                prop_assert!(alone.any(|alone| solved(&alone, &options(seed)).is_none()));
                return Ok(());
            };
            assert_carries_each(&plan);
            let (cost, bound) = exact_alone(&at_once, 2.0 * plan.cost() + 1.0);
            prop_assert!(plan.lower_bound().max(bound) <= plan.cost().min(cost) + 1e-6, "{}: {cost} and {bound}", problem.model);
        }

        #[test]
        fn no_cost_with_free_routing_leaves_a_period_out(problem in any_problem_of_metrics(), seed: u64) {
            sound_free_cost(with_random_periods(&problem, seed), &options(seed));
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
