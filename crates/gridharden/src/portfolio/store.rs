//! A portfolio's folder: the curves that a later run goes on from, the reports and the summary.

use std::fs;
use std::path::{Path, PathBuf};

use super::curve::Curve;
use super::task::VERSION;
use crate::encoding::digest_of;
use crate::error::{Error, Result};
use crate::io::{check_writable, replace_files};
use crate::report::PORTFOLIO_FILES;
use crate::result::PortfolioResult;

const CURVES: &str = "saved-curves";
const REPORTS: &str = "reports";
/// Of a feeder's name, in the name of its report.
const LONGEST_STEM: usize = 40;

pub(super) struct Store(PathBuf);

impl Store {
    /// Finds out, before any work, whether all can be written without replacing a user's own file.
    pub(super) fn open(folder: &Path) -> Result<Self> {
        let store = Self(folder.to_owned());
        let is_ours = folder.join(CURVES).is_dir() || store.earlier_result().is_some();
        for path in PORTFOLIO_FILES.map(|name| folder.join(name)) {
            check_writable(&path)?;
            if path.exists() && !is_ours {
                return Err(Error::Input(format!(
                    "{} is there already, and is not from an earlier portfolio; move it or choose \
                     another folder",
                    path.display()
                )));
            }
        }
        check_writable(&store.curve_path(""))?;
        check_writable(&folder.join(report_name("", ())))?;
        Ok(store)
    }

    /// A file that cannot be read is as good as none: the feeder is solved again.
    pub(super) fn curve(&self, digest: &str) -> Option<Curve> {
        serde_json::from_slice(&fs::read(self.curve_path(digest)).ok()?).ok()
    }

    pub(super) fn save_curve(&self, digest: &str, curve: &Curve) -> Result<()> {
        let json = serde_json::to_string(curve).expect("a curve is plain data");
        replace_files(&[(self.curve_path(digest), &json)])
    }

    pub(super) fn has_report(&self, name: &str) -> bool {
        self.0.join(name).is_file()
    }

    pub(super) fn save_report(&self, name: &str, html: &str) -> Result<()> {
        replace_files(&[(self.0.join(name), html)])
    }

    /// Writes the summary, and removes the reports of plans that it no longer has.
    pub(super) fn save_result(&self, result: &PortfolioResult) -> Result<()> {
        let earlier = self.earlier_result();
        let texts = result.files();
        let files = PORTFOLIO_FILES.iter().zip(&texts);
        replace_files(&files.map(|(name, text)| (self.0.join(name), &**text)).collect::<Vec<_>>())?;
        let current = reports(result);
        for name in earlier.iter().flat_map(reports).filter(|name| !current.contains(name)) {
            if Path::new(name).parent() == Some(Path::new(REPORTS)) {
                // One that stays does no harm, as nothing links to it.
                let _ = fs::remove_file(self.0.join(name));
            }
        }
        Ok(())
    }

    fn earlier_result(&self) -> Option<PortfolioResult> {
        serde_json::from_slice(&fs::read(self.0.join(PORTFOLIO_FILES[0])).ok()?).ok()
    }

    fn curve_path(&self, digest: &str) -> PathBuf {
        self.0.join(CURVES).join(format!("{}.json", digest_of(&[VERSION, digest])))
    }
}

fn reports(result: &PortfolioResult) -> Vec<&str> {
    result.feeders.iter().filter_map(|feeder| feeder.report.as_deref()).collect()
}

/// A path that is fit for a link on any system, and that changes with all that the page `shows`.
pub(super) fn report_name(feeder: &str, shows: impl serde::Serialize) -> String {
    let words = feeder.split(|letter: char| !letter.is_ascii_alphanumeric());
    let mut stem = String::new();
    for word in words.filter(|word| !word.is_empty()) {
        if stem.len() + word.len() <= LONGEST_STEM {
            stem += &(word.to_lowercase() + "-");
        }
    }
    let shows = serde_json::to_string(&shows).expect("it is plain data");
    format!("{REPORTS}/{stem}{}.html", &digest_of(&[VERSION, &shows])[..12])
}
