//! A quick test of whether capacities carry all traffic: gradient projection on the sum of squared overloads.
//!
//! If some overload cannot be avoided, the overloads, taken as lengths, give a metric inequality that the capacities
//! break, and near the minimum it is the deepest one. A budget for routing costs counts as one more capacity.

use smallvec::SmallVec;

use super::distances::ShortestPathTrees;
use super::inequalities::Inequality;
use crate::design::{Flow, Flows};
use crate::problem::{CapacityRows, DemandId, Level, LinkMap, LinkModel, Path, PeriodId, Problem};
use crate::solver::effort::Effort;

struct Tuning {
    /// Squared overloads under this are left to the simplex method, which is exact.
    fit: f32,
    /// It ends once the inequality is broken by this share of the most that it could be,
    depth: f64,
    /// or once so many rounds leave this share of the squared overloads. Such levels hardly ever fit.
    stall_rounds: usize,
    stall: f32,
    /// Shifting flows is quicker than finding paths, so a round has several passes of it.
    passes: usize,
    /// Steps go this much too far, since the next pair will take some of it back.
    over_relaxation: f32,
    /// The length of a hop with room, as a share of the overloads' norm. It keeps paths short.
    nudge: f32,
    /// A new path must be shorter by this many nudges, or the pairs grow too many.
    least_shortcut: f32,
    /// The budget is one row among many, so its overload is counted in large units.
    hops_a_cost_unit: f64,
}

const TUNING: Tuning = Tuning {
    fit: 1e-5,
    depth: 0.3,
    stall_rounds: 3,
    stall: 0.85,
    passes: 6,
    over_relaxation: 1.1,
    nudge: 1e-4,
    least_shortcut: 80.0,
    hops_a_cost_unit: 5.0,
};

/// Of one period, whose capacity rows it numbers as if there were no other. Traffic and capacity are in units of a typical step, and cost in a unit that makes some typical hops cost that.
pub(super) struct Balance {
    rows: CapacityRows,
    distances: ShortestPathTrees,
    commodities: Vec<RoutedDemand>,
    /// By capacity row: load less capacity, and the routing cost of a unit.
    excess: Vec<f32>,
    rates: Vec<f32>,
    /// Routing cost less the budget.
    overspent: f32,
    pairs: Vec<Pair>,
    /// The capacity rows in which the routes of a pair differ, each with 1 if the second has it, else -1.
    differences: Vec<(u32, f32)>,
    /// By capacity row: zero, but while a pair is made.
    marks: Vec<f32>,
    traffic_unit: f64,
    cost_unit: f64,
}

struct RoutedDemand {
    demand: DemandId,
    /// Its place among the sources.
    source: usize,
    target: usize,
    traffic: f32,
    routes: SmallVec<[PathFlow; 1]>,
}

struct PathFlow {
    amount: f32,
    rate: f32,
    /// Last hop first.
    hops: Path,
}

/// Two routes of a commodity.
struct Pair {
    commodity: usize,
    routes: [usize; 2],
    differences: std::ops::Range<usize>,
    /// What the second adds in routing cost, and in nudges.
    rate: f32,
    bias: f32,
}

pub(super) struct Trial {
    /// The inequality of the latest overloads.
    pub inequality: Inequality,
    /// Whether the overloads are so small that an exact method should decide.
    pub may_fit: bool,
}

impl Balance {
    pub fn new(problem: &Problem, period: PeriodId, flows: &Flows, traffic_unit: f64) -> Self {
        let network = &problem.network;
        let distances = ShortestPathTrees::new(problem);
        let rows = CapacityRows::new(network.link_count(), problem.model.links == LinkModel::Bidirected, 1);
        let cost = |row: usize| {
            network[rows.link(row)].routing_cost * traffic_unit / rows.of_link(rows.link(row)).len() as f64
        };
        let used: Vec<f64> = flows
            .values()
            .flatten()
            .flat_map(|flow| &flow.path)
            .map(|&hop| cost(rows.of_hop(hop, PeriodId::FIRST)))
            .collect();
        let cost_unit = Some(used.iter().sum::<f64>() / used.len() as f64 * TUNING.hops_a_cost_unit)
            .filter(|&unit| unit > 0.0)
            .unwrap_or(1.0);
        let rates: Vec<f32> = (0..rows.count()).map(|row| (cost(row) / cost_unit).min(1e6) as f32).collect();
        let commodity = |(demand, flows): (DemandId, &Vec<Flow>)| {
            let route = |flow: &Flow| {
                PathFlow::new(
                    (flow.amount / traffic_unit) as f32,
                    flow.path.iter().rev().copied().collect(),
                    rows,
                    &rates,
                )
            };
            let source = distances
                .sources
                .binary_search(&network[demand].source)
                .ok()
                .filter(|_| !flows.is_empty() && network[demand].period == period)?;
            let target = network[demand].target.index();
            let traffic = (problem.traffic(demand) / traffic_unit) as f32;
            Some(RoutedDemand { demand, source, target, traffic, routes: flows.iter().map(route).collect() })
        };
        let commodities = flows.iter().filter_map(commodity).collect();
        Self {
            rows,
            distances,
            commodities,
            excess: vec![0.0; rows.count()],
            rates,
            overspent: 0.0,
            pairs: Vec::new(),
            differences: Vec::new(),
            marks: vec![0.0; rows.count()],
            traffic_unit,
            cost_unit,
        }
    }

    /// Sets the flows of its own demands.
    pub fn put_flows(&self, flows: &mut Flows) {
        for commodity in &self.commodities {
            let flow = |route: &PathFlow| {
                Flow::new(f64::from(route.amount) * self.traffic_unit, route.hops.iter().rev().copied().collect())
            };
            flows[commodity.demand] = commodity.routes.iter().map(flow).collect();
        }
    }

    /// Goes on from the flows of the last test. `budget` is what routing may cost.
    pub fn test(&mut self, problem: &Problem, levels: &LinkMap<Level>, budget: f64, effort: &mut Effort) -> Trial {
        let capacities: Vec<f32> = (0..self.rows.count())
            .map(|row| (levels[self.rows.link(row)].capacity / self.traffic_unit) as f32)
            .collect();
        let budget = if self.rates.iter().any(|&rate| rate > 0.0) { (budget / self.cost_unit) as f32 } else { 0.0 };
        self.load(&capacities, budget);
        let mut earlier = f32::INFINITY;
        let mut round = 0_usize;
        loop {
            round += 1;
            let lengths = self.excess.iter().map(|excess| excess.max(0.0)).collect::<Vec<_>>();
            let price = self.overspent.max(0.0);
            let squares = lengths.iter().map(|length| length * length).sum::<f32>() + price * price;
            let nudge = squares.sqrt().max(1e-6) * TUNING.nudge;
            let length = |row: usize| lengths[row] + nudge + price * self.rates[row];
            let by_hop: Vec<f32> =
                self.distances.hops.iter().map(|&(hop, ..)| length(self.rows.of_hop(hop, PeriodId::FIRST))).collect();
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
            let may_fit = squares < TUNING.fit;
            let has_stalled = round.is_multiple_of(TUNING.stall_rounds)
                && squares > TUNING.stall * std::mem::replace(&mut earlier, squares);
            if may_fit
                || has_stalled
                || needed - supplied > TUNING.depth * f64::from(squares)
                || !squares.is_finite()
                || effort.is_stopped()
            {
                let weight = |link| self.rows.of_link(link).map(|row| f64::from(lengths[row] + nudge)).sum();
                let weights = problem.network.per_link(weight);
                let demand = needed * self.traffic_unit;
                let cost_weight = f64::from(price) * self.traffic_unit / self.cost_unit;
                return Trial { inequality: Inequality { weights, cost_weight, demand, margin: 0.0 }, may_fit };
            }
            self.pair_routes(nudge, effort);
            for _ in 0..TUNING.passes {
                self.shift_flows(effort);
            }
        }
    }

    fn load(&mut self, capacities: &[f32], budget: f32) {
        self.excess.iter_mut().zip(capacities).for_each(|(excess, capacity)| *excess = -capacity);
        self.overspent = -budget;
        for route in self.commodities.iter().flat_map(|commodity| &commodity.routes) {
            for &hop in &route.hops {
                self.excess[self.rows.of_hop(hop, PeriodId::FIRST)] += route.amount;
            }
            self.overspent += route.amount * route.rate;
        }
    }

    /// Gives commodities their shortest path under the latest distances, drops the routes that carry nothing, and
    /// pairs each commodity's widest route with its others.
    fn pair_routes(&mut self, nudge: f32, effort: &mut Effort) {
        let Self { rows, distances, commodities, excess, rates, overspent, pairs, differences, marks, .. } = self;
        let price = overspent.max(0.0);
        let mut work = 0;
        let length = |route: &PathFlow| {
            route
                .hops
                .iter()
                .fold(price * route.rate, |sum, &hop| sum + excess[rows.of_hop(hop, PeriodId::FIRST)].max(0.0) + nudge)
        };
        _ = (pairs.clear(), differences.clear());
        for (commodity, RoutedDemand { source, target, routes, .. }) in commodities.iter_mut().enumerate() {
            if routes.len() > 1 {
                routes.retain(|route| route.amount > 0.0);
            }
            let shortest = routes.iter().map(length).fold(f32::INFINITY, f32::min);
            work += 30 * routes.len();
            if distances.to(*source, *target) < shortest - nudge * TUNING.least_shortcut {
                routes.push(PathFlow::new(0.0, distances.way_back(*source, *target).collect(), *rows, rates));
                work += 80;
            }
            if routes.len() < 2 {
                continue;
            }
            let widest = (0..routes.len()).max_by(|&a, &b| routes[a].amount.total_cmp(&routes[b].amount)).unwrap_or(0);
            for other in (0..routes.len()).filter(|&other| other != widest) {
                let from = &routes[widest];
                let to = &routes[other];
                let first = differences.len();
                for &hop in &from.hops {
                    marks[rows.of_hop(hop, PeriodId::FIRST)] -= 1.0;
                }
                for &hop in &to.hops {
                    marks[rows.of_hop(hop, PeriodId::FIRST)] += 1.0;
                }
                differences.resize(first + from.hops.len() + to.hops.len() + 1, (0, 0.0));
                let mut end = first;
                for hops in [&from.hops, &to.hops] {
                    for &hop in hops.as_slice() {
                        differences[end] = (
                            rows.of_hop(hop, PeriodId::FIRST) as u32,
                            std::mem::take(&mut marks[rows.of_hop(hop, PeriodId::FIRST)]),
                        );
                        end += usize::from(differences[end].1 != 0.0);
                    }
                }
                differences.truncate(end);
                let rate = to.rate - from.rate;
                let bias = nudge * (to.hops.len() as f32 - from.hops.len() as f32);
                pairs.push(Pair { commodity, routes: [widest, other], differences: first..end, rate, bias });
                work += 60;
            }
        }
        effort.spend(work);
    }

    /// Moves flow within each pair, towards the shorter route, by a Newton step on the squared overloads.
    fn shift_flows(&mut self, effort: &mut Effort) {
        let Self { commodities, excess, overspent, pairs, differences, .. } = self;
        for &Pair { commodity, routes: [from, to], differences: ref range, rate, bias } in &*pairs {
            let differences = &differences[range.clone()];
            let routes = &mut commodities[commodity].routes[..];
            let mut slope = bias + overspent.max(0.0) * rate;
            let mut overloaded = 0.0;
            for &(row, sign) in differences {
                let excess = excess[row as usize];
                slope += sign * if excess > 0.0 { excess } else { 0.0 };
                overloaded += f32::from(excess > 0.0);
            }
            let least = -routes[to].amount;
            let most = routes[from].amount;
            if if slope > 0.0 { least } else { most } == 0.0 {
                continue;
            }
            let budget = if *overspent > 0.0 { rate * rate } else { 0.0 } + 1e-9;
            let guess = (-slope / (overloaded + budget)).max(least).min(most);
            // The rows that the guess would overload hold the step back too.
            for &(row, sign) in differences {
                let excess = excess[row as usize];
                let fills = excess <= 0.0 && excess + sign * guess > 0.0;
                slope += if fills { sign * excess } else { 0.0 };
                overloaded += f32::from(fills);
            }
            let amount = (-TUNING.over_relaxation * slope / (overloaded + budget)).max(least).min(most);
            for &(row, sign) in differences {
                excess[row as usize] += sign * amount;
            }
            routes[from].amount = most - amount;
            routes[to].amount = amount - least;
            *overspent += amount * rate;
        }
        effort.spend(20 * pairs.len() + 3 * differences.len());
    }
}

impl PathFlow {
    fn new(amount: f32, hops: Path, rows: CapacityRows, rates: &[f32]) -> Self {
        Self { amount, rate: hops.iter().map(|&hop| rates[rows.of_hop(hop, PeriodId::FIRST)]).sum(), hops }
    }
}
