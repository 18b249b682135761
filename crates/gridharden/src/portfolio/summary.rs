//! From a portfolio's curves to its result.

use super::Portfolio;
use super::feeder::{Feeder, Loaded};
use super::share::ShareOut;
use crate::error::{Error, Result};
use crate::result::{
    FORMAT, FailedFeeder, FeederResult, Outlay, PortfolioResult, PortfolioStatus, WorstShed,
};

/// The most share-outs of smaller budgets in a result.
const SMALLER_BUDGETS: usize = 60;

impl Portfolio {
    /// The best share-out over what has been solved. Unless interrupted, it writes the summary.
    ///
    /// # Errors
    ///
    /// If every feeder failed, or the summary cannot be written.
    pub fn finish(&self) -> Result<PortfolioResult> {
        let failed: Vec<_> = self.feeders.iter().filter_map(failure).collect();
        if self.sound().next().is_none() {
            check_none(&failed)?;
        }
        let share = self.share_out();
        let parts = self.started().zip(&share.packing.chosen);
        let feeders: Vec<_> = parts.map(|(feeder, &chosen)| self.part(feeder, chosen)).collect();
        let sum = |of: fn(&FeederResult) -> f64| feeders.iter().map(of).fold(0.0, |a, b| a + b);
        let objective = sum(|feeder| feeder.objective);
        let result = PortfolioResult {
            format: FORMAT,
            status: self.status(&share, &failed),
            budget: self.budget,
            cost: sum(|feeder| feeder.plan.cost),
            objective_kind: self.objective,
            objective,
            objective_interval: self.interval(&share),
            lower_bound: share.lower.min(objective),
            upper_bound: sum(|feeder| feeder.upper_bound),
            demand: sum(|feeder| feeder.demand),
            without_plan: WorstShed {
                objective: sum(|feeder| feeder.without_plan.objective),
                upper_bound: sum(|feeder| feeder.without_plan.upper_bound),
            },
            feeders,
            failed,
            smaller_budgets: thinned(&share.packing.path),
            points_solved: self.points_solved,
            points_reused: self.points_reused,
            seconds: self.start.elapsed().as_secs_f64(),
        };
        if let Some(store) = &self.store
            && result.status != PortfolioStatus::Interrupted
        {
            store.save_result(&result)?;
        }
        Ok(result)
    }

    fn status(&self, share: &ShareOut, failed: &[FailedFeeder]) -> PortfolioStatus {
        let mut points = self.started().flat_map(|(_, feeder)| &feeder.curve.points);
        if self.is_interrupted() {
            PortfolioStatus::Interrupted
        } else if !failed.is_empty() {
            PortfolioStatus::Incomplete
        } else if share.is_proved {
            PortfolioStatus::Optimal
        } else if self.is_overdue() || points.any(|point| point.cut_short.is_some()) {
            PortfolioStatus::TimeLimit
        } else if self.interval(share).is_some() {
            PortfolioStatus::Estimated
        } else {
            PortfolioStatus::Unproved
        }
    }

    /// The sum of the intervals of the chosen plans, if any is an estimate.
    fn interval(&self, share: &ShareOut) -> Option<[f64; 2]> {
        let chosen = self.started().zip(&share.packing.chosen);
        let points: Vec<_> = chosen.map(|((_, own), &at)| &own.curve.points[at]).collect();
        let end = |end: usize| {
            points
                .iter()
                .map(|own| own.interval.map_or(own.figures.objective, |ends| ends[end]))
                .sum()
        };
        points.iter().any(|own| own.interval.is_some()).then(|| [end(0), end(1)])
    }

    fn part(&self, (index, feeder): (usize, &Loaded), chosen: usize) -> FeederResult {
        let (curve, point) = (&feeder.curve, &feeder.curve.points[chosen]);
        let report = self.report_name((index, feeder), point);
        let is_written = self.store.as_ref().is_some_and(|store| store.has_report(&report));
        FeederResult {
            name: self.feeders[index].name.clone(),
            file: self.feeders[index].file.clone(),
            plan: point.plan.clone(),
            objective: point.figures.objective,
            upper_bound: point.figures.upper_bound,
            worst_case: point.worst_case.clone(),
            demand: curve.demand,
            without_plan: curve.without_plan,
            curve: curve.points.iter().map(|point| point.figures).collect(),
            report: is_written.then_some(report),
            warnings: [&feeder.warnings[..], &curve.warnings].concat(),
        }
    }
}

fn failure(feeder: &Feeder) -> Option<FailedFeeder> {
    let (message, bad_input) = match &feeder.state {
        Ok(loaded) if loaded.curve.is_started() => return None,
        Ok(_) => ("the run was stopped before it was solved".to_owned(), false),
        Err(fault) => (fault.message.clone(), fault.bad_input),
    };
    Some(FailedFeeder { name: feeder.name.clone(), file: feeder.file.clone(), message, bad_input })
}

impl PortfolioResult {
    /// An error that names each feeder that was left out, if there is one.
    pub fn check_complete(&self) -> Result<()> {
        check_none(&self.failed)
    }
}

fn check_none(failed: &[FailedFeeder]) -> Result<()> {
    let message = failed.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
    if failed.is_empty() {
        Ok(())
    } else if failed.iter().all(|feeder| feeder.bad_input) {
        Err(Error::Input(message))
    } else {
        Err(Error::Solver(format!("not every feeder was solved\n{message}")))
    }
}

/// Evenly chosen, with the first and the last.
fn thinned(path: &[Outlay]) -> Vec<Outlay> {
    let (count, last) = (path.len().min(SMALLER_BUDGETS), path.len() - 1);
    (0..count).map(|index| path[index * last / (count - 1).max(1)]).collect()
}
