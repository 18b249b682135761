//! Everyday faults: one at a time, each in two stages.

use super::lost::Lost;
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::network::{Item, LineId};
use crate::wording::quoted;

const SWITCHING_HOURS: f64 = 1.0;

/// The everyday faults of one line.
pub(super) struct Faults {
    pub item: Item,
    pub per_year: f64,
    /// How many customers each one trips.
    pub customers: f64,
    /// What each one loses until the network is switched.
    tripped: Lost,
    /// How long it then waits for the repair, as a multiple of a scenario's length.
    pub waiting: f64,
}

impl Faults {
    /// Their loss in a year, if that line's damage loses `alone`.
    pub(super) fn yearly(&self, alone: Lost) -> Lost {
        (self.tripped + alone * self.waiting) * self.per_year
    }
}

/// Those of each line that has any.
pub(super) fn faults(evaluator: &Evaluator) -> Result<Vec<Faults>> {
    let study = evaluator.study();
    let (network, forest, risk) = (&study.network, study.network.forest(), &study.risk);
    let hours = study.operation.hours_per_period * study.operation.periods() as f64;
    let behind = |own: &dyn Fn(usize) -> f64| {
        forest.sums_below(&(0..network.buses().len()).map(own).collect::<Vec<_>>())
    };
    let shed = behind(&|bus| evaluator.unserved()[bus].shed / hours);
    let kw = behind(&|bus| evaluator.unserved()[bus].energy_kwh / hours);
    let customers = behind(&|bus| network.buses()[bus].customers.unwrap_or(0.0));

    // By bus: the top of what trips for a fault at it, and for one on the line above it.
    let mut tops = vec![[0; 2]; network.buses().len()];
    for &bus in forest.order() {
        tops[bus.index()] = forest.uplink(bus).map_or([bus.index(); 2], |up| {
            let (line, above) = (&network.lines()[up.line], &network.buses()[up.parent]);
            let always = above.source || above.kv != network.buses()[bus].kv;
            let upper_end = usize::from(line.from != up.parent);
            let ends = line.switches().map(|here| here && line.protective);
            [ends.contains(&true), ends[upper_end]]
                .map(|trips| if always || trips { bus.index() } else { tops[up.parent.index()][0] })
        });
    }

    let mut all = Vec::new();
    for (index, line) in network.lines().iter().enumerate() {
        let id = LineId::new(index);
        let Some(bus) = network.lower_end(id).filter(|_| study.hardening.can_fail(index)) else {
            continue;
        };
        let lacks = |what: &str| Error::Input(format!("line {} {what}", quoted(&line.id)));
        let rate = risk.faults_per_km_year;
        let by_length = line.length_km.map(|km| rate * km).or((rate == 0.0).then_some(0.0));
        let per_year = line.faults_per_year.or(by_length).ok_or_else(|| {
            lacks(
                "has no `length_km`, which `faults_per_km_year` needs; give that, or a \
                 `faults_per_year` of its own",
            )
        })?;
        if per_year == 0.0 {
            continue;
        }
        let repair = line.repair_hours.or(risk.repair_hours).ok_or_else(|| {
            lacks(
                "has everyday faults and no time to repair them; set `repair_hours` in \
                 [operation], or give the line its own",
            )
        })?;
        let (first, top) =
            (repair.min(risk.switching_hours.unwrap_or(SWITCHING_HOURS)), tops[bus.index()][1]);
        all.push(Faults {
            item: Item::Line(id),
            per_year,
            customers: customers[top],
            tripped: Lost([shed[top], kw[top], 60.0 * customers[top]]) * first,
            waiting: (repair - first) / hours,
        });
    }
    Ok(all)
}
