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
use crate::problem::{LinkId, LinkMap, Problem};
use crate::solver::effort::Effort;

/// A cut that is broken by less than this is not worth its row.
const MIN_EFFICACY: f64 = 2e-3;
/// Of two cuts whose undecided links overlap by more than this, one is enough.
const MAX_OVERLAP: f64 = 0.6;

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
    /// Searches for new cut-sets, and takes from the pool all that could bind here.
    pub fn refresh(
        &mut self,
        relaxation: &impl Relaxation,
        pool: &Pool,
        searches: usize,
        rng: &mut Rng,
        effort: &mut Effort,
    ) {
        pool.search(&fractionals(relaxation), searches, rng, effort);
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
        let mut taken: Vec<Vec<LinkId>> = Vec::new();
        for cut in cuts {
            if taken.len() == most {
                break;
            }
            let links: Vec<LinkId> =
                cut.terms.iter().map(|term| term.link).filter(|&link| is_undecided(link)).collect();
            let is_like = |other: &Vec<LinkId>| {
                let shared = links.iter().filter(|link| other.contains(link)).count();
                (shared * shared) as f64 > MAX_OVERLAP * (links.len() * other.len()) as f64
            };
            if !taken.iter().any(is_like) {
                taken.push(links);
                relaxation.add_cut(cut, effort);
            }
        }
        taken.len()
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
