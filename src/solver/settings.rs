//! How to search.

use std::sync::Arc;

use super::deep::Roster;
use super::heuristic::Heuristic;
use super::metrics::FailureCeiling;
use super::sizes::SizeLimits;
use crate::design::Design;

/// How far the search goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// The paper's greedy start only
    Wcs,
    /// WCS, then the paper's local search
    Muc,
    /// WCS, MUC, then the deep search, which also proves a lower bound
    #[default]
    Full,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub algorithm: Algorithm,
    /// Of the last stage: MUC's MaxIter, or the deep search's rounds.
    pub iterations: Option<usize>,
    pub seed: u64,
    pub heuristic: Heuristic,
    pub threads: usize,
    /// Takes the place of WCS. It need not be feasible.
    pub start: Option<Arc<Design>>,
    /// Whether the first step tells what WCS did for each demand, and a failed step of MUC why it failed.
    pub explains: bool,
    /// Under metrics the bound takes a search of its own, which can be spared.
    pub needs_bound: bool,
    /// Under metrics and periods, so does a design with free routing to compare with.
    pub needs_free_cost: bool,
    /// It is of all periods, also where a search has only some of them.
    pub failure_ceiling: Option<FailureCeiling>,
    pub roster: Roster,
    pub limits: SizeLimits,
}

impl Settings {
    /// For a search that is given more time after its end.
    pub fn lift_limits(&mut self) {
        self.algorithm = Algorithm::Full;
        self.iterations = None;
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            iterations: None,
            seed: 1,
            heuristic: Heuristic::default(),
            threads: 1,
            start: None,
            explains: false,
            needs_bound: true,
            needs_free_cost: true,
            failure_ceiling: None,
            roster: Roster::default(),
            limits: SizeLimits::default(),
        }
    }
}
