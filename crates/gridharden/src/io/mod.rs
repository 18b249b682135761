//! From files to a checked [`Study`].
//!
//! ```text
//! bytes ─ text ─┬─ document ─ study_file ─┬─ draft ─ check ─ Study
//!               ├─ table ─────────────────┤
//!               └─ import ─ imported ─────┘
//! ```
//!
//! Readers only fill in a draft, whose records remember where they were written. Every default and
//! every rule is applied in `check`, so it holds whichever reader a value came from. Both steps go on after
//! a fault, so that a user can mend several at once.

mod cell;
mod check;
mod document;
mod draft;
mod files;
mod findings;
#[cfg(test)]
mod fuzz;
#[cfg(any(test, fuzzing))]
pub mod fuzz_targets;
mod import;
mod imported;
mod kept;
mod limits;
mod map;
mod number;
mod output;
mod path;
mod plan_file;
#[cfg(test)]
mod properties;
mod quantity;
mod range;
mod schema;
mod study_file;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use crate::error::Result;
use crate::study::Study;
pub(crate) use check::NO_BUDGET;
pub use files::StudyFiles;
use findings::Findings;
pub(crate) use imported::{End, Kind, SwitchKind, UnitKind};
pub(crate) use output::{check_writable, replace_files, write_new_files};
pub(crate) use path::Folder;
pub use plan_file::read_plan;
pub(crate) use survey::{Survey, is_study};

impl Study {
    /// Reads and checks a study file and the tables that it names.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input), with one line for each fault that was found.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = Folder::Disk(path.parent().unwrap_or(Path::new("")));
        files::read(&path.display().to_string(), &text::read_bytes(path)?, folder)
    }

    /// Reads a study from the text of a study file, called `name` in messages.
    pub(crate) fn from_text(text: &str, name: &str, folder: Folder) -> Result<Self> {
        read(text, name, folder, Findings::default())
    }

    /// Reads a study whose tables are all inline.
    #[cfg(test)]
    pub(crate) fn from_toml(text: &str) -> Result<Self> {
        Self::from_text(text, "study.toml", Folder::Bundled(&[]))
    }
}

fn read(text: &str, name: &str, folder: Folder, mut findings: Findings) -> Result<Study> {
    let draft = study_file::read(text, name, folder, &mut findings)?;
    check::study(&draft, folder, findings)
}
