use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::problem::{Id, LinkId, Restriction, RoutingModel, Scenario, Task};
use crate::testing::{any_problem, any_problem_of_metrics, seeded, solved, with_random_periods};
use crate::{Algorithm, Options};

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-6 * one.abs().max(1.0)
}

/// The check's peak while nothing fails, on the network without what the failure cuts.
fn peak_without(problem: &Problem, design: &Design, failed: Scenario) -> f64 {
    let forbid = |problem: Problem, link: LinkId| problem.restricted(link, Restriction::Forbidden);
    design.verdict(&problem.network.cut_by(failed).fold(problem.in_normal_state(), forbid)).peak_usage()
}

fn first_design(problem: &Problem) -> Option<Arc<Design>> {
    solved(problem, &Options::default().algorithm(Algorithm::Wcs)).map(|plan| plan.design)
}

/// More than fit one sweep of the routers.
fn with_many_periods(problem: &Problem, seed: u64) -> Problem {
    let mut network = (*with_random_periods(problem, seed).network).clone();
    let few: Vec<_> = network.periods.as_ref().unwrap().matrices().collect();
    let mut rng = fastrand::Rng::with_seed(seed);
    let many = (0..37).map(|period| crate::problem::Matrix {
        name: crate::testing::name(&format!("P{period}")),
        values: few[period % few.len()].values.map(|value| value * rng.f64()),
    });
    network.set_periods(many.collect());
    Problem::with_rules(network, problem.model, problem.rules).unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn each_failure_has_the_peak_of_a_network_without_its_links(problem in any_problem_of_metrics(), seed: u64) {
        prop_assume!(problem.links().any(|link| problem.is_always_up(link)));
        let problem = match seed % 3 {
            0 => problem,
            1 => with_random_periods(&problem, seed),
            _ => with_many_periods(&problem, seed),
        };
        let problem = Arc::new(problem.with_task(Task::Route).unwrap());
        let design = Arc::new(Design::empty(&problem));
        let evaluation = Evaluation::of(&problem, &design);
        let mut worst = design.verdict(&problem.in_normal_state()).peak_usage();
        for loss in evaluation.failures() {
            prop_assert!(is_near(loss.peak(), peak_without(&problem, &design, loss.failed)), "{loss:?}");
            prop_assert_eq!(loss.over_capacity() > 0.0, is_overload(loss.peak() / 100.0));
            let impact = evaluation.impact(loss.failed);
            prop_assert!(is_near(loss.lost, impact.hits.iter().map(Hit::lost).sum()), "{impact:?}");
            if problem.model.survives() {
                worst = worst.max(loss.peak());
            }
        }
        prop_assert!(is_near(evaluation.peak_usage(), worst) && is_near(design.verdict(&problem).peak_usage(), worst));
    }

    #[test]
    fn a_failure_loses_what_it_loses_in_its_worst_period(problem in any_problem(), seed: u64) {
        let problem = Arc::new(with_random_periods(&problem, seed));
        let design = first_design(&problem);
        prop_assume!(design.is_some());
        let design = design.unwrap();
        let alone = |period| {
            let (problem, design) = design.in_period(&problem, Some(period)).unwrap();
            Evaluation::of(&problem, &Arc::new(design))
        };
        let by_period: Vec<Evaluation> = problem.network.periods.as_ref().unwrap().names().ids().map(alone).collect();
        for loss in Evaluation::of(&problem, &design).failures() {
            let lost = |alone: &Evaluation| alone.impact(loss.failed).loss.lost;
            prop_assert!(is_near(loss.lost, by_period.iter().map(lost).fold(0.0, f64::max)), "{loss:?}");
            prop_assert!(is_near(loss.lost, lost(&by_period[loss.period.position()])), "{loss:?}");
        }
    }

    /// Demands that may split can only lose less, and a linear program finds how little.
    #[test]
    fn a_greedy_loss_is_called_exact_only_if_nothing_does_better(problem in any_problem()) {
        prop_assume!(!problem.model.survives());
        let problem = Arc::new(problem);
        let design = first_design(&problem);
        prop_assume!(design.is_some());
        let design = design.unwrap();
        let model = problem.model.routing(RoutingModel::Continuous);
        let splitting = Arc::new(problem.changed_to(model, problem.rules, problem.task).unwrap());
        let mut greedy = rerouting::Exposure::of(&problem, &design, PeriodId::FIRST);
        let exposure = rerouting::Exposure::of(&splitting, &design, PeriodId::FIRST);
        for &failed in &problem.scenarios.all {
            let (mut hits, room) = exposure.on_backups(failed);
            prop_assert!(exposure.reroute_optimally(failed, &mut hits, &room, &Stop::default()));
            let least: f64 = hits.iter().map(Hit::lost).sum();
            let loss = greedy.impact(failed, rerouting::Rerouting::Greedy).loss;
            let is_right = is_near(loss.lost, least) || loss.lost > least && loss.accuracy == Accuracy::AtMost;
            prop_assert!(is_right, "{loss:?} against {least}");
        }
    }
}

#[test]
fn losses_that_were_not_worked_out_say_so() {
    let problem = Arc::new(crate::testing::bundled("iberia"));
    let design = first_design(&problem).unwrap();
    let whole = Evaluation::of(&problem, &design);
    let cancelled = Evaluation::of(&problem, &design).cancel_on(Arc::new(true.into()));
    assert!(whole.failures().iter().all(|loss| loss.accuracy == Accuracy::Exact));
    for loss in cancelled.failures().iter().filter(|loss| loss.traffic > 0.0) {
        assert_eq!((loss.accuracy, loss.lost), (Accuracy::AtMost, loss.traffic));
    }
    assert!(cancelled.failures()[0].lost > whole.failures()[0].lost);
}
