//! What a study's switches can do, whatever the damage.

use crate::network::{Blocks, BusId, Element, LineId, Network};
use crate::study::{Isolation, Study};

pub(in crate::dispatch) struct Switchgear {
    /// `None` where every line isolates its own fault.
    pub(super) blocks: Option<Blocks>,
    /// The lines that can be worth operating: closed ones, then ties from the strongest on.
    pub(super) free: Vec<LineId>,
    /// Whether all buses but the sources have the same voltage band.
    pub(super) has_one_band: bool,
}

impl Switchgear {
    pub(in crate::dispatch) fn new(study: &Study) -> Self {
        let network = &study.network;
        let lines = (0..network.lines().len()).map(LineId::new);
        let (mut free, mut ties): (Vec<_>, Vec<_>) = lines
            .filter(|&line| study.is_operable(line))
            .partition(|&line| network.lines()[line].closed);
        if !(free.is_empty() && ties.is_empty()) {
            let stays_closed = never_worth_opening(study);
            free.retain(|&line| {
                network.lower_end(line).is_some_and(|bus| !stays_closed[bus.index()])
            });
            let distances = distances(network);
            let around = |&tie: &LineId| {
                let ends = network.buses_of(Element::Line(tie));
                network.drops(tie)[0] + ends.iter().map(|bus| distances[bus.index()]).sum::<f64>()
            };
            ties.sort_by(|a, b| around(a).total_cmp(&around(b)));
            free.extend(ties);
        }
        let mut bands = network
            .buses()
            .iter()
            .filter(|bus| !bus.source)
            .map(|bus| (bus.voltage_min, bus.voltage_max));
        let first = bands.next();
        let blocks = (study.operation.isolation == Isolation::Switches).then(|| {
            // What has no backup goes dead with the block above it, and may stay one island with it.
            let (mut blocks, backups) =
                (Blocks::new(network), network.forest().sums_below(&backups(study)));
            blocks.detach(network, |line, below| {
                backups[below.index()] == 0.0 && !free.contains(&line)
            });
            blocks
        });
        Self { blocks, free, has_one_band: bands.all(|band| Some(band) == first) }
    }
}

/// By bus, a count that is above 0 if it has a tie or a grid-forming unit, built or not.
pub(super) fn backups(study: &Study) -> Vec<f64> {
    let network = &study.network;
    let is_backup = |&element: &Element| match element {
        Element::Line(line) => study.is_operable(line) && !network.lines()[line].closed,
        Element::Generator(unit) => network.generators()[unit].grid_forming,
        Element::Storage(unit) => network.storage()[unit].grid_forming,
    };
    let mut counts = vec![0.0; network.buses().len()];
    for bus in network.elements().filter(is_backup).flat_map(|element| network.buses_of(element)) {
        counts[bus.index()] += 1.0;
    }
    counts
}

/// By bus, whether opening the line above it can never lower a shed.
///
/// That holds if nothing below has a tie or can run an island, and no band there is narrower than the
/// one above. Opening then leaves all below dead, and any dispatch for that works with the line closed.
fn never_worth_opening(study: &Study) -> Vec<bool> {
    let (network, buses) = (&study.network, study.network.buses());
    let backups = network.forest().sums_below(&backups(study));
    let mut bands: Vec<_> = buses.iter().map(|bus| (bus.voltage_min, bus.voltage_max)).collect();
    let mut never = vec![false; buses.len()];
    for &bus in network.forest().order().iter().rev() {
        let Some(up) = network.forest().uplink(bus) else { continue };
        let ((low, high), above) = (bands[bus.index()], &buses[up.parent]);
        never[bus.index()] = backups[bus.index()] == 0.0
            && (above.source || low <= above.voltage_min && high >= above.voltage_max);
        let band = &mut bands[up.parent.index()];
        *band = (band.0.max(low), band.1.min(high));
    }
    never
}

/// By bus, the voltage drop for each kW from its source, in the normal state.
fn distances(network: &Network) -> Vec<f64> {
    let mut distances = vec![0.0; network.buses().len()];
    let uplink = |&bus: &BusId| Some((bus, network.forest().uplink(bus)?));
    for (bus, up) in network.forest().order().iter().filter_map(uplink) {
        distances[bus.index()] = distances[up.parent.index()] + network.drops(up.line)[0];
    }
    distances
}
