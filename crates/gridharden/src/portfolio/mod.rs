//! Many feeders and one budget: the plans whose worst cases, or expected losses, add up to the least.
//!
//! The work goes in rounds. Each solves some budgets of some feeders, as tasks that share nothing,
//! and then shares the money out over the curves so far. That shows which stretches of which curves
//! could still hold something better, and the next round solves those. The last round writes the
//! reports. What a round asks for depends only on the outcomes before it and not on their order, so
//! the result is the same whoever runs the tasks.

mod clock;
mod curve;
mod feeder;
mod knapsack;
mod progress;
mod share;
mod store;
mod summary;
mod task;
#[cfg(test)]
mod tests;
mod threads;

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use curve::{Point, first_budgets};
pub use feeder::Member;
use feeder::{Feeder, Loaded};
pub use progress::PortfolioProgress;
use share::{POINT_GAP, ShareOut};
use store::Store;
use task::{Done, VERSION, Work};
pub use task::{FeederData, Task, TaskOutcome};

use crate::error::{Error, Result};
use crate::solve::{ABSOLUTE_GAP, Options};
use crate::study::{Objective, Overrides, amount};

/// A portfolio while it is being solved.
///
/// [`Self::solve`] runs it on local threads. To run it elsewhere, take each [`Self::next_round`],
/// run each of its tasks on [`Self::data_for`] it, [`Self::record`] the outcomes, and [`Self::finish`].
///
/// ```
/// use gridharden::{Example, Member, Options, Portfolio};
///
/// let folder = tempfile::tempdir().unwrap();
/// let mut members = Vec::new();
/// for name in ["ieee33", "ieee33-single"] {
///     members.push(Member::Path(Example::named(name)?.write(folder.path())?));
/// }
/// let result = Portfolio::new(members, 3.0, &Options::default())?.solve(|_| ())?;
/// assert!(result.cost <= 3.0 && result.objective < result.without_plan.objective);
/// # Ok::<(), gridharden::Error>(())
/// ```
pub struct Portfolio {
    budget: f64,
    objective: Objective,
    options: Options,
    overrides: Overrides,
    feeders: Vec<Feeder>,
    store: Option<Store>,
    progress: PortfolioProgress,
    points_solved: usize,
    points_reused: usize,
    start: Instant,
    total_time_limit: Option<Duration>,
}

impl Portfolio {
    /// Reads the studies. One that cannot be read is left out, and is named in the result.
    ///
    /// The gap of `options` is that of the whole portfolio, and its time limit holds for each budget
    /// of each feeder. The method is always `tree`, and the studies' own budgets play no part.
    /// All studies must have the same objective.
    pub fn new(members: Vec<Member>, budget: f64, options: &Options) -> Result<Self> {
        Self::with_overrides(members, budget, Overrides::default(), options)
    }

    /// The same, with these changes to every study. A study that cannot take them is left out.
    pub fn with_overrides(
        members: Vec<Member>,
        budget: f64,
        overrides: Overrides,
        options: &Options,
    ) -> Result<Self> {
        let start = Instant::now();
        options.check()?;
        let budget = amount("the budget", budget)?;
        let feeders = feeder::feeders(members, overrides, options)?;
        Ok(Self {
            budget,
            objective: feeder::common_objective(&feeders)?,
            options: options.clone(),
            overrides,
            feeders,
            store: None,
            progress: PortfolioProgress::default(),
            points_solved: 0,
            points_reused: 0,
            start,
            total_time_limit: None,
        })
    }

    /// Goes on from what is saved in `folder`, and saves curves, reports and the summary there.
    pub fn saved_in(mut self, folder: impl AsRef<Path>) -> Result<Self> {
        let store = Store::open(folder.as_ref())?;
        let gap = POINT_GAP * self.options.gap;
        let time_limit = self.options.time_limit.map(|limit| limit.as_secs_f64());
        let is_good_enough = |point: &Point| {
            let (lower, upper) = (point.figures.lower_bound, point.figures.upper_bound);
            upper - lower <= gap * upper + ABSOLUTE_GAP
                || point.interval.is_some()
                || time_limit.zip(point.cut_short).is_some_and(|(now, then)| now <= then)
        };
        for feeder in self.feeders.iter_mut().filter_map(|feeder| feeder.state.as_mut().ok()) {
            feeder.curve = store.curve(&feeder.digest).unwrap_or_default();
            feeder.curve.points.retain(is_good_enough);
            self.points_reused += feeder.curve.points.len();
        }
        Ok(Self { store: Some(store), ..self })
    }

    /// The tasks to do next, the largest first, or `None` if it is time to finish.
    pub fn next_round(&mut self) -> Option<Vec<Task>> {
        let has_reported = self.progress.reporting && self.total_time_limit.is_some();
        if self.is_interrupted() || has_reported {
            return None;
        }
        let (mut tasks, mut gap) = (self.first_tasks(), None);
        if tasks.is_empty() {
            let share = self.share_out();
            let upper = share.packing.shed;
            gap = Some(if upper > share.lower { 1.0 - share.lower / upper } else { 0.0 });
            if !self.is_overdue() {
                tasks = self.closer_tasks(&share);
            }
            if tasks.is_empty() && self.time_left(true) != Some(Duration::ZERO) {
                tasks = self.report_tasks(&share);
            }
        }
        let reporting = matches!(tasks.first()?.work, Work::Report { .. });
        self.allot_time(&mut tasks, reporting);
        let round = self.progress.round + 1;
        self.progress = PortfolioProgress { round, reporting, done: 0, tasks: tasks.len(), gap };
        tasks.sort_by_key(|task| std::cmp::Reverse(self.size(task)));
        Some(tasks)
    }

    /// What a task of the current round is to be run on.
    pub fn data_for(&self, task: &Task) -> Result<FeederData> {
        let feeder = self.loaded(task).ok_or_else(stranger)?;
        Ok(FeederData::new(&feeder.digest, &feeder.files, self.overrides))
    }

    /// Takes in the outcome of one task of the current round, and saves it.
    pub fn record(&mut self, outcome: TaskOutcome) -> Result<()> {
        let state = &mut self.feeders.get_mut(outcome.feeder).ok_or_else(stranger)?.state;
        match (outcome.done, state.as_mut(), &self.store) {
            (Done::Interrupted, ..) => return Ok(()),
            (Done::Failed(fault), ..) => *state = Err(fault),
            (Done::Solved(curve), Ok(feeder), store) => {
                self.points_solved += curve.points.len();
                feeder.curve.merge(curve);
                store
                    .iter()
                    .try_for_each(|store| store.save_curve(&feeder.digest, &feeder.curve))?;
            }
            (Done::Reported { name, html }, _, Some(store)) => store.save_report(&name, &html)?,
            _ => return Err(stranger()),
        }
        self.progress.done += 1;
        Ok(())
    }

    /// How far the current round has come.
    pub fn progress(&self) -> PortfolioProgress {
        self.progress
    }

    fn is_interrupted(&self) -> bool {
        self.options.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn loaded(&self, task: &Task) -> Option<&Loaded> {
        self.feeders.get(task.feeder)?.state.as_ref().ok()
    }

    /// The bytes of its feeder's files.
    fn size(&self, task: &Task) -> usize {
        self.loaded(task).map_or(0, |feeder| feeder.files.size())
    }

    /// The feeders that have not failed, each with its place among all.
    fn sound(&self) -> impl Iterator<Item = (usize, &Loaded)> {
        let feeders = self.feeders.iter().enumerate();
        feeders.filter_map(|(index, feeder)| Some((index, feeder.state.as_ref().ok()?)))
    }

    /// Those of them that are in the share-out.
    fn started(&self) -> impl Iterator<Item = (usize, &Loaded)> {
        self.sound().filter(|(_, feeder)| feeder.curve.is_started())
    }

    fn share_out(&self) -> ShareOut {
        let curves: Vec<_> = self.started().map(|(_, own)| (&own.curve, &own.costs)).collect();
        ShareOut::new(&curves, self.budget, self.options.gap)
    }

    fn first_tasks(&self) -> Vec<Task> {
        let share = self.budget / self.sound().count() as f64;
        let new = self.sound().filter(|(_, feeder)| !feeder.curve.is_started());
        new.filter_map(|own| self.solve_task(own, first_budgets(&own.1.costs, share, self.budget)))
            .collect()
    }

    fn closer_tasks(&self, share: &ShareOut) -> Vec<Task> {
        let wanted = self.started().zip(share.wanted());
        let tasks = wanted.filter_map(|(feeder, budgets)| self.solve_task(feeder, budgets));
        let tasks: Vec<_> = tasks.collect();
        if tasks.is_empty() && !share.is_proved { self.second_tries() } else { tasks }
    }

    fn solve_task(&self, feeder: (usize, &Loaded), mut budgets: Vec<f64>) -> Option<Task> {
        budgets.retain(|&budget| !feeder.1.curve.has(budget));
        (!budgets.is_empty()).then(|| self.task(feeder, Work::Solve { budgets }))
    }

    fn report_tasks(&self, share: &ShareOut) -> Vec<Task> {
        let Some(store) = &self.store else { return Vec::new() };
        let task = |(feeder, &chosen): ((usize, &Loaded), &usize)| {
            let point = &feeder.1.curve.points[chosen];
            let (name, explain) = (self.report_name(feeder, point), self.options.explain);
            (!store.has_report(&name)).then(|| {
                self.task(feeder, Work::Report { name, point: point.clone().into(), explain })
            })
        };
        self.started().zip(&share.packing.chosen).filter_map(task).collect()
    }

    fn report_name(&self, (index, feeder): (usize, &Loaded), point: &Point) -> String {
        let Options { gap, time_limit, explain, .. } = self.options;
        let time_limit = (time_limit, self.total_time_limit);
        let shows = (&feeder.digest, &feeder.warnings, &point.plan, gap, time_limit, explain);
        store::report_name(&self.feeders[index].name, shows)
    }

    fn task(&self, (index, feeder): (usize, &Loaded), work: Work) -> Task {
        Task {
            version: VERSION.to_owned(),
            feeder: index,
            digest: feeder.digest.clone(),
            gap: POINT_GAP * self.options.gap,
            time_limit: self.options.time_limit,
            deadline: None,
            work,
        }
    }
}

fn stranger() -> Error {
    Error::Input("that task is not from this round of this portfolio".into())
}
