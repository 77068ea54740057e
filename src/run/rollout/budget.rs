//! The largest factor on all demands that a budget covers, by searches at one factor after another.

use std::sync::Arc;
use std::time::Instant;

use super::{Searches, ending};
use crate::design::{Affordable, CostParts, Design, Rollout, Routing, link_uses};
use crate::problem::{Problem, RoutingModel, to_digits};
use crate::run::engine::{Clock, Engine};
use crate::run::{Driver, Options};
use crate::solver::{Bound, Ending, Origin, Progress, Stage, Stop, widest_routing};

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

pub(super) struct BudgetSearch {
    searches: Searches,
    problem: Arc<Problem>,
    budget: f64,
    floor: f64,
    running: Option<(f64, Aim, Driver)>,
    best: Option<Arc<Rollout>>,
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
    let floors = match problem.model.routing {
        RoutingModel::Integer => [1.0 / (growth * largest); 2],
        _ => [smallest / load, MARGIN * budget / (load * problem.links().map(by_the_unit).sum::<f64>())],
    };
    floors.into_iter().filter(|&floor| floor > 0.0).fold(1e-6, f64::min)
}

impl BudgetSearch {
    pub fn new(problem: &Arc<Problem>, budget: f64, options: &Options) -> Self {
        Self {
            searches: Searches::new(problem, options),
            problem: problem.clone(),
            budget,
            floor: floor(problem, budget),
            running: None,
            best: None,
            probes: Vec::new(),
            misses: Vec::new(),
            ruled_out: f64::INFINITY,
            stride: 0.1,
            is_polished: false,
            may_try_a_proof: true,
            start: None,
        }
    }

    fn scale(&self) -> Option<f64> {
        Some(self.best.as_ref()?.affordable?.scale)
    }

    fn covers(&self, cost: f64) -> bool {
        cost <= self.budget * (1.0 + 1e-12)
    }

    fn begin(&mut self, clock: Clock, stop: &Stop) -> Progress {
        let is_settled =
            self.scale().is_some_and(|scale| self.ruled_out <= (scale * (1.0 + 1.01 * RESOLUTION)).max(self.floor));
        let is_spent = !self.searches.is_open_ended(clock) && self.searches.count >= FIXED_SEARCHES;
        let over = if self.best.is_some() { Ending::Finished } else { Ending::NoneFound };
        match ending(stop, self.best.is_some()) {
            ending if is_settled && (self.is_polished || self.scale() == Some(0.0) || ending.is_some() || is_spent) => {
                return Progress::Ended(Ending::Optimal);
            }
            None if self.best.is_none() && self.ruled_out <= self.floor => {
                return Progress::Ended(Ending::Infeasible(
                    "what is pre-installed, frozen or kept costs more than the budget".into(),
                ));
            }
            Some(ending) => return Progress::Ended(ending),
            None if is_spent => return Progress::Ended(over),
            None => {}
        }
        let (scale, aim) = match self.scale() {
            Some(scale) if is_settled => (scale, Aim::Polish),
            Some(scale) => self.beyond(scale),
            None => (self.first_scale(), Aim::Decide),
        };
        let growth = self.problem.rules.horizon.map_or(1.0, |horizon| horizon.scale(horizon.years - 1));
        let is_in_range = scale <= MAX_SCALE && self.problem.ensure_scalable(1.01 * scale * growth).is_ok();
        let Some(problem) = self.problem.scaled(scale).ok().filter(|_| is_in_range).map(Arc::new) else {
            return Progress::Ended(over);
        };
        if aim == Aim::Polish {
            (self.start, self.misses, self.stride) =
                (self.best.as_ref().map(|best| best.last().design.clone()), Vec::new(), 0.001);
        }
        let engine = super::engine_for_demands(&problem, &self.searches.options(self.start.clone()));
        // Until some factor is covered, each miss gives the next search more time.
        let share = SHARE_A_SEARCH * if self.best.is_none() { (1 + self.misses.len() / 2) as f64 } else { 1.0 };
        self.running = Some((scale, aim, self.searches.driver(engine, &problem, share, clock)));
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

    fn beyond(&mut self, best: f64) -> (f64, Aim) {
        let cost = self.best.as_ref().map_or(self.budget, |best| best.cost());
        self.misses.retain(|miss| best < miss.scale && miss.scale < self.ruled_out);
        let nearest = self.misses.iter().min_by(|a, b| a.scale.total_cmp(&b.scale));
        let halfway = |upper: f64| (best * upper).sqrt();
        let scale = match nearest {
            Some(miss) if self.misses.len() >= 2 || miss.scale < 1.005 * best => {
                let highest = self
                    .probes
                    .iter()
                    .filter(|probe| probe.scale < self.ruled_out)
                    .max_by(|a, b| a.scale.total_cmp(&b.scale));
                let provable = highest.map_or(f64::INFINITY, |probe| {
                    1.01 * self.estimate(probe.scale, probe.bound.value).max(probe.scale)
                });
                self.may_try_a_proof ^= true;
                if self.may_try_a_proof || provable > 0.98 * self.ruled_out {
                    self.may_try_a_proof = true;
                    return (best, Aim::Polish);
                }
                provable
            }
            Some(miss) => self
                .estimate(miss.scale, miss.cost)
                .clamp(best + 0.2 * (miss.scale - best), halfway(miss.scale).max(best + 0.8 * (miss.scale - best))),
            // Where searches end in proofs, the factor just over the best either settles it or leads to a jump.
            None if self.ruled_out.is_finite() && self.stride > 0.01 && self.searches.count.is_multiple_of(2) => best,
            None => {
                self.stride = (2.0 * self.stride).min(8.0);
                self.estimate(best, cost).max(best * (1.0 + self.stride)).min(halfway(self.ruled_out))
            }
        };
        (scale.max(best * (1.0 + RESOLUTION)), Aim::Decide)
    }

    fn carrying_nothing(&self) -> Option<(f64, Rollout)> {
        let problem = Arc::new(self.problem.scaled(0.0).ok()?);
        let year = (problem.clone(), Arc::new(Design::empty(&problem)));
        let rollout = Rollout::checked(vec![year; problem.rules.horizon.map_or(1, |horizon| horizon.years)])?;
        self.covers(rollout.cost()).then_some((0.0, rollout))
    }

    /// The same modules with as much more traffic as they and the budget have room for.
    fn stretched(&self, scale: f64, found: &Rollout, stop: &Stop) -> Option<(f64, Rollout)> {
        let (problem, horizon) = (&self.problem, self.problem.rules.horizon);
        let is_free = problem.links().all(|link| problem.network[link].routing_cost == 0.0);
        let (mut factor, mut routing, mut designs) = (f64::INFINITY, 0.0, Vec::new());
        for (number, year) in found.years.iter().enumerate() {
            let flows =
                (is_free && !stop.is_due()).then(|| widest_routing(&year.problem, &year.design, stop)).flatten();
            let design = Design {
                modules: year.design.modules.clone(),
                routing: flows.map_or_else(|| year.design.routing.clone(), Routing::Flows),
            };
            let uses = link_uses(&year.problem, &design);
            let room = uses
                .values()
                .filter(|used| used.load > year.problem.tolerance)
                .map(|used| used.capacity * problem.rules.usable_share() / used.load);
            factor = room.fold(factor, f64::min);
            routing += CostParts::of(&uses).routing * horizon.map_or(1.0, |horizon| horizon.weight(number));
            designs.push(design);
        }
        factor = if routing > 0.0 {
            factor.min(1.0 + (self.budget - found.cost()) * (1.0 - 1e-9) / routing)
        } else {
            factor
        };
        if problem.model.routing == RoutingModel::Integer {
            // Demands are rounded up, so the factor can grow until the first of them needs another unit.
            let demands = problem.network.demands.values().zip(found.years[0].problem.network.demands.values());
            factor = demands
                .filter(|(own, _)| own.value > 0.0)
                .map(|(own, scaled)| scaled.value / own.exact_value() / scale)
                .fold(f64::INFINITY, f64::min);
        }
        let digits = if routing > 0.0 || problem.model.routing == RoutingModel::Integer { 15 } else { 11 };
        let scale =
            Some(to_digits(scale * factor, digits)).filter(|&stretched| stretched > scale && stretched <= MAX_SCALE)?;
        let scaled = problem.scaled(scale).ok()?;
        let years = designs.into_iter().enumerate().map(|(year, design)| {
            let problem = scaled.scaled(horizon.map_or(1.0, |horizon| horizon.scale(year))).ok()?;
            let routing = design.routing.rescaled(&problem);
            Some((Arc::new(problem), Arc::new(Design { routing, ..design })))
        });
        Rollout::checked(years.collect::<Option<_>>()?)
            .filter(|rollout| self.covers(rollout.cost()))
            .map(|rollout| (scale, rollout))
    }
}

impl Engine for BudgetSearch {
    fn step(&mut self, clock: Clock, stop: &Stop) -> Progress {
        let began = Instant::now();
        let Some((scale, aim, mut driver)) = self.running.take() else { return self.begin(clock, stop) };
        let (event, cost) = (driver.step(&stop.requested), driver.cost());
        let is_ruled_out = event.bound.value > self.budget * (1.0 + MARGIN)
            || matches!(event.progress, Progress::Ended(Ending::Infeasible(_)));
        let is_decided = aim == Aim::Decide && (is_ruled_out || self.covers(cost));
        match event.progress {
            Progress::Ended(ending @ Ending::Infeasible(_)) if scale <= self.floor => return Progress::Ended(ending),
            Progress::Ended(_) => {}
            _ if is_decided => {}
            _ => {
                self.running = Some((scale, aim, driver));
                return Progress::Quiet;
            }
        }
        let (probe, found) = (Probe { scale, cost, bound: event.bound }, driver.rollout());
        self.probes.push(probe);
        self.start = found.as_ref().map(|found| found.last().design.clone()).or(self.start.take());
        let better = match found.filter(|_| self.covers(cost)) {
            Some(found) => Some(self.stretched(scale, &found, stop).unwrap_or((scale, (*found).clone()))),
            None if is_ruled_out => {
                self.ruled_out = self.ruled_out.min(scale);
                (scale <= self.floor).then(|| self.carrying_nothing()).flatten()
            }
            None => {
                self.misses.push(probe);
                None
            }
        };
        let best = self.scale().zip(self.best.as_deref().cloned());
        let better = better.filter(|(scale, found)| {
            best.as_ref().is_none_or(|(held, best)| {
                *scale > held * (1.0 + 1e-9) || scale >= held && found.cost() < best.cost() * (1.0 - 1e-9)
            })
        });
        let is_better = better.is_some();
        self.is_polished = aim == Aim::Polish || self.is_polished && !is_better;
        self.best = better.or(best).map(|(scale, rollout)| {
            Arc::new(Rollout {
                affordable: Some(Affordable {
                    scale,
                    bound: if self.ruled_out <= self.floor { scale } else { self.ruled_out.max(scale) },
                }),
                ..rollout
            })
        });
        match self.best.as_ref().filter(|_| is_better) {
            Some(best) => self.searches.step(best, Origin::Budget, clock.used + began.elapsed()),
            None => Progress::Quiet,
        }
    }

    /// On the cost at the best factor.
    fn bound(&self) -> Bound {
        let below = self.probes.iter().filter(|probe| Some(probe.scale) <= self.scale()).map(|probe| probe.bound);
        let bound = below.max_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or_default();
        let cost = self.best.as_ref().map_or(0.0, |best| best.cost());
        // With no traffic, only what is there already is paid for.
        Bound { value: if self.scale() == Some(0.0) { cost } else { bound.value.min(cost) }, ..bound }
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
