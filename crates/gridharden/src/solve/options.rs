//! How to search, and when to stop.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::result::{Importance, Iteration};
use crate::workers;

/// A way to find the best plan. All give the same objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Search that uses the network's radial shape. By far the fastest.
    #[default]
    Tree,
    /// The paper's parametric column-and-constraint generation, with ties broken by importance.
    PccgEnhanced,
    /// The same without importance.
    Pccg,
    /// Basic column-and-constraint generation.
    Ccg,
    /// The modified Benders decomposition that the paper compares with.
    Benders,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Tree, Self::PccgEnhanced, Self::Pccg, Self::Ccg, Self::Benders];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tree => "tree",
            Self::PccgEnhanced => "pccg-enhanced",
            Self::Pccg => "pccg",
            Self::Ccg => "ccg",
            Self::Benders => "benders",
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::Input(format!("there is no method {name:?}; use one of {}", known.join(", ")))
        })
    }
}

/// How the paper's methods solve their master problem. Both ways give the same objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Master {
    /// A search that branches on the damage of each cut. Much the faster for plans of few projects.
    #[default]
    Search,
    /// One mixed-integer program, as in the paper.
    Milp,
}

impl Master {
    /// Every way.
    pub const ALL: &[Self] = &[Self::Search, Self::Milp];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Milp => "milp",
        }
    }
}

impl FromStr for Master {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|master| master.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|master| master.name()).collect();
            Error::Input(format!("there is no master {name:?}; use {}", known.join(" or ")))
        })
    }
}

pub(super) type Progress = Arc<dyn Fn(&Iteration) + Send + Sync>;

/// Settings for a search. Start from `Options::default()`.
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) master: Option<Master>,
    pub(crate) importance: Option<Importance>,
    pub(crate) gap: f64,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) threads: Option<usize>,
    pub(crate) explain: bool,
    pub(crate) interrupt: Option<Arc<AtomicBool>>,
    pub(super) progress: Option<Progress>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            master: None,
            importance: None,
            gap: 1e-4,
            time_limit: None,
            threads: None,
            explain: true,
            interrupt: None,
            progress: None,
        }
    }
}

impl Options {
    /// The method that `solve` uses.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// How the paper's methods solve their master problem. The `tree` method has none.
    pub fn master(mut self, master: Master) -> Self {
        self.master = Some(master);
        self
    }

    /// What `rank` and the `pccg-enhanced` method rank by. The default is the study's `importance`
    /// column if it has one, and else the shed.
    pub fn importance(mut self, importance: Importance) -> Self {
        self.importance = Some(importance);
        self
    }

    /// Stop once `upper_bound − lower_bound ≤ gap · upper_bound + 1e-6`. The default is 1e-4.
    pub fn gap(mut self, gap: f64) -> Self {
        self.gap = gap;
        self
    }

    /// Stop after this long, with the best plan so far and true bounds.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Use at most this many threads; by default one for each core. It does not change the result.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Whether to go on, once the result is proved, to each storm's worst case, each project's
    /// worth, the plan that ranking buys and what switching is worth. The default is yes.
    ///
    /// That takes at most 5 s or as long as the search did, and keeps within the time limit.
    pub fn explain(mut self, explain: bool) -> Self {
        self.explain = explain;
        self
    }

    /// Stop as at a time limit once `flag` is set.
    pub fn interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupt = Some(flag);
        self
    }

    /// Call `report` whenever a bound moves.
    pub fn progress(mut self, report: impl Fn(&Iteration) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(report));
        self
    }

    pub(crate) fn thread_count(&self) -> usize {
        workers::thread_count(self.threads)
    }

    /// Runs `work` so that its parallel parts keep to the number of threads.
    pub(crate) fn in_parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.thread_count()).build();
        let pool = pool.map_err(|error| Error::Solver(format!("no threads to be had: {error}")))?;
        Ok(pool.install(work))
    }

    pub(crate) fn check(&self) -> Result<()> {
        if !(0.0..1.0).contains(&self.gap) {
            return Err(Error::Input(format!(
                "the gap is {}; give a fraction from 0 to below 1, such as 0.01 for 1 %",
                self.gap
            )));
        }
        if self.threads == Some(0) {
            return Err(Error::Input("the number of threads is 0; give 1 or more".into()));
        }
        Ok(())
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("master", &self.master)
            .field("importance", &self.importance)
            .field("gap", &self.gap)
            .field("time_limit", &self.time_limit)
            .field("threads", &self.threads)
            .field("explain", &self.explain)
            .finish_non_exhaustive()
    }
}
