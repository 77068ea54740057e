//! The traffic of a program, in groups that share their flow variables.

use std::collections::BTreeMap;

use super::Linking;
use super::scaling::{SLIGHT, largest_module, scale_of};
use crate::problem::{DemandId, NodeId, Problem, RoutingModel, Scenario, Splitting, Survivability};

/// A solver cannot tell whether a flow of more units is whole.
pub(super) const MAX_WHOLE_FLOW: f64 = 1e7;

/// One demand, or all splittable demands from one node.
pub(super) struct Commodity {
    /// The first of its demands.
    pub demand: DemandId,
    /// The capacity that one unit of flow takes.
    pub unit: f64,
    /// Each of its demands, with its units.
    members: Vec<(DemandId, f64)>,
    pub is_whole: bool,
}

impl Commodity {
    pub fn all(problem: &Problem, linking: Linking) -> Vec<Self> {
        let is_single_path = problem.model.routing.splitting() == Splitting::Never;
        let keeps_demands_apart = is_single_path || problem.model.listed_paths || linking == Linking::Strong;
        let copies = if problem.model.survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
        let largest = problem.demands().map(|demand| problem.traffic(demand)).fold(0.0, f64::max);
        let has_setups = problem.links().any(|link| problem.fixed_cost(link) > 0.0);
        let slight = SLIGHT * largest_module(problem);
        let mut groups = BTreeMap::new();
        for (id, demand) in problem.network.demands.iter().filter(|(_, demand)| demand.value > 0.0) {
            let (unit, units) = if is_single_path { (demand.traffic(), copies) } else { (demand.unit, demand.value) };
            // Where a flow must open its links, it is grouped only with flows of about its size.
            let must_open = has_setups || demand.traffic() < slight;
            let size_class = if must_open { (demand.traffic() / largest).log(SLIGHT) as i32 } else { 0 };
            let key = (keeps_demands_apart.then_some(id), demand.source, unit.to_bits(), size_class);
            let commodity = groups.entry(key).or_insert(Self { demand: id, unit, members: Vec::new(), is_whole: true });
            commodity.members.push((id, units));
        }
        let mut commodities: Vec<Self> = groups.into_values().collect();
        if !is_single_path {
            for commodity in &mut commodities {
                commodity.rescale(problem.model.routing);
            }
        }
        commodities
    }

    /// Unless its flows must be whole, it takes a unit in which they are well scaled.
    fn rescale(&mut self, routing: RoutingModel) {
        let largest = self.members.iter().map(|&(_, units)| units).fold(0.0, f64::max);
        self.is_whole = routing.splitting() == Splitting::WholeUnits && largest <= MAX_WHOLE_FLOW;
        let scale = if self.is_whole { 1.0 } else { scale_of(largest) };
        self.unit *= scale;
        for (_, units) in &mut self.members {
            *units /= scale;
        }
    }

    /// What of it the failure does not excuse.
    pub fn left_in(&self, problem: &Problem, failed: Option<Scenario>) -> Option<Self> {
        let mut members = self.members.clone();
        members.retain(|&(demand, _)| !problem.is_excused(demand, failed));
        (!members.is_empty()).then_some(Self { members, ..*self })
    }

    /// The units that each target takes in.
    pub fn units_by_target(&self, problem: &Problem) -> BTreeMap<NodeId, f64> {
        let mut by_target = BTreeMap::new();
        for &(demand, units) in &self.members {
            *by_target.entry(problem.network[demand].target).or_default() += units;
        }
        by_target
    }

    /// Whether it is a 1+1 demand of which the failure may cut one path at most.
    pub fn keeps_apart(&self, problem: &Problem, failed: Scenario) -> bool {
        problem.model.survivability == Survivability::Dedicated && !problem.is_excused(self.demand, Some(failed))
    }
}
