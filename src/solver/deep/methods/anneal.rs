//! Ruin and recreate (Schrimpf and others 2000), annealed: take some traffic off the network, put it back where that is cheapest, and keep the
//! result if it is not much worse. It needs no linear program, and obeys every model as it is.

use fastrand::Rng;

use super::Method;
use crate::problem::{DemandId, Id, Level, LinkId, LinkMap, Problem, SearchProblem, Splitting, Survivability};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::draft::{Ask, Draft, Offer, Pricing, RippedUp};
use crate::solver::effort::{Effort, MILLISECOND, Work};
use crate::solver::features::Support;
use crate::solver::step::Finding;
use crate::solver::tolerance::{TINY_PRICE, is_cheaper};

struct Tuning {
    /// The charge for each unit of load, as a share of the link's rate. Without it, paths grow long and leave no room.
    /// Each cycle draws its own, from half to twice this.
    toll: f64,
    /// Likewise the first temperature, as a share of a typical step: enough to buy a level now and then.
    heat: f64,
    /// The last temperature of a cycle, as a share of its first: by then hardly a worse move stands.
    cooling: f64,
    /// Cycles start short, for a first gain soon, and grow by half. Longer ones do no better than more of them.
    cycle: [Work; 2],
    /// A cycle with fewer moves than this for each link could not undo the damage of a hot start, so it starts cooler.
    moves_a_link: f64,
    /// The share of moves that take a link down, which is what saves. The others make room.
    lowering_share: f64,
    /// The most demands that those rip up. More seldom go back as cheaply.
    max_ripped_up: f64,
    /// Copying a design takes this much work for each demand,
    copy_work: Work,
    /// and at least this many times as much goes into the search between two copies.
    search_a_copy: Work,
}

const TUNING: Tuning = Tuning {
    toll: 0.3,
    heat: 0.3,
    cooling: 0.05,
    cycle: [20 * MILLISECOND, 500 * MILLISECOND],
    moves_a_link: 10.0,
    lowering_share: 0.75,
    max_ripped_up: 16.0,
    copy_work: 200,
    search_a_copy: 10,
};

pub(super) struct Annealing {
    draft: Draft,
    rng: Rng,
    energy: Energy,
    prices: Prices,
    cycle: Cycle,
    /// The draft is the best design known, but has not been offered yet. Until it is, its cost may not rise.
    is_ahead: bool,
    work_since_copy: Work,
}

/// The draft's cost, and that with the tolls, kept up to date link by link.
struct Energy {
    /// By link: the charge for each unit of load.
    tolls: LinkMap<f64>,
    parts: LinkMap<Costs>,
    total: Costs,
}

#[derive(Clone, Copy, Default)]
struct Costs {
    cost: f64,
    tolled: f64,
}

impl Energy {
    fn new(tolls: LinkMap<f64>) -> Self {
        Self { parts: tolls.map(|_| Costs::default()), tolls, total: Costs::default() }
    }

    fn of(&mut self, draft: &mut Draft) -> Costs {
        draft.take_touched(|draft, link| {
            let cost = draft.cost_of(link);
            let part = Costs { cost, tolled: cost + self.tolls[link] * draft.loads().on_all_rows(link) };
            let before = std::mem::replace(&mut self.parts[link], part);
            self.total.cost += part.cost - before.cost;
            self.total.tolled += part.tolled - before.tolled;
        });
        self.total
    }

    /// A prohibitive price that has come and gone leaves a large rounding error in a running total.
    fn sum_anew(&mut self) -> Costs {
        let add = |sum: Costs, part: &Costs| Costs { cost: sum.cost + part.cost, tolled: sum.tolled + part.tolled };
        self.total = self.parts.values().fold(Costs::default(), add);
        self.total
    }
}

/// One cooling, from the best design known.
#[derive(Default)]
struct Cycle {
    length: Work,
    spent: Work,
    moves: u64,
    hottest: f64,
    /// The best cost at its start, and how many cycles in a row had not lowered that. Each allows a hotter start.
    began_at: f64,
    idle: u32,
}

/// The prices of one move.
#[derive(Default)]
struct Prices {
    /// The levels that count as paid for, besides the draft's own.
    paid: Option<LinkMap<Level>>,
    /// A link that may not grow, and its capacity.
    capped: Option<(LinkId, f64)>,
    /// By link: its toll, which is never quite zero, and its routing cost.
    charges: LinkMap<(f64, f64)>,
    /// Random factors for the tolls. Each move reads them from another offset, which is quicker than drawing them.
    noise: Vec<f64>,
    offset: usize,
}

impl Prices {
    /// Room that is paid for costs only its toll. A new level costs its price, shared among the traffic `waiting`.
    fn pricing<'a>(&'a self, problem: &'a Problem, waiting: f64) -> impl Pricing + 'a {
        move |Ask { link, level, next, load, amount, least }: Ask| {
            let paid = self
                .paid
                .as_ref()
                .map(|paid| paid[link])
                .filter(|paid| paid.capacity > level.capacity)
                .unwrap_or(level);
            let (toll, routing_cost) = self.charges[link];
            let toll = toll * self.noise[self.offset + link.index()] + routing_cost;
            let cap = self.capped.filter(|&(capped, _)| capped == link).map(|(_, cap)| cap);
            let room = cap.unwrap_or(paid.capacity) - load;
            if room >= least {
                return Offer { price: toll, takes: room };
            }
            let next =
                if next.capacity >= load + amount || cap.is_some() { next } else { problem.cover(link, load + amount) };
            if cap.is_some() || next.capacity - load < least {
                return Offer::CLOSED;
            }
            let sharers = waiting.min(next.capacity - load).max(least);
            Offer { price: toll + (next.cost - paid.cost).max(0.0) / sharers, takes: next.capacity - load }
        }
    }
}

impl Method for Annealing {
    fn supports(problem: &SearchProblem) -> bool {
        Support::DRAFTS.covers(problem)
    }

    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        Some(Self {
            draft: Draft::new(&shared.problem),
            rng,
            energy: Energy::new(LinkMap::default()),
            prices: Prices::default(),
            cycle: Cycle::default(),
            is_ahead: false,
            work_since_copy: 0,
        })
    }

    /// It does best where the relaxation is far from the problem.
    fn share(&self, shared: &Shared, success: f64) -> f64 {
        let model = shared.problem.model;
        let bias = match (model.routing.splitting(), model.survivability) {
            (Splitting::Free, Survivability::Unrestricted) => 0.1,
            (Splitting::Never, _) | (_, Survivability::Shared | Survivability::Unrestricted) => 4.0,
            _ => {
                // With few demands for each node, a move redesigns a good part of the network.
                let network = &shared.problem.network;
                let fewness = (3.0 * network.node_count() as f64 / network.demands.len() as f64).clamp(1.0, 8.0);
                (shared.gap() / 0.1).clamp(0.1, 2.0) * fewness
            }
        };
        (0.25 + success) * bias
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        let copy_work = TUNING.copy_work * self.draft.flows().len() as Work;
        while !effort.is_over() {
            if self.cycle.spent >= self.cycle.length {
                has_improved |= self.offer(shared, effort);
                self.reheat(&shared.incumbent(), effort);
            }
            let before = effort.spent();
            self.try_a_move(shared, effort);
            self.cycle.spent += effort.spent() - before;
            self.work_since_copy += effort.spent() - before;
            if self.work_since_copy >= TUNING.search_a_copy * copy_work {
                has_improved |= self.offer(shared, effort);
            }
        }
        // On a small problem the search may end, by a proof or a limit, before this method has another turn.
        has_improved | ((effort.is_stopped() || copy_work < MILLISECOND / 2) && self.offer(shared, effort))
    }
}

impl Annealing {
    fn try_a_move(&mut self, shared: &Shared, effort: &mut Effort) {
        let held = self.energy.of(&mut self.draft);
        let cooled = self.cycle.spent as f64 / self.cycle.length as f64;
        let temperature = self.cycle.hottest * TUNING.cooling.powf(cooled);
        let threshold = held.tolled - temperature * (1.0 - self.rng.f64()).ln();
        let is_made = self.ruin_and_recreate(threshold, effort);
        let Costs { cost, tolled } = self.energy.of(&mut self.draft);
        if is_made && tolled <= threshold && !(self.is_ahead && is_cheaper(held.cost, cost)) && self.draft.fits() {
            self.draft.commit();
            self.is_ahead = is_cheaper(self.energy.sum_anew().cost, shared.cost());
        } else {
            self.draft.undo();
            self.energy.of(&mut self.draft);
            self.energy.total = held;
        }
        self.draft.charge(effort);
        effort.spend(900 + 2 * self.prices.charges.len());
        self.cycle.moves += 1;
    }

    fn offer(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        std::mem::take(&mut self.is_ahead) && {
            self.work_since_copy = 0;
            effort.spend(TUNING.copy_work as usize * self.draft.flows().len());
            shared.offer(Candidate::of(&self.draft, Finding::Annealing))
        }
    }

    fn reheat(&mut self, best: &Candidate, effort: &mut Effort) {
        let problem = self.draft.problem.clone();
        let links = problem.network.link_count();
        self.draft.reset(&best.flows);
        let copy_work = 2 * TUNING.copy_work * best.flows.len() as Work;
        effort.spend(copy_work as usize);
        let share = TUNING.toll * 2.0_f64.powf(2.0 * self.rng.f64() - 1.0);
        let rows = |link: LinkId| problem.capacity_rows.of_link(link).len() as f64;
        let tolls = problem.network.per_link(|link| share * problem.ladders[link].rate() / rows(link));
        let floor = problem.ordinary_links().map(|link| tolls[link]).sum::<f64>() / links as f64 * 0.05 + TINY_PRICE;
        self.prices.charges =
            problem.network.per_link(|link| (tolls[link] + floor, problem.network[link].routing_cost));
        self.prices.noise = (0..links + 1024).map(|_| 1.0 + self.rng.f64()).collect();
        self.energy = Energy::new(tolls);

        let [shortest, longest] = TUNING.cycle;
        let length = (self.cycle.length * 3 / 2).clamp(shortest, longest).max(TUNING.search_a_copy * copy_work);
        // Before the first cycle, a move is taken to be a few searches over all links.
        let work_a_move = self.cycle.spent.checked_div(self.cycle.moves).unwrap_or(100 * links as Work);
        let moves_a_link = length as f64 / work_a_move as f64 / links as f64;
        let heat = TUNING.heat * (moves_a_link / TUNING.moves_a_link).min(1.0);
        let idle = if best.cost < self.cycle.began_at { 0 } else { self.cycle.idle + 1 };
        let hottest =
            best.typical_step(&problem) * heat * 2.0_f64.powf((2.0 + f64::from(idle.min(3))) * self.rng.f64() - 1.0);
        self.cycle = Cycle { length, spent: 0, moves: 0, hottest, began_at: best.cost, idle };
    }

    /// Makes one move. False if it fails, or is sure to end above the threshold.
    fn ruin_and_recreate(&mut self, threshold: f64, effort: &mut Effort) -> bool {
        let problem = self.draft.problem.clone();
        self.prices.paid = self.rng.bool().then(|| self.draft.levels().clone());
        self.prices.capped = None;
        self.prices.offset = self.rng.usize(..=self.prices.noise.len() - self.prices.charges.len());
        let mut ripped_up = RippedUp::new();
        let is_ruined = if self.rng.f64() < TUNING.lowering_share {
            self.lower_a_link(&mut ripped_up)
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
                let pricing = self.prices.pricing(&problem, amount + optimism * (waiting - amount));
                waiting -= amount;
                effort.spend(300 + 3 * self.prices.charges.len());
                self.draft.place(demand, amount, usize::MAX, &pricing)
                    && self.energy.of(&mut self.draft).tolled <= threshold
                    && (number % 16 < 15 || !effort.is_stopped())
            })
    }

    fn random_link(&mut self, is_suitable: impl Fn(&Draft, LinkId) -> bool) -> Option<LinkId> {
        (0..50)
            .map(|_| LinkId::at(self.rng.usize(..self.prices.charges.len())))
            .find(|&link| is_suitable(&self.draft, link))
    }

    /// Takes a link down a level, or several, and rips up the traffic that no longer fits.
    fn lower_a_link(&mut self, ripped_up: &mut RippedUp) -> bool {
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
        self.prices.capped = Some((link, lower.capacity));
        let excess = self.draft.load(link) - lower.capacity;
        self.draft.relieve(link, lower.capacity, &self.prices.pricing(&problem, excess), &mut self.rng, ripped_up)
    }

    /// Rips up a few demands: any, or some that share a link.
    fn rip_up_some_demands(&mut self, ripped_up: &mut RippedUp) -> bool {
        let count = 1 + (self.rng.f64().powi(2) * TUNING.max_ripped_up) as usize;
        let all = self.draft.flows().len();
        let demands = match self.random_link(|draft, link| draft.load(link) > 0.0).filter(|_| self.rng.bool()) {
            Some(link) => self.rng.choose_multiple(self.draft.users(link), count),
            None => (0..count.min(all)).map(|_| DemandId::at(self.rng.usize(..all))).collect(),
        };
        for demand in demands {
            self.draft.rip_up(demand, ripped_up);
        }
        true
    }
}
