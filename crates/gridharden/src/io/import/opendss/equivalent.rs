//! The balanced equivalent while it is being built.

use std::collections::HashMap;

use super::circuit::Circuit;
use super::value::Terminal;
use crate::error::Place;
use crate::io::imported::{Imported, ImportedBus};

pub(super) struct Balanced<'a> {
    pub circuit: &'a Circuit,
    pub network: Imported,
    /// The star point of the three-winding transformers at these buses. A bank has one.
    pub stars: HashMap<Vec<usize>, usize>,
    by_name: HashMap<String, usize>,
}

impl<'a> Balanced<'a> {
    pub(super) fn new(circuit: &'a Circuit, network: Imported) -> Self {
        Self { circuit, network, stars: HashMap::new(), by_name: HashMap::new() }
    }

    pub(super) fn add_bus(&mut self, terminal: &Terminal, place: &Place) -> &mut ImportedBus {
        let at = *self.by_name.entry(terminal.bus.to_lowercase()).or_insert_with_key(|key| {
            let mut bus = ImportedBus::new(terminal.bus.clone(), place.clone(), 0.0);
            bus.position = self.circuit.positions.get(key).copied();
            self.network.buses.push(bus);
            self.network.buses.len() - 1
        });
        &mut self.network.buses[at]
    }

    pub(super) fn bus(&self, terminal: &Terminal) -> Option<usize> {
        self.by_name.get(&terminal.bus.to_lowercase()).copied()
    }
}
