//! What a study's elements are called in its network file, so that a result can be put back there.

use std::collections::HashMap;

use num_complex::Complex64;

/// Bits 0 to 2 stand for the nodes 1 to 3 of an OpenDSS bus.
pub(crate) type Nodes = u8;

/// It is empty for a study of tables alone. It bears on no result.
#[derive(Debug, Default)]
pub(crate) struct FileObjects {
    pub is_opendss: bool,
    /// Buses, lines and units go by their ids, and lack what the study adds.
    pub buses: HashMap<String, FileBus>,
    pub lines: HashMap<String, FileLine>,
    /// In the file's order.
    pub units: Vec<(String, FileUnit)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FileBus {
    pub nodes: Nodes,
    /// What the file's loads add up to, after their growth.
    pub load_kva: Complex64,
    /// Each with its class, as in `Load.671`, and its kVA as written.
    pub loads: Vec<(String, Complex64)>,
    pub capacitors: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct FileLine {
    pub closed: bool,
    pub pieces: Vec<Piece>,
}

/// One object of the file that is a line or a part of one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Piece {
    /// `Line.650632` in OpenDSS, and `line 7` in pandapower.
    pub object: String,
    /// Those of its terminals that the line opens, from 0.
    pub terminals: Vec<usize>,
    /// What follows the bus of each terminal, such as `.1.3`.
    pub nodes: Vec<String>,
    /// A terminal, and where it must be moved to close the line.
    pub moved: Option<(usize, String)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FileUnit {
    pub object: String,
    pub nodes: Nodes,
}
