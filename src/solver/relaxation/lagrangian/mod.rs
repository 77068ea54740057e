//! The knapsack relaxation (Gendron and Crainic 1994), which has strong linking: a commodity's share on a link is at
//! most the degree to which the link is open.
//!
//! Flow conservation and the cuts are priced, so that each link stands alone.

mod commodities;
mod dual;
mod gains;
mod knapsack;
mod volume;

use std::ops::RangeInclusive;
use std::sync::Arc;

use commodities::Commodities;
use dual::{Dual, Multipliers};
use pulp::{Arch, Simd, WithSimd};
use volume::{Trial, Volume};

use super::{Cut, Domain, Mix, Ranges, Relaxation, Solved};
use crate::design::Flows;
use crate::problem::{LinkId, LinkModel, Problem};
use crate::solver::effort::Effort;

#[derive(Clone)]
pub(in crate::solver) struct Lagrangian {
    dual: Dual,
    volume: Volume,
    trial: Trial,
    bound: f64,
    /// Of the solve at hand: its iterations, and the value when progress was last looked at.
    run: Option<(usize, f64)>,
}

#[derive(Clone)]
pub(in crate::solver) struct Snapshot {
    volume: Volume,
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
    pub fn new(problem: &Arc<Problem>, domain: Domain, cost: f64, effort: &mut Effort) -> Option<Self> {
        let commodities = Commodities::new(problem, Arch::new().dispatch(Width)).filter(|_| cost > 0.0)?;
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
        let volume = Volume::new(centre, dual.shares.len(), tune!("REACH", 0.01) * cost / cost_scale);
        Some(Self { dual, volume, trial: Trial::default(), bound: 0.0, run: None })
    }

    fn note_change(&mut self) {
        (self.volume.value, self.run) = (None, None);
    }
}

impl Relaxation for Lagrangian {
    type Snapshot = Snapshot;

    const IS_EXACT: bool = false;

    fn domain(&self) -> &Domain {
        &self.dual.domain
    }

    fn restrict(&mut self, link: LinkId, range: RangeInclusive<usize>) {
        let (first, old) =
            (self.dual.first_level[link], std::mem::replace(&mut self.dual.domain.ranges[link], range.clone()));
        for choice in old.filter(|choice| !range.contains(choice)) {
            let share = std::mem::take(&mut self.volume.shares[first + choice]);
            self.volume.shares[first + choice.clamp(*range.start(), *range.end())] += share;
            self.run = None;
        }
    }

    fn optimise(&mut self, cutoff: f64, leeway: f64, effort: &mut Effort) -> Solved {
        let Self { dual, volume, trial, bound, run } = self;
        let (scale, is_thorough) = (dual.cost_scale, leeway < 0.1);
        let (goal, links) = (cutoff / scale, dual.first_level.len() as f64);
        let accuracy = ((goal - *bound / scale).abs().max(1e-4 * goal) * tune!("ACC", 0.02) / links).min(1e-3);
        let window = if is_thorough { tune!("WIN0", 100) } else { tune!("WIN", 15) } as usize;
        let mut is_fresh = run.is_none();
        if is_fresh {
            let value = volume.revisit(dual, trial, accuracy);
            *run = Some((0, value));
            if volume.age > 0 {
                volume.age = volume.age.min(if is_thorough { tune!("AGE0", 200) } else { tune!("AGE", 200) } as usize);
                volume.reach = volume.reach.max(
                    (goal - value).max(1e-3 * goal) * if is_thorough { tune!("RE0", 0.001) } else { tune!("RE", 0.01) },
                );
            }
        }
        let solved = loop {
            let (value, Some((iterations, earlier))) = (volume.value.unwrap_or(f64::NEG_INFINITY), &mut *run) else {
                break Solved::Failed;
            };
            *bound = bound.max(value * scale * (1.0 - 1e-11));
            effort.spend(std::mem::take(&mut dual.work));
            if *bound > cutoff {
                break Solved::CutOff;
            }
            if *iterations > 0 && iterations.is_multiple_of(window) {
                if value - *earlier < (goal - value) * if is_thorough { tune!("LEE0", 0.01) } else { tune!("LEE", 0.1) }
                    && (*iterations >= 2 * window)
                {
                    if is_thorough {
                        log!("lag {iterations} {} reach {:.2e} cuts {}", *bound, volume.reach, dual.cuts.len());
                    }
                    volume.revisit(dual, trial, accuracy);
                    break Solved::Optimal;
                }
                *earlier = value;
            }
            *iterations += 1;
            volume.iterate(dual, trial, accuracy, std::mem::take(&mut is_fresh));
            if (!iterations.is_multiple_of(window) && (iterations.is_multiple_of(4) || dual.work > 50_000))
                && effort.is_over()
            {
                return Solved::Unfinished;
            }
        };
        *run = None;
        solved
    }

    fn bound(&self) -> f64 {
        self.bound
    }

    fn bounds_by_choice(&self, link: LinkId) -> impl Iterator<Item = f64> {
        let values = &self.dual.values[self.dual.levels_of(link)];
        let others = self.volume.value.unwrap_or(f64::NEG_INFINITY) - values[knapsack::lowest(values)];
        values.iter().map(move |value| (others + value) * self.dual.cost_scale * (1.0 - 1e-11))
    }

    fn mix(&self, link: LinkId) -> Mix {
        let shares = self.domain().range(link).zip(&self.volume.shares[self.dual.levels_of(link)]);
        let mut mix: Mix =
            shares.map(|(choice, &share)| (choice, share)).filter(|&(_, share)| share > tune!("NOISE", 0.01)).collect();
        let total: f64 = mix.iter().map(|(_, share)| share).sum();
        mix.iter_mut().for_each(|(_, share)| *share /= total);
        mix
    }

    fn tolerance(&self) -> f64 {
        0.0
    }

    fn flows(&self) -> Option<Flows> {
        None
    }

    fn add_cut(&mut self, cut: Cut, effort: &mut Effort) {
        self.dual.add_cut(&cut);
        let entries = self.dual.cuts.last().map_or(&[][..], Vec::as_slice);
        let met: f64 = entries.iter().map(|&(level, entry)| entry * self.volume.shares[level as usize]).sum();
        effort.spend(30 * entries.len());
        self.volume.centre.cuts.push(0.0);
        self.volume.direction.cuts.push(1.0 - met);
        self.run = None;
    }

    fn cut_count(&self) -> usize {
        self.dual.cuts.len()
    }

    fn drop_loose_cuts(&mut self, kept: usize, _: &mut Effort) {
        let Volume { centre, direction, .. } = &mut self.volume;
        for cut in (kept..centre.cuts.len()).rev() {
            if centre.cuts[cut] <= 0.0 && direction.cuts[cut] < 0.0 {
                _ = (centre.cuts.swap_remove(cut), direction.cuts.swap_remove(cut), self.dual.cuts.swap_remove(cut));
                self.run = None;
            }
        }
    }

    fn snapshot(&self, effort: &mut Effort) -> Snapshot {
        effort.spend(self.volume.centre.potentials.len() + 10 * self.volume.shares.len());
        Snapshot { volume: self.volume.clone(), ranges: self.domain().ranges.clone(), bound: self.bound }
    }

    fn restore(&mut self, Snapshot { volume, ranges, bound }: Snapshot) {
        self.dual.cuts.truncate(volume.centre.cuts.len());
        (self.volume, self.dual.domain.ranges, self.bound) = (volume, ranges, bound);
        self.note_change();
    }
}
