//! No cut may rule out a design.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use proptest::prelude::*;

use super::node_set::Adjacency;
use super::*;
use crate::Options;
use crate::testing::{any_problem, seeded, solved};

/// Any solution of a relaxation, in a part of the search that holds these capacities.
fn any_fractionals(problem: &Problem, capacities: &LinkMap<f64>, rng: &mut Rng) -> LinkMap<Fractional> {
    problem.network.per_link(|link| {
        let level = |load: f64| problem.cover(link, load).capacity;
        let least = level(if rng.bool() { 0.0 } else { rng.f64() * capacities[link] }).min(capacities[link]);
        let most = if rng.u8(..4) == 0 { capacities[link] } else { problem.ladders[link].max_capacity() };
        let share = rng.f64();
        let mut any_level = || level(least + 60.0 * rng.f64().powi(3) - 1.0).clamp(least, most);
        let shares = [share.max(1.0 - share), share.min(1.0 - share)].map(|share| Share {
            capacity: any_level(),
            share,
            is_tail: false,
        });
        let mean = shares.iter().map(|used| used.capacity * used.share).sum();
        Fractional { least, most, mean, shares: shares.into_iter().collect() }
    })
}

/// What the cut's terms add up to, where 1 is needed.
fn met(cut: &Cut, capacities: &LinkMap<f64>) -> f64 {
    cut.terms.iter().map(|term| cut.coefficient(term, capacities[term.link], false)).sum()
}

proptest! {
    #![proptest_config(seeded(60))]

    /// A good design meets many of them with nothing to spare.
    #[test]
    fn a_checked_design_obeys_every_cut_set_in_every_state_however_it_is_rounded(problem in any_problem(), seed: u64) {
        let plan = solved(&problem, &Options::default().threads(1).iterations(2));
        prop_assume!(plan.is_some());
let design = plan.unwrap().design;
let mut rng = Rng::with_seed(seed);
        let capacities = problem.network.per_link(|link| problem.level_of(link, &design.modules[link]).capacity);
let nodes = problem.network.node_count();
let others = &problem.scenarios.all[problem.network.link_count()..];
        for failed in others.iter().copied().map(Some).chain([None]) {
            let adjacency = Adjacency::of(&problem, crate::problem::PeriodId::FIRST, failed);
            for members in 1..(1 << nodes) - 1 {
                let set = FixedBitSet::with_capacity_and_blocks(nodes, [members]);
                for inequality in adjacency.cut_sets(&problem, &set) {
                    prop_assert!(inequality.supply(|link| capacities[link]) >= inequality.demand - 1e-6);
                    for _ in 0..10 {
                        let cut = inequality.strongest_cut(&problem, &any_fractionals(&problem, &capacities, &mut rng));
                        prop_assert!(cut.is_none_or(|cut| met(&cut, &capacities) >= 1.0 - 1e-6), "{inequality:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn rounding_keeps_all_levels_that_meet_a_weighted_inequality_and_cuts_off_others() {
    let problem = crate::testing::bundled("iberia");
    let mut rng = Rng::with_seed(1);
    let mut broken = 0;
    for _ in 0..3000 {
        let capacities =
            problem.network.per_link(|link| problem.cover(link, 400.0 * rng.f64().powi(3) - 20.0).capacity);
        let links = rng.choose_multiple(problem.links(), 4);
        let weights = links.into_iter().map(|link| (link, f64::from(rng.u8(1..5)) / 2.0)).collect();
        let mut inequality = MetricInequality::metric(weights, 0.0);
        inequality.demand = inequality.supply(|link| capacities[link]) - f64::from(rng.u8(..3)) * 17.0;
        if let Some(cut) = inequality.strongest_cut(&problem, &any_fractionals(&problem, &capacities, &mut rng)) {
            assert!(met(&cut, &capacities) >= 1.0 - 1e-9, "{inequality:?}");
            broken += usize::from(cut.efficacy > MIN_EFFICACY);
        }
    }
    assert!(broken > 500, "only {broken} cuts did anything");
}
