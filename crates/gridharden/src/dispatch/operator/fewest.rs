//! Of the best states of the switches, the one with the fewest operations.
//!
//! Operations that change nothing are undone first. Then all smaller sets of operations are tried,
//! but for those whose ties could not reach the best shed even as a copper plate.

use super::{Operator, Outage, Region, is_as_good};
use crate::network::{Layout, LineId};
use crate::stop::{Halt, Stop, Stoppable, unless_stopped};

/// The most sets of operations that are tried in one region. The fewest found by then stand.
const MOST_SETS: usize = 300_000;
/// Trying a set by the closed forms counts as this many sets, and by the LP as the square of it.
const DISPATCH_WORK: usize = 30;

struct Fewest<'a> {
    operator: &'a Operator<'a>,
    region: &'a Region,
    stop: &'a Stop,
    /// The region's least shed, and the best state so far that has it.
    shed: f64,
    layout: Layout,
    effort: usize,
}

impl Operator<'_> {
    pub(super) fn with_fewest_operations(
        &self,
        outage: &Outage,
        mut layout: Layout,
        stop: &Stop,
    ) -> Stoppable<Layout> {
        for region in &Region::all(self.network(), outage, &layout) {
            if outage.operated(&layout).all(|line| !region.lines.contains(&line)) {
                continue;
            }
            let shed = self.shed_in(region, &layout, stop)?;
            let mut fewest =
                Fewest { operator: self, region, stop, shed, layout, effort: MOST_SETS };
            unless_stopped(fewest.undo_needless().and_then(|()| fewest.try_smaller_sets()))?;
            layout = fewest.layout;
        }
        Ok(layout)
    }
}

impl Fewest<'_> {
    fn operated(&self) -> Vec<LineId> {
        self.layout.lines().filter(|line| self.region.lines.contains(line)).collect()
    }

    fn spend(&mut self, work: usize) -> Stoppable<()> {
        self.effort = self.effort.checked_sub(work).ok_or(Halt::Stopped)?;
        self.stop.check()
    }

    /// Takes `layout` as the best state if it sheds no more.
    fn accept(&mut self, layout: Layout) -> Stoppable<bool> {
        self.spend(DISPATCH_WORK)?;
        let operator = self.operator;
        let shed = operator.bracket_of(&self.region.parts(operator.network(), &layout));
        let mut is_best = is_as_good(shed.upper, self.shed);
        if !is_best && is_as_good(shed.lower, self.shed) {
            self.spend(DISPATCH_WORK * DISPATCH_WORK)?;
            is_best = is_as_good(operator.shed_in(self.region, &layout, self.stop)?, self.shed);
        }
        if is_best {
            self.layout = layout;
        }
        Ok(is_best)
    }

    fn undo_needless(&mut self) -> Stoppable<()> {
        let network = self.operator.network();
        for line in self.operated() {
            let can_undo = network.is_closed(line, &self.layout)
                || network.split(&self.layout).joins().can_close(line);
            if can_undo {
                self.accept(self.layout.toggled([line]))?;
            }
        }
        Ok(())
    }

    fn try_smaller_sets(&mut self) -> Stoppable<()> {
        let (operator, network) = (self.operator, self.operator.network());
        let operated = self.operated();
        let normal = self.layout.toggled(operated.iter().copied());
        let (switches, ties): (Vec<LineId>, Vec<LineId>) =
            self.region.lines.iter().partition(|&&line| network.lines()[line].closed);
        for (count, closing) in
            (0..operated.len()).flat_map(|all| (0..=all).map(move |ties| (all, ties)))
        {
            let found = any_subset(&ties, closing, &mut Vec::new(), &mut |close| {
                self.spend(1)?;
                let joined = operator.connected(normal.clone(), close);
                let loops = close.iter().filter(|&&tie| !network.is_closed(tie, &joined)).count();
                if loops > count - closing
                    || !is_as_good(
                        operator.floor_of(&self.region.parts(network, &joined)),
                        self.shed,
                    )
                {
                    return Ok(false);
                }
                any_subset(&switches, count - closing, &mut Vec::new(), &mut |open| {
                    self.spend(1)?;
                    let layout = operator.connected(normal.toggled(open.iter().copied()), close);
                    let is_radial = close.iter().all(|&tie| network.is_closed(tie, &layout));
                    Ok(is_radial && self.accept(layout)?)
                })
            })?;
            if found {
                break;
            }
        }
        Ok(())
    }
}

/// Whether `chosen` with some `count` more of `lines` passes.
fn any_subset(
    lines: &[LineId],
    count: usize,
    chosen: &mut Vec<LineId>,
    passes: &mut dyn FnMut(&[LineId]) -> Stoppable<bool>,
) -> Stoppable<bool> {
    if count == 0 {
        return passes(chosen);
    }
    for first in 0..(lines.len() + 1).saturating_sub(count) {
        chosen.push(lines[first]);
        if any_subset(&lines[first + 1..], count - 1, chosen, passes)? {
            return Ok(true);
        }
        chosen.pop();
    }
    Ok(false)
}
