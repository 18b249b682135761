//! The files that a script names, which were mostly named on Windows.

use crate::error::{Place, Result};
use crate::io::findings::Findings;
use crate::io::limits::{INCLUDE_DEPTH, INCLUDES, SCRIPT_MEGABYTES};
use crate::io::path::{Folder, joined};
use crate::io::text;
use crate::wording::quoted;

pub(super) struct Files<'a> {
    folder: Folder<'a>,
    findings: &'a mut Findings,
    /// The paths of the scripts that are being run, outermost first.
    running: Vec<String>,
    /// The engine's working folder.
    pub directory: String,
    opened: usize,
    work: usize,
}

pub(super) struct File {
    pub path: String,
    /// In messages.
    pub name: String,
    pub text: String,
}

impl<'a> Files<'a> {
    pub(super) fn new(folder: Folder<'a>, master: &str, findings: &'a mut Findings) -> Self {
        let running = vec![joined("", master)];
        Self { folder, findings, running, directory: joined(master, ".."), opened: 0, work: 0 }
    }

    /// Counts text that is gone through, so that a script cannot repeat itself without end.
    pub(super) fn charge(&mut self, bytes: usize, place: &Place) -> Result<()> {
        self.work += bytes;
        if self.work > SCRIPT_MEGABYTES << 20 {
            return Err(place.error(format!(
                "with its redirects and batch edits, the script is longer than the limit of \
                 {SCRIPT_MEGABYTES} MB"
            )));
        }
        Ok(())
    }

    /// The file that is `written` at `place`, if there is one.
    pub(super) fn open(&mut self, written: &str, place: &Place) -> Result<Option<File>> {
        let Some((path, name, bytes)) = self.read(written, place)? else { return Ok(None) };
        let text = text::decode(&bytes, &name, self.findings).map_err(|e| place.error(e))?;
        Ok(Some(File { path, name, text }))
    }

    /// The same for a file that is not text.
    pub(super) fn bytes(&mut self, written: &str, place: &Place) -> Result<Option<Vec<u8>>> {
        Ok(self.read(written, place)?.map(|(.., bytes)| bytes))
    }

    /// Its path, its name and its bytes.
    fn read(&mut self, written: &str, place: &Place) -> Result<Option<(String, String, Vec<u8>)>> {
        self.opened += 1;
        if self.opened > INCLUDES {
            return Err(place.error(format!("more than the limit of {INCLUDES} files are read")));
        }
        let Some(path) = self.find(written, place) else { return Ok(None) };
        let (name, bytes) = self.folder.read(&path).map_err(|error| place.error(error))?;
        self.charge(bytes.len(), place)?;
        Ok(Some((path, name, bytes)))
    }

    fn find(&mut self, written: &str, place: &Place) -> Option<String> {
        let find = |directory: &str, name: &str| {
            let path = joined(directory, name);
            self.folder.find(&path).or_else(|| self.folder.find(&format!("{path}.dss")))
        };
        let beside = joined(self.running.last()?, "..");
        if let Some(path) = find(&self.directory, written).or_else(|| find(&beside, written)) {
            return Some(path);
        }
        // A drive of the machine that the script was written on: try ever less of the path.
        let (_, tail) = written.split_once(':').filter(|(drive, _)| drive.len() == 1)?;
        let mut tails = tail.match_indices(['/', '\\']).take(INCLUDE_DEPTH);
        let path = tails.find_map(|(at, _)| find(&beside, &tail[at + 1..]))?;
        self.findings.warn(place, format!("there is no {written} here, so {path} is read"));
        Some(path)
    }

    /// Opens a script to run, and moves to its folder.
    pub(super) fn enter(&mut self, written: &str, place: &Place) -> Result<File> {
        let Some(file) = self.open(written, place)? else {
            return Err(place.error(format!(
                "there is no file {} in any letter case; put it beside this one, or correct the path",
                quoted(written).replace("\\\\", "\\")
            )));
        };
        if let Some(first) = self.running.iter().position(|path| *path == file.path) {
            let cycle = self.running[first..].join(" -> ");
            return Err(place.error(format!(
                "the redirects form a cycle ({cycle} -> {}); remove one of them",
                file.path
            )));
        }
        if self.running.len() > INCLUDE_DEPTH {
            let message = format!("redirects are nested deeper than the limit of {INCLUDE_DEPTH}");
            return Err(place.error(message));
        }
        self.directory = joined(&file.path, "..");
        self.running.push(file.path.clone());
        Ok(file)
    }

    pub(super) fn leave(&mut self) {
        self.running.pop();
    }
}
