//! The figures that steer the annealing. They were tuned on the benchmarks, for each kind of problem.

use crate::problem::Problem;

/// Energies are in shares of the peak, or in the usual price of a step of capacity.
pub(super) struct Schedule {
    /// The first and the last temperature of a cycle.
    pub temperatures: [f64; 2],
    /// The moves of a cycle, per link to the power of 1.5.
    pub moves: f64,
    /// How far the failures that are still to be evaluated may lower a move's energy.
    pub margin: f64,
    /// The share of a step's price that is forgiven while it is nearly empty, which leads the search to empty it.
    pub rebate: f64,
}

impl Schedule {
    pub fn of(problem: &Problem) -> Self {
        match (problem.buys(), problem.model.survives()) {
            (false, _) => Self { temperatures: [0.012, 0.0003], moves: 60.0, margin: 0.01, rebate: 0.0 },
            (true, false) => Self { temperatures: [0.15, 0.02], moves: 100.0, margin: 3.0, rebate: 0.3 },
            // A move shifts traffic in many failures, so it takes more heat to make one.
            (true, true) => Self { temperatures: [0.35, 0.02], moves: 100.0, margin: 3.0, rebate: 0.65 },
        }
    }
}
