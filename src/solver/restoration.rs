//! Whether given capacities can carry all traffic in the normal state and, if the model asks, after each failure.

use super::effort::Effort;
use super::relaxation::{MetricInequality, Routed, Router};
use crate::design::{Flows, attach_backups};
use crate::problem::{LinkMap, Scenario, SearchProblem};

pub(super) struct Restoration {
    problem: SearchProblem,
    router: Router,
    /// The failure that last went wrong comes first.
    failures: Vec<Scenario>,
}

pub(super) enum Restored {
    /// The flows split freely, and a failure may move any of them.
    All(Flows),
    /// What is lacking, and in which failure.
    Short(MetricInequality, Option<Scenario>),
}

impl Restoration {
    pub fn new(problem: &SearchProblem) -> Self {
        let failures = problem.scenarios.all.iter().copied().filter(|_| problem.model.restores()).collect();
        Self { problem: problem.clone(), router: Router::for_all_traffic(problem), failures }
    }

    /// `None` if the effort runs out. The flows get their backups only if `with_backups`.
    pub fn route(&mut self, capacities: &LinkMap<f64>, with_backups: bool, effort: &mut Effort) -> Option<Restored> {
        if let Routed::Short(inequality) = self.router.route(capacities, None, effort)? {
            return Some(Restored::Short(inequality, None));
        }
        let mut flows = self.problem.network.demands.map(|_| Vec::new());
        for (demand, normal) in self.router.flows() {
            flows[demand] = normal;
        }
        let mut routings = Vec::new();
        for place in 0..self.failures.len() {
            let failed = self.failures[place];
            if capacities.iter().all(|(link, &capacity)| capacity <= 0.0 || !self.problem.network.cuts(failed, link)) {
                continue;
            }
            if let Routed::Short(inequality) = self.router.route(capacities, Some(failed), effort)? {
                self.failures[..=place].rotate_right(1);
                return Some(Restored::Short(inequality, Some(failed)));
            }
            if with_backups {
                routings.extend(
                    self.router
                        .flows()
                        .filter(|(demand, moved)| {
                            *moved != flows[*demand] && !self.problem.is_excused(*demand, Some(failed))
                        })
                        .map(|(demand, moved)| (demand, failed, moved)),
                );
                effort.spend(100 * flows.len());
            }
        }
        for (demand, failed, moved) in routings {
            let moved = moved
                .into_iter()
                .filter(|flow| !self.problem.network.hits(failed, &flow.path))
                .map(|flow| (flow.amount, flow.path))
                .collect();
            attach_backups(&mut flows[demand], Some(failed), moved, self.problem.tolerance / 1000.0);
            effort.spend(200 * flows[demand].len());
        }
        Some(Restored::All(flows))
    }
}
