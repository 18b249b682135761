//! Ties that are written as disabled lines in a row, through buses that nothing else uses.

use std::collections::HashMap;

use super::branches;
use super::equivalent::Balanced;
use super::object::Body;
use super::phases::Element;
use crate::io::imported::{Branch, End, Imported, Kind};

/// Makes one open branch of each such row among the `loose` branches, and leaves out the others.
pub(super) fn add(balanced: &mut Balanced, loose: &[&Element]) {
    // By unused bus: the elements that end there, each with that terminal.
    let mut meeting: HashMap<String, Vec<(usize, usize)>> = HashMap::new();
    for (at, element) in loose.iter().enumerate() {
        for (side, terminal) in element.terminals.iter().enumerate() {
            meeting.entry(terminal.bus.to_lowercase()).or_default().push((at, side));
        }
    }
    let mut is_used = vec![false; loose.len()];
    for first in 0..loose.len() {
        let row = follow(balanced, loose, &meeting, first).filter(|_| !is_used[first]);
        let Some((row, ends)) = row else { continue };
        let pieces = row.iter().map(|&at| piece(balanced, loose[at], ends)).collect();
        let Some(pieces) = pieces else { continue };
        row.into_iter().for_each(|at| is_used[at] = true);
        add_tie(&mut balanced.network, pieces);
    }
    for (element, _) in loose.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        balanced.network.loose_branches += 1;
        let remark = "disabled branches to a bus that nothing else uses are left out";
        balanced.network.notes.add(remark, element.object.label());
    }
}

/// The row that starts with `first` at a bus in use, and that bus and the one where it ends.
fn follow(
    balanced: &Balanced,
    loose: &[&Element],
    meeting: &HashMap<String, Vec<(usize, usize)>>,
    first: usize,
) -> Option<(Vec<usize>, [usize; 2])> {
    let mut terminals = loose[first].terminals.iter().enumerate();
    let (side, from) = terminals.find_map(|(side, end)| Some((side, balanced.bus(end)?)))?;
    let (mut row, mut entry) = (Vec::new(), (first, side));
    loop {
        let (at, side) = entry;
        let ends @ [_, _] = &loose[at].terminals[..] else { return None };
        row.push(at);
        if let Some(to) = balanced.bus(&ends[1 - side]) {
            let buses = &balanced.network.buses;
            return (from != to && buses[from].kv == buses[to].kv).then_some((row, [from, to]));
        }
        let &[one, other] = &meeting[&ends[1 - side].bus.to_lowercase()][..] else { return None };
        entry = if one.0 == at { other } else { one };
    }
}

/// A line as if it alone ran between `ends`. One whose impedance cannot be found makes no tie.
fn piece(balanced: &mut Balanced, element: &Element, ends: [usize; 2]) -> Option<Branch> {
    let Body::Line(line) = &element.object.body else { return None };
    branches::line(&mut balanced.network, element, line, ends, balanced.circuit.hertz).ok()?;
    balanced.network.branches.pop()
}

/// The tie is named after its switch, or else its first piece.
fn add_tie(network: &mut Imported, pieces: Vec<Branch>) {
    let named = pieces.iter().find(|piece| piece.switch.is_some()).unwrap_or(&pieces[0]);
    let has = |kind: &Kind| pieces.iter().any(|piece| piece.kind == *kind);
    let mut tie = Branch {
        kind: [Kind::Line, Kind::Cable].into_iter().find(has).unwrap_or(Kind::Switch),
        ohm: pieces.iter().map(|piece| piece.ohm).sum(),
        shunt_kva: pieces.iter().map(|piece| piece.shunt_kva).sum(),
        rating_kva: pieces.iter().filter_map(|piece| piece.rating_kva).reduce(f64::min),
        phases: pieces.iter().map(|piece| piece.phases).fold(named.phases, usize::min),
        length_km: pieces.iter().filter_map(|piece| piece.length_km).reduce(|sum, km| sum + km),
        switch: None,
        pieces: pieces.iter().flat_map(|piece| piece.pieces.clone()).collect(),
        ..named.clone()
    };
    for (at, piece) in pieces.iter().enumerate() {
        let end = match at {
            0 => End::From,
            _ if at + 1 == pieces.len() => End::To,
            _ => End::Both,
        };
        piece.switch.into_iter().for_each(|switch| tie.add_switch(switch.kind, end));
    }
    network.notes.add("disabled lines in a row are taken as one open tie", tie.id.as_str());
    network.branches.push(tie);
}
