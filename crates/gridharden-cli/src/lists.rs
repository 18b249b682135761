//! Lists of numbers as they are typed: `0,2,4`, `0..10` or `0..50:2.5,80`.
//!
//! A comma parts values, unless a group such as `000`, which nobody writes for a value, shows that
//! commas also mark thousands. Semicolons always part values, and any commas then mark thousands.

use crate::amount::{amount, leads_groups};

/// An alias, so that clap takes a whole list for one value.
pub(crate) type List<T> = Vec<T>;

/// The most values in one range.
const LONGEST: f64 = 10_000.0;

/// A list of amounts, and how it was read if it may have been meant otherwise.
#[derive(Clone, Debug, Default)]
pub(crate) struct Amounts {
    pub values: Vec<f64>,
    pub warning: Option<String>,
}

const WAY_OUT: &str = "write thousands as in 600k,1.2M or 600_000,1_200_000";

pub(crate) fn amounts(text: &str) -> Result<Amounts, String> {
    if text.contains(';') {
        return Ok(Amounts { values: values(text.split(';'))?, warning: None });
    }
    let parts = grouped_parts(text);
    let is_thousands = |part: &str| is_group(part) && part.starts_with('0');
    let has_thousands = text.split(',').skip(1).any(is_thousands);
    if has_thousands && parts.iter().any(|part| is_thousands(part) || could_be_two(part)) {
        return Err(format!("it is not clear which commas part the amounts; {WAY_OUT}"));
    }
    let values = match has_thousands {
        true => values(parts.iter().map(String::as_str))?,
        false => values(text.split(','))?,
    };
    // Such as 1,500,2,500.
    let looks_grouped = parts.iter().all(|part| part == "0" || part.contains(','))
        && parts.iter().any(|part| part.find(',') == Some(1));
    let is_in_doubt =
        if has_thousands { values[0] >= 1e7 || parts.len() > 1 } else { looks_grouped };
    let warning = (is_in_doubt && !text.contains("..")).then(|| {
        let read: Vec<_> = values.iter().map(f64::to_string).collect();
        format!("{text} is read as {}; to leave no doubt, {WAY_OUT}", read.join(" and "))
    });
    Ok(Amounts { values, warning })
}

/// Whether it starts with exactly three digits.
fn is_group(part: &str) -> bool {
    part.bytes().take_while(u8::is_ascii_digit).count() == 3
}

/// The parts of `text`, if every comma that can mark thousands does.
fn grouped_parts(text: &str) -> Vec<String> {
    let mut parts: Vec<String> = Vec::new();
    for part in text.split(',') {
        let is_open = |last: &str| {
            let number = last.rsplit("..").next().and_then(|end| end.rsplit(':').next());
            let first_group = number.and_then(|number| number.trim_start().split(',').next());
            first_group.is_some_and(leads_groups)
        };
        match parts.last_mut() {
            Some(last) if is_group(part) && is_open(last) => *last += &format!(",{part}"),
            _ => parts.push(part.to_owned()),
        }
    }
    parts
}

/// As in 600,000,800,000, a new amount could start at any third group that does not start with 0.
/// In a range, it could only do so at the end.
fn could_be_two(part: &str) -> bool {
    let last = part.rsplit(['.', ':']).find(|number| number.contains(',')).unwrap_or_default();
    last.split(',').skip(2).any(|group| !group.starts_with('0'))
}

fn values<'a>(parts: impl Iterator<Item = &'a str>) -> Result<Vec<f64>, String> {
    Ok(parts.map(range).collect::<Result<Vec<_>, _>>()?.concat())
}

pub(crate) fn counts(text: &str) -> Result<List<usize>, String> {
    let whole = |value: f64| match value.fract() == 0.0 {
        true => Ok(value as usize),
        false => Err(format!("{value} is not a whole number")),
    };
    values(text.split(','))?.into_iter().map(whole).collect()
}

/// One number, or `FROM..TO` with both ends and an optional `:STEP`.
fn range(text: &str) -> Result<Vec<f64>, String> {
    let Some((from, rest)) = text.split_once("..") else { return Ok(vec![number(text)?]) };
    let (to, step) = rest.split_once(':').unwrap_or((rest, "1"));
    if to.starts_with('.') {
        return Err(format!("{text:?} has three dots; write a range with two, such as 0..10"));
    }
    let (from, to, step) = (number(from)?, number(to)?, number(step)?);
    if to < from || step == 0.0 {
        return Err(format!("{text:?} does not rise; write FROM..TO:STEP, such as 0..50:5"));
    }
    let steps = ((to - from) / step + 1e-9).floor();
    if steps >= LONGEST {
        return Err(format!(
            "{text:?} has more than {LONGEST} values; give a larger step, as in 0..50:5"
        ));
    }
    // Twelve digits, so that three steps of 0.1 are 0.3.
    let value = |index| number(&format!("{:.11e}", from + step * f64::from(index)));
    (0..=steps as u32).map(value).collect()
}

fn number(text: &str) -> Result<f64, String> {
    let value = amount(text).ok().filter(|value| value.is_finite() && *value >= 0.0);
    value.ok_or_else(|| {
        format!("{text:?} is not a number of 0 or more; write a list such as 0,2,4 or 0..50:5")
    })
}

#[cfg(test)]
mod tests {
    use super::{amounts, counts};

    #[test]
    fn ranges_include_both_ends_and_stay_decimal() {
        assert_eq!(amounts("0..0.3:0.1, 7").unwrap().values, [0.0, 0.1, 0.2, 0.3, 7.0]);
        assert_eq!(counts("2..4,8..13:2").unwrap(), [2, 3, 4, 8, 10, 12]);
    }

    #[test]
    fn commas_mark_thousands_only_where_a_group_shows_it() {
        let cases: [(&str, &[f64], bool); 13] = [
            ("0,2,4", &[0.0, 2.0, 4.0], false),
            ("100,200,300", &[100.0, 200.0, 300.0], false),
            ("0,50,100", &[0.0, 50.0, 100.0], false),
            ("1,500", &[1.0, 500.0], true),
            ("1,200,000", &[1.2e6], false),
            ("600,000,1,200,000", &[6e5, 1.2e6], true),
            ("0,600,000", &[0.0, 6e5], true),
            ("600,000, 800,000", &[6e5, 8e5], true),
            ("500,750,000", &[500_750_000.0], true),
            ("1,500;2,500", &[1500.0, 2500.0], false),
            ("600k,1_200_000", &[6e5, 1.2e6], false),
            ("0..1.2M:600k", &[0.0, 6e5, 1.2e6], false),
            ("0..1,200,000:600,000", &[0.0, 6e5, 1.2e6], false),
        ];
        for (text, values, warns) in cases {
            let read = amounts(text).unwrap();
            assert_eq!((&read.values[..], read.warning.is_some()), (values, warns), "{text}");
        }
        for text in ["600,000,800,000", "1,200,000,600,000", "1200,000", "1.5,000"] {
            assert!(amounts(text).unwrap_err().contains("not clear"), "{text}");
        }
    }

    #[test]
    fn what_is_no_list_is_refused() {
        for text in ["", "1,,2", "-1", "4..2", "0..4:0", "0...4", "0..1e9", "0-4", "nan"] {
            assert!(amounts(text).is_err(), "{text}");
        }
        assert!(counts("1.5").is_err());
    }
}
