//! Finding cuts that the solution breaks, and adding them.

use std::sync::Arc;

use fastrand::Rng;

use super::cut::{Cut, Fractional, MetricInequality, Share};
use super::{MIN_EFFICACY, Pool, Relaxation};
use crate::problem::{LinkId, LinkMap};
use crate::solver::effort::Effort;

/// Of two cuts whose undecided links overlap by more than this, one is enough.
const MAX_OVERLAP: f64 = 0.6;

impl Relaxation {
    fn least(&self, link: LinkId) -> f64 {
        self.choices(link).levels[*self.ranges[link].start()].capacity
    }

    fn standings(&self) -> LinkMap<Fractional> {
        self.problem.network.per_link(|link| {
            let choices = self.choices(link);
            let mut mix = self.mix(link);
            mix.sort_by(|a, b| b.1.total_cmp(&a.1));
            mix.resize(mix.len().max(1), (*self.ranges[link].start(), 1.0));
            let shares = mix.iter().map(|&(choice, share)| Share {
                capacity: choices.levels[choice].capacity,
                share,
                is_tail: choice >= choices.tail,
            });
            Fractional {
                least: self.least(link),
                most: choices.levels[*self.ranges[link].end()].capacity,
                mean: shares.clone().map(|used| used.share * used.capacity).sum(),
                shares: shares.collect(),
            }
        })
    }

    /// Looks for new requirements, and takes from the pool all that could bind here.
    pub fn consult(&mut self, pool: &mut Pool, climbs: usize, rng: &mut Rng, effort: &mut Effort) {
        pool.explore(&self.standings(), climbs, rng, effort);
        let relevant =
            pool.requirements.iter().filter(|requirement| requirement.may_bind(&self.problem, |link| self.least(link)));
        self.requirements = relevant.cloned().collect();
        effort.spend(30 * pool.requirements.len());
    }

    /// Adds up to `most` of the cuts that the solution breaks most, and returns how many.
    pub fn separate(&mut self, most: usize, effort: &mut Effort) -> usize {
        let standings = self.standings();
        let mut cuts = Vec::new();
        for requirement in &self.requirements {
            effort.spend(3 * requirement.weights.len());
            let is_undecided = requirement.weights.iter().any(|&(link, _)| standings[link].shares.len() > 1);
            if (is_undecided || self.problem.model.survives())
                && requirement.may_bind(&self.problem, |link| standings[link].least)
            {
                effort.spend(50 + 25 * requirement.weights.len());
                cuts.extend(
                    requirement.strongest_cut(&self.problem, &standings).filter(|cut| cut.efficacy > MIN_EFFICACY),
                );
            }
        }
        cuts.sort_by(|a, b| b.efficacy.total_cmp(&a.efficacy));
        let undecided = |cut: &Cut| {
            cut.terms.iter().map(|term| term.link).filter(|&link| standings[link].shares.len() > 1).collect::<Vec<_>>()
        };
        let mut taken: Vec<Vec<LinkId>> = Vec::new();
        for cut in cuts {
            let links = undecided(&cut);
            let is_like = |other: &Vec<LinkId>| {
                let shared = links.iter().filter(|link| other.contains(link)).count();
                (shared * shared) as f64 > MAX_OVERLAP * (links.len() * other.len()) as f64
            };
            if taken.len() < most && !taken.iter().any(is_like) {
                taken.push(links);
                self.add_cut(cut, effort);
            }
        }
        taken.len()
    }

    /// Adds a requirement that the solution is known to break. False if it breaks it too little to tell.
    pub fn require(&mut self, requirement: Arc<MetricInequality>, effort: &mut Effort) -> bool {
        let cut = requirement.strongest_cut(&self.problem, &self.standings()).filter(|cut| cut.efficacy > 1e-6);
        self.requirements.push(requirement);
        cut.map(|cut| self.add_cut(cut, effort)).is_some()
    }

    fn add_cut(&mut self, cut: Cut, effort: &mut Effort) {
        let mut entries = Vec::new();
        for term in &cut.terms {
            let link = &self.links[term.link];
            let coefficient = |choice: usize| {
                cut.coefficient(term, link.choices.levels[choice].capacity, choice >= link.choices.tail)
            };
            entries.extend(
                link.columns
                    .iter()
                    .map(|held| (held.column, coefficient(held.choice)))
                    .filter(|&(_, entry)| entry != 0.0),
            );
        }
        effort.spend(20 * entries.len() + 30 * self.lp.row_count());
        self.lp.add_row(1.0, entries);
        self.cuts.push(cut);
    }

    /// Drops the cuts that do not bind, of those after the first `kept` rows. Snapshots with more rows become void.
    pub fn drop_loose_cuts(&mut self, kept: usize, effort: &mut Effort) {
        let first = kept.max(self.first_cut);
        let mut stays = std::iter::repeat_n(true, first - self.first_cut).chain(self.lp.drop_loose_rows(first));
        self.cuts.retain(|_| stays.next() == Some(true));
        effort.spend(self.lp.row_count().pow(2) + 5 * self.lp.column_count());
    }
}
