//! What a network or a study holds, whatever its shape.

mod flow;
mod taps;

use std::collections::HashSet;
use std::path::Path;

use crate::error::Result;
use crate::io::{End, Folder, Kind, StudyFiles, Survey, SwitchKind, is_study};
use crate::network::{Blocks, Groups};
use crate::result::{FORMAT, Inspection};
use crate::study::Study;
use flow::ends;

/// Describes an OpenDSS, MATPOWER or pandapower network, or a study, with an AC power flow.
///
/// A network with loops is described too, though it cannot be solved.
///
/// # Errors
///
/// [`Error::Input`](crate::Error::Input) if a file cannot be read.
pub fn inspect(path: impl AsRef<Path>) -> Result<Inspection> {
    let path = path.as_ref();
    if !is_study(path) {
        let folder = Folder::Disk(Path::new(""));
        return Ok(describe(&Survey::of_network(&path.to_string_lossy(), folder, &[])?));
    }
    let mut inspection = describe(&Survey::of_study(path)?);
    if inspection.radial && inspection.sources > 0 {
        inspection.warnings = Study::load(path)?.warnings;
    }
    Ok(inspection)
}

impl StudyFiles {
    /// What [`inspect`] says of this study, without touching the disk.
    pub fn inspect(&self) -> Result<Inspection> {
        Ok(Inspection { warnings: self.load()?.warnings, ..describe(&self.survey()?) })
    }
}

pub(crate) fn describe(survey: &Survey) -> Inspection {
    let (elements, imported) = (&survey.elements, survey.imported());
    let (buses, lines) = (&elements.buses, &elements.lines);
    let closed = || lines.iter().filter(|line| line.closed);
    // Each line that exists, with its branch in the network file.
    let rows = || {
        lines
            .iter()
            .enumerate()
            .map(|(at, line)| (line, imported.and_then(|file| file.branches.get(at))))
            .filter(|(line, _)| !line.candidate)
    };
    let count = |is_kind: fn(Kind) -> bool| {
        let branches = rows().filter(|(line, _)| line.closed).map(|(_, branch)| branch);
        branches
            .filter(|b| b.map_or(is_kind(Kind::Line), |b| is_kind(b.kind) && !b.further_winding))
            .count()
    };
    let open = || rows().filter(|(line, _)| !line.closed);
    let as_written = open().map(|(_, branch)| match branch {
        Some(branch) if branch.is_dead_end => 0,
        _ => branch.map_or(1, |branch| branch.pieces.len().max(1)),
    });
    let ties = |operable| open().map(|(line, _)| line).filter(move |l| l.operable == operable);
    let blocks = survey.network().map(|network| Blocks::new(&network).at_risk(&network));
    let generators = || elements.generators.iter().filter(|unit| !unit.candidate);
    let storage = || elements.storage.iter().filter(|unit| !unit.candidate);
    let existing = rows().count() + generators().count() + storage().count();
    let switches =
        || rows().filter(|(line, _)| line.switch).map(|(_, branch)| branch.and_then(|b| b.switch));
    let of_kind = |kind| {
        switches().filter(|own| own.map_or(SwitchKind::Plain, |own| own.kind) == kind).count()
    };
    let of_phases = |phases| {
        let branches = rows().filter(|(line, _)| line.closed).filter_map(|(_, branch)| branch);
        branches.filter(|branch| is_line(branch.kind) && branch.phases == phases).count()
    };
    let sum = |values: &mut dyn Iterator<Item = f64>| values.reduce(|sum, value| sum + value);
    let (loop_lines, unsupplied_buses) = shape(survey);
    Inspection {
        format: FORMAT,
        name: survey.name().to_owned(),
        read_from: imported.map_or("tables", |file| file.format.name()).to_owned(),
        buses: buses.len(),
        lines: count(is_line),
        single_phase_lines: of_phases(1),
        two_phase_lines: of_phases(2),
        transformers: count(|kind| kind == Kind::Transformer),
        reactors: count(|kind| kind == Kind::Reactor),
        open_lines: as_written.sum(),
        stubs: imported.map_or(0, |file| file.loose_branches),
        plain_switches: of_kind(SwitchKind::Plain),
        fuses: of_kind(SwitchKind::Fuse),
        reclosers: of_kind(SwitchKind::Recloser),
        relays: of_kind(SwitchKind::Relay),
        one_ended_switches: switches().flatten().filter(|switch| switch.at != End::Both).count(),
        operable_switches: closed().filter(|line| line.operable).count(),
        ties: ties(true).count(),
        unrated_ties: ties(true).filter(|tie| tie.p_max_kw.is_infinite()).count(),
        unused_ties: ties(false).map(|tie| tie.id.clone()).collect(),
        blocks: blocks.as_ref().map(|all| all.iter().filter(|lines| !lines.is_empty()).count()),
        largest_block_lines: blocks.and_then(|all| all.iter().map(Vec::len).max()),
        candidates: lines.len() + elements.generators.len() + elements.storage.len() - existing,
        vulnerable_lines: closed().filter(|line| line.exposure.vulnerable).count(),
        regulators: HashSet::<_>::from_iter(closed().filter(|l| l.regulation > 0.0).map(ends))
            .len(),
        length_km: sum(&mut closed().filter_map(|line| line.length_km)),
        sources: buses.iter().filter(|bus| bus.source).count(),
        load_kw: buses.iter().map(|bus| bus.p_kw).sum(),
        load_kvar: buses.iter().map(|bus| bus.q_kvar).sum(),
        customers: sum(&mut buses.iter().filter_map(|bus| bus.customers)),
        capacitor_kvar: buses.iter().map(|bus| bus.capacitor_kvar).sum(),
        generators: generators().count(),
        generator_kw: sum(&mut generators().map(|unit| unit.p_max_kw)).unwrap_or(0.0),
        storage: storage().count(),
        storage_kw: sum(&mut storage().map(|unit| unit.p_max_kw)).unwrap_or(0.0),
        located_buses: buses.iter().filter(|bus| bus.position.is_some()).count(),
        radial: loop_lines.is_empty(),
        loop_lines,
        unsupplied_buses,
        power_flow: flow::power_flow(survey),
        warnings: survey.warnings.clone(),
    }
}

fn is_line(kind: Kind) -> bool {
    !matches!(kind, Kind::Transformer | Kind::Reactor)
}

/// The lines that close a loop, and the number of buses that no source reaches.
fn shape(survey: &Survey) -> (Vec<String>, usize) {
    let buses = &survey.elements.buses;
    // One more bus stands for the grid behind all sources.
    let (grid, mut groups) = (buses.len(), Groups::new(buses.len() + 1));
    for source in (0..grid).filter(|&bus| buses[bus].source) {
        groups.join([source, grid]);
    }
    let (mut corridors, mut loop_lines) = (HashSet::new(), Vec::new());
    for line in survey.elements.lines.iter().filter(|line| line.closed) {
        if groups.join(ends(line)) {
            corridors.insert(ends(line));
        } else if !corridors.contains(&ends(line)) {
            loop_lines.push(line.id.clone());
        }
    }
    (loop_lines, (0..grid).filter(|&bus| groups.of(bus) != groups.of(grid)).count())
}
