//! The keys that go by the mile. Each stands in for one that goes by the km, which the checks read.

use super::{Placed, StudyDraft};
use crate::io::findings::Findings;
use crate::study::{KM_PER_MILE, Units};

impl StudyDraft {
    pub(in crate::io) fn convert_miles(&mut self, findings: &mut Findings) {
        macro_rules! convert {
            ($table:expr, $per_mile:ident, $per_km:ident) => {
                if let Some(Placed { place, .. }) = $table.$per_mile.clone() {
                    if $table.$per_km.is_some() {
                        let (one, other) = (stringify!($per_mile), stringify!($per_km));
                        findings.fault(
                            &place,
                            format!("there are both `{one}` and `{other}`; keep one"),
                        );
                    } else if let Some(value) = $table.$per_mile(findings) {
                        $table.$per_km = Some(Placed { value: value / KM_PER_MILE, place });
                    }
                }
            };
        }
        convert!(self.threat, failure_rate_per_mile, failure_rate_per_km);
        convert!(self.threat, faults_per_mile_year, faults_per_km_year);
        convert!(self.hardening, line_cost_per_mile, line_cost_per_km);
        for storm in &mut self.threat.storms {
            convert!(storm, failure_rate_per_mile, failure_rate_per_km);
        }
        for measure in &mut self.hardening.measures {
            convert!(measure, cost_per_mile, cost_per_km);
        }
    }

    pub(in crate::io) fn units(&self, findings: &mut Findings) -> Units {
        /// Room for a code or a word, and not for a sentence.
        const LONGEST_CURRENCY: usize = 8;
        let currency = self.currency.as_ref().filter(|own| !own.value.trim().is_empty());
        if let Some(Placed { value, place }) = currency
            && value.trim().chars().count() > LONGEST_CURRENCY
        {
            let message = format!(
                "`currency` is {}; give a sign or a code of up to {LONGEST_CURRENCY} letters, such \
                 as \"$\" or \"EUR\"",
                crate::wording::quoted(value)
            );
            findings.fault(place, message);
        }
        let hardening = &self.hardening;
        let priced_by_mile = hardening.line_cost_per_mile.is_some()
            || hardening.measures.iter().any(|measure| measure.cost_per_mile.is_some());
        Units {
            currency: currency.map(|own| own.value.trim().to_owned()),
            miles: self.length_unit(findings).map_or(priced_by_mile, |unit| unit != "km"),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::assert_close;
    use crate::{Options, Report, Study, solve};

    fn study(keys: &str) -> crate::Result<Study> {
        Study::from_toml(&format!(
            r#"{keys}
            threat.line_failures = 1
            hardening.budget = 5e6
            [network]
            buses = [{{ id = "s", kv = 11, source = true }}, {{ id = "a", kv = 11, p_kw = 9 }}]
            lines = [{{ id = "L", from = "s", to = "a", length_km = 16.09344 }}]"#
        ))
    }

    #[test]
    fn a_study_in_dollars_and_miles_is_reported_in_them() {
        let keys = "currency = '$'\nhardening.line_cost_per_mile = 480_000\nthreat.failure_rate_per_mile = 1.609344";
        let study = study(keys).unwrap();
        assert_close(study.threat.failure_rate_per_km.unwrap(), 1.0, "rate");
        let solution = solve(&study, &Options::default()).unwrap();
        assert_close(solution.plan.cost, 4.8e6, "cost");
        assert!(solution.to_string().contains("$4,800,000 for 10 miles"), "{solution}");
        let html = Report::new(&study, &solution).unwrap().html().replace('\u{a0}', " ");
        assert!(html.contains("$4.8 million for 10 miles") && html.contains("$480,000"));
    }

    #[test]
    fn a_key_by_the_mile_is_checked_under_its_own_name() {
        let refusal = |keys| study(keys).unwrap_err().to_string();
        let both = refusal("hardening.line_cost_per_mile = 1\nhardening.line_cost_per_km = 1");
        assert!(both.contains("both `line_cost_per_mile` and `line_cost_per_km`"), "{both}");
        assert!(refusal("threat.faults_per_mile_year = -1").contains("faults_per_mile_year"));
        assert!(refusal("length_unit = 'feet'").contains("length_unit"));
        assert!(refusal("currency = 'thousands of dollars'").contains("give a sign or a code"));
    }
}
