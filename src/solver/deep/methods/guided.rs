//! Neighbourhood search guided by the Lagrangian.

use fastrand::Rng;

use super::Method;
use crate::problem::{LinkId, LinkMap, NodeId};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Advance, Parameters, Rule, Tree, TreeState};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Lagrangian, Relaxation};
use crate::solver::step::Finding;
use std::sync::Arc;

pub(super) struct Guided {
    state: TreeState,
    tree: Option<(Tree<Lagrangian>, usize, usize)>,
    size: [f64; 2],
    mode: usize,
    count: usize,
    current: Option<Arc<Candidate>>,
    found: Option<Arc<Candidate>>,
    record: f64,
    since: usize,
}

impl Method for Guided {
    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        Some(Self {
            state: TreeState::new(shared, rng),
            tree: None,
            size: [tune!("GS", 30); 2],
            mode: 0,
            count: 0,
            current: None,
            found: None,
            record: f64::INFINITY,
            since: 0,
        })
    }

    fn share(&self, shared: &Shared, success: f64) -> f64 {
        if shared.lagrangian().is_none() { 0.0 } else { tune!("GUIDED", 1) * (0.25 + success) }
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        while !effort.is_over() {
            let Some((mut tree, links, mut limit)) = self.tree.take().or_else(|| self.start(shared, effort)) else {
                break;
            };
            let base = self.current.clone().unwrap();
            if let Advance::Design(design) =
                tree.advance(shared, &mut self.state, &base, Finding::Guided { links }, effort)
                && design.cost < tree.cutoff
            {
                tree.cutoff = shared.precision.cutoff(design.cost);
                self.found = Some(Arc::new(design.clone()));
                if shared.offer(design) {
                    has_improved = true;
                    self.record = shared.cost();
                    self.since = 0;
                }
            }
            if links == 0 && self.found.is_some() {
                limit = 0;
            } else if tree.progress == 0.0 {
                limit = tree.nodes + (tune!("GN", 10) + self.since as f64 * tune!("GNS", 0.2)).min(100.0) as usize;
            }
            if !tree.is_finished() && tree.nodes < limit {
                self.tree = Some((tree, links, limit));
                continue;
            }
            if tune!("V", 0) > 1.0 {
                log!(
                    "guided mode {} links {links} nodes {} finished {} found {:?}",
                    self.mode,
                    tree.nodes,
                    tree.is_finished(),
                    self.found.as_ref().map(|f| f.cost)
                );
            }
            if links == 0 {
                log!("dive {:?}", self.found.as_ref().map(|f| f.cost));
            }
            let size = &mut self.size[self.mode];
            *size = (*size * if tree.is_finished() { 1.05 } else { tune!("GDOWN", 0.93) })
                .clamp(4.0, base.levels.len() as f64);
            self.current = self.found.take().or(self.current.take());
        }
        has_improved
    }
}

impl Guided {
    fn start(&mut self, shared: &Shared, effort: &mut Effort) -> Option<(Tree<Lagrangian>, usize, usize)> {
        let root = shared.lagrangian().clone()?;
        let (problem, rng) = (&shared.problem, &mut self.state.rng);
        let network = &problem.network;
        self.count += 1;
        self.since += 1;
        if shared.cost() < self.record || self.since.is_multiple_of(tune!("GRET", 100) as usize) {
            if shared.cost() < self.record {
                self.since = 0;
            }
            (self.current, self.record) = (Some(shared.incumbent()), shared.cost());
        }
        let current = self.current.clone()?;
        let domain = root.domain();
        let held = network.per_link(|link| {
            let r = domain.range(link);
            domain.choices[link]
                .covering(current.levels[link].capacity.min(problem.total_traffic()) - problem.tolerance)
                .clamp(*r.start(), *r.end())
        });
        let doubt: LinkMap<f64> = network.per_link(|link| {
            let agreement: f64 = root
                .mix(link)
                .iter()
                .filter(|&&(c, _)| c.min(domain.choices[link].tail) == held[link])
                .map(|(_, s)| s)
                .sum();
            let is_open = current.levels[link].capacity > 0.0;
            if domain.is_fixed(link) {
                0.0
            } else {
                (1.0 - agreement).max(0.0).powf(tune!("GPOW", 0.5))
                    + if is_open { tune!("GEO", 0.1) } else { tune!("GEC", 0.02) }
            }
        });
        self.mode = usize::from(rng.f64() < tune!("GLOCAL", 0.5));
        let size = if self.count <= tune!("GDIVES", 1) as usize
            || self.since.is_multiple_of(tune!("GRESTART", 1000) as usize) && self.since > 0
        {
            usize::MAX
        } else {
            (self.size[self.mode] * (0.8 + 0.4 * rng.f64())) as usize
        };
        let mut free = network.per_link(|_| size == usize::MAX);
        let mut inside = network.per_node(|_| false);
        let ends = |link: LinkId| <[NodeId; 2]>::from(network.ends(link));
        let mut links = 0;
        let mut first = None;
        while links < size && size != usize::MAX {
            let candidates = network
                .links()
                .filter(|&link| {
                    !free[link] && doubt[link] > 0.0 && (links > 0 || held[link] > *domain.ranges[link].start())
                })
                .map(|link| {
                    let near = if self.mode == 1 {
                        [tune!("GFAR", 0.003), 1.0, tune!("GIN", 10)]
                            [ends(link).into_iter().filter(|&node| inside[node]).count()]
                    } else {
                        1.0
                    };
                    (-(1.0 - rng.f64()).ln() / (near * doubt[link]), link)
                });
            let Some((_, link)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            ends(link).into_iter().for_each(|node| inside[node] = true);
            first.get_or_insert(link);
            (free[link], links) = (true, links + 1);
            effort.spend(15 * network.link_count());
        }
        let mut relaxation = (*root).clone();
        for link in network.links().filter(|&link| !free[link]) {
            relaxation.restrict(link, domain.choices[link].with_whole_tail(held[link]..=held[link]));
        }
        if links == 0 && tune!("DR", 60) > 0.0 {
            let mut scaled = (*root).clone();
            let noise = network.per_link(|_| 1.0 + tune!("DNOISE", 0.05) * (rng.f64() - 0.5));
            let rounds = tune!("DR", 60);
            let mut left = 0;
            for round in 1..=rounds as usize {
                left = scaled.scale_slopes(
                    tune!("DMAX", 1) * (round as f64 / rounds).powf(tune!("DCURVE", 1)),
                    &noise,
                    effort,
                );
            }
            if tune!("V", 0) > 1.0 {
                log!("left {left}");
            }
            for link in network.links() {
                let (choices, mix) = (&domain.choices[link], scaled.mix(link));
                let (low, high) = (mix.iter().map(|m| m.0).min().unwrap(), mix.iter().map(|m| m.0).max().unwrap());
                scaled.restrict(
                    link,
                    choices.with_whole_tail(
                        low..=if tune!("DCLOSE", 0) > 0.0 && root.mix(link).iter().all(|m| m.0 <= high) {
                            high
                        } else {
                            *domain.ranges[link].end()
                        },
                    ),
                );
            }
            scaled.unscale();
            relaxation = scaled;
        }
        let mut cutoff = shared.precision.cutoff(current.cost);
        if let Some(link) = first
            && rng.f64() < tune!("GFORCE", 0.0)
        {
            relaxation.restrict(link, *domain.ranges[link].start()..=held[link] - 1);
            cutoff = current.cost
                - current.typical_step(problem)
                    * tune!("GHEAT", 0.1)
                    * (1.0 + (self.since as f64 / 30.0).min(3.0))
                    * (1.0 - rng.f64()).ln();
        }
        if links == 0 {
            cutoff = current.cost * 1.1;
        }
        effort.spend(50_000);
        let parameters = Parameters {
            root_rounds: tune!("GRR", 0) as usize,
            node_rounds: tune!("GNR", 0) as usize,
            searches: tune!("GSE", 2) as usize,
            cuts_a_round: 15,
            patience: 1,
            root_leeway: 0.3,
            rule: if tune!("GRULE", 0) > 0.0 { Rule::BothSides } else { Rule::OneSide },
            is_exhaustive: false,
        };
        Some((Tree::new(relaxation, parameters, cutoff), links, usize::MAX))
    }
}
