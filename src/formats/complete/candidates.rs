//! Possible links for a list of sites: from each to its nearest, and enough more to connect them all.

use std::collections::HashSet;

use petgraph::unionfind::UnionFind;

use super::geography::on_earth;
use crate::formats::ReadError;
use crate::formats::builder::MAX_LINKS;
use crate::formats::names::FreshNames;
use crate::problem::{Link, LinkModel, Network, NodeId, great_circle_km};

/// Every pair of sites is compared.
const MAX_SITES: usize = 5000;

pub(super) fn add(network: &mut Network, count: usize, links: LinkModel) -> Result<(), ReadError> {
    let refuse = |why: String| Err(ReadError::new(format!("{}: --candidates {why}", network.name)));
    if let Some(node) = network.nodes().find(|&node| network[node].position.is_none()) {
        return refuse(format!(
            "needs to know where `{}` is; give each site a longitude and a latitude",
            network[node].name
        ));
    }
    if network.node_count() > MAX_SITES || network.node_count() * count.min(network.node_count()) > MAX_LINKS {
        return refuse(format!("is limited to {MAX_SITES} sites and {MAX_LINKS} links"));
    }
    let places = on_earth(network);
    let distance = |a: NodeId, b: NodeId| match (places[a], places[b]) {
        (Some(from), Some(to)) => great_circle_km(from, to),
        _ => network.distance_on_plane((a, b)).unwrap_or(0.0),
    };
    let ordered = |(a, b): (NodeId, NodeId)| (a.min(b), a.max(b));
    let mut joined: HashSet<_> = network.links().map(|link| ordered(network.ends(link))).collect();
    let mut new = Vec::new();
    for node in network.nodes() {
        let mut others: Vec<_> =
            network.nodes().filter(|&other| other != node).map(|other| (distance(node, other), other)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, other) in others.iter().take(count) {
            let pair = ordered((node, other));
            if joined.insert(pair) {
                new.push(pair);
            }
        }
    }
    let mut pieces = UnionFind::new(network.node_count());
    for &(a, b) in &joined {
        pieces.union(a.index(), b.index());
    }
    for (a, b) in spanning_tree(network, distance) {
        if pieces.union(a.index(), b.index()) {
            new.push(ordered((a, b)));
        }
    }

    let mut names = FreshNames::beside(network.graph.edge_weights().map(|link| &link.name));
    let ways =
        |(a, b): (NodeId, NodeId)| [(a, b), (b, a)].into_iter().take(if links == LinkModel::Directed { 2 } else { 1 });
    let before = network.link_count();
    for (source, target) in new.into_iter().flat_map(ways) {
        let name = names.take(&format!("{}-{}", network[source].name, network[target].name));
        network.graph.add_edge(source, target, Link { name, is_new_route: true, ..Link::default() });
    }
    network.note(format!(
        "{} possible links were added, from each site to its {count} nearest",
        network.link_count() - before
    ));
    Ok(())
}

/// The shortest tree on all nodes, by Prim's algorithm, with its shortest links first.
fn spanning_tree(network: &Network, distance: impl Fn(NodeId, NodeId) -> f64) -> Vec<(NodeId, NodeId)> {
    // Each node outside the tree, with its distance and its nearest inside.
    let mut outside: Vec<(f64, NodeId, NodeId)> = network.nodes().map(|node| (f64::INFINITY, node, node)).collect();
    let mut tree = Vec::new();
    while let Some(nearest) = (0..outside.len()).min_by(|&a, &b| outside[a].0.total_cmp(&outside[b].0)) {
        let (length, node, inside) = outside.swap_remove(nearest);
        if node != inside {
            tree.push((length, node, inside));
        }
        for (shortest, other, nearest) in &mut outside {
            let length = distance(node, *other);
            if length < *shortest {
                *shortest = length;
                *nearest = node;
            }
        }
    }
    tree.sort_by(|a, b| a.0.total_cmp(&b.0));
    tree.into_iter().map(|(_, a, b)| (a, b)).collect()
}
