//! How finely the costs of two designs can differ.

use crate::problem::{CapacityModel, Problem};

/// A design this near to the bound, as a share of its cost, counts as optimal.
const OPTIMALITY_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    /// Every design costs a multiple of this; zero if there is no such amount.
    grain: f64,
}

impl Precision {
    pub fn of(problem: &Problem) -> Self {
        let links = || problem.network.graph.edge_weights();
        let prices = links()
            .flat_map(|link| &link.modules)
            .map(|module| module.cost)
            .chain(problem.links().map(|link| problem.fixed_cost(link)));
        let cents = |price: f64| {
            Some((price * 100.0).round()).filter(|&cents| (cents - price * 100.0).abs() < 1e-6 && cents < 1e13)
        };
        let common = prices.map(cents).try_fold(0.0, |common, cents| Some(greatest_common_divisor(common, cents?)));
        let is_discrete =
            problem.model.capacities != CapacityModel::Linear && links().all(|link| link.routing_cost == 0.0);
        Self { grain: common.filter(|_| is_discrete).unwrap_or(0.0) / 100.0 }
    }

    /// The least that a design can cost, given that it costs at least `bound`.
    pub fn round_up(self, bound: f64) -> f64 {
        if self.grain > 0.0 {
            (((bound - 1e-9 * bound) / self.grain).ceil() * self.grain * 100.0).round() / 100.0
        } else {
            bound
        }
    }

    /// A bound above this shows that nothing worth having is cheaper than `cost`.
    pub fn cutoff(self, cost: f64) -> f64 {
        (cost - 0.99 * self.grain).min(cost * (1.0 - OPTIMALITY_TOLERANCE / 2.0))
    }

    pub fn proves(bound: f64, cost: f64) -> bool {
        bound >= cost * (1.0 - OPTIMALITY_TOLERANCE)
    }
}

fn greatest_common_divisor(a: f64, b: f64) -> f64 {
    if b == 0.0 { a } else { greatest_common_divisor(b, a % b) }
}
