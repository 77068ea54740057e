//! A run as rows: one for each step, and one for each rise of the bound between steps.

use serde::Serialize;

use super::{Plan, Point, Trace};
use crate::problem::{Objective, Problem, tidy};
use crate::solver::{Attempt, Move, MoveKind, Outcome, Reason};

/// A row of the trace.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StepRecord {
    /// The first design is step 0. A row in which only the bound rose repeats the step before it.
    pub step: usize,
    /// `wcs` or `start`, `muc` or `descent`, or `deep`.
    pub stage: &'static str,
    /// MUC's iteration, or the deep search's round.
    pub iteration: usize,
    /// The solver time so far.
    pub seconds: f64,
    /// Of the best design after the step. `None` where nothing is bought, like the bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// It is proven that no design costs less.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// Where nothing is bought, in the place of the cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_usage_percent: Option<f64>,
    /// In the place of the bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_usage_bound_percent: Option<f64>,
    /// MUC's promising link, or the one link whose metric changes.
    pub link: Option<String>,
    /// The move that was made, such as `delete_module`, or of a step that failed the moves that were tried, joined by
    /// `+`. In the deep search it is the method.
    #[serde(rename = "move")]
    pub moves: Option<String>,
    /// `first`, `saved`, `no_room`, `no_saving`, `improved` (metrics, years or a budget) or `bound`.
    pub outcome: &'static str,
    /// What the step saves. On a large network several savings lower the cost together, once they are checked.
    pub saving: Option<f64>,
    /// The promising link's unused capacity before the step.
    pub unused: Option<f64>,
}

fn name_of(made: &Move) -> &'static str {
    match made {
        Move::CheaperModules => "cheaper_modules",
        Move::DeleteModule { .. } => "delete_module",
        Move::Demands { .. } => "demand",
    }
}

impl StepRecord {
    /// The row of a point at which no step was taken.
    fn of_point(problem: &Problem, point: &Point) -> Self {
        let &Point { step, stage, iteration, seconds, value, bound, .. } = point;
        let row = Self { step, stage: stage.name(), iteration, seconds, outcome: "bound", ..Self::default() };
        let [value, bound] = [value, bound].map(|figure| Some(tidy(figure)));
        match problem.objective() {
            Objective::Cost => Self { cost: value, lower_bound: bound, ..row },
            Objective::Peak => Self { peak_usage_percent: value, peak_usage_bound_percent: bound, ..row },
        }
    }

    pub(crate) fn of_step(problem: &Problem, trace: &Trace, point: &Point) -> Self {
        let row = Self::of_point(problem, point);
        let step = &trace.steps[point.step];
        let Some(before) = trace.steps[..point.step].last() else { return Self { outcome: "first", ..row } };
        let saved = Self { outcome: "saved", saving: Some(tidy(before.value - step.value)), ..row.clone() };
        match &step.reason {
            Reason::Muc(attempt) => row.with_attempt(problem, attempt),
            Reason::Deep(finding) => Self { moves: Some(finding.name().into()), ..saved },
            Reason::Metrics { .. } => {
                let link = if let [(link, _)] = step.change.metrics[..] { Some(link) } else { None };
                let link = link.map(|link| problem.network[link].name.to_string());
                Self { link, moves: Some("metrics".into()), outcome: "improved", ..row }
            }
            Reason::Rollout { .. } => Self { outcome: "improved", ..row },
            Reason::Periods { .. } if problem.objective() == Objective::Peak => Self { outcome: "improved", ..row },
            Reason::Periods { .. } | Reason::Wcs { .. } | Reason::Start { .. } => saved,
        }
    }

    fn with_attempt(self, problem: &Problem, attempt: &Attempt) -> Self {
        let (outcome, moves, saving): (_, Vec<_>, _) = match &attempt.outcome {
            Outcome::Saved { moves, saving } => ("saved", moves.iter().map(name_of).collect(), Some(tidy(*saving))),
            Outcome::NoSaving { tried, .. } => ("no_saving", vec![name_of(tried)], None),
            Outcome::NoRoom { .. } => {
                let tried = attempt.heuristic.moves.in_order().iter().map(|kind| match kind {
                    MoveKind::DeleteModule => "delete_module",
                    MoveKind::Demand => "demand",
                });
                ("no_room", tried.collect(), None)
            }
        };
        let link = Some(problem.network[attempt.link].name.to_string());
        Self { link, moves: Some(moves.join("+")), outcome, saving, unused: Some(tidy(attempt.unused)), ..self }
    }
}

impl Plan {
    /// The run that led to it, as `--trace` writes it.
    pub fn steps(&self) -> Vec<StepRecord> {
        let mut latest = None;
        let row = |point: &Point| {
            if latest.replace(point.step) == Some(point.step) {
                StepRecord::of_point(&self.problem, point)
            } else {
                StepRecord::of_step(&self.problem, &self.trace, point)
            }
        };
        self.trace.points.iter().map(row).collect()
    }
}
