//! `--report` and `--out`: checked before the search, and written after it.

use std::io;
use std::path::PathBuf;

use gridharden::Report;

use crate::failure::Outcome;
use crate::terminal::Terminal;

/// Where a result is written, besides standard output.
#[derive(clap::Args)]
pub(crate) struct Destinations {
    /// Write a self-contained page with the plan, its map and its figures
    #[arg(long, value_name = "FILE.html", value_hint = clap::ValueHint::FilePath, help_heading = "Output")]
    report: Option<PathBuf>,
    /// Write the result as JSON, CSV, GeoJSON and SVG into this folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath, help_heading = "Output")]
    out: Option<PathBuf>,
}

impl Destinations {
    pub(crate) fn has_page(&self) -> bool {
        self.report.is_some()
    }

    pub(crate) fn check(&self) -> gridharden::Result<()> {
        self.report.iter().try_for_each(Report::check_page)?;
        self.out.iter().try_for_each(Report::check_folder)
    }

    /// Writes the files however the result was `printed`, so that neither is lost with the other.
    pub(crate) fn write(
        &self,
        terminal: Terminal,
        printed: io::Result<()>,
        report: impl FnOnce() -> gridharden::Result<Report>,
    ) -> Outcome {
        if self.report.is_some() || self.out.is_some() {
            let report = report()?;
            let page = self
                .report
                .iter()
                .try_for_each(|path| report.write_page(path).inspect(|()| terminal.wrote(path)));
            let folder = self
                .out
                .iter()
                .try_for_each(|path| report.write_folder(path).inspect(|()| terminal.wrote(path)));
            page.and(folder)?;
        }
        Ok(printed?)
    }
}
