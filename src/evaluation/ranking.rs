//! Every failure in its worst period. Under metrics that is exact. Where routes are chosen, a linear program for each
//! failure in each period would take hours on a large network, so greedy estimates come first, and the worst of those
//! are settled while there is time.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::parallel::in_parallel;
use super::rerouting::{Exposure, Rerouting};
use super::{Accuracy, Evaluation, Impact, Loss, reconvergence};
use crate::problem::{PeriodId, Scenario};
use crate::solver::Stop;

/// For the estimates in the periods after the busiest; for settling the worst loss; and for the whole ranking, after
/// which the other losses stay estimates.
const PERIODS_TIME: Duration = Duration::from_millis(1500);
const WORST_TIME: Duration = Duration::from_millis(600);
pub(super) const RANKING_TIME: Duration = Duration::from_secs(2);

/// Works out failures in any period, and keeps the flows of the last.
pub(super) struct Rerouter<'a> {
    evaluation: &'a Evaluation,
    exposure: Option<Exposure>,
}

impl<'a> Rerouter<'a> {
    pub fn new(evaluation: &'a Evaluation) -> Self {
        Self { evaluation, exposure: None }
    }

    fn exposure(&mut self, period: PeriodId) -> &mut Exposure {
        let Evaluation { problem, design, .. } = self.evaluation;
        self.exposure.take_if(|exposure| exposure.period != period);
        self.exposure.get_or_insert_with(|| Exposure::of(problem, design, period))
    }

    pub fn impact(&mut self, failed: Scenario, period: PeriodId, rerouting: Rerouting) -> Impact {
        self.exposure(period).impact(failed, rerouting)
    }

    /// Reroutes as well as can be, in its period and in each other that may then be worse. `None` if that could not make
    /// the estimate exact, or it is so already.
    pub fn settled(&mut self, estimate: &Loss, stop: &Stop) -> Option<Impact> {
        if estimate.accuracy != Accuracy::AtMost || stop.is_due() {
            return None;
        }
        let mut worst = self.impact(estimate.failed, estimate.period, Rerouting::Best(stop));
        for &(period, most) in &estimate.other_periods {
            if most <= worst.loss.lost {
                break;
            }
            let other = self.impact(estimate.failed, period, Rerouting::Best(stop));
            if other.loss.lost > worst.loss.lost {
                worst = other;
            }
        }
        (worst.loss.accuracy == Accuracy::Exact).then_some(worst)
    }

    /// The loss of that, or else the estimate.
    fn settle(&mut self, estimate: &Loss, stop: &Stop) -> Loss {
        self.settled(estimate, stop).map_or_else(|| estimate.clone(), |impact| impact.loss)
    }
}

impl Evaluation {
    pub(super) fn within(&self, time: Duration) -> Stop {
        self.stop.until(Some(Instant::now() + time))
    }

    fn quick_rerouting(&self) -> Rerouting<'static> {
        if self.stop.is_requested() { Rerouting::None } else { Rerouting::Greedy }
    }

    /// Those that cut a link in service.
    fn failures_that_matter(&self) -> Vec<Scenario> {
        let Self { problem, design, .. } = self;
        let is_up = |link| problem.is_up(link, &design.modules[link]);
        self.scenarios.all.iter().copied().filter(|&failed| problem.network.cut_by(failed).any(is_up)).collect()
    }

    /// The busiest first, and then those that load some link most.
    fn likeliest_periods(&self) -> Vec<PeriodId> {
        let mut periods = self.problem.all_periods();
        if periods.len() > 1 {
            let deciding: BTreeSet<PeriodId> = self.links().values().map(|used| used.worst_period).collect();
            periods[1..].sort_by_key(|period| !deciding.contains(period));
        }
        periods
    }

    /// Those of the failures that cut a path with no way round, in any period. No other can lose anything.
    fn unplanned(&self, failures: &[Scenario]) -> Vec<Scenario> {
        let network = &self.problem.network;
        let mut is_unplanned = vec![false; self.scenarios.all.len()];
        for flow in self.design.routing.all_flows() {
            for failed in self.scenarios.cutting(&flow.path) {
                let is_known = &mut is_unplanned[self.scenarios.place(failed)];
                if !*is_known && flow.way_round(failed, |path| network.hits(failed, path)).is_none() {
                    *is_known = true;
                }
            }
        }
        failures.iter().copied().filter(|&failed| is_unplanned[self.scenarios.place(failed)]).collect()
    }
}

/// The worst first.
pub(super) fn estimate(evaluation: &Evaluation) -> Vec<Loss> {
    let failures = evaluation.failures_that_matter();
    let mut losses = match evaluation.design.routing.metrics() {
        Some(metrics) => reconvergence::losses(evaluation, metrics, &failures),
        None => greedy_losses(evaluation, &failures),
    };
    Loss::rank(&mut losses);
    let stop = evaluation.within(WORST_TIME);
    let mut rerouter = Rerouter::new(evaluation);
    while let Some(worst) = losses.first_mut().filter(|worst| worst.accuracy == Accuracy::AtMost) {
        *worst = rerouter.settle(worst, &stop);
        if worst.accuracy != Accuracy::Exact {
            break;
        }
        Loss::rank(&mut losses);
    }
    losses
}

/// With one period and chosen routes. A failure loses no more than it cuts, so few have to be worked out.
pub(super) fn worst(evaluation: &Evaluation) -> Option<Loss> {
    let mut rerouter = Rerouter::new(evaluation);
    let exposure = rerouter.exposure(PeriodId::FIRST);
    let failures = evaluation.unplanned(&evaluation.failures_that_matter());
    let mut failures: Vec<_> = failures.into_iter().map(|failed| (exposure.traffic_cut(failed), failed)).collect();
    failures.sort_by(|a, b| b.0.total_cmp(&a.0));
    let stop = evaluation.within(WORST_TIME);
    let mut worst: Vec<Loss> = Vec::new();
    for (cut, failed) in failures {
        let so_far = worst.first().map_or(0.0, |worst| worst.lost);
        if cut < so_far {
            break;
        }
        let estimate = rerouter.impact(failed, PeriodId::FIRST, evaluation.quick_rerouting()).loss;
        if estimate.lost >= so_far {
            worst.push(rerouter.settle(&estimate, &stop));
            Loss::rank(&mut worst);
        }
    }
    worst.into_iter().next()
}

pub(super) fn greedy_losses(evaluation: &Evaluation, failures: &[Scenario]) -> Vec<Loss> {
    let periods = evaluation.likeliest_periods();
    let mut losses = in_parallel(
        failures,
        || Rerouter::new(evaluation),
        |rerouter, &failed| rerouter.impact(failed, periods[0], evaluation.quick_rerouting()).loss,
    );
    let unplanned = if periods.len() > 1 { evaluation.unplanned(failures) } else { Vec::new() };
    if unplanned.is_empty() {
        return losses;
    }
    let stop = evaluation.within(PERIODS_TIME);
    let by_period = in_parallel(
        &periods[1..],
        || Rerouter::new(evaluation),
        |rerouter, &period| {
            let in_time = unplanned.iter().take_while(|_| !stop.is_due());
            in_time.map(|&failed| rerouter.impact(failed, period, Rerouting::Greedy).loss).collect::<Vec<_>>()
        },
    );
    for (place, loss) in losses.iter_mut().filter(|loss| unplanned.contains(&loss.failed)).enumerate() {
        let mut all: Vec<&Loss> =
            [&*loss].into_iter().chain(by_period.iter().filter_map(|own| own.get(place))).collect();
        all.sort_by(|a, b| b.lost.total_cmp(&a.lost));
        let accuracy = if all.len() == periods.len() { all[0].accuracy } else { Accuracy::SomePeriods };
        let other_periods = all[1..].iter().map(|other| (other.period, other.lost)).collect();
        *loss = Loss { accuracy, other_periods, ..all[0].clone() };
    }
    losses
}

pub(super) fn refine(evaluation: &Evaluation) -> Vec<Loss> {
    let stop = evaluation.within(RANKING_TIME);
    let estimates = evaluation.estimates();
    // Where even the worst could not be settled, the programs are too large, or none applies.
    if estimates.first().is_none_or(|worst| worst.accuracy != Accuracy::Exact) {
        return estimates.to_vec();
    }
    let mut losses =
        in_parallel(estimates, || Rerouter::new(evaluation), |rerouter, loss| rerouter.settle(loss, &stop));
    Loss::rank(&mut losses);
    losses
}
