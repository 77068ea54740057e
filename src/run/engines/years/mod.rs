//! A plan over several years. It is a routing for each year; the purchases follow from those, link by link.

mod purchases;
mod trial;
mod waiting;

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;
use trial::Trial;
use waiting::{SAME_COST, Waiting, is_better};

use super::fixed::FixedRouting;
use super::subsearches::{Subsearches, ending};
use crate::design::{Design, Rollout};
use crate::problem::{Horizon, Problem, Question, SearchProblem};
use crate::run::Driver;
use crate::run::engine::{Clock, Engine};
use crate::solver::{
    Algorithm, Bound, Ending, Incumbent, PlanningMethod, Progress, Proof, Search, Settings, Stage, Stop, routing_bound,
};

struct Tuning {
    /// The share of the time for finding the years that what is owned can serve, and for buying year by year.
    on_owned: f64,
    year_by_year: f64,
    /// For each year on its own, times the part of the plan's cost that its bound stands for; the last year's squared.
    last_alone: f64,
    others_alone: f64,
    /// A rerouting gets a share of the time of demands times links over this, but no less than `least_share`.
    rerouting_size: f64,
    least_share: f64,
    /// The most that prices are disturbed by, to leave a local optimum.
    noise: f64,
}

const TUNING: Tuning = Tuning {
    on_owned: 0.05,
    year_by_year: 0.2,
    last_alone: 0.79,
    others_alone: 0.4,
    rerouting_size: 20_000.0,
    least_share: 0.006,
    noise: 0.35,
};

/// One search on the way to a plan.
#[derive(Clone, Debug, PartialEq)]
enum Subproblem {
    /// A first design for the last year. Its routing serves all years.
    First,
    /// For this year's demands, with nothing but what is owned.
    OnOwned(usize),
    /// For this year's demands alone, on top of the modules of the year before.
    YearByYear(usize),
    /// The same from nothing, which bounds all that is bought up to then.
    Alone(usize),
    /// One routing for these years, at its true cost to the plan but for some noise.
    Reroute { years: RangeInclusive<usize>, noise: f64 },
}

pub(super) struct Planner {
    searches: Subsearches,
    horizon: Horizon,
    /// By year, like the vectors below.
    problems: Vec<Arc<Problem>>,
    queue: VecDeque<Subproblem>,
    running: Option<(Subproblem, Driver)>,
    trial: Trial,
    bought_year_by_year: Vec<Arc<Design>>,
    waiting: Waiting,
    /// The cost is proven, and the subproblems that are left only put purchases off.
    is_postponing: bool,
    /// Under fixed metrics: the cost of the cheapest purchases for every link.
    least_cost: Option<f64>,
    bounds: Vec<Bound>,
    routing_bounds: Vec<f64>,
    /// When the last year's search may next hand in what it has so far.
    next_look: Duration,
    rng: Rng,
}

impl Subproblem {
    fn reroute(years: RangeInclusive<usize>) -> Self {
        Self::Reroute { years, noise: 0.0 }
    }

    /// The year for which its bound holds, if it is that year's own problem.
    fn bounded_year(&self, last: usize) -> Option<usize> {
        match *self {
            Self::First => Some(last),
            Self::Alone(year) | Self::YearByYear(year @ 0) => Some(year),
            _ => None,
        }
    }
}

/// Lets the years before the last part from it, one after another.
fn backward(last: usize) -> impl Iterator<Item = Subproblem> {
    (0..last).rev().map(|year| Subproblem::reroute(0..=year))
}

impl Planner {
    pub fn new(problem: &Arc<Problem>, horizon: Horizon, settings: Settings) -> Self {
        // The rules have been refused if the demands cannot grow that far.
        let problems: Vec<_> =
            (0..horizon.years).flat_map(|year| problem.scaled(horizon.scale(year))).map(Arc::new).collect();
        let last = problems.len() - 1;
        let mut queue = VecDeque::from([Subproblem::First]);
        if problem.owns_capacity() {
            queue.push_back(Subproblem::OnOwned(0));
        }
        queue.extend((0..=last).map(Subproblem::YearByYear));
        queue.extend((1..=last).rev().map(Subproblem::Alone));
        queue.extend(backward(last));
        Self {
            rng: Rng::with_seed(settings.seed),
            searches: Subsearches::new(problem, settings),
            queue,
            running: None,
            trial: Trial::new(&problems, horizon),
            bought_year_by_year: Vec::new(),
            waiting: Waiting::default(),
            is_postponing: false,
            least_cost: None,
            bounds: vec![Bound::default(); problems.len()],
            routing_bounds: vec![0.0; problems.len()],
            next_look: Duration::ZERO,
            horizon,
            problems,
        }
    }

    /// The weight in the plan's cost of all that is bought up to this year.
    fn part(&self, year: usize) -> f64 {
        self.horizon.weight(year) - self.horizon.weight(year + 1)
    }

    fn last(&self) -> usize {
        self.problems.len() - 1
    }

    /// Whether the plan is one of the many that a budget's search asks for.
    fn serves_a_budget(&self) -> bool {
        self.problems[0].rules.budget.is_some()
    }

    /// The year's problem, as the proofs take it.
    fn free(&self, year: usize) -> Arc<Problem> {
        let problem = &self.problems[year];
        if problem.model.has_metrics() { Arc::new(problem.freely_routed()) } else { problem.clone() }
    }

    /// Why the year has no design, if that is quickly proven.
    fn obstacle(&self, year: usize, stop: &Stop) -> Option<String> {
        if self.problems[year].has_fixed_routing() {
            return FixedRouting::new(&self.problems[year], None).design().err();
        }
        let settings = Settings { algorithm: Algorithm::Wcs, ..Settings::default() };
        match Search::new(&SearchProblem::of(&self.free(year)), settings).step(&mut Incumbent::default(), stop) {
            Progress::Ended(Ending::Infeasible(why)) => Some(why),
            _ => None,
        }
    }

    /// The first year that is found to have no design, given why the last has none.
    fn earliest_obstacle(&self, of_last: String, stop: &Stop) -> String {
        // A budget's search only needs to know that there is one.
        let mut earlier = (0..self.last()).take_while(|_| !stop.is_due() && !self.serves_a_budget());
        let earliest = earlier.find_map(|year| Some((year, self.obstacle(year, stop)?)));
        match earliest.unwrap_or((self.last(), of_last)) {
            (0, why) => why,
            (year, why) => format!("in year {}, {why}", year + 1),
        }
    }

    /// Begins the next search, unless the question is over.
    fn begin(&mut self, incumbent: &Incumbent, clock: &Clock, stop: &Stop) -> Progress {
        if let Some(best) = incumbent.rollout() {
            let is_compared = !matches!(self.queue.front(), Some(Subproblem::OnOwned(_) | Subproblem::YearByYear(_)));
            if is_compared && incumbent.is_proven() {
                if !self.is_postponing {
                    self.begin_postponing(best);
                }
                if self.queue.is_empty() || stop.is_due() {
                    return Progress::Ended(Ending::Optimal);
                }
            } else if self.queue.is_empty() && self.searches.is_open_ended(clock) {
                self.queue_a_round(best);
            }
        }
        if let Some(ending) = ending(incumbent, stop) {
            return Progress::Ended(ending);
        }
        let Some(subproblem) = self.queue.pop_front() else { return Progress::Ended(Ending::Finished) };
        if matches!(subproblem, Subproblem::Alone(year) if self.part(year) == 0.0) {
            return Progress::Quiet;
        }
        let (problem, start) = self.pose(&subproblem);
        let share = self.share(&subproblem, &problem, clock);
        self.rng = self.rng.fork();
        let mut settings = self.searches.next_settings(start);
        settings.needs_bound =
            subproblem.bounded_year(self.last()).is_some() || matches!(subproblem, Subproblem::OnOwned(_));
        if subproblem == Subproblem::First {
            settings.algorithm = Algorithm::Wcs;
            self.routing_bounds = (0..=self.last()).map(|year| routing_bound(&self.free(year), stop)).collect();
        }
        self.running = Some((subproblem, self.searches.driver(Question::Design, &problem, settings, share, clock)));
        Progress::Quiet
    }

    /// The problem to search, and the design to start from.
    fn pose(&self, subproblem: &Subproblem) -> (Arc<Problem>, Option<Arc<Design>>) {
        let from_trial = |problem: Arc<Problem>, year: usize| {
            let start = Design::sized_for(&problem, self.trial.routings[year].clone());
            (problem, Some(Arc::new(start)))
        };
        match *subproblem {
            Subproblem::First => (self.problems[self.last()].clone(), None),
            Subproblem::OnOwned(year) => (Arc::new(self.problems[year].confined_to_owned()), self.waiting.latest()),
            Subproblem::YearByYear(year) => match self.bought_year_by_year.last() {
                Some(before) => (Arc::new(self.problems[year].keeping(&before.modules)), Some(before.clone())),
                None => (self.problems[0].clone(), None),
            },
            Subproblem::Alone(year) => from_trial(self.problems[year].clone(), year),
            Subproblem::Reroute { ref years, noise } => {
                from_trial(Arc::new(self.trial.priced_for(years, noise, &mut self.rng.clone())), *years.end())
            }
        }
    }

    /// Of the whole time limit.
    fn share(&self, subproblem: &Subproblem, problem: &Problem, clock: &Clock) -> f64 {
        let years = self.problems.len() as f64;
        match *subproblem {
            Subproblem::First => 1.0,
            Subproblem::OnOwned(_) => TUNING.on_owned / years,
            Subproblem::YearByYear(_) => TUNING.year_by_year / years,
            Subproblem::Alone(year) if year == self.last() => TUNING.last_alone * self.part(year) * self.part(year),
            Subproblem::Alone(year) => TUNING.others_alone * self.part(year),
            Subproblem::Reroute { .. } => {
                let size = (problem.network.demands.len() * problem.network.link_count()) as f64;
                let left = clock.left().zip(clock.limit).map_or(1.0, |(left, limit)| left.div_duration_f64(limit));
                (size / TUNING.rerouting_size).max(TUNING.least_share).min(left / (self.queue.len() + 1) as f64)
            }
        }
    }

    /// With no discount, a plan of the same proven cost may still buy later.
    fn begin_postponing(&mut self, best: &Rollout) {
        self.is_postponing = true;
        self.trial.restart_from(best);
        self.queue.clear();
        let is_rerouted = !self.serves_a_budget() && self.least_cost.is_none();
        if is_rerouted && self.horizon.discount == 0.0 && self.horizon.growth > 0.0 {
            self.queue.extend(backward(self.last()));
        }
    }

    /// Disturbs the best plan, in some years together, and lets the years part again.
    fn queue_a_round(&mut self, best: &Rollout) {
        self.trial.restart_from(best);
        let last = self.last();
        let noise = TUNING.noise * self.rng.f64();
        let first = self.rng.usize(..=last);
        match self.rng.u8(..3) {
            0 => {
                self.queue.push_back(Subproblem::Reroute { years: 0..=last, noise });
                self.queue.extend(backward(last));
            }
            1 => {
                self.queue.push_back(Subproblem::Reroute { years: 0..=last, noise });
                self.queue.push_back(Subproblem::reroute(0..=0));
                self.queue.extend((1..=last).map(|year| Subproblem::reroute(year..=last)));
            }
            _ => self.queue.push_back(Subproblem::Reroute { years: first..=self.rng.usize(first..=last), noise }),
        }
        let mut years: Vec<usize> = (0..=last).collect();
        self.rng.shuffle(&mut years);
        self.queue.extend(years.into_iter().map(|year| Subproblem::reroute(year..=year)));
    }

    /// Takes in a subproblem's design. If the plan is then better, returns how that came about.
    fn conclude(
        &mut self,
        incumbent: &mut Incumbent,
        subproblem: &Subproblem,
        design: &Design,
    ) -> Option<PlanningMethod> {
        let last = self.last();
        let mut year_by_year = None;
        let (years, method) = match *subproblem {
            Subproblem::First => (0..=last, PlanningMethod::FirstPlan),
            Subproblem::OnOwned(year) => return self.wait_until(year, design, incumbent),
            Subproblem::Alone(year) if year == last => (0..=last, PlanningMethod::YearAlone(year)),
            Subproblem::Alone(year) => (year..=year, PlanningMethod::YearAlone(year)),
            Subproblem::Reroute { ref years, .. } => {
                (years.clone(), PlanningMethod::Rerouted(*years.start(), *years.end()))
            }
            Subproblem::YearByYear(year) => {
                self.bought_year_by_year.push(Arc::new(design.clone()));
                if year < last {
                    return None;
                }
                let designs = self.problems.iter().cloned().zip(self.bought_year_by_year.iter().cloned());
                self.trial.restart_from(year_by_year.insert(Rollout::checked(designs.collect())?));
                (last..=last, PlanningMethod::YearByYear)
            }
        };
        self.trial.reroute(years, &design.routing);
        if *subproblem == Subproblem::First && self.problems[0].has_fixed_routing() {
            self.least_cost = self.trial.least_cost();
        }
        self.offer_trial(incumbent, year_by_year).then_some(method)
    }

    /// Takes in a design that serves the year with nothing but what is owned.
    fn wait_until(&mut self, year: usize, design: &Design, incumbent: &mut Incumbent) -> Option<PlanningMethod> {
        self.waiting.serve(&self.problems[year], design)?;
        if year < self.last() {
            self.queue.push_front(Subproblem::OnOwned(year + 1));
        }
        let best = incumbent.rollout()?;
        let patient = self.waiting.applied_to(Rollout::clone(best));
        let has_gained = is_better(&patient, best);
        incumbent.adopt_rollout(patient);
        has_gained.then_some(PlanningMethod::Rerouted(0, year))
    }

    /// Whether the trial's plan, or the one that has just been bought year by year, has become the best.
    fn offer_trial(&self, incumbent: &mut Incumbent, year_by_year: Option<Rollout>) -> bool {
        let best = incumbent.rollout();
        let has_new_baseline = year_by_year.is_some();
        let baseline = year_by_year.as_ref().map(Rollout::cost).or(best.and_then(|best| best.year_by_year));
        let planned = self.trial.planned(incumbent.value() * (1.0 + SAME_COST));
        let plans = planned.into_iter().chain(year_by_year).map(|plan| self.waiting.applied_to(plan));
        let better = plans
            .filter(|plan| best.is_none_or(|best| is_better(plan, best)))
            .reduce(|first, second| if is_better(&second, &first) { second } else { first });
        let has_gained = better.is_some();
        let plan = match (better, best) {
            (Some(better), _) => better,
            (None, Some(best)) if has_new_baseline => Rollout::clone(best),
            (None, _) => return false,
        };
        // With no growth to foresee, every plan buys for the year at hand.
        let is_flat = self.horizon.scale(self.last()) == 1.0;
        incumbent.adopt_rollout(Rollout { year_by_year: if is_flat { Some(plan.cost()) } else { baseline }, ..plan });
        has_gained
    }

    /// All that is bought up to a year, with that year's routing, costs at least that year's own bound. The plan's cost
    /// is a positive combination of those totals, and of the routing costs once more.
    fn bound(&self) -> Bound {
        if let Some(value) = self.least_cost {
            return Bound { value, proof: Proof::FixedMetrics };
        }
        let mut value = 0.0;
        let mut so_far = 0.0_f64;
        for (year, (bound, routing)) in self.bounds.iter().zip(&self.routing_bounds).enumerate() {
            so_far = so_far.max(bound.value);
            value += self.part(year) * so_far + self.horizon.weight(year + 1) * routing;
        }
        Bound { value, ..self.bounds[self.last()] }
    }
}

impl Engine for Planner {
    fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) -> Progress {
        let Some((subproblem, mut driver)) = self.running.take() else { return self.begin(incumbent, clock, stop) };
        let event = driver.step(&stop.requested);
        if let (Some(year), Some(bound)) = (subproblem.bounded_year(self.last()), event.bound)
            && bound.value > self.bounds[year].value
        {
            self.bounds[year] = bound;
        }
        // The last year's search is long, so what it finds is shown on the way.
        let is_shown =
            subproblem == Subproblem::Alone(self.last()) && clock.limit.is_some() && clock.used >= self.next_look;
        let is_over = matches!(event.progress, Progress::Ended(_));
        let mut improved_by = None;
        match (event.progress, driver.design()) {
            (Progress::Ended(ending), None) if subproblem == Subproblem::First => {
                self.queue.push_front(subproblem);
                return Progress::Ended(match ending {
                    Ending::Infeasible(why) => Ending::Infeasible(self.earliest_obstacle(why, stop)),
                    ending => ending,
                });
            }
            // Buying year by year can end in a link that may not grow again.
            (Progress::Ended(_), None) if matches!(subproblem, Subproblem::YearByYear(_)) => {
                self.queue.retain(|other| !matches!(other, Subproblem::YearByYear(_)));
            }
            (Progress::Ended(_), Some(design)) => improved_by = self.conclude(incumbent, &subproblem, design),
            (Progress::Step(_), Some(design)) if is_shown => {
                let began = Instant::now();
                improved_by = self.conclude(incumbent, &subproblem, design);
                self.next_look = clock.used + 30 * began.elapsed();
            }
            _ => {}
        }
        if !is_over {
            self.running = Some((subproblem, driver));
        }
        if incumbent.has_design() {
            incumbent.restate_bound(self.bound());
        }
        improved_by.map_or(Progress::Quiet, |method| self.searches.step(incumbent, method, clock))
    }

    fn next_stage(&self, _: &Incumbent) -> Option<Stage> {
        Some(self.searches.stage())
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {
        self.searches.extend();
    }
}
