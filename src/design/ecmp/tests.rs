use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::problem::{Hop, Id, LinkId, LinkMap, MetricPair, Metrics, Problem};
use crate::testing::{any_problem_of_metrics, seeded};
use crate::{Model, Network};

/// The textbook's way: all distances by Floyd and Warshall, then each demand on its own.
fn plainly(problem: &Problem, metrics: &Metrics) -> LinkMap<[f64; 2]> {
    let network = &problem.network;
    let nodes = problem.network.node_count();
    let arc = |hop: Hop| {
        let (tail, head) = network.hop_ends(hop);
        Some((hop, tail.position(), head.position(), f64::from(metrics[hop.link()]?[hop.way()])))
    };
    let arcs: Vec<_> = problem.links().flat_map(|link| problem.hops_of(link)).filter_map(arc).collect();
    let mut distance = vec![vec![f64::INFINITY; nodes]; nodes];
    for (node, from_it) in distance.iter_mut().enumerate() {
        from_it[node] = 0.0;
    }
    for &(_, tail, head, metric) in &arcs {
        distance[tail][head] = distance[tail][head].min(metric);
    }
    for via in 0..nodes {
        for (from, to) in (0..nodes * nodes).map(|pair| (pair / nodes, pair % nodes)) {
            distance[from][to] = distance[from][to].min(distance[from][via] + distance[via][to]);
        }
    }
    let mut loads = network.per_link(|_| [0.0; 2]);
    for (id, demand) in network.demands.iter() {
        let target = demand.target.position();
        let mut held = vec![(demand.source.position(), problem.traffic(id))];
        while let Some((node, traffic)) = held.pop() {
            if distance[node][target].is_infinite() {
                continue;
            }
            let next =
                arcs.iter().filter(|arc| arc.1 == node && arc.3 + distance[arc.2][target] == distance[node][target]);
            let share = traffic / next.clone().count() as f64;
            for &(hop, _, head, _) in next {
                loads[hop.link()][hop.way()] += share;
                held.push((head, share));
            }
        }
    }
    loads
}

fn hops(changes: &[(LinkId, Option<MetricPair>)]) -> impl Iterator<Item = (Hop, u32)> {
    changes.iter().flat_map(|&(link, pair)| Hop::both(link).into_iter().zip(pair.unwrap_or([DOWN; 2])))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn changes_give_what_a_plain_evaluation_gives(problem in any_problem_of_metrics(), seed: u64) {
let network = &problem.network;
let mut rng = fastrand::Rng::with_seed(seed);
        let topology = Arc::new(Topology::new(&problem, crate::problem::PeriodId::FIRST, |_| true));
        let mut forwarding = Forwarding::new(&problem, &topology);
let mut held: Metrics = network.per_link(|_| None);
        for _ in 0..60 {
            let count = if rng.bool() { 1 } else { rng.usize(1..=network.link_count()) };
            let links = rng.choose_multiple(network.links(), count);
            // Small metrics make many ties.
            let new = |link| (link, (rng.u8(..6) > 0).then(|| [rng.u32(1..5), rng.u32(1..5)]));
            let changes: Vec<_> = links.into_iter().map(new).collect();
            let mut metrics = held.clone();
            for &(link, pair) in &changes {
metrics[link] = pair;
}
            forwarding.propose(hops(&changes));

            let loads = plainly(&problem, &metrics);
            let mut fresh = Forwarding::new(&problem, &topology);
            fresh.propose(hops(&metrics.iter().map(|(link, &pair)| (link, pair)).collect::<Vec<_>>()));
            prop_assert_eq!(forwarding.proposed_excess(), fresh.proposed_excess());
            for link in network.links() {
                let proposed = forwarding.proposed_loads(link);
                prop_assert!((0..2).all(|way| (proposed[way] - loads[link][way]).abs() < 1e-9), "{proposed:?}");
                prop_assert_eq!(proposed, fresh.proposed_loads(link), "rounding must not pile up");
                prop_assert!(proposed == forwarding.loads(link) || forwarding.shifted_links().contains(&link));
            }
            if rng.bool() {
                forwarding.accept();
                held = metrics;
            }
        }
    }
}

#[test]
fn each_router_splits_equally_and_not_each_path() {
    let links = "source,target,capacity,metric\nS,A,99,1\nS,B,99,1\nA,T,99,2\nB,T,99,2\nB,C,99,1\nC,T,99,1\n";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("links.csv"), links).unwrap();
    std::fs::write(folder.path().join("demands.csv"), "source,target,value\nS,T,12\n").unwrap();
    let problem = Problem::new(Network::open(folder.path()).unwrap(), Model::default()).unwrap();
    let forwarding = Forwarding::of(&problem, &problem.network.per_link(|link| problem.network[link].metrics));
    let loads: Vec<f64> = problem.links().map(|link| forwarding.loads(link)[0]).collect();
    assert_eq!(loads, [6.0, 6.0, 6.0, 3.0, 3.0, 3.0]);
}
