//! The dual function: the bound that given multipliers prove, and the direction in which it rises.

use std::sync::Arc;

use pulp::{Simd, WithSimd};

use super::commodities::Commodities;
use super::gains::Gains;
use super::knapsack::{Offer, lowest};
use crate::problem::{LinkId, LinkMap, LinkModel, Problem};
use crate::solver::relaxation::{Cut, Domain};

/// One number for each relaxed constraint: multipliers, or a subgradient.
#[derive(Clone, Default)]
pub(super) struct Multipliers {
    /// Of flow conservation, by node and then slot.
    pub potentials: Vec<f32>,
    pub cuts: Vec<f64>,
    /// By link, if links are bidirected: the part of its price that the forward direction pays.
    pub splits: Vec<f64>,
}

/// Costs are in units of `cost_scale`, and capacities are shares of all traffic.
#[derive(Clone)]
pub(super) struct Dual {
    problem: Arc<Problem>,
    pub commodities: Arc<Commodities>,
    pub domain: Domain,
    pub cost_scale: f64,
    traffic_scale: f64,
    /// By link: the place of its first choice in what is by level.
    pub first_level: LinkMap<usize>,
    // By level:
    capacities: Vec<f64>,
    costs: Vec<f64>,
    costs_less_cuts: Vec<f64>,
    /// At most its cost less its gain, at the latest multipliers.
    pub values: Vec<f64>,
    /// Its share in the latest solution.
    pub shares: Vec<f64>,
    /// Each cut's coefficients by level. They must add up to 1.
    pub cuts: Vec<Vec<(u32, f64)>>,
    /// By link: its latest price of capacity, and whether it then carried nothing.
    latest: LinkMap<(f64, bool)>,
    pub work: usize,
}

/// The job of evaluating the dual function, to within `accuracy` on each link.
pub(super) struct Evaluation<'a> {
    pub dual: &'a mut Dual,
    pub at: &'a Multipliers,
    /// Its potentials must be zero.
    pub subgradient: &'a mut Multipliers,
    pub accuracy: f64,
}

impl Dual {
    pub fn new(problem: &Arc<Problem>, commodities: Arc<Commodities>, domain: Domain, cost_scale: f64) -> Self {
        let (traffic_scale, mut capacities, mut costs) = (problem.total_traffic(), Vec::new(), Vec::new());
        let first_level = domain.choices.map(|choices| {
            for (choice, level) in choices.levels.iter().enumerate() {
                let is_open = level.capacity > 0.0 || choice >= choices.tail;
                let capacity = ((level.capacity + problem.tolerance) / traffic_scale).max(f64::MIN_POSITIVE);
                capacities.push(if is_open { capacity } else { 0.0 });
                costs.push(level.cost / cost_scale);
            }
            costs.len() - choices.levels.len()
        });
        let zeros = vec![0.0; costs.len()];
        Self {
            problem: problem.clone(),
            commodities,
            domain,
            cost_scale,
            traffic_scale,
            latest: first_level.map(|_| (0.0, true)),
            first_level,
            capacities,
            costs,
            costs_less_cuts: zeros.clone(),
            values: zeros.clone(),
            shares: zeros,
            cuts: Vec::new(),
            work: 0,
        }
    }

    /// The places of the link's allowed choices.
    pub fn levels_of(&self, link: LinkId) -> std::ops::Range<usize> {
        let (first, range) = (self.first_level[link], &self.domain.ranges[link]);
        first + range.start()..first + range.end() + 1
    }

    pub fn add_cut(&mut self, cut: &Cut) {
        let mut entries = Vec::new();
        for term in &cut.terms {
            let choices = &self.domain.choices[term.link];
            for choice in self.domain.range(term.link) {
                let coefficient = cut.coefficient(term, choices.levels[choice].capacity, choice >= choices.tail);
                entries.extend(
                    (coefficient != 0.0).then_some(((self.first_level[term.link] + choice) as u32, coefficient)),
                );
            }
        }
        self.cuts.push(entries);
    }

    /// Takes the cuts' multipliers off the levels' costs, and returns what the relaxed constraints are worth.
    fn price_constraints(&mut self, at: &Multipliers, subgradient: &mut Multipliers) -> f64 {
        let mut value = 0.0;
        for &(place, supply) in &self.commodities.supplies {
            value += supply * f64::from(at.potentials[place]);
            subgradient.potentials[place] += supply as f32;
        }
        self.costs_less_cuts.copy_from_slice(&self.costs);
        for (entries, &multiplier) in self.cuts.iter().zip(&at.cuts).filter(|(_, multiplier)| **multiplier > 0.0) {
            entries.iter().for_each(|&(level, entry)| self.costs_less_cuts[level as usize] -= multiplier * entry);
            // The margin is for the rounding errors in the cut's coefficients.
            value += multiplier * (1.0 - 1e-9);
        }
        self.shares.fill(0.0);
        self.work += 2 * self.commodities.supplies.len() + self.costs.len();
        value
    }

    fn measure_cuts(&mut self, subgradient: &mut Multipliers) {
        for (entries, shortfall) in self.cuts.iter().zip(&mut subgradient.cuts) {
            *shortfall = 1.0 - entries.iter().map(|&(level, entry)| entry * self.shares[level as usize]).sum::<f64>();
            self.work += 10 + 2 * entries.len();
        }
    }
}

impl WithSimd for Evaluation<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let Self { dual, at, subgradient, accuracy } = self;
        let mut value = dual.price_constraints(at, subgradient);
        let (problem, commodities) = (dual.problem.clone(), dual.commodities.clone());
        let (slots, links) = (commodities.traffic.len(), problem.model.links);
        let mut gains = Gains::new(simd, &commodities, links == LinkModel::Directed);
        for link in problem.links() {
            let levels = dual.levels_of(link);
            if dual.capacities[levels.end - 1] <= 0.0 {
                (dual.values[levels.start], dual.shares[levels.start]) = (dual.costs_less_cuts[levels.start], 1.0);
                value += dual.values[levels.start];
                continue;
            }
            let offer = Offer {
                capacities: &dual.capacities[levels.clone()],
                costs: &dual.costs_less_cuts[levels.clone()],
                has_tail: levels.end - dual.first_level[link] > dual.domain.choices[link].tail,
                routing_cost: (problem.network[link].routing_cost * dual.traffic_scale / dual.cost_scale).min(1e20),
                weights: at.splits.get(link.index()).map_or([1.0; 2], |&split| [split, 1.0 - split]),
            };
            let (from, to) = problem.network.ends(link);
            let ends = [from.index() * slots..(from.index() + 1) * slots, to.index() * slots..(to.index() + 1) * slots];
            let potentials = [&at.potentials[ends[0].clone()], &at.potentials[ends[1].clone()]];
            let (values, (price, was_closed)) = (&mut dual.values[levels.clone()], dual.latest[link]);
            let least_price = offer.prices(0.0)[0].min(offer.prices(0.0)[1]);
            values.fill(f64::NEG_INFINITY);
            // Most closed links stay so, which one quick pass shows.
            if was_closed && offer.capacities[0] <= 0.0 && links == LinkModel::Directed {
                offer.raise(values, price, gains.ceiling(&commodities.traffic, potentials, offer.prices(price)[0]));
                if lowest(values) == 0 {
                    (value, dual.shares[levels.start]) = (value + values[0], 1.0);
                    continue;
                }
            }
            let admitted =
                commodities.admitted.get(link.index() * slots..(link.index() + 1) * slots).unwrap_or_default();
            gains.gather(&commodities, admitted, potentials, least_price);
            let filling = offer.fill(&mut gains, price, accuracy, values);
            value += filling.value;
            dual.latest[link] = (filling.price, filling.flows[0].1 == 0.0);
            for ((level, share), (prices, part)) in filling.levels.into_iter().zip(filling.flows) {
                dual.shares[levels.start + level] += share;
                if part > 0.0
                    && let Ok(imbalances) = subgradient.potentials.get_disjoint_mut(ends.clone())
                {
                    gains.send(prices, part, imbalances);
                }
            }
            if let Some(excess) = subgradient.splits.get_mut(link.index()) {
                *excess = (filling.loads[0] - filling.loads[1]) * (offer.routing_cost + filling.price);
            }
        }
        dual.measure_cuts(subgradient);
        dual.work += gains.work + 12 * dual.latest.len();
        value
    }
}
