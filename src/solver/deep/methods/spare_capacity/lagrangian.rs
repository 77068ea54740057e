//! The augmented Lagrangian of "in every state, each load is within its link's target", and the flow that adds least to it.

use crate::design::{Backup, Flow};
use crate::problem::PeriodId;
use crate::problem::{DemandId, Finder, Hop, Id, LinkId, LinkMap, Path, Scenario, SearchProblem};
use crate::solver::effort::Effort;

/// A path pays this share of a link's rate even where there is room, which keeps paths short.
const TOLL: f64 = 0.002;

pub(super) struct AugmentedLagrangian {
    problem: SearchProblem,
    finder: Finder,
    /// The normal state comes last.
    states: usize,
    /// By capacity row, then state: the multiplier in units of load, and that plus the load.
    multipliers: Vec<f64>,
    shifted_loads: Vec<f64>,
    pub targets: LinkMap<f64>,
    /// What a unit costs on the link where the shifted_loads pass its target by `unit_overload` in all.
    rates: LinkMap<f64>,
    unit_overload: f64,
    /// That of the piece at hand.
    period: PeriodId,
    /// By capacity row: its price in all states together.
    totals: Vec<f64>,
}

/// What adding `amount` to an excess adds to half its square, for each unit.
#[inline]
fn growth(excess: f64, amount: f64) -> f64 {
    let over = |excess: f64| if excess > 0.0 { excess } else { 0.0 };
    (over(excess + amount) + over(excess)) * (over(excess + amount) - over(excess))
}

impl AugmentedLagrangian {
    pub fn new(problem: &SearchProblem, rates: LinkMap<f64>, unit_overload: f64) -> Self {
        let rows = problem.capacity_rows.count();
        let states = problem.scenarios.all.len() + 1;
        Self {
            problem: problem.clone(),
            finder: problem.finder(),
            states,
            multipliers: vec![0.0; rows * states],
            shifted_loads: vec![0.0; rows * states],
            targets: rates.map(|_| 0.0),
            rates,
            unit_overload,
            period: PeriodId::FIRST,
            totals: vec![0.0; rows],
        }
    }

    fn cells(&self, link: LinkId) -> std::ops::Range<usize> {
        let rows = self.problem.capacity_rows.of_link(link);
        rows.start * self.states..rows.end * self.states
    }

    fn cell(&self, hop: Hop, period: PeriodId, failed: Scenario) -> usize {
        self.problem.capacity_rows.of_hop(hop, period) * self.states + self.problem.scenarios.place(failed)
    }

    /// Puts the flow on its paths, or with a sign of -1 takes it off.
    pub fn carry(&mut self, demand: DemandId, flow: &Flow, sign: f64) {
        let period = self.problem.period_of(demand);
        let amount = sign * flow.amount;
        let scenarios = &self.problem.scenarios;
        let excusing = self.problem.excusals.of(demand);
        for &hop in &flow.path {
            let first = self.problem.capacity_rows.of_hop(hop, period) * self.states;
            for shifted in &mut self.shifted_loads[first..first + self.states] {
                *shifted += amount;
            }
            for failed in flow.backups.iter().filter_map(|backup| backup.failed).chain(excusing.iter().copied()) {
                self.shifted_loads[first + scenarios.place(failed)] -= amount;
            }
        }
        for (failed, backup) in flow.backups.iter().filter_map(|backup| Some((backup.failed?, backup))) {
            for &hop in &backup.path {
                let cell = self.cell(hop, period, failed);
                self.shifted_loads[cell] += amount;
            }
        }
    }

    /// In the worst state.
    pub fn load(&self, link: LinkId) -> f64 {
        self.cells(link).map(|cell| self.shifted_loads[cell] - self.multipliers[cell]).fold(0.0, f64::max)
    }

    /// What one more unit of target would save, as a multiple of the link's rate.
    pub fn violation(&self, link: LinkId) -> f64 {
        self.shifted_loads[self.cells(link)].iter().map(|shifted| (shifted - self.targets[link]).max(0.0)).sum::<f64>()
            / self.unit_overload
    }

    /// The target at which the link's violation would be this.
    pub fn target_for(&self, link: LinkId, violation: f64) -> f64 {
        let shifted_loads = &self.shifted_loads[self.cells(link)];
        let mut target = shifted_loads.iter().copied().fold(0.0, f64::max) - violation * self.unit_overload;
        for _ in 0..8 {
            let (sum, count) = shifted_loads
                .iter()
                .filter(|&&shifted| shifted > target)
                .fold((0.0, 0.0), |(sum, count), shifted| (sum + shifted, count + 1.0));
            target = if count > 0.0 { (sum - violation * self.unit_overload) / count } else { target };
        }
        target
    }

    /// A multiplier rises by `up` times its overload, and falls by `down` times its slack.
    pub fn update_multipliers(&mut self, up: f64, down: f64) {
        for link in self.problem.links() {
            for cell in self.cells(link) {
                let load = self.shifted_loads[cell] - self.multipliers[cell];
                let overload = load - self.targets[link];
                self.multipliers[cell] =
                    (self.multipliers[cell] + overload * if overload > 0.0 { up } else { down }).max(0.0);
                self.shifted_loads[cell] = load + self.multipliers[cell];
            }
        }
    }

    /// Whether the flow is part of a load that is over its target.
    pub fn is_overloading(&self, (demand, flow): &(DemandId, Flow), overloaded: &LinkMap<bool>) -> bool {
        let period = self.problem.period_of(*demand);
        let is_over = |hop: Hop, failed| {
            let cell = self.cell(hop, period, failed);
            overloaded[hop.link()]
                && self.shifted_loads[cell] - self.multipliers[cell] > self.targets[hop.link()] + self.problem.tolerance
        };
        flow.path.iter().any(|hop| overloaded[hop.link()])
            || flow
                .backups
                .iter()
                .any(|backup| backup.failed.is_some_and(|failed| backup.path.iter().any(|&hop| is_over(hop, failed))))
    }

    fn price(&self, hop: Hop, failed: Scenario, amount: f64) -> f64 {
        self.rates[hop.link()]
            * growth(self.shifted_loads[self.cell(hop, self.period, failed)] - self.targets[hop.link()], amount)
    }

    /// Moves a flow to where it adds least. `noise` disturbs the search for another working path.
    pub fn reroute(&mut self, demand: DemandId, flow: &mut Flow, noise: &[f64], effort: &mut Effort) {
        self.carry(demand, flow, -1.0);
        let rows = self.problem.capacity_rows;
        let amount = flow.amount;
        let period = self.problem.period_of(demand);
        self.period = period;
        for (row, shifted_loads) in self
            .shifted_loads
            .chunks_exact(self.states)
            .enumerate()
            .skip(period.position())
            .step_by(rows.periods().len())
        {
            let target = self.targets[rows.link(row)];
            let mut sums = [0.0; 4];
            // Four sums, so that the compiler may use vector instructions.
            let (quads, rest) = shifted_loads.as_chunks::<4>();
            for quad in quads {
                for lane in 0..4 {
                    sums[lane] += growth(quad[lane] - target, amount);
                }
            }
            let rest: f64 = rest.iter().map(|shifted| growth(shifted - target, amount)).sum();
            self.totals[row] = self.rates[rows.link(row)] * (sums.iter().sum::<f64>() + rest);
        }
        let kept = self.protected(demand, flow.path.clone(), flow, f64::INFINITY);
        let (held, for_backups) =
            kept.as_ref().map_or((f64::INFINITY, 0.0), |&(cost, for_backups, _)| (cost, for_backups));
        // Each link of a path brings failures that need backups, at about what those of the present path cost.
        let toll = self.toll(amount);
        let for_each = for_backups / flow.path.len() as f64;
        let Self { finder, totals, rates, .. } = self;
        let length = |hop: Hop| {
            (totals[rows.of_hop(hop, period)] + toll * rates[hop.link()] + for_each) * noise[hop.link().index()]
        };
        let other = finder.path(demand, usize::MAX, length).filter(|path| *path != flow.path);
        let other = other.and_then(|path| self.protected(demand, path, flow, held));
        if let Some((.., better)) = other.or(kept) {
            *flow = better;
        }
        self.carry(demand, flow, 1.0);
        effort.spend(
            self.shifted_loads.len() / 2
                + 9 * std::mem::take(&mut self.finder.hops_seen) as usize
                + 300 * flow.backups.len(),
        );
    }

    fn toll(&self, amount: f64) -> f64 {
        2.0 * amount * self.unit_overload * TOLL
    }

    /// The flow on this path with its cheapest backups, after its cost and theirs, if that is under `to_beat`.
    fn protected(&mut self, demand: DemandId, path: Path, old: &Flow, to_beat: f64) -> Option<(f64, f64, Flow)> {
        let problem = self.problem.clone();
        let amount = old.amount;
        let toll = self.toll(old.amount);
        let threats = problem.threats(demand, &path);
        let period = self.period;
        let working = |&hop: &Hop| {
            let left = threats.iter().chain(problem.excusals.of(demand)).map(|&failed| self.price(hop, failed, amount));
            self.totals[problem.capacity_rows.of_hop(hop, period)] - left.sum::<f64>() + toll * self.rates[hop.link()]
        };
        let working = path.iter().map(working).sum::<f64>();
        let mut for_backups = 0.0;
        let mut backups: Vec<Backup> = Vec::with_capacity(threats.len());
        for failed in threats {
            let cost = |lagrangian: &Self, path: &Path| {
                path.iter().map(|&hop| lagrangian.price(hop, failed, amount)).sum::<f64>()
            };
            let held = Some(old.path_without(failed))
                .filter(|&held| !problem.network.hits(failed, held) && cost(self, held) == 0.0);
            let path = match held {
                Some(held) => held.clone(),
                None if working + for_backups >= to_beat => return None,
                None => {
                    let first = problem.scenarios.place(failed);
                    let rows = problem.capacity_rows;
                    let Self { finder, shifted_loads, targets, rates, states, .. } = self;
                    finder.path(demand, usize::MAX, |hop| match hop.link() {
                        link if problem.network.cuts(failed, link) => f64::INFINITY,
                        link => {
                            rates[link]
                                * (growth(
                                    shifted_loads[rows.of_hop(hop, period) * *states + first] - targets[link],
                                    amount,
                                ) + toll)
                        }
                    })?
                }
            };
            for_backups += cost(self, &path);
            backups.push(Backup { failed: Some(failed), path });
        }
        (working + for_backups < to_beat).then_some((
            working + for_backups,
            for_backups,
            Flow { amount, path, backups },
        ))
    }
}
