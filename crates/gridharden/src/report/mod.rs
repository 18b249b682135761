//! A result, as people read it: a summary, a page, and files for other programs.
//!
//! ```text
//! contents ─┬─ map, chart ─┬─ page
//!           └──────────────┴─ export
//! ```
//!
//! `expected` makes the same from the same parts, for expected loss and for a simulation.

mod ac;
mod case;
mod chart;
mod columns;
mod contents;
mod curve;
mod expected;
mod export;
pub(crate) mod figures;
mod inspection;
mod map;
mod page;
mod portfolio;
mod programme;
mod ranking;
mod simulation;
mod svg;
#[cfg(test)]
mod switching_tests;
#[cfg(test)]
mod tests;
mod text;
mod worth;

use std::path::Path;

pub(crate) use chart::convergence;
use contents::Contents;
pub use curve::Curve;
use expected::Filing;
pub use export::Table;
pub(crate) use portfolio::PORTFOLIO_FILES;
pub(crate) use svg::OPENING as SVG_OPENING;

use crate::error::Result;
use crate::result::{Simulation, Solution};
use crate::study::Study;

/// A result with its study, ready to be drawn, tabulated and written.
///
/// ```
/// use gridharden::{Example, Options, Report, Study};
///
/// let folder = tempfile::tempdir().unwrap();
/// let study = Study::load(Example::named("ieee33")?.write(folder.path())?)?;
/// let page = folder.path().join("plan.html");
/// Report::check_page(&page)?;
/// let report = Report::new(&study, &gridharden::solve(&study, &Options::default())?)?;
/// report.write_page(&page)?;
/// assert!(report.map_svg().contains("Hardened"));
/// # Ok::<(), gridharden::Error>(())
/// ```
#[derive(Debug)]
pub struct Report(Subject);

#[derive(Debug)]
enum Subject {
    Damage(Box<Contents>),
    Risk(Box<Filing>),
}

impl Report {
    /// The report of what `solve` or `assess` found for `study`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`](crate::Error::Input) if the result's ids or sheds are not those of `study`.
    pub fn new(study: &Study, solution: &Solution) -> Result<Self> {
        Self::of_solutions(study, std::slice::from_ref(solution), false)
    }

    /// The report of a sweep of `study`, with its budget curve. It fails as [`Self::new`] does.
    ///
    /// It opens on the point with the study's own budget and threat, or else on the last.
    pub fn of_sweep(study: &Study, solutions: &[Solution]) -> Result<Self> {
        Self::of_solutions(study, solutions, true)
    }

    /// The report of what [`simulate`](crate::simulate) found for `study`. It fails as
    /// [`Self::new`] does.
    pub fn of_simulation(study: &Study, simulation: &Simulation) -> Result<Self> {
        Ok(Self(Subject::Risk(Filing::of_simulation(study, simulation)?.into())))
    }

    fn of_solutions(study: &Study, solutions: &[Solution], is_sweep: bool) -> Result<Self> {
        Ok(Self(match solutions.iter().any(|solution| solution.yearly.is_some()) {
            true => Subject::Risk(Filing::new(study, solutions, is_sweep)?.into()),
            false => Subject::Damage(Contents::new(study, solutions, is_sweep)?.into()),
        }))
    }

    /// One self-contained page.
    pub fn html(&self) -> String {
        match &self.0 {
            Subject::Damage(contents) => page::html(contents),
            Subject::Risk(filing) => filing.html(),
        }
    }

    /// The map of the plan, with its worst case or its hazard, that the page opens on, with a legend.
    pub fn map_svg(&self) -> String {
        match &self.0 {
            Subject::Damage(contents) => export::map(contents, &contents.views[contents.first][0]),
            Subject::Risk(filing) => filing.map_svg(),
        }
    }

    /// The tables `projects`, `islands`, `dispatch` and `routes`; then `critical` if the study has
    /// critical loads, and `switching` if it has switches in use. Expected loss and a simulation
    /// have `projects` too, and then tables of their own.
    pub fn tables(&self) -> Vec<Table> {
        match &self.0 {
            Subject::Damage(contents) => export::tables(contents),
            Subject::Risk(filing) => filing.tables(),
        }
    }

    /// A row for each bus in the case of [`Self::map_svg`]: its island, the share of its energy that
    /// it loses with the plan and in the case without it, and its place on the map.
    /// For expected loss and a simulation, which show no damage, that case is the intact network.
    pub fn by_bus(&self) -> Table {
        export::buses(self.contents())
    }

    fn contents(&self) -> &Contents {
        match &self.0 {
            Subject::Damage(contents) => contents,
            Subject::Risk(filing) => &filing.contents,
        }
    }

    /// The case of [`Self::map_svg`] in the period of the heaviest load, for another tool's power flow.
    ///
    /// Each row of the `kind` `line` says whether it is `closed`, and which `object` of the network
    /// file it is. There is a `bus` row for each bus that has voltage, with the load that is served,
    /// and a `unit` row for each unit that runs. A unit with a `voltage` is the source of an island.
    pub fn snapshot(&self) -> Table {
        let contents: &Contents = match &self.0 {
            Subject::Damage(contents) => contents,
            Subject::Risk(filing) => &filing.contents,
        };
        export::snapshot(&contents.study, &contents.cases[contents.views[contents.first][0].case])
    }

    /// The name and the text of each file that [`Self::write_folder`] writes.
    pub fn files(&self) -> Vec<(String, String)> {
        match &self.0 {
            Subject::Damage(contents) => export::files(contents),
            Subject::Risk(filing) => filing.files(),
        }
    }

    /// Finds out, before a long search, whether [`Self::write_page`] could write to `path`.
    pub fn check_page(path: impl AsRef<Path>) -> Result<()> {
        export::check_page(path.as_ref())
    }

    /// Finds out, before a long search, whether [`Self::write_folder`] could write into `folder`.
    pub fn check_folder(folder: impl AsRef<Path>) -> Result<()> {
        export::check_folder(folder.as_ref())
    }

    /// Writes the page, whole or not at all. `path` must end in `.html` or `.htm`.
    pub fn write_page(&self, path: impl AsRef<Path>) -> Result<()> {
        export::write_page(path.as_ref(), &self.html())
    }

    /// Writes the JSON, CSV, GeoJSON and SVG files, each whole or not at all.
    ///
    /// It replaces the files of an earlier report, and refuses to replace any other.
    pub fn write_folder(&self, folder: impl AsRef<Path>) -> Result<()> {
        export::write_folder(folder.as_ref(), &self.files())
    }
}
