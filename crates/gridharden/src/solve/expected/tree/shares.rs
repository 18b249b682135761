//! A bound on the least `shed + price · cost`, and a plan that comes near it.
//!
//! A menu may serve several slots: one line in several storms, or the lines of a section. Its
//! entries' prices are shared out among those, and each slot then chooses alone. Any shares that add
//! up give a bound, which is exact where the slots agree. The first shares make a good plan the best
//! for each slot on its own. Subgradient steps then charge more for what a slot wants alone.

use super::problem::{Menu, Picks, Problem};

const MOST_ROUNDS: usize = 12;

pub(super) struct Priced {
    /// No plan has a lower `shed + price · cost`.
    pub bound: f64,
    pub picks: Picks,
    /// The menu whose slots disagree the most, if any do.
    pub torn: Option<usize>,
    pub work: usize,
}

impl Problem {
    /// It stops improving the bound once that is within `enough` of its plan.
    pub(super) fn priced(&self, price: f64, enough: f64) -> Priced {
        let allowed = self.narrowed(price, 0.0);
        let core = self.restricted(&allowed);
        let inner = core.shared_out(price, enough);
        Priced {
            bound: inner.bound,
            picks: core.lifted(&inner.picks, &allowed),
            torn: inner.torn.map(|menu| core.menus[menu].origin),
            work: inner.work + self.size(),
        }
    }

    /// Every menu must have a slot, as it does once it is narrowed.
    fn shared_out(&self, price: f64, enough: f64) -> Priced {
        let (mut least, picks) = self.improved(vec![0; self.menus.len()], price);
        let mut best = Priced { bound: f64::NEG_INFINITY, picks, torn: None, work: 0 };
        let (mut prices, mut weights) = self.shares(&best.picks, price);
        for _ in 0..MOST_ROUNDS {
            let (kept, by_slot) = self.best_by_slot(&prices);
            let bound = self.constant + price * self.spent - kept;
            best.work += self.size();
            let votes: Vec<_> =
                self.menus.iter().map(|menu| votes(menu, &by_slot, &weights)).collect();
            let discord = |(menu, votes): (&Menu, &Vec<f64>)| -> f64 {
                let agreed = menu.slots.iter().all(|&slot| by_slot[slot] == by_slot[menu.slots[0]]);
                let apart =
                    menu.slots.iter().map(|&slot| weights[slot] * (1.0 - votes[by_slot[slot]]));
                if agreed { 0.0 } else { apart.sum() }
            };
            let discords: Vec<f64> = self.menus.iter().zip(&votes).map(discord).collect();
            let norm: f64 = discords.iter().sum();
            if bound > best.bound {
                (best.bound, best.torn) = (bound, (norm > 0.0).then(|| greatest(&discords)));
            }
            let (value, picks) =
                self.improved(votes.iter().map(|own| greatest(own)).collect(), price);
            let is_new = value < least - enough;
            if value < least {
                (least, best.picks) = (value, picks);
            }
            if norm <= 0.0 || best.bound >= least - enough {
                break;
            } else if is_new {
                (prices, weights) = self.shares(&best.picks, price);
                continue;
            }
            // A longer step would charge a slot far more than it has at stake.
            let step = ((least - bound) / norm).min(4.0);
            for (index, slot) in self.slots.iter().enumerate() {
                for (entry, vote) in votes[slot.menu].iter().enumerate() {
                    let own = f64::from(u8::from(entry == by_slot[index]));
                    prices[slot.start + entry] += step * weights[index] * (own - vote);
                }
            }
        }
        best
    }

    /// Each slot's prices, and its weight, which is how much its choice matters at `picks`.
    ///
    /// A slot pays for an entry what it gains by it, and its part of what is then left to pay.
    fn shares(&self, picks: &[usize], price: f64) -> (Vec<f64>, Vec<f64>) {
        let stakes = self.stakes(picks);
        let most = self.stakes_at(&vec![1.0; self.slots.len()]);
        let (mut prices, mut weights) =
            (vec![0.0; self.survival.len()], vec![0.0; self.slots.len()]);
        for menu in &self.menus {
            let survival =
                |slot: usize| &self.survival[self.slots[slot].start..][..menu.entries.len()];
            for &slot in &menu.slots {
                let own = || survival(slot).iter().copied();
                let spread = own().fold(0.0, f64::max) - own().fold(1.0, f64::min);
                weights[slot] = (stakes[slot] + 1e-3 * most[slot]) * spread + 1e-100;
            }
            let total: f64 = menu.slots.iter().map(|&slot| weights[slot]).sum();
            for (index, entry) in menu.entries.iter().enumerate() {
                let left = self.score(menu, index, &stakes) + price * entry.cost;
                for &slot in &menu.slots {
                    prices[self.slots[slot].start + index] =
                        stakes[slot] * survival(slot)[index] + left * (weights[slot] / total);
                }
            }
        }
        (prices, weights)
    }

    /// `picks` after each menu has answered the others a few times, with its `shed + price · cost`.
    fn improved(&self, picks: Picks, price: f64) -> (f64, Picks) {
        let valued = |picks: Picks| (self.shed(&picks) + price * self.cost(&picks), picks);
        let mut best = valued(picks);
        for _ in 0..4 {
            let stakes = self.stakes(&best.1);
            let answer = |menu: &Menu| {
                let value = |entry: usize| {
                    self.score(menu, entry, &stakes) + price * menu.entries[entry].cost
                };
                let values = (0..menu.entries.len()).map(|entry| (value(entry), entry));
                values.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |own| own.1)
            };
            let next = valued(self.menus.iter().map(answer).collect());
            if next.0 >= best.0 {
                break;
            }
            best = next;
        }
        best
    }
}

/// By entry, the share of the weight of the menu's slots that chose it.
fn votes(menu: &Menu, by_slot: &[usize], weights: &[f64]) -> Vec<f64> {
    let total: f64 = menu.slots.iter().map(|&slot| weights[slot]).sum();
    let mut votes = vec![0.0; menu.entries.len()];
    menu.slots.iter().for_each(|&slot| votes[by_slot[slot]] += weights[slot] / total);
    votes
}

fn greatest(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}
