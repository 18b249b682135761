//! What is declared of one column or key, besides its type.

use serde_json::{Value, json};

use crate::io::quantity::Quantity;
use crate::io::range::Range;

#[derive(Clone, Copy)]
pub(in crate::io) struct Key {
    pub name: &'static str,
    description: &'static str,
    /// The JSON Schema of its type.
    kind: fn() -> Value,
    pub range: Range,
    default: Option<fn() -> Value>,
    pub is_required: bool,
    further_schema: Option<fn() -> Value>,
    pub quantity: Quantity,
    pub headings: &'static str,
    pub headings_with_unit: &'static str,
    pub opposites: &'static str,
    /// For true, then for false.
    pub words: [&'static str; 2],
    pub takes_any_word: bool,
}

impl Key {
    pub(in crate::io) const fn new(
        name: &'static str,
        description: &'static str,
        kind: fn() -> Value,
    ) -> Self {
        Self {
            name,
            description,
            kind,
            range: Range::Any,
            default: None,
            is_required: false,
            further_schema: None,
            quantity: Quantity::Plain,
            headings: "",
            headings_with_unit: "",
            opposites: "",
            words: ["", ""],
            takes_any_word: false,
        }
    }

    pub(in crate::io) const fn within(self, range: Range) -> Self {
        Self { range, ..self }
    }

    pub(in crate::io) const fn with_default(self, default: fn() -> Value) -> Self {
        Self { default: Some(default), ..self }
    }

    /// It has no default, and may not be left out.
    pub(in crate::io) const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// For the schema: a rule that is checked by hand.
    pub(in crate::io) const fn also(self, schema: fn() -> Value) -> Self {
        Self { further_schema: Some(schema), ..self }
    }

    /// What a column measures, which gives the units that it is converted from.
    pub(in crate::io) const fn of(self, quantity: Quantity) -> Self {
        Self { quantity, ..self }
    }

    /// Other headings for a column, with spaces between them. Each is in lower case, with its words
    /// joined, and without a unit, the table's noun or a filler such as `peak` or `of`.
    pub(in crate::io) const fn headed(self, headings: &'static str) -> Self {
        Self { headings, ..self }
    }

    /// Headings that mean this column only beside one of its units. `_` is the unit alone.
    pub(in crate::io) const fn headed_with_unit(self, headings_with_unit: &'static str) -> Self {
        Self { headings_with_unit, ..self }
    }

    /// Headings under which true and false are the other way round.
    pub(in crate::io) const fn opposite_of(self, opposites: &'static str) -> Self {
        Self { opposites, ..self }
    }

    /// Further words for true and for false, written like headings.
    pub(in crate::io) const fn worded(self, yes: &'static str, no: &'static str) -> Self {
        Self { words: [yes, no], ..self }
    }

    /// `NA` and `None` are names in this column, not empty cells.
    pub(in crate::io) const fn any_word(self) -> Self {
        Self { takes_any_word: true, ..self }
    }

    pub(in crate::io) fn default(&self) -> Option<Value> {
        self.default.map(|default| default())
    }

    /// Whether a study does without it. A default, by contrast, would pass for what a user wrote.
    pub(in crate::io) fn may_be_unknown(&self) -> bool {
        !self.is_required && self.default.is_none()
    }

    fn schema(&self) -> Value {
        let mut schema = json!({ "description": self.description.trim() });
        merge(&mut schema, (self.kind)());
        for part in ["items", "additionalProperties"] {
            if let Some(part) = schema.get_mut(part).filter(|part| part.is_object()) {
                merge(part, self.range.schema());
            }
        }
        if schema["type"] != "array" && schema["type"] != "object" {
            merge(&mut schema, self.range.schema());
        }
        if let Some(default) = self.default {
            schema["default"] = default();
        }
        if let Some(further) = self.further_schema {
            merge(&mut schema, further());
        }
        schema
    }
}

/// The schema of a table with just these keys.
pub(in crate::io) fn table_schema<'a>(
    keys: impl IntoIterator<Item = &'a Key>,
    required: &[&str],
) -> Value {
    let mut schema = json!({ "type": "object", "additionalProperties": false });
    if !required.is_empty() {
        schema["required"] = json!(required);
    }
    schema["properties"] = keys.into_iter().map(|key| (key.name, key.schema())).collect();
    schema
}

pub(in crate::io) fn merge(schema: &mut Value, further: Value) {
    if let (Value::Object(own), Value::Object(further)) = (schema, further) {
        own.extend(further);
    }
}
