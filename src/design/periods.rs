//! A design under many periods. A few routings serve them all: each says what share of a demand takes which path, and
//! so its loads are linear in the traffic.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::link_load::{LinkLoad, LinkLoads};
use super::{Flow, Flows, rescaled};
use crate::problem::{DemandId, DemandMap, Hop, Id, LinkId, PeriodId, PeriodMap, Periods, Problem, Scenario};

/// Which routing serves which period.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Schedule {
    /// Only the proportions of a demand's amounts count.
    pub routings: Arc<Vec<Flows>>,
    /// Its routing's place among those.
    pub of_period: Arc<PeriodMap<usize>>,
    /// The flows of the busiest period, with their true amounts.
    pub busiest: Flows,
}

impl Schedule {
    pub fn new(problem: &Problem, routings: Arc<Vec<Flows>>, of_period: Arc<PeriodMap<usize>>) -> Self {
        let busiest = problem.network.periods.as_ref().map_or(PeriodId::FIRST, Periods::busiest);
        Self { busiest: rescaled(problem, &routings[of_period[busiest]]), routings, of_period }
    }
}

/// What one routing unit of each demand puts on the links, in every state.
pub(crate) struct UnitLoads {
    /// A cell, and the load. The first cells are the hops with working flow, and the next the hops with reserved flow.
    by_demand: DemandMap<Vec<(u32, f64)>>,
    /// The others come in pairs: what a failure adds along a link, and against it.
    shifts: Vec<(LinkId, Scenario)>,
    places: FxHashMap<(LinkId, Scenario), usize>,
    hops: usize,
}

impl UnitLoads {
    fn new(problem: &Problem) -> Self {
        let by_demand = problem.network.demands.map(|_| Vec::new());
        let hops = 2 * problem.network.link_count();
        Self { by_demand, shifts: Vec::new(), places: FxHashMap::default(), hops }
    }

    fn reserve(&mut self, demand: DemandId, path: &[Hop], first_cell: usize, load: f64) {
        self.by_demand[demand].extend(path.iter().map(|hop| ((first_cell + hop.position()) as u32, load)));
    }

    fn shift(&mut self, demand: DemandId, path: &[Hop], failed: Scenario, load: f64) {
        for hop in path {
            let place = *self.places.entry((hop.link(), failed)).or_insert_with(|| {
                self.shifts.push((hop.link(), failed));
                self.shifts.len() - 1
            });
            self.by_demand[demand].push(((2 * (self.hops + place) + hop.way()) as u32, load));
        }
    }

    pub fn of_flows(problem: &Problem, flows: &Flows) -> Self {
        let mut loads = Self::new(problem);
        for (demand, flows) in flows.iter() {
            for (flow, load) in for_one_unit(problem, demand, flows) {
                loads.reserve(demand, &flow.path, 0, load);
                for &failed in problem.excusals.of(demand).iter().filter(|_| problem.model.restores()) {
                    loads.shift(demand, &flow.path, failed, -load);
                }
                for backup in flow.backups.iter().filter(|_| problem.model.survives()) {
                    match backup.failed {
                        None => loads.reserve(demand, &backup.path, loads.hops, load),
                        Some(failed) => {
                            loads.shift(demand, &flow.path, failed, -load);
                            loads.shift(demand, &backup.path, failed, load);
                        }
                    }
                }
            }
        }
        loads
    }

    /// The multiplications that `in_period` takes.
    pub fn size(&self) -> usize {
        self.by_demand.values().map(Vec::len).sum::<usize>() + 4 * (self.hops + self.shifts.len())
    }

    pub fn in_period(&self, problem: &Problem, periods: &Periods, period: PeriodId) -> LinkLoads {
        let mut cells = vec![0.0; 2 * (self.hops + self.shifts.len())];
        for (demand, entries) in self.by_demand.iter() {
            let value = periods.value(period, demand);
            for &(cell, load) in entries {
                cells[cell as usize] += value * load;
            }
        }
        let normal =
            |link: LinkId| Hop::both(link).map(|hop| cells[hop.position()] + cells[self.hops + hop.position()]);
        let mut loads = problem.network.per_link(|link| LinkLoad {
            working: Hop::both(link).map(|hop| cells[hop.position()]),
            ..LinkLoad::normal(problem, period, normal(link))
        });
        for (&(link, failed), shift) in self.shifts.iter().zip(cells[2 * self.hops..].as_chunks::<2>().0) {
            loads[link].note_failure(problem, period, failed, [normal(link)[0] + shift[0], normal(link)[1] + shift[1]]);
        }
        loads
    }
}

/// Each flow, with what it carries of one routing unit.
fn for_one_unit<'a>(
    problem: &Problem,
    demand: DemandId,
    flows: &'a [Flow],
) -> impl Iterator<Item = (&'a Flow, f64)> + use<'a> {
    let factor = problem.network[demand].unit / flows.iter().map(|flow| flow.amount).sum::<f64>();
    flows.iter().filter(|flow| flow.amount > 0.0).map(move |flow| (flow, flow.amount * factor))
}
