//! What a run has found, in the terms of its question. Reports and the screen match on this for their figures.

use std::sync::Arc;

use super::{Point, Trace};
use crate::design::{Affordable, Design, Order, Rollout};
use crate::problem::{Problem, Question};
use crate::solver::Proof;

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    /// To a question about a design, a plan or a budget.
    Cost(CostAnswer),
    /// To a question about a network as it stands, where nothing is bought.
    Peak(PeakAnswer),
}

#[derive(Clone, Debug)]
pub(crate) struct CostAnswer {
    /// Of a plan, that of all years together.
    pub cost: f64,
    /// It is proven that no design costs less.
    pub bound: f64,
    pub proof: Proof,
    /// All that it needs beyond what is owned, in all years together.
    pub order: Order,
    /// Under metrics: the cost of the best design known with free routing.
    pub free_routing_cost: Option<f64>,
    /// Whether the metrics of a running network were free to change.
    pub may_change_metrics: bool,
    /// Of a plan.
    pub years: Option<Arc<Rollout>>,
    /// Under a budget.
    pub affordable: Option<Affordable>,
}

/// Its figures are in percent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeakAnswer {
    pub peak: f64,
    pub tuning: Option<TunedPeak>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TunedPeak {
    /// The peak under the metrics that it started from.
    pub before: f64,
    /// It is proven that no routing at all has a lower peak.
    pub bound: f64,
}

impl Answer {
    /// As the run stood at `point`, with the design or the rollout that it had then.
    pub fn at(point: Point, trace: &Trace, problem: &Problem, design: &Design, rollout: Option<&Arc<Rollout>>) -> Self {
        let Point { value, bound, proof, .. } = point;
        let years = match problem.question() {
            Question::Route => return Self::Peak(PeakAnswer { peak: value, tuning: None }),
            Question::Tune => {
                let tuning = trace.points.first().map(|first| TunedPeak { before: first.value, bound });
                return Self::Peak(PeakAnswer { peak: value, tuning });
            }
            Question::Design | Question::Budget { horizon: None, .. } => None,
            Question::Plan(_) | Question::Budget { horizon: Some(_), .. } => rollout.cloned(),
        };
        let order = match rollout {
            Some(rollout) => Order::of(&rollout.last().problem, &rollout.last().design),
            None => Order::of(problem, design),
        };
        let affordable = rollout.and_then(|rollout| rollout.affordable);
        let may_change_metrics =
            problem.model.has_metrics() && problem.existing.is_running() && problem.rules.max_metric_changes != Some(0);
        Self::Cost(CostAnswer {
            cost: value,
            bound,
            proof,
            order,
            free_routing_cost: trace.free_cost,
            may_change_metrics,
            years,
            affordable,
        })
    }

    pub fn of_cost(&self) -> Option<&CostAnswer> {
        match self {
            Self::Cost(answer) => Some(answer),
            Self::Peak(_) => None,
        }
    }

    /// Of a plan.
    pub fn years(&self) -> Option<&Arc<Rollout>> {
        self.of_cost()?.years.as_ref()
    }

    pub fn tuning(&self) -> Option<TunedPeak> {
        match self {
            Self::Cost(_) => None,
            Self::Peak(answer) => answer.tuning,
        }
    }
}
