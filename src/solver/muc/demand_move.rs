//! The Demand move: demands that cross the link take a second route between their own ends, over unused capacity.

use super::Lowering;
use super::breadth_first::BreadthFirst;
use super::islands::Islands;
use crate::design::Flow;
use crate::problem::{DemandId, DemandMap, Hop, LinkId, LinkMap, Survivability};
use crate::solver::draft::{Draft, least_piece, within};
use crate::solver::step::Move;

/// `moved` holds the links that each demand may not move back to. On `None` the caller undoes.
pub(super) fn demand_move(
    draft: &mut Draft,
    search: &mut BreadthFirst,
    lowering: &Lowering,
    moved: &DemandMap<Vec<LinkId>>,
) -> Option<Move> {
    let problem = draft.problem.clone();
    let link = lowering.link;
    let capacity = lowering.capacities[lowering.link];
    let mut users = draft.possible_users(link);
    users.sort_by_cached_key(|&demand| problem.traffic(demand).to_bits());
    let unused = within(lowering.capacities);
    // The capacities that second routes may fill. Minus infinity closes a link.
    let mut open = lowering.capacities.clone();
    open[link] = f64::NEG_INFINITY;
    let mut islands: Option<Islands> = None;
    // What may stay on the link without ruling the move out.
    let mut may_stay = capacity * problem.capacity_rows.of_link(link).len() as f64 + problem.tolerance;
    let mut moved_demands = 0;
    let mut first_route = None;
    for (number, demand) in users.into_iter().enumerate() {
        if !draft.still_uses(demand, link) {
            continue;
        }
        let mut has_moved = false;
        for place in (0..draft.flows()[demand].len()).rev() {
            let case = draft.loads().worst_case(link);
            let Some(held) = draft.flows()[demand].get(place).filter(|flow| draft.loads().counts(demand, flow, case))
            else {
                continue;
            };
            let wanted = problem.portion_covering(demand, held.amount, draft.load(link) - capacity);
            if islands.as_mut().is_some_and(|islands| !islands.has_way_round(lowering, &held.path)) {
                may_stay -= held.amount;
                continue;
            }
            // Skipping the search below must not hide that the limit binds, or change the order of a demand's flows.
            let may_skip = islands.is_some() && draft.finder.was_limited && place + 1 == draft.flows()[demand].len();
            if may_skip && !may_have_route(draft, search, lowering, demand, held, wanted, &mut open) {
                may_stay -= wanted;
                continue;
            }
            let mut rest = draft.take(demand, place, wanted);
            for &left in &moved[demand] {
                open[left] = f64::NEG_INFINITY;
            }
            let max_hops = rest.path.len() + lowering.extra_hops;
            for pieces in 0.. {
                let piece = next_piece(draft, search, demand, rest.amount, pieces, max_hops, &open);
                let Some(piece) = piece else { break };
                first_route.get_or_insert_with(|| piece.path.clone());
                rest.amount -= piece.amount;
                has_moved = true;
                islands = None;
                if !draft.add_protected(demand, piece, &unused) {
                    return None;
                }
                if rest.amount <= 0.0 {
                    break;
                }
            }
            for &left in moved[demand].iter().filter(|&&left| left != link) {
                open[left] = lowering.capacities[left];
            }
            if rest.amount > 0.0 {
                may_stay -= rest.amount;
                draft.put_back(demand, rest);
                if islands.is_none() && !problem.model.survives() {
                    islands = Some(Islands::of(draft, lowering));
                }
            }
            if !draft.exceeds(link, capacity) {
                return Some(Move::Demands { demands: moved_demands + 1, route: first_route? });
            }
        }
        if has_moved {
            moved_demands += 1;
        }
        if may_stay < 0.0 || (number % 16 == 0 && lowering.stop.is_due()) {
            break;
        }
    }
    None
}

/// Whether `amount` of the flow could find a second route if it were taken off. Most cannot, and this tells so without
/// the cost of taking it off and putting it back.
fn may_have_route(
    draft: &Draft,
    search: &mut BreadthFirst,
    lowering: &Lowering,
    demand: DemandId,
    flow: &Flow,
    amount: f64,
    open: &mut LinkMap<f64>,
) -> bool {
    let problem = &*draft.problem;
    let own = || flow.path.iter().map(|hop| hop.link()).filter(|&link| link != lowering.link);
    for link in own() {
        open[link] = f64::INFINITY;
    }
    let least = least_piece(problem, demand, amount, 0);
    let ends = (problem.network[demand].source, problem.network[demand].target);
    let has_room = |hop: Hop| open[hop.link()] - draft.loads().on_hop(hop, problem.period_of(demand)) >= least;
    let has_route = search.path(ends, flow.path.len() + lowering.extra_hops, &mut true, has_room).is_some();
    for link in own() {
        open[link] = lowering.capacities[link];
    }
    has_route
}

/// `Draft::next_piece` within the capacities, by a quicker search where the model allows.
pub(super) fn next_piece(
    draft: &mut Draft,
    search: &mut BreadthFirst,
    demand: DemandId,
    amount: f64,
    pieces: usize,
    max_hops: usize,
    capacities: &LinkMap<f64>,
) -> Option<Flow> {
    let problem = &*draft.problem;
    let limits = problem.limits(demand);
    if problem.model.listed_paths || limits.delay.is_finite() || problem.model.survivability == Survivability::Dedicated
    {
        return draft.next_piece(demand, amount, pieces, max_hops, &within(capacities));
    }
    let least = least_piece(problem, demand, amount, pieces);
    let loads = draft.loads();
    let room = |hop: Hop| capacities[hop.link()] - loads.on_hop(hop, problem.period_of(demand));
    let ends = (problem.network[demand].source, problem.network[demand].target);
    let mut was_limited = draft.finder.was_limited;
    let path = search.path(ends, max_hops.min(limits.hops), &mut was_limited, |hop| room(hop) >= least);
    let piece = path.map(|path| {
        let least_room = path.iter().map(|&hop| room(hop)).fold(f64::INFINITY, f64::min);
        Flow::new(problem.portion(demand, amount, least_room), path)
    });
    draft.finder.was_limited = was_limited;
    piece.filter(|piece| piece.amount > 0.0)
}
