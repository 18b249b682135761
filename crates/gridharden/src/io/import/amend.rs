//! Laying a study's own rows over those of a network file.

use std::collections::HashMap;

use crate::io::draft::{Fields, Placed, Record, StudyDraft};
use crate::io::findings::Findings;
use crate::io::imported::Imported;
use crate::network::folded_id;
use crate::wording::{quoted, suggestion};

/// The ids of one table, found in any letter case.
pub(super) struct Spellings(HashMap<String, (usize, String)>);

impl Spellings {
    pub(super) fn new<F>(records: &[Record<F>]) -> Self {
        let ids = records.iter().enumerate().rev();
        Self(ids.map(|(at, record)| (folded_id(&record.id), (at, record.id.clone()))).collect())
    }

    /// Writes `id` as the table does, if it is there.
    pub(super) fn respell(&self, id: &mut String) {
        if let Some((_, known)) = self.0.get(&folded_id(id)) {
            id.clone_from(known);
        }
    }
}

/// A row with a known id sets the columns that it fills. One that fills the required ones is added.
pub(super) fn amend<F: Fields>(
    records: &mut Vec<Record<F>>,
    rows: Vec<Record<F>>,
    network: &Imported,
    findings: &mut Findings,
) {
    let known = Spellings::new(records);
    let needed = || F::COLUMNS.iter().filter(|column| column.key.is_required);
    let mut amended = vec![false; records.len()];
    for row in rows {
        let is_whole = needed().all(|column| (column.text)(&row.fields).is_some());
        match known.0.get(&folded_id(&row.id)) {
            Some(&(at, _)) if amended[at] => {
                let (id, first) = (quoted(&row.id), &records[at].place);
                let message = format!("duplicate id {id}: {first} amends it too; keep one row");
                findings.fault(&row.place, message);
            }
            Some(&(at, _)) => {
                amended[at] = true;
                records[at].fields.amend(row.fields);
                (records[at].place, records[at].has_unread_cell) = (row.place, row.has_unread_cell);
            }
            None if row.has_unread_cell || is_whole => records.push(row),
            None => findings.fault_with(&row.place, || {
                let hint = suggestion(&row.id, records.iter().map(|record| record.id.as_str()));
                let needed: Vec<_> = needed().map(|column| column.key.name).collect();
                let (label, file, needed) = (row.label(), &network.place, needed.join("`, `"));
                format!("{label} is not in {file}{hint}; a new one needs `{needed}`")
            }),
        }
    }
}

/// Makes a study's other keys agree with its network file: the ids, and the source voltage.
pub(in crate::io) fn align(study: &mut StudyDraft) {
    let network = &study.network;
    let Some(imported) = &network.imported else { return };
    let (buses, lines) = (Spellings::new(&network.buses), Spellings::new(&network.lines));
    let storage = Spellings::new(&network.storage);
    let settled = study.hardening.committed.iter_mut().chain(&mut study.hardening.excluded);
    settled.for_each(|id| lines.respell(&mut id.value));
    for scenario in &mut study.scenarios {
        scenario.bus_load.iter_mut().for_each(|(id, _)| buses.respell(id));
        scenario.storage.by_id.iter_mut().for_each(|(id, _)| storage.respell(id));
    }
    let voltage = imported.source_voltage();
    let of_file = voltage.map(|value| Placed { value, place: imported.place.clone() });
    study.operation.source_voltage = study.operation.source_voltage.take().or(of_file);
}
