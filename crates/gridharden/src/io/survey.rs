//! A network whose values are checked but whose shape may be any: what `inspect` and `init` see.

use std::path::Path;

use super::check::{self, Elements};
use super::draft::{Fields, LineDraft, NetworkDraft, Placed, Record, StudyDraft};
use super::findings::Findings;
use super::import::{self, Choices};
use super::imported::Imported;
use super::path::Folder;
use super::{study_file, text};
use crate::error::{Error, Place, Result};
use crate::network::Network;
use crate::study::Study;

pub(crate) struct Survey {
    draft: StudyDraft,
    pub elements: Elements,
    pub warnings: Vec<String>,
}

impl Survey {
    pub(crate) fn of_study(path: &Path) -> Result<Self> {
        let folder = Folder::Disk(path.parent().unwrap_or(Path::new("")));
        Self::of_bytes(&path.display().to_string(), &text::read_bytes(path)?, folder)
    }

    /// `bytes` are those of a study file, which is called `name` in messages.
    pub(super) fn of_bytes(name: &str, bytes: &[u8], folder: Folder) -> Result<Self> {
        let mut findings = Findings::default();
        let text = text::decode(bytes, name, &mut findings)?;
        Self::new(study_file::read(&text, name, folder, &mut findings)?, findings)
    }

    /// The network file at `path` in `folder`, with a study's defaults and these lines `open`.
    pub(crate) fn of_network(path: &str, folder: Folder, open: &[String]) -> Result<Self> {
        let mut findings = Findings::default();
        let network = import::read(path, None, folder, &mut findings)?;
        let place = network.place.clone();
        let opened = open.iter().map(|id| Record {
            fields: LineDraft { closed: Some(false), ..LineDraft::default() },
            ..Record::new(id.clone(), Place::whole_file("--open"))
        });
        let own = NetworkDraft { lines: opened.collect(), ..NetworkDraft::default() };
        let stem = || Path::new(path).file_stem().unwrap_or_default().to_string_lossy().into();
        let mut draft = StudyDraft {
            name: network.name.clone().unwrap_or_else(stem),
            network: import::tables(network, &Choices::default(), own, &mut findings),
            ..StudyDraft::at(place)
        };
        import::align(&mut draft);
        let source = draft.operation.source_voltage.as_ref().map_or(1.0, |voltage| voltage.value);
        set_band(&mut draft, [source.min(0.9), source.max(1.1)]);
        Self::new(draft, findings)
    }

    fn new(draft: StudyDraft, mut findings: Findings) -> Result<Self> {
        let elements = check::elements(&draft, &mut findings)?;
        Ok(Self { draft, elements, warnings: findings.finish()? })
    }

    pub(crate) fn name(&self) -> &str {
        &self.draft.name
    }

    /// What its network file held, if it has one.
    pub(crate) fn imported(&self) -> Option<&Imported> {
        self.draft.network.imported.as_ref()
    }

    pub(crate) fn source_voltage(&self) -> f64 {
        self.draft.operation.source_voltage.as_ref().map_or(1.0, |voltage| voltage.value)
    }

    /// The network with its parallel lines merged, if it is radial and has a source.
    pub(crate) fn network(&self) -> Option<Network> {
        check::network(&self.draft, &mut Findings::default()).ok()
    }

    /// The study of this network with these voltage limits.
    pub(crate) fn study(&mut self, band: [f64; 2]) -> Result<Study> {
        set_band(&mut self.draft, band);
        check::study(&self.draft, Folder::Bundled(&[]), Findings::default())
    }

    /// Gives a length to the lines with these ids, for [`Self::tables`].
    pub(crate) fn assume_length(&mut self, ids: &[String], km: f64) {
        let lines = self.draft.network.lines.iter_mut().filter(|line| ids.contains(&line.id));
        lines.for_each(|line| line.fields.length_km = Some(km));
    }

    /// The name and the CSV text of each table that has rows.
    pub(crate) fn tables(&self) -> Result<Vec<(&'static str, String)>> {
        let NetworkDraft { buses, lines, generators, storage, .. } = &self.draft.network;
        let tables = [table(buses), table(lines), table(generators), table(storage)];
        let failed = |error: csv::Error| Error::Input(format!("cannot make a table: {error}"));
        tables.into_iter().flatten().map(|table| table.map_err(failed)).collect()
    }
}

/// Whether `path` is to be read as a study, not as another tool's network.
pub(crate) fn is_study(path: &Path) -> bool {
    let is_toml = |bytes: Vec<u8>| {
        let text = text::decode(&bytes, "", &mut Findings::default());
        text.is_ok_and(|text| text.lines().any(|line| line.trim_start().starts_with("[network]")))
    };
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
        || import::format_of_name(&path.to_string_lossy()).is_none()
            && text::read_bytes(path).is_ok_and(is_toml)
}

fn set_band(draft: &mut StudyDraft, band: [f64; 2]) {
    let place: &Place = &draft.place;
    let [min, max] = band.map(|value| Some(Placed { value, place: place.clone() }));
    (draft.operation.voltage_min, draft.operation.voltage_max) = (min, max);
}

/// With every column, so that a user sees what can be filled in.
fn table<F: Fields>(records: &[Record<F>]) -> Option<csv::Result<(&'static str, String)>> {
    let write = || {
        // With the byte-order mark, spreadsheets read names in any script.
        let is_plain = records.iter().all(|record| record.id.is_ascii());
        let mut bytes = if is_plain { Vec::new() } else { "\u{feff}".into() };
        let mut writer = csv::Writer::from_writer(&mut bytes);
        writer.write_record(F::names())?;
        for record in records {
            let cells = F::COLUMNS.iter().map(|c| (c.text)(&record.fields).unwrap_or_default());
            writer.write_record(std::iter::once(record.id.clone()).chain(cells))?;
        }
        writer.flush()?;
        drop(writer);
        Ok((F::TABLE, String::from_utf8_lossy(&bytes).into_owned()))
    };
    (!records.is_empty()).then(write)
}
