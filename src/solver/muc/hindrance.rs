//! Why a move failed, for someone who watches. Nothing here changes the course of the search.

use super::Lowering;
use super::breadth_first::BreadthFirst;
use super::delete_module::{Stuck, load};
use super::demand_move::next_piece;
use crate::design::Case;
use crate::problem::{DemandMap, Finder, Hop, Limits, LinkId, LinkModel, Path, Scenario};
use crate::solver::draft::Draft;
use crate::solver::step::{Detour, SecondRoutes};

/// Why DeleteModule fails, if it does, and in which failure. The draft is as the move left it.
pub(super) fn explain_delete_module(
    draft: &mut Draft,
    lowering: &Lowering,
    taken: &Result<Path, Stuck>,
) -> (Option<Scenario>, Detour) {
    match taken {
        Ok(path) => (None, Detour::Unfit(path.clone())),
        Err(Stuck::Unfit(failed, path)) => (*failed, Detour::Unfit(path.clone())),
        Err(Stuck::NoDetour) => {
            let case = draft.loads().worst_case(lowering.link);
            let was_limited = draft.finder.was_limited;
            let detour = best_detour(draft, lowering, case);
            draft.finder.was_limited = was_limited;
            (case.failed, detour)
        }
    }
}

/// The detour within the length limit that has the most room, or why there is none.
fn best_detour(draft: &mut Draft, lowering: &Lowering, case: Case) -> Detour {
    let Case { hop, failed, .. } = case;
    let problem = draft.problem.clone();
    let (from, to) = problem.network.hop_ends(hop);
    let rooms =
        problem.network.per_link(|link| Hop::both(link).map(|hop| lowering.capacities[link] - load(draft, hop, case)));
    let room = |hop: Hop| rooms[hop.link()][hop.way()];
    let shortest = |finder: &mut Finder, least_room: f64| {
        let is_open =
            |hop: Hop| hop.link() != lowering.link && !problem.is_down(hop.link(), failed) && room(hop) >= least_room;
        finder.between(from, to, Limits::NONE, |hop| if is_open(hop) { 1.0 } else { f64::INFINITY })
    };
    let narrowest = |path: &Path| path.iter().copied().min_by(|&a, &b| room(a).total_cmp(&room(b)));
    let is_allowed = |path: &Path| path.len() <= lowering.extra_hops + 1;
    let mut path = match shortest(&mut draft.finder, f64::NEG_INFINITY) {
        Some(path) if is_allowed(&path) => path,
        Some(path) => return Detour::TooLong(path),
        None => return Detour::Missing,
    };
    // Each round asks for more room than the detour before it had.
    while let Some(tight) = narrowest(&path) {
        match shortest(&mut draft.finder, room(tight).next_up()).filter(is_allowed) {
            Some(wider) => path = wider,
            None => {
                let link = tight.link();
                let flow = load(draft, hop, case) - lowering.capacities[lowering.link];
                let capacity = lowering.capacities[link];
                let load = load(draft, tight, case);
                return Detour::Blocked { path, flow, link, capacity, load };
            }
        }
    }
    Detour::Missing
}

/// Why the Demand move failed. It has been undone, after it had `found` room for some of the flow.
pub(super) fn explain_demand_move(
    draft: &mut Draft,
    search: &mut BreadthFirst,
    lowering: &Lowering,
    moved: &DemandMap<Vec<LinkId>>,
    detour: Option<&Detour>,
    found: f64,
) -> SecondRoutes {
    // Where any path will do, the detour answers for most demands, which spares a search for each.
    let model = draft.problem.model;
    let has_limits = draft.problem.has_limits();
    let takes_any_path = !model.listed_paths && !model.survives() && !has_limits;
    let short_detour = match detour {
        Some(Detour::Missing) if takes_any_path && model.links != LinkModel::Directed => {
            return SecondRoutes::TooFew { flow: 0.0 };
        }
        Some(Detour::Blocked { path, .. } | Detour::Unfit(path)) if takes_any_path => Some(path),
        _ => None,
    };
    let case = draft.loads().worst_case(lowering.link);
    let was_limited = draft.finder.was_limited;
    let needed = draft.load(lowering.link) - lowering.capacities[lowering.link] - draft.problem.tolerance;
    let mut open = lowering.capacities.map(|_| f64::INFINITY);
    let mut flow = 0.0;
    // With this set, a search that fails is not tried again without the limit.
    draft.finder.was_limited = true;
    for demand in draft.possible_users(lowering.link) {
        open[lowering.link] = f64::NEG_INFINITY;
        for &left in &moved[demand] {
            open[left] = f64::NEG_INFINITY;
        }
        let may_detour = short_detour.is_some_and(|path| path.iter().all(|hop| open[hop.link()] > 0.0));
        for held in draft.flows()[demand].clone() {
            let max_hops = held.path.len() + lowering.extra_hops;
            if draft.loads().counts(demand, &held, case)
                && (may_detour || next_piece(draft, search, demand, held.amount, 0, max_hops, &open).is_some())
            {
                flow += held.amount;
            }
        }
        for &left in &moved[demand] {
            open[left] = f64::INFINITY;
        }
        if flow >= needed {
            break;
        }
    }
    draft.finder.was_limited = was_limited;
    if flow < needed { SecondRoutes::TooFew { flow } } else { SecondRoutes::TooFull { found: found.max(0.0) } }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::problem::{SearchProblem, crosses};
    use crate::solver::{
        Algorithm, Attempt, Detour, Incumbent, Outcome, Progress, Reason, Search, Settings, Step, Stop,
    };
    use crate::testing::{any_problem, seeded};

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn explaining_changes_no_step_and_each_reason_holds(problem in any_problem()) {
            let problem = SearchProblem::from(problem);
            let [mut plain, mut watched] = [false, true].map(|explains| {
                Search::new(&problem, Settings { algorithm: Algorithm::Muc, explains, ..Settings::default() })
            });
            let mut of_plain = Incumbent::default();
            let mut of_watched = Incumbent::default();
            while let Progress::Step(Step { reason, .. }) = watched.step(&mut of_watched, &Stop::default()) {
                prop_assert!(matches!(plain.step(&mut of_plain, &Stop::default()), Progress::Step(_)));
                prop_assert_eq!(of_plain.design(), of_watched.design());
                let Reason::Muc(Attempt { link: own, extra_hops, outcome: Outcome::NoRoom { hindrance, .. }, .. }) = reason else {
                    continue;
                };
                match hindrance.unwrap().detour.unwrap() {
                    Detour::TooLong(path) => prop_assert!(path.len() > extra_hops + 1 && !crosses(&path, own)),
                    Detour::Blocked { path, flow, link, capacity, load } => {
                        prop_assert!(path.len() <= extra_hops + 1 && crosses(&path, link) && !crosses(&path, own));
                        prop_assert!(capacity - load < flow);
                    }
                    Detour::Missing | Detour::Unfit(_) => {}
                }
            }
            prop_assert!(!matches!(plain.step(&mut of_plain, &Stop::default()), Progress::Step(_)));
        }
    }
}
