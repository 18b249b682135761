//! What to build first, given a budget for each year.
//!
//! The best plans for rising budgets need not contain one another, and what is built stays built.
//! So the last year gets the best plan for all the money, and going backwards, each year gets the
//! best part of the next year's plan that the money so far can buy. Each of those is an ordinary
//! search, in a study that offers no other projects. One more search for each year, over all
//! projects, shows what the year gives up.

use std::time::Instant;

use super::named_plan::named_purchase;
use super::{Options, ac_warning, solve};
use crate::error::{Error, Result};
use crate::result::{
    FORMAT, OwnOptimum, PlanResult, Programme, ProgrammeYear, Solution, Status, cost_of,
};
use crate::study::{Study, amount};

const MOST_YEARS: usize = 100;

/// Finds what to build in each year, where `budgets` has the money that each year brings.
///
/// Money that is not spent is carried over, and the study's own budget plays no part. The last plan
/// is the best for all the money. Each earlier plan is the best part of the next, which need not be
/// the best order for all years together. A time limit holds for each search on its own.
///
/// ```
/// use gridharden::{Example, Options, programme};
///
/// let study = Example::named("ieee33")?.load()?;
/// let result = programme(&study, &[2.0, 2.0], &Options::default())?;
/// assert!(result.years[0].plan.lines.iter().all(|line| result.plan.lines.contains(line)));
/// # Ok::<(), gridharden::Error>(())
/// ```
pub fn programme(study: &Study, budgets: &[f64], options: &Options) -> Result<Programme> {
    let start = Instant::now();
    let totals = totals(budgets)?;
    let last = budgets.len() - 1;
    let solution = solve(&study.clone().with_budget(totals[last])?, options)?;
    let mut years = vec![year(last, budgets[last], &solution, &solution)];
    let (mut warnings, plain) = (solution.warnings.clone(), options.clone().explain(false));
    for index in (0..last).rev() {
        let study = study.clone().with_budget(totals[index])?;
        let (own, next) = (solve(&study, &plain)?, &years[0].plan);
        let part = match own.plan.beyond(next).is_empty() {
            true => None,
            false => Some(solve(&offering(&study, next)?, &plain)?),
        };
        let chosen = part.as_ref().unwrap_or(&own);
        if !chosen.plan.beyond(next).is_empty() {
            return Err(Error::Solver(format!(
                "the plan of year {} is not a part of the next. Please report this, with the study",
                index + 1
            )));
        }
        let doubt = chosen.ac_check.as_ref().and_then(|check| ac_warning(Some(check)));
        warnings.extend(doubt.map(|doubt| format!("in year {}, {doubt}", index + 1)));
        years.insert(0, year(index, budgets[index], chosen, &own));
    }
    for index in 1..years.len() {
        years[index].projects = years[index].plan.beyond(&years[index - 1].plan);
        years[index].cost = cost_of(&years[index].projects);
    }
    Ok(Programme {
        format: FORMAT,
        study: study.name.clone(),
        status: weakest(years.iter().map(|year| year.status)),
        plan: solution.plan.clone(),
        years,
        solution,
        seconds: start.elapsed().as_secs_f64(),
        warnings,
    })
}

/// The money up to each year.
fn totals(budgets: &[f64]) -> Result<Vec<f64>> {
    if !(1..=MOST_YEARS).contains(&budgets.len()) {
        return Err(Error::Input(format!(
            "the programme has {} years; give a budget for each of 1 to {MOST_YEARS} years",
            budgets.len()
        )));
    }
    let mut total = 0.0;
    let so_far = |(index, &budget): (usize, &f64)| {
        total += amount(&format!("the budget of year {}", index + 1), budget)?;
        Ok(total)
    };
    budgets.iter().enumerate().map(so_far).collect()
}

/// `study` with only the projects of `plan` on offer, each with its measure.
fn offering(study: &Study, plan: &PlanResult) -> Result<Study> {
    Ok(study.offering(&named_purchase(study, &plan.ids())?.0))
}

/// The year that ends with the plan of `chosen`, as if nothing had been built before it.
fn year(index: usize, budget: f64, chosen: &Solution, own: &Solution) -> ProgrammeYear {
    let mut plan = chosen.plan.clone();
    for project in &mut plan.projects {
        // These hold for the last plan as a whole, and not for a year.
        (project.if_dropped, project.saved, project.economics) = (None, None, None);
    }
    ProgrammeYear {
        year: index + 1,
        budget,
        budget_so_far: chosen.budget,
        projects: plan.projects.clone(),
        cost: plan.cost,
        plan,
        status: weakest([chosen.status, own.status]),
        objective: chosen.objective,
        lower_bound: chosen.lower_bound,
        upper_bound: chosen.upper_bound,
        own_optimum: OwnOptimum {
            plan: own.plan.clone(),
            objective: own.objective,
            lower_bound: own.lower_bound,
        },
        gives_up: (chosen.objective - own.objective).max(0.0),
        gives_up_at_most: (chosen.upper_bound - own.lower_bound).max(0.0),
    }
}

fn weakest(statuses: impl IntoIterator<Item = Status>) -> Status {
    let doubt = |status: &Status| match status {
        Status::Optimal => 0,
        Status::Estimated => 1,
        Status::TimeLimit => 2,
        Status::Interrupted => 3,
    };
    statuses.into_iter().max_by_key(doubt).unwrap_or(Status::Optimal)
}

#[cfg(test)]
mod tests;
