//! The Lagrangian's commodities, laid out for vector instructions.
//!
//! A commodity is one or more demands of one source. Each has a *slot*, and as many slots as the processor handles at
//! once make a vector. Vectors form blocks, in which slots of the same position share their source.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::problem::{DemandId, Finder, Hop, Id, LinkId, LinkModel, NodeId, NodeMap, Problem, Survivability};
use crate::solver::effort::Effort;

struct Tuning {
    /// Demands are bundled until slots times links is under this, so that a sweep takes milliseconds.
    most_slots_times_links: usize,
    /// A network with so many sources that bundling cannot bring it under this multiple is left to the other bounds.
    most_excess: usize,
    /// Hop limits and path lists are worth giving up the one direction for if they bar this share of the links.
    least_barred_share: f64,
    /// Steps go by the root of a commodity's traffic, but even the smallest may have to pay for a link.
    least_step_weight: f64,
}

const TUNING: Tuning =
    Tuning { most_slots_times_links: 5_000_000, most_excess: 4, least_barred_share: 0.5, least_step_weight: 0.05 };

pub(super) struct Commodities {
    /// Slots in a vector.
    pub width: usize,
    pub blocks: Vec<Block>,
    /// By slot, as a share of all traffic.
    pub traffic: Vec<f32>,
    /// By slot: how far its potentials move, relative to the others.
    pub step_weights: Vec<f32>,
    /// Where flow must appear (negative) or arrive: a place among the potentials, which are by node and then slot.
    pub supplies: Vec<(usize, f64)>,
    /// By link and then slot: 1 if the commodity may use the link, else 0. Empty if all may use all.
    admitted: Vec<f32>,
    slots: Vec<Option<Commodity>>,
}

pub(super) struct Block {
    pub vectors: Range<usize>,
    /// Whether all of its slots share one source, whatever their position.
    pub has_one_source: bool,
}

#[derive(Clone)]
struct Commodity {
    source: NodeId,
    /// With the traffic to each. With no traffic at all, it only asks that its target be connected.
    targets: Vec<(NodeId, f64)>,
    /// The link-disjoint paths that it needs.
    paths: f64,
    /// The demand whose hop limit or path list it obeys.
    rules_of: Option<DemandId>,
}

impl Commodity {
    fn to(source: NodeId, target: NodeId, traffic: f64, paths: f64) -> Self {
        Self { source, targets: vec![(target, traffic)], paths, rules_of: None }
    }

    fn traffic(&self) -> f64 {
        self.targets.iter().map(|(_, traffic)| traffic).sum()
    }
}

/// Shortest distances from nodes, each worked out when first asked for.
struct Distances<F> {
    finder: Finder,
    nodes: usize,
    length: F,
    known: HashMap<NodeId, Arc<NodeMap<f32>>>,
}

impl<F: Fn(Hop) -> f64> Distances<F> {
    fn new(problem: &Arc<Problem>, length: F) -> Self {
        Self { finder: Finder::new(problem), nodes: problem.network.node_count(), length, known: HashMap::new() }
    }

    fn from(&mut self, node: NodeId) -> Arc<NodeMap<f32>> {
        let Self { finder, nodes, length, known } = self;
        let measure = || {
            finder.grow_tree(node, &*length);
            Arc::new((0..*nodes).map(|other| finder.distance_to(NodeId::at(other)) as f32).collect())
        };
        known.entry(node).or_insert_with(measure).clone()
    }
}

impl Commodities {
    /// `None` if the network is too large even with one commodity for each source.
    pub fn new(problem: &Arc<Problem>, width: usize) -> Option<Self> {
        let network = &problem.network;
        let most = TUNING.most_slots_times_links / network.link_count().max(network.node_count());
        let (groups, admitted) = match with_own_rules(problem, most) {
            Some(admitted) => {
                let paths = if problem.model.survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
                let alone = |(id, demand): (DemandId, &crate::problem::Demand)| {
                    let commodity = Commodity::to(demand.source, demand.target, demand.traffic(), paths);
                    (demand.value > 0.0).then(|| vec![Commodity { rules_of: Some(id), ..commodity }])
                };
                (network.demands.iter().filter_map(alone).collect(), admitted)
            }
            None => (by_source(problem, most), HashMap::new()),
        };
        let (slots, blocks) = lay_out(with_connectivity(problem, groups), width, problem.model.links);
        if slots.is_empty() || slots.len() > TUNING.most_excess * most {
            return None;
        }
        let (total, count) = (problem.total_traffic(), slots.iter().flatten().count() as f64);
        let share = |slot: &Option<Commodity>| slot.as_ref().map_or(0.0, |commodity| commodity.traffic() / total);
        let step_weight = |slot: &Option<Commodity>| match share(slot) {
            0.0 => 1.0,
            share => (share * count).sqrt().max(TUNING.least_step_weight),
        };
        let mut supplies = Vec::new();
        for (slot, commodity) in slots.iter().enumerate().filter_map(|(slot, held)| Some((slot, held.as_ref()?))) {
            let (place, traffic) = (|node: NodeId| node.index() * slots.len() + slot, commodity.traffic());
            supplies.push((place(commodity.source), -commodity.paths));
            let part = |amount: f64| if traffic > 0.0 { amount / traffic } else { 1.0 };
            supplies
                .extend(commodity.targets.iter().map(|&(node, amount)| (place(node), commodity.paths * part(amount))));
        }
        supplies.sort_by_key(|&(place, _)| place);
        let admits = |link: LinkId, slot: &Option<Commodity>| {
            let links = slot.as_ref().and_then(|commodity| admitted.get(&commodity.rules_of?));
            f32::from(links.is_none_or(|links: &Vec<bool>| links[link.index()]))
        };
        let limited_links = problem.links().filter(|_| !admitted.is_empty());
        Some(Self {
            width,
            blocks,
            traffic: slots.iter().map(|slot| share(slot) as f32).collect(),
            step_weights: slots.iter().map(|slot| step_weight(slot) as f32).collect(),
            supplies,
            admitted: limited_links.flat_map(|link| slots.iter().map(move |slot| admits(link, slot))).collect(),
            slots,
        })
    }

    #[inline(always)]
    pub fn admitted_on(&self, link: LinkId) -> &[f32] {
        self.admitted.get(link.index() * self.slots.len()..(link.index() + 1) * self.slots.len()).unwrap_or_default()
    }

    /// Potentials at which each commodity pays the lowest rates along its cheapest path, in units of `cost_scale`.
    /// They lie midway between the distance from the source and that to the targets, so that other links gain little.
    pub fn first_potentials(&self, problem: &Arc<Problem>, cost_scale: f64, effort: &mut Effort) -> Vec<f32> {
        let (network, total) = (&problem.network, problem.total_traffic());
        let lengths = network.per_link(|link| {
            let ladder = &problem.ladders[link];
            let rate = network[link].routing_cost + if ladder.ground().capacity > 0.0 { 0.0 } else { ladder.rate() };
            (rate * total / cost_scale / problem.capacity_rows.of_link(link).len() as f64).min(1e20)
        });
        let mut distances = Distances::new(problem, |hop: Hop| lengths[hop.link()]);
        let mut potentials = vec![0.0; network.node_count() * self.slots.len()];
        for (slot, commodity) in self.slots.iter().enumerate().filter_map(|(slot, held)| Some((slot, held.as_ref()?))) {
            if effort.is_stopped() {
                break;
            }
            let from_source = distances.from(commodity.source);
            let farthest = commodity.targets.iter().map(|&(target, _)| from_source[target]).fold(0.0, f32::max);
            let mut lowest = from_source.map(|&distance| distance.min(farthest));
            if problem.model.links != LinkModel::Directed {
                lowest.values_mut().for_each(|lowest| *lowest = 0.0);
                for &(target, _) in &commodity.targets {
                    for (lowest, back) in lowest.values_mut().zip(distances.from(target).values()) {
                        *lowest = lowest.max(from_source[target] - back);
                    }
                }
            }
            for (node, distance) in from_source.iter() {
                let midway = (distance.min(farthest) + lowest[node]) / 2.0;
                potentials[node.index() * self.slots.len() + slot] = midway * self.traffic[slot];
            }
            effort.spend(network.node_count() * (10 + commodity.targets.len()));
        }
        potentials
    }
}

/// If each demand is to be a commodity with its own rules: the links that those with a limit or a list may use.
fn with_own_rules(problem: &Arc<Problem>, most: usize) -> Option<HashMap<DemandId, Vec<bool>>> {
    let (network, model) = (&problem.network, problem.model);
    if network.demands.len() > most {
        return None;
    }
    let mut hops = Distances::new(problem, |_| 1.0);
    let mut admitted = HashMap::new();
    for id in problem.demands().filter(|&id| model.listed_paths || problem.hop_limit(id) < usize::MAX) {
        let mut links = vec![false; network.link_count()];
        if model.listed_paths {
            problem.listed(id).iter().flatten().for_each(|hop| links[hop.link().index()] = true);
        } else {
            let (from_source, from_target) = (hops.from(network[id].source), hops.from(network[id].target));
            for hop in problem.links().flat_map(Hop::both) {
                let (from, to) = network.hop_ends(hop);
                let rest = if model.links == LinkModel::Directed { 0.0 } else { from_target[to] };
                links[hop.link().index()] |= from_source[from] + 1.0 + rest <= problem.hop_limit(id) as f32;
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
fn by_source(problem: &Arc<Problem>, most: usize) -> Vec<Vec<Commodity>> {
    let network = &problem.network;
    let mut wanted = network.per_node(|_| BTreeMap::<NodeId, f64>::new());
    for demand in network.demands.values().filter(|demand| demand.value > 0.0) {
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
            targets.iter().for_each(|&(target, _)| _ = wanted[target].remove(&source));
        }
        sources.push((source, targets));
    }
    let size = sources.iter().map(|(_, targets)| targets.len()).sum::<usize>().div_ceil(most.max(1)).max(1);
    let mut finder = Finder::new(problem);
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
    sources.into_iter().map(bundles).collect()
}

/// Adds commodities of no traffic, from one source to every node that the demands tie to it. Where links work both
/// ways, those nodes must be connected, and under restoration twice.
fn with_connectivity(problem: &Problem, mut groups: Vec<Vec<Commodity>>) -> Vec<Vec<Commodity>> {
    let network = &problem.network;
    if problem.model.links == LinkModel::Directed {
        return groups;
    }
    let mut tied = UnionFind::new(network.node_count());
    network
        .demands
        .values()
        .filter(|demand| demand.value > 0.0)
        .for_each(|demand| _ = tied.union(demand.source.index(), demand.target.index()));
    let mut unserved = tied
        .into_labeling()
        .into_iter()
        .enumerate()
        .fold(HashMap::new(), |mut members, (node, label)| {
            members.entry(label).or_insert_with(Vec::new).push(NodeId::at(node));
            members
        })
        .into_values()
        .collect::<Vec<_>>();
    for place in 0..groups.len() {
        let root = groups[place][0].source;
        let Some(members) = unserved.iter().position(|members| members.contains(&root)) else { continue };
        let mut members = unserved.swap_remove(members);
        members.retain(|&node| node != root);
        if problem.model.survives() {
            groups.extend(members.iter().map(|&node| vec![Commodity::to(root, node, 0.0, 2.0)]));
        } else if groups[place][0].rules_of.is_some() {
            groups.push(members.iter().map(|&node| Commodity::to(root, node, 0.0, 1.0)).collect());
        } else {
            members
                .retain(|&node| groups[place].iter().all(|held| held.targets.len() > 1 || held.targets[0].0 != node));
            groups[place].extend(members.iter().map(|&node| Commodity::to(root, node, 0.0, 1.0)));
        }
    }
    groups
}

/// Gives every commodity a slot. Those of one group cross each link in one direction only.
fn lay_out(mut groups: Vec<Vec<Commodity>>, width: usize, links: LinkModel) -> (Vec<Option<Commodity>>, Vec<Block>) {
    if links == LinkModel::Directed {
        let mut all = groups.concat();
        all.sort_by_key(|commodity| commodity.source);
        groups = vec![all];
    }
    groups.sort_by_key(|group| Reverse(group.len()));
    let (mut slots, mut blocks, mut rest) = (Vec::new(), Vec::new(), &groups[..]);
    while let Some(longest) = rest.first().map(Vec::len) {
        let next = rest.get(1).map_or(0, Vec::len);
        let (first, has_one_source) = (slots.len() / width, longest.div_ceil(width) + next < longest);
        let taken = if has_one_source { 1 } else { width.min(rest.len()) };
        if has_one_source {
            slots.extend((0..longest.next_multiple_of(width)).map(|place| rest[0].get(place).cloned()));
        } else {
            let slot = |place: usize| rest.get(place % width)?.get(place / width).cloned();
            slots.extend((0..longest * width).map(slot));
        }
        blocks.push(Block { vectors: first..slots.len() / width, has_one_source });
        rest = &rest[taken..];
    }
    (slots, blocks)
}
