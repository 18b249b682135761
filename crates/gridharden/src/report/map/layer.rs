//! Lines that are drawn under a map or over it: a hazard, or the measures of a plan.

use super::symbols::Pen;
use super::{Layout, Map, PIECE, outwards, path, weight};
use crate::network::{LineId, Network};
use crate::report::svg::{BLUE, Key};

/// From the mildest to the worst. They darken, so they keep their order in grey.
const HAZARD: [&str; 5] = ["#fff5cf", "#fee7a6", "#fdd092", "#fbb68b", "#f49a88"];
const MEASURES: [&str; 6] = [BLUE, "#00794f", "#b0136b", "#008fa8", "#5d4037", "#6f8f00"];
/// The white pattern inside a measure's line: its width, dash and gap.
const CORES: [Option<[f64; 3]>; 4] =
    [None, Some([2.0, 6.0, 7.0]), Some([1.4, 0.0, 0.0]), Some([3.4, 0.1, 11.0])];

/// How some lines are drawn: the strokes of the pen, from the bottom to the top.
pub(in crate::report) struct Look(Vec<Pen>);

impl Look {
    pub(in crate::report) const HAZARD_CLASSES: usize = HAZARD.len();

    /// The band of the class with this place among `count`.
    pub(in crate::report) fn hazard(class: usize, count: usize) -> Self {
        let shade = (class * (HAZARD.len() - 1)).checked_div(count - 1).unwrap_or(1);
        Self(vec![Pen { colour: HAZARD[shade], width: 21.0, dashes: [0.0; 2], is_band: true }])
    }

    /// The first twelve measures all differ.
    pub(in crate::report) fn measure(index: usize) -> Self {
        let pen = |colour, width, dashes| Pen { colour, width, dashes, is_band: false };
        let line = pen(MEASURES[index % MEASURES.len()], 6.5, [0.0; 2]);
        let core = CORES[index % CORES.len()].map(|[width, a, b]| pen("#fff", width, [a, b]));
        Self([line].into_iter().chain(core).collect())
    }

    fn draw(&self, paths: &str, weight: f64) -> String {
        self.0.iter().map(|pen| pen.draw(paths, weight)).collect()
    }

    pub(in crate::report) fn swatch(&self) -> String {
        let is_band = self.0[0].is_band;
        if is_band {
            self.draw(r#"<path d="M-4 0h8"/>"#, 0.6)
        } else {
            self.draw(r#"<path d="M-11 0h22"/>"#, 0.85)
        }
    }
}

/// Lines in their looks, and the legend for them.
#[derive(Default)]
pub(in crate::report) struct Layer {
    pub svg: String,
    pub keys: Vec<Key>,
}

impl Layer {
    /// `class_of` gives a line's place in `classes`, each of which is a look and its meaning.
    /// Classes without lines are left out of the legend.
    pub(in crate::report) fn new(
        network: &Network,
        layout: &Layout,
        classes: Vec<(Look, String)>,
        class_of: impl Fn(LineId) -> Option<usize>,
    ) -> Self {
        let mut routes = vec![Vec::new(); classes.len()];
        for line in outwards(network) {
            if let Some(class) = class_of(line) {
                routes[class].push(layout.route(network, line));
            }
        }
        let mut layer = Self::default();
        for ((look, meaning), routes) in classes.into_iter().zip(routes) {
            if !routes.is_empty() {
                let paths: String = routes.chunks(PIECE).map(path).collect();
                layer.svg += &look.draw(&paths, weight(network));
                layer.keys.push((look.swatch(), meaning));
            }
        }
        layer
    }
}

impl Map {
    /// With one layer under its lines and one over them. Its symbols stay on top.
    pub(in crate::report) fn between(self, under: &Layer, over: &Layer) -> Self {
        let [ground, wires, pins] = self.parts;
        Self {
            size: self.size,
            parts: [ground + &under.svg, wires + &over.svg, pins],
            keys: [over.keys.as_slice(), &self.keys, &under.keys].concat(),
        }
    }
}
