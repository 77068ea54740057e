//! The terminal interface. A key becomes an action, the action changes the state, and drawing only reads the state.

mod action;
mod app;
mod event_loop;
mod listing;
mod page;
mod panels;
mod player;
mod prompt;
mod scenario;
mod screen;
mod story;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod what_if;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use event_loop::run;

use crate::formats::ReadError;
use crate::problem::Problem;
use crate::report::{Reference, Report};
use crate::run::{Options, SolveError};

/// A problem, and all that goes with solving it.
#[derive(Clone)]
pub(crate) struct Job {
    pub problem: Arc<Problem>,
    pub options: Options,
    pub reference: Option<Reference>,
    /// The files that it was read from, which must not be overwritten.
    pub inputs: Vec<PathBuf>,
}

/// Reads another network, to be solved under the same options.
pub(crate) type Opener = Box<dyn Fn(&Path) -> Result<Job, ReadError>>;

pub(crate) struct Preferences {
    pub paused: bool,
    pub ascii: bool,
    pub has_colour: bool,
    /// The name that `w` offers.
    pub file_name: Option<PathBuf>,
}

/// How things stood when the user left a network.
pub(crate) struct Farewell {
    pub name: String,
    /// Of the best design shown.
    pub report: Option<Report>,
    pub error: Option<SolveError>,
    /// The solution file that holds that design, if one does.
    pub saved_to: Option<String>,
}
