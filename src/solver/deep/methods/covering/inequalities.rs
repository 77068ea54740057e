//! The inequalities that the covering search has learnt, with their slacks and weights, laid out for vectors.

use pulp::{Arch, Simd, WithSimd};

use super::distances::WIDTH;
use crate::problem::{Id, Level, LinkId, LinkMap, Problem};
use crate::solver::effort::Effort;
use crate::solver::relaxation::MetricInequality;
use crate::solver::simd::Inlined;

struct Tuning {
    /// Every step looks at all that are kept.
    capacity: usize,
    /// A broken one counts as short by this many steps more, since even a small shortfall needs a whole step.
    flat_penalty: f32,
    /// What a fading leaves of a penalty's growth, and takes of a margin. A margin lasts some thousand steps.
    penalty_memory: f32,
    margin_loss: f32,
}

const TUNING: Tuning = Tuning { capacity: 2000, flat_penalty: 0.5, penalty_memory: 0.8, margin_loss: 0.03 };

/// The weighted capacities, and `cost_weight` times what the target leaves for routing, must add up to `demand`.
pub(super) struct Inequality {
    pub weights: LinkMap<f64>,
    pub cost_weight: f64,
    pub demand: f64,
    /// What it asks beyond that for a while, in steps on its weightiest link.
    pub margin: f64,
}

impl Inequality {
    pub fn of(metric: &MetricInequality, problem: &Problem) -> Self {
        let mut weights = problem.network.per_link(|_| 0.0);
        for &(link, weight) in &metric.weights {
            weights[link] = weight;
        }
        Self { margin: 0.0, weights, cost_weight: 0.0, demand: metric.demand }
    }
}

/// Each is scaled so that a step of `unit` on its weightiest link changes its slack by 1.
pub(super) struct Inequalities {
    unit: f64,
    stride: usize,
    /// By inequality and then link, and the other way round.
    rows: Vec<f32>,
    columns: LinkMap<Vec<f32>>,
    // By inequality:
    cost_weights: Vec<f32>,
    demands: Vec<f64>,
    slacks: Vec<f32>,
    /// What breaking it costs. It grows for as long as it is broken.
    penalties: Vec<f32>,
    margins: Vec<f32>,
    last_broken: Vec<u64>,
    chosen: Vec<u32>,
}

/// By link: what a move would add to its capacity and to its cost.
pub(super) struct Moves {
    pub capacities: Vec<f32>,
    pub costs: Vec<f32>,
}

struct Score<'a> {
    inequalities: &'a Inequalities,
    moves: &'a Moves,
}

impl Inequalities {
    pub fn new(levels: &LinkMap<Level>, unit: f64) -> Self {
        let stride = levels.len().next_multiple_of(WIDTH);
        let columns = levels.map(|_| Vec::new());
        let (rows, cost_weights, slacks, penalties, margins) = Default::default();
        Self {
            unit,
            stride,
            rows,
            columns,
            cost_weights,
            demands: Vec::new(),
            slacks,
            penalties,
            margins,
            last_broken: Vec::new(),
            chosen: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.slacks.len()
    }

    pub fn no_moves(&self) -> Moves {
        Moves { capacities: vec![0.0; self.stride], costs: vec![0.0; self.stride] }
    }

    /// Adds one, in place of the longest unbroken if there is no room. Its margin is widened until the levels break it,
    /// so that the search moves on even where they failed by a hair or for another reason.
    pub fn add(&mut self, inequality: &Inequality, levels: &LinkMap<Level>, budget: f64, now: u64) {
        let scale = inequality.weights.values().fold(inequality.cost_weight * 1e-6, |most, &weight| most.max(weight))
            * self.unit;
        if scale <= 0.0 || !inequality.demand.is_finite() {
            return;
        }
        let row = match self.last_broken.iter().enumerate().min_by_key(|&(_, &step)| step) {
            Some((oldest, _)) if self.len() >= TUNING.capacity => oldest,
            _ => self.append(),
        };
        for (link, weight) in inequality.weights.iter() {
            let entry = (weight / scale) as f32;
            self.rows[row * self.stride + link.index()] = entry;
            self.columns[link][row] = entry;
        }
        self.cost_weights[row] = (inequality.cost_weight / scale) as f32;
        let supply = self.supply(row, levels, budget);
        let demand = inequality.demand / scale - 1e-3;
        let margin = inequality.margin + (supply - demand + 2e-3).max(0.0);
        self.demands[row] = demand + margin;
        self.margins[row] = margin as f32;
        self.slacks[row] = (supply - self.demands[row]) as f32;
        self.penalties[row] = 1.0;
        self.last_broken[row] = now;
    }

    fn append(&mut self) -> usize {
        self.rows.resize(self.rows.len() + self.stride, 0.0);
        let by_inequality = [&mut self.cost_weights, &mut self.slacks, &mut self.penalties, &mut self.margins];
        self.columns.values_mut().chain(by_inequality).for_each(|values| values.push(0.0));
        _ = (self.demands.push(0.0), self.last_broken.push(0));
        self.len() - 1
    }

    fn supply(&self, row: usize, levels: &LinkMap<Level>, budget: f64) -> f64 {
        let capacities = self.rows[row * self.stride..]
            .iter()
            .zip(levels.values())
            .map(|(&entry, level)| f64::from(entry) * level.capacity);
        capacities.sum::<f64>() + f64::from(self.cost_weights[row]) * budget
    }

    /// Works the slacks out afresh, free of rounding errors. `budget` is the target less the cost of the levels.
    pub fn refresh(&mut self, levels: &LinkMap<Level>, budget: f64) {
        for row in 0..self.len() {
            self.slacks[row] = (self.supply(row, levels, budget) - self.demands[row]) as f32;
        }
    }

    pub fn apply(&mut self, link: LinkId, capacity: f32, cost: f32) {
        for ((slack, entry), cost_weight) in self.slacks.iter_mut().zip(&self.columns[link]).zip(&self.cost_weights) {
            *slack += entry * capacity - cost_weight * cost;
        }
    }

    /// Those whose slack is under `limit`.
    pub fn under(&mut self, limit: f32) -> &[u32] {
        self.chosen.resize(self.slacks.len() + 1, 0);
        let mut count = 0;
        for (row, &slack) in self.slacks.iter().enumerate() {
            self.chosen[count] = row as u32;
            count += usize::from(slack < limit);
        }
        self.chosen.truncate(count);
        &self.chosen
    }

    /// Raises the penalty of all that are broken, and returns one of them.
    pub fn penalise(&mut self, now: u64, rng: &mut fastrand::Rng) -> Option<usize> {
        self.under(0.0);
        for &row in &self.chosen {
            self.penalties[row as usize] += 1.0;
            self.last_broken[row as usize] = now;
        }
        rng.choice(&self.chosen).map(|&row| row as usize)
    }

    pub fn fade(&mut self) {
        for penalty in &mut self.penalties {
            *penalty = 1.0 + (*penalty - 1.0) * TUNING.penalty_memory;
        }
        for ((margin, slack), demand) in self.margins.iter_mut().zip(&mut self.slacks).zip(&mut self.demands) {
            let lost = *margin * TUNING.margin_loss;
            *margin -= lost;
            *slack += lost;
            *demand -= f64::from(lost);
        }
    }

    /// What a change of one link adds to the slack of one inequality.
    pub fn effect(&self, row: usize, link: LinkId, capacity: f32, cost: f32) -> f32 {
        self.rows[row * self.stride + link.position()] * capacity - self.cost_weights[row] * cost
    }

    /// By link: what its move adds to the penalties.
    pub fn score(&mut self, moves: &Moves, effort: &mut Effort) -> Vec<f32> {
        let deepest = moves.capacities.iter().fold(0.0, |most: f32, &change| most.max(-change));
        let dearest = moves.costs.iter().fold(0.0, |most: f32, &change| most.max(change));
        let cost_weight =
            self.cost_weights.iter().fold(0.0, |most: f32, &weight| if weight > most { weight } else { most });
        let count = self.under(deepest / self.unit as f32 + dearest * cost_weight).len();
        effort.spend(count * (5 + self.stride / 6) + 2 * self.len() + 12 * self.stride);
        Arch::new().dispatch(Score { inequalities: self, moves })
    }
}

impl WithSimd for Score<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        let Inequalities { stride, rows, cost_weights, slacks, penalties, chosen, .. } = self.inequalities;
        let flat = TUNING.flat_penalty;
        let zero = simd.splat_f32s(0.0);
        let flats = simd.splat_f32s(flat);
        let mut scores = vec![0.0; *stride];
        let capacities = S::as_simd_f32s(&self.moves.capacities).0;
        let costs = S::as_simd_f32s(&self.moves.costs).0;
        let mut before = 0.0;
        for &row in chosen {
            let row = row as usize;
            before += if slacks[row] < 0.0 { penalties[row] * (flat - slacks[row]) } else { 0.0 };
            let slack = simd.splat_f32s(slacks[row]);
            let penalty = simd.splat_f32s(penalties[row]);
            let cost_weight = simd.splat_f32s(cost_weights[row]);
            let entries = S::as_simd_f32s(&rows[row * stride..(row + 1) * stride]).0;
            for (((score, &entry), &capacity), &cost) in
                S::as_mut_simd_f32s(&mut scores).0.iter_mut().zip(entries).zip(capacities).zip(costs)
            {
                let after = simd.mul_add_e_f32s(entry, capacity, simd.negate_mul_add_e_f32s(cost_weight, cost, slack));
                let shortfall = simd.choose_f32s(simd.less_than_f32s(after, zero), simd.sub_f32s(flats, after), zero);
                *score = simd.mul_add_e_f32s(penalty, shortfall, *score);
            }
        }
        for score in &mut scores {
            *score -= before;
        }
        scores
    }
}
