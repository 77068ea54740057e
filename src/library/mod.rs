//! What every front end does: open a problem with all that goes with it, search, and hand back a report.

mod decisions;
mod defaults;
mod edit;
mod experiment;
mod idle;
mod job;
mod names;
mod opening;
mod search;
mod setup;

pub use edit::Edit;
pub use experiment::Experiment;
#[cfg(feature = "cli")]
pub(crate) use idle::no_effect;
pub use job::Job;
pub use search::{Attempt, Event, solve, solve_watching};
pub use setup::Setup;
