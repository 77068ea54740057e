//! `muc._muc`, on which the package in `python/` stands. Keywords make a request as the program's flags do, so they
//! mean and refuse the same. Records leave as JSON.

mod call;
mod grid;
mod network;
mod report;
mod search;

use std::sync::Arc;

use pyo3::prelude::*;

#[pyclass(frozen, module = "muc._muc")]
struct Network(Arc<crate::Network>);

#[pymodule(name = "_muc")]
mod module {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::python::Network;
    #[pymodule_export]
    use crate::python::network::{bundled, describe, export};
    #[pymodule_export]
    use crate::python::report::{Bench, Report, check};
    #[pymodule_export]
    use crate::python::search::{Experiment, Job};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `muc` program, and returns its exit code.
    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crate::cli::exit_code_of(arguments))
    }
}
