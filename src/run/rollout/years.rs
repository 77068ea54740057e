//! A plan over several years. It is a routing for each year; the purchases follow from those, link by link.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::purchases::LinkPlan;
use super::waiting::{SAME_COST, Waiting, is_better};
use super::{Searches, ending};
use crate::design::{Design, Rollout, Routing};
use crate::problem::{Horizon, LinkId, LinkMap, Module, Modules, Problem, RoutingModel};
use crate::run::engine::{Clock, Engine};
use crate::run::fixed::FixedRouting;
use crate::run::periods::search;
use crate::run::{Driver, Options};
use crate::solver::{
    Algorithm, Bound, Ending, Origin, Precision, Progress, Proof, Search, Settings, Stage, Stop, routing_bound,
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
    /// In percent. Earlier years are rerouted at no less a discount, so that of plans that cost the same, one that buys
    /// later is found.
    least_discount: f64,
}

const TUNING: Tuning = Tuning {
    on_owned: 0.05,
    year_by_year: 0.2,
    last_alone: 0.79,
    others_alone: 0.4,
    rerouting_size: 20_000.0,
    least_share: 0.006,
    noise: 0.35,
    least_discount: 0.1,
};

#[derive(Clone, Debug, PartialEq)]
enum Task {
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
    searches: Searches,
    horizon: Horizon,
    /// By year, like the vectors below.
    problems: Vec<Arc<Problem>>,
    tasks: VecDeque<Task>,
    running: Option<(Task, Driver)>,
    best: Option<Arc<Rollout>>,
    /// The routings that are being worked on.
    trial: Vec<Routing>,
    bought_year_by_year: Vec<Arc<Design>>,
    waiting: Waiting,
    /// The cost is proven, and the tasks that are left only put purchases off.
    is_postponing: bool,
    /// Under fixed metrics: the cost of the cheapest purchases for every link.
    least_cost: Option<f64>,
    bounds: Vec<Bound>,
    routing_bounds: Vec<f64>,
    /// When the last year's search may next hand in what it has so far.
    next_look: Duration,
    rng: Rng,
}

/// What all links buy for given routings.
struct AllPurchases {
    /// Discounted, with routing.
    cost: f64,
    /// By link and year: all bought so far.
    modules: LinkMap<Vec<Modules>>,
    is_proven: bool,
}

fn backward(last: usize) -> impl Iterator<Item = Task> {
    (0..last).rev().map(|year| Task::Reroute { years: 0..=year, noise: 0.0 })
}

impl Planner {
    pub fn new(problem: &Arc<Problem>, horizon: Horizon, options: &Options) -> Self {
        // The rules have been refused if the demands cannot grow that far.
        let problems: Vec<_> =
            (0..horizon.years).flat_map(|year| problem.scaled(horizon.scale(year))).map(Arc::new).collect();
        let last = problems.len() - 1;
        let alone = (1..=last).rev().map(Task::Alone);
        Self {
            searches: Searches::new(problem, options),
            tasks: [Task::First]
                .into_iter()
                .chain(problem.owns_capacity().then_some(Task::OnOwned(0)))
                .chain((0..=last).map(Task::YearByYear))
                .chain(alone)
                .chain(backward(last))
                .collect(),
            running: None,
            best: None,
            trial: Vec::new(),
            bought_year_by_year: Vec::new(),
            waiting: Waiting::default(),
            is_postponing: false,
            least_cost: None,
            bounds: vec![Bound::default(); problems.len()],
            routing_bounds: vec![0.0; problems.len()],
            next_look: Duration::ZERO,
            rng: Rng::with_seed(options.settings.seed),
            horizon,
            problems,
        }
    }

    fn part(&self, year: usize) -> f64 {
        self.horizon.weight(year) - self.horizon.weight(year + 1)
    }

    fn last(&self) -> usize {
        self.problems.len() - 1
    }

    /// The year's problem, as the proofs take it.
    fn free(&self, year: usize) -> Arc<Problem> {
        let problem = &self.problems[year];
        if problem.model.has_metrics() { Arc::new(problem.freely_routed()) } else { problem.clone() }
    }

    /// The first year that is found to have no design, given why the last has none.
    fn earliest_obstacle(&self, of_last: String, stop: &Stop) -> String {
        let obstacle = |year: usize| {
            let settings = Settings { algorithm: Algorithm::Wcs, ..Settings::default() };
            let problem = self.free(year);
            let busiest =
                problem.network.periods.as_ref().map(|periods| Arc::new(problem.in_periods(&[periods.busiest()])));
            let progress = if self.problems[year].has_fixed_routing() {
                FixedRouting::new(&self.problems[year], None).step(Clock { used: Duration::ZERO, limit: None }, stop)
            } else {
                Search::new(&busiest.unwrap_or(problem), settings).step(stop)
            };
            match progress {
                Progress::Ended(Ending::Infeasible(why)) => Some((year, why)),
                _ => None,
            }
        };
        // A budget's search only needs to know that there is one.
        let earlier = (0..self.last()).take_while(|_| !stop.is_due() && self.problems[0].rules.budget.is_none());
        match earlier.filter_map(obstacle).next().unwrap_or((self.last(), of_last)) {
            (0, why) => why,
            (year, why) => format!("in year {}, {why}", year + 1),
        }
    }

    fn begin(&mut self, clock: Clock, stop: &Stop) -> Progress {
        let is_compared = !matches!(self.tasks.front(), Some(Task::OnOwned(_) | Task::YearByYear(_)));
        match &self.best {
            Some(best) if is_compared && Precision::proves(self.bound().value, best.cost()) => {
                let is_rerouted = self.problems[0].rules.budget.is_none() && self.least_cost.is_none();
                let may_wait = self.horizon.discount == 0.0 && is_rerouted;
                if !std::mem::replace(&mut self.is_postponing, true) {
                    self.restart_from_best();
                    self.tasks = backward(self.last()).filter(|_| may_wait && self.horizon.growth > 0.0).collect();
                }
                if self.tasks.is_empty() || stop.is_due() {
                    return Progress::Ended(Ending::Optimal);
                }
            }
            Some(_) if self.tasks.is_empty() && self.searches.is_open_ended(clock) => self.plan_a_round(),
            _ => {}
        }
        if let Some(ending) = ending(stop, self.best.is_some()) {
            return Progress::Ended(ending);
        }
        let Some(task) = self.tasks.pop_front() else { return Progress::Ended(Ending::Finished) };
        let in_trial =
            |problem: &Problem, year: usize| Some(Arc::new(Design::sized_for(problem, self.trial[year].clone())));
        let (problem, start, share) = match &task {
            Task::First => (self.problems[self.last()].clone(), None, 1.0),
            &Task::OnOwned(year) => {
                let problem = Arc::new(self.problems[year].confined_to_owned());
                (problem, self.waiting.latest(), TUNING.on_owned / self.problems.len() as f64)
            }
            &Task::YearByYear(year) => {
                let before = self.bought_year_by_year.last().cloned();
                let problem = before
                    .as_ref()
                    .map_or(self.problems[0].clone(), |before| Arc::new(self.problems[year].keeping(&before.modules)));
                (problem, before, TUNING.year_by_year / self.problems.len() as f64)
            }
            &Task::Alone(year) if self.part(year) == 0.0 => return Progress::Quiet,
            &Task::Alone(year) => {
                let share = if year == self.last() { TUNING.last_alone * self.part(year) } else { TUNING.others_alone };
                (self.problems[year].clone(), in_trial(&self.problems[year], year), share * self.part(year))
            }
            Task::Reroute { years, noise } => {
                let problem = self.priced_for(years, *noise, &mut self.rng.clone());
                let size = (problem.network.demands.len() * problem.network.link_count()) as f64;
                let left = clock.left().zip(clock.limit).map_or(1.0, |(left, limit)| left.div_duration_f64(limit));
                let share =
                    (size / TUNING.rerouting_size).max(TUNING.least_share).min(left / (self.tasks.len() + 1) as f64);
                let start = in_trial(&problem, *years.end());
                (Arc::new(problem), start, share)
            }
        };
        self.rng = self.rng.fork();
        let mut settings = self.searches.options(start).settings;
        settings.algorithm = if task == Task::First { Algorithm::Wcs } else { settings.algorithm };
        settings.needs_bound = matches!(task, Task::First | Task::OnOwned(_) | Task::Alone(_) | Task::YearByYear(0));
        let engine = search(&problem, settings);
        if task == Task::First {
            self.routing_bounds = (0..=self.last()).map(|year| routing_bound(&self.free(year), stop)).collect();
        }
        self.running = Some((task, self.searches.driver(engine, &problem, share, clock)));
        Progress::Quiet
    }

    /// Disturbs the best plan, in some years together, and lets the years part again.
    fn plan_a_round(&mut self) {
        let (last, noise) = (self.last(), TUNING.noise * self.rng.f64());
        self.restart_from_best();
        let (first, reroute) = (self.rng.usize(..=last), |years| Task::Reroute { years, noise: 0.0 });
        match self.rng.u8(..3) {
            0 => {
                self.tasks.push_back(Task::Reroute { years: 0..=last, noise });
                self.tasks.extend(backward(last));
            }
            1 => {
                self.tasks.push_back(Task::Reroute { years: 0..=last, noise });
                self.tasks.extend([reroute(0..=0)].into_iter().chain((1..=last).map(|year| reroute(year..=last))));
            }
            _ => self.tasks.push_back(Task::Reroute { years: first..=self.rng.usize(first..=last), noise }),
        }
        let mut years: Vec<usize> = (0..=last).collect();
        self.rng.shuffle(&mut years);
        self.tasks.extend(years.into_iter().map(|year| reroute(year..=year)));
    }

    fn restart_from_best(&mut self) {
        self.trial = self.best.iter().flat_map(|best| &best.years).map(|year| year.design.routing.clone()).collect();
    }

    /// Takes in a task's design. Returns where the best plan has come from, if it is a new one.
    fn conclude(&mut self, task: &Task, design: Option<&Design>) -> Option<Origin> {
        let Some(design) = design else {
            // Buying year by year can end in a link that may not grow again.
            self.tasks.retain(|other| !matches!((task, other), (Task::YearByYear(_), Task::YearByYear(_))));
            return None;
        };
        let (last, mut year_by_year) = (self.last(), None);
        let (years, origin) = match task {
            Task::First => (0..=last, Origin::FirstPlan),
            &Task::OnOwned(year) => {
                self.waiting.serve(&self.problems[year], design)?;
                if year < last {
                    self.tasks.push_front(Task::OnOwned(year + 1));
                }
                let best = self.best.take()?;
                let patient = self.waiting.applied_to((*best).clone());
                let origin = is_better(&patient, &best).then_some(Origin::Rerouted(0, year));
                self.best = Some(Arc::new(patient));
                return origin;
            }
            &Task::Alone(year) => (if year == last { 0 } else { year }..=year, Origin::YearAlone(year)),
            Task::Reroute { years, .. } => (years.clone(), Origin::Rerouted(*years.start(), *years.end())),
            &Task::YearByYear(year) => {
                self.bought_year_by_year.push(Arc::new(design.clone()));
                let designs = self.problems.iter().cloned().zip(self.bought_year_by_year.iter().cloned());
                year_by_year = Some((year == last).then(|| Rollout::checked(designs.collect())).flatten()?);
                self.trial = self.bought_year_by_year.iter().map(|design| design.routing.clone()).collect();
                (last..=last, Origin::YearByYear)
            }
        };
        self.trial.resize(last + 1, design.routing.clone());
        years.for_each(|year| self.trial[year] = design.routing.rescaled(&self.problems[year]));
        if *task == Task::First && self.problems[0].has_fixed_routing() {
            self.least_cost = self.cheapest_purchases().filter(|bought| bought.is_proven).map(|bought| bought.cost);
        }
        let baseline =
            year_by_year.as_ref().map(Rollout::cost).or(self.best.as_ref().and_then(|best| best.year_by_year));
        let to_match = self.best.as_ref().map_or(f64::INFINITY, |best| best.cost() * (1.0 + SAME_COST));
        let plans = self.planned(to_match).into_iter().chain(year_by_year).map(|plan| self.waiting.applied_to(plan));
        let better = plans
            .filter(|plan| self.best.as_ref().is_none_or(|best| is_better(plan, best)))
            .reduce(|first, second| if is_better(&second, &first) { second } else { first });
        let origin = better.is_some().then_some(origin);
        if origin.is_some() || *task == Task::YearByYear(last) {
            // With no growth to foresee, every plan buys for the year at hand.
            let is_flat = self.horizon.scale(last) == 1.0;
            self.best = better.or(self.best.as_deref().cloned()).map(|best| {
                Arc::new(Rollout { year_by_year: if is_flat { Some(best.cost()) } else { baseline }, ..best })
            });
        }
        origin
    }

    fn link_plan(&self, link: LinkId) -> LinkPlan<'_> {
        LinkPlan { problems: &self.problems, horizon: self.horizon, link }
    }

    /// By link and year.
    fn trial_loads(&self) -> LinkMap<Vec<f64>> {
        let loads: Vec<_> =
            self.problems.iter().zip(&self.trial).map(|(problem, routing)| routing.needs(problem)).collect();
        self.problems[0].network.per_link(|link| loads.iter().map(|loads| loads[link]).collect())
    }

    /// For the trial's routings. `None` if some link cannot hold its loads.
    fn cheapest_purchases(&self) -> Option<AllPurchases> {
        let mut all = AllPurchases { cost: 0.0, modules: LinkMap::default(), is_proven: true };
        for (link, loads) in self.trial_loads().iter() {
            let plan = self.link_plan(link);
            let purchases = plan.purchases(loads)?;
            let carried: f64 = loads.iter().enumerate().map(|(year, load)| self.horizon.weight(year) * load).sum();
            all.cost += purchases.cost + self.problems[0].network[link].routing_cost * carried;
            all.modules.push(plan.modules(&purchases));
            all.is_proven &= purchases.is_proven;
        }
        Some(all)
    }

    /// The trial's routings with those purchases, if that costs no more than `to_match`.
    fn planned(&self, to_match: f64) -> Option<Rollout> {
        let AllPurchases { cost, modules, .. } = self.cheapest_purchases()?;
        let design = |year: usize| {
            Design::new(&self.problems[year], modules.map(|by_year| by_year[year].clone()), self.trial[year].clone())
        };
        let designs = self.problems.iter().enumerate().map(|(year, problem)| (problem.clone(), Arc::new(design(year))));
        let rollout = Rollout::checked((cost <= to_match).then(|| designs.collect())?);
        // A link that stays up from an earlier year may break a rule on metrics, and the shares of another year's
        // periods need not be whole.
        let has_shares =
            self.problems[0].network.periods.is_some() && self.problems[0].model.routing == RoutingModel::Integer;
        debug_assert!(
            rollout.as_ref().map_or(self.searches.has_metrics || has_shares, |rollout| (rollout.cost() - cost).abs()
                <= 1e-6 * cost.max(1.0)),
            "{cost} was promised, and the check finds {:?}",
            rollout.as_ref().map(Rollout::cost)
        );
        rollout
    }

    /// The last of the years as a problem whose cost is, but for a constant, that of the whole plan.
    fn priced_for(&self, years: &RangeInclusive<usize>, noise: f64, rng: &mut Rng) -> Problem {
        let (problem, loads, horizon) = (&self.problems[*years.end()], self.trial_loads(), self.horizon);
        let carried: f64 =
            years.clone().map(|year| horizon.weight(year) * horizon.scale(year) / horizon.scale(*years.end())).sum();
        let most = problem.max_load();
        let least_discount = if *years.end() < self.last() { TUNING.least_discount } else { 0.0 };
        let horizon = Horizon { discount: horizon.discount.max(least_discount), ..horizon };
        problem.with_offers(|link, offer| {
            let (ladder, factor) = (
                LinkPlan { horizon, ..self.link_plan(link) }.ladder(&loads[link], years, most),
                (noise * (2.0 * rng.f64() - 1.0)).exp(),
            );
            let Some(free) = ladder.first() else { return };
            let steps = ladder.windows(2).filter(|pair| pair[1].capacity > pair[0].capacity).map(|pair| pair[1]);
            offer.modules = steps
                .map(|level| Module {
                    capacity: level.capacity - free.capacity,
                    cost: (level.cost - free.cost).max(0.0) * factor,
                })
                .collect();
            (offer.preinstalled, offer.preinstalled_cost) = (free.capacity, 0.0);
            offer.routing_cost *= carried;
        })
    }
}

impl Engine for Planner {
    fn step(&mut self, clock: Clock, stop: &Stop) -> Progress {
        let began = Instant::now();
        let Some((task, mut driver)) = self.running.take() else { return self.begin(clock, stop) };
        let event = driver.step(&stop.requested);
        if let Task::First | Task::Alone(_) | Task::YearByYear(0) = task {
            let year = if let Task::Alone(year) | Task::YearByYear(year) = task { year } else { self.last() };
            self.bounds[year] =
                if event.bound.value > self.bounds[year].value { event.bound } else { self.bounds[year] };
        }
        let improved = match event.progress {
            Progress::Ended(ending) if task == Task::First && driver.design().is_none() => {
                self.tasks.push_front(task);
                return Progress::Ended(match ending {
                    Ending::Infeasible(why) => Ending::Infeasible(self.earliest_obstacle(why, stop)),
                    ending => ending,
                });
            }
            Progress::Ended(_) => self.conclude(&task, driver.design()),
            progress => {
                let is_shown =
                    task == Task::Alone(self.last()) && clock.limit.is_some() && clock.used >= self.next_look;
                let looked = Instant::now();
                let improved = (is_shown && matches!(progress, Progress::Step(_))).then(|| {
                    let improved = self.conclude(&task, driver.design());
                    self.next_look = clock.used + 30 * looked.elapsed();
                    improved
                });
                self.running = Some((task, driver));
                improved.flatten()
            }
        };
        match (improved, &self.best) {
            (Some(origin), Some(best)) => self.searches.step(best, origin, clock.used + began.elapsed()),
            _ => Progress::Quiet,
        }
    }

    /// All that is bought up to a year, with that year's routing, costs at least that year's own bound. The plan's cost
    /// is a positive combination of those totals, and of the routing costs once more.
    fn bound(&self) -> Bound {
        let (mut value, mut so_far) = (0.0, 0.0_f64);
        for (year, (bound, routing)) in self.bounds.iter().zip(&self.routing_bounds).enumerate() {
            so_far = so_far.max(bound.value);
            value += self.part(year) * so_far + self.horizon.weight(year + 1) * routing;
        }
        let cost = self.best.as_ref().map_or(0.0, |best| best.cost());
        debug_assert!(self.best.is_none() || value <= cost * (1.0 + 1e-7), "{value} is above a plan of {cost}");
        match self.least_cost {
            Some(least) => Bound { value: least.min(cost), proof: Proof::FixedMetrics },
            None => Bound { value: value.min(cost), ..self.bounds[self.last()] },
        }
    }

    fn stage(&self) -> Option<Stage> {
        Some(self.searches.stage())
    }

    fn extend(&mut self) {
        self.searches.extend();
    }

    fn rollout(&self) -> Option<&Arc<Rollout>> {
        self.best.as_ref()
    }
}
