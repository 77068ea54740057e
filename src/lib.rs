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

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod cli;
mod design;
mod formats;
mod problem;
mod report;
mod run;
mod solver;
#[cfg(test)]
mod testing;
mod tui;

pub use cli::command_line;
pub use design::{Verdict, Violation, ViolationKind};
pub use formats::{ReadError, Syntax};
pub use problem::{Model, ModelError, Network, Problem, ProblemError, Rules};
pub use run::{Options, Plan, SolveError, solve};
pub use solver::Algorithm;
