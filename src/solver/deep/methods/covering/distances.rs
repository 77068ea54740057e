//! Shortest paths from all sources at once: Bellman and Ford's algorithm, with the sources side by side in vectors.

use pulp::{Arch, Simd, WithSimd};

use crate::problem::{Hop, NodeId, Problem};
use crate::solver::simd::Inlined;

/// The widest vector that any processor is asked to use.
pub(super) const WIDTH: usize = 8;

pub(super) struct ShortestPathTrees {
    pub sources: Vec<NodeId>,
    /// Each with its two ends.
    pub hops: Vec<(Hop, usize, usize)>,
    stride: usize,
    /// By node and then source: the distance, and the place in `hops` of the last hop.
    distances: Vec<f32>,
    arrivals: Vec<f32>,
}

struct Relax<'a> {
    distances: &'a mut ShortestPathTrees,
    lengths: &'a [f32],
}

impl ShortestPathTrees {
    pub fn new(problem: &Problem) -> Self {
        let network = &problem.network;
        let mut sources: Vec<NodeId> =
            network.demands.values().filter(|demand| demand.value > 0.0).map(|demand| demand.source).collect();
        sources.sort_unstable();
        sources.dedup();
        let mut hops: Vec<_> = problem
            .usable_hops()
            .map(|hop| (hop, network.hop_ends(hop).0.index(), network.hop_ends(hop).1.index()))
            .collect();
        // One sweep then follows any path whose node numbers first rise and then fall.
        hops.sort_by_key(|&(_, from, to)| if from < to { from } else { usize::MAX - from });
        let stride = sources.len().next_multiple_of(WIDTH);
        let zeros = vec![0.0; stride * network.node_count()];
        Self { sources, hops, stride, distances: zeros.clone(), arrivals: zeros }
    }

    /// Takes a positive length for each of `hops`, and returns the work done.
    pub fn measure(&mut self, lengths: &[f32]) -> usize {
        self.distances.fill(f32::INFINITY);
        for (place, source) in self.sources.iter().enumerate() {
            self.distances[source.index() * self.stride + place] = 0.0;
        }
        Arch::new().dispatch(Relax { distances: self, lengths }) * self.hops.len() * (3 + self.stride / WIDTH)
    }

    /// From the source at this place in `sources`.
    pub fn to(&self, source: usize, node: usize) -> f32 {
        self.distances[node * self.stride + source]
    }

    /// The hops of the shortest path, last first. The node must be within reach.
    pub fn way_back(&self, source: usize, mut node: usize) -> impl Iterator<Item = Hop> {
        let step = move || {
            let (hop, from, _) = *self
                .hops
                .get(self.arrivals[node * self.stride + source] as usize)
                .filter(|_| node != self.sources[source].index())?;
            node = from;
            Some(hop)
        };
        std::iter::from_fn(step).take(self.distances.len() / self.stride)
    }
}

impl WithSimd for Relax<'_> {
    /// The number of sweeps.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let ShortestPathTrees { hops, stride, distances, arrivals, .. } = self.distances;
        let distances = S::as_mut_simd_f32s(distances).0;
        let arrivals = S::as_mut_simd_f32s(arrivals).0;
        let count = *stride / S::F32_LANES;
        let mut sweeps = 0;
        loop {
            let mut changed = simd.splat_f32s(0.0);
            for (place, (&(_, from, to), &length)) in hops.iter().zip(self.lengths).enumerate() {
                let length = simd.splat_f32s(length);
                let place = simd.splat_f32s(place as f32);
                let Ok([from, held]) =
                    distances.get_disjoint_mut([from * count..(from + 1) * count, to * count..(to + 1) * count])
                else {
                    continue;
                };
                for ((&from, held), arrival) in from.iter().zip(held).zip(&mut arrivals[to * count..(to + 1) * count]) {
                    let there = simd.add_f32s(from, length);
                    let is_shorter = simd.less_than_f32s(there, *held);
                    *held = simd.min_f32s(there, *held);
                    *arrival = simd.choose_f32s(is_shorter, place, *arrival);
                    changed = simd.choose_f32s(is_shorter, length, changed);
                }
            }
            sweeps += 1;
            if simd.reduce_max_f32s(changed) <= 0.0 {
                return sweeps;
            }
        }
    }
}
