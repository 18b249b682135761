//! The rules of `[hardening]`.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use super::sections;
use crate::error::Place;
use crate::io::draft::{HardeningDraft, Placed, StudyDraft};
use crate::io::findings::Findings;
use crate::network::{Element, Item, Network};
use crate::study::{Hardening, ItemIds};
use crate::wording::quoted;

/// What prices a line that has no `cost`.
pub(super) struct LinePrices<'a> {
    pub per_km: Option<f64>,
    settled: HashSet<&'a str>,
}

impl<'a> LinePrices<'a> {
    pub(super) fn new(draft: &'a HardeningDraft, findings: &mut Findings) -> Self {
        let per_km = draft.line_cost_per_km(findings);
        let settled = draft.committed.iter().chain(&draft.excluded);
        Self { per_km, settled: settled.map(|id| id.value.as_str()).collect() }
    }

    /// Whether the line is committed or excluded, and so needs no price.
    pub(super) fn is_settled(&self, id: &str) -> bool {
        self.settled.contains(id)
    }
}

pub(crate) const NO_BUDGET: &str =
    "there is no `budget` in [hardening], so it is 0 unless the run sets one";

pub(super) fn budget(study: &StudyDraft, findings: &mut Findings) -> f64 {
    match &study.hardening.budget {
        None => {
            findings.warn(&study.place, NO_BUDGET);
            0.0
        }
        // It is only compared with, so it may be as large as a user likes.
        Some(budget) if (0.0..f64::INFINITY).contains(&budget.value) => budget.value,
        Some(_) => study.hardening.budget(findings),
    }
}

pub(super) fn check(
    draft: &HardeningDraft,
    switching: bool,
    network: &mut Network,
    findings: &mut Findings,
) -> Hardening {
    let ids = LazyCell::new(|| ItemIds::new(network));
    let (committed, _) = find("committed", &draft.committed, &ids, findings);
    let (excluded, places) = find("excluded", &draft.excluded, &ids, findings);
    drop(ids);
    if draft.automatic_sections() {
        sections::form(
            network,
            &committed.iter().chain(&excluded).filter_map(|element| element.item()).collect(),
        );
    }
    let network = &*network;
    let hardening = Hardening::new(network, switching, committed.clone(), excluded.clone());
    let committed: HashSet<_> = committed.into_iter().collect();
    let section = |item| match item {
        Item::Line(line) => network.lines()[line].section.as_deref(),
        Item::Generator(_) => None,
    };
    let on_offer = hardening.projects().iter().filter_map(|project| project.items.first());
    let on_offer: HashMap<_, _> =
        on_offer.filter_map(|&item| Some((section(item)?, item))).collect();
    for (element, place) in excluded.into_iter().zip(places) {
        let id = quoted(network.element_id(element));
        if committed.contains(&element) {
            let message =
                format!("{id} is both `committed` and `excluded`; take it out of one list");
            findings.fault(place, message);
        } else if let Some(item) = element.item()
            && hardening.can_fail(network.item_index(item))
            && let Some((name, &other)) = section(item).and_then(|s| on_offer.get_key_value(s))
        {
            let message = format!(
                "section {} is partly excluded: {id} is in `excluded` and {} is not; a section is \
                 hardened whole, so exclude all its lines or take {id} out of it",
                quoted(name),
                quoted(network.id(other))
            );
            findings.fault(place, message);
        }
    }
    hardening
}

fn find<'a, 'n>(
    key: &str,
    list: &'a [Placed<String>],
    ids: &LazyCell<ItemIds<'n>, impl FnOnce() -> ItemIds<'n>>,
    findings: &mut Findings,
) -> (Vec<Element>, Vec<&'a Place>) {
    let found = list.iter().filter_map(|Placed { value: id, place }| {
        let item = ids.element(id);
        if item.is_none() {
            findings.fault_with(place, || format!("in `{key}`, {}", ids.unknown(id)));
        }
        Some((item?, place))
    });
    found.unzip()
}
