//! Choosing what to build. Building never raises a loss, since what is built may stay unused.

use super::aim::{Aim, Best};
use super::model::{Model, Way};
use crate::error::Result;
use crate::stop::{Stoppable, unless_stopped};
use crate::study::{Plan, ProjectId};

/// The best plan that there is time for, and a certain bound.
pub(super) fn best(model: &Model, aim: &Aim) -> Result<Best> {
    let hardening = &model.study.hardening;
    let candidates = hardening.plan_where(|own| own.builds().is_some() && own.cost <= aim.limit);
    let candidates = candidates.projects();
    let is_alone = candidates.is_empty() && model.way != Way::Sample;
    let aim = &Aim { report: aim.report.filter(|_| is_alone), ..*aim };
    let mut search = Search { model, aim, best: None, lower: f64::INFINITY };
    let ended = unless_stopped(match model.way {
        Way::Sample => search.greedily(candidates),
        _ => search.branch(&[], candidates),
    })?;
    let is_proof = ended.is_some() && model.way != Way::Sample;
    let best = match search.best {
        Some(best) => best,
        None => model.world_of(&model.envelope.upper, None).best(&aim.roughly())?,
    };
    let lower = if is_proof {
        search.lower
    } else {
        let all = candidates.iter().copied().collect();
        let everyday = unless_stopped(model.everyday_losses(&all, aim.stop))?;
        model.world_of(&model.envelope.lower, everyday).best(&aim.roughly())?.lower
    };
    Ok(Best { lower, is_late: aim.stop.is_due(), ..best })
}

struct Search<'a> {
    model: &'a Model,
    aim: &'a Aim<'a>,
    best: Option<Best>,
    lower: f64,
}

impl Search<'_> {
    fn left(&self, bought: &[ProjectId]) -> f64 {
        self.aim.limit - self.model.study.hardening.cost(&bought.iter().copied().collect())
    }

    /// The best plan that pays for `bought`, and gets `free` as well.
    fn with(&self, bought: &[ProjectId], free: &[ProjectId]) -> Stoppable<Best> {
        let built: Plan = bought.iter().chain(free).copied().collect();
        let rival = self.best.as_ref().map_or(f64::INFINITY, |best| best.shed);
        let aim = Aim { limit: self.left(bought), rival, ..*self.aim };
        self.model.world(&built, self.aim.stop)?.best(&aim)
    }

    /// Whether `found` is the best so far.
    fn keep(&mut self, found: Best) -> bool {
        let is_better =
            self.best.as_ref().is_none_or(|best| found.shed < best.shed * (1.0 - 1e-10));
        if is_better {
            self.best = Some(found);
        }
        is_better
    }

    /// Tries `bought` with each set of the `open` candidates.
    fn branch(&mut self, bought: &[ProjectId], open: &[ProjectId]) -> Stoppable<()> {
        let found = self.with(bought, &[])?;
        self.lower = self.lower.min(found.lower);
        self.keep(found);
        let (left, projects) = (self.left(bought), self.model.study.hardening.projects());
        let open: Vec<_> = open.iter().copied().filter(|&own| projects[own].cost <= left).collect();
        for (at, &next) in open.iter().enumerate() {
            self.aim.stop.check()?;
            let (bought, rest) = ([bought, &[next]].concat(), &open[at + 1..]);
            let cutoff =
                self.best.as_ref().map_or(f64::INFINITY, |best| self.aim.cutoff(best.shed));
            let bound = if rest.len() > 1 { self.with(&bought, rest)?.lower } else { 0.0 };
            if bound >= cutoff {
                self.lower = self.lower.min(bound);
            } else {
                self.branch(&bought, rest)?;
            }
        }
        Ok(())
    }

    /// Adds the candidate that helps most, for as long as one helps.
    fn greedily(&mut self, candidates: &[ProjectId]) -> Stoppable<()> {
        let mut bought = Vec::new();
        self.best = Some(self.with(&bought, &[])?);
        loop {
            let mut chosen = None;
            for &next in candidates.iter().filter(|own| !bought.contains(*own)) {
                let more = [&bought[..], &[next]].concat();
                if self.left(&more) >= 0.0 {
                    let found = self.with(&more, &[])?;
                    chosen = if self.keep(found) { Some(more) } else { chosen };
                }
            }
            let Some(more) = chosen else { return Ok(()) };
            bought = more;
        }
    }
}
