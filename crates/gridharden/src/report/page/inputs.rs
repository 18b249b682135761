//! The study's weights and unit costs, summed up for the page.

use minijinja::{Value, context};

use crate::network::Element;
use crate::study::Study;

pub(in crate::report) fn inputs(study: &Study) -> Value {
    let (km, length_unit) = study.units.length_unit();
    let measures = study.risk.measures.iter().map(|measure| {
        context! {
            name => measure.name.as_str(),
            per_length => measure.cost_per_km.map(|cost| cost * km),
            factor => measure.cost_factor,
        }
    });
    context! {
        weights => weights(study),
        costs => costs(study),
        measures => measures.collect::<Vec<_>>(),
        length_unit,
        value_of_lost_load => study.value_of_lost_load,
    }
}

/// The loads of each weight, the heaviest first.
fn weights(study: &Study) -> Vec<Value> {
    let mut loads: Vec<_> = study.network.buses().iter().filter(|bus| bus.p_kw > 0.0).collect();
    loads.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let classes = loads.chunk_by(|a, b| a.weight == b.weight).map(|alike| {
        context! {
            weight => alike[0].weight,
            count => alike.len(),
            names => crate::wording::listed(alike.iter().map(|bus| &bus.id), 3),
            p_kw => alike.iter().map(|bus| bus.p_kw).sum::<f64>(),
        }
    });
    classes.collect()
}

/// For each kind of thing on offer: how many there are, and the least and the most that one costs.
/// Lines go by their length if all have one, and that gives a narrower range.
fn costs(study: &Study) -> Vec<Value> {
    let (network, (km, _)) = (&study.network, study.units.length_unit());
    let on_offer = || study.hardening.projects().iter().flat_map(|project| project.elements());
    let kind = |element| match (element, network.is_candidate(element)) {
        (Element::Line(_), false) => 0,
        (Element::Generator(_), false) => 1,
        (Element::Line(_), true) => 2,
        (Element::Generator(_), true) => 3,
        (Element::Storage(_), _) => 4,
    };
    let names = [
        "Hardening a line",
        "Hardening a generator",
        "A new line",
        "A new generator",
        "New storage",
    ];
    let row = |(number, name): (usize, &str)| {
        let elements: Vec<_> = on_offer().filter(|&element| kind(element) == number).collect();
        let each = range(elements.iter().map(|&element| network.cost(element)))?;
        let per_length = |&element: &Element| match element {
            Element::Line(line) => Some((network.cost(element), network.lines()[line].length_km?)),
            _ => None,
        };
        let priced: Option<Vec<_>> = elements.iter().map(per_length).collect();
        let priced = priced.into_iter().flatten().filter(|&(_, length)| length > 0.0);
        let by_length = range(priced.map(|(cost, length)| cost / length * km));
        let by_length = by_length.filter(|[low, high]| high * each[0] <= each[1] * low * 1.000001);
        let [least, most] = by_length.unwrap_or(each);
        Some(
            context! { name, count => elements.len(), least, most, by_length => by_length.is_some() },
        )
    };
    names.into_iter().enumerate().filter_map(row).collect()
}

fn range(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}
