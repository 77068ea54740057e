//! The Demand move: demands that cross the link take a second route between their own ends, over unused capacity.

use petgraph::unionfind::UnionFind;

use super::Task;
use crate::problem::{DemandMap, Hop, LinkId, Problem};
use crate::solver::draft::{Ask, Draft, Offer, within};
use crate::solver::step::Move;

/// On `None` the caller undoes.
pub(super) fn demand_move(draft: &mut Draft, task: &Task, moved: &DemandMap<Vec<LinkId>>) -> Option<Move> {
    let problem = draft.problem.clone();
    let (link, capacity) = (task.link, task.capacities[task.link]);
    let flow = draft.load(link) - capacity;
    let mut users = draft.users(link);
    users.sort_by(|&a, &b| problem.traffic(a).total_cmp(&problem.traffic(b)));
    let unused = within(task.capacities);
    let mut islands: Option<Vec<usize>> = None;
    // What may stay on the link without ruling the move out.
    let mut may_stay = capacity * problem.capacity_rows.of_link(link).len() as f64 + problem.tolerance;
    let (mut demands, mut route) = (0, None);
    for demand in users {
        let pricing =
            |ask: Ask| if ask.link == link || moved[demand].contains(&ask.link) { Offer::CLOSED } else { unused(ask) };
        let mut has_moved = false;
        for place in (0..draft.flows()[demand].len()).rev() {
            let case = draft.loads().worst_case(link);
            let Some(held) = draft.flows()[demand].get(place).filter(|flow| draft.loads().counts(flow, case)) else {
                continue;
            };
            let wanted = problem.portion_covering(demand, held.amount, draft.load(link) - capacity);
            if islands.as_ref().is_some_and(|islands| !has_way_round(&problem, islands, &held.path, link)) {
                may_stay -= held.amount;
                continue;
            }
            let mut old = draft.take(demand, place, wanted);
            for pieces in 0.. {
                let max_hops = old.path.len() + task.extra_hops;
                let Some(piece) = draft.next_piece(demand, old.amount, pieces, max_hops, &pricing) else { break };
                route.get_or_insert_with(|| piece.path.clone());
                (old.amount, has_moved, islands) = (old.amount - piece.amount, true, None);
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
                islands = islands.or_else(|| (!problem.model.survives()).then(|| islands_of(draft, task)));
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

/// Labels the nodes by the groups that unused capacity joins. Most searches for a second route fail, and these tell
/// so at once.
fn islands_of(draft: &Draft, task: &Task) -> Vec<usize> {
    let problem = &draft.problem;
    let mut groups = UnionFind::new(problem.network.node_count());
    let has_room = |hop: Hop| task.capacities[hop.link()] - draft.loads().on_hop(hop) > problem.tolerance;
    for link in problem.links().filter(|&link| link != task.link && Hop::both(link).into_iter().any(has_room)) {
        let (source, target) = problem.network.ends(link);
        groups.union(source.index(), target.index());
    }
    groups.into_labeling()
}

/// Whether unused capacity joins the part of the path before the link to the part after it.
fn has_way_round(problem: &Problem, islands: &[usize], path: &[Hop], link: LinkId) -> bool {
    let place = path.iter().position(|hop| hop.link() == link).unwrap_or(0);
    let ends = |hop: &Hop| problem.network.hop_ends(*hop);
    path[..=place].iter().any(|before| {
        path[place..].iter().any(|after| islands[ends(before).0.index()] == islands[ends(after).1.index()])
    })
}
