//! What each storm, and the everyday faults, bring to each line: a figure to draw under the feeder.

use super::capitalised;
use crate::network::{Item, LineId};
use crate::report::columns::clipped;
use crate::report::contents::Contents;
use crate::report::map::{Layer, Look};
use crate::study::{Storm, StormFaults, Study};

/// Figures that span more than this factor are classed by their ratios, not their differences.
const WIDE: f64 = 50.0;
/// A line with more expected faults than this is as good as sure to fail, and a rate says nothing.
const MOST_FAULTS: f64 = 30.0;

#[derive(Debug)]
pub(super) struct Hazard {
    /// That of its cause in a result.
    pub name: String,
    /// The number of its storm. `None` for everyday faults.
    pub storm: Option<usize>,
    /// What `values` measure.
    pub quantity: String,
    pub is_intensity: bool,
    /// By line, to three digits. It is 0 for a line that is out of its reach.
    pub values: Vec<f64>,
}

/// The place of `storm` in the study, from 1.
pub(super) fn number(study: &Study, storm: &Storm) -> usize {
    study.threat.storms.iter().position(|own| own.name == storm.name).unwrap_or(0) + 1
}

/// The intensity that `item` meets, which is 0 outside the storm's zones.
pub(super) fn intensity(study: &Study, storm: &Storm, item: Item) -> Option<f64> {
    let own = &study.network.exposure(item).zones;
    let reaches = storm.zones.as_ref().is_none_or(|zones| zones.iter().any(|z| own.contains(z)));
    let all = storm.intensity.as_ref()?;
    Some(if reaches { all[study.network.item_index(item)] } else { 0.0 })
}

fn lines(study: &Study) -> impl Iterator<Item = LineId> + use<> {
    (0..study.network.lines().len()).map(LineId::new)
}

/// `faults` by line for each km or mile, if every line that has any has a length.
fn per_length(study: &Study, faults: &[f64]) -> Option<Vec<f64>> {
    let (unit, _) = study.units.length_unit();
    let each = study.network.lines().iter().zip(faults).map(|(line, &faults)| {
        if faults > 0.0 {
            line.length_km.filter(|&km| km > 0.0).map(|km| faults / km * unit)
        } else {
            Some(0.0)
        }
    });
    each.collect()
}

impl Hazard {
    /// One for each of `storms` that reaches a line.
    pub(super) fn of_storms(study: &Study, storms: &[StormFaults]) -> Vec<Self> {
        storms.iter().filter_map(|storm| Self::of_storm(study, storm)).collect()
    }

    fn of_storm(study: &Study, own: &StormFaults) -> Option<Self> {
        let (storm, faults) = (&own.storm, &own.faults[..study.network.lines().len()]);
        let intensities: Option<Vec<_>> =
            lines(study).map(|line| intensity(study, storm, Item::Line(line))).collect();
        let is_intensity = intensities.is_some();
        let has_rates = faults.iter().all(|&faults| faults < MOST_FAULTS);
        let (_, unit) = study.units.length_unit();
        let (quantity, values) = match (intensities, per_length(study, faults)) {
            (Some(values), _) => (format!("{} intensity", storm.hazard), values),
            (None, Some(values)) if has_rates => (format!("faults for each {unit}"), values),
            _ => ("chance of failing".into(), faults.iter().map(|own| -(-own).exp_m1()).collect()),
        };
        let (name, storm) = (storm.name.clone(), Some(number(study, storm)));
        Self { name, storm, quantity, is_intensity, values }.rounded()
    }

    pub(super) fn of_everyday_faults(study: &Study) -> Option<Self> {
        let faults = lines(study).map(|id| {
            let line = &study.network.lines()[id];
            let by_length = study.risk.faults_per_km_year * line.length_km.unwrap_or(0.0);
            let counts = line.closed && study.hardening.can_fail(id.index());
            if counts { line.faults_per_year.unwrap_or(by_length) } else { 0.0 }
        });
        let faults: Vec<_> = faults.collect();
        let (_, unit) = study.units.length_unit();
        let (quantity, values) = match per_length(study, &faults) {
            Some(values) => (format!("number a year for each {unit}"), values),
            None => ("number a year on each line".into(), faults),
        };
        Self { name: "everyday faults".into(), storm: None, quantity, is_intensity: false, values }
            .rounded()
    }

    fn rounded(mut self) -> Option<Self> {
        self.values.iter_mut().for_each(|value| *value = three_digits(*value));
        self.values.iter().any(|&value| value > 0.0).then_some(self)
    }

    /// `Hurricane, wind intensity`.
    pub(super) fn title(&self) -> String {
        format!("{}, {}", capitalised(&clipped(&self.name, 30)), self.quantity)
    }

    pub(super) fn layer(&self, contents: &Contents) -> Layer {
        let network = &contents.study.network;
        let classes = classes(&self.values);
        let class_of = |id: LineId| {
            let (line, value) = (&network.lines()[id], self.values[id.index()]);
            let is_drawn = !line.candidate && (line.closed || contents.layout.geography.is_some());
            (is_drawn && value > 0.0).then(|| classes.partition_point(|&[_, top]| top < value))
        };
        let looks = classes.iter().enumerate().map(|(class, &[low, top])| {
            let meaning =
                if low == top { shown(top) } else { format!("{} to {}", shown(low), shown(top)) };
            (Look::hazard(class, classes.len()), meaning)
        });
        Layer::new(network, &contents.layout, looks.collect(), class_of)
    }
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

/// A rate or an intensity, which may be far below 1.
pub(super) fn shown(value: f64) -> String {
    let value = three_digits(value);
    if value > 0.0 && value < 1e-5 { format!("{value:e}") } else { value.to_string() }
}

/// The least and the greatest value in each class, rising. A few values each have their own.
pub(super) fn classes(values: &[f64]) -> Vec<[f64; 2]> {
    let mut values: Vec<_> = values.iter().copied().filter(|&value| value > 0.0).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let count = Look::HAZARD_CLASSES;
    if values.len() <= count {
        return values.into_iter().map(|value| [value; 2]).collect();
    }
    let (least, most) = (values[0], values[values.len() - 1]);
    // What is a millionth of the worst needs no classes of its own.
    let floor = least.max(most * 1e-6);
    let class = |value: f64| {
        let share = match most > WIDE * least {
            true => (value / floor).ln() / (most / floor).ln(),
            false => (value - least) / (most - least),
        };
        ((share * count as f64) as usize).min(count - 1)
    };
    let runs = values.chunk_by(|&a, &b| class(a) == class(b));
    runs.map(|run| [run[0], run[run.len() - 1]]).collect()
}
