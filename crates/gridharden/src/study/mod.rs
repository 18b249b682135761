//! A whole problem: the network, the threat, the budget and the scenarios.

mod average;
mod costs;
mod digest;
mod faults;
mod file_objects;
mod fragility;
mod hardening;
mod hypercube;
mod lookup;
mod offers;
mod operation;
mod overrides;
mod risk;
mod switching;
mod targets;
mod threat;
mod units;

use std::sync::Arc;

pub(crate) use costs::Costs;
pub(crate) use faults::StormFaults;
pub(crate) use file_objects::{FileBus, FileLine, FileObjects, FileUnit, Nodes, Piece};
pub(crate) use fragility::{Curve, Fragility};
pub(crate) use hardening::{Hardening, Plan, Project, ProjectId};
pub(crate) use hypercube::Hypercube;
pub(crate) use lookup::ItemIds;
pub(crate) use offers::{Purchase, Treatment};
pub(crate) use operation::{BusLoad, Operation, ReactiveShedding, Scenario};
pub use overrides::Overrides;
pub use risk::Objective;
pub(crate) use risk::{Discounting, EVERYDAY, HARDEN, Measure, Risk};
pub use switching::Isolation;
pub(crate) use threat::{Failures, Footprint, Outline, Storm, Threat, WIND};
pub(crate) use units::KM_PER_MILE;
pub use units::Units;

use crate::error::{Error, Result};
use crate::network::{Item, Network, StorageId};

/// Costs are decimal fractions, so a sum that equals the budget may exceed it by this share.
pub(crate) const COST_ROUNDING: f64 = 1e-12;

/// A checked hardening problem. Cloning one is cheap.
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) name: String,
    pub(crate) network: Arc<Network>,
    pub(crate) operation: Arc<Operation>,
    pub(crate) hardening: Arc<Hardening>,
    pub(crate) threat: Threat,
    pub(crate) risk: Arc<Risk>,
    pub(crate) budget: f64,
    /// Money for each kWh not served.
    pub(crate) value_of_lost_load: Option<f64>,
    pub(crate) units: Units,
    pub(crate) file_objects: Arc<FileObjects>,
    pub(crate) warnings: Vec<String>,
}

impl Study {
    /// The study's `name`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a user should know about how the files were read, and about settings without effect.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same study with another budget, which must be a finite number and not negative.
    pub fn with_budget(mut self, budget: f64) -> Result<Self> {
        self.budget = amount("the budget", budget)?;
        Ok(self)
    }

    /// The same study with each kWh not served counted as this much money. It changes no plan.
    pub fn with_value_of_lost_load(mut self, per_kwh: f64) -> Result<Self> {
        self.value_of_lost_load = Some(amount("the value of lost load", per_kwh)?);
        Ok(self)
    }

    /// The same study with another number of lines that may fail. A storm's own count stands.
    #[must_use]
    pub fn with_line_failures(mut self, count: usize) -> Self {
        self.threat.failures.lines = count;
        self.warn_if_no_storm_takes("line_failures", |storm| storm.line_failures);
        self
    }

    /// The same study with another number of generators that may fail. A storm's own count stands.
    #[must_use]
    pub fn with_generator_failures(mut self, count: usize) -> Self {
        self.threat.failures.generators = count;
        self.warn_if_no_storm_takes("generator_failures", |storm| storm.generator_failures);
        self
    }

    fn warn_if_no_storm_takes(&mut self, key: &str, own: fn(&Storm) -> Option<usize>) {
        let storms = &self.threat.storms;
        if storms.is_empty() || storms.iter().any(|storm| own(storm).is_none()) {
            return;
        }
        let warning = format!(
            "the `{key}` of this run changes nothing, because every storm has its own; remove that \
             key from the storms that should follow the run"
        );
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The same study with this many failures for each km of line in one simulated storm.
    ///
    /// A line's own `failure_probability` stands, as do its curve and a storm's own rate.
    pub fn with_failure_rate_per_km(mut self, rate: f64) -> Result<Self> {
        self.threat.failure_rate_per_km = Some(amount("the failure rate per km", rate)?);
        Ok(self)
    }

    /// The same study, in which only the projects of `plan` can be bought.
    pub(crate) fn offering(&self, plan: &Purchase) -> Self {
        Self { hardening: Arc::new(self.hardening.offering(plan)), ..self.clone() }
    }

    /// The same study with only one of its storms.
    pub(crate) fn in_storm(&self, index: usize) -> Self {
        let mut study = self.clone();
        study.threat.storms = vec![self.threat.storms[index].clone()];
        study
    }

    /// The most that a plan may cost. Every method compares with this, not with the budget.
    pub(crate) fn spending_limit(&self) -> f64 {
        self.budget * (1.0 + COST_ROUNDING)
    }

    pub(crate) fn project_of(&self, item: Item) -> Option<ProjectId> {
        self.hardening.project_of(self.network.item_index(item))
    }

    /// One footprint for each storm, or a single one that reaches everywhere.
    pub(crate) fn footprints(&self) -> Vec<Footprint> {
        if self.threat.storms.is_empty() {
            return vec![self.footprint(&Storm::default())];
        }
        self.threat.storms.iter().map(|storm| self.footprint(storm)).collect()
    }

    fn footprint(&self, storm: &Storm) -> Footprint {
        let reaches = |item| {
            let own = &self.network.exposure(item).zones;
            storm.zones.as_ref().is_none_or(|zones| zones.iter().any(|zone| own.contains(zone)))
        };
        let items = self.network.items().enumerate();
        let exposed: Vec<bool> =
            items.map(|(index, item)| self.hardening.can_fail(index) && reaches(item)).collect();
        let (lines, generators) = exposed.split_at(self.network.lines().len());
        let count = |exposed: &[bool]| exposed.iter().filter(|&&exposed| exposed).count();
        let most = self.threat.failures;
        let failures = Failures {
            lines: storm.line_failures.unwrap_or(most.lines).min(count(lines)),
            generators: storm.generator_failures.unwrap_or(most.generators).min(count(generators)),
        };
        Footprint { failures, exposed }
    }

    /// The most that the kW of a storage unit may add up to over the periods of `scenario`.
    pub(crate) fn stored_kw_periods(&self, storage: StorageId, scenario: &Scenario) -> f64 {
        let unit = &self.network.storage()[storage];
        unit.energy_kwh * unit.efficiency * scenario.storage_factor(storage)
            / self.operation.hours_per_period
    }

    /// The kW that a storage unit can give in every period of `scenario`.
    pub(crate) fn steady_kw(&self, storage: StorageId, scenario: &Scenario) -> f64 {
        let spread = self.stored_kw_periods(storage, scenario) / scenario.load.len() as f64;
        spread.min(self.network.storage()[storage].p_max_kw)
    }
}

pub(crate) fn amount(what: &str, value: f64) -> Result<f64> {
    if value.is_finite() && value >= 0.0 {
        return Ok(value);
    }
    Err(Error::Input(format!("{what} is {value}; give a finite number that is 0 or more")))
}
