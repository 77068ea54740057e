//! The dual function: the bound that given multipliers prove.

use std::ops::Range;
use std::sync::Arc;

use pulp::{Simd, WithSimd};

use super::commodities::Commodities;
use super::gains::Gains;
use super::knapsack::{Filling, Offer, lowest};
use crate::problem::{LinkId, LinkMap, LinkModel, SearchProblem};
use crate::solver::relaxation::{Cut, Domain};
use crate::solver::tolerance::{ROUNDING, SUMMATION};

/// A cut's multiplier moves as fast as this share of the commodities together, about as many as gain on a link.
const CUT_WEIGHT: f64 = 0.05;

/// One number for each relaxed constraint.
#[derive(Clone, Default)]
pub(super) struct Multipliers {
    /// Of flow conservation, by node and then slot.
    pub potentials: Vec<f32>,
    /// A negative one counts as zero.
    pub cuts: Vec<f64>,
    /// By link, if links are bidirected: the part of its price that the forward direction pays.
    pub splits: Vec<f64>,
}

/// Costs are in units of `cost_scale`, and capacities are shares of all traffic.
#[derive(Clone)]
pub(super) struct Dual {
    pub problem: SearchProblem,
    pub commodities: Arc<Commodities>,
    pub domain: Domain,
    pub cuts: Vec<Arc<Cut>>,
    pub cost_scale: f64,
    pub links: LinkMap<Subproblem>,
    // By level:
    pub capacities: Vec<f64>,
    pub costs: Vec<f64>,
    pub costs_less_cuts: Vec<f64>,
    /// At most its cost less its gain, at the latest multipliers.
    pub values: Vec<f64>,
    /// By cut: what it asks of the links that have a choice.
    pub cut_demands: Vec<f64>,
    /// By cut: how far its multiplier moves, on the scale of the commodities' step weights.
    pub cut_weights: Vec<f64>,
    /// The links that are not closed for good, and what the others cost.
    pub usable: Vec<LinkId>,
    unusable_cost: f64,
    pub work: usize,
}

#[derive(Clone, Default)]
pub(super) struct Subproblem {
    /// The place of the link's first choice in what is by level.
    pub first_level: usize,
    /// The places of its allowed choices.
    pub levels: Range<usize>,
    has_tail: bool,
    pub routing_cost: f64,
    /// Where the potentials of its ends are.
    pub ends: [Range<usize>; 2],
    /// Its cuts, and by cut and then allowed choice their coefficients.
    pub cuts: Vec<u32>,
    pub coefficients: Vec<f64>,
    /// Its latest price of capacity, and whether it was then closed.
    price: f64,
    was_closed: bool,
}

/// The job of evaluating the dual function, to within `accuracy` on each link.
pub(super) struct Evaluation<'a> {
    pub dual: &'a mut Dual,
    pub at: &'a Multipliers,
    pub accuracy: f64,
}

impl Dual {
    pub fn new(problem: &SearchProblem, commodities: Arc<Commodities>, domain: Domain, cost_scale: f64) -> Self {
        let traffic = problem.total_traffic();
        let slots = commodities.traffic.len();
        let mut capacities = Vec::new();
        let mut costs = Vec::new();
        let links = problem.network.per_link(|link| {
            let choices = &domain.choices[link];
            let first_level = costs.len();
            for (choice, level) in choices.levels.iter().enumerate() {
                let is_open = level.capacity > 0.0 || choice >= choices.tail;
                let capacity = ((level.capacity + problem.tolerance) / traffic).max(f64::MIN_POSITIVE);
                capacities.push(if is_open { capacity } else { 0.0 });
                costs.push(level.cost / cost_scale);
            }
            Subproblem {
                first_level,
                // Any lower cost keeps the bound valid, and this one stays within single precision.
                routing_cost: (problem.network[link].routing_cost * traffic / cost_scale).min(1e20),
                ends: <[_; 2]>::from(problem.network.ends(link))
                    .map(|node| node.index() * slots..(node.index() + 1) * slots),
                ..Subproblem::default()
            }
        });
        let mut dual = Self {
            problem: problem.clone(),
            commodities,
            domain,
            cuts: Vec::new(),
            cost_scale,
            links,
            costs_less_cuts: costs.clone(),
            values: costs.clone(),
            capacities,
            costs,
            cut_demands: Vec::new(),
            cut_weights: Vec::new(),
            usable: Vec::new(),
            unusable_cost: 0.0,
            work: 0,
        };
        dual.refresh();
        dual
    }

    /// Brings the subproblems up to date with the domain and the cuts.
    pub fn refresh(&mut self) {
        self.usable = Vec::new();
        self.unusable_cost = 0.0;
        for link in self.problem.links() {
            let own = &mut self.links[link];
            let (lowest, highest) = self.domain.range(link).into_inner();
            own.levels = own.first_level + lowest..own.first_level + highest + 1;
            own.has_tail = highest >= self.domain.choices[link].tail;
            _ = (own.cuts.clear(), own.coefficients.clear());
            if self.capacities[own.levels.end - 1] > 0.0 {
                self.usable.push(link)
            } else {
                self.unusable_cost += self.costs[own.levels.start]
            }
        }
        self.cut_demands = vec![1.0; self.cuts.len()];
        let slots = self.commodities.traffic.len() as f64;
        self.cut_weights = self.cuts.iter().map(|cut| CUT_WEIGHT * slots * cut.divisors_needed()).collect();
        for (number, cut) in self.cuts.iter().enumerate() {
            for term in &cut.terms {
                let own = &mut self.links[term.link];
                let choices = &self.domain.choices[term.link];
                let coefficient =
                    |choice: usize| cut.coefficient(term, choices.levels[choice].capacity, choice >= choices.tail);
                if own.levels.len() == 1 {
                    self.cut_demands[number] -= coefficient(*self.domain.ranges[term.link].start());
                } else {
                    own.cuts.push(number as u32);
                    own.coefficients.extend(self.domain.range(term.link).map(coefficient));
                }
                self.work += 5 * own.levels.len();
            }
        }
        self.work += 10 * self.links.len();
    }

    #[inline(always)]
    pub fn gains<S: Simd>(&self, simd: S) -> Gains<S> {
        Gains::new(simd, &self.commodities, self.problem.model.links == LinkModel::Directed)
    }

    /// Solves one link's subproblem. `None` if it is closed; its value is then that of its lowest level.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        link: LinkId,
        at: &Multipliers,
        accuracy: f64,
        gains: &mut Gains<S>,
    ) -> Option<Filling> {
        let own = &mut self.links[link];
        let costs = &mut self.costs_less_cuts[own.levels.clone()];
        let values = &mut self.values[own.levels.clone()];
        for ((cost, value), &plain) in costs.iter_mut().zip(&mut *values).zip(&self.costs[own.levels.clone()]) {
            *cost = plain;
            *value = f64::NEG_INFINITY;
        }
        for (&cut, coefficients) in own.cuts.iter().zip(own.coefficients.chunks_exact(costs.len())) {
            let multiplier = at.cuts[cut as usize];
            if multiplier > 0.0 {
                costs.iter_mut().zip(coefficients).for_each(|(cost, coefficient)| *cost -= multiplier * coefficient);
            }
        }
        self.work += 15 + 2 * own.cuts.len() + own.coefficients.len() / 2;
        let offer = Offer {
            capacities: &self.capacities[own.levels.clone()],
            costs,
            has_tail: own.has_tail,
            routing_cost: own.routing_cost,
            weights: at.weights(link),
        };
        let potentials = [&at.potentials[own.ends[0].clone()], &at.potentials[own.ends[1].clone()]];
        // Most closed links stay so, which one quick pass shows.
        if own.was_closed && offer.capacities[0] <= 0.0 && gains.is_directed {
            offer.raise(
                values,
                own.price,
                gains.ceiling(&self.commodities.traffic, potentials, offer.prices(own.price)[0]),
            );
            if lowest(values) == 0 {
                return None;
            }
        }
        let least_price = offer.prices(0.0)[0].min(offer.prices(0.0)[1]);
        gains.gather(&self.commodities, self.commodities.admitted_on(link), potentials, least_price);
        let filling = offer.fill(gains, own.price, accuracy, values);
        own.price = filling.price;
        own.was_closed = offer.capacities[filling.levels[0].0] <= 0.0;
        if own.was_closed { None } else { Some(filling) }
    }
}

impl Multipliers {
    /// What a unit of traffic along the link, and one against it, counts for in its load.
    #[inline(always)]
    pub fn weights(&self, link: LinkId) -> [f64; 2] {
        self.splits.get(link.index()).map_or([1.0; 2], |&split| [split, 1.0 - split])
    }
}

impl WithSimd for Evaluation<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let Self { dual, at, accuracy } = self;
        // The sum of the terms' sizes limits the rounding error.
        let mut value = dual.unusable_cost;
        let mut size = 0.0;
        let supplies =
            dual.commodities.supplies.iter().map(|&(place, supply)| supply * f64::from(at.potentials[place]));
        for term in supplies.chain(
            at.cuts.iter().zip(&dual.cut_demands).map(|(multiplier, demand)| multiplier.max(0.0) * (demand - ROUNDING)),
        ) {
            value += term;
            size += term.abs();
        }
        let mut gains = dual.gains(simd);
        for place in 0..dual.usable.len() {
            let link = dual.usable[place];
            let term = dual
                .solve(link, at, accuracy, &mut gains)
                .map_or(dual.values[dual.links[link].levels.start], |filling| filling.value);
            value += term;
            size += term.abs();
        }
        dual.work += gains.work + 2 * dual.commodities.supplies.len();
        value - SUMMATION * size
    }
}
