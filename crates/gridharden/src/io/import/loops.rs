//! The phases on the loop that a tie would close.

use std::collections::{BTreeMap, VecDeque};

const ALL_PHASES: usize = 3;

/// The closed lines as trees that grow from the sources.
pub(super) struct Loops {
    places: Vec<Place>,
    /// The phases of all open lines between two buses.
    open: BTreeMap<[usize; 2], usize>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// The next bus towards the root, and the phases that lead there.
    up: Option<(usize, usize)>,
    /// The most phases that lead from this bus to any other.
    phases: usize,
}

impl Loops {
    /// Takes whether each bus is a source, and each line's ends, phases and whether it is closed.
    pub(super) fn new(
        sources: Vec<bool>,
        lines: impl Iterator<Item = ([usize; 2], usize, bool)>,
    ) -> Self {
        let (mut closed, mut open) = (BTreeMap::new(), BTreeMap::new());
        for (ends, phases, is_closed) in lines {
            let corridors = if is_closed { &mut closed } else { &mut open };
            let sum = corridors.entry(sorted(ends)).or_insert(0);
            *sum = ALL_PHASES.min(*sum + phases);
        }
        let mut neighbours = vec![Vec::new(); sources.len()];
        for ([a, b], phases) in closed {
            neighbours[a].push((b, phases));
            neighbours[b].push((a, phases));
        }
        let (mut places, mut seen) = (vec![Place::default(); sources.len()], sources.clone());
        let mut queue: VecDeque<_> = (0..sources.len()).filter(|&bus| sources[bus]).collect();
        for root in 0..sources.len() {
            while let Some(near) = queue.pop_front() {
                for &(far, phases) in &neighbours[near] {
                    places[near].phases = places[near].phases.max(phases);
                    if !std::mem::replace(&mut seen[far], true) {
                        let depth = places[near].depth + 1;
                        places[far] = Place { depth, up: Some((near, phases)), phases };
                        queue.push_back(far);
                    }
                }
            }
            // What no source reaches is a tree of its own.
            if !std::mem::replace(&mut seen[root], true) {
                queue.push_back(root);
            }
        }
        Self { places, open }
    }

    /// How many of the two ways from the `ends` of an open line, back to where they meet or to
    /// their sources, have more phases somewhere than it has. Open lines in parallel count as one.
    pub(super) fn sides_with_more_phases(&self, ends: [usize; 2]) -> usize {
        let own = self.open.get(&sorted(ends)).copied().unwrap_or(ALL_PHASES);
        if own == ALL_PHASES {
            return 0;
        }
        let (mut at, mut most) = (ends, ends.map(|bus| self.places[bus].phases));
        while at[0] != at[1] {
            let side = usize::from(self.places[at[1]].depth > self.places[at[0]].depth);
            let Some((next, phases)) = self.places[at[side]].up else { break };
            (at[side], most[side]) = (next, most[side].max(phases));
        }
        most.into_iter().filter(|&phases| phases > own).count()
    }
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}
