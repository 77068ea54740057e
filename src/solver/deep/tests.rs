use std::time::Duration;

use super::*;
use crate::testing::bundled;
use crate::{Algorithm, Options, solve};

fn after_wcs(name: &str, threads: usize) -> (Deep, f64) {
    let plan = solve(&bundled(name), &Options::default().algorithm(Algorithm::Wcs)).unwrap();
    (Deep::new(&plan.problem, &plan.design, Bound::default(), 1, threads), plan.cost())
}

#[test]
#[should_panic(expected = "the check says None")]
fn a_design_that_fails_the_check_fails_a_test() {
    let (mut deep, cost) = after_wcs("nordic", 1);
    let mut broken = Candidate { cost: cost / 2.0, ..(*deep.shared.incumbent()).clone() };
    broken.flows.values_mut().for_each(Vec::clear);
    deep.shared.offer(broken);
    deep.collect(cost);
}

#[test]
fn threads_share_one_proof() {
    let (mut deep, mut cost) = after_wcs("nordic", 3);
    while deep.bound().value <= deep.shared.cutoff() && deep.round < 5000 {
        cost = deep.round(cost, &Stop::default()).map_or(cost, |found| found.cost);
    }
    cost = deep.collect(cost).map_or(cost, |found| found.cost);
    assert_eq!((cost, deep.shared.precision.round_up(deep.bound().value)), (8920.0, 8920.0));
}

#[test]
fn threads_rest_until_the_search_is_stepped() {
    let (deep, _) = after_wcs("usa", 3);
    let before = deep.shared.cost();
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!((deep.shared.cost(), deep.bound()), (before, Bound::default()));
}
