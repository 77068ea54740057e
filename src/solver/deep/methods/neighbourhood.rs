//! Large-neighbourhood search: free a few neighbouring links, and let branch and cut find their best levels. To leave
//! a local optimum, one link is sometimes forced down, and a slightly worse design taken as the next base.

use std::sync::Arc;

use fastrand::Rng;

use super::Method;
use crate::problem::{LinkId, NodeId, Problem};
use crate::solver::deep::{
    candidate::Candidate,
    shared::Shared,
    tree::{Advance, Parameters, Rule, Tree, TreeState},
};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Choices, Domain, Linear};
use crate::solver::{precision::Precision, step::Finding};

const FEWEST_NODES: usize = 10;
const MOST_NODES: usize = 100;
/// The most levels that a link moves in one neighbourhood.
const MAX_REACH: usize = 12;
const TREE: Parameters = Parameters {
    root_rounds: 3,
    node_rounds: 0,
    searches: 2,
    cuts_a_round: 15,
    patience: 1,
    root_leeway: 0.3,
    rule: Rule::OneSide,
    is_exhaustive: false,
};
/// The share of neighbourhoods in which a link is forced down, and a worse design may be taken.
const FORCED_SHARE: f64 = 0.4;
/// How much worse, on average, as a share of a typical step.
const HEAT: f64 = 0.1;
/// After this many neighbourhoods with no record, the search returns to the best design.
const RETURN_AFTER: usize = 200;

pub(super) struct Neighbourhoods {
    problem: Arc<Problem>,
    precision: Precision,
    state: TreeState,
    current: Option<Candidate>,
    /// The cost of the best design that it has been given or has found.
    record: f64,
    since_record: usize,
    /// How many links to free. It grows while trees finish, and shrinks while they do not.
    size: f64,
    /// The tree at hand, and the best design found in it.
    tree: Option<(Tree<Linear>, Option<Candidate>)>,
}

impl Method for Neighbourhoods {
    fn new(shared: &Shared, mut rng: Rng) -> Option<Self> {
        let (problem, precision) = (&shared.problem, shared.precision);
        (problem.capacity_rows.count() <= 700).then(|| Self {
            state: TreeState::new(shared, rng.fork()),
            problem: problem.clone(),
            precision,
            current: None,
            record: f64::INFINITY,
            since_record: 0,
            size: 8.0,
            tree: None,
        })
    }

    fn share(&self, _: &Shared, success: f64) -> f64 {
        tune!("LNS", 1) * (0.25 + success)
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        while !effort.is_over() {
            let best = &*shared.incumbent();
            let mut rng = self.state.rng.fork();
            let (mut tree, mut found) = match self.tree.take() {
                Some(unfinished) => unfinished,
                None => match self.plant(best, &mut rng, effort) {
                    Some(tree) => (tree, None),
                    None => continue,
                },
            };
            let base = self.current.as_ref().unwrap_or(best);
            if let Advance::Design(candidate) = tree.advance(
                shared,
                &mut self.state,
                base,
                Finding::Neighbourhood { links: self.size as usize },
                effort,
            ) && candidate.cost < tree.cutoff
            {
                tree.cutoff = self.precision.cutoff(candidate.cost);
                if shared.offer(candidate.clone()) {
                    (has_improved, self.record, self.since_record) = (true, candidate.cost, 0);
                }
                found = Some(candidate);
            }
            // Quick looks pay at first; the longer they bring no record, the deeper they go.
            if !tree.is_finished() && tree.nodes < (FEWEST_NODES + self.since_record / 2).min(MOST_NODES) {
                self.tree = Some((tree, found));
                continue;
            }
            self.size *= if tree.is_finished() { 1.04 } else { 0.96 };
            self.size = self.size.max(4.0).min(best.levels.len() as f64);
            self.current = found.or(self.current.take());
        }
        has_improved
    }
}

impl Neighbourhoods {
    fn plant(&mut self, best: &Candidate, rng: &mut Rng, effort: &mut Effort) -> Option<Tree<Linear>> {
        let problem = self.problem.clone();
        self.since_record += 1;
        if best.cost < self.record || self.since_record.is_multiple_of(RETURN_AFTER) {
            self.since_record *= usize::from(best.cost >= self.record);
            (self.current, self.record) = (Some(best.clone()), best.cost);
        }
        let current = self.current.as_ref()?;
        effort.spend(400 * current.flows.len() + 1500 * current.levels.len());
        let positions = problem
            .network
            .per_link(|link| problem.ladders[link].position(current.levels[link].capacity - problem.tolerance));
        let forced = rng.choice(current.reducible_links(&problem))?;
        let is_forced = rng.f64() < FORCED_SHARE;
        let free = self.links_near(forced, current, rng);
        // The longer there has been no record, the further a link may move, and the worse a base may be.
        let impatience = (self.since_record as f64 / 30.0).min(3.0);
        let (most, reach) = (problem.total_traffic(), 1 + (rng.f64() * (1.3 + impatience)) as usize);
        // Only closing a link saves its setup cost. Its neighbours must then be free to take on all that it carried.
        let closes = is_forced && rng.u8(..8) < if problem.fixed_cost(forced) > 0.0 { 5 } else { 1 };
        let reach = if closes { reach.max(positions[forced].min(MAX_REACH)) } else { reach };
        let choices = problem.network.per_link(|link| {
            let (ladder, held) = (&problem.ladders[link], positions[link]);
            let positions = match free.contains(&link) {
                _ if link == forced && (closes && held <= MAX_REACH || ladder.is_linear()) => 0..=0,
                _ if ladder.is_linear() && (free.contains(&link) || current.levels[link].capacity > 0.0) => {
                    return Choices::all(&problem, link, most);
                }
                _ if link == forced && is_forced => held.saturating_sub(reach)..=held.saturating_sub(1),
                true => held.saturating_sub(reach)..=held.saturating_add(reach),
                false => held..=held,
            };
            Choices::listed(ladder, positions, most)
        });
        let allowance = -current.typical_step(&problem) * HEAT * (1.0 + impatience) * (1.0 - rng.f64()).ln();
        let relaxation = Linear::new(&problem, Domain::new(choices), &current.flows, &current.levels, current.cost);
        Some(Tree::new(
            relaxation,
            TREE,
            if is_forced { current.cost + allowance } else { self.precision.cutoff(current.cost) },
        ))
    }

    /// Grows a set of nodes from the link's ends, and returns links within it, installed ones rather than others.
    fn links_near(&self, first: LinkId, current: &Candidate, rng: &mut Rng) -> Vec<LinkId> {
        let network = &self.problem.network;
        let mut inside = network.per_node(|_| false);
        let mut links = vec![first];
        let ends = |link: LinkId| <[NodeId; 2]>::from(network.ends(link));
        ends(first).into_iter().for_each(|node| inside[node] = true);
        let size = (self.size * (0.7 + 0.6 * rng.f64())) as usize;
        while links.len() < size {
            let candidates = network.links().filter(|link| !links.contains(link)).filter_map(|link| {
                let weight = [0.0, 1.0, 10.0][ends(link).into_iter().filter(|&node| inside[node]).count()];
                let weight = weight * if current.levels[link].capacity > 0.0 { 2.0 } else { 1.0 };
                (weight > 0.0).then(|| (-(1.0 - rng.f64()).ln() / weight, link))
            });
            let Some((_, link)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            ends(link).into_iter().for_each(|node| inside[node] = true);
            links.push(link);
        }
        links
    }
}
