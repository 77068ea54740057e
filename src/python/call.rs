//! What Python hands over, and the exceptions that it gets back.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use pyo3::prelude::*;

use super::Network;
use super::grid::Rows;
use crate::request::{Flag, Request};
use crate::{ReadError, SolveError, Unsolved};

mod exceptions {
    pyo3::import_exception!(muc._errors, InputError);
    pyo3::import_exception!(muc._errors, WriteError);
    pyo3::import_exception!(muc._errors, NoDesign);
    pyo3::import_exception!(muc._errors, Infeasible);
}

/// A command with its keywords, and what is in memory under the names that they have for it.
#[derive(FromPyObject)]
pub(super) struct Call {
    command: String,
    operands: Vec<PathBuf>,
    /// The values of each keyword that is given. A switch that is on has none.
    keywords: HashMap<String, Vec<OsString>>,
    files: HashMap<String, Vec<u8>>,
    grids: HashMap<String, Rows>,
    networks: HashMap<String, Py<Network>>,
}

impl Call {
    pub fn request(&self) -> PyResult<Request> {
        let command = self.command.parse().map_err(refusal)?;
        let values_of = |flag: &Flag| self.keywords.get(&flag.name.replace('-', "_")).cloned();
        let mut request = Request::new(command, self.operands.clone(), values_of).map_err(refusal)?;
        for (name, bytes) in &self.files {
            request.setup.read.give_file(name, &bytes[..]);
        }
        for (name, Rows(grid)) in &self.grids {
            request.setup.read.give_grid(name, grid.clone());
        }
        for (name, network) in &self.networks {
            request.setup.read.give_network(name, network.get().0.clone());
        }
        Ok(request)
    }
}

pub(super) fn refusal(why: impl Display) -> PyErr {
    exceptions::InputError::new_err(why.to_string())
}

pub(super) fn bad_input(error: ReadError) -> PyErr {
    exceptions::InputError::new_err((error.to_string(), error.line()))
}

pub(super) fn not_written(error: impl Display) -> PyErr {
    exceptions::WriteError::new_err(error.to_string())
}

pub(super) fn no_design(unsolved: &Unsolved) -> PyErr {
    match unsolved.error() {
        SolveError::Infeasible(_) => exceptions::Infeasible::new_err(unsolved.to_string()),
        _ => exceptions::NoDesign::new_err(unsolved.to_string()),
    }
}

pub(super) fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(refusal)
}
