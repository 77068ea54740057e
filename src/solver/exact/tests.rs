use std::path::Path;

use crate::solver::tests::exact_alone;
use crate::{Network, Problem};

#[test]
fn it_finds_and_proves_the_optima_of_another_solver() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/exact");
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = expected.lines().skip(2).map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() > 10);
    for row in rows {
        let text = std::fs::read(folder.join(row[0]).with_extension("txt")).unwrap();
        let problem = Problem::new(Network::parse(row[0], &text).unwrap(), row[1].parse().unwrap()).unwrap();
        let optimum: f64 = row[2].parse().unwrap();
        // A cost just above the optimum rules out the most, and so shows soonest what is ruled out wrongly.
        for too_much in [1.01 * optimum, 3.0 * optimum] {
            let (cost, bound) = exact_alone(&problem.clone().into(), too_much);
            let is_optimum = |value: f64| (value - optimum).abs() <= 2e-6 * optimum;
            assert!(is_optimum(cost) && is_optimum(bound), "{row:?}: {cost}, with a bound of {bound}");
        }
    }
}
