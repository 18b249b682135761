//! A study's files in memory, so that it can be read again where they are not.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::findings::Findings;
use super::import::format_of_name;
use super::kept::{Kept, byte_text};
use super::path::Folder;
use super::survey::Survey;
use super::text;
use crate::error::{Place, Result};
use crate::study::Study;

/// Every file that a study was read from, but of a map of intensity only the values along the
/// network. It can be serialised, and cloning it is cheap.
///
/// ```
/// use gridharden::{Example, StudyFiles};
///
/// let folder = tempfile::tempdir().unwrap();
/// let (study, files) = StudyFiles::read(Example::named("ieee33")?.write(folder.path())?)?;
/// drop(folder);
/// assert_eq!(files.load()?.digest(), study.digest());
/// # Ok::<(), gridharden::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Contents", into = "Contents")]
pub struct StudyFiles(Arc<Contents>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Contents {
    /// The study file's name in messages.
    name: String,
    #[serde(with = "byte_text")]
    bytes: Vec<u8>,
    named: Kept,
}

impl StudyFiles {
    /// Does what [`Study::load`] does, and keeps what it read.
    pub fn read(path: impl AsRef<Path>) -> Result<(Study, Self)> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::keep(path.display().to_string(), text::read_bytes(path)?, folder, Kept::default())
    }

    /// Reads a study from the `text` of a study file, which is called `name` in messages.
    ///
    /// A file that it names is taken from `texts`, by name, or else from the working folder.
    pub fn from_texts(
        name: &str,
        text: &str,
        texts: BTreeMap<String, String>,
    ) -> Result<(Study, Self)> {
        Self::keep(name.to_owned(), text.into(), Path::new(""), Kept::of_texts(texts))
    }

    /// Reads the study again, without touching the disk.
    pub fn load(&self) -> Result<Study> {
        read(&self.0.name, &self.0.bytes, Folder::Kept(&self.0.named))
    }

    pub(crate) fn survey(&self) -> Result<Survey> {
        Survey::of_bytes(&self.0.name, &self.0.bytes, Folder::Kept(&self.0.named))
    }

    /// The study file's path, as it was given.
    pub(crate) fn name(&self) -> &str {
        &self.0.name
    }

    /// The size of all files together, in bytes.
    pub(crate) fn size(&self) -> usize {
        self.0.bytes.len() + self.0.named.size()
    }

    fn keep(name: String, bytes: Vec<u8>, folder: &Path, given: Kept) -> Result<(Study, Self)> {
        let named = RefCell::new(given);
        let study = read(&name, &bytes, Folder::Keeping(folder, &named))?;
        Ok((study, Contents { name, bytes, named: named.into_inner() }.into()))
    }
}

pub(super) fn read(name: &str, bytes: &[u8], folder: Folder) -> Result<Study> {
    let mut findings = Findings::default();
    let text = text::decode(bytes, name, &mut findings);
    let study = text.and_then(|text| super::read(&text, name, folder, findings));
    study.map_err(|error| match format_of_name(name) {
        Some(format) if !String::from_utf8_lossy(bytes).contains("[network]") => {
            let (format, quote) = (format.name(), if name.contains(' ') { "\"" } else { "" });
            Place::whole_file(name).error(format!(
                "this is not a study; if it is a network from {format}, `gridharden init \
                 {quote}{name}{quote}` writes a study for it"
            ))
        }
        _ => error,
    })
}

impl From<Contents> for StudyFiles {
    fn from(contents: Contents) -> Self {
        Self(Arc::new(contents))
    }
}

impl From<StudyFiles> for Contents {
    fn from(files: StudyFiles) -> Self {
        Arc::unwrap_or_clone(files.0)
    }
}
