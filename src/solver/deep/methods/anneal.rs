//! Ruin and recreate, annealed: take some traffic off the network, put it back where that is cheapest, and keep the
//! result if it is not much worse. It needs no linear program, and obeys every model as it is.

use fastrand::Rng;

use super::Method;
use crate::problem::{DemandId, Id, Level, LinkId, LinkMap, Problem, RoutingModel, Survivability};
use crate::solver::deep::candidate::{Candidate, is_cheaper};
use crate::solver::deep::shared::Shared;
use crate::solver::draft::{Ask, Draft, Offer, Pricing, RippedUp};
use crate::solver::effort::{Effort, MILLISECOND, Work};
use crate::solver::step::Finding;

/// The toll as a share of a link's rate, and the first temperature as a share of a typical step. Each cycle draws its
/// own, from half to twice these.
const TOLL: f64 = 0.3;
const HEAT: f64 = 0.3;
/// The last temperature of a cycle, as a share of its first.
const COOLING: f64 = 0.05;
const SHORTEST_CYCLE: Work = 20 * MILLISECOND;
const LONGEST_CYCLE: Work = 200 * MILLISECOND;
/// The share of moves that take a link down. The others rip up at most `MAX_RIPPED_UP` demands.
const LOWERING_SHARE: f64 = 0.75;
const MAX_RIPPED_UP: f64 = 16.0;

pub(super) struct Annealing {
    draft: Draft,
    rng: Rng,
    /// By link: the charge for each unit of load. Without it, paths grow long and leave no room.
    tolls: LinkMap<f64>,
    energy: f64,
    cycle: Cycle,
}

/// One cooling, from the best design known.
#[derive(Default)]
struct Cycle {
    length: Work,
    spent: Work,
    hottest: f64,
    /// The best cost at its start, and how many cycles in a row had not lowered that. Each allows a hotter start.
    began_at: f64,
    idle: u32,
}

/// The prices of one move.
struct Prices {
    /// The levels that count as paid for.
    paid: LinkMap<Level>,
    /// A link that may not grow, and its capacity.
    capped: Option<(LinkId, f64)>,
    tolls: LinkMap<f64>,
}

impl Prices {
    /// Room that is paid for costs only its toll. A new level costs its price, shared among the traffic `waiting`.
    fn pricing<'a>(&'a self, problem: &'a Problem, waiting: f64) -> impl Pricing + 'a {
        move |Ask { link, level, next, load, amount, least }: Ask| {
            let paid = if self.paid[link].capacity > level.capacity { self.paid[link] } else { level };
            let cap = self.capped.filter(|&(capped, _)| capped == link).map(|(_, cap)| cap);
            let room = cap.unwrap_or(paid.capacity) - load;
            if room >= least {
                return Offer { price: self.tolls[link], takes: room };
            }
            let next =
                if next.capacity >= load + amount || cap.is_some() { next } else { problem.cover(link, load + amount) };
            if cap.is_some() || next.capacity - load < least {
                return Offer::CLOSED;
            }
            let sharers = waiting.min(next.capacity - load).max(least);
            Offer { price: self.tolls[link] + (next.cost - paid.cost).max(0.0) / sharers, takes: next.capacity - load }
        }
    }
}

impl Method for Annealing {
    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let problem = &shared.problem;
        let tolls = problem.network.per_link(|_| 0.0);
        Some(Self { draft: Draft::new(problem), rng, tolls, energy: 0.0, cycle: Cycle::default() })
    }

    /// It does best where the relaxation is far from the problem.
    fn share(&self, shared: &Shared, success: f64) -> f64 {
        let model = shared.problem.model;
        let bias = match (model.routing, model.survivability) {
            (RoutingModel::Continuous, Survivability::Unrestricted) => 0.1,
            (RoutingModel::SinglePath, _) | (_, Survivability::Shared | Survivability::Unrestricted) => 2.0,
            _ => (shared.gap() / 0.2).clamp(0.05, 1.0),
        };
        (0.25 + success) * bias
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        while !effort.is_over() {
            if self.cycle.spent >= self.cycle.length {
                self.reheat(&shared.incumbent(), effort);
            }
            let before = effort.spent();
            let cooled = self.cycle.spent as f64 / self.cycle.length as f64;
            let temperature = self.cycle.hottest * COOLING.powf(cooled);
            let threshold = self.energy - temperature * (1.0 - self.rng.f64()).ln();
            if self.ruin_and_recreate(threshold, effort) && self.energy() <= threshold && self.draft.fits() {
                self.draft.commit();
                self.energy = self.energy();
                if is_cheaper(self.draft.cost(), shared.cost()) {
                    has_improved |= shared.offer(Candidate::of(&self.draft, Finding::Annealing));
                    effort.spend(60 * self.draft.flows().len());
                }
            } else {
                self.draft.undo();
            }
            self.draft.charge(effort);
            effort.spend(300 + 15 * self.tolls.len());
            self.cycle.spent += effort.spent() - before;
        }
        has_improved
    }
}

impl Annealing {
    fn reheat(&mut self, best: &Candidate, effort: &mut Effort) {
        let problem = self.draft.problem.clone();
        self.draft.reset(&best.flows);
        effort.spend(200 * best.flows.len());
        let share = TOLL * 2.0_f64.powf(2.0 * self.rng.f64() - 1.0);
        let rows = |link: LinkId| problem.capacity_rows.of_link(link).len() as f64;
        self.tolls = problem.network.per_link(|link| share * problem.ladders[link].rate() / rows(link));
        self.energy = self.energy();
        let idle = if best.cost < self.cycle.began_at { 0 } else { self.cycle.idle + 1 };
        let hottest =
            best.typical_step(&problem) * HEAT * 2.0_f64.powf((2.0 + f64::from(idle.min(3))) * self.rng.f64() - 1.0);
        let length = (self.cycle.length * 3 / 2).clamp(SHORTEST_CYCLE, LONGEST_CYCLE);
        self.cycle = Cycle { length, spent: 0, hottest, began_at: best.cost, idle };
    }

    fn energy(&self) -> f64 {
        self.draft.cost() + self.draft.loads().weighted(&self.tolls)
    }

    /// Makes one move. False if it fails, or is sure to end above the threshold.
    fn ruin_and_recreate(&mut self, threshold: f64, effort: &mut Effort) -> bool {
        let problem = self.draft.problem.clone();
        let floor = problem.ordinary_links().map(|link| self.tolls[link]).sum::<f64>() / self.tolls.len() as f64 * 0.05
            + 1e-100;
        let tolls = problem
            .network
            .per_link(|link| (self.tolls[link] + floor) * (1.0 + self.rng.f64()) + problem.network[link].routing_cost);
        let paid = if self.rng.bool() {
            self.draft.levels().clone()
        } else {
            problem.network.per_link(|link| problem.ladders[link].ground())
        };
        let mut prices = Prices { paid, capped: None, tolls };
        let mut ripped_up = RippedUp::new();
        let is_ruined = if self.rng.f64() < LOWERING_SHARE {
            self.lower_a_link(&mut prices, &mut ripped_up)
        } else {
            self.rip_up_some_demands(&mut ripped_up)
        };
        self.rng.shuffle(&mut ripped_up);
        if self.rng.bool() {
            ripped_up.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let mut waiting: f64 = ripped_up.iter().map(|(_, amount)| amount).sum();
        let optimism = self.rng.f64().sqrt();
        is_ruined
            && ripped_up.into_iter().enumerate().all(|(number, (demand, amount))| {
                let pricing = prices.pricing(&problem, amount + optimism * (waiting - amount));
                waiting -= amount;
                effort.spend(3 * self.tolls.len());
                self.draft.place(demand, amount, usize::MAX, &pricing)
                    && self.energy() <= threshold
                    && (number % 16 < 15 || !effort.is_stopped())
            })
    }

    fn random_link(&mut self, is_suitable: impl Fn(&Draft, LinkId) -> bool) -> Option<LinkId> {
        (0..50).map(|_| LinkId::at(self.rng.usize(..self.tolls.len()))).find(|&link| is_suitable(&self.draft, link))
    }

    /// Takes a link down a level, or several, and rips up the traffic that no longer fits.
    fn lower_a_link(&mut self, prices: &mut Prices, ripped_up: &mut RippedUp) -> bool {
        let can_shrink =
            |draft: &Draft, link: LinkId| draft.levels()[link].capacity > draft.problem.ladders[link].ground().capacity;
        let Some(link) = self.random_link(can_shrink) else { return false };
        let problem = self.draft.problem.clone();
        let steps = match self.rng.u8(..8) {
            0 | 1 => self.rng.usize(2..8),
            // Only closing a link saves its setup cost.
            2..5 if problem.fixed_cost(link) > 0.0 => 100,
            _ => 1,
        };
        let Some(lower) = problem.ladders[link].below(self.draft.levels()[link].capacity).take(steps).last() else {
            return false;
        };
        prices.capped = Some((link, lower.capacity));
        let excess = self.draft.load(link) - lower.capacity;
        self.draft.relieve(link, lower.capacity, &prices.pricing(&problem, excess), &mut self.rng, ripped_up)
    }

    /// Rips up a few demands: any, or some that share a link.
    fn rip_up_some_demands(&mut self, ripped_up: &mut RippedUp) -> bool {
        let count = 1 + (self.rng.f64().powi(2) * MAX_RIPPED_UP) as usize;
        let all = self.draft.flows().len();
        let demands = match self.random_link(|draft, link| draft.load(link) > 0.0).filter(|_| self.rng.bool()) {
            Some(link) => self.rng.choose_multiple(self.draft.users(link), count),
            None => (0..count.min(all)).map(|_| DemandId::at(self.rng.usize(..all))).collect(),
        };
        demands.into_iter().for_each(|demand| self.draft.rip_up(demand, ripped_up));
        true
    }
}
