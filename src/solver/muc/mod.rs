//! MUC, the paper's Maximum Unused Capacity search: take a module off the link with the most unused capacity, and
//! find its traffic room elsewhere.

mod breadth_first;
mod delete_module;
mod demand_move;
mod hindrance;
mod islands;

use breadth_first::BreadthFirst;
use fastrand::Rng;

use super::draft::Draft;
use super::effort::Stop;
use super::heuristic::{Heuristic, MoveKind, PromisingLink};
use super::settings::{Algorithm, Settings};
use super::step::{Attempt, Hindrance, Move, Outcome};
use crate::design::{Design, Routing};
use crate::problem::{DemandMap, Level, LinkId, LinkMap, Modules};
use crate::solver::tolerance::SUMMATION;

/// The paper's MaxIter, unless the user gives one.
const DEFAULT_MAX_ITER: usize = 4;

pub(super) struct Muc {
    draft: Draft,
    search: BreadthFirst,
    /// By link: the numbers of its two nodes. The network has them too, but spread over far more memory.
    ends: LinkMap<[u32; 2]>,
    modules: LinkMap<Modules>,
    /// What `modules` give and cost. Unlike the draft's levels, these need not be the cheapest for the load.
    levels: LinkMap<Level>,
    pub iteration: usize,
    max_iter: usize,
    heuristic: Heuristic,
    rng: Rng,
    /// Whether a failed step finds out what stood in its way.
    explains: bool,
    /// The links that PromisingLink has picked in this iteration.
    picked: LinkMap<bool>,
    /// Links that failed although the length limit did not bind, with no gain anywhere since.
    hopeless: LinkMap<bool>,
    /// The links that each demand has left in this iteration, and may not move back to.
    moved: DemandMap<Vec<LinkId>>,
}

/// What a move is asked to do.
struct Lowering<'a> {
    link: LinkId,
    /// Every link's capacity, the promising link's already lowered.
    capacities: &'a LinkMap<f64>,
    ends: &'a LinkMap<[u32; 2]>,
    /// The length limit, which loosens with each iteration.
    extra_hops: usize,
    stop: &'a Stop,
}

impl Muc {
    pub fn new(mut draft: Draft, design: &Design, settings: &Settings) -> Self {
        let problem = draft.problem.clone();
        draft.reset(&design.flows(&problem));
        Self {
            search: BreadthFirst::new(&problem, &draft.finder),
            ends: problem
                .network
                .per_link(|link| <[_; 2]>::from(problem.network.ends(link)).map(|node| node.index() as u32)),
            draft,
            modules: design.modules.clone(),
            levels: problem.network.per_link(|link| problem.level_of(link, &design.modules[link])),
            iteration: 1,
            max_iter: settings.iterations.filter(|_| settings.algorithm == Algorithm::Muc).unwrap_or(DEFAULT_MAX_ITER),
            heuristic: settings.heuristic,
            rng: Rng::with_seed(settings.seed),
            explains: settings.explains,
            picked: problem.network.per_link(|_| false),
            hopeless: problem.network.per_link(|_| false),
            moved: problem.network.demands.map(|_| Vec::new()),
        }
    }

    pub fn design(&self) -> Design {
        Design { modules: self.modules.clone(), routing: Routing::Flows(self.draft.flows().clone()) }
    }

    pub fn cost(&self) -> f64 {
        self.levels.iter().map(|(link, &level)| self.draft.problem.link_cost(link, level, self.draft.load(link))).sum()
    }

    /// Tries one promising link. `None` once MaxIter is reached, or a longer route can no longer help.
    pub fn step(&mut self, stop: &Stop) -> Option<Attempt> {
        while self.iteration <= self.max_iter {
            if let Some(link) = self.promising_link() {
                return Some(self.attempt(link, stop));
            }
            self.picked.clone_from(&self.hopeless);
            if self.has_picked_all() || self.iteration == self.max_iter {
                break;
            }
            self.iteration += 1;
            for links in self.moved.values_mut() {
                links.clear();
            }
        }
        None
    }

    pub fn has_picked_all(&self) -> bool {
        self.candidates().next().is_none()
    }

    fn unused(&self, link: LinkId) -> f64 {
        (self.levels[link].capacity - self.draft.load(link)).max(0.0)
    }

    /// The links with a module to give up that this iteration has not picked yet.
    fn candidates(&self) -> impl Iterator<Item = LinkId> {
        let problem = &self.draft.problem;
        let can_shrink = |link: LinkId| self.levels[link].capacity > problem.ladders[link].ground().capacity;
        problem.links().filter(move |&link| !self.picked[link] && can_shrink(link))
    }

    /// The paper's PromisingLink: the candidate with the most unused capacity, or the best by another rule.
    fn promising_link(&mut self) -> Option<LinkId> {
        let mut rng = self.rng.fork();
        let mut promise = |link: LinkId| match (self.heuristic.promising_link, self.levels[link]) {
            (PromisingLink::MostUnused, _) => self.unused(link),
            (PromisingLink::LeastUsed, level) => self.unused(link) / level.capacity,
            (PromisingLink::MostSaving, level) => {
                let smaller = self.draft.problem.ladders[link].below(level.capacity).next();
                smaller.map_or(0.0, |smaller| level.cost - smaller.cost)
            }
            (PromisingLink::Random, _) => rng.f64(),
        };
        let best = self.candidates().map(|link| (promise(link), link)).min_by(|a, b| b.0.total_cmp(&a.0));
        best.map(|(_, link)| link)
    }

    /// One step: the promising link gets cheaper modules if its load allows, and then tries to give up one more.
    fn attempt(&mut self, link: LinkId, stop: &Stop) -> Attempt {
        let unused = self.unused(link);
        let capacity = self.levels[link].capacity;
        let cost = self.cost();
        let problem = self.draft.problem.clone();
        let has_most_unused = problem.links().all(|other| self.unused(other) <= unused);
        self.picked[link] = true;
        self.draft.finder.was_limited = false;
        let mut moves = Vec::new();
        if self.refit(link) {
            moves.push(Move::CheaperModules);
        }
        let smaller =
            problem.ladders[link].below(self.draft.levels()[link].capacity).next().map(|level| level.capacity);
        let lowered = smaller.map(|smaller| self.lower(link, smaller, stop));
        self.hopeless[link] = !self.draft.finder.was_limited || self.iteration >= problem.network.node_count();
        let outcome = match lowered {
            Some(Err(failure)) if moves.is_empty() => failure,
            _ => {
                if let Some(Ok(made)) = lowered {
                    moves.push(made);
                }
                self.hopeless = self.hopeless.map(|_| false);
                Outcome::Saved { moves, saving: cost - self.cost() }
            }
        };
        Attempt {
            link,
            heuristic: self.heuristic,
            has_most_unused,
            unused,
            capacity,
            smaller,
            extra_hops: self.iteration,
            outcome,
        }
    }

    /// Gives the link the cheapest modules for its load, if those it has cost more.
    fn refit(&mut self, link: LinkId) -> bool {
        let held = self.levels[link];
        let fitted = self.draft.levels()[link];
        let is_better = fitted.cost < held.cost * (1.0 - SUMMATION) || (fitted.capacity <= 0.0 && held.capacity > 0.0);
        if is_better {
            self.modules[link] = self.draft.problem.modules_for(link, self.draft.load(link));
            self.levels[link] = fitted;
        }
        is_better
    }

    /// Tries to bring the link down to the capacity of a cheaper level. That stands only if the total cost falls.
    fn lower(&mut self, link: LinkId, smaller: f64, stop: &Stop) -> Result<Move, Outcome> {
        let mut capacities = self.levels.map(|level| level.capacity);
        capacities[link] = smaller;
        let lowering = Lowering { link, capacities: &capacities, ends: &self.ends, extra_hops: self.iteration, stop };
        let cost = self.draft.cost();
        let flow = self.draft.load(link) - capacities[link];
        let mut no_saving = None;
        let mut hindrance = Hindrance::default();
        let mut found = None;
        for kind in self.heuristic.moves.in_order() {
            let made = match kind {
                MoveKind::DeleteModule => {
                    let taken = delete_module::delete_module(&mut self.draft, &lowering);
                    if self.explains {
                        let (failed, detour) = hindrance::explain_delete_module(&mut self.draft, &lowering, &taken);
                        hindrance.failed = failed;
                        hindrance.detour = Some(detour);
                    }
                    taken.ok().map(|detour| Move::DeleteModule { flow, detour })
                }
                MoveKind::Demand => {
                    let made = demand_move::demand_move(&mut self.draft, &mut self.search, &lowering, &self.moved);
                    found = Some(flow - (self.draft.load(link) - smaller));
                    made
                }
            };
            if let Some(made) = made
                && capacities.iter().all(|(link, &capacity)| !self.draft.exceeds(link, capacity))
            {
                if self.draft.cost() < cost * (1.0 - 100.0 * SUMMATION) {
                    self.keep_move(link);
                    return Ok(made);
                }
                no_saving = Some(Outcome::NoSaving { tried: made, extra: self.draft.cost() - cost });
            }
            self.draft.undo();
        }
        if let Some(no_saving) = no_saving {
            return Err(no_saving);
        }
        // A move that was cut short met no hindrance.
        if !self.explains || stop.is_due() {
            return Err(Outcome::NoRoom { flow, hindrance: None });
        }
        let detour = hindrance.detour.as_ref();
        hindrance.second_routes = found.map(|found| {
            hindrance::explain_demand_move(&mut self.draft, &mut self.search, &lowering, &self.moved, detour, found)
        });
        Err(Outcome::NoRoom { flow, hindrance: Some(Box::new(hindrance)) })
    }

    /// Makes the draft's changes final. The demands that they moved may not return to the link.
    fn keep_move(&mut self, link: LinkId) {
        for demand in self.draft.changed() {
            self.moved[demand].push(link);
        }
        self.draft.commit();
        let problem = self.draft.problem.clone();
        for link in problem.links() {
            self.refit(link);
        }
    }
}
