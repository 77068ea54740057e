//! A bench as rows for other programs.

use super::trial::{Run, Sample, Trial, cost_after, gap_after, seed_of};
use crate::problem::{MAX_MAGNITUDE, tidy};
use crate::report::document::{Columns, Value};
use crate::report::{Report, optimality_gap, text};
use crate::solver::Stage;

/// In the order of `Heuristic::words`.
const CHOICES: [&str; 4] = ["demand_order", "link_length", "promising_link", "moves"];

type Figure = fn(&Report) -> Option<f64>;

/// Each with its heading, and that of its standard deviation.
const FIGURES: [(&str, &str, Figure); 10] = [
    ("wcs_cost", "wcs_cost_sd", |report| cost_after(report, Stage::Wcs)),
    ("wcs_gap_percent", "wcs_gap_percent_sd", |report| gap_after(report, Stage::Wcs)),
    ("muc_cost", "muc_cost_sd", |report| cost_after(report, Stage::Muc)),
    ("muc_gap_percent", "muc_gap_percent_sd", |report| gap_after(report, Stage::Muc)),
    ("cost", "cost_sd", |report| Some(report.plan.cost())),
    ("gap_percent", "gap_percent_sd", |report| report.gap(report.plan.cost())),
    ("lower_bound", "lower_bound_sd", |report| Some(report.plan.lower_bound())),
    ("optimality_gap_percent", "optimality_gap_percent_sd", |report| {
        Some(optimality_gap(report.plan.cost(), report.plan.lower_bound()))
    }),
    ("demand_scale", "demand_scale_sd", |report| report.plan.demand_scale()),
    ("seconds", "seconds_sd", |report| Some(report.plan.trace.seconds)),
];

/// One run, with the trial that it belongs to.
pub(super) struct RunRow<'a> {
    trial: &'a Trial<'a>,
    run: &'a Run,
}

pub(super) fn run_rows<'a>(trials: &'a [Trial<'a>]) -> Vec<RunRow<'a>> {
    trials.iter().flat_map(|trial| trial.runs.iter().map(move |run| RunRow { trial, run })).collect()
}

pub(super) fn run_columns<'a>() -> Columns<'a, RunRow<'a>> {
    let mut table = Columns::<RunRow>::new();
    add_names(&mut table, |row| row.trial);
    table.add("seed", |row| seed(row.run));
    table.add("stop_reason", |row| stop_reason(row.run));
    table.add("muc_cut_short", |row| {
        u32::from(row.run.as_ref().is_ok_and(|report| report.plan.trace.is_muc_cut_short()))
    });
    table.add("best_known", |row| figure(row.trial.best_known().map(|best| best.cost)));
    for (heading, _, of) in FIGURES {
        table.add(heading, move |row| figure(row.run.as_ref().ok().and_then(of)));
    }
    table
}

pub(super) fn summary_columns<'a>() -> Columns<'a, Trial<'a>> {
    let costs = |trial: &Trial| -> Option<Sample> { trial.sample(|report| Some(report.plan.cost())) };
    let mut table = Columns::<Trial>::new();
    add_names(&mut table, |trial| trial);
    table.add("runs", |trial| trial.runs.len());
    table.add("solved", |trial| trial.reports().count());
    table.add("best_known", |trial| figure(trial.best_known().map(|best| best.cost)));
    table.add("least_cost", move |trial| figure(costs(trial).map(|costs| costs.min)));
    table.add("most_cost", move |trial| figure(costs(trial).map(|costs| costs.max)));
    for (mean, deviation, of) in FIGURES {
        table.add(mean, move |trial| figure(trial.sample(of).map(|sample| sample.mean)));
        table.add(deviation, move |trial| figure(trial.sample(of).and_then(|sample| sample.deviation)));
    }
    table
}

/// The columns that tell one trial from another.
fn add_names<'a, Row: 'a>(table: &mut Columns<'a, Row>, trial_of: fn(&Row) -> &Trial<'a>) {
    table.add("network", move |row| trial_of(row).problem.network.name.clone());
    table.add("model", move |row| trial_of(row).problem.model.to_string());
    table.add("rules", move |row| Some(trial_of(row).rules()).filter(|rules| !rules.is_empty()));
    for (place, heading) in CHOICES.into_iter().enumerate() {
        table.add(heading, move |row| trial_of(row).heuristic.words()[place].1.clone());
    }
}

fn figure(value: Option<f64>) -> Value {
    value.map(|value| Value::Amount(tidy(value))).into()
}

fn seed(run: &Run) -> Value {
    let seed = seed_of(run);
    // A spreadsheet would round a longer number.
    if (seed as f64) < MAX_MAGNITUDE { Value::Integer(seed) } else { Value::Text(seed.to_string()) }
}

fn stop_reason(run: &Run) -> &'static str {
    let ending = match run {
        Ok(report) => report.plan.trace.ending.clone(),
        Err(unsolved) => Some(unsolved.ending()),
    };
    text::stop_reason(ending.as_ref())
}
