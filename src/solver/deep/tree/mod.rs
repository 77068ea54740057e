//! Branch and cut, depth first, over the levels of any relaxation. It can stop and go on at any point.

mod branching;
mod leaf;

pub(super) use branching::Rule;
use branching::{Branch, Pseudocosts, closest_call};
use fastrand::Rng;
pub(super) use leaf::{Leaf, LeafRouter};

use super::candidate::Candidate;
use super::shared::Shared;
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Relaxation, Separator, Solved};
use crate::solver::step::Finding;

#[derive(Clone, Copy)]
pub(super) struct Parameters {
    /// The most rounds of cuts at the root, and at any other node.
    pub root_rounds: usize,
    pub node_rounds: usize,
    /// At the root: the searches for cut-sets in a round, and the most cuts that it adds.
    pub searches: usize,
    pub cuts_a_round: usize,
    /// The root's rounds end after this many in which the bound barely rose.
    pub patience: usize,
    /// How nearly the root is solved: see `Relaxation::optimise`.
    pub root_leeway: f64,
    pub rule: Rule,
    /// Whether to branch on below a solution with whole levels whose bound is not over the cutoff. A proof must.
    pub is_exhaustive: bool,
}

impl Parameters {
    /// For a tree that only looks for designs, with no cuts of its own.
    pub const fn heuristic(rule: Rule) -> Self {
        Self {
            root_rounds: 0,
            node_rounds: 0,
            searches: 0,
            cuts_a_round: 15,
            patience: 1,
            root_leeway: NODE_LEEWAY,
            rule,
            is_exhaustive: false,
        }
    }
}

/// A node only has to show which way to go, or that it is cut off.
const NODE_LEEWAY: f64 = 0.3;
const CUTS_A_NODE: usize = 4;
/// Only cuts speak for failures, so under restoration every node needs this many rounds.
const RESTORATION_ROUNDS: usize = 3;
/// A round of cuts is idle if it closes less than this share of the way to the cutoff.
const LEAST_RISE: f64 = 0.002;
/// Going up leads to a design sooner, so it is taken first even if it looks this much worse.
const UPWARD_BIAS: f64 = 1.5;

pub(super) struct Tree<R: Relaxation> {
    pub relaxation: R,
    pub parameters: Parameters,
    /// Only designs that cost less than this are wanted.
    pub cutoff: f64,
    separator: Separator,
    waiting: Vec<Waiting<R>>,
    /// The node at hand, if the search is not over.
    node: Option<Node>,
    /// The least bound of all that is closed or ruled out.
    closed_bound: f64,
    /// The cuts of the root, which stay.
    root_cuts: usize,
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
    has_all_cuts: bool,
    /// Whether its relaxation is to be solved to the end, as a leaf's must be.
    is_exact: bool,
    /// The branch that led here, its way and the bound before it, until its effect is known.
    origin: Option<(Branch, usize, f64)>,
}

struct Waiting<R: Relaxation> {
    snapshot: R::Snapshot,
    branch: Branch,
    way: usize,
    node: Node,
    bound: f64,
    cuts: usize,
}

/// What all trees of one method use and learn.
pub(super) struct TreeState {
    /// Made at the first leaf, since it is large on a large network.
    router: Option<LeafRouter>,
    pseudocosts: Pseudocosts,
    pub rng: Rng,
}

pub(super) enum Advance {
    Working,
    /// The root has all its cuts. The next advance branches.
    RootSolved,
    Design(Candidate),
}

impl TreeState {
    pub fn new(shared: &Shared, rng: Rng) -> Self {
        Self { router: None, pseudocosts: Pseudocosts::new(&shared.problem), rng }
    }
}

impl<R: Relaxation> Tree<R> {
    pub fn new(relaxation: R, parameters: Parameters, cutoff: f64) -> Self {
        Self {
            relaxation,
            parameters,
            cutoff,
            separator: Separator::default(),
            waiting: Vec::new(),
            node: Some(Node::default()),
            closed_bound: f64::INFINITY,
            root_cuts: 0,
            nodes: 0,
            progress: 0.0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.node.is_none()
    }

    /// No design within the root's domain costs less.
    pub fn bound(&self) -> f64 {
        let open = self.waiting.iter().map(|waiting| waiting.bound).chain(self.node.map(|_| self.relaxation.bound()));
        open.fold(self.closed_bound, f64::min)
    }

    /// No design that the tree has left behind costs less.
    pub fn closed_bound(&self) -> f64 {
        self.closed_bound
    }

    /// Does one round of cuts, or one branching. A design that it finds is credited to `finding`.
    pub fn advance(
        &mut self,
        shared: &Shared,
        state: &mut TreeState,
        base: &Candidate,
        finding: Finding,
        effort: &mut Effort,
    ) -> Advance {
        let Some(mut node) = self.node else { return Advance::Working };
        let is_root = node.depth == 0 && !node.has_all_cuts;
        let leeway = if node.is_exact {
            0.0
        } else if is_root {
            self.parameters.root_leeway
        } else {
            NODE_LEEWAY
        };
        let solved = match self.relaxation.bound() > self.cutoff {
            true => Solved::CutOff,
            false => self.relaxation.optimise(self.cutoff, leeway, effort),
        };
        if solved == Solved::Unfinished {
            return Advance::Working;
        }
        if let Some((branch, way, bound)) = node.origin.take().filter(|&(.., bound)| bound < self.cutoff) {
            state.pseudocosts.observe(&branch, way, self.relaxation.bound().min(self.cutoff) - bound);
        }
        if solved != Solved::Optimal {
            self.close(node);
            return Advance::Working;
        }
        effort.spend(100 * base.levels.len());
        let closest_call = closest_call(&self.relaxation).filter(|_| self.parameters.is_exhaustive);
        self.closed_bound = self.closed_bound.min(self.relaxation.fix_by_reduced_cost(self.cutoff));
        let has_cut = !node.has_all_cuts && self.cut(&mut node, shared, &mut state.rng, effort);
        self.node = Some(Node { has_all_cuts: !has_cut, ..node });
        if has_cut || is_root {
            self.root_cuts = if is_root { self.relaxation.cut_count() } else { self.root_cuts };
            return if has_cut { Advance::Working } else { Advance::RootSolved };
        }
        if let Some(branch) = state.pseudocosts.choose(&self.relaxation, self.parameters.rule) {
            self.branch(node, branch, effort);
            return Advance::Working;
        }
        let problem = &shared.problem;
        if problem.model.survives() {
            self.separator.refresh(
                &self.relaxation,
                &shared.pool,
                problem.network.node_count() / 2,
                &mut state.rng,
                effort,
            );
            if self.separator.separate(problem, &mut self.relaxation, self.parameters.cuts_a_round, effort) > 0
                && R::IS_EXACT
            {
                return Advance::Working;
            }
        }
        if R::IS_EXACT && !node.is_exact {
            self.node = Some(Node { is_exact: true, has_all_cuts: true, ..node });
            return Advance::Working;
        }
        let router = state.router.get_or_insert_with(|| LeafRouter::new(problem));
        let (leaf, bound) = router.route(&self.relaxation, base, finding, &mut state.rng, effort);
        if let Leaf::Breaks(inequality) = &leaf
            && self.separator.require(problem, &mut self.relaxation, shared.pool.add(inequality.clone()), effort)
            && (R::IS_EXACT || node.rounds < RESTORATION_ROUNDS + 2)
        {
            self.node = Some(Node { rounds: node.rounds + 1, has_all_cuts: true, ..node });
            return Advance::Working;
        }
        let domain = self.relaxation.domain();
        let is_settled = R::IS_EXACT || domain.ranges.ids().all(|link| domain.is_fixed(link));
        let splits = |branch: &Branch| {
            domain.ranges[branch.link].contains(&(branch.choice - 1))
                && domain.ranges[branch.link].contains(&branch.choice)
        };
        match closest_call {
            Some(branch) if !is_settled && splits(&branch) => self.branch(node, branch, effort),
            Some(_) if !is_settled => {}
            _ => self.close_at(node, if is_settled { bound } else { 0.0 }),
        }
        if let Leaf::Design(design) = leaf { Advance::Design(design) } else { Advance::Working }
    }

    fn cut(&mut self, node: &mut Node, shared: &Shared, rng: &mut Rng, effort: &mut Effort) -> bool {
        let Parameters { root_rounds, node_rounds, searches, cuts_a_round, patience, .. } = self.parameters;
        let (problem, bound) = (&shared.problem, self.relaxation.bound());
        let has_risen = bound - node.previous_bound > LEAST_RISE * (self.cutoff - bound);
        (node.previous_bound, node.rounds) = (bound, node.rounds + 1);
        node.idle_rounds = if has_risen { 0 } else { node.idle_rounds + 1 };
        if node.depth > 0 {
            let rounds = if problem.model.restores() { RESTORATION_ROUNDS } else { node_rounds };
            return node.rounds <= rounds
                && self.separator.separate(problem, &mut self.relaxation, CUTS_A_NODE, effort) > 0;
        }
        self.relaxation.drop_loose_cuts(0, effort);
        while node.rounds <= root_rounds && node.idle_rounds < patience && !effort.is_stopped() {
            self.separator.refresh(&self.relaxation, &shared.pool, searches * (1 + node.idle_rounds), rng, effort);
            if self.separator.separate(problem, &mut self.relaxation, cuts_a_round, effort) > 0 {
                return true;
            }
            node.idle_rounds += 1;
        }
        false
    }

    /// Goes down the more promising side, and leaves the other waiting.
    fn branch(&mut self, parent: Node, branch: Branch, effort: &mut Effort) {
        let first = usize::from(branch.estimates[1] < branch.estimates[0] * UPWARD_BIAS);
        let bound = self.relaxation.bound();
        let child =
            |way: usize| Node { depth: parent.depth + 1, origin: Some((branch, way, bound)), ..Node::default() };
        if parent.depth % 4 == 3 && self.parameters.node_rounds > 0 {
            self.relaxation.drop_loose_cuts(self.waiting.last().map_or(self.root_cuts, |waiting| waiting.cuts), effort);
        }
        let (snapshot, cuts) = (self.relaxation.snapshot(effort), self.relaxation.cut_count());
        self.waiting.push(Waiting { snapshot, branch, way: 1 - first, node: child(1 - first), bound, cuts });
        self.take_side(&branch, first);
        (self.node, self.nodes) = (Some(child(first)), self.nodes + 1);
    }

    fn take_side(&mut self, branch: &Branch, way: usize) {
        let (lowest, highest) = self.relaxation.domain().range(branch.link).into_inner();
        self.relaxation
            .restrict(branch.link, if way == 0 { lowest..=branch.choice - 1 } else { branch.choice..=highest });
    }

    fn close(&mut self, node: Node) {
        self.close_at(node, 0.0);
    }

    /// Closes the node, in which no design costs less than `bound` or the relaxation's own.
    fn close_at(&mut self, node: Node, bound: f64) {
        self.closed_bound = self.closed_bound.min(self.relaxation.bound().max(bound));
        self.progress += 0.5_f64.powi(node.depth);
        self.node = self.waiting.pop().map(|waiting| {
            self.relaxation.restore(waiting.snapshot);
            self.take_side(&waiting.branch, waiting.way);
            waiting.node
        });
    }
}
