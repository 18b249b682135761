//! What can go wrong, and where.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no result. [`Self::kind`] and [`Self::faults`] take it apart for a program.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or an option is wrong. The message has one line for each fault, with its place.
    #[error("{0}")]
    Input(String),
    /// The LP solver gave no answer that can be trusted.
    #[error("the solver failed: {0}")]
    Solver(String),
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        source: std::io::Error,
    },
}

/// A spot in an input file, printed as `lines.csv, row 14`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The path as it was given, with `#` and the name of a workbook's sheet.
    pub file: Arc<str>,
    /// Where in that file.
    pub position: Position,
}

/// Where in its file a [`Place`] is. Lines and rows count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// No one spot.
    WholeFile,
    /// A line of a text file.
    Line(usize),
    /// A row of a table, as a spreadsheet numbers it.
    Row(usize),
}

impl Place {
    pub(crate) fn whole_file(file: &str) -> Self {
        Self { file: file.into(), position: Position::WholeFile }
    }

    /// The error for one fault at this place.
    pub(crate) fn error(&self, message: impl fmt::Display) -> Error {
        Error::Input(format!("{self}: {message}"))
    }
}

/// `fault` reads this form back.
impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Position::WholeFile => write!(f, "{}", self.file),
            Position::Line(line) => write!(f, "{}, line {line}", self.file),
            Position::Row(row) => write!(f, "{}, row {row}", self.file),
        }
    }
}
