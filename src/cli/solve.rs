//! `muc solve`.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::args::SolveArgs;
use super::{Failure, print, tell, tell_notes};
use crate::formats::Destination;
use crate::report::figures::{number, percent_at_most};
use crate::report::{Format, Output, Report, json, optimality_gap, text};
use crate::run::Driver;
use crate::tui::Job;

/// In the name of a plan's output, it stands for the year.
const YEAR: &str = "{year}";

pub(super) fn solve(args: &SolveArgs) -> Result<(), Failure> {
    let job = args.search.job(&args.network, &args.problem)?;
    let outputs = args.outputs(&job)?;
    let report = match run(&job, &catch_interrupts()?) {
        Ok(report) => report,
        Err(unsolved) if args.json => return print(format!("{unsolved:#}\n")).and(Err(Failure::Negative)),
        Err(_) => return Err(Failure::Negative),
    };
    let written = write_all(&outputs, &report);
    match outputs.iter().any(|(output, _)| output.destination == Destination::StandardOutput) {
        _ if args.json => print(format!("{:#}\n", json::solved(&report)))?,
        true => tell(text::summary(&report).trim_end()),
        false => print(text::summary(&report))?,
    }
    written
}

impl SolveArgs {
    pub(super) fn outputs(&self, job: &Job) -> Result<Vec<(Output, Format)>, String> {
        let years = job.problem.rules.horizon.map(|horizon| horizon.years);
        let by_year = |path: &PathBuf| match path.to_str().filter(|name| name.contains(YEAR)).zip(years) {
            Some((name, years)) => {
                (0..years).map(|year| (name.replace(YEAR, &(year + 1).to_string()).into(), Some(year))).collect()
            }
            None => vec![(path.clone(), None)],
        };
        let formats = self
            .output
            .iter()
            .flat_map(by_year)
            .map(|(path, year)| (Format::of(&path, &job.problem.network), path, year));
        let formats = formats.chain(self.trace.iter().map(|path| (Ok(Format::Trace), path.clone(), None)));
        let mut outputs = Vec::new();
        for (format, path, year) in formats {
            let output = format.and_then(|format| Ok((Output::new(&path, &job.inputs)?.of_year(year), format)))?;
            let is_repeated =
                |(other, format): &(Output, Format)| other.destination == output.0.destination && *format == output.1;
            outputs.extend((!outputs.iter().any(is_repeated)).then_some(output.clone()));
        }
        Output::ensure_apart(outputs.iter().map(|(output, _)| output))?;
        if self.json && self.output.iter().chain(&self.trace).any(|path| path.as_os_str() == "-") {
            return Err("--json and the output - would both go to standard output".into());
        }
        // A pipe may wait for ever for its reader, so the files come first.
        outputs.sort_by_key(|(output, _)| !output.is_file());
        Ok(outputs)
    }
}

/// Tries every output, whatever becomes of the others.
pub(super) fn write_all(outputs: &[(Output, Format)], report: &Report) -> Result<(), Failure> {
    let mut errors = Vec::new();
    for (output, format) in outputs {
        if !output.is_file() {
            // From here on a signal ends the program, or nothing could end that wait.
            for signal in [SIGINT, SIGTERM] {
                signal_hook::flag::register_conditional_default(signal, Arc::new(true.into()))?;
            }
        }
        match output.write_report(*format, report) {
            Ok(()) => tell(format!("wrote {}", output.name())),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(errors.join("\nerror: ").into()) }
}

/// Ctrl-C or a request to end stops the search, which then reports and writes as usual.
pub(super) fn catch_interrupts() -> std::io::Result<Arc<AtomicBool>> {
    let interrupt = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(SIGINT, interrupt.clone())?;
    signal_hook::flag::register(SIGTERM, interrupt.clone())?;
    Ok(interrupt)
}

/// Runs a job to its end, with progress on standard error if that is a terminal. With no design, it says why there,
/// and returns the JSON for that.
pub(super) fn run(job: &Job, interrupt: &Arc<AtomicBool>) -> Result<Report, Box<Value>> {
    let name = &job.problem.network.name;
    tell_notes(&job.problem, &text::notes(&job.problem));
    let limit = job.options.limit().map(|limit| limit.as_millis() as u64);
    let template = if limit.is_some() { "{bar:20} {wide_msg}" } else { "{wide_msg}" };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let (bar, began) = (ProgressBar::new(limit.unwrap_or(0)).with_style(style), Instant::now());
    bar.set_message(format!("{name}: looking for a first design"));
    let result = Driver::new(&job.problem, &job.options, interrupt.clone()).finish(|_, _, trace| {
        if !bar.is_hidden() && !trace.points.is_empty() {
            let now = trace.last();
            let gap = percent_at_most(optimality_gap(now.cost, now.bound));
            bar.set_position((now.seconds * 1e3) as u64);
            bar.set_message(format!(
                "{:.1} s  {}  cost {}  at most {gap} from optimal",
                now.seconds,
                now.stage.title(),
                number(now.cost)
            ));
        }
    });
    bar.finish_and_clear();
    result.map(|plan| Report { plan, reference: job.reference.clone(), baseline: job.baseline.clone() }).map_err(
        |error| {
            tell(format!("{name}: {error}"));
            Box::new(json::unsolved(&job.problem, job.reference.as_ref(), &error, began.elapsed().as_secs_f64()))
        },
    )
}
