//! The tables of the study file. Each key is declared once, here.

use serde_json::{Value, json};

use super::columns::NetworkDraft;
use super::section::{ById, FromNode, Numbers, Reader, section};
use crate::error::Place;
use crate::io::cell::{Placed, Setting};
use crate::io::document::Node;
use crate::io::map::{Crs, Stated};
use crate::io::range::Range::{Among, NotNegative, Positive, Probability};
use crate::study::WIND;

/// The newest version of the study file that is understood.
pub(in crate::io) const FORMAT: usize = 1;

// `network` stays last: its files are read only if the keys before it are sound.
section!(StudyDraft at place {
    /// The version of this layout.
    format: Setting<usize>, also(|| json!({ "enum": [FORMAT], "default": FORMAT }));
    /// Shown in results; by default the file's name.
    name: String;
    /// The sign or the code of the currency that costs are in, such as "$" or "EUR".
    currency: Setting<String>;
    /// The unit of length in the text and the page; by default miles if a cost is given per mile.
    length_unit: Setting<String> => Among(&["km", "mile", "miles"]);
    /// What may fail.
    threat: ThreatDraft;
    /// How likely each class of item is to fail at an intensity.
    fragility: Vec<FragilityDraft>;
    /// What may be bought.
    hardening: HardeningDraft;
    /// How the damaged network is run.
    operation: OperationDraft;
    /// For the net present value and the benefit-cost ratio.
    economics: Option<EconomicsDraft>;
    /// How load and stored energy may turn out. Without any: one period at nominal load.
    scenarios("scenario"): Vec<ScenarioDraft>;
    /// Scenarios drawn by Latin hypercube sampling, in place of listed ones.
    sampling: Option<SamplingDraft>;
    /// Paths are relative to the study file.
    network: NetworkDraft;
});

section!(#[derive(Default)] ThreatDraft {
    /// The most lines that fail together.
    line_failures: Option<usize> = 0;
    /// The most generators that fail together.
    generator_failures: Option<usize> = 0;
    /// Failures for each km in one simulated storm, on lines without a failure_probability.
    failure_rate_per_km: Setting<f64> => NotNegative;
    /// In place of that, for each mile.
    failure_rate_per_mile: Setting<f64> => NotNegative;
    /// The class of lines that have no `fragility`.
    line_fragility: Setting<String>;
    /// Everyday faults, on lines without a faults_per_year.
    faults_per_km_year: Setting<f64> = 0.0 => NotNegative;
    /// In place of that, for each mile.
    faults_per_mile_year: Setting<f64> => NotNegative;
    /// Damage comes from any one of these.
    storms("storm"): Vec<StormDraft>;
    /// Zones from maps, laid over the bus coordinates.
    zones("zone"): Vec<ZoneDraft>;
});

section!(StormDraft at place {
    /// Shown in results.
    name: Option<String>;
    /// Where it strikes; by default everywhere.
    zones: Option<Vec<Placed<String>>>;
    /// By default that of `threat`.
    line_failures: Option<usize>;
    /// By default that of `threat`.
    generator_failures: Option<usize>;
    /// Times a year.
    annual_rate: Setting<f64> = 1.0 => NotNegative;
    /// In years, in place of annual_rate.
    return_period: Setting<f64> => Positive;
    /// Any word. It picks the fragility curves.
    hazard: Setting<String> = WIND.into();
    /// In the unit of the curves: one number, one for each zone, or the path of a GeoTIFF or ASCII grid.
    intensity: Setting<Intensity>;
    /// The coordinate system of that map, in place of the one that it states.
    crs: Setting<Crs>;
    /// By default that of `threat`.
    failure_rate_per_km: Setting<f64> => NotNegative;
    /// In place of that, for each mile.
    failure_rate_per_mile: Setting<f64> => NotNegative;
});

impl StormDraft {
    /// The zones that it names, as its reach or in its intensity, and where.
    pub(in crate::io) fn named_zones(&self) -> impl Iterator<Item = (&String, &Place)> {
        let reach = self.zones.iter().flatten().map(|zone| (&zone.value, &zone.place));
        let table = self.intensity.iter().flat_map(|intensity| &intensity.value.numbers.by_id);
        reach.chain(table.map(|(zone, value)| (zone, &value.place)))
    }
}

section!(FragilityDraft at place {
    /// The class, as the `fragility` column names it.
    name: Option<String>, required();
    /// The storms that the curve is for.
    hazard: Setting<String> = WIND.into();
    /// The intensity at which half of all parts fail.
    median: Setting<f64> => Positive;
    /// The standard deviation of the logarithm of the intensity at which a part fails.
    dispersion: Setting<f64> => Positive;
    /// In place of those two: pairs of an intensity and the chance that a part fails.
    points: Setting<Points>;
    /// A line has one part for each such length; by default it is one part.
    span_m: Setting<f64> => Positive;
});

section!(#[derive(Default)] HardeningDraft {
    /// The most that a plan may cost.
    budget: Setting<f64> = 0.0 => NotNegative;
    /// Ids that are hardened already.
    committed: Vec<Placed<String>>;
    /// Ids that cannot be hardened.
    excluded: Vec<Placed<String>>;
    /// Prices each line that has no cost.
    line_cost_per_km: Setting<f64> => NotNegative;
    /// In place of that, for each mile.
    line_cost_per_mile: Setting<f64> => NotNegative;
    /// Form sections between branch points and switches.
    automatic_sections: Setting<bool> = false;
    /// What the best plan has the least of.
    objective: Setting<String> = "worst_case".into() => Among(&["worst_case", "expected"]);
    /// What can be done to a line, under the objective "expected".
    measures("measure"): Vec<MeasureDraft>;
});

section!(MeasureDraft at place {
    /// Shown in results.
    name: Option<String>, required();
    /// Its cost for each km of line.
    cost_per_km: Setting<f64> => NotNegative;
    /// In place of that, for each mile.
    cost_per_mile: Setting<f64> => NotNegative;
    /// In place of those: a factor on the line's own cost.
    cost_factor: Setting<f64> => NotNegative;
    /// The share of faults that it prevents: one, or one for each hazard and for "everyday".
    effectiveness: Numbers => Probability, required();
});

section!(EconomicsDraft at place {
    /// A share, such as 0.07.
    discount_rate: Setting<f64> => Probability, required();
    /// For how long a plan saves.
    years: Setting<f64> => Positive, required();
});

section!(#[derive(Default)] OperationDraft {
    /// Per unit.
    voltage_min: Setting<f64> = 0.9 => NotNegative;
    /// Per unit.
    voltage_max: Setting<f64> = 1.1 => Positive;
    /// Per unit, and within the band of every bus.
    source_voltage: Setting<f64> = 1.0 => Positive;
    /// The length of each period of a scenario.
    hours_per_period: Setting<f64> = 1.0 => Positive;
    /// Whether kvar are shed in step with kW.
    reactive_shedding: Setting<String> = "proportional".into()
        => Among(&["proportional", "independent"]);
    /// Whether the operator opens and closes lines after damage.
    switching: Setting<bool> = false;
    /// Whether a fault takes out only its line, or all up to the nearest switches.
    isolation: Setting<String> = "line".into() => Among(&["line", "switches"]);
    /// Money for each kWh not served. It changes no plan.
    value_of_lost_load: Setting<f64> => NotNegative;
    /// How long an everyday fault takes to repair, on lines without their own.
    repair_hours: Setting<f64> => NotNegative;
    /// How long all behind the tripped switch is out after an everyday fault.
    switching_hours: Setting<f64> = 1.0 => NotNegative;
});

section!(ScenarioDraft at place {
    /// All add up to 1.
    probability: Setting<f64> => Probability;
    /// A factor on all load, for each period.
    load: Setting<Vec<f64>> => NotNegative, required();
    /// A factor on stored energy, or one for each storage id.
    storage: Numbers = 1.0 => NotNegative;
    /// By bus id: a further factor, or one for each period.
    bus_load: ById<Factors>;
});

section!(SamplingDraft at place {
    /// How many scenarios, all equally likely.
    count: Setting<usize>, required(), also(|| json!({ "minimum": 1 }));
    /// The same seed gives the same scenarios.
    seed: Setting<usize> = 0, also(|| json!({ "maximum": u32::MAX }));
    /// The mean factor on all load, for each period.
    load: Setting<Vec<f64>> = vec![1.0] => NotNegative;
    /// How far all load varies together, as a share.
    load_spread: Setting<f64> = 0.1 => Probability;
    /// How far each unit's stored energy varies, as a share. The default is the paper's.
    storage_spread: Setting<f64> = 0.2 => Probability;
    /// How far each bus varies besides: one share, or one for each bus id.
    bus_spread: Numbers = 0.0 => Probability;
});

/// One file of polygons.
pub(in crate::io) struct ZoneDraft {
    pub place: Place,
    pub file: String,
    pub polygons: Vec<Polygon>,
    pub crs: Stated,
}

pub(in crate::io) struct Polygon {
    pub zone: String,
    /// The corners of each outline and hole.
    pub rings: Vec<Vec<[f64; 2]>>,
}

/// Numbers, or else the path of a map.
#[derive(Default)]
pub(in crate::io) struct Intensity {
    pub numbers: Numbers,
    pub map: Option<String>,
}

impl FromNode for Intensity {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        Some(match node.as_str().filter(|text| text.trim().parse::<f64>().is_err()) {
            Some(path) => Self { map: Some(path.to_owned()), ..Self::default() },
            None => Self { numbers: Numbers::read(node, reader)?, map: None },
        })
    }

    fn schema() -> Value {
        let by_zone = json!({ "type": "number", "minimum": 0 });
        json!({ "type": ["string", "number", "object"], "minimum": 0, "additionalProperties": by_zone })
    }
}

/// One or more pairs of numbers.
pub(in crate::io) struct Points(pub Vec<[f64; 2]>);

impl FromNode for Points {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        if node.items().len() == 0 || node.items().any(|pair| pair.items().len() != 2) {
            let example = "such as [[30, 0], [60, 0.5]]";
            let message =
                format!("`{}` must be pairs of intensity and chance, {example}", node.key);
            reader.findings.fault(&node.place(), message);
            return None;
        }
        let pair = |pair| Vec::<f64>::read(pair, reader)?.try_into().ok();
        node.items().map(pair).collect::<Option<_>>().map(Self)
    }

    fn schema() -> Value {
        let number = json!({ "type": "number", "minimum": 0 });
        let pair = json!({ "type": "array", "items": number, "minItems": 2, "maxItems": 2 });
        json!({ "type": "array", "items": pair, "minItems": 1 })
    }
}

/// The further factor on one bus's load.
pub(in crate::io) enum Factors {
    Constant(f64),
    ByPeriod(Vec<f64>),
}

impl FromNode for Factors {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        match node.is_list() {
            true => FromNode::read(node, reader).map(Self::ByPeriod),
            false => FromNode::read(node, reader).map(Self::Constant),
        }
    }

    fn schema() -> Value {
        json!({ "type": ["number", "array"], "minimum": 0, "items": { "type": "number", "minimum": 0 } })
    }
}
