//! Quick searches for a plan's worst damage. They find real damage, and need not find the worst.

use super::attack::{Goal, Scope};
use super::faults::FaultId;
use super::known::Attack;
use super::oracle::{Oracle, Query};
use crate::stop::{Stop, Stoppable};
use crate::study::Plan;

/// The work, in buses routed, of a search that only looks for damage: a few milliseconds, or on a
/// large network this many times its buses.
const QUICK: usize = 100_000;
const QUICK_STATES: usize = 100;
/// How many known damages are mended to fit a plan before damage is searched for from nothing.
const MENDED: usize = 6;
/// How many pairs of its faults are taken out of a damage, to look for a worse one.
const MOST_PAIRS: usize = 15;

impl Oracle<'_> {
    fn quick(&self) -> usize {
        QUICK.max(QUICK_STATES * self.study.network.buses().len())
    }

    /// Raises [`Self::lower`] of `plan` by quick searches, but no further than `enough`. Where one of
    /// them is complete, it also lowers [`Self::upper`].
    pub(super) fn probe(
        &mut self,
        plan: &Plan,
        goal: Goal,
        widest: Scope,
        stop: &Stop,
    ) -> Stoppable<()> {
        let mended = self.mended(plan, goal.above);
        let is_done = |oracle: &Self| oracle.lower(plan) >= goal.enough;
        for scope in [Scope::CutOff, Scope::Everything].into_iter().filter(|&scope| scope <= widest)
        {
            let query = Query { plan, goal, scope, stop };
            for (storm, start) in &mended {
                if !is_done(self) {
                    self.search(query, *storm, start, &mut self.quick())?;
                }
            }
            if !is_done(self) && !self.search_storms(query, self.quick())? {
                self.improve(query)?;
            }
        }
        Ok(())
    }

    /// What `plan` leaves of the latest known damage above `shed`, where that is most of it.
    fn mended(&self, plan: &Plan, shed: f64) -> Vec<(usize, Vec<FaultId>)> {
        let mut starts = Vec::new();
        for attack in self.known.iter().rev().filter(|attack| attack.shed > shed) {
            let mut open = attack.faults.clone();
            open.retain(|&fault| self.is_open(plan, attack.storm, fault));
            let start = (attack.storm, open);
            if !start.1.is_empty()
                && start.1.len() + 2 >= attack.faults.len()
                && !starts.contains(&start)
            {
                starts.push(start);
            }
            if starts.len() == MENDED {
                break;
            }
        }
        starts
    }

    /// Searches again around the worst known damage, without each one and each two of its faults.
    fn improve(&mut self, query: Query) -> Stoppable<()> {
        let is_short = |worst: &Attack| worst.shed < query.goal.enough;
        'again: while let Some(worst) = self.worst_known(query.plan).cloned().filter(is_short) {
            let count = worst.faults.len();
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
            for dropped in (0..count).map(|a| [a, a]).chain(pairs.take(MOST_PAIRS)) {
                let kept = (0..count).filter(|index| !dropped.contains(index));
                let start: Vec<_> = kept.map(|index| worst.faults[index]).collect();
                self.search(query, worst.storm, &start, &mut self.quick())?;
                if self.lower(query.plan) > worst.shed {
                    continue 'again;
                }
            }
            break;
        }
        Ok(())
    }
}
