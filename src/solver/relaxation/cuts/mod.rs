//! Cuts: finding metric inequalities, above all cut-sets, whose rounded form a relaxation's solution breaks.

mod node_set;
mod pool;
mod rounding;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fastrand::Rng;
pub(in crate::solver) use pool::Pool;
pub(super) use rounding::SUPPORT;
pub(in crate::solver) use rounding::{Cut, MetricInequality};
use rounding::{Fractional, Share};

use super::Relaxation;
use crate::problem::{Level, LinkId, LinkMap, Problem};
use crate::solver::effort::Effort;

/// A cut that is broken by less than this is not worth its row.
const MIN_EFFICACY: f64 = 2e-3;
/// Of two cuts whose undecided links overlap by more than this, one is enough.
const MAX_OVERLAP: f64 = 0.6;
/// A solution is moved until it costs this share of the design, but by no more than a part of the way.
const FAR_BELOW: f64 = 0.7;
const MOST_INWARD: f64 = 0.25;

/// The inequalities that could bind in one part of the search.
#[derive(Default)]
pub(in crate::solver) struct Separator {
    inequalities: Vec<Arc<MetricInequality>>,
}

fn fractionals(relaxation: &impl Relaxation) -> LinkMap<Fractional> {
    let domain = relaxation.domain();
    let fractional = |link: LinkId| {
        let choices = &domain.choices[link];
        let mut mix = relaxation.mix(link);
        mix.sort_by(|a, b| b.1.total_cmp(&a.1));
        mix.resize(mix.len().max(1), (*domain.ranges[link].start(), 1.0));
        let share = |&(choice, share): &(usize, f64)| Share {
            capacity: choices.levels[choice].capacity,
            share,
            is_tail: choice >= choices.tail,
        };
        Fractional {
            least: domain.lowest(link).capacity,
            most: domain.highest(link).capacity,
            mean: choices.mean(&mix).capacity,
            shares: mix.iter().map(share).collect(),
        }
    };
    domain.ranges.ids().map(fractional).collect()
}

impl Separator {
    /// Searches for new cut-sets, and takes from the pool all that could bind here. A solution that is far below the
    /// design breaks nearly all, so it is first moved towards that (in-out separation: Ben-Ameur and Neto 2007).
    pub fn refresh(
        &mut self,
        relaxation: &impl Relaxation,
        pool: &Pool,
        design: &LinkMap<Level>,
        searches: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        let mut fractionals = fractionals(relaxation);
        let own: f64 = design.ids().map(|link| relaxation.mean_level(link).cost).sum();
        let whole: f64 = design.values().map(|level| level.cost).sum();
        if own < FAR_BELOW * whole {
            let inward = ((FAR_BELOW * whole - own) / (whole - own)).min(MOST_INWARD);
            fractionals.values_mut().zip(design.values()).for_each(|(link, level)| link.blend(level.capacity, inward));
        }
        pool.search(&fractionals, searches, rng, effort);
        self.inequalities = pool.binding(|link| relaxation.domain().lowest(link).capacity, effort);
    }

    /// Adds up to `most` of the cuts that the solution breaks most, and returns how many.
    pub fn separate(
        &self,
        problem: &Problem,
        relaxation: &mut impl Relaxation,
        most: usize,
        effort: &mut Effort,
    ) -> usize {
        let fractionals = fractionals(relaxation);
        let is_undecided = |link: LinkId| fractionals[link].shares.len() > 1;
        let mut cuts = Vec::new();
        effort.spend(40 * fractionals.len());
        for inequality in &self.inequalities {
            effort.spend(3 * inequality.weights.len());
            if (inequality.weights.iter().any(|&(link, _)| is_undecided(link)) || problem.model.survives())
                && inequality.may_bind(problem, |link| fractionals[link].least)
            {
                effort.spend(50 + 25 * inequality.weights.len());
                cuts.extend(inequality.strongest_cut(problem, &fractionals).filter(|cut| cut.efficacy > MIN_EFFICACY));
            }
        }
        cuts.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
        // The undecided links of each cut that is taken, and by link the cuts that have it.
        let mut sizes = Vec::new();
        let mut takers = fractionals.map(|_| Vec::<usize>::new());
        let mut shared = Vec::new();
        for cut in cuts {
            if sizes.len() == most {
                break;
            }
            let links = || cut.terms.iter().map(|term| term.link).filter(|&link| is_undecided(link));
            shared.clear();
            shared.extend(links().flat_map(|link| &takers[link]).copied());
            shared.sort_unstable();
            effort.spend(20 + 10 * shared.len());
            let size = links().count();
            let is_like = |same: &[usize]| same.len().pow(2) as f64 > MAX_OVERLAP * (size * sizes[same[0]]) as f64;
            if !shared.chunk_by(|a, b| a == b).any(is_like) {
                for link in links() {
                    takers[link].push(sizes.len());
                }
                sizes.push(size);
                relaxation.add_cut(cut, effort);
            }
        }
        sizes.len()
    }

    /// Adds an inequality that the solution is known to break. False if it breaks it too little to tell.
    pub fn require(
        &mut self,
        problem: &Problem,
        relaxation: &mut impl Relaxation,
        inequality: Arc<MetricInequality>,
        effort: &mut Effort,
    ) -> bool {
        let cut = inequality.strongest_cut(problem, &fractionals(relaxation)).filter(|cut| cut.efficacy > 1e-6);
        self.inequalities.push(inequality);
        cut.map(|cut| relaxation.add_cut(cut, effort)).is_some()
    }
}
