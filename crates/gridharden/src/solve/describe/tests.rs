//! A result whose last dispatch is cut short.

use super::*;
use crate::study::Plan;
use crate::testing::{self, Enumeration, Feeder, seeds};
use crate::{Options, Report, assess};

#[test]
fn a_worst_case_that_there_is_no_time_to_dispatch_keeps_true_bounds_and_has_a_page() {
    let mut cut_short = 0;
    for seed in seeds(30) {
        let (study, options) = (&Feeder::sized(seed, 4..9).study(), &Options::default());
        let (damage, shed) = Enumeration::new(study).sheds.swap_remove(0);
        let (evaluator, monitor) = (&Evaluator::new(study), &Monitor::start(options).unwrap());
        let found = Found { plan: Plan::default(), damage, lower: 0.0, upper: 2.0 * shed };
        let past = &Stop { deadline: Some(Instant::now()), ..Stop::default() };
        let describer = Describer { study, evaluator, monitor };
        let checked = describer.check(Question::GivenPlan, &found, past, past, None).unwrap();
        assert!(checked.lower <= shed + testing::noise(shed), "seed {seed}");
        if checked.loss.is_none() {
            assert_eq!(checked.status, Status::TimeLimit);
            let mut result = assess(study, &[""; 0], options).unwrap();
            (result.status, result.objective) = (checked.status, 0.0);
            (result.worst_case_impact, result.ac_check) = (None, None);
            assert!(Report::new(study, &result).unwrap().html().contains("</html>"));
            cut_short += 1;
        }
    }
    assert!(cut_short > 0);
}
