//! Links, nodes and demands, found by the names that people write.

use crate::formats::{ReadError, printable, suggestion};
use crate::problem::{Demand, DemandId, LinkId, LinkModel, Model, Name, Network, NodeId, Problem};

/// A name's own text comes before the identifier that stands for it in files.
fn named<'a, T>(name: &str, all: impl Iterator<Item = (T, &'a Name)> + Clone) -> Option<T> {
    let text = printable(name);
    let by_id = || all.clone().find(|(_, name)| name.id == text || name.former_id.as_ref() == Some(&text));
    all.clone().find(|(_, name)| name.text == text).or_else(by_id).map(|(found, _)| found)
}

fn unknown<'a>(network: &Network, what: &str, name: &str, all: impl Iterator<Item = &'a Name>) -> ReadError {
    ReadError::new(format!("{} has no {what} `{}`", network.name, printable(name)))
        .hint(suggestion(name, all.map(|name| &name.text[..])))
}

/// In any letter case, where only one node is spelt so.
pub(crate) fn node_named(network: &Network, name: &str) -> Result<NodeId, ReadError> {
    let nodes: Vec<_> = network.nodes().map(|node| (node, &network[node].name)).collect();
    let name = name.trim();
    let lower = name.to_lowercase();
    let mut alike = nodes.iter().filter(|(_, own)| own.text.to_lowercase() == lower).map(|&(node, _)| node);
    let only_alike = || alike.next().filter(|_| alike.next().is_none());
    let found = named(name, nodes.iter().copied()).or_else(only_alike);
    found.ok_or_else(|| unknown(network, "node", name, nodes.iter().map(|&(_, name)| name)))
}

fn demand_of_name(network: &Network, name: &str) -> Result<DemandId, ReadError> {
    let demands: Vec<_> = network.demands.iter().map(|(id, demand)| (id, &demand.name)).collect();
    named(name, demands.iter().copied())
        .ok_or_else(|| unknown(network, "demand", name, demands.iter().map(|&(_, name)| name)))
}

/// Takes its name, or `SOURCE,TARGET` where just one demand has those ends.
pub(super) fn demand_named(network: &Network, name: &str) -> Result<DemandId, ReadError> {
    demand_of_name(network, name).or_else(|unknown| {
        let ends = two_ends(network, name);
        let mut between = network.demands.iter().filter(|(_, demand)| Some((demand.source, demand.target)) == ends);
        between.next().filter(|_| between.next().is_none()).map(|(id, _)| id).ok_or(unknown)
    })
}

fn two_ends(network: &Network, text: &str) -> Option<(NodeId, NodeId)> {
    let mut splits = text.match_indices(',').map(|(at, _)| (&text[..at], &text[at + 1..]));
    splits.find_map(|(source, target)| node_named(network, source).ok().zip(node_named(network, target).ok()))
}

/// Takes its name, or its ends in either order.
pub(super) fn link_named(network: &Network, model: Model, name: &str) -> Result<LinkId, ReadError> {
    let links: Vec<_> = network.links().map(|link| (link, &network[link].name)).collect();
    if let Some(link) = named(name, links.iter().copied()) {
        return Ok(link);
    }
    if let Some(link) = network.links().find(|&link| network[link].reverse_name.as_deref() == Some(name)) {
        return Ok(link);
    }
    let mut hops = network.links_by_ends(&printable(name));
    if model.links == LinkModel::Directed && hops.iter().any(|hop| hop.is_forward()) {
        hops.retain(|hop| hop.is_forward());
    }
    match hops[..] {
        [only] => Ok(only.link()),
        [] => Err(ReadError::new(format!("{} has no link `{name}`", network.name)).hint(if name.contains(',') {
            "for several links, repeat the flag".into()
        } else {
            suggestion(name, links.iter().map(|(_, name)| &name.text[..]))
        })),
        _ => {
            let names: Vec<&str> = hops.iter().map(|hop| &network[hop.link()].name.text[..]).collect();
            let error = ReadError::new(format!("{} has {} links between `{name}`", network.name, hops.len()));
            Err(error.hint(format!("name one: {}", names.join(", "))))
        }
    }
}

/// Takes a demand's name, or `SOURCE,TARGET` for all traffic from one node to another, even if there is none.
pub(super) fn demand_as_written(problem: &Problem, text: &str) -> Result<Demand, ReadError> {
    let network = &problem.network;
    if !problem.model.has_metrics() {
        return Err(ReadError::new("--paths needs shortest-path routing"));
    }
    if let Ok(demand) = demand_of_name(network, text) {
        return Ok(network[demand].clone());
    }
    let Some((source, target)) = two_ends(network, text) else {
        let of_node = text.split(',').find_map(|name| node_named(network, name).err()).filter(|_| text.contains(','));
        return Err(of_node.unwrap_or_else(|| {
            ReadError::new(format!("{} has no demand `{}`", network.name, printable(text)))
                .hint("name a demand, or two nodes as SOURCE,TARGET")
        }));
    };
    if source == target {
        return Err(ReadError::new(format!("--paths {}: a path joins two different nodes", printable(text))));
    }
    let between = network.demands.values().filter(|demand| (demand.source, demand.target) == (source, target));
    let value = between.fold(0.0, |sum, demand| sum + demand.traffic());
    let name = Name::default();
    Ok(Demand::new(name, (source, target), value))
}
