//! The rows for expected loss, each beside the plan that a ranked list buys and the plain MILP's.

mod rivals;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use cpu_time::ProcessTime;
use gridharden::{Init, Options, Solution, Status, Study, Sweep, assess, solve, sweep};
use toml::{Table, Value};

use crate::studies::{copied, data};
use crate::{Fallible, TIME_LIMIT, duration, peak_mb};

/// Each one's name, cost for a km and effectiveness.
const MEASURES: [(&str, f64, f64); 3] =
    [("underground", 1.0, 0.98), ("covered conductor", 0.3, 0.6), ("tree trimming", 0.05, 0.25)];
const FAILURES_PER_KM: f64 = 0.03;

#[derive(Clone, Copy, PartialEq)]
enum Row {
    /// The 8500-node feeder, this many times.
    Wires(usize),
    Curve,
    FiveMaps,
    Microgrids,
    /// The 9500-node feeder from OpenDSS.
    Switching,
}

/// Each with its name, its budget and its gap.
const ROWS: &[(&str, Row, f64, f64)] = &[
    ("ieee8500", Row::Wires(1), 10.0, 1e-4),
    ("ieee8500", Row::Wires(1), 25.0, 1e-4),
    ("ieee8500", Row::Wires(1), 50.0, 1e-4),
    ("ieee8500, 10 feeders", Row::Wires(10), 250.0, 1e-4),
    ("ieee8500, every fifth budget from 0", Row::Curve, 170.0, 1e-4),
    ("ieee8500, five storms from maps, to 1 %", Row::FiveMaps, 25.0, 1e-2),
    ("ieee8500, five storms from maps", Row::FiveMaps, 25.0, 1e-4),
    ("ieee8500 with microgrids", Row::Microgrids, 25.0, 1e-4),
    ("ieee9500 with switching", Row::Switching, 25.0, 1e-4),
];

pub(crate) fn table() -> Fallible<()> {
    println!(
        "\nexpected\n\n| Study | Budget | Result | CPU time | Peak MB | Ranked list | Plain MILP |"
    );
    println!("|---|--:|---|--:|--:|---|---|");
    for (index, row) in ROWS.iter().enumerate() {
        let mut child = Command::new(std::env::current_exe()?);
        if !child.args(["--expected-row", &index.to_string()]).status()?.success() {
            return Err(format!("{} failed", row.0).into());
        }
    }
    Ok(())
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, String) {
    let (start, done) = (ProcessTime::now(), work());
    (done, duration(start.elapsed().as_secs_f64()))
}

pub(crate) fn measure(index: usize) -> Fallible<()> {
    let (name, row, budget, gap) = ROWS[index];
    let Some(study) = load(row)? else {
        println!("| {name} | | skipped: its files are not there | | | | |");
        return Ok(());
    };
    let study = study.with_budget(budget)?;
    let options = Options::default().gap(gap).time_limit(TIME_LIMIT).explain(false);
    if row == Row::Curve {
        let budgets = Sweep::default().budgets((0..=budget as u32).step_by(5).map(f64::from));
        let (curve, time) = timed(|| sweep(&study, &budgets, &options));
        let curve = curve?;
        let proved = curve.iter().filter(|own| own.status == Status::Optimal).count();
        println!(
            "| {name} | {budget} | {proved} of {} optimal | {time} | {} | | |",
            curve.len(),
            peak_mb()
        );
        return Ok(());
    }
    let (solution, time) = timed(|| solve(&study, &options));
    let (solution, peak) = (solution?, peak_mb());
    let beside = |(plan, time): (Fallible<Vec<String>>, String)| -> Fallible<String> {
        let shed = assess(&study, &plan?, &options)?.objective;
        Ok(format!("{:+.2} % in {time}", 100.0 * (shed / solution.objective - 1.0)))
    };
    let ranked = beside(timed(|| rivals::ranked_list(&study)))?;
    let milp = (row == Row::Wires(1)).then(|| beside(timed(|| rivals::plain_milp(&study, gap))));
    let milp = milp.transpose()?.unwrap_or_default();
    println!(
        "| {name} | {budget} | {} | {time} | {peak} | {ranked} | {milp} |",
        outcome(&solution)
    );
    Ok(())
}

fn outcome(solution: &Solution) -> String {
    let (objective, status) = (solution.objective, solution.status);
    let doubt = match solution.objective_interval {
        Some([low, high]) if low < high => format!("±{:.1} %", 50.0 * (high - low) / objective),
        _ => format!("gap {:.3} %", 100.0 * (1.0 - solution.lower_bound / solution.upper_bound)),
    };
    format!("{objective:.2}, {}, {doubt}", format!("{status:?}").to_lowercase())
}

/// `None` if its files are not there.
fn load(row: Row) -> Fallible<Option<Study>> {
    let folder = tempfile::tempdir()?;
    let (folder, large) = (folder.path(), data().join("studies/ieee8500"));
    let (path, master) =
        (folder.join("study.toml"), data().join("feeders/opendss/ieee9500/ieee9500_base.dss"));
    if !(large.exists() && master.exists()) {
        return Ok(None);
    }
    let mut study: Table = match row {
        Row::Wires(copies) => copied(&large, "wires", copies, folder)?,
        Row::Curve | Row::FiveMaps => copied(&large, "wires", 1, folder)?,
        Row::Microgrids => copied(&large, "microgrids", 1, folder)?,
        Row::Switching => {
            Init::default().write(master, &path)?;
            fs::read_to_string(&path)?.parse()?
        }
    };
    let measure = |(name, per_km, effectiveness): (&str, f64, f64)| {
        Value::from(toml::toml! { name = name cost_per_km = per_km effectiveness = effectiveness })
    };
    let measures = MEASURES.map(measure).to_vec();
    study["hardening"] =
        toml::toml! { objective = "expected" budget = 0 measure = measures }.into();
    study["threat"] = toml::toml! { failure_rate_per_km = FAILURES_PER_KM }.into();
    if row == Row::Switching {
        let operation = study["operation"].as_table_mut().ok_or("no operation")?;
        operation.extend(toml::toml! { switching = true isolation = "switches" });
    } else if row == Row::FiveMaps {
        let mut threat = five_storms(&Study::load(large.join("wires.toml"))?, folder)?;
        threat += "[[fragility]]\nname = 'pole'\nmedian = 62.9\ndispersion = 0.137\nspan_m = 38\n";
        study.extend(threat.parse::<Table>()?);
    }
    fs::write(&path, study.to_string())?;
    Ok(Some(Study::load(path)?))
}

/// Winds that peak in different places, the rarest the strongest. Their grids are written to `folder`.
fn five_storms(study: &Study, folder: &Path) -> Fallible<String> {
    const CELLS: u32 = 60;
    let span = |of: fn(&gridharden::Bus) -> Option<f64>| {
        let all = study.buses().filter_map(|bus| of(&bus));
        all.fold((f64::MAX, f64::MIN), |(low, high), own| (low.min(own), high.max(own)))
    };
    let ((west, east), (south, north)) = (span(|bus| bus.x), span(|bus| bus.y));
    let size = (east - west).max(north - south) / f64::from(CELLS - 2);
    let mut threat = String::from("[threat]\nline_fragility = 'pole'\n");
    let storms = [
        (2.0, 41.0, 15, 15),
        (0.5, 43.0, 45, 20),
        (0.2, 45.0, 30, 35),
        (0.05, 48.0, 15, 50),
        (0.01, 52.0, 45, 45),
    ];
    for (number, (rate, peak, x, y)) in storms.into_iter().enumerate() {
        let (left, bottom) = (west - size, south - size);
        let mut grid = format!(
            "ncols {CELLS}\nnrows {CELLS}\nxllcorner {left}\nyllcorner {bottom}\ncellsize {size}\n"
        );
        for cell in 0..CELLS * CELLS {
            let distance =
                f64::from((cell % CELLS).abs_diff(x)).hypot(f64::from((cell / CELLS).abs_diff(y)));
            write!(
                grid,
                "{:.2}{}",
                peak - 0.2 * distance,
                if cell % CELLS == CELLS - 1 { '\n' } else { ' ' }
            )?;
        }
        fs::write(folder.join(format!("wind{number}.asc")), grid)?;
        writeln!(threat, "[[threat.storm]]\nannual_rate = {rate}\nintensity = 'wind{number}.asc'")?;
    }
    Ok(threat)
}
