//! From what a method found to the result that users read.
//!
//! The damage is evaluated once more here, apart from the search, and the bounds are held against it.
//! If time runs out even for that, its shed is a lower bound, and the result is not called optimal.

use std::time::{Duration, Instant};

use super::ac_check::{self, AcChecker};
use super::challenge::challenge;
use super::meaning;
use super::monitor::{Found, Monitor, ROUNDING};
use super::names::{damage_result, dark_buses, plan_result, switching};
use crate::dispatch::{Evaluator, Loss, Response, TieBreak};
use crate::error::{Error, Result};
use crate::network::Island;
use crate::result::{
    Baseline, FORMAT, Impact, IslandKind, IslandResult, Question, Solution, Status, StormResult,
};
use crate::stop::{Stop, unless_stopped};
use crate::study::{Objective, Study};

/// Dispatching the worst case without a plan may take this share of the time left, and this long.
const BASELINE_SHARE: f64 = 0.3;
const BASELINE_LEAST: Duration = Duration::from_millis(250);

const NOT_DISPATCHED: &str = "there was no time left to dispatch the worst case in full, so it and \
    its islands may shed more than is shown; the bounds hold, and `assess --damage` gives the rest";

/// A finding whose damage has been evaluated.
struct Checked {
    status: Status,
    objective: f64,
    lower: f64,
    upper: f64,
    /// `None` if time ran out before every island was dispatched.
    loss: Option<Loss>,
    islands: Vec<IslandResult>,
    response: Response,
}

/// A finding's bounds, once they have been held against the shed of its damage.
pub(super) struct Bounds {
    pub status: Status,
    lower: f64,
    pub upper: f64,
}

/// Turns findings for one study into results.
pub(super) struct Describer<'a> {
    pub study: &'a Study,
    pub evaluator: &'a Evaluator,
    pub monitor: &'a Monitor,
}

impl Describer<'_> {
    /// The result, but for its baseline and the warnings of the run.
    pub(super) fn solution(
        &self,
        question: Question,
        method: &str,
        found: &Found,
    ) -> Result<Solution> {
        let study = self.study;
        let grace = self.monitor.grace();
        let mut ac = AcChecker::new(study, grace.clone());
        let checked = self.check(question, found, self.monitor.stop(), &grace, Some(&mut ac))?;
        let mut iterations = self.monitor.iterations();
        let last = iterations.last().map(|last| (last.lower_bound, last.upper_bound));
        let near = |a: f64, b: f64| (a - b).abs() <= ROUNDING * b;
        if last.is_some_and(|last| near(last.0, checked.lower) && near(last.1, checked.upper)) {
            iterations.pop();
        }
        let seconds = self.monitor.seconds() - ac.spent.as_secs_f64();
        let ac_check = checked.loss.and(ac.finish());
        let mut warnings = study.warnings.clone();
        warnings.extend(meaning::warnings(study, question, self.evaluator.total_demand()));
        warnings.extend(checked.loss.is_none().then(|| NOT_DISPATCHED.to_owned()));
        warnings.extend(ac_check::warning(ac_check.as_ref()));
        iterations.push(crate::result::Iteration {
            lower_bound: checked.lower,
            upper_bound: checked.upper,
            seconds,
        });
        Ok(Solution {
            format: FORMAT,
            study: study.name.clone(),
            units: study.units.clone(),
            question,
            status: checked.status,
            method: method.to_owned(),
            budget: study.budget,
            line_failures: study.threat.failures.lines,
            generator_failures: study.threat.failures.generators,
            objective: checked.objective,
            objective_kind: Objective::WorstCase,
            objective_interval: None,
            lower_bound: checked.lower,
            upper_bound: checked.upper,
            demand: self.evaluator.total_demand(),
            shed_fraction: self.fraction(checked.objective),
            plan: plan_result(study, &found.plan),
            worst_case: damage_result(&study.network, &found.damage),
            switching: switching(study, &checked.response),
            dark_buses: dark_buses(study, &checked.response),
            worst_case_impact: checked.loss.map(|loss| impact(study, loss)),
            value_of_lost_load: study.value_of_lost_load,
            islands: checked.islands,
            without_plan: None,
            storms: if question == Question::GivenDamage { Vec::new() } else { storms(study) },
            ranked_plan: None,
            without_switching: None,
            target: None,
            drops: None,
            yearly: None,
            reliability: None,
            economics: None,
            comparison: None,
            assumptions: Vec::new(),
            seconds,
            iterations,
            warnings,
            ac_check,
        })
    }

    /// The worst case without a plan, which was searched for until `stop`.
    pub(super) fn baseline(&self, found: &Found, stop: &Stop) -> Result<Baseline> {
        let mut grace = self.monitor.grace().share(BASELINE_SHARE);
        grace.deadline = grace.deadline.map(|end| end.max(Instant::now() + BASELINE_LEAST));
        self.baseline_of(Question::GivenPlan, found, stop, &grace)
    }

    /// What the finding's damage does without a plan, be that the worst damage or a given one.
    pub(super) fn baseline_of(
        &self,
        question: Question,
        found: &Found,
        stop: &Stop,
        grace: &Stop,
    ) -> Result<Baseline> {
        let checked = self.check(question, found, stop, grace, None)?;
        Ok(Baseline {
            status: checked.status,
            objective: checked.objective,
            upper_bound: checked.upper,
            shed_fraction: self.fraction(checked.objective),
            worst_case: damage_result(&self.study.network, &found.damage),
            switching: switching(self.study, &checked.response),
            dark_buses: dark_buses(self.study, &checked.response),
            worst_case_impact: checked.loss.map(|loss| impact(self.study, loss)),
            islands: checked.islands,
        })
    }

    fn fraction(&self, shed: f64) -> f64 {
        let demand = self.evaluator.total_demand();
        if demand > 0.0 { (shed / demand).min(1.0) } else { 0.0 }
    }

    /// The search went on until `stop`, and the dispatch may go on until `grace`.
    fn check(
        &self,
        question: Question,
        found: &Found,
        stop: &Stop,
        grace: &Stop,
        mut ac: Option<&mut AcChecker>,
    ) -> Result<Checked> {
        let operator = self.evaluator.operator(&found.plan);
        let (response, floor) = match unless_stopped(operator.response(&found.damage, grace))? {
            Some(response) => (response, None),
            None => {
                let (response, floor) = operator.first_response(&found.damage);
                (response, Some(floor))
            }
        };
        let islands = self.study.network.islands_in(&response.layout);
        let mut loss = floor.is_none().then(Loss::default);
        let islands =
            islands.iter().map(|island| self.island(island, &mut loss, grace, ac.as_deref_mut()));
        let mut islands = islands.collect::<Result<Vec<_>>>()?;
        islands.sort_by(|a, b| b.shed.total_cmp(&a.shed));
        let objective = islands.iter().fold(0.0, |sum, island| sum + island.shed);
        if loss.is_none() {
            let status = if stop.interrupted() { Status::Interrupted } else { Status::TimeLimit };
            let objective = floor.unwrap_or(objective).max(found.lower);
            let lower = if question == Question::BestPlan { found.lower } else { objective };
            let (lower, upper) = (lower.max(0.0), found.upper.max(objective));
            return Ok(Checked { status, objective, lower, upper, loss, islands, response });
        }
        let Bounds { status, lower, upper } = self.bounds(question, found, objective, stop)?;
        Ok(Checked { status, objective, lower, upper, loss, islands, response })
    }

    /// `objective` is the shed of the finding's damage.
    pub(super) fn bounds(
        &self,
        question: Question,
        found: &Found,
        objective: f64,
        stop: &Stop,
    ) -> Result<Bounds> {
        let (lower, upper) = match question {
            Question::GivenDamage => (objective, objective),
            Question::GivenPlan | Question::BestPlan => (found.lower, found.upper),
        };
        let contradiction = |what: &str| {
            Error::Solver(format!(
                "{what}: the bounds are {lower} and {upper}, and the worst damage sheds {objective}. \
                 Please report this, with the study"
            ))
        };
        let noise = noise(objective, self.evaluator.total_demand());
        if objective > upper + noise || lower > upper + noise {
            return Err(contradiction("the result contradicts its proof"));
        }
        let snapped = |bound: f64| {
            if (bound - objective).abs() <= ROUNDING * objective { objective } else { bound }
        };
        let upper = snapped(upper).max(objective);
        let lower = if question == Question::BestPlan {
            snapped(lower).clamp(0.0, objective)
        } else {
            objective
        };
        let status = self.monitor.status(lower, upper, stop);
        let status = status.ok_or_else(|| contradiction("the search ended with its gap open"))?;
        if status == Status::Optimal && question != Question::GivenDamage {
            challenge(
                self.study,
                self.evaluator,
                found,
                upper,
                self.monitor.seconds(),
                &self.monitor.grace(),
            )?;
        }
        Ok(Bounds { status, lower, upper })
    }

    /// Adds its loss to `total`. If `stop` comes first, there is no total, and its shed is a lower bound.
    fn island(
        &self,
        island: &Island,
        total: &mut Option<Loss>,
        stop: &Stop,
        mut ac: Option<&mut AcChecker>,
    ) -> Result<IslandResult> {
        let (study, network) = (self.study, &self.study.network);
        let mut loss = Loss::default();
        let dispatched =
            self.evaluator.dispatch(island, TieBreak::Ranked, stop, |scenario, periods| {
                loss += Loss::of(study, island, scenario, periods);
                if let Some(ac) = &mut ac {
                    ac.add(island, scenario, periods);
                }
            });
        if unless_stopped(dispatched)?.is_none() {
            *total = None;
            loss.shed = loss.shed.max(self.evaluator.bracket(island).lower);
        } else if let Some(total) = total {
            *total += loss;
        }
        Ok(IslandResult {
            kind: IslandKind::of(island),
            buses: island.buses.iter().map(|&bus| network.buses()[bus].id.clone()).collect(),
            generators: island
                .generators
                .iter()
                .filter(|&&(id, _)| network.generators()[id].is_supply())
                .map(|&(id, _)| network.generators()[id].id.clone())
                .collect(),
            storage: island
                .storage
                .iter()
                .map(|&(id, _)| network.storage()[id].id.clone())
                .collect(),
            demand: self.evaluator.demand(&island.buses),
            shed: loss.shed,
        })
    }
}

/// The worst case of a result that hardens nothing.
pub(super) fn as_baseline(solution: &Solution) -> Baseline {
    Baseline {
        status: solution.status,
        objective: solution.objective,
        upper_bound: solution.upper_bound,
        shed_fraction: solution.shed_fraction,
        worst_case: solution.worst_case.clone(),
        switching: solution.switching.clone(),
        dark_buses: solution.dark_buses.clone(),
        worst_case_impact: solution.worst_case_impact,
        islands: solution.islands.clone(),
    }
}

/// How far a bound may be on the wrong side of `shed` by rounding alone.
pub(super) fn noise(shed: f64, demand: f64) -> f64 {
    1e-6 * shed + ROUNDING * demand
}

pub(super) fn impact(study: &Study, loss: Loss) -> Impact {
    let counted = study.network.has_customers();
    Impact {
        energy_kwh: loss.energy_kwh,
        customers_affected: counted.then_some(loss.customers),
        customer_minutes: counted.then_some(loss.customer_minutes),
        money: study.value_of_lost_load.map(|value| value * loss.energy_kwh),
    }
}

/// The storms as the study gives them, not yet assessed.
fn storms(study: &Study) -> Vec<StormResult> {
    let most = study.threat.failures;
    let storms = study.threat.storms.iter().map(|storm| StormResult {
        name: storm.name.clone(),
        zones: storm.zones.clone(),
        line_failures: storm.line_failures.unwrap_or(most.lines),
        generator_failures: storm.generator_failures.unwrap_or(most.generators),
        with_plan: None,
        without_plan: None,
    });
    storms.collect()
}

#[cfg(test)]
mod tests;
