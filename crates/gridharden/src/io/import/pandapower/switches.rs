//! The switches on lines and transformers.

use std::collections::HashMap;

use super::frame::Row;
use super::reader::Reader;
use crate::error::Result;
use crate::io::import::naming::words;
use crate::io::imported::{Branch, End, SwitchKind};

struct Switch {
    bus: Option<usize>,
    closed: bool,
    kind: SwitchKind,
}

/// By `et` and element.
pub(super) struct Switches(HashMap<(String, i64), Vec<Switch>>);

impl Switches {
    pub(super) fn read(reader: &Reader) -> Result<Self> {
        let mut switches: HashMap<_, Vec<_>> = HashMap::new();
        for row in reader.net.frame("switch")?.rows().filter(|row| row.text("et") != "b") {
            if !["l", "t", "t3"].contains(&row.text("et")) {
                return Err(row.error("`et` must be b, l, t or t3"));
            }
            let element = (row.text("et").to_owned(), row.reference("element")?);
            let (bus, closed) = (reader.bus(&row, "bus")?, row.flag("closed") != Some(false));
            switches.entry(element).or_default().push(Switch { bus, closed, kind: kind(&row) });
        }
        Ok(Self(switches))
    }

    fn on(&self, et: &str, row: &Row) -> &[Switch] {
        self.0.get(&(et.to_owned(), row.index)).map_or(&[], Vec::as_slice)
    }

    /// Whether the element in `row` is switched off at `bus`, or with `None` at any bus.
    pub(super) fn is_open(&self, et: &str, row: &Row, bus: Option<usize>) -> bool {
        self.on(et, row).iter().any(|own| !own.closed && (bus.is_none() || own.bus == bus))
    }

    /// Puts the switches of the element in `row` on its branch.
    pub(super) fn fit(&self, et: &str, row: &Row, branch: &mut Branch) {
        for (bus, end) in branch.ends.into_iter().zip(End::EACH) {
            let here = self.on(et, row).iter().filter(|switch| switch.bus == Some(bus));
            here.for_each(|switch| branch.add_switch(switch.kind, end));
        }
    }
}

/// Of pandapower's own types, only `CB`, a circuit breaker, opens on a fault.
pub(super) fn kind(switch: &Row) -> SwitchKind {
    let named = |word: &String| match word.as_str() {
        "cb" => Some(SwitchKind::Relay),
        "fuse" => Some(SwitchKind::Fuse),
        "recloser" => Some(SwitchKind::Recloser),
        _ => None,
    };
    words(switch.text("type")).iter().find_map(named).unwrap_or(SwitchKind::Plain)
}
