//! The routing on which given modules carry the largest multiple of all demands.

use std::sync::Arc;

use super::effort::{Effort, MILLISECOND, Stop};
use super::relaxation::MAX_CAPACITY_ROWS;
use super::restoration::{Restoration, Restored};
use crate::design::{Design, Flows, rescaled};
use crate::problem::{Problem, RoutingModel, SearchProblem, Survivability};
use crate::solver::tolerance::ROUNDING;

const FIRST_FACTOR: f64 = 8.0;
const ALLOWANCE: u64 = 50 * MILLISECOND;

/// By Newton's method: each factor that does not fit gives an inequality, and the next factor just meets that.
/// `None` where a linear program cannot tell, or not in a moment.
pub(crate) fn widest_routing(problem: &Arc<Problem>, design: &Design, stop: &Stop) -> Option<Flows> {
    let model = problem.model;
    let is_linear = model.routing == RoutingModel::Continuous
        && matches!(model.survivability, Survivability::None | Survivability::Unrestricted);
    if !is_linear || problem.network.periods.is_some() || problem.capacity_rows.count() > MAX_CAPACITY_ROWS {
        return None;
    }
    let capacities = problem.network.per_link(|link| problem.level_of(link, &design.modules[link]).capacity);
    let mut restoration = Restoration::new(&SearchProblem::of(problem));
    let mut factor = FIRST_FACTOR;
    let effort = &mut Effort::new(stop, ALLOWANCE);
    loop {
        match restoration.route(&capacities.map(|capacity| capacity / factor), true, effort)? {
            Restored::All(flows) => return Some(rescaled(problem, &flows)),
            Restored::Short(inequality, _) => {
                let met_at = inequality.supply(|link| capacities[link]) / inequality.demand;
                // The distances in an inequality are a little short, so that it is safe as a proof.
                factor = Some(met_at * (1.0 - 3.0 * ROUNDING))
                    .filter(|&next| next < factor && next > 0.5 && !effort.is_over())?;
            }
        }
    }
}
