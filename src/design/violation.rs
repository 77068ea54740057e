//! What the independent check finds.

use std::fmt;

use crate::problem::{Objective, Problem};

/// What the independent check found.
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    cost: f64,
    peak_usage: f64,
    details: Vec<Violation>,
}

/// One broken rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Which rule it is.
    pub kind: ViolationKind,
    /// The name of the demand or link that breaks it; empty for a rule on the whole solution.
    pub subject: String,
    /// The name of the link, node or risk group that is down, if the rule is broken only then.
    pub failure: Option<String>,
    pub(super) message: String,
}

/// The rules that a solution can break. Those up to [`Self::SparedPathMoved`] are about a demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ViolationKind {
    /// Not all of the demand is routed.
    Unrouted,
    /// It takes several paths under single-path routing.
    Split,
    /// A flow is not whole under integer routing.
    FractionalFlow,
    /// A path crosses a link that is down.
    UsesFailedLink,
    /// A path is not among those listed.
    UnlistedPath,
    /// A path is over the hop limit.
    TooManyHops,
    /// A path is over the limit on delay.
    TooSlow,
    /// A path crosses a link that the solution leaves out.
    UnconfiguredLink,
    /// A path does not lead from the source to the target.
    BrokenPath,
    /// It has more than one backup under 1+1 protection.
    SeveralBackups,
    /// Under shared protection, a path moves although the failure spares it.
    SparedPathMoved,
    /// The link carries more than its capacity.
    Overloaded,
    /// It carries more than the share of its capacity that may be used.
    OverUsageLimit,
    /// Its pre-installed capacity is left out.
    PreinstalledOmitted,
    /// It has a module that is not on offer.
    ModuleNotOnOffer,
    /// It has a fraction of a module.
    FractionalModules,
    /// It has another module than its smallest, where only that is allowed.
    NotSmallestModule,
    /// It has several modules, where one is allowed.
    SeveralModules,
    /// It is forbidden, but in use.
    Forbidden,
    /// It is frozen, but has other modules.
    Frozen,
    /// It lacks modules that must stay.
    NotKept,
    /// The solution costs more than the budget.
    OverBudget,
    /// It holds metrics, and the model has no shortest-path routing; or the reverse.
    UnsuitedMetrics,
    /// A link that is up has no metric, or one that the rules do not allow.
    BadMetric,
    /// More links have other metrics than today than the rules allow.
    TooManyMetricChanges,
}

/// A figure in a message has at least so many digits, and all that are before its point.
const LEAST_DIGITS: i32 = 4;

fn with_digits(figure: f64, digits: i32) -> String {
    let decimals = (f64::from(digits - 1) - figure.abs().log10().floor()).clamp(0.0, 300.0) as usize;
    let text = format!("{figure:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// A figure for a person to read.
pub(crate) fn figure(figure: f64) -> String {
    with_digits(figure, LEAST_DIGITS)
}

/// Two figures, with only as many more digits as tell them apart.
pub(crate) fn told_apart(one: f64, other: f64) -> [String; 2] {
    let mut texts = (LEAST_DIGITS..=17).map(|digits| [one, other].map(|figure| with_digits(figure, digits)));
    texts.find(|[one, other]| one != other).unwrap_or_else(|| [one, other].map(figure))
}

/// Two costs with two decimals, unless it takes more to tell them apart.
pub(super) fn costs_told_apart(one: f64, other: f64) -> [String; 2] {
    let texts = [one, other].map(|cost| format!("{cost:.2}"));
    if texts[0] != texts[1] { texts } else { told_apart(one, other) }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Verdict {
    pub(super) fn new(cost: f64, peak_usage: f64, mut details: Vec<Violation>) -> Self {
        details.dedup();
        Self { cost, peak_usage, details }
    }

    /// Whether the solution obeys every rule of the problem.
    pub fn is_feasible(&self) -> bool {
        self.details.is_empty()
    }

    /// The total cost of the solution as stated, feasible or not.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The load of the fullest link in its worst state, in percent of its capacity.
    pub fn peak_usage(&self) -> f64 {
        self.peak_usage
    }

    pub(crate) fn value(&self, objective: Objective) -> f64 {
        match objective {
            Objective::Cost => self.cost,
            Objective::Peak => self.peak_usage,
        }
    }

    /// The first violation that makes a design no answer to the problem. A network that is only routed may be overloaded,
    /// or cut in two.
    pub(crate) fn first_fault(&self, problem: &Problem) -> Option<&Violation> {
        use ViolationKind::*;
        let is_finding = |kind| matches!(kind, Overloaded | OverUsageLimit | Unrouted | TooManyHops | TooSlow);
        match problem.objective() {
            Objective::Cost => self.details.first(),
            Objective::Peak => self.details.iter().find(|violation| !is_finding(violation.kind)),
        }
    }

    pub(crate) fn of_demands(&self) -> Vec<Violation> {
        self.details.iter().filter(|violation| violation.kind <= ViolationKind::SparedPathMoved).cloned().collect()
    }

    /// Each broken rule, with its kind and subject. It displays as a sentence.
    pub fn details(&self) -> &[Violation] {
        &self.details
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_have_as_few_digits_as_tell_them_apart() {
        assert_eq!(told_apart(48.169083312853004, 40.0), ["48.17", "40"]);
        assert_eq!(told_apart(40.00123456, 40.0), ["40.001", "40"]);
        assert_eq!(told_apart(123456.789, 100000.0), ["123457", "100000"]);
        assert_eq!(told_apart(0.0, 1.23456e-7), ["0", "0.0000001235"]);
        assert_eq!(costs_told_apart(1234.5678, 1000.0), ["1234.57", "1000.00"]);
        assert_eq!(costs_told_apart(5.00234, 5.0), ["5.002", "5"]);
    }
}
