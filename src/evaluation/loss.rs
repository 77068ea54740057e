//! What one failure does.

use serde::Serialize;

use crate::problem::{DemandId, LinkId, Path, PeriodId, Scenario};

/// Traffic that differs by this share differs only by rounding.
pub(super) const ROUNDING: f64 = 1e-7;

/// How sure the traffic is that a failure is said to lose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum Accuracy {
    /// No rerouting loses less, and no period loses more.
    Exact,
    /// Traffic was rerouted greedily or not at all, so the true loss may be less.
    AtMost,
    /// There was no time for every period, so one that was left out may be worse.
    SomePeriods,
}

/// A failure in figures.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loss {
    pub failed: Scenario,
    /// The one in which it loses most, which the next four figures are of. If it loses nothing, it is the period of
    /// its peak, or else the busiest.
    pub period: PeriodId,
    pub demands: usize,
    /// On the paths that it cuts.
    pub traffic: f64,
    /// The part of that which finds no way. Traffic that ends at a failed node is not counted; traffic that the failure
    /// cuts off is, even where the rules excuse it.
    pub lost: f64,
    /// Of all demands.
    pub all_traffic: f64,
    pub accuracy: Accuracy,
    /// Where routers reconverge. Elsewhere traffic takes only the room that there is.
    pub congestion: Option<Congestion>,
    /// What it loses at most in other periods, the most first. One may turn out the worst once `lost` is lowered.
    pub(super) other_periods: Vec<(PeriodId, f64)>,
}

/// How full the links are once routers have reconverged, each figure in its own worst period.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Congestion {
    /// In percent, like the usages.
    pub peak: f64,
    pub fullest: Option<LinkId>,
    pub peak_period: PeriodId,
    /// The links that carry more than their capacity, each with its usage, the fullest first.
    pub overloads: Vec<(LinkId, f64)>,
    /// What those are sent beyond their capacity, added up over them. Routers drop it.
    pub over_capacity: f64,
    pub over_capacity_period: PeriodId,
}

/// Traffic that has no path while nothing has failed, in the period that has most.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unrouted {
    pub traffic: f64,
    pub period: PeriodId,
    /// Of all demands in that period.
    pub all_traffic: f64,
}

/// A demand with a working path that the failure cuts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hit {
    pub demand: DemandId,
    /// The traffic that was on such paths.
    pub traffic: f64,
    /// Where it goes instead.
    pub rerouted: Vec<(f64, Path)>,
}

/// A failure demand by demand, in the period of its loss.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Impact {
    pub loss: Loss,
    pub hits: Vec<Hit>,
    /// The traffic that ends at a failed node, and is gone with it.
    pub excused: f64,
}

impl Loss {
    pub(super) fn none(failed: Scenario, period: PeriodId) -> Self {
        Self {
            failed,
            period,
            demands: 0,
            traffic: 0.0,
            lost: 0.0,
            all_traffic: 0.0,
            accuracy: Accuracy::Exact,
            congestion: None,
            other_periods: Vec::new(),
        }
    }

    pub fn carried(&self) -> f64 {
        beyond_rounding(self.traffic - self.lost, self.traffic)
    }

    /// In percent. Zero unless routers reconverge.
    pub fn peak(&self) -> f64 {
        self.congestion.as_ref().map_or(0.0, |congestion| congestion.peak)
    }

    pub fn overloads(&self) -> &[(LinkId, f64)] {
        self.congestion.as_ref().map_or(&[], |congestion| &congestion.overloads)
    }

    pub fn over_capacity(&self) -> f64 {
        self.congestion.as_ref().map_or(0.0, |congestion| congestion.over_capacity)
    }

    /// The worst first.
    pub(super) fn rank(losses: &mut [Self]) {
        losses.sort_by(|a, b| {
            b.lost
                .total_cmp(&a.lost)
                .then(b.peak().total_cmp(&a.peak()))
                .then(b.traffic.total_cmp(&a.traffic))
                .then(a.failed.cmp(&b.failed))
        });
    }
}

impl Hit {
    pub fn carried(&self) -> f64 {
        self.rerouted.iter().fold(0.0, |sum, (amount, _)| sum + amount).min(self.traffic)
    }

    pub fn lost(&self) -> f64 {
        beyond_rounding(self.traffic - self.carried(), self.traffic)
    }
}

fn beyond_rounding(part: f64, whole: f64) -> f64 {
    if part > whole * ROUNDING { part } else { 0.0 }
}
