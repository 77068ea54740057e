//! What loads are worth. The peak and the cost are both flat almost everywhere, so a smoother figure guides the search.

use fastrand::Rng;

use super::space::Space;
use crate::design::Checked;
use crate::problem::{Level, LinkId, LinkMap, Objective, Problem};

/// The norm of the usages that stands in for their peak, which most moves leave as it is.
const NORM: i32 = 32;
/// A change must gain a hundredth of a percentage point to be worth an operator's while.
const STEPS_OF_USAGE: f64 = 10_000.0;
/// A step of the descent that leaves the peak as it is must lower the next fullest links by about this share.
const LEAST_PROGRESS: f64 = 1e-4;

/// Lower is better, and the first figure that differs decides.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Score {
    /// Of broken limits, and of loads that no modules hold.
    pub faults: f64,
    /// The cost, or the peak in steps.
    value: f64,
}

/// How good tuned metrics are: the lower peak is better, and then the fewer changes.
#[derive(PartialEq, PartialOrd)]
pub(crate) struct Tuned {
    peak: f64,
    changes: usize,
}

impl Tuned {
    pub fn of(problem: &Problem, checked: &Checked) -> Self {
        Self { peak: in_steps(checked.value / 100.0), changes: checked.design.metric_changes(problem).count() }
    }
}

fn in_steps(usage: f64) -> f64 {
    (usage * STEPS_OF_USAGE).round()
}

/// One link's part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    /// Its cost, or its usage.
    pub value: f64,
    pub guide: f64,
    /// Its load beyond all that it could hold, as a share of that.
    pub overload: f64,
    /// The level that holds its load, and the one below.
    level: Level,
    below: Level,
}

/// How the search weighs loads under each objective.
#[derive(Clone)]
pub(super) enum Scoring {
    /// It is guided by a high norm of the usages: a convex cost in the manner of Fortz and Thorup, but with no scale.
    Peak {
        /// By link and capacity row: the usage that one unit of load adds. It is zero where no metric can change the load.
        weights: LinkMap<[f64; 2]>,
        /// That of the links whose load no metric changes.
        least: f64,
        /// Keeps the powers in range.
        scale: f64,
    },
    /// It is guided by the cost less a part of each link's last step, as far as that is unused.
    Cost {
        /// What taking a link down one level saves, on average.
        step: f64,
        /// The price of a fault, in steps.
        penalty: f64,
    },
}

impl Term {
    pub const NONE: Self = {
        let level = Level { capacity: -1.0, cost: 0.0 };
        Self { value: 0.0, guide: 0.0, overload: 0.0, level, below: level }
    };

    /// What its last level costs more than the one below; with fractions of modules, a tenth of its cost.
    pub fn step(&self) -> f64 {
        if self.below.capacity == self.level.capacity { 0.1 * self.value } else { self.level.cost - self.below.cost }
    }
}

impl Scoring {
    pub fn new(space: &Space) -> Self {
        let problem = &space.problem;
        match problem.objective() {
            Objective::Cost => Self::Cost { step: 1.0, penalty: 2.0 },
            Objective::Peak => {
                let weights = problem.network.per_link(|link| {
                    let counts = problem.is_usable(link) && !space.is_bridge[link];
                    if counts { space.capacities[link].map(f64::recip) } else { [0.0; 2] }
                });
                Self::Peak { weights, least: space.least_peak, scale: 1.0 }
            }
        }
    }

    /// Takes its scale from these terms.
    pub fn calibrate(&mut self, terms: &LinkMap<Term>) {
        match self {
            Self::Peak { scale, .. } => *scale = 1.0 / terms.values().fold(1e-30, |peak, term| term.value.max(peak)),
            Self::Cost { step, .. } => {
                let mut steps: Vec<f64> = terms.values().map(Term::step).filter(|&step| step > 0.0).collect();
                steps.sort_by(f64::total_cmp);
                // A link that is priced out must not set the scale.
                let most = 10.0 * steps.get(steps.len() / 2).copied().unwrap_or(*step);
                let mean = steps.iter().map(|step| step.min(most)).sum::<f64>() / steps.len() as f64;
                *step = if mean > 0.0 { mean } else { *step };
            }
        }
    }

    /// `loads` are those of the link's capacity rows, and `held` is its term for other loads.
    #[inline]
    pub fn term(&self, space: &Space, link: LinkId, loads: [f64; 2], held: &Term) -> Term {
        match *self {
            Self::Peak { ref weights, scale, .. } => {
                let usages = [loads[0] * weights[link][0], loads[1] * weights[link][1]];
                // Far smaller powers would be subnormal numbers, which are slow.
                let power = |usage: f64| (usage * scale).clamp(1e-4, 1e4).powi(NORM);
                Term { value: usages[0].max(usages[1]), guide: power(usages[0]) + power(usages[1]), ..*held }
            }
            Self::Cost { step, penalty } => {
                let problem = &*space.problem;
                let ladder = &problem.ladders[link];
                let load = problem.on_ladder(link, loads);
                let need = problem.need_of(load);
                let Term { mut level, mut below, .. } = *held;
                if need - problem.tolerance > level.capacity || need - problem.tolerance <= below.capacity {
                    level = problem.cover(link, need);
                    let lowest = Level { capacity: -1.0, ..level };
                    below =
                        if ladder.is_linear() { level } else { ladder.below(level.capacity).next().unwrap_or(lowest) };
                }
                let value = problem.link_cost(link, level, load);
                let unused = (level.capacity - need) / (level.capacity - below.capacity).max(f64::MIN_POSITIVE);
                if need - problem.tolerance > level.capacity {
                    let overload = need / level.capacity - 1.0;
                    let guide = value + step * penalty * (0.2 + 2.0 * overload);
                    return Term { value, guide, overload, level, below };
                }
                let guide = value - space.schedule.rebate * unused.clamp(0.0, 1.0).powi(2) * (level.cost - below.cost);
                Term { value, guide, overload: 0.0, level, below }
            }
        }
    }

    /// How many links a tournament for the one to relieve has, of so many.
    pub fn entrants(&self, links: usize, rng: &mut Rng) -> usize {
        match self {
            Self::Peak { .. } => (2.0 * links as f64).powf(rng.f64().sqrt()) as usize,
            Self::Cost { .. } => rng.usize(1..=4),
        }
    }

    /// How much relieving a link promises.
    pub fn urge(&self, term: &Term) -> f64 {
        match self {
            Self::Peak { .. } => term.value,
            Self::Cost { .. } => (term.value - term.guide).abs(),
        }
    }

    /// Whether a change of energy is progress even where it leaves the score as it is. Several links may be as full as
    /// the peak, and then no one change lowers that.
    pub fn is_progress(&self, energy: f64, held: f64) -> bool {
        matches!(self, Self::Peak { .. }) && energy < held - LEAST_PROGRESS
    }

    /// What annealing lowers, from the sum of the guides and the excess over limits on paths. One is a large change.
    #[inline]
    pub fn energy(&self, guides: f64, excess: f64) -> f64 {
        match *self {
            Self::Peak { .. } => guides.max(f64::MIN_POSITIVE).ln() / f64::from(NORM) + excess,
            Self::Cost { step, penalty } => guides / step + penalty * excess,
        }
    }

    pub fn score(&self, terms: &LinkMap<Term>, excess: f64) -> Score {
        let mut score = Score { faults: excess, value: 0.0 };
        match self {
            Self::Peak { least, .. } => {
                score.value = in_steps(terms.values().fold(*least, |peak, term| term.value.max(peak)))
            }
            Self::Cost { .. } => {
                for term in terms.values() {
                    score.value += term.value;
                    score.faults += term.overload;
                }
            }
        }
        score
    }
}
