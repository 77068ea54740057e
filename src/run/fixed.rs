//! Where today's metrics decide every path, there is nothing to search for. Each link needs the cheapest modules that
//! hold its worst load, whatever the others get.

use std::sync::Arc;

use super::engine::{Clock, Engine};
use crate::design::{Change, Design, Rollout, Routing, Violation, ViolationKind};
use crate::evaluation::Evaluation;
use crate::problem::Problem;
use crate::solver::{Bound, Ending, MetricOrigin, Progress, Proof, Reason, Stage, Step, Stop};

pub(super) struct FixedRouting {
    problem: Arc<Problem>,
    /// Where nothing is bought, its metrics are tried in the place of today's.
    start: Option<Arc<Design>>,
    /// It has passed the independent check, at this cost or peak.
    found: Option<(Arc<Evaluation>, f64)>,
    ending: Option<Ending>,
}

impl FixedRouting {
    pub fn new(problem: &Arc<Problem>, start: Option<Arc<Design>>) -> Self {
        Self { problem: problem.clone(), start: start.filter(|_| !problem.buys()), found: None, ending: None }
    }

    fn obstacle(&self, violation: &Violation) -> String {
        let remedy = match violation.kind {
            ViolationKind::Unrouted if violation.failure.is_some() => "; --where-possible protects all other traffic",
            ViolationKind::Unrouted => "",
            _ if self.problem.network.offers_nothing() => {
                "; nothing is on offer, so give --prices, or let the metrics change with --routing ecmp"
            }
            _ => "; --routing ecmp lets the metrics change",
        };
        format!("under today's metrics, {violation}{remedy}")
    }
}

impl Engine for FixedRouting {
    fn step(&mut self, _: Clock, _: &Stop) -> Progress {
        if let Some(ending) = &self.ending {
            return Progress::Ended(ending.clone());
        }
        let problem = &self.problem;
        let today = Design::empty(problem);
        let metrics = problem
            .network
            .per_link(|link| self.start.as_ref().and_then(|start| start.metrics_of(link)).or(today.metrics_of(link)));
        let design = Design::sized_for(problem, Routing::Metrics(metrics));
        let verdict = design.verdict(problem);
        if let Some(violation) = verdict.first_fault(problem) {
            return Progress::Ended(self.ending.insert(Ending::Infeasible(self.obstacle(violation))).clone());
        }
        let cost = if problem.buys() { verdict.cost() } else { verdict.peak_usage() };
        let origin = if design.routing == today.routing { MetricOrigin::Today } else { MetricOrigin::Given };
        let change = Change::between(&today, &design);
        self.ending = Some(if problem.buys() { Ending::Optimal } else { Ending::Finished });
        self.found = Some((Arc::new(Evaluation::of(problem, &Arc::new(design)).with_verdict(&verdict)), cost));
        let reason = Reason::Metrics { stage: Stage::Start, origin };
        Progress::Step(Step { iteration: 0, value: cost, reason, change, construction: None })
    }

    fn stage(&self) -> Option<Stage> {
        self.ending.is_none().then_some(Stage::Start)
    }

    fn bound(&self) -> Bound {
        match self.found {
            Some((_, cost)) if self.problem.buys() => Bound { value: cost, proof: Proof::FixedMetrics },
            _ => Bound::default(),
        }
    }

    fn extend(&mut self) {}

    fn rollout(&self) -> Option<&Arc<Rollout>> {
        None
    }

    fn design(&self) -> Option<&Design> {
        self.evaluation().map(|evaluation| &*evaluation.design)
    }

    fn evaluation(&self) -> Option<&Arc<Evaluation>> {
        self.found.as_ref().map(|(evaluation, _)| evaluation)
    }

    fn cost(&self) -> f64 {
        self.found.as_ref().map_or(f64::INFINITY, |&(_, cost)| cost)
    }
}
