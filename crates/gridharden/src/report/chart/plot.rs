//! Two axes with round ticks, and a legend below them.

use crate::report::figures::cost;
use crate::report::svg::{self, FAINT, Key, MUTED, Path, Point, RULE};

const WIDTH: f64 = 480.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 226.0;
const RIGHT: f64 = WIDTH - 12.0;
const FONT: f64 = 12.0;

pub(super) struct Axis {
    pub title: &'static str,
    pub range: [f64; 2],
    pub ticks: Vec<f64>,
    is_logarithmic: bool,
}

impl Axis {
    /// From 0 to a round number at or above `most`.
    pub(super) fn amount(title: &'static str, most: f64) -> Self {
        let most = if most > 1e-9 { most } else { 1.0 };
        let step = round_step(most / 6.0);
        let steps = (most / step - 1e-9).ceil();
        let ticks = (0..=steps as usize).map(|index| index as f64 * step).collect();
        Self { title, range: [0.0, steps * step], ticks, is_logarithmic: false }
    }

    /// The whole numbers from 1 to `count`, each in the middle of a slot.
    pub(super) fn counting(title: &'static str, count: usize) -> Self {
        let step = round_step(count as f64 / 8.0).max(1.0) as usize;
        let ticks = (step..=count).step_by(step).map(|tick| tick as f64).collect();
        Self { title, range: [0.5, count as f64 + 0.5], ticks, is_logarithmic: false }
    }

    /// From 1 to a power of ten at or above `most`, with the same room for each decade.
    pub(super) fn decades(title: &'static str, most: f64) -> Self {
        let count = (most.max(10.0).log10() - 1e-9).ceil() as i32;
        let ticks = (0..=count).map(|power| 10_f64.powi(power)).collect();
        Self { title, range: [1.0, 10_f64.powi(count)], ticks, is_logarithmic: true }
    }

    fn share(&self, value: f64) -> f64 {
        if self.is_logarithmic {
            return value.max(1.0).ln() / self.range[1].ln();
        }
        (value - self.range[0]) / (self.range[1] - self.range[0])
    }

    /// `2,000`, or `25 M` on an axis of millions.
    fn label(&self, tick: f64) -> String {
        let units = [(1e12, " T"), (1e9, " G"), (1e6, " M")];
        let unit = units.into_iter().find(|&(size, _)| tick > 0.0 && self.range[1] >= size);
        unit.map_or_else(|| cost(tick), |(size, suffix)| cost(tick / size) + suffix)
    }
}

/// The least of 1, 2, 5, 10, 20 and so on, in any decade, that is at least `least`.
fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
    steps.into_iter().find(|&step| step >= least * (1.0 - 1e-9)).unwrap_or(10.0 * decade)
}

pub(super) struct Plot {
    x: Axis,
    y: Axis,
    left: f64,
}

impl Plot {
    pub(super) fn new(x: Axis, y: Axis) -> Self {
        let widths = y.ticks.iter().map(|&tick| svg::text_width(&y.label(tick), FONT));
        Self { left: widths.fold(0.0, f64::max) + 12.0, x, y }
    }

    pub(super) fn at(&self, x: f64, y: f64) -> Point {
        let last = svg::text_width(&self.x.label(self.x.range[1]), FONT);
        let right = (RIGHT - 10.0).min(WIDTH - 0.55 * last);
        [
            self.left + self.x.share(x) * (right - self.left),
            BOTTOM - self.y.share(y) * (BOTTOM - TOP),
        ]
    }

    /// The whole chart, with `marks` on the axes.
    pub(super) fn finish(&self, title: &str, marks: &str, keys: &[Key]) -> String {
        let mut body = svg::text([1.0, 15.0], "start", FONT, MUTED, self.y.title);
        for &tick in &self.y.ticks {
            let y = self.at(0.0, tick)[1];
            let rule = Path::through([[self.left, y], [RIGHT, y]]);
            body += &format!(
                r#"<path d="{rule}" stroke="{}"/>"#,
                if tick > 0.0 { RULE } else { FAINT }
            );
            body +=
                &svg::text([self.left - 10.0, y + 4.0], "end", FONT, MUTED, &self.y.label(tick));
        }
        for &tick in &self.x.ticks {
            let at = [self.at(tick, 0.0)[0], BOTTOM + 19.0];
            body += &svg::text(at, "middle", FONT, MUTED, &self.x.label(tick));
        }
        let middle = [(self.left + RIGHT) / 2.0, BOTTOM + 38.0];
        body += &svg::text(middle, "middle", FONT, MUTED, self.x.title);
        let (legend, height) =
            svg::legend(keys, [self.left - 6.0, BOTTOM + 48.0], RIGHT - self.left);
        svg::document([WIDTH, BOTTOM + 50.0 + height], title, &(body + marks + &legend))
    }
}

/// A line of a chart. `dashes` is an SVG dash array, or `none`.
pub(super) fn line(points: impl IntoIterator<Item = Point>, colour: &str, dashes: &str) -> String {
    let path = Path::through(points);
    format!(
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>"#
    )
}

/// The same line in a legend.
pub(super) fn swatch(colour: &str, dashes: &str) -> String {
    line([[-13.0, 0.0], [13.0, 0.0]], colour, dashes)
}
