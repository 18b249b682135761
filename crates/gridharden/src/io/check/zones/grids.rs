//! A storm's intensity, from a grid.

use super::extent::Extent;
use super::sites::{Laid, NAME_THE_SYSTEM, Sites};
use crate::error::{Place, Result};
use crate::io::findings::Findings;
use crate::io::kept::Sampled;
use crate::io::map::{self, Crs, Grid};
use crate::io::path::Folder;
use crate::network::Network;
use crate::wording::{counted, listed, quoted};

/// The map at `path` as a storm names it at `place`, perhaps with a system that replaces its own.
pub(super) struct Request<'a> {
    pub path: &'a str,
    pub place: &'a Place,
    pub crs: Option<&'a Crs>,
}

/// By `Network::item_index`, the greatest value that each item meets, and 0 where there is none.
pub(super) fn intensity(
    request: &Request,
    sites: &Sites,
    network: &Network,
    folder: Folder,
    findings: &mut Findings,
) -> Option<Vec<f64>> {
    let key = format!("{}\n{}", request.path, request.crs.map_or("", |crs| &crs.definition));
    let sampled = folder.sampled(&key, || sample(request, sites, network, folder));
    let Sampled { values, warnings } = findings.keep(sampled)?;
    warnings.iter().for_each(|warning| findings.warn(request.place, warning));
    Some(values)
}

fn sample(request: &Request, sites: &Sites, network: &Network, folder: Folder) -> Result<Sampled> {
    let Request { path, place, crs } = *request;
    let named = |error| place.error(format!("`intensity` names {error}"));
    let mut grid = map::open_grid(path, folder).map_err(named)?;
    if let Some(crs) = crs {
        grid.crs = Some(Ok(crs.clone()));
    }
    let (file, mut warnings) = (quoted(path), Vec::new());
    let laid =
        sites.lay(network, path, &grid.crs, &mut warnings).map_err(|why| place.error(why))?;
    let turn = turn(&grid, &laid);
    let spans: Vec<_> =
        laid.spans.iter().map(|(_, ends)| ends.map(|[x, y]| [x + turn, y])).collect();
    let greatest = grid.greatest(&spans).map_err(named)?;
    let greatest = greatest.ok_or_else(|| place.error(missed(&file, &grid, &laid)))?;

    let mut values = vec![0.0; network.items().count()];
    let mut beyond = Vec::new();
    for (((item, _), ends), value) in laid.spans.iter().zip(&spans).zip(&greatest) {
        values[network.item_index(*item)] = value.unwrap_or(0.0).max(0.0);
        if network.is_vulnerable(*item) && !ends.iter().all(|&end| grid.frame.holds(end)) {
            beyond.push(quoted(network.id(*item)));
        }
    }
    if let (false, Some(Ok(crs))) = (laid.is_carried, &grid.crs) {
        warnings.push(format!(
            "the buses' `x` and `y` are taken as they stand on {file}, which is in {}; to be sure, \
             name their system with `crs` in [network]",
            crs.name
        ));
    }
    if !beyond.is_empty() {
        let count = counted(beyond.len(), "vulnerable item", "vulnerable items");
        warnings.push(format!(
            "{file} does not cover all of {count} ({}); beyond its edge the intensity is 0",
            listed(beyond, 5)
        ));
    }
    if values.iter().all(|&value| value == 0.0) {
        warnings.push(format!(
            "{file} has no data, or none above 0, along any line or at any generator"
        ));
    }
    Ok(Sampled { values, warnings })
}

/// What to add to a longitude, since some maps count it from 0 to 360.
fn turn(grid: &Grid, laid: &Laid) -> f64 {
    let is_in_degrees = matches!(&grid.crs, Some(Ok(crs)) if crs.is_in_degrees());
    let is_met = |turn: &f64| {
        laid.spans.iter().flat_map(|(_, ends)| ends).any(|&[x, y]| grid.frame.holds([x + turn, y]))
    };
    [0.0, 360.0, -360.0].into_iter().filter(|_| is_in_degrees).find(is_met).unwrap_or(0.0)
}

fn missed(file: &str, grid: &Grid, laid: &Laid) -> String {
    let map = Extent::of(grid.frame.corners().into_iter()).expect("a frame has corners");
    let sign =
        laid.extent.mismatch(map).map(|sign| format!(": {}", sign.replace("polygons", "cells")));
    let system = match &grid.crs {
        Some(Ok(crs)) => format!("in {} ", crs.name),
        _ => String::new(),
    };
    let way_out = match laid.is_carried {
        true => "check `crs` in [network]",
        false => NAME_THE_SYSTEM,
    };
    format!(
        "{file} misses the network{} ({system}the map spans {map}; the buses span {}); use a map \
         that covers it, or {way_out}",
        sign.unwrap_or_default(),
        laid.extent
    )
}
