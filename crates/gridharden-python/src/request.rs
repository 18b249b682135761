//! A call from Python, whose keywords are the command line's flags. Python has checked their types.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use gridharden::{MonteCarlo, Options, Overrides, Result, Study, Sweep};
use serde::Deserialize;

use crate::errors::json;

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub(crate) enum Command {
    Solve {
        target_shed: Option<String>,
    },
    Assess {
        harden: Vec<String>,
    },
    AssessDamage {
        damage: Vec<String>,
    },
    Replay {
        harden: Vec<String>,
        damage: Vec<String>,
    },
    Programme {
        budgets: Vec<f64>,
    },
    Sweep {
        budgets: Vec<f64>,
        line_counts: Vec<usize>,
        generator_counts: Vec<usize>,
    },
    Simulate {
        harden: Vec<String>,
        samples: Option<usize>,
        seed: Option<u64>,
        storm: Option<String>,
    },
    Rank,
}

#[derive(Deserialize)]
pub(crate) struct Settings {
    budget: Option<f64>,
    line_failures: Option<usize>,
    generator_failures: Option<usize>,
    value_of_lost_load: Option<f64>,
    failure_rate_per_km: Option<f64>,
    switching: Option<bool>,
    isolation: Option<String>,
    method: Option<String>,
    objective: Option<String>,
    master: Option<String>,
    importance: Option<String>,
    gap: Option<f64>,
    time_limit: Option<f64>,
    pub total_time_limit: Option<f64>,
    threads: Option<usize>,
    explain: Option<bool>,
}

/// `base`, with `value` set if there is one.
fn with<T, V>(base: T, value: Option<V>, set: impl FnOnce(T, V) -> T) -> T {
    match value {
        Some(value) => set(base, value),
        None => base,
    }
}

impl Settings {
    /// The changes that a portfolio takes too.
    pub(crate) fn overrides(&self) -> Result<Overrides> {
        let isolation = self.isolation.as_deref().map(str::parse).transpose()?;
        let overrides = with(Overrides::default(), self.switching, Overrides::switching);
        let objective = self.objective.as_deref().map(str::parse).transpose()?;
        let overrides = with(overrides, objective, Overrides::objective);
        Ok(with(overrides, isolation, Overrides::isolation))
    }

    pub(crate) fn applied_to(&self, study: &Study) -> Result<Study> {
        let study = self.overrides()?.applied_to(study.clone())?;
        let study = with(study, self.line_failures, Study::with_line_failures);
        let study = with(study, self.generator_failures, Study::with_generator_failures);
        let study = self.budget.into_iter().try_fold(study, Study::with_budget)?;
        let study =
            self.value_of_lost_load.into_iter().try_fold(study, Study::with_value_of_lost_load)?;
        self.failure_rate_per_km.into_iter().try_fold(study, Study::with_failure_rate_per_km)
    }

    pub(crate) fn options(&self, interrupt: &Arc<AtomicBool>) -> Result<Options> {
        let method = self.method.as_deref().map(str::parse).transpose()?;
        let master = self.master.as_deref().map(str::parse).transpose()?;
        let importance = self.importance.as_deref().map(str::parse).transpose()?;
        // A limit too long to count is none.
        let limit = self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let options = with(Options::default(), method, Options::method);
        let options = with(options, master, Options::master);
        let options = with(options, importance, Options::importance);
        let options = with(options, self.gap, Options::gap);
        let options = with(options, limit, Options::time_limit);
        let options = with(options, self.threads, Options::threads);
        Ok(with(options, self.explain, Options::explain).interrupt(interrupt.clone()))
    }
}

impl Command {
    /// The JSON that the command line would print.
    pub(crate) fn run(self, study: &Study, options: &Options) -> Result<String> {
        match self {
            Self::Solve { target_shed: None } => gridharden::solve(study, options).map(json),
            Self::Solve { target_shed: Some(target) } => {
                gridharden::solve_for_target(study, target.parse()?, options).map(json)
            }
            Self::Assess { harden } => gridharden::assess(study, &harden, options).map(json),
            Self::AssessDamage { damage } => {
                gridharden::assess_damage_with(study, &damage, options).map(json)
            }
            Self::Replay { harden, damage } => {
                gridharden::replay(study, &harden, &damage, options).map(json)
            }
            Self::Programme { budgets } => {
                gridharden::programme(study, &budgets, options).map(json)
            }
            Self::Sweep { budgets, line_counts, generator_counts } => {
                let settings = Sweep::default().budgets(budgets).line_failures(line_counts);
                gridharden::sweep(study, &settings.generator_failures(generator_counts), options)
                    .map(json)
            }
            Self::Simulate { harden, samples, seed, storm } => {
                let storms = with(MonteCarlo::default(), samples, MonteCarlo::samples);
                let storms = with(with(storms, seed, MonteCarlo::seed), storm, MonteCarlo::storm);
                gridharden::simulate(study, &harden, &storms, options).map(json)
            }
            Self::Rank => gridharden::rank(study, options).map(json),
        }
    }
}
