//! Tightening one subtree's bounds by trying its top islands.
//!
//! Walks go through the islands in rounds, and hand back those that may beat the best damage so far.
//! Between rounds those are settled in order: first the subtrees that they cut off, and last their own
//! LP. A search starts as one walk, and is split into several once it has run for a while.

use super::by_count::for_counts;
use super::edges::{Edges, Sums};
use super::memory::Paid;
use super::node::NodeId;
use super::proof::Proof;
use super::walk::{Round, Suspect, Walk};
use crate::dispatch::Bracket;
use crate::stop::{Halt, Stoppable};
use crate::study::Failures;

/// The work of the LP for each bus and cell, in steps of the search.
const LP_WORK: usize = 10;
/// The search with the ladder's labels aims at these shares of the way down to its floor, in turn. So
/// it meets the worst damage early, and has lowered the bound if it is stopped.
const AIMS: [f64; 6] = [1e-6, 0.1, 0.25, 0.45, 0.7, 1.0];
/// A long search has this many walks. The number is fixed, so that no result depends on that of threads.
const WALKS: usize = 8;
/// A turn takes this share of the search's work so far, within these limits. Walks do not see what is
/// found in the same round, so that share is the most that can be wasted.
const TURNS: usize = 4 * WALKS;
const TURN_WORK: [usize; 2] = [400, 20_000];

/// How long a search runs before it turns to what costs more to set up.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    /// The closed forms before a microgrid's rough dispatch.
    pub rough: usize,
    /// The work for each bus and cell before a fed island's ladder.
    pub ladder: usize,
    /// The work before it is split into walks.
    pub split: usize,
}

impl Default for Patience {
    fn default() -> Self {
        Self { rough: 2, ladder: 100, split: 2_000 }
    }
}

/// One pass over the islands of one top.
struct Pass {
    walks: Vec<Walk>,
    /// Only damage above `floor` matters. All damage passed so far is at most `ceiling`.
    floor: f64,
    ceiling: f64,
    work: usize,
    closed_forms: usize,
}

impl Proof<'_> {
    pub(super) fn spend(&mut self, work: usize) -> Stoppable<()> {
        self.effort = self.effort.checked_sub(work as u64).ok_or(Halt::Stopped)?;
        self.stop.check()
    }

    /// Settles one subtree's bounds for one count, or brings the upper one down to `floor`.
    pub(super) fn search(&mut self, top: NodeId, most: Failures, floor: f64) -> Stoppable<()> {
        self.stop.check()?;
        self.bounds(top).is_new = true;
        let edges = Edges::new(self, top, most);
        let sums = Sums::of_table(self, &edges);
        let mut pass = self.pass(&edges, &sums, floor);
        let size = self.tree.bus_count(&self.evaluator.study().network, top, &[]) * self.cells();
        if edges.is_fed {
            self.go_on(&mut pass, &edges, &sums, size * self.patience.ladder)?;
            if !pass.walks.is_empty()
                && let Some(better) = self.pass_by_ladder(&edges, &sums, pass.floor)?
            {
                pass = better;
            }
        }
        self.go_on(&mut pass, &edges, &sums, usize::MAX)?;
        self.lower_ceiling(&edges, pass.ceiling);
        let lower = self.bounds(top).lower[most];
        self.bounds(top).settled[most] = floor <= self.margin(lower) || pass.ceiling > floor;
        Ok(())
    }

    fn pass(&mut self, edges: &Edges, sums: &Sums, floor: f64) -> Pass {
        let ceiling = self.bounds(edges.top).lower[edges.most];
        let (walks, floor) = (vec![Walk::new(edges, sums)], floor.max(self.margin(ceiling)));
        Pass { walks, floor, ceiling, work: 0, closed_forms: 0 }
    }

    /// A finished pass with the ladder's labels, unless they are no better than `sums`.
    fn pass_by_ladder(
        &mut self,
        edges: &Edges,
        sums: &Sums,
        floor: f64,
    ) -> Stoppable<Option<Pass>> {
        let Some(relief) = self.relief(edges, floor)? else { return Ok(None) };
        self.lower_ceiling(edges, relief.most);
        if relief.most <= floor {
            return Ok(Some(Pass {
                walks: Vec::new(),
                ceiling: relief.most,
                ..self.pass(edges, sums, floor)
            }));
        }
        let is_better = sums.totals().any(|total| total > relief.most);
        let Some(sums) = relief.sums.filter(|_| is_better) else { return Ok(None) };
        let mut last = None;
        for aim in AIMS {
            let mut pass = self.pass(edges, &sums, floor + (1.0 - aim) * (relief.most - floor));
            pass.ceiling = pass.ceiling.max(relief.left_out);
            self.go_on(&mut pass, edges, &sums, usize::MAX)?;
            self.lower_ceiling(edges, pass.ceiling);
            let lower = self.bounds(edges.top).lower[edges.most];
            if last.insert(pass).floor <= self.margin(lower) {
                break;
            }
        }
        Ok(last)
    }

    fn lower_ceiling(&mut self, edges: &Edges, ceiling: f64) {
        let bounds = self.bounds(edges.top);
        for_counts!(count in edges.most => {
            bounds.upper[count] = bounds.upper[count].min(ceiling);
        });
    }

    /// Runs rounds until the pass is over, or has done this much work.
    fn go_on(&mut self, pass: &mut Pass, edges: &Edges, sums: &Sums, most: usize) -> Stoppable<()> {
        while !pass.walks.is_empty() && pass.work < most {
            let is_long = pass.work >= self.patience.split;
            for _ in 0..if is_long { WALKS.ilog2() } else { 0 } {
                let spare = pass.walks.iter_mut();
                let room = WALKS - spare.len();
                let more: Vec<_> = spare.take(room).map(|walk| walk.split(edges)).collect();
                pass.walks.extend(more);
            }
            if !edges.is_fed && pass.closed_forms >= self.patience.rough {
                self.memory.prepare_rough(self.evaluator.study(), self.tree, edges.top);
            }
            let lower = self.bounds(edges.top).lower[edges.most];
            let round = Round {
                proof: self,
                edges,
                sums,
                rough: self.memory.rough(self.tree, edges.top),
                lower,
                floor: pass.floor,
                work: (pass.work / TURNS).clamp(TURN_WORK[0], TURN_WORK[1]),
                suspects: if is_long { usize::MAX } else { 1 },
            };
            let turns = self.stop.workers.map(&mut pass.walks, |walk| walk.take_turn(&round));
            pass.walks.retain(|walk| !walk.is_over());
            for turn in turns {
                pass.ceiling = pass.ceiling.max(turn.ceiling);
                pass.work += turn.work;
                pass.closed_forms += turn.paid.len();
                self.spend(turn.work)?;
                for part in turn.paid {
                    self.memory.ledger.entry(part).or_insert(Paid::ClosedForms);
                }
                for suspect in turn.suspects {
                    self.examine(pass, edges, suspect)?;
                }
            }
        }
        Ok(())
    }

    /// Finds what the damage of `suspect` sheds, or that this is below the floor.
    fn examine(&mut self, pass: &mut Pass, edges: &Edges, suspect: Suspect) -> Stoppable<()> {
        let Suspect { part, buses, mut shed, failed, cut_off, left } = suspect;
        if self.memory.ledger.get(&part) == Some(&Paid::Lp) {
            shed = Bracket::exactly(self.evaluator.part_shed(&part, self.stop)?);
        }
        let rest = self.settle(&cut_off, left, pass.floor - shed.upper, f64::INFINITY)?;
        if rest.upper > pass.floor - shed.upper && !shed.is_exact() {
            self.spend(buses * self.cells() * LP_WORK)?;
            shed = Bracket::exactly(self.evaluator.part_shed(&part, self.stop)?);
            self.memory.ledger.insert(part, Paid::Lp);
        }
        pass.ceiling = pass.ceiling.max(shed.upper + rest.upper);
        let reached = shed.lower + rest.lower;
        if reached > self.bounds(edges.top).lower[edges.most] {
            let witness = [failed, self.witness(&cut_off, left)].concat();
            pass.floor = pass.floor.max(self.margin(reached));
            self.bounds(edges.top).raise(edges.most, reached, &witness);
        }
        Ok(())
    }
}
