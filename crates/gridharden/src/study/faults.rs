//! What each storm does to each item. Expected losses, simulation and ranking all start here.

use super::{Objective, Storm, Study};
use crate::error::{Error, Result};
use crate::network::Item;
use crate::wording::quoted;

/// The expected faults of an item that is sure to fail. It is finite so that 0 times it is 0.
const CERTAIN: f64 = 1e100;

/// One storm, and the damage to expect of it. Items fail apart from each other.
#[derive(Clone, Debug)]
pub(crate) struct StormFaults {
    /// With its name, hazard, yearly rate and intensities.
    pub storm: Storm,
    /// The expected faults `λ` by `Network::item_index`: an item fails with chance `1 − exp(−λ)`.
    /// It is 0 for what cannot fail or lies outside the storm, and at most 1e100.
    pub faults: Vec<f64>,
    /// The items within the storm that can fail, and for which some rule gives `λ`.
    pub rated: Vec<Item>,
    /// Those for which none does.
    pub unrated: Vec<Item>,
}

impl StormFaults {
    /// Each rated item, and its chance of failing.
    pub(crate) fn chances(&self, study: &Study) -> Vec<(Item, f64)> {
        let network = &study.network;
        let by_faults = |item| -(-self.faults[network.item_index(item)]).exp_m1();
        let own = |item| network.exposure(item).failure_probability;
        self.rated.iter().map(|&item| (item, own(item).unwrap_or(by_faults(item)))).collect()
    }
}

impl Study {
    /// Each storm of the study; with none listed, one that strikes everywhere once a year.
    ///
    /// It is an error if a line lacks the length that its rule needs.
    pub(crate) fn storm_faults(&self) -> Result<Vec<StormFaults>> {
        if self.threat.storms.is_empty() {
            return Ok(vec![self.faults_in(&Storm::default())?]);
        }
        self.threat.storms.iter().map(|storm| self.faults_in(storm)).collect()
    }

    /// What "one storm" means where none is named: each storm that happens, with its share of them.
    ///
    /// Storms that say nothing of rates or chances only bound the worst case, so under that
    /// objective it is then one that strikes everywhere.
    pub(crate) fn any_storm(&self) -> Result<Vec<(f64, StormFaults)>> {
        let is_expected = self.objective() == Objective::Expected;
        if !is_expected && !self.threat.storms.iter().any(Storm::has_chances) {
            return Ok(vec![(1.0, self.faults_in(&Storm::default())?)]);
        }
        let mut storms = self.storm_faults()?;
        storms.retain(|own| own.storm.annual_rate > 0.0);
        if storms.is_empty() {
            let message = "every storm has an `annual_rate` of 0; give one a rate above 0";
            return Err(Error::Input(message.into()));
        }
        let total: f64 = storms.iter().map(|own| own.storm.annual_rate).sum();
        Ok(storms.into_iter().map(|own| (own.storm.annual_rate / total, own)).collect())
    }

    /// By `Network::item_index`, the chance of failing in [`Self::any_storm`], if a rule gives one.
    pub(crate) fn failure_chances(&self) -> Result<Vec<Option<f64>>> {
        let mut chances = vec![None; self.network.items().count()];
        for (share, storm) in self.any_storm()? {
            for (item, chance) in storm.chances(self) {
                *chances[self.network.item_index(item)].get_or_insert(0.0) += share * chance;
            }
        }
        Ok(chances)
    }

    pub(crate) fn faults_in(&self, storm: &Storm) -> Result<StormFaults> {
        let exposed = self.footprint(storm).exposed;
        let mut faults = vec![0.0; exposed.len()];
        let (mut rated, mut unrated) = (Vec::new(), Vec::new());
        for (index, item) in self.network.items().enumerate().filter(|&(index, _)| exposed[index]) {
            match self.expected_faults(storm, item)? {
                Some(expected) => {
                    faults[index] = expected.min(CERTAIN);
                    rated.push(item);
                }
                None => unrated.push(item),
            }
        }
        Ok(StormFaults { storm: storm.clone(), faults, rated, unrated })
    }

    /// By the first rule that applies: the item's own chance, its curve, or the rate per km.
    fn expected_faults(&self, storm: &Storm, item: Item) -> Result<Option<f64>> {
        let network = &self.network;
        if let Some(chance) = network.exposure(item).failure_probability {
            return Ok(Some(-(-chance).ln_1p()));
        }
        let line = match item {
            Item::Line(line) => Some(&network.lines()[line]),
            Item::Generator(_) => None,
        };
        let lacks_length = |need: &str| {
            Error::Input(format!(
                "line {} has no `length_km`, which {need} needs; give that, or a \
                 `failure_probability` of its own",
                quoted(network.id(item))
            ))
        };
        if let Some(intensity) = &storm.intensity
            && let Some(fragility) = self.threat.fragility_of(network, item, &storm.hazard)
        {
            let each = fragility.curve.faults(intensity[network.item_index(item)]).min(CERTAIN);
            let Some((line, span_m)) = line.zip(fragility.span_m).filter(|_| each > 0.0) else {
                return Ok(Some(each));
            };
            let need = || format!("the `span_m` of fragility {}", quoted(&fragility.name));
            let length = line.length_km.ok_or_else(|| lacks_length(&need()))?;
            return Ok(Some(each * 1000.0 * length / span_m));
        }
        let rate = storm.failure_rate_per_km.or(self.threat.failure_rate_per_km);
        let Some((line, rate)) = line.zip(rate) else { return Ok(None) };
        Ok(Some(rate * line.length_km.ok_or_else(|| lacks_length("a failure rate per km"))?))
    }
}

#[cfg(test)]
mod tests;
