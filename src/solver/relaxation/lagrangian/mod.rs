//! The knapsack relaxation (Gendron and Crainic 1994), which has strong linking: a commodity's share on a link is at
//! most the degree to which the link is open.
//!
//! Flow conservation and the cuts are priced, so that each link stands alone.

mod commodities;
mod dual;
mod gains;
mod knapsack;
mod proximal;

use std::ops::RangeInclusive;
use std::sync::Arc;

use commodities::Commodities;
use dual::{Dual, Evaluation, Multipliers};
use fastrand::Rng;
use proximal::{Proximal, Sweep};
use pulp::{Arch, Simd, WithSimd};

use super::{Cut, Domain, Mix, Ranges, Relaxation, Solved};
use crate::design::Flows;
use crate::problem::{LinkId, LinkModel, Problem};
use crate::solver::effort::Effort;

#[derive(Clone)]
pub(in crate::solver) struct Lagrangian {
    dual: Dual,
    proximal: Proximal,
    rng: Rng,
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
    balance: f64,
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
        let proximal = Proximal::new(&dual, centre, tune!("T0", 10) / dual.commodities.traffic.len() as f64);
        Some(Self { dual, proximal, rng: Rng::with_seed(0), latest_bound: 0.0, bound: 0.0, run: None })
    }

    /// One round of slope scaling. Returns the number of links between levels.
    pub fn scale_slopes(&mut self, strength: f64, noise: &crate::problem::LinkMap<f64>, effort: &mut Effort) -> usize {
        if self.run.is_none() {
            self.proximal.penalty = tune!("DT", 5) / self.dual.commodities.traffic.len() as f64;
            self.dual.refresh();
            self.proximal.refresh(&mut self.dual);
            self.run = Some(Run::default());
        }
        let mut undecided = 0;
        for &link in &self.dual.usable {
            let (own, levels) = (&self.dual.links[link], &self.dual.domain.choices[link].levels);
            let mut taken: f64 = 1.0;
            let mut is_undecided = false;
            for level in own.levels.start + 1..own.levels.end {
                taken = (taken - self.proximal.shares[level - 1]).max(0.0);
                is_undecided |= taken > 0.02 && taken < 0.98;
                let step = (levels[level - own.first_level].cost - levels[level - 1 - own.first_level].cost)
                    / self.dual.cost_scale;
                let factor = if tune!("DLOG", 0) > 0.0 {
                    ((taken + tune!("DEPS", 0.05)) / tune!("DMID", 0.5)).powf(-strength)
                } else {
                    (strength * 2.0 * (tune!("DMID", 0.5) - taken)).exp()
                };
                self.dual.costs[level] = self.dual.costs[level - 1] + step * factor * noise[link];
            }
            undecided += usize::from(is_undecided);
        }
        let accuracy = 0.02 / self.dual.usable.len() as f64;
        for _ in 0..tune!("DSW", 5) as usize {
            Arch::new().dispatch(Sweep {
                proximal: &mut self.proximal,
                dual: &mut self.dual,
                accuracy,
                rng: &mut self.rng,
            });
        }
        effort.spend(std::mem::take(&mut self.dual.work));
        undecided
    }

    pub fn unscale(&mut self) {
        self.dual.costs =
            self.dual.domain.choices.values().flat_map(|c| &c.levels).map(|l| l.cost / self.dual.cost_scale).collect();
        self.run = None;
    }

    fn evaluate(&mut self, accuracy: f64) -> f64 {
        let at = if tune!("EVAT", 0) > 0.0 { &self.proximal.at } else { &self.proximal.centre };
        self.latest_bound =
            Arch::new().dispatch(Evaluation { dual: &mut self.dual, at, accuracy }) * self.dual.cost_scale;
        self.bound = self.bound.max(self.latest_bound);
        self.latest_bound
    }
}

impl Relaxation for Lagrangian {
    type Snapshot = Snapshot;

    const IS_EXACT: bool = false;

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
        let (scale, is_thorough) = (self.dual.cost_scale, leeway < 0.1);
        let accuracy =
            (cutoff - self.bound).abs().max(1e-4 * cutoff) / scale * tune!("ACC", 0.05) / self.dual.usable.len() as f64;
        let accuracy = accuracy.min(1e-3);
        let every = tune!("EV", 5) as usize;
        let window = every * if is_thorough { tune!("WIN0", 10) } else { tune!("WIN", 2) } as usize;
        let mut run = self.run.take().unwrap_or_else(|| {
            if self.bound > 0.0 && tune!("TG", 2.5) > 0.0 {
                self.proximal.penalty = if is_thorough {
                    tune!("TG0", 6)
                } else {
                    tune!("TG", 2.5) * ((cutoff / self.bound - 1.0).clamp(1e-3, 0.2) * 100.0).powf(tune!("TP", 0.5))
                } / self.dual.commodities.traffic.len() as f64;
            }
            self.dual.refresh();
            self.proximal.refresh(&mut self.dual);
            Run::default()
        });
        loop {
            let errors = Arch::new().dispatch(Sweep {
                proximal: &mut self.proximal,
                dual: &mut self.dual,
                accuracy,
                rng: &mut self.rng,
            });
            run.sweeps += 1;
            run.balance +=
                ((errors.feasibility * tune!("BAL", 10) + 1e-12) / (errors.optimality + 1e-12)).ln().clamp(-1.0, 1.0);
            if run.sweeps.is_multiple_of(every) {
                let value = self.evaluate(accuracy);
                run.best = run.best.max(value);
                if tune!("V", 0) > 1.0 && (run.sweeps / every).is_power_of_two() {
                    log!(
                        "  {} {value:.1} opt {:.1} feas {:.1} t {:.2e}",
                        run.sweeps,
                        errors.optimality * scale,
                        errors.feasibility * scale,
                        self.proximal.penalty * self.dual.commodities.traffic.len() as f64
                    );
                }
                if self.bound > cutoff {
                    effort.spend(std::mem::take(&mut self.dual.work));
                    return Solved::CutOff;
                }
                if run.sweeps.is_multiple_of(window) {
                    let least = (cutoff - run.best).min(run.best * tune!("GAPCAP", 0.05))
                        * if is_thorough { tune!("LEE0", 0.01) } else { tune!("LEE", 0.3) };
                    if run.best - run.earlier < least
                        && (errors.feasibility * tune!("FEAS", 0) <= errors.optimality + 1e-9
                            || run.sweeps > 10 * window)
                    {
                        if is_thorough {
                            log!("lag {} {} cuts {}", run.sweeps, self.bound, self.dual.cuts.len());
                        }
                        effort.spend(std::mem::take(&mut self.dual.work));
                        return Solved::Optimal;
                    }
                    run.earlier = run.best;
                }
                let balance = std::mem::take(&mut run.balance) / every as f64;
                let slots = self.dual.commodities.traffic.len() as f64;
                if balance > tune!("UPAT", 0) && tune!("UP", 1) > 1.0 && self.proximal.penalty * slots < 1e4 {
                    self.proximal.penalty *= tune!("UP", 1);
                    self.proximal.refresh(&mut self.dual);
                } else if balance < -0.95 && tune!("DOWN", 1) < 1.0 && self.proximal.penalty * slots > 1.0 {
                    self.proximal.penalty *= tune!("DOWN", 1);
                    self.proximal.refresh(&mut self.dual);
                }
            }
            effort.spend(std::mem::take(&mut self.dual.work));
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
        values.iter().map(move |value| self.latest_bound + (value - least) * self.dual.cost_scale * (1.0 - 1e-12))
    }

    fn mix(&self, link: LinkId) -> Mix {
        let range = self.domain().range(link);
        let shares = range.clone().zip(&self.proximal.shares[self.dual.links[link].first_level + range.start()..]);
        let mut mix: Mix =
            shares.map(|(choice, &share)| (choice, share)).filter(|&(_, share)| share > tune!("NOISE", 0.01)).collect();
        let total: f64 = mix.iter().map(|(_, share)| share).sum();
        mix.iter_mut().for_each(|(_, share)| *share /= total);
        mix
    }

    fn touches_above(&self, link: LinkId, choice: usize) -> bool {
        choice < *self.domain().ranges[link].end()
            && (self.domain().choices[link].levels[choice].capacity > 0.0
                || self.proximal.shares[self.dual.links[link].first_level + choice] < 1.0)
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
        effort.spend(self.proximal.size() / 2);
        Snapshot { proximal: self.proximal.clone(), ranges: self.domain().ranges.clone(), bound: self.bound }
    }

    fn restore(&mut self, Snapshot { proximal, ranges, bound }: Snapshot) {
        self.dual.cuts.truncate(proximal.centre.cuts.len());
        (self.proximal, self.dual.domain.ranges, self.bound, self.run) = (proximal, ranges, bound, None);
    }
}
