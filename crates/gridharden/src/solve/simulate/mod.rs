//! Monte Carlo storms: what a plan is worth in an ordinary storm, beside its worst case.

mod causes;
mod chances;
mod sampler;
mod statistics;
#[cfg(test)]
mod tests;

use causes::Untried;
use chances::{Kind, chances, prevented_item};
use sampler::LEAST_SAMPLES;
pub(super) use sampler::Sample;
pub(super) use statistics::mean;
use statistics::statistics;

use super::assumptions::{Counted, assumptions};
use super::monitor::Monitor;
use super::named_plan::named_purchase;
use super::names::{plan_result, purchase_result};
use super::{Options, meaning};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{Damage, Item};
use crate::result::{FORMAT, Outcomes, Simulation};
use crate::stop::Stop;
use crate::study::{Objective, Plan, Purchase, Study, Treatment};
use crate::wording::{counted, listed, quoted};

const MOST_SAMPLES: usize = 1_000_000;
/// With fewer storms than this behind a figure, its interval is rough.
const FEW: usize = 30;

/// A storm's figures are its shed, kWh and customer minutes without the plan, the same three with
/// it, and the shed avoided. These are where each starts.
const WITHOUT_PLAN: usize = 0;
const WITH_PLAN: usize = 3;
const AVOIDED: usize = 6;
type Storms = Sample<7>;

/// Which random storms [`simulate`] draws. Start from `MonteCarlo::default()`.
#[derive(Clone, Debug)]
#[must_use]
pub struct MonteCarlo {
    samples: usize,
    seed: u64,
    storm: Option<String>,
}

impl Default for MonteCarlo {
    fn default() -> Self {
        Self { samples: 10_000, seed: 0, storm: None }
    }
}

impl MonteCarlo {
    /// How many storms to draw, from 2 to 1,000,000. The default is 10,000.
    pub fn samples(mut self, samples: usize) -> Self {
        self.samples = samples;
        self
    }

    /// The same seed draws the same storms. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Draw only this storm of the study.
    pub fn storm(mut self, name: impl Into<String>) -> Self {
        self.storm = Some(name.into());
        self
    }
}

/// Draws storms from the failure probabilities, and finds what each loses with nothing hardened
/// and with these lines and generators hardened. The study's counts of failures play no part.
/// `ID=MEASURE` gives a line one of the study's measures.
///
/// Rare failures that lose much are drawn more often than they happen, and weighted down to match.
///
/// Of `options`, the threads, the time limit and the interrupt apply. If it is stopped early, the
/// result is that of the storms drawn so far.
pub fn simulate(
    study: &Study,
    harden: &[impl AsRef<str>],
    storms: &MonteCarlo,
    options: &Options,
) -> Result<Simulation> {
    let monitor = Monitor::start(options)?;
    if !(LEAST_SAMPLES..=MOST_SAMPLES).contains(&storms.samples) {
        return Err(Error::Input(format!(
            "the number of samples is {}; give from {LEAST_SAMPLES} to {MOST_SAMPLES}",
            storms.samples
        )));
    }
    let (purchase, notes) = named_purchase(study, harden)?;
    let plan = purchase.plan();
    let mut warnings = [study.warnings.clone(), notes].concat();
    let chances = chances(study, storms.storm.as_deref(), &purchase, &mut warnings)?;
    let evaluator = Evaluator::new(study);
    let (today, planned) = (evaluator.operator(&Plan::default()), evaluator.operator(&plan));
    let builds = study.built(&plan) != study.built(&Plan::default());
    warnings.extend(meaning::no_demand(evaluator.total_demand()));
    let unhardened = |item: &Item| {
        prevented_item(study, *item).is_none()
            && study.treatment_of(&purchase, *item) != Treatment::Whole
    };
    let figures = |damage: &Damage, stop: &Stop| {
        let left: Damage = damage.items().iter().copied().filter(unhardened).collect();
        let all = damage.items().iter().map(|&item| prevented_item(study, item).unwrap_or(item));
        let all: Damage = all.collect();
        let before = today.loss(&all, stop)?;
        let after = if left == all && !builds { before } else { planned.loss(&left, stop)? };
        Ok([
            before.shed,
            before.energy_kwh,
            before.customer_minutes,
            after.shed,
            after.energy_kwh,
            after.customer_minutes,
            before.shed - after.shed,
        ])
    };
    let draw = || Storms::mixed(&chances, figures, storms.samples, storms.seed, monitor.stop());
    let sample = options.in_parallel(draw)??;
    warnings.extend(doubts(&sample, storms.samples));
    warnings.extend(sample.untried.as_ref().and_then(|untried| unjudged(study, untried)));
    let failures = |chances: &[Kind], counts: &dyn Fn(&Item) -> bool| {
        let all = chances.iter().flat_map(|(share, own)| own.iter().map(move |own| (share, own)));
        all.filter(|(_, (item, _))| counts(item)).fold(0.0, |sum, (share, own)| sum + share * own.1)
    };
    let nothing = Purchase::of(study, &Plan::default());
    let as_today = self::chances(study, storms.storm.as_deref(), &nothing, &mut Vec::new())?;
    let has_measures = study.objective() == Objective::Expected
        || purchase.bought().any(|(_, treatment)| treatment != Treatment::Whole);
    let counted = Counted { storms: true, default_rate: false, everyday_faults: false };
    Ok(Simulation {
        format: FORMAT,
        study: study.name.clone(),
        units: study.units.clone(),
        storm: storms.storm.clone(),
        samples: sample.draws.len(),
        seed: storms.seed,
        demand: evaluator.total_demand(),
        value_of_lost_load: study.value_of_lost_load,
        plan: if has_measures {
            purchase_result(study, &purchase)?
        } else {
            plan_result(study, &plan)
        },
        without_plan: outcomes(study, &sample, WITHOUT_PLAN, failures(&as_today, &|_| true)),
        with_plan: outcomes(study, &sample, WITH_PLAN, failures(&chances, &unhardened)),
        mean_shed_avoided: mean(&sample.values(|figures| figures[AVOIDED])),
        assumptions: assumptions(study, &purchase, counted),
        seconds: monitor.seconds(),
        warnings,
    })
}

fn outcomes(study: &Study, sample: &Storms, first: usize, mean_failures: f64) -> Outcomes {
    let [shed, energy, minutes] = [first, first + 1, first + 2];
    let of = |figure: usize, factor: f64| statistics(sample.values(|all| factor * all[figure]));
    Outcomes {
        mean_failures,
        shed: of(shed, 1.0),
        energy_kwh: of(energy, 1.0),
        customer_minutes: study.network.has_customers().then(|| of(minutes, 1.0)),
        money: study.value_of_lost_load.map(|value| of(energy, value)),
    }
}

/// Names the items whose rare, large losses the sample may lack.
fn unjudged(study: &Study, untried: &Untried) -> Option<String> {
    let network = &study.network;
    // Without units or ties, two failures seldom lose more together than they do apart.
    let has_backup = study.operation.switching
        || !(network.generators().is_empty() && network.storage().is_empty());
    let (items, how) = match untried {
        Untried::Alone(items) => (items, "alone"),
        Untried::Together(items) if has_backup => (items, "in every pair"),
        Untried::Together(_) => return None,
    };
    let items: Damage =
        items.iter().map(|&item| prevented_item(study, item).unwrap_or(item)).collect();
    let items = items.items();
    (!items.is_empty()).then(|| {
        format!(
            "the sample cannot judge {} ({}), not tried {how}: a rare, large loss from there may \
             lie outside the intervals; allow more samples or more time",
            counted(items.len(), "item", "items"),
            listed(items.iter().map(|&item| quoted(network.id(item))), 5),
        )
    })
}

fn doubts(sample: &Storms, wanted: usize) -> impl Iterator<Item = String> + use<> {
    let count = sample.draws.len();
    let stopped = (count < wanted).then(|| format!("stopped after {count} of {wanted} storms"));
    let damaging = sample.draws.iter().filter(|draw| draw.failures > 0).count().min(count / 20);
    let rough = (damaging < FEW).then(|| {
        format!(
            "the worst 5 % of these storms are only {damaging} with any damage, so the intervals \
             may be too narrow; draw more samples"
        )
    });
    stopped.into_iter().chain(rough)
}
