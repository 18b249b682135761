//! The JSON Schema of the study file, made from the declarations in `draft`.

use std::sync::LazyLock;

use serde_json::json;

use super::draft::{FromNode, StudyDraft, merge};
use crate::study::Study;

impl Study {
    /// The JSON Schema of a study file, with which an editor can complete and check its keys.
    pub fn json_schema() -> &'static str {
        static SCHEMA: LazyLock<String> = LazyLock::new(|| {
            let mut schema = json!({
                "$schema": "http://json-schema.org/draft-07/schema#",
                "title": "A gridharden study",
            });
            merge(&mut schema, StudyDraft::schema());
            format!("{schema:#}\n")
        });
        &SCHEMA
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use serde_json::{Value, json};

    use crate::study::Study;

    /// What the reader says of a study that holds just `value`.
    fn faults(value: &Value) -> String {
        Study::from_toml(&toml::to_string(value).unwrap()).unwrap_err().to_string()
    }

    /// `within` makes a whole study of a value at this place in the schema.
    fn compare(schema: &Value, within: &dyn Fn(Value) -> Value) {
        if schema["items"]["properties"].is_object() {
            return compare(&schema["items"], &|row| within(json!([row])));
        }
        let Some(properties) = schema["properties"].as_object() else { return };
        let message = faults(&within(json!({ "?".repeat(40): 1 })));
        let (_, keys) = message.lines().find_map(|line| line.split_once("keys here are ")).unwrap();
        assert_eq!(
            properties.keys().map(String::as_str).collect::<BTreeSet<_>>(),
            keys.trim_end_matches(')').split(", ").collect(),
            "the schema (left) must have the reader's keys (right)"
        );
        for (key, property) in properties {
            let with = |value: Value| {
                let mut table = json!({ key: value });
                if properties.contains_key("id") {
                    table["id"] = json!("a");
                }
                within(table)
            };
            let refusal = faults(&with(json!("word")));
            let expected =
                [("number", "not a number"), ("integer", "whole"), ("boolean", "true or")];
            for (kind, words) in expected {
                let is_kind = property["type"] == kind || property["type"][0] == kind;
                let is_list_of_kind = property["items"]["type"] == kind;
                assert_eq!(is_kind || is_list_of_kind, refusal.contains(words), "{key}: {refusal}");
            }
            compare(property, &with);
        }
    }

    #[test]
    fn the_schema_has_the_keys_and_types_that_the_reader_has() {
        compare(&serde_json::from_str(Study::json_schema()).unwrap(), &|study| study);
    }
}
