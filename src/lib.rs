//! Capacitated network design: given possible links, the capacity modules on offer and the traffic between nodes,
//! find the links, modules and routes that cost least.
//!
//! ```
//! use muc::{Algorithm, Network, Options, Problem, Syntax};
//!
//! // A file, a folder of CSV files, or a bundled instance.
//! let network = Network::open("nordic")?;
//! let problem = Problem::new(network, "U-U-M-N-C-A-N-N".parse()?)?;
//!
//! let plan = muc::solve(&problem, &Options::default().algorithm(Algorithm::Muc))?;
//! assert!(plan.lower_bound() <= plan.cost());
//!
//! let solution = plan.solution(Syntax::Native)?;
//! assert!(problem.check(solution.as_bytes())?.is_feasible());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | do what the program's flags do | [`Setup`], [`Job`] |
//! | make a network in code, or add prices, demands and risks | [`Network::builder`], [`Network::open_with`] |
//! | use tables or a network that are in memory | [`Network::parse_tables`], [`ReadOptions::give_file`], [`ReadOptions::give_network`] |
//! | list a network, or save it | [`Network::list_links`], [`Network::save`], [`Problem::export`] |
//! | forbid, freeze or keep links | [`Problem::forbid`], [`Problem::freeze`], [`Problem::keep`] |
//! | add a site, a link or a demand, or change one | [`Edit`], [`Problem::edit`], [`Job::what_if`] |
//! | plan for failures of nodes and ducts, headroom, delay, a budget or years | [`Rules`], [`Problem::with_rules`] |
//! | route a network on shortest paths, or tune its metrics | [`Problem::with_task`], [`Plan::metric_changes`] |
//! | start from a design | [`Options::start_from`] |
//! | watch the search, or stop it | [`solve_watching`], [`Options::cancel_on`] |
//! | read the result | [`Plan::links`], [`Plan::flows`], [`Plan::orders`], [`Plan::failures`] |
//! | compare two designs, or write any report | [`Report`] |
//! | vary WCS and MUC, and compare them over problems and seeds | [`Heuristic`], [`Experiment`], [`Bench`] |
//! | keep a run, and replay it | [`Plan::steps`], [`Format::Run`], [`Setup::replay`] |
//! | judge any solution | [`Problem::check`], [`Verdict::details`], [`Judgement`] |
//!
//! The default feature `cli` is the command line and the terminal interface. A library user can turn it off.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "cli")]
mod cli;
mod design;
mod evaluation;
mod formats;
mod library;
mod problem;
#[cfg(feature = "python")]
mod python;
mod report;
#[cfg(feature = "cli")]
mod request;
mod run;
mod solver;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
mod tui;

#[cfg(feature = "cli")]
pub use cli::command_line;
pub use design::{Verdict, Violation, ViolationKind};
pub use evaluation::Accuracy;
pub use formats::{
    DemandSpec, Grid, GridValue, LinkSpec, Mapping, NetworkBuilder, ReadError, ReadErrorKind, ReadOptions, Syntax,
};
pub use library::{Attempt, Edit, Event, Experiment, Job, Setup, solve, solve_watching};
pub use problem::{
    CapacityModel, LinkModel, Model, ModelError, Network, Problem, ProblemError, ProblemErrorKind, RoutingModel, Rules,
    Survivability, Task,
};
pub use report::{
    Backup, Bench, BenchOutput, ChangedLink, Changes, DemandRecord, Failure, FailureImpact, Flow, Format,
    InstalledLink, InstalledModules, Judgement, LinkRecord, MetricChange, NodeRecord, OrderedLink, Output, PeriodUse,
    Report, StopReason, TrafficRecord, Unsolved, WriteError,
};
pub use run::{Options, Plan, SolveError, StepRecord};
pub use solver::{Algorithm, DemandOrder, Heuristic, LinkLength, Moves, PromisingLink, Stage};
