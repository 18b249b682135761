//! What one heading means: `Peak load (MW)` is `p_kw`, times 1000.

use crate::io::cell::Kind;
use crate::io::draft::{Fields, ID, Key};
use crate::io::number::is_bare;
use crate::io::quantity::{Quantity, Unit, is_unit, letters, words};

/// Longer text is a note.
const LONGEST: usize = 120;
/// Words that change nothing in what a column holds. Nor does a year.
const FILLERS: [&str; 22] = [
    "average",
    "avg",
    "base",
    "conductor",
    "connected",
    "existing",
    "forecast",
    "est",
    "estimated",
    "in",
    "installed",
    "is",
    "nameplate",
    "nom",
    "nominal",
    "of",
    "peak",
    "rated",
    "series",
    "summer",
    "total",
    "winter",
];
/// What may follow the name of a thing, in a heading for its id.
const ID_WORDS: [&str; 8] = ["id", "idno", "code", "no", "nr", "num", "number", "name"];

#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub key: &'static Key,
    pub kind: Kind,
    /// Of two headings for one column, the lower rank is taken. 0 is the column's own name.
    pub rank: usize,
    pub scale: Scale,
    /// Whether true here is false in the column, as with `Open` for `closed`.
    pub is_opposite: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    Given(Unit),
    /// The column has a unit, and the heading names none.
    Missing,
    /// The heading names a unit that cannot be converted.
    Foreign,
}

impl Meaning {
    fn new(key: &'static Key, kind: Kind, scale: Scale) -> Self {
        let rank = match scale {
            Scale::Given(_) => 1,
            Scale::Missing => 2,
            Scale::Foreign => 3,
        };
        Self { key, kind, rank, scale, is_opposite: false }
    }

    pub(super) fn is_id(&self) -> bool {
        self.key.name == ID.name
    }
}

/// `below` is the cell under the heading, if the header has a second row.
pub(super) fn meaning<F: Fields>(heading: &str, below: &str) -> Option<Meaning> {
    // Every cell of the first rows is tried as a heading, and most are numbers.
    let is_number = below.is_empty() && is_bare(heading);
    if is_number || heading.len() + below.len() > LONGEST {
        return None;
    }
    if let Some(meaning) = of_whole::<F>(&format!("{heading} {below}")) {
        return Some(meaning);
    }
    let bracket = heading.split_once(['(', '[']);
    let (name, remark) = if below.is_empty() { bracket? } else { (heading, below) };
    let Some(own) = meaning::<F>(name, "") else {
        // `R` under `Impedance (Ω)`.
        let unit = bracket.map_or("", |(_, unit)| unit);
        return meaning::<F>(&format!("{} ({unit}", Some(below).filter(|b| !b.is_empty())?), "");
    };
    let (remark, quantity) = (letters(remark), own.key.quantity);
    let agrees = match own.scale {
        _ if quantity == Quantity::Plain || remark.is_empty() => true,
        Scale::Given(unit) => quantity.unit(&remark) == Some(unit) || !is_unit(&remark),
        Scale::Missing | Scale::Foreign => false,
    };
    let scale = if agrees { own.scale } else { Scale::Foreign };
    let least = if below.is_empty() { Meaning::new(own.key, own.kind, scale).rank } else { 0 };
    Some(Meaning { scale, rank: own.rank.max(least), ..own })
}

fn of_whole<F: Fields>(heading: &str) -> Option<Meaning> {
    let columns = || F::COLUMNS.iter().map(|column| (&column.key, column.kind));
    let mut keys = columns().chain([(&ID, Kind::Text)]);
    if let Some((key, kind)) = keys.find(|(key, _)| bare(heading).eq(bare(key.name))) {
        let per_cent = key.quantity.unit("percent").filter(|_| heading.contains('%'));
        let scale = Scale::Given(per_cent.unwrap_or(Unit::OWN));
        return Some(Meaning { rank: 0, ..Meaning::new(key, kind, scale) });
    }
    let is_year = |word: &str| word.parse().is_ok_and(|year: u32| (1990..2100).contains(&year));
    let mut words = words(heading);
    words.retain(|word| !FILLERS.contains(&word.as_str()) && !is_year(word));
    let text = words.concat();
    // `Line length` is `Length`.
    let after_noun = || F::NOUNS.iter().filter_map(|noun| text.strip_prefix(noun));
    let texts = || after_noun().chain([text.as_str()]).filter(|text| !text.is_empty());
    let found = columns().flat_map(|(key, kind)| texts().filter_map(move |t| of_key(t, key, kind)));
    found.min_by_key(|meaning| meaning.rank).or_else(|| {
        let position = |text| ID_WORDS.iter().position(|&word| word == text);
        let with_noun =
            after_noun().find_map(|rest| position(rest).or(rest.is_empty().then_some(2)));
        // A bare `No.` often only counts the rows.
        let alone = ["idno", "name", "code", "no", "nr", "number"].iter().position(|&w| w == text);
        let rank = 1 + with_noun.or(alone.map(|rank| ID_WORDS.len() + rank))?;
        Some(Meaning { rank, ..Meaning::new(&ID, Kind::Text, Scale::Given(Unit::OWN)) })
    })
}

fn of_key(text: &str, key: &'static Key, kind: Kind) -> Option<Meaning> {
    let new = |scale| Meaning::new(key, kind, scale);
    let (own, has_unit) = (Scale::Given(Unit::OWN), key.quantity.symbol().is_some());
    let name: String = bare(key.name).collect();
    if text == name {
        return Some(new(own));
    }
    if key.opposites.split(' ').any(|opposite| opposite == text) {
        return Some(Meaning { is_opposite: true, ..new(own) });
    }
    let names = key.headings.split_whitespace().chain((!has_unit).then_some(name.as_str()));
    let with_unit = key.headings_with_unit.split_whitespace().map(|name| (name, true));
    let found = names.map(|name| (name, false)).chain(with_unit).flat_map(|(name, needs_unit)| {
        let name = name.trim_start_matches('_');
        let rests = [text.strip_prefix(name), text.strip_suffix(name)].into_iter().flatten();
        rests.filter_map(move |rest| match key.quantity.unit(rest) {
            Some(unit) => Some(Scale::Given(unit)),
            None if rest.is_empty() && needs_unit => None,
            None if rest.is_empty() => Some(if has_unit { Scale::Missing } else { own }),
            None if kind == Kind::Text => ID_WORDS.contains(&rest).then_some(own),
            None if key.quantity == Quantity::Plain || name.is_empty() => None,
            // `PV` is no power in volts.
            None => (text.len() > 2 && is_unit(rest)).then_some(Scale::Foreign),
        })
    });
    found.map(new).min_by_key(|meaning| meaning.rank)
}

/// Without case, spacing and punctuation, so that `P (kW)` is `p_kw`.
fn bare(heading: &str) -> impl Iterator<Item = char> + '_ {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// Longer names allow more slips. The shortest allow none, or `z` would be taken for `x`.
pub(super) fn is_misspelling(heading: &str, name: &str) -> bool {
    let name: String = bare(name).collect();
    let slips = match name.len() {
        0..=2 => return false,
        3..=7 => 1,
        _ => 2,
    };
    let heading: String = bare(heading).take(name.len() + slips + 1).collect();
    strsim::osa_distance(&heading, &name) <= slips
}
