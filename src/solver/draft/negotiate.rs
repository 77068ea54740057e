//! Fitting flows into given capacities by negotiation: a link that stays overloaded grows dearer until flows leave it.

use fastrand::Rng;

use super::{Ask, Draft, Offer};
use crate::problem::{LinkId, LinkMap};
use crate::solver::effort::Effort;

impl Draft {
    /// Reroutes until no link is over its capacity, and says whether that was reached within the effort.
    /// If not, the caller should undo or start afresh.
    pub fn negotiate(&mut self, capacities: &LinkMap<f64>, rng: &mut Rng, effort: &mut Effort) -> bool {
        let problem = self.problem.clone();
        let mut contention = problem.network.per_link(|_| 1.0);
        loop {
            let mut overloaded: Vec<LinkId> =
                problem.links().filter(|&link| self.exceeds(link, capacities[link])).collect();
            if overloaded.is_empty() {
                return true;
            }
            rng.shuffle(&mut overloaded);
            for contention in contention.values_mut() {
                *contention = 1.0 + (*contention - 1.0) * 0.995;
            }
            effort.spend(5 * contention.len());
            for link in overloaded {
                if effort.is_over() {
                    return false;
                }
                contention[link] += 0.5 + rng.f64();
                let pricing = |ask: Ask| {
                    let room = capacities[ask.link] - ask.load;
                    let contention = contention[ask.link];
                    if capacities[ask.link] <= 0.0 {
                        Offer::CLOSED
                    } else if room >= ask.least {
                        Offer { price: 0.2 + 0.02 * contention, takes: room }
                    } else {
                        let price = 0.2 + contention * (1.0 - 0.9 * room.max(0.0) / ask.amount);
                        Offer { price, takes: f64::INFINITY }
                    }
                };
                let mut ripped_up = Vec::new();
                // A second flow that leaves at the same time can trade places with the first.
                let extra = if rng.bool() { rng.f64() * (self.load(link) - capacities[link]) } else { 0.0 };
                let target = capacities[link] - extra;
                let is_routed = self.relieve(link, target.max(0.0), &pricing, rng, &mut ripped_up)
                    && ripped_up.into_iter().all(|(demand, amount)| {
                        !effort.is_stopped() && self.place(demand, amount, usize::MAX, &pricing)
                    });
                self.charge(effort);
                if !is_routed {
                    return false;
                }
            }
        }
    }
}
