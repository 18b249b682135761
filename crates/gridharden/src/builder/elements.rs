//! Buses, lines and units as a program gives them and reads them back. A field is a table's column.

use serde::ser::Error;
use serde::{Serialize, Serializer};

/// Declares an element, with a constructor for what is `required` and a setter for each other field.
macro_rules! element {
    (
        $(#[$doc:meta])* $name:ident,
        required { $($(#[$r_doc:meta])* $required:ident: $r_type:ty = $given:ty,)* }
        defaulted { $($(#[$d_doc:meta])* $defaulted:ident: $d_type:ty = $default:expr,)* }
        optional { $($(#[$o_doc:meta])* $optional:ident: $o_type:ty = $set:ty,)* }
        $(zones { $(#[$z_doc:meta])* $zones:ident })?
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$r_doc])* pub $required: $r_type,)*
            $($(#[$d_doc])* pub $defaulted: $d_type,)*
            $($(#[$o_doc])* pub $optional: Option<$o_type>,)*
            $(
                $(#[$z_doc])*
                #[serde(rename = "zone", serialize_with = "one_zone")]
                pub $zones: Vec<String>,
            )?
        }

        impl $name {
            /// One whose other fields have the defaults of a study file.
            pub fn new($($required: $given),*) -> Self {
                Self {
                    $($required: $required.into(),)*
                    $($defaulted: $default,)*
                    $($optional: None,)*
                    $($zones: Vec::new(),)?
                }
            }

            $(
                $(#[$d_doc])*
                #[must_use]
                pub fn $defaulted(self, $defaulted: $d_type) -> Self {
                    Self { $defaulted, ..self }
                }
            )*

            $(
                $(#[$o_doc])*
                #[must_use]
                pub fn $optional(self, $optional: $set) -> Self {
                    Self { $optional: Some($optional.into()), ..self }
                }
            )*

            $(
                /// The zone that it lies in, for storms.
                #[must_use]
                pub fn zone(self, zone: impl Into<String>) -> Self {
                    Self { $zones: vec![zone.into()], ..self }
                }
            )?
        }
    };
}

fn one_zone<S: Serializer>(zones: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    match zones {
        [] | [_] => zones.first().serialize(serializer),
        _ => Err(S::Error::custom(format!(
            "`zones` is {zones:?}, but only a map can put an item in several zones; keep one"
        ))),
    }
}

element! {
    /// A bus, with its load.
    Bus,
    required {
        /// Its name, which no other bus has.
        id: String = impl Into<String>,
        /// Its voltage, line to line.
        kv: f64 = f64,
    }
    defaulted {
        /// Its load, 0 by default. A negative load is generation that can be curtailed.
        p_kw: f64 = 0.0,
        /// Its reactive load, 0 by default.
        q_kvar: f64 = 0.0,
        /// How much each kWh that is shed here counts, 1 by default.
        weight: f64 = 1.0,
        /// Whether it is a substation. By default it is not.
        source: bool = false,
        /// Its capacitors, 0 by default.
        capacitor_kvar: f64 = 0.0,
    }
    optional {
        /// Its lowest voltage in per unit. By default that is the study's.
        voltage_min: f64 = f64,
        /// Its highest voltage in per unit. By default that is the study's.
        voltage_max: f64 = f64,
        /// How many customers it has.
        customers: f64 = f64,
        /// Its first coordinate. In degrees, that is the longitude.
        x: f64 = f64,
        /// Its second coordinate.
        y: f64 = f64,
    }
}

element! {
    /// A line between two buses.
    Line,
    required {
        /// Its name, which no other line or generator has.
        id: String = impl Into<String>,
        /// The id of the bus at one end.
        from: String = impl Into<String>,
        /// The id of the bus at the other end.
        to: String = impl Into<String>,
    }
    defaulted {
        /// Its resistance at the voltage of the `to` bus, 0 by default.
        r_ohm: f64 = 0.0,
        /// Its reactance at the voltage of the `to` bus, 0 by default.
        x_ohm: f64 = 0.0,
        /// A regulator's range in per unit, 0 by default.
        regulation: f64 = 0.0,
        /// Whether it is closed, as it is by default. An open line is a tie.
        closed: bool = true,
        /// Whether it is a switch or has one. By default it is not.
        switch: bool = false,
        /// Whether its switch trips by itself. By default it does not.
        protective: bool = false,
        /// Whether it is a tie that exists only if the plan builds it. By default it is not.
        candidate: bool = false,
        /// Whether it can fail, as it can by default.
        vulnerable: bool = true,
    }
    optional {
        /// Whether the operator may set it either way. By default, if it is a switch or is open.
        operable: bool = bool,
        /// The end that has its switch: `from`, `to` or, by default, `both`.
        switch_at: String = impl Into<String>,
        /// Its rating in both directions. By default there is no limit.
        p_max_kw: f64 = f64,
        /// Its reactive rating in both directions. By default there is no limit.
        q_max_kvar: f64 = f64,
        /// The cost of hardening it. By default that is 1, or follows from the study's cost per km.
        cost: f64 = f64,
        /// Its length.
        length_km: f64 = f64,
        /// Its everyday faults. By default they follow from the study's rate per km.
        faults_per_year: f64 = f64,
        /// How long an everyday fault takes to repair. By default that is the study's.
        repair_hours: f64 = f64,
        /// The name of the lines that it is hardened with.
        section: String = impl Into<String>,
        /// Its chance of failing in one simulated storm.
        failure_probability: f64 = f64,
        /// Its class, which picks its fragility curves.
        fragility: String = impl Into<String>,
        /// Your own index for ranking.
        importance: f64 = f64,
    }
    zones {
        /// The zones that it lies in. Only a map can give more than one.
        zones
    }
}

element! {
    /// A generator.
    Generator,
    required {
        /// Its name, which no other line or generator has.
        id: String = impl Into<String>,
        /// The id of its bus.
        bus: String = impl Into<String>,
        /// The most that it can give.
        p_max_kw: f64 = f64,
    }
    defaulted {
        /// Whether it can energise an island alone, as it can by default.
        grid_forming: bool = true,
        /// Whether it exists only if the plan builds it. By default it exists.
        candidate: bool = false,
        /// Whether it can fail, as it can by default.
        vulnerable: bool = true,
    }
    optional {
        /// Its least reactive power, 0 or less. The default is that of a power factor of 0.9.
        q_min_kvar: f64 = f64,
        /// Its most reactive power. The default is that of a power factor of 0.9.
        q_max_kvar: f64 = f64,
        /// The cost of hardening it, 1 by default.
        cost: f64 = f64,
        /// Its chance of failing in one simulated storm.
        failure_probability: f64 = f64,
        /// Its class, which picks its fragility curves.
        fragility: String = impl Into<String>,
        /// Your own index for ranking.
        importance: f64 = f64,
    }
    zones {
        /// The zones that it lies in. Only a map can give more than one.
        zones
    }
}

element! {
    /// A storage unit.
    Storage,
    required {
        /// Its name, which no other storage unit has.
        id: String = impl Into<String>,
        /// The id of its bus.
        bus: String = impl Into<String>,
        /// The most that it can give.
        p_max_kw: f64 = f64,
        /// What it holds when the damage strikes.
        energy_kwh: f64 = f64,
    }
    defaulted {
        /// The efficiency of discharging, 1 by default.
        efficiency: f64 = 1.0,
        /// Whether it can energise an island alone, as it can by default.
        grid_forming: bool = true,
        /// Whether it exists only if the plan builds it. By default it exists.
        candidate: bool = false,
    }
    optional {
        /// Its most reactive power, of either sign. The default is that of a power factor of 0.9.
        q_max_kvar: f64 = f64,
        /// The cost of building a candidate, 1 by default.
        cost: f64 = f64,
    }
}
