//! How each thing looks. Every meaning has a shape or a pattern of its own, not only a colour.

use crate::report::svg::{
    AMBER, BLUE, FAINT, GREEN, INK, Key, PALE_GREEN, PALE_RED, RED, SLATE, Short, VIOLET,
};
use crate::result::IslandKind;

/// One stroke along a line.
pub(super) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    /// The dash and the gap, which is 0 for a solid line.
    pub dashes: [f64; 2],
    /// Whether it lies under the page's highlights.
    pub is_band: bool,
}

impl Pen {
    /// The page reads the `style` to keep the look as it zooms.
    pub(super) fn draw(&self, paths: &str, weight: f64) -> String {
        let Self { colour, width, dashes: [dash, gap], is_band } = *self;
        let style = format!("--width:{width};--dash:{dash};--gap:{gap};--weight:{}", Short(weight));
        let [width, dash, gap] = [width, dash, gap].map(|length| Short(length * weight));
        let class = if is_band { "wire band" } else { "wire" };
        let dashes = if gap.0 > 0.0 {
            format!(r#" stroke-dasharray="{dash} {gap}""#)
        } else {
            String::new()
        };
        format!(
            r#"<g class="{class}" style="{style}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"{dashes}>{paths}</g>"#
        )
    }
}

/// The ways to draw a line, from the bottom of the picture to the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stroke {
    DeadBand,
    DarkBand,
    MicrogridBand,
    Open,
    Dead,
    Dark,
    Microgrid,
    Fed,
    Committed,
    CommittedCore,
    Hardened,
    Built,
    BuiltCore,
    Tie,
    Failed,
}

impl Stroke {
    pub(super) const OF_DARK_BLOCK: &[Self] = &[Self::DarkBand, Self::Dark];

    /// The band and the line of an island.
    pub(super) fn of_island(kind: IslandKind) -> &'static [Self] {
        match kind {
            IslandKind::Fed => &[Self::Fed],
            IslandKind::Microgrid => &[Self::MicrogridBand, Self::Microgrid],
            IslandKind::Dead => &[Self::DeadBand, Self::Dead],
        }
    }

    fn is_band(self) -> bool {
        matches!(self, Self::DeadBand | Self::DarkBand | Self::MicrogridBand)
    }

    /// `paths` in this look. `weight` thins the lines of a large network.
    pub(super) fn draw(self, paths: &str, weight: f64) -> String {
        let (colour, width, dashes) = match self {
            Self::DeadBand => (PALE_RED, 17.0, [0.0; 2]),
            Self::DarkBand => ("#c9cdd3", 17.0, [0.0; 2]),
            Self::MicrogridBand => (PALE_GREEN, 17.0, [0.0; 2]),
            Self::Open => (FAINT, 1.2, [7.0, 5.0]),
            Self::Dead => ("#96524a", 2.2, [0.1, 4.6]),
            Self::Dark => (INK, 1.6, [3.0, 4.0]),
            Self::Microgrid => (GREEN, 2.0, [0.0; 2]),
            Self::Fed => (SLATE, 2.0, [0.0; 2]),
            Self::Committed => (SLATE, 6.5, [0.0; 2]),
            Self::CommittedCore => ("#fff", 3.0, [0.0; 2]),
            Self::Hardened => (BLUE, 6.5, [0.0; 2]),
            Self::Built => (VIOLET, 7.5, [0.0; 2]),
            Self::BuiltCore => ("#fff", 2.6, [0.1, 7.0]),
            Self::Tie => ("#e08a00", 3.0, [0.0; 2]),
            Self::Failed => (RED, 1.4, [0.0; 2]),
        };
        Pen { colour, width, dashes, is_band: self.is_band() }.draw(paths, weight)
    }

    /// Its entry in the legend, unless it is part of another's.
    pub(super) fn key(self) -> Option<Key> {
        let (strokes, meaning): (&[Self], _) = match self {
            Self::Fed => (&[self], "Fed by the source"),
            Self::MicrogridBand => (Self::of_island(IslandKind::Microgrid), "Microgrid"),
            Self::DeadBand => (Self::of_island(IslandKind::Dead), "Dead island"),
            Self::DarkBand => (Self::OF_DARK_BLOCK, "Dark block, with a fault"),
            Self::Open => (&[self], "Open line"),
            Self::Committed => (&[self, Self::CommittedCore], "Already hardened"),
            Self::Hardened => (&[self], "Hardened"),
            Self::Built => (&[self, Self::BuiltCore], "New line"),
            _ => return None,
        };
        let swatch = strokes.iter().map(|stroke| stroke.draw(r#"<path d="M-8 0h16"/>"#, 0.85));
        Some((swatch.collect(), meaning.to_owned()))
    }
}

/// What is drawn at a point, in the order of the legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Failure,
    OpenedSwitch,
    ClosedTie,
    Source,
    Generator,
    HardenedGenerator,
    FailedGenerator,
    BuiltGenerator,
    Storage,
    BuiltStorage,
    SmallUnit,
    Bus,
    SheddingBus,
    Critical,
    SheddingCritical,
}

impl Symbol {
    /// The side of the square that it fills.
    pub(super) fn size(self) -> f64 {
        match self {
            Self::Bus | Self::SheddingBus | Self::SmallUnit => 8.0,
            Self::Critical | Self::SheddingCritical => 12.0,
            Self::Failure | Self::OpenedSwitch | Self::ClosedTie => 14.0,
            _ => 18.0,
        }
    }

    /// Drawn about the origin.
    pub(super) fn draw(self) -> String {
        let shape = |shape: &str, fill: &str, outline: &str| {
            format!(r#"<{shape} fill="{fill}" stroke="{outline}" stroke-width="1.5"/>"#)
        };
        let letter = |letter: char, colour: &str| {
            format!(
                r#"<text y="3.9" text-anchor="middle" font-size="11" font-weight="bold" fill="{colour}">{letter}</text>"#
            )
        };
        let cross = |colour: &str, width: f64| {
            format!(
                r#"<path d="M-5-5 5 5M-5 5 5-5" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>"#
            )
        };
        let (disc, diamond) = (r#"circle r="8.5""#, r#"path d="M0-6 6 0 0 6-6 0z""#);
        let (switch, battery) = (r#"path d="M-6-6H6V6H-6z""#, r#"path d="M-9-6H7v4h2v4H7v4H-9z""#);
        let bars = |data: &str, colour: &str| {
            format!(r#"<path d="{data}" fill="none" stroke="{colour}" stroke-width="2"/>"#)
        };
        match self {
            Self::OpenedSwitch => shape(switch, "#fff", AMBER) + &bars("M-3.5 3 3.5-3", AMBER),
            Self::ClosedTie => shape(switch, AMBER, AMBER) + &bars("M-4 0h8", "#fff"),
            Self::BuiltGenerator => shape(disc, VIOLET, VIOLET) + &bars("M-5 0H5M0-5V5", "#fff"),
            Self::BuiltStorage => shape(battery, VIOLET, VIOLET) + &bars("M-5 0H3M-1-4V4", "#fff"),
            Self::Failure => cross("#fff", 7.0) + &cross(RED, 3.2),
            Self::Source => shape(r#"path d="M-9-9H9V9H-9z""#, INK, "#fff") + &letter('S', "#fff"),
            Self::Generator => shape(disc, "#fff", INK) + &letter('G', INK),
            Self::HardenedGenerator => shape(disc, BLUE, BLUE) + &letter('G', "#fff"),
            Self::FailedGenerator => shape(disc, "#fff", RED) + &cross(RED, 2.4),
            Self::Storage => {
                shape(battery, "#fff", INK) + r#"<path d="M-6.5-3.5h3v7h-3zm4 0h3v7h-3z"/>"#
            }
            Self::SmallUnit => shape(r#"path d="M0-3.5 3.5 2.5h-7z""#, AMBER, AMBER),
            Self::Bus => shape(r#"circle r="3""#, INK, INK),
            Self::SheddingBus => shape(r#"circle r="3.3""#, "#fff", INK),
            Self::Critical => shape(diamond, INK, INK),
            Self::SheddingCritical => shape(diamond, "#fff", INK),
        }
    }

    pub(super) fn key(self) -> Key {
        let meaning = match self {
            Self::Failure => "Failed line",
            Self::OpenedSwitch => "Opened switch",
            Self::ClosedTie => "Closed tie",
            Self::BuiltGenerator => "New generator",
            Self::BuiltStorage => "New storage",
            Self::Source => "Source",
            Self::Generator => "Generator",
            Self::HardenedGenerator => "Hardened generator",
            Self::FailedGenerator => "Failed generator",
            Self::Storage => "Storage",
            Self::SmallUnit => "Generator or storage",
            Self::Bus => "Bus",
            Self::SheddingBus => "Dead or shedding bus",
            Self::Critical => "Critical load",
            Self::SheddingCritical => "Critical load, shed",
        };
        (self.draw(), meaning.to_owned())
    }
}
