use std::time::Duration;

use super::*;
use crate::problem::Problem;
use crate::solver::tests::exact_alone;
use crate::testing::bundled;
use crate::{Algorithm, DemandSpec, LinkSpec, Network, Options, solve};

fn after_wcs(name: &str, threads: usize) -> (Deep, f64) {
    let plan = solve(&bundled(name), &Options::default().algorithm(Algorithm::Wcs)).unwrap();
    (
        Deep::new(
            &SearchProblem::of(&plan.problem),
            &plan.design,
            Bound::default(),
            &Settings { threads, ..Settings::default() },
        ),
        plan.cost(),
    )
}

#[test]
#[should_panic(expected = "the check says None")]
fn a_design_that_fails_the_check_fails_a_test() {
    let (mut deep, cost) = after_wcs("nordic", 1);
    let mut broken = Candidate { cost: cost / 2.0, ..(*deep.shared.incumbent()).clone() };
    broken.flows = broken.flows.map(|_| Vec::new());
    deep.shared.offer(broken);
    deep.collect(cost);
}

#[test]
fn threads_share_one_proof() {
    let (mut deep, mut cost) = after_wcs("nordic", 3);
    while deep.bound().value <= deep.shared.cutoff() && deep.round < 5000 {
        cost = deep.round(cost, &Stop::default()).map_or(cost, |found| found.checked.value);
    }
    cost = deep.collect(cost).map_or(cost, |found| found.checked.value);
    assert_eq!((cost, deep.shared.precision.round_up(deep.bound().value)), (8920.0, 8920.0));
}

#[test]
fn threads_rest_until_the_search_is_stepped() {
    let (deep, _) = after_wcs("usa", 3);
    let before = deep.shared.cost();
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!((deep.shared.cost(), deep.bound()), (before, Bound::default()));
}

/// A triangle with a chain and a fork hanging from it, and demands that repeat.
fn with_dead_ends(seed: u64) -> Network {
    let mut rng = Rng::with_seed(seed);
    let mut builder = Network::builder("dead ends");
    builder = (0..7).fold(builder, |builder, node| builder.node(node.to_string()));
    for (from, to) in [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (3, 5), (1, 6), (6, 1)] {
        let link = LinkSpec::new(format!("{from}{to}"), from.to_string(), to.to_string());
        let price = f64::from(rng.u8(5..30));
        builder =
            builder.link(link.module(10.0, price).module(40.0, 2.5 * price).routing_cost(f64::from(rng.u8(..2)) / 4.0));
    }
    for demand in 0..16 {
        let from = rng.u8(..7);
        let step = rng.u8(1..7);
        let value = f64::from(rng.u8(..7));
        let demand = DemandSpec::new(format!("D{demand}"), from.to_string(), ((from + step) % 7).to_string(), value);
        builder = builder.demand(demand.routing_unit(f64::from(1 + rng.u8(..8) / 7)));
    }
    builder.build().unwrap()
}

/// The exact method, which knows nothing of the reduction, proves both optima.
#[test]
fn the_reduction_keeps_the_optimum_and_the_cost_of_each_design() {
    let mut compared = 0;
    for (seed, model) in (0..24).zip(["UUMNCANN", "DBMNCANN", "UUMNIANN", "DBSNIANN"].iter().cycle()) {
        let problem = SearchProblem::from(Problem::new(with_dead_ends(seed), model.parse().unwrap()).unwrap());
        let Some(reduction) = Reduction::of(&problem) else { continue };
        let [first, of_reduced] = [&problem, &reduction.reduced]
            .map(|problem| solve(problem, &Options::default().algorithm(Algorithm::Muc)).unwrap());
        let cost_of = |problem: &Problem, flows| Design::carrying(problem, flows).checked_cost(problem).unwrap();
        assert!(cost_of(&reduction.reduced, reduction.contract(&first.design.flows(&problem))) <= first.cost() + 1e-9);
        assert!(
            (cost_of(&problem, reduction.expand(&of_reduced.design.flows(&reduction.reduced))) - of_reduced.cost())
                .abs()
                < 1e-9
        );

        let [own, reduced] = [&problem, &reduction.reduced].map(|problem| exact_alone(problem, first.cost() + 1.0));
        assert!(own.1.max(reduced.1) <= own.0.min(reduced.0) + 1e-6, "seed {seed}: {own:?}, reduced {reduced:?}");
        compared += usize::from([own, reduced].iter().all(|(cost, bound)| cost - bound < 1e-3));
    }
    assert!(compared >= 12, "only {compared} pairs of optima were proven");
}
