//! A study as it was written: typed, but with no default filled in and no rule checked.
//!
//! `columns` and `keys` declare all that a study may hold. The readers, the check of ranges, the
//! defaults and the JSON Schema follow from those two files.

mod columns;
mod key;
mod keys;
mod miles;
mod records;
mod section;

pub(super) use columns::{BusDraft, GeneratorDraft, LineDraft, NetworkDraft, StorageDraft};
pub(super) use key::{Key, merge, table_schema};
pub(super) use keys::*;
pub(super) use records::{Column, Fields, ID, Record};
pub(super) use section::{Bounded, FromNode, Reader, Single, section};

pub(super) use super::cell::{Placed, Setting};
