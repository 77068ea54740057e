//! The first design: WCS or a given one, repaired by rerouting where bounded capacity stands in its way.

use std::sync::Arc;

use fastrand::Rng;

use super::draft::{Draft, Unplaced};
use super::effort::{Effort, MILLISECOND, Stop};

use super::exact::{Decided, Feasibility};
use super::relaxation::MAX_CAPACITY_ROWS;
use super::restoration::{Restoration, Restored};
use super::step::{Construction, Reason};
use super::wcs::{lengths, wcs};
use super::{Ending, Settings, obstacle};
use crate::design::{Change, Checked, Design, Flows, Routing, rescaled};
use crate::problem::{LinkMap, Problem, Survivability};
use crate::solver::tolerance::ROUNDING;

/// With no deadline, the repair is given up after this many attempts, each longer than the last.
const ATTEMPTS: u64 = 30;
/// The same where only the plainest obstacles can be proven, so that other hopeless cases would take them all.
const UNPROVABLE_ATTEMPTS: u64 = 3;

pub(super) struct First {
    pub checked: Checked,
    pub reason: Reason,
    pub construction: Option<Box<Construction>>,
}

pub(super) fn first_design(draft: &mut Draft, settings: &Settings, stop: &Stop) -> Result<First, Ending> {
    let problem = draft.problem.clone();
    let is_given = settings.start.is_some();
    let mut construction = (settings.explains && !is_given).then(Box::<Construction>::default);
    let record = construction.as_mut().map(|construction| &mut construction.placements);
    let reason = |repaired| if is_given { Reason::Start { repaired } } else { Reason::Wcs { repaired } };
    // The paper's method is deterministic, and so is its repair.
    let mut rng = Rng::with_seed(0);
    let design = match settings.start.as_deref() {
        Some(start) => Ok(without_surplus(&problem, start)),
        None => wcs(draft, settings.heuristic, settings.seed, record, stop)
            .map(|modules| Design { modules, routing: Routing::Flows(draft.flows().clone()) }),
    };
    let design = Arc::new(design.map_err(|unplaced| ending(draft, unplaced))?);
    if let Ok(checked) = Checked::of(&problem, design.clone()) {
        return Ok(First { checked, reason: reason(false), construction });
    }
    if is_given {
        let effort = &mut Effort::new(stop, 0);
        draft
            .adopt_all(&design.flows(&problem), &lengths(&problem), effort)
            .map_err(|unplaced| ending(draft, unplaced))?;
    }
    repair(draft, &mut rng, stop)?;
    if is_given {
        // The modules that are there already may do, with other routes. This comes last, as it often fails.
        let held = problem.network.per_link(|link| {
            problem.level_of(link, &design.modules[link]).capacity.min(problem.ladders[link].max_capacity())
        });
        let allowance = (problem.network.demands.len() as u64 * MILLISECOND / 4).min(100 * MILLISECOND);
        draft.commit();
        // Half of the time is left for the search and the bound.
        if !draft.negotiate(&held, &mut rng, &mut Effort::new(&stop.after_share(0.5), allowance)) {
            draft.undo();
        }
    }
    let repaired = Design::carrying(&problem, draft.flows().clone());
    let checked = Checked::of(&problem, repaired).map_err(|_| Ending::NoneFound)?;
    if let Some(construction) = &mut construction {
        construction.repair = Change::between(&checked.design, &design);
    }
    Ok(First { checked, reason: reason(true), construction })
}

/// A design that was made for more traffic passes the check, but its surplus would never leave the links.
fn without_surplus(problem: &Problem, design: &Design) -> Design {
    let mut flows = design.flows(problem).into_owned();
    let carried = |demand| flows[demand].iter().map(|flow| flow.amount).sum::<f64>();
    let with_surplus: Vec<_> =
        problem.demands().filter(|&demand| carried(demand) > problem.traffic(demand) * (1.0 + ROUNDING)).collect();
    if !with_surplus.is_empty() {
        let less = rescaled(problem, &flows);
        for demand in with_surplus {
            flows[demand] = less[demand].clone();
        }
    }
    Design { modules: design.modules.clone(), routing: Routing::Flows(flows) }
}

fn ending(draft: &mut Draft, unplaced: Unplaced) -> Ending {
    match unplaced {
        Unplaced::NoRoute(demand) if obstacle::SUPPORT.covers(&draft.problem) => {
            obstacle::of_demand(&draft.problem, &mut draft.finder, demand).map_or(Ending::NoneFound, Ending::Infeasible)
        }
        Unplaced::NoRoute(_) | Unplaced::Stopped => Ending::NoneFound,
    }
}

/// Reroutes until no link carries more than it can ever hold, or it is proven that none can.
fn repair(draft: &mut Draft, rng: &mut Rng, stop: &Stop) -> Result<(), Ending> {
    let problem = draft.problem.clone();
    let largest = problem.ladders.map(|ladder| ladder.max_capacity());
    let mut exact = None;
    let attempts = if obstacle::SUPPORT.covers(&problem) { ATTEMPTS } else { UNPROVABLE_ATTEMPTS };
    for attempt in (0..).take_while(|&attempt| !stop.is_due() && (attempt < attempts || stop.deadline.is_some())) {
        draft.commit();
        let allowance = (20 + 100 * attempt) * MILLISECOND;
        if draft.negotiate(&largest, rng, &mut Effort::new(stop, allowance)) {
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
        let effort = &mut Effort::new(stop, allowance);
        let exact = exact.get_or_insert_with(|| Feasibility::new(&problem, effort));
        match exact.as_mut().filter(|_| !draft.fits()).and_then(|exact| exact.search(effort)) {
            Some(Decided::Fits(flows)) => draft.reset(&flows),
            Some(Decided::Impossible) => return Err(Ending::Infeasible(obstacle::of_all_routings(&problem))),
            None => {}
        }
    }
    if draft.fits() { Ok(()) } else { Err(Ending::NoneFound) }
}

/// Looks for a proof that no design exists. Failing that, it may return flows that fit if they may split freely.
fn prove_or_route(draft: &mut Draft, largest: &LinkMap<f64>, stop: &Stop) -> Result<Option<Flows>, Ending> {
    let problem = draft.problem.clone();
    if let Some(even) = problem.with_even_directions().map(|even| problem.map(|_| even)) {
        // What cannot be done with more capacity cannot be done. Flows that fit that need not fit here.
        let largest = even.ladders.map(|ladder| ladder.max_capacity());
        return prove_or_route(&mut Draft::new(&even), &largest, stop).map(|_| None);
    }
    if !obstacle::SUPPORT.covers(&problem) {
        return Ok(None);
    }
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

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;

    #[test]
    fn flows_that_fit_are_kept_when_the_time_is_up() {
        let mut draft = Draft::new(&crate::testing::bundled("iberia").into());
        assert!(wcs(&mut draft, Default::default(), 0, None, &Stop::default()).is_ok());
        let stop = Stop { deadline: Some(Instant::now()), ..Stop::default() };
        assert_eq!(repair(&mut draft, &mut Rng::with_seed(0), &stop), Ok(()));
    }
}
