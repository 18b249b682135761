//! Exact hardening plans for radial power distribution networks.
//!
//! A storm may break a given number of lines and generators, but none that is hardened. The network
//! then runs as well as it can, on its sources and as microgrids. gridharden solves
//!
//! ```text
//! minimise over plans within the budget
//!     the maximum over damage that the plan allows
//!         of the expected, weighted energy that the best dispatch does not serve
//! ```
//!
//! and returns the plan with a lower and an upper bound that prove it.
//!
//! ```
//! use gridharden::{Example, Options, Status, solve};
//!
//! // For a file of your own: `Study::load("study.toml")?`.
//! let study = Example::named("ieee33")?.load()?.with_budget(4.0)?;
//! let solution = solve(&study, &Options::default())?;
//!
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.plan.lines, ["L1-2", "L2-3", "L3-23", "L23-24"]);
//! assert!((solution.objective - 3735.75).abs() < 0.01);
//! # Ok::<(), gridharden::Error>(())
//! ```
//!
//! [`assess`] finds the worst case of a given plan, [`sweep`] the curve of worst case against
//! money, and [`solve_for_target`] the cheapest plan that meets a target. [`Report`] writes a result
//! as a page and as exports. [`StudyBuilder`] makes a study in code, and [`Error::faults`] says where
//! one is wrong.

mod builder;
mod dispatch;
mod encoding;
mod error;
mod example;
mod experiments;
mod fault;
mod index;
mod init;
mod inspect;
mod io;
mod lp;
mod network;
mod portfolio;
mod report;
mod result;
mod solve;
mod stop;
mod study;
#[cfg(test)]
mod testing;
mod wording;
mod workers;

pub use builder::{Bus, Generator, Line, Storage, StudyBuilder};
pub use error::{Error, Place, Position, Result};
pub use example::Example;
pub use experiments::{ExperimentResults, ExperimentRun, Experiments};
pub use fault::{ErrorKind, Fault};
pub use init::{Init, Written};
pub use inspect::inspect;
#[cfg(any(test, fuzzing))]
pub use io::fuzz_targets;
pub use io::{StudyFiles, read_plan};
pub use portfolio::{FeederData, Member, Portfolio, PortfolioProgress, Task, TaskOutcome};
pub use report::{Curve, Report, Table};
pub use result::{AcCheck, AcFigures, AcIsland, Inspection, PowerFlow};
pub use result::{Assessment, IfDropped, Impact, RankedPlan, StormResult, WithoutSwitching};
pub use result::{Assumption, BothObjectives, CauseLoss, Comparison, Economics};
pub use result::{
    Baseline, DamageResult, IslandKind, IslandResult, Iteration, PlanResult, ProjectResult,
    Question, RouteResult, Solution, Status, Switching, TargetResult,
};
pub use result::{CurvePoint, FailedFeeder, FeederResult, Outlay};
pub use result::{Dropped, OwnOptimum, Programme, ProgrammeYear};
pub use result::{Estimate, Outcomes, Simulation, Statistics};
pub use result::{Importance, ItemKind, RankedItem, Ranking};
pub use result::{Indices, Reliability, ReturnLoss, Yearly, YearlyLoss};
pub use result::{PortfolioResult, PortfolioStatus, WorstShed};
pub use solve::{Master, Method, Options, assess, assess_damage, assess_damage_with, rank, solve};
pub use solve::{MonteCarlo, simulate};
pub use solve::{Sweep, sweep};
pub use solve::{Target, solve_for_target};
pub use solve::{programme, replay};
pub use study::{Isolation, Objective, Overrides, Study, Units};
