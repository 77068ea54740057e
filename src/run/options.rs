//! How long and how to search.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::engines::Recording;
use crate::solver::{Algorithm, Heuristic, Roster, Settings};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
const MAX_THREADS: usize = 256;

/// How to search. By default: all three stages, for 10 seconds, on every core.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) time_limit: Option<Duration>,
    /// It becomes the settings' start once the problem is known.
    pub(crate) start_solution: Option<Vec<u8>>,
    /// It takes the place of the search.
    pub(crate) replay: Option<Arc<Recording>>,
    /// Whether the user chose the seed.
    pub(crate) is_seeded: bool,
    pub(crate) interrupt: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let settings = Settings { threads, ..Settings::default() };
        Self {
            settings,
            time_limit: None,
            start_solution: None,
            replay: None,
            is_seeded: false,
            interrupt: Arc::default(),
        }
    }
}

impl Options {
    /// How far the search goes.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.settings.algorithm = algorithm;
        self
    }

    /// Stops after this much solver time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after this many iterations of MUC, or under [`Algorithm::Full`] this many rounds of the deep search.
    /// There is then no time limit unless one is set.
    pub fn iterations(mut self, iterations: usize) -> Self {
        self.settings.iterations = Some(iterations);
        self
    }

    /// Seeds the deep search, and a heuristic's random choices. One thread with a seed and a number of iterations gives
    /// the same design every time.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self.is_seeded = true;
        self
    }

    /// Other choices for WCS and MUC than the paper's.
    pub fn heuristic(mut self, heuristic: Heuristic) -> Self {
        self.settings.heuristic = heuristic;
        self
    }

    /// Keeps all that the screen shows of WCS and MUC, so that the run can be saved as [`crate::Format::Run`].
    pub fn record_steps(mut self) -> Self {
        self.settings.explains = true;
        self
    }

    /// The threads of the deep search, from 1 to 256.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.clamp(1, MAX_THREADS);
        self
    }

    /// Starts from an SNDlib solution, such as [`crate::Plan::solution`] gives, in the place of WCS. It may have been made
    /// for other traffic or rules: links and demands are matched by name, and what does not fit is repaired.
    pub fn start_from(self, solution: impl Into<Vec<u8>>) -> Self {
        Self { start_solution: Some(solution.into()), ..self }
    }

    /// Ends the search soon after any thread sets the flag: with the best design so far, or else with
    /// [`crate::SolveError::NoneFound`].
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: flag, ..self }
    }

    /// For measuring the deep search: only these of its methods, or each after `no-`, all but these.
    #[doc(hidden)]
    pub fn methods(mut self, list: &str) -> Result<Self, String> {
        self.settings.roster = Roster::of(list)?;
        Ok(self)
    }

    /// For the same: a table of each method's work and gains, in all searches under these options.
    #[doc(hidden)]
    pub fn method_log(&self) -> String {
        self.settings.roster.to_string()
    }

    /// The time limit that applies. WCS and MUC end by themselves.
    pub fn limit(&self) -> Option<Duration> {
        let is_endless = self.settings.algorithm == Algorithm::Full && self.settings.iterations.is_none();
        self.time_limit.or(is_endless.then_some(DEFAULT_TIME_LIMIT))
    }

    /// How much more time a finished run is given.
    #[cfg(feature = "cli")]
    pub(crate) fn extension(&self) -> Duration {
        self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT).max(Duration::from_secs(1))
    }
}
