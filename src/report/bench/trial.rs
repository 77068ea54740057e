//! Runs that differ only in their seeds, and their means.

use crate::formats::{BestKnown, fingerprint};
use crate::problem::Problem;
use crate::report::rules::planning_rules;
use crate::report::{Report, Unsolved, text};
use crate::solver::{Heuristic, Stage};

pub(super) type Run = Result<Report, Unsolved>;

/// One problem and one heuristic, with a run for each seed.
pub(super) struct Trial<'a> {
    pub problem: &'a Problem,
    /// Its place among the bench's problems.
    pub problem_number: usize,
    pub heuristic: Heuristic,
    pub runs: Vec<&'a Run>,
}

/// Of some figure in several runs.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub mean: f64,
    /// The standard deviation of a sample. There is none of a single run.
    pub deviation: Option<f64>,
    pub min: f64,
    pub max: f64,
}

pub(super) fn problem_of(run: &Run) -> &Problem {
    run.as_ref().map_or_else(
        |unsolved| &*unsolved.problem,
        |report| report.posed.as_deref().unwrap_or(report.plan.first_problem()),
    )
}

pub(super) fn seed_of(run: &Run) -> u64 {
    run.as_ref().map_or_else(|unsolved| unsolved.seed, |report| report.plan.trace.seed)
}

/// At the end of the stage, if the run had it. Under a budget each stage's cost is for other traffic, and tells nothing.
pub(super) fn cost_after(report: &Report, stage: Stage) -> Option<f64> {
    let result = report.plan.trace.stages.iter().find(|result| result.stage == stage)?;
    report.plan.demand_scale().is_none().then_some(result.value)
}

pub(super) fn gap_after(report: &Report, stage: Stage) -> Option<f64> {
    report.gap(cost_after(report, stage)?)
}

/// Each once, in the order in which they first come.
pub(super) fn distinct<T: PartialEq>(all: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in all {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

pub(super) fn heuristic_name(heuristic: Heuristic) -> String {
    if heuristic == Heuristic::default() { "default".into() } else { heuristic.flags().join(" ").replace("--", "") }
}

impl Sample {
    pub fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.collect();
        let min = values.iter().copied().reduce(f64::min)?;
        let max = values.iter().copied().reduce(f64::max)?;
        let mean = (values.iter().sum::<f64>() / values.len() as f64).clamp(min, max);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Some(Self {
            mean,
            deviation: (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt()),
            min,
            max,
        })
    }
}

impl<'a> Trial<'a> {
    pub fn all(runs: &'a [Run]) -> Vec<Self> {
        let mut trials = Vec::<Self>::new();
        let mut identity = None;
        let mut problem_number = 0;
        for run in runs {
            let problem = problem_of(run);
            let heuristic =
                run.as_ref().map_or_else(|unsolved| unsolved.heuristic, |report| report.plan.trace.heuristic);
            let own = Some((text::heading(problem), text::changes(problem), fingerprint(&problem.network)));
            problem_number += usize::from(own != identity);
            identity = own;
            let takes_it = |trial: &&mut Self| {
                (trial.problem_number, trial.heuristic) == (problem_number, heuristic)
                    && trial.runs.iter().all(|other| seed_of(other) != seed_of(run))
            };
            match trials.last_mut().filter(takes_it) {
                Some(trial) => trial.runs.push(run),
                None => trials.push(Self { problem, problem_number, heuristic, runs: vec![run] }),
            }
        }
        trials
    }

    /// Of the runs that found a design.
    pub fn reports(&self) -> impl Iterator<Item = &'a Report> {
        self.runs.iter().filter_map(|run| run.as_ref().ok())
    }

    pub fn sample(&self, figure: impl Fn(&Report) -> Option<f64>) -> Option<Sample> {
        Sample::of(self.reports().filter_map(figure))
    }

    pub fn is_muc_cut_short(&self) -> bool {
        self.reports().any(|report| report.plan.trace.is_muc_cut_short())
    }

    /// The planning rules, and how the problem was changed.
    pub fn rules(&self) -> String {
        [planning_rules(self.problem), text::changes(self.problem)].concat().join(", ")
    }

    pub fn best_known(&self) -> Option<&'a BestKnown> {
        self.reports().next()?.best_known()
    }

    /// The mean cost of the first design, and after each iteration of MUC. A run that has ended keeps its last cost.
    pub fn cost_by_iteration(&self) -> Vec<f64> {
        let costs = |report: &Report| {
            let trace = &report.plan.trace;
            trace.stages.first().map(|first| first.value).into_iter().chain(trace.cost_by_iteration()).collect()
        };
        let all: Vec<Vec<f64>> =
            self.reports().filter(|report| report.plan.trace.has_steps_of_muc()).map(costs).collect();
        let after =
            |iteration| Sample::of(all.iter().filter_map(|costs| costs.get(iteration).or(costs.last()).copied()));
        (0..all.iter().map(Vec::len).max().unwrap_or(0)).filter_map(|iteration| Some(after(iteration)?.mean)).collect()
    }
}
