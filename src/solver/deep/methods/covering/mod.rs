//! The covering search: local search on the levels alone, with no flows.
//!
//! Capacities carry the traffic exactly if they obey all metric inequalities. The search keeps the cost of the levels
//! under the incumbent's, and trades levels between links until none of the inequalities that it knows is broken;
//! one that stays broken grows dearer. It then looks for a new one, first among the cut-sets and then by routing.
//! If there is none, it has a cheaper design.

mod balance;
mod cut_search;
mod distances;
mod inequalities;

use std::ops::RangeInclusive;

use balance::{Balance, Trial};
use cut_search::CutSearch;
use fastrand::Rng;
use inequalities::{Inequalities, Inequality};

use super::Method;
use crate::problem::{Level, LinkId, LinkMap, Problem, SearchProblem, Splitting};
use crate::solver::branching::{Side, Sides};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Leaf, LeafRouter};
use crate::solver::effort::Effort;
use crate::solver::features::{FULL_PROTECTION, Feature, MODULAR_LINKS, PATH_RULES, Support, WHOLE_FLOWS};
use crate::solver::relaxation::{Choices, Domain};
use crate::solver::step::Finding;
use crate::solver::tolerance::ROUNDING;

struct Tuning {
    /// Its share of the work if all links were open: with no rules for paths or failures, and with some.
    plain_share: f64,
    ruled_share: f64,
    /// Beyond so many nodes its share falls.
    easy_nodes: f64,
    /// An inequality from routing first asks this many steps too much. Levels that fail have many neighbours that fail
    /// for a like reason, and the margin saves testing each. It fades, so nothing is lost for good.
    margin: f64,
    /// The steps between two fadings of margins and penalties, and between two returns to the incumbent.
    fade_every: u64,
    return_every: u64,
    /// A move may not be undone for up to this many steps. Penalties keep the search moving, so it can be short.
    longest_tabu: u64,
    /// With routing costs: the least gain worth a test, as a share of the cost; by how much routing may be hoped to
    /// fall; and how often a broken inequality is met by saving rather than buying.
    least_gain: f64,
    routing_hope: f64,
    downward_share: f64,
}

const TUNING: Tuning = Tuning {
    plain_share: 5.0,
    ruled_share: 0.3,
    easy_nodes: 65.0,
    margin: 1.0,
    fade_every: 256,
    return_every: 5000,
    longest_tabu: 3,
    least_gain: 1e-4,
    routing_hope: 0.03,
    downward_share: 0.3,
};

pub(super) struct Covering {
    rng: Rng,
    search: Option<Search>,
}

struct Search {
    inequalities: Inequalities,
    cut_search: CutSearch,
    /// One for each period. The one that last failed comes first.
    balances: Vec<Balance>,
    router: LeafRouter,
    links: LinkMap<LinkState>,
    levels: LinkMap<Level>,
    /// Of the levels; the most that a design may cost; and what is kept back of that for routing.
    cost: f64,
    target: f64,
    reserve: f64,
    /// The incumbent's cost when the search last started from it or improved it.
    record: f64,
    step: u64,
}

#[derive(Clone)]
struct LinkState {
    /// On the ladder.
    position: usize,
    allowed: RangeInclusive<usize>,
    /// What the move adds to capacity and cost. Zero if it is not allowed.
    moves: Sides<(f32, f32)>,
    changed_at: u64,
    /// The step until which the move is tabu.
    tabu: Sides<u64>,
}

impl Method for Covering {
    fn supports(problem: &SearchProblem) -> bool {
        Support(&[MODULAR_LINKS, WHOLE_FLOWS, PATH_RULES, FULL_PROTECTION, &[Feature::Excusals, Feature::Periods]])
            .covers(problem)
    }

    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let problem = &shared.problem;
        let network = &shared.problem.network;
        let is_small =
            network.link_count() <= shared.limits.covered_links && network.node_count() <= shared.limits.covered_nodes;
        let has_steps = !shared.incumbent().reducible_links(problem).is_empty();
        (is_small && has_steps).then_some(Self { rng, search: None })
    }

    /// Where few of many links are open, the cut-sets to learn are too many. Where rules for paths or failures matter,
    /// most levels that pass its quick tests fail the slow one.
    fn share(&self, shared: &Shared, success: f64) -> f64 {
        let model = shared.problem.model;
        let is_plain = model.routing.splitting() != Splitting::Never && !model.survives() && !model.listed_paths;
        let size = (TUNING.easy_nodes / shared.problem.network.node_count() as f64).min(1.0).powi(2);
        (if is_plain { TUNING.plain_share } else { TUNING.ruled_share })
            * shared.open_share().powi(2)
            * size
            * (0.25 + success)
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let search = self.search.get_or_insert_with(|| Search::new(shared));
        if shared.cost() < search.record {
            search.restart(shared, &mut self.rng, effort);
        }
        let mut has_improved = false;
        while !effort.is_over() {
            has_improved |= search.step(shared, &mut self.rng, effort);
        }
        has_improved
    }
}

impl Search {
    fn new(shared: &Shared) -> Self {
        let problem = &shared.problem;
        let best = shared.incumbent();
        let step = |(link, level): (LinkId, &Level)| {
            Some(level.capacity - problem.ladders[link].below(level.capacity).next()?.capacity)
        };
        let steps: Vec<f64> = best.levels.iter().filter_map(step).collect();
        let unit = (steps.iter().sum::<f64>() / steps.len() as f64).min(problem.total_traffic());
        let link =
            LinkState { position: 0, allowed: 0..=0, moves: Sides::default(), changed_at: 0, tabu: Sides::default() };
        Self {
            inequalities: Inequalities::new(&best.levels, unit),
            cut_search: CutSearch::new(problem, unit),
            balances: problem.periods().map(|period| Balance::new(problem, period, &best.flows, unit)).collect(),
            router: LeafRouter::new(problem),
            links: best.levels.map(|_| link.clone()),
            levels: best.levels.clone(),
            cost: 0.0,
            target: 0.0,
            reserve: 0.0,
            record: f64::INFINITY,
            step: 0,
        }
    }

    fn restart(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) {
        let problem = &shared.problem;
        let best = shared.incumbent();
        let (domain, _) = shared.allowed();
        for (link, &position) in best.positions(problem).iter() {
            let allowed = domain.positions(link);
            self.links[link].allowed = allowed.clone();
            self.place(shared, link, position.clamp(*allowed.start(), *allowed.end()));
        }
        self.aim_below(&best, shared, rng, effort);
    }

    fn aim_below(&mut self, best: &Candidate, shared: &Shared, rng: &mut Rng, effort: &mut Effort) {
        let routing = best.cost - best.levels.values().map(|level| level.cost).sum::<f64>();
        self.record = best.cost;
        self.target = shared
            .precision
            .cutoff(best.cost)
            .min(best.cost * (1.0 - TUNING.least_gain * f64::from(routing > ROUNDING * best.cost)));
        self.reserve = routing * (1.0 - TUNING.routing_hope * rng.f64());
        self.cost = self.levels.values().map(|level| level.cost).sum();
        self.inequalities.refresh(&self.levels, self.target - self.cost);
        effort.spend(self.inequalities.len() * self.levels.len());
    }

    fn place(&mut self, shared: &Shared, link: LinkId, position: usize) {
        let ladder = &shared.problem.ladders[link];
        let state = &mut self.links[link];
        let level = ladder.level(position);
        let change = |to: Option<usize>| {
            let other = to.filter(|to| state.allowed.contains(to)).map_or(level, |to| ladder.level(to));
            ((other.capacity - level.capacity) as f32, (other.cost - level.cost) as f32)
        };
        state.moves = Sides { down: change(position.checked_sub(1)), up: change(Some(position + 1)) };
        state.position = position;
        self.levels[link] = level;
    }

    /// Makes the move that adds least to the penalties for the cost that it saves, or takes most off for what it adds.
    /// If an inequality is named, the move must help it. False if there is no such move.
    fn make_best_move(
        &mut self,
        shared: &Shared,
        side: Side,
        helping: Option<usize>,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        let mut moves = self.inequalities.no_moves();
        for (link, state) in self.links.iter() {
            let (capacity, cost) = state.moves[side];
            if helping.is_none_or(|row| self.inequalities.effect(row, link, capacity, cost) > 0.0) {
                moves.capacities[link.index()] = capacity;
                moves.costs[link.index()] = cost;
            }
        }
        let scores = self.inequalities.score(&moves, effort);
        let rank = |(link, state): (LinkId, &LinkState)| {
            let ratio = scores[link.index()] / moves.costs[link.index()].abs().max(f32::MIN_POSITIVE);
            (moves.capacities[link.index()] != 0.0).then_some((
                state.tabu[side] > self.step,
                ratio,
                state.changed_at,
                link,
            ))
        };
        let best = self.links.iter().filter_map(rank).reduce(|best, other| if other < best { other } else { best });
        let Some((.., link)) = best else { return false };
        let state = &mut self.links[link];
        let before = self.levels[link].cost;
        let (capacity, cost) = state.moves[side];
        state.changed_at = self.step;
        state.tabu[side.other()] = self.step + rng.u64(1..=TUNING.longest_tabu);
        let position = if side == Side::Up { state.position + 1 } else { state.position - 1 };
        self.inequalities.apply(link, capacity, cost);
        self.place(shared, link, position);
        self.cost += self.levels[link].cost - before;
        true
    }

    /// Returns whether it improved the incumbent.
    fn step(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) -> bool {
        self.step += 1;
        effort.spend(200 + self.inequalities.len());
        if self.step.is_multiple_of(TUNING.fade_every) {
            self.inequalities.fade();
        }
        if self.step.is_multiple_of(TUNING.return_every) {
            self.restart(shared, rng, effort);
        }
        while self.cost + self.reserve > self.target && self.make_best_move(shared, Side::Down, None, rng, effort) {
            if effort.is_over() {
                return false;
            }
        }
        let Some(broken) = self.inequalities.penalise(self.step, rng) else { return self.examine(shared, rng, effort) };
        let sides = if self.reserve > 0.0 && rng.f64() < TUNING.downward_share {
            [Side::Down, Side::Up]
        } else {
            [Side::Up, Side::Down]
        };
        sides.into_iter().any(|side| self.make_best_move(shared, side, Some(broken), rng, effort));
        false
    }

    /// Learns an inequality that the levels break, or else makes a design of them.
    fn examine(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) -> bool {
        let problem = &shared.problem;
        let budget = self.target - self.cost;
        let mut suspects: Vec<LinkId> = problem.links().collect();
        suspects.sort_by_key(|&link| std::cmp::Reverse(self.links[link].changed_at));
        let sets = self.cut_search.short_sets(problem, &self.levels, &suspects, rng, effort);
        let cut_sets = sets.iter().flat_map(|set| shared.pool.cut_sets(set));
        let short = cut_sets
            .filter(|cut_set| cut_set.supply(|link| self.levels[link].capacity + problem.tolerance) < cut_set.demand);
        let mut broken: Vec<_> = short.map(|cut_set| Inequality::of(&cut_set, problem)).collect();
        if broken.is_empty() {
            let Trial { mut inequality, may_fit } = self.test(problem, budget, effort);
            match if may_fit { self.route(shared, rng, effort) } else { Leaf::Nothing } {
                Leaf::Design(design) if shared.offer(design.clone()) => {
                    self.aim_below(&design, shared, rng, effort);
                    return true;
                }
                Leaf::Breaks(metric) => inequality = Inequality::of(&metric, problem),
                _ => {}
            }
            broken.push(Inequality { margin: TUNING.margin, ..inequality });
        }
        for inequality in &broken {
            self.inequalities.add(inequality, &self.levels, budget, self.step);
            effort.spend(self.inequalities.len() + 20 * suspects.len());
        }
        false
    }

    /// The trial of a period that does not fit, or else of the last.
    fn test(&mut self, problem: &Problem, budget: f64, effort: &mut Effort) -> Trial {
        let mut trial = self.balances[0].test(problem, &self.levels, budget, effort);
        for _ in 1..self.balances.len() {
            if !trial.may_fit {
                break;
            }
            self.balances.rotate_left(1);
            trial = self.balances[0].test(problem, &self.levels, budget, effort);
        }
        trial
    }

    fn route(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) -> Leaf {
        let problem = &shared.problem;
        let most = shared.problem.max_load();
        let only = |link: LinkId| Choices::only(self.levels[link], most);
        let domain = Domain::new(problem.network.per_link(only));
        let mut paths = problem.network.demands.map(|_| Vec::new());
        for balance in &self.balances {
            balance.put_flows(&mut paths);
        }
        self.router.route_within(domain, &paths, &shared.incumbent(), Finding::Covering, rng, effort).0
    }
}
