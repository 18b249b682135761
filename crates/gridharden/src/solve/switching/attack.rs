//! The damage that one plan allows, searched by branch and bound.
//!
//! A node has some faults that have happened and some that will not. The operator answers those that
//! have, and the [outlook](Outlook) of that answer bounds all damage below the node. If that is not
//! enough, the node branches on the fault that would lose the most.

use super::faults::{FaultId, Faults};
use super::levels::Levels;
use super::outlook::Outlook;
use super::workspace::{Detail, Request, Workspace};
use crate::dispatch::{Operator, Outage, State};
use crate::network::{Damage, GeneratorId, Item, Layout};
use crate::stop::{Halt, Stop, Stoppable};
use crate::study::Failures;

/// Damage waits for the operator's search until there is this much of it, as the goal may yet rise.
const MOST_WAITING: usize = 64;
/// The nodes of the operator's search that each damage gets at first.
const SWITCHING_NODES: usize = 200;
/// The work of settling a damage, for each bus, in the unit of [`AttackSearch::effort`].
const SETTLING_WORK: usize = 300;

/// A state is improved if what it sheds for limits is at least this share of its node's excess.
const WORTH_TRYING: f64 = 0.1;

/// What a search is after.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// Only damage that sheds more than this matters. It rises with the damage found.
    pub above: f64,
    /// By this share it stays above the worst damage found.
    pub tolerance: f64,
    /// The search ends at the first damage that sheds this much.
    pub enough: f64,
}

/// What a search counts as shed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Only what no state of the switches can reach. That is quick to find, and proves no bound.
    CutOff,
    Everything,
}

/// Some faults, with a bound on their shed.
pub(super) struct Bounded {
    pub faults: Vec<FaultId>,
    pub shed: f64,
}

/// What a search has shown.
#[derive(Default)]
pub(super) struct Findings {
    /// Each damage that shed more than those before it, with a lower bound.
    pub worse: Vec<Bounded>,
    /// Each damage that the operator's search could not settle in its first nodes, with an upper bound.
    pub unsettled: Vec<Bounded>,
    /// All other damage that was passed sheds at most this.
    pub ceiling: f64,
}

/// A damage that sheds too much in the state that it was first given.
pub(super) struct Waiting {
    damage: Bounded,
    outage: Outage,
    layout: Layout,
}

pub(super) struct AttackSearch<'a> {
    pub operator: &'a Operator<'a>,
    pub faults: &'a Faults,
    pub levels: &'a Levels,
    pub workspace: &'a mut Workspace,
    pub stop: &'a Stop,
    /// The work that may still be done, in buses routed.
    pub effort: &'a mut usize,
    pub goal: Goal,
    pub scope: Scope,
    /// By fault: an item that causes it, unless it is hardened, has happened or will not.
    pub causes: Vec<Option<Item>>,
    pub failed: Vec<(FaultId, Item)>,
    pub waiting: Vec<Waiting>,
    pub findings: Findings,
}

impl AttackSearch<'_> {
    /// Searches all damage that has the faults of `start`, which must be open.
    pub(super) fn run(&mut self, start: &[FaultId]) -> Stoppable<()> {
        let mut left = self.faults.most;
        for &fault in start {
            let cause =
                self.causes[fault.index()].take().expect("a search starts from open faults");
            self.failed.push((fault, cause));
            left = left - self.faults.all[fault].count();
        }
        let explored = self.explore(left, &Layout::default());
        if explored.is_ok() || *self.effort == 0 {
            self.settle_waiting()?;
        }
        explored
    }

    fn explore(&mut self, left: Failures, earlier: &Layout) -> Stoppable<()> {
        if *self.effort == 0 {
            return Err(Halt::Stopped);
        }
        self.stop.check()?;
        let damage: Damage = self.failed.iter().map(|failed| failed.1).collect();
        let outage = self.operator.outage(&damage);
        let Some((layout, outlook)) = self.answer(&outage, earlier, left)? else {
            return Ok(());
        };
        if !self.passes(outlook.shed) {
            self.evaluate(outage, &layout, outlook.shed)?;
        }
        let mut spared = Vec::new();
        while let Some(fault) = self.next_fault(&outlook, left) {
            let cause =
                self.causes[fault.index()].take().expect("only open faults are branched on");
            spared.push((fault, cause));
            self.failed.push((fault, cause));
            self.explore(left - self.faults.all[fault].count(), &layout)?;
            self.failed.pop();
        }
        spared.into_iter().for_each(|(fault, cause)| self.causes[fault.index()] = Some(cause));
        Ok(())
    }

    fn is_open(&self, fault: FaultId) -> bool {
        self.causes[fault.index()].is_some()
    }

    fn bound(&self, outlook: &Outlook, left: Failures) -> f64 {
        outlook.shed + outlook.further_loss(|fault| self.is_open(fault), left).most
    }

    /// Whether damage up to `bound` does not matter. If so, it counts as passed.
    fn passes(&mut self, bound: f64) -> bool {
        let passes = bound <= self.goal.above;
        if passes {
            self.findings.ceiling = self.findings.ceiling.max(bound);
        }
        passes
    }

    /// The fault to branch on, unless the open ones cannot matter.
    fn next_fault(&mut self, outlook: &Outlook, left: Failures) -> Option<FaultId> {
        let loss = outlook.further_loss(|fault| self.is_open(fault), left);
        if self.passes(outlook.shed + loss.most) {
            return None;
        }
        // Where the routes themselves shed too much, no fault can be passed. A generator that is
        // spared can be relied on, so those come first.
        let can_happen = |&fault: &FaultId| {
            let count = self.faults.all[fault].count();
            self.is_open(fault) && count.min(left) == count
        };
        let any = || self.faults.ids().filter(can_happen).last();
        loss.worst.or_else(|| any().filter(|_| self.scope == Scope::Everything))
    }

    /// Answers `outage` with as little work as shows that the node does not matter; then `None`.
    fn answer(
        &mut self,
        outage: &Outage,
        earlier: &Layout,
        left: Failures,
    ) -> Stoppable<Option<(Layout, Outlook)>> {
        let detail = if self.scope == Scope::CutOff { Detail::Unlimited } else { Detail::Coarse };
        let with_risks = left != Failures::default();
        let mut layout = self.operator.restored(outage, earlier);
        let mut outlook = self.outlook(&layout, detail, left, with_risks);
        let mut excess = self.bound(&outlook, left) - self.goal.above;
        // A better state is looked for where it could spare a good share of the work below.
        let matters = |outlook: &Outlook, excess: f64| {
            excess > 0.0 && outlook.fed_shed > WORTH_TRYING * excess
        };
        if matters(&outlook, excess) && !outage.free.is_empty() {
            let enough = outlook.shed - outlook.fed_shed.min(excess);
            let (operator, stop) = (self.operator, self.stop);
            let state = State { layout, shed: outlook.shed };
            let shed = |layout: &Layout| self.outlook(layout, detail, left, false).shed;
            let state = operator.exchange(outage, state, enough, shed, stop)?;
            layout = state.layout;
            if state.shed < outlook.shed {
                outlook = self.outlook(&layout, detail, left, with_risks);
                excess = self.bound(&outlook, left) - self.goal.above;
            }
        }
        // Finer levels can win back only what is shed for limits or for want of supply.
        let is_short = matters(&outlook, excess)
            || excess > 0.0 && outlook.local > 0.0 && outlook.shed > outlook.fed_shed;
        if is_short && detail == Detail::Coarse && !self.levels.fine.is_empty() {
            let fine = self.outlook(&layout, Detail::Fine, left, with_risks);
            if fine.shed < outlook.shed {
                outlook = fine;
            }
        }
        Ok((!self.passes(self.bound(&outlook, left))).then_some((layout, outlook)))
    }

    /// Takes in the node's own damage, with no further fault. It sheds at most `shed` in `layout`.
    fn evaluate(&mut self, outage: Outage, layout: &Layout, shed: f64) -> Stoppable<()> {
        let faults: Vec<_> = self.failed.iter().map(|failed| failed.0).collect();
        self.offer(&faults, self.operator.floor(layout))?;
        if self.scope == Scope::Everything && !self.passes(shed) {
            self.waiting.push(Waiting {
                damage: Bounded { faults, shed },
                outage,
                layout: layout.clone(),
            });
        }
        if self.waiting.len() >= MOST_WAITING { self.settle_waiting() } else { Ok(()) }
    }

    /// Notes that `faults` shed at least `shed`.
    fn offer(&mut self, faults: &[FaultId], shed: f64) -> Stoppable<()> {
        if shed <= self.goal.above {
            return Ok(());
        }
        self.findings.worse.push(Bounded { faults: faults.to_vec(), shed });
        self.goal.above = shed * (1.0 + self.goal.tolerance);
        if shed >= self.goal.enough { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Has the operator search for better states, the worst damage first and at least that one.
    fn settle_waiting(&mut self) -> Stoppable<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_by(|a, b| b.damage.shed.total_cmp(&a.damage.shed));
        let work = SETTLING_WORK * self.operator.evaluator().study().network.buses().len();
        for (index, Waiting { damage, outage, layout }) in waiting.into_iter().enumerate() {
            if self.passes(damage.shed) {
                break;
            }
            if index > 0 && *self.effort == 0 {
                return Err(Halt::Stopped);
            }
            *self.effort = self.effort.saturating_sub(work);
            let shed = self.operator.bracket(
                &outage,
                layout,
                self.goal.above,
                SWITCHING_NODES,
                self.stop,
            )?;
            self.offer(&damage.faults, shed.lower)?;
            if !self.passes(shed.upper) {
                self.findings
                    .unsettled
                    .push(Bounded { shed: shed.upper.min(damage.shed), ..damage });
            }
        }
        Ok(())
    }

    fn outlook(
        &mut self,
        layout: &Layout,
        detail: Detail,
        left: Failures,
        with_risks: bool,
    ) -> Outlook {
        let (faults, causes) = (self.faults, &self.causes);
        let can_fail = &|generator: GeneratorId| {
            let is_open = |fault: FaultId| causes[fault.index()].is_some();
            left.generators > 0 && faults.of_generator(generator).is_some_and(is_open)
        };
        let faults = with_risks.then_some(faults);
        let request =
            Request { operator: self.operator, levels: self.levels, detail, faults, can_fail };
        let (outlook, work) = self.workspace.outlook(layout, &request);
        *self.effort = self.effort.saturating_sub(work);
        outlook
    }
}
