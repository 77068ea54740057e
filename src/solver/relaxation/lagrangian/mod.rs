//! The knapsack relaxation (Gendron and Crainic 1994), which has strong linking: a commodity's share on a link is at
//! most the degree to which the link is open.
//!
//! Flow conservation and the cuts are priced, so that each link stands alone.

mod commodities;
mod dual;
mod gains;
mod grouping;
mod knapsack;
mod proximal;
mod scaling;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::Arc;

use commodities::Commodities;
use dual::{Dual, Evaluation, Multipliers};
use proximal::{Proximal, Sweep};
use pulp::{Arch, Simd, WithSimd};

use super::{Cut, Domain, Mix, Ranges, Relaxation, Solved};
use crate::design::Flows;
use crate::problem::{LinkId, LinkModel, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::sizes::SizeLimits;
use crate::solver::tolerance::SUMMATION;

struct Tuning {
    /// The penalty, times the number of slots. A high one moves the multipliers fast, and a low one lets them settle.
    /// A thorough solve has the first. A rough one has the second at a gap of 1%, and more by the root of the gap.
    thorough_penalty: f64,
    rough_penalty: f64,
    /// The bound is worked out after this many sweeps, since that takes as long as one.
    sweeps_an_evaluation: usize,
    /// Progress is judged over this many sweeps, or in a rough solve over half as many.
    window: usize,
    /// The share of the gap that the knapsacks together may lose.
    evaluation_accuracy: f64,
    sweep_accuracy: f64,
    /// A gap counts as no wider than this, so that a poor incumbent does not make the solver careless.
    widest_gap: f64,
    /// A level's share under this is left over from early sweeps.
    least_share: f64,
}

const TUNING: Tuning = Tuning {
    thorough_penalty: 6.0,
    rough_penalty: 2.5,
    sweeps_an_evaluation: 5,
    window: 20,
    evaluation_accuracy: 0.05,
    sweep_accuracy: 0.5,
    widest_gap: 0.05,
    least_share: 0.01,
};

#[derive(Clone)]
pub(in crate::solver) struct Lagrangian {
    dual: Dual,
    proximal: Proximal,
    /// The bound from the latest multipliers. `Dual::values` goes with it.
    latest_bound: f64,
    bound: f64,
    /// The solve at hand, unless the problem has changed since.
    run: Option<Run>,
}

#[derive(Clone, Copy, Default)]
struct Run {
    sweeps: usize,
    /// The best value so far, and when progress was last looked at.
    best: f64,
    earlier: f64,
}

#[derive(Clone)]
pub(in crate::solver) struct Snapshot {
    proximal: Proximal,
    ranges: Ranges,
    bound: f64,
}

struct Width;

impl WithSimd for Width {
    type Output = usize;

    fn with_simd<S: Simd>(self, _: S) -> usize {
        S::F32_LANES
    }
}

impl Lagrangian {
    /// `cost` is that of some design. `None` if the network is too large, or there is nothing to prove.
    pub fn new(
        problem: &SearchProblem,
        limits: &SizeLimits,
        domain: Domain,
        cost: f64,
        effort: &mut Effort,
    ) -> Option<Self> {
        let commodities = Commodities::new(problem, limits, Arch::new().dispatch(Width)).filter(|_| cost > 0.0)?;
        let network = &problem.network;
        let cost_scale = cost / network.node_count() as f64;
        let splits =
            if problem.model.links == LinkModel::Bidirected { vec![0.5; network.link_count()] } else { Vec::new() };
        let centre = Multipliers {
            potentials: commodities.first_potentials(problem, cost_scale, effort),
            cuts: Vec::new(),
            splits,
        };
        let dual = Dual::new(problem, Arc::new(commodities), domain, cost_scale);
        Some(Self { proximal: Proximal::new(&dual, centre), dual, latest_bound: 0.0, bound: 0.0, run: None })
    }

    /// The numbers in a snapshot.
    pub fn size(&self) -> usize {
        self.proximal.size()
    }

    /// Gets ready to sweep, after any change to the domain or the cuts.
    fn begin(&mut self, penalty: f64) {
        self.dual.refresh();
        self.proximal.refresh(&mut self.dual, penalty);
    }

    fn sweep(&mut self, accuracy: f64, effort: &mut Effort) {
        Arch::new().dispatch(Sweep { proximal: &mut self.proximal, dual: &mut self.dual, accuracy });
        effort.spend(std::mem::take(&mut self.dual.work));
    }

    fn evaluate(&mut self, accuracy: f64) {
        let evaluation = Evaluation { dual: &mut self.dual, at: &self.proximal.centre, accuracy };
        self.latest_bound = Arch::new().dispatch(evaluation) * self.dual.cost_scale;
        self.bound = self.bound.max(self.latest_bound);
    }
}

impl Relaxation for Lagrangian {
    type Snapshot = Snapshot;

    const IS_EXACT: bool = false;

    fn supports(problem: &SearchProblem) -> bool {
        grouping::SUPPORT.covers(problem) && super::cuts::SUPPORT.covers(problem)
    }

    fn domain(&self) -> &Domain {
        &self.dual.domain
    }

    fn restrict(&mut self, link: LinkId, range: RangeInclusive<usize>) {
        let first = self.dual.links[link].first_level;
        for choice in std::mem::replace(&mut self.dual.domain.ranges[link], range.clone())
            .filter(|choice| !range.contains(choice))
        {
            self.proximal.move_share(
                &self.dual,
                link,
                [first + choice, first + choice.clamp(*range.start(), *range.end())],
            );
            self.run = None;
        }
    }

    fn optimise(&mut self, cutoff: f64, leeway: f64, effort: &mut Effort) -> Solved {
        let is_rough = leeway > 0.1;
        let way_left = |bound: f64| (cutoff - bound).min(cutoff * TUNING.widest_gap).max(cutoff * 1e-5);
        let gap_a_link = way_left(self.bound) / self.dual.cost_scale / self.dual.usable.len().max(1) as f64;
        let mut run = self.run.take().unwrap_or_else(|| {
            let percent = (100.0 * (cutoff / self.bound - 1.0)).clamp(0.1, 20.0);
            self.begin(if is_rough { TUNING.rough_penalty * percent.sqrt() } else { TUNING.thorough_penalty });
            Run::default()
        });
        loop {
            self.sweep(gap_a_link * TUNING.sweep_accuracy, effort);
            run.sweeps += 1;
            if run.sweeps.is_multiple_of(TUNING.sweeps_an_evaluation) {
                self.evaluate(gap_a_link * TUNING.evaluation_accuracy);
                run.best = run.best.max(self.latest_bound);
            }
            if self.bound > cutoff {
                return Solved::CutOff;
            }
            if run.sweeps.is_multiple_of(if is_rough { TUNING.window / 2 } else { TUNING.window }) {
                if run.best - run.earlier <= leeway * way_left(run.best) {
                    return Solved::Optimal;
                }
                run.earlier = run.best;
            }
            if effort.is_over() {
                self.run = Some(run);
                return Solved::Unfinished;
            }
        }
    }

    fn bound(&self) -> f64 {
        self.bound
    }

    fn bounds_by_choice(&self, link: LinkId) -> impl Iterator<Item = f64> {
        let values = &self.dual.values[self.dual.links[link].levels.clone()];
        let least = values[knapsack::lowest(values)];
        values.iter().map(move |value| self.latest_bound + (value - least) * self.dual.cost_scale * (1.0 - SUMMATION))
    }

    fn mix(&self, link: LinkId) -> Mix {
        let range = self.domain().range(link);
        let shares = range.clone().zip(&self.proximal.shares[self.dual.links[link].first_level + range.start()..]);
        let mut mix: Mix =
            shares.map(|(choice, &share)| (choice, share)).filter(|&(_, share)| share > TUNING.least_share).collect();
        let total: f64 = mix.iter().map(|(_, share)| share).sum();
        for (_, share) in &mut mix {
            *share /= total;
        }
        mix
    }

    fn tolerance(&self) -> f64 {
        0.0
    }

    fn flows(&self) -> Option<Flows> {
        None
    }

    fn add_cut(&mut self, cut: Cut, _: &mut Effort) {
        self.dual.cuts.push(Arc::new(cut));
        self.proximal.centre.cuts.push(0.0);
        self.proximal.at.cuts.push(0.0);
        self.run = None;
    }

    fn cut_count(&self) -> usize {
        self.dual.cuts.len()
    }

    fn drop_loose_cuts(&mut self, kept: usize, _: &mut Effort) {
        let Proximal { centre, at, .. } = &mut self.proximal;
        for cut in (kept..centre.cuts.len()).rev() {
            if centre.cuts[cut] < 1e-5 && at.cuts[cut] < 0.0 {
                _ = (centre.cuts.swap_remove(cut), at.cuts.swap_remove(cut), self.dual.cuts.swap_remove(cut));
                self.run = None;
            }
        }
    }

    fn snapshot(&self, effort: &mut Effort) -> Snapshot {
        effort.spend(self.size() / 2);
        Snapshot { proximal: self.proximal.clone(), ranges: self.domain().ranges.clone(), bound: self.bound }
    }

    fn restore(&mut self, Snapshot { proximal, ranges, bound }: Snapshot) {
        self.dual.cuts.truncate(proximal.centre.cuts.len());
        self.proximal = proximal;
        self.dual.domain.ranges = ranges;
        self.bound = bound;
        self.run = None;
    }
}
