//! A simulation for a planner, on one screen.

use std::fmt::{self, Display, Formatter};

use super::columns::labelled;
use super::expected::{money_label, names_by_measure};
use super::figures::{duration, kwh, whole};
use super::text::project_names;
use crate::result::{Estimate, Outcomes, Simulation, Statistics};
use crate::wording::listed;

const LABEL_WIDTH: usize = 10;
const VALUE_WIDTH: usize = 12;
const INTERVAL_WIDTH: usize = 22;

/// The summary that the command line prints. It is for people: its layout may change.
impl Display for Simulation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.study)?;
        let within =
            self.storm.as_ref().map_or(String::new(), |name| format!(" in the zones of {name}"));
        let (count, seed, time) = (whole(self.samples as f64), self.seed, duration(self.seconds));
        let drawn = format!("{count}{within}, drawn with seed {seed} in {time}");
        let failures = format!(
            "{:.2} failures in each on average, with no plan",
            self.without_plan.mean_failures
        );
        labelled(f, "Storms", &[drawn, failures])?;
        let names = if self.plan.measures.is_empty() { project_names } else { names_by_measure };
        labelled(f, "Hardened", &names(&self.plan))?;
        let mut plans = vec![("Without plan", &self.without_plan)];
        if !self.plan.projects.is_empty() {
            plans.push(("With plan", &self.with_plan));
            labelled(f, "Cost", &[self.units.money(self.plan.cost)])?;
            let Estimate { value, low, high } = self.mean_shed_avoided;
            let signed =
                |value: f64| format!("{}{}", if value < 0.0 { "-" } else { "" }, kwh(value.abs()));
            let (value, low, high) = (signed(value), signed(low), signed(high));
            labelled(
                f,
                "Shed avoided",
                &[format!("{value} kWh in the mean storm ({low} to {high})")],
            )?;
        }
        writeln!(f)?;
        row(
            f,
            "One storm",
            plans.iter().map(|plan| (plan.0.to_owned(), "(95 % interval)".into())),
        )?;
        figure(f, "Shed, weighted kWh", &plans, |own| Some(own.shed), kwh)?;
        let is_weighted = plans.iter().any(|(_, own)| own.shed != own.energy_kwh);
        figure(
            f,
            "Not served, plain kWh",
            &plans,
            |own| is_weighted.then_some(own.energy_kwh),
            kwh,
        )?;
        figure(f, "Customer minutes", &plans, |own| own.customer_minutes, whole)?;
        figure(
            f,
            &money_label(&self.units, self.value_of_lost_load),
            &plans,
            |own| own.money,
            whole,
        )?;
        if !self.assumptions.is_empty() {
            let keys = self.assumptions.iter().map(|own| format!("`{}`", own.key));
            writeln!(f, "\nThis rests on defaults or examples; give your own in their place:")?;
            writeln!(f, "{}.", listed(keys, usize::MAX))?;
        }
        write!(f, "\np95 is the 95th percentile. CVaR is the mean of the worst 5 % of storms.")
    }
}

fn figure(
    f: &mut Formatter,
    title: &str,
    plans: &[(&str, &Outcomes)],
    pick: impl Fn(&Outcomes) -> Option<Statistics>,
    show: fn(f64) -> String,
) -> fmt::Result {
    let figures = plans.iter().map(|(_, own)| pick(own).map(|all| [all.mean, all.p95, all.cvar95]));
    let Some(figures) = figures.collect::<Option<Vec<_>>>() else { return Ok(()) };
    writeln!(f, "{title}")?;
    for (index, label) in ["  mean", "  p95", "  CVaR"].into_iter().enumerate() {
        let cells = figures.iter().map(|own| own[index]).map(|Estimate { value, low, high }| {
            let show = if high < 1e4 { show } else { whole };
            (show(value), format!("({}-{})", show(low), show(high)))
        });
        row(f, label, cells)?;
    }
    Ok(())
}

fn row(
    f: &mut Formatter,
    label: &str,
    cells: impl Iterator<Item = (String, String)>,
) -> fmt::Result {
    let cells =
        cells.map(|(value, interval)| format!("{value:>VALUE_WIDTH$} {interval:INTERVAL_WIDTH$}"));
    writeln!(f, "{}", format!("{label:LABEL_WIDTH$}{}", cells.collect::<String>()).trim_end())
}
