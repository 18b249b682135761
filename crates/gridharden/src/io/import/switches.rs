//! The columns about switches, for the lines of a network file.
//!
//! They are filled after the study's own rows, and only where those are silent, so that they follow
//! what the study opens, closes or takes away.

use std::collections::HashMap;

use super::loops::Loops;
use crate::io::draft::{LineDraft, NetworkDraft};
use crate::io::imported::{Branch, End, Imported, Kind, SwitchKind};

const FEWER_PHASES: &str = "ties with fewer phases than both of the lines that they would join are \
    not used in switching, unless you set `operable`, since the balanced model would let them \
    carry three-phase load";
const ONE_SIDE: &str = "in switching, ties with fewer phases than one of the lines that they would \
    join may carry all of its load, unless you set `operable` to false";
const TWO_VOLTAGES: &str =
    "open lines between two voltages are not used in switching, unless you set `operable`";

pub(super) fn fill(draft: &mut NetworkDraft, network: &mut Imported) {
    let buses: HashMap<_, _> = draft.buses.iter().map(|bus| &bus.id).zip(0..).collect();
    let ends = |line: &LineDraft| {
        let [from, to] = [&line.from, &line.to].map(|id| buses.get(id.as_ref()?).copied());
        Some([from?, to?])
    };
    let rows = draft.lines.iter().enumerate().filter_map(|(at, line)| {
        // A line that the study adds has no known phases, and so speaks against no tie.
        let phases = network.branches.get(at).map_or(1, |branch| branch.phases);
        Some((ends(&line.fields)?, phases, line.fields.closed()))
    });
    let loops = Loops::new(draft.buses.iter().map(|bus| bus.fields.source()).collect(), rows);
    for (line, branch) in draft.lines.iter_mut().zip(&network.branches) {
        let line = &mut line.fields;
        let Some(ends) = ends(line) else { continue };
        fit_switch(line, branch, ends);
        if line.closed() || line.candidate() || line.operable.is_some() {
            continue;
        }
        let [from_kv, to_kv] = ends.map(|bus| draft.buses[bus].fields.kv);
        let (remark, operable) = match loops.sides_with_more_phases(ends) {
            _ if from_kv != to_kv && branch.kind != Kind::Transformer => {
                (TWO_VOLTAGES, Some(false))
            }
            0 => continue,
            1 => (ONE_SIDE, None),
            _ => (FEWER_PHASES, Some(false)),
        };
        line.operable = operable;
        network.notes.add(remark, branch.id.as_str());
    }
}

/// Describes the switch of `branch` on its `line`, which now runs between `ends`.
fn fit_switch(line: &mut LineDraft, branch: &Branch, ends: [usize; 2]) {
    let Some(switch) = branch.switch.filter(|_| line.switch()) else { return };
    if switch.kind != SwitchKind::Plain {
        line.protective.get_or_insert(true);
    }
    if switch.kind == SwitchKind::Fuse && !line.candidate() {
        line.operable.get_or_insert(false);
    }
    let side = match switch.at {
        End::From => 0,
        End::To => 1,
        End::Both => return,
    };
    // The study may have turned the line round.
    let side = ends.iter().position(|&bus| bus == branch.ends[side]).unwrap_or(side);
    line.switch_at.get_or_insert_with(|| ["from", "to"][side].to_owned());
}
