//! Numbers as people write them: `1234.5`, `1,234.5`, `1.234,5`, `1 234,5`, `($12.50)`.
//!
//! `1,234` alone could be either of two numbers. The other cells of its table settle which.

use std::borrow::Cow;

/// Marks that only ever group digits: spaces of four widths, and the Swiss apostrophe.
const SPACERS: [char; 6] = [' ', '\u{2009}', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];

/// A spreadsheet saves a cell that is formatted as money with its sign.
pub(super) const CURRENCY_SIGNS: [char; 5] = ['$', '€', '£', '¥', '₹'];
pub(super) const CURRENCY_CODES: [&str; 19] = [
    "usd", "eur", "gbp", "cad", "aud", "nzd", "chf", "sek", "nok", "dkk", "pln", "czk", "jpy",
    "cny", "inr", "brl", "mxn", "zar", "kr",
];

/// How a table writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Notation {
    decimal: char,
    /// Whether some number shows that `decimal` is right. If not, it is only the usual mark.
    proved: bool,
    /// Whether files of its kind have a usual mark. Text in a workbook has none.
    has_usual: bool,
}

impl Notation {
    /// For numbers that a program or TOML has already read.
    pub(super) const POINT: Self = Self { decimal: '.', proved: false, has_usual: true };

    /// The notation that most of `numbers` need, or else the `usual` decimal mark.
    pub(super) fn of<'a>(numbers: impl Iterator<Item = &'a str>, usual: Option<char>) -> Self {
        let (mut points, mut commas) = (0, 0);
        for text in numbers.filter(|text| !text.bytes().all(|byte| byte.is_ascii_digit())) {
            match (with_decimal(text, '.'), with_decimal(text, ',')) {
                (Some(_), None) => points += 1,
                (None, Some(_)) => commas += 1,
                _ => {}
            }
        }
        let decimal = match points.cmp(&commas) {
            std::cmp::Ordering::Greater => '.',
            std::cmp::Ordering::Less => ',',
            std::cmp::Ordering::Equal => usual.unwrap_or('.'),
        };
        Self { decimal, proved: (points == 0) != (commas == 0), has_usual: usual.is_some() }
    }

    /// Whether `text` is a number in any notation.
    pub(super) fn reads(text: &str) -> bool {
        text.contains(|c: char| c.is_ascii_digit())
            && with_decimal(text, '.').or_else(|| with_decimal(text, ',')).is_some()
    }

    pub(super) fn is_proved(self) -> bool {
        self.proved
    }

    /// Money seldom has three decimals, so `12.000 €` has them only if its own `column` shows that.
    pub(super) fn parse_money(self, text: &str, column: Self) -> Result<f64, String> {
        match readings(text) {
            Some(_) if column.proved => column.parse(text),
            Some(both) if self.proved && text.contains(self.decimal) => Err(ambiguous(both)),
            Some([grouped, _]) => Ok(grouped),
            None => self.parse(text),
        }
    }

    /// The number, or the end of a sentence that says why `text` is none.
    pub(super) fn parse(self, text: &str) -> Result<f64, String> {
        let other = other_mark(self.decimal);
        if !self.proved
            && (text.contains(other) || !self.has_usual)
            && let Some(both) = readings(text)
        {
            return Err(ambiguous(both));
        }
        if let Some(number) = with_decimal(text, self.decimal) {
            return Ok(number);
        }
        match with_decimal(text, other) {
            Some(_) => Err(format!(
                "but decimals follow \"{}\" in this file; write all numbers the same way",
                self.decimal
            )),
            None if text.ends_with('%') => Err("which is not a number; write 5 % as 0.05".into()),
            None => Err("which is not a number; write digits only, without a unit".into()),
        }
    }
}

pub(super) fn has_two_readings(text: &str) -> bool {
    readings(text).is_some()
}

/// With its mark as a thousands separator and as a decimal mark, if it can be either.
fn readings(text: &str) -> Option<[f64; 2]> {
    let mark = text.chars().find(|c| ['.', ','].contains(c))?;
    Some([with_decimal(text, other_mark(mark))?, with_decimal(text, mark)?])
}

fn ambiguous([grouped, fraction]: [f64; 2]) -> String {
    format!(
        "which could mean {grouped} or {fraction}; write it without a thousands separator, or with \
         more or fewer than three decimals"
    )
}

pub(super) fn is_money(text: &str) -> bool {
    !is_bare(text)
        && (text.contains(CURRENCY_SIGNS) || without_currency(text).len() < text.trim().len())
}

fn without_currency(text: &str) -> &str {
    let text = text.trim();
    let is_mark = |c: char| c.is_ascii_alphabetic() || CURRENCY_SIGNS.contains(&c);
    let is_currency = |mark: &str| {
        let country = mark.strip_suffix(CURRENCY_SIGNS);
        country
            .is_some_and(|country| ["", "US", "C", "CA", "A", "AU", "NZ", "R"].contains(&country))
            || CURRENCY_CODES.iter().any(|code| code.eq_ignore_ascii_case(mark))
    };
    match (text.trim_start_matches(is_mark), text.trim_end_matches(is_mark)) {
        (rest, _) if is_currency(&text[..text.len() - rest.len()]) => rest.trim(),
        (_, rest) if is_currency(&text[rest.len()..]) => rest.trim(),
        _ => text,
    }
}

/// Whether it has only digits, points and commas, as most numbers do.
pub(super) fn is_bare(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
}

/// Without its currency, and with a plain minus for `(5)`, `5-` and the typographer's dashes.
fn signed(text: &str) -> String {
    let text = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
    let bare = without_currency(&text);
    let in_brackets = bare.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match in_brackets.or(bare.strip_prefix('-')).or(bare.strip_suffix('-')) {
        // Accountants write `$ -` for nothing to pay.
        Some("") if bare.len() < text.len() => "0".into(),
        Some(size) => format!("-{}", without_currency(size)),
        None => bare.into(),
    }
}

fn other_mark(decimal: char) -> char {
    if decimal == '.' { ',' } else { '.' }
}

/// `text` as a number, if `decimal` is its decimal mark and any other mark groups thousands.
fn with_decimal(text: &str, decimal: char) -> Option<f64> {
    if (decimal == '.' || !text.contains('.'))
        && let Ok(number) = text.parse()
    {
        return Some(number);
    }
    let text = if is_bare(text) { Cow::Borrowed(text) } else { signed(text).into() };
    let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
    let groups_digits = |mark: char| mark == other_mark(decimal) || SPACERS.contains(&mark);
    if whole.contains(groups_digits) {
        let mut middle = whole.trim_start_matches(['-', '+']).split(groups_digits);
        let (first, last) = (middle.next()?, middle.next_back()?);
        let has = |group: &str, digits| {
            group.len() == digits && group.bytes().all(|b| b.is_ascii_digit())
        };
        // In India, the groups before the last have two digits.
        let in_lakhs =
            decimal == '.' && first.len() < 3 && middle.clone().all(|group| has(group, 2));
        let is_grouped = has(last, 3) && (in_lakhs || middle.all(|group| has(group, 3)));
        if !(1..=3).contains(&first.len()) || first.starts_with('0') || !is_grouped {
            return None;
        }
    }
    let whole = whole.replace(groups_digits, "");
    if text.contains(decimal) { format!("{whole}.{fraction}") } else { whole }.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::Notation;

    fn parse(text: &str, others: &[&str], usual: char) -> Result<f64, String> {
        Notation::of(others.iter().copied().chain([text]), Some(usual)).parse(text)
    }

    #[test]
    fn a_number_with_one_reading_needs_no_context() {
        for usual in ['.', ','] {
            for text in ["1234.5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1,2345E+03"] {
                assert_eq!(parse(text, &[], usual), Ok(1234.5), "{text}");
            }
            assert_eq!(parse("0,125", &[], usual), Ok(0.125));
            assert_eq!(parse("\u{2212}1,000,000", &[], usual), Ok(-1e6));
        }
    }

    #[test]
    fn accountants_signs() {
        for text in
            ["(1,234.5)", "($1,234.50)", "$ (1,234.50)", "-$1234.5", "1.234,5-", "–1234,5 EUR"]
        {
            assert_eq!(parse(text, &[], '.'), Ok(-1234.5), "{text}");
        }
        assert_eq!(parse("$ -", &[], '.'), Ok(0.0));
        assert_eq!(parse("₹1,20,000", &[], '.'), Ok(120_000.0));
        for text in ["(-5)", "--5", "(5", "5-6", "$"] {
            assert!(parse(text, &[], '.').is_err(), "{text}");
        }
    }

    #[test]
    fn other_cells_settle_a_number_with_two_readings() {
        assert_eq!(parse("1,234", &["12.66"], '.'), Ok(1234.0));
        assert_eq!(parse("1,234", &["12,66"], '.'), Ok(1.234));
        assert_eq!(parse("1.234", &["12,66"], ','), Ok(1234.0));
        assert_eq!(parse("1.234", &["7"], '.'), Ok(1.234));
    }

    #[test]
    fn nothing_is_guessed() {
        assert!(parse("1,234", &["7"], '.').unwrap_err().contains("1234 or 1.234"));
        assert!(parse("1.234", &["7"], ',').unwrap_err().contains("1234 or 1.234"));
        assert!(parse("1,5", &["0.5", "2.5"], '.').unwrap_err().contains("the same way"));
        for text in ["12 kW", "1,23,4", "1 2", "5%", "-", "1.2.3"] {
            assert!(parse(text, &[], '.').unwrap_err().contains("not a number"), "{text}");
        }
    }
}
