//! What a change of metrics does to the traffic.

use std::collections::BTreeMap;

use super::Forwarding;
use crate::problem::{DemandId, LinkId, MetricPair, Metrics, Problem};

/// While nothing has failed. Both lists have the largest first.
#[derive(Debug, Default)]
pub(crate) struct Shift {
    /// The demands with traffic that comes onto a changed link or leaves it, each with that traffic.
    pub demands: Vec<(DemandId, f64)>,
    /// The links whose loads differ, each with its load before and after.
    pub loads: Vec<(LinkId, [f64; 2])>,
}

impl Shift {
    /// `former` has the metrics that the changed links had before.
    pub fn of(problem: &Problem, metrics: &Metrics, former: &[(LinkId, Option<MetricPair>)]) -> Self {
        let mut before = metrics.clone();
        for &(link, pair) in former {
            before[link] = pair;
        }
        let both = [&before, metrics].map(|metrics| Forwarding::of(problem, metrics));
        let mut moved = BTreeMap::<DemandId, f64>::new();
        for &(link, _) in former {
            let mut here: BTreeMap<DemandId, f64> = both[0].crossing(problem, &[link]).into_iter().collect();
            for (demand, traffic) in both[1].crossing(problem, &[link]) {
                *here.entry(demand).or_default() -= traffic;
            }
            for (demand, change) in
                here.into_iter().filter(|&(demand, change)| change.abs() > 1e-9 * problem.traffic(demand))
            {
                let most = moved.entry(demand).or_default();
                *most = most.max(change.abs());
            }
        }
        let size = |[before, after]: [f64; 2]| (after - before).abs();
        let loads = problem.links().map(|link| (link, both.each_ref().map(|state| problem.load_of(state.loads(link)))));
        let mut shift = Self {
            demands: moved.into_iter().collect(),
            loads: loads.filter(|&(_, loads)| size(loads) > 1e-9 * loads[0].max(loads[1])).collect(),
        };
        shift.demands.sort_by(|a, b| b.1.total_cmp(&a.1));
        shift.loads.sort_by(|a, b| size(b.1).total_cmp(&size(a.1)));
        shift
    }
}
