//! A first study for a network file.

mod offers;
mod start;
mod switching;
mod template;

use std::fs;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::io::{Folder, Survey, check_writable, is_study, replace_files};
use start::Start;
use template::Tables;

const MANY_LINES: usize = 100;
const LONG_PROOF: &str = "With switching, a proof on a network of this size can take very long: \
    `--time-limit 60` gives the best plan so far, with its bounds.";

/// Writes a commented study for an OpenDSS, MATPOWER or pandapower network.
///
/// ```no_run
/// let written = gridharden::Init::default().write("Master.dss", "study.toml")?;
/// let study = gridharden::Study::load(&written.files[0])?;
/// # Ok::<(), gridharden::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Init {
    open: Vec<String>,
    tables: bool,
    overwrite: bool,
}

/// What [`Init::write`] did.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Written {
    /// The study, then its tables.
    pub files: Vec<PathBuf>,
    /// What was left out of the network, or assumed.
    pub warnings: Vec<String>,
    /// Whether the study switches after damage and isolates faults by switches, and why.
    pub choices: Vec<String>,
}

impl Init {
    /// Whether the network is written as CSV tables, which the study then names instead of the file.
    #[must_use]
    pub fn tables(self, tables: bool) -> Self {
        Self { tables, ..self }
    }

    /// Lines that the study opens, to make a meshed network radial.
    #[must_use]
    pub fn open(self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { open: ids.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether files that are there already are replaced.
    #[must_use]
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Reads `network` and writes `study`, which solves as it stands.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the network cannot be read or is not radial, or if a file is in the way.
    pub fn write(&self, network: impl AsRef<Path>, study: impl AsRef<Path>) -> Result<Written> {
        let (network, study) = (network.as_ref(), study.as_ref());
        if is_study(network) {
            let way_out = "give an OpenDSS, MATPOWER or pandapower file";
            return Err(Error::Input(format!("{} is a study; {way_out}", network.display())));
        }
        let path = network.to_string_lossy();
        let mut survey = Survey::of_network(&path, Folder::Disk(Path::new("")), &self.open)?;
        let start = Start::choose(&mut survey)?;
        if let Some(lengths) = &start.lengths {
            survey.assume_length(&lengths.missing, lengths.median_km);
        }
        let stem = study.file_stem().unwrap_or_default().to_string_lossy();
        let (mut files, mut names) = (Vec::new(), Vec::new());
        for (table, text) in if self.tables { survey.tables()? } else { Vec::new() } {
            let name = format!("{stem}-{table}.csv");
            files.push((study.with_file_name(&name), text));
            names.push((table, name));
        }
        let tables = match self.tables {
            true => Tables::Own(names),
            false => Tables::File { path: relative(network, study), open: &self.open },
        };
        files.insert(0, (study.to_owned(), template::study(&survey, &start, &tables)));
        files.iter().try_for_each(|(path, _)| self.check_free(path))?;
        let texts: Vec<_> =
            files.iter().map(|(path, text)| (path.clone(), text.as_str())).collect();
        replace_files(&texts)?;
        let warnings = [survey.warnings, start.warnings].concat();
        let mut choices = vec![start.switching.why, start.isolation.why];
        if start.switching.on && start.vulnerable > MANY_LINES {
            choices.push(LONG_PROOF.to_owned());
        }
        Ok(Written { files: files.into_iter().map(|(path, _)| path).collect(), warnings, choices })
    }

    fn check_free(&self, path: &Path) -> Result<()> {
        let is_own = path.extension().is_some_and(|extension| extension == "csv") || is_study(path);
        let way_out = match (self.overwrite, is_own) {
            _ if path.symlink_metadata().is_err() => return check_writable(path),
            (true, true) => return check_writable(path),
            (false, true) => "choose another name, or use --force to replace it",
            (_, false) => "it is no study, so choose another name",
        };
        Err(Error::Input(format!("{} already exists; {way_out}", path.display())))
    }
}

/// The way from the folder of `study` to `network`, or its whole path if they share only the root.
fn relative(network: &Path, study: &Path) -> String {
    let folder = |file: &Path| resolved(file.parent().unwrap_or(Path::new("")));
    let (from, to) = (folder(study), folder(network).join(network.file_name().unwrap_or_default()));
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let path = match from.components().take(shared).last() {
        Some(Component::Normal(_)) => {
            let up = from.components().skip(shared).map(|_| Component::ParentDir);
            up.chain(to.components().skip(shared)).collect()
        }
        _ => to,
    };
    path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/")
}

/// Without links and `..`, as far as the folder exists yet.
fn resolved(folder: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in std::path::absolute(Path::new(".").join(folder)).unwrap_or_default().components() {
        match part {
            Component::ParentDir => drop(whole.pop()),
            _ => whole.push(part),
        }
        whole = fs::canonicalize(&whole).unwrap_or(whole);
    }
    whole
}
