//! The command line: arguments, exit codes and signals.

mod args;
mod bench;
mod manual;
mod solve;
mod watch;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::ArgMatches;

use crate::request::{Command, Request};

/// Why a command did not succeed.
enum Exit {
    /// Exit code 1: the answer is no. It has been explained already.
    Negative,
    /// Exit code 2: bad input or usage.
    BadInput(String),
}

impl<E: Display> From<E> for Exit {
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
    match run(&args::program().get_matches_from(arguments)) {
        Ok(()) => 0,
        Err(Exit::Negative) => 1,
        Err(Exit::BadInput(message)) => {
            tell(format!("error: {message}"));
            2
        }
    }
}

fn run(matches: &ArgMatches) -> Result<(), Exit> {
    let request = match matches.subcommand() {
        Some(("completions", matches)) => {
            return print(manual::completions(*matches.get_one("shell").ok_or("no shell is named")?));
        }
        Some(("man", _)) => return print(manual::man_page()?),
        Some((name, matches)) => args::request(name.parse()?, matches)?,
        None => args::request(Command::Watch, matches)?,
    };
    match request.command {
        Command::Watch if has_terminal() && !request.json => watch::watch(request),
        Command::Watch | Command::Solve | Command::Plan | Command::Route => solve::solve(&request),
        Command::Check => check(&request),
        Command::Describe => print(request.problem()?.description()),
        Command::Bench => bench::bench(&request),
        Command::Export => export(&request),
    }
}

fn has_terminal() -> bool {
    io::stdout().is_terminal()
        && io::stdin().is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn check(request: &Request) -> Result<(), Exit> {
    let (judgement, unranked) = request.judge()?;
    tell_notes(judgement.problem(), judgement.problem().notes().into_iter().chain(unranked));
    if request.json { print_json(&judgement) } else { print(&judgement) }?;
    if judgement.verdict().is_feasible() { Ok(()) } else { Err(Exit::Negative) }
}

fn export(request: &Request) -> Result<(), Exit> {
    let problem = request.problem()?;
    tell_notes(&problem, request.notes_on_export());
    Ok(problem.export(&request.outputs, request.strong, |line| tell(line))?)
}

/// Writes to standard output. A reader that has gone is no error.
fn print(text: impl Display) -> Result<(), Exit> {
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

fn print_json(result: &impl serde::Serialize) -> Result<(), Exit> {
    print(serde_json::to_string_pretty(result)? + "\n")
}

fn tell_notes(problem: &crate::Problem, notes: impl IntoIterator<Item = String>) {
    for note in notes {
        tell(format!("note: {}: {note}", problem.network().name()));
    }
}
