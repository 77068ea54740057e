//! Where a network came from, and what has been done to it since.

use std::path::PathBuf;

use super::note::Notes;

/// All that is known of a network's reading. None of it bears on a design, and copies of the network share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The files that it and its problem were read from. They are never overwritten.
    pub sources: Vec<PathBuf>,
    /// The folder of CSV files that it was read from, where a design may be saved with it.
    pub folder: Option<PathBuf>,
    /// Which of the user's further files were taken for what, in words.
    pub origins: Vec<String>,
    pub readings: Vec<Reading>,
    /// What its reader had to assume.
    pub notes: Notes,
    /// Why a metric in its file could not be read. That stops only what needs the metrics.
    pub bad_metric: Option<String>,
    /// The heading of the column that gave its links their `weighted`.
    pub weight_heading: Option<String>,
    /// What has been edited since, in words.
    pub edits: Vec<String>,
}

/// What a column or an attribute was taken for.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub file: String,
    pub heading: String,
    pub column: &'static str,
}
