//! Tables with a row for each direction of a link. Read as two links, they let a backup run on the same cable.

use std::collections::BTreeSet;

use crate::formats::names::FreshNames;
use crate::formats::opposites::opposite_pairs;
use crate::formats::some_of;
use crate::problem::{Link, LinkId, LinkModel, Network, Weighted};

/// The links of a network that run opposite to each other.
pub(in crate::formats) struct Opposed {
    /// Each link that runs opposite to an earlier one, with that one.
    pairs: Vec<(LinkId, LinkId)>,
    link_count: usize,
    has_metrics: bool,
}

impl Opposed {
    pub fn of(network: &Network) -> Self {
        let likeness = |link: &Link| {
            let sizes = link.modules.iter().map(|module| module.capacity).chain([link.preinstalled]);
            (sizes.map(f64::to_bits).collect::<Vec<_>>(), link.risks.clone())
        };
        let pairs = opposite_pairs(
            network.graph.raw_edges(),
            |edge| (edge.source(), edge.target()),
            |edge| likeness(&edge.weight),
        );
        Self {
            pairs: pairs.into_iter().map(|(later, earlier)| (LinkId::new(later), LinkId::new(earlier))).collect(),
            link_count: network.link_count(),
            has_metrics: network.has_metrics(),
        }
    }

    pub fn are_any(&self) -> bool {
        !self.pairs.is_empty()
    }

    /// Where routers' metrics are listed by interface, a row or two may be missing.
    pub fn are_most(&self) -> bool {
        self.has_metrics && self.pairs.len() >= 2 && 8 * self.pairs.len() >= 3 * self.link_count
    }

    pub fn are_all(&self) -> bool {
        self.are_any() && 2 * self.pairs.len() == self.link_count
    }

    /// For a network in which they are not merged.
    pub fn warning(&self, network: &Network) -> Option<String> {
        let (&(later, earlier), others) = self.pairs.split_first()?;
        let others = if others.is_empty() { String::new() } else { format!(", like {} more pairs", others.len()) };
        let links = format!("`{}` and `{}`", network[earlier].name, network[later].name);
        Some(format!(
            "give --merge-directions if {links} are one cable{others}: as two links, each can be the other's backup"
        ))
    }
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
pub(super) fn merge(network: &mut Network, opposed: &Opposed) {
    let pairs = &opposed.pairs;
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
    if opposed.are_most() && paired.len() < network.link_count() {
        let single = network.links().filter(|link| !paired.contains(link)).map(|link| &network[link].name);
        let note =
            format!("these links have no row for their way back, which is taken to be alike: {}", some_of(single, 10));
        network.note(note);
    }
    let mut kept_as = network.per_link(|link| link);
    for &(later, earlier) in pairs {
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
    for path in network.demands.values_mut().flat_map(|demand| &mut demand.paths) {
        for link in &mut path.links {
            *link = kept_as[*link];
        }
    }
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
            for link in network.graph.edge_weights_mut() {
                link.surplus = [0.0; 2];
            }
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
