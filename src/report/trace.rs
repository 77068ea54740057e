//! A run's steps as a sheet.

use super::document::{Columns, Value};
use crate::formats::OutputSheet;
use crate::problem::Objective;
use crate::run::{Plan, StepRecord};

pub(super) fn sheet(plan: &Plan) -> OutputSheet {
    let figure = |figure: Option<f64>| figure.map(Value::Amount);
    let mut table = Columns::<StepRecord>::new();
    table.add("step", |row| row.step);
    table.add("stage", |row| row.stage);
    table.add("iteration", |row| row.iteration);
    table.add("seconds", |row| format!("{:.6}", row.seconds));
    match plan.problem.objective() {
        Objective::Cost => {
            table.add("cost", |row| figure(row.cost));
            table.add("lower_bound", |row| figure(row.lower_bound));
        }
        Objective::Peak => {
            table.add("peak_usage_percent", |row| figure(row.peak_usage_percent));
            table.add("peak_usage_bound_percent", |row| figure(row.peak_usage_bound_percent));
        }
    }
    table.add("link", |row| row.link.clone());
    table.add("move", |row| row.moves.clone());
    table.add("outcome", |row| row.outcome);
    table.add("saving", |row| figure(row.saving));
    table.add("unused", |row| figure(row.unused));
    super::with_assumptions(table.sheet("trace", plan.steps()), &plan.problem)
}
