//! Making a plan meet the budget, and spend what is left of it.

use super::problem::{Picks, Problem};

impl Problem {
    /// Gives up what saves the least for its cost until `limit` is met, then buys what saves the most.
    pub(super) fn fitted(&self, mut picks: Picks, limit: f64) -> Picks {
        let mut cost = self.cost(&picks);
        for round in 0..3 {
            let (stakes, is_over) = (self.stakes(&picks), cost > limit);
            // What a change saves, and what it costs.
            let change = |index: usize, from: usize, to: usize| {
                let menu = &self.menus[index];
                let saving = self.score(menu, from, &stakes) - self.score(menu, to, &stakes);
                (saving, menu.entries[to].cost - menu.entries[from].cost)
            };
            let is_wanted = |(saving, more): (f64, f64), cost: f64| match is_over {
                true => more < 0.0 && cost > limit,
                false => saving > 0.0 && cost + more <= limit,
            };
            let mut changes = Vec::new();
            for (index, menu) in self.menus.iter().enumerate() {
                for to in (0..menu.entries.len()).filter(|&to| to != picks[index]) {
                    let (saving, more) = change(index, picks[index], to);
                    if is_wanted((saving, more), cost) {
                        let rank = if is_over { saving / more } else { -saving / more.max(0.0) };
                        changes.push((rank, index, to));
                    }
                }
            }
            if changes.is_empty() || is_over && round > 0 {
                break;
            }
            changes.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, index, to) in changes {
                let own = change(index, picks[index], to);
                if is_wanted(own, cost) {
                    (picks[index], cost) = (to, cost + own.1);
                }
            }
        }
        picks
    }
}
