//! Branch and cut, depth first, over the choices of a relaxation. It can stop and go on at any point.

use fastrand::Rng;

use super::candidate::Candidate;
use super::realise::{Leaf, Realiser};
use super::shared::Shared;
use crate::problem::{LinkId, LinkMap, Problem};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Relaxation, Snapshot, Solved};
use crate::solver::step::Finding;

/// The waiting nodes' inverses may hold this many numbers; further ones are recomputed when their turn comes.
const STORED_NUMBERS: usize = 3_000_000;

const CUTS_A_NODE: usize = 4;
/// A round of cuts is idle if it closes less than this share of the way to the cutoff.
const LEAST_RISE: f64 = 0.002;
/// Going up leads to a design sooner, so it is taken first even if it looks this much worse.
const UPWARD_BIAS: f64 = 1.5;

/// How hard to look for cuts at the root.
#[derive(Clone, Copy)]
pub(super) struct Cutting {
    pub rounds: usize,
    pub climbs: usize,
    pub cuts_a_round: usize,
    /// It stops after this many rounds in which the bound barely rose.
    pub patience: usize,
}

pub(super) struct Tree {
    pub relaxation: Relaxation,
    cutting: Cutting,
    finding: Finding,
    /// Only designs that cost less than this are wanted.
    pub cutoff: f64,
    waiting: Vec<Waiting>,
    /// The node at hand, if the search is not over.
    node: Option<Node>,
    /// The least bound of the nodes that are closed.
    closed_bound: f64,
    pub nodes: usize,
    /// The share of the tree that is closed, counting each branch as half of its parent.
    pub progress: f64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    depth: i32,
    rounds: usize,
    idle_rounds: usize,
    previous_bound: f64,
    /// Whether its program is to be solved to the end, as a leaf's must be.
    is_exact: bool,
    /// The branching that led here, until its effect is known.
    origin: Option<Origin>,
}

#[derive(Clone, Copy)]
struct Origin {
    link: LinkId,
    is_up: bool,
    distance: f64,
    bound: f64,
}

struct Waiting {
    snapshot: Snapshot,
    node: Node,
}

/// What all of one thread's trees share and learn.
pub(super) struct Workshop {
    pub realiser: Realiser,
    pub rng: Rng,
    /// By link, downward and upward: how much a branch has raised the bound for the distance moved, and how often.
    pub gains: LinkMap<[(f64, f64); 2]>,
}

impl Workshop {
    pub fn new(shared: &Shared, rng: Rng) -> Self {
        Self {
            realiser: Realiser::new(&shared.problem),
            rng,
            gains: shared.problem.network.per_link(|_| Default::default()),
        }
    }
}

struct Branch {
    link: LinkId,
    /// The lowest choice of the upward branch.
    choice: usize,
    /// Downward and upward: how far the solution has to move, in cost, and what that is expected to add to the bound.
    distances: [f64; 2],
    estimates: [f64; 2],
}

impl Tree {
    pub fn new(relaxation: Relaxation, cutting: Cutting, finding: Finding, cutoff: f64) -> Self {
        let node = Some(Node::default());
        Self {
            relaxation,
            cutting,
            finding,
            cutoff,
            waiting: Vec::new(),
            node,
            closed_bound: f64::INFINITY,
            nodes: 0,
            progress: 0.0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.node.is_none()
    }

    /// No design within the relaxation's choices costs less.
    pub fn bound(&self) -> f64 {
        let open =
            self.waiting.iter().map(|waiting| waiting.snapshot.bound).chain(self.node.map(|_| self.relaxation.bound));
        open.fold(self.closed_bound, f64::min)
    }

    /// Does one round of cuts, or one branching.
    pub fn advance(
        &mut self,
        shared: &Shared,
        shop: &mut Workshop,
        base: &Candidate,
        effort: &mut Effort,
    ) -> Option<Candidate> {
        let (mut node, problem) = (self.node?, &shared.problem);
        let leeway = if self.finding == Finding::Tree && node.depth == 0 { 0.01 } else { 0.3 };
        let solved = if self.relaxation.bound > self.cutoff {
            Solved::CutOff
        } else {
            self.relaxation.optimise(self.cutoff, if node.is_exact { 0.0 } else { leeway }, effort)
        };
        if solved == Solved::Unfinished {
            return None;
        }
        if let Some(Origin { link, is_up, distance, bound }) =
            node.origin.take().filter(|origin| origin.bound < self.cutoff)
        {
            let (sum, count) = &mut shop.gains[link][usize::from(is_up)];
            (*sum, *count) =
                (*sum * 0.98 + (self.relaxation.bound.min(self.cutoff) - bound) / distance, *count * 0.98 + 1.0);
        }
        if solved != Solved::Optimal {
            self.close(node);
            return None;
        }
        self.relaxation.fix_by_reduced_cost(self.cutoff);
        self.closed_bound = self.closed_bound.min(self.cutoff);
        let has_cut = self.cut(&mut node, shared, shop, effort);
        self.node = Some(node);
        if has_cut {
            return None;
        }
        if let Some(branch) = self.choose_branch(problem, shop) {
            self.branch(node, &branch, effort);
            return None;
        }
        if problem.model.survives() {
            self.relaxation.consult(&mut shared.pool(), problem.network.node_count() / 2, &mut shop.rng, effort);
            if self.relaxation.separate(self.cutting.cuts_a_round, effort) > 0 {
                return None;
            }
        }
        if !node.is_exact {
            self.node = Some(Node { is_exact: true, ..node });
            return None;
        }
        match shop.realiser.realise(&self.relaxation, base, &mut shop.rng, effort) {
            Leaf::Breaks(requirement) if self.relaxation.require(shared.pool().add(requirement.clone()), effort) => {
                None
            }
            Leaf::Design(flows, levels, cost) => {
                self.close(node);
                Some(Candidate { flows, levels, cost, finding: self.finding })
            }
            _ => {
                self.close(node);
                None
            }
        }
    }

    fn cut(&mut self, node: &mut Node, shared: &Shared, shop: &mut Workshop, effort: &mut Effort) -> bool {
        let bound = self.relaxation.bound;
        let has_risen = bound - node.previous_bound > LEAST_RISE * (self.cutoff - bound);
        (node.previous_bound, node.rounds) = (bound, node.rounds + 1);
        node.idle_rounds = if has_risen { 0 } else { node.idle_rounds + 1 };
        if node.depth > 0 {
            // Only cuts speak for failures, so under survivability every node needs them.
            let rounds = if shared.problem.model.restores() { 3 } else { usize::from(self.finding == Finding::Tree) };
            return node.rounds <= rounds && self.relaxation.separate(CUTS_A_NODE, effort) > 0;
        }
        let Cutting { rounds, climbs, cuts_a_round, patience } = self.cutting;
        self.relaxation.drop_loose_cuts(0, effort);
        while node.rounds <= rounds && node.idle_rounds < patience && !effort.is_stopped() {
            self.relaxation.consult(&mut shared.pool(), climbs * (1 + node.idle_rounds), &mut shop.rng, effort);
            if self.relaxation.separate(cuts_a_round, effort) > 0 {
                return true;
            }
            node.idle_rounds += 1;
        }
        false
    }

    /// Of the links whose capacity costs more than the relaxation pays, the one expected to raise the bound most.
    fn choose_branch(&self, problem: &Problem, shop: &mut Workshop) -> Option<Branch> {
        let relaxation = &self.relaxation;
        let branches = problem.links().filter_map(|link| {
            let (choices, range) = (relaxation.choices(link), relaxation.range(link));
            if range.start() == range.end() {
                return None;
            }
            let mean = relaxation.mean_level(link);
            let choice = choices.covering(mean.capacity - relaxation.tolerance()).min(*range.end());
            let mix = relaxation.mix(link);
            let share_below: f64 = mix.iter().filter(|&&(other, _)| other < choice).map(|(_, share)| share).sum();
            if choice <= *range.start() || share_below < 1e-9 {
                return None;
            }
            let (lower, upper) = (choices.levels[choice - 1], choices.levels[choice]);
            let step = (upper.cost - lower.cost).max(1e-9);
            let (down, up) = match choice < choices.tail {
                true => (
                    (mean.capacity - lower.capacity) / (upper.capacity - lower.capacity) * step,
                    upper.cost - mean.cost,
                ),
                false => ((1.0 - share_below) * step, share_below * step),
            };
            let distances = [down.max(step * 1e-6), up];
            let estimate =
                |way: usize| distances[way] * (shop.gains[link][way].0 + 0.3) / (shop.gains[link][way].1 + 1.0);
            (up > 1e-9 * upper.cost).then(|| Branch { link, choice, distances, estimates: [estimate(0), estimate(1)] })
        });
        // A neighbourhood has few nodes, and does best to shut one side off at once.
        let score = |&Branch { estimates: [down, up], .. }: &Branch| {
            if self.finding == Finding::Tree { down * up } else { down.max(up) }
        };
        branches.max_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Goes down the more promising side, and leaves the other waiting.
    fn branch(&mut self, parent: Node, branch: &Branch, effort: &mut Effort) {
        let Branch { link, choice, distances, estimates } = *branch;
        let range = self.relaxation.range(link);
        let sides = [*range.start()..=choice - 1, choice..=*range.end()];
        let first = usize::from(estimates[1] < estimates[0] * UPWARD_BIAS);
        let bound = self.relaxation.bound;
        let child = |way: usize| {
            let origin = Some(Origin { link, is_up: way == 1, distance: distances[way], bound });
            Node { depth: parent.depth + 1, origin, ..Node::default() }
        };
        if parent.depth % 4 == 3 && self.finding == Finding::Tree {
            let kept = self.waiting.last().map_or(0, |waiting| waiting.snapshot.basis.rows());
            self.relaxation.drop_loose_cuts(kept, effort);
        }
        let mut snapshot = self.relaxation.snapshot();
        snapshot.ranges[link] = sides[1 - first].clone();
        let numbers = snapshot.basis.rows().pow(2);
        effort.spend(numbers / 2 + 100 * sides.len() + 60 * snapshot.ranges.len());
        self.waiting.push(Waiting { snapshot, node: child(1 - first) });
        if let Some(oldest) = self.waiting.len().checked_sub(1 + STORED_NUMBERS / numbers.max(1)) {
            self.waiting[oldest].snapshot.basis.shrink();
        }
        self.relaxation.restrict(link, sides[first].clone());
        (self.node, self.nodes) = (Some(child(first)), self.nodes + 1);
    }

    fn close(&mut self, node: Node) {
        self.closed_bound = self.closed_bound.min(self.relaxation.bound);
        self.progress += 0.5_f64.powi(node.depth);
        self.node = self.waiting.pop().map(|waiting| {
            self.relaxation.restore(waiting.snapshot);
            waiting.node
        });
    }
}
