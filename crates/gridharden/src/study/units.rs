//! The currency and the unit of length in which a study is reported. They change no figure of the JSON.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) const KM_PER_MILE: f64 = 1.609344;

/// How the text and the page give money and length. The JSON always has km.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Units {
    /// The sign or the code of the currency, if the study names one.
    pub currency: Option<String>,
    /// Whether lengths are shown in miles.
    pub miles: bool,
}
