//! What a column measures, and the units that people write it in.

use unicode_normalization::UnicodeNormalization;

use super::number::{CURRENCY_CODES, CURRENCY_SIGNS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    /// Text, a flag, or a number that is never converted.
    Plain,
    Voltage,
    Power,
    /// Of a line. One in kVA limits its kW.
    Rating,
    Reactive,
    Energy,
    Impedance,
    Length,
    Money,
    Count,
    /// A share that may be small, such as a probability.
    Share,
    /// A ratio near 1, such as an efficiency.
    PerUnit,
}

/// How a written number becomes one in its column's own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    pub factor: f64,
    /// Whether it must also be multiplied by the row's length in km.
    pub per_km: bool,
}

type Spellings = &'static [(&'static str, f64)];

const VOLTAGE: Spellings = &[("kv kvll kilovolt", 1.0), ("v vll volt", 1e-3)];
const POWER: Spellings = &[("kw kwe kilowatt", 1.0), ("mw mwe megawatt", 1e3), ("w watt", 1e-3)];
const APPARENT: Spellings = &[("kva", 1.0), ("mva", 1e3)];
const REACTIVE: Spellings = &[("kvar", 1.0), ("mvar", 1e3), ("var", 1e-3)];
const ENERGY: Spellings = &[("kwh", 1.0), ("mwh", 1e3), ("wh", 1e-3)];
const IMPEDANCE: Spellings = &[("ohm", 1.0), ("mohm milliohm", 1e-3)];
const LENGTH: Spellings = &[
    ("km kilometre kilometer", 1.0),
    ("m metre meter", 1e-3),
    ("mi mile", 1.609344),
    ("ft feet foot", 0.0003048),
    ("kft 1000ft", 0.3048),
    ("yd yard", 0.0009144),
];
const MULTIPLES: Spellings =
    &[("k 000 1000 x1000 thousand tsd", 1e3), ("m mm mn mio million", 1e6)];
const RATIO: Spellings = &[("pu perunit fraction", 1.0), ("percent pct", Unit::PER_CENT.factor)];
/// Units that no column can be converted from, since that needs more than its row says.
const OTHERS: Spellings = &[("a amp ampere ka kvln hp", 1.0)];

impl Unit {
    pub(super) const OWN: Self = Self { factor: 1.0, per_km: false };
    pub(super) const PER_CENT: Self = Self { factor: 0.01, per_km: false };
}

impl Quantity {
    /// The unit of such a column, where its name ends in one.
    pub(super) fn symbol(self) -> Option<&'static str> {
        match self {
            Self::Voltage => Some("kV"),
            Self::Power | Self::Rating => Some("kW"),
            Self::Reactive => Some("kvar"),
            Self::Energy => Some("kWh"),
            Self::Impedance => Some("ohm"),
            Self::Length => Some("km"),
            Self::Plain | Self::Money | Self::Count | Self::Share | Self::PerUnit => None,
        }
    }

    /// The unit that these [`letters`] spell.
    pub(super) fn unit(self, text: &str) -> Option<Unit> {
        if let (Self::Impedance | Self::Money, Some((own, length))) =
            (self, text.rsplit_once("per"))
            && let Some(km) = find(LENGTH, length)
        {
            let factor = if own.is_empty() { 1.0 } else { self.factor(own)? };
            return Some(Unit { factor: factor / km, per_km: true });
        }
        // `Length / km` is a length in km.
        let factor = self.factor(text).or_else(|| self.factor(text.strip_prefix("per")?))?;
        Some(Unit { factor, per_km: false })
    }

    fn factor(self, text: &str) -> Option<f64> {
        match self {
            Self::Plain => None,
            Self::Voltage => find(VOLTAGE, text),
            Self::Power => find(POWER, text),
            Self::Rating => find(POWER, text).or(find(APPARENT, text)),
            Self::Reactive => find(REACTIVE, text),
            Self::Energy => find(ENERGY, text),
            Self::Impedance => find(IMPEDANCE, text),
            Self::Length => find(LENGTH, text),
            Self::Money => money(text),
            Self::Count => find(MULTIPLES, text).or(find(&[("no count number", 1.0)], text)),
            Self::Share | Self::PerUnit => find(RATIO, text),
        }
    }
}

/// Whether these [`letters`] spell a unit of anything.
pub(super) fn is_unit(text: &str) -> bool {
    let all = [VOLTAGE, POWER, APPARENT, REACTIVE, ENERGY, IMPEDANCE, LENGTH, RATIO, OTHERS];
    let is_simple =
        |text| all.iter().any(|units| find(units, text).is_some()) || money(text).is_some();
    is_simple(text)
        || text
            .split_once("per")
            .is_some_and(|(own, by)| is_simple(own) || own.is_empty() && !by.is_empty())
}

fn find(units: Spellings, text: &str) -> Option<f64> {
    let spells = |name| name == text || Some(name) == text.strip_suffix('s');
    units.iter().find(|(names, _)| names.split(' ').any(spells)).map(|&(_, factor)| factor)
}

/// `usd`, `k¤` or `eurmillion`. No currency is converted into another.
fn money(text: &str) -> Option<f64> {
    let names = ["¤", "us¤", "dollars", "dollar", "euros", "euro"];
    let mut rests = names
        .into_iter()
        .chain(CURRENCY_CODES)
        .flat_map(|name| [text.strip_prefix(name), text.strip_suffix(name)].into_iter().flatten());
    let multiple = |rest: &str| if rest.is_empty() { Some(1.0) } else { find(MULTIPLES, rest) };
    rests.find_map(multiple).or(find(MULTIPLES, text))
}

/// In lower case and without accents, with signs spelled out: `PeakLoad ($/Ω)` has five.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for letter in text.nfkd().filter(|&c| !unicode_normalization::char::is_combining_mark(c)) {
        match letter {
            'Ω' => spaced += " ohm ",
            '%' => spaced += " percent ",
            '/' => spaced += " per ",
            '#' => spaced += " no ",
            _ if CURRENCY_SIGNS.contains(&letter) => spaced += " ¤ ",
            _ if !letter.is_alphanumeric() => spaced.push(' '),
            _ => {
                if after_lower && letter.is_uppercase() {
                    spaced.push(' ');
                }
                spaced.extend(letter.to_lowercase());
            }
        }
        after_lower = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The [`words`], joined.
pub(super) fn letters(text: &str) -> String {
    words(text).concat()
}
