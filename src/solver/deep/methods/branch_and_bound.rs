//! The proof: branch and cut on all links, by iterative deepening.
//!
//! A depth-first tree proves nothing until it ends. So each pass aims at a target below the incumbent, which prunes
//! and fixes far more. When it ends the target is a bound, and the next pass aims as much higher as a few times the
//! work will reach.

use fastrand::Rng;

use super::Method;
use crate::problem::SearchProblem;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Advance, Parameters, Tree, TreeState};
use crate::solver::effort::{Effort, MILLISECOND, Trend, Work};
use crate::solver::relaxation::{Domain, Lagrangian, Linear, Relaxation};
use crate::solver::step::{Finding, Proof};

struct Tuning {
    /// Both relaxations get this much work before the one that is behind gets less.
    trial: Work,
    /// The root gives most of the bound, and the heuristics use its solution. After it, the bound rises only with the
    /// logarithm of the work.
    root_share: f64,
    pass_share: f64,
    /// The share of the gap that the first pass aims to close. It should take moments.
    first_stride: f64,
    /// Each pass should take this many times the work of the last. Less repeats more; more wastes more at the deadline.
    growth: f64,
    /// A linear program is built anew once it has this many columns, and five for each demand.
    columns: usize,
}

const TUNING: Tuning = Tuning {
    trial: 100 * MILLISECOND,
    root_share: 1.6,
    pass_share: 0.3,
    first_stride: 0.04,
    growth: 2.5,
    columns: 10_000,
};

/// What the proof needs to know of a relaxation.
pub(super) trait Bounding: Relaxation + Sized {
    /// What a bound rests on at the root, and after branching.
    const ROOT_PROOF: Proof;
    const TREE_PROOF: Proof;

    fn build(shared: &Shared, domain: Domain, effort: &mut Effort) -> Option<Self>;

    /// Lets the other methods start from its solution.
    fn publish(&self, _: &Shared) {}

    /// If not, all of its work goes into the root.
    fn is_worth_branching(&self, _: &Shared) -> bool {
        true
    }

    /// How much it holds, as a share of what it can hold without slowing down.
    fn fullness(&self, _: &Shared) -> f64 {
        0.0
    }

    fn parameters(nodes: usize) -> Parameters;
}

impl Bounding for Linear {
    const ROOT_PROOF: Proof = Proof::CutSets;
    const TREE_PROOF: Proof = Proof::BranchAndCut;

    fn build(shared: &Shared, domain: Domain, _: &mut Effort) -> Option<Self> {
        let problem = &shared.problem;
        let best = shared.incumbent();
        (problem.capacity_rows.count() <= shared.limits.capacity_rows)
            .then(|| Self::new(problem, domain, &best.flows, &best.levels, best.cost))
    }

    fn fullness(&self, shared: &Shared) -> f64 {
        self.column_count() as f64 / (TUNING.columns + 5 * shared.problem.network.demands.len()) as f64
    }

    fn parameters(nodes: usize) -> Parameters {
        Parameters {
            root_rounds: 200,
            node_rounds: 1,
            searches: nodes.min(100) * 2,
            cuts_a_round: nodes * 2 / 3 + 5,
            patience: 4,
            root_leeway: 0.01,
            node_leeway: 0.3,
            is_exhaustive: true,
        }
    }
}

impl Bounding for Lagrangian {
    const ROOT_PROOF: Proof = Proof::Lagrangian;
    const TREE_PROOF: Proof = Proof::LagrangianBranching;

    fn build(shared: &Shared, domain: Domain, effort: &mut Effort) -> Option<Self> {
        Self::new(&shared.problem, &shared.limits, domain, shared.cost(), effort)
    }

    fn publish(&self, shared: &Shared) {
        if self.is_worth_branching(shared) {
            *shared.lagrangian() = Some(self.clone().into());
        }
    }

    fn is_worth_branching(&self, shared: &Shared) -> bool {
        self.size() <= shared.limits.lagrangian_numbers
    }

    fn parameters(nodes: usize) -> Parameters {
        // A cut costs every sweep, and takes many to be priced, so nodes get none.
        Parameters {
            node_rounds: 0,
            searches: nodes.min(100),
            cuts_a_round: nodes + 5,
            patience: 3,
            root_leeway: 0.1,
            ..Linear::parameters(nodes)
        }
    }
}

pub(super) struct BranchAndBound<R: Relaxation> {
    state: TreeState,
    phase: Phase<R>,
    /// The incumbent's cost when the relaxation was built. It sets the scale of its numbers.
    built_at: f64,
    /// What it has proven, and what it had proven before it first branched.
    bound: f64,
    root_bound: Option<f64>,
    /// The least bound of the levels that its root has lost.
    ruled_out: f64,
    /// How far the next pass aims above the bound, and the work of the last.
    stride: f64,
    previous_work: Work,
    trend: Trend,
}

enum Phase<R: Relaxation> {
    Unbuilt,
    Root(Tree<R>),
    Pass { tree: Tree<R>, root: R::Snapshot, target: f64, work: Work },
    Over,
}

impl<R: Bounding> Method for BranchAndBound<R> {
    fn supports(problem: &SearchProblem) -> bool {
        R::supports(problem)
    }

    fn new(_: &Shared, rng: Rng) -> Option<Self> {
        Some(Self {
            state: TreeState::new(rng),
            phase: Phase::Unbuilt,
            built_at: 0.0,
            bound: 0.0,
            root_bound: None,
            ruled_out: f64::INFINITY,
            stride: 0.0,
            previous_work: 0,
            trend: Trend::default(),
        })
    }

    /// The relaxation that is behind gets little, and one that is closing the gap gets much.
    fn share(&self, shared: &Shared, _: f64) -> f64 {
        let cost = shared.cost();
        let best = shared.bound().value;
        // A root that is still rising counts as if it rose as much again.
        let hope = if self.root_bound.is_none() { self.bound - self.trend.earlier } else { 0.0 };
        let standing = ((cost - best) / (cost - self.bound - hope).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0).powi(6);
        match (&self.phase, self.root_bound.map(|root| ((self.bound - root) / (cost - root)).clamp(0.0, 1.0))) {
            (Phase::Over, _) => 0.0,
            (_, None) if self.trend.work < TUNING.trial => TUNING.root_share,
            (_, None) => TUNING.root_share * (0.03 + standing),
            (_, Some(closed)) => TUNING.pass_share * (0.03 + standing * (1.0 + 8.0 * closed * closed)),
        }
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        while !effort.is_over() && !matches!(self.phase, Phase::Over) {
            let before = effort.spent();
            let advance = self.advance(shared, effort);
            if let Phase::Pass { work, .. } = &mut self.phase {
                *work += effort.spent() - before;
            }
            let is_root_solved = matches!(advance, Advance::RootSolved);
            if let Advance::Design(design) = advance {
                has_improved |= shared.offer(design);
            }
            self.phase = match std::mem::replace(&mut self.phase, Phase::Over) {
                Phase::Unbuilt => self.build(shared, effort),
                Phase::Root(tree) if is_root_solved => self.begin_pass(tree, shared, effort),
                Phase::Root(tree) if tree.is_finished() => Phase::Over,
                Phase::Pass { tree, root, target, work } if tree.is_finished() => {
                    self.end_pass(tree, root, target, work, shared)
                }
                // Memory must stay bounded however long a pass takes.
                Phase::Pass { tree, .. } if tree.relaxation.fullness(shared) > 5.0 => Phase::Over,
                phase => phase,
            };
        }
        self.trend.note(effort.spent(), self.bound);
        has_improved
    }
}

impl<R: Bounding> BranchAndBound<R> {
    fn build(&mut self, shared: &Shared, effort: &mut Effort) -> Phase<R> {
        let (domain, ruled_out) = shared.allowed();
        self.built_at = shared.cost();
        self.ruled_out = ruled_out;
        let parameters = R::parameters(shared.problem.network.node_count());
        R::build(shared, domain, effort)
            .map_or(Phase::Over, |relaxation| Phase::Root(Tree::new(relaxation, parameters, shared.cutoff())))
    }

    fn advance(&mut self, shared: &Shared, effort: &mut Effort) -> Advance {
        if shared.cost() < self.built_at / 100.0 {
            self.phase = Phase::Unbuilt;
        }
        let (tree, target, proof) = match &mut self.phase {
            Phase::Root(tree) => (tree, f64::INFINITY, R::ROOT_PROOF),
            Phase::Pass { tree, target, .. } => (tree, *target, R::TREE_PROOF),
            _ => return Advance::Working,
        };
        tree.cutoff = shared.cutoff().min(target);
        let advance = tree.advance(shared, &mut self.state, &shared.incumbent(), Finding::Tree, effort);
        if self.root_bound.is_none() && tree.relaxation.cut_count() > 0 && shared.lagrangian().is_none() {
            tree.relaxation.publish(shared);
        }
        self.bound = self.bound.max(tree.bound().min(self.ruled_out));
        shared.raise_bound(self.bound, proof);
        advance
    }

    fn begin_pass(&mut self, tree: Tree<R>, shared: &Shared, effort: &mut Effort) -> Phase<R> {
        self.ruled_out = self.ruled_out.min(tree.closed_bound());
        shared.rule_out(&tree.relaxation.domain().ranges, self.ruled_out);
        tree.relaxation.publish(shared);
        if self.root_bound.is_none() {
            self.root_bound = Some(self.bound);
            self.stride = (shared.cost() - self.bound) * TUNING.first_stride;
        }
        if !tree.relaxation.is_worth_branching(shared) {
            return Phase::Root(Tree::new(tree.relaxation, tree.parameters, shared.cutoff()));
        }
        // So near the incumbent, one pass more would cost more than it could save.
        let is_last = self.bound + 1.3 * self.stride >= shared.cutoff();
        let target = if is_last { f64::INFINITY } else { self.bound + self.stride };
        Phase::Pass { root: tree.relaxation.snapshot(effort), tree, target, work: 0 }
    }

    fn end_pass(&mut self, mut tree: Tree<R>, root: R::Snapshot, target: f64, work: Work, shared: &Shared) -> Phase<R> {
        if target >= shared.cutoff() {
            return Phase::Over;
        }
        let growth = (work as f64 / self.previous_work.max(1) as f64).max(1.01);
        self.stride *= match self.previous_work {
            // Some leaf is cheaper in the relaxation than in truth, and no target beyond it can be reached.
            _ if self.bound < target => f64::INFINITY,
            0 => 1.0,
            _ => (TUNING.growth.ln() / growth.ln()).clamp(0.5, 1.5),
        };
        self.previous_work = work;
        if tree.relaxation.fullness(shared) > 1.0 {
            return Phase::Unbuilt;
        }
        tree.relaxation.restore(root);
        let (allowed, ruled_out) = shared.allowed();
        self.ruled_out = self.ruled_out.min(ruled_out);
        for (link, range) in allowed.ranges.iter() {
            if let Some(both) = tree.relaxation.domain().overlap(link, range) {
                tree.relaxation.restrict(link, both);
            }
        }
        Phase::Root(Tree::new(tree.relaxation, Parameters { patience: 2, ..tree.parameters }, shared.cutoff()))
    }
}
