//! Ruling out entries that another entry beats, whatever else is chosen.

use super::problem::{Allowed, Problem, places};

const MOST_PASSES: usize = 12;

impl Problem {
    /// The entries that are left once each is dropped for which a swap is sure to lower
    /// `shed + price · cost` by at least `margin`.
    ///
    /// A slot's stake rises with every other slot's survival, so it lies between its values at the
    /// least and the greatest survival still allowed. Each entry dropped narrows those ranges.
    pub(super) fn narrowed(&self, price: f64, margin: f64) -> Allowed {
        let mut allowed = self.everything();
        let (mut least, mut most) = (vec![0.0; self.slots.len()], vec![0.0; self.slots.len()]);
        let mut changed: Vec<usize> = (0..self.menus.len()).collect();
        let mut open = changed.clone();
        for _ in 0..MOST_PASSES {
            for menu in changed.drain(..) {
                for &slot in &self.menus[menu].slots {
                    let survival = places(allowed[menu])
                        .map(|own| self.survival[self.slots[slot].start + own]);
                    (least[slot], most[slot]) = survival
                        .fold((1.0_f64, 0.0_f64), |(low, high), own| (low.min(own), high.max(own)));
                }
            }
            let (low, high) = (self.stakes_at(&least), self.stakes_at(&most));
            for &index in &open {
                let (menu, before) = (&self.menus[index], allowed[index]);
                let sure_gain = |from: usize, to: usize| {
                    let (old, new) = (menu.entries[from], menu.entries[to]);
                    menu.slots.iter().fold(
                        old.shed - new.shed + price * (old.cost - new.cost),
                        |sum, &slot| {
                            let start = self.slots[slot].start;
                            let rise = self.survival[start + to] - self.survival[start + from];
                            sum + rise * if rise > 0.0 { low[slot] } else { high[slot] }
                        },
                    )
                };
                // The dearest go first, so that of two that are as good the cheaper stays.
                for from in (0..menu.entries.len()).rev().filter(|from| before >> from & 1 == 1) {
                    let others = allowed[index] & !(1 << from);
                    if places(others).any(|to| sure_gain(from, to) >= margin) {
                        allowed[index] = others;
                    }
                }
                if allowed[index] != before {
                    changed.push(index);
                }
            }
            open.retain(|&menu| !allowed[menu].is_power_of_two());
            if open.is_empty() || changed.len() <= open.len() / 16 {
                break;
            }
        }
        allowed
    }
}
