//! A failure in one period, where routes are chosen. Planned backups take over, and other traffic that is hit uses the
//! capacity that is left free.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::loss::ROUNDING;
use super::{Accuracy, Hit, Impact, Loss};
use crate::design::{Design, Flow};
use crate::problem::{DemandId, DemandMap, Finder, Hop, LinkMap, Path, PeriodId, Problem, Scenario};
use crate::solver::{Stop, carry_most};

/// How hard to try for traffic that has no backup.
#[derive(Clone, Copy)]
pub(super) enum Rerouting<'a> {
    None,
    Greedy,
    /// By a linear program too, where one applies and there is time.
    Best(&'a Stop),
}

/// A demand, and a place among its flows.
type FlowId = (DemandId, u32);

/// A design's flows in one period, listed by what moves them.
pub(super) struct Exposure {
    pub period: PeriodId,
    /// In that period alone, like the design.
    problem: Arc<Problem>,
    design: Arc<Design>,
    all_traffic: f64,
    /// A design that was made for more traffic carries only this share of its flows.
    shares: DemandMap<f64>,
    /// By capacity row, while nothing has failed.
    room: Vec<f64>,
    /// The traffic of working paths, and their flows.
    working: LinkMap<f64>,
    working_on: LinkMap<Vec<FlowId>>,
    /// The flows that have a backup for a failure that spares their path.
    stepping_aside: FxHashMap<Scenario, Vec<FlowId>>,
    finder: Finder,
}

/// Nodes that a search could not get out of.
struct Pocket {
    nodes: FixedBitSet,
    /// The capacity rows that lead out, and the most room that any of them had.
    exits: Vec<usize>,
    widest: f64,
}

impl Exposure {
    pub fn of(problem: &Arc<Problem>, design: &Arc<Design>, period: PeriodId) -> Self {
        let (problem, design) = match design.in_period(problem, Some(period)) {
            Some((problem, design)) => (problem, Arc::new(design)),
            None => (problem.clone(), design.clone()),
        };
        let rows = problem.capacity_rows;
        let usable = |hop: Hop| {
            let both_ways = problem.level_of(hop.link(), &design.modules[hop.link()]).capacity;
            let surplus = problem.usable_surplus(hop.link())[hop.way()];
            if both_ways > 0.0 { both_ways + surplus } else { 0.0 }
        };
        let mut room: Vec<f64> = (0..rows.count()).map(|row| usable(rows.meaning(row).0)).collect();
        let mut shares = DemandMap::default();
        let mut working = problem.network.per_link(|_| 0.0);
        let mut working_on = problem.network.per_link(|_| Vec::new());
        let mut stepping_aside = FxHashMap::<_, Vec<_>>::default();
        for (demand, flows) in design.flows(&problem).iter() {
            shares.push((problem.traffic(demand) / flows.iter().map(|flow| flow.amount).sum::<f64>()).min(1.0));
            for (place, flow) in (0..).zip(flows) {
                for &hop in &flow.path {
                    room[rows.of_hop(hop, PeriodId::FIRST)] -= flow.amount * shares[demand];
                    working[hop.link()] += flow.amount * shares[demand];
                    working_on[hop.link()].push((demand, place));
                }
                for failed in flow.backups.iter().filter_map(|backup| backup.failed) {
                    if !problem.network.hits(failed, &flow.path) {
                        stepping_aside.entry(failed).or_default().push((demand, place));
                    }
                }
            }
        }
        let finder = Finder::new(&problem);
        let all_traffic = problem.total_traffic();
        Self { period, problem, design, all_traffic, shares, room, working, working_on, stepping_aside, finder }
    }

    pub fn impact(&mut self, failed: Scenario, rerouting: Rerouting) -> Impact {
        let (mut hits, room) = self.on_backups(failed);
        let may_save = hits.iter().any(|hit| hit.lost() > 0.0 && !self.problem.cuts_off(failed, hit.demand));
        let is_exact = match rerouting {
            _ if !may_save => true,
            Rerouting::None => false,
            Rerouting::Greedy => self.reroute_greedily(failed, &mut hits, &room),
            Rerouting::Best(stop) => {
                let mut optimal = hits.clone();
                let mut is_exact = self.reroute_greedily(failed, &mut hits, &room);
                if !is_exact && self.reroute_optimally(failed, &mut optimal, &room, stop) {
                    is_exact = true;
                    if lost(&optimal) < lost(&hits) {
                        hits = optimal;
                    }
                }
                is_exact
            }
        };
        let loss = Loss {
            demands: hits.len(),
            traffic: hits.iter().fold(0.0, |sum, hit| sum + hit.traffic),
            lost: lost(&hits),
            all_traffic: self.all_traffic,
            accuracy: if is_exact { Accuracy::Exact } else { Accuracy::AtMost },
            ..Loss::none(failed, self.period)
        };
        Impact { loss, hits, excused: self.excused(failed) }
    }

    /// The failure loses no more than this.
    pub fn traffic_cut(&self, failed: Scenario) -> f64 {
        self.problem.network.cut_by(failed).map(|link| self.working[link]).sum()
    }

    fn excused(&self, failed: Scenario) -> f64 {
        let Scenario::Node(_) = failed else { return 0.0 };
        let own = self.problem.network.demands.values().filter(|demand| failed.takes_an_end_of(demand));
        own.fold(0.0, |sum, demand| sum + demand.traffic())
    }

    /// The demands that are hit, and the room on each capacity row, once the planned backups have taken over.
    pub fn on_backups(&self, failed: Scenario) -> (Vec<Hit>, Vec<f64>) {
        let network = &self.problem.network;
        let rows = self.problem.capacity_rows;
        let all_flows = self.design.flows(&self.problem);
        let mut room = self.room.clone();
        let mut occupy = |path: &[Hop], amount: f64| {
            for &hop in path {
                room[rows.of_hop(hop, PeriodId::FIRST)] -= amount;
            }
        };
        let cut = network.cut_by(failed).flat_map(|link| &self.working_on[link]);
        let mut moved: Vec<FlowId> =
            cut.chain(self.stepping_aside.get(&failed).into_iter().flatten()).copied().collect();
        moved.sort();
        moved.dedup();
        let is_cut = |path: &Path| network.hits(failed, path);
        let mut hits = Vec::new();
        for own in moved.chunk_by(|a, b| a.0 == b.0) {
            let demand = own[0].0;
            let is_gone = matches!(failed, Scenario::Node(_)) && failed.takes_an_end_of(&network[demand]);
            let mut hit = Hit { demand, traffic: 0.0, rerouted: Vec::new() };
            for flow in own.iter().map(|&(_, place)| &all_flows[demand][place as usize]) {
                let amount = flow.amount * self.shares[demand];
                occupy(&flow.path, -amount);
                if is_gone {
                    continue;
                }
                let backup = flow.way_round(failed, is_cut);
                if let Some(path) = backup {
                    occupy(path, amount);
                }
                if is_cut(&flow.path) {
                    hit.traffic += amount;
                    hit.rerouted.extend(backup.map(|path| (amount, path.clone())));
                }
            }
            if hit.traffic > 0.0 {
                hits.push(hit);
            }
        }
        for row in network.cut_by(failed).flat_map(|link| rows.of_link(link)) {
            room[row] = 0.0;
        }
        (hits, room)
    }

    /// The largest demand first, each on the shortest paths that have room. Returns whether nothing could do better.
    fn reroute_greedily(&mut self, failed: Scenario, hits: &mut [Hit], room_before: &[f64]) -> bool {
        let problem = self.problem.clone();
        let row = |hop: Hop| problem.capacity_rows.of_hop(hop, PeriodId::FIRST);
        hits.sort_by(|a, b| b.traffic.total_cmp(&a.traffic));
        let wanted: Vec<f64> = hits.iter().map(Hit::lost).collect();
        let mut room = room_before.to_vec();
        let mut pockets: Vec<Pocket> = Vec::new();
        for hit in hits.iter_mut().filter(|hit| !problem.cuts_off(failed, hit.demand)) {
            while hit.lost() > 0.0 {
                let left = hit.lost();
                let takes = |room: f64| problem.portion(hit.demand, left, room);
                let least = problem.portion_covering(hit.demand, left, 0.0) - problem.tolerance;
                let is_open = |room: f64| room >= least && room > problem.tolerance.min(left / 2.0);
                if pockets.iter().any(|pocket| pocket.parts(&problem, hit.demand) && !is_open(pocket.widest)) {
                    break;
                }
                let Some(path) = self.finder.fewest_hops(hit.demand, |hop| is_open(room[row(hop)])) else {
                    pockets.extend(self.pocket(hit.demand, &room));
                    break;
                };
                let amount = path.iter().map(|&hop| takes(room[row(hop)])).fold(left, f64::min);
                for &hop in &path {
                    room[row(hop)] -= amount;
                }
                hit.rerouted.push((amount, path));
            }
        }
        // Whatever the routing, traffic that must leave a pocket has only the room on the pockets' exits.
        let mut exits: Vec<usize> = pockets.iter().flat_map(|pocket| &pocket.exits).copied().collect();
        exits.sort_unstable();
        exits.dedup();
        let mut unavoidable = -exits.iter().map(|&row| room_before[row].max(0.0)).sum::<f64>();
        let mut lost = 0.0;
        for (hit, wanted) in hits.iter().zip(wanted).filter(|(hit, _)| !problem.cuts_off(failed, hit.demand)) {
            lost += hit.lost();
            if pockets.iter().any(|pocket| pocket.parts(&problem, hit.demand)) {
                unavoidable += wanted;
            }
        }
        lost * (1.0 - ROUNDING) <= unavoidable.max(0.0)
    }

    /// The nodes that the finder has just reached, unless only a limit on paths kept it from the demand's target.
    fn pocket(&self, demand: DemandId, room: &[f64]) -> Option<Pocket> {
        let network = &self.problem.network;
        let is_inside = |node| self.finder.distance_to(node).is_finite();
        if self.problem.model.listed_paths || is_inside(network[demand].target) {
            return None;
        }
        let mut nodes = FixedBitSet::with_capacity(network.node_count());
        let mut exits = Vec::new();
        for node in network.nodes().filter(|&node| is_inside(node)) {
            nodes.insert(node.index());
            let leaving = self.finder.exits(node).iter().filter(|&&(next, _)| !is_inside(next));
            exits.extend(leaving.map(|&(_, hop)| self.problem.capacity_rows.of_hop(hop, PeriodId::FIRST)));
        }
        Some(Pocket { nodes, widest: exits.iter().map(|&row| room[row]).fold(0.0, f64::max), exits })
    }

    /// False where demands may not split freely, or the program takes too long.
    pub fn reroute_optimally(&self, failed: Scenario, hits: &mut [Hit], room: &[f64], stop: &Stop) -> bool {
        let wanted = hits.iter().map(|hit| (hit.demand, hit.lost())).collect();
        let Some(carried) = carry_most(&self.problem, wanted, room, failed, stop) else { return false };
        let mut carried: FxHashMap<DemandId, Vec<Flow>> = carried.into_iter().collect();
        for hit in hits {
            let flows = carried.remove(&hit.demand).unwrap_or_default().into_iter();
            let spared = flows.filter(|flow| !self.problem.network.hits(failed, &flow.path));
            hit.rerouted.extend(spared.map(|flow| (flow.amount, flow.path)));
        }
        true
    }
}

impl Pocket {
    /// Whether the demand starts inside it and ends outside.
    fn parts(&self, problem: &Problem, demand: DemandId) -> bool {
        let demand = &problem.network[demand];
        self.nodes.contains(demand.source.index()) && !self.nodes.contains(demand.target.index())
    }
}

fn lost(hits: &[Hit]) -> f64 {
    hits.iter().fold(0.0, |sum, hit| sum + hit.lost())
}
