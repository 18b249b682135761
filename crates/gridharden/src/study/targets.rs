//! What a plan leaves open to a footprint.

use super::{Footprint, Plan, Study};
use crate::network::Item;

impl Study {
    pub(crate) fn hardens(&self, plan: &Plan, item: Item) -> bool {
        self.project_of(item).is_some_and(|project| plan.contains(project))
    }

    /// The lines that `footprint` can break under `plan` and how many of them, then the same of generators.
    pub(crate) fn targets(&self, plan: &Plan, footprint: &Footprint) -> [(Vec<Item>, usize); 2] {
        let exposed = |&item: &Item| footprint.exposed[self.network.item_index(item)];
        let open = self.network.items().filter(exposed).filter(|&item| !self.hardens(plan, item));
        let (lines, generators): (Vec<_>, Vec<_>) =
            open.partition(|item| matches!(item, Item::Line(_)));
        [(footprint.failures.lines, lines), (footprint.failures.generators, generators)].map(
            |(most, items)| {
                let most = most.min(items.len());
                (items, most)
            },
        )
    }
}
