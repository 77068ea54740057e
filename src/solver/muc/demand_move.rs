//! The Demand move: demands that cross the link take a second route between their own ends, over unused capacity.

use super::Task;
use crate::problem::{DemandMap, LinkId};
use crate::solver::draft::{Ask, Draft, Offer, within};
use crate::solver::step::Move;

/// On `None` the caller undoes.
pub(super) fn demand_move(draft: &mut Draft, task: &Task, moved: &DemandMap<Vec<LinkId>>) -> Option<Move> {
    let problem = draft.problem.clone();
    let (link, capacity) = (task.link, task.capacities[task.link]);
    let flow = draft.load(link) - capacity;
    let mut users = draft.users(link);
    users.sort_by(|&a, &b| problem.traffic(b).total_cmp(&problem.traffic(a)));
    let unused = within(task.capacities, |_| 1.0);
    // What may stay on the link without ruling the move out.
    let mut may_stay = capacity * problem.lanes.of_link(link).len() as f64 + problem.slack;
    let (mut demands, mut route) = (0, None);
    for demand in users {
        let pricing = |ask: Ask| if ask.link == link || moved[demand].contains(&ask.link) { Offer::CLOSED } else { unused(ask) };
        let mut has_moved = false;
        for place in (0..draft.flows()[demand].len()).rev() {
            let case = draft.loads().worst_case(link);
            let Some(held) = draft.flows()[demand].get(place).filter(|flow| draft.loads().counts(flow, case)) else { continue };
            let wanted = problem.portion_covering(demand, held.amount, draft.load(link) - capacity);
            let mut old = draft.take(demand, place, wanted);
            for pieces in 0.. {
                let max_hops = old.path.len() + task.extra_hops;
                let Some(piece) = draft.next_piece(demand, old.amount, pieces, max_hops, &pricing) else { break };
                route.get_or_insert_with(|| piece.path.clone());
                (old.amount, has_moved) = (old.amount - piece.amount, true);
                if !draft.add_protected(demand, piece, &unused) {
                    return None;
                }
                if old.amount <= 0.0 {
                    break;
                }
            }
            if old.amount > 0.0 {
                may_stay -= old.amount;
                draft.add(demand, old);
            }
            if !draft.exceeds(link, capacity) {
                return Some(Move::Demands { flow, demands: demands + 1, route: route? });
            }
        }
        demands += usize::from(has_moved);
        if task.stop.is_due() || may_stay < 0.0 {
            break;
        }
    }
    None
}
