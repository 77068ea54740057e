//! A problem, and all that goes with solving it.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::edit::Edit;
use super::names::demand_as_written;
use super::opening::Opened;
use super::search::{Event, search, with_start_read};
use super::setup::Setup;
use crate::design::{Baseline, Design, Renumbering, Solution, Statistics, check};
use crate::formats::{BestKnown, ReadError, ReadOptions, Unknown, printable, read_solution};
use crate::problem::{Demand, Objective, Problem};
use crate::report::{Reference, Report, Unsolved};
use crate::run::{Options, Plan};

/// A problem, how to search it, and what its result is compared with.
#[derive(Clone, Debug)]
pub struct Job {
    pub(crate) problem: Arc<Problem>,
    pub(crate) options: Options,
    pub(crate) reference: Option<Reference>,
    /// The design that it starts from.
    pub(crate) baseline: Option<Arc<Baseline>>,
    /// Those whose paths its report lists.
    pub(crate) asked: Vec<Demand>,
}

impl Job {
    /// Its result is compared with the published best-known cost, if the problem has one.
    pub fn new(problem: Problem, options: Options) -> Self {
        let reference = Reference::published(&problem);
        Self { problem: Arc::new(problem), options, reference, baseline: None, asked: Vec::new() }
    }

    /// Reads a network's file or a bundled instance, and every file that the setup names.
    pub fn open(network: impl AsRef<Path>, setup: &Setup, mut options: Options) -> Result<Self, ReadError> {
        let Opened { problem, start, baseline, run } = setup.open(network.as_ref())?;
        let problem = Arc::new(problem);
        if let Some(run) = run {
            options = run.replayed(&problem, options)?;
        }
        options.settings.start = start.map(|solution| Arc::new(solution.design(&problem)));
        let reference = match &setup.best_known {
            Some(given) => Some(given_reference(&problem, given, &setup.read)?),
            None => Reference::published(&problem),
        };
        let asked = setup.paths.iter().map(|text| demand_as_written(&problem, text)).collect::<Result<_, _>>()?;
        Ok(Self { problem, options, reference, baseline, asked })
    }

    /// The same job, searched in another way from the same start.
    #[must_use]
    pub fn with_options(&self, mut options: Options) -> Self {
        options.settings.start.clone_from(&self.options.settings.start);
        options.start_solution = options.start_solution.or_else(|| self.options.start_solution.clone());
        Self { options, ..self.clone() }
    }

    /// The job on an edited network. It goes on from `plan`, and its result is compared with that. Orders stay against
    /// what is owned.
    pub fn what_if(&self, edits: &[Edit], plan: &Plan) -> Result<Self, ReadError> {
        let problem = with_start_read(&self.problem, &self.options)?.0;
        let mut job = self.changed_to(problem.edit(edits)?, Some((&plan.problem, &plan.design)));
        job.baseline = Some(Arc::new(Baseline::of("the design before the edit".into(), &plan.problem, &plan.design)));
        Ok(job)
    }

    /// The same search on another problem, from as much of a design as that has a place for.
    pub(crate) fn changed_to(&self, problem: Problem, from: Option<(&Problem, &Arc<Design>)>) -> Self {
        let mut options = self.options.clone();
        options.start_solution = None;
        options.replay = None;
        options.settings.start = from.map(|(old, design)| {
            if problem.network.provenance.edits != old.network.provenance.edits {
                Arc::new(Renumbering::between(&old.network, &problem.network).design(design, &problem))
            } else if (problem.model, &problem.scenarios.all) == (old.model, &old.scenarios.all) {
                design.clone()
            } else {
                // Another model may not allow its paths or backups, and a solution is read with that in mind.
                Arc::new(Solution::of(old, design).design(&problem))
            }
        });
        Self::new(problem, options)
    }

    /// What is to be solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// How it is searched.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Which of its options can have no effect, or cannot be obeyed as they stand. Its problem has notes of its own.
    pub fn warnings(&self) -> Vec<String> {
        self.options.warnings(&self.problem)
    }

    /// As [`crate::solve`].
    pub fn solve(&self) -> Result<Report, Unsolved> {
        self.solve_watching(|_| ControlFlow::Continue(()))
    }

    /// As [`crate::solve_watching`].
    pub fn solve_watching(&self, mut watch: impl FnMut(&Event) -> ControlFlow<()>) -> Result<Report, Unsolved> {
        let began = Instant::now();
        let reference = self.reference.clone();
        match search(&self.problem, &self.options, &mut watch) {
            Ok(plan) => {
                let posed = Some(self.problem.clone());
                let baseline = self.baseline.clone();
                let asked = self.asked.clone();
                Ok(Report { posed, reference, baseline, asked, ..Report::of(plan) })
            }
            Err(error) => {
                let problem = self.problem.clone();
                let seconds = began.elapsed().as_secs_f64();
                let seed = self.options.settings.seed;
                let heuristic = self.options.settings.heuristic;
                let reference = reference.map(Box::new);
                let error = Box::new(error);
                Err(Unsolved { problem, reference, error, seconds, seed, heuristic })
            }
        }
    }
}

fn given_reference(problem: &Problem, given: &str, options: &ReadOptions) -> Result<Reference, ReadError> {
    if problem.objective() != Objective::Cost {
        return Err(ReadError::new("--best-known is about cost, and routing a network as it stands buys nothing"));
    }
    let best = |cost, source: String| BestKnown { cost, proven: false, source: printable(&source) };
    match given.parse::<f64>() {
        Ok(cost) if cost.is_finite() && cost >= 0.0 => {
            return Ok(Reference { best: best(cost, "given with --best-known".into()), statistics: None });
        }
        Ok(_) => return Err(ReadError::new(format!("--best-known {given}: a cost is a number, 0 or more"))),
        Err(_) => {}
    }
    let solution = read_solution(problem, Path::new(given), options, Unknown::Refuse)?.0;
    let verdict = check(problem, &solution);
    if let Some(violation) = verdict.details().first() {
        return Err(ReadError::new(format!(
            "{given}: this is no best-known solution under model {}: {violation}",
            problem.model
        )));
    }
    Ok(Reference {
        best: best(verdict.cost(), format!("from {given}")),
        statistics: Some(Statistics::of(problem, &solution.design(problem))),
    })
}
