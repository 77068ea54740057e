//! The load that flows put on each lane, in the normal state and in every failure state, kept up to date as they move.

use super::Flow;
use crate::problem::{DemandMap, Hop, Lanes, LinkId, LinkMap, Problem};

#[derive(Clone, Debug)]
pub(crate) struct Loads {
    lanes: Lanes,
    /// By lane: working flow and reserved backups.
    normal: Vec<f64>,
    /// By lane, then failed link: what that failure adds to the normal load. Empty unless the model restores.
    shifts: Vec<f64>,
    failures: usize,
    /// By lane: the load in the worst state.
    worst: Vec<f64>,
    /// By lane: the largest shift, and at least zero.
    peak: Vec<f64>,
}

impl Loads {
    pub fn of(problem: &Problem, flows: &DemandMap<Vec<Flow>>) -> Self {
        let lanes = problem.lanes;
        let failures = if problem.model.restores() { problem.network.link_count() } else { 0 };
        let zeros = vec![0.0; lanes.count()];
        let shifts = vec![0.0; lanes.count() * failures];
        let mut loads = Self { lanes, normal: zeros.clone(), shifts, failures, worst: zeros.clone(), peak: zeros };
        for flow in flows.values().flatten() {
            loads.add(flow, flow.amount);
        }
        loads
    }

    /// Puts `amount` on the flow's paths, or takes it off if negative.
    pub fn add(&mut self, flow: &Flow, amount: f64) {
        self.reserve(&flow.path, amount);
        for backup in &flow.backups {
            match backup.failed {
                None => self.reserve(&backup.path, amount),
                Some(failed) => {
                    self.shift(&flow.path, failed, -amount);
                    self.shift(&backup.path, failed, amount);
                }
            }
        }
    }

    fn reserve(&mut self, path: &[Hop], amount: f64) {
        for lane in path.iter().map(|&hop| self.lanes.of_hop(hop)) {
            self.normal[lane] += amount;
            self.worst[lane] = self.normal[lane] + self.peak[lane];
        }
    }

    /// Adds `amount` to the path's load in one failure state.
    pub fn shift(&mut self, path: &[Hop], failed: LinkId, amount: f64) {
        for lane in path.iter().map(|&hop| self.lanes.of_hop(hop)) {
            let shifts = &mut self.shifts[lane * self.failures..][..self.failures];
            let before = shifts[failed.index()];
            shifts[failed.index()] += amount;
            if before + amount >= self.peak[lane] {
                self.peak[lane] = before + amount;
            } else if before >= self.peak[lane] && before > 0.0 {
                self.peak[lane] = shifts.iter().fold(0.0, |peak, &shift| if shift > peak { shift } else { peak });
            }
            self.worst[lane] = self.normal[lane] + self.peak[lane];
        }
    }

    /// The load that the link's capacity must hold: that of its busier lane in the worst state.
    pub fn on_link(&self, link: LinkId) -> f64 {
        let [forward, backward] = Hop::both(link);
        let busier = if self.on_hop(backward) > self.on_hop(forward) { backward } else { forward };
        if self.on_hop(busier) > 0.0 { self.on_hop(busier) } else { 0.0 }
    }

    /// The sum of all lanes' loads, each times its link's weight.
    pub fn weighted(&self, weights: &LinkMap<f64>) -> f64 {
        self.worst.iter().enumerate().map(|(lane, load)| load * weights[self.lanes.link(lane)]).sum()
    }

    pub fn on_hop(&self, hop: Hop) -> f64 {
        self.worst[self.lanes.of_hop(hop)]
    }

    pub fn on_hop_without(&self, hop: Hop, failed: LinkId) -> f64 {
        let lane = self.lanes.of_hop(hop);
        self.normal[lane] + self.shifts[lane * self.failures + failed.index()]
    }

    /// The link's busier direction, and the failure that loads it most, if any adds to its normal load.
    pub fn worst_case(&self, link: LinkId) -> (Hop, Option<LinkId>) {
        let [forward, backward] = Hop::both(link);
        let hop = if self.on_hop(backward) > self.on_hop(forward) { backward } else { forward };
        let lane = self.lanes.of_hop(hop);
        let shifts = &self.shifts[lane * self.failures..][..self.failures];
        (hop, shifts.iter().position(|&shift| shift > 0.0 && shift >= self.peak[lane]).map(LinkId::new))
    }

    /// Whether the flow is part of the load on the hop's lane while `failed` is down, or in the normal state.
    pub fn counts(&self, flow: &Flow, (hop, failed): (Hop, Option<LinkId>)) -> bool {
        let on_lane = |other: Hop| self.lanes.of_hop(other) == self.lanes.of_hop(hop);
        match failed {
            Some(failed) => flow.path_without(failed).iter().copied().any(on_lane),
            None if self.failures > 0 => flow.path.iter().copied().any(on_lane),
            None => flow.hops().any(on_lane),
        }
    }
}
