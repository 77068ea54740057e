use std::time::{Duration, Instant};

use proptest::prelude::*;

use super::*;
use crate::problem::{CapacityModel, Model, RoutingModel, Survivability};
use crate::testing::{any_problem, seeded};

/// Steps a search to its end, and holds each step to the independent check. Returns the cost and the bound.
fn watched(problem: &Problem, seed: u64) -> Result<(f64, f64), Ending> {
    let problem = Arc::new(problem.clone());
    let mut search = Search::new(
        &problem,
        Settings { algorithm: Algorithm::Full, iterations: Some(4), seed, threads: 1, start: None },
    );
    let (mut design, mut cost) = (Design::empty(&problem), f64::INFINITY);
    let stop = Stop { deadline: Some(Instant::now() + Duration::from_secs(2)), ..Stop::default() };
    loop {
        match search.step(&stop) {
            Progress::Step(mut step) => {
                step.change.swap(&mut design);
                assert_eq!(design.checked_cost(&problem), Some(step.cost));
                if let Reason::Muc(Attempt { outcome: Outcome::Saved { saving, .. }, .. }) = step.reason {
                    assert!(
                        (cost - saving - step.cost).abs() < 1e-6,
                        "MUC promised {saving}, but went from {cost} to {}",
                        step.cost
                    );
                }
                assert!(step.cost <= cost + 1e-9);
                cost = step.cost;
            }
            Progress::Quiet => {}
            Progress::Ended(ending) => {
                return search.best().map(|_| (cost, search.bound.value)).ok_or(ending);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(std::env::var("SOLVER_CASES").map_or(120, |cases| cases.parse().unwrap())))]

    #[test]
    fn steps_are_sound_and_no_design_beats_a_bound(problem in any_problem()) {
        // Any design of the stricter problem is one of this problem too.
        let model = problem.model;
        let stricter = Model {
            routing: RoutingModel::SinglePath,
            capacities: if model.capacities == CapacityModel::Linear { CapacityModel::Modular } else { model.capacities },
            survivability: if model.survivability == Survivability::Unrestricted { Survivability::Shared } else { model.survivability },
            ..model
        };
        let stricter = Problem::new((*problem.network).clone(), stricter).unwrap();
        let other = watched(&stricter, 2).map_or(f64::INFINITY, |(cost, _)| cost);
        match watched(&problem, 1) {
            Ok((cost, bound)) => prop_assert!(bound <= cost.min(other) + 1e-6, "{model}: {bound} is over {cost} or {other}"),
            Err(Ending::Infeasible(why)) => prop_assert!(other.is_infinite(), "{model}: {why}"),
            Err(_) => {}
        }
    }
}

#[test]
fn muc_cut_short_hands_over_only_if_the_deep_search_follows() {
    let problem = Arc::new(crate::testing::bundled("germany50"));
    for (algorithm, stage) in [(Algorithm::Full, Stage::Deep), (Algorithm::Muc, Stage::Muc)] {
        let mut search =
            Search::new(&problem, Settings { algorithm, iterations: None, seed: 1, threads: 1, start: None });
        (0..3).for_each(|_| _ = search.step(&Stop::default()));
        search.cut_muc_short();
        search.step(&Stop::default());
        assert_eq!(search.stage(), Some(stage));
    }
}

#[test]
fn a_disjoint_pair_is_found_where_the_shortest_path_leaves_no_second() {
    let links: String = [("S A", 1), ("A B", 1), ("B T", 1), ("S B", 5), ("A T", 5)]
        .iter()
        .map(|(ends, cost)| format!("{} ( {ends} ) 0 0 0 0 ( 1 {cost} )\n", ends.replace(' ', "")))
        .collect();
    let text = format!("NODES (\nS\nA\nB\nT\n)\nLINKS (\n{links})\nDEMANDS (\nD ( S T ) 1 1 UNLIMITED\n)\n");
    let problem =
        Problem::new(crate::Network::parse("trap", text.as_bytes()).unwrap(), "U-U-M-N-S-A-N-P".parse().unwrap())
            .unwrap();
    assert_eq!(watched(&problem, 1), Ok((12.0, 12.0)));
}
