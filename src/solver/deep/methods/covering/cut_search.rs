//! Tabu search for cut-sets that whole levels leave short: a minimum cut, where capacity counts for and traffic against.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use crate::problem::{Level, LinkId, LinkMap, LinkModel, PeriodMap, Problem, SearchProblem};
use crate::solver::effort::Effort;

struct Tuning {
    /// The fewest searches, and the most while none succeeds. Routing finds what they miss, at ten times the work.
    least_attempts: usize,
    most_attempts: usize,
    /// The moves of one search. Many short ones from different links do better than few long ones.
    steps: u32,
}

const TUNING: Tuning = Tuning { least_attempts: 8, most_attempts: 24, steps: 30 };

pub(super) struct CutSearch {
    nodes: usize,
    unit: f64,
    /// Of each period's traffic alone, and of one with the capacities at hand.
    traffic: PeriodMap<Spare>,
    spare: Spare,
}

/// Capacity less traffic.
#[derive(Clone)]
struct Spare {
    /// By node: to all others.
    outward: Vec<f32>,
    /// By pair of nodes: in both directions together.
    between: Vec<f32>,
}

impl Spare {
    fn add(&mut self, [from, to]: [usize; 2], amount: f64, both_ways: bool) {
        let nodes = self.outward.len();
        for (from, to) in [(from, to), (to, from)].into_iter().take(1 + usize::from(both_ways)) {
            self.outward[from] += amount as f32;
            self.between[from * nodes + to] += amount as f32;
            self.between[to * nodes + from] += amount as f32;
        }
    }
}

impl CutSearch {
    pub fn new(problem: &SearchProblem, unit: f64) -> Self {
        let nodes = problem.network.node_count();
        let spare = Spare { outward: vec![0.0; nodes], between: vec![0.0; nodes * nodes] };
        let mut traffic = PeriodMap::filled(problem.periods().len(), spare.clone());
        for demand in problem.network.demands.values() {
            traffic[demand.period].add(
                [demand.source.index(), demand.target.index()],
                -demand.traffic() / unit,
                problem.model.links == LinkModel::Undirected,
            );
        }
        Self { nodes, unit, spare, traffic }
    }

    /// Node sets whose way out is short. `suspects` lists links, those most likely to be in such a cut-set first.
    pub fn short_sets(
        &mut self,
        problem: &Problem,
        levels: &LinkMap<Level>,
        suspects: &[LinkId],
        rng: &mut Rng,
        effort: &mut Effort,
    ) -> Vec<FixedBitSet> {
        let both_ways = problem.model.links != LinkModel::Directed;
        let ends = |link: LinkId| <[_; 2]>::from(problem.network.ends(link)).map(|node| node.index());
        let mut sets = Vec::new();
        let periods = self.traffic.len();
        for period in self.traffic.ids() {
            self.spare.clone_from(&self.traffic[period]);
            for (link, level) in levels.iter() {
                self.spare.add(ends(link), level.capacity.min(1e4 * self.unit) / self.unit, both_ways);
            }
            for attempt in 0..TUNING.most_attempts {
                if !sets.is_empty() && attempt >= TUNING.least_attempts.div_ceil(periods) {
                    break;
                }
                let mut ends = ends(suspects[(rng.f64().powi(2) * suspects.len() as f64) as usize]);
                ends.rotate_left(usize::from(both_ways && rng.bool()));
                sets.extend(self.search(ends, rng, effort).filter(|set| !sets.contains(set)));
            }
        }
        sets
    }

    /// Grows a set greedily from `inside`, then moves single nodes. The two given nodes keep their sides.
    fn search(&self, [inside, outside]: [usize; 2], rng: &mut Rng, effort: &mut Effort) -> Option<FixedBitSet> {
        let nodes = self.nodes;
        // By node: what its coming in would add, 1 while it is outside and -1 inside, and the step until which it stays.
        let mut gains = self.spare.outward.clone();
        let mut signs = vec![1.0_f32; nodes];
        let mut tabu = vec![0; nodes];
        let growth = rng.u32(..(nodes as u32).max(3) - 2);
        let mut node = inside;
        let mut spare = 0.0;
        let mut least = -2e-3;
        let mut best = None;
        tabu[outside] = u32::MAX;
        for step in 0..=growth + TUNING.steps {
            let sign = signs[node];
            spare += sign * gains[node];
            signs[node] = -sign;
            gains
                .iter_mut()
                .zip(&self.spare.between[node * nodes..])
                .for_each(|(gain, between)| *gain -= sign * between);
            tabu[node] = if step == 0 { u32::MAX } else { step.max(growth) + rng.u32(..nodes as u32 / 5 + 2) };
            if spare < least {
                least = spare;
                best = Some(signs.clone());
            }
            let mut lowest = f32::INFINITY;
            for (other, ((gain, sign), &until)) in gains.iter().zip(&signs).zip(&tabu).enumerate() {
                let change = if until > step { f32::INFINITY } else { sign * gain };
                (node, lowest) = if change < lowest { (other, change) } else { (node, lowest) };
            }
            effort.spend(20 + 3 * nodes / 2);
            if lowest.is_infinite() {
                break;
            }
        }
        let mut set = FixedBitSet::with_capacity(nodes);
        set.extend(best?.iter().enumerate().filter(|&(_, &sign)| sign < 0.0).map(|(node, _)| node));
        Some(set)
    }
}
