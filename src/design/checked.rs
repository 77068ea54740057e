//! A design that the independent check has accepted.

use std::sync::Arc;

use super::{Design, Violation};
use crate::problem::Problem;

#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub design: Arc<Design>,
    /// Its cost or its peak by that check, as the problem's objective is.
    pub value: f64,
    /// The demands that have no path or break a limit. Only a network that is routed as it stands may have any.
    pub unmet: Vec<Violation>,
}

impl Checked {
    /// Fails with the first violation that makes the design no answer to the problem.
    pub fn of(problem: &Problem, design: impl Into<Arc<Design>>) -> Result<Self, Violation> {
        let design = design.into();
        let verdict = design.verdict(problem);
        if let Some(fault) = verdict.first_fault(problem) {
            return Err(fault.clone());
        }
        Ok(Self { design, value: verdict.value(problem.objective()), unmet: verdict.of_demands() })
    }

    /// For a design that has passed the check earlier, and breaks no rule.
    pub fn at_cost(design: Arc<Design>, cost: f64) -> Self {
        Self { design, value: cost, unmet: Vec::new() }
    }
}
