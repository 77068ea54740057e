//! The Lagrangian's commodities, laid out for vector instructions.
//!
//! A commodity is one or more demands of one source. Each has a *slot*, and as many slots as the processor handles at
//! once make a vector. Vectors form blocks, in which slots of the same position share their source.

use std::cmp::Reverse;
use std::ops::Range;

use super::grouping::{Commodity, Distances, Grouping};
use crate::problem::{Hop, LinkId, LinkModel, NodeId, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::sizes::SizeLimits;

/// Steps go by the root of a commodity's traffic, but even the smallest may have to pay for a link.
const LEAST_STEP_WEIGHT: f64 = 0.05;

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

impl Commodities {
    /// `None` if the network is too large even with one commodity for each source.
    pub fn new(problem: &SearchProblem, limits: &SizeLimits, width: usize) -> Option<Self> {
        let Grouping { groups, admitted, most_slots } = Grouping::of(problem, limits)?;
        let (slots, blocks) = lay_out(groups, width, problem.model.links);
        if slots.is_empty() || slots.len() > most_slots {
            return None;
        }
        let total = problem.total_traffic();
        let count = slots.iter().flatten().count() as f64;
        let share = |slot: &Option<Commodity>| slot.as_ref().map_or(0.0, |commodity| commodity.traffic() / total);
        let step_weight = |slot: &Option<Commodity>| match share(slot) {
            0.0 => 1.0,
            share => (share * count).sqrt().max(LEAST_STEP_WEIGHT),
        };
        let mut supplies = Vec::new();
        for (slot, commodity) in slots.iter().enumerate().filter_map(|(slot, held)| Some((slot, held.as_ref()?))) {
            let place = |node: NodeId| node.index() * slots.len() + slot;
            let traffic = commodity.traffic();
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
    pub fn first_potentials(&self, problem: &SearchProblem, cost_scale: f64, effort: &mut Effort) -> Vec<f32> {
        let network = &problem.network;
        let total = problem.total_traffic();
        let lengths = network.per_link(|link| {
            let ladder = &problem.ladders[link];
            let rate = network[link].routing_cost + if ladder.ground().capacity > 0.0 { 0.0 } else { ladder.rate() };
            (rate * total / cost_scale / if problem.model.links == LinkModel::Bidirected { 2.0 } else { 1.0 }).min(1e20)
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
            // Distances from all targets would take more memory than the potentials on the very largest networks.
            if problem.model.links != LinkModel::Directed && network.node_count() <= 10 * self.slots.len() {
                for lowest in lowest.values_mut() {
                    *lowest = 0.0;
                }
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

/// Gives every commodity a slot. Those of one group cross each link in one direction only.
fn lay_out(mut groups: Vec<Vec<Commodity>>, width: usize, links: LinkModel) -> (Vec<Option<Commodity>>, Vec<Block>) {
    if links == LinkModel::Directed {
        let mut all = groups.concat();
        all.sort_by_key(|commodity| commodity.source);
        groups = vec![all];
    }
    groups.sort_by_key(|group| Reverse(group.len()));
    let mut slots = Vec::new();
    let mut blocks = Vec::new();
    let mut rest = &groups[..];
    while let Some(longest) = rest.first().map(Vec::len) {
        let next = rest.get(1).map_or(0, Vec::len);
        let first = slots.len() / width;
        let has_one_source = longest.div_ceil(width) + next < longest;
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
