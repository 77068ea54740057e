//! Branch and cut, depth first, over the levels of any relaxation. It can stop and go on at any point.

mod branching;
mod leaf;

use branching::{Branch, choose, closest_call};
use fastrand::Rng;
pub(super) use leaf::{Leaf, LeafRouter};

use super::candidate::Candidate;
use super::shared::Shared;
use crate::problem::LinkId;
use crate::solver::branching::{Pseudocosts, Side, Stack};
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
    /// How nearly the root is solved, and any other node: see `Relaxation::optimise`.
    pub root_leeway: f64,
    pub node_leeway: f64,
    /// Whether to branch on below a solution with whole levels whose bound is not over the cutoff. A proof must.
    pub is_exhaustive: bool,
}

impl Parameters {
    /// For a tree that only looks for designs. It has no cuts of its own, and a node only has to show which way to go.
    pub const HEURISTIC: Self = Self {
        root_rounds: 0,
        node_rounds: 0,
        searches: 0,
        cuts_a_round: 15,
        patience: 1,
        root_leeway: 0.3,
        node_leeway: f64::INFINITY,
        is_exhaustive: false,
    };
}

const CUTS_A_NODE: usize = 4;
/// Only cuts speak for failures, so under restoration every node needs this many rounds.
const RESTORATION_ROUNDS: usize = 3;
/// A round of cuts is idle if it closes less than this share of the way to the cutoff.
const LEAST_RISE: f64 = 0.002;

pub(super) struct Tree<R: Relaxation> {
    pub relaxation: R,
    pub parameters: Parameters,
    /// Only designs that cost less than this are wanted.
    pub cutoff: f64,
    separator: Separator,
    stack: Stack<Waiting<R>>,
    /// The node at hand, if the search is not over.
    node: Option<Node>,
    /// The cuts of the root, which stay.
    root_cuts: usize,
    pub nodes: usize,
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
    /// The branch that led here, its side and the bound before it, until its effect is known.
    origin: Option<(Branch, Side, f64)>,
}

struct Waiting<R: Relaxation> {
    snapshot: R::Snapshot,
    branch: Branch,
    side: Side,
    node: Node,
    cuts: usize,
}

/// What all trees of one method use and learn.
pub(super) struct TreeState {
    /// Made at the first leaf, since it is large on a large network.
    router: Option<LeafRouter>,
    pseudocosts: Pseudocosts<LinkId>,
    pub rng: Rng,
}

pub(super) enum Advance {
    Working,
    /// The root has all its cuts. The next advance branches.
    RootSolved,
    Design(Candidate),
}

impl TreeState {
    pub fn new(rng: Rng) -> Self {
        Self { router: None, pseudocosts: Pseudocosts::new(), rng }
    }
}

impl<R: Relaxation> Tree<R> {
    pub fn new(relaxation: R, parameters: Parameters, cutoff: f64) -> Self {
        Self {
            relaxation,
            parameters,
            cutoff,
            separator: Separator::default(),
            stack: Stack::new(),
            node: Some(Node::default()),
            root_cuts: 0,
            nodes: 0,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.node.is_none()
    }

    /// No design within the root's domain costs less.
    pub fn bound(&self) -> f64 {
        self.stack.bound(self.node.map(|_| self.relaxation.bound()))
    }

    /// No design that the tree has left behind costs less.
    pub fn closed_bound(&self) -> f64 {
        self.stack.closed_bound
    }

    pub fn progress(&self) -> f64 {
        self.stack.progress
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
        let leeway = match (node.is_exact, is_root) {
            (true, _) => 0.0,
            (_, true) => self.parameters.root_leeway,
            _ => self.parameters.node_leeway,
        };
        let solved = if self.relaxation.bound() > self.cutoff {
            Solved::CutOff
        } else {
            self.relaxation.optimise(self.cutoff, leeway, effort)
        };
        if solved == Solved::Unfinished {
            return Advance::Working;
        }
        if let Some((branch, side, bound)) = node.origin.take()
            && bound < self.cutoff
            && branch.distances[side] > 0.0
        {
            let gain = self.relaxation.bound().min(self.cutoff) - bound;
            state.pseudocosts.observe(branch.link, side, branch.distances[side], gain);
        }
        if solved != Solved::Optimal {
            self.close(node, 0.0);
            return Advance::Working;
        }
        effort.spend(100 * base.levels.len());
        let closest_call = closest_call(&self.relaxation).filter(|_| self.parameters.is_exhaustive);
        self.stack.rule_out(self.relaxation.fix_by_reduced_cost(self.cutoff));
        let has_cut = !node.has_all_cuts && self.cut(&mut node, shared, base, &mut state.rng, effort);
        self.node = Some(Node { has_all_cuts: !has_cut, ..node });
        if has_cut || is_root {
            self.root_cuts = if is_root { self.relaxation.cut_count() } else { self.root_cuts };
            return if has_cut { Advance::Working } else { Advance::RootSolved };
        }
        if let Some(branch) = choose(&self.relaxation, &state.pseudocosts, self.parameters.is_exhaustive) {
            self.branch(node, branch, effort);
            return Advance::Working;
        }
        let problem = &shared.problem;
        if problem.model.survives() {
            self.separator.refresh(
                &self.relaxation,
                &shared.pool,
                &base.levels,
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
            _ => self.close(node, if is_settled { bound } else { 0.0 }),
        }
        if let Leaf::Design(design) = leaf { Advance::Design(design) } else { Advance::Working }
    }

    fn cut(&mut self, node: &mut Node, shared: &Shared, base: &Candidate, rng: &mut Rng, effort: &mut Effort) -> bool {
        let Parameters { root_rounds, node_rounds, searches, cuts_a_round, patience, .. } = self.parameters;
        let problem = &shared.problem;
        let bound = self.relaxation.bound();
        let has_risen = bound - node.previous_bound > LEAST_RISE * (self.cutoff - bound);
        node.previous_bound = bound;
        node.rounds += 1;
        node.idle_rounds = if has_risen { 0 } else { node.idle_rounds + 1 };
        if node.depth > 0 {
            let rounds = if problem.model.restores() { RESTORATION_ROUNDS } else { node_rounds };
            return node.rounds <= rounds
                && self.separator.separate(problem, &mut self.relaxation, CUTS_A_NODE, effort) > 0;
        }
        self.relaxation.drop_loose_cuts(0, effort);
        while node.rounds <= root_rounds && node.idle_rounds < patience && !effort.is_stopped() {
            self.separator.refresh(
                &self.relaxation,
                &shared.pool,
                &base.levels,
                searches * (1 + node.idle_rounds),
                rng,
                effort,
            );
            if self.separator.separate(problem, &mut self.relaxation, cuts_a_round, effort) > 0 {
                return true;
            }
            node.idle_rounds += 1;
        }
        false
    }

    /// Goes down the more promising side, and leaves the other waiting.
    fn branch(&mut self, parent: Node, branch: Branch, effort: &mut Effort) {
        let first = branch.estimates.more_promising();
        let bound = self.relaxation.bound();
        let child = |side| Node { depth: parent.depth + 1, origin: Some((branch, side, bound)), ..Node::default() };
        if parent.depth % 4 == 3 && self.parameters.node_rounds > 0 {
            self.relaxation.drop_loose_cuts(self.stack.last().map_or(self.root_cuts, |waiting| waiting.cuts), effort);
        }
        let snapshot = self.relaxation.snapshot(effort);
        let cuts = self.relaxation.cut_count();
        let side = first.other();
        self.stack.waiting.push((bound, Waiting { snapshot, branch, side, node: child(side), cuts }));
        self.take_side(&branch, first);
        self.node = Some(child(first));
        self.nodes += 1;
    }

    fn take_side(&mut self, branch: &Branch, side: Side) {
        let (lowest, highest) = self.relaxation.domain().range(branch.link).into_inner();
        let range = match side {
            Side::Down => lowest..=branch.choice - 1,
            Side::Up => branch.choice..=highest,
        };
        self.relaxation.restrict(branch.link, range);
    }

    /// Closes the node, in which no design costs less than `bound` or the relaxation's own.
    fn close(&mut self, node: Node, bound: f64) {
        self.node = self.stack.close(node.depth, self.relaxation.bound().max(bound)).map(|waiting| {
            self.relaxation.restore(waiting.snapshot);
            self.take_side(&waiting.branch, waiting.side);
            waiting.node
        });
    }
}
