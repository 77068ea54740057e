//! Failures. A scenario is a set of links that go down together, perhaps with a node.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Demand, GroupId, Hop, Id, LinkId, Name, Network, NodeId, Rules, crosses};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Scenario {
    Link(LinkId),
    /// With its links. Demands that end there are excused.
    Node(NodeId),
    Group(GroupId),
}

impl Scenario {
    pub fn takes_an_end_of(self, demand: &Demand) -> bool {
        self == Self::Node(demand.source) || self == Self::Node(demand.target)
    }

    pub fn kind(self) -> &'static str {
        match self {
            Self::Link(_) => "link",
            Self::Node(_) => "node",
            Self::Group(_) => "risk group",
        }
    }
}

impl Network {
    #[inline]
    pub(crate) fn cuts(&self, scenario: Scenario, link: LinkId) -> bool {
        match scenario {
            Scenario::Link(failed) => failed == link,
            Scenario::Node(node) => <[NodeId; 2]>::from(self.ends(link)).contains(&node),
            Scenario::Group(group) => self[link].risks.contains(&group),
        }
    }

    pub(crate) fn cut_by(&self, scenario: Scenario) -> impl Iterator<Item = LinkId> {
        let candidates = match scenario {
            Scenario::Link(link) => link.position()..link.position() + 1,
            _ => 0..self.link_count(),
        };
        candidates.map(LinkId::at).filter(move |&link| self.cuts(scenario, link))
    }

    pub(crate) fn hits(&self, scenario: Scenario, path: &[Hop]) -> bool {
        match scenario {
            Scenario::Link(link) => crosses(path, link),
            _ => path.iter().any(|hop| self.cuts(scenario, hop.link())),
        }
    }

    pub(crate) fn name_of(&self, scenario: Scenario) -> &Name {
        match scenario {
            Scenario::Link(link) => &self[link].name,
            Scenario::Node(node) => &self[node].name,
            Scenario::Group(group) => &self.risk_groups[group],
        }
    }

    /// What fails, to go before "fails": `L7`, `node Madrid`, `risk group Bridge`.
    pub(crate) fn what_fails(&self, scenario: Scenario) -> String {
        match scenario {
            Scenario::Link(link) => self[link].name.to_string(),
            _ => format!("{} {}", scenario.kind(), self.name_of(scenario)),
        }
    }
}

/// The failures of every link, and those of nodes and risk groups if the rules ask.
#[derive(Debug)]
pub(crate) struct Scenarios {
    network: Arc<Network>,
    pub has_nodes: bool,
    has_groups: bool,
    /// Whether the groups are there only to be ranked, under a model that survives nothing.
    only_ranks_groups: bool,
    /// The links come first, then the nodes, then the groups.
    pub all: Vec<Scenario>,
}

impl Scenarios {
    pub fn new(network: &Arc<Network>, rules: &Rules) -> Self {
        let has_nodes = rules.survives_nodes;
        let has_groups = rules.survives_groups || rules.groups_fail;
        let nodes = network.nodes().filter(|_| has_nodes).map(Scenario::Node);
        let groups = network.risk_groups.ids().filter(|_| has_groups).map(Scenario::Group);
        let all = network.links().map(Scenario::Link).chain(nodes).chain(groups).collect();
        let only_ranks_groups = rules.groups_fail && !rules.survives_groups && !has_nodes;
        Self { network: network.clone(), has_nodes, has_groups, only_ranks_groups, all }
    }

    /// Those of nodes and risk groups that a design must survive.
    pub fn beyond_links(&self) -> &[Scenario] {
        if self.only_ranks_groups { &[] } else { &self.all[self.network.link_count()..] }
    }

    pub fn contains(&self, scenario: Scenario) -> bool {
        self.all.get(self.place(scenario)) == Some(&scenario)
    }

    #[inline]
    pub fn place(&self, scenario: Scenario) -> usize {
        match scenario {
            Scenario::Link(link) => link.position(),
            Scenario::Node(node) => self.network.link_count() + node.position(),
            Scenario::Group(group) => {
                self.network.link_count() + usize::from(self.has_nodes) * self.network.node_count() + group.position()
            }
        }
    }

    /// Those that cut the path: its links, the nodes that it passes, and its risk groups.
    pub fn cutting(&self, path: &[Hop]) -> SmallVec<[Scenario; 24]> {
        let mut cutting: SmallVec<_> = path.iter().map(|hop| Scenario::Link(hop.link())).collect();
        let passed =
            path.iter().skip(1).filter(|_| self.has_nodes).map(|&hop| Scenario::Node(self.network.hop_ends(hop).0));
        let groups = path.iter().filter(|_| self.has_groups).flat_map(|hop| &self.network[hop.link()].risks);
        for failed in passed.chain(groups.map(|&group| Scenario::Group(group))) {
            if !cutting[path.len()..].contains(&failed) {
                cutting.push(failed);
            }
        }
        cutting
    }
}
