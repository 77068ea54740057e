//! Large-neighbourhood search, guided by the Lagrangian: free the links on which its solution and the design disagree,
//! hold the others at their levels, and let a short tree search the rest (after RINS: Danna, Rothberg and Le Pape 2005).
//!
//! Every other neighbourhood is a wide one, which slope scaling settles before the tree begins. It starts with one link
//! made dear and the design's others made cheap, and so lands on a different design that is about as good.

use std::sync::Arc;

use fastrand::Rng;

use super::Method;
use crate::problem::{LinkId, LinkMap, Network, NodeId, SearchProblem};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Advance, Parameters, Tree, TreeState};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Lagrangian, Relaxation};
use crate::solver::step::Finding;

struct Tuning {
    /// Its share of the work if next to no link were open. It then does nearly all of the useful work.
    share: f64,
    /// The weight of a link on which both agree. Closed ones are many, and seldom help.
    agreed_closed: f64,
    agreed_open: f64,
    /// This share of the neighbourhoods cross two designs (Munguía and others 2017): links on which those differ weigh more.
    crossing_share: f64,
    differing: f64,
    /// By the ends that a link shares with those drawn: links that close a cycle give flow a way round.
    nearness: [f64; 3],
    /// The nodes that a tree gets after its first dive. So many neighbourhoods with no gain add one.
    nodes: usize,
    idle_a_node: usize,
    /// The size grows by this factor when a tree finishes, and else shrinks by it, so that about half finish.
    resize: f64,
    first_size: f64,
    /// A wide neighbourhood has this many times the links.
    widening: f64,
    /// In one, costs lean towards the design by up to this share.
    lean: f64,
    /// After this many neighbourhoods with no gain it starts afresh, or else returns to the incumbent.
    restart_after: usize,
    /// It then takes a design that is dearer by up to this share, since its neighbourhoods will soon gain that.
    restart_allowance: f64,
}

const TUNING: Tuning = Tuning {
    share: 6.0,
    agreed_closed: 0.003,
    agreed_open: 0.1,
    crossing_share: 0.3,
    differing: 5.0,
    nearness: [0.003, 1.0, 10.0],
    nodes: 3,
    idle_a_node: 3,
    resize: 1.05,
    first_size: 30.0,
    widening: 4.0,
    lean: 0.2,
    restart_after: 30,
    restart_allowance: 0.03,
};

pub(super) struct Guided {
    state: TreeState,
    /// The design around which it searches. It may be worse than the incumbent.
    current: Arc<Candidate>,
    /// The incumbent's cost when it last looked, and the neighbourhoods since its own design last improved.
    record: f64,
    idle: usize,
    /// Where its latest fresh start led, if that was no better than the incumbent.
    rival: Option<Arc<Candidate>>,
    has_begun: bool,
    size: f64,
    search: Option<Search>,
}

struct Search {
    tree: Tree<Lagrangian>,
    finding: Finding,
    found: Option<Arc<Candidate>>,
    /// The nodes of its first dive.
    dive: usize,
}

impl Method for Guided {
    fn supports(problem: &SearchProblem) -> bool {
        Lagrangian::supports(problem)
    }

    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let state = TreeState::new(rng);
        let current = shared.incumbent();
        Some(Self {
            state,
            record: current.cost,
            current,
            idle: 0,
            rival: None,
            has_begun: false,
            size: TUNING.first_size,
            search: None,
        })
    }

    fn share(&self, shared: &Shared, success: f64) -> f64 {
        let affinity = 0.1 + TUNING.share * (1.0 - shared.open_share()).powi(3);
        if shared.lagrangian().is_some() { affinity * (0.25 + success) } else { 0.0 }
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        while !effort.is_over() {
            let Some(mut search) = self.search.take().or_else(|| self.open(shared, effort)) else { break };
            let tree = &mut search.tree;
            if let Advance::Design(design) =
                tree.advance(shared, &mut self.state, &self.current, search.finding, effort)
                && design.cost < tree.cutoff
            {
                tree.cutoff = shared.precision.cutoff(design.cost);
                self.idle = if design.cost < self.current.cost { 0 } else { self.idle };
                if shared.offer(design.clone()) {
                    has_improved = true;
                    self.record = design.cost;
                }
                search.found = Some(Arc::new(design));
            }
            if tree.progress() == 0.0 {
                search.dive = tree.nodes;
            }
            if !tree.is_finished() && tree.nodes < search.dive + TUNING.nodes + self.idle / TUNING.idle_a_node {
                self.search = Some(search);
                continue;
            }
            if search.finding != Finding::SlopeScaling {
                self.size *= if tree.is_finished() { TUNING.resize } else { TUNING.resize.recip() };
                self.size = self.size.max(4.0).min(self.current.levels.len() as f64);
            }
            self.current = search.found.unwrap_or_else(|| self.current.clone());
        }
        has_improved
    }
}

impl Guided {
    fn open(&mut self, shared: &Shared, effort: &mut Effort) -> Option<Search> {
        let root = shared.lagrangian().clone()?;
        let best = shared.incumbent();
        self.idle += 1;
        if best.cost < self.record {
            self.record = best.cost;
            self.current = best.clone();
            self.idle = 0;
        }
        effort.spend(root.size());
        let mut relaxation = (*root).clone();
        let is_stuck = self.idle >= TUNING.restart_after || !std::mem::replace(&mut self.has_begun, true);
        self.idle = if is_stuck { 0 } else { self.idle };
        let (cutoff, finding) = if is_stuck && self.current.cost <= best.cost {
            relaxation.scale_slopes(&best.levels.map(|_| 1.0), &mut self.state.rng, effort);
            (best.cost * (1.0 + TUNING.restart_allowance), Finding::SlopeScaling)
        } else {
            if is_stuck {
                self.rival = Some(std::mem::replace(&mut self.current, best));
            }
            (shared.precision.cutoff(self.current.cost), self.narrow(shared, &mut relaxation, effort)?)
        };
        Some(Search { tree: Tree::new(relaxation, Parameters::HEURISTIC, cutoff), finding, found: None, dive: 0 })
    }

    /// Holds all links but some at the levels of the current design.
    fn narrow(&mut self, shared: &Shared, relaxation: &mut Lagrangian, effort: &mut Effort) -> Option<Finding> {
        let problem = &shared.problem;
        let domain = relaxation.domain().clone();
        let rng = &mut self.state.rng;
        let levels = &self.current.levels;
        let most = problem.max_load();
        let held = problem.network.per_link(|link| {
            let (lowest, highest) = domain.range(link).into_inner();
            domain.choices[link].covering(levels[link].capacity.min(most) - problem.tolerance).clamp(lowest, highest)
        });
        let best = shared.incumbent();
        let rival = if self.current.cost > best.cost { Some(&best) } else { self.rival.as_ref() };
        let rival = rival.filter(|_| rng.f64() < TUNING.crossing_share);
        let differs = |link: LinkId| rival.is_some_and(|rival| rival.levels[link].capacity != levels[link].capacity);
        let weights = problem.network.per_link(|link| {
            let mix = relaxation.mix(link);
            let disagreeing = mix.iter().filter(|&&(choice, _)| choice.min(domain.choices[link].tail) != held[link]);
            let agreed = if levels[link].capacity > 0.0 { TUNING.agreed_open } else { TUNING.agreed_closed };
            let weight = disagreeing.map(|(_, share)| share).sum::<f64>().max(0.0).sqrt()
                + agreed
                + if differs(link) { TUNING.differing } else { 0.0 };
            if domain.is_fixed(link) { 0.0 } else { weight }
        });
        let is_reducible = |link: LinkId| held[link] > *domain.ranges[link].start();
        let first = rng.choice(Vec::from_iter(problem.links().filter(|&link| is_reducible(link))))?;
        let is_wide = rng.bool();
        let nearness = if rng.bool() { TUNING.nearness } else { [1.0; 3] };
        let size = self.size * (0.75 + 0.5 * rng.f64()) * if is_wide { TUNING.widening } else { 1.0 };
        let is_free = draw_links(&problem.network, first, size, &weights, nearness, rng, effort);
        for link in problem.links().filter(|&link| !is_free[link]) {
            relaxation.restrict(link, domain.choices[link].with_whole_tail(held[link]..=held[link]));
        }
        if !is_wide {
            return Some(Finding::Guided { links: is_free.values().filter(|&&is_free| is_free).count() });
        }
        let lean = TUNING.lean * rng.f64();
        let factor = |link: LinkId| match link {
            _ if link == first => 2.0,
            _ if differs(link) => 1.0,
            _ if is_reducible(link) => 1.0 - lean,
            _ => 1.0 + lean,
        };
        relaxation.scale_slopes(&problem.network.per_link(factor), rng, effort);
        Some(Finding::SlopeScaling)
    }
}

/// Draws up to `size` links, beginning with `first`. A link's chance is its weight, times the `nearness` for the number
/// of its ends that drawn links touch.
fn draw_links(
    network: &Network,
    first: LinkId,
    size: f64,
    weights: &LinkMap<f64>,
    nearness: [f64; 3],
    rng: &mut Rng,
    effort: &mut Effort,
) -> LinkMap<bool> {
    let mut is_drawn = weights.map(|_| false);
    let mut is_touched = network.per_node(|_| false);
    let ends = |link: LinkId| <[NodeId; 2]>::from(network.ends(link));
    let mut next = Some(first);
    for _ in 0..size.max(1.0) as usize {
        let Some(link) = next else { break };
        is_drawn[link] = true;
        for node in ends(link) {
            is_touched[node] = true;
        }
        let chance = |link: LinkId| {
            if is_drawn[link] {
                0.0
            } else {
                weights[link] * nearness[ends(link).into_iter().filter(|&node| is_touched[node]).count()]
            }
        };
        let mut left = rng.f64() * network.links().map(chance).sum::<f64>();
        next = network.links().find(|&link| {
            left -= chance(link);
            left < 0.0
        });
        effort.spend(8 * weights.len());
    }
    is_drawn
}
