//! Working out the outlook of a state, and remembering it part by part.

use rustc_hash::FxHashMap;

use super::faults::Faults;
use super::levels::{Level, Levels};
use super::outlook::Outlook;
use super::routing::{Detail, Router, Task};
use crate::dispatch::Operator;
use crate::network::{GeneratorId, Layout, Part};

/// On fewer buses than this, an outlook is as quick to redo as to look up.
const FEWEST_BUSES: usize = 64;
/// The outlooks are forgotten once they hold this many risks, which take about 150 MB.
const MOST_RISKS: usize = 4_000_000;
/// The room that an outlook takes besides its risks, in risks.
const OVERHEAD: usize = 8;

/// What is asked of a state.
pub(super) struct Request<'a> {
    pub operator: &'a Operator<'a>,
    pub levels: &'a Levels,
    pub detail: Detail,
    /// The faults to give risks for, if any.
    pub faults: Option<&'a Faults>,
    pub can_fail: &'a dyn Fn(GeneratorId) -> bool,
}

/// A part, the detail, whether it has risks, and the part's generators that can fail.
type Key = (Part, Detail, bool, Vec<GeneratorId>);

/// What the searches of one storm share.
#[derive(Default)]
pub(super) struct Workspace {
    router: Router,
    outlooks: FxHashMap<Key, Outlook>,
    risks: usize,
}

impl Workspace {
    /// The outlook of `layout`, and the work that it took in buses routed.
    pub(super) fn outlook(&mut self, layout: &Layout, request: &Request) -> (Outlook, usize) {
        let Request { operator, levels, detail, faults, can_fail } = *request;
        let (study, network) = (&levels.laterals.study, &*levels.laterals.study.network);
        let own: &[Level] = if detail == Detail::Fine { &levels.fine } else { &levels.coarse };
        let risks = faults.map(|faults| (faults, operator.blocks()));
        let mut work = 0;
        let mut add = |outlook: &mut Outlook, part: &Part| {
            let island = &network.island_of(part);
            work += island.buses.len() * own.len();
            let task = Task { study, levels, island, can_fail, detail };
            outlook.add_island(&mut self.router, &task, own, risks);
        };
        let split = network.split(layout);
        // A folded lateral is a part of its own only where the bus that has its load is dark.
        let counts = |part: &Part| {
            let head = network.head_of(part);
            levels.laterals.carrier(head) == head
        };
        let mut total = Outlook::default();
        if network.buses().len() < FEWEST_BUSES {
            split.parts.iter().filter(|part| counts(part)).for_each(|part| add(&mut total, part));
            return (total, work);
        }
        if self.risks >= MOST_RISKS {
            (self.outlooks, self.risks) = Default::default();
        }
        let mut fallible = vec![Vec::new(); split.parts.len()];
        for unit in
            (0..network.generators().len()).map(GeneratorId::new).filter(|&unit| can_fail(unit))
        {
            if let Some(part) = split.part_of(network.generators()[unit].bus) {
                fallible[part].push(unit);
            }
        }
        for (part, fallible) in
            split.parts.into_iter().zip(fallible).filter(|(part, _)| counts(part))
        {
            let key = (part, detail, risks.is_some(), fallible);
            total.add(self.outlooks.entry(key).or_insert_with_key(|key| {
                let mut outlook = Outlook::default();
                add(&mut outlook, &key.0);
                self.risks += outlook.compact() + OVERHEAD;
                outlook
            }));
        }
        (total, work + FEWEST_BUSES)
    }
}
