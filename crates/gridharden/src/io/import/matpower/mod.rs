//! MATPOWER case files.
//!
//! A case is a MATLAB function, and distribution cases end in statements that convert their units.
//! So `program` evaluates the file, as far as plain matrix arithmetic goes, and `case` reads the
//! matrices that it leaves.

mod case;
mod expression;
mod functions;
mod matrix;
mod program;
mod token;

use crate::error::Result;
use crate::io::imported::Imported;

pub(super) fn read(text: &str, name: &str) -> Result<Imported> {
    case::network(&program::run(text, name)?)
}
