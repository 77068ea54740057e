use std::sync::Arc;

use proptest::prelude::*;

use super::effort::{Effort, MILLISECOND};
use super::*;
use crate::design::Design;
use crate::problem::{CapacityModel, Model, Problem, RoutingModel, SearchProblem, Survivability};
use crate::testing::{any_problem, any_problem_of_metrics, seeded};

/// Steps a search to its end, and holds each step to the independent check. Returns the cost and the bound.
fn watched(problem: &Problem, seed: u64) -> Result<(f64, f64), Ending> {
    watched_with(problem, Settings { iterations: Some(4), seed, ..Settings::default() })
}

fn watched_with(problem: &Problem, settings: Settings) -> Result<(f64, f64), Ending> {
    let problem = SearchProblem::from(problem.clone());
    let mut search = Search::new(&problem, settings);
    let mut incumbent = Incumbent::default();
    let mut design = Design::empty(&problem);
    let mut cost = f64::INFINITY;
    let stop = Stop::default();
    loop {
        match search.step(&mut incumbent, &stop) {
            Progress::Step(mut step) => {
                step.change.swap(&mut design);
                assert_eq!(design.checked_cost(&problem), Some(step.value));
                if let Reason::Muc(Attempt { outcome: Outcome::Saved { saving, .. }, .. }) = step.reason {
                    assert!(
                        (cost - saving - step.value).abs() < 1e-6,
                        "MUC promised {saving}, but went from {cost} to {}",
                        step.value
                    );
                }
                assert!(step.value <= cost + 1e-9);
                cost = step.value;
            }
            Progress::Quiet | Progress::MucCutShort => {}
            Progress::Ended(ending) => {
                return incumbent.best().map(|_| (cost, incumbent.bound().unwrap_or_default().value)).ok_or(ending);
            }
        }
    }
}

/// The cost and the bound that the exact method reaches in a moment with no help, under a cost that some design beats.
/// Its designs must pass the check, and a finished tree must be a proof.
pub(crate) fn exact_alone(problem: &SearchProblem, too_much: f64) -> (f64, f64) {
    let stop = Stop::default();
    let effort = &mut Effort::new(&stop, 40 * MILLISECOND);
    let precision = Precision::of(problem);
    let Some(mut tree) = exact::Tree::new(problem, too_much, precision, effort) else { return (f64::INFINITY, 0.0) };
    let mut cost = f64::INFINITY;
    while !tree.is_finished() && !effort.is_over() {
        if let Some(draft) = tree.advance(effort) {
            cost = Design::carrying(problem, draft.flows().clone()).checked_cost(problem).unwrap();
            assert!((cost - draft.cost()).abs() <= 1e-9 * cost, "promised {}, but costs {cost}", draft.cost());
        }
    }
    let bound = precision.round_up(tree.bound());
    // With several periods a node may have more rows than the method takes, and is then closed at its bound.
    let is_whole = tree.is_finished() && problem.periods().len() == 1;
    assert!(!is_whole || Precision::proves(bound, cost), "{}: {cost} is left at {bound}", problem.model);
    (cost, bound)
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
        let stricter = problem.changed_to(stricter, problem.rules, problem.task).unwrap();
        let other = match watched(&stricter, 2) {
            Ok((cost, _)) => cost,
            Err(Ending::Infeasible(_)) => f64::INFINITY,
            Err(ending) => panic!("{}: {ending:?}", stricter.model),
        };
        match watched(&problem, 1) {
            Ok((cost, bound)) => {
                let (exact_cost, exact_bound) = exact_alone(&problem.clone().into(), 2.0 * cost + 1.0);
let least = cost.min(other).min(exact_cost);
let bound = bound.max(exact_bound);
                prop_assert!(bound <= least + 1e-6, "{model}: {bound} is over {cost}, {other} or {exact_cost}");
            }
            Err(Ending::Infeasible(why)) => prop_assert!(other.is_infinite(), "{model}: {why}"),
            Err(ending) => panic!("{model}: {ending:?}"),
        }
    }

    /// The exact method is left out, as it is on a large problem, and is the judge.
    #[test]
    fn the_ways_of_large_problems_are_sound_on_two_threads(problem in any_problem(), seed: u64) {
        let limits = sizes::SizeLimits::lowered(&mut fastrand::Rng::with_seed(seed));
        let roster = Roster::of("no-all-paths").unwrap();
        let settings = Settings { iterations: Some(5), threads: 2, seed, limits, roster, ..Settings::default() };
        let found = watched_with(&problem, settings);
        prop_assume!(found.is_ok());
        let (cost, bound) = found.unwrap();
        let (exact_cost, exact_bound) = exact_alone(&problem.clone().into(), 2.0 * cost + 1.0);
        prop_assert!(bound.max(exact_bound) <= cost.min(exact_cost) + 1e-6, "{}: {bound} under {limits:?}", problem.model);
    }

    #[test]
    fn a_protected_design_loses_just_what_is_cut_off(problem in prop_oneof![any_problem(), any_problem_of_metrics()]) {
        let model = problem.model;
        let rules = problem.rules.where_possible();
        let problem = Arc::new(problem.changed_to(model, rules, problem.task).unwrap());
        let plan = crate::solve(&problem, &crate::Options::default().threads(1).iterations(1));
        prop_assume!(plan.is_ok());
        let plan = plan.unwrap();
        let mut losses: Vec<_> = plan.evaluation.failures().iter().filter(|loss| loss.lost > 0.0).collect();
        losses.sort_by_key(|loss| loss.failed);
        prop_assert_eq!(Vec::from_iter(losses.iter().map(|loss| loss.failed)), problem.unprotected());
        for (loss, cut_off) in losses.iter().zip(problem.cut_off_traffic().values()) {
            prop_assert!((loss.lost - cut_off).abs() < 1e-6, "{model}: {loss:?} is not {cut_off}");
        }
    }
}

#[test]
fn muc_cut_short_hands_over_only_if_the_deep_search_follows() {
    let problem = SearchProblem::from(crate::testing::bundled("usa"));
    for (algorithm, stage) in [(Algorithm::Full, Stage::Deep), (Algorithm::Muc, Stage::Muc)] {
        let mut search = Search::new(&problem, Settings { algorithm, ..Settings::default() });
        let mut incumbent = Incumbent::default();
        for _ in 0..3 {
            search.step(&mut incumbent, &Stop::default());
        }
        search.cut_muc_short();
        let progress = search.step(&mut incumbent, &Stop::default());
        assert_eq!(matches!(progress, Progress::MucCutShort), stage == Stage::Deep);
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
