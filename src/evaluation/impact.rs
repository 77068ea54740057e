//! Any one failure, demand by demand, for the screen's pages.

use std::sync::Arc;

use super::ranking::{RANKING_TIME, Rerouter, greedy_losses};
use super::reconvergence::{hits, swept_losses};
use super::rerouting::Rerouting;
use super::{Evaluation, Hit, Impact};
use crate::design::Sweep;
use crate::problem::{Demand, DemandId, Metrics, Scenario, Scenarios};

impl Evaluation {
    /// It ranks the failures of nodes and risk groups too, whatever the rules say.
    pub fn with_all_failures(self) -> Self {
        let rules = self.problem.rules.survive_nodes().survive_groups();
        Self { scenarios: Arc::new(Scenarios::new(&self.problem.network, &rules)), ..self }
    }

    /// One failure, demand by demand.
    pub fn impact(&self, failed: Scenario) -> Impact {
        let Evaluation { problem, design, .. } = self;
        let mut impact = match design.routing.metrics() {
            Some(metrics) => after_reconvergence(self, metrics, failed),
            None => {
                let estimate = greedy_losses(&self.of_other(problem, design).with_all_failures(), &[failed]).remove(0);
                let mut rerouter = Rerouter::new(self);
                rerouter.settled(&estimate, &self.within(RANKING_TIME)).unwrap_or_else(|| {
                    let greedy = rerouter.impact(failed, estimate.period, Rerouting::Greedy);
                    Impact { loss: estimate, ..greedy }
                })
            }
        };
        impact.hits.sort_by(|a, b| b.lost().total_cmp(&a.lost()).then(b.traffic.total_cmp(&a.traffic)));
        impact
    }
}

fn after_reconvergence(evaluation: &Evaluation, metrics: &Metrics, failed: Scenario) -> Impact {
    let problem = &evaluation.problem;
    let sweep = Sweep::new(problem, metrics);
    let mut paths = sweep.paths();
    let loss = swept_losses(evaluation, &sweep, &paths, &[failed]).remove(0);
    let period = loss.period;
    let hits = hits(problem, &paths, failed, period);
    paths.propose_failure(&problem.network, failed);
    paths.accept();
    let rerouted = |(demand, traffic): (DemandId, f64)| {
        let part = Demand { value: traffic, unit: 1.0, ..problem.network[demand].clone() };
        let flows = if problem.cuts_off(failed, demand) { Vec::new() } else { paths.flows(&part) };
        Hit { demand, traffic, rerouted: flows.into_iter().map(|flow| (flow.amount, flow.path)).collect() }
    };
    let own = problem.demands().filter(|&demand| failed.takes_an_end_of(&problem.network[demand]));
    let excused = own.fold(0.0, |sum, demand| sum + problem.traffic_in(demand, period));
    Impact { loss, hits: hits.into_iter().map(rerouted).collect(), excused }
}
