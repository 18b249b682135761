//! Sharing a time limit for the whole run out over its rounds and tasks.
//!
//! A round may take about half of the time that is left, so that one hard feeder cannot starve the
//! rest. A budget that this cuts short is solved again once it can have twice as long.

use std::time::{Duration, SystemTime};

use super::Portfolio;
use super::feeder::Loaded;
use super::task::{Task, Work};

/// The share of the time that is kept for the reports, if there are any.
const REPORTS: f64 = 0.2;

impl Portfolio {
    /// Ends the whole run this long after [`Self::new`] began, with the best share-out so far.
    ///
    /// However short it is, every feeder is read and given bounds for no money. Tasks that run on
    /// other machines go by the clocks there.
    #[must_use]
    pub fn total_time_limit(self, limit: Duration) -> Self {
        Self { total_time_limit: Some(limit), ..self }
    }

    /// The time that is left for reporting, or else for solving.
    pub(super) fn time_left(&self, reporting: bool) -> Option<Duration> {
        let limit = self.total_time_limit?;
        let keeps_some = self.store.is_some() && !reporting;
        let kept = if keeps_some { limit.mul_f64(REPORTS) } else { Duration::ZERO };
        Some((limit - kept).saturating_sub(self.start.elapsed()))
    }

    pub(super) fn is_overdue(&self) -> bool {
        self.time_left(false).is_some_and(|left| left.is_zero())
    }

    /// Gives the tasks of one round their deadline and their turns.
    pub(super) fn allot_time(&self, tasks: &mut [Task], reporting: bool) {
        let Some(left) = self.time_left(reporting) else { return };
        let turn = self.turn(left, tasks.len());
        for task in tasks {
            let own = turn / task.work.searches();
            task.time_limit = Some(task.time_limit.map_or(own, |limit| limit.min(own)));
            task.deadline = SystemTime::now().checked_add(left);
        }
    }

    /// The time for one of `tasks`. That is more than an even share, as most need less.
    fn turn(&self, left: Duration, tasks: usize) -> Duration {
        let in_a_row = tasks.div_ceil(self.options.thread_count()).max(1);
        left.mul_f64(2.0 / (in_a_row as f64 + 3.0))
    }

    /// For each feeder, the least budget that was cut short and could now have much longer.
    pub(super) fn second_tries(&self) -> Vec<Task> {
        let Some(left) = self.time_left(false) else { return Vec::new() };
        let mut open: Vec<_> = self.started().collect();
        open.retain(|(_, own)| own.curve.points.iter().any(|point| point.cut_short.is_some()));
        let turn = self.turn(left, open.len());
        let turn = self.options.time_limit.map_or(turn, |limit| limit.min(turn)).as_secs_f64();
        let task = |feeder: (usize, &Loaded)| {
            let mut points = feeder.1.curve.points.iter();
            let point = points.find(|point| point.cut_short.is_some_and(|had| had < turn / 2.0))?;
            Some(self.task(feeder, Work::Solve { budgets: vec![point.figures.budget] }))
        };
        open.into_iter().filter_map(task).collect()
    }
}
