//! The damage that one plan allows, searched by branch and bound.
//!
//! A node has some faults that have happened and some that will not. The operator answers those that
//! have, and the [outlook](Outlook) of that answer bounds all damage below the node. If that is not
//! enough, the node branches on the fault that would lose the most. It takes the neighbours in that
//! fault's [chain](Chains) along, and tells them apart only where it must.

use super::answer::Answer;
use super::chains::{Chains, Stretch};
use super::faults::{FaultId, Faults};
use super::levels::Levels;
use super::outlook::Outlook;
use super::workspace::Workspace;
use crate::dispatch::{Operator, Outage};
use crate::network::{Damage, Layout, Network};
use crate::stop::{Halt, Stop, Stoppable};
use crate::study::Failures;

/// Damage waits for the operator's search until there is this much of it, as the goal may yet rise.
const MOST_WAITING: usize = 64;
/// The nodes of the operator's search that each damage gets at first.
const SWITCHING_NODES: usize = 200;
/// On more buses than this, that search takes too long for any damage but the one that decides.
const MOST_BUSES: usize = 1000;
/// The work of settling a damage, for each bus, in the unit of [`AttackSearch::effort`].
const SETTLING_WORK: usize = 300;

/// The stretches of one damage may lose this share of what is left below the goal.
const STRETCH_SHARE: f64 = 0.7;

/// The nodes of the operator's search that a damage gets while the search for damage goes on.
pub(super) fn first_nodes(network: &Network) -> usize {
    if network.buses().len() > MOST_BUSES { 0 } else { SWITCHING_NODES }
}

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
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
    pub chains: &'a Chains,
    pub levels: &'a Levels,
    pub workspace: &'a mut Workspace,
    pub stop: &'a Stop,
    /// The work that may still be done, in buses routed.
    pub effort: &'a mut usize,
    pub goal: Goal,
    pub scope: Scope,
    /// By fault, whether it may still happen: it is not hardened, spared or among the failed.
    pub open: Vec<bool>,
    /// At least one fault of each has happened.
    pub failed: Vec<Stretch>,
    /// States that exchanges found, the latest first.
    pub recent: Vec<Layout>,
    pub waiting: Vec<Waiting>,
    pub findings: Findings,
}

impl AttackSearch<'_> {
    /// Searches all damage that has the faults of `start`, which must be open.
    pub(super) fn run(&mut self, start: &[FaultId]) -> Stoppable<()> {
        let mut left = self.faults.most;
        for &fault in start {
            self.open[fault.index()] = false;
            self.failed.push(self.chains.alone(fault));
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
        let ends = self.failed.iter().flat_map(|stretch| {
            let faults = self.chains.faults(stretch);
            [faults[0], faults[faults.len() - 1]]
        });
        let damage: Damage = ends.map(|fault| self.faults.all[fault].items[0]).collect();
        let outage = self.operator.outage(&damage);
        let Answer { layout, outlook } = self.answer(&outage, earlier, left)?;
        if !self.passes(outlook.shed) {
            let stretches = (0..self.failed.len()).filter(|&index| self.failed[index].len() > 1);
            let demand = |&index: &usize| self.chains.demand(&self.failed[index]);
            if let Some(widest) = stretches.max_by(|a, b| demand(a).total_cmp(&demand(b))) {
                return self.halve(widest, left, &layout);
            }
            self.evaluate(outage, &layout, outlook.shed)?;
        }
        let mut spared = Vec::new();
        while let Some(fault) = self.next_fault(&outlook, left) {
            let room = STRETCH_SHARE * (self.goal.above - outlook.shed) / left.lines.max(1) as f64;
            let stretch = self.chains.around(fault, room, |fault| self.is_open(fault));
            self.set_open(&stretch, false);
            self.failed.push(stretch);
            self.explore(left - self.faults.all[fault].count(), &layout)?;
            spared.extend(self.failed.pop());
        }
        spared.iter().for_each(|stretch| self.set_open(stretch, true));
        Ok(())
    }

    /// Searches a node again as two: a fault of one stretch is in its first half, or only in its second.
    fn halve(&mut self, index: usize, left: Failures, layout: &Layout) -> Stoppable<()> {
        let whole = self.failed[index].clone();
        let middle = whole.start + whole.len() / 2;
        let (first, second) = (whole.start..middle, middle..whole.end);
        self.set_open(&second, true);
        self.failed[index] = first;
        self.explore(left, layout)?;
        self.set_open(&second, false);
        self.failed[index] = second;
        self.explore(left, layout)?;
        self.failed[index] = whole;
        Ok(())
    }

    fn set_open(&mut self, stretch: &Stretch, open: bool) {
        self.chains.faults(stretch).iter().for_each(|fault| self.open[fault.index()] = open);
    }

    fn is_open(&self, fault: FaultId) -> bool {
        self.open[fault.index()]
    }

    pub(super) fn bound(&self, outlook: &Outlook, left: Failures) -> f64 {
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

    /// Takes in the node's own damage, with no further fault. It sheds at most `shed` in `layout`.
    fn evaluate(&mut self, outage: Outage, layout: &Layout, shed: f64) -> Stoppable<()> {
        let faults: Vec<_> =
            self.failed.iter().map(|stretch| self.chains.faults(stretch)[0]).collect();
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
        let network = &self.operator.evaluator().study().network;
        let (work, nodes) = (SETTLING_WORK * network.buses().len(), first_nodes(network));
        for (index, Waiting { damage, outage, layout }) in waiting.into_iter().enumerate() {
            if self.passes(damage.shed) {
                break;
            }
            if nodes == 0 {
                self.findings.unsettled.push(damage);
                continue;
            }
            if index > 0 && *self.effort == 0 {
                return Err(Halt::Stopped);
            }
            *self.effort = self.effort.saturating_sub(work);
            let shed = self.operator.bracket(&outage, layout, self.goal.above, nodes, self.stop)?;
            self.offer(&damage.faults, shed.lower)?;
            if !self.passes(shed.upper) {
                self.findings
                    .unsettled
                    .push(Bounded { shed: shed.upper.min(damage.shed), ..damage });
            }
        }
        Ok(())
    }
}
