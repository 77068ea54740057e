//! A share of a demand: its working path, and where it goes in each failure.

use super::Flows;
use crate::problem::{DemandId, Hop, LinkId, Path, Problem, Scenario, Splitting, crosses};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flow {
    /// In units of capacity, not routing units.
    pub amount: f64,
    pub path: Path,
    pub backups: Vec<Backup>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Backup {
    /// The failure that this path answers. With none it answers any, and is reserved at all times (1+1).
    pub failed: Option<Scenario>,
    pub path: Path,
}

/// A path, with its reserved backup under 1+1 protection: a flow without an amount.
#[derive(Clone, PartialEq)]
pub(crate) struct Route {
    pub path: Path,
    pub backup: Option<Path>,
}

impl Route {
    pub fn of(flow: &Flow) -> Self {
        let backup = flow.backups.iter().find(|backup| backup.failed.is_none());
        Self { path: flow.path.clone(), backup: backup.map(|backup| backup.path.clone()) }
    }

    pub fn hops(&self) -> impl Iterator<Item = Hop> {
        self.path.iter().chain(self.backup.iter().flatten()).copied()
    }

    pub fn carrying(&self, amount: f64) -> Flow {
        let backups = self.backup.iter().map(|path| Backup { failed: None, path: path.clone() }).collect();
        Flow { amount, path: self.path.clone(), backups }
    }
}

impl Flow {
    pub fn new(amount: f64, path: Path) -> Self {
        Self { amount, path, backups: Vec::new() }
    }

    pub fn with_amount(&self, amount: f64) -> Self {
        Self { amount, ..self.clone() }
    }

    /// Its backup for just this failure, or else its working path.
    pub fn path_without(&self, failed: Scenario) -> &Path {
        self.backups.iter().find(|backup| backup.failed == Some(failed)).map_or(&self.path, |backup| &backup.path)
    }

    /// The path that it has been given for the failure, if that is whole: its own for it, or a reserved one.
    pub fn way_round(&self, failed: Scenario, is_cut: impl Fn(&Path) -> bool) -> Option<&Path> {
        let reserved = self.backups.iter().filter(|backup| backup.failed.is_none()).map(|backup| &backup.path);
        [self.path_without(failed)].into_iter().chain(reserved).find(|path| !is_cut(path))
    }

    /// The working path, then the backups.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.path).chain(self.backups.iter().map(|backup| &backup.path))
    }

    pub fn hops(&self) -> impl Iterator<Item = Hop> + '_ {
        self.paths().flatten().copied()
    }

    pub fn uses(&self, link: LinkId) -> bool {
        self.paths().any(|path| crosses(path, link))
    }

    /// Adds the flow to a demand's flows, as part of an equal one if there is one.
    pub fn join(self, flows: &mut Vec<Flow>) {
        match flows.iter_mut().find(|held| held.path == self.path && held.backups == self.backups) {
            Some(held) => held.amount += self.amount,
            None => {
                // Most demands have one flow, and a plain push would make room for four.
                flows.reserve_exact(1);
                flows.push(self);
            }
        }
    }
}

/// The distinct paths among `parts`, each with its total amount.
pub(crate) fn totals<'a>(parts: impl IntoIterator<Item = (f64, &'a Path)>) -> Vec<(f64, &'a Path)> {
    let mut totals: Vec<(f64, &Path)> = Vec::new();
    for (amount, path) in parts {
        match totals.iter_mut().find(|(_, held)| *held == path) {
            Some((total, _)) => *total += amount,
            None => totals.push((amount, path)),
        }
    }
    totals
}

/// A demand's distinct working paths, each with its amount.
pub(crate) fn working_paths(flows: &[Flow]) -> Vec<(f64, &Path)> {
    totals(flows.iter().map(|flow| (flow.amount, &flow.path)))
}

/// The flows on the same paths, for the problem's own traffic. No flow grows for a demand that has shrunk.
pub(crate) fn rescaled(problem: &Problem, flows: &Flows) -> Flows {
    let rescale = |(demand, flows): (DemandId, &Vec<Flow>)| {
        let traffic = problem.traffic(demand);
        let unit = problem.network[demand].unit;
        let factor = traffic / flows.iter().map(|flow| flow.amount).sum::<f64>();
        let mut wanted = 0.0;
        let mut placed = 0.0;
        let share = |flow: &Flow| {
            wanted += flow.amount * factor;
            let reached = if problem.model.routing.splitting() == Splitting::WholeUnits {
                (wanted / unit).round() * unit
            } else {
                wanted
            };
            flow.with_amount(reached - std::mem::replace(&mut placed, reached))
        };
        flows.iter().map(share).filter(|flow| flow.amount > 0.0).collect()
    };
    flows.iter().map(rescale).collect()
}

/// Gives a demand's flows the `routing` of one failure state as backups, splitting them where it splits.
/// A flow whose working path is part of the routing stays where it is.
pub(crate) fn attach_backups(
    flows: &mut Vec<Flow>,
    failed: Option<Scenario>,
    mut routing: Vec<(f64, Path)>,
    tolerance: f64,
) {
    let mut moving = Vec::new();
    for mut flow in std::mem::take(flows) {
        if let Some((left, _)) = routing.iter_mut().find(|(left, path)| *left > tolerance && *path == flow.path) {
            let staying = if flow.amount <= *left + tolerance { flow.amount } else { *left };
            *left -= staying;
            flows.push(flow.with_amount(staying));
            flow.amount -= staying;
        }
        if flow.amount > 0.0 {
            moving.push(flow);
        }
    }
    for mut flow in moving {
        while flow.amount > 0.0 {
            let Some(widest) = (0..routing.len()).max_by(|&a, &b| routing[a].0.total_cmp(&routing[b].0)) else {
                flows.push(flow);
                break;
            };
            let (left, path) = &mut routing[widest];
            let takes_all = flow.amount <= *left + tolerance || *left <= tolerance;
            let mut part = flow.with_amount(if takes_all { flow.amount } else { *left });
            *left -= part.amount;
            flow.amount -= part.amount;
            if *path != part.path {
                part.backups.push(Backup { failed, path: path.clone() });
            }
            part.join(flows);
        }
    }
}
