//! Large-neighbourhood search: free some links, hold the others at their levels, and let a short tree search the rest.

mod guided;
mod local;

use std::sync::Arc;

use fastrand::Rng;
pub(super) use guided::Guided;
pub(super) use local::Local;

use super::Method;
use crate::problem::{LinkId, LinkMap, Network, NodeId, Problem};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Advance, Tree, TreeState};
use crate::solver::effort::Effort;
use crate::solver::relaxation::Relaxation;
use crate::solver::step::Finding;

struct Tuning {
    /// The nodes that a tree gets after its first dive. Quick looks pay at first; each neighbourhood with no record
    /// adds `more_nodes`.
    nodes: [f64; 2],
    more_nodes: f64,
    /// The size grows by this factor when a tree finishes, and else shrinks by it, so that about half finish.
    resize: f64,
    /// Fewer links leave nothing to trade.
    fewest_links: f64,
    /// After this many neighbourhoods with no record, a search that has taken worse designs returns to the best.
    return_after: usize,
}

const TUNING: Tuning =
    Tuning { nodes: [6.0, 100.0], more_nodes: 0.3, resize: 1.05, fewest_links: 4.0, return_after: 120 };

/// A way to choose neighbourhoods, and the relaxation that searches them.
pub(super) trait Kind: Default + Send {
    type Relaxation: Relaxation;

    const FIRST_SIZE: f64;

    /// How well it suits the problem; zero while it cannot run.
    fn affinity(shared: &Shared) -> f64;

    /// A tree over about `size` links of the design. `idle` neighbourhoods have brought no record.
    fn open(
        &mut self,
        shared: &Shared,
        around: &Candidate,
        size: f64,
        idle: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Option<(Tree<Self::Relaxation>, Finding)>;
}

pub(super) struct Neighbourhoods<K: Kind> {
    kind: K,
    state: TreeState,
    /// The design around which it searches. It may be worse than the incumbent.
    current: Arc<Candidate>,
    /// The cost of the best design that it has been given or has found, and the neighbourhoods since.
    record: f64,
    idle: usize,
    size: f64,
    search: Option<Search<K::Relaxation>>,
}

struct Search<R: Relaxation> {
    tree: Tree<R>,
    finding: Finding,
    found: Option<Arc<Candidate>>,
    /// The nodes of its first dive.
    dive: usize,
}

impl<K: Kind> Method for Neighbourhoods<K> {
    fn supports(problem: &Problem) -> bool {
        K::Relaxation::supports(problem)
    }

    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let (state, current) = (TreeState::new(shared, rng), shared.incumbent());
        Some(Self {
            kind: K::default(),
            state,
            record: current.cost,
            current,
            idle: 0,
            size: K::FIRST_SIZE,
            search: None,
        })
    }

    fn share(&self, shared: &Shared, success: f64) -> f64 {
        K::affinity(shared) * (0.25 + success)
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
                if shared.offer(design.clone()) {
                    (has_improved, self.record, self.idle) = (true, design.cost, 0);
                }
                search.found = Some(Arc::new(design));
            }
            if tree.progress == 0.0 {
                search.dive = tree.nodes;
            }
            let nodes = (TUNING.nodes[0] + TUNING.more_nodes * self.idle as f64).min(TUNING.nodes[1]);
            if !tree.is_finished() && tree.nodes < search.dive + nodes as usize {
                self.search = Some(search);
                continue;
            }
            self.size *= if tree.is_finished() { TUNING.resize } else { TUNING.resize.recip() };
            self.size = self.size.max(TUNING.fewest_links).min(self.current.levels.len() as f64);
            self.current = search.found.unwrap_or_else(|| self.current.clone());
        }
        has_improved
    }
}

impl<K: Kind> Neighbourhoods<K> {
    fn open(&mut self, shared: &Shared, effort: &mut Effort) -> Option<Search<K::Relaxation>> {
        let incumbent = shared.incumbent();
        self.idle = if incumbent.cost < self.record { 0 } else { self.idle + 1 };
        if self.idle.is_multiple_of(TUNING.return_after) {
            (self.record, self.current) = (incumbent.cost, incumbent);
        }
        let size = self.size * (0.75 + 0.5 * self.state.rng.f64());
        let (tree, finding) = self.kind.open(shared, &self.current, size, self.idle, &mut self.state.rng, effort)?;
        Some(Search { tree, finding, found: None, dive: 0 })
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
    let (mut is_drawn, mut is_touched) = (weights.map(|_| false), network.per_node(|_| false));
    let ends = |link: LinkId| <[NodeId; 2]>::from(network.ends(link));
    let mut next = Some(first);
    for _ in 0..size.max(1.0) as usize {
        let Some(link) = next else { break };
        is_drawn[link] = true;
        ends(link).into_iter().for_each(|node| is_touched[node] = true);
        let chance = |link: LinkId| match is_drawn[link] {
            true => 0.0,
            false => weights[link] * nearness[ends(link).into_iter().filter(|&node| is_touched[node]).count()],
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
