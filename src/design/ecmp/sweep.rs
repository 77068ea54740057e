//! Every state that the routers can be in: each period, with nothing failed and with each failure.

use std::sync::Arc;

use super::forwarding::Forwarding;
use super::topology::Topology;
use crate::problem::{DemandId, LinkId, LinkMap, Metrics, PeriodId, Problem, Scenario};

pub(crate) const PERIODS_AT_ONCE: usize = 16;

pub(crate) struct Sweep<'a> {
    problem: &'a Problem,
    metrics: &'a Metrics,
    topology: Arc<Topology>,
}

/// One period in one state.
pub(crate) struct RouterState<'a> {
    /// Its place among the periods that were asked for.
    pub period: usize,
    /// The same among the failures. `None` if nothing has failed.
    pub failure: Option<usize>,
    /// Along each link, and against it.
    pub traffic: &'a LinkMap<[f64; 2]>,
    /// No other link's traffic differs from the normal state's.
    pub shifted: &'a [LinkId],
    /// The demands that the failure has taken all paths from.
    pub cut_off: &'a [DemandId],
}

impl<'a> Sweep<'a> {
    pub fn new(problem: &'a Problem, metrics: &'a Metrics) -> Self {
        let has_traffic = |demand| problem.network.peak_value(demand) > 0.0;
        let topology = Topology::carrying(problem, has_traffic, |link| metrics[link].is_some());
        Self { problem, metrics, topology: Arc::new(topology) }
    }

    /// The paths of all demands that have traffic in any period.
    pub fn paths(&self) -> Forwarding {
        let network = &self.problem.network;
        let peak = |demand| [network.peak_value(demand) * network[demand].unit];
        Forwarding::carrying(&self.topology, peak).converged(self.metrics)
    }

    /// Visits the normal states first. It takes `PERIODS_AT_ONCE` at most.
    pub fn visit(&self, periods: &[PeriodId], failures: &[Scenario], visit: &mut dyn FnMut(RouterState)) {
        if periods.len() == 1 {
            self.side_by_side::<1>(periods, failures, visit);
        } else {
            self.side_by_side::<PERIODS_AT_ONCE>(periods, failures, visit);
        }
    }

    fn side_by_side<const PERIODS: usize>(
        &self,
        periods: &[PeriodId],
        failures: &[Scenario],
        visit: &mut dyn FnMut(RouterState),
    ) {
        let network = &self.problem.network;
        let offered = |demand| {
            std::array::from_fn(|place| {
                periods.get(place).map_or(0.0, |&period| self.problem.traffic_in(demand, period))
            })
        };
        let mut forwarding = Forwarding::<PERIODS>::carrying(&self.topology, offered).converged(self.metrics);
        let in_period = |forwarding: &Forwarding<PERIODS>, link, period: usize| {
            forwarding.proposed_traffic(link).map(|traffic| traffic.0[period])
        };
        let normal: Vec<_> =
            (0..periods.len()).map(|period| network.per_link(|link| in_period(&forwarding, link, period))).collect();
        for (period, traffic) in normal.iter().enumerate() {
            visit(RouterState { period, failure: None, traffic, shifted: &[], cut_off: &[] });
        }
        let mut in_failure = normal.clone();
        for (place, &failed) in failures.iter().enumerate() {
            forwarding.propose_failure(network, failed);
            let shifted = forwarding.shifted_links();
            let cut_off: Vec<DemandId> = forwarding.cut_off().collect();
            for &link in shifted {
                let [along, against] = forwarding.proposed_traffic(link);
                for (period, traffic) in in_failure.iter_mut().enumerate() {
                    traffic[link] = [along.0[period], against.0[period]];
                }
            }
            for (period, traffic) in in_failure.iter_mut().enumerate() {
                visit(RouterState { period, failure: Some(place), traffic, shifted, cut_off: &cut_off });
                for &link in shifted {
                    traffic[link] = normal[period][link];
                }
            }
        }
    }
}
