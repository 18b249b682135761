//! A study, with the files that let it be pickled.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use gridharden::StudyFiles;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::errors::{json, parsed, raised};
use crate::request::{Command, Settings};
use crate::waiting::wait_for;

#[pyclass(frozen, module = "gridharden._native")]
pub(crate) struct Study {
    pub study: gridharden::Study,
    pub files: StudyFiles,
}

impl Study {
    fn read(
        py: Python,
        read: impl FnOnce() -> gridharden::Result<(gridharden::Study, StudyFiles)> + Send,
    ) -> PyResult<Self> {
        py.detach(read).map(|(study, files)| Self { study, files }).map_err(raised)
    }
}

#[pymethods]
impl Study {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        Self::read(py, || StudyFiles::read(path))
    }

    #[staticmethod]
    fn from_texts(
        py: Python,
        name: &str,
        text: &str,
        texts: BTreeMap<String, String>,
    ) -> PyResult<Self> {
        Self::read(py, || StudyFiles::from_texts(name, text, texts))
    }

    #[staticmethod]
    fn unpack(py: Python, packed: &str) -> PyResult<Self> {
        let files: StudyFiles = parsed(packed)?;
        Self::read(py, || Ok((files.load()?, files)))
    }

    fn pack(&self) -> String {
        json(&self.files)
    }

    fn name(&self) -> &str {
        self.study.name()
    }

    fn warnings(&self) -> Vec<String> {
        self.study.warnings().to_vec()
    }

    fn digest(&self) -> String {
        self.study.digest()
    }

    fn inspect(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.files.inspect()).map(json).map_err(raised)
    }

    /// The rows of the table `buses`, `lines` or `generators`, or else those of `storage`.
    fn rows(&self, table: &str) -> String {
        let study = &self.study;
        let rows: Vec<Value> = match table {
            "buses" => study.buses().map(|bus| json!(bus)).collect(),
            "lines" => study.lines().map(|own| zoned(own, |line| &mut line.zones)).collect(),
            "generators" => {
                study.generators().map(|own| zoned(own, |unit| &mut unit.zones)).collect()
            }
            _ => study.storage().map(|unit| json!(unit)).collect(),
        };
        json(rows)
    }

    fn merged_lines(&self) -> BTreeMap<&str, &str> {
        self.study.merged_lines().collect()
    }

    /// `request` holds both the command and its settings.
    fn ask(&self, py: Python, request: &str) -> PyResult<String> {
        let (command, settings): (Command, Settings) = (parsed(request)?, parsed(request)?);
        let interrupt = Arc::default();
        let work =
            || command.run(&settings.applied_to(&self.study)?, &settings.options(&interrupt)?);
        wait_for(py, &interrupt, || Ok(()), work)
    }
}

/// The row of an item. A map may have put it in several zones, which then share one cell.
fn zoned<T: serde::Serialize>(mut item: T, zones: fn(&mut T) -> &mut Vec<String>) -> Value {
    let zones = zones(&mut item);
    if zones.len() > 1 {
        *zones = vec![zones.join("; ")];
    }
    json!(item)
}
