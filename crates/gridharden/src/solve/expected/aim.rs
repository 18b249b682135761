//! What a search for a plan is asked, and what it answers.

use crate::solve::ABSOLUTE_GAP;
use crate::stop::Stop;
use crate::study::Purchase;

#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    /// The most that a plan may cost.
    pub limit: f64,
    pub gap: f64,
    /// If there is one, any plan that sheds at most this will do, and no other is of interest.
    pub goal: Option<f64>,
    /// What a plan from elsewhere sheds; only a better one is of interest.
    pub rival: f64,
    /// How much work the search on a tree may do.
    pub effort: usize,
    pub stop: &'a Stop,
    /// It is told both bounds now and then.
    pub report: Option<&'a (dyn Fn(f64, f64) + Sync)>,
}

impl Aim<'_> {
    /// Plans that shed at least this need no look, once one that sheds `found` is in hand.
    pub(super) fn cutoff(&self, found: f64) -> f64 {
        let found = found.min(self.rival);
        match self.goal {
            Some(goal) if found <= goal => f64::NEG_INFINITY,
            Some(goal) => goal,
            None => found * (1.0 - 0.99 * self.gap) - 0.5 * ABSOLUTE_GAP,
        }
    }

    /// The same for a plan that is only a guess or a bound, and so is not worth a long search.
    pub(super) fn roughly(&self) -> Self {
        let (gap, effort) = (self.gap.max(1e-3), 500_000);
        Self { gap, effort, goal: None, rival: f64::INFINITY, report: None, ..*self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Best {
    pub purchase: Purchase,
    /// Its yearly shed, as the search saw it.
    pub shed: f64,
    /// No plan within the limit sheds less.
    pub lower: f64,
    /// Whether the stop had come by the end of the whole search.
    pub is_late: bool,
}
