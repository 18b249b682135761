//! What the name of a generator says that it runs on, where its file has no field for that.

const WEATHER: &str = "photovoltaic wind windfarm windgen windpark windturbine wp wt wtg wka";
/// A word that starts with one of these counts too.
const WEATHER_STEMS: [&str; 2] = ["pv", "solar"];
const FUEL: &str = "gas lng chp bhkw engine steam biogas biomass";
const FUEL_STEMS: [&str; 6] = ["diesel", "genset", "standby", "backup", "emergency", "microturb"];

/// In lower case: `roof`, `pv` and `east` for `RoofPV_east2`.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for letter in name.chars() {
        if after_small && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
        after_small = letter.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn has(name: &str, whole: &str, stems: &[&str]) -> bool {
    words(name).iter().any(|word| {
        whole.split(' ').any(|known| known == word) || stems.iter().any(|s| word.starts_with(s))
    })
}

pub(super) fn says_fuel(name: &str) -> bool {
    has(name, FUEL, &FUEL_STEMS)
}

pub(super) fn says_weather(name: &str) -> bool {
    has(name, WEATHER, &WEATHER_STEMS) && !says_fuel(name)
}
