//! Working and spare capacity together, for designs with a routing for each failure.
//!
//! A link's load is the largest over many states, so moving any one flow seldom saves anything. Here each state's load
//! has a price of its own, by the method of multipliers. Capacities are first continuous, are then fixed to levels a few
//! at a time, and at last the prices rise until everything fits.

mod lagrangian;

use fastrand::Rng;
use lagrangian::AugmentedLagrangian;

use super::Method;
use crate::design::{Backup, Flow};
use crate::problem::{DemandId, Level, LinkId, LinkMap, Problem, Scenario, SearchProblem, Splitting};
use crate::solver::deep::candidate::Candidate;
use crate::solver::deep::shared::Shared;
use crate::solver::draft::Draft;
use crate::solver::effort::Effort;
use crate::solver::features::Support;
use crate::solver::step::Finding;
use crate::solver::tolerance::{TINY_PRICE, is_cheaper};

/// Its weight among the methods for the first two cycles. After those it must earn it.
const SHARE: f64 = 8.0;
/// The traffic moves in about this many pieces, but in at least one for each demand.
const PIECES: f64 = 600.0;
const MAX_PIECES_A_DEMAND: f64 = 12.0;
/// The overload at which a link's price reaches its rate, as a share of the mean capacity.
const UNIT_OVERLOAD: f64 = 0.15;
/// The sweeps of a first cycle before fixing begins, and before it ends.
const PHASES: [usize; 2] = [12, 36];
const MAX_FITTING_SWEEPS: usize = 300;
/// How far a multiplier follows an overload and a slack: until all links are fixed, and after.
const FIXING_STEPS: (f64, f64) = (0.5, 0.5);
const FITTING_STEPS: (f64, f64) = (1.0, 0.1);
/// A capacity that is less than this share of the way to the next level is rounded down.
const ROUND_DOWN_BELOW: f64 = 0.4;
/// A link goes a level up at this violation. While fitting, the limit shrinks by the factor with each sweep.
const MAX_VIOLATION: f64 = 3.0;
const VIOLATION_DECAY: f64 = 0.97;
/// Of so many overloaded links, one more may go up in a sweep.
const OVERLOADED_A_RELIEF: usize = 20;
const NOISE: f64 = 0.3;
/// The share of the links that a later cycle frees, and of the sweeps that it takes.
const RELEASED: f64 = 0.4;
/// In the middle of a cycle, a design is handed in only if it saves this share.
const WORTH_OFFERING: f64 = 0.01;
/// In demands times links. Under it, its share shrinks, for the exact method.
const SMALL_SIZE: f64 = 1000.0;

fn size(problem: &Problem) -> f64 {
    (problem.network.demands.len() * problem.network.link_count()) as f64
}

pub(super) struct SpareCapacity {
    rng: Rng,
    cycle: Option<Cycle>,
    cycles: usize,
}

struct Cycle {
    lagrangian: AugmentedLagrangian,
    pieces: Vec<(DemandId, Flow)>,
    /// The pieces that this sweep has still to move.
    waiting: Vec<usize>,
    /// The level of each link that is fixed.
    fixed: LinkMap<Option<Level>>,
    rates: LinkMap<f64>,
    /// Sweeps so far, and those before fixing begins and before it ends.
    sweeps: usize,
    phases: [usize; 2],
    noise: Vec<f64>,
    /// The cost of the design that its pieces last stood for.
    cost: f64,
}

impl Method for SpareCapacity {
    fn supports(problem: &SearchProblem) -> bool {
        Support::CHOSEN_PATHS.covers(problem)
    }

    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        let applies =
            shared.problem.model.restores() && size(&shared.problem) <= shared.limits.demands_times_links as f64;
        applies.then_some(Self { rng, cycle: None, cycles: 0 })
    }

    fn share(&self, shared: &Shared, success: f64) -> f64 {
        SHARE * (size(&shared.problem) / SMALL_SIZE).min(1.0) * if self.cycles < 2 { 1.0 } else { 0.1 + success }
    }

    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        let mut has_improved = false;
        while !effort.is_over() {
            let cycle = self.cycle.get_or_insert_with(|| Cycle::new(&shared.problem, &shared.incumbent()));
            if let Some(piece) = cycle.waiting.pop() {
                let offset = self.rng.usize(..=cycle.noise.len() - cycle.fixed.len());
                let (demand, flow) = &mut cycle.pieces[piece];
                cycle.lagrangian.reroute(*demand, flow, &cycle.noise[offset..], effort);
                continue;
            }
            let is_over = !cycle.begin_sweep(&shared.problem, shared.cost(), &mut self.rng, effort);
            if is_over || cycle.cost < shared.cost() * (1.0 - WORTH_OFFERING) {
                has_improved |= cycle.offer(shared, effort);
            }
            if is_over {
                self.cycles += 1;
                cycle.release(shared, &mut self.rng);
            }
        }
        has_improved
    }
}

/// The design's flows in pieces of about `size`, each with a backup for just the failures that cut it.
fn pieces_of(problem: &Problem, design: &Candidate, size: f64) -> Vec<(DemandId, Flow)> {
    let mut pieces = Vec::new();
    for (demand, flows) in design.flows.iter().filter(|(_, flows)| !flows.is_empty()) {
        let traffic = problem.traffic(demand);
        let value = problem.network[demand].value;
        let unit = problem.network[demand].unit;
        let count = if problem.model.routing.splitting() == Splitting::Never { 1.0 } else { (traffic / size).ceil() };
        // Whole pieces fill whole capacities exactly.
        let is_whole =
            problem.model.routing.splitting() == Splitting::WholeUnits || value.fract() == 0.0 && value >= count;
        let edge = |piece: f64| if is_whole { (value * piece / count).round() * unit } else { traffic * piece / count };
        for [from, to] in (0..count as usize)
            .map(|piece| [edge(piece as f64), edge(piece as f64 + 1.0)])
            .filter(|[from, to]| to > from)
        {
            let mut reached =
                flows.iter().scan(0.0, |sum, flow| Some((std::mem::replace(sum, *sum + flow.amount), flow)));
            let flow = reached
                .by_ref()
                .take_while(|&(before, _)| before <= (from + to) / 2.0)
                .last()
                .map_or(&flows[0], |(_, flow)| flow);
            let backup = |failed| Backup { failed: Some(failed), path: flow.path_without(failed).clone() };
            let backups = problem.threats(demand, &flow.path).into_iter().map(backup).collect();
            pieces.push((demand, Flow { amount: to - from, path: flow.path.clone(), backups }));
        }
    }
    pieces
}

impl Cycle {
    fn new(problem: &SearchProblem, design: &Candidate) -> Self {
        let mut costs: Vec<f64> = problem.ordinary_links().map(|link| problem.unit_cost(link)).collect();
        costs.sort_by(f64::total_cmp);
        let least_rate = costs
            .get(costs.len() / 2)
            .map_or(0.0, |median| 0.1 * median)
            .max(costs.last().map_or(0.0, |most| 1e-3 * most))
            .max(TINY_PRICE);
        let rates = problem.network.per_link(|link| problem.unit_cost(link).max(least_rate));
        let open: Vec<f64> = design
            .levels
            .values()
            .map(|level| level.capacity.min(problem.total_traffic()))
            .filter(|&capacity| capacity > 0.0)
            .collect();
        let unit_overload =
            (UNIT_OVERLOAD * open.iter().sum::<f64>() / open.len().max(1) as f64).max(f64::MIN_POSITIVE);
        let mut cycle = Self {
            lagrangian: AugmentedLagrangian::new(problem, rates.clone(), unit_overload),
            pieces: Vec::new(),
            waiting: Vec::new(),
            fixed: rates.map(|_| None),
            rates,
            sweeps: 0,
            phases: PHASES,
            noise: Vec::new(),
            cost: design.cost,
        };
        cycle.take_up(problem, design);
        cycle
    }

    fn take_up(&mut self, problem: &Problem, design: &Candidate) {
        for (demand, flow) in &self.pieces {
            self.lagrangian.carry(*demand, flow, -1.0);
        }
        let count = PIECES.clamp(design.flows.len() as f64, MAX_PIECES_A_DEMAND * design.flows.len() as f64);
        self.pieces = pieces_of(problem, design, problem.total_traffic() / count);
        for (demand, flow) in &self.pieces {
            self.lagrangian.carry(*demand, flow, 1.0);
        }
    }

    /// Starts another cycle from the best design, with the links around some node free again.
    fn release(&mut self, shared: &Shared, rng: &mut Rng) {
        let problem = &shared.problem;
        let best = shared.incumbent();
        if is_cheaper(best.cost, self.cost) {
            self.take_up(problem, &best);
        }
        let network = &problem.network;
        self.fixed = best.levels.map(|&level| Some(level));
        let mut left = (network.link_count() as f64 * RELEASED * (0.5 + rng.f64())) as usize + 2;
        let mut reached = Vec::new();
        reached.extend(rng.choice(network.nodes().collect::<Vec<_>>()));
        while let Some(node) =
            (left > 0 && !reached.is_empty()).then(|| reached.remove(rng.usize(..reached.len().min(3))))
        {
            for link in problem.links().filter(|&link| network.cuts(Scenario::Node(node), link)) {
                if self.fixed[link].take().is_some() {
                    reached.extend(<[_; 2]>::from(network.ends(link)).into_iter().filter(|&end| end != node));
                    left = left.saturating_sub(1);
                }
            }
        }
        self.phases = PHASES.map(|sweeps| (sweeps as f64 * RELEASED).ceil() as usize);
        self.sweeps = 0;
    }

    /// The capacity at which a free link's price meets what capacity costs there.
    fn balance(&self, problem: &Problem, link: LinkId) -> f64 {
        let ladder = &problem.ladders[link];
        let level = problem.cover(link, self.lagrangian.load(link).max(2.0 * problem.tolerance));
        let bought = (level.cost - ladder.ground().cost) / (level.capacity - ladder.ground().capacity);
        let slope = if bought.is_finite() { bought } else { ladder.rate() } + problem.network[link].routing_cost;
        self.lagrangian
            .target_for(link, (slope / self.rates[link]).max(0.01))
            .clamp(ladder.ground().capacity, ladder.max_capacity())
    }

    /// Fixes the free links that are nearest to a level.
    fn fix_some(&mut self, problem: &Problem) {
        let rounded = |link: LinkId| {
            let target = self.lagrangian.targets[link];
            let up = problem.cover(link, self.lagrangian.targets[link]);
            let down = problem.ladders[link].below(up.capacity).next().unwrap_or(up);
            let share = (target - down.capacity) / (up.capacity - down.capacity).max(f64::MIN_POSITIVE);
            let threshold = ROUND_DOWN_BELOW;
            if share < threshold {
                (share / threshold, link, down)
            } else {
                ((1.0 - share) / (1.0 - threshold), link, up)
            }
        };
        let mut free: Vec<_> = problem.links().filter(|&link| self.fixed[link].is_none()).map(rounded).collect();
        free.sort_by(|a, b| a.0.total_cmp(&b.0));
        let count = free.len().div_ceil(self.phases[1].saturating_sub(self.sweeps).max(1));
        for &(_, link, level) in &free[..count] {
            self.fixed[link] = Some(level);
        }
    }

    /// Moves the fixed links that are most violated a level up, if that is by more than `most`.
    fn relieve(&mut self, problem: &Problem, most: f64) {
        let overloaded = problem.links().filter(|&link| {
            self.fixed[link].is_some_and(|level| {
                level.capacity < problem.ladders[link].max_capacity()
                    && self.lagrangian.load(link) > level.capacity + problem.tolerance
            })
        });
        let mut violated: Vec<_> = overloaded.map(|link| (self.lagrangian.violation(link), link)).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(1 + violated.len() / OVERLOADED_A_RELIEF);
        for (_, link) in violated.into_iter().filter(|&(violation, _)| violation > most) {
            let ladder = &problem.ladders[link];
            let needed = if ladder.is_linear() {
                self.lagrangian.load(link)
            } else {
                self.lagrangian.targets[link] + 2.0 * problem.tolerance
            };
            self.fixed[link] = Some(problem.cover(link, needed));
        }
    }

    /// False once the cycle is over.
    fn begin_sweep(&mut self, problem: &Problem, to_beat: f64, rng: &mut Rng, effort: &mut Effort) -> bool {
        let is_fitting = self.sweeps > self.phases[1];
        if self.sweeps >= self.phases[0] {
            self.fix_some(problem);
        }
        let patience = VIOLATION_DECAY.powi(self.sweeps.saturating_sub(self.phases[1]) as i32);
        self.relieve(problem, patience * MAX_VIOLATION);
        let loads = problem.network.per_link(|link| self.lagrangian.load(link));
        for link in problem.links() {
            let needed = problem.cover(link, loads[link]);
            self.fixed[link] =
                self.fixed[link].map(|level| if needed.capacity < level.capacity { needed } else { level });
            self.lagrangian.targets[link] =
                self.fixed[link].map_or_else(|| self.balance(problem, link), |level| level.capacity);
        }
        let (up, down) = if is_fitting { FITTING_STEPS } else { FIXING_STEPS };
        self.lagrangian.update_multipliers(up, down);
        let overloaded =
            problem.network.per_link(|link| loads[link] > self.lagrangian.targets[link] + problem.tolerance);
        self.cost = loads.iter().map(|(link, &load)| problem.cost_of_load(link, load)).sum();
        let aimed_at =
            self.fixed.iter().filter_map(|(link, &level)| Some(problem.link_cost(link, level?, loads[link]))).sum();
        let is_over = overloaded.values().all(|is_over| !is_over)
            || !is_cheaper(aimed_at, to_beat)
            || self.sweeps > self.phases[1] + MAX_FITTING_SWEEPS;
        let moves = |&piece: &usize| !is_fitting || self.lagrangian.is_overloading(&self.pieces[piece], &overloaded);
        effort.spend(30 * loads.len() * problem.scenarios.all.len() + 60 * self.pieces.len());
        if is_fitting && is_over {
            return false;
        }
        self.waiting = (0..self.pieces.len()).filter(moves).collect();
        rng.shuffle(&mut self.waiting);
        self.noise = (0..loads.len() + 256).map(|_| 1.0 + NOISE * rng.f64()).collect();
        self.sweeps += 1;
        true
    }

    fn offer(&self, shared: &Shared, effort: &mut Effort) -> bool {
        is_cheaper(self.cost, shared.cost()) && {
            let mut draft = Draft::new(&shared.problem);
            let mut flows = shared.problem.network.demands.map(|_| Vec::new());
            for (demand, flow) in &self.pieces {
                flow.clone().join(&mut flows[*demand]);
            }
            draft.reset(&flows);
            draft.charge(effort);
            draft.fits() && shared.offer(Candidate::of(&draft, Finding::SpareCapacity))
        }
    }
}
