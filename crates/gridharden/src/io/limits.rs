//! The most that is read. Each is far above a real feeder's size, and is stated in the manual.

pub(super) const FILE_MEGABYTES: u64 = 32;
/// For a workbook, a part of a zipped shapefile, or a strip or tile of a map, once unpacked.
pub(super) const UNPACKED_MEGABYTES: u64 = 256;
pub(super) const BUSES: usize = 100_000;
/// In any one table.
pub(super) const ROWS: usize = 200_000;
/// Cells of one table that are not empty.
pub(super) const CELLS: usize = 4_000_000;
pub(super) const SCENARIOS: usize = 10_000;
/// The hours of a leap year.
pub(super) const PERIODS: usize = 8_784;
pub(super) const STORMS: usize = 1_000;
/// Storms times buses, since a search keeps tables of the whole network for each storm.
pub(super) const THREAT_SIZE: usize = 4_000_000;
pub(super) const CURVES: usize = 1_000;
pub(super) const MEASURES: usize = 50;
pub(super) const ZONE_FILES: usize = 100;
/// Comparisons of a polygon's edge with a line or generator near it.
pub(super) const OVERLAY_STEPS: usize = 300_000_000;
/// Of one map, counted once for each line or generator in them.
pub(super) const GRID_CELLS: usize = 10_000_000;
/// Commas and line breaks in a study file. Its parser needs hundreds of bytes for each value.
pub(super) const VALUES: usize = 2_000_000;
/// Bytes in one line of a CSV file.
pub(super) const ROW_LENGTH: usize = 200_000;
/// Buses and units, times scenarios, times periods.
pub(super) const STUDY_SIZE: usize = 50_000_000;
/// Characters in an id or a name.
pub(super) const NAME_LENGTH: usize = 200;
/// The size of a number, so that products of several stay finite.
pub(super) const LARGEST: f64 = 1e15;
/// A smaller number counts as 0, so that ratios stay finite.
pub(super) const NEGLIGIBLE: f64 = 1e-100;
/// The least of a number that is divided by.
pub(super) const SMALLEST_DIVISOR: f64 = 1e-6;
/// Files that an OpenDSS script reads, how deep they nest, and their size in all.
pub(super) const INCLUDES: usize = 10_000;
pub(super) const INCLUDE_DEPTH: usize = 32;
pub(super) const SCRIPT_MEGABYTES: usize = 128;
/// That an OpenDSS script defines.
pub(super) const NETWORK_OBJECTS: usize = 1_000_000;
/// Characters in one of their values, other than a matrix or a curve.
pub(super) const VALUE_LENGTH: usize = 1_000;
/// Brackets within brackets in a MATPOWER case, and the numbers that its statements compute.
pub(super) const NESTING: usize = 32;
pub(super) const COMPUTED_NUMBERS: usize = 40_000_000;
/// The per-unit drop of a closed line for each kW. Far beyond this, the LP solver refuses the model.
pub(super) const DROP_PER_KW: f64 = 1e6;
