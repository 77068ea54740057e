//! A gravity model: traffic between two nodes in proportion to the product of their weights.

use std::collections::HashSet;

use petgraph::unionfind::UnionFind;
use petgraph::visit::{Dfs, Walker};

use crate::formats::ReadError;
use crate::formats::builder::MAX_DEMANDS;
use crate::formats::names::FreshNames;

use crate::problem::{Demand, Id, LinkModel, Network, NodeId, tidy};

/// One demand for each connected pair; where demands have a direction, one each way.
pub(super) fn replace_demands(network: &mut Network, total: f64, links: LinkModel) -> Result<(), ReadError> {
    let given: Vec<f64> = network.graph.node_weights().filter_map(|node| node.weight).collect();
    let usual = if given.is_empty() { 1.0 } else { given.iter().sum::<f64>() / given.len() as f64 };
    if !given.is_empty() && given.len() < network.node_count() {
        network.note(format!(
            "{} of {} nodes have no weight, and get the mean of the others",
            network.node_count() - given.len(),
            network.node_count()
        ));
    }
    let weights = network.per_node(|node| network[node].weight.unwrap_or(usual));
    let mut pieces = UnionFind::new(network.node_count());
    for (source, target) in network.links().map(|link| network.ends(link)) {
        pieces.union(source.index(), target.index());
    }
    let mut members = network.per_node(|_| Vec::new());
    for node in network.nodes().filter(|&node| weights[node] > 0.0) {
        members[NodeId::at(pieces.find(node.index()))].push(node);
    }
    let ways = if links == LinkModel::Undirected { 1 } else { 2 };
    if members.values().map(|nodes| nodes.len() * nodes.len().saturating_sub(1) / 2 * ways).sum::<usize>() > MAX_DEMANDS
    {
        let error = ReadError::new(format!(
            "{}: traffic between all pairs is more than the limit of {MAX_DEMANDS} demands",
            network.name
        ));
        return Err(error.hint("give the demands with --demands FILE, or small nodes a weight of 0"));
    }
    let mut pairs = Vec::new();
    for &source in members.values().flatten() {
        let mut targets = members[NodeId::at(pieces.find(source.index()))].clone();
        targets.retain(|&target| if ways == 1 { target > source } else { target != source });
        if links == LinkModel::Directed {
            let reached: HashSet<NodeId> = Dfs::new(&network.graph, source).iter(&network.graph).collect();
            targets.retain(|target| reached.contains(target));
        }
        pairs.extend(targets.into_iter().map(|target| (source, target, weights[source] * weights[target])));
    }
    let sum: f64 = pairs.iter().map(|(.., product)| product).sum();
    let mut names = FreshNames::default();
    let demand = |(source, target, product): (NodeId, NodeId, f64)| {
        let name = names.take(&format!("{}_{}", network[source].name, network[target].name));
        Demand::new(name, (source, target), tidy(total * product / sum))
    };
    network.demands = pairs.into_iter().map(demand).collect();
    Ok(())
}
