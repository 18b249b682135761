//! Numbers as a reader wants them: grouped, and no more exact than is useful.

use crate::study::{KM_PER_MILE, Units};

/// `3,735.8`. An amount below 10 gets more decimals, so that it is not taken for none.
pub(super) fn kwh(value: f64) -> String {
    grouped(value, if value > 5e-4 && value < 10.0 { 3 } else { 1 })
}

/// `1,234`, for customers, minutes and money. An amount below 10 gets a decimal.
pub(crate) fn whole(value: f64) -> String {
    grouped(value, usize::from(value < 10.0 && value.fract() != 0.0))
}

/// `25,000,000`, `15.95` or `1.025`: four digits, or all those before the point.
pub(super) fn cost(value: f64) -> String {
    if value >= 1e15 {
        return format!("{value:e}");
    }
    trimmed(value, 4)
}

/// `value` with `digits` that count, or all those before the point, and no zeros after the last.
fn trimmed(value: f64, digits: i32) -> String {
    let before = if value > 0.0 { value.log10().floor() as i32 + 1 } else { 1 };
    let text = grouped(value, (digits - before).clamp(0, 6) as usize);
    match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    }
}

impl Units {
    /// `$1,185,000`, `1,185,000 EUR`, or the bare figure.
    pub(super) fn money(&self, value: f64) -> String {
        let has_cents = self.currency.is_some() && (0.01..1000.0).contains(&value);
        let text = if has_cents { grouped(value, 2) } else { cost(value) };
        self.with_currency(text.strip_suffix(".00").unwrap_or(&text))
    }

    /// `$1.19 million`, for a headline.
    pub(super) fn round_money(&self, value: f64) -> String {
        match value {
            1e15.. => self.money(value),
            999.5e6.. => self.with_currency(&format!("{} billion", trimmed(value / 1e9, 3))),
            1e6.. => self.with_currency(&format!("{} million", trimmed(value / 1e6, 3))),
            _ => self.money(value),
        }
    }

    /// A sign goes before the figure, and a code or a word after it.
    fn with_currency(&self, figure: &str) -> String {
        match &self.currency {
            None => figure.to_owned(),
            Some(word) if word.ends_with(char::is_alphabetic) => format!("{figure} {word}"),
            Some(sign) => format!("{sign}{figure}"),
        }
    }

    /// The km in one unit of length, and its name.
    pub(super) fn length_unit(&self) -> (f64, &'static str) {
        if self.miles { (KM_PER_MILE, "mile") } else { (1.0, "km") }
    }

    /// `9.91 miles` or `16 km`.
    pub(super) fn length(&self, km: f64) -> String {
        let (size, name) = self.length_unit();
        let figure = trimmed(km / size, 3);
        format!("{figure} {name}{}", if self.miles && figure != "1" { "s" } else { "" })
    }
}

/// `39.4 %`, or 0 % of nothing.
pub(crate) fn percent(part: f64, whole: f64) -> String {
    format!("{} %", grouped(if whole > 0.0 { 100.0 * part / whole } else { 0.0 }, 1))
}

/// How far apart two bounds are. It is never `0.0 %`, which would say that they meet.
pub(crate) fn gap(lower: f64, upper: f64) -> String {
    if upper - lower <= 5e-4 * upper { "under 0.1 %".into() } else { percent(upper - lower, upper) }
}

/// `2.4 ms` or `12.0 s`.
pub(crate) fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.1} s") }
}

/// No figure of a result is negative, except by rounding.
fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{:.decimals$}", if value > 0.0 { value } else { 0.0 });
    let mut end = text.find('.').unwrap_or(text.len());
    while end > 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::{Units, cost, gap, kwh, percent};

    #[test]
    fn money_and_length_follow_the_units() {
        let units = |currency: &str, miles| Units { currency: Some(currency.into()), miles };
        let (dollars, euros) = (units("$", true), units("EUR", false));
        assert_eq!(
            [4_786_350.0, 999_999.9, 999.7e6, 12.5, 10.0].map(|value| dollars.round_money(value)),
            ["$4.79 million", "$1,000,000", "$1 billion", "$12.50", "$10"]
        );
        assert_eq!([euros.money(1_185_000.4), euros.length(15.9545)], ["1,185,000 EUR", "16 km"]);
        assert_eq!([15.9545, 1.609344].map(|km| dollars.length(km)), ["9.91 miles", "1 mile"]);
        assert_eq!([15.9545, 1.025, 0.00032].map(cost), ["15.95", "1.025", "0.00032"]);
    }

    #[test]
    fn figures_are_grouped_and_rounded() {
        assert_eq!(
            [1234567.89, 999.96, 0.02, -1e-12].map(kwh),
            ["1,234,567.9", "1,000.0", "0.020", "0.0"]
        );
        assert_eq!([25e6, 0.1 + 0.2, 100.0, 0.0].map(cost), ["25,000,000", "0.3", "100", "0"]);
        assert_eq!([percent(1.0, 3.0), percent(0.0, 0.0)], ["33.3 %", "0.0 %"]);
        assert_eq!([gap(75.0, 100.0), gap(99.99, 100.0)], ["25.0 %", "under 0.1 %"]);
    }
}
