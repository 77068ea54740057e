//! Slope scaling (Kim and Pardalos 1999): a step up that the solution mostly takes grows cheaper, and one that it mostly leaves grows dearer,
//! until nearly every link has settled on one level. No single decision is final, so it is both quicker and better
//! than a dive.

use fastrand::Rng;

use super::{Lagrangian, Relaxation};
use crate::problem::LinkMap;
use crate::solver::effort::Effort;

struct Tuning {
    /// The pull rises evenly over this many rounds, each of a few sweeps. More rounds found nothing better.
    rounds: usize,
    sweeps_a_round: usize,
    /// In the end a step's cost is changed by up to e to this power. A stronger pull leaves links short.
    pull: f64,
    /// Each link's costs are changed by up to this share, so that no two runs are alike.
    noise: f64,
    penalty: f64,
}

const TUNING: Tuning = Tuning { rounds: 25, sweeps_a_round: 5, pull: 0.7, noise: 0.03, penalty: 5.0 };

impl Lagrangian {
    /// Starts from each link's costs times its factor. Ends with every link held at or above the lowest level that it
    /// then uses.
    pub fn scale_slopes(&mut self, factors: &LinkMap<f64>, rng: &mut Rng, effort: &mut Effort) {
        let costs = self.dual.costs.clone();
        let noise = factors.map(|factor| factor + TUNING.noise * (2.0 * rng.f64() - 1.0));
        self.begin(TUNING.penalty);
        for round in 1..=TUNING.rounds {
            let pull = TUNING.pull * round as f64 / TUNING.rounds as f64;
            for &link in &self.dual.usable {
                let levels = self.dual.links[link].levels.clone();
                let mut taken = 1.0_f64;
                for level in levels.skip(1) {
                    taken = (taken - self.proximal.shares[level - 1]).max(0.0);
                    let step = (costs[level] - costs[level - 1]) * noise[link] * (pull * (1.0 - 2.0 * taken)).exp();
                    self.dual.costs[level] = self.dual.costs[level - 1] + step;
                }
            }
            for _ in 0..TUNING.sweeps_a_round {
                self.sweep(0.02 / self.dual.usable.len() as f64, effort);
            }
            if effort.is_stopped() {
                break;
            }
        }
        self.dual.costs = costs;
        self.run = None;
        for link in self.dual.links.ids() {
            let (lowest, highest) = self.domain().range(link).into_inner();
            let used = self.mix(link).first().map_or(lowest, |&(choice, _)| choice);
            self.restrict(link, self.domain().choices[link].with_whole_tail(used..=highest));
        }
    }
}
