//! A node's state of the switches and its outlook, with no more work than the node is worth.

use super::attack::{AttackSearch, Scope};
use super::faults::FaultId;
use super::outlook::Outlook;
use super::routing::Detail;
use super::workspace::Request;
use crate::dispatch::{Outage, State};
use crate::network::{GeneratorId, Layout};
use crate::stop::Stoppable;
use crate::study::Failures;

/// More work goes into a state only if it could win back this share of what is left below the goal.
const WORTH_TRYING: f64 = 0.5;
/// How many of the states that exchanges found are tried again. Damage next to theirs often comes next.
const RECENT_STATES: usize = 4;

pub(super) struct Answer {
    pub layout: Layout,
    pub outlook: Outlook,
}

impl AttackSearch<'_> {
    /// `earlier` is the state of a like damage, and `left` is what may still fail.
    pub(super) fn answer(
        &mut self,
        outage: &Outage,
        earlier: &Layout,
        left: Failures,
    ) -> Stoppable<Answer> {
        let layout = self.operator.restored(outage, earlier);
        let first = if self.scope == Scope::CutOff { Detail::Unlimited } else { Detail::Rough };
        let mut best = Answer { outlook: self.outlook(&layout, first, left, true), layout };
        if self.is_worth_more(&best.outlook, best.outlook.fed_shed, left) {
            self.consider(&mut best, None, Detail::Coarse, left);
        }
        for index in 0..self.recent.len() {
            if self.is_worth_more(&best.outlook, best.outlook.fed_shed, left) {
                let layout = self.operator.restored(outage, &self.recent[index]);
                self.consider(&mut best, Some(layout), Detail::Coarse, left);
            }
        }
        if !outage.free.is_empty() && self.is_worth_more(&best.outlook, best.outlook.fed_shed, left)
        {
            let Outlook { shed, fed_shed, .. } = best.outlook;
            let excess = self.bound(&best.outlook, left) - self.goal.above;
            let (operator, stop, state) =
                (self.operator, self.stop, State { layout: best.layout.clone(), shed });
            let cost = |layout: &Layout| self.outlook(layout, Detail::Coarse, left, false).shed;
            let state =
                operator.exchange(outage, state, shed - fed_shed.min(excess), cost, stop)?;
            if state.shed < shed {
                self.recent.insert(0, state.layout.clone());
                self.recent.truncate(RECENT_STATES);
                self.consider(&mut best, Some(state.layout), Detail::Coarse, left);
            }
        }
        // Finer levels can win back only what is shed for limits or for want of supply.
        let Outlook { shed, fed_shed, local, .. } = best.outlook;
        let gain = fed_shed + local.min(shed - fed_shed);
        if first == Detail::Rough
            && !self.levels.fine.is_empty()
            && self.is_worth_more(&best.outlook, gain, left)
        {
            self.consider(&mut best, None, Detail::Fine, left);
        }
        Ok(best)
    }

    fn is_worth_more(&self, outlook: &Outlook, gain: f64, left: Failures) -> bool {
        gain > (WORTH_TRYING * (self.goal.above - outlook.shed)).max(0.0)
            && self.bound(outlook, left) > self.goal.above
    }

    /// Takes the outlook of `layout`, or of the same state in more detail, if it sheds less.
    fn consider(
        &mut self,
        best: &mut Answer,
        layout: Option<Layout>,
        detail: Detail,
        left: Failures,
    ) {
        if layout.as_ref() == Some(&best.layout) {
            return;
        }
        let outlook = self.outlook(layout.as_ref().unwrap_or(&best.layout), detail, left, true);
        if outlook.shed < best.outlook.shed {
            best.outlook = outlook;
            layout.into_iter().for_each(|layout| best.layout = layout);
        }
    }

    fn outlook(
        &mut self,
        layout: &Layout,
        detail: Detail,
        left: Failures,
        with_risks: bool,
    ) -> Outlook {
        let (faults, open) = (self.faults, &self.open);
        let can_fail = &|generator: GeneratorId| {
            left.generators > 0
                && faults.of_generator(generator).is_some_and(|fault: FaultId| open[fault.index()])
        };
        let faults = (with_risks && left != Failures::default()).then_some(faults);
        let request =
            Request { operator: self.operator, levels: self.levels, detail, faults, can_fail };
        let (outlook, work) = self.workspace.outlook(layout, &request);
        *self.effort = self.effort.saturating_sub(work);
        outlook
    }
}
