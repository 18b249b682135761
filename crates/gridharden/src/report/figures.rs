//! Numbers as a reader wants them: grouped, and no more exact than is useful.

/// `3,735.8`. An amount below 10 gets more decimals, so that it is not taken for none.
pub(super) fn kwh(value: f64) -> String {
    grouped(value, if value > 5e-4 && value < 10.0 { 3 } else { 1 })
}

/// `1,234`, for customers, minutes and money. An amount below 10 gets a decimal.
pub(crate) fn whole(value: f64) -> String {
    grouped(value, usize::from(value < 10.0 && value.fract() != 0.0))
}

/// `25,000,000` or `1.5`.
pub(super) fn cost(value: f64) -> String {
    if value >= 1e15 {
        return format!("{value:e}");
    }
    let text = grouped(value, if value < 1000.0 { 4 } else { 2 });
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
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
    use super::{cost, gap, kwh, percent};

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
