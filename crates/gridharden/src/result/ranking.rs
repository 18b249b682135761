//! What `rank` returns. These types are the JSON, field for field.

use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// What makes a line or generator important, to `rank` and to the `pccg-enhanced` method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Importance {
    /// The shed when it alone fails.
    Shed,
    /// That shed times its `failure_probability`.
    Probability,
    /// Its value in the study's `importance` column.
    Column,
    /// Its shed alone times how often storms break it in a year, with the shed of its everyday faults.
    Expected,
}

impl Importance {
    /// Every measure.
    pub const ALL: &[Self] = &[Self::Shed, Self::Probability, Self::Column, Self::Expected];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shed => "shed",
            Self::Probability => "probability",
            Self::Column => "column",
            Self::Expected => "expected",
        }
    }
}

impl FromStr for Importance {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|measure| measure.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|measure| measure.name()).collect();
            let known = known.join(", ");
            Error::Input(format!("there is no importance {name:?}; use one of {known}"))
        })
    }
}

/// Every line and generator that can fail, by importance. All sheds are expected, weighted kWh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Ranking {
    /// The version of this format.
    pub format: u32,
    /// The study's name.
    pub study: String,
    /// What the items are ranked by.
    pub importance: Importance,
    /// The shed if all load were lost.
    pub demand: f64,
    /// The most important first. Ties go to the larger shed, then to the earlier row of the study.
    pub items: Vec<RankedItem>,
    /// What a user should know about the input and this result.
    pub warnings: Vec<String>,
}

/// One row of a [`Ranking`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RankedItem {
    /// Its place, from 1.
    pub rank: usize,
    /// Its id.
    pub id: String,
    /// Whether it is a line or a generator.
    pub kind: ItemKind,
    /// Its importance, by the ranking's measure.
    pub importance: f64,
    /// The shed when it alone fails.
    pub shed: f64,
    /// Its own cost of hardening, even if it is part of a section or is excluded.
    pub cost: f64,
}

/// The two kinds of thing that can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ItemKind {
    /// A line, or a corridor of parallel ones.
    Line,
    /// A generator.
    Generator,
}
