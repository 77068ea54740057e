//! What the independent check says of a solution file.

use std::fmt;
use std::sync::Arc;

use super::document::{Block, Document};
use super::figures::{counted, in_currency, tidy};
use super::{failures, statistics, text};
use crate::design::{Solution, Verdict, check};
use crate::evaluation::Evaluation;
use crate::formats::ReadError;
use crate::problem::Problem;

/// So many violations are printed.
const MAX_VIOLATIONS: usize = 30;

/// A solution's verdict and statistics, from [`crate::Setup::judge`]. It prints and serialises as `muc check` does.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub(super) evaluation: Arc<Evaluation>,
    pub(super) verdict: Verdict,
    /// Under a budget, the factor on all demands that the solution routes.
    pub(super) demand_scale: Option<f64>,
    pub(super) ranks_failures: bool,
}

impl Judgement {
    pub(crate) fn of(mut problem: Problem, solution: &Solution) -> Result<Self, ReadError> {
        if problem.rules.horizon.is_some() {
            return Err(ReadError::new(
                "a solution file holds one year of a plan; check it with that year's --scale-demands, and no --years",
            ));
        }
        let demand_scale = problem.rules.budget.map(|_| tidy(solution.demand_scale(&problem)));
        if let Some(scale) = demand_scale {
            problem = problem.scaled(scale).map_err(ReadError::new)?;
        }
        let verdict = check(&problem, solution);
        let design = Arc::new(solution.design(&problem));
        let evaluation = Arc::new(Evaluation::of(&Arc::new(problem), &design));
        Ok(Self { evaluation, verdict, demand_scale, ranks_failures: false })
    }

    /// The problem that it was judged by.
    pub fn problem(&self) -> &Problem {
        &self.evaluation.problem
    }

    /// Its cost, and the rules that it breaks.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// Adds the ranking of failures. False, with nothing added, unless the solution works while nothing has failed,
    /// or has metrics.
    pub fn rank_failures(&mut self) -> bool {
        self.ranks_failures = self.problem().model.has_metrics()
            || self.verdict.details().iter().all(|violation| violation.failure.is_some());
        self.ranks_failures
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = self.problem();
        let mut document = Document::default();
        document.add_untitled([Block::Paragraph(text::heading(problem))]);
        if self.ranks_failures {
            document.add_table(failures::ranking_title(problem), failures::table(problem, self.evaluation.failures()));
        }
        failures::add_unprotected(&mut document, &self.evaluation);
        let cost = in_currency(&problem.network, self.verdict.cost());
        let violations = self.verdict.details();
        if violations.is_empty() {
            document.add(format!("feasible, cost {cost}"), []);
            document.add_untitled([Block::Table(statistics::table(&[("", self.evaluation.statistics().clone())]))]);
        } else {
            let mut listed: Vec<String> = violations.iter().take(MAX_VIOLATIONS).map(ToString::to_string).collect();
            if violations.len() > MAX_VIOLATIONS {
                listed.push("and more; --json lists all".into());
            }
            let title = format!("infeasible, cost {cost}, with {}:", counted(violations.len(), "violation"));
            document.add(title, [Block::List(listed)]);
        }
        document.fmt(f)
    }
}
