//! Finding good multipliers: the augmented Lagrangian method, with block-coordinate Frank-Wolfe steps.
//!
//! It keeps a fractional design whose constraints are not quite met. The multipliers stand off a centre by a penalty
//! times each violation. Link by link, the design moves towards the subproblem's solution for as far as that pays, and
//! the multipliers follow at once. After each sweep the centre moves towards them.

use pulp::{Simd, WithSimd};

use super::dual::{Dual, Multipliers};
use crate::problem::{LinkId, LinkMap};
use crate::solver::simd::Inlined;
use crate::solver::tolerance::SUMMATION;

struct Tuning {
    /// The part of the way that the centre moves after a sweep. The links are not solved exactly, so all the way would
    /// be too noisy.
    pull: f64,
    /// How far a sweep moves a bidirected link's price towards its busier direction, at most.
    split_step: f64,
    /// A slack cut holds a step back if this part of the whole step would make it bind. Steps are mostly that short.
    binding: f64,
}

const TUNING: Tuning = Tuning { pull: 0.3, split_step: 0.01, binding: 0.2 };

#[derive(Clone)]
pub(super) struct Proximal {
    pub centre: Multipliers,
    pub at: Multipliers,
    penalty: f64,
    /// By level: its share in the design.
    pub shares: Vec<f64>,
    traffic: LinkMap<Traffic>,
}

#[derive(Clone, Default)]
struct Traffic {
    /// By slot: the net share of the commodity along the link. Empty while there is none.
    flows: Vec<f32>,
    /// Along the link and against it.
    loads: [f64; 2],
}

/// The job of one sweep over the links.
pub(super) struct Sweep<'a> {
    pub proximal: &'a mut Proximal,
    pub dual: &'a mut Dual,
    pub accuracy: f64,
}

impl Proximal {
    pub fn new(dual: &Dual, centre: Multipliers) -> Self {
        let mut shares = vec![0.0; dual.values.len()];
        for own in dual.links.values() {
            shares[own.levels.start] = 1.0;
        }
        Self { at: centre.clone(), centre, penalty: 0.0, shares, traffic: dual.links.map(|_| Traffic::default()) }
    }

    pub fn size(&self) -> usize {
        2 * self.at.potentials.len()
            + 2 * self.shares.len()
            + self.traffic.values().map(|traffic| 50 + traffic.flows.len()).sum::<usize>()
    }

    /// Moves the share of a level that is no longer allowed to another, and thins the flows to what that holds.
    pub fn move_share(&mut self, dual: &Dual, link: LinkId, [from, to]: [usize; 2]) {
        let first = dual.links[link].first_level;
        let count = dual.domain.choices[link].levels.len();
        let capacity =
            |shares: &[f64]| (first..first + count).map(|level| shares[level] * dual.capacities[level]).sum::<f64>();
        if self.shares[from] > 0.0 {
            let before = capacity(&self.shares);
            self.shares[to] += std::mem::take(&mut self.shares[from]);
            let kept = capacity(&self.shares) / before;
            let traffic = &mut self.traffic[link];
            if kept < 1.0 {
                for flow in &mut traffic.flows {
                    *flow *= kept as f32;
                }
                traffic.flows.truncate(if kept > 0.0 { usize::MAX } else { 0 });
                traffic.loads = traffic.loads.map(|load| load * kept);
            }
        }
    }

    /// Works the multipliers out from the violations, after any change to the design or the cuts.
    pub fn refresh(&mut self, dual: &mut Dual, penalty: f64) {
        self.penalty = penalty / dual.commodities.traffic.len() as f64;
        let Multipliers { potentials: violations, cuts, .. } = &mut self.at;
        violations.fill(0.0);
        for &(place, supply) in &dual.commodities.supplies {
            violations[place] += supply as f32;
        }
        cuts.clone_from(&dual.cut_demands);
        for (own, traffic) in dual.links.values().zip(self.traffic.values()) {
            for (end, sign) in own.ends.iter().zip([1.0, -1.0]) {
                violations[end.clone()]
                    .iter_mut()
                    .zip(&traffic.flows)
                    .for_each(|(violation, flow)| *violation += sign * flow);
            }
            for (&cut, coefficients) in own.cuts.iter().zip(own.coefficients.chunks_exact(own.levels.len())) {
                cuts[cut as usize] -=
                    coefficients.iter().zip(&self.shares[own.levels.clone()]).map(|(a, b)| a * b).sum::<f64>();
            }
            dual.work += 10 + traffic.flows.len() / 2 + own.coefficients.len();
        }
        let weights = &dual.commodities.step_weights;
        let penalty = self.penalty as f32;
        for (at, centre) in
            violations.chunks_exact_mut(weights.len()).zip(self.centre.potentials.chunks_exact(weights.len()))
        {
            at.iter_mut()
                .zip(centre)
                .zip(weights)
                .for_each(|((at, centre), weight)| *at = centre + penalty * weight * *at);
        }
        cuts.iter_mut()
            .zip(&self.centre.cuts)
            .zip(&dual.cut_weights)
            .for_each(|((at, centre), weight)| *at = centre + self.penalty * weight * *at);
        dual.work += violations.len() / 2;
    }

    /// Moves the centre part of the way to the multipliers, which keep their distance from it.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S) {
        let pull = simd.splat_f32s(TUNING.pull as f32);
        let centre = S::as_mut_simd_f32s(&mut self.centre.potentials).0;
        for (at, centre) in S::as_mut_simd_f32s(&mut self.at.potentials).0.iter_mut().zip(centre) {
            let offset = simd.sub_f32s(*at, *centre);
            *centre = simd.mul_add_e_f32s(pull, offset, *centre);
            *at = simd.add_f32s(*centre, offset);
        }
        for (at, centre) in self.at.cuts.iter_mut().zip(&mut self.centre.cuts) {
            let shift = TUNING.pull * (at.max(0.0) - *centre);
            *at += shift;
            *centre += shift;
        }
        for ((at, centre), traffic) in self.at.splits.iter_mut().zip(&mut self.centre.splits).zip(self.traffic.values())
        {
            let [along, against] = traffic.loads;
            *at = (*at + TUNING.split_step * (along - against) / (along + against + SUMMATION)).clamp(0.0, 1.0);
            *centre += TUNING.pull * (*at - *centre);
        }
    }
}

impl WithSimd for Sweep<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { proximal, dual, accuracy } = self;
        let commodities = dual.commodities.clone();
        let zero = simd.splat_f32s(0.0);
        let weights = S::as_simd_f32s(&commodities.step_weights).0;
        let mut gains = dual.gains(simd);
        let mut change = vec![zero; weights.len()];
        let mut share_changes = Vec::new();
        let mut cut_changes = Vec::new();
        for place in 0..dual.usable.len() {
            let link = dual.usable[place];
            let filling = dual.solve(link, &proximal.at, accuracy, &mut gains);
            let own = &dual.links[link];
            let traffic = &mut proximal.traffic[link];
            if filling.is_none() && traffic.flows.is_empty() && proximal.shares[own.levels.start] == 1.0 {
                continue;
            }
            traffic.flows.resize(commodities.traffic.len(), 0.0);
            let flows = S::as_mut_simd_f32s(&mut traffic.flows).0;
            let shares = &mut proximal.shares[own.levels.clone()];

            // The way from the design to the subproblem's solution.
            for (change, &flow) in change.iter_mut().zip(&*flows) {
                *change = simd.negated_f32s(flow);
            }
            share_changes.clear();
            share_changes.extend(shares.iter().map(|share| -share));
            let mut load_changes = [-traffic.loads[0], -traffic.loads[1]];
            if let Some(filling) = &filling {
                for ((level, share), (prices, part)) in filling.levels.into_iter().zip(filling.flows) {
                    share_changes[level] += share;
                    if part > 0.0 {
                        gains.send(prices, part, &mut change);
                    }
                }
                load_changes = [load_changes[0] + filling.loads[0], load_changes[1] + filling.loads[1]];
            } else {
                share_changes[0] += 1.0;
            }

            // How fast the cost falls along it, and how fast the penalties then turn it round.
            let load_weights = proximal.at.weights(link);
            let Ok([from, to]) = proximal.at.potentials.get_disjoint_mut(own.ends.clone()) else { continue };
            let from = S::as_mut_simd_f32s(from).0;
            let to = S::as_mut_simd_f32s(to).0;
            let mut gain = zero;
            let mut squares = zero;
            for (((&change, &weight), &from), &to) in change.iter().zip(weights).zip(&*from).zip(&*to) {
                gain = simd.mul_add_e_f32s(simd.sub_f32s(to, from), change, gain);
                squares = simd.mul_add_e_f32s(simd.mul_f32s(weight, change), change, squares);
            }
            let dot =
                |values: &[f64]| values.iter().zip(&share_changes).map(|(value, change)| value * change).sum::<f64>();
            let routing = own.routing_cost * (load_changes[0] * load_weights[0] + load_changes[1] * load_weights[1]);
            let slope =
                f64::from(simd.reduce_sum_f32s(gain)) - routing - dot(&dual.costs_less_cuts[own.levels.clone()]);
            let mut curvature = 2.0 * f64::from(simd.reduce_sum_f32s(squares));
            dual.work += 40 + 2 * change.len();
            if slope <= 0.0 {
                continue;
            }
            cut_changes.clear();
            for (&cut, coefficients) in own.cuts.iter().zip(own.coefficients.chunks_exact(shares.len())) {
                let change = dot(coefficients);
                let binds = proximal.at.cuts[cut as usize]
                    > (proximal.penalty * dual.cut_weights[cut as usize] * change).min(0.0) * TUNING.binding;
                curvature += if binds { dual.cut_weights[cut as usize] * change * change } else { 0.0 };
                cut_changes.push(change);
            }
            let step = (slope / (proximal.penalty * curvature)).min(1.0);

            let part = simd.splat_f32s(step as f32);
            let push = simd.splat_f32s((step * proximal.penalty) as f32);
            // Adding this and taking it off again turns tiny flows to zero, before they become subnormal and slow.
            let flush = simd.splat_f32s(1e-3);
            for ((((&change, &weight), flow), from), to) in change.iter().zip(weights).zip(flows).zip(from).zip(to) {
                *flow = simd.sub_f32s(simd.add_f32s(simd.mul_add_e_f32s(part, change, *flow), flush), flush);
                let push = simd.mul_f32s(simd.mul_f32s(push, weight), change);
                *from = simd.add_f32s(*from, push);
                *to = simd.sub_f32s(*to, push);
            }
            for (&cut, change) in own.cuts.iter().zip(&cut_changes) {
                proximal.at.cuts[cut as usize] -= step * proximal.penalty * dual.cut_weights[cut as usize] * change;
            }
            for (share, change) in shares.iter_mut().zip(&share_changes) {
                *share = if *share + step * change > SUMMATION { *share + step * change } else { 0.0 };
            }
            traffic.loads = [traffic.loads[0] + step * load_changes[0], traffic.loads[1] + step * load_changes[1]];
            if filling.is_none() && step == 1.0 {
                traffic.flows.clear();
                shares[0] = 1.0;
            }
            dual.work += 20 + 2 * change.len() + 4 * own.cuts.len() + own.coefficients.len();
        }
        dual.work += gains.work + 200 + proximal.at.potentials.len() / 4;
        proximal.follow(simd);
    }
}
