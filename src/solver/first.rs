//! The first design: WCS or a given one, repaired by rerouting where bounded capacity stands in its way.

use fastrand::Rng;

use super::draft::{Draft, Unplaced};
use super::effort::{Effort, MILLISECOND, Stop};
use super::relaxation::MAX_CAPACITY_ROWS;
use super::restoration::{Restoration, Restored};
use super::step::Reason;
use super::wcs::{lengths, wcs};
use super::{Ending, obstacle};
use crate::design::{Design, Flows};
use crate::problem::{LinkMap, Survivability};

/// With no deadline, the repair is given up after this many attempts, each longer than the last.
const ATTEMPTS: u64 = 30;

/// Returns a design that has passed the check, with its cost.
pub(super) fn first_design(
    draft: &mut Draft,
    start: Option<Design>,
    stop: &Stop,
) -> Result<(Design, f64, Reason), Ending> {
    let problem = draft.problem.clone();
    let is_given = start.is_some();
    let reason = |repaired| if is_given { Reason::Start { repaired } } else { Reason::Wcs { repaired } };
    // The paper's method is deterministic, and so is its repair.
    let mut rng = Rng::with_seed(0);
    let design = match start {
        Some(design) => Ok(design),
        None => wcs(draft, stop).map(|modules| Design { modules, flows: draft.flows().clone() }),
    };
    let design = design.map_err(|unplaced| ending(draft, unplaced))?;
    if let Some(cost) = design.checked_cost(&problem) {
        return Ok((design, cost, reason(false)));
    }
    if is_given {
        let effort = &mut Effort::new(stop, 100 * MILLISECOND);
        draft.adopt_all(&design.flows, &lengths(&problem), effort).map_err(|unplaced| ending(draft, unplaced))?;
        // The modules that are there already may do, with other routes.
        let held = problem.network.per_link(|link| {
            problem.level_of(link, &design.modules[link]).capacity.min(problem.ladders[link].max_capacity())
        });
        if !draft.negotiate(&held, &mut rng, effort) {
            draft.undo();
        }
    }
    repair(draft, &mut rng, stop)?;
    let design = Design::carrying(&problem, draft.flows().clone());
    let cost = design.checked_cost(&problem).ok_or(Ending::NoneFound)?;
    Ok((design, cost, reason(true)))
}

fn ending(draft: &mut Draft, unplaced: Unplaced) -> Ending {
    match unplaced {
        Unplaced::NoRoute(demand) => {
            obstacle::of_demand(&draft.problem, &mut draft.finder, demand).map_or(Ending::NoneFound, Ending::Infeasible)
        }
        Unplaced::Stopped => Ending::NoneFound,
    }
}

/// Reroutes until no link carries more than it can ever hold, or it is proven that none can.
fn repair(draft: &mut Draft, rng: &mut Rng, stop: &Stop) -> Result<(), Ending> {
    let problem = draft.problem.clone();
    let largest = problem.ladders.map(|ladder| ladder.max_capacity());
    for attempt in (0..).take_while(|&attempt| !stop.is_due() && (attempt < ATTEMPTS || stop.deadline.is_some())) {
        draft.commit();
        if draft.negotiate(&largest, rng, &mut Effort::new(stop, (20 + 100 * attempt) * MILLISECOND)) {
            return Ok(());
        }
        draft.undo();
        if attempt == 0
            && let Some(flows) = prove_or_route(draft, &largest, stop)?
        {
            draft
                .adopt_all(&flows, &lengths(&problem), &mut Effort::new(stop, 0))
                .map_err(|unplaced| ending(draft, unplaced))?;
        }
    }
    Err(Ending::NoneFound)
}

/// Looks for a proof that no design exists. Failing that, it may return flows that fit if they may split freely.
fn prove_or_route(draft: &mut Draft, largest: &LinkMap<f64>, stop: &Stop) -> Result<Option<Flows>, Ending> {
    let problem = draft.problem.clone();
    let mut demands = problem.demands().take_while(|_| !stop.is_due());
    if let Some(why) = demands.find_map(|demand| obstacle::of_demand(&problem, &mut draft.finder, demand)) {
        return Err(Ending::Infeasible(why));
    }
    if problem.capacity_rows.count() > MAX_CAPACITY_ROWS {
        return Ok(None);
    }
    let may_move_all = problem.model.survivability == Survivability::Unrestricted;
    match Restoration::new(&problem).route(largest, may_move_all, &mut Effort::new(stop, 60_000 * MILLISECOND)) {
        Some(Restored::Short(requirement, failed)) => {
            obstacle::of_cut(&problem, &requirement, failed).map_or(Ok(None), |why| Err(Ending::Infeasible(why)))
        }
        Some(Restored::All(flows)) => Ok(Some(flows)),
        None => Ok(None),
    }
}
