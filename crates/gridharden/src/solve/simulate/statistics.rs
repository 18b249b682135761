//! The mean, the percentile and the tail of a weighted sample, each with a 95 % confidence interval.
//!
//! All three rest on the central limit theorem. For the percentile it is applied to the weight of the
//! values above it, which holds whatever the distribution. The conditional value at risk is the
//! mean of `p95 + max(x − p95, 0) / 0.05`, which is also right where many storms lose the same.

use crate::result::{Estimate, Statistics};

/// The share of storms in the tail.
const TAIL: f64 = 0.05;
/// 95 % of a normal distribution lies within this many standard deviations.
const SPREAD: f64 = 1.959_963_984_540_054;

#[derive(Clone, Copy)]
pub(crate) struct Weighted {
    pub value: f64,
    pub weight: f64,
}

/// There must be two values or more, none of them negative.
pub(crate) fn statistics(mut values: Vec<Weighted>) -> Statistics {
    values.sort_by(|a, b| a.value.total_cmp(&b.value));
    let p95 = percentile(&values);
    let in_tail = |value: f64| p95.value + (value - p95.value).max(0.0) / TAIL;
    let tail: Vec<_> =
        values.iter().map(|&one| Weighted { value: in_tail(one.value), ..one }).collect();
    let not_negative = |estimate: Estimate| Estimate { low: estimate.low.max(0.0), ..estimate };
    Statistics { mean: not_negative(mean(&values)), p95, cvar95: not_negative(mean(&tail)) }
}

/// `values` are in rising order. A value's rank is its weight and that of all before it.
fn percentile(values: &[Weighted]) -> Estimate {
    let mut total = 0.0;
    let rank_of = |one: &Weighted| {
        total += one.weight;
        total
    };
    let ranks: Vec<f64> = values.iter().map(rank_of).collect();
    let place = |rank: f64| ranks.partition_point(|&own| own < rank);
    let value = |place: usize| values[place.min(values.len() - 1)].value;
    let rank = total - TAIL * total;
    let (below, above) = values.split_at((place(rank) + 1).min(values.len()));
    let squares = |part: &[Weighted]| part.iter().map(|one| one.weight.powi(2)).sum::<f64>();
    let variance = squares(below) * TAIL.powi(2) + squares(above) * (1.0 - TAIL).powi(2);
    let margin = SPREAD * variance.sqrt();
    Estimate {
        value: value(place(rank)),
        low: value(place(rank - margin)),
        high: value(place(rank + margin) + 1),
    }
}

/// There must be two values or more.
///
/// Where a few large values make up the variance, a sample with too few of them also understates
/// it. So the interval leans towards them, as the score interval of a Poisson count does; `jump` is
/// what one such value adds to the mean.
pub(crate) fn mean(values: &[Weighted]) -> Estimate {
    let (count, total) = (values.len() as f64, values.iter().map(|one| one.weight).sum::<f64>());
    let first = values[0].value;
    let value =
        first + values.iter().map(|one| one.weight * (one.value - first)).sum::<f64>() / total;
    let moment = |power| -> f64 {
        values.iter().map(|one| (one.weight * (one.value - value) / total).powi(power)).sum()
    };
    let (squares, cubes) = (moment(2), moment(3));
    let jump = if squares > 0.0 { cubes / squares } else { 0.0 };
    let lean = SPREAD * SPREAD * jump / 2.0;
    let margin = (SPREAD * SPREAD * squares * count / (count - 1.0) + lean * lean).sqrt();
    Estimate { value, low: value + lean - margin, high: value + lean + margin }
}
