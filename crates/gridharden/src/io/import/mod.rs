//! Network files of other tools, and the tables that they become.
//!
//! Each reader makes an [`Imported`]. What follows is the same for all of them: `tidy` settles ids
//! and kinds, `rows` turns it into the draft's tables, and `amend` lays the study's own over those.

mod amend;
mod choices;
mod dead_ends;
#[cfg(test)]
mod fuzz;
mod load_names;
mod loops;
mod matpower;
mod naming;
mod opendss;
mod pandapower;
mod ratings;
mod rows;
mod switches;
#[cfg(test)]
mod tests;
mod tidy;

pub(super) use amend::align;
pub(super) use choices::Choices;
pub(super) use rows::tables;

use super::findings::Findings;
use super::imported::{Format, Imported};
use super::path::Folder;
use super::text;
use crate::error::{Place, Result};

/// Reads the network at `path`. A study names it at `named_at`, if one does.
pub(super) fn read(
    path: &str,
    named_at: Option<&Place>,
    folder: Folder,
    findings: &mut Findings,
) -> Result<Imported> {
    let path = folder.find(path).unwrap_or_else(|| path.to_owned());
    let (name, bytes) = folder.read(&path).map_err(|error| match named_at {
        Some(place) => place.error(format!("`file` names {error}")),
        None => error,
    })?;
    let unknown = || {
        Place::whole_file(&name).error(
            "this is not a network that can be read; give an OpenDSS master file (.dss), a \
             MATPOWER case (.m) or what pandapower's to_json writes (.json)",
        )
    };
    let by_name = format_of_name(&name);
    let text = text::decode(&bytes, &name, findings)
        .map_err(|error| if by_name.is_some() { error } else { unknown() })?;
    let mut network = match by_name.or_else(|| format_of_text(&text)).ok_or_else(unknown)? {
        Format::Matpower => matpower::read(&text, &name)?,
        Format::OpenDss => opendss::read(&text, &name, &path, folder, findings)?,
        Format::Pandapower => pandapower::read(&text, &name)?,
    };
    tidy::tidy(&mut network)?;
    Ok(network)
}

pub(super) fn format_of_name(name: &str) -> Option<Format> {
    match name.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
        "m" => Some(Format::Matpower),
        "dss" => Some(Format::OpenDss),
        "json" => Some(Format::Pandapower),
        _ => None,
    }
}

fn format_of_text(text: &str) -> Option<Format> {
    let text = text.trim_start().to_ascii_lowercase();
    let is_new = |line: &str| line.trim_start().starts_with("new ") && line.contains("circuit.");
    if text.starts_with('{') {
        Some(Format::Pandapower)
    } else if text.contains("mpc.bus") {
        Some(Format::Matpower)
    } else {
        text.lines().any(is_new).then_some(Format::OpenDss)
    }
}
