//! The engines, and which of them answers what.

mod budget;
mod direct;
mod fixed;
mod periods;
mod replay;
mod subsearches;
mod years;

use std::sync::Arc;

use budget::BudgetSearch;
use fixed::FixedRouting;
use periods::PeriodSearch;
pub(crate) use replay::Recording;
pub(super) use replay::Replay;
use years::Planner;

use super::engine::Engine;
use crate::problem::{Problem, Question, SearchProblem};
use crate::solver::{FailureCeiling, Settings};

/// The question is the problem's own, or a part of it: a budget asks for plans or designs, and a plan for designs.
pub(super) fn engine_for(question: Question, problem: &Arc<Problem>, settings: Settings) -> Box<dyn Engine> {
    match question {
        Question::Budget { budget, horizon } => Box::new(BudgetSearch::new(problem, budget, horizon, settings)),
        Question::Plan(horizon) => Box::new(Planner::new(problem, horizon, settings)),
        Question::Route => Box::new(FixedRouting::new(problem, settings.start)),
        Question::Design if problem.has_fixed_routing() => Box::new(FixedRouting::new(problem, None)),
        Question::Design | Question::Tune => {
            let settings = Settings { failure_ceiling: FailureCeiling::of(problem), ..settings };
            match &problem.network.periods {
                Some(periods) => Box::new(PeriodSearch::new(problem, periods, settings)),
                None => direct::search(&SearchProblem::of(problem), settings),
            }
        }
    }
}
