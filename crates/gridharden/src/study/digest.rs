//! A fingerprint of a study.
//!
//! Every field of every part is named here, or beside its struct if it is private. Only the warnings
//! and what follows from other fields are left out.

use sha2::Sha256;

use super::hardening::{Effect, Project};
use super::{
    BusLoad, Failures, Isolation, Operation, ReactiveShedding, Scenario, Storm, Study, Threat,
};
use super::{Curve, Discounting, Fragility, Measure, Objective, Risk, Units, WIND};
use crate::encoding::{Encode, digest_of, encode_fields};
use crate::network::{Bus, Element, Exposure, Generator, Item, Line, Storage};

impl Study {
    /// A SHA-256 digest, in 64 hexadecimal digits, of all that bears on this study's results.
    ///
    /// It covers the name and every value that was read, with the budget and the failure counts as
    /// they now stand. It does not depend on where the files lie or on how they are formatted, so
    /// it leaves out the warnings, which name both. A key that a later version adds changes it only
    /// if the study gives that key another value than its default.
    pub fn digest(&self) -> String {
        digest_of(self)
    }
}

encode_fields!(Study { name, network, operation, hardening, threat, budget, value_of_lost_load,
    risk = std::sync::Arc::new(Risk::default()), units = Units::default() }
    except { file_objects, warnings });
encode_fields!(Units { currency, miles });
encode_fields!(Risk {
    objective,
    measures,
    faults_per_km_year,
    repair_hours,
    switching_hours,
    discounting,
});
encode_fields!(Measure { name, cost_per_km, cost_factor, effectiveness, by_hazard });
encode_fields!(Discounting { rate, years });
encode_fields!(Bus {
    id,
    kv,
    p_kw,
    q_kvar,
    weight,
    source,
    capacitor_kvar,
    voltage_min,
    voltage_max,
    customers,
    position,
});
encode_fields!(Line {
    id,
    aliases,
    from,
    to,
    r_ohm,
    x_ohm,
    p_max_kw,
    q_max_kvar,
    regulation,
    closed,
    switch,
    operable = *switch || !*closed,
    protective = false,
    switch_at = [true; 2],
    candidate = false,
    length_km,
    faults_per_year = None,
    repair_hours = None,
    section,
    exposure,
});
encode_fields!(Generator { id, bus, p_max_kw, q_min_kvar, q_max_kvar, grid_forming, candidate = false, exposure });
encode_fields!(Storage { id, bus, p_max_kw, q_max_kvar, energy_kwh, efficiency, grid_forming, candidate = false, cost = 1.0 });
encode_fields!(Exposure {
    vulnerable, cost, priced = true, zones, failure_probability, importance, fragility = None,
});
encode_fields!(Project { name, items, cost, effect = Effect::Protect } except { only });
encode_fields!(Operation { source_voltage, hours_per_period, reactive_shedding, switching = false, isolation = Isolation::Line, scenarios });
encode_fields!(Scenario { probability, load, storage, bus_load });
encode_fields!(Threat {
    failures, storms, failure_rate_per_km, fragility = Vec::new(), line_fragility = None,
} except { outlines });
encode_fields!(Fragility { name, hazard, curve, span_m });
encode_fields!(Failures { lines, generators });
encode_fields!(Storm {
    name, zones, line_failures, generator_failures,
    annual_rate = 1.0, hazard = WIND.to_owned(), intensity = None, failure_rate_per_km = None,
});

impl Encode for Curve {
    fn encode(&self, hasher: &mut Sha256) {
        match self {
            Self::Lognormal { median, dispersion } => {
                ("lognormal", (median, dispersion)).encode(hasher)
            }
            Self::Points(points) => ("points", points).encode(hasher),
        }
    }
}

impl Encode for Item {
    fn encode(&self, hasher: &mut Sha256) {
        Element::from(*self).encode(hasher);
    }
}

impl Encode for Element {
    fn encode(&self, hasher: &mut Sha256) {
        match self {
            Self::Line(line) => ("line", line).encode(hasher),
            Self::Generator(generator) => ("generator", generator).encode(hasher),
            Self::Storage(storage) => ("storage", storage).encode(hasher),
        }
    }
}

impl Encode for Effect {
    fn encode(&self, hasher: &mut Sha256) {
        match self {
            Self::Protect => "protect".encode(hasher),
            Self::Build(element) => ("build", element).encode(hasher),
        }
    }
}

impl Encode for Objective {
    fn encode(&self, hasher: &mut Sha256) {
        self.name().encode(hasher);
    }
}

impl Encode for Isolation {
    fn encode(&self, hasher: &mut Sha256) {
        self.name().encode(hasher);
    }
}

impl Encode for ReactiveShedding {
    fn encode(&self, hasher: &mut Sha256) {
        match self {
            Self::Proportional => "proportional".encode(hasher),
            Self::Independent => "independent".encode(hasher),
        }
    }
}

impl Encode for BusLoad {
    fn encode(&self, hasher: &mut Sha256) {
        match self {
            Self::Uniform => "uniform".encode(hasher),
            Self::ByBus(factors) => ("by bus", factors).encode(hasher),
            Self::ByBusAndPeriod(factors) => ("by bus and period", factors).encode(hasher),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::study::Study;

    /// It gives its reactive limits, since their defaults depend on the platform's trigonometry.
    const STUDY: &str = r#"
        name = "pinned"
        threat = { line_failures = 1, storm = [{ name = "gale" }] }
        hardening.budget = 2
        scenario = [{ load = [1, 0.5] }]
        [network]
        buses = [{ id = "s", kv = 11, source = true }, { id = "a", kv = 11, p_kw = 100 }]
        lines = [{ id = "L", from = "s", to = "a", r_ohm = 0.5, cost = 2 }]
        generators = [{ id = "G", bus = "a", p_max_kw = 9, q_min_kvar = 0, q_max_kvar = 4, cost = 1 }]
        storage = [{ id = "S", bus = "a", p_max_kw = 9, q_max_kvar = 4, energy_kwh = 20 }]
    "#;

    #[test]
    fn a_study_keeps_its_digest_from_version_to_version() {
        assert_eq!(
            Study::from_toml(STUDY).unwrap().digest(),
            "f9057e7e82b4123f7a4d1dc0800961cf60b4d3c1f9ad41b1e99d3264be0b65bd",
            "give a new field its default in `encode_fields!`, as `field = default`"
        );
    }
}
