//! What `--out` writes for expected loss and for a simulation.

use super::Filing;
use crate::report::chart;
use crate::report::export::{point_suffix, result_json, solutions_json};

impl Filing {
    /// The name and the text of every file.
    pub(in crate::report) fn files(&self) -> Vec<(String, String)> {
        let (contents, weighted) = (&self.contents, self.is_weighted());
        let mut files = match &self.simulation {
            Some(simulation) => vec![
                result_json(simulation),
                ("storm-statistics.svg".into(), chart::storm_statistics(simulation, weighted)),
            ],
            None => {
                let curve =
                    chart::cost_against_loss(&contents.solutions, contents.is_sweep, weighted);
                vec![solutions_json(contents), ("budget-curve.svg".into(), curve)]
            }
        };
        files
            .extend(self.tables().iter().map(|table| (format!("{}.csv", table.name), table.csv())));
        for index in 0..contents.cases.len() {
            let solution = contents.solutions.get(index);
            let point = solution.filter(|_| contents.is_sweep).map_or(String::new(), point_suffix);
            files.extend(self.geojson(index).map(|text| (format!("network{point}.geojson"), text)));
            files.push((format!("map{point}.svg"), self.figure(index, self.hazards.first())));
            let yearly = solution.and_then(|solution| solution.yearly.as_ref());
            if let Some(yearly) = yearly.filter(|yearly| !yearly.return_curve.is_empty()) {
                let curve = chart::return_periods(&yearly.return_curve, weighted);
                files.push((format!("return-periods{point}.svg"), curve));
            }
        }
        for hazard in self.hazards.iter().filter(|_| !contents.is_sweep && self.hazards.len() > 1) {
            let cause = hazard.storm.map_or("everyday".into(), |number| format!("storm-{number}"));
            files.push((format!("map-{cause}.svg"), self.figure(0, Some(hazard))));
        }
        files
    }
}
