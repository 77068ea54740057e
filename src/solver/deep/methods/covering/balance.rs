//! A quick test of whether capacities carry all traffic: gradient projection on the sum of squared overloads.
//!
//! If some overload cannot be avoided, the overloads, taken as lengths, give a metric inequality that the capacities
//! break, and near the minimum it is the deepest one. A budget for routing costs counts as one more capacity.

use smallvec::SmallVec;

use super::distances::Distances;
use super::inequalities::Inequality;
use crate::design::{Flow, Flows};
use crate::problem::{CapacityRows, DemandId, Hop, Level, LinkMap, Path, Problem};
use crate::solver::effort::Effort;

/// Traffic and capacity are in units of a typical step, and cost in a unit that makes a typical hop cost about that.
pub(super) struct Balance {
    rows: CapacityRows,
    distances: Distances,
    commodities: Vec<Commodity>,
    /// By capacity row: load less capacity, and the routing cost of a unit.
    excess: Vec<f32>,
    rates: Vec<f32>,
    /// Routing cost less the budget.
    overspent: f32,
    traffic_unit: f64,
    cost_unit: f64,
}

struct Commodity {
    demand: DemandId,
    /// Its place among the sources.
    source: usize,
    target: usize,
    traffic: f32,
    routes: SmallVec<[Route; 1]>,
}

struct Route {
    amount: f32,
    rate: f32,
    /// Last hop first.
    hops: Path,
}

pub(super) struct Verdict {
    /// The inequality of the latest overloads.
    pub inequality: Inequality,
    /// Whether the overloads are so small that an exact method should decide.
    pub may_fit: bool,
}

impl Balance {
    pub fn new(problem: &Problem, flows: &Flows, traffic_unit: f64) -> Self {
        let (network, rows, distances) = (&problem.network, problem.capacity_rows, Distances::new(problem));
        let cost = |row: usize| {
            network[rows.link(row)].routing_cost * traffic_unit / rows.of_link(rows.link(row)).len() as f64
        };
        let used: Vec<f64> =
            flows.values().flatten().flat_map(|flow| &flow.path).map(|&hop| cost(rows.of_hop(hop))).collect();
        let cost_unit = Some(used.iter().sum::<f64>() / used.len() as f64 * tune!("CU", 5))
            .filter(|&unit| unit > 0.0)
            .unwrap_or(1.0);
        let rates: Vec<f32> = (0..rows.count()).map(|row| (cost(row) / cost_unit).min(1e6) as f32).collect();
        let commodity = |(demand, flows): (DemandId, &Vec<Flow>)| {
            let route = |flow: &Flow| {
                Route::new((flow.amount / traffic_unit) as f32, flow.path.iter().rev().copied().collect(), rows, &rates)
            };
            let source = distances.sources.binary_search(&network[demand].source).ok().filter(|_| !flows.is_empty())?;
            let (target, traffic) = (network[demand].target.index(), (problem.traffic(demand) / traffic_unit) as f32);
            Some(Commodity { demand, source, target, traffic, routes: flows.iter().map(route).collect() })
        };
        let commodities = flows.iter().filter_map(commodity).collect();
        Self {
            rows,
            distances,
            commodities,
            excess: vec![0.0; rows.count()],
            rates,
            overspent: 0.0,
            traffic_unit,
            cost_unit,
        }
    }

    pub fn flows(&self, problem: &Problem) -> Flows {
        let mut flows = problem.network.demands.map(|_| Vec::new());
        for commodity in &self.commodities {
            let flow = |route: &Route| {
                Flow::new(f64::from(route.amount) * self.traffic_unit, route.hops.iter().rev().copied().collect())
            };
            flows[commodity.demand] = commodity.routes.iter().map(flow).collect();
        }
        flows
    }

    /// Goes on from the flows of the last test. `budget` is what routing may cost.
    pub fn test(&mut self, levels: &LinkMap<Level>, budget: f64, effort: &mut Effort) -> Verdict {
        let capacities: Vec<f32> = (0..self.rows.count())
            .map(|row| (levels[self.rows.link(row)].capacity / self.traffic_unit) as f32)
            .collect();
        let budget = if self.rates.iter().any(|&rate| rate > 0.0) { (budget / self.cost_unit) as f32 } else { 0.0 };
        self.load(&capacities, budget);
        let (mut earlier, mut round) = (f32::INFINITY, 0_usize);
        loop {
            round += 1;
            let (lengths, price) =
                (self.excess.iter().map(|excess| excess.max(0.0)).collect::<Vec<_>>(), self.overspent.max(0.0));
            let squares = lengths.iter().map(|length| length * length).sum::<f32>() + price * price;
            // A little for each hop keeps paths short.
            let nudge = squares.sqrt().max(1e-6) * tune!("NUDGE", 1e-4) as f32;
            let length = |row: usize| lengths[row] + nudge + price * self.rates[row];
            let by_hop: Vec<f32> = self.distances.hops.iter().map(|&(hop, ..)| length(self.rows.of_hop(hop))).collect();
            effort.spend(self.distances.measure(&by_hop) + 2 * self.commodities.len() + 10 * lengths.len());
            let needed = self
                .commodities
                .iter()
                .map(|commodity| f64::from(commodity.traffic * self.distances.to(commodity.source, commodity.target)))
                .sum::<f64>();
            let supplied = lengths
                .iter()
                .zip(&capacities)
                .map(|(length, capacity)| f64::from((length + nudge) * capacity))
                .sum::<f64>()
                + f64::from(price * budget);
            let may_fit = squares < tune!("FIT", 1e-5) as f32;
            let has_stalled = round.is_multiple_of(tune!("STALLN", 10) as usize)
                && squares > tune!("STALL", 0.8) as f32 * std::mem::replace(&mut earlier, squares);
            if may_fit
                || has_stalled
                || needed - supplied > tune!("DEEP", 0.3) * f64::from(squares)
                || effort.is_stopped()
            {
                if tune!("V", 0) > 2.0 {
                    log!("rounds {round} squares {squares} violation {} stalled {has_stalled}", needed - supplied);
                }
                return Verdict {
                    inequality: self.inequality(levels, &lengths, nudge, price, needed, effort),
                    may_fit,
                };
            }
            for pass in 0..tune!("PASSES", 5) as usize {
                self.equalise(nudge, pass == 0, effort);
            }
        }
    }

    fn load(&mut self, capacities: &[f32], budget: f32) {
        self.excess.iter_mut().zip(capacities).for_each(|(excess, capacity)| *excess = -capacity);
        self.overspent = -budget;
        for route in self.commodities.iter().flat_map(|commodity| &commodity.routes) {
            route.hops.iter().for_each(|&hop| self.excess[self.rows.of_hop(hop)] += route.amount);
            self.overspent += route.amount * route.rate;
        }
    }

    /// Moves each commodity from its longest route towards its shortest. With `takes_new`, the shortest path under the
    /// latest distances is a route too.
    fn equalise(&mut self, nudge: f32, takes_new: bool, effort: &mut Effort) {
        let Self { rows, distances, commodities, excess, rates, overspent, .. } = self;
        let mut work = commodities.len();
        for Commodity { source, target, routes, .. } in
            commodities.iter_mut().filter(|commodity| takes_new || commodity.routes.len() > 1)
        {
            let price = overspent.max(0.0);
            let length = |route: &Route| {
                route.hops.iter().fold(price * route.rate, |sum, &hop| sum + excess[rows.of_hop(hop)].max(0.0) + nudge)
            };
            let (mut shortest, mut longest) = ((f32::INFINITY, 0), (0.0, 0));
            for (place, route) in routes.iter().enumerate() {
                let length = length(route);
                (shortest, longest) = (
                    if length < shortest.0 { (length, place) } else { shortest },
                    if length > longest.0 { (length, place) } else { longest },
                );
                work += 10 + 2 * route.hops.len();
            }
            if takes_new && distances.to(*source, *target) < shortest.0 * tune!("NEWP", 0.99) as f32 {
                let route = Route::new(0.0, distances.way_back(*source, *target).collect(), *rows, rates);
                work += 20 + 8 * route.hops.len();
                if length(&route) < shortest.0 - nudge / 2.0 {
                    shortest = (length(&route), routes.len());
                    routes.push(route);
                }
            }
            let Ok([from, to]) = routes.get_disjoint_mut([longest.1, shortest.1]) else { continue };
            let amount = from.amount.min(step(from, to, longest.0 - shortest.0, *rows, excess, price > 0.0));
            from.hops.iter().for_each(|&hop| excess[rows.of_hop(hop)] -= amount);
            to.hops.iter().for_each(|&hop| excess[rows.of_hop(hop)] += amount);
            (from.amount, to.amount, *overspent) =
                (from.amount - amount, to.amount + amount, *overspent + amount * (to.rate - from.rate));
            work += 40 + 5 * (from.hops.len() + to.hops.len());
            if from.amount <= 0.0 {
                routes.swap_remove(longest.1);
            }
        }
        effort.spend(work);
    }

    /// A closed link's weight is lowered to what the commodities could gain on it, which is strong linking.
    fn inequality(
        &self,
        levels: &LinkMap<Level>,
        lengths: &[f32],
        nudge: f32,
        price: f32,
        needed: f64,
        effort: &mut Effort,
    ) -> Inequality {
        let mut weights = levels.map(|_| 0.0);
        lengths.iter().enumerate().for_each(|(row, length)| weights[self.rows.link(row)] += f64::from(length + nudge));
        let mut gains = levels.map(|_| 0.0);
        for &(hop, from, to) in self
            .distances
            .hops
            .iter()
            .filter(|(hop, ..)| levels[hop.link()].capacity <= 0.0 && tune!("STRONG", 1) > 0.0)
        {
            let cost = price * self.rates[self.rows.of_hop(hop)];
            if lengths[self.rows.of_hop(hop)] > 0.0 && self.commodities.len() < 200 {
                let gain = |commodity: &Commodity| {
                    let far = self.distances.to(commodity.source, commodity.target);
                    let rise = self.distances.to(commodity.source, to).min(far)
                        - self.distances.to(commodity.source, from).min(far);
                    commodity.traffic * (rise - cost).max(0.0)
                };
                gains[hop.link()] += f64::from(self.commodities.iter().map(gain).sum::<f32>()) * self.traffic_unit;
                effort.spend(3 * self.commodities.len());
            }
        }
        Inequality {
            margin: 0.0,
            weights,
            most: gains,
            cost_weight: f64::from(price) * self.traffic_unit / self.cost_unit,
            demand: needed * self.traffic_unit,
        }
    }
}

impl Route {
    fn new(amount: f32, hops: Path, rows: CapacityRows, rates: &[f32]) -> Self {
        Self { amount, rate: hops.iter().map(|&hop| rates[rows.of_hop(hop)]).sum(), hops }
    }
}

/// The amount to move between two routes whose lengths differ by `difference`: a Newton step, which counts the rows
/// that are overloaded or will be.
fn step(from: &Route, to: &Route, difference: f32, rows: CapacityRows, excess: &[f32], is_overspent: bool) -> f32 {
    let own = |hops: &[Hop], hop: Hop| !hops.iter().any(|&other| rows.of_hop(other) == rows.of_hop(hop));
    let relieved = from.hops.iter().filter(|&&hop| excess[rows.of_hop(hop)] > 0.0 && own(&to.hops, hop)).count();
    let mut curvature = relieved as f32 + if is_overspent { (to.rate - from.rate).powi(2) } else { 0.0 };
    let (mut slope, mut rooms) = (difference, SmallVec::<[f32; 10]>::new());
    for &hop in to.hops.iter().filter(|&&hop| own(&from.hops, hop)) {
        match -excess[rows.of_hop(hop)] {
            room if room > 0.0 => rooms.push(room),
            _ => curvature += 1.0,
        }
    }
    rooms.sort_unstable_by(f32::total_cmp);
    for room in rooms {
        if slope <= room * curvature {
            break;
        }
        (slope, curvature) = (slope + room, curvature + 1.0);
    }
    tune!("SOR", 1.3) as f32 * slope / curvature.max(1e-9)
}
