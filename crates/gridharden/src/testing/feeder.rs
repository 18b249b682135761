//! Seeded random studies, small enough to enumerate, on which each limit gets to bind.

use std::fmt::Write;

use super::Dice;
use crate::study::{Storm, Study};

/// A study as rows of text, so that a test can reorder them.
#[derive(Clone)]
pub(crate) struct Feeder {
    pub buses: Vec<String>,
    /// The two ends, and the other columns.
    pub lines: Vec<([usize; 2], String)>,
    pub generators: Vec<String>,
    pub storage: Vec<String>,
    pub(super) rest: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Usual,
    Long,
    Mixed,
}

/// What a feeder has. Each is drawn apart, so that they occur alone and together.
struct Traits {
    size: usize,
    long: bool,
    /// Whether kW, kvar and reactance each take either sign, and kvar any size, on weak lines.
    mixed: bool,
    units: bool,
    weights: bool,
    long_lines: bool,
    ratings: bool,
    /// Negative loads, own voltage bands, units that do not form a grid, several sources.
    awkward: bool,
    /// Sections, storms, and committed and excluded items.
    planning: bool,
}

impl Feeder {
    /// Up to 10 buses.
    pub(crate) fn new(seed: u64) -> Self {
        Self::sized(seed, 4..11)
    }

    pub(crate) fn sized(seed: u64, sizes: std::ops::Range<usize>) -> Self {
        Self::drawn(seed, sizes, Style::Usual)
    }

    /// Long chains with many buses that have no load, as real feeders have.
    pub(crate) fn long(seed: u64) -> Self {
        Self::drawn(seed, 16..32, Style::Long)
    }

    /// Up to 8 buses whose kW, kvar and reactance take their signs apart, so that serving one load
    /// often depends on another.
    pub(crate) fn mixed(seed: u64) -> Self {
        Self::drawn(seed, 4..9, Style::Mixed)
    }

    fn drawn(seed: u64, sizes: std::ops::Range<usize>, style: Style) -> Self {
        let dice = &mut Dice::new(seed);
        let (long, mixed) = (style == Style::Long, style == Style::Mixed);
        let traits = Traits {
            long,
            mixed,
            size: sizes.start + dice.below(sizes.len()),
            units: dice.chance(if mixed { 50 } else { 80 }),
            weights: dice.chance(50),
            long_lines: dice.chance(if long { 10 } else { 50 }) || mixed,
            ratings: dice.chance(if long { 5 } else { 30 }),
            awkward: dice.chance(40),
            planning: dice.chance(30),
        };
        let mut feeder = Self {
            buses: vec!["id = \"b0\", kv = 11, source = true".into()],
            lines: Vec::new(),
            generators: Vec::new(),
            storage: Vec::new(),
            rest: String::new(),
        };
        let mut loose = Vec::new();
        for bus in 1..traits.size {
            feeder.add_bus(dice, &traits, bus, &mut loose);
        }
        if traits.units {
            feeder.add_units(dice, &traits, &mut loose);
        }
        feeder.add_threat(dice, &traits, &loose);
        feeder.add_operation(dice, &traits);
        feeder
    }

    /// Adds to `loose` the id of a line that is in no section.
    fn add_bus(&mut self, dice: &mut Dice, traits: &Traits, bus: usize, loose: &mut Vec<String>) {
        let odd = |dice: &mut Dice, percent| traits.awkward && dice.chance(percent);
        let p = if dice.chance(if traits.long { 35 } else { 12 }) {
            0.0
        } else {
            dice.between(20.0, 400.0)
        };
        let q = dice.between(0.0, 0.9) * if odd(dice, 30) { 200.0 } else { p };
        let (p, q) = (if odd(dice, 12) { -p } else { p }, if odd(dice, 25) { -q } else { q });
        let (p, q) = if traits.mixed { mixed_load(dice) } else { (p, q) };
        let mut row = format!("id = \"b{bus}\", kv = 11, p_kw = {p:?}, q_kvar = {q:?}");
        let mut line = format!(
            "id = \"l{bus}\", cost = {:?}",
            dice.pick(&[0.0, 0.5, 1.0, 1.0, 1.0, 1.3, 2.0, 3.0])
        );
        let add = |row: &mut String, wanted: bool, cells: String| {
            if wanted {
                write!(row, ", {cells}").unwrap();
            }
        };
        add(
            &mut row,
            traits.weights,
            format!("weight = {:?}", dice.pick(&[0.0, 0.3, 1.0, 1.0, 1.0, 2.0, 5.0, 10.0])),
        );
        add(&mut row, dice.chance(15), format!("capacitor_kvar = {}", dice.pick(&[100, 300])));
        add(&mut row, dice.chance(40), format!("customers = {}", dice.below(90)));
        add(&mut row, odd(dice, 20), format!("voltage_min = {}", dice.pick(&[0.9, 0.98, 0.99])));
        add(&mut row, odd(dice, 20), format!("voltage_max = {}", dice.pick(&[1.01, 1.02, 1.1])));
        if bus > 1 && odd(dice, 8) {
            add(&mut row, dice.chance(60), "source = true".into());
            self.buses.push(row);
            return;
        }
        self.buses.push(row);

        let ohms = if traits.long_lines { 40.0 / traits.size as f64 } else { 0.3 };
        let ohms = if traits.mixed { 2.5 * ohms } else { ohms };
        let x = dice.between(0.0, ohms);
        let x = if odd(dice, 8) || traits.mixed && dice.chance(30) { -x } else { x };
        add(
            &mut line,
            dice.chance(95),
            format!("r_ohm = {:?}, x_ohm = {x:?}", dice.between(0.0, ohms)),
        );
        add(
            &mut line,
            traits.ratings && dice.chance(50),
            format!("p_max_kw = {:?}", dice.between(100.0, 900.0)),
        );
        add(
            &mut line,
            traits.ratings && dice.chance(50),
            format!("q_max_kvar = {:?}", dice.between(50.0, 500.0)),
        );
        add(&mut line, dice.chance(10), "regulation = 0.04".into());
        add(&mut line, bus > 1 && dice.chance(15), "vulnerable = false".into());
        let zone = if bus == 1 { "a" } else { dice.pick(&["a", "b"]) };
        add(&mut line, traits.planning, format!("zone = \"{zone}\""));
        if traits.planning && dice.chance(40) {
            add(&mut line, true, format!("section = \"s{}\"", dice.below(2)));
        } else {
            loose.push(format!("l{bus}"));
        }
        let parent =
            if dice.chance(if traits.long { 75 } else { 55 }) { bus - 1 } else { dice.below(bus) };
        self.lines.push((if dice.chance(80) { [parent, bus] } else { [bus, parent] }, line));
    }

    fn add_units(&mut self, dice: &mut Dice, traits: &Traits, loose: &mut Vec<String>) {
        let common = |dice: &mut Dice, id: String| {
            let (bus, p) = (dice.below(traits.size), dice.pick(&[150.0, 300.0, 600.0]));
            let forming = !(traits.awkward && dice.chance(35));
            let q = p * dice.pick(&[0.0, 0.2, 0.75, 1.0, 1.0]);
            format!(
                "id = \"{id}\", bus = \"b{bus}\", p_max_kw = {p:?}, q_max_kvar = {q:?}, grid_forming = {forming}"
            )
        };
        for index in 0..dice.below(4) {
            let (cost, vulnerable, zone) =
                (dice.pick(&[0.5, 1.0, 2.0]), dice.chance(85), dice.pick(&["a", "b"]));
            let row = common(dice, format!("g{index}"));
            let least = dice.pick(&[0, -30, -300]);
            self.generators.push(format!(
                "{row}, q_min_kvar = {least}, cost = {cost:?}, vulnerable = {vulnerable}, zone = \"{zone}\""
            ));
            loose.push(format!("g{index}"));
        }
        for index in 0..dice.below(3) {
            let (energy, efficiency) = (dice.between(50.0, 1200.0), dice.pick(&[0.85, 1.0]));
            let row = common(dice, format!("e{index}"));
            self.storage
                .push(format!("{row}, energy_kwh = {energy:?}, efficiency = {efficiency:?}"));
        }
    }

    fn add_threat(&mut self, dice: &mut Dice, traits: &Traits, loose: &[String]) {
        let (lines, generators) = (dice.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 3]), dice.below(3));
        let mut text =
            format!("[threat]\nline_failures = {lines}\ngenerator_failures = {generators}\n");
        if traits.planning && dice.chance(70) {
            text += "[[threat.storm]]\nname = \"flood\"\nzones = [\"a\"]\n";
            if dice.chance(70) {
                write!(text, "[[threat.storm]]\nname = \"wind\"\nline_failures = 1\ngenerator_failures = {}\n", dice.below(2)).unwrap();
            }
        }
        writeln!(
            text,
            "[hardening]\nbudget = {:?}",
            dice.pick(&[0.0, 1.0, 2.0, 2.5, 3.0, 4.0, 5.3, 7.0, 30.0])
                + if traits.long { 5.0 } else { 0.0 }
        )
        .unwrap();
        if traits.planning && loose.len() >= 2 {
            let first = dice.below(loose.len());
            for (key, id) in
                [("committed", &loose[first]), ("excluded", &loose[(first + 1) % loose.len()])]
            {
                if dice.chance(60) {
                    writeln!(text, "{key} = [\"{id}\"]").unwrap();
                }
            }
        }
        self.rest += &text;
    }

    fn add_operation(&mut self, dice: &mut Dice, traits: &Traits) {
        let (band, source) = (dice.pick(&[0.03, 0.05, 0.1]), dice.pick(&[1.0, 1.0, 1.01]));
        let mut text = format!(
            "[operation]\nvoltage_min = {}\nvoltage_max = {}\nsource_voltage = {source:?}\nhours_per_period = {:?}\nreactive_shedding = {:?}\n",
            1.0 - band,
            1.0 + band,
            dice.pick(&[0.5, 1.0, 2.0]),
            dice.pick(&["proportional", "proportional", "independent"]),
        );
        let (periods, by_bus) = (1 + dice.below(3), dice.chance(40));
        for probability in dice.pick(&[&[1.0][..], &[0.5, 0.5], &[0.3, 0.7], &[0.2, 0.3, 0.5]]) {
            let (load, storage) = (dice.list(periods, 0.4, 1.3), dice.between(0.5, 1.2));
            writeln!(
                text,
                "[[scenario]]\nprobability = {probability:?}\nload = {load}\nstorage = {storage:?}"
            )
            .unwrap();
            if by_bus {
                let (list, one) = (dice.list(periods, 0.0, 1.8), dice.between(0.3, 1.6));
                writeln!(
                    text,
                    "bus_load = {{ b1 = {list}, b{} = {one:?} }}",
                    2 + dice.below(traits.size - 2)
                )
                .unwrap();
            }
        }
        self.rest += &text;
    }

    /// The same feeder, with each run of lines as one section.
    pub(crate) fn in_sections(mut self) -> Self {
        self.rest = self.rest.replace("[hardening]\n", "[hardening]\nautomatic_sections = true\n");
        self
    }

    /// The study with a second feeder, in a storm of its own, that loses 1 kW of this weight.
    /// No budget can harden it.
    pub(crate) fn with_decoy(mut self, weight: f64) -> Study {
        for (_, cells) in self.lines.iter_mut().filter(|line| !line.1.contains("zone")) {
            *cells += ", zone = \"a\"";
        }
        let (source, bus) = (self.buses.len(), self.buses.len() + 1);
        self.buses.push(format!("id = \"b{source}\", kv = 11, source = true"));
        self.buses.push(format!("id = \"b{bus}\", kv = 11, p_kw = 1, weight = {weight:?}"));
        self.lines.push(([source, bus], "id = \"decoy\", cost = 99, zone = \"decoy\"".into()));
        let mut study = self.study();
        let storms = &mut study.threat.storms;
        if storms.is_empty() {
            storms.push(Storm::default());
        }
        for storm in storms.iter_mut() {
            storm.zones.get_or_insert_with(|| vec!["a".into(), "b".into()]);
        }
        let zones = Some(vec!["decoy".into()]);
        storms.push(Storm { zones, line_failures: Some(1), ..Storm::default() });
        study
    }

    pub(crate) fn toml(&self) -> String {
        let line = |([from, to], rest): &([usize; 2], String)| {
            format!("from = \"b{from}\", to = \"b{to}\", {rest}")
        };
        let lines: Vec<_> = self.lines.iter().map(line).collect();
        let tables = [
            ("buses", &self.buses),
            ("lines", &lines),
            ("generators", &self.generators),
            ("storage", &self.storage),
        ];
        let mut text = String::from("format = 1\n[network]\n");
        for (name, rows) in tables {
            let rows: Vec<_> = rows.iter().map(|row| format!("  {{ {row} }},\n")).collect();
            writeln!(text, "{name} = [\n{}]", rows.concat()).unwrap();
        }
        text + &self.rest
    }

    pub(crate) fn study(&self) -> Study {
        Study::from_toml(&self.toml()).unwrap_or_else(|error| panic!("{error}\n{}", self.toml()))
    }
}

/// kW and kvar, each of either sign or none.
fn mixed_load(dice: &mut Dice) -> (f64, f64) {
    let p = dice.between(20.0, 900.0) * dice.pick(&[1.0, 1.0, 1.0, -1.0, -1.0, 0.0, 0.0]);
    let q = dice.between(20.0, 700.0) * dice.pick(&[1.0, 1.0, -1.0, -1.0, 0.0]);
    (p, q)
}
