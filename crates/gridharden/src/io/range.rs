//! The values that a number or a word may take.

use serde_json::{Value, json};

use crate::io::cell::Setting;
use crate::io::findings::Findings;
use crate::io::limits::{LARGEST, NEGLIGIBLE, SMALLEST_DIVISOR};
use crate::wording::quoted;

/// None of them holds NaN or an infinity.
#[derive(Clone, Copy)]
pub(super) enum Range {
    Any,
    NotNegative,
    NotPositive,
    Positive,
    /// From 0 to 1.
    Probability,
    /// Above 0, up to 1.
    Share,
    /// One of these words, in any letter case.
    Among(&'static [&'static str]),
}

impl Range {
    /// The error is a sentence about `key`.
    pub(super) fn check(self, key: &str, value: f64) -> Result<f64, String> {
        let rule = match self {
            _ if !value.is_finite() => "a finite number; leave it out for the default".into(),
            Self::NotNegative if value < 0.0 => "0 or more, not negative".into(),
            Self::NotPositive if value > 0.0 => "0 or less".into(),
            Self::Positive | Self::Share if value <= 0.0 => "above 0".into(),
            Self::Positive | Self::Share if value < SMALLEST_DIVISOR => {
                format!("at least {SMALLEST_DIVISOR:e}")
            }
            Self::Probability if value < 0.0 => "from 0 to 1".into(),
            Self::Probability | Self::Share if value > 1.0 => {
                "at most 1 (write 95 % as 0.95)".into()
            }
            _ if value.abs() > LARGEST => {
                return Err(format!("`{key}` is {value:e}, beyond the limit of {LARGEST:e}"));
            }
            _ if value.abs() < NEGLIGIBLE => return Ok(0.0),
            _ => return Ok(value),
        };
        Err(format!("`{key}` is {value}, but must be {rule}"))
    }

    /// The value of a key of the study file, if it is set and in range.
    pub(super) fn setting<T: Ranged + Clone>(
        self,
        key: &str,
        setting: &Setting<T>,
        findings: &mut Findings,
    ) -> Option<T> {
        let setting = setting.as_ref()?;
        let checked = setting.value.clone().in_range(self, key);
        checked.map_err(|why| findings.fault(&setting.place, why)).ok()
    }

    pub(super) fn schema(self) -> Value {
        match self {
            Self::Any => json!({}),
            Self::NotNegative => json!({ "minimum": 0 }),
            Self::NotPositive => json!({ "maximum": 0 }),
            Self::Positive => json!({ "exclusiveMinimum": 0 }),
            Self::Probability => json!({ "minimum": 0, "maximum": 1 }),
            Self::Share => json!({ "exclusiveMinimum": 0, "maximum": 1 }),
            Self::Among(words) => json!({ "type": "string", "enum": words }),
        }
    }
}

pub(super) trait Ranged: Sized {
    /// The value as the model takes it. The error is a sentence about `key`.
    fn in_range(self, range: Range, key: &str) -> Result<Self, String>;
}

impl Ranged for f64 {
    fn in_range(self, range: Range, key: &str) -> Result<Self, String> {
        range.check(key, self)
    }
}

impl Ranged for usize {
    fn in_range(self, range: Range, key: &str) -> Result<Self, String> {
        range.check(key, self as f64).map(|_| self)
    }
}

impl Ranged for bool {
    fn in_range(self, _: Range, _: &str) -> Result<Self, String> {
        Ok(self)
    }
}

impl Ranged for String {
    fn in_range(self, range: Range, key: &str) -> Result<Self, String> {
        let Range::Among(words) = range else { return Ok(self) };
        let word = words.iter().find(|word| word.eq_ignore_ascii_case(&self));
        word.map(|&word| word.to_owned()).ok_or_else(|| {
            let words: Vec<_> = words.iter().map(|word| quoted(word)).collect();
            format!("`{key}` is {}, but must be {}", quoted(&self), words.join(" or "))
        })
    }
}

impl<T: Ranged> Ranged for Vec<T> {
    fn in_range(self, range: Range, key: &str) -> Result<Self, String> {
        self.into_iter().map(|item| item.in_range(range, key)).collect()
    }
}
