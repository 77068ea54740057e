//! Networks: opened, listed, edited and written.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::Network;
use super::call::{Call, bad_input, json, not_written, refusal};
use super::grid::Rows;
use crate::{Edit, ReadError, ReadOptions};

pub(super) fn edits_of(text: &str) -> PyResult<Vec<Edit>> {
    serde_json::from_str(text).map_err(|error| refusal(format!("an edit has a value of the wrong kind: {error}")))
}

impl Network {
    /// Its own model gets the kind of link that is asked for.
    fn read(
        call: &Call,
        read: impl FnOnce(PathBuf, &ReadOptions) -> Result<crate::Network, ReadError>,
    ) -> PyResult<Self> {
        let request = call.request()?;
        let options = request.setup.read;
        let network = read(request.network, &options).map_err(bad_input)?;
        let model = options.links.map_or(network.model(), |links| network.model().links(links));
        Ok(Self(Arc::new(network.with_model(model))))
    }
}

#[pymethods]
impl Network {
    #[staticmethod]
    fn open(py: Python, call: Call) -> PyResult<Self> {
        py.detach(|| Self::read(&call, crate::Network::open_with))
    }

    /// What the call has in the place of a network is its name.
    #[staticmethod]
    fn of_tables(py: Python, call: Call, tables: BTreeMap<String, Rows>) -> PyResult<Self> {
        let tables: Vec<_> = tables.iter().map(|(about, Rows(grid))| (about.as_str(), grid.clone())).collect();
        py.detach(|| {
            Self::read(&call, |name, options| crate::Network::from_grids(&name.to_string_lossy(), &tables, options))
        })
    }

    /// Likewise.
    #[staticmethod]
    fn of_graph(py: Python, call: Call, json: &str) -> PyResult<Self> {
        let read = |name: PathBuf, options: &ReadOptions| {
            crate::Network::parse_with(&name.to_string_lossy(), json.as_bytes(), options)
        };
        py.detach(|| Self::read(&call, read))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn model(&self) -> String {
        self.0.model().to_string()
    }

    fn notes(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn nodes(&self) -> PyResult<String> {
        json(&self.0.list_nodes())
    }

    fn links(&self) -> PyResult<String> {
        json(&self.0.list_links())
    }

    fn demands(&self) -> PyResult<String> {
        json(&self.0.list_demands())
    }

    fn traffic(&self) -> PyResult<String> {
        json(&self.0.list_traffic())
    }

    fn edit(&self, edits: &str) -> PyResult<Self> {
        Ok(Self(Arc::new(self.0.edit(&edits_of(edits)?).map_err(bad_input)?)))
    }

    /// Returns what the program would say of it.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        py.detach(|| self.0.save(path).map_err(not_written))
    }
}

#[pyfunction]
pub(super) fn bundled() -> Vec<(&'static str, &'static str)> {
    crate::Network::bundled().collect()
}

#[pyfunction]
pub(super) fn describe(py: Python, call: Call) -> PyResult<String> {
    py.detach(|| Ok(call.request()?.problem().map_err(bad_input)?.description()))
}

/// Returns what the program would say of it.
#[pyfunction]
pub(super) fn export(py: Python, call: Call) -> PyResult<Vec<String>> {
    py.detach(|| {
        let request = call.request()?;
        let problem = request.problem().map_err(bad_input)?;
        let mut lines: Vec<String> = request.notes_on_export().iter().map(|note| format!("note: {note}")).collect();
        problem.export(&request.outputs, request.strong, |line| lines.push(line.into())).map_err(not_written)?;
        Ok(lines)
    })
}
