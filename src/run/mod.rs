//! Running a search: its options and clock, the record that its events leave, and the thread that serves the TUI.

mod answer;
mod driver;
mod engine;
mod engines;
mod event;
#[cfg(feature = "cli")]
mod history;
mod options;
mod plan;
mod record;
mod saved;
#[cfg(feature = "cli")]
mod thread;
mod trace;

use std::sync::Arc;

pub(crate) use answer::{Answer, CostAnswer, PeakAnswer};
pub(crate) use driver::Driver;
pub(crate) use event::Event;
#[cfg(feature = "cli")]
pub(crate) use history::{History, LinkChange, Moment, Position};
pub use options::Options;
pub use plan::Plan;
pub use record::StepRecord;
pub(crate) use saved::SavedRun;
#[cfg(feature = "cli")]
pub(crate) use thread::{Command, SolverThread};
pub(crate) use trace::{Point, StageResult, Trace};

use crate::formats::ReadError;
use crate::problem::Problem;
use crate::solver::Ending;

/// Why a search ended with no design.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// It is proven that there is none. The text names the demand, bridge or cut.
    #[error("no design exists: {0}")]
    Infeasible(String),
    /// There may be one.
    #[error("no design was found in the time given, though one may exist")]
    NoneFound,
    /// The solution given to [`Options::start_from`] could not be read.
    #[error(transparent)]
    BadStart(ReadError),
}

impl Driver {
    pub fn new(problem: &Arc<Problem>, options: &Options) -> Self {
        let settings = options.settings.clone();
        let engine = match &options.replay {
            Some(recording) => Box::new(engines::Replay::new(problem, recording, settings)),
            None => engines::engine_for(problem.question(), problem, settings),
        };
        Self::of(engine, problem, options.limit())
    }
}

impl SolveError {
    pub(crate) fn of(ending: &Ending) -> Self {
        if let Ending::Infeasible(why) = ending { Self::Infeasible(why.clone()) } else { Self::NoneFound }
    }
}
