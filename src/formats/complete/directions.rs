//! Tables with a row for each direction of a link. Read as two links, they let a backup run on the same cable.

use std::collections::{BTreeSet, HashMap, VecDeque};

use crate::problem::{Link, LinkId, Network};

/// Each link that runs opposite to an earlier one, with that one.
fn opposed(network: &Network) -> Vec<(LinkId, LinkId)> {
    let mut unmatched = HashMap::<_, VecDeque<LinkId>>::new();
    let with_earlier = |link: LinkId| {
        let (source, target) = network.ends(link);
        let earlier = unmatched.get_mut(&(target, source)).and_then(VecDeque::pop_front);
        if earlier.is_none() {
            unmatched.entry((source, target)).or_default().push_back(link);
        }
        Some((link, earlier?))
    };
    network.links().filter_map(with_earlier).collect()
}

/// A file that states a whole problem may well have a few opposed links that are really two.
pub(super) fn warning(network: &Network, only_if_all: bool) -> Option<String> {
    let pairs = opposed(network);
    let &(later, earlier) = pairs.first().filter(|_| !only_if_all || 2 * pairs.len() == network.link_count())?;
    let others = if pairs.len() > 1 { format!(", like {} more pairs", pairs.len() - 1) } else { String::new() };
    let (earlier, later) = (&network[earlier].name, &network[later].name);
    Some(format!(
        "give --merge-directions if `{earlier}` and `{later}` are one cable{others}: as two links, each can be the other's backup"
    ))
}

/// Keeps the first of each pair. Where the two differ, it gets the smaller pre-installed capacity and the risks of both.
/// Each gives its own direction's metric and interface.
pub(super) fn merge(network: &mut Network) {
    let pairs = opposed(network);
    let unnamed = |link: LinkId| Link {
        name: Default::default(),
        risks: Vec::new(),
        metrics: None,
        interfaces: Default::default(),
        ..network[link].clone()
    };
    if let Some(&(later, earlier)) = pairs.iter().find(|&&(later, earlier)| unnamed(later) != unnamed(earlier)) {
        let (earlier, later) = (&network[earlier].name, &network[later].name);
        network.notes.push(format!("merged links such as `{earlier}` and `{later}` differ; the first's prices and the smaller pre-installed capacity count"));
    }
    network.notes.push(format!("{} pairs of opposed links were merged", pairs.len()));
    let mut kept_as = network.per_link(|link| link);
    for &(later, earlier) in &pairs {
        network.graph[earlier].preinstalled = network[earlier].preinstalled.min(network[later].preinstalled);
        let risks: BTreeSet<_> = [earlier, later].iter().flat_map(|&link| &network[link].risks).copied().collect();
        network.graph[earlier].risks = risks.into_iter().collect();
        let (back, kept) = (network[later].clone(), &mut network.graph[earlier]);
        let [along, against] = [kept.metrics, back.metrics];
        kept.metrics = along
            .zip(against)
            .map(|(along, against)| [along[0], against[0]])
            .or(along)
            .or(against.map(|[back, forth]| [forth, back]));
        let [own, other] = back.interfaces;
        kept.interfaces = [kept.interfaces[0].take().or(other), own.or(kept.interfaces[1].take())];
        kept_as[later] = earlier;
    }
    let old = network.graph.clone();
    network.graph.clear_edges();
    for (link, edge) in old.edge_indices().zip(old.raw_edges()) {
        kept_as[link] = match kept_as[link] == link {
            true => network.graph.add_edge(edge.source(), edge.target(), edge.weight.clone()),
            false => kept_as[kept_as[link]],
        };
    }
    let listed = network.demands.values_mut().flat_map(|demand| &mut demand.paths).flat_map(|path| &mut path.links);
    listed.for_each(|link| *link = kept_as[*link]);
}
