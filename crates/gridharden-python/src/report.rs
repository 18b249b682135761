//! From the JSON of a result to its text, page, tables and files.

use std::path::PathBuf;

use gridharden::{Curve, Inspection, PortfolioResult, Programme, Ranking, Simulation, Solution};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::errors::{json, parsed, raised};
use crate::request::Settings;
use crate::study::Study;

#[pyclass(frozen, module = "gridharden._native")]
pub(crate) struct Report(gridharden::Report);

#[pymethods]
impl Report {
    /// `kind` is the name of the Python class of `result`.
    #[new]
    fn new(py: Python, study: &Study, settings: &str, kind: &str, result: &str) -> PyResult<Self> {
        let study = parsed::<Settings>(settings)?.applied_to(&study.study).map_err(raised)?;
        let report = py.detach(|| -> PyResult<_> {
            Ok(match kind {
                "Sweep" => gridharden::Report::of_sweep(&study, &parsed::<Vec<_>>(result)?),
                "Simulation" => gridharden::Report::of_simulation(&study, &parsed(result)?),
                _ => gridharden::Report::new(&study, &parsed(result)?),
            })
        });
        report?.map(Self).map_err(raised)
    }

    fn html(&self, py: Python) -> String {
        py.detach(|| self.0.html())
    }

    fn map_svg(&self, py: Python) -> String {
        py.detach(|| self.0.map_svg())
    }

    fn tables(&self, py: Python) -> String {
        py.detach(|| json(self.0.tables()))
    }

    fn by_bus(&self) -> String {
        json(self.0.by_bus())
    }

    fn snapshot(&self) -> String {
        json(self.0.snapshot())
    }

    fn write_page(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write_page(path)).map_err(raised)
    }

    fn write_folder(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write_folder(folder)).map_err(raised)
    }
}

/// What the command line prints for a result of the Python class called `kind`.
#[pyfunction]
pub(crate) fn summary(kind: &str, result: &str) -> PyResult<String> {
    Ok(match kind {
        "Solution" => parsed::<Solution>(result)?.to_string(),
        "Sweep" => Curve::new(&parsed::<Vec<_>>(result)?).to_string(),
        "Programme" => parsed::<Programme>(result)?.to_string(),
        "Simulation" => parsed::<Simulation>(result)?.to_string(),
        "Ranking" => parsed::<Ranking>(result)?.to_string(),
        "Inspection" => parsed::<Inspection>(result)?.to_string(),
        "PortfolioResult" => parsed::<PortfolioResult>(result)?.to_string(),
        _ => return Err(PyKeyError::new_err(kind.to_owned())),
    })
}

#[pyfunction]
pub(crate) fn portfolio_page(result: &str) -> PyResult<String> {
    Ok(parsed::<PortfolioResult>(result)?.html())
}

#[pyfunction]
pub(crate) fn portfolio_tables(result: &str) -> PyResult<String> {
    Ok(json(parsed::<PortfolioResult>(result)?.tables()))
}
