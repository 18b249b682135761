//! A study from a program's own values.
//!
//! The builder writes a study file and its tables in memory, and the one reader reads them. So every
//! rule and every warning holds for a study in code as it does for files.

mod elements;
mod read_back;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use elements::{Bus, Generator, Line, Storage};
use serde::Serialize;
use toml::{Table, Value};

use crate::error::{Error, Place, Position, Result};
use crate::io::StudyFiles;
use crate::study::Study;

/// What messages call the settings, in place of a study file's name.
const SETTINGS: &str = "settings";

/// A study in the making. Nothing is checked until [`Self::build`].
///
/// ```
/// use gridharden::{Bus, Generator, Line, Options, Study, solve};
///
/// let study = Study::builder("A town and its clinic")
///     .buses([
///         Bus::new("sub", 12.47).source(true),
///         Bus::new("town", 12.47).p_kw(800.0),
///         Bus::new("clinic", 12.47).p_kw(100.0).weight(10.0),
///     ])
///     .lines([Line::new("main", "sub", "town").cost(3.0), Line::new("spur", "town", "clinic")])
///     .generators([Generator::new("diesel", "clinic", 80.0)])
///     .line_failures(1)
///     .budget(3.0)
///     .set("operation.voltage_min", 0.95)
///     .build()?;
///
/// assert_eq!(study.buses().map(|bus| bus.p_kw).sum::<f64>(), 900.0);
/// assert_eq!(solve(&study, &Options::default())?.plan.lines, ["main"]);
/// # Ok::<(), gridharden::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct StudyBuilder {
    buses: Vec<Bus>,
    lines: Vec<Line>,
    generators: Vec<Generator>,
    storage: Vec<Storage>,
    /// Each key, and its value or why a study file cannot hold that.
    settings: Vec<(String, Result<Value, toml::ser::Error>)>,
}

impl Study {
    /// Starts a study that has this name and nothing else.
    pub fn builder(name: &str) -> StudyBuilder {
        let empty = StudyBuilder {
            buses: Vec::new(),
            lines: Vec::new(),
            generators: Vec::new(),
            storage: Vec::new(),
            settings: Vec::new(),
        };
        empty.set("name", name)
    }
}

impl StudyBuilder {
    /// Adds buses.
    pub fn buses(mut self, buses: impl IntoIterator<Item = Bus>) -> Self {
        self.buses.extend(buses);
        self
    }

    /// Adds lines.
    pub fn lines(mut self, lines: impl IntoIterator<Item = Line>) -> Self {
        self.lines.extend(lines);
        self
    }

    /// Adds generators.
    pub fn generators(mut self, generators: impl IntoIterator<Item = Generator>) -> Self {
        self.generators.extend(generators);
        self
    }

    /// Adds storage units.
    pub fn storage(mut self, units: impl IntoIterator<Item = Storage>) -> Self {
        self.storage.extend(units);
        self
    }

    /// The most that a plan may cost.
    pub fn budget(self, budget: f64) -> Self {
        self.set("hardening.budget", budget)
    }

    /// The most lines that fail together.
    pub fn line_failures(self, count: usize) -> Self {
        self.set("threat.line_failures", count)
    }

    /// The most generators that fail together.
    pub fn generator_failures(self, count: usize) -> Self {
        self.set("threat.generator_failures", count)
    }

    /// Sets any key of the study file, such as `operation.voltage_min`, or sets it anew.
    ///
    /// A list of tables, such as `scenario` or `threat.storm`, takes a list of structs or maps.
    /// Paths start at the working folder.
    pub fn set(mut self, key: &str, value: impl Serialize) -> Self {
        self.settings.push((key.to_owned(), Value::try_from(value)));
        self
    }

    /// Checks the study as [`Study::load`] checks files.
    ///
    /// # Errors
    ///
    /// [`Error::Input`], with every [fault](Error::faults) that was found. A fault's file is
    /// `buses`, `lines`, `generators`, `storage` or `settings`. Rows are counted as under a header,
    /// so the first bus is in row 2.
    pub fn build(&self) -> Result<Study> {
        self.build_with_files().map(|(study, _)| study)
    }

    /// The study, and the files that a [`Portfolio`](crate::Portfolio) takes it as.
    pub fn build_with_files(&self) -> Result<(Study, StudyFiles)> {
        let mut root = Table::new();
        for (key, value) in &self.settings {
            let value =
                value.clone().map_err(|why| refusal(key, format!("has no TOML form: {why}")));
            insert(&mut root, key, value?)?;
        }
        let tables = [
            table("buses", &self.buses)?,
            table("lines", &self.lines)?,
            table("generators", &self.generators)?,
            table("storage", &self.storage)?,
        ];
        let tables = BTreeMap::from_iter(tables.into_iter().filter(|(_, text)| !text.is_empty()));
        for name in tables.keys() {
            let key = format!("network.{name}");
            if insert(&mut root, &key, name.as_str().into())?.is_some() {
                return Err(refusal(&key, "is set, and the builder has rows for it too; keep one"));
            }
        }
        let text = toml::to_string(&root).map_err(|why| Place::whole_file(SETTINGS).error(why))?;
        StudyFiles::from_texts(SETTINGS, &text, tables)
    }
}

/// Puts `value` under the dotted `key`, and returns what was there.
fn insert(root: &mut Table, key: &str, value: Value) -> Result<Option<Value>> {
    let (mut table, mut rest) = (root, key);
    while let Some((section, after)) = rest.split_once('.') {
        let inner = table.entry(section).or_insert_with(|| Table::new().into()).as_table_mut();
        table = inner.ok_or_else(|| {
            refusal(key, format!("lies within `{section}`, which is no table; set that as a whole"))
        })?;
        rest = after;
    }
    Ok(table.insert(rest.to_owned(), value))
}

fn refusal(key: &str, why: impl std::fmt::Display) -> Error {
    Place::whole_file(SETTINGS).error(format!("`{key}` {why}"))
}

/// The name and the CSV text of a table. Without rows, the text is empty.
fn table(name: &str, rows: &[impl Serialize]) -> Result<(String, String)> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let place = || Place { file: name.into(), position: Position::Row(index + 2) };
        writer.serialize(row).map_err(|error| match error.kind() {
            csv::ErrorKind::Serialize(why) => place().error(why),
            _ => place().error(&error),
        })?;
    }
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    Ok((name.to_owned(), String::from_utf8(bytes).expect("every cell is text")))
}
