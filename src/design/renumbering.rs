//! Which link and demand of an edited network is which of another, and what is carried from one to the other.

use std::collections::HashMap;

use super::{Backup, Design, Flow, Routing, Schedule};
use crate::problem::{
    Demand, DemandId, DemandMap, GroupId, GroupMap, Hop, LinkId, LinkMap, Metrics, Modules, Network, NodeId, NodeMap,
    Path, Problem, Scenario,
};

/// An id is a position, which an edit does not keep. A thing is the same if its name and its ends are.
pub(crate) struct Renumbering<'a> {
    new: &'a Network,
    /// By old id, the new one.
    pub nodes: NodeMap<Option<NodeId>>,
    pub links: LinkMap<Option<LinkId>>,
    pub demands: DemandMap<Option<DemandId>>,
    groups: GroupMap<Option<GroupId>>,
}

impl<'a> Renumbering<'a> {
    pub fn between(old: &Network, new: &'a Network) -> Self {
        let new_nodes: HashMap<_, _> = new.nodes().map(|node| (&new[node].name.id, node)).collect();
        let new_links: HashMap<_, _> = new.links().map(|link| (&new[link].name.id, link)).collect();
        let new_demands: HashMap<_, _> = new.demands.iter().map(|(id, demand)| (&demand.name.id, id)).collect();
        let nodes = old.per_node(|node| new_nodes.get(&old[node].name.id).copied());
        let are_same = |old: (NodeId, NodeId), new: (NodeId, NodeId)| nodes[old.0].zip(nodes[old.1]) == Some(new);
        let ends = |demand: &Demand| (demand.source, demand.target);
        let links = old.per_link(|link| {
            new_links.get(&old[link].name.id).copied().filter(|&same| are_same(old.ends(link), new.ends(same)))
        });
        let demands = old.demands.map(|demand| {
            new_demands.get(&demand.name.id).copied().filter(|&same| are_same(ends(demand), ends(&new[same])))
        });
        let new_groups: HashMap<_, _> = new.risk_groups.iter().map(|(group, name)| (&name.id, group)).collect();
        let groups = old.risk_groups.map(|name| new_groups.get(&name.id).copied());
        Self { new, nodes, links, demands, groups }
    }

    /// A value for each new link: that of its old self, converted, or else the default.
    pub fn by_link<T, U: Default>(&self, old: &LinkMap<T>, mut convert: impl FnMut(LinkId, &T) -> U) -> LinkMap<U> {
        let mut values = self.new.per_link(|_| U::default());
        for (link, value) in old.iter().filter_map(|(link, value)| Some((self.links[link]?, value))) {
            values[link] = convert(link, value);
        }
        values
    }

    /// The same sizes at the new link's prices. Those that it no longer offers are left out.
    pub fn repriced(&self, link: LinkId, modules: &Modules) -> Modules {
        let on_offer = |size: f64| self.new[link].modules.iter().copied().find(|module| module.capacity == size);
        modules.iter().filter_map(|(module, count)| Some((on_offer(module.capacity)?, count))).collect()
    }

    pub fn modules(&self, old: &LinkMap<Modules>) -> LinkMap<Modules> {
        self.by_link(old, |link, modules| self.repriced(link, modules))
    }

    pub fn metrics(&self, old: &Metrics) -> Metrics {
        self.by_link(old, |_, &metrics| metrics)
    }

    /// As much of the design as the new problem has a place for. It may no longer carry the traffic.
    pub fn design(&self, old: &Design, problem: &Problem) -> Design {
        let modules = self.modules(&old.modules);
        let routing = match &old.routing {
            Routing::Metrics(metrics) => {
                let carried = self.metrics(metrics);
                let standing = problem.standing_metrics(&modules);
                Routing::Metrics(self.new.per_link(|link| carried[link].or(standing[link])))
            }
            Routing::Flows(old) | Routing::Periods(Schedule { busiest: old, .. }) => {
                let mut flows = self.new.demands.map(|_| Vec::new());
                for (demand, old) in old.iter().filter_map(|(demand, old)| Some((self.demands[demand]?, old))) {
                    flows[demand] = old.iter().filter_map(|flow| self.flow(flow)).collect();
                }
                Routing::Flows(flows)
            }
        };
        Design::new(problem, modules, routing)
    }

    fn flow(&self, old: &Flow) -> Option<Flow> {
        let backups = old.backups.iter().filter_map(|backup| {
            let failed = match backup.failed {
                Some(Scenario::Link(link)) => Some(Scenario::Link(self.links[link]?)),
                Some(Scenario::Node(node)) => Some(Scenario::Node(self.nodes[node]?)),
                Some(Scenario::Group(group)) => Some(Scenario::Group(self.groups[group]?)),
                None => None,
            };
            Some(Backup { failed, path: self.path(&backup.path)? })
        });
        Some(Flow { amount: old.amount, path: self.path(&old.path)?, backups: backups.collect() })
    }

    fn path(&self, old: &Path) -> Option<Path> {
        old.iter().map(|hop| Some(Hop::new(self.links[hop.link()]?, hop.is_forward()))).collect()
    }
}
