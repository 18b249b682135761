//! The study file, read into a draft, with the files that its keys name.

use std::path::Path;

use serde_json::{Value, json};

use super::document::{Document, Node};
use super::draft::{
    BusDraft, FORMAT, Fields, FromNode, GeneratorDraft, LineDraft, NetworkDraft, Placed, Reader,
    Record, Setting, StorageDraft, StudyDraft, ZoneDraft, section,
};
use super::findings::Findings;
use super::import::{self, Choices};
use super::imported::Kind;
use super::limits::ZONE_FILES;
use super::map::polygons::{self, Naming};
use super::map::{self, Crs};
use super::path::{Folder, mend_backslashes};
use super::table;
use crate::error::{Place, Result};

const PATH_KEYS: &[&str] = &["file", "buses", "lines", "generators", "storage", "intensity", "crs"];
/// The keys of `[network]` that say how to take its `file`.
const FILE_KEYS: &[&str] = &["vulnerable", "pv_share", "ratings"];

section!(NetworkKeys {
    /// A MATPOWER, OpenDSS or pandapower network, which the tables amend by id.
    file: Setting<FilePath>;
    /// The kinds of branch in the file that can fail.
    vulnerable: Option<Vec<Placed<String>>>, also(|| json!({
        "type": ["array", "string"],
        "items": { "enum": Kind::ALL.map(Kind::name) },
        "default": Choices::default().vulnerable.into_iter().map(Kind::name).collect::<Value>(),
    }));
    /// The share of their kW that the file's PV and wind are counted on for.
    pv_share: Setting<f64>,
        also(|| json!({ "minimum": 0, "maximum": 1, "default": Choices::default().pv_share }));
    /// Whether the file's ratings are used.
    ratings: Option<bool>, also(|| json!({ "default": Choices::default().ratings }));
    /// The coordinate system of the buses' x and y: "EPSG:4326", a PROJ string or a .prj file.
    crs: Option<Crs>;
    /// The buses: the path of a CSV or .xlsx file, or a list.
    buses: Table<BusDraft>;
    /// The lines: the path of a CSV or .xlsx file, or a list.
    lines: Table<LineDraft>;
    /// The generators: the path of a CSV or .xlsx file, or a list.
    generators: Table<GeneratorDraft>;
    /// The storage units: the path of a CSV or .xlsx file, or a list.
    storage: Table<StorageDraft>;
});

section!(ZoneKeys at place {
    /// A GeoJSON file or a shapefile of polygons.
    file: Setting<FilePath>, required();
    /// All its polygons form this zone; by default the file's name.
    name: Option<String>;
    /// Instead of a name: each value of this property is a zone.
    property: Option<String>;
    /// The coordinate system of the file, in place of the one that it states.
    crs: Option<Crs>;
});

/// Faults in single rows of the tables are left in `findings`, to be reported with the check's.
pub(super) fn read(
    text: &str,
    name: &str,
    folder: Folder,
    findings: &mut Findings,
) -> Result<StudyDraft> {
    let text = mend_backslashes(text, PATH_KEYS);
    let document = Document::parse(&text, name)?;
    let root = document.root();
    check_first(root)?;
    let mut reader = Reader { folder, findings, failure: None };
    let draft = StudyDraft::read(root, &mut reader);
    if let Some(failure) = reader.failure {
        return Err(failure);
    }
    if root.get("network").is_none() {
        findings.stop_at_faults()?;
    }
    let place = Place::whole_file(name);
    let mut draft = StudyDraft { place: place.clone(), ..draft.unwrap_or(StudyDraft::at(place)) };
    if let Some(Placed { value: 0, place }) = &draft.format {
        return Err(place.error(format!("there is no `format` 0; write format = {FORMAT}")));
    }
    if root.get("name").is_none() {
        draft.name = Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into();
    }
    draft.convert_miles(findings);
    table::leave_out_totals(&mut draft.network, findings);
    import::align(&mut draft);
    Ok(draft)
}

/// A newer file's keys are not faults, and too many files must not be read at all.
fn check_first(root: Node) -> Result<()> {
    let format = root.field::<usize>("format", &mut Findings::default());
    if let Some(Placed { value, place }) = format.filter(|format| format.value > FORMAT) {
        return Err(place.error(format!(
            "`format` is {value}, but this gridharden reads format {FORMAT}; use a newer gridharden"
        )));
    }
    match root.get("threat").and_then(|threat| threat.get("zone")?.items().nth(ZONE_FILES)) {
        Some(zone) => Err(zone
            .place()
            .error(format!("there are more than the limit of {ZONE_FILES} files of zones"))),
        None => Ok(()),
    }
}

pub(super) struct FilePath(pub String);

impl FromNode for FilePath {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        if node.as_str().is_none() {
            let message = format!("`{}` must be a path, in quotes", node.key);
            reader.findings.fault(&node.place(), message);
        }
        Some(Self(node.as_str()?.to_owned()))
    }

    fn schema() -> Value {
        json!({ "type": "string" })
    }
}

impl FromNode for Crs {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        let crs = node.with_cell(|cell| {
            if !cell.text.to_lowercase().ends_with(".prj") {
                return Self::parse(cell.text);
            }
            map::prj(&reader.folder.read(cell.text).map_err(|error| error.to_string())?.1)
        });
        let way_out = "give a code such as \"EPSG:4326\", a PROJ string or the path of a .prj file";
        let fault =
            |why| reader.findings.fault(&node.place(), format!("in `crs`, {why}; {way_out}"));
        crs.map_err(fault).ok()
    }

    fn schema() -> Value {
        json!({ "type": ["string", "integer"] })
    }
}

/// The rows of a file or of a list.
#[derive(Default)]
pub(super) struct Table<F>(pub Vec<Record<F>>);

impl<F: Fields> FromNode for Table<F> {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        let records = match node.as_str() {
            Some(path) => table::from_file(path, &node.place(), reader.folder, reader.findings),
            None => table::inline(node, reader.findings),
        };
        let records = reader.findings.keep(records);
        if records.is_none() {
            reader.failure = reader.findings.stop_at_faults().err();
        }
        records.map(Self)
    }

    fn schema() -> Value {
        json!({ "type": ["string", "array"], "items": F::schema() })
    }
}

impl FromNode for NetworkDraft {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        network(node, reader).unwrap_or_else(|failure| {
            reader.failure = Some(failure);
            None
        })
    }

    fn schema() -> Value {
        NetworkKeys::schema()
    }
}

fn network(node: Node, reader: &mut Reader) -> Result<Option<NetworkDraft>> {
    reader.table(node, NetworkKeys::KEYS);
    reader.findings.stop_at_faults()?;
    let Some(keys) = NetworkKeys::read(node, reader) else { return Ok(None) };
    let findings = &mut *reader.findings;
    if reader.failure.is_some() || keys.file.is_none() && node.get("file").is_some() {
        findings.stop_at_faults()?;
    }
    let own = NetworkDraft {
        buses: keys.buses.0,
        lines: keys.lines.0,
        generators: keys.generators.0,
        storage: keys.storage.0,
        imported: None,
        crs: keys.crs.clone(),
    };
    let choices = Choices::new(keys.vulnerable, keys.pv_share, keys.ratings, findings);
    let Some(Placed { value: FilePath(path), place }) = keys.file else {
        for choice in node.entries().filter(|entry| FILE_KEYS.contains(&entry.key)) {
            let message =
                format!("`{}` is for a network `file`; tables have columns for it", choice.key);
            findings.fault(&choice.place(), message);
        }
        return Ok(Some(own));
    };
    let network = import::read(&path, Some(&place), reader.folder, findings)?;
    Ok(Some(NetworkDraft { crs: keys.crs, ..import::tables(network, &choices, own, findings) }))
}

impl FromNode for ZoneDraft {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        let ZoneKeys { place, file, name, property, crs } = ZoneKeys::read(node, reader)?;
        let findings = &mut *reader.findings;
        let naming = match (name, property) {
            (Some(name), None) => Naming::Given(name),
            (None, Some(property)) => Naming::Property(property),
            (None, None) => Naming::File,
            (Some(_), Some(_)) => {
                let way_out =
                    "keep `name` for one zone, or `property` for one for each of its values";
                findings
                    .fault(&place, format!("this zone has both `name` and `property`; {way_out}"));
                return None;
            }
        };
        if node.get("file").is_none() {
            findings.fault(
                &place,
                "this zone has no `file`; give the path of a GeoJSON file or a shapefile",
            );
        }
        let file = file.map(|file| Placed { value: file.value.0, place: file.place })?;
        let polygons = polygons::read(&file, &naming, reader.folder, findings);
        let (polygons, stated) = findings.keep(polygons)?;
        Some(Self { place, file: file.value, polygons, crs: crs.map(Ok).or(stated) })
    }

    fn schema() -> Value {
        ZoneKeys::schema()
    }
}
