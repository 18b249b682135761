//! The studies that are built into the library.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::io::{Folder, write_new_files};
use crate::study::Study;
use crate::wording::{listed, quoted, suggestion};

/// A bundled study.
///
/// ```
/// let study = gridharden::Example::named("ieee33")?.load()?;
/// assert!(study.name().contains("33-bus"));
/// # Ok::<(), gridharden::Error>(())
/// ```
#[derive(Debug)]
pub struct Example {
    name: &'static str,
    description: &'static str,
    /// Each file's name and text, the study file first.
    files: &'static [(&'static str, &'static str)],
}

macro_rules! bundled {
    ($folder:literal, $file:literal) => {
        include_str!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/",
            env!("BUNDLED"),
            "/",
            $folder,
            "/",
            $file
        ))
    };
}

macro_rules! files {
    ($folder:literal: $($file:literal),*) => {
        &[$(($file, bundled!($folder, $file))),*]
    };
}

const EXAMPLES: &[Example] = &[
    Example {
        name: "ieee33",
        description: "33 buses with generators and storage, in a hurricane and flood",
        files: files!("ieee33": "paper.toml", "buses.csv", "lines.csv"),
    },
    Example {
        name: "ieee33-single",
        description: "33 buses with one scenario and one period, for trying the paper's methods",
        files: files!("ieee33": "single.toml", "buses.csv", "lines.csv"),
    },
    Example {
        name: "ieee33-stressed",
        description: "33 buses at peak, with critical loads and tight voltage limits",
        files: files!("ieee33": "stressed.toml", "buses-weighted.csv", "lines-costed.csv"),
    },
    Example {
        name: "ieee118",
        description: "118 buses, of which one region is exposed",
        files: files!("ieee118": "paper.toml", "buses.csv", "lines.csv"),
    },
    Example {
        name: "ieee118-stressed",
        description: "118 buses at peak, with critical loads and every line exposed",
        files: files!("ieee118": "stressed.toml", "buses-weighted.csv", "lines-costed.csv"),
    },
    Example {
        name: "millbrook",
        description: "The tutorial's OpenDSS feeder, with critical loads and a flood plain",
        files: files!("millbrook": "study.toml", "feeder.dss", "coordinates.csv", "critical-loads.csv", "flood.geojson"),
    },
    Example {
        name: "millbrook-switching",
        description: "The same as it is operated, with its tie, recloser and fuses",
        files: files!("millbrook": "switching.toml", "feeder.dss", "coordinates.csv", "critical-loads.csv", "flood.geojson"),
    },
    Example {
        name: "rbts2",
        description: "Bus 2 of the Roy Billinton Test System: everyday faults, SAIDI and expected loss",
        files: files!("rbts2": "study.toml"),
    },
];

impl Example {
    /// Every example.
    pub fn all() -> &'static [Self] {
        EXAMPLES
    }

    /// The example with this name. The error lists the names that there are.
    pub fn named(name: &str) -> Result<&'static Self> {
        EXAMPLES.iter().find(|example| example.name == name).ok_or_else(|| {
            let names = || EXAMPLES.iter().map(Self::name);
            let (hint, all) = (suggestion(name, names()), listed(names(), EXAMPLES.len()));
            Error::Input(format!("there is no example {}{hint}; use one of {all}", quoted(name)))
        })
    }

    /// The name, as given to `gridharden example`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in one line.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// The study, without touching the disk.
    pub fn load(&self) -> Result<Study> {
        let (name, text) = self.files[0];
        Study::from_text(text, name, Folder::Bundled(self.files))
    }

    /// Writes its files into `folder`, which is made if need be, and returns the study file's path.
    ///
    /// # Errors
    ///
    /// If one of the files is there already with other contents, nothing is written.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<PathBuf> {
        let folder = folder.as_ref();
        write_new_files(folder, self.files)?;
        Ok(folder.join(self.files[0].0))
    }
}

#[cfg(test)]
mod tests {
    use super::Example;

    #[test]
    fn every_example_loads_without_a_warning() {
        for example in Example::all() {
            assert_eq!(example.load().unwrap().warnings(), [""; 0], "{}", example.name());
        }
    }
}
