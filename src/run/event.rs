//! What the driver tells after each step.

use std::sync::Arc;

use crate::design::{Rollout, Statistics};
use crate::solver::{Bound, Progress, Stage};

pub(crate) struct Event {
    pub progress: Progress,
    /// The stage that did the work.
    pub stage: Option<Stage>,
    /// Solver time, which does not run between steps.
    pub seconds: f64,
    pub bound: Option<Bound>,
    /// Under metrics: the cost of the best design known with free routing.
    pub free_cost: Option<f64>,
    /// Of the design that the first stage or MUC has just handed on.
    pub statistics: Option<Box<Statistics>>,
    /// The best answer so far, where the question is about years or a budget.
    pub rollout: Option<Arc<Rollout>>,
}
