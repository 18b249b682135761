//! The rows of a table, and how its columns are declared.

use serde_json::Value;

use super::key::{Key, table_schema};
use crate::error::Place;
use crate::io::cell::{Cell, FromCell, Kind};
use crate::wording::quoted;

pub(in crate::io) static ID: Key =
    Key::new("id", "Unique, and compared as written.", <String as FromCell>::schema);

/// One element as it was written.
pub(in crate::io) struct Record<F> {
    pub id: String,
    pub place: Place,
    pub fields: F,
    /// Whether one of its cells could not be read, so that an unset field may not be missing.
    pub has_unread_cell: bool,
}

impl<F: Fields> Record<F> {
    pub(in crate::io) fn new(id: String, place: Place) -> Self {
        Self { id, place, fields: F::default(), has_unread_cell: false }
    }

    /// `line "L1-2"`.
    pub(in crate::io) fn label(&self) -> String {
        format!("{} {}", F::NOUN, quoted(&self.id))
    }
}

/// The columns of one table besides `id`, each of which may be unset.
pub(in crate::io) trait Fields: Clone + Default + 'static {
    /// What one row is called.
    const NOUN: &str;
    /// The table's key in the study file.
    const TABLE: &str;
    /// What people call one row, in headings and in the names of sheets.
    const NOUNS: &[&str];
    const COLUMNS: &[Column<Self>];

    /// Takes each field that `other` has set.
    fn amend(&mut self, other: Self);

    /// `id`, then the name of each column.
    fn names() -> Vec<&'static str> {
        std::iter::once("id").chain(Self::COLUMNS.iter().map(|column| column.key.name)).collect()
    }

    fn column(name: &str) -> Option<&'static Column<Self>> {
        Self::COLUMNS.iter().find(|column| column.key.name == name)
    }

    /// Of one row. It needs only an id, since it may amend a network file.
    fn schema() -> Value {
        let columns = Self::COLUMNS.iter().map(|column| &column.key);
        table_schema(std::iter::once(&ID).chain(columns), &[ID.name])
    }
}

pub(in crate::io) struct Column<F> {
    pub key: Key,
    pub kind: Kind,
    /// Sets this column's field and no other. The error is a sentence about the cell.
    pub set: fn(&mut F, Cell) -> Result<(), String>,
    /// Unsets the field if it is out of range. The error is a sentence about it.
    pub check: fn(&mut F, &Key) -> Result<(), String>,
    /// The field as a cell, if it is set.
    pub text: fn(&F) -> Option<String>,
}

/// Declares a table: its struct, its readers, its ranges and its schema.
///
/// ```text
/// /// The description, for the schema.
/// name: Type = default => range, required();
/// ```
///
/// All after the type is optional; the calls at the end are methods of [`Key`]. A column with a
/// default gets a method of its name that applies it.
macro_rules! columns {
    ($name:ident, $noun:literal, $table:literal, $nouns:expr, { $(
        $(#[doc = $doc:literal])+
        $field:ident: $type:ty $(= $default:expr)? $(=> $range:expr)?
        $(, $method:ident($($argument:expr),*))*;
    )* }) => {
        #[derive(Clone, Debug, Default)]
        pub(in crate::io) struct $name {
            $($(#[doc = $doc])+ pub $field: Option<$type>,)*
        }

        impl $name {
            $($(pub(in crate::io) fn $field(&self) -> $type {
                self.$field.to_owned().unwrap_or($default)
            })?)*
        }

        const _: () = {
            use super::key::Key;
            use super::records::{Column, Fields};
            use $crate::io::cell::FromCell;
            use $crate::io::range::Ranged;

            impl Fields for $name {
                const NOUN: &str = $noun;
                const TABLE: &str = $table;
                const NOUNS: &[&str] = &$nouns;
                const COLUMNS: &[Column<Self>] = &[$(Column {
                    key: Key::new(stringify!($field), concat!($($doc),+), <$type>::schema)
                        $(.with_default(|| {
                            let default: $type = $default;
                            serde_json::json!(default)
                        }))?
                        $(.within($range))?
                        $(.$method($($argument),*))*,
                    kind: <$type>::KIND,
                    set: |fields, cell| {
                        fields.$field = Some(cell.read(stringify!($field))?);
                        Ok(())
                    },
                    check: |fields, key| {
                        if let Some(value) = fields.$field.take() {
                            fields.$field = Some(value.in_range(key.range, key.name)?);
                        }
                        Ok(())
                    },
                    text: |fields| fields.$field.as_ref().map(ToString::to_string),
                },)*];

                fn amend(&mut self, other: Self) {
                    $(self.$field = other.$field.or(self.$field.take());)*
                }
            }
        };
    };
}
pub(super) use columns;
