//! The damage that one plan allows, searched by branch and bound.
//!
//! A node has some faults that have happened and some that will not. The operator answers those that
//! have, and the [outlook](Outlook) of that answer bounds all damage below the node. If that is not
//! enough, the node branches on the fault that would lose the most.

use rustc_hash::FxHashMap;

use super::faults::{FaultId, Faults};
use super::levels::{Level, Levels};
use super::outlook::Outlook;
use super::routing::{Router, Task};
use crate::dispatch::{Operator, Outage, State};
use crate::network::{Damage, GeneratorId, Island, Item, Layout, Part};
use crate::stop::{Halt, Stop, Stoppable};
use crate::study::Failures;

/// The outlook of a part is remembered if it has this many buses; a smaller one is as quick to redo.
const LARGE_PART: usize = 200;
/// The remembered outlooks are forgotten once there are this many.
const MOST_OUTLOOKS: usize = 20_000;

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

/// What the searches of one storm share.
#[derive(Default)]
pub(super) struct Workspace {
    router: Router,
    /// By part, whether at the fine levels, and the part's generators that can fail.
    outlooks: FxHashMap<(Part, bool, Vec<GeneratorId>), Outlook>,
}

pub(super) struct AttackSearch<'a> {
    pub operator: &'a Operator<'a>,
    pub faults: &'a Faults,
    pub levels: &'a Levels,
    pub workspace: &'a mut Workspace,
    pub stop: &'a Stop,
    /// The work that may still be done, in buses routed.
    pub effort: &'a mut u64,
    pub goal: Goal,
    /// By fault: an item that causes it, unless it is hardened, has happened or will not.
    pub causes: Vec<Option<Item>>,
    pub failed: Vec<(FaultId, Item)>,
    /// Each damage that shed more than those before it, with a shed that it reaches at least.
    pub found: Vec<(Vec<FaultId>, f64)>,
    /// All damage that was passed over sheds at most this.
    pub ceiling: f64,
}

/// A node's state of the switches, with its outlook.
struct Answer {
    layout: Layout,
    outlook: Outlook,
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
        self.explore(left, &Layout::default())
    }

    fn explore(&mut self, left: Failures, earlier: &Layout) -> Stoppable<()> {
        let damage: Damage = self.failed.iter().map(|failed| failed.1).collect();
        let outage = self.operator.outage(&damage);
        let Some(Answer { layout, outlook }) = self.answer(&outage, earlier, left)? else {
            return Ok(());
        };
        if outlook.shed > self.goal.above {
            self.evaluate(&outage, &layout)?;
        } else {
            self.ceiling = self.ceiling.max(outlook.shed);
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

    /// Whether damage up to `bound` does not matter. If so, it counts as passed over.
    fn passes(&mut self, bound: f64) -> bool {
        let passes = bound <= self.goal.above;
        if passes {
            self.ceiling = self.ceiling.max(bound);
        }
        passes
    }

    /// The fault to branch on, unless the open ones cannot matter.
    fn next_fault(&mut self, outlook: &Outlook, left: Failures) -> Option<FaultId> {
        let loss = outlook.further_loss(|fault| self.is_open(fault), left);
        if self.passes(outlook.shed + loss.most) {
            return None;
        }
        // Where the routes themselves shed too much, no fault can be passed over. A generator that
        // is spared can be relied on, so those come first.
        let can_happen = |&fault: &FaultId| {
            let count = self.faults.all[fault].count();
            self.is_open(fault) && count.min(left) == count
        };
        loss.worst.or_else(|| self.faults.ids().filter(can_happen).last())
    }

    /// Answers `outage` with as little work as shows that the node does not matter; then `None`.
    fn answer(
        &mut self,
        outage: &Outage,
        earlier: &Layout,
        left: Failures,
    ) -> Stoppable<Option<Answer>> {
        let mut layout = self.operator.restored(outage, earlier);
        let mut outlook = self.outlook(&layout, false, left, true);
        self.check()?;
        let mut bound = self.bound(&outlook, left);
        if bound > self.goal.above && outlook.fed_shed > 0.0 && !outage.free.is_empty() {
            let enough = outlook.shed - outlook.fed_shed.min(bound - self.goal.above);
            let (operator, stop) = (self.operator, self.stop);
            let state = State { layout, shed: outlook.shed };
            let shed = |layout: &Layout| self.outlook(layout, false, left, false).shed;
            let state = operator.exchange(outage, state, enough, shed, stop)?;
            layout = state.layout;
            if state.shed < outlook.shed {
                outlook = self.outlook(&layout, false, left, true);
                bound = self.bound(&outlook, left);
            }
        }
        // Finer levels can win back only what is shed for limits or for want of supply.
        let is_short = outlook.fed_shed > 0.0 || outlook.local > 0.0 && outlook.shed > 0.0;
        if bound > self.goal.above && is_short && !self.levels.fine.is_empty() {
            let fine = self.outlook(&layout, true, left, true);
            let fine_bound = self.bound(&fine, left);
            if fine_bound < bound || fine.shed < outlook.shed {
                (outlook, bound) = (fine, fine_bound);
            }
        }
        Ok((!self.passes(bound)).then_some(Answer { layout, outlook }))
    }

    fn check(&mut self) -> Stoppable<()> {
        if *self.effort == 0 { Err(Halt::Stopped) } else { self.stop.check() }
    }

    /// Settles the node's own damage, with no further fault.
    fn evaluate(&mut self, outage: &Outage, layout: &Layout) -> Stoppable<()> {
        let mut shed = self.operator.floor(layout);
        if shed < self.goal.enough {
            shed =
                self.operator.good_enough(outage, layout.clone(), self.goal.above, self.stop)?.shed;
            self.ceiling = self.ceiling.max(shed);
        }
        if shed > self.goal.above {
            self.found.push((self.failed.iter().map(|failed| failed.0).collect(), shed));
            self.goal.above = shed * (1.0 + self.goal.tolerance);
            if shed >= self.goal.enough {
                return Err(Halt::Stopped);
            }
        }
        Ok(())
    }

    fn outlook(
        &mut self,
        layout: &Layout,
        is_fine: bool,
        left: Failures,
        with_risks: bool,
    ) -> Outlook {
        let evaluator = self.operator.evaluator();
        let (study, network) = (evaluator.study(), &evaluator.study().network);
        let levels: &[Level] = if is_fine { &self.levels.fine } else { &self.levels.coarse };
        let (faults, causes) = (self.faults, &self.causes);
        let can_fail = |generator: GeneratorId| {
            left.generators > 0
                && faults
                    .of_generator(generator)
                    .is_some_and(|fault| causes[fault.index()].is_some())
        };
        let risks =
            (with_risks && left != Failures::default()).then_some((faults, self.operator.blocks()));
        let Workspace { router, outlooks } = &mut *self.workspace;
        let mut add = |outlook: &mut Outlook, island: &Island, risks| {
            *self.effort = self.effort.saturating_sub((island.buses.len() * levels.len()) as u64);
            let task = Task { study, levels: self.levels, island, can_fail: &can_fail };
            outlook.add_island(router, &task, levels, risks);
        };
        let split = network.split(layout);
        let mut total = Outlook::default();
        if network.buses().len() < LARGE_PART {
            split.parts.iter().for_each(|part| add(&mut total, &network.island_of(part), risks));
            return total;
        }
        for (index, part) in split.parts.iter().enumerate() {
            let generators = (0..network.generators().len()).map(GeneratorId::new);
            let is_here =
                |&unit: &GeneratorId| split.part_of(network.generators()[unit].bus) == Some(index);
            let key = (
                part.clone(),
                is_fine,
                generators.filter(|&unit| can_fail(unit)).filter(is_here).collect(),
            );
            if outlooks.len() >= MOST_OUTLOOKS {
                outlooks.clear();
            }
            total.add(outlooks.entry(key).or_insert_with(|| {
                let mut own = Outlook::default();
                add(&mut own, &network.island_of(part), Some((faults, self.operator.blocks())));
                own
            }));
        }
        *self.effort = self.effort.saturating_sub(LARGE_PART as u64);
        total
    }
}
