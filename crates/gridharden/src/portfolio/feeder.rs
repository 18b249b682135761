//! From what a user lists to feeders that are read, named and fingerprinted.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::curve::Curve;
use super::task::{Fault, contained, without_budget};
use crate::error::{Error, Place, Result};
use crate::io::StudyFiles;
use crate::solve::{Options, Prices, median};
use crate::study::{Costs, Objective, Overrides};
use crate::wording::quoted;

/// One item of the list that a portfolio is made from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Member {
    /// A study file, or a folder: every `.toml` file in it and in the folders below it.
    Path(PathBuf),
    /// A study that has been read.
    Files(StudyFiles),
}

pub(super) struct Feeder {
    pub name: String,
    pub file: String,
    pub state: Result<Loaded, Fault>,
}

/// Only the files are held, as a study is several times their size. Whoever runs tasks keeps that.
pub(super) struct Loaded {
    pub files: StudyFiles,
    pub digest: String,
    objective: Objective,
    pub costs: Costs,
    prices: Prices,
    pub warnings: Vec<String>,
    pub curve: Curve,
}

/// Reads every member, in parallel. One that cannot be read is kept, with its fault.
pub(super) fn feeders(
    members: Vec<Member>,
    overrides: Overrides,
    options: &Options,
) -> Result<Vec<Feeder>> {
    let members = expanded(members)?;
    let load = |member: &Member| load(member, overrides);
    let mut feeders: Vec<_> = options.in_parallel(|| members.par_iter().map(load).collect())?;
    // Studies are often all called the same, each in a folder of its own.
    distinguish(&mut feeders, |feeder, _| format!("{} ({})", feeder.name, feeder.file));
    distinguish(&mut feeders, |feeder, place| format!("{} #{place}", feeder.name));
    warn_of_default_costs(&mut feeders);
    Ok(feeders)
}

/// A feeder that gives no cost at all looks sound alone, but is nearly free beside those that do.
fn warn_of_default_costs(feeders: &mut [Feeder]) {
    let loaded: Vec<_> =
        feeders.iter_mut().filter_map(|feeder| feeder.state.as_mut().ok()).collect();
    let typical = median(loaded.iter().filter_map(|feeder| feeder.prices.typical).collect());
    for feeder in loaded.into_iter().filter(|feeder| feeder.prices.typical.is_none()) {
        feeder.warnings.extend(typical.and_then(|typical| feeder.prices.warning(typical)));
    }
}

/// Worst cases and yearly losses cannot be added up.
pub(super) fn common_objective(feeders: &[Feeder]) -> Result<Objective> {
    let mut all =
        feeders.iter().filter_map(|own| Some((&own.name, own.state.as_ref().ok()?.objective)));
    let Some((name, objective)) = all.next() else { return Ok(Objective::default()) };
    let Some(other) = all.find(|other| other.1 != objective) else { return Ok(objective) };
    Err(Error::Input(format!(
        "the `objective` of {} is {:?}, and that of {} is {:?}; give all studies the same, or choose \
         one for the run",
        quoted(name),
        objective.name(),
        quoted(other.0),
        other.1.name()
    )))
}

fn load(member: &Member, overrides: Overrides) -> Feeder {
    let read = contained(|| match member {
        Member::Path(path) => StudyFiles::read(path),
        Member::Files(files) => Ok((files.load()?, files.clone())),
    });
    let file = match member {
        Member::Path(path) => path.display().to_string(),
        Member::Files(files) => files.name().to_owned(),
    };
    let name = read.as_ref().map_or(&file, |(study, _)| &study.name).clone();
    let state = read.and_then(|(study, files)| {
        let study = without_budget(contained(|| overrides.applied_to(study))?);
        let (digest, costs) = (study.digest(), Costs::of(&study));
        let prices = Prices::of(&study);
        Ok(Loaded {
            files,
            digest,
            objective: study.risk.objective,
            costs,
            prices,
            warnings: study.warnings,
            curve: Curve::default(),
        })
    });
    Feeder { name, file, state }
}

/// Renames the feeders that share a name. `longer` is given each one's place in the list, from 1.
fn distinguish(feeders: &mut [Feeder], longer: impl Fn(&Feeder, usize) -> String) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    feeders.iter().for_each(|feeder| *counts.entry(feeder.name.clone()).or_default() += 1);
    for (index, feeder) in feeders.iter_mut().enumerate() {
        if counts[&feeder.name] > 1 {
            feeder.name = longer(feeder, index + 1);
        }
    }
}

/// With each folder replaced by its study files.
fn expanded(members: Vec<Member>) -> Result<Vec<Member>> {
    let mut all = Vec::new();
    for member in members {
        match member {
            Member::Path(folder) if folder.is_dir() => {
                let paths = study_files(&folder)?;
                if paths.is_empty() {
                    return Err(place(&folder).error("this folder holds no study file (.toml)"));
                }
                all.extend(paths.into_iter().map(Member::Path));
            }
            member => all.push(member),
        }
    }
    let mut seen = HashSet::new();
    for member in &all {
        if let Member::Path(path) = member
            && fs::canonicalize(path).is_ok_and(|file| !seen.insert(file))
        {
            return Err(place(path).error("this study is listed twice; list each feeder once"));
        }
    }
    if all.is_empty() {
        return Err(Error::Input("the portfolio has no studies; give one for each feeder".into()));
    }
    Ok(all)
}

/// In order of their paths. What is hidden is passed over, as are links to folders.
fn study_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let unreadable = |error| place(folder).error(format!("the folder cannot be read: {error}"));
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let path = entry.path();
        if entry.file_name().to_string_lossy().starts_with('.') {
            continue;
        } else if entry.file_type().map_err(unreadable)?.is_dir() {
            paths.extend(study_files(&path)?);
        } else if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

fn place(path: &Path) -> Place {
    Place::whole_file(&path.display().to_string())
}
