//! Follows each conductor from the sources, to find which phases of each element have voltage.

use std::collections::{HashMap, HashSet};

use super::class::Class;
use super::object::{Body, Object};
use super::value::Terminal;
use crate::error::Result;

/// An object that is connected to a bus.
pub(super) struct Element<'a> {
    pub object: &'a Object,
    /// At least one.
    pub terminals: Vec<Terminal>,
    /// Of a line, its conductors.
    pub phases: usize,
    /// How many of them are not opened.
    pub closed: usize,
    /// How many of those have voltage.
    pub live: usize,
    /// A terminal that lands beside its bus's phases, on nodes that nothing else uses.
    pub spare_end: Option<usize>,
}

impl Element<'_> {
    pub(super) fn is_series(&self) -> bool {
        self.terminals.iter().any(|end| !end.bus.eq_ignore_ascii_case(&self.terminals[0].bus))
    }
}

/// The number of a bus, and one of its nodes. Node 0 is the ground.
type Node = (usize, u32);

/// How an element passes voltage on.
#[derive(Clone, Copy, PartialEq)]
enum Passes {
    /// From each conductor's one end to its other.
    Along,
    /// From each phase of a winding to that phase of the others.
    Across,
    Nothing,
}

struct Wiring {
    passes: Passes,
    phases: usize,
    ends: Vec<End>,
}

struct End {
    /// Of each conductor. Except on a line, a last one may be the return.
    nodes: Vec<Node>,
    /// A bit for each of the first three.
    open: u8,
    delta: bool,
}

impl End {
    fn is_closed(&self, conductor: usize) -> bool {
        conductor >= 3 || self.open & (1 << conductor) == 0
    }
}

impl Wiring {
    fn new(element: &Element, buses: &mut HashMap<String, usize>) -> Result<Self> {
        let (passes, phases, deltas) = match &element.object.body {
            Body::Line(line) => (Passes::Along, line.conductors(), vec![false; 2]),
            Body::Transformer(own) => {
                (Passes::Across, own.phases, own.windings.iter().map(|w| w.delta).collect())
            }
            Body::Load(load) => (Passes::Nothing, load.phases, vec![load.delta]),
            Body::Plain(own) if element.is_series() => {
                (Passes::Along, own.phases()? as usize, vec![false; 2])
            }
            Body::Plain(own) => (Passes::Nothing, own.phases()? as usize, vec![own.is_delta()]),
            _ => (Passes::Nothing, 0, Vec::new()),
        };
        let ends = element.terminals.iter().zip(deltas).zip(element.object.open);
        let ends = ends.map(|((terminal, delta), open)| {
            let next = buses.len();
            let bus = *buses.entry(terminal.bus.to_lowercase()).or_insert(next);
            let has_return = passes != Passes::Along && !(delta && phases > 2);
            // Phases that are not written are on nodes 1, 2 and 3, and the return is on the ground.
            let usual = |at: usize| if at < phases { at as u32 + 1 } else { 0 };
            let node = |at| (bus, terminal.nodes.get(at).copied().unwrap_or(usual(at)));
            End { nodes: (0..phases + usize::from(has_return)).map(node).collect(), open, delta }
        });
        Ok(Self { passes, phases, ends: ends.collect() })
    }

    /// The two conductors of a terminal that one phase of a winding or load lies between.
    fn pair(&self, end: &End, phase: usize) -> [usize; 2] {
        [phase, if end.delta { (phase + 1) % end.nodes.len() } else { self.phases }]
    }

    fn is_closed_at(&self, end: &End, phase: usize) -> bool {
        match self.passes {
            Passes::Along => self.ends.iter().all(|end| end.is_closed(phase)),
            _ => self.pair(end, phase).iter().all(|&conductor| end.is_closed(conductor)),
        }
    }

    fn is_live_at(&self, end: &End, phase: usize, live: &HashSet<Node>) -> bool {
        let is_live = |conductor: usize| live.contains(&end.nodes[conductor]);
        let is_neutral = |conductor: usize| match end.nodes[conductor].1 {
            0 => true,
            node => node > 3 && conductor == self.phases,
        };
        let has_voltage = match self.passes {
            Passes::Along => is_live(phase),
            _ => {
                let pair = self.pair(end, phase);
                pair.into_iter().any(is_live)
                    && pair.into_iter().all(|c| is_live(c) || is_neutral(c))
            }
        };
        has_voltage && self.is_closed_at(end, phase)
    }

    fn is_live(&self, phase: usize, live: &HashSet<Node>) -> bool {
        self.ends.iter().any(|end| self.is_live_at(end, phase, live))
    }

    /// The nodes that have voltage if this phase has.
    fn nodes(&self, phase: usize) -> impl Iterator<Item = Node> {
        let ends = self.ends.iter().filter(move |end| self.is_closed_at(end, phase));
        let nodes = ends.flat_map(move |end| {
            let pair =
                if self.passes == Passes::Across { self.pair(end, phase) } else { [phase; 2] };
            pair.map(|conductor| end.nodes[conductor])
        });
        nodes.filter(|&(_, node)| node != 0)
    }
}

/// The objects that are connected to a bus, in their order.
pub(super) fn trace(objects: &[Object]) -> Result<Vec<Element<'_>>> {
    let (mut elements, mut wirings, mut buses) = (Vec::new(), Vec::new(), HashMap::new());
    for object in objects.iter().filter(|object| !object.class.is_library()) {
        let terminals = object.terminals()?;
        if !terminals.is_empty() {
            let element =
                Element { object, terminals, phases: 0, closed: 0, live: 0, spare_end: None };
            wirings.push(Wiring::new(&element, &mut buses)?);
            elements.push(element);
        }
    }
    let mut users: HashMap<Node, Vec<usize>> = HashMap::new();
    let mut ends_at_bus = vec![0; buses.len()];
    let mut reached = Vec::new();
    for (at, wiring) in wirings.iter().enumerate().filter(|(at, _)| elements[*at].object.enabled) {
        for end in &wiring.ends {
            end.nodes.iter().for_each(|&node| users.entry(node).or_default().push(at));
            end.nodes.first().into_iter().for_each(|&(bus, _)| ends_at_bus[bus] += 1);
        }
        if elements[at].object.class == Class::Vsource {
            reached.extend((0..wiring.phases).flat_map(|phase| wiring.nodes(phase)));
        }
    }
    let mut live = HashSet::new();
    while let Some(node) = reached.pop() {
        if !live.insert(node) {
            continue;
        }
        let near = users[&node].iter().map(|&at| &wirings[at]);
        for wiring in near.filter(|wiring| wiring.passes != Passes::Nothing) {
            let phases = (0..wiring.phases).filter(|&phase| wiring.is_live(phase, &live));
            let nodes = phases.flat_map(|phase| wiring.nodes(phase));
            reached.extend(nodes.filter(|node| !live.contains(node)));
        }
    }
    for (element, wiring) in elements.iter_mut().zip(&wirings).filter(|(e, _)| e.object.enabled) {
        let phases = || 0..wiring.phases;
        let is_closed =
            |&phase: &usize| wiring.ends.iter().all(|end| wiring.is_closed_at(end, phase));
        element.phases = wiring.phases;
        element.closed = phases().filter(is_closed).count();
        element.live = phases().filter(|&phase| wiring.is_live(phase, &live)).count();
        let is_spare =
            |node: &Node| node.1 > 3 && users[node].len() == 1 && ends_at_bus[node.0] > 1;
        if wiring.passes == Passes::Along {
            element.spare_end = wiring.ends.iter().position(|end| end.nodes.iter().all(is_spare));
        }
    }
    Ok(elements)
}
