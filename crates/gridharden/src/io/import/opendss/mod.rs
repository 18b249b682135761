//! OpenDSS scripts.
//!
//! `script` runs the commands that define objects, in order and with the engine's side effects,
//! into a `circuit`. `phases` finds which of its conductors have voltage, and `balanced` then
//! reduces it to one phase. Nothing is ever executed.

mod balanced;
mod banks;
mod branches;
mod chains;
mod circuit;
mod class;
mod command;
mod equivalent;
mod files;
mod geometry;
mod line;
mod load;
mod matrix;
mod object;
mod phases;
mod properties;
mod script;
mod shape;
mod shunts;
mod token;
mod transformer;
mod units;
mod value;
mod variables;
mod voltages;

use crate::error::Result;
use crate::io::findings::Findings;
use crate::io::imported::Imported;
use crate::io::path::Folder;

/// Reads the script `text`, which is at `path` in `folder` and is called `name` in messages.
pub(super) fn read(
    text: &str,
    name: &str,
    path: &str,
    folder: Folder,
    findings: &mut Findings,
) -> Result<Imported> {
    let files = files::Files::new(folder, path, findings);
    balanced::reduce(script::run(text, name, files)?, name)
}
