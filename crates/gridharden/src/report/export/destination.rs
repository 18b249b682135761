//! Where a report may be written. It replaces an earlier report, but no file of the user's own.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::table::BYTE_ORDER_MARK;
use super::{geojson, opendss, tables};
use crate::error::{Error, Result};
use crate::io::{check_writable, replace_files};
use crate::report::{expected, svg};

/// The files whose names are known before there is a result.
const USUAL_FILES: [&str; 22] = [
    "result.json",
    "projects.csv",
    "islands.csv",
    "dispatch.csv",
    "routes.csv",
    "critical.csv",
    "switching.csv",
    "network.geojson",
    "map.svg",
    "map-without-plan.svg",
    "supply.svg",
    "supply-without-plan.svg",
    "bounds.svg",
    "budget-curve.svg",
    "benefit-cost.csv",
    "yearly-loss.csv",
    "return-periods.csv",
    "return-periods.svg",
    "both-objectives.csv",
    "example-figures.csv",
    "storm-statistics.csv",
    "storm-statistics.svg",
];

pub(in crate::report) fn check_page(path: &Path) -> Result<()> {
    let ends_in = |end| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(end));
    if !(ends_in("html") || ends_in("htm"))
        || path.to_string_lossy().ends_with(std::path::is_separator)
    {
        let path = path.display();
        return Err(Error::Input(format!(
            "cannot write the report to \"{path}\": it is a web page, so give a file name that ends in .html"
        )));
    }
    check_writable(path)
}

pub(in crate::report) fn write_page(path: &Path, html: &str) -> Result<()> {
    check_page(path)?;
    replace_files(&[(path.to_owned(), html)])
}

pub(in crate::report) fn check_folder(folder: &Path) -> Result<()> {
    USUAL_FILES.iter().try_for_each(|name| check_export(&folder.join(name)))
}

pub(in crate::report) fn write_folder(folder: &Path, files: &[(String, String)]) -> Result<()> {
    let files: Vec<_> =
        files.iter().map(|(name, text)| (folder.join(name), text.as_str())).collect();
    files.iter().try_for_each(|(path, _)| check_export(path))?;
    replace_files(&files)
}

fn check_export(path: &Path) -> Result<()> {
    check_writable(path)?;
    if path.exists() && !is_ours(path) {
        return Err(Error::Input(format!(
            "{} is there already, and is not from an earlier report; move it or choose another folder",
            path.display()
        )));
    }
    Ok(())
}

/// Whether a file is empty or starts as our exports do.
fn is_ours(path: &Path) -> bool {
    let mut start = Vec::new();
    if File::open(path).and_then(|file| file.take(200).read_to_end(&mut start)).is_err() {
        return false;
    }
    let bare = |text: &str| text.split_whitespace().collect::<String>();
    let start = bare(&String::from_utf8_lossy(&start));
    let [table, sample] = [tables::POINT, expected::SAMPLE]
        .map(|names| format!("{BYTE_ORDER_MARK}{}", names.join(",")));
    let openings = [
        svg::OPENING,
        geojson::OPENING,
        opendss::OPENING,
        &table,
        &sample,
        r#"{"format":"#,
        r#"[{"format":"#,
    ];
    start.is_empty() || openings.iter().any(|opening| start.starts_with(&bare(opening)))
}
