//! The network while it is being read, and the buses that its elements name.

use std::collections::HashMap;

use serde_json::Value;

use super::frame::{Net, Row};
use crate::error::Result;
use crate::io::imported::{Branch, Format, Imported, ImportedBus, Kind};

pub(super) struct Reader<'a> {
    pub net: &'a Net,
    pub network: Imported,
    /// By its index: each bus's position, unless it is out of service.
    buses: HashMap<i64, Option<usize>>,
}

impl<'a> Reader<'a> {
    /// Starts with the buses.
    pub(super) fn new(net: &'a Net, file: &str) -> Result<Self> {
        let network = Imported { name: net.name(), ..Imported::new(Format::Pandapower, file) };
        let mut reader = Self { net, network, buses: HashMap::new() };
        reader.read_buses().map(|()| reader)
    }

    fn read_buses(&mut self) -> Result<()> {
        for row in self.net.frame("bus")?.rows() {
            let position = row.in_service().then_some(self.network.buses.len());
            self.buses.insert(row.index, position);
            let id = row.index.to_string();
            if position.is_none() {
                self.network
                    .notes
                    .add("buses out of service are left out, with all that is at them", id);
                continue;
            }
            let mut bus = ImportedBus::new(id, self.network.place.clone(), row.positive("vn_kv")?);
            bus.position = row.get("geo").and_then(point);
            self.network.buses.push(bus);
            if let (Some(min), Some(max)) = (row.optional("min_vm_pu")?, row.optional("max_vm_pu")?)
            {
                self.network.allow(min, max);
            }
        }
        // Where version 2 keeps them.
        for row in self.net.frame("bus_geodata")?.rows() {
            if let (Some(&Some(bus)), Some(x), Some(y)) =
                (self.buses.get(&row.index), row.optional("x")?, row.optional("y")?)
            {
                self.network.buses[bus].position = Some([x, y]);
            }
        }
        Ok(())
    }

    /// The position of the bus in `column`, unless that is out of service.
    pub(super) fn bus(&self, row: &Row, column: &str) -> Result<Option<usize>> {
        let index = row.reference(column)?;
        let unknown = || row.error(format!("`{column}` is {index}, which is not among the buses"));
        self.buses.get(&index).copied().ok_or_else(unknown)
    }

    /// A branch between the buses in two columns, unless it has no place in the network.
    pub(super) fn branch(
        &mut self,
        row: &Row,
        kind: Kind,
        [from, to]: [&str; 2],
    ) -> Result<Option<Branch>> {
        let (ends, network) = (self.bus(row, from)?.zip(self.bus(row, to)?), &mut self.network);
        match ends {
            None => {
                network.loose_branches += 1;
                network
                    .notes
                    .add("branches to a bus that is out of service are left out", row.id());
            }
            Some((from, to)) if from == to => {
                network.notes.add("branches from a bus to itself are left out", row.id());
            }
            Some(ends) => {
                let branch = Branch::new(row.id(), network.place.clone(), kind, ends.into());
                return Ok(Some(Branch {
                    closed: row.in_service(),
                    pieces: vec![row.piece()],
                    ..branch
                }));
            }
        }
        Ok(None)
    }
}

/// A GeoJSON point, which may be written as a string.
fn point(geo: &Value) -> Option<[f64; 2]> {
    let parsed: Option<Value> = geo.as_str().and_then(|text| serde_json::from_str(text).ok());
    let coordinates = parsed.as_ref().unwrap_or(geo).get("coordinates")?;
    Some([coordinates.get(0)?.as_f64()?, coordinates.get(1)?.as_f64()?])
}
