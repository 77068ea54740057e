//! A smaller problem with the same designs: demands of one period between the same nodes are merged, and a demand from
//! a dead-end branch of the network becomes one demand for each step to the core and one across it.

use std::collections::HashMap;

use crate::design::{Flow, Flows};
use crate::problem::{
    Demand, DemandId, DemandMap, Hop, LinkModel, Name, Network, NodeId, NodeMap, Path, SearchProblem, Splitting,
    reversed, without_loops,
};
use crate::solver::features::{Feature, MODULAR_LINKS, Support};

pub(super) struct Reduction {
    original: SearchProblem,
    pub reduced: SearchProblem,
    /// By original demand: its legs, from source to target.
    legs: DemandMap<Vec<Leg>>,
}

#[derive(Clone, Copy)]
struct Leg {
    merged: DemandId,
    is_reversed: bool,
    end: NodeId,
}

impl Leg {
    /// Turns a path between its own direction and the merged demand's.
    fn oriented(self, path: &[Hop]) -> Path {
        if self.is_reversed { reversed(path) } else { Path::from_slice(path) }
    }
}

/// By node: its only neighbour, once its own dead ends are taken away.
fn parents(network: &Network) -> NodeMap<Option<NodeId>> {
    let mut parents = network.per_node(|_| None);
    let mut pending: Vec<NodeId> = network.nodes().collect();
    while let Some(node) = pending.pop() {
        let mut others = network.graph.neighbors_undirected(node).filter(|&other| parents[other].is_none());
        if let Some(only) = others.next()
            && parents[node].is_none()
            && others.all(|other| other == only)
        {
            parents[node] = Some(only);
            pending.push(only);
        }
    }
    parents
}

/// The nodes that every path of the demand passes, in order: up its source's branch, and down its target's.
fn stops(demand: &Demand, parents: &NodeMap<Option<NodeId>>) -> Vec<NodeId> {
    let to_core = |node: NodeId| std::iter::successors(Some(node), |&node| parents[node]).collect::<Vec<_>>();
    let mut stops = to_core(demand.source);
    let mut descent = to_core(demand.target);
    // Where both lie on one branch, the path turns at the first node that they share.
    while stops.len() > 1 && descent.len() > 1 && stops[stops.len() - 2] == descent[descent.len() - 2] {
        stops.pop();
        descent.pop();
    }
    stops.extend(descent.into_iter().rev());
    stops.dedup();
    stops
}

impl Reduction {
    /// `None` where a demand's own rules or identity matter.
    pub fn of(problem: &SearchProblem) -> Option<Self> {
        let network = &problem.network;
        let model = problem.model;
        let support = Support(&[MODULAR_LINKS, &[Feature::LinearCapacities, Feature::IntegerFlows, Feature::Periods]]);
        if !support.covers(problem) {
            return None;
        }
        let parents = parents(network);
        let mut merged = DemandMap::<Demand>::default();
        let mut known = HashMap::new();
        let legs = network.demands.map(|demand| {
            let unit = if model.routing.splitting() == Splitting::WholeUnits { demand.unit } else { 1.0 };
            let leg = |pair: &[NodeId]| {
                let is_reversed = model.links == LinkModel::Undirected && pair[0] > pair[1];
                let (source, target) = if is_reversed { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
                let blank =
                    || Demand { unit, period: demand.period, ..Demand::new(Name::default(), (source, target), 0.0) };
                let id = *known
                    .entry((demand.period, source, target, unit.to_bits()))
                    .or_insert_with(|| merged.push(blank()));
                merged[id].value += demand.value * (demand.unit / unit);
                Leg { merged: id, is_reversed, end: pair[1] }
            };
            if demand.value > 0.0 { stops(demand, &parents).windows(2).map(leg).collect() } else { Vec::new() }
        });
        (merged.len() < legs.len()).then(|| Self {
            original: problem.clone(),
            reduced: problem.map(|problem| problem.with_demands(merged)),
            legs,
        })
    }

    /// The flows of the reduced problem that these of the original make.
    pub fn contract(&self, flows: &Flows) -> Flows {
        let network = &self.original.network;
        let mut merged = self.reduced.network.demands.map(|_| Vec::new());
        for (flows, legs) in flows.values().zip(self.legs.values()) {
            for flow in flows {
                let path = without_loops(network, flow.path.iter().copied());
                let mut rest = &path[..];
                for leg in legs {
                    let length = rest
                        .iter()
                        .position(|&hop| network.hop_ends(hop).1 == leg.end)
                        .map_or(rest.len(), |last| last + 1);
                    let (part, after) = rest.split_at(length);
                    Flow::new(flow.amount, leg.oriented(part)).join(&mut merged[leg.merged]);
                    rest = after;
                }
            }
        }
        merged
    }

    /// Shares the flows of the merged demands out among the original ones.
    pub fn expand(&self, merged: &Flows) -> Flows {
        let mut stock = merged.clone();
        let negligible = self.original.tolerance / 100.0;
        let demand_flows = |(demand, legs): (DemandId, &Vec<Leg>)| {
            let mut flows = Vec::new();
            let mut left = self.original.traffic(demand);
            while left > 0.0 {
                // The last flow in stock takes all that comes, so rounding errors never leave a demand short.
                let limits = legs.iter().filter_map(|leg| stock[leg.merged].get(1..)?.last().map(|flow| flow.amount));
                let limit = limits.fold(f64::INFINITY, f64::min);
                let amount = if left <= limit + negligible { left } else { limit };
                let mut path = Path::new();
                for leg in legs {
                    let stock = &mut stock[leg.merged];
                    let Some(flow) = stock.last_mut() else { continue };
                    path.extend(leg.oriented(&flow.path));
                    flow.amount -= amount;
                    if flow.amount <= negligible && stock.len() > 1 {
                        stock.pop();
                    }
                }
                Flow::new(amount, path).join(&mut flows);
                left -= amount;
            }
            flows
        };
        self.legs.iter().map(demand_flows).collect()
    }
}
