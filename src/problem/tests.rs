//! The path finder against brute force.

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::testing::{any_problem, seeded};

/// Every path that the model admits for the demand.
fn all_paths(problem: &Problem, demand: DemandId) -> Vec<Path> {
    if problem.model.listed_paths {
        return problem.listed(demand).to_vec();
    }
    let network = &problem.network;
    let mut complete = Vec::new();
    let mut open = vec![(network[demand].source, Path::new())];
    while let Some((node, path)) = open.pop() {
        if node == network[demand].target {
            if problem.is_within(&path, problem.limits(demand)) {
                complete.push(path);
            }
            continue;
        }
        let is_new = |next: NodeId| path.iter().all(|&hop| network.hop_ends(hop).0 != next);
        for (hop, (from, to)) in problem.usable_hops().map(|hop| (hop, network.hop_ends(hop))) {
            if from == node && is_new(to) {
                open.push((to, path.iter().copied().chain([hop]).collect()));
            }
        }
    }
    complete
}

/// Whole numbers, so that ties are common; some are zero, and some close their link.
fn lengths(problem: &Problem, seed: u64) -> impl Fn(Hop) -> f64 + use<> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let lengths = problem.network.per_link(|_| if rng.u8(..12) == 0 { f64::INFINITY } else { f64::from(rng.u8(..9)) });
    move |hop| lengths[hop.link()]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_path_within_limits_is_the_shortest(problem in any_problem(), seed: u64, max_hops in 1..8_usize) {
let length = lengths(&problem, seed);
let mut finder = Finder::new(&Arc::new(problem.clone()));
        let total = |path: &Path| path.iter().map(|&hop| length(hop)).sum::<f64>();
        for demand in problem.demands() {
            let mut all = all_paths(&problem, demand);
            all.retain(|path| path.len() <= max_hops && total(path).is_finite());
            let found = finder.path(demand, max_hops, &length);
            prop_assert_eq!(found.as_ref().map(total), all.iter().map(total).reduce(f64::min));
            prop_assert!(found.is_none_or(|found| all.contains(&found)));
        }
    }

    #[test]
    fn a_disjoint_pair_is_found_if_there_is_one(problem in any_problem(), seed: u64) {
        let model = Model { routing: RoutingModel::SinglePath, survivability: Survivability::Dedicated, ..problem.model };
        let problem = Arc::new(problem.changed_to(model, problem.rules, problem.task).unwrap());
let length = lengths(&problem, seed);
let mut finder = Finder::new(&problem);
        let total = |pair: [&Path; 2]| pair.into_iter().flatten().map(|&hop| length(hop)).sum::<f64>();
        for demand in problem.demands().filter(|&demand| problem.traffic(demand) > 0.0) {
            let all = all_paths(&problem, demand);
            let pairs = all.iter().flat_map(|one| all.iter().map(move |other| [one, other]));
            let apart = pairs.filter(|[one, other]| problem.are_apart(demand, one, other));
            let least = apart.map(total).fold(f64::INFINITY, f64::min);
            match finder.pair(demand, &length) {
                Ok([one, other]) => {
                    prop_assert!(all.contains(&one) && all.contains(&other) && problem.are_apart(demand, &one, &other));
                    let is_free = problem.limits(demand) == Limits::NONE && !problem.rules.survives_groups;
                    prop_assert!(!is_free || total([&one, &other]) == least);
                }
                Err(why) => prop_assert_eq!((why, least), (NoPair::Impossible, f64::INFINITY)),
            }
            // Bounds rest on this one.
            let relaxed = finder.shortest_pair(demand, &length);
            prop_assert!(relaxed.map_or(f64::INFINITY, |[one, other]| total([&one, &other])) <= least);
        }
    }
}
