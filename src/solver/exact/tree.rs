//! Branch and bound, depth first. It can stop and go on at any point.

use fastrand::Rng;

use super::PARAMETERS;
use super::branching::{Branch, Kind, choose, last_resort};
use super::domain::Domain;
use super::formulation::Formulation;
use super::point::Point;
use super::program::Program;
use crate::problem::{LinkMap, SearchProblem};
use crate::solver::branching::{Pseudocosts, Side, Stack};
use crate::solver::draft::Draft;
use crate::solver::effort::Effort;
use crate::solver::lp::{Basis, Status};
use crate::solver::precision::Precision;
use crate::solver::relaxation;
use crate::solver::wcs::lengths;

/// What costs this share more than the incumbent is dropped unseen. It is far enough above that a bound which rests
/// on it shows as a fault.
const CEILING_MARGIN: f64 = 1e-5;

pub(in crate::solver) struct Tree {
    formulation: Formulation,
    precision: Precision,
    /// The cost to beat.
    incumbent: f64,
    draft: Draft,
    pseudocosts: Pseudocosts<Kind>,
    /// Each is for a subtree of the one before. The last is that of the node at hand.
    programs: Vec<Program>,
    node: Option<Node>,
    stack: Stack<Waiting>,
    /// By link: the lowest and the highest step that other methods have left.
    steps: LinkMap<(usize, usize)>,
}

struct Node {
    domain: Domain,
    bound: f64,
    depth: i32,
    /// The branch that led here, its side, and the bound before it, until its effect is known.
    origin: Option<(Branch, Side, f64)>,
    has_own_program: bool,
}

struct Waiting {
    node: Node,
    basis: Basis,
    programs: usize,
}

enum Evaluated {
    Unfinished,
    Closed,
    Open(Point),
    /// The simplex broke down, even on a new program.
    Failed(Point),
}

impl Tree {
    /// Looks for designs that cost less than `incumbent`. `None` if the problem is too large.
    pub fn new(problem: &SearchProblem, incumbent: f64, precision: Precision, effort: &mut Effort) -> Option<Self> {
        let formulation = Formulation::of(problem, effort)?;
        let root =
            Node { domain: Domain::whole(&formulation), bound: 0.0, depth: 0, origin: None, has_own_program: false };
        Some(Self {
            formulation,
            precision,
            incumbent,
            draft: Draft::new(problem),
            pseudocosts: Pseudocosts::new(),
            programs: Vec::new(),
            node: Some(root),
            stack: Stack::new(),
            steps: problem.network.per_link(|_| (0, usize::MAX)),
        })
    }

    pub fn is_finished(&self) -> bool {
        self.node.is_none()
    }

    pub fn progress(&self) -> f64 {
        self.stack.progress
    }

    /// The number of routes, over all demands and states.
    pub fn size(&self) -> usize {
        self.formulation.routes.len()
    }

    /// No design costs less.
    pub fn bound(&self) -> f64 {
        self.stack.bound(self.node.as_ref().map(|node| node.bound)).min(self.ceiling())
    }

    /// Takes note of a design that was found elsewhere.
    pub fn lower_incumbent(&mut self, cost: f64) {
        self.incumbent = self.incumbent.min(cost);
    }

    /// Takes note that no design with a level outside `allowed` costs less than `bound`.
    pub fn rule_out(&mut self, allowed: &relaxation::Domain, bound: f64) {
        self.stack.rule_out(bound);
        for (link, choices) in allowed.choices.iter() {
            let (first, last) = allowed.range(link).into_inner();
            let is_top = last >= choices.tail.min(choices.levels.len() - 1);
            self.steps[link] = (first.min(choices.tail), if is_top { usize::MAX } else { last });
        }
    }

    fn ceiling(&self) -> f64 {
        self.incumbent * (1.0 + CEILING_MARGIN)
    }

    fn cutoff(&self) -> f64 {
        self.precision.cutoff(self.incumbent)
    }

    /// Works on one node, and returns the design that it gave if that is the cheapest so far.
    pub fn advance(&mut self, effort: &mut Effort) -> Option<&Draft> {
        let mut node = self.node.take()?;
        let evaluated = self.evaluate(&mut node, effort);
        if let Evaluated::Unfinished = evaluated {
            self.node = Some(node);
            return None;
        }
        if let Some((branch, side, before)) = node.origin.take() {
            let gain = (node.bound.min(self.incumbent) - before).max(0.0) / self.incumbent;
            self.pseudocosts.observe(branch.kind(), side, branch.distances[side], gain);
        }
        let (branch, point) = match evaluated {
            Evaluated::Open(point) => {
                (choose(&self.pseudocosts, &self.formulation, &node.domain, &point, self.incumbent), point)
            }
            Evaluated::Failed(point) => (None, point),
            _ => {
                self.close(&node);
                return None;
            }
        };
        let has_improved = (branch.is_none() || self.is_better_design(&point)) && self.realise(&node, &point, effort);
        let branch = branch.or_else(|| Some((last_resort(&self.formulation, &node.domain, &point)?, Side::Up)));
        match branch.filter(|_| node.bound <= self.cutoff()) {
            Some((branch, first)) => self.branch(node, branch, first, effort),
            None => self.close(&node),
        }
        has_improved.then_some(&self.draft)
    }

    /// Raises the node's bound and narrows its domain.
    fn evaluate(&mut self, node: &mut Node, effort: &mut Effort) -> Evaluated {
        let formulation = &self.formulation;
        let ceiling = self.ceiling();
        let cutoff = self.cutoff();
        for (span, &(first, last)) in node.domain.spans.values_mut().zip(self.steps.values()) {
            span.first = span.first.max(first);
            span.last = span.last.min(last);
        }
        if node.bound <= cutoff {
            node.bound = node.bound.max(node.domain.propagate(formulation, ceiling, effort).unwrap_or(ceiling));
        }
        if node.bound > cutoff || self.incumbent <= 0.0 {
            return Evaluated::Closed;
        }
        let is_fit = |program: &Program| !program.is_outgrown(&node.domain, self.incumbent);
        if !node.has_own_program && !self.programs.last().is_some_and(is_fit) {
            self.programs.push(Program::new(formulation, &node.domain, self.incumbent, effort));
            node.has_own_program = true;
        }
        let Some(program) = self.programs.last_mut() else { return Evaluated::Closed };
        program.restrict(formulation, &node.domain, effort);
        let mut limit = self.incumbent;
        loop {
            let status = program.solve(limit, effort);
            if status == Status::Unfinished {
                return Evaluated::Unfinished;
            }
            let lagrangian = program.lagrangian(formulation, &node.domain, effort);
            node.bound = node.bound.max(lagrangian.bound);
            if node.bound > cutoff || program.row_count() > PARAMETERS.max_rows {
                return Evaluated::Closed;
            }
            if status == Status::OverLimit {
                limit = f64::INFINITY;
                continue;
            }
            if status == Status::Failed {
                if node.has_own_program {
                    return Evaluated::Failed(program.point(formulation, effort));
                }
                self.programs.push(Program::new(formulation, &node.domain, self.incumbent, effort));
                node.has_own_program = true;
                return Evaluated::Unfinished;
            }
            let point = program.point(formulation, effort);
            if !program.separate(formulation, &node.domain, &point, effort) {
                let ruled_out = program.fix_by_reduced_cost(formulation, &lagrangian, cutoff, &mut node.domain);
                self.stack.rule_out(ruled_out);
                return Evaluated::Open(point);
            }
        }
    }

    /// Whether the point's flows obey the model, and beat the incumbent on the levels that their loads need.
    fn is_better_design(&self, point: &Point) -> bool {
        let costs = point.loads.iter().map(|(link, &load)| {
            let cost = self.formulation.step_cost(link);
            cost.cost(cost.step(load), load)
        });
        costs.sum::<f64>() < self.cutoff()
            && self.formulation.commodities.iter().all(|commodity| point.is_whole(commodity))
    }

    /// Puts the point's flows in the draft, and says whether that is a new incumbent.
    fn realise(&mut self, node: &Node, point: &Point, effort: &mut Effort) -> bool {
        let formulation = &self.formulation;
        let draft = &mut self.draft;
        effort.spend(1000 * formulation.commodities.len());
        if draft.adopt_all(&point.flows(formulation), &lengths(&formulation.problem), effort).is_err() {
            return false;
        }
        // The simplex's rounding errors may leave a link just over its level.
        let capacities = formulation.per_link(|link| {
            let cost = formulation.step_cost(link);
            cost.capacity(cost.step(point.loads[link]).min(node.domain.spans[link].last))
        });
        if !effort.lend(PARAMETERS.repair_work, |effort| draft.negotiate(&capacities, &mut Rng::with_seed(0), effort)) {
            draft.undo();
        }
        draft.charge(effort);
        let is_better = draft.fits() && draft.cost() < self.incumbent;
        self.incumbent = if is_better { draft.cost() } else { self.incumbent };
        is_better
    }

    /// Goes down one side, and leaves the other waiting.
    fn branch(&mut self, parent: Node, branch: Branch, first: Side, effort: &mut Effort) {
        let programs = self.programs.len();
        let Some(program) = self.programs.last_mut() else { return self.close(&parent) };
        let kept = self.stack.last().filter(|last| last.programs == programs).map_or(0, |last| last.basis.rows());
        let basis = program.snapshot(kept, effort);
        let child = |mut domain: Domain, side: Side| {
            branch.apply(&self.formulation, side, &mut domain);
            let origin = Some((branch, side, parent.bound));
            Node { domain, bound: parent.bound, depth: parent.depth + 1, origin, has_own_program: false }
        };
        let stored = PARAMETERS.stored_numbers / basis.rows().pow(2).max(1);
        let node = child(parent.domain.clone(), first.other());
        self.stack.waiting.push((node.bound, Waiting { node, basis, programs }));
        if let Some(oldest) = self.stack.waiting.len().checked_sub(1 + stored) {
            self.stack.waiting[oldest].1.basis.shrink();
        }
        self.node = Some(child(parent.domain, first));
    }

    fn close(&mut self, node: &Node) {
        self.node = self.stack.close(node.depth, node.bound).map(|Waiting { node, basis, programs }| {
            self.programs.truncate(programs);
            self.programs[programs - 1].restore(basis);
            node
        });
    }
}
