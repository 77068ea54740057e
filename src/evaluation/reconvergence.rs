//! Failures under shortest-path routing. Routers take the paths that are left, whether those have room or not.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Accuracy, Congestion, Evaluation, Loss, Unrouted};
use crate::design::{Forwarding, PERIODS_AT_ONCE, RouterState, Sweep, is_overload};
use crate::problem::{DemandId, Limits, LinkId, LinkMap, Metrics, PeriodId, Problem, Scenario};

/// One failure's figures in the periods seen so far.
struct Tally {
    loss: Loss,
    congestion: Congestion,
    overloads: BTreeMap<LinkId, f64>,
}

/// Whether a figure is worse by more than rounding, so that of periods that are alike the busiest is named.
fn is_worse(figure: f64, than: f64) -> bool {
    figure > than * (1.0 + 1e-9)
}

impl Tally {
    fn new(failed: Scenario, busiest: PeriodId) -> Self {
        let congestion = Congestion { peak_period: busiest, over_capacity_period: busiest, ..Congestion::default() };
        Self { loss: Loss::none(failed, busiest), congestion, overloads: BTreeMap::new() }
    }

    fn note_loads(&mut self, problem: &Problem, capacities: &LinkMap<[f64; 2]>, period: PeriodId, state: &RouterState) {
        let worst = &mut self.congestion;
        let mut over_capacity = 0.0;
        for (link, &traffic) in state.traffic.iter() {
            for (load, capacity) in problem.on_rows(traffic).into_iter().zip(capacities[link]) {
                if is_worse(100.0 * load, worst.peak * capacity) {
                    worst.peak = 100.0 * load / capacity;
                    worst.fullest = Some(link);
                    worst.peak_period = period;
                }
                if load > capacity && is_overload(load / capacity) {
                    over_capacity += load - capacity;
                    let usage = self.overloads.entry(link).or_default();
                    *usage = usage.max(100.0 * load / capacity);
                }
            }
        }
        if is_worse(over_capacity, worst.over_capacity) {
            worst.over_capacity = over_capacity;
            worst.over_capacity_period = period;
        }
    }

    fn note_lost(&mut self, period: PeriodId, lost: f64) {
        if is_worse(lost, self.loss.lost) {
            self.loss.lost = lost;
            self.loss.period = period;
        }
    }

    fn into_loss(self) -> Loss {
        let mut overloads: Vec<_> = self.overloads.into_iter().collect();
        overloads.sort_by(|a, b| b.1.total_cmp(&a.1));
        let period = if self.loss.lost > 0.0 { self.loss.period } else { self.congestion.peak_period };
        Loss { period, congestion: Some(Congestion { overloads, ..self.congestion }), ..self.loss }
    }
}

/// By failure: the demands that it leaves no path within their limits. Routers may still deliver them, but too late.
fn beyond_limits(problem: &Problem) -> FxHashMap<Scenario, FxHashSet<DemandId>> {
    let mut by_failure = FxHashMap::<_, FxHashSet<_>>::default();
    for demand in problem.demands().filter(|&demand| problem.limits(demand) != Limits::NONE) {
        for &failed in problem.excusals.cutting_off(demand) {
            by_failure.entry(failed).or_default().insert(demand);
        }
    }
    by_failure
}

/// The demands that the failure hits in the period and whose ends it spares, each with its traffic that is hit.
pub(super) fn hits(problem: &Problem, paths: &Forwarding, failed: Scenario, period: PeriodId) -> Vec<(DemandId, f64)> {
    let cut: Vec<LinkId> = problem.network.cut_by(failed).collect();
    let mut hits = paths.shares_crossing(&cut);
    hits.retain_mut(|(demand, share)| {
        *share *= problem.traffic_in(*demand, period);
        *share > 0.0 && !(matches!(failed, Scenario::Node(_)) && failed.takes_an_end_of(&problem.network[*demand]))
    });
    hits
}

pub(super) fn losses(evaluation: &Evaluation, metrics: &Metrics, failures: &[Scenario]) -> Vec<Loss> {
    let sweep = Sweep::new(&evaluation.problem, metrics);
    swept_losses(evaluation, &sweep, &sweep.paths(), failures)
}

/// `paths` are the sweep's own, in the normal state.
pub(super) fn swept_losses(
    evaluation: &Evaluation,
    sweep: &Sweep,
    paths: &Forwarding,
    failures: &[Scenario],
) -> Vec<Loss> {
    let problem = &evaluation.problem;
    let capacities = evaluation.capacities();
    let beyond_limits = beyond_limits(problem);
    let all_periods = problem.all_periods();
    let mut tallies: Vec<Tally> = failures.iter().map(|&failed| Tally::new(failed, all_periods[0])).collect();
    let mut accuracy = Accuracy::Exact;
    for (place, periods) in all_periods.chunks(PERIODS_AT_ONCE).enumerate() {
        if place > 0 && evaluation.stop.is_requested() {
            accuracy = Accuracy::SomePeriods;
            break;
        }
        sweep.visit(periods, failures, &mut |state| {
            let Some(failure) = state.failure else { return };
            let failed = failures[failure];
            let period = periods[state.period];
            let too_far = beyond_limits.get(&failed);
            let cut_off = state.cut_off.iter().filter(|&&demand| {
                !failed.takes_an_end_of(&problem.network[demand]) && too_far.is_none_or(|all| !all.contains(&demand))
            });
            let lost = cut_off.chain(too_far.into_iter().flatten()).map(|&demand| problem.traffic_in(demand, period));
            tallies[failure].note_lost(period, lost.sum());
            tallies[failure].note_loads(problem, &capacities, period, &state);
        });
    }
    let mut totals = FxHashMap::default();
    let with_hits = |loss: Loss| {
        let hits = hits(problem, paths, loss.failed, loss.period);
        let traffic = hits.iter().fold(0.0, |sum, (_, traffic)| sum + traffic);
        let all_traffic = *totals.entry(loss.period).or_insert_with(|| problem.total_traffic_in(loss.period));
        Loss { demands: hits.len(), traffic, all_traffic, accuracy, ..loss }
    };
    tallies.into_iter().map(Tally::into_loss).map(with_hits).collect()
}

pub(super) fn unrouted(problem: &Problem, metrics: &Metrics) -> Option<Unrouted> {
    let paths = Sweep::new(problem, metrics).paths();
    let pathless: Vec<DemandId> =
        paths.census().filter(|(_, paths)| paths.count == 0.0).map(|(demand, _)| demand).collect();
    let traffic_in = |period| pathless.iter().fold(0.0, |sum, &demand| sum + problem.traffic_in(demand, period));
    let by_period = problem.all_periods().into_iter().map(|period| (traffic_in(period), period));
    let (traffic, period) = by_period.min_by(|a, b| b.0.total_cmp(&a.0)).filter(|&(traffic, _)| traffic > 0.0)?;
    Some(Unrouted { traffic, period, all_traffic: problem.total_traffic_in(period) })
}
