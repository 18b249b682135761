//! The text of a first study.

use super::offers;
use super::start::Start;
use crate::io::{Kind, Survey, UnitKind};

/// Where the study's network comes from.
pub(super) enum Tables<'a> {
    File {
        path: String,
        open: &'a [String],
    },
    /// Each table's key and file.
    Own(Vec<(&'static str, String)>),
}

pub(super) fn study(survey: &Survey, start: &Start, tables: &Tables) -> String {
    let name: String = survey.name().chars().filter(|c| !c.is_control()).take(100).collect();
    let head = format!(
        "# A first study. The threat and the budget are only a start: put in your own.\n\
         # To use a key that is a comment, take its # away. Its figure is only an example.\n\
         format = 1\nname = {}\n",
        string(&name)
    );
    let sections = [
        head,
        network(survey, start, tables),
        threat(start) + offers::threat(start.lengths.is_some()),
        hardening(start) + offers::HARDENING,
        operation(survey, start) + &switching(start) + offers::OPERATION,
        offers::tables(start.lengths.is_some()),
    ];
    sections.join("\n")
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn network(survey: &Survey, start: &Start, tables: &Tables) -> String {
    let mut text = String::from("[network]\n");
    let (path, open) = match tables {
        Tables::File { path, open } => (path, open),
        Tables::Own(files) => {
            text += "# These tables are the whole network. In them only overhead lines are\n\
                     # `vulnerable`, PV and wind have a `p_max_kw` of 0 and are not `grid_forming`,\n\
                     # and ratings are the file's, but for those that the intact network exceeds.\n";
            text.extend(files.iter().map(|(key, file)| format!("{key} = {}\n", string(file))));
            return text + &unmeasured_note(start);
        }
    };
    let branches = survey.imported().map_or(&[][..], |file| &file.branches);
    let count =
        |kind| branches.iter().filter(|branch| branch.closed && branch.kind == kind).count();
    let kinds = Kind::ALL.map(|kind| format!("{} {}", string(kind.name()), count(kind)));
    let units = survey.imported().map_or(&[][..], |file| &file.units);
    let weather = units.iter().filter(|unit| unit.kind == UnitKind::Weather).count();
    text += &format!(
        "file = {}\n\
         # The kinds of branch that can fail. A line is overhead or of unknown build, a cable is\n\
         # known to be underground, and a service is below 1 kV. The file has, closed:\n\
         # {}.\n\
         vulnerable = [\"line\"]\n\
         # The share of their kW that PV and wind (here {weather}) are counted on for in a storm.\n\
         # They cannot energise an island. Nor can a negative load, which may be curtailed.\n\
         pv_share = 0\n\
         # Use the file's ratings, but for those that the intact network already exceeds.\n\
         ratings = true\n\
         # Tables amend the file by id, as a list or as the path of a CSV file. For example:\n",
        string(path),
        kinds.join(", ")
    );
    let buses = &survey.elements.buses;
    let largest = buses.iter().max_by(|a, b| a.p_kw.total_cmp(&b.p_kw));
    let bus = string(largest.map_or("", |bus| &bus.id));
    text += &format!(
        "# buses = [{{ id = {bus}, weight = 10 }}]\n\
         # generators = [{{ id = \"backup\", bus = {bus}, p_max_kw = 250, cost = 1 }}]\n"
    );
    let loads = survey.imported().into_iter().flat_map(|file| &file.buses);
    if let Some((load, _)) = loads.flat_map(|bus| &bus.objects.loads).next() {
        text +=
            &format!("# The id of a bus may be that of a load there, such as {}.\n", string(load));
    }
    let row = |id: &String, cell: &str| format!("  {{ id = {}, {cell} }},\n", string(id));
    let mut rows: String = open.iter().map(|id| row(id, "closed = false")).collect();
    if let Some(lengths) = &start.lengths {
        let cell = format!("length_km = {}", lengths.median_km);
        rows.extend(lengths.missing.iter().map(|id| row(id, &cell)));
    }
    if !rows.is_empty() {
        text += &format!("{}lines = [\n{rows}]\n", unmeasured_note(start));
    }
    text
}

fn unmeasured_note(start: &Start) -> String {
    match start.lengths.as_ref().filter(|lengths| !lengths.missing.is_empty()) {
        Some(lengths) => format!(
            "# Lines whose length the file does not give ({}) have the median, {} km.\n",
            lengths.missing.len(),
            lengths.median_km
        ),
        None => String::new(),
    }
}

fn threat(start: &Start) -> String {
    format!(
        "[threat]\n# The most that fail together. {} lines can fail.\n\
         line_failures = {}\ngenerator_failures = {}\n",
        start.vulnerable, start.line_failures, start.generator_failures
    )
}

fn hardening(start: &Start) -> String {
    let costs = match &start.lengths {
        Some(lengths) => format!(
            "# A kilometre costs 1, so the budget is in km, of the {:.1} km that can fail.\n\
             # For money, put in your cost per km and your budget.\nline_cost_per_km = 1",
            lengths.total_km
        ),
        None => {
            "# Lengths are not known, so each line costs 1 and the budget is a number of lines."
                .into()
        }
    };
    format!("[hardening]\n{costs}\nbudget = {}\n", start.budget)
}

fn operation(survey: &Survey, start: &Start) -> String {
    let ([min, max], [wanted_min, wanted_max]) = (start.band, start.wanted_band);
    let widened = match start.band == start.wanted_band {
        true => String::new(),
        false => format!(
            "# Wider than {wanted_min} to {wanted_max}, which the intact network does not keep to.\n"
        ),
    };
    format!(
        "[operation]\n# In per unit. The source voltage is the file's.\n\
         source_voltage = {}\n{widened}voltage_min = {min}\nvoltage_max = {max}\n",
        survey.source_voltage()
    )
}

fn switching(start: &Start) -> String {
    let Start { switching, isolation, .. } = start;
    format!(
        "# With switching, the operator closes ties and opens switches after the damage.\n\
         # {}\nswitching = {}\n\
         # With \"switches\", a fault darkens its block, up to the nearest switches and fuses. With\n\
         # \"line\", each line is parted on its own, which understates the outage of a real feeder.\n\
         # {}\nisolation = \"{}\"\n",
        switching.why,
        switching.on,
        isolation.why,
        if isolation.on { "switches" } else { "line" }
    )
}
