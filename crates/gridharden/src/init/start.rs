//! The threat, budget and voltage band that a first study starts from.

use super::switching::{self, Choice};
use crate::dispatch::Evaluator;
use crate::error::{Error, Result};
use crate::io::Survey;
use crate::network::{Blocks, Line, Network};
use crate::study::Study;

const USUAL_BAND: [f64; 2] = [0.9, 1.1];
const WIDEST_BAND: [f64; 2] = [0.5, 1.5];
/// The share of all vulnerable line that the budget buys.
const BOUGHT: f64 = 0.1;
/// So many lines without a length can be listed in the study.
const MOST_UNMEASURED: usize = 40;

pub(super) struct Start {
    pub vulnerable: usize,
    pub line_failures: usize,
    pub generator_failures: usize,
    pub budget: f64,
    /// If costs go by length.
    pub lengths: Option<Lengths>,
    pub band: [f64; 2],
    /// The band of the file, or else the usual one.
    pub wanted_band: [f64; 2],
    pub switching: Choice,
    pub isolation: Choice,
    pub warnings: Vec<String>,
}

/// Of the lines that can fail.
pub(super) struct Lengths {
    pub total_km: f64,
    pub median_km: f64,
    /// The ids of those that have none.
    pub missing: Vec<String>,
}

impl Start {
    pub(super) fn choose(survey: &mut Survey) -> Result<Self> {
        let wanted_band = survey.imported().and_then(|file| file.band).unwrap_or(USUAL_BAND);
        let (band, study) = band(survey, wanted_band).map_err(|error| {
            let way_out = "`gridharden inspect` lists lines to open, and --open takes them";
            Error::Input(format!("{error}\nno study was written; {way_out}"))
        })?;
        let switching = switching::switching(&study.network);
        let isolation = switching::isolation(&study.network);
        let head = head(&study.network, isolation.on);
        let can_fail = |line: &&Line| (line.closed || line.operable) && line.exposure.vulnerable;
        let vulnerable = study.network.lines().iter().filter(can_fail).count();
        let lengths = lengths(survey.elements.lines.iter().filter(can_fail).collect());
        let budget = match &lengths {
            Some(lengths) => {
                let km = |line: &&Line| {
                    line.length_km.unwrap_or(lengths.median_km) * (1 + line.aliases.len()) as f64
                };
                // The margin is for rounding.
                let head = head.iter().map(km).sum::<f64>().max(lengths.median_km) * 1.05;
                two_digits(head.max(BOUGHT * lengths.total_km))
            }
            None => (BOUGHT * vulnerable as f64).round().clamp(1.0, 20.0).max(head.len() as f64),
        };
        let mut warnings = Vec::new();
        if vulnerable == 0 {
            warnings.push(
                "no line is overhead, so none can fail; see `vulnerable` in the study".into(),
            );
        }
        if band != wanted_band {
            let ([min, max], [low, high]) = (wanted_band, band);
            warnings.push(format!(
                "the intact network does not keep to {min} to {max} pu, so the study allows {low} to {high}"
            ));
        }
        let generators = study.network.generators().iter();
        Ok(Self {
            vulnerable,
            line_failures: match vulnerable {
                0..=5 => 1,
                6..=50 => 2,
                51..=500 => 3,
                _ if switching.on => 3,
                _ => 5,
            },
            generator_failures: generators.filter(|unit| unit.exposure.vulnerable).count().min(1),
            budget,
            lengths,
            band,
            wanted_band,
            switching,
            isolation,
            warnings,
        })
    }
}

/// The narrowest band around `wanted`, in whole per cent, in which the sources alone serve all load.
fn band(survey: &mut Survey, wanted: [f64; 2]) -> Result<([f64; 2], Study)> {
    let source = survey.source_voltage();
    let wanted = [wanted[0].min(source), wanted[1].max(source)];
    let mut band = [WIDEST_BAND[0].min(wanted[0]), WIDEST_BAND[1].max(wanted[1])];
    let study = survey.study(wanted)?;
    let mut holds = |band| survey.study(band).is_ok_and(|study| sources_suffice(&study));
    if sources_suffice(&study) || !holds(band) {
        return Ok((wanted, study));
    }
    for (side, outwards) in [(1, 1.0), (0, -1.0)] {
        let steps = (1..50)
            .map(|step| ((wanted[side] * 100.0).round() + outwards * f64::from(step)) / 100.0);
        let limits: Vec<f64> = std::iter::once(wanted[side]).chain(steps).collect();
        let first = limits.partition_point(|&limit| {
            let mut tried = band;
            tried[side] = limit;
            !holds(tried)
        });
        band[side] = limits.get(first).copied().unwrap_or(band[side]);
    }
    Ok((band, study))
}

fn sources_suffice(study: &Study) -> bool {
    Evaluator::new(study).sources_suffice()
}

/// The vulnerable corridor that feeds the most load, or `by_block` all that would darken the same
/// block as that. A budget that cannot buy them helps little.
fn head(network: &Network, by_block: bool) -> Vec<&Line> {
    let mut below: Vec<f64> = network.buses().iter().map(|bus| bus.p_kw.max(0.0)).collect();
    let mut head = (0.0, None);
    for &bus in network.forest().order().iter().rev() {
        let Some(up) = network.forest().uplink(bus) else { continue };
        let (line, kw) = (&network.lines()[up.line], below[bus.index()]);
        below[up.parent.index()] += kw;
        if line.exposure.vulnerable && kw >= head.0 {
            head = (kw, Some(up.line));
        }
    }
    let Some(head) = head.1 else { return Vec::new() };
    let blocks = if by_block { Blocks::new(network).at_risk(network) } else { Vec::new() };
    let lines =
        blocks.into_iter().find(|lines| lines.contains(&head)).unwrap_or_else(|| vec![head]);
    lines.into_iter().map(|line| &network.lines()[line]).collect()
}

fn lengths(lines: Vec<&Line>) -> Option<Lengths> {
    let mut known: Vec<f64> = lines.iter().filter_map(|line| line.length_km).collect();
    known.sort_by(f64::total_cmp);
    let missing = lines.iter().filter(|line| line.length_km.is_none()).map(|line| line.id.clone());
    let lengths = Lengths {
        total_km: known.iter().sum(),
        median_km: two_digits(*known.get(known.len() / 2)?),
        missing: missing.collect(),
    };
    let is_enough = lengths.missing.len() <= MOST_UNMEASURED.min(known.len() / 4);
    (is_enough && lengths.total_km > 0.0).then_some(lengths)
}

fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
