//! The most traffic that the capacity left in a failure can carry.

use std::sync::Arc;

use super::effort::{Effort, MILLISECOND, Stop};
use super::relaxation::{MAX_CAPACITY_ROWS, Router};
use crate::design::Flow;
use crate::problem::{DemandId, Problem, RoutingModel, Scenario, SearchProblem};

/// `room` is by capacity row. `None` where demands may not split freely, or the linear program takes too long.
pub(crate) fn carry_most(
    problem: &Arc<Problem>,
    wanted: Vec<(DemandId, f64)>,
    room: &[f64],
    failed: Scenario,
    stop: &Stop,
) -> Option<Vec<(DemandId, Vec<Flow>)>> {
    if problem.model.routing != RoutingModel::Continuous || room.len() > MAX_CAPACITY_ROWS || stop.is_due() {
        return None;
    }
    let mut router = Router::new(&SearchProblem::of(problem), wanted);
    router.route_in_rows(room, Some(failed), &mut Effort::new(stop, 200 * MILLISECOND))?;
    Some(router.flows().collect())
}
