//! A spreadsheet's rows of totals, which would otherwise pass for elements.
//!
//! A name alone does not show one, as a refinery may be called Total. Most lack something that an
//! element needs. One that would make a whole bus shows only once the lines are read: none meets it.

use std::collections::HashSet;

use super::header::Header;
use super::reading::{Reading, Value};
use super::sheet::{Content, Origin, Row};
use crate::error::Position;
use crate::io::cell::Kind;
use crate::io::draft::{BusDraft, NetworkDraft};
use crate::io::findings::Findings;
use crate::io::quantity::words;
use crate::network::folded_id;

/// In the languages that spreadsheets mostly write them in.
const LABELS: &str = "total totals totale totali totales totaux totais totaal totalt subtotal \
    subtotals grandtotal sum sums summe summen summa somme somma soma som suma gesamt insgesamt \
    gesamtsumme gesamtergebnis zwischensumme razem celkem yhteensa osszesen toplam итого всего σ \
    average mean mittelwert moyenne";
/// Cells are saved as they are shown, rounded.
const ROUNDING: f64 = 0.01;
/// Without a label, a sum must be right to within this share.
const EXACT: f64 = 1e-4;

/// Of the numbers so far: of all, and of those since the last totals.
#[derive(Clone, Copy, Default)]
struct Sums([(f64, usize); 2]);

impl Sums {
    fn add(&mut self, number: f64) {
        for (sum, parts) in &mut self.0 {
            *sum += number;
            *parts += usize::from(number != 0.0);
        }
    }

    fn start_group(&mut self) {
        self.0[1] = (0.0, 0);
    }

    fn give(self, total: f64, within: f64) -> bool {
        self.0.iter().any(|&(sum, parts)| parts > 1 && (total - sum).abs() < within * sum.abs())
    }
}

/// Of kW and of kvar.
#[derive(Default)]
struct Loads([Sums; 2]);

impl Loads {
    fn add(&mut self, bus: &BusDraft) {
        self.0[0].add(bus.p_kw());
        self.0[1].add(bus.q_kvar());
    }

    fn give(&self, bus: &BusDraft) -> bool {
        self.0[0].give(bus.p_kw(), EXACT)
            && (bus.q_kvar() == 0.0 || self.0[1].give(bus.q_kvar(), ROUNDING))
    }
}

/// Follows a table's rows from the top.
pub(super) struct Totals<'a> {
    header: &'a Header<'a>,
    /// The required columns that most rows fill. A table that amends a network file has none.
    needed: Vec<&'a Reading>,
    /// For each of the header's columns.
    sums: Vec<Sums>,
}

impl<'a> Totals<'a> {
    pub(super) fn new(header: &'a Header, rows: &[&Row]) -> Self {
        let needed = header.columns.iter().filter(|column| {
            let filled = rows.iter().filter(|row| column.entry(row).is_some());
            column.key().is_required && 2 * filled.count() >= rows.len()
        });
        Self { header, needed: needed.collect(), sums: vec![Sums::default(); header.columns.len()] }
    }

    pub(super) fn are_in(&mut self, row: &Row) -> bool {
        let columns = &self.header.columns;
        let values: Vec<_> = columns.iter().map(|c| c.entry(row).map(|e| c.value(e))).collect();
        let number = |at: usize| match values[at] {
            Some(Ok(Value::Number(number, _))) => Some(number),
            _ => None,
        };
        let is_sum = |within| {
            (0..columns.len()).any(|at| number(at).is_some_and(|n| self.sums[at].give(n, within)))
        };
        let fills = |column: &Reading| column.entry(row).is_some_and(|e| e.origin != Origin::Left);
        let is_whole = self.needed.iter().all(|column| fills(column));
        let names_a_bus = self.needed.iter().any(|c| c.meaning.kind == Kind::Text && fills(c));
        let has_formula = row.own().any(|entry| entry.content == Content::Formula);
        let has_error = values.iter().flatten().any(Result::is_err);
        let is_totals = match row.get(self.header.id.at) {
            _ if is_whole && names_a_bus => false,
            None => row.own().any(|e| is_label(&e.text)) || !names_a_bus && is_sum(ROUNDING),
            Some(_) if names_a_bus => false,
            Some(_) if is_whole && !self.needed.is_empty() && !has_error => false,
            Some(id) if !is_label(&id.text) => !is_whole && is_sum(EXACT),
            Some(_) if self.needed.is_empty() => has_formula || is_sum(ROUNDING),
            Some(_) => true,
        };
        for (at, sums) in self.sums.iter_mut().enumerate() {
            match number(at) {
                _ if is_totals => sums.start_group(),
                Some(number) => sums.add(number),
                None => {}
            }
        }
        is_totals
    }
}

/// Takes out the rows of a file of buses that nothing is connected to, and that hold totals.
pub(in crate::io) fn leave_out_totals(network: &mut NetworkDraft, findings: &mut Findings) {
    let ends = network.lines.iter().flat_map(|line| [&line.fields.from, &line.fields.to]);
    let generators = network.generators.iter().map(|unit| &unit.fields.bus);
    let storage = network.storage.iter().map(|unit| &unit.fields.bus);
    let used: HashSet<_> =
        ends.chain(generators).chain(storage).flatten().map(|id| folded_id(id)).collect();
    let imported = network.imported.as_ref().map_or(0, |imported| imported.buses.len());
    let sources = network.buses.iter().filter(|bus| bus.fields.source()).count();
    let mut all = Loads::default();
    let connected = network.buses.iter().filter(|bus| used.contains(&folded_id(&bus.id)));
    connected.for_each(|bus| all.add(&bus.fields));
    let (mut above, mut index) = (Loads::default(), 0);
    network.buses.retain(|bus| {
        index += 1;
        let (load, is_source) = (&bus.fields, bus.fields.source());
        let is_loose = index > imported
            && matches!(bus.place.position, Position::Row(_))
            && !used.contains(&folded_id(&bus.id));
        let why = match is_loose {
            true if is_label(&bus.id) && (!is_source || sources > 1) => "its name says so",
            true if !is_source && (above.give(load) || all.give(load)) => {
                "its load is the sum of the others"
            }
            _ => {
                above.add(load);
                return true;
            }
        };
        above.0.iter_mut().for_each(Sums::start_group);
        let label = bus.label();
        let message =
            format!("left out {label} as a row of totals: no source can reach it, and {why}");
        findings.doubt(&bus.place, message);
        false
    });
}

fn is_label(text: &str) -> bool {
    text.contains('∑') || words(text).iter().any(|word| LABELS.split(' ').any(|own| own == word))
}
