//! The largest factor on all demands that a budget covers, by searches at one factor after another.

use std::sync::Arc;

use super::subsearches::{Subsearches, ending};
use crate::design::{Affordable, CostParts, Design, Rollout, Routing, link_uses};
use crate::problem::{Horizon, Problem, Question, Splitting, to_digits};
use crate::run::Driver;
use crate::run::engine::{Clock, Engine};
use crate::solver::{Bound, Ending, Incumbent, PlanningMethod, Progress, Settings, Stage, Stop, widest_routing};

/// A factor counts as the largest once one that is larger by this share is ruled out.
const RESOLUTION: f64 = 1e-5;
/// Over this factor the search gives up.
const MAX_SCALE: f64 = 1e9;
/// A bound is over the budget if it passes it by this share.
const MARGIN: f64 = 1e-9;
const SHARE_A_SEARCH: f64 = 0.1;
/// With no time to fill, there are this many searches at most.
const FIXED_SEARCHES: u64 = 24;
/// A first guess at how the factor grows with the cost: a little faster, since large modules are cheaper.
const ELASTICITY: f64 = 1.3;

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// It ends as soon as a design is within the budget, or the bound is not.
    Decide,
    /// To make the design at the best factor cheaper, and so leave money for a larger one.
    Polish,
}

/// What a search found at one factor.
#[derive(Clone, Copy)]
struct Probe {
    scale: f64,
    cost: f64,
    bound: Bound,
}

/// The search at one factor, while it runs.
struct Running {
    scale: f64,
    aim: Aim,
    driver: Driver,
}

/// Designs within the budget, for the demands times a factor.
struct Covered {
    scale: f64,
    rollout: Rollout,
}

pub(super) struct BudgetSearch {
    searches: Subsearches,
    problem: Arc<Problem>,
    budget: f64,
    horizon: Option<Horizon>,
    floor: f64,
    running: Option<Running>,
    probes: Vec<Probe>,
    /// The searches that found nothing within the budget, and proved nothing, since the last polish.
    misses: Vec<Probe>,
    /// The least factor that is proven to be beyond the budget.
    ruled_out: f64,
    /// How far the next factor goes beyond the best at least, while none larger has failed.
    stride: f64,
    is_polished: bool,
    may_try_a_proof: bool,
    start: Option<Arc<Design>>,
}

/// A factor so small that no smaller one costs less, but for `MARGIN`: all traffic fits the smallest capacity that there
/// is, each demand is at most one unit, and what is paid by the unit comes to nothing. If the budget does not cover this
/// factor, it covers none.
fn floor(problem: &Problem, budget: f64) -> f64 {
    let growth = problem.rules.horizon.map_or(1.0, |of| (0..of.years).map(|year| of.scale(year)).sum());
    let load = 2.0 * growth * problem.total_traffic();
    let capacities = problem.ladders.values().flat_map(|ladder| [0, 1].map(|position| ladder.level(position).capacity));
    let smallest = capacities.filter(|&capacity| capacity > 0.0).fold(f64::INFINITY, f64::min);
    let by_the_unit = |link| {
        let ladder = &problem.ladders[link];
        problem.network[link].routing_cost + if ladder.is_linear() { ladder.rate() } else { 0.0 }
    };
    let largest = problem.network.demands.values().fold(0.0, |most, demand| demand.value.max(most));
    let floors = match problem.model.routing.splitting() {
        Splitting::WholeUnits => [1.0 / (growth * largest); 2],
        _ => [smallest / load, MARGIN * budget / (load * problem.links().map(by_the_unit).sum::<f64>())],
    };
    floors.into_iter().filter(|&floor| floor > 0.0).fold(1e-6, f64::min)
}

/// The largest factor that is known to be covered.
fn best_scale(incumbent: &Incumbent) -> Option<f64> {
    Some(incumbent.rollout()?.affordable?.scale)
}

/// What a search at one factor has found. A single design counts as a plan of one year.
fn rollout_of(driver: &Driver) -> Option<Rollout> {
    match driver.incumbent().rollout() {
        Some(rollout) => Some(Rollout::clone(rollout)),
        None => Rollout::checked(vec![(driver.problem().clone(), driver.incumbent().best()?.design.clone())]),
    }
}

impl Covered {
    fn is_better_than(&self, other: &Self) -> bool {
        self.scale > other.scale * (1.0 + 1e-9)
            || self.scale >= other.scale && self.rollout.cost() < other.rollout.cost() * (1.0 - 1e-9)
    }
}

impl BudgetSearch {
    pub fn new(problem: &Arc<Problem>, budget: f64, horizon: Option<Horizon>, settings: Settings) -> Self {
        Self {
            searches: Subsearches::new(problem, settings),
            problem: problem.clone(),
            budget,
            horizon,
            floor: floor(problem, budget),
            running: None,
            probes: Vec::new(),
            misses: Vec::new(),
            ruled_out: f64::INFINITY,
            stride: 0.1,
            is_polished: false,
            may_try_a_proof: true,
            start: None,
        }
    }

    fn covers(&self, cost: f64) -> bool {
        cost <= self.budget * (1.0 + 1e-12)
    }

    /// Begins the search at the next factor, unless the question is over.
    fn begin(&mut self, incumbent: &Incumbent, clock: &Clock, stop: &Stop) -> Progress {
        let best = best_scale(incumbent);
        let is_settled = best.is_some_and(|best| self.ruled_out <= (best * (1.0 + 1.01 * RESOLUTION)).max(self.floor));
        let is_spent = !self.searches.is_open_ended(clock) && self.searches.count >= FIXED_SEARCHES;
        let exhausted = if best.is_some() { Ending::Finished } else { Ending::NoneFound };
        let stopped = ending(incumbent, stop);
        if is_settled && (self.is_polished || best == Some(0.0) || stopped.is_some() || is_spent) {
            return Progress::Ended(Ending::Optimal);
        }
        if let Some(ending) = stopped {
            return Progress::Ended(ending);
        }
        if best.is_none() && self.ruled_out <= self.floor {
            let why = "what is pre-installed, frozen or kept costs more than the budget";
            return Progress::Ended(Ending::Infeasible(why.into()));
        }
        if is_spent {
            return Progress::Ended(exhausted);
        }
        let (scale, aim) = match best {
            Some(best) if is_settled => (best, Aim::Polish),
            Some(best) => self.beyond(best, incumbent.value()),
            None => (self.first_scale(), Aim::Decide),
        };
        let growth = self.horizon.map_or(1.0, |horizon| horizon.scale(horizon.years - 1));
        let is_in_range = scale <= MAX_SCALE && self.problem.ensure_scalable(1.01 * scale * growth).is_ok();
        let Some(problem) = self.problem.scaled(scale).ok().filter(|_| is_in_range).map(Arc::new) else {
            return Progress::Ended(exhausted);
        };
        if aim == Aim::Polish {
            self.start = incumbent.best().map(|best| best.design.clone());
            self.misses.clear();
            self.stride = 0.001;
        }
        let question = self.horizon.map_or(Question::Design, Question::Plan);
        let settings = self.searches.next_settings(self.start.clone());
        // Until some factor is covered, each miss gives the next search more time.
        let share = SHARE_A_SEARCH * if best.is_none() { (1 + self.misses.len() / 2) as f64 } else { 1.0 };
        let driver = self.searches.driver(question, &problem, settings, share, clock);
        self.running = Some(Running { scale, aim, driver });
        Progress::Quiet
    }

    /// The factor at which the budget would be spent, by what is known of one factor.
    fn estimate(&self, scale: f64, cost: f64) -> f64 {
        scale * (self.budget / cost).powf(ELASTICITY).clamp(1e-2, 16.0)
    }

    fn first_scale(&self) -> f64 {
        let lower = |last: &Probe| {
            self.estimate(last.scale, last.cost).min(last.scale * 0.6_f64.powi(self.probes.len() as i32))
        };
        self.probes.last().map_or(1.0, lower).max(self.floor)
    }

    /// What to try after the best factor so far, which has this cost.
    fn beyond(&mut self, best: f64, cost: f64) -> (f64, Aim) {
        self.misses.retain(|miss| best < miss.scale && miss.scale < self.ruled_out);
        let nearest = self.misses.iter().min_by(|a, b| a.scale.total_cmp(&b.scale));
        let halfway = |upper: f64| (best * upper).sqrt();
        let scale = match nearest {
            Some(miss) if self.misses.len() >= 2 || miss.scale < 1.005 * best => {
                // Polishing takes turns with attempts at a proof.
                let provable = self.provable_scale();
                if !self.may_try_a_proof || provable > 0.98 * self.ruled_out {
                    self.may_try_a_proof = true;
                    return (best, Aim::Polish);
                }
                self.may_try_a_proof = false;
                provable
            }
            Some(miss) => {
                let gap = miss.scale - best;
                self.estimate(miss.scale, miss.cost).clamp(best + 0.2 * gap, halfway(miss.scale).max(best + 0.8 * gap))
            }
            // Where searches end in proofs, the factor just over the best either settles it or leads to a jump.
            None if self.ruled_out.is_finite() && self.stride > 0.01 && self.searches.count.is_multiple_of(2) => best,
            None => {
                self.stride = (2.0 * self.stride).min(8.0);
                self.estimate(best, cost).max(best * (1.0 + self.stride)).min(halfway(self.ruled_out))
            }
        };
        (scale.max(best * (1.0 + RESOLUTION)), Aim::Decide)
    }

    /// A factor at which the bound is likely to pass the budget.
    fn provable_scale(&self) -> f64 {
        let open = self.probes.iter().filter(|probe| probe.scale < self.ruled_out);
        let highest = open.max_by(|a, b| a.scale.total_cmp(&b.scale));
        highest.map_or(f64::INFINITY, |probe| 1.01 * self.estimate(probe.scale, probe.bound.value).max(probe.scale))
    }

    fn carrying_nothing(&self) -> Option<Covered> {
        let problem = Arc::new(self.problem.scaled(0.0).ok()?);
        let year = (problem.clone(), Arc::new(Design::empty(&problem)));
        let rollout = Rollout::checked(vec![year; self.horizon.map_or(1, |horizon| horizon.years)])?;
        self.covers(rollout.cost()).then_some(Covered { scale: 0.0, rollout })
    }

    /// The same modules with as much more traffic as they and the budget have room for.
    fn stretched(&self, found: &Covered, stop: &Stop) -> Option<Covered> {
        let problem = &self.problem;
        let is_routing_free = problem.links().all(|link| problem.network[link].routing_cost == 0.0);
        let mut factor = f64::INFINITY;
        let mut routing_cost = 0.0;
        let mut designs = Vec::new();
        for (number, year) in found.rollout.years.iter().enumerate() {
            let mut design = Design::clone(&year.design);
            if is_routing_free
                && !stop.is_due()
                && let Some(flows) = widest_routing(&year.problem, &year.design, stop)
            {
                design.routing = Routing::Flows(flows);
            }
            let uses = link_uses(&year.problem, &design);
            for used in uses.values().filter(|used| used.load > year.problem.tolerance) {
                factor = factor.min(used.capacity * problem.rules.usable_share() / used.load);
            }
            routing_cost += CostParts::of(&uses).routing * self.horizon.map_or(1.0, |horizon| horizon.weight(number));
            designs.push(design);
        }
        if routing_cost > 0.0 {
            factor = factor.min(1.0 + (self.budget - found.rollout.cost()) * (1.0 - 1e-9) / routing_cost);
        }
        let is_integer = problem.model.routing.splitting() == Splitting::WholeUnits;
        if is_integer {
            // Demands are rounded up, so the factor can grow until the first of them needs another unit.
            let rounded = found.rollout.years[0].problem.network.demands.values();
            let demands = problem.network.demands.values().zip(rounded).filter(|(own, _)| own.value > 0.0);
            let factors = demands.map(|(own, rounded)| rounded.value / own.exact_value() / found.scale);
            factor = factors.fold(f64::INFINITY, f64::min);
        }
        let digits = if routing_cost > 0.0 || is_integer { 15 } else { 11 };
        let scale = to_digits(found.scale * factor, digits);
        if !(scale > found.scale && scale <= MAX_SCALE) {
            return None;
        }
        let scaled = problem.scaled(scale).ok()?;
        let years = designs.into_iter().enumerate().map(|(year, design)| {
            let problem = scaled.scaled(self.horizon.map_or(1.0, |horizon| horizon.scale(year))).ok()?;
            let routing = design.routing.rescaled(&problem);
            Some((Arc::new(problem), Arc::new(Design { routing, ..design })))
        });
        let rollout = Rollout::checked(years.collect::<Option<_>>()?)?;
        self.covers(rollout.cost()).then_some(Covered { scale, rollout })
    }

    /// Takes in a search that is over. Returns what it has shown the budget to cover.
    fn conclude(&mut self, running: &Running, is_ruled_out: bool, stop: &Stop) -> Option<Covered> {
        let Running { scale, ref driver, .. } = *running;
        let cost = driver.incumbent().value();
        let probe = Probe { scale, cost, bound: driver.incumbent().bound().unwrap_or_default() };
        self.probes.push(probe);
        let found = rollout_of(driver);
        if let Some(found) = &found {
            self.start = Some(found.last().design.clone());
        }
        match found {
            Some(rollout) if self.covers(cost) => {
                let found = Covered { scale, rollout };
                Some(self.stretched(&found, stop).unwrap_or(found))
            }
            _ if is_ruled_out => {
                self.ruled_out = self.ruled_out.min(scale);
                if scale <= self.floor { self.carrying_nothing() } else { None }
            }
            _ => {
                self.misses.push(probe);
                None
            }
        }
    }

    /// Makes it the answer, with all that is proven by now of its factor and its cost.
    fn adopt(&self, incumbent: &mut Incumbent, Covered { scale, rollout }: Covered) {
        let most = if self.ruled_out <= self.floor { scale } else { self.ruled_out.max(scale) };
        incumbent.adopt_rollout(Rollout { affordable: Some(Affordable { scale, bound: most }), ..rollout });
        let below = self.probes.iter().filter(|probe| probe.scale <= scale).map(|probe| probe.bound);
        let mut bound = below.max_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or_default();
        if scale == 0.0 {
            // With no traffic, only what is there already is paid for.
            bound.value = incumbent.value();
        }
        incumbent.restate_bound(bound);
    }
}

impl Engine for BudgetSearch {
    fn step(&mut self, incumbent: &mut Incumbent, clock: &mut Clock, stop: &Stop) -> Progress {
        let Some(mut running) = self.running.take() else { return self.begin(incumbent, clock, stop) };
        let event = running.driver.step(&stop.requested);
        let is_ruled_out = event.bound.is_some_and(|bound| bound.value > self.budget * (1.0 + MARGIN))
            || matches!(event.progress, Progress::Ended(Ending::Infeasible(_)));
        let is_covered = self.covers(running.driver.incumbent().value());
        match event.progress {
            Progress::Ended(Ending::Infeasible(_)) if running.scale <= self.floor => return event.progress,
            Progress::Ended(_) => {}
            _ if running.aim == Aim::Decide && (is_ruled_out || is_covered) => {}
            _ => {
                self.running = Some(running);
                return Progress::Quiet;
            }
        }
        let held = best_scale(incumbent).zip(incumbent.rollout());
        let held = held.map(|(scale, rollout)| Covered { scale, rollout: Rollout::clone(rollout) });
        let found = self.conclude(&running, is_ruled_out, stop);
        let better = found.filter(|found| held.as_ref().is_none_or(|held| found.is_better_than(held)));
        let is_better = better.is_some();
        self.is_polished = running.aim == Aim::Polish || self.is_polished && !is_better;
        if let Some(best) = better.or(held) {
            self.adopt(incumbent, best);
        }
        if is_better { self.searches.step(incumbent, PlanningMethod::Budget, clock) } else { Progress::Quiet }
    }

    fn next_stage(&self, _: &Incumbent) -> Option<Stage> {
        Some(self.searches.stage())
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {
        self.searches.extend();
    }
}
