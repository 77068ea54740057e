//! An operator's rules, beyond those of SNDlib's models.

use super::{MAX_MAGNITUDE, ProblemError, ProblemErrorKind};

const MAX_YEARS: usize = 50;

/// Planning rules. They combine with each other and with every model; by default there are none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Rules {
    pub(crate) survives_nodes: bool,
    pub(crate) survives_groups: bool,
    /// Risk groups fail wherever links do: they are ranked, and survived if the model survives any failure.
    pub(crate) groups_fail: bool,
    pub(crate) where_possible: bool,
    /// In percent.
    pub(crate) max_usage: Option<f64>,
    /// In milliseconds.
    pub(crate) max_delay: Option<f64>,
    pub(crate) budget: Option<f64>,
    pub(crate) horizon: Option<Horizon>,
    pub(crate) max_metric_changes: Option<usize>,
    pub(crate) asymmetric_metrics: bool,
    /// Tuning may make the worst failure worse than it is today.
    pub(crate) ignores_failures: bool,
}

/// Growth and discount are in percent a year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Horizon {
    pub years: usize,
    pub growth: f64,
    pub discount: f64,
}

/// Years are counted from 0.
impl Horizon {
    pub fn scale(self, year: usize) -> f64 {
        (1.0 + self.growth / 100.0).powi(year as i32)
    }

    /// What a payment in that year counts for. Beyond the last year, nothing.
    pub fn weight(self, year: usize) -> f64 {
        if year < self.years { (1.0 + self.discount / 100.0).powi(-(year as i32)) } else { 0.0 }
    }
}

impl Rules {
    /// Besides any one link, any one node may fail with its links. Demands that end there are excused.
    pub fn survive_nodes(self) -> Self {
        Self { survives_nodes: true, ..self }
    }

    /// Besides any one link, any one of the network's risk groups may fail.
    pub fn survive_groups(self) -> Self {
        Self { survives_groups: true, ..self }
    }

    /// A demand is excused in a failure that leaves it no admissible path over any link that could be built.
    pub fn where_possible(self) -> Self {
        Self { where_possible: true, ..self }
    }

    /// No link's load passes this percentage of its capacity, in any state.
    pub fn max_usage(self, percent: f64) -> Self {
        Self { max_usage: Some(percent), ..self }
    }

    /// No path takes more milliseconds than this, in any state.
    pub fn max_delay(self, milliseconds: f64) -> Self {
        Self { max_delay: Some(milliseconds), ..self }
    }

    /// Asks for the largest factor by which all demands can grow for this cost.
    pub fn budget(self, cost: f64) -> Self {
        Self { budget: Some(cost), ..self }
    }

    /// Asks for a plan over several years, in which modules once bought stay. The first year has the network's demands.
    /// They grow, and payments are discounted, by these percentages a year.
    pub fn years(self, years: usize, growth: f64, discount: f64) -> Self {
        Self { horizon: Some(Horizon { years, growth, discount }), ..self }
    }

    /// Under shortest-path routing, at most so many of the links that are up today get other metrics.
    pub fn max_metric_changes(self, links: usize) -> Self {
        Self { max_metric_changes: Some(links), ..self }
    }

    /// Under shortest-path routing, a link may get a metric for each direction.
    pub fn asymmetric_metrics(self) -> Self {
        Self { asymmetric_metrics: true, ..self }
    }

    /// The share of a link's capacity that may be loaded.
    pub(crate) fn usable_share(&self) -> f64 {
        self.max_usage.map_or(1.0, |percent| percent / 100.0)
    }

    pub(super) fn validated(self) -> Result<Self, ProblemError> {
        let is_amount = |figure: f64| (0.0..=MAX_MAGNITUDE).contains(&figure);
        let Horizon { years, growth, discount } =
            self.horizon.unwrap_or(Horizon { years: 1, growth: 0.0, discount: 0.0 });
        let demands = [
            (
                self.max_usage.is_none_or(|percent| (1.0..=100.0).contains(&percent)),
                "the limit on usage must be from 1 to 100 percent",
            ),
            (
                self.max_delay.is_none_or(|delay| is_amount(delay) && delay > 0.0),
                "the limit on delay must be above zero",
            ),
            (
                self.budget.is_none_or(|cost| is_amount(cost) && cost > 0.0),
                "the budget must be above zero, and at most 1e15",
            ),
            ((1..=MAX_YEARS).contains(&years), "a plan has from 1 to 50 years"),
            (is_amount(growth), "growth must be 0 percent or more"),
            ((0.0..=1000.0).contains(&discount), "the discount must be from 0 to 1000 percent"),
        ];
        demands
            .into_iter()
            .find(|(is_met, _)| !is_met)
            .map_or(Ok(self), |(_, why)| Err(ProblemErrorKind::BadRule.because(why)))
    }

    /// Whether no design can cost less under them than the optimum under `other`.
    pub(crate) fn is_as_strict_as(&self, other: &Self) -> bool {
        let is_tighter =
            |own: Option<f64>, other: Option<f64>| other.is_none_or(|other| own.is_some_and(|own| own <= other));
        self.survives_nodes >= other.survives_nodes
            && self.survives_groups >= other.survives_groups
            && self.where_possible == other.where_possible
            // A tighter limit excuses more.
            && (!self.where_possible || self.max_delay == other.max_delay)
            && is_tighter(self.max_usage, other.max_usage)
            && is_tighter(self.max_delay, other.max_delay)
            && self.max_metric_changes.unwrap_or(usize::MAX) <= other.max_metric_changes.unwrap_or(usize::MAX)
            && self.asymmetric_metrics <= other.asymmetric_metrics
            && self.ignores_failures <= other.ignores_failures
            && (self.budget, other.budget, self.horizon) == (None, None, other.horizon)
    }
}
