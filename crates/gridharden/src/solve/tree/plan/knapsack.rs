//! The tree knapsack: which pieces to buy, each only with its parent, so that the least is left.
//!
//! A piece that is not bought, under a parent that is, leaves its value. Pricing money turns the
//! problem into one pass over the pieces, which gives a lower bound and a good choice. The exact
//! search carries every undominated pair of cost and value along, less those that the bound ends.

use crate::stop::{Stop, Stoppable};

/// The most pairs that an exact search may make, which keeps it within about 200 MB.
const MOST_STATES: usize = 12_000_000;
/// The most prices that are tried on money. Any price gives a true bound, and a few give the best.
const MOST_PRICES: usize = 64;
/// Pairs are bounded at these multiples of the best price, since a pair that has spent more or less
/// than usual has another best price.
const PRICE_FACTORS: [f64; 3] = [1.0, 0.6, 1.6];

/// Pieces stand in depth-first order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub cost: f64,
    pub value: f64,
    /// The position after its subtree.
    pub after: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Purchase {
    pub cost: f64,
    pub value: f64,
    pub bought: Vec<usize>,
}

/// What the best price on money shows.
pub(super) struct Priced {
    price: f64,
    /// No affordable purchase leaves less.
    pub bound: f64,
    pub affordable: Purchase,
}

pub(super) enum Exact {
    Better(Purchase),
    NoneBetter,
    TooLarge,
}

pub(super) struct Knapsack {
    pub pieces: Vec<Piece>,
    pub money: f64,
}

#[derive(Clone, Copy)]
struct State {
    cost: f64,
    value: f64,
    /// The last purchase, as an index into the trail.
    last: u32,
}

impl Knapsack {
    /// For each position, the least value and priced cost of the pieces from there on.
    fn ahead(&self, price: f64) -> Vec<f64> {
        let mut ahead = vec![0.0; self.pieces.len() + 1];
        for (at, piece) in self.pieces.iter().enumerate().rev() {
            let left = piece.value + ahead[piece.after];
            let bought = price * piece.cost + ahead[at + 1];
            ahead[at] = if piece.cost <= self.money { left.min(bought) } else { left };
        }
        ahead
    }

    /// The purchase that takes each piece on offer that `wanted` says.
    fn purchase(&self, mut wanted: impl FnMut(usize) -> bool) -> Purchase {
        let (mut purchase, mut at) = (Purchase::default(), 0);
        while let Some(piece) = self.pieces.get(at) {
            if piece.cost <= self.money && wanted(at) {
                purchase.cost += piece.cost;
                purchase.bought.push(at);
                at += 1;
            } else {
                purchase.value += piece.value;
                at = piece.after;
            }
        }
        purchase
    }

    /// The bound that a price on money gives, and the best purchase at that price.
    pub(super) fn best_at(&self, price: f64) -> (f64, Purchase) {
        let ahead = self.ahead(price);
        let pays = |at: usize| ahead[at] < self.pieces[at].value + ahead[self.pieces[at].after];
        (ahead[0] - price * self.money, self.purchase(pays))
    }

    /// Finds the best price as the crossing of an affordable purchase and one that is too dear.
    pub(super) fn relax(&self) -> Priced {
        let (bound, mut dear) = self.best_at(0.0);
        if dear.cost <= self.money {
            return Priced { price: 0.0, bound, affordable: dear };
        }
        let mut priced = Priced { price: 0.0, bound, affordable: self.purchase(|_| false) };
        for _ in 0..MOST_PRICES {
            let cheap = &priced.affordable;
            let price = ((cheap.value - dear.value) / (dear.cost - cheap.cost)).max(0.0);
            let (bound, purchase) = self.best_at(price);
            if bound > priced.bound {
                (priced.price, priced.bound) = (price, bound);
            }
            if purchase.cost <= cheap.cost || purchase.cost >= dear.cost {
                break;
            }
            let fits = purchase.cost <= self.money;
            *(if fits { &mut priced.affordable } else { &mut dear }) = purchase;
        }
        priced
    }

    /// The affordable purchase that leaves the least, if that is below `cutoff`.
    pub(super) fn solve(&self, priced: &Priced, cutoff: f64, stop: &Stop) -> Stoppable<Exact> {
        let prices = PRICE_FACTORS.map(|factor| factor * priced.price);
        let bounds = prices.map(|price| (price, self.ahead(price)));
        let promising = |state: &State, at: usize| {
            let spare = self.money - state.cost;
            spare >= 0.0
                && bounds
                    .iter()
                    .all(|(price, ahead)| state.value + ahead[at] - price * spare < cutoff)
        };
        // Each purchase: the piece, and the purchase before it. The first entry is no purchase.
        let mut trail = vec![(0, 0)];
        let mut fronts = vec![Vec::new(); self.pieces.len() + 1];
        fronts[0].push(State { cost: 0.0, value: 0.0, last: 0 });
        for (at, piece) in self.pieces.iter().enumerate() {
            let front = std::mem::take(&mut fronts[at]);
            if front.is_empty() {
                continue;
            }
            stop.check()?;
            if trail.len() + front.len() > MOST_STATES {
                return Ok(Exact::TooLarge);
            }
            let left =
                front.iter().map(|&state| State { value: state.value + piece.value, ..state });
            merge(&mut fronts[piece.after], left.filter(|state| promising(state, piece.after)));
            let bought =
                front.iter().map(|&state| State { cost: state.cost + piece.cost, ..state });
            let bought = bought.filter(|state| promising(state, at + 1)).map(|state| {
                trail.push((at as u32, state.last));
                State { last: trail.len() as u32 - 1, ..state }
            });
            merge(&mut fronts[at + 1], bought);
        }
        let best = fronts[self.pieces.len()].last().filter(|best| best.value < cutoff);
        Ok(best.map_or(Exact::NoneBetter, |best| {
            let steps = std::iter::successors(Some(best.last), |&at| Some(trail[at as usize].1));
            let bought = steps.take_while(|&at| at != 0).map(|at| trail[at as usize].0 as usize);
            Exact::Better(Purchase { cost: best.cost, value: best.value, bought: bought.collect() })
        }))
    }
}

/// Adds `more` to `front` and keeps what is undominated. In both, cost rises as value falls.
fn merge(front: &mut Vec<State>, more: impl Iterator<Item = State>) {
    let mut old = std::mem::take(front).into_iter().peekable();
    let mut keep = |state: State| match front.last_mut() {
        Some(last) if last.value <= state.value => {}
        Some(last) if last.cost >= state.cost => *last = state,
        _ => front.push(state),
    };
    for state in more {
        while let Some(cheaper) = old.next_if(|other| other.cost <= state.cost) {
            keep(cheaper);
        }
        keep(state);
    }
    old.for_each(keep);
}
