//! Python's tables, which arrive as lists of rows.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

use crate::{Grid, GridValue};

pub(super) struct Rows(pub Grid);

impl<'py> FromPyObject<'_, 'py> for Rows {
    type Error = PyErr;

    fn extract(rows: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let values = |row: PyResult<Bound<PyAny>>| row?.try_iter()?.map(|cell| value_of(&cell?)).collect();
        Ok(Self(Grid::new(rows.try_iter()?.map(values).collect::<PyResult<Vec<_>>>()?)))
    }
}

/// A whole number that is too long for 64 bits keeps its digits as text.
fn value_of(cell: &Bound<PyAny>) -> PyResult<GridValue> {
    if cell.is_instance_of::<PyFloat>() {
        Ok(GridValue::Number(cell.extract()?))
    } else if cell.is_instance_of::<PyInt>()
        && let Ok(whole) = cell.extract()
    {
        Ok(GridValue::Whole(whole))
    } else {
        Ok(GridValue::Text(cell.str()?.extract()?))
    }
}
