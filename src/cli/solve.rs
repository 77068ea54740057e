//! `muc solve`, `muc plan` and `muc route`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Exit, print, print_json, tell, tell_notes};
use crate::request::Request;
use crate::{Job, Output, Report, Task, Unsolved, WriteError};

pub(super) fn solve(request: &Request) -> Result<(), Exit> {
    for note in request.notes_without_screen() {
        tell(format!("note: {note}"));
    }
    let job = request.job()?;
    let outputs = request.outputs_of(&job)?;
    if request.json && request.outputs.iter().chain(&request.trace).any(|path| path.as_os_str() == "-") {
        return Err("--json and the output - would both go to standard output".into());
    }
    tell_notes(job.problem(), [job.problem().notes(), request.notes_on(&job)].concat());
    let interrupt = request.interrupt();
    // A network that is only routed has no search to end, and nothing to save.
    if request.setup.task != Task::Route {
        catch_interrupts(&interrupt)?;
    }
    let report = match run(&job) {
        Ok(report) => {
            // The search is over, so the next Ctrl-C is for the ranking of failures.
            interrupt.store(false, Ordering::Relaxed);
            report.cancel_on(interrupt)
        }
        Err(unsolved) if request.json => return print_json(&unsolved).and(Err(Exit::Negative)),
        Err(_) => return Err(Exit::Negative),
    };
    if request.logs_methods {
        tell(job.options().method_log());
    }
    let written = write_all(&outputs, &report);
    if request.json {
        print_json(&report)?;
    } else if outputs.iter().any(Output::is_standard_output) {
        tell(report.summary().trim_end());
    } else {
        print(report.summary())?;
    }
    written?;
    let is_overloaded = request.setup.task != Task::Design && report.plan().is_over_usage_limit();
    if is_overloaded { Err(Exit::Negative) } else { Ok(()) }
}

/// Tries every output, whatever becomes of the others.
pub(super) fn write_all(outputs: &[Output], report: &Report) -> Result<(), Exit> {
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

pub(super) fn all_written(errors: &[WriteError]) -> Result<(), Exit> {
    let errors: Vec<String> = errors.iter().map(ToString::to_string).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors.join("\nerror: ").into()) }
}

/// Ctrl-C or a request to end stops the search, which then reports and writes as usual.
pub(super) fn catch_interrupts(interrupt: &Arc<AtomicBool>) -> std::io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, interrupt.clone())?;
    }
    Ok(())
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
