//! A lower bound on all states of a region's undecided lines, by the dispatch LP on the mesh.
//!
//! An undecided line may carry power within its ratings, and ties no voltages together. That allows
//! all that it does when open and all that it does when closed. Loops are allowed, and every unit
//! gives power whether or not its island has voltage.

use super::Region;
use crate::dispatch::{IslandLp, LinkState, Loss};
use crate::error::Result;
use crate::network::{BusId, Element, Island, Layout, LineId, Link, Network};
use crate::stop::{Stop, Stoppable};
use crate::study::Study;

/// A region with every line that could be closed, in the form that the dispatch LP reads.
///
/// Unlike a true island it has loops. All its sources share slot 0, since they share their voltage.
pub(super) struct Mesh(Island);

impl Mesh {
    /// `layout` has all of the region's free lines open.
    pub(super) fn new(network: &Network, region: &Region, layout: &Layout) -> Self {
        let buses = || (0..network.buses().len()).map(BusId::new);
        let source = buses().find(|&bus| network.buses()[bus].source);
        let mut mesh = Island {
            buses: source.into_iter().chain(buses().filter(|&bus| region.has(bus))).collect(),
            links: Vec::new(),
            generators: Vec::new(),
            storage: Vec::new(),
            fed: source.is_some(),
            energised: true,
        };
        let mut slots = vec![0; network.buses().len()];
        mesh.buses.iter().enumerate().for_each(|(slot, bus)| slots[bus.index()] = slot);
        let is_free =
            |element| matches!(element, Element::Line(line) if region.lines.contains(&line));
        for element in network.elements() {
            let ends = network.buses_of(element);
            let is_usable = network.is_in_service(element, layout) || is_free(element);
            if !is_usable || !ends.iter().any(|&bus| region.has(bus)) {
                continue;
            }
            let [parent, child] = ends.map(|bus| slots[bus.index()]);
            match element {
                Element::Line(line) => {
                    let [drop_per_kw, drop_per_kvar] = network.drops(line);
                    mesh.links.push(Link { line, parent, child, drop_per_kw, drop_per_kvar });
                }
                Element::Generator(generator) => mesh.generators.push((generator, child)),
                Element::Storage(storage) => mesh.storage.push((storage, child)),
            }
        }
        Self(mesh)
    }
}

pub(super) struct Relaxation<'a> {
    study: &'a Study,
    mesh: &'a Island,
    lp: IslandLp<'a>,
    /// By link, as the LP has it now.
    states: Vec<LinkState>,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(study: &'a Study, Mesh(mesh): &'a Mesh) -> Result<Self> {
        let states = vec![LinkState::Closed; mesh.links.len()];
        Ok(Self { study, mesh, lp: IslandLp::new(study, mesh)?, states })
    }

    /// The bound where the lines are as in `layout`, but for the `undecided` ones, which must not be
    /// none; and the one of those that carries the most.
    pub(super) fn solve(
        &mut self,
        layout: &Layout,
        undecided: &[LineId],
        stop: &Stop,
    ) -> Stoppable<(f64, LineId)> {
        let mut carried = Vec::new();
        for (index, link) in self.mesh.links.iter().enumerate() {
            let state = if undecided.contains(&link.line) {
                carried.push((index, 0.0));
                LinkState::Either
            } else if self.study.network.is_closed(link.line, layout) {
                LinkState::Closed
            } else {
                LinkState::Open
            };
            if std::mem::replace(&mut self.states[index], state) != state {
                self.lp.set_link(index, state)?;
            }
        }
        let mut bound = 0.0;
        for scenario in &self.study.operation.scenarios {
            let (periods, kw) = self.lp.dispatch_with_flows(scenario, stop)?;
            bound += Loss::of(self.study, self.mesh, scenario, &periods).shed;
            carried.iter_mut().for_each(|(index, sum)| *sum += kw[*index]);
        }
        let busiest = carried.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1));
        Ok((bound, busiest.map_or(undecided[0], |&(index, _)| self.mesh.links[index].line)))
    }
}
