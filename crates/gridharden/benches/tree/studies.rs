//! The studies that the benchmark solves: bundled, found beside the checkout, or made up here.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use gridharden::{Init, Isolation, Study};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use toml::{Table, Value};

use crate::Fallible;

#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// An example, with one generator failure as in the paper's tables.
    Bundled(&'static str),
    /// The 118-bus example with this many scenarios of 24 periods.
    Scenarios(usize),
    /// One of the 8500-node studies, with this many copies of the feeder.
    Large(&'static str, usize),
    /// Its `microgrids` study with automatic sections.
    Sectioned,
    /// Its `wires` study with so narrow a voltage band that the intact feeder sheds load.
    Weakened,
    /// An OpenDSS feeder through `init`, without switching.
    Imported(&'static str, Isolation),
    /// A feeder of this many buses, with four generators.
    Generated(Shape, usize),
    /// An example with switching, in which only the ties are operable or all lines are.
    Switched(&'static str, Operable),
    /// A public feeder through `init`, with switching and with cables vulnerable.
    Public(&'static str, Isolation),
}

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    /// All buses are in a row.
    Chain,
    /// Each bus hangs from a random earlier one, so neighbours are far apart in the tables.
    Bush,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operable {
    Ties,
    All,
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The folder with the files that the project does not ship.
pub(crate) fn data() -> PathBuf {
    std::env::var_os("GRIDHARDEN_DATA").map_or(repository().join("../shared"), PathBuf::from)
}

impl Source {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Bundled(name) => name.to_owned(),
            Self::Scenarios(count) => format!("ieee118/paper, {count} scenarios of 24 periods"),
            Self::Large(name, 1) => format!("ieee8500/{name}"),
            Self::Large(name, copies) => format!("ieee8500/{name}, {copies} feeders"),
            Self::Sectioned => "ieee8500/microgrids, automatic sections".to_owned(),
            Self::Weakened => "ieee8500/wires, band 0.97 to 1.02".to_owned(),
            Self::Imported(file, isolation) => {
                let name = format!("{} from OpenDSS", file.split('/').nth(1).unwrap_or(file));
                let by_switches = isolation == Isolation::Switches;
                name + if by_switches { ", isolation by switches" } else { "" }
            }
            Self::Generated(Shape::Chain, buses) => format!("chain of {buses} buses"),
            Self::Generated(Shape::Bush, buses) => format!("random tree of {buses} buses"),
            Self::Switched(name, Operable::Ties) => format!("{name}/paper"),
            Self::Switched(name, Operable::All) => format!("{name}/paper, every line operable"),
            Self::Public(file, isolation) => {
                let name = file.rsplit('/').next().unwrap_or(file);
                format!("{name}, isolation by {}", isolation.name())
            }
        }
    }

    /// `None` if its files are not there.
    pub(crate) fn load(self) -> Fallible<Option<Study>> {
        let folder = tempfile::tempdir()?;
        let (folder, large) = (folder.path(), data().join("studies/ieee8500"));
        let (path, examples) = (folder.join("study.toml"), repository().join("examples"));
        let feeders = data().join("feeders");
        let text = match self {
            Self::Bundled(name) => {
                let study = Study::load(examples.join(format!("{name}.toml")))?;
                return Ok(Some(study.with_generator_failures(1)));
            }
            Self::Large(..) | Self::Sectioned | Self::Weakened if !large.exists() => {
                return Ok(None);
            }
            Self::Imported(file, _) | Self::Public(file, _) if !feeders.join(file).exists() => {
                return Ok(None);
            }
            Self::Imported(file, isolation) => {
                Init::default().write(feeders.join(file), &path)?;
                let study = Study::load(path)?.with_switching(false)?;
                return Ok(Some(study.with_isolation(isolation)));
            }
            Self::Scenarios(count) => {
                let mut study = copied(&examples.join("ieee118"), "paper", 1, folder)?;
                study["scenario"] =
                    (0..count).map(|at| scenario(at, count)).collect::<Vec<_>>().into();
                study.to_string()
            }
            Self::Large(name, copies) => copied(&large, name, copies, folder)?.to_string(),
            Self::Sectioned => {
                let mut study = copied(&large, "microgrids", 1, folder)?;
                let hardening = study["hardening"].as_table_mut().ok_or("no hardening")?;
                hardening.insert("automatic_sections".into(), true.into());
                study.to_string()
            }
            Self::Weakened => {
                let mut study = copied(&large, "wires", 1, folder)?;
                study["operation"] = toml::toml! { voltage_min = 0.97 voltage_max = 1.02 }.into();
                study.to_string()
            }
            Self::Generated(shape, buses) => generated(shape, buses, folder)?,
            Self::Switched(name, operable) => {
                let study = copied(&examples.join(name), "paper", 1, folder)?;
                if operable == Operable::All {
                    let lines =
                        fs::read_to_string(folder.join("lines.csv"))?.replace('\n', ",true\n");
                    fs::write(
                        folder.join("lines.csv"),
                        lines.replacen(",true\n", ",operable\n", 1),
                    )?;
                }
                fs::write(&path, study.to_string())?;
                return Ok(Some(Study::load(path)?.with_switching(true)?));
            }
            Self::Public(file, isolation) => {
                Init::default().write(feeders.join(file), &path)?;
                let mut study: Table = fs::read_to_string(&path)?.parse()?;
                study["network"]["vulnerable"] = vec!["line", "cable"].into();
                fs::write(&path, study.to_string())?;
                return Ok(Some(
                    Study::load(path)?.with_switching(true)?.with_isolation(isolation),
                ));
            }
        };
        fs::write(&path, text)?;
        Ok(Some(Study::load(path)?))
    }
}

/// A daily curve with a level, a ripple and a store of energy of its own.
fn scenario(index: usize, count: usize) -> Value {
    let ripple = |step: usize| ((index * 24 + step) as f64 * 12.9898).sin();
    let daily = |hour: usize| 0.7 + 0.2 * (hour as f64 / 24.0 * std::f64::consts::TAU).sin();
    let load = (0..24).map(|hour| daily(hour) * (1.0 + 0.08 * ripple(0) + 0.03 * ripple(hour)));
    let (load, storage) = (load.collect::<Vec<_>>(), 1.0 + 0.2 * ripple(7));
    let probability = 1.0 / count as f64;
    toml::toml! { probability = probability load = load storage = storage }.into()
}

/// The study `name` with its network laid out `copies` times. Its tables are written to `folder`.
pub(crate) fn copied(from: &Path, name: &str, copies: usize, folder: &Path) -> Fallible<Table> {
    let is_id = |column: &str| ["id", "from", "to", "bus"].contains(&column);
    let mut study: Table = fs::read_to_string(from.join(format!("{name}.toml")))?.parse()?;
    for (_, table) in study["network"].as_table_mut().ok_or("no network")? {
        if let Value::String(file) = table {
            let mut writer = csv::Writer::from_path(folder.join(&file))?;
            let mut reader = csv::Reader::from_path(from.join(&file))?;
            let header = reader.headers()?.clone();
            writer.write_record(&header)?;
            for row in reader.records() {
                let row = row?;
                for copy in 0..copies {
                    let cell = |(column, cell)| match is_id(column) {
                        true => format!("{copy}:{cell}"),
                        false => String::from(cell),
                    };
                    writer.write_record(header.iter().zip(&row).map(cell))?;
                }
            }
        } else if let Value::Array(rows) = table {
            let renamed = |(copy, row): (usize, &Value)| {
                let mut row = row.as_table().cloned().unwrap_or_default();
                for (_, cell) in row.iter_mut().filter(|(column, _)| is_id(column)) {
                    *cell = format!("{copy}:{}", cell.as_str().unwrap_or_default()).into();
                }
                Value::from(row)
            };
            let all = (0..copies).flat_map(|copy| rows.iter().map(move |row| (copy, row)));
            *rows = all.map(renamed).collect();
        }
    }
    Ok(study)
}

fn generated(shape: Shape, count: usize, folder: &Path) -> Fallible<String> {
    let mut buses = String::from("id,kv,p_kw,q_kvar,source\n0,12.47,0,0,true\n");
    let mut lines = String::from("id,from,to,r_ohm,x_ohm\n");
    let (kw, ohms) = (5000.0 / count as f64, 2.0 / count as f64);
    let mut dice = ChaCha8Rng::seed_from_u64(0);
    for bus in 1..count {
        let parent = match shape {
            Shape::Bush if bus > 1 => 1 + dice.next_u32() as usize % (bus - 1),
            _ => bus - 1,
        };
        writeln!(buses, "{bus},12.47,{kw},{},false", kw / 5.0)?;
        writeln!(lines, "L{bus},{parent},{bus},{ohms},{ohms}")?;
    }
    fs::write(folder.join("buses.csv"), buses)?;
    fs::write(folder.join("lines.csv"), lines)?;
    let generator =
        |at| format!("{{ id = 'G{at}', bus = {}, p_max_kw = 500 }}", count * at / 4 - 1);
    Ok(format!(
        "format = 1\n[network]\nbuses = 'buses.csv'\nlines = 'lines.csv'\ngenerators = [{}]\n\
         [threat]\ngenerator_failures = 1\n[hardening]\nbudget = 0\n",
        [1, 2, 3, 4].map(generator).join(", ")
    ))
}
