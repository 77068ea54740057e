//! The links' half of the method: each takes a level, and sets the penalty that holds its load to it.

use fastrand::Rng;
use smallvec::SmallVec;

use super::forest::{Forest, positive};
use crate::problem::{LinkId, LinkMap, Problem, SearchProblem};

/// A link looks no further down its ladder than this many levels under its load.
const LEVELS_TRIED: usize = 12;

/// How tightly links hold their loads. Loads are in modules, and prices in the link's rate.
#[derive(Clone, Copy)]
pub(super) struct Penalties {
    /// ADMM's penalty parameter: by how many rates an overload of one module raises the price.
    pub rho: f64,
    /// The part of the penalty's slope that passes into the multiplier at each update. Whole steps oscillate.
    pub step: f64,
    /// The price of paid-for room. Without it, paths grow long and leave no room.
    pub toll: f64,
    /// How much more an overload weighs in the choice of a level than in routing.
    pub overload_weight: f64,
    /// That weight varies at random, by a factor of up to e to this power, so that equal links do not move in step.
    pub noise: f64,
    /// Added to every overload, so that even the least drives traffic off.
    pub push: f64,
    /// Prices are read up to this many mean demands above the load, so that trees do not count on a nearly full link.
    pub lookahead: f64,
}

impl Penalties {
    /// Geometric interpolation.
    pub fn towards(self, other: Self, part: f64) -> Self {
        let mix = |from: f64, to: f64| from * (to / from).powf(part);
        Self {
            rho: mix(self.rho, other.rho),
            step: mix(self.step, other.step),
            toll: mix(self.toll, other.toll),
            overload_weight: mix(self.overload_weight, other.overload_weight),
            noise: mix(self.noise, other.noise),
            push: mix(self.push, other.push),
            lookahead: mix(self.lookahead, other.lookahead),
        }
    }
}

/// A link's own units of load and price.
#[derive(Clone, Copy)]
struct Scale {
    module: f64,
    rate: f64,
}

pub(super) struct Sizing {
    scales: LinkMap<Scale>,
    mean_demand: f64,
    capacities: LinkMap<f64>,
    /// By capacity row.
    multipliers: Vec<f64>,
}

impl Sizing {
    pub fn new(problem: &SearchProblem) -> Self {
        let traffic = problem.total_traffic();
        let own = problem.network.per_link(|link| {
            let module = problem.ladders[link].best_module()?;
            let size = module.capacity.min(traffic);
            let cost = module.cost + problem.fixed_cost(link);
            (cost > 0.0).then_some(Scale { module: size, rate: cost / size })
        });
        // A link with nothing to buy borrows the scale of a typical one.
        let mut known: Vec<Scale> = own.values().flatten().copied().collect();
        known.sort_by(|a, b| a.rate.total_cmp(&b.rate));
        let typical = known.get(known.len() / 2).copied().unwrap_or(Scale { module: traffic, rate: 1.0 });
        Self {
            scales: own.map(|scale| scale.unwrap_or(typical)),
            mean_demand: traffic * problem.periods().len() as f64 / problem.network.demands.len() as f64,
            capacities: own.map(|_| 0.0),
            multipliers: vec![0.0; problem.capacity_rows.count()],
        }
    }

    /// Whether every load fits the level that its link has chosen.
    pub fn holds(&self, problem: &Problem, forest: &Forest) -> bool {
        self.capacities.iter().all(|(link, capacity)| forest.load(problem, link) <= capacity + problem.tolerance)
    }

    pub fn update(&mut self, problem: &Problem, forest: &mut Forest, penalties: Penalties, rng: &mut Rng) {
        for link in problem.links() {
            let Scale { module, rate } = self.scales[link];
            let curvature = penalties.rho * rate / module;
            let noise = (penalties.noise * (2.0 * rng.f64() - 1.0)).exp();
            let capacity = self.choose(problem, forest, link, curvature * penalties.overload_weight, noise);
            self.capacities[link] = capacity;
            let rows = problem.capacity_rows.of_link(link);
            let toll = (penalties.toll * rate + problem.network[link].routing_cost) / rows.len() as f64;
            for (row, multiplier) in forest.rows[rows.clone()].iter_mut().zip(&mut self.multipliers[rows]) {
                let over = row.load - capacity;
                let push = if over > problem.tolerance { penalties.push * module } else { 0.0 };
                *multiplier = positive(*multiplier + penalties.step * curvature * (over + push));
                row.breakpoint = capacity - *multiplier / curvature;
                row.curvature = curvature;
                row.toll = toll;
            }
        }
        forest.reprice(penalties.lookahead * rng.f64() * self.mean_demand);
    }

    /// The capacity of the level whose cost and penalty are least.
    fn choose(&self, problem: &Problem, forest: &Forest, link: LinkId, curvature: f64, noise: f64) -> f64 {
        let wish = |row: usize| forest.rows[row].load + self.multipliers[row] / curvature;
        let ladder = &problem.ladders[link];
        let rows = problem.capacity_rows.of_link(link);
        let wishes: SmallVec<[f64; 8]> = rows.map(wish).collect();
        let enough = ladder.position(wishes.iter().copied().fold(0.0, f64::max) - problem.tolerance);
        let mut least = f64::INFINITY;
        let mut capacity = 0.0;
        for level in (0..=enough).rev().take(LEVELS_TRIED).map(|position| ladder.level(position)) {
            let squares: f64 = wishes.iter().map(|wish| positive(wish - level.capacity).powi(2)).sum();
            let penalty = 0.5 * curvature * noise * squares;
            if penalty >= least {
                break;
            }
            if level.cost + penalty < least {
                least = level.cost + penalty;
                capacity = level.capacity;
            }
        }
        capacity
    }
}
