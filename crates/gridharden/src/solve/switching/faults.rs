//! What one storm can do, with failures that have the same effect counted once.

use crate::dispatch::Operator;
use crate::index::typed_index;
use crate::network::{BlockId, GeneratorId, Item, LineId};
use crate::study::{Failures, Footprint, Plan, Study};

typed_index!(FaultId => Fault);

/// A block that goes dark, a line with a switch at each end, or a generator.
pub(super) struct Fault {
    /// The failure of any one of these causes it.
    pub items: Vec<Item>,
}

impl Fault {
    /// The failure that it uses up.
    pub(super) fn count(&self) -> Failures {
        if matches!(self.items[0], Item::Line(_)) { Failures::LINE } else { Failures::GENERATOR }
    }

    /// An item whose failure still causes it under `plan`.
    pub(super) fn cause(&self, study: &Study, plan: &Plan) -> Option<Item> {
        self.items.iter().copied().find(|&item| !study.hardens(plan, item))
    }
}

pub(super) struct Faults {
    pub all: Vec<Fault>,
    pub most: Failures,
    of_line: Vec<Option<FaultId>>,
    of_block: Vec<Option<FaultId>>,
    of_generator: Vec<Option<FaultId>>,
}

impl Faults {
    pub(super) fn new(study: &Study, operator: &Operator, storm: &Footprint) -> Self {
        let network = &study.network;
        let mut faults = Self {
            all: Vec::new(),
            most: storm.failures,
            of_line: vec![None; network.lines().len()],
            of_block: vec![None; operator.blocks().map_or(0, |blocks| blocks.all().len())],
            of_generator: vec![None; network.generators().len()],
        };
        for item in network.items().filter(|&item| storm.exposed[network.item_index(item)]) {
            let (place, most) = match (item, operator.darkened_by(item)) {
                (_, Some(block)) => (&mut faults.of_block[block.index()], storm.failures.lines),
                (Item::Line(line), _) => (&mut faults.of_line[line.index()], storm.failures.lines),
                (Item::Generator(unit), _) => {
                    (&mut faults.of_generator[unit.index()], storm.failures.generators)
                }
            };
            if most == 0 {
                continue;
            }
            let fault = *place.get_or_insert(FaultId::new(faults.all.len()));
            if fault.index() == faults.all.len() {
                faults.all.push(Fault { items: Vec::new() });
            }
            faults.all[fault.index()].items.push(item);
        }
        faults
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = FaultId> + use<> {
        (0..self.all.len()).map(FaultId::new)
    }

    pub(super) fn of_line(&self, line: LineId) -> Option<FaultId> {
        self.of_line[line.index()]
    }

    pub(super) fn of_block(&self, block: BlockId) -> Option<FaultId> {
        self.of_block[block.index()]
    }

    pub(super) fn of_generator(&self, generator: GeneratorId) -> Option<FaultId> {
        self.of_generator[generator.index()]
    }
}
