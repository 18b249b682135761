//! The trees that working lines form.

use super::{
    Bus, BusId, Damage, Element, Forest, GeneratorId, Layout, Line, LineId, Lists, Network, Part,
    StorageId,
};

/// A connected set of buses with its working lines and units.
///
/// Buses are addressed by their *slot*, their position in `buses`. Slot 0 is the top: the source, if
/// there is one. Every other bus comes after its parent.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Island {
    pub buses: Vec<BusId>,
    /// `links[i]` joins slot `i + 1` to its parent.
    pub links: Vec<Link>,
    /// Each working generator, and its slot.
    pub generators: Vec<(GeneratorId, usize)>,
    pub storage: Vec<(StorageId, usize)>,
    /// Whether the top is a source.
    pub fed: bool,
    /// Whether a source or a grid-forming unit gives it voltage. If not, it is dead.
    pub energised: bool,
}

/// A working line, from the slot nearer the top to the one further from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub line: LineId,
    pub parent: usize,
    pub child: usize,
    /// The voltage drop in per unit for each kW that flows from parent to child.
    pub drop_per_kw: f64,
    pub drop_per_kvar: f64,
}

/// A line as seen from one of its ends, with all that growing an island needs of it.
///
/// Ways are kept in the order of the forest, which is about the order in which islands grow. So a
/// network that is too large for the processor's cache is still read from front to back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Way {
    pub line: LineId,
    /// The position of its other end in the forest's order.
    to: u32,
    closed: bool,
    drops: [f64; 2],
}

impl Way {
    pub(super) fn all(
        buses: &[Bus],
        lines: &[Line],
        forest: &Forest,
        lines_at: &Lists<(LineId, BusId)>,
    ) -> Lists<Self> {
        let way = |&(line, to): &(LineId, BusId)| Self {
            line,
            to: forest.run(to).start as u32,
            closed: lines[line].closed,
            drops: drops(&lines[line], buses),
        };
        let ways = forest.order().iter().enumerate().flat_map(|(position, bus)| {
            lines_at[bus.index()].iter().map(move |end| (position, way(end)))
        });
        Lists::new(buses.len(), ways)
    }
}

fn drops(line: &Line, buses: &[Bus]) -> [f64; 2] {
    let base = 1000.0 * buses[line.to].kv.powi(2);
    [line.r_ohm / base, line.x_ohm / base]
}

impl Network {
    /// Every island that `damage` leaves if nothing is switched.
    pub(crate) fn islands(&self, damage: &Damage) -> Vec<Island> {
        self.islands_in(&self.without(damage))
    }

    /// Every island of `layout`. Each bus is in exactly one.
    pub(crate) fn islands_in(&self, layout: &Layout) -> Vec<Island> {
        let cut_off = layout.lines().filter_map(|line| self.lower_end(line));
        let mut taken = vec![false; self.buses().len()];
        let mut islands = Vec::new();
        for top in self.forest().roots().chain(cut_off) {
            if !taken[top.index()] {
                let island = self.grow(top, None, layout);
                island.buses.iter().for_each(|bus| taken[bus.index()] = true);
                islands.push(island);
            }
        }
        islands
    }

    pub(crate) fn island_of(&self, part: &Part) -> Island {
        self.grow(part.top, part.outlet, &part.layout)
    }

    /// Each of [`Self::feeders`] intact, with its source.
    pub(crate) fn feeder_islands(&self) -> Vec<Island> {
        let intact = |&feeder| self.island_of(&self.feeder_part(feeder, &Damage::default()));
        self.feeders().iter().map(intact).collect()
    }

    /// All that closed lines join to `top`, or only what lies behind its `outlet`.
    fn grow(&self, top: BusId, outlet: Option<LineId>, layout: &Layout) -> Island {
        /// Room for a small island is made at once.
        const ROOM: usize = 64;
        let fed = self.buses()[top].source;
        let mut island = Island {
            buses: Vec::with_capacity(ROOM),
            links: Vec::with_capacity(ROOM),
            generators: Vec::new(),
            storage: Vec::new(),
            fed,
            energised: fed,
        };
        let mut waiting = Vec::with_capacity(ROOM);
        let (mut position, mut arrival) = (self.forest.run(top).start, None);
        loop {
            let slot = island.buses.len();
            self.add_bus(&mut island, self.forest.order()[position], layout);
            for way in self.ways[position].iter().rev() {
                let onward = if slot == 0 {
                    outlet.is_none_or(|outlet| outlet == way.line)
                } else {
                    arrival != Some(way.line)
                };
                if onward && way.closed != layout.is_changed(Element::Line(way.line)) {
                    waiting.push((slot, way));
                }
            }
            let Some((parent, &Way { line, to, drops, .. })) = waiting.pop() else { return island };
            assert!(slot < self.buses().len(), "a layout has no loop");
            let [drop_per_kw, drop_per_kvar] = drops;
            island.links.push(Link { line, parent, child: slot + 1, drop_per_kw, drop_per_kvar });
            (position, arrival) = (to as usize, Some(line));
        }
    }

    /// The voltage drop along `line`, in per unit, for each kW and each kvar.
    pub(crate) fn drops(&self, line: LineId) -> [f64; 2] {
        drops(&self.lines()[line], self.buses())
    }

    fn add_bus(&self, island: &mut Island, bus: BusId, layout: &Layout) {
        let slot = island.buses.len();
        island.buses.push(bus);
        for &generator in self.generators_at(bus) {
            if self.is_in_service(Element::Generator(generator), layout) {
                island.generators.push((generator, slot));
                island.energised |= self.generators()[generator].grid_forming;
            }
        }
        for &storage in self.storage_at(bus) {
            if self.is_in_service(Element::Storage(storage), layout) {
                island.storage.push((storage, slot));
                island.energised |= self.storage()[storage].grid_forming;
            }
        }
    }
}
