//! Large-neighbourhood search: force one link down a level, free the links near it, and let branch and cut find the
//! best way to make up for it. A slightly worse design is sometimes taken as the next base, to leave a local optimum.

use std::sync::Arc;

use fastrand::Rng;

use super::tree::{Cutting, Tree, Workshop};
use super::{Candidate, Finding, Precision};
use crate::problem::{LinkId, NodeId, Problem};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Choices, Relaxation};

pub(super) struct Neighbourhoods {
    problem: Arc<Problem>,
    precision: Precision,
    current: Option<Candidate>,
    /// The cost of the best design that it has been given or has found.
    record: f64,
    since_record: usize,
    /// How many links to free. It grows while trees finish, and shrinks while they do not.
    size: f64,
    /// The tree at hand, and the best design found in it.
    tree: Option<(Tree, Option<Candidate>)>,
    pub stats: [usize; 5],
}

impl Neighbourhoods {
    pub fn new(problem: &Arc<Problem>, precision: Precision) -> Self {
        Self { problem: problem.clone(), precision, current: None, record: f64::INFINITY, since_record: 0, size: 12.0, tree: None, stats: [0; 5] }
    }

    /// Searches until the effort is spent, and puts any better design in `best`.
    pub fn run(&mut self, best: &mut Candidate, shop: &mut Workshop, effort: &mut Effort) {
        while !effort.is_over() {
            let (mut tree, mut found) = match self.tree.take() {
                Some(unfinished) => unfinished,
                None => match self.plant(best, &mut shop.rng, effort) {
                    Some(tree) => (tree, None),
                    None => continue,
                },
            };
            let base = self.current.as_ref().unwrap_or(best);
            if let Some(candidate) = tree.advance(&self.problem, shop, base, effort).filter(|candidate| candidate.cost < tree.cutoff) {
                tree.cutoff = self.precision.cutoff(candidate.cost);
                if candidate.beats(best) {
                    (*best, self.record, self.since_record) = (candidate.clone(), candidate.cost, 0);
                }
                found = Some(candidate);
            }
            if !tree.is_finished() && tree.nodes < crate::knob!("NODES", 40.0) as usize {
                self.tree = Some((tree, found));
                continue;
            }
            self.stats[0] += 1;
            self.stats[1] += tree.nodes;
            self.stats[2] += usize::from(found.is_some());
            self.stats[3] = self.size as usize;
            self.stats[4] = tree.relaxation.size().0;
            self.size *= if tree.is_finished() { 1.0 + 0.03 * crate::knob!("GROW", 0.5) } else { 0.97 };
            self.size = self.size.max(4.0).min(best.levels.len() as f64);
            self.current = found.or(self.current.take());
        }
    }

    fn plant(&mut self, best: &Candidate, rng: &mut Rng, effort: &mut Effort) -> Option<Tree> {
        let problem = self.problem.clone();
        self.since_record += 1;
        if best.cost < self.record || self.since_record % crate::knob!("BACK", 200.0) as usize == 0 {
            (self.current, self.record) = (Some(best.clone()), best.cost);
        }
        let current = self.current.as_ref()?;
        effort.spend(400 * current.flows.len() + 1500 * current.levels.len());
        let positions = problem.network.per_link(|link| problem.ladders[link].position(current.levels[link].capacity - problem.slack));
        let forced = rng.choice(current.reducible_links(&problem))?;
        let free = self.links_near(forced, current, rng);
        let (most, reach) = (problem.total_traffic(), crate::knob!("REACH", 3.0) as usize);
        let closes = rng.f64() < crate::knob!("CLOSE", 0.1);
        let choices = problem.network.per_link(|link| {
            let (ladder, held) = (&problem.ladders[link], positions[link]);
            let positions = match free.contains(&link) {
                _ if link == forced && (closes && held < 8 || ladder.is_linear()) => 0..=0,
                _ if ladder.is_linear() && (free.contains(&link) || current.levels[link].capacity > 0.0) => return Choices::all(&problem, link, most),
                _ if link == forced => held.saturating_sub(reach)..=held.saturating_sub(1),
                true => held.saturating_sub(reach)..=held.saturating_add(reach),
                false => held..=held,
            };
            Choices::listed(ladder, positions, most)
        });
        let allowance = -current.typical_step(&problem) * crate::knob!("LT", 0.1) * (1.0 - rng.f64()).ln();
        let cutting = Cutting { rounds: crate::knob!("LROUNDS", 5.0) as usize, climbs: crate::knob!("LCLIMBS", 3.0) as usize, cuts_a_round: crate::knob!("LCUTS", 15.0) as usize, patience: 1 };
        let relaxation = Relaxation::new(&problem, choices, &current.flows, &current.levels);
        Some(Tree::new(relaxation, cutting, Finding::Neighbourhood { links: free.len() }, current.cost + allowance))
    }

    /// Grows a set of nodes from the link's ends, and returns the links within it.
    fn links_near(&self, first: LinkId, current: &Candidate, rng: &mut Rng) -> Vec<LinkId> {
        let network = &self.problem.network;
        let mut inside = network.per_node(|_| false);
        let mut links = vec![first];
        let ends = |link: LinkId| <[NodeId; 2]>::from(network.ends(link));
        ends(first).into_iter().for_each(|node| inside[node] = true);
        let size = (self.size * (0.7 + 0.6 * rng.f64())) as usize;
        while links.len() < size {
            let candidates = network.links().filter(|link| !links.contains(link)).filter_map(|link| {
                let weight = [0.0, 1.0, crate::knob!("INNER", 10.0)][ends(link).into_iter().filter(|&node| inside[node]).count()];
                let weight = weight * if current.levels[link].capacity > 0.0 { crate::knob!("USED", 2.0) } else { 1.0 };
                (weight > 0.0).then(|| (-(1.0 - rng.f64()).ln() / weight, link))
            });
            let Some((_, link)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            ends(link).into_iter().for_each(|node| inside[node] = true);
            links.push(link);
        }
        links
    }
}
