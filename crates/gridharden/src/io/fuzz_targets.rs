//! What the coverage-guided fuzzer in `fuzz/` calls: each function reads any bytes as one kind of file.
//!
//! Every file is in memory, so no path in the bytes can reach the disk.

use super::files;
use super::kept::Kept;
use super::path::Folder;
use crate::fault::ErrorKind;

/// A study of two buses, before its lines are given.
const BUSES: &str = "network.buses = [{ id = 'a', kv = 11, source = true, x = 0, y = 0 }, \
                     { id = 'b', kv = 11, p_kw = 5, x = 9, y = 9 }]";

/// Whether `study` can be read if the file that is called `name` holds `bytes`.
///
/// # Panics
///
/// If reading ends in anything but a study or an error about its input.
fn is_accepted(study: &[u8], name: &str, bytes: &[u8]) -> bool {
    let mut kept = Kept::default();
    kept.keep_found(name, name);
    kept.keep_file(name, name, bytes);
    match files::read("study.toml", study, Folder::Kept(&kept)) {
        Ok(study) => assert!(study.buses().any(|bus| bus.source), "a study has no source"),
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::File, "{error}");
            return false;
        }
    }
    true
}

fn network(name: &str, bytes: &[u8]) -> bool {
    let study = format!("network.file = '{name}'\noperation = {{ voltage_min = 0.8 }}");
    is_accepted(study.as_bytes(), name, bytes)
}

/// A study file whose tables are inline.
pub fn study(bytes: &[u8]) -> bool {
    is_accepted(bytes, "", &[])
}

/// A table of buses, as CSV.
pub fn table(bytes: &[u8]) -> bool {
    is_accepted(b"network.buses = 'buses.csv'", "buses.csv", bytes)
}

/// A workbook with a sheet of buses and a sheet of lines.
pub fn workbook(bytes: &[u8]) -> bool {
    is_accepted(b"network = { buses = 'grid.xlsx', lines = 'grid.xlsx' }", "grid.xlsx", bytes)
}

/// Zones, as GeoJSON.
pub fn polygons(bytes: &[u8]) -> bool {
    let lines = "network.lines = [{ id = 'L', from = 'a', to = 'b' }]";
    let study = format!("{BUSES}\n{lines}\nthreat.zone = [{{ file = 'zones.geojson' }}]");
    is_accepted(study.as_bytes(), "zones.geojson", bytes)
}

/// An OpenDSS script.
pub fn opendss(bytes: &[u8]) -> bool {
    network("feeder.dss", bytes)
}

/// A MATPOWER case.
pub fn matpower(bytes: &[u8]) -> bool {
    network("case.m", bytes)
}

/// A pandapower network.
pub fn pandapower(bytes: &[u8]) -> bool {
    network("net.json", bytes)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::{matpower, opendss, pandapower, polygons, study, table, workbook};

    /// The fuzzer starts from these seeds. It gets past a parser only if some of them are accepted.
    #[test]
    fn every_target_accepts_a_seed_and_refuses_half_of_one() {
        type Target = fn(&[u8]) -> bool;
        let targets: [(&str, Target); 7] = [
            ("matpower", matpower),
            ("opendss", opendss),
            ("pandapower", pandapower),
            ("polygons", polygons),
            ("study", study),
            ("table", table),
            ("workbook", workbook),
        ];
        let fuzz = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz");
        assert_eq!(fuzz.join("fuzz_targets").read_dir().unwrap().count(), targets.len());
        let list = fs::read_to_string(fuzz.join("seeds.txt")).unwrap();
        for (name, target) in targets {
            let folders = list.lines().filter_map(|line| line.strip_prefix(&format!("{name} ")));
            let files = folders.flat_map(|path| fuzz.join("..").join(path).read_dir().unwrap());
            let seeds: Vec<_> =
                files.filter_map(|file| fs::read(file.unwrap().path()).ok()).collect();
            let accepted = seeds.iter().filter(|seed| target(seed)).count();
            let refused = seeds.iter().filter(|seed| !target(&seed[..seed.len() / 2])).count();
            assert!(accepted > 0 && refused > 0, "{name}: {accepted} accepted, {refused} refused");
        }
    }
}
