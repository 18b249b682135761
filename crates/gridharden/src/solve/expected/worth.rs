//! What is worked out once the plan stands: each project's saving, the losses by return period, and
//! the worst-case plan beside it. They share an allowance of time, and what does not fit is left out.

use std::time::{Duration, Instant};

use super::appraisal::Appraisal;
use super::describe::{Answer, economics};
use super::draws::draws;
use super::lost::{Lost, chance};
use super::model::Way;
use super::world::Storms;
use crate::error::Result;
use crate::network::Damage;
use crate::result::{BothObjectives, Comparison, ReturnLoss, Solution, Status};
use crate::solve::monitor::Monitor;
use crate::solve::named_plan::named_plan;
use crate::solve::{Options, assess, solve};
use crate::stop::{Stop, Stoppable, unless_stopped};
use crate::study::{EVERYDAY, Failures, Objective, Purchase, Treatment};

/// Explaining may take as long as the search did, or this long if that is more.
const LEAST_ALLOWANCE: Duration = Duration::from_secs(5);
const RETURN_PERIODS: [f64; 3] = [10.0, 50.0, 100.0];
const CURVE: [f64; 13] =
    [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 30.0, 50.0, 100.0, 200.0, 300.0, 500.0, 1000.0];
/// The storms drawn for those, of all kinds together.
const DRAWS: usize = 20_000;

impl Answer<'_> {
    pub(super) fn explain(
        &self,
        solution: &mut Solution,
        options: &Options,
        monitor: &Monitor,
    ) -> Result<()> {
        let mut stop = monitor.grace();
        let end = Instant::now() + Duration::from_secs_f64(solution.seconds).max(LEAST_ALLOWANCE);
        stop.deadline = Some(stop.deadline.map_or(end, |deadline| deadline.min(end)));
        unless_stopped(self.return_periods(solution, &stop))?;
        unless_stopped(self.projects(solution, &stop.share(0.6)))?;
        solution.comparison = self.comparison(solution, options, &stop)?;
        Ok(())
    }

    fn projects(&self, solution: &mut Solution, stop: &Stop) -> Stoppable<()> {
        let (model, study) = (self.model, &self.model.study);
        let world = model.world(&model.built(self.purchase), stop)?;
        let with_all = world.total(self.purchase, stop)?;
        // On a tree, one pass gives the saving of every project that has a single item.
        let mut by_item = None;
        if let Storms::Paths(cuts) = &*world.storms {
            let saved = by_item.insert(vec![Lost::default(); cuts.gates.len()]);
            for storm in &model.storms {
                let faults = model.faults_under(storm, self.purchase);
                let stakes = cuts.stakes(&faults);
                for (item, gate) in cuts.gates.iter().enumerate() {
                    let prevented =
                        storm.storm.annual_rate * chance(storm.faults[item] - faults[item]);
                    saved[item] += gate.map_or(Lost::default(), |node| stakes[node] * prevented);
                }
            }
            let faults = model.everyday.iter().zip(model.everyday_left(self.purchase));
            for ((own, left), &lost) in faults.zip(world.everyday.iter()) {
                saved[model.index(own.item)] += lost * (1.0 - left);
            }
        }
        for ((id, _), result) in self.purchase.bought().zip(&mut solution.plan.projects) {
            let saved = match (&by_item, &study.hardening.projects()[id].items[..]) {
                (Some(saved), &[item]) => saved[model.index(item)],
                _ => {
                    stop.check()?;
                    let rest = self.purchase.without(id);
                    model.world(&model.built(&rest), stop)?.total(&rest, stop)? - with_all
                }
            };
            result.saved = Some(saved.result(study));
            result.economics = economics(study, saved.result(study), result.cost);
        }
        Ok(())
    }

    /// Storms under `purchase`: how many like it a year has, and its loss.
    fn events(
        &self,
        purchase: &Purchase,
        appraisal: &Appraisal,
        stop: &Stop,
    ) -> Stoppable<Vec<(f64, Lost)>> {
        let model = self.model;
        if model.way == Way::Sample {
            return Ok(appraisal.events.clone());
        }
        let (world, mut events) = (model.world(&model.built(purchase), stop)?, Vec::new());
        for (storm, seed) in model.storms.iter().zip(0..) {
            stop.check()?;
            let (faults, rate) = (model.faults_under(storm, purchase), storm.storm.annual_rate);
            if let Storms::Table(table) = &*world.storms {
                events.extend(
                    table.outcomes(model, &faults).into_iter().map(|own| (rate * own.0, own.1)),
                );
            } else if let Storms::Paths(cuts) = &*world.storms {
                let count = (DRAWS / model.storms.len()).max(200);
                // Drawn without the plan, so that both curves come from the same storms.
                let (any, draws) = draws(model, &storm.faults, count, seed);
                let loss = |damage: Damage| {
                    cuts.loss(damage.items().iter().map(|&item| model.index(item)))
                };
                for draw in draws {
                    stop.check()?;
                    events.push((rate * any / count as f64, loss(draw.under(model, &faults))));
                }
                events.push((rate * (1.0 - any), cuts.always));
            }
        }
        Ok(events)
    }

    fn return_periods(&self, solution: &mut Solution, stop: &Stop) -> Stoppable<()> {
        let study = &self.model.study;
        let Some(yearly) = solution.yearly.as_mut().filter(|_| !self.model.items.is_empty()) else {
            return Ok(());
        };
        let before = self.events(&self.model.nothing(), self.without_plan, stop)?;
        let after = self.events(self.purchase, self.with_plan, stop)?;
        if before.is_empty() || after.is_empty() {
            return Ok(());
        }
        let losses = exceeded(before).into_iter().zip(exceeded(after));
        let point = |(years, (before, after)): (f64, (Lost, Lost))| ReturnLoss {
            years,
            without_plan: before.result(study),
            with_plan: after.result(study),
        };
        yearly.return_curve = CURVE.into_iter().zip(losses).map(point).collect();
        let named = yearly.return_curve.iter().filter(|own| RETURN_PERIODS.contains(&own.years));
        yearly.return_periods = named.copied().collect();
        Ok(())
    }

    fn comparison(
        &self,
        solution: &Solution,
        options: &Options,
        stop: &Stop,
    ) -> Result<Option<Comparison>> {
        let model = self.model;
        let study = model
            .study
            .clone()
            .with_objective(Objective::WorstCase)
            .with_budget(solution.budget)?;
        if stop.is_due() || study.footprints().iter().all(|own| own.failures == Failures::default())
        {
            return Ok(None);
        }
        let within = |share: f64| {
            let left =
                stop.share(share).deadline.map(|end| end.saturating_duration_since(Instant::now()));
            let mut options = options.clone().explain(false);
            (options.time_limit, options.progress) = (left, None);
            options
        };
        let own = assess(&study, &solution.plan.ids(), &within(0.25))?;
        let other = solve(&study, &within(0.5))?;
        let purchase = Purchase::of(&study, &named_plan(&study, &other.plan.ids())?.0);
        let expected = match model.way {
            // That plan was not chosen on the sample of the search, which can therefore judge it.
            Way::Sample if purchase != *self.purchase => {
                let world = model.world(&model.built(&purchase), stop);
                unless_stopped(world.and_then(|world| world.total(&purchase, stop)))?
            }
            Way::Sample => Some(self.with_plan.total()),
            _ => Some(Appraisal::of(model, &purchase, stop)?)
                .filter(|own| !own.is_cut_short)
                .map(|own| own.total()),
        };
        let (Some(expected), Some(baseline)) = (expected, &other.without_plan) else {
            return Ok(None);
        };
        let both = |expected: f64, worst_case: f64, worst_case_status: Status| BothObjectives {
            expected,
            worst_case,
            worst_case_status,
        };
        let hazards = || model.storms.iter().map(|own| own.storm.hazard.as_str());
        let hazards = || hazards().chain((!model.everyday.is_empty()).then_some(EVERYDAY));
        let is_partial =
            |treatment: Treatment| hazards().any(|own| study.remaining(treatment, own) > 0.0);
        Ok(Some(Comparison {
            without_plan: both(
                self.without_plan.total().shed(),
                baseline.objective,
                baseline.status,
            ),
            with_plan: both(solution.objective, own.objective, own.status),
            with_worst_case_plan: both(expected.shed(), other.objective, other.status),
            has_partial_measures: self.purchase.bought().any(|own| is_partial(own.1)),
            worst_case_plan: other.plan,
        }))
    }
}

/// For each period of the curve, the least loss that is exceeded no more than once in it.
fn exceeded(mut events: Vec<(f64, Lost)>) -> [Lost; CURVE.len()] {
    let mut losses = [Lost::default(); CURVE.len()];
    for figure in 0..3 {
        events.sort_by(|a, b| b.1.0[figure].total_cmp(&a.1.0[figure]));
        for (loss, years) in losses.iter_mut().zip(CURVE) {
            let mut rate = 0.0;
            let event = events.iter().find(|event| {
                rate += event.0;
                rate * years > 1.0 + 1e-9
            });
            loss.0[figure] = event.map_or(0.0, |event| event.1.0[figure]);
        }
    }
    losses
}
