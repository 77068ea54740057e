//! The volume algorithm (Barahona and Anbil 2000): steps from the best multipliers along an average of subgradients.
//! The same average of the subproblems' solutions tends to a solution of the relaxation.

use pulp::{Arch, Simd, WithSimd};

use super::dual::{Dual, Evaluation, Multipliers};

#[derive(Clone)]
pub(super) struct Volume {
    /// The best multipliers, and their value unless the problem has changed since.
    pub centre: Multipliers,
    pub value: Option<f64>,
    pub direction: Multipliers,
    /// By level: its average share.
    pub shares: Vec<f64>,
    /// What the next step would gain if the direction were the gradient.
    pub reach: f64,
    failures: usize,
    /// Iterations since the averages were begun.
    pub age: usize,
}

/// Room for the multipliers that are tried, and for their subgradient.
#[derive(Clone, Default)]
pub(super) struct Trial {
    at: Multipliers,
    subgradient: Multipliers,
}

/// Inner products, in the metric of the step weights.
#[derive(Default)]
struct Products {
    new: f64,
    mixed: f64,
    old: f64,
}

impl Volume {
    pub fn new(centre: Multipliers, levels: usize, reach: f64) -> Self {
        let direction = Multipliers {
            potentials: vec![0.0; centre.potentials.len()],
            cuts: Vec::new(),
            splits: vec![0.0; centre.splits.len()],
        };
        Self { centre, value: None, direction, shares: vec![0.0; levels], reach, failures: 0, age: 0 }
    }

    /// Evaluates the dual function at the centre, and leaves the levels' values there in `dual`.
    pub fn revisit(&mut self, dual: &mut Dual, trial: &mut Trial, accuracy: f64) -> f64 {
        trial.at.potentials.clone_from(&self.centre.potentials);
        (trial.at.cuts.clone_from(&self.centre.cuts), trial.at.splits.clone_from(&self.centre.splits));
        let Multipliers { potentials, cuts, splits } = &mut trial.subgradient;
        potentials.clear();
        potentials.resize(self.centre.potentials.len(), 0.0);
        (cuts.resize(self.centre.cuts.len(), 0.0), splits.resize(self.centre.splits.len(), 0.0));
        let value = trial.evaluate(dual, accuracy);
        self.value = Some(value);
        value
    }

    /// Averages the latest subgradient in, steps, and evaluates. `revisit` must come first after any change.
    pub fn iterate(&mut self, dual: &mut Dual, trial: &mut Trial, accuracy: f64, is_fresh: bool) {
        let cut_weight = tune!("CW", 10.0);
        let split_weight = tune!("SW", 0.01);
        let weights = &dual.commodities.step_weights;
        let mut products = Arch::new().dispatch(Multiply {
            new: &trial.subgradient.potentials,
            old: &self.direction.potentials,
            weights,
        });
        for ((&new, &old), &multiplier) in
            trial.subgradient.cuts.iter().zip(&self.direction.cuts).zip(&self.centre.cuts)
        {
            if multiplier > 0.0 || old > 0.0 {
                products.add(new, old, cut_weight);
            }
        }
        for ((&new, &old), &split) in
            trial.subgradient.splits.iter().zip(&self.direction.splits).zip(&self.centre.splits)
        {
            if (split > 0.0 || old > 0.0) && (split < 1.0 || old < 0.0) {
                products.add(new, old, split_weight);
            }
        }
        if self.failures == 0 && !is_fresh && products.mixed >= 0.0 {
            self.reach *= tune!("GROW", 1.1);
        }
        self.age += 1;
        let most = (tune!("AK", 20.0) / self.age as f64).clamp(tune!("AMIN", 0.01), tune!("AMAX", 0.1));
        let shortest =
            (products.old - products.mixed) / (products.old - 2.0 * products.mixed + products.new).max(1e-30);
        let weight = shortest.clamp(most * tune!("ALO", 0.1), most).max(1.0 / self.age as f64);
        let length = weight * weight * products.new
            + 2.0 * weight * (1.0 - weight) * products.mixed
            + (1.0 - weight).powi(2) * products.old;
        let step = self.reach / length.max(1e-6);
        let Trial { at, subgradient } = trial;
        Arch::new().dispatch(Step {
            centre: &self.centre.potentials,
            direction: &mut self.direction.potentials,
            subgradient: &mut subgradient.potentials,
            at: &mut at.potentials,
            weights,
            weight: weight as f32,
            step: step as f32,
        });
        let average = |means: &mut [f64], values: &[f64]| {
            means.iter_mut().zip(values).for_each(|(mean, value)| *mean += weight * (value - *mean))
        };
        average(&mut self.shares, &dual.shares);
        average(&mut self.direction.cuts, &subgradient.cuts);
        average(&mut self.direction.splits, &subgradient.splits);
        for ((at, centre), direction) in at.cuts.iter_mut().zip(&self.centre.cuts).zip(&self.direction.cuts) {
            *at = (centre + step * cut_weight * direction).max(0.0);
        }
        for ((at, centre), direction) in at.splits.iter_mut().zip(&self.centre.splits).zip(&self.direction.splits) {
            *at = (centre + step * split_weight * direction).clamp(0.0, 1.0);
        }
        dual.work += 200 + at.potentials.len() / 2 + self.shares.len();
        let value = trial.evaluate(dual, accuracy);
        if self.value.is_none_or(|best| value > best) {
            std::mem::swap(&mut self.centre, &mut trial.at);
            (self.value, self.failures) = (Some(value), 0);
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(tune!("RED", 10) as usize) {
                self.reach *= tune!("SHRINK", 0.66);
            }
        }
    }
}

impl Trial {
    fn evaluate(&mut self, dual: &mut Dual, accuracy: f64) -> f64 {
        Arch::new().dispatch(Evaluation { dual, at: &self.at, subgradient: &mut self.subgradient, accuracy })
    }
}

impl Products {
    fn add(&mut self, new: f64, old: f64, weight: f64) {
        (self.new, self.mixed, self.old) =
            (self.new + weight * new * new, self.mixed + weight * new * old, self.old + weight * old * old);
    }
}

struct Multiply<'a> {
    new: &'a [f32],
    old: &'a [f32],
    weights: &'a [f32],
}

impl WithSimd for Multiply<'_> {
    type Output = Products;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Products {
        let (new, old, weights) =
            (S::as_simd_f32s(self.new).0, S::as_simd_f32s(self.old).0, S::as_simd_f32s(self.weights).0);
        let mut sums = [simd.splat_f32s(0.0); 3];
        for (new, old) in new.chunks_exact(weights.len()).zip(old.chunks_exact(weights.len())) {
            for ((&new, &old), &weight) in new.iter().zip(old).zip(weights) {
                let (weighted_new, weighted_old) = (simd.mul_f32s(weight, new), simd.mul_f32s(weight, old));
                sums[0] = simd.mul_add_e_f32s(weighted_new, new, sums[0]);
                sums[1] = simd.mul_add_e_f32s(weighted_new, old, sums[1]);
                sums[2] = simd.mul_add_e_f32s(weighted_old, old, sums[2]);
            }
        }
        let sums = [simd.reduce_sum_f32s(sums[0]), simd.reduce_sum_f32s(sums[1]), simd.reduce_sum_f32s(sums[2])];
        Products { new: sums[0].into(), mixed: sums[1].into(), old: sums[2].into() }
    }
}

/// In one pass: averages the subgradient into the direction, clears it, and steps from the centre.
struct Step<'a> {
    centre: &'a [f32],
    direction: &'a mut [f32],
    subgradient: &'a mut [f32],
    at: &'a mut [f32],
    weights: &'a [f32],
    weight: f32,
    step: f32,
}

impl WithSimd for Step<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (weight, step, weights) =
            (simd.splat_f32s(self.weight), simd.splat_f32s(self.step), S::as_simd_f32s(self.weights).0);
        // Adding this and taking it off again turns tiny numbers to zero, before they become subnormal and slow.
        let (flush, zero, count) = (simd.splat_f32s(1e-3), simd.splat_f32s(0.0), weights.len());
        let (centre, at) = (S::as_simd_f32s(self.centre).0, S::as_mut_simd_f32s(self.at).0);
        let (direction, subgradient) = (S::as_mut_simd_f32s(self.direction).0, S::as_mut_simd_f32s(self.subgradient).0);
        let points = centre.chunks_exact(count).zip(at.chunks_exact_mut(count));
        for ((centre, at), (direction, subgradient)) in
            points.zip(direction.chunks_exact_mut(count).zip(subgradient.chunks_exact_mut(count)))
        {
            for slot in 0..count {
                let mean =
                    simd.mul_add_e_f32s(weight, simd.sub_f32s(subgradient[slot], direction[slot]), direction[slot]);
                (direction[slot], subgradient[slot]) = (simd.sub_f32s(simd.add_f32s(mean, flush), flush), zero);
                at[slot] = simd.mul_add_e_f32s(simd.mul_f32s(step, weights[slot]), mean, centre[slot]);
            }
        }
    }
}
