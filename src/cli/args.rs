//! The commands and their flags as clap takes them, and with that the help, the man page and the completions.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, value_parser};

use crate::Network;
use crate::request::{Command, Flag, HEURISTIC, Kind, Repeat, Request};

const ABOUT: &str = "Capacitated network design that you can watch, step through and question";
const DETAILS: &str = "Given possible links, the capacity modules on offer and the traffic between nodes, muc picks \
    the links, modules and routes that cost least. With no subcommand it shows the search in the terminal; with no \
    terminal it acts as `solve`.";
const EXIT_CODES: &str = "Exit codes: 0 done, 1 infeasible, no design found or over --max-usage, 2 bad input or usage.";
/// The bundled instance that has capacities and metrics.
const RUNNING_NETWORK: &str = "europe";

pub(super) fn program() -> clap::Command {
    let instances: String = Network::bundled().map(|(name, about)| format!("  {name:12}{about}\n")).collect();
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell))
        .help("The shell: bash, elvish, fish, powershell or zsh");
    let subcommands = [
        command("solve", Command::Solve).about("Find a design, with no screen"),
        command("plan", Command::Plan).about("Plan what to buy in each of several years, with no screen"),
        command("route", Command::Route)
            .about("Route a network as it stands on shortest paths, or tune its metrics, with no screen")
            .mut_args(without_buying),
        command("check", Command::Check).about("Judge a solution file: is it feasible, and what does it cost?"),
        command("describe", Command::Describe)
            .about("Say what was understood of a network's files, and what stands in a design's way"),
        command("bench", Command::Bench)
            .about("Solve several problems with several seeds and heuristics, and give the paper's tables and figures"),
        command("export", Command::Export).about("Convert a network, or write the problem as a MIP"),
        clap::Command::new("completions").about("Print a completion script for a shell").arg(shell),
        clap::Command::new("man").about("Print the man page"),
    ];
    command("muc", Command::Watch)
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .long_about(format!("{ABOUT}\n\n{DETAILS}"))
        .after_help(format!("Bundled instances:\n{instances}\n{EXIT_CODES}"))
        .args_conflicts_with_subcommands(true)
        .subcommands(subcommands)
}

/// What the arguments ask of this command.
pub(super) fn request(command: Command, matches: &ArgMatches) -> Result<Request, String> {
    let operands = operands(command);
    let paths = operands.iter().filter_map(|operand| matches.get_many::<PathBuf>(operand.get_id().as_str()));
    Request::new(command, paths.flatten().cloned().collect(), |flag| {
        if matches.value_source(flag.name) != Some(ValueSource::CommandLine) {
            return None;
        }
        match flag.takes {
            Some(_) => Some(matches.get_raw(flag.name)?.map(OsString::from).collect()),
            None => Some(Vec::new()),
        }
    })
}

fn command(name: &'static str, command: Command) -> clap::Command {
    clap::Command::new(name).args(operands(command)).args(command.flags().map(|flag| argument(flag, command)))
}

/// The arguments that are no flags.
fn operands(command: Command) -> Vec<Arg> {
    let path = |id, value_name| Arg::new(id).value_name(value_name).value_parser(value_parser!(PathBuf));
    let network = path("network", "NETWORK").help(
        "A network (SNDlib, .dow, GML, GraphML, JSON, a workbook, CSV files, REPETITA, a router's output) or a bundled \
         instance",
    );
    match command {
        Command::Watch | Command::Solve | Command::Plan => {
            vec![network.default_value(Network::bundled().next().map(|(name, _)| name))]
        }
        Command::Route => vec![network.default_value(RUNNING_NETWORK)],
        Command::Describe | Command::Export => vec![network.required(true)],
        Command::Check => {
            let solution = path("solution", "SOLUTION").help("An SNDlib solution file (native or XML)");
            vec![network.required(true), solution.required(true)]
        }
        Command::Bench => {
            let paths = path("paths", "PATH").help("Networks, or folders of network files");
            vec![paths.num_args(1..).action(ArgAction::Append).required_unless_present("problems")]
        }
    }
}

fn argument(flag: &'static Flag, command: Command) -> Arg {
    let mut arg = Arg::new(flag.name)
        .long(flag.name)
        .short(flag.short)
        .help(flag.help)
        .help_heading(flag.heading)
        .hide(flag.is_hidden)
        .required(flag.required_by == Some(command))
        .conflicts_with_all(flag.excludes);
    if let Some(other) = flag.needs {
        arg = arg.requires(other);
    }
    let Some(takes) = &flag.takes else { return arg.action(ArgAction::SetTrue) };
    arg = arg.value_name(takes.name).default_value(flag.default);
    if flag.repeats_in(command) {
        arg = arg.action(ArgAction::Append);
    }
    if flag.has_commas_in(command) {
        arg = arg.value_delimiter(',');
    }
    if takes.repeat == Repeat::InBench && command == Command::Bench {
        arg = arg.help(format!("{}. Several, with commas, are each run", flag.help));
    }
    // The request would refuse a bad value too, but clap's errors have colours, and tips on what was meant.
    let checked = OsStringValueParser::new().try_map(|value| flag.check(&value));
    match &takes.kind {
        Kind::Path | Kind::Table => arg.value_parser(value_parser!(PathBuf)),
        Kind::Choice(choices) => arg.value_parser(PossibleValuesParser::new(choices.clone())).ignore_case(true),
        Kind::Number => arg.value_parser(checked).allow_negative_numbers(true),
        Kind::Text | Kind::Whole => arg.value_parser(checked),
    }
}

/// The flags of `solve`, as `route` shows them.
fn without_buying(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "start" => arg.help("Route the modules and metrics of this solution, on top of what is pre-installed"),
        "max-usage" => arg.help("Exit with 1 if a link is fuller than this, in any state"),
        "survivability" => arg.help("With `shared`, loads and the peak are those of the worst single link failure"),
        "keep" | "no-keep" | "best-known" | "capacities" | "setup-costs" | "routing" | "listed-paths" | "budget"
        | "years" | "growth" | "discount" | "prices" | "candidates" | "replay" => arg.hide(true),
        _ if arg.get_help_heading() == Some(HEURISTIC) => arg.hide(true),
        _ => arg,
    }
}
