//! Links, nodes and demands, found by the names that people write.

use crate::formats::{ReadError, printable, suggestion};
use crate::problem::{Demand, LinkId, Name, Problem};

/// A name's own text comes before the identifier that stands for it in files.
fn named<'a, T>(name: &str, all: impl Iterator<Item = (T, &'a Name)> + Clone) -> Option<T> {
    let text = printable(name);
    let by_id = || all.clone().find(|(_, name)| name.id == text || name.former_id.as_ref() == Some(&text));
    all.clone().find(|(_, name)| name.text == text).or_else(by_id).map(|(found, _)| found)
}

pub(super) fn link_named(problem: &Problem, name: &str) -> Result<LinkId, ReadError> {
    let network = &problem.network;
    let links: Vec<_> = network.links().map(|link| (link, &network[link].name)).collect();
    named(name, links.iter().copied()).ok_or_else(|| {
        ReadError::new(format!("{} has no link `{name}`", network.name)).hint(if name.contains(',') {
            "for several links, repeat the flag".into()
        } else {
            suggestion(name, links.iter().map(|(_, name)| &name.text[..]))
        })
    })
}

/// Takes a demand's name, or `SOURCE,TARGET` for all traffic from one node to another, even if there is none.
pub(super) fn demand_as_written(problem: &Problem, text: &str) -> Result<Demand, ReadError> {
    let network = &problem.network;
    if !problem.model.has_metrics() {
        return Err(ReadError::new("--paths needs shortest-path routing"));
    }
    if let Some(demand) = named(text, network.demands.values().map(|demand| (demand, &demand.name))) {
        return Ok(demand.clone());
    }
    let nodes: Vec<_> = network.nodes().map(|node| (node, &network[node].name)).collect();
    let node = |name: &str| named(name.trim(), nodes.iter().copied());
    let mut splits = text.match_indices(',').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let Some((source, target)) = splits.find_map(|(source, target)| node(source).zip(node(target))) else {
        return Err(match text.split(',').find(|name| node(name).is_none()).filter(|_| text.contains(',')) {
            Some(name) => ReadError::new(format!("{} has no node `{}`", network.name, printable(name.trim())))
                .hint(suggestion(name.trim(), nodes.iter().map(|(_, name)| &name.text[..]))),
            None => ReadError::new(format!("{} has no demand `{}`", network.name, printable(text)))
                .hint("name a demand, or two nodes as SOURCE,TARGET"),
        });
    };
    if source == target {
        return Err(ReadError::new(format!("--paths {}: a path joins two different nodes", printable(text))));
    }
    let between = network.demands.values().filter(|demand| (demand.source, demand.target) == (source, target));
    let value = between.fold(0.0, |sum, demand| sum + demand.traffic());
    let name = Name::default();
    Ok(Demand { name, source, target, value, unit: 1.0, max_hops: None, max_delay: None, paths: Vec::new() })
}
