//! `muc solve` and `muc route`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::args::SolveArgs;
use super::{Failure, print, print_json, tell, tell_notes};
use crate::{Job, Output, Report, Setup, Task, Unsolved, WriteError};

pub(super) fn solve(args: &SolveArgs) -> Result<(), Failure> {
    answer(args, &args.setup()).map(drop)
}

pub(super) fn route(args: &SolveArgs, task: Task, paths: Vec<String>) -> Result<(), Failure> {
    let report = answer(args, &Setup { task, paths, ..args.setup() })?;
    if report.plan().is_over_usage_limit() { Err(Failure::Negative) } else { Ok(()) }
}

fn answer(args: &SolveArgs, setup: &Setup) -> Result<Report, Failure> {
    let interrupt = Arc::default();
    let options = args.options().cancel_on(Arc::clone(&interrupt));
    let job = Job::open(&args.network, setup, options)?;
    let outputs = args.outputs(&job)?;
    if args.json && args.output.iter().chain(&args.trace).any(|path| path.as_os_str() == "-") {
        return Err("--json and the output - would both go to standard output".into());
    }
    tell_notes(job.problem(), [job.problem().notes(), job.warnings(), args.search.idle_flags(setup.task)].concat());
    // A network that is only routed has no search to end, and nothing to save.
    if setup.task != Task::Route {
        catch_interrupts(&interrupt)?;
    }
    let report = match run(&job) {
        Ok(report) => {
            // The search is over, so the next Ctrl-C is for the ranking of failures.
            interrupt.store(false, Ordering::Relaxed);
            report.cancel_on(interrupt)
        }
        Err(unsolved) if args.json => return print_json(&unsolved).and(Err(Failure::Negative)),
        Err(_) => return Err(Failure::Negative),
    };
    if args.search.log_methods {
        tell(job.options().method_log());
    }
    let written = write_all(&outputs, &report);
    match outputs.iter().any(Output::is_standard_output) {
        _ if args.json => print_json(&report)?,
        true => tell(report.summary().trim_end()),
        false => print(report.summary())?,
    }
    written.map(|()| report)
}

/// Tries every output, whatever becomes of the others.
pub(super) fn write_all(outputs: &[Output], report: &Report) -> Result<(), Failure> {
    let mut errors = Vec::new();
    for output in outputs {
        if !output.is_file() {
            // From here on a signal ends the program, or nothing could end the wait for a pipe's reader.
            for signal in [SIGINT, SIGTERM] {
                signal_hook::flag::register_conditional_default(signal, Arc::new(true.into()))?;
            }
        }
        match output.write(report) {
            Ok(()) => tell(format!("wrote {}", output.name())),
            Err(error) => errors.push(error),
        }
    }
    all_written(&errors)
}

pub(super) fn all_written(errors: &[WriteError]) -> Result<(), Failure> {
    let errors: Vec<String> = errors.iter().map(ToString::to_string).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors.join("\nerror: ").into()) }
}

/// Ctrl-C or a request to end stops the search, which then reports and writes as usual.
pub(super) fn catch_interrupts(interrupt: &Arc<AtomicBool>) -> std::io::Result<()> {
    [SIGINT, SIGTERM]
        .into_iter()
        .try_for_each(|signal| signal_hook::flag::register(signal, interrupt.clone()).map(drop))
}

/// Runs a job to its end, with progress on standard error if that is a terminal. With no design, it says why there.
pub(super) fn run(job: &Job) -> Result<Report, Unsolved> {
    let limit = job.options().limit().map(|limit| limit.as_millis() as u64);
    let template = if limit.is_some() { "{bar:20} {wide_msg}" } else { "{wide_msg}" };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(limit.unwrap_or(0)).with_style(style);
    bar.set_message(format!("{}: looking for a first design", job.problem().network().name()));
    let result = job.solve_watching(|event| {
        if !bar.is_hidden() {
            bar.set_position((event.seconds() * 1e3) as u64);
            bar.set_message(event.to_string());
        }
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    result.inspect_err(|unsolved| tell(unsolved))
}
