//! The command line: arguments, exit codes and signals.

pub(crate) mod args;
mod bench;
mod check;
mod choices;
mod idle;
mod manual;
mod setup;
mod solve;
mod watch;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use args::{Cli, Command, DescribeArgs, ExportArgs};
use clap::Parser;

use crate::Task;

/// Why a command did not succeed.
enum Failure {
    /// Exit code 1: the answer is no. It has been explained already.
    Negative,
    /// Exit code 2: bad input or usage.
    BadInput(String),
}

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::BadInput(error.to_string())
    }
}

/// Runs the `muc` program on this process's arguments. It takes over signals and the terminal, so it is for `main`.
pub fn command_line() -> ExitCode {
    exit_code_of(std::env::args_os()).into()
}

/// The first argument is the program's name.
pub(crate) fn exit_code_of(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    let has_terminal = io::stdout().is_terminal()
        && io::stdin().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let has_screen = has_terminal && !cli.solve.json;
    if !has_screen {
        cli.screen.idle_flags().into_iter().for_each(|note| tell(format!("note: {note}")));
    }
    let result = match cli.command {
        None if has_screen => watch::watch(&cli.solve, &cli.screen),
        None if cli.screen.tune => solve::route(&cli.solve, Task::Tune, Vec::new()),
        None => solve::solve(&cli.solve),
        Some(Command::Solve(args) | Command::Plan(args)) => solve::solve(&args),
        Some(Command::Route(args)) => {
            solve::route(&args.solve, if args.tune { Task::Tune } else { Task::Route }, args.paths)
        }
        Some(Command::Check(args)) => check::check(&args),
        Some(Command::Describe(args)) => describe(&args),
        Some(Command::Bench(args)) => bench::bench(&args),
        Some(Command::Export(args)) => export(&args),
        Some(Command::Completions { shell }) => print(manual::completions(shell)),
        Some(Command::Man) => manual::man_page().map_err(Failure::from).and_then(print),
    };
    match result {
        Ok(()) => 0,
        Err(Failure::Negative) => 1,
        Err(Failure::BadInput(message)) => {
            tell(format!("error: {message}"));
            2
        }
    }
}

/// Writes to standard output. A reader that has gone is no error.
fn print(text: impl Display) -> Result<(), Failure> {
    let mut output = io::BufWriter::new(io::stdout().lock());
    match write!(output, "{text}").and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that is still open.
fn tell(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

fn print_json(result: &impl serde::Serialize) -> Result<(), Failure> {
    print(serde_json::to_string_pretty(result)? + "\n")
}

fn tell_notes(problem: &crate::Problem, notes: impl IntoIterator<Item = String>) {
    notes.into_iter().for_each(|note| tell(format!("note: {}: {note}", problem.network().name())));
}

fn describe(args: &DescribeArgs) -> Result<(), Failure> {
    print(args.problem.setup().problem(&args.network)?.description())
}

fn export(args: &ExportArgs) -> Result<(), Failure> {
    let problem = args.problem.setup().problem(&args.network)?;
    tell_notes(&problem, args.idle_flags());
    Ok(problem.export(&args.output, args.strong, |line| tell(line))?)
}
