//! An amount as it is typed: `1200000`, `1,200,000`, `1_200_000` or `1.2M`.

/// The endings of an amount, in lower case, and the powers of ten that they stand for.
const SCALES: [(&str, u8); 4] = [("k", 3), ("m", 6), ("bn", 9), ("b", 9)];

/// A number that is negative or not finite passes, for the library to refuse by its name.
pub(crate) fn amount(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_lowercase();
    let scaled =
        SCALES.iter().find_map(|&(ending, power)| Some((text.strip_suffix(ending)?, power)));
    let (number, power) = scaled.unwrap_or((&text, 0));
    let (whole, rest) = number.split_at(number.find('.').unwrap_or(number.len()));
    let whole = if is_grouped(whole) { whole.replace([',', '_'], "") } else { whole.to_owned() };
    // As a power of ten, so that 1.1M is exactly 1100000.
    let exponent = if power > 0 { format!("e{power}") } else { String::new() };
    format!("{whole}{}{exponent}", rest.trim_end()).parse().map_err(|_| {
        "give an amount such as 1200000, 1,200,000, 1_200_000 or 1.2M, with a point for decimals"
    })
}

/// Whether these are digits in groups of three, after a first group that does not start with 0.
fn is_grouped(whole: &str) -> bool {
    let mut groups = whole.split([',', '_']);
    let first = groups.next().unwrap_or_default();
    leads_groups(first) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether thousands could follow these digits.
pub(crate) fn leads_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && is_digits(digits) && !digits.starts_with('0')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::amount;

    #[test]
    fn every_way_to_write_an_amount_gives_the_same_number() {
        for text in
            ["1100000", "1,100,000", "1_100_000", "1.1M", "1.1m", "1,100k", "1.1e6", "0.0011bn"]
        {
            assert_eq!(amount(text), Ok(1_100_000.0), "{text}");
        }
        assert_eq!(amount("1,234.5"), Ok(1234.5));
    }

    #[test]
    fn a_decimal_comma_or_a_list_is_no_amount() {
        for text in
            ["", "M", "1,5", "0,500", "1.200.000", "1.200,5", "1,20,000", "1200,000", "1e3k"]
        {
            assert!(amount(text).is_err(), "{text}");
        }
    }
}
