//! The keys that a planner adds next. A first study has them as comments that work as they stand.

/// Under `[threat]`. A rate for each km needs lengths, so without them a curve gives the chance.
pub(super) fn threat(has_lengths: bool) -> &'static str {
    match has_lengths {
        true => {
            "# For `gridharden simulate` and the expected loss, give the failures for each km in one\n\
             # storm, and the everyday faults for each km in a year, which need `repair_hours` below.\n\
             # failure_rate_per_km = 0.05\n\
             # faults_per_km_year = 0.1\n"
        }
        false => {
            "# For `gridharden simulate` and the expected loss, lines need a chance of failing. Give\n\
             # each a `failure_probability`, or use this key with the curve and the storm at the end.\n\
             # line_fragility = \"pole\"\n"
        }
    }
}

pub(super) const HARDENING: &str = "\
    # Harden whole sections, from one branch point or switch to the next, in place of single spans.\n\
    # automatic_sections = true\n\
    # Plan for the least loss in an average year, in place of the least loss in the worst case.\n\
    # objective = \"expected\"\n";

pub(super) const OPERATION: &str = "\
    # The hours until a storm's damage is repaired (1 if not given), and those for an everyday fault.\n\
    # hours_per_period = 24\n\
    # repair_hours = 4\n\
    # The money that each kWh not served is counted as.\n\
    # value_of_lost_load = 10\n";

/// Tables, which must follow all plain keys.
pub(super) fn tables(has_lengths: bool) -> String {
    let measures = "\
        # With the objective \"expected\", a plan chooses among measures. Each costs a multiple of\n\
        # the line's cost, and prevents a share of its faults.\n\
        # [[hardening.measure]]\n# name = \"stronger poles\"\n# cost_factor = 0.3\n# effectiveness = 0.6\n\
        # [[hardening.measure]]\n# name = \"underground\"\n# cost_factor = 1\n# effectiveness = 0.98\n";
    let curve = "\n\
        # The chance that a line fails rises with the wind speed, from none at 20 to 10 % at 50.\n\
        # [[fragility]]\n# name = \"pole\"\n# points = [[20, 0], [50, 0.1]]\n\
        # [[threat.storm]]\n# name = \"gale\"\n# intensity = 30\n";
    format!("{measures}{}", if has_lengths { "" } else { curve })
}
