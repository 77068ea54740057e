//! Inequalities that the capacities of every design obey, and their strengthening by mixed-integer rounding.

use smallvec::SmallVec;

use crate::problem::{LinkId, LinkMap, Problem, Scenario, Survivability};
use crate::solver::features::{FULL_PROTECTION, Feature, MODULAR_LINKS, PATH_RULES, Support, WHOLE_FLOWS};
use crate::solver::tolerance::{LAST_DIGITS, ROUNDING, SUMMATION};

/// Under protection it asks that a cut-set carry, without any one of its links, all traffic that this does not excuse.
pub(in crate::solver::relaxation) const SUPPORT: Support = Support(&[
    MODULAR_LINKS,
    &[Feature::LinearCapacities],
    WHOLE_FLOWS,
    PATH_RULES,
    FULL_PROTECTION,
    &[Feature::Excusals, Feature::Periods],
]);

const MAX_DIVISORS: usize = 4;

/// The weighted capacities of some links must add up to `demand`.
#[derive(Clone, Debug, Default)]
pub(in crate::solver) struct MetricInequality {
    pub weights: Vec<(LinkId, f64)>,
    pub demand: f64,
    /// Whether the links are the cut-set of a node set in the normal state, which must also hold with any one of them down.
    is_cut_set: bool,
    /// The links of such a cut-set whose failure excuses some of its traffic, each with the demand that is then left.
    lessened: Vec<(LinkId, f64)>,
}

/// Where a relaxation's solution stands on one link.
#[derive(Clone, Default)]
pub(super) struct Fractional {
    /// The least and the most capacity that are still allowed.
    pub least: f64,
    pub most: f64,
    pub mean: f64,
    /// The levels in use, the one with the largest share first.
    pub shares: SmallVec<[Share; 3]>,
}

#[derive(Clone, Copy)]
pub(super) struct Share {
    pub capacity: f64,
    pub share: f64,
    pub is_tail: bool,
}

/// The terms' coefficients must add up to 1. It holds wherever no link is below its `least` capacity.
#[derive(Clone)]
pub(in crate::solver) struct Cut {
    pub terms: SmallVec<[Term; 12]>,
    rounding: Rounding,
    /// By how many modules the solution misses it, for its size.
    pub efficacy: f64,
}

#[derive(Clone, Copy)]
pub(in crate::solver) struct Term {
    pub link: LinkId,
    weight: f64,
    /// The capacity that is counted from.
    origin: f64,
    /// The rounded value at the link's least capacity.
    floor: f64,
}

#[derive(Clone, Copy, Default)]
struct Rounding {
    /// Zero for none at all.
    divisor: f64,
    remainder: f64,
    total: f64,
    /// Division is the slow part of finding cuts.
    per_divisor: f64,
    per_total: f64,
}

impl Fractional {
    /// Moves this share of the solution to another capacity.
    pub fn blend(&mut self, capacity: f64, share: f64) {
        let capacity = capacity.clamp(self.least, self.most);
        for used in &mut self.shares {
            used.share *= 1.0 - share;
        }
        self.shares.push(Share { capacity, share, is_tail: false });
        self.mean += share * (capacity - self.mean);
    }

    /// The amounts that are worth rounding by, if the link is between levels: their difference, and module sizes.
    pub fn steps<'a>(&self, problem: &'a Problem, link: LinkId) -> impl Iterator<Item = f64> + use<'a> {
        let (difference, larger) = match self.shares[..] {
            [first, second, ..] => ((first.capacity - second.capacity).abs(), first.capacity.max(second.capacity)),
            _ => (0.0, 0.0),
        };
        let modules = problem.network[link]
            .modules
            .iter()
            .map(|&module| problem.usable(module).capacity)
            .filter(move |&size| size <= larger);
        std::iter::once(difference).filter(|&difference| difference > 0.0).chain(modules.rev().take(2))
    }
}

impl Rounding {
    fn of(self, capacity: f64) -> f64 {
        if self.divisor == 0.0 {
            return capacity;
        }
        let whole = floor(capacity * self.per_divisor);
        mixed_integer_rounding(whole, capacity - whole * self.divisor, self.remainder)
    }
}

/// Rounding of a capacity that is so many whole divisors and a rest, where the demand leaves `remainder` of a divisor.
/// It never falls and is subadditive, which makes a rounded inequality valid.
pub(super) fn mixed_integer_rounding(whole: f64, rest: f64, remainder: f64) -> f64 {
    whole * remainder + lesser(rest, remainder)
}

/// `f64::floor` is a library call on plain x86-64.
pub(super) fn floor(number: f64) -> f64 {
    let truncated = number as i64 as f64;
    truncated - f64::from(truncated > number)
}

pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Cut {
    /// Levels below the link's least are ruled out wherever the cut holds, and count as nothing.
    #[inline]
    pub fn coefficient(&self, term: &Term, capacity: f64, is_tail: bool) -> f64 {
        let share = (self.rounding.of(term.weight * (capacity - term.origin)) - term.floor) * self.rounding.per_total;
        match (self.rounding.divisor == 0.0, is_tail) {
            _ if share < LAST_DIGITS && !is_tail => 0.0,
            (true, _) => share,
            // A mix of the tail's two ends stands for any level between them.
            (false, true) => 1.0,
            (false, false) => lesser(share, 1.0),
        }
    }

    /// How many modules of the divisor's size would meet it.
    pub fn divisors_needed(&self) -> f64 {
        (self.rounding.total / self.rounding.remainder).max(1.0)
    }

    /// Rounds `demand` by a divisor, counting each link's capacity from its term's origin.
    fn round(&mut self, demand: f64, divisor: f64, fractionals: &LinkMap<Fractional>) -> Option<f64> {
        let lack = demand - self.terms.iter().map(|term| term.weight * term.origin).sum::<f64>();
        let whole = if divisor > 0.0 { floor(lack / divisor) } else { 0.0 };
        let remainder = lack - whole * divisor;
        let mut rounding = Rounding {
            divisor,
            remainder,
            total: (whole + 1.0) * remainder,
            per_divisor: 1.0 / divisor,
            per_total: 0.0,
        };
        for term in &mut self.terms {
            let below = fractionals[term.link].least - term.origin;
            term.floor = if below == 0.0 { 0.0 } else { rounding.of(term.weight * below) };
            rounding.total -= term.floor;
        }
        if remainder <= divisor * ROUNDING || rounding.total <= remainder * 1e-6 || whole.abs() > 1e6 {
            return None;
        }
        self.rounding = Rounding { per_total: 1.0 / rounding.total, ..rounding };
        let mut met = 0.0;
        for term in &self.terms {
            let above = fractionals[term.link]
                .shares
                .iter()
                .filter(|used| used.is_tail || used.capacity > fractionals[term.link].least);
            met += above.map(|used| used.share * self.coefficient(term, used.capacity, used.is_tail)).sum::<f64>();
        }
        Some((1.0 - met) * (rounding.total / remainder).max(1.0) / (self.terms.len().max(1) as f64).sqrt())
    }
}

impl MetricInequality {
    pub fn metric(weights: Vec<(LinkId, f64)>, demand: f64) -> Self {
        Self { weights, demand, is_cut_set: false, lessened: Vec::new() }
    }

    pub fn cut_set(links: impl Iterator<Item = LinkId>, demand: f64, failed: Option<Scenario>) -> Self {
        Self {
            weights: links.map(|link| (link, 1.0)).collect(),
            demand,
            is_cut_set: failed.is_none(),
            lessened: Vec::new(),
        }
    }

    /// `left` gives the demand without a link, if that is less.
    pub(super) fn lessened_by(self, left: impl Fn(LinkId) -> Option<f64>) -> Self {
        Self { lessened: self.weights.iter().filter_map(|&(link, _)| Some((link, left(link)?))).collect(), ..self }
    }

    fn demand_without(&self, link: LinkId) -> f64 {
        self.lessened.iter().find(|&&(other, _)| other == link).map_or(self.demand, |&(_, left)| left)
    }

    pub fn supply(&self, capacity: impl Fn(LinkId) -> f64) -> f64 {
        self.weights.iter().map(|&(link, weight)| weight * capacity(link)).sum()
    }

    /// Whether capacities of at least these could still break it, or a form of it for failures.
    pub(super) fn may_bind(&self, problem: &Problem, least: impl Fn(LinkId) -> f64) -> bool {
        let largest = self.weights.iter().map(|&(link, _)| least(link)).fold(0.0, f64::max);
        let supply = self.supply(least);
        match problem.model.survivability {
            Survivability::Dedicated if self.is_cut_set => supply < self.demand + self.demand.max(largest),
            Survivability::Shared | Survivability::Unrestricted if self.is_cut_set => supply < self.demand + largest,
            _ => supply < self.demand,
        }
    }

    /// The cut made from it that the solution breaks most, or come nearest to breaking.
    pub(super) fn strongest_cut(&self, problem: &Problem, fractionals: &LinkMap<Fractional>) -> Option<Cut> {
        let mut best = None;
        let mut consider =
            |demand: f64, failed: Option<LinkId>| self.try_roundings(problem, fractionals, demand, failed, &mut best);
        if !self.is_cut_set || !problem.model.survives() {
            consider(self.demand, None);
            return best;
        }
        let mut open: SmallVec<[LinkId; 12]> =
            self.weights.iter().map(|&(link, _)| link).filter(|&link| fractionals[link].most > 0.0).collect();
        let excused = |link: LinkId| self.demand - self.demand_without(link);
        if problem.model.survivability == Survivability::Dedicated {
            // Both paths cross it, even if on one link.
            consider(2.0 * self.demand, None);
        } else {
            // Adding up the inequalities for each of n failures counts each link n - 1 times.
            let ways = open.len().max(2) as f64;
            let in_all = self.demand * ways - open.iter().map(|&link| excused(link)).sum::<f64>();
            consider(self.demand.max(in_all / (ways - 1.0)), None);
        }
        let missed = |link: LinkId| fractionals[link].mean - excused(link);
        open.sort_by(|&a, &b| missed(b).total_cmp(&missed(a)));
        for &largest in open.iter().take(2) {
            consider(self.demand_without(largest), Some(largest));
        }
        best
    }

    fn try_roundings(
        &self,
        problem: &Problem,
        fractionals: &LinkMap<Fractional>,
        demand: f64,
        failed: Option<LinkId>,
        best: &mut Option<Cut>,
    ) {
        let mut cut = Cut { terms: SmallVec::new(), rounding: Rounding::default(), efficacy: 0.0 };
        // What rounding errors and the tolerated overload could hide must not be rounded up.
        let mut demand = demand * (1.0 - 10.0 * SUMMATION);
        let mut divisors = SmallVec::<[f64; MAX_DIVISORS]>::new();
        let mut has_tail = false;
        let mut is_raised = false;
        for &(link, weight) in self.weights.iter().filter(|&&(link, _)| Some(link) != failed) {
            let Fractional { least, most, ref shares, .. } = fractionals[link];
            demand -= weight * if most > least { problem.tolerance } else { least + problem.tolerance };
            if most > least {
                cut.terms.push(Term { link, weight, origin: least, floor: 0.0 });
                has_tail |= shares.iter().any(|used| used.is_tail);
                is_raised |= shares[0].capacity > least;
            }
            for divisor in fractionals[link].steps(problem, link).map(|step| step * weight) {
                if divisors.len() < MAX_DIVISORS && !divisors.contains(&divisor) {
                    divisors.push(divisor);
                }
            }
        }
        let lack = demand - cut.terms.iter().map(|term| term.weight * term.origin).sum::<f64>();
        if lack <= 0.0 || !lack.is_finite() {
            return;
        }
        let mut consider = |cut: &mut Cut, divisor: f64| {
            if let Some(efficacy) = cut.round(demand, divisor, fractionals)
                && best.as_ref().is_none_or(|best| efficacy > best.efficacy + ROUNDING)
            {
                cut.efficacy = efficacy;
                *best = Some(cut.clone());
            }
        };
        // A divisor past every capacity only caps each coefficient at what is lacking.
        consider(&mut cut, lack * 1e6);
        for &divisor in divisors.iter().filter(|&&divisor| divisor < lack) {
            consider(&mut cut, divisor);
        }
        if has_tail {
            consider(&mut cut, 0.0);
        } else if is_raised {
            for term in &mut cut.terms {
                term.origin = fractionals[term.link].shares[0].capacity;
            }
            for &divisor in &divisors {
                consider(&mut cut, divisor);
            }
        }
    }
}
