//! An upper bound on the shed of all further damage to one state of the switches.
//!
//! The state stays radial whatever else fails, so the operator can do no worse than to keep it and
//! lose the [routes](super::routing) that the further faults touch.

use super::faults::{FaultId, Faults};
use super::levels::Level;
use super::routing::{Router, Routes, Task};
use crate::network::{Blocks, Island};
use crate::study::Failures;

/// The worth of the routes that one fault touches.
#[derive(Clone, Copy)]
struct Risk {
    fault: FaultId,
    is_line: bool,
    /// Routes to the source, and routes to units.
    fed: f64,
    local: f64,
    /// The next risk on the way to the source. It touches all the `fed` routes that this one does.
    above: Option<u32>,
}

/// The outlook of one part, or of all parts of a state together.
#[derive(Clone, Default)]
pub(super) struct Outlook {
    /// What is shed with no further damage, and how much of it is in parts that have a source.
    pub shed: f64,
    pub fed_shed: f64,
    /// The worth of all routes to units.
    pub local: f64,
    /// Each comes after the one above it.
    risks: Vec<Risk>,
}

/// What further damage can add to the shed, and the fault that adds the most.
pub(super) struct FurtherLoss {
    pub most: f64,
    pub worst: Option<FaultId>,
}

impl Outlook {
    /// Adds an island, with its risks if `faults` are given.
    pub(super) fn add_island(
        &mut self,
        router: &mut Router,
        task: &Task,
        levels: &[Level],
        faults: Option<(&Faults, Option<&Blocks>)>,
    ) {
        if !task.island.energised {
            let own = |level: &Level| {
                task.island.buses.iter().map(|bus| level.buses[bus.index()].worth).sum::<f64>()
            };
            self.shed += levels.iter().map(own).sum::<f64>();
            return;
        }
        router.route(task, levels);
        let routes = &router.routes;
        self.shed += routes.shed;
        self.fed_shed += if task.island.fed { routes.shed } else { 0.0 };
        self.local += routes.slots.iter().map(|slot| slot.turning).sum::<f64>();
        if let Some((faults, blocks)) = faults {
            self.add_risks(task.island, routes, faults, blocks);
        }
    }

    fn add_risks(
        &mut self,
        island: &Island,
        routes: &Routes,
        faults: &Faults,
        blocks: Option<&Blocks>,
    ) {
        // By slot: the nearest risk at or above it, and the risk of its own block.
        let mut nearest: Vec<[Option<u32>; 2]> = Vec::with_capacity(island.buses.len());
        for (slot, (&bus, passing)) in island.buses.iter().zip(&routes.slots).enumerate() {
            let link = slot.checked_sub(1).map(|index| &island.links[index]);
            let [mut above, mut own] = link.map_or([None; 2], |link| nearest[link.parent]);
            let mut add = |fault: Option<FaultId>, above: Option<u32>| {
                let risk = Risk {
                    fault: fault?,
                    is_line: true,
                    fed: passing.fed,
                    local: passing.local,
                    above,
                };
                self.risks.push(risk);
                Some(self.risks.len() as u32 - 1)
            };
            above = add(link.and_then(|link| faults.of_line(link.line)), above).or(above);
            if let Some(blocks) = blocks
                && link.is_none_or(|link| blocks.of(island.buses[link.parent]) != blocks.of(bus))
            {
                own = add(faults.of_block(blocks.of(bus)), above);
                above = own.or(above);
            }
            if let Some(own) = own {
                self.risks[own as usize].local += passing.turning;
            }
            nearest.push([above, own]);
        }
        for (&(generator, _), &local) in island.generators.iter().zip(&routes.generators) {
            let risk = |fault| Risk { fault, is_line: false, fed: 0.0, local, above: None };
            self.risks.extend(faults.of_generator(generator).map(risk));
        }
    }

    /// Gives back spare room, and tells how many risks it has.
    pub(super) fn compact(&mut self) -> usize {
        self.risks.shrink_to_fit();
        self.risks.len()
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.shed += other.shed;
        self.fed_shed += other.fed_shed;
        self.local += other.local;
        let offset = self.risks.len() as u32;
        let moved = |risk: &Risk| Risk { above: risk.above.map(|above| above + offset), ..*risk };
        self.risks.extend(other.risks.iter().map(moved));
    }

    /// What at most `left` of the faults that are `open` can add.
    ///
    /// Routes to the source that a fault touches are also touched by any fault above it, so only the
    /// topmost open faults count for them.
    pub(super) fn further_loss(
        &self,
        open: impl Fn(FaultId) -> bool,
        left: Failures,
    ) -> FurtherLoss {
        if left == Failures::default() {
            return FurtherLoss { most: 0.0, worst: None };
        }
        let mut covered = Vec::with_capacity(self.risks.len());
        let [mut fed, mut local, mut both] = [left.lines; 3].map(Largest::new);
        let mut generators = Largest::new(left.generators);
        let mut worst = (0.0, None);
        for risk in &self.risks {
            let is_open =
                open(risk.fault) && (if risk.is_line { left.lines } else { left.generators }) > 0;
            let is_covered = risk.above.is_some_and(|above| covered[above as usize]);
            covered.push(is_open || is_covered);
            if !is_open {
                continue;
            }
            if risk.is_line {
                fed.offer(if is_covered { 0.0 } else { risk.fed });
                local.offer(risk.local);
                both.offer(risk.fed + risk.local);
            } else {
                generators.offer(risk.local);
            }
            if risk.fed + risk.local > worst.0 {
                worst = (risk.fed + risk.local, Some(risk.fault));
            }
        }
        let apart = fed.sum() + (local.sum() + generators.sum()).min(self.local);
        FurtherLoss { most: apart.min(both.sum() + generators.sum()), worst: worst.1 }
    }
}

/// The few largest of some positive values, largest first.
struct Largest {
    values: Vec<f64>,
    count: usize,
}

impl Largest {
    fn new(count: usize) -> Self {
        Self { values: Vec::new(), count }
    }

    #[inline]
    fn offer(&mut self, value: f64) {
        if value <= 0.0
            || self.values.len() == self.count
                && self.values.last().is_none_or(|&least| value <= least)
        {
            return;
        }
        self.values.truncate(self.count - 1);
        self.values.insert(self.values.partition_point(|&other| other >= value), value);
    }

    fn sum(&self) -> f64 {
        self.values.iter().sum()
    }
}
