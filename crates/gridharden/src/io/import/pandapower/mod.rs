//! Networks that pandapower 2 or 3 wrote with `to_json`.

mod branches;
mod couplers;
mod frame;
mod reader;
mod shunts;
mod switches;
mod transformers;

use crate::error::Result;
use crate::io::imported::Imported;
use frame::{Net, Row};
use reader::Reader;
use switches::Switches;

/// Tables that carry power and are not read.
const UNREAD: [&str; 11] = [
    "dcline",
    "svc",
    "ssc",
    "tcsc",
    "vsc",
    "vsc_stacked",
    "vsc_bipolar",
    "bus_dc",
    "line_dc",
    "source_dc",
    "load_dc",
];

pub(super) fn read(text: &str, name: &str) -> Result<Imported> {
    let net = Net::parse(text, name)?;
    let mut reader = Reader::new(&net, name)?;
    shunts::read(&mut reader)?;
    let switches = Switches::read(&reader)?;
    branches::lines(&mut reader, &switches)?;
    transformers::read(&mut reader, &switches)?;
    branches::impedances(&mut reader)?;
    branches::bus_switches(&mut reader)?;
    couplers::untangle(&mut reader.network);
    for table in UNREAD {
        for row in net.frame(table)?.rows().filter(Row::in_service) {
            reader
                .network
                .notes
                .add("elements of a kind that is not read are left out", row.label());
        }
    }
    Ok(reader.network)
}
