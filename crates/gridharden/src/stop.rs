//! Ending long work early: at a deadline, or when asked to.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::error::Error;
use crate::workers::Workers;

/// When to stop, and which threads to use until then. The default is never, on one thread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    pub deadline: Option<Instant>,
    pub interrupt: Option<Arc<AtomicBool>>,
    pub workers: Workers,
}

impl Stop {
    pub(crate) fn interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn is_due(&self) -> bool {
        self.interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// A stop for one stage that may take this share of the time that is left.
    pub(crate) fn share(&self, share: f64) -> Self {
        let now = Instant::now();
        let part = |deadline: Instant| now + deadline.saturating_duration_since(now).mul_f64(share);
        Self { deadline: self.deadline.map(part), ..self.clone() }
    }

    /// A stop for the first of `left` like tasks. It gets more than an even share, as most need less.
    pub(crate) fn turn(&self, left: usize) -> Self {
        self.share(4.0 / (left as f64 + 3.0))
    }

    pub(crate) fn check(&self) -> Stoppable<()> {
        if self.is_due() { Err(Halt::Stopped) } else { Ok(()) }
    }
}

/// The result of work that a [`Stop`] can end.
pub(crate) type Stoppable<T> = Result<T, Halt>;

/// Why work ended without its result.
#[derive(Debug)]
pub(crate) enum Halt {
    Stopped,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// For work that had to finish.
impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped => Self::Solver("it stopped without being asked to".into()),
            Halt::Failed(error) => error,
        }
    }
}

/// For work that may be cut short: `None` if it was.
pub(crate) fn unless_stopped<T>(outcome: Stoppable<T>) -> Result<Option<T>, Error> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Stopped) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}
