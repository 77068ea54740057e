//! What a search hands back: its best design, with the run that led to it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Answer, Trace};
use crate::design::{CostParts, Design, Order};
use crate::evaluation::Evaluation;
use crate::formats::{ReadError, Syntax, solution_text};
use crate::problem::Problem;

/// The best design that a search found. It has passed the independent check.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) problem: Arc<Problem>,
    pub(crate) design: Arc<Design>,
    /// Of that problem and design.
    pub(crate) evaluation: Arc<Evaluation>,
    /// How the run went. If it has a rollout, `problem` and `design` are those of one of its years.
    pub(crate) trace: Trace,
    pub(crate) answer: Answer,
}

impl Plan {
    pub(super) fn new(evaluation: Arc<Evaluation>, trace: Trace) -> Self {
        let problem = evaluation.problem.clone();
        let design = evaluation.design.clone();
        let answer = Answer::at(trace.last(), &trace, &problem, &design, trace.rollout.as_ref());
        Self { problem, design, evaluation, trace, answer }
    }

    /// The same run, about another of its years or periods.
    pub(crate) fn about(&self, problem: &Arc<Problem>, design: &Arc<Design>) -> Self {
        if Arc::ptr_eq(problem, &self.problem) && design == &self.design {
            return self.clone();
        }
        let evaluation = Arc::new(self.evaluation.of_other(problem, design));
        Self { problem: problem.clone(), design: design.clone(), evaluation, ..self.clone() }
    }

    pub(crate) fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { evaluation: Arc::new(Arc::unwrap_or_clone(self.evaluation).cancel_on(flag)), ..self }
    }

    /// What its design solves. Under a budget or in a plan over years, its demands have grown.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The design's total cost.
    pub fn cost(&self) -> f64 {
        match &self.answer {
            Answer::Cost(answer) => answer.cost,
            Answer::Peak(_) => CostParts::of(self.evaluation.links()).total(),
        }
    }

    /// It is proven that no design costs less than this. Where nothing is bought, it is zero.
    pub fn lower_bound(&self) -> f64 {
        self.answer.of_cost().map_or(0.0, |answer| answer.bound)
    }

    /// The load of the fullest link in its worst state, in percent of its capacity.
    pub fn peak_usage(&self) -> f64 {
        self.evaluation.peak_usage()
    }

    /// Whether that is over [`crate::Rules::max_usage`], as it can be only where nothing is bought. A network that
    /// leaves a demand with no path does not keep the limit either.
    pub fn is_over_usage_limit(&self) -> bool {
        self.evaluation.is_over_usage_limit()
    }

    /// After [`crate::Task::Tune`]: the peak usage under the metrics that it started from, in percent.
    pub fn peak_usage_before(&self) -> Option<f64> {
        Some(self.answer.tuning()?.before)
    }

    /// After [`crate::Task::Tune`]: it is proven that no routing at all has a lower peak, in percent.
    pub fn peak_usage_bound(&self) -> Option<f64> {
        Some(self.answer.tuning()?.bound)
    }

    /// Under shortest-path routing: the cost of the best design that was found with traffic free to go any way. The
    /// difference is what traffic engineering would be worth.
    pub fn free_routing_cost(&self) -> Option<f64> {
        self.answer.of_cost()?.free_routing_cost
    }

    /// The problem as it was asked, before any year's growth.
    pub(crate) fn first_problem(&self) -> &Problem {
        self.trace.rollout.as_ref().map_or(&self.problem, |rollout| &rollout.years[0].problem)
    }

    /// The year that its design is of, counted from 0.
    pub(crate) fn year_shown(&self) -> usize {
        let years = self.trace.rollout.as_ref().map_or(&[][..], |rollout| &rollout.years);
        years
            .iter()
            .rposition(|year| year.problem.growth == self.problem.growth && year.design == self.design)
            .unwrap_or(0)
    }

    /// The same plan, with the design that it ends with.
    pub(crate) fn last_year(&self) -> Self {
        self.year(self.years() - 1).unwrap_or_else(|| self.clone())
    }

    /// All that it needs beyond what is owned, in all years together.
    pub(crate) fn order(&self) -> Order {
        match &self.answer {
            Answer::Cost(answer) => answer.order.clone(),
            // A design that was routed on the screen may never have been bought.
            Answer::Peak(_) => Order::of(&self.problem, &self.design),
        }
    }

    /// What must be paid for the modules and new links that are not owned, in all years together and undiscounted.
    /// What is owned is the pre-installed capacity and the design that the search was started from.
    pub fn new_money(&self) -> f64 {
        self.order().cost()
    }

    /// The number of years that it covers.
    pub fn years(&self) -> usize {
        self.trace.rollout.as_ref().map_or(1, |rollout| rollout.years.len())
    }

    /// The same plan, with the design of another of its years, counted from 0. The cost stays that of all years.
    pub fn year(&self, year: usize) -> Option<Self> {
        let Some(rollout) = &self.trace.rollout else { return (year == 0).then(|| self.clone()) };
        let year = rollout.years.get(year)?;
        Some(self.about(&year.problem, &year.design))
    }

    /// Under a budget, the factor by which all demands can grow. Below 1, the budget does not cover today's traffic.
    pub fn demand_scale(&self) -> Option<f64> {
        Some(self.answer.of_cost()?.affordable?.scale)
    }

    /// The text of an SNDlib solution file. It is read back and checked before it is returned.
    pub fn solution(&self, syntax: Syntax) -> Result<String, ReadError> {
        solution_text(&self.problem, &self.design, syntax)
    }
}
