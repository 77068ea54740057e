//! Designs by the alternating direction method of multipliers (ADMM), for many demands that are small beside modules.
//!
//! Each link has a level, and charges a penalty for load above it. In turn, every source's tree moves to lower the
//! penalties, and every link takes the level whose cost and penalty are least. At first the penalties are so soft that
//! links see only their rates; they stiffen until all traffic fits. All links change at once, so that one cycle
//! redesigns a network in which a search by single moves would have tried each link a few times.

mod forest;
mod sizing;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use forest::Forest;
use sizing::{Penalties, Sizing};

use super::Method;
use crate::problem::{DemandId, Problem, SearchProblem};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::draft::Draft;
use crate::solver::effort::Effort;
use crate::solver::features::{Feature, MODULAR_LINKS, Support, WHOLE_FLOWS};
use crate::solver::step::Finding;
use crate::solver::tolerance::is_cheaper;

struct Tuning {
    /// Trees times nodes. Each takes 20 bytes on each thread.
    max_branches: usize,
    /// A source with more than this many times a node's mean traffic gets several trees, so that its flows can part.
    largest_tree: f64,
    /// The links answer this often in a sweep over the trees. Less often, and all trees rush to the same links.
    updates_a_sweep: usize,
    /// The sweeps of the first cycle, which soon gives a design, and of the longest. Each is twice the one before.
    sweeps: [usize; 2],
    /// The share of a cycle in which levels are chosen. In the rest, the last overloads are worked off.
    choosing: f64,
    /// At the start of a cycle, when the levels are chosen, and at its end. Found by a random search on two backbones;
    /// half or twice any one number does about as well.
    penalties: [Penalties; 3],
    /// Its share of the work while its designs are the best.
    share: f64,
    /// That falls by a factor of e for each such part by which its best design is dearer than the incumbent,
    lag: f64,
    /// and to a half after this many cycles without a better design of its own.
    patience: f64,
}

const TUNING: Tuning = Tuning {
    max_branches: 5_000_000,
    largest_tree: 2.0,
    updates_a_sweep: 8,
    sweeps: [75, 600],
    choosing: 0.6,
    penalties: [
        Penalties { rho: 0.7, step: 0.07, toll: 0.3, overload_weight: 0.9, noise: 1.0, push: 0.001, lookahead: 0.5 },
        Penalties {
            rho: 100.0,
            step: 0.17,
            toll: 0.15,
            overload_weight: 3.5,
            noise: 0.13,
            push: 0.0025,
            lookahead: 0.5,
        },
        Penalties { rho: 1e6, step: 0.2, toll: 0.05, overload_weight: 3.0, noise: 0.01, push: 0.0002, lookahead: 0.25 },
    ],
    share: 1.4,
    lag: 0.015,
    patience: 12.0,
};

pub(super) struct SourceTrees {
    rng: Rng,
    /// Set up at the first run.
    state: Option<(Forest, Sizing)>,
    /// The trees that this sweep has yet to visit.
    waiting: Vec<usize>,
    /// Of this cycle: the sweeps begun, and in all.
    sweep: usize,
    sweeps: usize,
    /// The cost of its own best design, and the cycles since. A cycle that ends with an overload has no design.
    best: f64,
    idle: usize,
}

impl Method for SourceTrees {
    /// A tree cannot keep to a demand's own rules.
    fn supports(problem: &SearchProblem) -> bool {
        Support(&[MODULAR_LINKS, WHOLE_FLOWS, &[Feature::Periods]]).covers(problem)
    }

    /// Without steps in the cost there is no level to choose.
    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let problem = &shared.problem;
        let has_steps = problem.ladders.values().any(|ladder| ladder.rate() > 0.0);
        let size = groups(problem).len() * problem.network.node_count();
        (has_steps && (1..=TUNING.max_branches).contains(&size)).then(|| Self {
            rng,
            state: None,
            waiting: Vec::new(),
            sweep: 0,
            sweeps: TUNING.sweeps[0],
            best: f64::INFINITY,
            idle: 0,
        })
    }

    fn share(&self, shared: &Shared, success: f64) -> f64 {
        let lag = if self.best.is_finite() { self.best / shared.cost() - 1.0 } else { 0.0 };
        // Its first cycles are short, and say little of the later ones.
        let allowed = TUNING.lag * TUNING.sweeps[1] as f64 / self.sweeps as f64;
        let standing = (-lag.max(0.0) / allowed).exp().max(0.01);
        TUNING.share * (1.0 + success) * standing / (1.0 + (self.idle as f64 / TUNING.patience).powi(2))
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let problem = &shared.problem;
        let (mut forest, mut sizing) =
            self.state.take().unwrap_or_else(|| (Forest::new(&shared.problem, groups(problem)), Sizing::new(problem)));
        let mut has_improved = false;
        while !effort.is_over() {
            if self.waiting.is_empty() {
                if self.sweep >= self.sweeps || self.progress() > 1.0 && sizing.holds(problem, &forest) {
                    has_improved |= self.finish_cycle(shared, &forest, effort);
                    sizing = Sizing::new(problem);
                }
                self.sweep += 1;
                self.waiting.extend(0..forest.tree_count());
                self.rng.shuffle(&mut self.waiting);
            }
            let between_updates = forest.tree_count().div_ceil(TUNING.updates_a_sweep);
            if (forest.tree_count() - self.waiting.len()).is_multiple_of(between_updates) {
                sizing.update(problem, &mut forest, self.penalties(), &mut self.rng);
                effort.spend(60 * problem.network.link_count());
            }
            if let Some(tree) = self.waiting.pop() {
                forest.improve(tree);
            }
            forest.charge(effort);
        }
        self.state = Some((forest, sizing));
        has_improved
    }
}

impl SourceTrees {
    /// From 0 to 1 while levels are chosen, then on to 2.
    fn progress(&self) -> f64 {
        let done = self.sweep as f64 / self.sweeps as f64;
        (done / TUNING.choosing).min(1.0) + (done - TUNING.choosing).max(0.0) / (1.0 - TUNING.choosing)
    }

    fn penalties(&self) -> Penalties {
        let [first, middle, last] = TUNING.penalties;
        let progress = self.progress();
        if progress <= 1.0 { first.towards(middle, progress) } else { middle.towards(last, progress - 1.0) }
    }

    /// Offers the design. The next cycle starts from the same trees, but soon forgets them.
    fn finish_cycle(&mut self, shared: &Shared, forest: &Forest, effort: &mut Effort) -> bool {
        let cost = forest.cost(&shared.problem);
        self.idle = if is_cheaper(cost, self.best) { 0 } else { self.idle + 1 };
        self.best = self.best.min(cost);
        self.sweep = 0;
        self.sweeps = (2 * self.sweeps).min(TUNING.sweeps[1]);
        is_cheaper(cost, shared.cost()) && {
            let mut draft = Draft::new(&shared.problem);
            draft.reset(&forest.flows(&shared.problem));
            effort.spend(600 * draft.flows().len());
            draft.fits() && shared.offer(Candidate::of(&draft, Finding::SourceTrees))
        }
    }
}

/// The demands of each tree. They share a source and a period.
fn groups(problem: &Problem) -> Vec<Vec<DemandId>> {
    let most = TUNING.largest_tree * problem.total_traffic() / problem.network.node_count() as f64;
    let mut by_source = problem.network.per_node(|_| (0.0, Vec::new()));
    let mut groups = Vec::new();
    for demand in problem.demands().filter(|&demand| problem.traffic(demand) > 0.0) {
        let (traffic, group) = &mut by_source[problem.network[demand].source];
        if *traffic > most || group.first().is_some_and(|&first| problem.period_of(first) != problem.period_of(demand))
        {
            groups.push(std::mem::take(group));
            *traffic = 0.0;
        }
        *traffic += problem.traffic(demand);
        group.push(demand);
    }
    groups.extend(by_source.values_mut().map(|(_, group)| std::mem::take(group)).filter(|group| !group.is_empty()));
    groups
}
