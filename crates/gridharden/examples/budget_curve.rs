//! Finds what each budget buys on a bundled study, and looks up the lines of each plan.

use gridharden::{Example, Options, Sweep, sweep};

fn main() -> gridharden::Result<()> {
    let study = Example::named("ieee33")?.load()?;
    let budgets = Sweep::default().budgets((0..=6).map(f64::from));

    for solution in sweep(&study, &budgets, &Options::default())? {
        let hardened = study.lines().filter(|line| solution.plan.lines.contains(&line.id));
        let spans: Vec<_> = hardened.map(|line| format!("{} to {}", line.from, line.to)).collect();
        let (budget, shed) = (solution.budget, solution.objective);
        println!("budget {budget}: {shed:7.1} kWh at worst, hardening [{}]", spans.join(", "));
    }
    Ok(())
}
