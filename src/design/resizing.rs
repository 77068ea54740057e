//! What it would take to move one link of a design a level up or down its ladder.

use super::{Design, Flow, Flows, Forwarding, Loads, Routing};
use crate::problem::{DemandId, LinkId, Modules, Problem};

pub(crate) struct Resizing {
    pub up: Option<StepUp>,
    pub down: Option<StepDown>,
}

pub(crate) enum StepUp {
    /// `cost` and `capacity` are on top of what the link has.
    Level { modules: Modules, capacity: f64, cost: f64 },
    /// Capacity is bought by the unit, at this price.
    Rate(f64),
}

pub(crate) struct StepDown {
    pub modules: Modules,
    /// On this link. Moving its traffic may cost something elsewhere.
    pub saving: f64,
    /// The load that would no longer fit.
    pub excess: f64,
    /// Few demands whose leaving would make room.
    pub in_the_way: Vec<DemandId>,
}

impl Resizing {
    pub fn of(problem: &Problem, design: &Design, link: LinkId) -> Self {
        let ladder = &problem.ladders[link];
        let held = problem.level_of(link, &design.modules[link]);
        let share = problem.rules.usable_share();
        let (_, holding, above) = ladder.around(held.capacity, problem.tolerance);
        let up = match [holding, above].into_iter().find(|level| level.capacity > held.capacity + problem.tolerance) {
            _ if ladder.is_linear() => Some(StepUp::Rate(ladder.rate() * share)),
            level => level.map(|level| StepUp::Level {
                modules: problem.modules_for(link, level.capacity),
                capacity: (level.capacity - held.capacity) / share,
                cost: level.cost - held.cost,
            }),
        };
        // WCS may leave a link with dearer modules than the cheapest that hold as much.
        let mut lower = [holding].into_iter().chain(ladder.below(held.capacity));
        let down = lower.find(|level| level.cost < held.cost * (1.0 - 1e-12)).map(|level| {
            let excess = (design.routing.needs(problem)[link] - level.capacity).max(0.0);
            // Under periods, those of the one that loads it most.
            let period =
                problem.network.periods.is_some().then(|| design.routing.loads(problem)[link].largest().period);
            let in_period = design.in_period(problem, period);
            let (problem, design) = in_period.as_ref().map_or((problem, design), |(problem, design)| (problem, design));
            let in_the_way = match &design.routing {
                Routing::Flows(flows) | Routing::Periods(super::Schedule { busiest: flows, .. }) => {
                    make_room(flows, &mut Loads::of(problem, flows), link, level.capacity + problem.tolerance)
                }
                Routing::Metrics(metrics) => {
                    largest(Forwarding::of(problem, metrics).crossing(problem, &[link]), excess)
                }
            };
            StepDown {
                modules: problem.modules_for(link, level.capacity),
                saving: held.cost - level.cost,
                excess,
                in_the_way,
            }
        });
        Self { up, down }
    }
}

/// The largest demands, until they add up to `excess`.
fn largest(mut crossing: Vec<(DemandId, f64)>, mut excess: f64) -> Vec<DemandId> {
    crossing.sort_by(|a, b| b.1.total_cmp(&a.1));
    let is_needed = |&(_, amount): &(DemandId, f64)| {
        excess -= amount;
        excess + amount > 0.0
    };
    crossing.into_iter().take_while(is_needed).map(|(demand, _)| demand).collect()
}

/// Takes demands off the link until it fits `capacity` in every direction and state: the smallest that is enough, or
/// else the largest.
fn make_room(flows: &Flows, loads: &mut Loads, link: LinkId, capacity: f64) -> Vec<DemandId> {
    let mut users: Vec<(DemandId, &Vec<Flow>)> =
        flows.iter().filter(|(_, flows)| flows.iter().any(|flow| flow.uses(link))).collect();
    let mut leaving = Vec::new();
    while loads.on_link(link) > capacity && !users.is_empty() {
        let case = loads.worst_case(link);
        let mut excess = loads.on_link(link) - capacity;
        let amount = |(demand, flows): (DemandId, &Vec<Flow>)| {
            flows.iter().filter(|flow| loads.counts(demand, flow, case)).map(|flow| flow.amount).sum()
        };
        let mut by_amount: Vec<(f64, _)> = users.drain(..).map(|user| (amount(user), user)).collect();
        by_amount.sort_by(|a, b| a.0.total_cmp(&b.0));
        while excess > 0.0 && !by_amount.is_empty() {
            let place = by_amount.partition_point(|&(amount, _)| amount < excess).min(by_amount.len() - 1);
            let (amount, (demand, flows)) = by_amount.remove(place);
            for flow in flows {
                loads.add(demand, flow, -flow.amount);
            }
            leaving.push(demand);
            excess -= amount;
        }
        users.extend(by_amount.into_iter().map(|(_, user)| user));
    }
    leaving
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_problem, seeded, solved};
    use crate::{Algorithm, Options};

    proptest! {
            #![proptest_config(seeded(150))]
            #[test]
            fn the_steps_cost_what_they_say_and_the_traffic_named_makes_room(problem in any_problem()) {
                let plan = solved(&problem, &Options::default().algorithm(Algorithm::Wcs));
                prop_assume!(plan.is_some());
                let design = plan.unwrap().design;
                for link in problem.links() {
    let held = problem.level_of(link, &design.modules[link]);
    let Resizing { up, down } = Resizing::of(&problem, &design, link);
                    if let Some(StepUp::Level { modules, capacity, cost }) = up {
                        let level = problem.level_of(link, &modules);
                        prop_assert!((level.capacity - held.capacity - capacity * problem.rules.usable_share()).abs() < 1e-9);
                        prop_assert_eq!(level.cost, held.cost + cost);
                    }
                    let Some(down) = down else { continue };
    let level = problem.level_of(link, &down.modules);
    let mut flows = design.flows(&problem).into_owned();
                    prop_assert!(down.saving > 0.0 && (held.cost - level.cost - down.saving).abs() < 1e-9);
                    prop_assert_eq!(down.in_the_way.is_empty(), down.excess <= problem.tolerance);
                    for &demand in &down.in_the_way {
    flows[demand].clear();
    }
                    prop_assert!(Loads::of(&problem, &flows).on_link(link) <= level.capacity + 1e-6);
                }
            }
        }
}
