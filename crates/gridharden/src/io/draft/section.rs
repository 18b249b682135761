//! How a table of the study file is declared, and the types that its keys may have.

use serde_json::{Value, json};

use super::key::{Key, merge};
use crate::error::Error;
use crate::io::cell::{FromCell, Placed, Setting};
use crate::io::document::Node;
use crate::io::findings::Findings;
use crate::io::path::Folder;
use crate::io::range::{Range, Ranged};
use crate::wording::normalised;

/// Declares a table of the study file: its struct, its reader, its known keys and its schema.
///
/// ```text
/// section!(StormDraft at place {
///     /// The description, for the schema.
///     field("key, if it differs"): Type = default => range, required();
/// });
/// ```
///
/// All after the type is optional; the calls at the end are methods of [`Key`]. A field with a
/// default or a range gets a method of its name that applies them. `at place` keeps the table's place.
macro_rules! section {
    ($(#[$attribute:meta])* $name:ident $(at $place:ident)? { $(
        $(#[doc = $doc:literal])+
        $field:ident $(($key:literal))?: $type:ty $(= $default:expr)? $(=> $range:expr)?
        $(, $method:ident($($argument:expr),*))*;
    )* }) => {
        $(#[$attribute])*
        pub(in crate::io) struct $name {
            $(pub $place: $crate::error::Place,)?
            $($(#[doc = $doc])+ pub $field: $type,)*
        }

        impl $name {
            pub(in crate::io) const KEYS: &[$crate::io::draft::Key] = &[$(
                $crate::io::draft::Key::new(
                    [$($key,)? stringify!($field)][0],
                    concat!($($doc),+),
                    <$type as $crate::io::draft::FromNode>::schema,
                )
                $(.with_default(|| {
                    let default: <$type as $crate::io::draft::Single>::Value = $default;
                    serde_json::json!(default)
                }))?
                $(.within($range))?
                $(.$method($($argument),*))*,
            )*];

            /// With no key set.
            pub(in crate::io) fn at(_place: $crate::error::Place) -> Self {
                Self { $($place: _place,)? $($field: Default::default(),)* }
            }

            $($crate::io::draft::section!(@method $field: $type, [$($default)?], [$($range)?]);)*
        }

        impl $crate::io::draft::FromNode for $name {
            fn read(
                node: $crate::io::document::Node,
                reader: &mut $crate::io::draft::Reader,
            ) -> Option<Self> {
                let node = reader.table(node, Self::KEYS)?;
                let mut draft = Self::at(node.place());
                $(reader.fill(&mut draft.$field, node.get([$($key,)? stringify!($field)][0]));)*
                Some(draft)
            }

            fn schema() -> serde_json::Value {
                let required = Self::KEYS.iter().filter(|key| key.is_required).map(|key| key.name);
                $crate::io::draft::table_schema(Self::KEYS, &required.collect::<Vec<_>>())
            }
        }
    };
    (@method $field:ident: $type:ty, [], []) => {};
    (@method $field:ident: $type:ty, [$default:expr], []) => {
        pub(in crate::io) fn $field(&self) -> <$type as $crate::io::draft::Single>::Value {
            $crate::io::draft::Single::value(&self.$field).unwrap_or($default)
        }
    };
    (@method $field:ident: $type:ty, [$($default:expr)?], [$range:expr]) => {
        pub(in crate::io) fn $field(
            &self,
            findings: &mut $crate::io::findings::Findings,
        ) -> $crate::io::draft::section!(@checked $type, [$($default)?]) {
            $crate::io::draft::Bounded::within(&self.$field, $range, stringify!($field), findings)
                $(.unwrap_or($default))?
        }
    };
    (@checked $type:ty, []) => { Option<<$type as $crate::io::draft::Single>::Value> };
    (@checked $type:ty, [$default:expr]) => { <$type as $crate::io::draft::Single>::Value };
}
pub(in crate::io) use section;

pub(in crate::io) struct Reader<'a> {
    pub folder: Folder<'a>,
    pub findings: &'a mut Findings,
    /// Why the draft cannot go on to be checked.
    pub failure: Option<Error>,
}

impl Reader<'_> {
    /// `node` if it is a table. Each key that is not among `keys` is a fault.
    pub(in crate::io) fn table<'n>(&mut self, node: Node<'n>, keys: &[Key]) -> Option<Node<'n>> {
        node.table(&keys.iter().map(|key| key.name).collect::<Vec<_>>(), self.findings)
    }

    pub(in crate::io) fn fill<T: FromNode>(&mut self, field: &mut T, node: Option<Node>) {
        if let Some(value) = node.and_then(|node| T::read(node, self)) {
            *field = value;
        }
    }
}

/// A type that a key of the study file may have.
pub(in crate::io) trait FromNode: Sized {
    /// `None` after a fault.
    fn read(node: Node, reader: &mut Reader) -> Option<Self>;

    fn schema() -> Value;
}

impl<T: FromCell> FromNode for T {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        Some(node.read(reader.findings)?.value)
    }

    fn schema() -> Value {
        <T as FromCell>::schema()
    }
}

impl<T: FromNode> FromNode for Option<T> {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        T::read(node, reader).map(Some)
    }

    fn schema() -> Value {
        T::schema()
    }
}

impl<T: FromNode> FromNode for Placed<T> {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        Some(Self { value: T::read(node, reader)?, place: node.place() })
    }

    fn schema() -> Value {
        T::schema()
    }
}

/// A single value is a list of itself.
impl<T: FromNode> FromNode for Vec<T> {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        Some(node.items().filter_map(|item| T::read(item, reader)).collect())
    }

    fn schema() -> Value {
        json!({ "type": "array", "items": T::schema() })
    }
}

/// A table whose keys are ids or names.
pub(in crate::io) type ById<T> = Vec<(String, Placed<T>)>;

impl<T: FromNode> FromNode for ById<T> {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        if !node.is_table() {
            let message =
                format!("`{}` must be a table by id, such as {{ \"7\" = 1.2 }}", node.key);
            reader.findings.fault(&node.place(), message);
        }
        let entry = |entry: Node| Some((normalised(entry.key), Placed::read(entry, reader)?));
        Some(node.entries().filter_map(entry).collect())
    }

    fn schema() -> Value {
        json!({ "type": "object", "additionalProperties": T::schema() })
    }
}

/// One number for all, or a table of some by id.
#[derive(Default)]
pub(in crate::io) struct Numbers {
    pub common: Setting<f64>,
    pub by_id: ById<f64>,
}

impl FromNode for Numbers {
    fn read(node: Node, reader: &mut Reader) -> Option<Self> {
        Some(match node.is_table() {
            true => Self { common: None, by_id: FromNode::read(node, reader)? },
            false => Self { common: node.read(reader.findings), by_id: Vec::new() },
        })
    }

    fn schema() -> Value {
        let mut schema = <ById<f64>>::schema();
        merge(&mut schema, json!({ "type": ["number", "object"] }));
        schema
    }
}

/// The type of a key that can have a default.
pub(in crate::io) trait Single {
    type Value;

    fn value(&self) -> Option<Self::Value>;
}

impl Single for Option<usize> {
    type Value = usize;

    fn value(&self) -> Option<usize> {
        *self
    }
}

impl<T: Clone> Single for Setting<T> {
    type Value = T;

    fn value(&self) -> Option<T> {
        self.as_ref().map(|setting| setting.value.clone())
    }
}

impl Single for Numbers {
    type Value = f64;

    fn value(&self) -> Option<f64> {
        self.common.value()
    }
}

/// The type of a key that can have a range.
pub(in crate::io) trait Bounded: Single {
    /// The value, if it is set and in `range`. One outside it is a fault.
    fn within(&self, range: Range, key: &str, findings: &mut Findings) -> Option<Self::Value>;
}

impl<T: Ranged + Clone> Bounded for Setting<T> {
    fn within(&self, range: Range, key: &str, findings: &mut Findings) -> Option<T> {
        range.setting(key, self, findings)
    }
}

impl Bounded for Numbers {
    fn within(&self, range: Range, key: &str, findings: &mut Findings) -> Option<f64> {
        range.setting(key, &self.common, findings)
    }
}
