//! The DeleteModule move: the flow that no longer fits takes one detour between the link's own ends.

use super::Lowering;
use crate::design::{Case, Flow};
use crate::problem::{DemandId, Hop, Limits, Path, Problem, Scenario, crosses, reversed, without_loops};
use crate::solver::draft::{Draft, within};

/// Where the move gave up.
pub(super) enum Stuck {
    /// No detour has room for what must leave the link's busier direction in its worst state.
    NoDetour,
    /// This detour has room in this failure, but too few demands could take it.
    Unfit(Option<Scenario>, Path),
}

/// Returns the detour taken. On an error the caller undoes.
pub(super) fn delete_module(draft: &mut Draft, lowering: &Lowering) -> Result<Path, Stuck> {
    let problem = draft.problem.clone();
    let capacity = lowering.capacities[lowering.link];
    let mut first_detour = None;
    let mut users = Vec::new();
    // Each direction, period and failure has a load of its own to bring down.
    for _ in 0..problem.capacity_rows.count() {
        if !draft.exceeds(lowering.link, capacity) {
            return first_detour.ok_or(Stuck::NoDetour);
        }
        let case = draft.loads().worst_case(lowering.link);
        let excess = |draft: &Draft| load(draft, case.hop, case) - capacity;
        let detour = re_route(draft, lowering, case, excess(draft)).ok_or(Stuck::NoDetour)?;
        if first_detour.is_none() {
            users = draft.users(lowering.link);
            users.sort_by(|&a, &b| problem.traffic(b).total_cmp(&problem.traffic(a)));
        }
        for &demand in &users {
            for place in (0..draft.flows()[demand].len()).rev() {
                let flow = &draft.flows()[demand][place];
                if excess(draft) <= problem.tolerance || !draft.loads().counts(demand, flow, case) {
                    continue;
                }
                let amount = problem.portion_covering(demand, flow.amount, excess(draft));
                if !detour.iter().all(|&hop| has_room(draft, lowering, hop, case, amount)) {
                    continue;
                }
                let Some(moved) = spliced(&problem, demand, &flow.with_amount(amount), case, &detour) else { continue };
                draft.take(demand, place, amount);
                if lowering.stop.is_due() || !draft.add_protected(demand, moved, &within(lowering.capacities)) {
                    return Err(Stuck::Unfit(case.failed, detour));
                }
            }
        }
        if excess(draft) > problem.tolerance {
            return Err(Stuck::Unfit(case.failed, detour));
        }
        first_detour.get_or_insert(detour);
    }
    Err(first_detour.map_or(Stuck::NoDetour, |detour| Stuck::Unfit(None, detour)))
}

/// The load of a hop in the case's period and failure.
pub(super) fn load(draft: &Draft, hop: Hop, case: Case) -> f64 {
    draft.loads().in_case(Case { hop, ..case })
}

fn has_room(draft: &Draft, lowering: &Lowering, hop: Hop, case: Case, flow: f64) -> bool {
    load(draft, hop, case) + flow <= lowering.capacities[hop.link()] + draft.problem.tolerance
}

/// The paper's Re-Route: the shortest route between the hop's ends whose unused capacity takes `flow`.
fn re_route(draft: &mut Draft, lowering: &Lowering, case: Case, flow: f64) -> Option<Path> {
    let problem = draft.problem.clone();
    let is_open = |hop: Hop| !problem.is_down(hop.link(), case.failed) && has_room(draft, lowering, hop, case, flow);
    let open = problem.network.per_link(|link| Hop::both(link).map(is_open));
    let (from, to) = problem.network.hop_ends(case.hop);
    let length = |hop: Hop| if open[hop.link()][hop.way()] { 1.0 } else { f64::INFINITY };
    draft.finder.between(from, to, Limits::of_hops(lowering.extra_hops + 1), length)
}

/// The flow with the detour in place of the hop's link, if the model admits that.
fn spliced(problem: &Problem, demand: DemandId, flow: &Flow, case: Case, detour: &Path) -> Option<Flow> {
    let Case { hop, failed, .. } = case;
    let splice = |path: &Path| {
        let replace = |&other: &Hop| {
            if other == hop {
                detour.clone()
            } else if other == hop.reversed() {
                reversed(detour)
            } else {
                Path::from_slice(&[other])
            }
        };
        without_loops(&problem.network, path.iter().flat_map(replace))
    };
    let mut moved = flow.clone();
    match moved.backups.iter_mut().find(|backup| backup.failed == failed && crosses(&backup.path, hop.link())) {
        Some(backup) => backup.path = splice(&backup.path),
        None => {
            moved.path = splice(&flow.path);
            moved.backups.retain(|backup| backup.failed.is_none());
        }
    }
    let stays_apart = moved
        .backups
        .iter()
        .all(|backup| backup.failed.is_some() || problem.are_apart(demand, &backup.path, &moved.path));
    (stays_apart && moved.paths().all(|path| problem.admits(demand, path))).then_some(moved)
}
