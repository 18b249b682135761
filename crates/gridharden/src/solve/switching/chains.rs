//! Faults in a row, which the search can take together.
//!
//! A *chain* is a path of closed lines with no tie and no grid-forming unit at the buses between them,
//! nor on the laterals there. Take a stretch of it, and suppose that its first and its last line both
//! fail. Any state and dispatch for that also serves if other lines of the stretch fail instead: what
//! is left of the stretch hangs dead from its ends, at their voltage. With one band for all buses, that
//! is allowed. So the two failures bound any one, or several, in the stretch.

use std::ops::Range;

use super::faults::{FaultId, Faults};
use crate::dispatch::Operator;
use crate::network::BusId;

/// Faults that are next to each other in one chain, by their places in [`Chains`].
pub(super) type Stretch = Range<usize>;

pub(super) struct Chains {
    /// Every fault, chain by chain and from the source outwards. One that is in no chain is its own.
    faults: Vec<FaultId>,
    /// By place: the chain, and the demand that the fault cuts off in the normal state.
    chain: Vec<usize>,
    behind: Vec<f64>,
    /// By fault.
    places: Vec<usize>,
}

impl Chains {
    pub(super) fn new(operator: &Operator, faults: &Faults) -> Self {
        let evaluator = operator.evaluator();
        let forest = evaluator.study().network.forest();
        // Each fault after its chain and its order there, with the demand behind it.
        let mut rows: Vec<_> = faults.ids().map(|fault| (fault.index(), 0, fault, 0.0)).collect();
        if operator.blocks().is_none() && operator.has_one_band() {
            let (behind, backups) = (forest.sums_below(evaluator.demands()), operator.backups());
            let backups_below = forest.sums_below(&backups);
            let mut chains = vec![0; behind.len()];
            for (order, &bus) in forest.order().iter().enumerate() {
                let Some(up) = forest.uplink(bus) else { continue };
                let below = |bus: BusId| backups_below[bus.index()];
                let goes_on = forest.uplink(up.parent).is_some()
                    && below(bus) > 0.0
                    && below(bus) == below(up.parent);
                chains[bus.index()] =
                    if goes_on { chains[up.parent.index()] } else { rows.len() + order };
                if let Some(fault) = faults.of_line(up.line) {
                    rows[fault.index()] = (chains[bus.index()], order, fault, behind[bus.index()]);
                }
            }
        }
        rows.sort_by_key(|&(chain, order, ..)| (chain, order));
        let mut places = vec![0; rows.len()];
        rows.iter().enumerate().for_each(|(place, row)| places[row.2.index()] = place);
        Self {
            faults: rows.iter().map(|row| row.2).collect(),
            chain: rows.iter().map(|row| row.0).collect(),
            behind: rows.iter().map(|row| row.3).collect(),
            places,
        }
    }

    pub(super) fn faults(&self, stretch: &Stretch) -> &[FaultId] {
        &self.faults[stretch.clone()]
    }

    pub(super) fn alone(&self, fault: FaultId) -> Stretch {
        self.places[fault.index()]..self.places[fault.index()] + 1
    }

    /// The demand between the first and the last fault of `stretch`.
    pub(super) fn demand(&self, stretch: &Stretch) -> f64 {
        self.behind[stretch.start] - self.behind[stretch.end - 1]
    }

    /// The longest stretch around `fault` with only `open` faults and at most this much `demand`.
    pub(super) fn around(
        &self,
        fault: FaultId,
        demand: f64,
        open: impl Fn(FaultId) -> bool,
    ) -> Stretch {
        let mut stretch = self.alone(fault);
        let chain = self.chain[stretch.start];
        let fits = |place: usize, grown: Stretch| {
            self.chain.get(place) == Some(&chain)
                && open(self.faults[place])
                && self.demand(&grown) <= demand
        };
        while fits(stretch.end, stretch.start..stretch.end + 1) {
            stretch.end += 1;
        }
        while stretch.start > 0 && fits(stretch.start - 1, stretch.start - 1..stretch.end) {
            stretch.start -= 1;
        }
        stretch
    }
}
