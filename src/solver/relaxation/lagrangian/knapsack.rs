//! One link's subproblem: the level whose cost, less the most that commodities can gain within its capacity, is lowest.
//!
//! That most is a continuous knapsack. It is solved through its dual, a price for capacity, so nothing is sorted: the
//! gain at any price, plus the price of a capacity, is at least the most that can be gained within it.

use pulp::Simd;

use super::gains::{Gains, Prices};

const MAX_PROBES: usize = 12;

/// A link's allowed levels, with the cuts' multipliers in their costs.
pub(super) struct Offer<'a> {
    /// Zero only where the link is closed.
    pub capacities: &'a [f64],
    pub costs: &'a [f64],
    /// Whether the last two stand for the straight line between them.
    pub has_tail: bool,
    pub routing_cost: f64,
    /// What a unit of traffic along the link, and one against it, counts for in its load.
    pub weights: [f64; 2],
}

#[derive(Clone, Copy, Default)]
struct Probe {
    price: f64,
    gain: f64,
    load: f64,
    loads: [f64; 2],
}

pub(super) struct Filling {
    /// At most the lowest cost less gain.
    pub value: f64,
    /// The levels taken, with their shares. Only on a tail do they differ.
    pub levels: [(usize, f64); 2],
    /// The prices whose flows are mixed to fill the capacity, with their shares.
    pub flows: [(Prices, f32); 2],
    /// Along the link and against it.
    pub loads: [f64; 2],
    /// Of capacity. It is a good first guess for next time.
    pub price: f64,
}

impl Offer<'_> {
    #[inline(always)]
    pub fn prices(&self, price: f64) -> Prices {
        [((self.routing_cost + price) * self.weights[0]) as f32, ((self.routing_cost + price) * self.weights[1]) as f32]
    }

    #[inline(always)]
    fn probe<S: Simd>(&self, gains: &mut Gains<S>, price: f64, values: &mut [f64]) -> Probe {
        let (gain, loads) = gains.at(self.prices(price));
        self.raise(values, price, gain);
        gains.work += values.len();
        Probe { price, gain, load: loads[0] * self.weights[0] + loads[1] * self.weights[1], loads }
    }

    /// Raises each level's value to what follows from the gain at one price.
    #[inline(always)]
    pub fn raise(&self, values: &mut [f64], price: f64, gain: f64) {
        for ((value, &capacity), &cost) in values.iter_mut().zip(self.capacities).zip(self.costs) {
            let least = if capacity > 0.0 { cost - gain - price * capacity } else { cost };
            *value = if least > *value { least } else { *value };
        }
    }

    /// Solves to within `accuracy`, starting from a guess at the price. `values` holds a lower bound for each level,
    /// before and after.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, gains: &mut Gains<S>, guess: f64, accuracy: f64, values: &mut [f64]) -> Filling {
        let mut probes = [Probe::default(); MAX_PROBES];
        let mut count = 0;
        let mut price = guess;
        let mut filling = loop {
            probes[count] = self.probe(gains, price, values);
            count += 1;
            let level = lowest(values);
            let capacity = self.capacities[level];
            let value = values[level];
            let mut filling = Filling {
                value,
                levels: [(level, 1.0), (level, 0.0)],
                flows: [([0.0; 2], 0.0); 2],
                loads: [0.0; 2],
                price,
            };
            if capacity <= 0.0 {
                break filling;
            }
            let (over, within) = bracket(&probes[..count], capacity);
            let (parts, next) = match (over, within) {
                (Some(over), Some(within)) => {
                    let share = (capacity - within.load) / (over.load - within.load);
                    let slope = (over.worth() - within.worth()) / (over.load - within.load);
                    ([(over, share), (within, 1.0 - share)], slope.max(0.0))
                }
                (Some(over), None) => {
                    let rise = over.gain / over.load
                        * if count < 3 { (1.0 - capacity / over.load) * 2.0 + 0.05 } else { count as f64 - 2.0 };
                    ([(over, capacity / over.load), (over, 0.0)], over.price + rise)
                }
                (_, within) => {
                    let within = within.unwrap_or_default();
                    let lower = if count < 2 { within.price * (0.9 * within.load / capacity).max(0.5) } else { 0.0 };
                    ([(within, 1.0), (within, 0.0)], lower)
                }
            };
            let reached = self.costs[level] - parts[0].1 * parts[0].0.worth() - parts[1].1 * parts[1].0.worth();
            if reached - value <= accuracy || count == MAX_PROBES || next == price {
                for (place, (probe, share)) in parts.into_iter().enumerate() {
                    filling.flows[place] = (self.prices(probe.price), share as f32);
                    filling.loads =
                        [filling.loads[0] + share * probe.loads[0], filling.loads[1] + share * probe.loads[1]];
                }
                break filling;
            }
            price = next;
        };
        if self.has_tail {
            self.try_tail(gains, values, &mut filling);
        }
        filling
    }

    /// Between the tail's ends, capacity is bought for as long as it gains more than the tail's slope.
    #[inline(always)]
    fn try_tail<S: Simd>(&self, gains: &mut Gains<S>, values: &mut [f64], filling: &mut Filling) {
        let low = values.len() - 2;
        let high = values.len() - 1;
        let span = self.capacities[high] - self.capacities[low];
        let slope = (self.costs[high] - self.costs[low]) / span;
        if slope < 0.0 || span <= 0.0 {
            return;
        }
        let (gain, loads) = gains.at(self.prices(slope));
        let share = (loads[0] * self.weights[0] + loads[1] * self.weights[1] - self.capacities[low]) / span;
        let value = self.costs[low] - slope * self.capacities[low] - gain;
        if share > 0.0 && share < 1.0 {
            values[low] = value;
            values[high] = value;
            if value <= filling.value {
                let flows = [(self.prices(slope), 1.0), ([0.0; 2], 0.0)];
                *filling = Filling { value, levels: [(low, 1.0 - share), (high, share)], flows, loads, price: slope };
            }
        }
    }
}

impl Probe {
    /// What its flows gain, the price of capacity aside.
    #[inline(always)]
    fn worth(self) -> f64 {
        self.gain + self.price * self.load
    }
}

#[inline(always)]
pub(super) fn lowest(values: &[f64]) -> usize {
    let mut lowest = 0;
    for (place, &value) in values.iter().enumerate() {
        lowest = if value < values[lowest] { place } else { lowest };
    }
    lowest
}

/// The probes of the highest price whose load is over the capacity, and of the lowest whose load is within it.
#[inline(always)]
fn bracket(probes: &[Probe], capacity: f64) -> (Option<Probe>, Option<Probe>) {
    let mut over: Option<Probe> = None;
    let mut within: Option<Probe> = None;
    for &probe in probes {
        match probe.load > capacity {
            true if over.is_none_or(|over| probe.price > over.price) => over = Some(probe),
            false if within.is_none_or(|within| probe.price < within.price) => within = Some(probe),
            _ => {}
        }
    }
    (over, within)
}
