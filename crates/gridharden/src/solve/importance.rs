//! The paper's resilience importance indices: how much each item matters on its own.

use super::expected::yearly_risks;
use super::monitor::Monitor;
use super::options::Options;
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{Damage, Item};
use crate::result::{FORMAT, Importance, ItemKind, RankedItem, Ranking};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{Objective, Study};
use crate::wording::{counted, listed, quoted};

/// Ranks every line and generator that can fail by its importance.
///
/// The measure is that of [`Options::importance`].
///
/// ```
/// let study = gridharden::Example::named("ieee33")?.load()?;
/// let ranking = gridharden::rank(&study, &gridharden::Options::default())?;
/// assert_eq!(ranking.items[0].id, "L3-23");
/// # Ok::<(), gridharden::Error>(())
/// ```
///
/// # Errors
///
/// If the study lacks the column that the measure needs, or at a time limit or an interrupt, since
/// part of a ranking would mislead.
pub fn rank(study: &Study, options: &Options) -> Result<Ranking> {
    let monitor = Monitor::start(options)?;
    let measure = Measure::new(study, options.importance)?;
    let evaluator = Evaluator::new(study);
    let indices = unless_stopped(measure.indices(&evaluator, monitor.stop()))?;
    let indices = indices
        .ok_or_else(|| Error::Solver("it was stopped before all items were ranked".into()))?;
    let row = |(index, rank): (Index, usize)| RankedItem {
        rank,
        id: study.network.id(index.item).to_owned(),
        kind: match index.item {
            Item::Line(_) => ItemKind::Line,
            Item::Generator(_) => ItemKind::Generator,
        },
        importance: index.importance,
        shed: index.shed,
        cost: study.network.exposure(index.item).cost,
    };
    Ok(Ranking {
        format: FORMAT,
        study: study.name.clone(),
        importance: measure.importance,
        demand: evaluator.total_demand(),
        items: indices.into_iter().zip(1..).map(row).collect(),
        warnings: study.warnings.iter().cloned().chain(measure.warning).collect(),
    })
}

/// How much one item matters.
pub(crate) struct Index {
    pub item: Item,
    pub importance: f64,
    /// When it alone fails.
    pub shed: f64,
}

/// A measure of importance for which the study has the data.
pub(crate) struct Measure {
    importance: Importance,
    /// For each item that can fail, its importance or the factor on its shed.
    values: Vec<f64>,
    /// For each of them, what is added to that.
    added: Vec<f64>,
    warning: Option<String>,
}

impl Measure {
    /// With no `choice`, the study's `importance` column if it has one, and else the shed, or the
    /// expected shed under that objective.
    pub(crate) fn new(study: &Study, choice: Option<Importance>) -> Result<Self> {
        let network = &study.network;
        let has_column = fragile(study).any(|item| network.exposure(item).importance.is_some());
        let importance = choice.unwrap_or(match study.objective() {
            _ if has_column => Importance::Column,
            Objective::Expected => Importance::Expected,
            Objective::WorstCase => Importance::Shed,
        });
        let risks = (importance == Importance::Expected).then(|| yearly_risks(study));
        let risks = risks.transpose()?.unwrap_or_default();
        let risk = |item| risks.get(network.item_index(item)).copied().unwrap_or_default();
        let added = fragile(study).map(|item| risk(item)[1]).collect();
        let chances = (importance == Importance::Probability).then(|| study.failure_chances());
        let chances = chances.transpose()?.unwrap_or_default();
        let given = |item| match importance {
            Importance::Shed => Some(1.0),
            Importance::Probability => chances[network.item_index(item)],
            Importance::Expected => Some(risk(item)[0]),
            Importance::Column => network.exposure(item).importance,
        };
        let given: Vec<_> = fragile(study).map(given).collect();
        let lacking = fragile(study).zip(&given).filter(|(_, value)| value.is_none());
        let lacking: Vec<_> = lacking.map(|(item, _)| quoted(network.id(item))).collect();
        let values = given.iter().map(|value| value.unwrap_or(0.0)).collect();
        if lacking.is_empty() {
            return Ok(Self { importance, values, added, warning: None });
        }
        let column =
            if importance == Importance::Column { "importance" } else { "failure_probability" };
        if lacking.len() == given.len() {
            return Err(Error::Input(format!(
                "importance by {:?} needs the column `{column}`, and nothing that can fail has a \
                 value in it; add it to the lines or generators, or rank by \"shed\"",
                importance.name()
            )));
        }
        let (count, ids) = (counted(lacking.len(), "item", "items"), listed(&lacking, 3));
        let warning = format!("`{column}` is missing for {count} ({ids}), and counts as 0 there");
        Ok(Self { importance, values, added, warning: Some(warning) })
    }

    /// Everything that can fail, the most important first.
    pub(crate) fn indices(&self, evaluator: &Evaluator, stop: &Stop) -> Stoppable<Vec<Index>> {
        let index = |((item, shed), (&value, added)): (_, (&f64, &f64))| {
            let importance =
                if self.importance == Importance::Column { value } else { value * shed + added };
            Index { item, importance, shed }
        };
        let sheds = single_outage_sheds(evaluator, stop)?;
        let mut indices: Vec<_> =
            sheds.into_iter().zip(self.values.iter().zip(&self.added)).map(index).collect();
        indices
            .sort_by(|a, b| b.importance.total_cmp(&a.importance).then(b.shed.total_cmp(&a.shed)));
        Ok(indices)
    }
}

/// The items that can fail.
pub(super) fn fragile(study: &Study) -> impl Iterator<Item = Item> {
    let can_fail = |&item: &Item| study.hardening.can_fail(study.network.item_index(item));
    study.network.items().filter(can_fail)
}

/// Each item that can fail, with the shed when it alone does.
pub(crate) fn single_outage_sheds(
    evaluator: &Evaluator,
    stop: &Stop,
) -> Stoppable<Vec<(Item, f64)>> {
    let (study, network) = (evaluator.study(), &evaluator.study().network);
    let source_suffices = study.has_fixed_tree()
        && evaluator.sources_suffice()
        && network.feeders().iter().all(|feeder| feeder.source.is_some());
    let outage = |item: Item| {
        stop.check()?;
        let damage = Damage::from_iter([item]);
        if !source_suffices {
            return Ok((item, evaluator.shed(&damage, stop)?));
        }
        // Whatever stays on a source is served, so only what is cut off need be looked at.
        let cut_off = damage.lines().find_map(|line| network.lower_end(line));
        let part = cut_off.map(|top| network.part_below(top, &damage));
        Ok((item, part.map_or(Ok(0.0), |part| evaluator.part_shed(&part, stop))?))
    };
    fragile(study).map(outage).collect()
}

#[cfg(test)]
mod tests {
    use super::rank;
    use crate::dispatch::shed_by_lp;
    use crate::stop::Stop;
    use crate::testing::{Feeder, assert_close, seeds};
    use crate::{Options, Study};

    #[test]
    fn all_that_can_fail_is_ranked_by_the_shed_of_the_lp() {
        for seed in seeds(60) {
            let study: Study = Feeder::new(seed).study();
            let items = rank(&study, &Options::default()).unwrap().items;
            let all = 0..study.network.items().count();
            assert_eq!(items.len(), all.filter(|&index| study.hardening.can_fail(index)).count());
            assert!(items.is_sorted_by(|a, b| a.importance >= b.importance), "{seed}");
            for row in items {
                let damage = [study.find_item(&row.id).unwrap()].into_iter().collect();
                let shed = shed_by_lp(&study, &damage, &Stop::default()).unwrap();
                assert_close(row.importance, shed, seed);
            }
        }
    }
}
