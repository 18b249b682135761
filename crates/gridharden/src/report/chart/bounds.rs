//! Both bounds, iteration by iteration.

use super::plot::{Axis, Plot, line, swatch};
use crate::report::svg::{self, BLUE, SLATE};
use crate::result::Iteration;

/// More iterations than this get no dots.
const MOST_DOTS: usize = 40;
/// The chart is about as many pixels wide.
const MOST_POINTS: usize = 400;

pub(in crate::report) fn bounds(iterations: &[Iteration]) -> String {
    let uppers = iterations.iter().map(|iteration| iteration.upper_bound);
    let most = uppers.filter(|bound| bound.is_finite()).fold(0.0, f64::max);
    let count = iterations.len().max(1);
    let plot = Plot::new(
        Axis::counting("Iteration", count),
        Axis::amount("Worst-case shed, weighted kWh", most),
    );
    let (mut marks, mut keys) = (String::new(), Vec::new());
    let mut series = |name: &str, colour, dashes, bound: fn(&Iteration) -> f64| {
        let from_last = iterations.iter().enumerate().rev().step_by(count.div_ceil(MOST_POINTS));
        let points = from_last.map(|(index, at)| plot.at(index as f64 + 1.0, bound(at).min(most)));
        marks += &line(points.clone(), colour, dashes);
        let dot = format!(r#"<circle r="2.8" fill="{colour}"/>"#);
        marks.extend(points.filter(|_| count <= MOST_DOTS).map(|point| svg::moved(point, &dot)));
        keys.push((swatch(colour, dashes), name.to_owned()));
    };
    series("Upper bound", BLUE, "none", |iteration| iteration.upper_bound);
    series("Lower bound", SLATE, "5 4", |iteration| iteration.lower_bound);
    plot.finish("The bounds by iteration", &marks, &keys)
}
