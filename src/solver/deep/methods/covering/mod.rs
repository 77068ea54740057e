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

use balance::Balance;
use cut_search::CutSearch;
use fastrand::Rng;
use inequalities::{Inequalities, Inequality};

use super::Method;
use crate::problem::{CapacityModel, Level, LinkId, LinkMap};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Leaf, LeafRouter};
use crate::solver::effort::Effort;
use crate::solver::step::Finding;

pub(super) struct Covering {
    rng: Rng,
    search: Option<Search>,
}

struct Search {
    inequalities: Inequalities,
    cut_search: CutSearch,
    balance: Balance,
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
    unit: f64,
    stats: [u64; 6],
}

#[derive(Clone)]
struct LinkState {
    /// On the ladder.
    position: usize,
    allowed: RangeInclusive<usize>,
    /// Down and up, by one level and by two: what the move adds to capacity and cost. Zero if it is not allowed.
    moves: [[(f32, f32); 2]; 2],
    changed_at: u64,
    /// Down and up: the step until which the move is tabu.
    tabu: [u64; 2],
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Down,
    Up,
}

impl Method for Covering {
    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let problem = &shared.problem;
        let is_suitable = problem.model.capacities != CapacityModel::Linear
            && problem.network.link_count() <= 800
            && problem.network.node_count() <= 200;
        is_suitable.then_some(Self { rng, search: None })
    }

    fn share(&self, _: &Shared, success: f64) -> f64 {
        tune!("COV", 1) * (0.25 + success)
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
        let (problem, best) = (&shared.problem, shared.incumbent());
        let step = |(link, level): (LinkId, &Level)| {
            Some(level.capacity - problem.ladders[link].below(level.capacity).next()?.capacity)
        };
        let steps: Vec<f64> = best.levels.iter().filter_map(step).collect();
        let unit = (steps.iter().sum::<f64>() / steps.len() as f64).min(problem.total_traffic());
        let link = LinkState { position: 0, allowed: 0..=0, moves: Default::default(), changed_at: 0, tabu: [0; 2] };
        Self {
            inequalities: Inequalities::new(&best.levels, unit),
            cut_search: CutSearch::new(problem, unit),
            balance: Balance::new(problem, &best.flows, unit),
            router: LeafRouter::new(problem),
            links: best.levels.map(|_| link.clone()),
            levels: best.levels.clone(),
            cost: 0.0,
            target: 0.0,
            reserve: 0.0,
            record: f64::INFINITY,
            step: 0,
            unit,
            stats: [0; 6],
        }
    }

    fn restart(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) {
        let (problem, best, (domain, _)) = (&shared.problem, shared.incumbent(), shared.allowed());
        for link in problem.links() {
            let allowed = domain.positions(link);
            let position = problem.ladders[link].position(best.levels[link].capacity - problem.tolerance);
            self.links[link].allowed = allowed.clone();
            self.place(shared, link, position.clamp(*allowed.start(), *allowed.end()));
        }
        self.aim_below(&best, shared, rng, effort);
    }

    fn aim_below(&mut self, best: &Candidate, shared: &Shared, rng: &mut Rng, effort: &mut Effort) {
        let routing = best.cost - best.levels.values().map(|level| level.cost).sum::<f64>();
        (self.record, self.target) = (
            best.cost,
            shared.precision.cutoff(best.cost).min(best.cost * (1.0 - tune!("AIM", 1e-4) * f64::from(routing > 0.0))),
        );
        self.reserve = routing * (1.0 - tune!("RESERVE", 0.03) * rng.f64());
        self.cost = self.levels.values().map(|level| level.cost).sum();
        self.inequalities.refresh(&self.levels, self.target - self.cost);
        effort.spend(self.inequalities.len() * self.levels.len());
    }

    fn place(&mut self, shared: &Shared, link: LinkId, position: usize) {
        let (ladder, state) = (&shared.problem.ladders[link], &mut self.links[link]);
        let level = ladder.level(position);
        let change = |to: Option<usize>| {
            let other = to.filter(|to| state.allowed.contains(to)).map_or(level, |to| ladder.level(to));
            ((other.capacity - level.capacity) as f32, (other.cost - level.cost) as f32)
        };
        state.moves = [
            [1, 2].map(|steps| change(position.checked_sub(steps))),
            [1, 2].map(|steps| change(Some(position + steps))),
        ];
        (state.position, self.levels[link]) = (position, level);
    }

    /// Makes the move that adds least to the penalties for the cost that it saves, or takes most off for what it adds.
    /// If an inequality is named, the move must help it. False if there is no such move.
    fn make_best_move(
        &mut self,
        shared: &Shared,
        way: Way,
        helping: Option<usize>,
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> bool {
        let mut best = None;
        for steps in 1..=tune!("REACH2", 1) as usize {
            let mut moves = self.inequalities.no_moves();
            for (link, state) in self.links.iter() {
                let (capacity, cost) = state.moves[way as usize][steps - 1];
                if helping.is_none_or(|row| self.inequalities.effect(row, link, capacity, cost) > 0.0) {
                    (moves.capacities[link.index()], moves.costs[link.index()]) = (capacity, cost);
                }
            }
            let (scores, work) = self.inequalities.score(&moves);
            effort.spend(work + 12 * scores.len());
            for (link, state) in self.links.iter().filter(|(link, _)| moves.capacities[link.index()] != 0.0) {
                let ratio = scores[link.index()] / moves.costs[link.index()].abs().max(f32::MIN_POSITIVE);
                let key = (state.tabu[way as usize] > self.step, ratio, state.changed_at, link, steps);
                best = if best.is_none_or(|best| key < best) { Some(key) } else { best };
            }
        }
        let Some((.., link, steps)) = best else { return false };
        let (state, before) = (&mut self.links[link], self.levels[link].cost);
        let (capacity, cost) = state.moves[way as usize][steps - 1];
        (state.changed_at, state.tabu[1 - way as usize]) =
            (self.step, self.step + tune!("TEN", 1) as u64 + rng.u64(..=tune!("TENR", 3) as u64));
        let position = if way == Way::Up { state.position + steps } else { state.position - steps };
        self.inequalities.apply(link, capacity, cost);
        self.place(shared, link, position);
        self.cost += self.levels[link].cost - before;
        true
    }

    /// Returns whether it improved the incumbent.
    fn step(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) -> bool {
        self.step += 1;
        effort.spend(200 + self.inequalities.len());
        if self.step.is_multiple_of(tune!("DECAYN", 256) as u64) {
            self.inequalities.fade_penalties(tune!("WDECAY", 0.9) as f32);
        }
        if self.step.is_multiple_of(2048) {
            self.aim_below(&shared.incumbent(), shared, rng, effort);
        }
        if self.step.is_multiple_of(tune!("CRET", 1e12) as u64) {
            self.restart(shared, rng, effort);
        }
        if self.step.is_power_of_two() && self.step > 1000 {
            log!(
                "cover step {} cuts/balance/exact (n, us) {:?} pool {}",
                self.step,
                self.stats,
                self.inequalities.len()
            );
        }
        while self.cost + self.reserve > self.target && self.make_best_move(shared, Way::Down, None, rng, effort) {}
        let Some(broken) = self.inequalities.penalise(self.step, rng) else { return self.examine(shared, rng, effort) };
        let ways = if self.reserve > 0.0 && rng.f64() < tune!("DOWNP", 0.3) {
            [Way::Down, Way::Up]
        } else {
            [Way::Up, Way::Down]
        };
        ways.into_iter().any(|way| self.make_best_move(shared, way, Some(broken), rng, effort));
        false
    }

    /// Learns an inequality that the levels break, or else makes a design of them.
    fn examine(&mut self, shared: &Shared, rng: &mut Rng, effort: &mut Effort) -> bool {
        let (problem, budget) = (&shared.problem, self.target - self.cost);
        let mut suspects: Vec<LinkId> = problem.links().collect();
        suspects.sort_by_key(|&link| std::cmp::Reverse(self.links[link].changed_at));
        let t = crate::now();
        let sets = self.cut_search.short_sets(problem, &self.levels, &suspects, rng, effort);
        let cut_sets = sets.iter().flat_map(|set| shared.pool.cut_sets(set));
        let mut broken: Vec<_> = cut_sets
            .filter(|cut_set| cut_set.supply(|link| self.levels[link].capacity) < cut_set.demand)
            .map(|cut_set| Inequality::of(&cut_set, suspects.len()))
            .collect();
        self.stats[0] += 1;
        self.stats[1] += ((crate::now() - t) * 1e6) as u64;
        if broken.is_empty() {
            let t = crate::now();
            let mut verdict = self.balance.test(&self.levels, budget, effort);
            self.stats[2] += 1;
            self.stats[3] += ((crate::now() - t) * 1e6) as u64;
            if verdict.may_fit {
                let t = crate::now();
                let base = Candidate {
                    flows: self.balance.flows(problem),
                    levels: self.levels.clone(),
                    cost: self.record,
                    finding: Finding::Covering,
                };
                let leaf = self.router.route_levels(&base, &shared.incumbent(), rng, effort).0;
                self.stats[4] += 1;
                self.stats[5] += ((crate::now() - t) * 1e6) as u64;
                match leaf {
                    Leaf::Design(design) => {
                        if shared.offer(design.clone()) {
                            self.aim_below(&design, shared, rng, effort);
                            return true;
                        }
                    }
                    Leaf::Breaks(inequality) => verdict.inequality = Inequality::of(&inequality, suspects.len()),
                    Leaf::Nothing => {}
                }
            }
            for (link, &most) in verdict.inequality.most.iter().filter(|&(_, &most)| most > 0.0) {
                let weight = &mut verdict.inequality.weights[link];
                *weight = weight.min(most / problem.ladders[link].level(1).capacity);
            }
            let w = &verdict.inequality.weights;
            verdict.inequality.margin = tune!("MARGIN", 1)
                * (w.values().map(|w| w * w).sum::<f64>().sqrt() / w.values().fold(0.0, |a: f64, &b| a.max(b)))
                    .powf(tune!("MPOW", 0));
            broken.push(verdict.inequality);
        }
        for inequality in &broken {
            self.inequalities.add(inequality, &self.levels, budget, true, self.step);
            effort.spend(self.inequalities.len() + 20 * suspects.len());
        }
        false
    }
}
