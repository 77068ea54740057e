//! Each method with no help from the others, which would hide its faults.

use fastrand::Rng;
use proptest::prelude::*;

use super::*;
use crate::design::Design;
use crate::solver::deep::candidate::Candidate;
use crate::solver::draft::Draft;
use crate::solver::effort::{MILLISECOND, Stop};
use crate::solver::relaxation::Relaxation;
use crate::solver::sizes::SizeLimits;
use crate::solver::step::{Bound, Finding};
use crate::testing::{any_problem, bundled, seeded, solved};
use crate::{Algorithm, Options, Problem, solve};

const LAGRANGIAN: Constructor = boxed::<BranchAndBound<Lagrangian>>;

/// What is known after WCS, if there is a design.
fn after_wcs(problem: &Problem) -> Option<Shared> {
    let plan = solved(problem, &Options::default().algorithm(Algorithm::Wcs))?;
    let mut draft = Draft::new(&problem.clone().into());
    draft.reset(&plan.design.flows(&plan.problem));
    Some(Shared::new(&draft.problem, Candidate::of(&draft, Finding::Annealing), Bound::default(), Default::default()))
}

/// Runs a method for so many milliseconds of work, and holds each of its designs to the check.
fn run_alone(new: Constructor, shared: &Shared, milliseconds: usize) {
    let Some(mut method) = new(shared, Rng::with_seed(1)) else { return };
    for _ in 0..milliseconds {
        if method.share(shared, 0.5) > 0.0 && method.run(shared, &mut Effort::new(&Stop::default(), MILLISECOND)) {
            let problem = &shared.problem;
            let found = shared.incumbent();
            let cost = Design::carrying(problem, found.flows.clone()).checked_cost(problem);
            assert!(
                cost.is_some_and(|cost| cost <= found.cost * (1.0 + 1e-9)),
                "{:?}: {cost:?} for {}",
                found.finding,
                found.cost
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(std::env::var("SOLVER_CASES").map_or(120, |cases| cases.parse().unwrap())))]

    #[test]
    fn no_method_proves_too_much_or_rules_out_the_best_design(problem in any_problem(), seed: u64) {
        let best = solved(&problem, &Options::default().threads(1).iterations(12));
        prop_assume!(best.is_some());
        let best = best.unwrap();
let model = problem.model;
let cost = best.cost() * (1.0 + 1e-9);
        for &(name, new, _) in METHODS {
            let mut shared = after_wcs(&problem).unwrap();
            shared.limits = SizeLimits::lowered(&mut Rng::with_seed(seed));
            run_alone(new, &shared, 6);
            if shared.lagrangian().is_some() {
                run_alone(boxed::<guided::Guided>, &shared, 4);
            }
            prop_assert!(shared.bound().value <= cost, "{name}, {model}: {:?} is over {cost}", shared.bound());
            let (allowed, ruled_out) = shared.allowed();
            let is_allowed = problem.links().all(|link| {
                // MUC may hold small modules where a larger one costs the same, and only that is on the ladder.
                let held = problem.level_of(link, &best.design.modules[link]).capacity;
                let level = problem.cover(link, held).capacity.min(problem.max_load());
                (allowed.lowest(link).capacity..=allowed.highest(link).capacity * (1.0 + 1e-9)).contains(&level)
            });
            prop_assert!(is_allowed || ruled_out <= cost, "{name}, {model}: {cost} is ruled out at {ruled_out}");
        }
    }
}

#[test]
fn each_tree_alone_finds_and_proves_the_optimum() {
    for new in [LAGRANGIAN, boxed::<BranchAndBound<Linear>>] {
        let shared = after_wcs(&bundled("nordic")).unwrap();
        run_alone(new, &shared, 20_000);
        assert_eq!((shared.cost(), shared.precision.round_up(shared.bound().value)), (8920.0, 8920.0));
    }
}

#[test]
fn the_bound_keeps_rising_after_the_root() {
    let shared = after_wcs(&bundled("iberia")).unwrap();
    run_alone(boxed::<covering::Covering>, &shared, 200);
    let mut method = LAGRANGIAN(&shared, Rng::with_seed(1)).unwrap();
    let bounds = [300, 1200].map(|work| {
        method.run(&shared, &mut Effort::new(&Stop::default(), work * MILLISECOND));
        shared.bound().value
    });
    assert!(bounds[1] > 1.003 * bounds[0] && bounds[1] < shared.cost(), "{bounds:?}");
}

#[test]
fn each_heuristic_alone_comes_near_the_optimum() {
    for new in [boxed::<covering::Covering>, boxed::<guided::Guided>] {
        let shared = after_wcs(&bundled("nordic")).unwrap();
        let stop = Stop::default();
        let effort = &mut Effort::new(&stop, 100 * MILLISECOND);
        let mut root =
            Lagrangian::new(&shared.problem, &shared.limits, shared.allowed().0, shared.cost(), effort).unwrap();
        root.optimise(shared.cutoff(), 0.01, effort);
        *shared.lagrangian() = Some(root.into());
        assert!(shared.cost() > 1.04 * 8920.0);
        run_alone(new, &shared, 1200);
        assert!(shared.cost() < 1.01 * 8920.0, "{}", shared.cost());
    }
}

#[test]
fn spare_capacity_alone_goes_far_past_muc() {
    let problem = bundled("iberia")
        .changed_to(Default::default(), crate::Rules::default().survive_nodes(), crate::Task::Design)
        .unwrap();
    let shared = after_wcs(&problem).unwrap();
    let of_muc = solve(&problem, &Options::default().algorithm(Algorithm::Muc)).unwrap().cost();
    run_alone(boxed::<spare_capacity::SpareCapacity>, &shared, 600);
    assert!(shared.cost() < 0.95 * of_muc, "{} against {of_muc}", shared.cost());
}
