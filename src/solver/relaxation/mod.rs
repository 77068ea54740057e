//! Relaxations: easier problems whose optimum no design can beat. Both of them let a link mix its levels, and take
//! the same cuts. Their bounds hold for any multipliers at all, so they stay proofs when a solver is cut short.

mod choices;
mod cuts;
mod domain;
mod lagrangian;
mod linear;

use std::ops::RangeInclusive;

pub(super) use choices::Choices;
pub(super) use cuts::{Cut, MetricInequality, Pool, Separator};
pub(super) use domain::{Domain, Ranges};
pub(super) use lagrangian::Lagrangian;
pub(super) use linear::{Linear, MAX_CAPACITY_ROWS, Routed, Router};
use smallvec::SmallVec;

use super::effort::Effort;
use crate::design::Flows;
use crate::problem::{Level, LinkId, SearchProblem};

/// A link's choices in a solution, with their shares.
pub(super) type Mix = SmallVec<[(usize, f64); 3]>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Solved {
    Optimal,
    /// The bound is over the cutoff.
    CutOff,
    Unfinished,
    Failed,
}

pub(super) trait Relaxation: Send {
    /// What it takes to come back to a node of a search tree.
    type Snapshot: Clone + Send;

    /// Whether a solution with whole levels is exact, with flows. If not, it only suggests those levels.
    const IS_EXACT: bool;

    /// Whether its bounds, with the cuts that it takes, are proofs under all of the problem's features.
    fn supports(problem: &SearchProblem) -> bool;

    fn domain(&self) -> &Domain;

    /// Allows a link only these choices.
    fn restrict(&mut self, link: LinkId, range: RangeInclusive<usize>);

    /// Solves until the bound passes `cutoff`, or more work would gain only `leeway` times the way that is left to it.
    fn optimise(&mut self, cutoff: f64, leeway: f64, effort: &mut Effort) -> Solved;

    /// No design within the domain costs less.
    fn bound(&self) -> f64;

    /// By allowed choice: no design that takes it costs less. Ask right after `optimise`.
    fn bounds_by_choice(&self, link: LinkId) -> impl Iterator<Item = f64>;

    fn mix(&self, link: LinkId) -> Mix;

    /// A capacity of the solution that is this much over a level still counts as that level.
    fn tolerance(&self) -> f64;

    /// The flows of the solution, if it has any that carry all traffic.
    fn flows(&self) -> Option<Flows>;

    fn add_cut(&mut self, cut: Cut, effort: &mut Effort);

    fn cut_count(&self) -> usize;

    /// Drops the cuts that do not bind, of those after the first `kept`. Snapshots with more cuts become void.
    fn drop_loose_cuts(&mut self, kept: usize, effort: &mut Effort);

    fn snapshot(&self, effort: &mut Effort) -> Self::Snapshot;

    /// Comes back to a node. Cuts made since are dropped: they held only further down the tree.
    fn restore(&mut self, snapshot: Self::Snapshot);

    /// The link's capacity and cost in the solution.
    fn mean_level(&self, link: LinkId) -> Level {
        self.domain().choices[link].mean(&self.mix(link))
    }

    /// The lowest allowed choice that holds the link's capacity in the solution. A tail counts as its first level.
    fn rounded_up(&self, link: LinkId) -> usize {
        let choices = &self.domain().choices[link];
        let range = self.domain().range(link);
        let mix = self.mix(link);
        let lowest_used = mix.iter().map(|&(choice, _)| choice).min().unwrap_or(0).min(choices.tail);
        choices
            .covering(choices.mean(&mix).capacity - self.tolerance())
            .max(lowest_used)
            .clamp(*range.start(), *range.end())
    }

    /// Reduced-cost fixing: rules out the outermost choices that alone would take the bound past `cutoff`. Returns the
    /// least bound of what it has ruled out.
    fn fix_by_reduced_cost(&mut self, cutoff: f64) -> f64 {
        let mut ruled_out = f64::INFINITY;
        for link in self.domain().ranges.ids() {
            let range = self.domain().range(link);
            if range.start() == range.end() {
                continue;
            }
            let bounds = || range.clone().zip(self.bounds_by_choice(link));
            let mut affordable = bounds().filter(|&(_, bound)| bound <= cutoff).map(|(choice, _)| choice);
            let Some(first) = affordable.next() else { continue };
            let kept = self.domain().choices[link].with_whole_tail(first..=affordable.last().unwrap_or(first));
            let lost = bounds().filter(|(choice, _)| !kept.contains(choice));
            ruled_out = lost.fold(ruled_out, |least, (_, bound)| least.min(bound));
            self.restrict(link, kept);
        }
        ruled_out
    }
}
