//! What the user adds to a network's own file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::ReadError;
use super::grid::Grid;
use super::headings::Mapping;
use super::source::{Source, read_bytes};
use super::tables::folder_of;
use crate::problem::{LinkModel, Network};

/// What [`crate::Network::open_with`] adds to a network's own file. The fields are the flags of the same names.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Tables or SNDlib demand matrices, in the place of the network's own demands. Each is a period, and so is each
    /// file of a folder.
    pub demands: Vec<PathBuf>,
    /// Keeps this many percent of the periods, rounded up, and drops those with the most traffic in all.
    pub percentile: Option<f64>,
    /// Files whose demands come on top, in every period.
    pub add_demands: Vec<PathBuf>,
    /// Makes this much traffic, between all connected pairs by the product of their weights.
    pub gravity: Option<f64>,
    /// A table of modules for each link that has none.
    pub prices: Option<PathBuf>,
    /// A table of risk groups, in the place of the network's own.
    pub risks: Option<PathBuf>,
    /// Adds possible links from each site to so many of its nearest.
    pub candidates: Option<usize>,
    /// Takes two links that join the same nodes in opposite directions for one.
    pub merge_directions: bool,
    /// Which column a heading or an attribute is.
    pub columns: Vec<Mapping>,
    /// The kind of link that the model will have, if that is not the file's own.
    pub links: Option<LinkModel>,
    pub(crate) in_memory: InMemory,
}

/// What stands in for files, by their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct InMemory {
    files: BTreeMap<PathBuf, Arc<[u8]>>,
    grids: BTreeMap<PathBuf, Grid>,
    networks: BTreeMap<PathBuf, Arc<Network>>,
}

impl ReadOptions {
    /// Wherever these options, or a [`crate::Setup`] that has them, name this table, solution or network, these bytes are
    /// read and no file. Errors call them by the name.
    pub fn give_file(&mut self, name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) {
        self.in_memory.files.insert(name.into(), bytes.into());
    }

    /// The same for a table of demands, prices or risks that is cells already.
    pub fn give_grid(&mut self, name: impl Into<PathBuf>, grid: Grid) {
        self.in_memory.grids.insert(name.into(), grid);
    }

    /// The same for a network that is open already, so that all that takes a network's path takes it too.
    pub fn give_network(&mut self, name: impl Into<PathBuf>, network: impl Into<Arc<Network>>) {
        self.in_memory.networks.insert(name.into(), network.into());
    }

    pub(super) fn given_file(&self, path: &Path) -> Option<Vec<u8>> {
        self.in_memory.files.get(path).map(|bytes| bytes.to_vec())
    }

    pub(super) fn given_grid(&self, path: &Path) -> Option<&Grid> {
        self.in_memory.grids.get(path)
    }

    pub(super) fn given_network(&self, path: &Path) -> Option<&Network> {
        self.in_memory.networks.get(path).map(Arc::as_ref)
    }

    pub(super) fn bytes(&self, path: &Path) -> Result<Vec<u8>, ReadError> {
        self.given_file(path).map_or_else(|| read_bytes(path), Ok)
    }

    pub(super) fn source(&self, path: &Path) -> Result<Source, ReadError> {
        Source::decode(&path.to_string_lossy(), &self.bytes(path)?)
    }

    /// The folder of CSV files that a network is read from, or was.
    pub(crate) fn folder_of<'a>(&'a self, network: &'a Path) -> Option<&'a Path> {
        self.given_network(network).map_or_else(|| folder_of(network), |given| given.provenance.folder.as_deref())
    }

    /// Whether they could change a network.
    pub(super) fn add_anything(&self) -> bool {
        let has_tables = self.prices.is_some() || self.risks.is_some() || !self.add_demands.is_empty();
        let changes = self.percentile.is_some() || self.candidates.is_some() || self.merge_directions;
        self.gives_demands() || has_tables || changes || !self.columns.is_empty()
    }

    pub(crate) fn replaces_demands(&self) -> bool {
        !self.demands.is_empty()
    }

    pub(super) fn gives_demands(&self) -> bool {
        self.replaces_demands() || self.gravity.is_some()
    }
}
