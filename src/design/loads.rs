//! The load that flows put on each capacity row, in the normal state and in every failure state, kept up to date as they move.

use std::ops::Range;
use std::sync::Arc;

use super::Flow;
use crate::problem::{
    CapacityRows, DemandId, DemandMap, Excusals, Hop, LinkId, Network, PeriodId, Problem, Scenario, Scenarios,
};

/// What makes one of a link's loads: a direction, a period, and a failure or none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub hop: Hop,
    pub period: PeriodId,
    pub failed: Option<Scenario>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loads {
    network: Arc<Network>,
    rows: CapacityRows,
    scenarios: Arc<Scenarios>,
    excusals: Arc<Excusals>,
    /// By capacity row: working flow and reserved backups, less what its surplus may carry.
    normal: Vec<f64>,
    /// By capacity row, then scenario: what that failure adds to the normal load. Empty unless the model restores.
    shifts: Vec<f64>,
    failures: usize,
    /// By capacity row: the load in the worst state.
    worst: Vec<f64>,
    /// By capacity row: the largest shift, and at least zero.
    peak: Vec<f64>,
}

impl Loads {
    pub fn of(problem: &Problem, flows: &DemandMap<Vec<Flow>>) -> Self {
        let rows = problem.capacity_rows;
        let scenarios = problem.scenarios.clone();
        let excusals = problem.excusals.clone();
        let failures = if problem.model.restores() { scenarios.all.len() } else { 0 };
        let zeros = vec![0.0; rows.count()];
        let shifts = vec![0.0; rows.count() * failures];
        let mut normal = zeros.clone();
        for (row, load) in normal.iter_mut().enumerate() {
            let (hop, _) = rows.meaning(row);
            *load -= problem.usable_surplus(hop.link())[hop.way()];
        }
        let mut loads = Self {
            network: problem.network.clone(),
            rows,
            scenarios,
            excusals,
            worst: normal.clone(),
            normal,
            shifts,
            failures,
            peak: zeros,
        };
        for (demand, flows) in flows.iter() {
            for flow in flows {
                loads.add(demand, flow, flow.amount);
            }
        }
        loads
    }

    /// Puts `amount` on the flow's paths, or takes it off if negative.
    pub fn add(&mut self, demand: DemandId, flow: &Flow, amount: f64) {
        let period = self.network[demand].period;
        self.reserve(&flow.path, period, amount);
        if self.failures > 0 {
            for place in 0..self.excusals.of(demand).len() {
                self.shift(&flow.path, period, self.excusals.of(demand)[place], -amount);
            }
        }
        for backup in &flow.backups {
            match backup.failed {
                None => self.reserve(&backup.path, period, amount),
                Some(failed) => {
                    self.shift(&flow.path, period, failed, -amount);
                    self.shift(&backup.path, period, failed, amount);
                }
            }
        }
    }

    fn reserve(&mut self, path: &[Hop], period: PeriodId, amount: f64) {
        for row in path.iter().map(|&hop| self.rows.of_hop(hop, period)) {
            self.normal[row] += amount;
            self.worst[row] = self.normal[row] + self.peak[row];
        }
    }

    /// Adds `amount` to the path's load in one failure state.
    pub fn shift(&mut self, path: &[Hop], period: PeriodId, failed: Scenario, amount: f64) {
        let failed = self.scenarios.place(failed);
        for row in path.iter().map(|&hop| self.rows.of_hop(hop, period)) {
            let shifts = &mut self.shifts[row * self.failures..][..self.failures];
            let before = shifts[failed];
            shifts[failed] += amount;
            if before + amount >= self.peak[row] {
                self.peak[row] = before + amount;
            } else if before >= self.peak[row] && before > 0.0 {
                self.peak[row] = shifts.iter().fold(0.0, |peak, &shift| if shift > peak { shift } else { peak });
            }
            self.worst[row] = self.normal[row] + self.peak[row];
        }
    }

    /// The load that the link's capacity must hold: that of its busiest capacity row in the worst state.
    pub fn on_link(&self, link: LinkId) -> f64 {
        let rows = self.rows.of_link(link);
        let most = |most: f64, &load: &f64| if load > most { load } else { most };
        if rows.len() == 1 { most(0.0, &self.worst[rows.start]) } else { self.worst[rows].iter().fold(0.0, most) }
    }

    /// The sum of the loads on the link's capacity rows.
    pub fn on_all_rows(&self, link: LinkId) -> f64 {
        self.worst[self.rows.of_link(link)].iter().sum()
    }

    /// In the worst state.
    pub fn on_hop(&self, hop: Hop, period: PeriodId) -> f64 {
        self.worst[self.rows.of_hop(hop, period)]
    }

    /// With no failure named, in the worst state.
    pub fn in_case(&self, Case { hop, period, failed }: Case) -> f64 {
        let row = self.rows.of_hop(hop, period);
        failed.map_or(self.worst[row], |failed| {
            self.normal[row] + self.shifts[row * self.failures + self.scenarios.place(failed)]
        })
    }

    /// The link's busiest direction and period, and the failure that loads it most, if any adds to its normal load.
    pub fn worst_case(&self, link: LinkId) -> Case {
        self.worst_of(self.rows.of_link(link))
    }

    /// The same for the rows of one direction.
    pub fn worst_case_along(&self, hop: Hop) -> Case {
        let first = self.rows.of_hop(hop, PeriodId::FIRST);
        self.worst_of(first..first + self.rows.periods().len())
    }

    fn worst_of(&self, rows: Range<usize>) -> Case {
        let row =
            rows.clone().fold(rows.start, |most, row| if self.worst[row] > self.worst[most] { row } else { most });
        let shifts = &self.shifts[row * self.failures..][..self.failures];
        let (hop, period) = self.rows.meaning(row);
        let place = shifts.iter().position(|&shift| shift > 0.0 && shift >= self.peak[row]);
        Case { hop, period, failed: place.map(|place| self.scenarios.all[place]) }
    }

    /// Whether the flow is part of the load in that case.
    pub fn counts(&self, demand: DemandId, flow: &Flow, Case { hop, period, failed }: Case) -> bool {
        let own = self.network[demand].period;
        let row = self.rows.of_hop(hop, period);
        let on_row = |other: Hop| self.rows.of_hop(other, own) == row;
        match failed {
            Some(failed) => {
                flow.path_without(failed).iter().copied().any(on_row) && !self.excusals.of(demand).contains(&failed)
            }
            None if self.failures > 0 => flow.path.iter().copied().any(on_row),
            None => flow.paths().any(|path| path.iter().copied().any(on_row)),
        }
    }
}
