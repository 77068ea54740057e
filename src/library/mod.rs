//! What only the library's users call: building a network in code, searching, watching, and reading the result.

mod builder;
mod result;
mod search;

pub use builder::{DemandSpec, LinkSpec, NetworkBuilder};
pub use result::{Backup, Failure, Flow, InstalledLink, InstalledModules, StopReason};
pub use search::{Attempt, Event, solve, solve_watching};
