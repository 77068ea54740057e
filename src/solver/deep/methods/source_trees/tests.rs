use super::*;
use crate::Network;
use crate::design::Design;
use crate::solver::effort::{MILLISECOND, Stop};
use crate::solver::step::Bound;
use crate::solver::wcs::wcs;

/// A grid of 36 nodes with many small demands, and a large module at much the better rate.
fn grid(model: &str) -> SearchProblem {
    let mut rng = Rng::with_seed(1);
    let nodes: String = (0..36).map(|node| format!("N{node}\n")).collect();
    let neighbours = (0..36).flat_map(|node| [(node, node + 1), (node, node + 6)]);
    let pairs = neighbours.filter(|&(from, to)| to < 36 && (to - from == 6 || to % 6 > 0));
    let is_directed = model.starts_with("D-D");
    let links: String = pairs
        .flat_map(|(from, to)| [(from, to), (to, from)].into_iter().take(1 + usize::from(is_directed)))
        .map(|(from, to)| {
            let price = rng.u32(100..150);
            format!("L{from}_{to} ( N{from} N{to} ) 0 0 0.1 0 ( 10 {price} 100 {} )\n", 4 * price)
        })
        .collect();
    let demands: String = (0..1500)
        .map(|demand| {
            let source = rng.usize(..36);
            let target = (source + rng.usize(1..36)) % 36;
            format!("D{demand} ( N{source} N{target} ) 1 0.{} UNLIMITED\n", rng.u8(1..10))
        })
        .collect();
    let text = format!("NODES (\n{nodes})\nLINKS (\n{links})\nDEMANDS (\n{demands})\n");
    SearchProblem::from(Problem::new(Network::parse("grid", text.as_bytes()).unwrap(), model.parse().unwrap()).unwrap())
}

fn from_shortest_paths(problem: &SearchProblem) -> Shared {
    let mut draft = Draft::new(problem);
    assert!(wcs(&mut draft, Default::default(), 0, None, &Stop::default()).is_ok());
    Shared::new(problem, Candidate::of(&draft, Finding::Annealing), Bound::default(), Default::default())
}

#[test]
fn its_designs_pass_the_check_and_are_far_cheaper_than_shortest_paths() {
    for model in ["U-U-M-N-C-A-N-N", "U-U-M-N-S-A-N-N", "D-B-M-N-C-A-N-N", "D-D-M-N-C-A-N-N", "U-U-E-N-C-A-N-N"] {
        let problem = grid(model);
        let shared = from_shortest_paths(&problem);
        let first = shared.cost();
        let mut method = SourceTrees::new(&shared, Rng::with_seed(1)).unwrap();
        assert!(method.run(&shared, &mut Effort::new(&Stop::default(), 60 * MILLISECOND)), "{model}");
        let found = shared.incumbent();
        let checked = Design::carrying(&problem, found.flows.clone()).checked_cost(&problem).unwrap();
        assert!((checked - found.cost).abs() < 1e-6 && (checked - method.best).abs() < 1e-6, "{model}");
        assert!(checked < 0.85 * first, "{model}: from {first} to {checked}");
    }
}

#[test]
fn it_stands_aside_where_a_tree_cannot_keep_the_rules_or_there_are_no_steps() {
    for model in ["U-U-M-N-S-A-N-P", "U-U-L-N-C-A-N-N"] {
        assert!(
            super::super::boxed::<SourceTrees>(&from_shortest_paths(&grid(model)), Rng::with_seed(1)).is_none(),
            "{model}"
        );
    }
}
