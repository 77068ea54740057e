//! What one link should buy in which year, given the load that it must carry in each.
//!
//! With the other years' loads fixed, a plan's cost on a link is a step function of its load in some years. That is a
//! ladder like any other, so the one solver can reroute those years at their true cost to the whole plan.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::problem::{CapacityModel, Horizon, Level, LinkId, Modules, Problem};

/// The most purchases that are tried in one year, and the most ways that are carried into the next.
const MAX_CHOICES: usize = 24;
/// The levels of a ladder are this far apart at least, as a share of their distance from the load at hand.
const COARSENESS: f64 = 0.25;
const MAX_LEVELS: usize = 120;

pub(super) struct Purchases {
    /// Discounted, without routing.
    pub cost: f64,
    /// By year: the capacity that may be loaded.
    capacities: Vec<f64>,
}

pub(super) struct LinkPlan<'a> {
    /// By year.
    pub problems: &'a [Arc<Problem>],
    pub horizon: Horizon,
    pub link: LinkId,
}

impl LinkPlan<'_> {
    /// The cheapest, by dynamic programming over the capacity held, and whether every way was tried, so that none is
    /// cheaper. `None` if the link cannot hold the loads.
    pub fn purchases(&self, loads: &[f64]) -> Option<(Purchases, bool)> {
        let needs: Vec<f64> = loads.iter().zip(self.problems).map(|(load, problem)| load - problem.tolerance).collect();
        let ground = self.problems[0].ladders[self.link].ground();
        let mut ways = vec![Purchases { cost: ground.cost, capacities: Vec::new() }];
        let mut is_proven = true;
        for year in 0..needs.len() {
            let mut next = Vec::new();
            for way in &ways {
                let held = way.capacities.last().copied().unwrap_or(ground.capacity);
                let choices = self.choices(held, loads[year], &needs[year..]);
                is_proven &= choices.len() <= MAX_CHOICES;
                next.extend(choices.into_iter().map(|bought| Purchases {
                    cost: way.cost + bought.cost * self.horizon.weight(year),
                    capacities: [&way.capacities[..], &[held + bought.capacity]].concat(),
                }));
            }
            // Of ways that cost and hold the same, the one that bought later stays.
            next.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.capacities[year].total_cmp(&a.capacities[year])));
            next.dedup_by(|dearer, kept| dearer.capacities[year] <= kept.capacities[year]);
            if next.len() > MAX_CHOICES {
                is_proven = false;
                next.drain(MAX_CHOICES - 1..next.len() - 1);
            }
            ways = next;
        }
        ways.into_iter().next().map(|cheapest| (cheapest, is_proven))
    }

    /// What could be added to `held` now, for this year's load and the needs from this year on.
    fn choices(&self, held: f64, load: f64, needs: &[f64]) -> Vec<Level> {
        let problem = &self.problems[0];
        let ladder = &problem.ladders[self.link];
        let ground = ladder.ground();
        let peak = needs.iter().copied().fold(0.0, f64::max);
        if needs[0] <= held {
            return vec![Level { capacity: 0.0, cost: 0.0 }];
        }
        let holding = |need: f64| ladder.cover(ground.capacity + need - held, 0.0);
        let levels: Vec<Level> = match problem.model.capacities {
            CapacityModel::Linear => vec![holding(load)],
            CapacityModel::Explicit if held <= ground.capacity => vec![holding(peak)],
            CapacityModel::Explicit => Vec::new(),
            _ => {
                // A module that this year can do without is no cheaper now than later.
                let largest = problem.network[self.link]
                    .modules
                    .iter()
                    .fold(0.0, |largest, &module| problem.usable(module).capacity.max(largest));
                let most = holding(peak.min(needs[0] + largest));
                let first = ladder.position(ground.capacity + needs[0] - held);
                let nearest = (first..first.saturating_add(MAX_CHOICES)).map(|position| ladder.level(position));
                nearest.take_while(|level| level.capacity < most.capacity).chain([most]).collect()
            }
        };
        // A level's cost holds what the link costs as soon as it has any capacity, and that is paid once.
        let paid = if held > 0.0 { ground.cost.max(problem.fixed_cost(self.link)) } else { 0.0 };
        let added = levels
            .into_iter()
            .map(|level| Level { capacity: level.capacity - ground.capacity, cost: level.cost - paid });
        added.filter(|bought| held + bought.capacity >= needs[0] * (1.0 - 1e-15)).collect()
    }

    /// By year: all modules bought so far.
    pub fn modules(&self, purchases: &Purchases) -> Vec<Modules> {
        let problem = &self.problems[0];
        let ground = problem.ladders[self.link].ground().capacity;
        let mut held = problem.modules_for(self.link, 0.0);
        let mut capacity = ground;
        let bought = |&next: &f64| {
            let added = next - std::mem::replace(&mut capacity, next);
            for (module, count) in problem.further_modules(self.link, ground + added).iter() {
                held.add(module, count);
            }
            held.clone()
        };
        purchases.capacities.iter().map(bought).collect()
    }

    /// The plan's cost on this link by its load in the last of `years`, from no load up. Those years share one routing,
    /// and the others keep their `loads`.
    pub fn ladder(&self, loads: &[f64], years: &RangeInclusive<usize>, most: f64) -> Vec<Level> {
        let last = *years.end();
        let problem = &self.problems[last];
        let at_hand = loads[last];
        let factor = |year: usize| self.horizon.scale(year) / self.horizon.scale(last);
        let least_stride = match problem.model.capacities {
            CapacityModel::Linear => 0.02 * at_hand.max(most / problem.network.link_count() as f64),
            _ => 4.0 * problem.tolerance,
        };
        let mut levels = Vec::new();
        let mut loads = loads.to_vec();
        let mut load = 0.0;
        while levels.len() < MAX_LEVELS {
            for year in years.clone() {
                loads[year] = load * factor(year);
            }
            let Some((purchases, _)) = self.purchases(&loads) else { break };
            let capacity =
                years.clone().map(|year| purchases.capacities[year] / factor(year)).fold(f64::INFINITY, f64::min);
            levels.push(Level { capacity, cost: purchases.cost });
            if capacity >= most {
                break;
            }
            let next = capacity.max(load) + (COARSENESS * (capacity - at_hand).abs()).max(least_stride);
            load = if load < at_hand && capacity + problem.tolerance < at_hand { next.min(at_hand) } else { next };
        }
        levels
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Network, Rules};

    #[test]
    fn a_large_module_is_bought_early_only_where_that_pays() {
        let text =
            "NODES (\nA\nB\n)\nLINKS (\nL ( A B ) 0 0 0 7 ( 10 10 40 26 )\n)\nDEMANDS (\nD ( A B ) 1 1 UNLIMITED\n)\n";
        let rules = Rules::default().years(2, 0.0, 100.0);
        let problem =
            Problem::with_rules(Network::parse("pair", text.as_bytes()).unwrap(), "UUMYCANN".parse().unwrap(), rules)
                .unwrap();
        let problems = [Arc::new(problem.clone()), Arc::new(problem)];
        let plan = LinkPlan { problems: &problems, horizon: rules.horizon.unwrap(), link: LinkId::new(0) };
        let cases =
            [([15.0, 50.0], 38.0, [40.0, 50.0]), ([5.0, 45.0], 30.0, [10.0, 50.0]), ([0.0, 25.0], 16.5, [0.0, 40.0])];
        for (loads, cost, capacities) in cases {
            let (purchases, _) = plan.purchases(&loads).unwrap();
            assert_eq!((purchases.cost, &purchases.capacities[..]), (cost, &capacities[..]));
            assert_eq!(plan.modules(&purchases).iter().map(Modules::capacity).collect::<Vec<_>>(), capacities);
        }
    }
}
