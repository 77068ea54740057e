//! What lies over the view when something is inspected.

use super::action::Motion;
use super::listing::Cursor;
use super::scenario::Scenario;
use crate::design::{Flow, totals, working_paths};
use crate::problem::{DemandId, LinkId, Path};
use crate::solver::Impact;

pub(super) enum Detail {
    /// With the demands that use it and how much each puts on it, the largest first.
    Link(LinkId, Vec<(DemandId, f64)>),
    Demand(DemandId),
    Failure(Impact),
}

pub(super) struct Page {
    pub detail: Detail,
    pub cursor: Cursor,
}

/// What one of a demand's paths is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Working,
    /// For the failure of this link, or of any.
    Backup(Option<LinkId>),
}

/// A demand's distinct paths with their amounts: the working ones, then the backups by failure.
pub(super) fn paths_of(flows: &[Flow]) -> Vec<(Role, f64, &Path)> {
    let mut backups: Vec<_> = flows
        .iter()
        .flat_map(|flow| flow.backups.iter().map(|backup| (backup.failed, flow.amount, &backup.path)))
        .collect();
    backups.sort_by_key(|&(failed, ..)| failed);
    let by_failure = backups
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (Role::Backup(same[0].0), totals(same.iter().map(|&(_, amount, path)| (amount, path)))));
    let groups = [(Role::Working, working_paths(flows))].into_iter().chain(by_failure);
    groups.flat_map(|(role, paths)| paths.into_iter().map(move |(amount, path)| (role, amount, path))).collect()
}

impl Page {
    pub fn refresh(&mut self, scenario: &Scenario) {
        let design = scenario.history.design();
        match &mut self.detail {
            Detail::Link(link, users) => {
                let amount = |flows: &[Flow]| {
                    flows.iter().filter(|flow| flow.uses(*link)).fold(0.0, |sum, flow| sum + flow.amount)
                };
                *users = design
                    .flows
                    .iter()
                    .map(|(demand, flows)| (demand, amount(flows)))
                    .filter(|&(_, amount)| amount > 0.0)
                    .collect();
                users.sort_by(|a, b| b.1.total_cmp(&a.1));
            }
            Detail::Failure(impact) => *impact = Impact::of(&scenario.job.problem, design, impact.link),
            Detail::Demand(_) => {}
        }
        self.cursor.go(Motion::By(0), self.rows(scenario));
    }

    pub fn rows(&self, scenario: &Scenario) -> usize {
        match &self.detail {
            Detail::Link(_, users) => users.len(),
            Detail::Demand(demand) => paths_of(&scenario.history.design().flows[*demand]).len(),
            Detail::Failure(impact) => impact.hits.len(),
        }
    }

    pub fn selected_demand(&self) -> Option<DemandId> {
        match &self.detail {
            Detail::Link(_, users) => users.get(self.cursor.row).map(|&(demand, _)| demand),
            Detail::Demand(_) => None,
            Detail::Failure(impact) => impact.hits.get(self.cursor.row).map(|hit| hit.demand),
        }
    }
}
