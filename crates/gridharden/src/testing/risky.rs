//! Random studies of expected loss, and every plan's loss by trying every damage.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Dice, Feeder};
use crate::dispatch::Evaluator;
use crate::network::{Damage, Element, Item};
use crate::stop::Stop;
use crate::study::{Measure, Objective, Purchase, Risk, Storm, Study, Treatment};

impl Feeder {
    /// Its study with lengths, two measures, up to three storms, and often everyday faults.
    pub(crate) fn risky(mut self, seed: u64) -> Study {
        let dice = &mut Dice::new(seed ^ 0x5eed);
        for (_, cells) in &mut self.lines {
            *cells += &format!(", length_km = {:?}", dice.between(0.1, 2.0));
            *cells += if dice.chance(25) { ", protective = true" } else { "" };
            *cells += dice.pick(&[
                "",
                "",
                "",
                "",
                "",
                "",
                ", failure_probability = 0.3",
                ", failure_probability = 1",
            ]);
        }
        for cells in &mut self.generators {
            *cells += &format!(", failure_probability = {:?}", dice.between(0.0, 0.5));
        }
        let mut study = self.study();
        let storm = |number: usize| Storm {
            name: format!("storm {number}"),
            zones: dice.chance(30).then(|| vec!["a".into()]),
            annual_rate: dice.pick(&[0.05, 0.5, 2.0]),
            hazard: dice.pick(&["wind", "ice"]).into(),
            failure_rate_per_km: Some(dice.pick(&[0.001, 0.05, 0.3, 1.5])),
            ..Storm::default()
        };
        study.threat.storms = (0..=seed as usize % 3).map(storm).collect();
        let measure = |name: &str, cost_per_km, effectiveness, by_hazard| Measure {
            name: name.into(),
            cost_per_km,
            cost_factor: 0.4,
            effectiveness,
            by_hazard,
        };
        let measures = vec![
            measure("underground", Some(1.5), dice.pick(&[0.9, 1.0]), Vec::new()),
            measure("poles", None, 0.0, vec![("wind".into(), 0.6), ("everyday".into(), 0.3)]),
        ];
        study.risk = Arc::new(Risk {
            objective: Objective::Expected,
            measures: if dice.chance(85) { measures } else { Vec::new() },
            faults_per_km_year: dice.pick(&[0.0, 0.1]),
            repair_hours: Some(dice.pick(&[0.5, 4.0])),
            ..Risk::default()
        });
        study
    }
}

/// Every plan that the budget allows, with its cost.
pub(crate) fn purchases(study: &Study) -> Vec<(Purchase, f64)> {
    let mut plans = vec![(Vec::new(), 0.0)];
    for project in study.hardening.projects() {
        let mut longer = Vec::new();
        for treatment in [Treatment::Nothing].into_iter().chain(study.treatments(project)) {
            let more = study.cost_of(project, treatment).unwrap();
            let within = plans.iter().filter(|(_, cost)| cost + more <= study.spending_limit());
            longer
                .extend(within.map(|(own, cost)| ([&own[..], &[treatment]].concat(), cost + more)));
        }
        plans = longer;
    }
    plans.into_iter().map(|(own, cost)| (Purchase(own), cost)).collect()
}

/// The yearly shed of storms, from each damage's chance and shed.
pub(crate) struct EveryDamage {
    evaluator: Evaluator,
    items: Vec<Item>,
    sheds: HashMap<Vec<Element>, Vec<f64>>,
}

impl EveryDamage {
    pub(crate) fn new(study: &Study) -> Self {
        let can_fail = |&item: &Item| study.hardening.can_fail(study.network.item_index(item));
        let items = study.network.items().filter(can_fail).collect();
        Self { evaluator: Evaluator::new(study), items, sheds: HashMap::new() }
    }

    pub(crate) fn yearly(&mut self, purchase: &Purchase) -> f64 {
        let (study, items, plan) = (self.evaluator.study(), &self.items, purchase.plan());
        let shed = |set: usize| {
            let damage: Damage =
                (0..items.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| items[bit]).collect();
            self.evaluator.operator(&plan).shed(&damage, &Stop::default()).unwrap()
        };
        let sheds = self
            .sheds
            .entry(study.built(&plan))
            .or_insert_with(|| (0..1 << items.len()).map(shed).collect());
        let mut total = 0.0;
        for own in study.storm_faults().unwrap() {
            let mut chances = vec![own.storm.annual_rate];
            for &item in items {
                let left = study.remaining(study.treatment_of(purchase, item), &own.storm.hazard);
                let stands = (-left * own.faults[study.network.item_index(item)]).exp();
                let fails: Vec<_> = chances.iter().map(|chance| chance * (1.0 - stands)).collect();
                chances.iter_mut().for_each(|chance| *chance *= stands);
                chances.extend(fails);
            }
            total +=
                chances.iter().zip(sheds.iter()).map(|(chance, shed)| chance * shed).sum::<f64>();
        }
        total
    }
}
