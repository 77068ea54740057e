//! An operator's rules, beyond those of SNDlib's models.
//!
//! A rule is a field of [`Rules`], a method that sets it, and an entry in [`Rule::ALL`]. Its flag, its Python keyword,
//! its place in saved files and in the JSON, its words and its row on the screen's form all follow from that entry.

mod rule;

#[cfg(feature = "cli")]
use rule::Prompt;
pub(crate) use rule::{Measure, Rule, RuleKind, Topic};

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

impl Default for Horizon {
    fn default() -> Self {
        Self { years: 1, growth: 0.0, discount: 0.0 }
    }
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

    fn fault(self) -> Option<&'static str> {
        if !(1..=MAX_YEARS).contains(&self.years) {
            Some("a plan has from 1 to 50 years")
        } else if !(0.0..=MAX_MAGNITUDE).contains(&self.growth) {
            Some("growth must be 0 percent or more")
        } else if !(0.0..=1000.0).contains(&self.discount) {
            Some("the discount must be from 0 to 1000 percent")
        } else {
            None
        }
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

    /// Those of [`Rule::ALL`] that are set.
    pub(crate) fn in_force(self) -> impl Iterator<Item = &'static Rule> {
        Rule::ALL.iter().filter(move |rule| rule.is_set(self))
    }

    /// Whether any rule on this topic is set.
    pub(crate) fn speak_of(self, topic: Topic) -> bool {
        self.in_force().any(|rule| rule.topic == topic)
    }

    pub(super) fn validated(mut self) -> Result<Self, ProblemError> {
        for rule in Rule::ALL {
            if let RuleKind::Amount { field, is_valid, refusal, .. } = rule.kind
                && field(&mut self).is_some_and(|amount| !is_valid(amount))
            {
                return Err(ProblemErrorKind::BadRule.because(refusal));
            }
        }
        match self.horizon.and_then(Horizon::fault) {
            Some(why) => Err(ProblemErrorKind::BadRule.because(why)),
            None => Ok(self),
        }
    }

    /// Whether no design can cost less under them than the optimum under `other`.
    #[cfg(feature = "cli")]
    pub(crate) fn is_as_strict_as(&self, other: &Self) -> bool {
        Rule::about(Topic::Limits).all(|limit| limit.is_as_tight(*self, *other))
            && self.survives_nodes >= other.survives_nodes
            && self.survives_groups >= other.survives_groups
            && self.where_possible == other.where_possible
            // A tighter limit excuses more.
            && (!self.where_possible || self.max_delay == other.max_delay)
            && self.max_metric_changes.unwrap_or(usize::MAX) <= other.max_metric_changes.unwrap_or(usize::MAX)
            && self.asymmetric_metrics <= other.asymmetric_metrics
            && self.ignores_failures <= other.ignores_failures
            && self.budget.is_none()
            && other.budget.is_none()
            && self.horizon == other.horizon
    }
}

impl Rule {
    /// In the order of the help, of saved files and of the rules' words.
    pub const ALL: &[Self] = &[
        Self::SURVIVE_NODES,
        Self::SURVIVE_GROUPS,
        Self::WHERE_POSSIBLE,
        Self::MAX_USAGE,
        Self::MAX_DELAY,
        Self::MAX_METRIC_CHANGES,
        Self::ASYMMETRIC_METRICS,
        Self::BUDGET,
    ];

    pub const SURVIVE_NODES: Self = Self {
        name: "survive-nodes",
        topic: Topic::Failures,
        #[cfg(feature = "cli")]
        prompt: Prompt {
            help: "Any one node, with its links. Demands that end there are excused",
            label: "Node failures",
        },
        words: "node failures",
        kind: RuleKind::Switch {
            field: |rules| &mut rules.survives_nodes,
            #[cfg(feature = "cli")]
            states: ["ignored", "survived"],
        },
    };

    pub const SURVIVE_GROUPS: Self = Self {
        name: "survive-groups",
        topic: Topic::Failures,
        #[cfg(feature = "cli")]
        prompt: Prompt {
            help: "Any one risk group: links that share a duct, a bridge or a landing station",
            label: "Risk groups",
        },
        words: "risk groups",
        kind: RuleKind::Switch {
            field: |rules| &mut rules.survives_groups,
            #[cfg(feature = "cli")]
            states: ["ignored", "survived"],
        },
    };

    pub const WHERE_POSSIBLE: Self = Self {
        name: "where-possible",
        topic: Topic::Failures,
        #[cfg(feature = "cli")]
        prompt: Prompt {
            help: "Excuse a demand in a failure that no design could survive, such as that of a bridge; alone it implies \
               --survivability shared",
            label: "Protected",
        },
        words: "protected where possible",
        kind: RuleKind::Switch {
            field: |rules| &mut rules.where_possible,
            #[cfg(feature = "cli")]
            states: ["everywhere", "where possible"],
        },
    };

    pub const MAX_USAGE: Self = Self {
        name: "max-usage",
        topic: Topic::Limits,
        #[cfg(feature = "cli")]
        prompt: Prompt { help: "Load no link beyond this share of its capacity, in any state", label: "Most usage" },
        words: "usage up to",
        kind: RuleKind::Amount {
            field: |rules| &mut rules.max_usage,
            measure: Measure::Percent,
            is_valid: |percent| (1.0..=100.0).contains(&percent),
            refusal: "the limit on usage must be from 1 to 100 percent",
        },
    };

    pub const MAX_DELAY: Self = Self {
        name: "max-delay",
        topic: Topic::Limits,
        #[cfg(feature = "cli")]
        prompt: Prompt { help: "Take no path that is slower than this, in any state", label: "Most delay" },
        words: "delay up to",
        kind: RuleKind::Amount {
            field: |rules| &mut rules.max_delay,
            measure: Measure::Milliseconds,
            is_valid: |delay| delay > 0.0 && delay <= MAX_MAGNITUDE,
            refusal: "the limit on delay must be above zero",
        },
    };

    pub const MAX_METRIC_CHANGES: Self = Self {
        name: "max-metric-changes",
        topic: Topic::Metrics,
        #[cfg(feature = "cli")]
        prompt: Prompt {
            help: "Change the metrics of at most this many links that are up today [default: 0 when a running network is \
               solved with no --routing or --model]",
            label: "Metric changes",
        },
        words: "at most",
        kind: RuleKind::Count {
            field: |rules| &mut rules.max_metric_changes,
            noun: "metric change",
            zero: "today's metrics",
        },
    };

    pub const ASYMMETRIC_METRICS: Self = Self {
        name: "asymmetric-metrics",
        topic: Topic::Metrics,
        #[cfg(feature = "cli")]
        prompt: Prompt { help: "Allow a metric for each direction of a link", label: "New metrics" },
        words: "a metric for each direction",
        kind: RuleKind::Switch {
            field: |rules| &mut rules.asymmetric_metrics,

            #[cfg(feature = "cli")]
            states: ["the same both ways", "one for each way"],
        },
    };

    pub const BUDGET: Self = Self {
        name: "budget",
        topic: Topic::Spending,
        #[cfg(feature = "cli")]
        prompt: Prompt { help: "Find the largest factor by which all demands can grow for this cost", label: "Budget" },
        words: "budget",
        kind: RuleKind::Amount {
            field: |rules| &mut rules.budget,
            measure: Measure::Money,
            is_valid: |cost| cost > 0.0 && cost <= MAX_MAGNITUDE,
            refusal: "the budget must be above zero, and at most 1e15",
        },
    };
}
