//! The rows of the benchmark, in groups.

use gridharden::Isolation;

use crate::studies::{Operable, Shape, Source};

const IEEE_8500: &str = "opendss/ieee8500/Master.dss";
const IEEE_9500: &str = "opendss/ieee9500/ieee9500_base.dss";

pub(crate) enum Job {
    /// With this budget.
    Solve(f64),
    /// With this budget, and by the plain MILP too.
    Race(f64),
    /// With this budget, on one thread and on two.
    Threads(f64),
    /// With this budget, by the paper's `pccg-enhanced` and by its `ccg`.
    Methods(f64),
    /// The network as it stands.
    Assess,
    /// The same, against the row before, which has a tenth of the buses.
    Growth,
    /// Budgets from 0 to the first number, in steps of the second.
    Sweep(u32, usize),
}

pub(crate) struct Case {
    pub group: &'static str,
    pub study: Source,
    pub line_failures: usize,
    pub job: Job,
}

pub(crate) fn all() -> Vec<Case> {
    use Source::{
        Bundled, Generated, Imported, Large, Public, Scenarios, Sectioned, Switched, Weakened,
    };
    let mut cases = Vec::new();
    let mut add = |group, study, line_failures, job| {
        cases.push(Case { group, study, line_failures, job });
    };
    for (name, lines, budget) in paper_settings() {
        add("paper", Bundled(name), lines, Job::Solve(budget));
    }
    for budget in [0.0, 2.0, 5.0, 8.0] {
        add("stressed", Bundled("ieee33/stressed"), 3, Job::Solve(budget));
    }
    for (lines, budget) in [(6, 8.0), (6, 4.0), (8, 10.0)] {
        add("stressed", Bundled("ieee118/stressed"), lines, Job::Solve(budget));
    }
    for (lines, budget) in [(5, 10.0), (5, 25.0), (10, 25.0), (20, 50.0)] {
        add("large", Large("wires", 1), lines, Job::Race(budget));
    }
    add("large", Imported(IEEE_8500, Isolation::Line), 5, Job::Race(25.0));
    for (lines, budget) in [(2, 25.0), (5, 10.0), (5, 25.0), (5, 50.0), (10, 25.0), (10, 50.0)] {
        add("large", Large("microgrids", 1), lines, Job::Solve(budget));
    }
    add("large", Sectioned, 5, Job::Solve(25.0));
    add("large", Weakened, 5, Job::Solve(25.0));
    for isolation in [Isolation::Line, Isolation::Switches] {
        add("large", Imported(IEEE_9500, isolation), 3, Job::Solve(19.0));
    }
    for count in [10, 100] {
        add("growth", Scenarios(count), 8, Job::Solve(8.0));
    }
    for (small, large) in [
        (Large("microgrids", 1), Large("microgrids", 10)),
        (Generated(Shape::Chain, 10_000), Generated(Shape::Chain, 100_000)),
        (Generated(Shape::Bush, 10_000), Generated(Shape::Bush, 100_000)),
    ] {
        add("growth", small, 5, Job::Assess);
        add("growth", large, 5, Job::Growth);
    }
    add("growth", Large("wires", 10), 50, Job::Race(250.0));
    for (lines, budget) in [(10, 20.0), (20, 20.0), (20, 40.0)] {
        add("growth", Bundled("ieee118/paper"), lines, Job::Solve(budget));
    }
    for (lines, budget) in [(5, 25.0), (10, 25.0), (8, 40.0)] {
        add("threads", Large("microgrids", 1), lines, Job::Threads(budget));
    }
    add("threads", Bundled("ieee118/stressed"), 8, Job::Threads(10.0));
    add("sweep", Bundled("ieee118/paper"), 8, Job::Sweep(16, 1));
    add("sweep", Bundled("ieee118/stressed"), 6, Job::Sweep(10, 2));
    add("sweep", Large("wires", 1), 10, Job::Sweep(100, 5));
    for (lines, budget) in [(15, 25.0), (20, 50.0)] {
        add("hard", Large("microgrids", 1), lines, Job::Solve(budget));
    }
    for budget in [50.0, 100.0] {
        add("hard", Weakened, 5, Job::Solve(budget));
    }
    for (name, lines, budget) in paper_settings().chain([("ieee33/stressed", 3, 5.0)]) {
        add("methods", Bundled(name), lines, Job::Methods(budget));
    }
    for operable in [Operable::Ties, Operable::All] {
        add("switching", Switched("ieee33", operable), 5, Job::Solve(4.0));
    }
    for lines in [3, 6] {
        add("switching", Switched("ieee118", Operable::Ties), lines, Job::Solve(6.0));
    }
    for (file, isolation, budget) in [
        ("matpower/case136ma.m", Isolation::Line, 14.0),
        ("pandapower/mv_oberrhein.json", Isolation::Line, 10.0),
        (IEEE_9500, Isolation::Switches, 19.0),
    ] {
        add("switching", Public(file, isolation), 3, Job::Solve(budget));
    }
    cases
}

/// Each as its study, its line failures and its budget.
fn paper_settings() -> impl Iterator<Item = (&'static str, usize, f64)> {
    let studies = [("ieee33/paper", [4, 6, 8]), ("ieee118/paper", [6, 8, 10])];
    studies.into_iter().flat_map(|(name, sizes)| {
        sizes.into_iter().flat_map(move |lines| sizes.map(|budget| (name, lines, budget as f64)))
    })
}
