//! What is declared of one column or key, besides its type.

use serde_json::{Value, json};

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
}

impl Key {
    pub(in crate::io) const fn new(
        name: &'static str,
        description: &'static str,
        kind: fn() -> Value,
    ) -> Self {
        let (range, default, further_schema) = (Range::Any, None, None);
        Self { name, description, kind, range, default, is_required: false, further_schema }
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
