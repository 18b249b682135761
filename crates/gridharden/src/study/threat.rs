//! What may fail.

use std::ops::{Add, Sub};
use std::sync::Arc;

use super::Fragility;
use crate::network::{Item, Network};

/// The hazard of a storm or a curve that names none.
pub(crate) const WIND: &str = "wind";

/// How many items of each kind may fail together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Failures {
    pub lines: usize,
    pub generators: usize,
}

impl Failures {
    pub(crate) const LINE: Self = Self { lines: 1, generators: 0 };
    pub(crate) const GENERATOR: Self = Self { lines: 0, generators: 1 };

    /// The smaller count of each kind.
    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self {
            lines: self.lines.min(other.lines),
            generators: self.generators.min(other.generators),
        }
    }
}

impl Add for Failures {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { lines: self.lines + other.lines, generators: self.generators + other.generators }
    }
}

impl Sub for Failures {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { lines: self.lines - other.lines, generators: self.generators - other.generators }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Threat {
    pub failures: Failures,
    /// Damage comes from any one of these. With none, it may lie anywhere.
    pub storms: Vec<Storm>,
    /// In one storm, for lines that no other rule covers.
    pub failure_rate_per_km: Option<f64>,
    pub fragility: Vec<Fragility>,
    /// The class of lines that name none.
    pub line_fragility: Option<String>,
    /// Only to be drawn: what they mean is in the zones of the items.
    pub outlines: Arc<Vec<Outline>>,
}

/// A polygon of a zone, in the buses' coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outline {
    pub zone: String,
    /// The corners of its edge and of each hole.
    pub rings: Vec<Vec<[f64; 2]>>,
}

impl Threat {
    /// The curve of the item's class for `hazard`.
    pub(crate) fn fragility_of(
        &self,
        network: &Network,
        item: Item,
        hazard: &str,
    ) -> Option<&Fragility> {
        let default = self.line_fragility.as_ref().filter(|_| matches!(item, Item::Line(_)));
        let class = network.exposure(item).fragility.as_ref().or(default)?;
        self.fragility.iter().find(|own| own.name == *class && own.hazard == hazard)
    }
}

/// A named storm. What it leaves unset is everywhere, or the threat's own count.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Storm {
    pub name: String,
    pub zones: Option<Vec<String>>,
    pub line_failures: Option<usize>,
    pub generator_failures: Option<usize>,
    /// Times a year.
    pub annual_rate: f64,
    /// It picks the curves.
    pub hazard: String,
    /// By `Network::item_index`, also for what lies outside `zones` or cannot fail.
    pub intensity: Option<Arc<Vec<f64>>>,
    pub failure_rate_per_km: Option<f64>,
}

impl Default for Storm {
    fn default() -> Self {
        Self {
            name: "storm".into(),
            zones: None,
            line_failures: None,
            generator_failures: None,
            annual_rate: 1.0,
            hazard: WIND.into(),
            intensity: None,
            failure_rate_per_km: None,
        }
    }
}

impl Storm {
    /// Whether it says how often it comes or how hard it strikes.
    pub(super) fn has_chances(&self) -> bool {
        self.annual_rate != 1.0 || self.intensity.is_some() || self.failure_rate_per_km.is_some()
    }
}

/// One storm as the methods see it: which items it can break unless hardened, and how many.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Footprint {
    /// Never more than there are exposed items.
    pub failures: Failures,
    /// By `Network::item_index`.
    pub exposed: Vec<bool>,
}
