use super::*;
use crate::problem::Problem;
use crate::solver::effort::{MILLISECOND, Stop};
use crate::{Algorithm, Network, Options, solve};

fn problem(nodes: usize, links: &str, demands: &str, model: &str) -> SearchProblem {
    let nodes: String = (0..nodes).map(|node| format!("N{node}\n")).collect();
    let text = format!("NODES (\n{nodes})\nLINKS (\n{links})\nDEMANDS (\n{demands})\n");
    SearchProblem::from(Problem::new(Network::parse("net", text.as_bytes()).unwrap(), model.parse().unwrap()).unwrap())
}

/// With no cuts and no branching.
fn root_bound(problem: &SearchProblem, cost: f64, milliseconds: u64) -> f64 {
    let stop = Stop::default();
    let effort = &mut Effort::new(&stop, milliseconds * MILLISECOND);
    let mut lagrangian =
        Lagrangian::new(problem, &SizeLimits::default(), Domain::whole(problem), cost, effort).unwrap();
    lagrangian.optimise(1.05 * cost, 0.0, effort);
    lagrangian.bound()
}

/// Five nodes, all joined by links that cost 10 and hold everything. Rates alone prove next to nothing, and strong
/// linking without the one direction proves half a link for each node.
#[test]
fn it_proves_what_each_model_needs_of_a_complete_network() {
    let pairs = || (0..5).flat_map(|from| (0..from).map(move |to| format!("{from}_{to} ( N{from} N{to} )")));
    let links: String = pairs().map(|ends| format!("L{ends} 0 0 0 0 ( 1000 10 )\n")).collect();
    let demands: String = pairs().map(|ends| format!("D{ends} 1 1 1\n")).collect();
    let cases = [
        ("U-U-M-N-C-A-N-N", "a tree", 40.0),
        ("D-B-E-N-S-A-N-N", "a tree", 40.0),
        ("D-D-M-N-C-A-N-N", "a path that passes every node", 40.0),
        ("U-U-M-N-S-A-N-P", "a ring", 50.0),
        ("U-U-M-N-C-A-N-S", "a ring", 50.0),
        ("U-U-M-N-C-A-Y-N", "every link, for paths of one hop", 100.0),
    ];
    for (model, needed, optimum) in cases {
        let bound = root_bound(&problem(5, &links, &demands, model), optimum, 50);
        assert!(bound <= optimum && bound > 0.99 * optimum, "{model} needs {needed}, but the bound is {bound}");
    }
}

/// The same five nodes, and all traffic comes to them over two bridges in a row. So no demand is fully protected.
#[test]
fn it_proves_a_ring_behind_bridges() {
    let pairs = (0..5).flat_map(|from| (0..from).map(move |to| (from, to))).chain([(0, 5), (6, 5)]);
    let links: String =
        pairs.map(|(from, to)| format!("L{from}_{to} ( N{from} N{to} ) 0 0 0 0 ( 1000 10 )\n")).collect();
    let demands: String = (1..5).map(|to| format!("D{to} ( N6 N{to} ) 1 1 UNLIMITED\n")).collect();
    for model in ["U-U-M-N-S-A-N-P", "U-U-M-N-C-A-N-S"] {
        let bound = root_bound(&problem(7, &links, &demands, model).map(Problem::where_possible), 70.0, 50);
        assert!(bound <= 70.0 && bound > 0.99 * 70.0, "{model}: {bound}");
    }
}

/// With linear capacities, shortest paths are optimal.
#[test]
fn bundled_demands_keep_the_bound_valid_and_tight() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut ends = |number: usize| (number % 100, (number + rng.usize(1..100)) % 100, rng.u8(1..99));
    let links: String = (0..2000)
        .map(&mut ends)
        .enumerate()
        .map(|(id, (from, to, cost))| format!("L{id} ( N{from} N{to} ) 0 0 0 0 ( 10 {cost} )\n"))
        .collect();
    let demands: String = (0..9000)
        .map(&mut ends)
        .enumerate()
        .map(|(id, (from, to, value))| format!("D{id} ( N{from} N{to} ) 1 {value} UNLIMITED\n"))
        .collect();
    let problem = problem(100, &links, &demands, "U-U-L-N-C-A-N-N");
    assert!(Commodities::new(&problem, &SizeLimits::default(), 1).unwrap().traffic.len() < 3000);
    let optimum = solve(&problem, &Options::default().algorithm(Algorithm::Wcs)).unwrap().cost();
    let bound = root_bound(&problem, optimum, 2000);
    assert!(bound <= optimum && bound > 0.95 * optimum, "{bound} for {optimum}");
}
