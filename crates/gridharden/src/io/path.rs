//! Finding the files that a study names, also by paths that were typed on Windows.

use std::cell::RefCell;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use super::kept::{Kept, Sampled};
use super::text;
use crate::error::{Place, Result};

/// Where a study's relative paths start.
#[derive(Clone, Copy)]
pub(crate) enum Folder<'a> {
    Disk(&'a Path),
    /// Files in memory: each one's name and text.
    Bundled(&'a [(&'a str, &'a str)]),
    /// A folder on the disk, whose answers are kept. What is kept already comes first.
    Keeping(&'a Path, &'a RefCell<Kept>),
    /// Those answers alone.
    Kept(&'a Kept),
}

pub(super) trait Source: Read + Seek {}

impl<T: Read + Seek> Source for T {}

impl Folder<'_> {
    /// The name in messages and the bytes of the file at `path`. Either slash parts its folders.
    pub(super) fn read(self, path: &str) -> Result<(String, Vec<u8>)> {
        let missing = || Place::whole_file(path).error("there is no such file");
        match self {
            Self::Disk(folder) => {
                let path = folder.join(path.replace('\\', "/"));
                Ok((path.display().to_string(), text::read_bytes(&path)?))
            }
            Self::Bundled(files) => match files.iter().find(|&&(name, _)| name == path) {
                Some((_, text)) => Ok((path.to_owned(), text.as_bytes().to_vec())),
                None => Err(missing()),
            },
            Self::Keeping(folder, kept) => {
                let known = kept.borrow().file(path);
                let (name, bytes) = known.map_or_else(|| Folder::Disk(folder).read(path), Ok)?;
                kept.borrow_mut().keep_file(path, &name, &bytes);
                Ok((name, bytes))
            }
            Self::Kept(kept) => kept.file(path).ok_or_else(missing),
        }
    }

    /// As [`Self::read`], for a file of any size. It is not kept, so call this within [`Self::sampled`].
    pub(super) fn open(self, path: &str) -> Result<(String, Box<dyn Source>)> {
        let folder = match self {
            Self::Disk(folder) => folder,
            Self::Keeping(folder, kept) if kept.borrow().found(path).is_none() => folder,
            _ => {
                let (name, bytes) = self.read(path)?;
                return Ok((name, Box::new(Cursor::new(bytes))));
            }
        };
        let path = folder.join(path.replace('\\', "/"));
        Ok((path.display().to_string(), Box::new(text::open(&path)?)))
    }

    /// What is kept under `key`, or else what `sample` finds.
    pub(super) fn sampled(
        self,
        key: &str,
        sample: impl FnOnce() -> Result<Sampled>,
    ) -> Result<Sampled> {
        match self {
            Self::Disk(_) | Self::Bundled(_) => sample(),
            Self::Keeping(_, kept) => {
                let known = kept.borrow().sampled.get(key).cloned();
                let sampled = known.map_or_else(sample, Ok)?;
                kept.borrow_mut().sampled.insert(key.to_owned(), sampled.clone());
                Ok(sampled)
            }
            Self::Kept(kept) => kept.sampled.get(key).cloned().map_or_else(sample, Ok),
        }
    }

    /// The path of the file that Windows, which ignores letter case, would find at `path`.
    pub(super) fn find(self, path: &str) -> Option<String> {
        let path = path.replace('\\', "/");
        let same = |a: &str, b: &str| a.to_lowercase() == b.to_lowercase();
        let folder = match self {
            Self::Disk(folder) if folder.join(&path).is_file() => return Some(path),
            Self::Disk(folder) => Path::new(".").join(folder),
            Self::Bundled(files) => {
                let mut names = files.iter().map(|&(name, _)| name);
                let exact = names.clone().find(|&name| name == path);
                return exact
                    .or_else(|| names.find(|name| same(&joined("", name), &path)))
                    .map(Into::into);
            }
            Self::Keeping(folder, kept) => {
                let found = kept.borrow().found(&path).or_else(|| Folder::Disk(folder).find(&path));
                return found.inspect(|found| kept.borrow_mut().keep_found(&path, found));
            }
            Self::Kept(kept) => return kept.found(&path),
        };
        let mut found = String::new();
        for part in path.split('/') {
            if folder.join(format!("{found}{part}")).exists() {
                found += part;
            } else {
                let entries = folder.join(&found).read_dir().ok()?.flatten();
                let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
                found += &names.filter(|name| same(name, part)).min()?;
            }
            found.push('/');
        }
        found.pop();
        folder.join(&found).is_file().then_some(found)
    }
}

/// `path` as seen from `directory`, with forward slashes and without `.` or needless `..`.
pub(super) fn joined(directory: &str, path: &str) -> String {
    let is_whole = path.starts_with(['/', '\\']) || path.get(1..2) == Some(":");
    let whole =
        if is_whole || directory.is_empty() { path.into() } else { format!("{directory}/{path}") };
    let mut parts = Vec::new();
    for part in whole.split(['/', '\\']).filter(|&part| !part.is_empty() && part != ".") {
        if part == ".." && parts.last().is_some_and(|&last| last != "..") {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    let root = whole.len() - whole.trim_start_matches(['/', '\\']).len();
    "/".repeat(root.min(2)) + &parts.join("/")
}

/// Turns the lone backslashes of `key = "data\buses.csv"` into slashes, for each of `keys`.
///
/// TOML would take `\b` for a backspace and refuse `\l`, neither of which a path can mean.
pub(super) fn mend_backslashes(toml: &str, keys: &[&str]) -> String {
    let names_a_file = |line: &str| {
        line.split_once('=').is_some_and(|(key, value)| {
            keys.contains(&key.trim()) && value.trim_start().starts_with('"')
        })
    };
    let mut mended = String::with_capacity(toml.len());
    for mut line in toml.split_inclusive('\n') {
        if names_a_file(line) {
            while let Some((before, after)) = line.split_once('\\') {
                mended += before;
                mended.push(if is_unicode_escape(after) { '\\' } else { '/' });
                line = after.strip_prefix('\\').unwrap_or(after);
            }
        }
        mended += line;
    }
    mended
}

fn is_unicode_escape(after_backslash: &str) -> bool {
    let digits = match after_backslash.bytes().next() {
        Some(b'u') => after_backslash.get(1..5),
        Some(b'U') => after_backslash.get(1..9),
        _ => None,
    };
    digits.is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
}
