//! Ruin and recreate, annealed: take some traffic off the network, put it back where that is cheapest, and keep the
//! result if it is not much worse. It needs no linear program, and obeys every model as it is.

use std::sync::Arc;

use fastrand::Rng;

use super::{Candidate, Finding};
use crate::problem::{DemandId, Id, Level, LinkId, LinkMap, Problem};
use crate::solver::draft::{Ask, Draft, Lifted, Offer, Pricing};
use crate::solver::effort::{Effort, MILLISECOND, Work};

pub(super) struct Annealing {
    draft: Draft,
    rng: Rng,
    /// By link: the charge for each unit of load. Without it, paths grow long and leave no room.
    tolls: LinkMap<f64>,
    energy: f64,
    cycle: Cycle,
    /// The cost of the best design that it has been given or has found.
    record: f64,
    pub stats: [usize; 3],
}

/// One cooling, from the best design known.
#[derive(Default)]
struct Cycle {
    length: Work,
    spent: Work,
    hottest: f64,
}

/// The prices of one move.
struct Market {
    /// The levels that count as paid for.
    paid: LinkMap<Level>,
    /// A link that may not grow, and its capacity.
    capped: Option<(LinkId, f64)>,
    tolls: LinkMap<f64>,
}

impl Market {
    /// Room that is paid for costs only its toll. A new level costs its price, shared among the traffic `waiting`.
    fn pricing<'a>(&'a self, problem: &'a Problem, waiting: f64) -> impl Pricing + 'a {
        move |Ask { link, level, next, load, amount, least }: Ask| {
            let paid = if self.paid[link].capacity > level.capacity { self.paid[link] } else { level };
            let cap = self.capped.filter(|&(capped, _)| capped == link).map(|(_, cap)| cap);
            let room = cap.unwrap_or(paid.capacity) - load;
            if room >= least {
                return Offer { price: self.tolls[link], takes: room };
            }
            let next = if next.capacity >= load + amount || cap.is_some() { next } else { problem.cover(link, load + amount) };
            if cap.is_some() || next.capacity - load < least {
                return Offer::CLOSED;
            }
            let sharers = waiting.min(next.capacity - load).max(least);
            Offer { price: self.tolls[link] + (next.cost - paid.cost).max(0.0) / sharers, takes: next.capacity - load }
        }
    }
}

impl Annealing {
    pub fn new(problem: &Arc<Problem>, rng: Rng) -> Self {
        let tolls = problem.network.per_link(|_| 0.0);
        Self { draft: Draft::new(problem), rng, tolls, energy: 0.0, cycle: Cycle::default(), record: f64::INFINITY, stats: [0; 3] }
    }

    /// Searches until the effort is spent, and puts any better design in `best`.
    pub fn run(&mut self, best: &mut Candidate, effort: &mut Effort) {
        while !effort.is_over() {
            if self.cycle.spent >= self.cycle.length {
                self.reheat(best, effort);
            }
            let before = effort.spent();
            let cooled = self.cycle.spent as f64 / self.cycle.length as f64;
            let temperature = self.cycle.hottest * crate::knob!("COOL", 0.05).powf(cooled);
            let threshold = self.energy - temperature * (1.0 - self.rng.f64()).ln();
            self.stats[0] += 1;
            if self.ruin_and_recreate(threshold, effort) && self.energy() <= threshold && self.draft.fits() {
                self.draft.commit();
                self.stats[1] += 1;
                self.energy = self.energy();
                if self.draft.cost() < best.cost * (1.0 - 1e-9) {
                    *best = Candidate::of(&self.draft, Finding::Annealing);
                    effort.spend(60 * best.flows.len());
                    self.record = best.cost;
                }
            } else {
                self.draft.undo();
            }
            self.draft.charge(effort);
            effort.spend(300 + 15 * self.tolls.len());
            self.cycle.spent += effort.spent() - before;
        }
    }

    fn reheat(&mut self, best: &Candidate, effort: &mut Effort) {
        let problem = self.draft.problem.clone();
        self.draft.reset(&best.flows);
        effort.spend(200 * best.flows.len());
        self.stats[2] += 1;
        let share = crate::knob!("BETA", 0.2) * 2.0_f64.powf(2.0 * self.rng.f64() - 1.0);
        let lanes = |link: LinkId| problem.lanes.of_link(link).len() as f64;
        self.tolls = problem.network.per_link(|link| share * problem.ladders[link].rate() / lanes(link));
        self.energy = self.energy();
        let hottest = best.typical_step(&problem) * crate::knob!("HOT", 0.2) * 2.0_f64.powf(2.0 * self.rng.f64() - 1.0);
        let length = (self.cycle.length * 3 / 2).clamp(30 * MILLISECOND, crate::knob!("CYCLE", 1000.0) as Work * MILLISECOND);
        self.cycle = Cycle { length, spent: 0, hottest };
    }

    fn energy(&self) -> f64 {
        self.draft.cost() + self.draft.loads().weighted(&self.tolls)
    }

    /// Makes one move. False if it fails, or is sure to end above the threshold.
    fn ruin_and_recreate(&mut self, threshold: f64, effort: &mut Effort) -> bool {
        let problem = self.draft.problem.clone();
        let floor = self.tolls.values().sum::<f64>() / self.tolls.len() as f64 * 0.05 + 1e-12;
        let noise = crate::knob!("NOISE", 0.5);
        let tolls = problem.network.per_link(|link| (self.tolls[link] + floor) * (1.0 + noise * self.rng.f64()) + problem.network[link].routing_cost);
        let paid = if self.rng.f64() < crate::knob!("HELD", 0.5) { self.draft.levels().clone() } else { problem.network.per_link(|link| problem.ladders[link].ground()) };
        let mut market = Market { paid, capped: None, tolls };
        let mut lifted = Lifted::new();
        let kind = self.rng.f64();
        let is_ruined = if kind < crate::knob!("LOWER", 0.3) {
            self.lower_a_link(&mut market, &mut lifted)
        } else if kind < crate::knob!("LOWER", 0.3) + crate::knob!("RAISE", 0.1) {
            self.raise_a_link(&mut market, &mut lifted)
        } else {
            self.lift_some_demands(&mut lifted)
        };
        self.rng.shuffle(&mut lifted);
        if self.rng.bool() {
            lifted.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let mut waiting: f64 = lifted.iter().map(|(_, amount)| amount).sum();
        let optimism = self.rng.f64().powf(crate::knob!("OPT", 1.0));
        is_ruined
            && lifted.into_iter().enumerate().all(|(number, (demand, amount))| {
                let pricing = market.pricing(&problem, amount + optimism * (waiting - amount));
                waiting -= amount;
                effort.spend(3 * self.tolls.len());
                self.draft.place(demand, amount, usize::MAX, &pricing) && self.energy() <= threshold && (number % 16 < 15 || !effort.is_stopped())
            })
    }

    fn random_link(&mut self, is_suitable: impl Fn(&Draft, LinkId) -> bool) -> Option<LinkId> {
        (0..50).map(|_| LinkId::at(self.rng.usize(..self.tolls.len()))).find(|&link| is_suitable(&self.draft, link))
    }

    /// Takes a link down a level, or several, and lifts the traffic that no longer fits.
    fn lower_a_link(&mut self, market: &mut Market, lifted: &mut Lifted) -> bool {
        self.random_link(|draft, link| draft.levels()[link].capacity > draft.problem.ladders[link].ground().capacity)
            .is_some_and(|link| self.lower(link, market, lifted))
    }

    fn lower(&mut self, link: LinkId, market: &mut Market, lifted: &mut Lifted) -> bool {
        let problem = self.draft.problem.clone();
        let steps = if self.rng.f64() < crate::knob!("DEEPER", 0.25) { self.rng.usize(2..8) } else { 1 };
        let Some(lower) = problem.ladders[link].below(self.draft.levels()[link].capacity).take(steps).last() else { return false };
        market.capped = Some((link, lower.capacity));
        let excess = self.draft.load(link) - lower.capacity;
        self.draft.relieve(link, lower.capacity, &market.pricing(&problem, excess), &mut self.rng, lifted)
    }

    /// Gives a link its next level as if it were free, and lowers a link that it touches.
    fn raise_a_link(&mut self, market: &mut Market, lifted: &mut Lifted) -> bool {
        let problem = self.draft.problem.clone();
        let Some(lowered) = self.random_link(|draft, link| draft.levels()[link].capacity > draft.problem.ladders[link].ground().capacity) else { return false };
        let (a, b) = problem.network.ends(lowered);
        let touches = |link: LinkId| link != lowered && <[_; 2]>::from(problem.network.ends(link)).iter().any(|&end| end == a || end == b);
        let Some(raised) = self.rng.choice(problem.links().filter(|&link| touches(link)).collect::<Vec<_>>()) else { return false };
        let capacity = self.draft.levels()[raised].capacity;
        market.paid[raised] = problem.cover(raised, (capacity + 10.0 * problem.slack).max(self.draft.load(raised) + self.rng.f64() * self.draft.load(lowered)));
        self.lower(lowered, market, lifted)
    }

    /// Lifts a few demands: any, or some that share a link.
    fn lift_some_demands(&mut self, lifted: &mut Lifted) -> bool {
        let count = 1 + (self.rng.f64().powi(2) * crate::knob!("COUNT", 10.0)) as usize;
        let all = self.draft.flows().len();
        let demands = match self.random_link(|draft, link| draft.load(link) > 0.0).filter(|_| self.rng.bool()) {
            Some(link) => self.rng.choose_multiple(self.draft.users(link), count),
            None => (0..count.min(all)).map(|_| DemandId::at(self.rng.usize(..all))).collect(),
        };
        demands.into_iter().for_each(|demand| self.draft.lift(demand, lifted));
        true
    }
}
