//! A solution of the program, with the loads that follow from it, and as flows.

use smallvec::SmallVec;

use super::formulation::{Formulation, Requirement};
use super::step_cost::Vertex;
use crate::design::{Flow, Flows, attach_backups};
use crate::problem::LinkMap;

/// A smaller share is the simplex's rounding error.
pub(super) const LEAST_SHARE: f64 = 1e-13;
/// A share of a demand that is this near to whole pieces counts as whole.
const INTEGRALITY_TOLERANCE: f64 = 1e-7;

/// A link's vertices, each after its share.
pub(super) type Mix = SmallVec<[(f64, Vertex); 3]>;

pub(super) struct Point {
    /// By route.
    pub shares: Vec<f64>,
    pub mixes: LinkMap<Mix>,
    /// By commodity, then capacity row: the share that crosses it.
    pub usage: Vec<f64>,
    /// By state, then capacity row.
    pub row_loads: Vec<f64>,
    /// In the worst state and direction.
    pub loads: LinkMap<f64>,
}

/// How far a number of pieces is above a whole one, unless it is whole as far as the simplex can tell among `total`.
pub(super) fn fraction(pieces: f64, total: f64) -> Option<f64> {
    Some(pieces.fract()).filter(|fraction| fraction.min(1.0 - fraction) > INTEGRALITY_TOLERANCE * total)
}

impl Point {
    pub fn new(formulation: &Formulation, shares: Vec<f64>, mixes: LinkMap<Mix>) -> Self {
        let rows = formulation.problem.capacity_rows;
        let mut usage = vec![0.0; formulation.commodities.len() * rows.count()];
        let mut row_loads = vec![0.0; usage.len() / formulation.demands];
        let mut loads = mixes.map(|_| 0.0_f64);
        for (number, commodity) in formulation.commodities.iter().enumerate() {
            let row_loads = &mut row_loads[number / formulation.demands * rows.count()..];
            for &route in commodity.carriers.iter().filter(|&&route| shares[route] > 0.0) {
                for &(row, times) in &formulation.routes[route].crossings {
                    usage[number * rows.count() + row] += shares[route];
                    row_loads[row] += shares[route] * times * commodity.traffic;
                    loads[rows.link(row)] = loads[rows.link(row)].max(row_loads[row]);
                }
            }
        }
        Self { shares, mixes, usage, row_loads, loads }
    }

    /// Whether the commodity travels in whole pieces, if it must.
    pub fn is_whole(&self, commodity: &Requirement) -> bool {
        let shares = &self.shares[commodity.routes.clone()];
        commodity
            .pieces
            .is_none_or(|pieces| shares.iter().all(|&share| share == 0.0 || fraction(share * pieces, pieces).is_none()))
    }

    /// Every demand's flows, with their backups. Shares are rounded to whole pieces where they must be.
    pub fn flows(&self, formulation: &Formulation) -> Flows {
        let problem = &formulation.problem;
        let mut flows = problem.network.demands.map(|_| Vec::new());
        for (number, commodity) in formulation.commodities.iter().enumerate() {
            if problem.is_excused(commodity.demand, commodity.failed) {
                continue;
            }
            let amount = |share: f64| match commodity.pieces {
                Some(pieces) => (share * pieces).round() * (commodity.traffic / pieces),
                None => share * commodity.traffic,
            };
            let routes = commodity.routes.clone().filter(|&route| Some(route) != commodity.spared);
            let routing = routes.map(|route| (amount(self.shares[route]), &formulation.routes[route]));
            let routing = routing.filter(|&(amount, _)| amount > 0.0);
            let flows = &mut flows[commodity.demand];
            let Some(failed) = commodity.failed.filter(|_| number >= formulation.demands) else {
                flows.extend(routing.map(|(amount, route)| route.carrying(amount)));
                continue;
            };
            let may_move = |flow: &mut Flow| commodity.spared.is_none() || problem.network.hits(failed, &flow.path);
            let mut moving: Vec<Flow> = flows.extract_if(.., may_move).collect();
            let routing = routing.map(|(amount, route)| (amount, route.path().clone())).collect();
            attach_backups(&mut moving, Some(failed), routing, problem.tolerance / 1000.0);
            flows.append(&mut moving);
        }
        flows
    }
}
