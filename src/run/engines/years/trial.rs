//! A routing for each year that is being worked on, and the plan that follows from those.

use std::ops::RangeInclusive;
use std::sync::Arc;

use fastrand::Rng;

use super::purchases::LinkPlan;
use crate::design::{Design, Rollout, Routing};
use crate::problem::{Horizon, LinkId, LinkMap, Module, Modules, Problem, Splitting};

/// In percent. Earlier years are rerouted at no less a discount, so that of plans that cost the same, one that buys
/// later is found.
const LEAST_DISCOUNT: f64 = 0.1;

pub(super) struct Trial {
    horizon: Horizon,
    /// By year.
    problems: Vec<Arc<Problem>>,
    /// By year. Empty until there is a first design.
    pub routings: Vec<Routing>,
}

/// What all links buy for given routings.
struct AllPurchases {
    /// Discounted, with routing.
    cost: f64,
    /// By link and year: all bought so far.
    modules: LinkMap<Vec<Modules>>,
    is_proven: bool,
}

impl Trial {
    pub fn new(problems: &[Arc<Problem>], horizon: Horizon) -> Self {
        Self { horizon, problems: problems.to_vec(), routings: Vec::new() }
    }

    pub fn restart_from(&mut self, plan: &Rollout) {
        self.routings = plan.years.iter().map(|year| year.design.routing.clone()).collect();
    }

    /// Gives these years one routing, each for its own traffic.
    pub fn reroute(&mut self, years: RangeInclusive<usize>, routing: &Routing) {
        self.routings.resize(self.problems.len(), routing.clone());
        for year in years {
            self.routings[year] = routing.rescaled(&self.problems[year]);
        }
    }

    fn link_plan(&self, link: LinkId) -> LinkPlan<'_> {
        LinkPlan { problems: &self.problems, horizon: self.horizon, link }
    }

    /// By link and year.
    fn loads(&self) -> LinkMap<Vec<f64>> {
        let loads: Vec<_> =
            self.problems.iter().zip(&self.routings).map(|(problem, routing)| routing.needs(problem)).collect();
        self.problems[0].network.per_link(|link| loads.iter().map(|loads| loads[link]).collect())
    }

    /// `None` if some link cannot hold its loads.
    fn cheapest_purchases(&self) -> Option<AllPurchases> {
        let mut all = AllPurchases { cost: 0.0, modules: LinkMap::default(), is_proven: true };
        for (link, loads) in self.loads().iter() {
            let plan = self.link_plan(link);
            let (purchases, is_proven) = plan.purchases(loads)?;
            let carried: f64 = loads.iter().enumerate().map(|(year, load)| self.horizon.weight(year) * load).sum();
            all.cost += purchases.cost + self.problems[0].network[link].routing_cost * carried;
            all.modules.push(plan.modules(&purchases));
            all.is_proven &= is_proven;
        }
        Some(all)
    }

    /// The cost of the cheapest purchases, if it is proven that these routings allow none cheaper.
    pub fn least_cost(&self) -> Option<f64> {
        self.cheapest_purchases().filter(|bought| bought.is_proven).map(|bought| bought.cost)
    }

    /// The routings with those purchases, if that costs no more than `to_match`.
    pub fn planned(&self, to_match: f64) -> Option<Rollout> {
        let AllPurchases { cost, modules, .. } = self.cheapest_purchases().filter(|bought| bought.cost <= to_match)?;
        let designs = self.problems.iter().enumerate().map(|(year, problem)| {
            let modules = modules.map(|by_year| by_year[year].clone());
            (problem.clone(), Arc::new(Design::new(problem, modules, self.routings[year].clone())))
        });
        let rollout = Rollout::checked(designs.collect());
        match rollout.as_ref().map(Rollout::cost) {
            Some(found) => debug_assert!((found - cost).abs() <= 1e-6 * cost.max(1.0), "{cost} comes to {found}"),
            None => debug_assert!(self.may_fail_the_check(), "a plan of {cost} does not pass the check"),
        }
        rollout
    }

    /// A link that stays up from an earlier year may break a rule on metrics, and the shares of another year's periods
    /// need not be whole.
    fn may_fail_the_check(&self) -> bool {
        let Problem { network, model, .. } = &*self.problems[0];
        model.has_metrics() || network.periods.is_some() && model.routing.splitting() == Splitting::WholeUnits
    }

    /// The last of the years as a problem whose cost is, but for a constant, that of the whole plan.
    pub fn priced_for(&self, years: &RangeInclusive<usize>, noise: f64, rng: &mut Rng) -> Problem {
        let last = *years.end();
        let problem = &self.problems[last];
        let loads = self.loads();
        let mut horizon = self.horizon;
        let carried: f64 =
            years.clone().map(|year| horizon.weight(year) * horizon.scale(year) / horizon.scale(last)).sum();
        let most = problem.max_load();
        if last + 1 < self.problems.len() {
            horizon.discount = horizon.discount.max(LEAST_DISCOUNT);
        }
        problem.with_offers(|link, offer| {
            let ladder = LinkPlan { horizon, ..self.link_plan(link) }.ladder(&loads[link], years, most);
            let factor = (noise * (2.0 * rng.f64() - 1.0)).exp();
            let Some(free) = ladder.first() else { return };
            let steps = ladder.windows(2).filter(|pair| pair[1].capacity > pair[0].capacity).map(|pair| pair[1]);
            offer.modules = steps
                .map(|level| Module {
                    capacity: level.capacity - free.capacity,
                    cost: (level.cost - free.cost).max(0.0) * factor,
                })
                .collect();
            offer.preinstalled = free.capacity;
            offer.preinstalled_cost = 0.0;
            offer.routing_cost *= carried;
        })
    }
}
