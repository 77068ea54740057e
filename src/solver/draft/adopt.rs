//! Taking over flows that were made for other traffic or looser rules.

use super::{Draft, Pricing, Unplaced};
use crate::design::{Flow, Flows};
use crate::problem::{DemandId, Id, Path, RoutingModel, Survivability, without_loops};
use crate::solver::effort::Effort;

impl Draft {
    /// Starts again from flows as nearly like `suggested` as the model allows. What they lack goes at the given prices.
    pub fn adopt_all(
        &mut self,
        suggested: &Flows,
        pricing: &impl Pricing,
        effort: &mut Effort,
    ) -> Result<(), Unplaced> {
        self.reset(&suggested.map(|_| Vec::new()));
        for (demand, flows) in suggested.iter() {
            if demand.position() % 16 == 0 && effort.is_stopped() {
                return Err(Unplaced::Stopped);
            }
            if !self.adopt(demand, flows, pricing) {
                return Err(Unplaced::NoRoute(demand));
            }
        }
        self.commit();
        effort.spend(300 * suggested.len());
        Ok(())
    }

    fn adopt(&mut self, demand: DemandId, suggested: &[Flow], pricing: &impl Pricing) -> bool {
        let traffic = self.problem.traffic(demand);
        let mut usable: Vec<Flow> = suggested.iter().filter_map(|flow| self.admissible_part(demand, flow)).collect();
        if usable.is_empty() || traffic == 0.0 {
            return self.place(demand, traffic, usize::MAX, pricing);
        }
        usable.sort_by(|a, b| a.amount.total_cmp(&b.amount));
        let scale = traffic / usable.iter().map(|flow| flow.amount).sum::<f64>();
        let widest = usable.len() - 1;
        let mut left = traffic;
        for (place, mut flow) in usable.into_iter().enumerate() {
            // The widest flow takes what rounding has left over.
            flow.amount = if place == widest { left } else { self.problem.portion(demand, left, flow.amount * scale) };
            left -= flow.amount;
            if flow.amount > 0.0 && !self.add_protected(demand, flow, pricing) {
                return false;
            }
        }
        true
    }

    /// The flow without the backups that the model does not admit; nothing if it does not admit the rest.
    fn admissible_part(&self, demand: DemandId, flow: &Flow) -> Option<Flow> {
        let problem = &self.problem;
        let model = self.problem.model;
        let admits = |path: &Path| {
            problem.admits(demand, path) && path.iter().all(|hop| problem.ladders[hop.link()].max_capacity() > 0.0)
        };
        let simple = |path: &Path| {
            if model.listed_paths { path.clone() } else { without_loops(&problem.network, path.iter().copied()) }
        };
        let mut kept = Flow { path: simple(&flow.path), ..flow.clone() };
        for backup in &mut kept.backups {
            backup.path = simple(&backup.path);
        }
        kept.backups.retain(|backup| {
            admits(&backup.path)
                && match (model.survivability, backup.failed) {
                    (Survivability::Dedicated, None) => problem.are_apart(demand, &backup.path, &kept.path),
                    (Survivability::Shared, Some(failed)) if !problem.network.hits(failed, &kept.path) => false,
                    (Survivability::Shared | Survivability::Unrestricted, Some(failed)) => {
                        problem.scenarios.contains(failed) && !problem.network.hits(failed, &backup.path)
                    }
                    _ => false,
                }
        });
        let is_whole = model.survivability != Survivability::Dedicated || kept.backups.len() == 1;
        let is_noise = model.routing == RoutingModel::Continuous
            && flow.amount < problem.traffic(demand).min(problem.tolerance) * 1e-3;
        (admits(&kept.path) && is_whole && !is_noise && flow.amount > 0.0).then_some(kept)
    }
}
