//! What the unit tests share: seeded random problems.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::problem::{DemandId, Id, Link, LinkId, Matrix, Name, Node, Objective};
use crate::{Model, Network, Problem, Rules};

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn bundled(name: &str) -> Problem {
    Problem::new(Network::open(name).unwrap(), Model::default()).unwrap()
}

/// A ring with chords, and every feature that a network file can have.
pub(crate) fn random_network(seed: u64) -> Network {
    let mut rng = fastrand::Rng::with_seed(seed);
    let nodes = rng.usize(3..8);
    let two_nodes = |rng: &mut fastrand::Rng| {
        let first = rng.usize(..nodes);
        (first, (first + rng.usize(1..nodes)) % nodes)
    };
    let mut text = String::from("NODES (\n");
    (0..nodes).for_each(|node| writeln!(text, "N{node} ( {} {}.5 )", rng.u8(..40), rng.u8(..40)).unwrap());
    text += ")\nLINKS (\n";
    for link in 0..nodes + rng.usize(1..2 * nodes) {
        let (from, to) = if link < nodes { (link, (link + 1) % nodes) } else { two_nodes(&mut rng) };
        let (held, rent) = if rng.u8(..5) == 0 { (10 * rng.u8(1..3), rng.u8(..9)) } else { (0, 0) };
        let (routing, setup, price) = (f64::from(rng.u8(..8) / 6) / 4.0, rng.u8(..30), rng.u32(5..40));
        let offer = format!("10 {price} 40 {} 90 {}", 3 * price, 5 * price);
        writeln!(text, "L{link} ( N{from} N{to} ) {held} {rent} {routing} {setup} ( {offer} )").unwrap();
    }
    text += ")\nDEMANDS (\n";
    let mut paths = String::from(")\nADMISSIBLE_PATHS (\n");
    for demand in 0..rng.usize(1..12) {
        let (from, to) = two_nodes(&mut rng);
        let (unit, value, hops) = (rng.u8(1..3), rng.u8(..14), rng.usize(nodes / 2 + 1..=nodes));
        writeln!(text, "D{demand} ( N{from} N{to} ) {unit} {value} {hops}").unwrap();
        let onward: String = (0..(to + nodes - from) % nodes).map(|k| format!("L{} ", (from + k) % nodes)).collect();
        let back: String =
            (1..=(from + nodes - to) % nodes).map(|k| format!("L{} ", (from + nodes - k) % nodes)).collect();
        writeln!(paths, "D{demand} (\nP0 ( {onward})\nP1 ( {back})\n)").unwrap();
    }
    Network::parse("random", (text + &paths + ")\n").as_bytes()).unwrap()
}

pub(crate) fn name(text: &str) -> Name {
    Name { text: text.into(), id: text.into(), former_id: None }
}

/// Moves the source of a demand to a new node, which hangs on the old one by a bridge.
fn add_spur(network: &mut Network, demand: DemandId) {
    let (stem, number) = (network[demand].source, network.link_count());
    let tip = network.graph.add_node(Node { name: name(&format!("Tip{number}")), ..network[stem].clone() });
    let spur = Link { name: name(&format!("L{number}")), ..network[LinkId::at(0)].clone() };
    let (spur, demand) = (network.graph.add_edge(tip, stem, spur), &mut network.demands[demand]);
    (demand.source, demand.max_hops) = (tip, demand.max_hops.map(|hops| hops + 1));
    demand.paths.iter_mut().for_each(|path| path.links.insert(0, spur));
}

/// The network with delays and two risk groups, and some of the rules for one year. It has bridges only if they allow it.
fn with_random_rules(mut network: Network, seed: u64) -> (Network, Rules) {
    let (mut rng, where_possible) = (fastrand::Rng::with_seed(!seed), seed % 5 < 2);
    for _ in 0..if where_possible { rng.usize(..3) } else { 0 } {
        let demand = DemandId::at(rng.usize(..network.demands.len().min(2)));
        add_spur(&mut network, demand);
    }
    // In the order of their first links, as a file has them.
    let mut members = [(); 2].map(|()| rng.choose_multiple(network.links(), 2));
    members.sort_by_key(|links| links.iter().min().copied());
    for (text, links) in ["G0", "G1"].into_iter().zip(members) {
        let group = network.risk_groups.push(name(text));
        for link in links {
            network.graph[link].risks.push(group);
        }
    }
    network.links().for_each(|link| network.graph[link].delay = Some(1.0 + (link.position() % 3) as f64));
    let rules = Rules {
        survives_nodes: rng.u8(..4) == 0,
        survives_groups: rng.u8(..4) == 0,
        where_possible,
        max_usage: rng.bool().then(|| f64::from(rng.u8(60..95))),
        max_delay: (rng.u8(..3) == 0).then(|| f64::from(rng.u8(5..11))),
        ..Rules::default()
    };
    (network, rules)
}

/// Every other one has rules.
pub(crate) fn any_problem() -> impl Strategy<Value = Problem> {
    let models = "(UU|UU|DB|DD)[MMSEL][NY](C|C|I|S)[AAAE][NNY][NNNPSU]";
    (any::<u64>(), models, any::<bool>()).prop_filter_map("1+1 needs single paths", |(seed, code, has_rules)| {
        let network = random_network(seed);
        let (network, rules) = if has_rules { with_random_rules(network, seed) } else { (network, Rules::default()) };
        Problem::with_rules(network, code.parse().ok()?, rules).ok()
    })
}

/// The same with two to four periods, in which some pairs are silent.
pub(crate) fn with_random_periods(problem: &Problem, seed: u64) -> Problem {
    let (mut network, mut rng) = ((*problem.network).clone(), fastrand::Rng::with_seed(seed));
    let matrices = (0..rng.usize(2..=4)).map(|period| Matrix {
        name: name(&format!("P{period}")),
        values: network.demands.map(|_| f64::from(rng.u8(..20).saturating_sub(5))),
    });
    let matrices = matrices.collect();
    network.set_periods(matrices);
    Problem::with_rules(network, problem.model, problem.rules).unwrap()
}

/// `None` only where it is proven that there is no design. A test then rejects its case, so that it cannot pass by
/// having none.
pub(crate) fn solved(problem: &Problem, options: &crate::Options) -> Option<crate::Plan> {
    match crate::solve(problem, options) {
        Ok(plan) => Some(plan),
        Err(crate::SolveError::Infeasible(_)) => None,
        Err(error) => panic!("{}: {error}", problem.model),
    }
}

/// Every model and rule that goes with shortest paths.
pub(crate) fn any_problem_of_metrics() -> impl Strategy<Value = Problem> {
    let models = "(UU|DB|DD)[MMSEL][NY]EA[NNY][NNSU]";
    (any::<u64>(), models, any::<[bool; 3]>(), 0..8_usize).prop_map(
        |(seed, code, [has_rules, runs, asymmetric], most)| {
            let (mut network, mut rng) = (random_network(seed), fastrand::Rng::with_seed(seed));
            for link in network.graph.edge_weights_mut().filter(|_| runs) {
                (link.preinstalled, link.metrics) =
                    (10.0 * f64::from(rng.u8(1..5)), Some([rng.u32(1..4), rng.u32(1..4)]));
            }
            let (network, rules) =
                if has_rules { with_random_rules(network, seed) } else { (network, Rules::default()) };
            let rules =
                Rules { asymmetric_metrics: asymmetric, max_metric_changes: (most < 3).then_some(most), ..rules };
            Problem::with_rules(network, code.parse().unwrap(), rules).unwrap()
        },
    )
}

/// Whether some metrics must do. Where capacity is bounded or paths are limited there may be none, and nothing proves that.
pub(crate) fn has_metrics_for_sure(problem: &Problem) -> bool {
    let is_unbounded = problem.ladders.values().all(|ladder| ladder.max_capacity().is_infinite());
    let options = crate::Options::default().algorithm(crate::Algorithm::Wcs);
    problem.objective() == Objective::Peak
        || is_unbounded && !problem.has_limits() && solved(&problem.freely_routed(), &options).is_some()
}
