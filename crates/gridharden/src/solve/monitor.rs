//! What every method shares while it runs: the clock, the gap and the record of its bounds.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::options::{Options, Progress};
use crate::error::Result;
use crate::network::Damage;
use crate::result::{Iteration, Status};
use crate::stop::Stop;
use crate::study::Plan;
use crate::workers::Workers;

/// The part of the gap that is in kWh.
pub(crate) const ABSOLUTE_GAP: f64 = 1e-6;
/// Two computations of one shed may differ by this share.
pub(super) const ROUNDING: f64 = 1e-9;

/// What a method ends with.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub plan: Plan,
    /// The worst damage found among those that `plan` allows.
    pub damage: Damage,
    pub lower: f64,
    pub upper: f64,
}

pub(crate) struct Monitor {
    start: Instant,
    gap: f64,
    stop: Stop,
    progress: Option<Progress>,
    iterations: Mutex<Vec<Iteration>>,
}

impl Monitor {
    pub(crate) fn start(options: &Options) -> Result<Self> {
        options.check()?;
        let start = Instant::now();
        let deadline = options.time_limit.and_then(|limit| start.checked_add(limit));
        let workers = Workers::new(options.threads);
        Ok(Self {
            start,
            gap: options.gap,
            stop: Stop { deadline, interrupt: options.interrupt.clone(), workers },
            progress: options.progress.clone(),
            iterations: Mutex::default(),
        })
    }

    /// For a search on the side, which has the same gap, ends at `stop` and reports no progress.
    pub(super) fn aside(&self, stop: Stop) -> Self {
        Self { stop, progress: None, iterations: Mutex::default(), ..*self }
    }

    pub(crate) fn stop(&self) -> &Stop {
        &self.stop
    }

    /// A stop for one stage that may take this share of the time that is left.
    pub(crate) fn stage(&self, share: f64) -> Stop {
        self.stop.share(share)
    }

    /// A stop for tidying up a result: a moment more if the search was cut short.
    pub(crate) fn grace(&self) -> Stop {
        let moment = Duration::from_millis(250);
        if self.stop.is_due() {
            let deadline = Some(Instant::now() + moment);
            return Stop { deadline, interrupt: None, ..self.stop.clone() };
        }
        Stop { deadline: self.stop.deadline.map(|deadline| deadline + moment), ..self.stop.clone() }
    }

    /// The part of the gap that one plan's worst case may take up.
    pub(crate) fn tolerance(&self) -> f64 {
        self.gap / 4.0
    }

    /// A lower bound that closes the gap to `upper`, with room for rounding.
    pub(crate) fn sufficient_lower_bound(&self, upper: f64) -> f64 {
        upper - 0.999 * (self.gap * upper + ABSOLUTE_GAP)
    }

    /// The status of these bounds, or `None` if they are apart and nothing said to stop.
    pub(crate) fn status(&self, lower: f64, upper: f64, stop: &Stop) -> Option<Status> {
        if upper - lower <= self.gap * upper + ABSOLUTE_GAP {
            Some(Status::Optimal)
        } else if stop.interrupted() {
            Some(Status::Interrupted)
        } else {
            stop.is_due().then_some(Status::TimeLimit)
        }
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Notes one iteration's bounds.
    pub(crate) fn record(&self, lower: f64, upper: f64) {
        let iteration = Iteration {
            lower_bound: lower.min(upper),
            upper_bound: upper,
            seconds: self.seconds(),
        };
        if let Some(progress) = &self.progress {
            progress(&iteration);
        }
        self.iterations.lock().expect("nothing panics under the lock").push(iteration);
    }

    pub(crate) fn iterations(&self) -> Vec<Iteration> {
        self.iterations.lock().expect("nothing panics under the lock").clone()
    }
}
