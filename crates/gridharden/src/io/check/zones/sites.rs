//! Where the lines and generators lie on a map.

use super::extent::Extent;
use crate::error::Place;
use crate::io::draft::Polygon;
use crate::io::findings::Findings;
use crate::io::map::{Crs, Point, Stated};
use crate::network::{BusId, Item, Network};
use crate::study::Outline;
use crate::wording::{counted, listed, quoted};

pub(super) const NAME_THE_SYSTEM: &str = "name the buses' system with `crs` in [network], such as crs = \"EPSG:4326\" for longitude and latitude";

/// The buses' coordinates, and their system if the study names it.
pub(super) struct Sites<'a> {
    crs: Option<&'a Crs>,
    /// By bus: its own coordinates, or those of the nearest bus towards the source that has some.
    positions: Vec<Option<Point>>,
}

/// The items in the system of one map, each as the straight span between its buses.
pub(super) struct Laid {
    pub spans: Vec<(Item, [Point; 2])>,
    pub extent: Extent,
    /// Whether they were reprojected. If not, they are as the study gives them.
    pub is_carried: bool,
}

impl<'a> Sites<'a> {
    /// `None`, and a fault at `first_map`, if no bus has coordinates.
    pub(super) fn new(
        network: &Network,
        crs: Option<&'a Crs>,
        first_map: &Place,
        findings: &mut Findings,
    ) -> Option<Self> {
        let mut positions: Vec<_> = network.buses().iter().map(|bus| bus.position).collect();
        if positions.iter().all(Option::is_none) {
            let way_out = "give the buses `x` and `y`, or the lines a `zone` column";
            findings.fault(
                first_map,
                format!("no bus has coordinates to lay this map over; {way_out}"),
            );
            return None;
        }
        warn_of_missing_coordinates(first_map, network, findings);
        for &bus in network.forest().order() {
            if let (None, Some(up)) = (positions[bus.index()], network.forest().uplink(bus)) {
                positions[bus.index()] = positions[up.parent.index()];
            }
        }
        Some(Self { crs, positions })
    }

    /// `polygon` of a map in the system `stated`, carried back to that of the buses.
    pub(super) fn outline(&self, polygon: &Polygon, stated: &Stated) -> Outline {
        let carried = |&corner: &Point| match (self.crs, stated) {
            (Some(own), Some(Ok(map))) => map.carry(corner, own),
            _ => Some(corner),
        };
        let rings = polygon.rings.iter().map(|ring| ring.iter().filter_map(carried).collect());
        Outline { zone: polygon.zone.clone(), rings: rings.collect() }
    }

    /// The items on the map called `file`, which is in the system `stated`. Adds to `warnings`.
    pub(super) fn lay(
        &self,
        network: &Network,
        file: &str,
        stated: &Stated,
        warnings: &mut Vec<String>,
    ) -> Result<Laid, String> {
        let file = quoted(file);
        let way_out =
            "give its system with `crs` beside the file's name, such as crs = \"EPSG:5070\"";
        let systems = match (self.crs, stated) {
            (None, _) => None,
            (Some(own), Some(Ok(map))) => Some((own, map)),
            (Some(_), None) => return Err(format!("{file} names no coordinate system; {way_out}")),
            (Some(_), Some(Err(why))) => {
                return Err(format!(
                    "the coordinate system of {file} cannot be used: {why}; {way_out}"
                ));
            }
        };
        let mut positions = self.positions.clone();
        if let Some((own, map)) = systems {
            for (position, bus) in positions.iter_mut().zip(network.buses()) {
                let Some([x, y]) = position else { continue };
                [*x, *y] = own.carry([*x, *y], map).ok_or_else(|| {
                    format!(
                        "bus {} at x {x}, y {y} cannot be carried from {} to {}, the system of \
                         {file}; check `crs` in [network], and that `x` is the easting or longitude",
                        quoted(&bus.id), own.name, map.name
                    )
                })?;
            }
            warnings.extend(own.loose_datum(map).map(|loose| {
                format!(
                    "the datum of {} is not tied to that of the other system, so the buses may lie \
                     some hundred metres off on {file}; give that `crs` as an EPSG code that has a \
                     shift, or as a PROJ string with +towgs84",
                    loose.name
                )
            }));
        }
        let span = |item| {
            let [from, to] = ends(network, item).map(|bus| positions[bus.index()]);
            Some((item, [from.or(to)?, to.or(from)?]))
        };
        Ok(Laid {
            spans: network.items().filter_map(span).collect(),
            extent: Extent::of(positions.iter().flatten().copied()).expect("some bus has a place"),
            is_carried: systems.is_some(),
        })
    }
}

fn ends(network: &Network, item: Item) -> [BusId; 2] {
    match item {
        Item::Line(line) => [network.lines()[line].from, network.lines()[line].to],
        Item::Generator(unit) => [network.generators()[unit].bus; 2],
    }
}

fn warn_of_missing_coordinates(place: &Place, network: &Network, findings: &mut Findings) {
    let exposed = network.items().filter(|&item| network.is_vulnerable(item));
    let mut missing: Vec<_> = exposed.flat_map(|item| ends(network, item)).collect();
    missing.retain(|&bus| network.buses()[bus].position.is_none());
    missing.sort_unstable();
    missing.dedup();
    if !missing.is_empty() {
        let message = format!(
            "`x` and `y` are missing for {} ({}); such a bus is placed at the nearest one towards \
             the source that has them, and on no map if none has",
            counted(missing.len(), "bus", "buses"),
            listed(missing.iter().map(|&bus| quoted(&network.buses()[bus].id)), 5)
        );
        findings.warn(place, message);
    }
}
