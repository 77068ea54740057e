//! What a design does: each link's load and each failure's effect, over all periods and all failures, with the period
//! and the failure that decide each figure. Everything that is shown or written reads it from here.

#[cfg(feature = "cli")]
mod impact;
mod loss;
mod parallel;
mod ranking;
mod reconvergence;
mod rerouting;
#[cfg(test)]
mod tests;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

pub use loss::Accuracy;
pub(crate) use loss::{Congestion, Hit, Impact, Loss, Unrouted};

use crate::design::{Checked, Design, LinkUse, Statistics, Violation, ViolationKind, is_overload, peak_usage};
use crate::problem::{LinkMap, Objective, PeriodId, PeriodMap, Problem, Scenarios};
use crate::solver::Stop;

/// Each part is worked out when it is first asked for, and once.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub problem: Arc<Problem>,
    pub design: Arc<Design>,
    /// The failures that are ranked.
    scenarios: Arc<Scenarios>,
    stop: Stop,
    usage: OnceLock<Usage>,
    statistics: OnceLock<Statistics>,
    unmet: OnceLock<Vec<Violation>>,
    unrouted: OnceLock<Option<Unrouted>>,
    worst: OnceLock<Option<Loss>>,
    estimates: OnceLock<Vec<Loss>>,
    ranking: OnceLock<Vec<Loss>>,
}

/// In the worst of the states that the model counts.
#[derive(Clone, Debug)]
struct Usage {
    links: LinkMap<LinkUse>,
    /// In percent.
    period_peaks: PeriodMap<f64>,
}

impl Evaluation {
    pub fn of(problem: &Arc<Problem>, design: &Arc<Design>) -> Self {
        Self {
            problem: problem.clone(),
            design: design.clone(),
            scenarios: problem.scenarios.clone(),
            stop: Stop::default(),
            usage: OnceLock::new(),
            statistics: OnceLock::new(),
            unmet: OnceLock::new(),
            unrouted: OnceLock::new(),
            worst: OnceLock::new(),
            estimates: OnceLock::new(),
            ranking: OnceLock::new(),
        }
    }

    /// It need not ask the check again for what that has found.
    pub fn of_checked(problem: &Arc<Problem>, checked: &Checked) -> Self {
        Self { unmet: checked.unmet.clone().into(), ..Self::of(problem, &checked.design) }
    }

    /// Once the flag is set, the losses that are left to work out stay estimates.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: Stop { deadline: None, requested: flag }, ..self }
    }

    /// That of another design, which the same flag cancels.
    pub fn of_other(&self, problem: &Arc<Problem>, design: &Arc<Design>) -> Self {
        Self { stop: self.stop.clone(), ..Self::of(problem, design) }
    }

    fn usage(&self) -> &Usage {
        self.usage.get_or_init(|| {
            let Self { problem, design, .. } = self;
            let capacities = self.capacities();
            let mut period_peaks = PeriodMap::filled(problem.all_periods().len(), 0.0);
            let loads = design.routing.loads_by_period(problem, |period, loads| {
                let rows = loads.values().zip(capacities.values());
                let rows = rows.flat_map(|(load, &capacities)| load.on_rows().into_iter().zip(capacities));
                let usages = rows.filter(|&(_, capacity)| capacity > 0.0).map(|(load, capacity)| load / capacity);
                period_peaks[period] = 100.0 * usages.fold(0.0, f64::max);
            });
            Usage { links: problem.network.per_link(|link| LinkUse::of(problem, design, link, &loads)), period_peaks }
        })
    }

    /// By link and capacity row.
    fn capacities(&self) -> LinkMap<[f64; 2]> {
        self.problem.network.per_link(|link| self.problem.capacities(link, &self.design.modules[link]))
    }

    pub fn links(&self) -> &LinkMap<LinkUse> {
        &self.usage().links
    }

    /// Of the fullest link, in percent.
    pub fn peak_usage(&self) -> f64 {
        peak_usage(self.links())
    }

    pub fn peak_usage_in(&self, period: PeriodId) -> f64 {
        self.usage().period_peaks[period]
    }

    pub fn statistics(&self) -> &Statistics {
        self.statistics.get_or_init(|| Statistics::of_uses(&self.problem, &self.design, self.links()))
    }

    /// A network that is only routed or tuned is an answer even if it is overloaded, or cut in two.
    fn may_break_rules(&self) -> bool {
        self.problem.objective() == Objective::Peak
    }

    /// The demands that have no path or break a limit, as the independent check tells them.
    pub fn unmet(&self) -> &[Violation] {
        if !self.may_break_rules() {
            return &[];
        }
        self.unmet.get_or_init(|| self.design.verdict(&self.problem).of_demands())
    }

    /// Whether a link is fuller than the rules allow. Traffic with no path loads no link, and must not pass for that.
    pub fn is_over_usage_limit(&self) -> bool {
        let Some(limit) = self.problem.rules.max_usage.filter(|_| self.may_break_rules()) else { return false };
        is_overload(self.peak_usage() / limit) || self.has_unrouted_traffic()
    }

    pub fn has_unrouted_traffic(&self) -> bool {
        self.unmet().iter().any(|violation| violation.kind == ViolationKind::Unrouted)
    }

    /// The traffic that has no path even while nothing has failed. No failure's loss counts it.
    pub fn unrouted(&self) -> Option<Unrouted> {
        let metrics = self.design.routing.metrics().filter(|_| self.may_break_rules())?;
        *self.unrouted.get_or_init(|| reconvergence::unrouted(&self.problem, metrics))
    }

    /// A ranking that begins with the worst failure, and may leave out those that lose less and overload nothing.
    pub fn worst_failures(&self) -> &[Loss] {
        let has_shortcut = self.problem.network.periods.is_none() && self.design.routing.metrics().is_none();
        if has_shortcut && self.estimates.get().is_none() {
            return self.worst.get_or_init(|| ranking::worst(self)).as_slice();
        }
        self.estimates()
    }

    /// The worst first. The worst loss is as exact as in `failures`, and the others may be rougher.
    pub fn estimates(&self) -> &[Loss] {
        let quickly = || self.estimates.get_or_init(|| ranking::estimate(self));
        self.ranking.get().unwrap_or_else(quickly)
    }

    /// The worst first.
    pub fn failures(&self) -> &[Loss] {
        self.ranking.get_or_init(|| ranking::refine(self))
    }

    /// Those that are excused because no design survives them.
    pub fn unprotected(&self) -> Vec<Loss> {
        let unprotected = self.problem.unprotected();
        if unprotected.is_empty() {
            return Vec::new();
        }
        self.failures().iter().filter(|loss| unprotected.binary_search(&loss.failed).is_ok()).cloned().collect()
    }
}
