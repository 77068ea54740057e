//! Where today's metrics decide every path, there is nothing to search for. Each link needs the cheapest modules that
//! hold its worst load, whatever the others get.

use std::sync::Arc;

use crate::design::{Checked, Design, Routing, Violation, ViolationKind};
use crate::problem::{Objective, Problem};
use crate::run::engine::{Clock, Engine};
use crate::solver::{Bound, Ending, Incumbent, MetricOrigin, Progress, Proof, Reason, Stage, Step, Stop};

pub(super) struct FixedRouting {
    problem: Arc<Problem>,
    /// Its metrics take the place of today's.
    given: Option<Arc<Design>>,
    ending: Option<Ending>,
}

impl FixedRouting {
    pub fn new(problem: &Arc<Problem>, given: Option<Arc<Design>>) -> Self {
        Self { problem: problem.clone(), given, ending: None }
    }

    /// The one design that there is, or else why it will not do.
    pub fn design(&self) -> Result<Checked, String> {
        let problem = &self.problem;
        let today = Design::empty(problem);
        let given = |link| self.given.as_ref()?.metrics_of(link);
        let metrics = problem.network.per_link(|link| given(link).or(today.metrics_of(link)));
        let design = Design::sized_for(problem, Routing::Metrics(metrics));
        Checked::of(problem, design).map_err(|violation| self.obstacle(&violation))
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
    fn step(&mut self, incumbent: &mut Incumbent, _: &mut Clock, _: &Stop) -> Progress {
        if let Some(ending) = &self.ending {
            return Progress::Ended(ending.clone());
        }
        let checked = match self.design() {
            Ok(checked) => checked,
            Err(why) => return Progress::Ended(self.ending.insert(Ending::Infeasible(why)).clone()),
        };
        let is_today = checked.design.routing == Design::empty(&self.problem).routing;
        let origin = if is_today { MetricOrigin::Today } else { MetricOrigin::Given };
        let value = checked.value;
        let change = incumbent.adopt(&self.problem, checked);
        self.ending = Some(match self.problem.objective() {
            Objective::Cost => {
                incumbent.restate_bound(Bound { value, proof: Proof::FixedMetrics });
                Ending::Optimal
            }
            Objective::Peak => Ending::Finished,
        });
        Progress::Step(Step::new(0, value, Reason::Metrics { stage: Stage::Start, origin }, change))
    }

    fn next_stage(&self, _: &Incumbent) -> Option<Stage> {
        self.ending.is_none().then_some(Stage::Start)
    }

    #[cfg(feature = "cli")]
    fn extend(&mut self) {}
}
