//! Damaged network files end in a result or a message, never a panic.
//!
//! For a longer hunt: `GRIDHARDEN_SEEDS=0..1000000 cargo test --release --workspace import::fuzz`.

use std::fs;
use std::panic::catch_unwind;
use std::time::Duration;

use super::tests::networks;
use crate::inspect::describe;
use crate::io::{Folder, Survey};
use crate::testing::{mutated, seeds};
use crate::{Error, Options, Result, solve};

/// Each group is a file to read, then those that it includes. A mutant differs in one of them.
fn hunt(groups: &[&[&str]]) {
    let read = |name: &&str| fs::read_to_string(networks().join(name)).unwrap();
    let originals: Vec<Vec<String>> = groups.iter().map(|g| g.iter().map(read).collect()).collect();
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds(1500) {
        let (group, round) = (seed as usize % groups.len(), seed as usize / groups.len());
        let (mut texts, chosen) = (originals[group].clone(), round % groups[group].len());
        texts[chosen] = String::from_utf8_lossy(&mutated(texts[chosen].as_bytes(), seed)).into();
        let files = groups[group].iter().copied().zip(texts.iter().map(String::as_str));
        let files: Vec<_> = files.collect();
        match catch_unwind(|| exercise(&files, round % 7 == 0)) {
            Ok(Ok(())) => accepted += 1,
            Ok(Err(Error::Input(_))) => refused += 1,
            other => panic!("{}, seed {seed}: {other:?}\n{}", files[chosen].0, files[chosen].1),
        }
    }
    assert!(accepted > 0 && refused > 0, "{accepted} accepted, {refused} refused");
}

fn exercise(files: &[(&str, &str)], solves: bool) -> Result<()> {
    let mut survey = Survey::of_network(files[0].0, Folder::Bundled(files), &[])?;
    let inspection = describe(&survey);
    assert_eq!(
        inspection.power_flow.converged,
        inspection.power_flow.losses_kw.is_some_and(f64::is_finite)
    );
    let study = survey.study([0.8, 1.2])?;
    assert!(
        inspection.radial,
        "a study was made of a network with the loop {:?}",
        inspection.loop_lines
    );
    if solves {
        let options = Options::default().threads(1).time_limit(Duration::from_secs(2));
        solve(&study.with_line_failures(1).with_budget(1.0)?, &options.explain(false))?;
    }
    Ok(())
}

#[test]
fn opendss() {
    let parts = [
        "opendss/Master.dss",
        "opendss/codes.dss",
        "opendss/Parts/Wires.dss",
        "opendss/Parts/Transformers.dss",
        "opendss/Parts/xy.csv",
    ];
    hunt(&[&parts, &["opendss/lines.dss"], &["opendss/loads.dss"], &["opendss/switches.dss"]]);
    hunt(&[&["opendss/phases.dss"], &["opendss/shapes.dss", "opendss/Parts/day.csv"]]);
}

#[test]
fn matpower() {
    hunt(&[&["matpower/converted.m"], &["matpower/equipment.m"], &["matpower/meshed.m"]]);
}

#[test]
fn pandapower() {
    let files = ["feeder-2", "feeder-3", "substation-2", "substation-3"];
    let files = files.map(|name| format!("pandapower/{name}.json"));
    let groups = files.each_ref().map(|file| [file.as_str()]);
    hunt(&groups.each_ref().map(|group| &group[..]));
}
