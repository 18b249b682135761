//! The operator's answer to a damage: isolate the faults, switch, and dispatch.
//!
//! The shed of a damage is the least over all radial states of the switches. `outage` says what the
//! faults take out and closes ties to what they cut off. That is often the best state, as the copper
//! plate shows. Otherwise `exchange` improves it, and `search` finds the best one and proves it.
//! `fewest` picks the state that is reported.

mod exchange;
mod fewest;
mod outage;
mod region;
mod relaxation;
mod search;
mod switchgear;
#[cfg(test)]
mod tests;

pub(crate) use outage::Outage;
use region::Region;
pub(super) use switchgear::Switchgear;

use super::{Bracket, Evaluator, Loss};
use crate::network::{BusId, Damage, Element, Layout, LineId, Network, Part};
use crate::stop::{Stop, Stoppable};
use crate::study::Plan;

/// Whether `shed` is no more than `other`, but for rounding.
fn is_as_good(shed: f64, other: f64) -> bool {
    shed <= other * (1.0 + 2e-10) + 1e-10
}

/// Answers damage to the network as one plan leaves it. Only what the plan builds matters here.
#[derive(Clone)]
pub(crate) struct Operator<'a> {
    evaluator: &'a Evaluator,
    /// In order.
    built: Vec<Element>,
}

/// A state of the switches, and a shed that it does not exceed.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub layout: Layout,
    pub shed: f64,
}

/// The answer that results report.
#[derive(Debug)]
pub(crate) struct Response {
    pub layout: Layout,
    pub close: Vec<LineId>,
    pub open: Vec<LineId>,
    pub dark_buses: Vec<BusId>,
}

impl Evaluator {
    pub(crate) fn operator(&self, plan: &Plan) -> Operator<'_> {
        Operator { evaluator: self, built: self.study().built(plan) }
    }

    /// The shed of `damage` if nothing is built.
    pub(crate) fn shed(&self, damage: &Damage, stop: &Stop) -> Stoppable<f64> {
        self.operator(&Plan::default()).shed(damage, stop)
    }
}

impl<'a> Operator<'a> {
    pub(crate) fn evaluator(&self) -> &'a Evaluator {
        self.evaluator
    }

    fn network(&self) -> &'a Network {
        &self.evaluator.study().network
    }

    pub(crate) fn shed(&self, damage: &Damage, stop: &Stop) -> Stoppable<f64> {
        Ok(self.best(&self.outage(damage), stop)?.shed)
    }

    /// All that is lost in a best state of the switches, under the dispatch that results report.
    pub(crate) fn loss(&self, damage: &Damage, stop: &Stop) -> Stoppable<Loss> {
        let outage = self.outage(damage);
        let layout = match outage.free.is_empty() {
            true => outage.layout,
            false => self.best(&outage, stop)?.layout,
        };
        self.evaluator.layout_loss(&layout, stop)
    }

    /// Of the best states, one with the fewest operations. If `stop` comes while they are being
    /// made fewer, it is the best state with the fewest so far.
    pub(crate) fn response(&self, damage: &Damage, stop: &Stop) -> Stoppable<Response> {
        let outage = self.outage(damage);
        let layout = match outage.free.is_empty() {
            true => outage.layout.clone(),
            false => {
                self.with_fewest_operations(&outage, self.best(&outage, stop)?.layout, stop)?
            }
        };
        Ok(self.response_in(&outage, layout))
    }

    /// The first answer to `damage`, which takes no search, and a shed that no answer beats.
    pub(crate) fn first_response(&self, damage: &Damage) -> (Response, f64) {
        let outage = self.outage(damage);
        let layout = self.restored(&outage, &Layout::default());
        let floor = self.floor(&layout);
        (self.response_in(&outage, layout), floor)
    }

    /// The answer that opens and closes just these lines. `None` if the operator could not do that.
    pub(crate) fn response_by(
        &self,
        damage: &Damage,
        open: &[LineId],
        close: &[LineId],
    ) -> Option<Response> {
        let (network, outage) = (self.network(), self.outage(damage));
        let are_free = |lines: &[LineId], closed: bool| {
            lines
                .iter()
                .all(|&line| outage.free.contains(&line) && network.lines()[line].closed == closed)
        };
        if !(are_free(open, true) && are_free(close, false)) {
            return None;
        }
        let layout = self.connected(outage.layout.toggled(open.iter().copied()), close);
        let is_radial = close.iter().all(|&tie| network.is_closed(tie, &layout));
        is_radial.then(|| self.response_in(&outage, layout))
    }

    fn response_in(&self, outage: &Outage, layout: Layout) -> Response {
        let mut operated: Vec<_> = outage.operated(&layout).collect();
        operated.sort_unstable();
        let (open, close) =
            operated.into_iter().partition(|&line| self.network().lines()[line].closed);
        Response { layout, close, open, dark_buses: self.dark_buses(outage) }
    }

    /// The best state, with its exact shed.
    fn best(&self, outage: &Outage, stop: &Stop) -> Stoppable<State> {
        Ok(self.best_within(outage, usize::MAX, stop)?.0)
    }

    /// The best state that this many nodes of search find, and a shed that no state beats. Both
    /// depend on the arguments alone.
    fn best_within(&self, outage: &Outage, nodes: usize, stop: &Stop) -> Stoppable<(State, f64)> {
        let layout = self.restored(outage, &Layout::default());
        let floor = self.floor(&layout);
        let mut state = self.improved(outage, layout, floor, stop)?;
        if is_as_good(state.shed, floor) || outage.free.is_empty() {
            let shed = state.shed;
            return Ok((state, shed));
        }
        if let Some(known) = self.evaluator.cache.searched(outage, nodes) {
            return Ok(known);
        }
        let mut doubt = 0.0;
        for region in Region::all(self.network(), outage, &state.layout) {
            let (layout, gap) = self.best_in(&region, state.layout, nodes, stop)?;
            (state.layout, doubt) = (layout, doubt + gap);
        }
        state.shed = self.evaluator.layout_shed(&state.layout, stop)?;
        let least = state.shed - doubt;
        let found = (state, least);
        self.evaluator.cache.note_searched(outage, nodes, &found);
        if doubt == 0.0 {
            // No further search could find a better state.
            self.evaluator.cache.note_searched(outage, usize::MAX, &found);
        }
        Ok(found)
    }

    /// Bounds on the shed of `outage`. They meet, or the upper one is at most `enough`, unless that
    /// takes more than `nodes` of search. In `layout`, the start, no further line can be closed.
    pub(crate) fn bracket(
        &self,
        outage: &Outage,
        layout: Layout,
        enough: f64,
        nodes: usize,
        stop: &Stop,
    ) -> Stoppable<Bracket> {
        let floor = self.floor(&layout);
        let shed = self.improved(outage, layout, enough.max(floor), stop)?.shed;
        if is_as_good(shed, floor) {
            return Ok(Bracket::exactly(shed));
        } else if shed <= enough {
            return Ok(Bracket { lower: floor, upper: shed });
        }
        let (state, lower) = self.best_within(outage, nodes, stop)?;
        Ok(Bracket { lower, upper: state.shed.min(shed).max(lower) })
    }

    /// What exchanges make of `layout`. Its shed is exact unless it is down to `enough`.
    fn improved(
        &self,
        outage: &Outage,
        layout: Layout,
        enough: f64,
        stop: &Stop,
    ) -> Stoppable<State> {
        let at_most = |layout: &Layout| self.bracket_of(&self.network().split(layout).parts).upper;
        let mut state = State { shed: at_most(&layout), layout };
        if !is_as_good(state.shed, enough) {
            state = self.exchange(outage, state, enough, at_most, stop)?;
        }
        if !is_as_good(state.shed, enough) {
            state.shed = self.evaluator.layout_shed(&state.layout, stop)?;
        }
        Ok(state)
    }

    fn bracket_of(&self, parts: &[Part]) -> Bracket {
        parts
            .iter()
            .fold(Bracket::exactly(0.0), |sum, part| sum + self.evaluator.part_bracket(part))
    }

    /// A shed that no state beats, given a `layout` in which no further line can be closed.
    ///
    /// Its parts without a source are then all that no state can feed. The lower bound of such a part
    /// is that of a copper plate, which holds however the part is divided or arranged.
    pub(crate) fn floor(&self, layout: &Layout) -> f64 {
        self.floor_of(&self.network().split(layout).parts)
    }

    fn floor_of(&self, parts: &[Part]) -> f64 {
        let unfed = parts.iter().filter(|part| !part.is_fed());
        unfed.fold(0.0, |sum, part| sum + self.evaluator.part_bracket(part).lower)
    }
}
