//! The check of flows under periods. Each routing that the solution states is checked once, demand by demand, which gives what a
//! unit of each puts on the links. Every period that it serves is then added up from that.

use rustc_hash::FxHashMap;

use super::{Check, Ways, fraction, is_whole, of_demand};
use crate::design::ViolationKind::*;
use crate::design::{Solution, State, Violation};
use crate::problem::{
    DemandId, DemandMap, Id, LinkId, Model, PeriodId, Periods, Problem, RoutingModel, Scenario, Splitting,
};

/// The traffic of one routing unit of each demand.
struct Units {
    /// Each with a place: that of a link, or after those, of one of `failures`.
    by_demand: DemandMap<Vec<(usize, Ways)>>,
    /// The links to which some failure adds, once for each failure.
    failures: Vec<LinkId>,
}

fn routed(solution: &Solution, demand: DemandId) -> f64 {
    solution.routings[demand].get(&State::Normal).into_iter().flatten().fold(0.0, |sum, (flow, _)| sum + flow)
}

impl Check<'_> {
    pub(super) fn periods(&mut self) {
        let problem = self.problem;
        let solution = self.solution;
        let Some(periods) = &problem.network.periods else { return };
        for (solution, served) in solution.by_routing(problem) {
            let with_traffic = |demand| served.iter().copied().find(|&period| periods.value(period, demand) > 0.0);
            let units = self.units(&solution, periods, &problem.demands().map(with_traffic).collect());
            for &period in &served {
                self.add_up(&units, periods, period);
            }
            if problem.model.routing.splitting() == Splitting::WholeUnits {
                for demand in problem.demands() {
                    self.whole_flows(&solution, demand, periods, &served);
                }
            }
        }
    }

    fn tell(&mut self, violation: Violation, periods: &Periods, period: PeriodId) {
        let message = format!("{} in period {}", violation.message, periods.names()[period]);
        self.violations.push(Violation { message, ..violation });
    }

    /// Checks each demand that has traffic, and tells its faults of the first period in which it has.
    fn units(&mut self, solution: &Solution, periods: &Periods, first: &DemandMap<Option<PeriodId>>) -> Units {
        let stated = |demand| routed(solution, demand);
        let Model { routing, .. } = self.problem.model;
        let routing = if routing.splitting() == Splitting::WholeUnits { RoutingModel::Continuous } else { routing };
        let mut problem: Problem = self.problem.with_values(stated);
        problem.model.routing = routing;
        let mut check = Check::new(&problem, solution, self.tolerances);
        let mut units = Units { by_demand: first.map(|_| Vec::new()), failures: Vec::new() };
        let links = check.normal.len();
        let mut places = FxHashMap::<(LinkId, Scenario), usize>::default();
        for (demand, period) in first.iter().filter_map(|(demand, &period)| Some((demand, period?))) {
            if stated(demand) > 0.0 {
                check.demand(demand);
            } else {
                check.violations.push(of_demand(&problem, demand, None, Unrouted, "is not routed"));
            }
            for violation in check.violations.drain(..) {
                self.tell(violation, periods, period);
            }
            let own = &mut units.by_demand[demand];
            let value = stated(demand);
            for link in problem.links() {
                let normal = Some(std::mem::take(&mut check.normal[link])).filter(|&traffic| traffic != [0.0; 2]);
                own.extend(normal.map(|traffic| (link.position(), traffic.map(|traffic| traffic / value))));
                for (failed, added) in check.added[link].drain() {
                    let place = *places.entry((link, failed)).or_insert_with(|| {
                        units.failures.push(link);
                        links + units.failures.len() - 1
                    });
                    own.push((place, added.map(|added| added / value)));
                }
            }
        }
        units
    }

    fn add_up(&mut self, units: &Units, periods: &Periods, period: PeriodId) {
        let mut sums = vec![[0.0; 2]; self.peaks.len() + units.failures.len()];
        for (demand, own) in units.by_demand.iter() {
            let value = periods.value(period, demand);
            for &(place, [along, against]) in own {
                sums[place] = [sums[place][0] + value * along, sums[place][1] + value * against];
            }
        }
        let (normal, added) = sums.split_at(self.peaks.len());
        for (link, &traffic) in self.problem.links().zip(normal) {
            self.note_load(link, period, traffic);
        }
        for (&link, added) in units.failures.iter().zip(added) {
            self.note_load(link, period, [0, 1].map(|way| normal[link.position()][way] + added[way]));
        }
    }

    fn whole_flows(&mut self, solution: &Solution, demand: DemandId, periods: &Periods, served: &[PeriodId]) {
        let stated = routed(solution, demand);
        let tolerance = self.tolerances.flow_fraction;
        let parts = solution.routings[demand].values().flatten().filter(|(flow, _)| *flow != stated && stated > 0.0);
        let mut flows = parts.flat_map(|(flow, _)| {
            served.iter().map(move |&period| (period, flow / stated * periods.value(period, demand)))
        });
        if let Some((period, flow)) = flows.find(|&(_, flow)| !is_whole(flow, tolerance)) {
            let what = format!("has a flow of {}, which is not whole,", fraction(flow));
            self.tell(of_demand(self.problem, demand, None, FractionalFlow, &what), periods, period);
        }
    }
}
