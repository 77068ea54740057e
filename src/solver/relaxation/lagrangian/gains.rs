//! What the commodities gain on one link at a given price of capacity. These are the Lagrangian's inner loops.
//!
//! They must all be inlined, and so use no closures: only then are they compiled for the processor's widest vectors.

use pulp::Simd;

use super::commodities::Commodities;
use crate::solver::simd::Inlined;

/// Prices are lowered by this factor, so that no rounding error can hide a gain.
const SHADE: f32 = 1.0 - 1e-6;

/// The vectors of commodities that could gain on the link at hand.
pub(super) struct Gains<S: Simd> {
    simd: S,
    pub is_directed: bool,
    items: Vec<Item<S>>,
    /// By block that has any: where its items end, and whether they have one source.
    blocks: Vec<(usize, bool)>,
    /// What the sum of gains is multiplied by, to make up for its rounding errors.
    margin: f64,
    pub work: usize,
}

#[derive(Clone, Copy)]
struct Item<S: Simd> {
    /// Of the potentials, along the link.
    difference: S::f32s,
    traffic: S::f32s,
    vector: usize,
}

/// A link's price for each unit of traffic, along it and against it.
pub(super) type Prices = [f32; 2];

impl<S: Simd> Gains<S> {
    #[inline(always)]
    pub fn new(simd: S, commodities: &Commodities, is_directed: bool) -> Self {
        let vectors = commodities.traffic.len() / commodities.width;
        let zero = simd.splat_f32s(0.0);
        let items = vec![Item { difference: zero, traffic: zero, vector: 0 }; vectors + 1];
        let margin = 1.0 + (vectors + 16) as f64 * f64::from(f32::EPSILON) / 2.0;
        Self { simd, is_directed, items, blocks: Vec::new(), margin, work: 0 }
    }

    /// No commodities gain more together on a link between nodes of these potentials, at this price or above.
    #[inline(always)]
    pub fn ceiling(&mut self, traffic: &[f32], [from, to]: [&[f32]; 2], price: f32) -> f64 {
        let simd = self.simd;
        let zero = simd.splat_f32s(0.0);
        let price = simd.splat_f32s(price * SHADE);
        let traffic = S::as_simd_f32s(traffic).0;
        let from = S::as_simd_f32s(from).0;
        let to = S::as_simd_f32s(to).0;
        let mut even = zero;
        let mut odd = zero;
        for ((&traffic, &from), &to) in traffic.iter().zip(from).zip(to) {
            let difference = simd.sub_f32s(to, from);
            let difference = if self.is_directed { difference } else { simd.magnitude_f32s(difference) };
            let gain = simd.max_f32s(simd.negate_mul_add_e_f32s(price, traffic, difference), zero);
            (even, odd) = (odd, simd.add_f32s(even, gain));
        }
        self.work += 8 + traffic.len() * 3 / 4;
        f64::from(simd.reduce_sum_f32s(simd.add_f32s(even, odd))) * self.margin
    }

    /// Turns to a link between nodes of these potentials, whose prices are `price` or more.
    #[inline(always)]
    pub fn gather(&mut self, commodities: &Commodities, admitted: &[f32], [from, to]: [&[f32]; 2], price: f32) {
        let simd = self.simd;
        let price = simd.splat_f32s(price * SHADE);
        let traffic = S::as_simd_f32s(&commodities.traffic).0;
        let admitted = S::as_simd_f32s(admitted).0;
        let from = &S::as_simd_f32s(from).0[..traffic.len()];
        let to = &S::as_simd_f32s(to).0[..traffic.len()];
        let mut count = 0;
        let items = &mut self.items[..];
        self.blocks.clear();
        for block in &commodities.blocks {
            let before = count;
            for vector in block.vectors.start..block.vectors.end.min(traffic.len()) {
                let mut difference = simd.sub_f32s(to[vector], from[vector]);
                if let Some(&admitted) = admitted.get(vector) {
                    difference = simd.mul_f32s(difference, admitted);
                }
                let size = if self.is_directed { difference } else { simd.magnitude_f32s(difference) };
                let gains = simd.greater_than_f32s(size, simd.mul_f32s(price, traffic[vector]));
                items[count] = Item { difference, traffic: traffic[vector], vector };
                count += usize::from(simd.first_true_m32s(gains) < S::F32_LANES);
            }
            if count > before {
                self.blocks.push((count, block.has_one_source));
            }
        }
        self.work += 10 + 2 * traffic.len();
    }

    /// For each position of a block, whether its source gains more along the link than against it; and by direction,
    /// the gains and the traffic that gains.
    #[inline(always)]
    fn block(&self, items: &[Item<S>], has_one_source: bool, prices: [S::f32s; 2]) -> (S::m32s, [[S::f32s; 2]; 2]) {
        let simd = self.simd;
        let zero = self.simd.splat_f32s(0.0);
        let [mut along, mut against] = [[zero; 2]; 2];
        for item in items {
            let gain = simd.negate_mul_add_e_f32s(prices[0], item.traffic, item.difference);
            let traffic = simd.choose_f32s(simd.greater_than_f32s(gain, zero), item.traffic, zero);
            along = [simd.add_f32s(along[0], simd.max_f32s(gain, zero)), simd.add_f32s(along[1], traffic)];
            if !self.is_directed {
                let loss = simd.mul_add_e_f32s(prices[1], item.traffic, item.difference);
                let traffic = simd.choose_f32s(simd.less_than_f32s(loss, zero), item.traffic, zero);
                against = [simd.sub_f32s(against[0], simd.min_f32s(loss, zero)), simd.add_f32s(against[1], traffic)];
            }
        }
        let [mut forward, mut backward] = [along[0], against[0]];
        if has_one_source && !self.is_directed {
            forward = simd.splat_f32s(simd.reduce_sum_f32s(forward));
            backward = simd.splat_f32s(simd.reduce_sum_f32s(backward));
        }
        (simd.greater_than_or_equal_f32s(forward, backward), [along, against])
    }

    /// At least the total gain at these prices, and the load that it takes along the link and against it.
    #[inline(always)]
    pub fn at(&mut self, prices: Prices) -> (f64, [f64; 2]) {
        let simd = self.simd;
        let zero = self.simd.splat_f32s(0.0);
        let prices = [simd.splat_f32s(prices[0] * SHADE), simd.splat_f32s(prices[1] * SHADE)];
        let mut gain = zero;
        let mut forward = zero;
        let mut backward = zero;
        let mut start = 0;
        for &(end, has_one_source) in &self.blocks {
            let (is_along, [along, against]) = self.block(&self.items[start..end], has_one_source, prices);
            gain = simd.add_f32s(gain, simd.choose_f32s(is_along, along[0], against[0]));
            forward = simd.add_f32s(forward, simd.choose_f32s(is_along, along[1], zero));
            backward = simd.add_f32s(backward, simd.choose_f32s(is_along, zero, against[1]));
            start = end;
        }
        self.work += 40 + 3 * self.blocks.len() + 3 * start / 2;
        let loads = [f64::from(simd.reduce_sum_f32s(forward)), f64::from(simd.reduce_sum_f32s(backward))];
        (f64::from(simd.reduce_sum_f32s(gain)) * self.margin, loads)
    }

    /// Sends `share` of each commodity that gains at these prices over the link: adds it to `flows`.
    #[inline(always)]
    pub fn send(&mut self, prices: Prices, share: f32, flows: &mut [S::f32s]) {
        let simd = self.simd;
        let zero = self.simd.splat_f32s(0.0);
        let prices = [simd.splat_f32s(prices[0] * SHADE), simd.splat_f32s(prices[1] * SHADE)];
        let mut start = 0;
        for &(end, has_one_source) in &self.blocks {
            let items = &self.items[start..end];
            let [mut forward, mut backward] = [simd.splat_f32s(share), zero];
            if !self.is_directed {
                let is_along = self.block(items, has_one_source, prices).0;
                backward = simd.choose_f32s(is_along, zero, simd.splat_f32s(-share));
                forward = simd.choose_f32s(is_along, forward, zero);
            }
            for item in items {
                let gain = simd.negate_mul_add_e_f32s(prices[0], item.traffic, item.difference);
                let loss = simd.mul_add_e_f32s(prices[1], item.traffic, item.difference);
                let back = simd.choose_f32s(simd.less_than_f32s(loss, zero), backward, zero);
                let flow = simd.choose_f32s(simd.greater_than_f32s(gain, zero), forward, back);
                flows[item.vector] = simd.add_f32s(flows[item.vector], flow);
            }
            start = end;
        }
        self.work += 10 + 3 * self.blocks.len() + 3 * start;
    }
}
