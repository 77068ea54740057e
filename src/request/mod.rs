//! What a user asks for, by the program's flags or by Python's keywords, and the jobs that it comes to.

mod flag;
mod flags;
mod idle;
#[cfg(test)]
mod keywords;
mod value;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) use flag::{Flag, Repeat};
use flags::FLAGS;
pub(crate) use flags::HEURISTIC;
pub(crate) use value::Kind;

use crate::formats::ReadError;
use crate::library::{Experiment, Job, Setup};
use crate::problem::{Network, Problem, Task};
use crate::report::{BenchOutput, Format, Judgement, Output, WriteError};
use crate::run::Options;
use crate::solver::Heuristic;

/// The program's commands that take a network.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum Command {
    /// `muc` with no subcommand.
    #[default]
    Watch,
    Solve,
    Plan,
    Route,
    Check,
    Describe,
    Bench,
    Export,
}

impl FromStr for Command {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        clap::ValueEnum::from_str(name, false)
    }
}

impl Command {
    pub fn flags(self) -> impl Iterator<Item = &'static Flag> {
        FLAGS.iter().filter(move |flag| flag.belongs_to(self))
    }
}

/// A command, with all that its flags say.
#[derive(Default)]
pub(crate) struct Request {
    pub command: Command,
    pub network: PathBuf,
    /// What `check` judges.
    solution: PathBuf,
    pub setup: Setup,
    pub options: Options,
    /// What `bench` runs. Other commands have one heuristic here, and at most one seed, which the options have too.
    experiment: Experiment,
    pub outputs: Vec<PathBuf>,
    pub trace: Option<PathBuf>,
    pub json: bool,
    ranks_failures: bool,
    pub strong: bool,
    pub logs_methods: bool,
    pub paused: bool,
    pub ascii: bool,
    given: Vec<&'static Flag>,
}

impl Request {
    /// `operands` are the networks, and for `check` the solution. `values_of` gives a flag's values if it is given, and
    /// for a switch that is an empty list.
    pub fn new(
        command: Command,
        operands: Vec<PathBuf>,
        values_of: impl Fn(&Flag) -> Option<Vec<OsString>>,
    ) -> Result<Self, String> {
        let mut request = Self {
            command,
            network: operands.first().cloned().unwrap_or_default(),
            solution: operands.get(1).cloned().unwrap_or_default(),
            setup: Setup {
                task: if command == Command::Route { Task::Route } else { Task::Design },
                ..Setup::default()
            },
            experiment: Experiment {
                networks: operands,
                heuristics: vec![Heuristic::default()],
                ..Experiment::default()
            },
            ..Self::default()
        };
        for flag in command.flags() {
            if let Some(values) = values_of(flag) {
                flag.apply(&mut request, &values)?;
                request.given.push(flag);
            }
        }
        request.ensure_complete()?;
        request.options = request.completed_options();
        Ok(request)
    }

    fn is_given(&self, name: &str) -> bool {
        self.given.iter().any(|flag| flag.name == name)
    }

    /// Refuses a request that lacks something, or has flags that exclude each other.
    fn ensure_complete(&self) -> Result<(), String> {
        for flag in &self.given {
            if let Some(other) = flag.needs.filter(|other| !self.is_given(other)) {
                return Err(format!("--{} needs --{other}", flag.name));
            }
            if let Some(other) = flag.excludes.filter(|other| self.is_given(other)) {
                return Err(format!("--{} cannot go with --{other}", flag.name));
            }
        }
        let mut required = self.command.flags().filter(|flag| flag.required_by == Some(self.command));
        if let Some(flag) = required.find(|flag| !self.is_given(flag.name)) {
            return Err(format!("--{} is required", flag.name));
        }
        let Experiment { networks: operands, problems, .. } = &self.experiment;
        if operands.iter().any(|operand| operand.as_os_str().is_empty()) {
            return Err("the name of a network or a solution cannot be empty".into());
        }
        if self.command == Command::Bench && operands.is_empty() && problems.is_none() {
            return Err("a bench needs networks, or --problems".into());
        }
        Ok(())
    }

    /// The options, with the seed and the heuristic. The search records its steps if a file is to hold them.
    fn completed_options(&self) -> Options {
        let mut options = self.options.clone().heuristic(self.experiment.heuristics[0]);
        if let Some(&seed) = self.experiment.seeds.first() {
            options = options.seed(seed);
        }
        let saves_run = self.outputs.iter().any(|path| Format::of(path, &Network::default()) == Ok(Format::Run))
            || self.trace.as_ref().map(Format::of_trace) == Some(Format::Run);
        if saves_run { options.record_steps() } else { options }
    }

    /// Once this is set, the searches of its jobs end.
    pub fn interrupt(&self) -> Arc<AtomicBool> {
        self.options.interrupt.clone()
    }

    pub fn problem(&self) -> Result<Problem, ReadError> {
        self.setup.problem(&self.network)
    }

    pub fn job(&self) -> Result<Job, ReadError> {
        Job::open(&self.network, &self.setup, self.options.clone())
    }

    pub fn outputs_of(&self, job: &Job) -> Result<Vec<Output>, WriteError> {
        Output::all(&self.outputs, self.trace.as_deref(), job.problem())
    }

    pub fn bench_jobs(&self) -> Result<Vec<Job>, ReadError> {
        let mut models = Vec::new();
        for list in &self.experiment.models {
            // A model's file may have a comma in its name.
            if Path::new(list).exists() {
                models.push(list.clone());
            } else {
                models.extend(list.split(',').map(|model| model.trim().into()));
            }
        }
        Experiment { models, ..self.experiment.clone() }.jobs(&self.setup, &self.options)
    }

    pub fn bench_outputs_of(&self, jobs: &[Job]) -> Result<Vec<BenchOutput>, WriteError> {
        BenchOutput::all(&self.outputs, jobs.iter().map(Job::problem))
    }

    /// Also says what could not be done.
    pub fn judge(&self) -> Result<(Judgement, Option<String>), ReadError> {
        let mut judgement = self.setup.judge(&self.network, &self.solution)?;
        let is_unranked = self.ranks_failures && !judgement.rank_failures();
        let why = "failures are ranked only for a solution that works while nothing has failed";
        Ok((judgement, is_unranked.then(|| why.into())))
    }
}
