use proptest::prelude::*;

use super::*;
use crate::problem::{Model, RoutingModel, Rules, SearchProblem, Task};
use crate::solver::Algorithm;
use crate::testing::{any_problem_of_metrics, bundled, has_metrics_for_sure, seeded};

/// The cost or the peak, by the independent check.
fn checked(design: &Design, problem: &Problem) -> f64 {
    let verdict = design.verdict(problem);
    assert!(verdict.first_fault(problem).is_none(), "{verdict:?}");
    verdict.value(problem.objective())
}

/// Steps a search to its end, and holds each step to the independent check. Returns the last design and the bound.
fn watched(problem: &Problem, seed: u64) -> Option<(Design, f64)> {
    let problem = SearchProblem::from(problem.clone());
    let settings = Settings { algorithm: Algorithm::Full, iterations: Some(3), seed, ..Settings::default() };
    let mut search = MetricSearch::new(&problem, settings);
    let mut incumbent = Incumbent::default();
    let mut design = Design::empty(&problem);
    loop {
        match search.step(&mut incumbent, &Stop::default()) {
            Progress::Step(mut step) => {
                step.change.swap(&mut design);
                let checked = checked(&design, &problem);
                assert!((checked - step.value).abs() <= 1e-9 * checked.abs(), "{checked} is not {}", step.value);
            }
            Progress::Quiet | Progress::MucCutShort => {}
            Progress::Ended(_) => {
                return Some((incumbent.design()?.clone(), incumbent.bound().unwrap_or_default().value));
            }
        }
    }
}

fn europe(rules: Rules) -> Problem {
    let problem = bundled("europe");
    let model = Model { routing: RoutingModel::Ecmp, ..problem.network.model };
    Problem::for_task(problem.network().clone(), model, rules, Task::Tune).unwrap()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn every_step_holds_and_the_bound_is_below_it(problem in any_problem_of_metrics(), tunes: bool, seed in 0..9_u64) {
        let problem = if tunes { problem.clone().with_task(Task::Tune).unwrap_or(problem) } else { problem };
        let found = watched(&problem, seed);
        prop_assume!(found.is_some() || has_metrics_for_sure(&problem));
        let (design, bound) = found.unwrap();
        let cost = checked(&design, &problem);
        prop_assert!(bound <= cost + 1e-6 * cost.abs().max(1.0), "{bound} is above {cost}");
        let allowed = problem.rules.max_metric_changes.unwrap_or(usize::MAX);
        prop_assert!(design.metric_changes(&problem).count() <= allowed);
    }
}

#[test]
fn more_changes_lower_the_peak_further() {
    let peaks = [0, 1, 5].map(|most| {
        let problem = europe(Rules { max_metric_changes: Some(most), ..Rules::default() });
        let (design, _) = watched(&problem, 1).unwrap();
        assert!(design.metric_changes(&problem).count() <= most);
        design.verdict(&problem).peak_usage()
    });
    assert!(peaks[0] > 100.0 && peaks[1] < peaks[0] && peaks[2] < peaks[1], "{peaks:?}");
}

#[test]
fn a_seed_gives_the_same_metrics_again() {
    let problem = europe(Rules::default());
    let [first, second] = [1, 1].map(|seed| format!("{:?}", watched(&problem, seed).unwrap().0));
    assert_eq!(first, second);
}
