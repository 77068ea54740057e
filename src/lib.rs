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
//! | make a network in code | [`Network::builder`] |
//! | plan for failures of nodes and ducts, headroom, delay, a budget or years | [`Rules`], [`Problem::with_rules`] |
//! | start from a design | [`Options::start_from`] |
//! | watch the search, or stop it | [`solve_watching`] |
//! | read the result | [`Plan::links`], [`Plan::flows`] |
//! | judge any solution | [`Problem::check`], [`Verdict::details`] |
//!
//! The default feature `cli` is the command line and the terminal interface. A library user can turn it off.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// The writers, comparisons and explanations that only the program calls lie beside what they describe.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod design;
mod formats;
mod library;
mod problem;
#[cfg(feature = "cli")]
mod report;
mod run;
mod solver;
#[cfg(test)]
mod testing;
#[cfg(feature = "cli")]
mod tui;

#[cfg(feature = "cli")]
pub use cli::command_line;
pub use design::{Verdict, Violation, ViolationKind};
pub use formats::{ReadError, ReadErrorKind, Syntax};
pub use library::{
    Attempt, Backup, DemandSpec, Event, Failure, Flow, InstalledLink, InstalledModules, LinkSpec, NetworkBuilder,
    StopReason, solve, solve_watching,
};
pub use problem::{Model, ModelError, Network, Problem, ProblemError, ProblemErrorKind, Rules};
pub use run::{Options, Plan, SolveError};
pub use solver::{Algorithm, Stage};
