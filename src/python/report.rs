//! Results: a design's report, a bench, and the check's verdict.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;

use super::Network;
use super::call::{Call, bad_input, json, not_written, refusal};
use crate::{Format, Output, Plan, Syntax};

#[pyclass(frozen, module = "muc._muc")]
pub(super) struct Report(pub crate::Report);

#[pyclass(frozen, module = "muc._muc")]
pub(super) struct Bench(pub crate::Bench);

impl Report {
    /// The records of one period or of all, as JSON. They are `null` for a period that the network does not have.
    fn in_period<T: serde::Serialize>(
        &self,
        py: Python,
        period: Option<&str>,
        list: fn(&Plan) -> T,
    ) -> PyResult<String> {
        let plan = self.0.plan();
        py.detach(|| match period {
            Some(period) => json(&plan.in_period(period).as_ref().map(list)),
            None => json(&list(plan)),
        })
    }
}

#[pymethods]
impl Report {
    fn json(&self, py: Python) -> PyResult<String> {
        py.detach(|| json(&self.0))
    }

    fn summary(&self, py: Python) -> String {
        py.detach(|| self.0.summary())
    }

    fn headline(&self) -> String {
        self.0.headline()
    }

    fn map(&self, py: Python) -> PyResult<String> {
        py.detach(|| Ok(String::from_utf8_lossy(&self.0.render(Format::Map).map_err(not_written)?).into()))
    }

    fn solution(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.0.plan().solution(Syntax::Native).map_err(not_written))
    }

    fn unmet_demands(&self, py: Python) -> Vec<String> {
        py.detach(|| self.0.plan().unmet_demands())
    }

    fn peak_usage(&self) -> f64 {
        self.0.plan().peak_usage()
    }

    fn network(&self) -> Network {
        let problem = self.0.plan().problem();
        Network(Arc::new(problem.network().clone().with_model(problem.model())))
    }

    fn links(&self, py: Python, period: Option<&str>) -> PyResult<String> {
        self.in_period(py, period, Plan::link_records)
    }

    fn flows(&self, py: Python, period: Option<&str>) -> PyResult<String> {
        self.in_period(py, period, Plan::flows)
    }

    fn failures(&self, py: Python, period: Option<&str>) -> PyResult<String> {
        self.in_period(py, period, Plan::failures)
    }

    fn steps(&self, py: Python) -> PyResult<String> {
        self.in_period(py, None, Plan::steps)
    }

    /// Counted from 1.
    fn year(&self, year: i64) -> PyResult<Self> {
        let own = usize::try_from(year).ok().and_then(|year| self.0.plan().year(year.checked_sub(1)?));
        let none = || refusal(format!("there is no year {year}; the years are 1 to {}", self.0.plan().years()));
        Ok(Self(crate::Report::of(own.ok_or_else(none)?)))
    }

    fn save(&self, py: Python, path: PathBuf, beside: Vec<(String, Py<Self>)>) -> PyResult<()> {
        py.detach(|| {
            let report =
                beside.iter().fold(self.0.clone(), |report, (name, other)| report.beside(name, other.get().0.plan()));
            let outputs = Output::all(&[path], None, self.0.plan().problem()).map_err(not_written)?;
            outputs.iter().try_for_each(|output| output.write(&report)).map_err(not_written)
        })
    }
}

#[pymethods]
impl Bench {
    fn json(&self, py: Python) -> PyResult<String> {
        py.detach(|| json(&self.0))
    }

    fn tables(&self, py: Python) -> String {
        py.detach(|| self.0.to_string())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path).map_err(not_written))
    }
}

/// Returns the JSON, the text and the notes.
#[pyfunction]
pub(super) fn check(py: Python, call: Call) -> PyResult<(String, String, Vec<String>)> {
    py.detach(|| {
        let (judgement, unranked) = call.request()?.judge().map_err(bad_input)?;
        Ok((
            json(&judgement)?,
            judgement.to_string(),
            judgement.problem().warnings().into_iter().chain(unranked).collect(),
        ))
    })
}
