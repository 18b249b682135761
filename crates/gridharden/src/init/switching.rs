//! Whether a first study switches after damage, and what a fault takes out in it.

use crate::network::{Blocks, Line, Network};
use crate::wording::{counted, listed};

/// With more than this share of the lines that can fail in one block, the file lacks its switches.
const LARGEST_BLOCK: f64 = 0.5;

/// A key of the study: whether it is turned on, and a sentence that says why.
pub(super) struct Choice {
    pub on: bool,
    pub why: String,
}

pub(super) fn switching(network: &Network) -> Choice {
    let open = network.lines().iter().filter(|line| !line.closed);
    let (ties, unused): (Vec<&Line>, Vec<&Line>) = open.partition(|line| line.operable);
    let unrated = ties.iter().filter(|tie| tie.p_max_kw.is_infinite()).count();
    let count = counted(ties.len(), "tie", "ties");
    let why = match (ties.len(), unused.len()) {
        (0, 0) => "Switching is off, since the file has no open line that could be closed.".into(),
        (0, _) => format!(
            "Switching is off, since no open line is `operable` ({}).",
            listed(unused.iter().map(|line| line.id.escape_debug()), 3)
        ),
        _ if unrated == 0 => format!("Switching is on, since the network has {count}."),
        _ => format!(
            "Switching is on, since the network has {count} ({unrated} without a rating: set \
             `p_max_kw`)."
        ),
    };
    Choice { on: !ties.is_empty(), why }
}

pub(super) fn isolation(network: &Network) -> Choice {
    let switches = network.lines().iter().filter(|line| line.closed && line.switch).count();
    let can_fail = network.items().take(network.lines().len());
    let can_fail = can_fail.filter(|&line| network.is_vulnerable(line)).count();
    let largest = Blocks::new(network).at_risk(network).iter().map(Vec::len).max().unwrap_or(0);
    let on = switches > 0 && largest as f64 <= LARGEST_BLOCK * can_fail as f64;
    let count = counted(switches, "closed switch or fuse", "closed switches and fuses");
    let why = match (switches, on) {
        (0, _) => "A fault takes out only its line, since the file has no closed switch or fuse \
                   that would stop it."
            .into(),
        (_, false) => format!(
            "A fault takes out only its line, since with the file's {count} one block would hold \
             {largest} of the {can_fail} lines that can fail."
        ),
        (_, true) => {
            format!("A fault takes out all up to the nearest switches, since the file has {count}.")
        }
    };
    Choice { on, why }
}
