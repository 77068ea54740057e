//! The search for node sets whose borders a relaxation leaves short: add or remove one node at a time, as long as the
//! rounded requirement is broken by more.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::cut::{Fractional, floor};
use crate::problem::{LinkId, LinkMap, LinkModel, NodeId, NodeMap, Problem, Survivability};
use crate::solver::effort::Effort;

/// The network as the climb sees it.
pub(super) struct Adjacency {
    /// By node: its usable links, and the nodes at their other ends.
    pub neighbours: NodeMap<Vec<(NodeId, LinkId)>>,
    /// By node: the nodes that it exchanges traffic with, and the traffic to and from each.
    pub partners: NodeMap<Vec<(NodeId, [f64; 2])>>,
}

impl Adjacency {
    pub fn of(problem: &Problem) -> Self {
        let network = &problem.network;
        let (mut neighbours, mut partners) = (network.per_node(|_| Vec::new()), network.per_node(|_| Vec::new()));
        for link in problem.links().filter(|&link| problem.ladders[link].max_capacity() > 0.0) {
            let (source, target) = network.ends(link);
            neighbours[source].push((target, link));
            neighbours[target].push((source, link));
        }
        for demand in network.demands.values().filter(|demand| demand.value > 0.0) {
            partners[demand.source].push((demand.target, [demand.traffic(), 0.0]));
            partners[demand.target].push((demand.source, [0.0, demand.traffic()]));
        }
        Self { neighbours, partners }
    }
}

/// A link's standing, counted in divisors above its least capacity.
struct Supply {
    least: f64,
    mean: f64,
    is_free: bool,
    /// Each level in use: its share, its whole divisors, and the rest of one.
    shares: SmallVec<[[f64; 3]; 2]>,
}

pub(super) struct Climb<'a> {
    problem: &'a Problem,
    adjacency: &'a Adjacency,
    supplies: LinkMap<Supply>,
    divisor: f64,
    pub inside: FixedBitSet,
    /// The links that cross the border, each with its end inside and its end outside.
    border: Vec<(LinkId, NodeId, NodeId)>,
    /// Outward and inward.
    traffic: [f64; 2],
    /// By node: how both would change if it were outside and came in.
    gains: NodeMap<[f64; 2]>,
}

impl<'a> Climb<'a> {
    pub fn new(problem: &'a Problem, adjacency: &'a Adjacency, standings: &LinkMap<Fractional>, divisor: f64) -> Self {
        let supplies = standings.map(|standing| {
            let above = standing.shares.iter().filter(|used| used.capacity > standing.least || used.is_tail);
            let split = |share: f64, count: f64| [share, floor(count + 1e-9), (count - floor(count + 1e-9)).max(0.0)];
            let shares = above.map(|used| {
                split(used.share, if used.is_tail { 1e9 } else { (used.capacity - standing.least) / divisor })
            });
            Supply {
                least: standing.least,
                mean: standing.mean,
                is_free: standing.most > standing.least,
                shares: shares.collect(),
            }
        });
        let gains = adjacency
            .partners
            .map(|partners| partners.iter().fold([0.0; 2], |sum, (_, [to, from])| [sum[0] + to, sum[1] + from]));
        let inside = FixedBitSet::with_capacity(gains.len());
        Self { problem, adjacency, supplies, divisor, inside, border: Vec::new(), traffic: [0.0; 2], gains }
    }

    fn traffic_with(&self, node: NodeId) -> [f64; 2] {
        let sign = if self.inside.contains(node.index()) { -1.0 } else { 1.0 };
        [0, 1].map(|way| self.traffic[way] + sign * self.gains[node][way])
    }

    /// The border if the node changed sides.
    fn border_with(&self, node: NodeId, border: &mut Vec<(LinkId, NodeId, NodeId)>) {
        let was_inside = self.inside.contains(node.index());
        border.clear();
        border.extend(self.border.iter().filter(|&&(_, inner, outer)| inner != node && outer != node));
        for &(other, link) in self.adjacency.neighbours[node]
            .iter()
            .filter(|(other, _)| self.inside.contains(other.index()) == was_inside)
        {
            border.push(if was_inside { (link, other, node) } else { (link, node, other) });
        }
    }

    pub fn flip(&mut self, node: NodeId) {
        let mut border = Vec::with_capacity(self.border.len() + 8);
        self.border_with(node, &mut border);
        (self.border, self.traffic) = (border, self.traffic_with(node));
        self.inside.toggle(node.index());
        let sign = if self.inside.contains(node.index()) { -1.0 } else { 1.0 };
        for &(other, [to, from]) in &self.adjacency.partners[node] {
            self.gains[other] = self.gains[other].map(|gain| gain + sign * (to + from));
        }
    }

    /// Takes in up to `count` neighbours, mostly along links with much capacity, and never along `kept`.
    pub fn grow(&mut self, count: usize, kept: LinkId, rng: &mut Rng) {
        let (source, target) = self.problem.network.ends(kept);
        for _ in 0..count {
            let open = self.border.iter().filter(|&&(_, _, outer)| outer != source && outer != target);
            let drawn = open.map(|&(link, _, outer)| (self.supplies[link].mean * rng.f64(), outer));
            let Some((_, node)) = drawn.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            self.flip(node);
        }
    }

    /// By how many divisors the standings miss the border's rounded requirement, for its size.
    fn shortfall(&self, border: &[(LinkId, NodeId, NodeId)], [outward, inward]: [f64; 2]) -> f64 {
        let model = self.problem.model;
        let mut lack = match model.links {
            LinkModel::Undirected => outward + inward,
            LinkModel::Bidirected => outward.max(inward),
            LinkModel::Directed => outward,
        };
        let is_usable = |&&(link, inner, _): &&(LinkId, NodeId, NodeId)| {
            model.links != LinkModel::Directed || self.problem.network.ends(link).0 == inner
        };
        let links = || border.iter().filter(is_usable).map(|&(link, ..)| link);
        let failed = links()
            .filter(|_| model.restores())
            .max_by(|&a, &b| self.supplies[a].mean.total_cmp(&self.supplies[b].mean));
        let supplies = || links().filter(|&link| Some(link) != failed).map(|link| &self.supplies[link]);
        lack *= if model.survivability == Survivability::Dedicated { 2.0 } else { 1.0 };
        lack -= supplies().map(|supply| supply.least).sum::<f64>() + 100.0 * self.problem.tolerance;
        let count = lack / self.divisor;
        if outward + inward <= 100.0 * self.problem.tolerance {
            return f64::NEG_INFINITY;
        } else if lack <= 0.0 {
            // What is fixed covers this border, but the less it does, the nearer is one that it does not.
            return count - 1e3;
        }
        let (needed, steepness) = (floor(count) + 1.0, 1.0 / (count - floor(count)).max(1e-12));
        let (mut met, mut free) = (0.0, 1e-9_f64);
        for supply in supplies() {
            free += f64::from(supply.is_free);
            for &[share, whole, rest] in &supply.shares {
                let rounded = whole + if rest * steepness < 1.0 { rest * steepness } else { 1.0 };
                met += share * if rounded < needed { rounded } else { needed };
            }
        }
        (needed - met) / free.sqrt().sqrt()
    }

    /// Moves a node that helps. False if none does.
    pub fn step(&mut self, rng: &mut Rng, effort: &mut Effort) -> bool {
        let mut nodes: Vec<NodeId> = self.border.iter().flat_map(|&(_, inner, outer)| [inner, outer]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        rng.shuffle(&mut nodes);
        let (to_beat, mut border) = (self.current() + 1e-9, Vec::new());
        let helps = |&node: &NodeId| {
            self.border_with(node, &mut border);
            effort.spend(15 + 4 * border.len());
            self.shortfall(&border, self.traffic_with(node)) > to_beat
        };
        nodes.into_iter().find(helps).map(|node| self.flip(node)).is_some()
    }

    /// Moves a few nodes at random.
    pub fn stray(&mut self, rng: &mut Rng) {
        for _ in 0..3 {
            if let Some(&(_, inner, outer)) = rng.choice(&self.border) {
                self.flip(if rng.bool() { inner } else { outer });
            }
        }
    }

    pub fn current(&self) -> f64 {
        self.shortfall(&self.border, self.traffic)
    }
}
