//! Searches. They run on a thread of their own, while Python's thread looks for signals and makes the calls back.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use serde_json::json;

use super::call::{Call, bad_input, no_design, not_written, wrong_command};
use super::network::edits_of;
use super::report::{Bench, Report};
use crate::cli::args::{Command, SolveArgs};
use crate::{Algorithm, BenchOutput, Event, Options, Output, Setup, Task, Unsolved};

/// How often Python may run its signal handlers.
const PULSE: Duration = Duration::from_millis(30);

/// What there is, and what is to be raised all the same.
type Outcome<T> = (Option<T>, Option<Py<PyBaseException>>);
type Runs = Vec<Result<crate::Report, Unsolved>>;

/// Runs the jobs, until a signal's handler or the callback raises. That sets `stop`, which their options obey.
fn run(py: Python, jobs: &[crate::Job], stop: &AtomicBool, callback: Option<Bound<PyAny>>) -> (Runs, Option<PyErr>) {
    let ((sender, events), (acknowledge, acknowledged)) = (bounded(0), bounded(0));
    let is_watched = callback.is_some();
    let search = move || {
        let watch = |event: &Event, network: &str| {
            if is_watched && !stop.load(Ordering::Relaxed) {
                let (stage, seconds, step) = (event.stage().name(), event.seconds(), event.step());
                let progress =
                    json!([network, stage, seconds, event.cost(), event.lower_bound(), step, event.to_string()]);
                _ = sender.send(progress.to_string()).map(|()| acknowledged.recv());
            }
            ControlFlow::Continue(())
        };
        let wanted = jobs.iter().take_while(|_| !stop.load(Ordering::Relaxed));
        wanted.map(|job| job.solve_watching(|event| watch(event, job.problem().network().name()))).collect()
    };
    std::thread::scope(|scope| {
        let (searcher, mut raised) = (scope.spawn(search), None);
        loop {
            let event = match py.detach(|| events.recv_timeout(PULSE)) {
                Err(RecvTimeoutError::Disconnected) => break,
                event => event.ok(),
            };
            let called =
                callback.as_ref().zip(event.as_ref()).map(|(callback, event)| callback.call1((event,)).map(drop));
            if let Err(error) = called.unwrap_or(Ok(())).and_then(|()| py.check_signals()) {
                stop.store(true, Ordering::Relaxed);
                raised.get_or_insert(error);
            }
            _ = event.map(|_| acknowledge.send(()));
        }
        (searcher.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), raised)
    })
}

fn warnings(job: &crate::Job) -> Vec<String> {
    [job.problem().warnings(), job.warnings()].concat()
}

/// Tries every output, whatever becomes of the others.
fn first_failure<T: Sync>(
    py: Python,
    outputs: &[T],
    write: impl Fn(&T) -> Result<(), crate::WriteError> + Send,
) -> Option<PyErr> {
    py.detach(move || outputs.iter().map(write).fold(Ok(()), Result::and).err().map(not_written))
}

#[pyclass(frozen, module = "muc._muc")]
pub(super) struct Job {
    job: crate::Job,
    outputs: Vec<Output>,
    idle_flags: Vec<String>,
    stop: Arc<AtomicBool>,
}

impl Job {
    fn with(
        call: &Call,
        open: impl FnOnce(&SolveArgs, Setup, Options) -> Result<crate::Job, crate::ReadError>,
    ) -> PyResult<Self> {
        let (args, task, paths) = match call.command()? {
            Some(Command::Solve(args)) => (args, Task::Design, Vec::new()),
            Some(Command::Route(args)) => (args.solve, if args.tune { Task::Tune } else { Task::Route }, args.paths),
            _ => return Err(wrong_command()),
        };
        let stop = Arc::<AtomicBool>::default();
        let options = args.options().cancel_on(stop.clone());
        // Such a run is there to be studied, and `save` may be asked for it afterwards.
        let options = if args.search.algorithm == Algorithm::Full { options } else { options.record_steps() };
        let job = open(&args, call.complete(Setup { task, paths, ..args.setup() }), options).map_err(bad_input)?;
        let idle_flags = args.search.idle_flags(task);
        Ok(Self { outputs: args.outputs(&job).map_err(not_written)?, idle_flags, job, stop })
    }
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn open(py: Python, call: Call) -> PyResult<Self> {
        py.detach(|| Self::with(&call, |args, setup, options| crate::Job::open(&args.network, &setup, options)))
    }

    /// Of the call, only the options and the outputs count.
    fn what_if(&self, py: Python, call: Call, edits: &str, report: &Report) -> PyResult<Self> {
        let edits = edits_of(edits)?;
        py.detach(|| Self::with(&call, |_, _, options| self.job.with_options(options).what_if(&edits, report.0.plan())))
    }

    fn notes(&self) -> Vec<String> {
        [warnings(&self.job), self.idle_flags.clone()].concat()
    }

    fn solve(&self, py: Python, callback: Option<Bound<PyAny>>) -> Outcome<Report> {
        let (mut runs, raised) = run(py, std::slice::from_ref(&self.job), &self.stop, callback);
        let (report, failure) = match runs.pop() {
            Some(Ok(report)) => {
                let failure = first_failure(py, &self.outputs, |output| output.write(&report));
                (Some(Report(report)), failure)
            }
            other => (None, other.and_then(Result::err).as_ref().map(no_design)),
        };
        (report, to_raise(py, raised, failure))
    }
}

/// A callback's `StopIteration` only asks for the search to end.
fn to_raise(py: Python, raised: Option<PyErr>, failure: Option<PyErr>) -> Option<Py<PyBaseException>> {
    let raised = raised.filter(|error| !error.is_instance_of::<pyo3::exceptions::PyStopIteration>(py));
    raised.or(failure).map(|error| error.into_value(py))
}

#[pyclass(frozen, module = "muc._muc")]
pub(super) struct Experiment {
    jobs: Vec<crate::Job>,
    outputs: Vec<BenchOutput>,
    stop: Arc<AtomicBool>,
}

#[pymethods]
impl Experiment {
    #[staticmethod]
    fn open(py: Python, call: Call) -> PyResult<Self> {
        let Some(Command::Bench(args)) = call.command()? else { return Err(wrong_command()) };
        let stop = Arc::<AtomicBool>::default();
        let (setup, options) =
            (call.complete(args.search.setup(&args.problem)), args.search.options().cancel_on(stop.clone()));
        let jobs = py.detach(|| args.experiment().jobs(&setup, &options)).map_err(bad_input)?;
        let outputs = BenchOutput::all(&args.output, jobs.iter().map(crate::Job::problem)).map_err(not_written)?;
        Ok(Self { jobs, outputs, stop })
    }

    /// Each with its network's name.
    fn notes(&self) -> Vec<(&str, String)> {
        let named = self.jobs.iter().map(|job| (job.problem().network().name(), warnings(job)));
        named.flat_map(|(name, notes)| notes.into_iter().map(move |note| (name, note))).collect()
    }

    fn solve(&self, py: Python, callback: Option<Bound<PyAny>>) -> Outcome<Bench> {
        let (runs, raised) = run(py, &self.jobs, &self.stop, callback);
        let bench: crate::Bench = runs.into_iter().collect();
        let failure = first_failure(py, &self.outputs, |output| output.write(&bench));
        (Some(Bench(bench)), to_raise(py, raised, failure))
    }
}
