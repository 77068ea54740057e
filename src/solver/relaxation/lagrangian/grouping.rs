//! Which commodities the Lagrangian has, and which of them cross each link in one direction only.
//!
//! If paths are free and may split, two flows of one source that cross a link in opposite directions can swap tails,
//! and no load rises. So some best routing has none (Balakrishnan, Magnanti and Wong 1989). Any design also carries its
//! traffic under those looser rules, so this is valid for every model, but only if its rules for paths are dropped.
//! Where they say more, each demand keeps them and stands alone.
//!
//! Neither that nor the capacity of a link is shared across periods. Flows are therefore those of the first period, which
//! is the busiest. The others count through the cut-sets, and through the nodes that they need connected.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::problem::PeriodId;
use crate::problem::{
    Demand, DemandId, Finder, Hop, Id, Limits, LinkModel, NodeId, NodeMap, Problem, SearchProblem, Survivability,
};
use crate::solver::features::{FULL_PROTECTION, Feature, MODULAR_LINKS, PATH_RULES, Support, WHOLE_FLOWS};
use crate::solver::sizes::SizeLimits;

/// Its commodities have one traffic each, and it asks two disjoint ways between the ends of every protected leg.
pub(super) const SUPPORT: Support = Support(&[
    MODULAR_LINKS,
    &[Feature::LinearCapacities],
    WHOLE_FLOWS,
    PATH_RULES,
    FULL_PROTECTION,
    &[Feature::Excusals, Feature::Periods],
]);

struct Tuning {
    /// A network with so many sources that bundling cannot bring it under this multiple is left to the other bounds.
    most_excess: usize,
    /// Limits and path lists are worth giving up the one direction for if they bar this share of the links.
    least_barred_share: f64,
}

const TUNING: Tuning = Tuning { most_excess: 4, least_barred_share: 0.5 };

pub(super) struct Grouping {
    /// The commodities of a group share their direction on each link.
    pub groups: Vec<Vec<Commodity>>,
    /// For the demands whose rules bar them from some links: by link, whether they may use it.
    pub admitted: HashMap<DemandId, Vec<bool>>,
    /// With more slots than this, the Lagrangian is not attempted.
    pub most_slots: usize,
}

#[derive(Clone)]
pub(super) struct Commodity {
    pub source: NodeId,
    /// With the traffic to each. With no traffic at all, it only asks that its target be connected.
    pub targets: Vec<(NodeId, f64)>,
    /// The link-disjoint paths that it needs.
    pub paths: f64,
    /// The demand whose limits or path list it obeys.
    pub rules_of: Option<DemandId>,
}

/// A demand, or a part of the way of some demands that have no rules for their paths.
#[derive(Clone, Copy)]
struct Leg {
    ends: (NodeId, NodeId),
    traffic: f64,
    /// Whether no failure of a link excuses it.
    is_protected: bool,
    /// The first of them.
    demand: DemandId,
}

impl Commodity {
    fn to(source: NodeId, target: NodeId, traffic: f64, paths: f64) -> Self {
        Self { source, targets: vec![(target, traffic)], paths, rules_of: None }
    }

    pub fn traffic(&self) -> f64 {
        self.targets.iter().map(|(_, traffic)| traffic).sum()
    }
}

/// Shortest distances from nodes, each worked out when first asked for.
pub(super) struct Distances<F> {
    finder: Finder,
    nodes: usize,
    length: F,
    known: HashMap<NodeId, Arc<NodeMap<f32>>>,
}

impl<F: Fn(Hop) -> f64> Distances<F> {
    pub fn new(problem: &SearchProblem, length: F) -> Self {
        Self { finder: problem.finder(), nodes: problem.network.node_count(), length, known: HashMap::new() }
    }

    pub fn from(&mut self, node: NodeId) -> Arc<NodeMap<f32>> {
        let Self { finder, nodes, length, known } = self;
        let measure = || {
            finder.grow_tree(node, &*length);
            Arc::new((0..*nodes).map(|other| finder.distance_to(NodeId::at(other)) as f32).collect())
        };
        known.entry(node).or_insert_with(measure).clone()
    }
}

impl Grouping {
    /// `None` if there are too many sources.
    pub fn of(problem: &SearchProblem, limits: &SizeLimits) -> Option<Self> {
        let network = &problem.network;
        let most = limits.commodities_times_links / network.link_count().max(network.node_count());
        let all_legs = legs(problem, |_| true);
        let legs = legs(problem, |demand| demand.period == PeriodId::FIRST);
        if is_left_to_cut_sets(problem, limits) {
            // The sweeps need one commodity.
            let groups = vec![vec![legs.first().map(|leg| Commodity::to(leg.ends.0, leg.ends.1, leg.traffic, 1.0))?]];
            return Some(Self { groups, admitted: HashMap::new(), most_slots: usize::MAX });
        }
        let (groups, admitted) = match with_own_rules(problem, most) {
            Some(admitted) => {
                let copies = if problem.model.survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
                let alone = |&Leg { ends: (from, to), traffic, is_protected, demand }: &Leg| {
                    let paths = if is_protected { copies } else { 1.0 };
                    vec![Commodity {
                        rules_of: Some(demand),
                        ..Commodity::to(from, to, traffic * (copies / paths), paths)
                    }]
                };
                (legs.iter().map(alone).collect(), admitted)
            }
            None => (by_source(problem, most)?, HashMap::new()),
        };
        let groups = if network.node_count() <= most { with_connectivity(problem, &all_legs, groups) } else { groups };
        Some(Self { groups, admitted, most_slots: TUNING.most_excess * most })
    }
}

/// Flows speak only of the normal state, and cut-sets of failures too. With no flows a sweep is so quick that thousands
/// of cut-sets can be priced, which on a sparse network say all that the flows do, but for routing costs.
fn is_left_to_cut_sets(problem: &Problem, limits: &SizeLimits) -> bool {
    let network = &problem.network;
    let links = problem.network.link_count();
    problem.model.restores()
        && network.demands.len() * links > limits.restored_flows
        && links <= 3 * network.node_count()
        && network.graph.edge_weights().all(|link| link.routing_cost == 0.0)
}

/// The demands with traffic, but those that cross bridges in legs: each bridge, and each stretch between.
fn legs(problem: &SearchProblem, is_taken: impl Fn(&Demand) -> bool) -> Vec<Leg> {
    let network = &problem.network;
    let mut hops = Distances::new(problem, |_| 1.0);
    let mut legs = Vec::new();
    let mut merged = BTreeMap::new();
    for (id, demand) in network.demands.iter().filter(|&(_, demand)| demand.value > 0.0 && is_taken(demand)) {
        let mut bridges: Vec<[NodeId; 2]> = problem.bridges_of(id).map(|link| network.ends(link).into()).collect();
        let leg = |ends, is_protected| Leg { ends, traffic: demand.traffic(), is_protected, demand: id };
        // Paths may cross the links that only their rules force on them in any order.
        if bridges.is_empty() || problem.model.listed_paths || problem.limits(id) != Limits::NONE {
            legs.push(leg((demand.source, demand.target), bridges.is_empty()));
            continue;
        }
        let distances = hops.from(demand.source);
        let nearer = |a: &NodeId, b: &NodeId| distances[*a].total_cmp(&distances[*b]);
        for ends in &mut bridges {
            ends.sort_by(nearer);
        }
        bridges.sort_by(|a, b| nearer(&a[0], &b[0]));
        let stops = [&[demand.source], bridges.as_flattened(), &[demand.target]].concat();
        for (place, ends) in stops.windows(2).enumerate().filter(|(_, ends)| ends[0] != ends[1]) {
            let leg = leg((ends[0], ends[1]), place % 2 == 0);
            merged.entry(leg.ends).or_insert(Leg { traffic: 0.0, ..leg }).traffic += leg.traffic;
        }
    }
    legs.extend(merged.into_values());
    legs
}

/// If each demand is to be a commodity with its own rules: the links that those with a limit or a list may use.
fn with_own_rules(problem: &SearchProblem, most: usize) -> Option<HashMap<DemandId, Vec<bool>>> {
    let network = &problem.network;
    let model = problem.model;
    if network.demands.len() > most {
        return None;
    }
    let mut hops = Distances::new(problem, |_| 1.0);
    let mut delays = Distances::new(problem, |hop: Hop| problem.delays[hop.link()]);
    let mut admitted = HashMap::new();
    for id in problem.demands().filter(|&id| model.listed_paths || problem.limits(id) != Limits::NONE) {
        let mut links = vec![false; network.link_count()];
        if model.listed_paths {
            for hop in problem.listed(id).iter().flatten() {
                links[hop.link().index()] = true;
            }
        } else {
            let limits = problem.limits(id);
            let ends = [network[id].source, network[id].target];
            let hops = ends.map(|end| hops.from(end));
            let delays = limits.delay.is_finite().then(|| ends.map(|end| delays.from(end)));
            for hop in problem.links().flat_map(Hop::both) {
                let (from, to) = network.hop_ends(hop);
                let least_over = |[from_source, from_target]: &[Arc<NodeMap<f32>>; 2], own: f64| {
                    own + f64::from(
                        from_source[from] + if model.links == LinkModel::Directed { 0.0 } else { from_target[to] },
                    )
                };
                // The margin is for single precision.
                let is_fast = |delays| least_over(delays, problem.delays[hop.link()]) <= limits.delay * (1.0 + 1e-5);
                links[hop.link().index()] |=
                    least_over(&hops, 1.0) <= limits.hops as f64 && delays.as_ref().is_none_or(is_fast);
            }
        }
        admitted.insert(id, links);
    }
    let barred = admitted.values().flatten().filter(|is_admitted| !**is_admitted).count();
    let bars_much = barred as f64 > TUNING.least_barred_share * (network.link_count() * network.demands.len()) as f64;
    (bars_much || model.survivability == Survivability::Dedicated || model.links == LinkModel::Directed)
        .then_some(admitted)
}

/// The demands by source, with no rules for their paths. Undirected ones go to as few sources as a greedy cover finds.
/// Where there are more than `most`, those of one source to nearby targets are bundled.
fn by_source(problem: &SearchProblem, most: usize) -> Option<Vec<Vec<Commodity>>> {
    let network = &problem.network;
    let mut wanted = network.per_node(|_| BTreeMap::<NodeId, f64>::new());
    for demand in network.demands.values().filter(|demand| demand.value > 0.0 && demand.period == PeriodId::FIRST) {
        *wanted[demand.source].entry(demand.target).or_default() += demand.traffic();
        if problem.model.links == LinkModel::Undirected {
            *wanted[demand.target].entry(demand.source).or_default() += demand.traffic();
        }
    }
    let mut sources = Vec::new();
    while let Some(source) =
        network.nodes().max_by_key(|&node| wanted[node].len()).filter(|&node| !wanted[node].is_empty())
    {
        let targets: Vec<_> = std::mem::take(&mut wanted[source]).into_iter().collect();
        if problem.model.links == LinkModel::Undirected {
            for &(target, _) in &targets {
                _ = wanted[target].remove(&source);
            }
        }
        sources.push((source, targets));
        if sources.len() > TUNING.most_excess * most {
            return None;
        }
    }
    let size = sources.iter().map(|(_, targets)| targets.len()).sum::<usize>().div_ceil(most.max(1)).max(1);
    let mut finder = problem.finder();
    let bundles = |(source, mut targets): (NodeId, Vec<(NodeId, f64)>)| {
        if size > 1 {
            finder.grow_tree(source, |hop| problem.unit_cost(hop.link()));
            targets.sort_by_cached_key(|&(target, _)| finder.path_to(target));
        }
        targets
            .chunks(size)
            .map(|targets| Commodity { source, targets: targets.to_vec(), paths: 1.0, rules_of: None })
            .collect()
    };
    Some(sources.into_iter().map(bundles).collect())
}

/// Adds commodities of no traffic, from one source to every node that protected legs tie to it. Where links work both
/// ways, those nodes must be connected, and under restoration twice.
fn with_connectivity(problem: &Problem, legs: &[Leg], mut groups: Vec<Vec<Commodity>>) -> Vec<Vec<Commodity>> {
    let network = &problem.network;
    if problem.model.links == LinkModel::Directed {
        return groups;
    }
    let mut tied = UnionFind::new(network.node_count());
    for leg in legs.iter().filter(|leg| leg.is_protected) {
        _ = tied.union(leg.ends.0.index(), leg.ends.1.index());
    }
    let mut unserved = network.per_node(|_| Vec::new());
    for node in network.nodes() {
        unserved[NodeId::at(tied.find(node.index()))].push(node);
    }
    // Between two bridges there may be no source. Only protection and other periods get that far.
    let roots: Vec<NodeId> =
        groups.iter().map(|group| group[0].source).chain(legs.iter().map(|leg| leg.ends.0)).collect();
    for (place, root) in roots.into_iter().enumerate() {
        let mut members = std::mem::take(&mut unserved[NodeId::at(tied.find(root.index()))]);
        members.retain(|&node| node != root);
        if members.is_empty() {
            continue;
        } else if problem.model.survives() {
            groups.extend(members.iter().map(|&node| vec![Commodity::to(root, node, 0.0, 2.0)]));
        } else if groups.get(place).is_none_or(|group| group[0].rules_of.is_some() || group[0].source != root) {
            groups.push(members.iter().map(|&node| Commodity::to(root, node, 0.0, 1.0)).collect());
        } else {
            members
                .retain(|&node| groups[place].iter().all(|held| held.targets.len() > 1 || held.targets[0].0 != node));
            groups[place].extend(members.iter().map(|&node| Commodity::to(root, node, 0.0, 1.0)));
        }
    }
    groups
}
