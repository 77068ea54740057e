//! Searches. They run on a thread of their own, while Python's thread looks for signals and makes the calls back.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, bounded};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use serde_json::json;

use super::call::{Call, bad_input, no_design, not_written};
use super::network::edits_of;
use super::report::{Bench, Report};
use crate::request::Request;
use crate::{Algorithm, BenchOutput, Event, Output, ReadError, Unsolved};

/// How often Python may run its signal handlers.
const PULSE: Duration = Duration::from_millis(30);

/// What there is, and what is to be raised all the same.
type Outcome<T> = (Option<T>, Option<Py<PyBaseException>>);
type Runs = Vec<Result<crate::Report, Unsolved>>;

/// Runs the jobs, until a signal's handler or the callback raises. That sets `stop`, which their options obey.
fn run(py: Python, jobs: &[crate::Job], stop: &AtomicBool, callback: Option<Bound<PyAny>>) -> (Runs, Option<PyErr>) {
    let (sender, events) = bounded(0);
    let (acknowledge, acknowledged) = bounded(0);
    let is_watched = callback.is_some();
    let search = move || {
        let watch = |event: &Event, network: &str| {
            if is_watched && !stop.load(Ordering::Relaxed) {
                let progress = json!([
                    network,
                    event.stage().name(),
                    event.seconds(),
                    event.cost(),
                    event.lower_bound(),
                    event.step(),
                    event.to_string()
                ]);
                if sender.send(progress.to_string()).is_ok() {
                    _ = acknowledged.recv();
                }
            }
            ControlFlow::Continue(())
        };
        let wanted = jobs.iter().take_while(|_| !stop.load(Ordering::Relaxed));
        wanted.map(|job| job.solve_watching(|event| watch(event, job.problem().network().name()))).collect()
    };
    std::thread::scope(|scope| {
        let searcher = scope.spawn(search);
        let mut raised = None;
        loop {
            let event = match py.detach(|| events.recv_timeout(PULSE)) {
                Err(RecvTimeoutError::Disconnected) => break,
                event => event.ok(),
            };
            let called = match (&callback, &event) {
                (Some(callback), Some(event)) => callback.call1((event,)).map(drop),
                _ => Ok(()),
            };
            if let Err(error) = called.and_then(|()| py.check_signals()) {
                stop.store(true, Ordering::Relaxed);
                raised.get_or_insert(error);
            }
            if event.is_some() {
                _ = acknowledge.send(());
            }
        }
        (searcher.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), raised)
    })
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
    notes: Vec<String>,
    stop: Arc<AtomicBool>,
}

impl Job {
    fn with(call: &Call, open: impl FnOnce(&Request) -> Result<crate::Job, ReadError>) -> PyResult<Self> {
        let mut request = call.request()?;
        // Such a run is there to be studied, and `save` may be asked for it afterwards.
        if request.options.settings.algorithm != Algorithm::Full {
            request.options = request.options.record_steps();
        }
        let job = open(&request).map_err(bad_input)?;
        let outputs = request.outputs_of(&job).map_err(not_written)?;
        let notes = [job.problem().warnings(), request.notes_on(&job)].concat();
        Ok(Self { job, outputs, notes, stop: request.interrupt() })
    }
}

#[pymethods]
impl Job {
    #[staticmethod]
    fn open(py: Python, call: Call) -> PyResult<Self> {
        py.detach(|| Self::with(&call, Request::job))
    }

    /// Of the call, only the options and the outputs count.
    fn what_if(&self, py: Python, call: Call, edits: &str, report: &Report) -> PyResult<Self> {
        let edits = edits_of(edits)?;
        let open = |request: &Request| self.job.with_options(request.options.clone()).what_if(&edits, report.0.plan());
        py.detach(|| Self::with(&call, open))
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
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
        let request = call.request()?;
        let jobs = py.detach(|| request.bench_jobs()).map_err(bad_input)?;
        let outputs = request.bench_outputs_of(&jobs).map_err(not_written)?;
        Ok(Self { jobs, outputs, stop: request.interrupt() })
    }

    /// Each with its network's name.
    fn notes(&self) -> Vec<(&str, String)> {
        let mut notes = Vec::new();
        for job in &self.jobs {
            for note in [job.problem().warnings(), job.warnings()].concat() {
                notes.push((job.problem().network().name(), note));
            }
        }
        notes
    }

    fn solve(&self, py: Python, callback: Option<Bound<PyAny>>) -> Outcome<Bench> {
        let (runs, raised) = run(py, &self.jobs, &self.stop, callback);
        let bench: crate::Bench = runs.into_iter().collect();
        let failure = first_failure(py, &self.outputs, |output| output.write(&bench));
        (Some(Bench(bench)), to_raise(py, raised, failure))
    }
}
