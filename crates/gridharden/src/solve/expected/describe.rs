//! From a plan and its appraisal to the result that users read.

use super::aim::Best;
use super::appraisal::Appraisal;
use super::doubts;
use super::lost::Lost;
use super::model::{Model, Way};
use crate::error::{Error, Result};
use crate::result::{
    Baseline, CauseLoss, DamageResult, Economics, FORMAT, Indices, Iteration, Question,
    Reliability, Solution, Status, Yearly, YearlyLoss,
};
use crate::solve::Method;
use crate::solve::describe::noise;
use crate::solve::monitor::{Monitor, ROUNDING};
use crate::solve::names::purchase_result;
use crate::study::{EVERYDAY, Objective, Purchase, Study};

const ONLY_BOUNDS: &str = "there was no time to evaluate or sample the storms, so the yearly losses \
    shown are upper bounds; allow more time";

pub(super) struct Answer<'a> {
    pub model: &'a Model,
    pub purchase: &'a Purchase,
    pub with_plan: &'a Appraisal,
    pub without_plan: &'a Appraisal,
}

impl Answer<'_> {
    /// `best` is what the search found, unless the plan was given.
    pub(super) fn solution(
        &self,
        budget: f64,
        best: Option<&Best>,
        monitor: &Monitor,
    ) -> Result<Solution> {
        let (model, study) = (self.model, &self.model.study);
        let demand = model.evaluator.total_demand();
        let [own_lower, upper] = self.with_plan.bounds;
        let objective = self.with_plan.total().shed().clamp(own_lower, upper);
        let lower = best.map_or(Ok(own_lower), |best| self.checked(best, demand))?;
        let lower =
            if lower >= upper * (1.0 - ROUNDING) { upper } else { lower }.clamp(0.0, objective);
        let status = match self.with_plan.interval {
            None => monitor.status(lower, upper, monitor.stop()).unwrap_or(Status::Estimated),
            Some(_) if best.is_some_and(|best| best.is_late) => stopped(monitor),
            Some(_) => status(self.with_plan, monitor),
        };
        let no_width = (status == Status::Estimated).then_some([objective; 2]);
        let fraction = |shed: f64| if demand > 0.0 { shed / demand } else { 0.0 };
        let no_damage = || DamageResult { lines: Vec::new(), generators: Vec::new() };
        let (plan, yearly) = (purchase_result(study, self.purchase)?, self.yearly());
        let seconds = monitor.seconds();
        let mut iterations = monitor.iterations();
        iterations.push(Iteration { lower_bound: lower, upper_bound: upper, seconds });
        let is_bound = |own: &Appraisal| own.is_cut_short && own.events.is_empty();
        let only_bounds = is_bound(self.with_plan) || is_bound(self.without_plan);
        Ok(Solution {
            format: FORMAT,
            study: study.name.clone(),
            units: study.units.clone(),
            question: if best.is_some() { Question::BestPlan } else { Question::GivenPlan },
            status,
            method: Method::Tree.name().to_owned(),
            budget,
            line_failures: study.threat.failures.lines,
            generator_failures: study.threat.failures.generators,
            objective_kind: Objective::Expected,
            objective,
            objective_interval: self.with_plan.interval.or(no_width),
            lower_bound: lower,
            upper_bound: upper,
            demand,
            shed_fraction: fraction(objective),
            worst_case: no_damage(),
            switching: None,
            dark_buses: Vec::new(),
            worst_case_impact: None,
            value_of_lost_load: study.value_of_lost_load,
            islands: Vec::new(),
            ac_check: None,
            without_plan: Some(Baseline {
                status: self::status(self.without_plan, monitor),
                objective: yearly.without_plan.shed,
                upper_bound: self.without_plan.bounds[1].max(yearly.without_plan.shed),
                shed_fraction: fraction(yearly.without_plan.shed),
                worst_case: no_damage(),
                switching: None,
                dark_buses: Vec::new(),
                worst_case_impact: None,
                islands: Vec::new(),
            }),
            storms: Vec::new(),
            ranked_plan: None,
            target: None,
            drops: None,
            without_switching: None,
            reliability: self.reliability(),
            economics: economics(study, yearly.saved, plan.cost).filter(|_| !only_bounds),
            comparison: None,
            assumptions: doubts::assumptions(model, self.purchase),
            yearly: Some(yearly),
            plan,
            seconds,
            iterations,
            warnings: Vec::from_iter(only_bounds.then(|| ONLY_BOUNDS.to_owned())),
        })
    }

    /// The search's bound, once it has been held against the appraisal, which is made apart from it.
    fn checked(&self, best: &Best, demand: f64) -> Result<f64> {
        let [_, upper] = self.with_plan.bounds;
        let storms: f64 = self.model.storms.iter().map(|own| own.storm.annual_rate).sum();
        let noise = noise(upper, demand * storms + self.without_plan.bounds[1]);
        let is_exact = self.model.way != Way::Sample && self.with_plan.interval.is_none();
        if best.lower > upper + noise || is_exact && upper > best.shed + noise {
            return Err(Error::Solver(format!(
                "the result contradicts its proof: the search gave {} and {}, and its plan sheds {upper} \
                 a year. Please report this, with the study",
                best.lower, best.shed
            )));
        }
        // The two differ by rounding, which must not open the gap.
        Ok(if is_exact && upper > best.shed {
            best.lower + (upper - best.shed)
        } else {
            best.lower
        })
    }

    fn yearly(&self) -> YearlyLoss {
        let (model, study) = (self.model, &self.model.study);
        let storms = model
            .storms
            .iter()
            .map(|own| (&*own.storm.name, &*own.storm.hazard, own.storm.annual_rate));
        let faults: f64 = model.everyday.iter().map(|own| own.per_year).sum();
        let named = storms.chain((faults > 0.0).then_some(("everyday faults", EVERYDAY, faults)));
        let causes = named.enumerate().map(|(index, (name, hazard, annual_rate))| CauseLoss {
            name: name.to_owned(),
            hazard: hazard.to_owned(),
            annual_rate,
            without_plan: self.without_plan.causes[index].result(study),
            with_plan: self.with_plan.causes[index].result(study),
        });
        // Where no storm is listed, one stands in for them, and may do nothing at all.
        let is_idle =
            study.threat.storms.is_empty() && self.without_plan.causes[0] == Lost::default();
        let (before, after) = (self.without_plan.total(), self.with_plan.total());
        YearlyLoss {
            without_plan: before.result(study),
            with_plan: after.result(study),
            saved: (before - after).result(study),
            causes: causes.skip(usize::from(is_idle)).collect(),
            return_periods: Vec::new(),
            return_curve: Vec::new(),
        }
    }

    fn reliability(&self) -> Option<Reliability> {
        let model = self.model;
        let customers: f64 =
            model.study.network.buses().iter().filter_map(|bus| bus.customers).sum();
        let indices = |purchase: &Purchase, appraisal: &Appraisal| {
            let faults = model.everyday.iter().zip(model.everyday_left(purchase));
            let tripped: f64 = faults.map(|(own, left)| own.per_year * left * own.customers).sum();
            let [_, energy_kwh, minutes] = appraisal.causes[model.storms.len()].0;
            let each = |figure: f64| (customers > 0.0).then(|| figure / customers);
            let indices =
                Indices { saifi: each(tripped), saidi_hours: each(minutes / 60.0), energy_kwh };
            (!model.everyday.is_empty() && !appraisal.lacks_everyday).then_some(indices)
        };
        Some(Reliability {
            without_plan: indices(&model.nothing(), self.without_plan)?,
            with_plan: indices(self.purchase, self.with_plan)?,
        })
    }
}

fn status(appraisal: &Appraisal, monitor: &Monitor) -> Status {
    match (appraisal.interval, appraisal.is_cut_short) {
        (None, _) => Status::Optimal,
        (_, false) => Status::Estimated,
        _ => stopped(monitor),
    }
}

fn stopped(monitor: &Monitor) -> Status {
    if monitor.stop().interrupted() { Status::Interrupted } else { Status::TimeLimit }
}

pub(super) fn economics(study: &Study, saved: Yearly, cost: f64) -> Option<Economics> {
    let discounting = study.risk.discounting?;
    let benefit = saved.money? * discounting.annuity();
    Some(Economics {
        discount_rate: discounting.rate,
        years: discounting.years,
        benefit,
        net_present_value: benefit - cost,
        benefit_cost_ratio: (cost > 0.0).then(|| benefit / cost),
    })
}
