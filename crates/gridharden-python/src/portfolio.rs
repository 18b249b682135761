//! A portfolio, to be run on local threads or round by round on a cluster.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use gridharden::Member;
use pyo3::prelude::*;

use crate::errors::{json, parsed, raised};
use crate::request::Settings;
use crate::study::Study;
use crate::waiting::wait_for;

#[derive(FromPyObject)]
enum Listed<'py> {
    Study(Bound<'py, Study>),
    Path(PathBuf),
}

#[pyclass(module = "gridharden._native")]
pub(crate) struct Portfolio {
    portfolio: gridharden::Portfolio,
    interrupt: Arc<AtomicBool>,
}

#[pymethods]
impl Portfolio {
    #[new]
    fn new(
        py: Python,
        studies: Vec<Listed>,
        budget: f64,
        settings: &str,
        out: Option<PathBuf>,
    ) -> PyResult<Self> {
        let members = studies.into_iter().map(|listed| match listed {
            Listed::Study(study) => Member::Files(study.get().files.clone()),
            Listed::Path(path) => Member::Path(path),
        });
        let (members, interrupt) = (members.collect(), Arc::default());
        let settings = parsed::<Settings>(settings)?;
        let options = settings.options(&interrupt).map_err(raised)?;
        let overrides = settings.overrides().map_err(raised)?;
        let limit = settings.total_time_limit.and_then(|s| Duration::try_from_secs_f64(s).ok());
        let portfolio = py.detach(|| {
            let portfolio =
                gridharden::Portfolio::with_overrides(members, budget, overrides, &options)?;
            let portfolio =
                limit.into_iter().fold(portfolio, gridharden::Portfolio::total_time_limit);
            out.into_iter().try_fold(portfolio, gridharden::Portfolio::saved_in)
        });
        Ok(Self { portfolio: portfolio.map_err(raised)?, interrupt })
    }

    /// Runs it on local threads. `show` is called with each new line of progress.
    fn solve(&mut self, py: Python, show: &Bound<PyAny>) -> PyResult<String> {
        let latest = Mutex::new(None);
        let swap =
            |line| std::mem::replace(&mut *latest.lock().expect("nothing panics here"), line);
        let tick = || swap(None).map_or(Ok(()), |line| show.call1((line,)).map(drop));
        let portfolio = &mut self.portfolio;
        let work = || portfolio.solve(|now| drop(swap(Some(now.to_string())))).map(json);
        wait_for(py, &self.interrupt, tick, work)
    }

    fn next_round(&mut self, py: Python) -> Vec<Task> {
        py.detach(|| self.portfolio.next_round()).into_iter().flatten().map(Task).collect()
    }

    /// As JSON, for [`FeederData`].
    fn data_for(&self, task: &Task) -> PyResult<String> {
        self.portfolio.data_for(&task.0).map(json).map_err(raised)
    }

    /// Returns the line of progress.
    fn record(&mut self, py: Python, outcome: &str) -> PyResult<String> {
        py.detach(|| self.portfolio.record(parsed(outcome)?).map_err(raised))?;
        Ok(self.portfolio.progress().to_string())
    }

    fn interrupt(&self) {
        self.interrupt.store(true, Ordering::Relaxed);
    }

    fn finish(&self, py: Python) -> PyResult<String> {
        py.detach(|| self.portfolio.finish()).map(json).map_err(raised)
    }
}

#[pyclass(frozen, module = "gridharden._native")]
pub(crate) struct Task(gridharden::Task);

#[pymethods]
impl Task {
    #[staticmethod]
    fn unpack(packed: &str) -> PyResult<Self> {
        parsed(packed).map(Self)
    }

    fn pack(&self) -> String {
        json(&self.0)
    }

    fn feeder(&self) -> usize {
        self.0.feeder()
    }

    fn run(&self, py: Python, data: &FeederData) -> String {
        py.detach(|| json(self.0.run(&data.0, &Arc::default())))
    }

    fn failure(&self, message: &str) -> String {
        json(self.0.failure(message))
    }
}

#[pyclass(frozen, module = "gridharden._native")]
pub(crate) struct FeederData(gridharden::FeederData);

#[pymethods]
impl FeederData {
    #[staticmethod]
    fn unpack(packed: &str) -> PyResult<Self> {
        parsed(packed).map(Self)
    }

    fn pack(&self) -> String {
        json(&self.0)
    }
}
