//! Checking the fields of one record, with faults that name it.

use std::collections::HashMap;
use std::fmt::Display;

use crate::io::draft::{Column, Fields, NetworkDraft, Record};
use crate::io::findings::Findings;
use crate::network::BusId;
use crate::wording::{by_id, quoted, suggestion};

/// The buses of a draft, by id.
pub(super) struct BusIds<'a> {
    draft: &'a NetworkDraft,
    ids: HashMap<&'a str, BusId>,
}

impl<'a> BusIds<'a> {
    pub(super) fn new(draft: &'a NetworkDraft) -> Self {
        let ids = draft.buses.iter().enumerate().map(|(at, bus)| (bus.id.as_str(), BusId::new(at)));
        Self { draft, ids: ids.collect() }
    }

    pub(super) fn get(&self, id: &str) -> Option<BusId> {
        by_id(id, |id| self.ids.get(id).copied())
    }

    /// `bus "41", which is not in buses.csv (did you mean "14"?)`.
    pub(super) fn unknown(&self, id: &str) -> String {
        let ids = || self.draft.buses.iter().map(|bus| bus.id.as_str());
        // A spreadsheet may have dropped the leading zeros in one table and not in the other.
        let padded =
            ids().find(|known| known.trim_start_matches('0') == id.trim_start_matches('0'));
        let hint = match padded {
            Some(known) => format!(" (did you mean {}? leading zeros count)", quoted(known)),
            None => suggestion(id, ids()),
        };
        let table = self.draft.bus_file();
        format!("bus {}, which is not among the buses of {table}{hint}", quoted(id))
    }
}

/// A record under check.
pub(super) struct Row<'a, F> {
    pub record: &'a Record<F>,
    pub findings: &'a mut Findings,
}

impl<F: Fields> Row<'_, F> {
    pub(super) fn fault(&mut self, message: impl Display) {
        self.findings.fault(&self.record.place, format!("{}: {message}", self.record.label()));
    }

    /// The fields that are in range. Each other, and each required one that is unset, is a fault.
    pub(super) fn checked(&mut self) -> F {
        let mut fields = self.record.fields.clone();
        for Column { key, check, text, .. } in F::COLUMNS {
            if key.is_required && !self.record.has_unread_cell && text(&fields).is_none() {
                self.fault(format!("`{}` is missing, and has no default", key.name));
            } else if let Err(why) = check(&mut fields, key) {
                self.fault(why);
            }
        }
        fields
    }

    /// The bus with this id. The element `relates` to it: "ends at".
    pub(super) fn bus(&mut self, id: Option<&str>, relates: &str, buses: &BusIds) -> Option<BusId> {
        let id = id?;
        let bus = buses.get(id);
        if bus.is_none() {
            let message = || format!("{} {relates} {}", self.record.label(), buses.unknown(id));
            self.findings.fault_with(&self.record.place, message);
        }
        bus
    }
}
