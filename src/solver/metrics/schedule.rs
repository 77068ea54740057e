//! The figures that steer the annealing. They were tuned on the benchmarks, for each kind of problem.

use crate::problem::{Objective, Problem};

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
    /// The share of moves that open or close a link. `None` where all links stay as they are.
    pub topology_moves: Option<f64>,
    /// Whether fewer changes to today's metrics decide between equal scores.
    pub counts_changes: bool,
    /// Whether each link has a failure of its own that sizes it. Else a few failures decide the score.
    pub needs_all_failures: bool,
}

impl Schedule {
    pub fn of(problem: &Problem) -> Self {
        let of_cost = Self {
            temperatures: [0.15, 0.02],
            moves: 100.0,
            margin: 3.0,
            rebate: 0.3,
            topology_moves: Some(0.2),
            counts_changes: false,
            needs_all_failures: true,
        };
        match problem.objective() {
            // A move shifts traffic in many failures, so it takes more heat to make one.
            Objective::Cost if problem.model.survives() => Self { temperatures: [0.35, 0.02], rebate: 0.65, ..of_cost },
            Objective::Cost => of_cost,
            Objective::Peak => Self {
                temperatures: [0.012, 0.0003],
                moves: 60.0,
                margin: 0.01,
                rebate: 0.0,
                topology_moves: None,
                counts_changes: true,
                needs_all_failures: false,
            },
        }
    }
}
