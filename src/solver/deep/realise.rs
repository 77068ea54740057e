//! Turning a solution of the relaxation, with every link at one level, into flows that obey the whole model.

use std::sync::Arc;

use fastrand::Rng;

use super::candidate::Candidate;
use crate::design::Flows;
use crate::problem::{Level, LinkMap, Problem, RoutingModel, Survivability};
use crate::solver::draft::Draft;
use crate::solver::effort::{Effort, MILLISECOND, Work};
use crate::solver::relaxation::{MetricInequality, Relaxation};
use crate::solver::restoration::{Restoration, Restored};
use crate::solver::wcs::lengths;

const NEGOTIATION_WORK_A_DEMAND: Work = 10_000;

pub(super) struct Realiser {
    draft: Draft,
    restoration: Option<Restoration>,
}

pub(super) enum Leaf {
    Design(Flows, LinkMap<Level>, f64),
    /// The capacities do not survive some failure.
    Breaks(MetricInequality),
    Nothing,
}

impl Realiser {
    pub fn new(problem: &Arc<Problem>) -> Self {
        Self { draft: Draft::new(problem), restoration: problem.model.restores().then(|| Restoration::new(problem)) }
    }

    pub fn realise(&mut self, relaxation: &Relaxation, base: &Candidate, rng: &mut Rng, effort: &mut Effort) -> Leaf {
        let problem = self.draft.problem.clone();
        if !relaxation.is_feasible() {
            return Leaf::Nothing;
        }
        let capacities = problem.network.per_link(|link| {
            let capacity = relaxation.mean_level(link).capacity;
            let leeway = if problem.ladders[link].is_linear() { 0.0 } else { relaxation.tolerance() };
            problem.cover(link, capacity - leeway).capacity
        });
        let is_exact = problem.model.survivability == Survivability::Unrestricted
            && problem.model.routing == RoutingModel::Continuous;
        let flows = match &mut self.restoration {
            None => Some(relaxation.flows()),
            Some(restoration) => {
                match effort.lend(2000 * MILLISECOND, |effort| restoration.route(&capacities, is_exact, effort)) {
                    Some(Restored::Short(requirement, _)) => return Leaf::Breaks(requirement),
                    Some(Restored::All(flows)) => is_exact.then_some(flows),
                    None => return Leaf::Nothing,
                }
            }
        };
        let is_routed = match flows {
            Some(flows) => self.draft.adopt_all(&flows, &lengths(&problem), effort).is_ok(),
            None => {
                self.draft.reset(&base.flows);
                true
            }
        };
        let allowance = NEGOTIATION_WORK_A_DEMAND * problem.network.demands.len() as Work;
        self.draft.commit();
        if !is_routed {
            return Leaf::Nothing;
        }
        if !effort.lend(allowance, |effort| self.draft.negotiate(&capacities, rng, effort)) {
            self.draft.undo();
        }
        self.draft.charge(effort);
        if self.draft.fits() {
            Leaf::Design(self.draft.flows().clone(), self.draft.levels().clone(), self.draft.cost())
        } else {
            Leaf::Nothing
        }
    }
}
