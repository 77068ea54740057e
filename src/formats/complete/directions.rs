//! Tables with a row for each direction of a link. Read as two links, they let a backup run on the same cable.

use std::collections::{BTreeSet, HashMap, VecDeque};

use crate::formats::names::FreshNames;
use crate::formats::some_of;
use crate::problem::{Link, LinkId, LinkModel, Network, Weighted};

/// Each link that runs opposite to an earlier one, with that one. Among parallel links, those that are alike pair first.
fn opposed(network: &Network) -> Vec<(LinkId, LinkId)> {
    let likeness = |link: &Link, is_strict: bool| {
        let sizes = link.modules.iter().map(|module| module.capacity).chain([link.preinstalled]);
        is_strict.then(|| (sizes.map(f64::to_bits).collect::<Vec<_>>(), link.risks.clone()))
    };
    let mut pairs = Vec::new();
    let mut single: Vec<LinkId> = network.links().collect();
    for is_strict in [true, false] {
        let mut waiting = HashMap::<_, VecDeque<LinkId>>::new();
        for link in single {
            let (source, target) = network.ends(link);
            let likeness = likeness(&network[link], is_strict);
            match waiting.get_mut(&(target, source, likeness.clone())).and_then(VecDeque::pop_front) {
                Some(earlier) => pairs.push((link, earlier)),
                None => waiting.entry((source, target, likeness)).or_default().push_back(link),
            }
        }
        single = waiting.into_values().flatten().collect();
        single.sort();
    }
    pairs.sort();
    pairs
}

pub(in crate::formats) fn all_pair_up(network: &Network) -> bool {
    network.link_count() > 0 && 2 * opposed(network).len() == network.link_count()
}

/// Where routers' metrics are listed by interface, a row or two may be missing.
pub(in crate::formats) fn most_pair_up(network: &Network) -> bool {
    let pairs = opposed(network).len();
    network.has_metrics() && pairs >= 2 && 8 * pairs >= 3 * network.link_count()
}

pub(super) fn any_pair_up(network: &Network) -> bool {
    !opposed(network).is_empty()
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

/// The figures that a cable has only once.
fn common_figures(link: &Link) -> impl PartialEq {
    (&link.modules, [link.preinstalled_cost, link.routing_cost, link.setup_cost], link.km, link.delay)
}

/// The first link, with the second as its way back.
fn cable(forth: &Link, back: &Link) -> Link {
    let mut cable = forth.clone();
    cable.reverse_name = Some(back.name.text.clone());
    cable.set_capacities([forth.capacities()[0], back.capacities()[0]]);
    cable.risks = BTreeSet::from_iter(forth.risks.iter().chain(&back.risks).copied()).into_iter().collect();
    cable.metrics = match (forth.metrics, back.metrics) {
        (Some(forth), Some(back)) => Some([forth[0], back[0]]),
        (None, Some([against, along])) => Some([along, against]),
        (own, None) => own,
    };
    cable.weighted = forth.weighted.zip(back.weighted).map(|(forth, back)| Weighted {
        capacities: [forth.capacities[0], back.capacities[0]],
        metrics: [forth.metrics[0], back.metrics[0]],
    });
    let [near, far] = forth.interfaces.clone();
    let [back_near, back_far] = back.interfaces.clone();
    cable.interfaces = [near.or(back_far), back_near.or(far)];
    cable
}

/// Makes each pair one link, with the name and the prices of the first.
pub(super) fn merge(network: &mut Network) {
    let pairs = opposed(network);
    let differs = |&&(later, earlier): &&(LinkId, LinkId)| {
        network[later].weighted.is_none() && common_figures(&network[later]) != common_figures(&network[earlier])
    };
    if let Some(&(later, earlier)) = pairs.iter().find(differs) {
        let (earlier, later) = (&network[earlier].name, &network[later].name);
        network.note(format!(
            "merged links such as `{earlier}` and `{later}` differ; the first's modules, prices and length count"
        ));
    }
    network.note(match pairs.len() {
        0 => "--merge-directions has no effect, since no two links run opposite to each other".into(),
        1 => "1 pair of opposed links was merged".into(),
        count => format!("{count} pairs of opposed links were merged"),
    });
    let paired: BTreeSet<LinkId> = pairs.iter().flat_map(|&(later, earlier)| [later, earlier]).collect();
    if most_pair_up(network) && paired.len() < network.link_count() {
        let single = network.links().filter(|link| !paired.contains(link)).map(|link| &network[link].name);
        let note =
            format!("these links have no row for their way back, which is taken to be alike: {}", some_of(single, 10));
        network.note(note);
    }
    let mut kept_as = network.per_link(|link| link);
    for &(later, earlier) in &pairs {
        network.graph[earlier] = cable(&network[earlier], &network[later]);
        kept_as[later] = earlier;
    }
    let old = network.graph.clone();
    network.graph.clear_edges();
    for (link, edge) in old.edge_indices().zip(old.raw_edges()) {
        kept_as[link] = if kept_as[link] == link {
            network.graph.add_edge(edge.source(), edge.target(), edge.weight.clone())
        } else {
            kept_as[kept_as[link]]
        };
    }
    let listed = network.demands.values_mut().flat_map(|demand| &mut demand.paths).flat_map(|path| &mut path.links);
    listed.for_each(|link| *link = kept_as[*link]);
}

/// Only a bidirected link has a capacity for each direction.
pub(super) fn fit_to(network: &mut Network, links: LinkModel) {
    match links {
        LinkModel::Bidirected => {}
        LinkModel::Directed => split(network),
        LinkModel::Undirected => {
            if let Some(link) = network.graph.edge_weights().find(|link| link.has_surplus()) {
                let name = &link.name;
                network.note(format!("of an undirected link such as `{name}`, the smaller capacity counts"));
            }
            network.graph.edge_weights_mut().for_each(|link| link.surplus = [0.0; 2]);
        }
    }
}

/// Makes two directed links again of each that was merged.
fn split(network: &mut Network) {
    let mut names = FreshNames::beside(network.graph.edge_weights().map(|link| &link.name));
    for link in network.links() {
        let (source, target) = network.ends(link);
        let forth = &mut network.graph[link];
        let [along, against] = forth.capacities();
        forth.set_capacities([along; 2]);
        if let Some(name) = forth.reverse_name.take() {
            let mut back = Link { name: names.take(&name), weighted: None, ..forth.clone() };
            back.set_capacities([against; 2]);
            back.metrics = back.metrics.map(|[along, against]| [against, along]);
            back.interfaces.reverse();
            network.graph.add_edge(target, source, back);
        }
    }
}
