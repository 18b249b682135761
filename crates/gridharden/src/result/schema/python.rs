//! Python classes from the JSON Schema of the results: one class for each object in it.

use serde_json::Value;

/// The line length that `pyproject.toml` gives ruff.
const WIDTH: usize = 100;
const NOTICE: &str = "# `make generate` writes this file from the Rust types. Do not edit it.";

/// The types that have another name in Python.
const NAMES: &[(&str, &str)] = &[
    ("DamageResult", "Damage"),
    ("FeederResult", "Feeder"),
    ("IslandResult", "Island"),
    ("PlanResult", "Plan"),
    ("ProjectResult", "Project"),
    ("RouteResult", "Route"),
    ("StormResult", "Storm"),
    ("TargetResult", "Target"),
];

/// The types whose class derives from that of another, whose keys they all have.
const BASES: &[(&str, &str)] = &[
    ("AcCheck", "AcFigures"),
    ("AcIsland", "AcFigures"),
    ("Assessment", "WorstShed"),
    ("Baseline", "Assessment"),
    ("CurvePoint", "WorstShed"),
    ("FeederResult", "WorstShed"),
    ("IfDropped", "Assessment"),
    ("RankedPlan", "Assessment"),
    ("WithoutSwitching", "Assessment"),
];

/// The module `records`, with a class for each part of a result.
pub(super) fn records(schema: &Value) -> String {
    let whole = whole_results(schema);
    let types = schema["$defs"].as_object().unwrap().iter();
    let objects = types.filter(|(_, definition)| definition["type"] == "object");
    let mut parts: Vec<&str> =
        objects.map(|(name, _)| name.as_str()).filter(|name| !whole.contains(name)).collect();
    // A class must come after its base.
    parts.sort_by_key(|&name| {
        (std::iter::successors(Some(name), |name| base(name)).count(), python_name(name))
    });
    let module = Module { schema, prefix: "" };
    let classes: String = parts.iter().map(|name| module.class(name, python_name(name))).collect();
    format!(
        "{NOTICE}\n\"\"\"The parts of results. Each has the keys of the JSON as attributes.\"\"\"\n\n\
         from __future__ import annotations\n\n\
         from gridharden._record import Record as Record  # noqa: PLC0414\n{classes}"
    )
}

/// The module `_keys`, with a class for each whole result. `results` adds the methods.
pub(super) fn keys(schema: &Value) -> String {
    let module = Module { schema, prefix: "records." };
    let class = |name: &&str| module.class(name, &format!("{name}Keys"));
    let classes: String = whole_results(schema).iter().map(class).collect();
    format!(
        "{NOTICE}\n\"\"\"The keys of whole results, to which `results` adds methods.\"\"\"\n\n\
         from __future__ import annotations\n\n\
         from gridharden import records\n{classes}"
    )
}

fn whole_results(schema: &Value) -> Vec<&str> {
    schema["anyOf"].as_array().unwrap().iter().filter_map(referred_type).collect()
}

fn referred_type(schema: &Value) -> Option<&str> {
    schema["$ref"].as_str()?.strip_prefix("#/$defs/")
}

fn python_name(name: &str) -> &str {
    NAMES.iter().find(|&&(rust, _)| rust == name).map_or(name, |&(_, python)| python)
}

fn base(name: &str) -> Option<&'static str> {
    BASES.iter().find(|&&(derived, _)| derived == name).map(|&(_, base)| base)
}

struct Module<'a> {
    schema: &'a Value,
    /// What stands before the name of a class of `records`.
    prefix: &'a str,
}

impl Module<'_> {
    /// The class called `class`, for the Rust type called `name`.
    fn class(&self, name: &str, class: &str) -> String {
        let definition = &self.schema["$defs"][name];
        let own = definition["properties"].as_object().unwrap();
        let inherited =
            base(name).map(|base| self.schema["$defs"][base]["properties"].as_object().unwrap());
        for key in inherited.iter().flat_map(|keys| keys.keys()) {
            assert!(own.contains_key(key), "{name} lacks the key `{key}` of its Python base class");
        }
        let parent = base(name).map_or("Record", python_name);
        let mut text = format!("\n\nclass {class}({}{parent}):\n", self.prefix);
        text += &docstring(definition);
        text += "\n";
        for (key, property) in own {
            let declaration = self.declaration(name, key);
            let of_base =
                base(name).filter(|_| inherited.is_some_and(|keys| keys.contains_key(key)));
            let note = match of_base.map(|base| self.declaration(base, key)) {
                None => "",
                Some(same) if same == declaration => continue,
                Some(_) => "  # type: ignore[assignment]",
            };
            text += &format!("    {key}: {declaration}{note}\n{}", docstring(property));
        }
        text
    }

    /// The annotation of one key. A key that the JSON may leave out is then `None`.
    fn declaration(&self, name: &str, key: &str) -> String {
        let definition = &self.schema["$defs"][name];
        let annotation = self.annotation(&definition["properties"][key]);
        if definition["required"].as_array().is_some_and(|keys| keys.contains(&key.into())) {
            return annotation;
        }
        format!("{} | None = None", annotation.trim_end_matches(" | None"))
    }

    fn annotation(&self, schema: &Value) -> String {
        if let Some(name) = referred_type(schema) {
            return match &self.schema["$defs"][name] {
                _ if whole_results(self.schema).contains(&name) => format!("{name}Keys"),
                object if object["type"] == "object" => {
                    format!("{}{}", self.prefix, python_name(name))
                }
                other => self.annotation(other),
            };
        }
        let choices = schema["anyOf"].as_array().or(schema["oneOf"].as_array());
        let mut kinds: Vec<String> = match (choices, &schema["type"]) {
            (Some(choices), _) => choices.iter().map(|choice| self.annotation(choice)).collect(),
            (None, Value::Array(kinds)) => kinds.iter().map(|k| self.kind(k, schema)).collect(),
            (None, kind) => vec![self.kind(kind, schema)],
        };
        // Each word of an enum is a `str`, since later versions may add words.
        kinds.dedup();
        kinds.join(" | ")
    }

    fn kind(&self, kind: &Value, schema: &Value) -> String {
        match kind.as_str() {
            Some("null") => "None".into(),
            Some("boolean") => "bool".into(),
            Some("integer") => "int".into(),
            Some("number") => "float".into(),
            Some("string") => "str".into(),
            Some("array") => format!("list[{}]", self.annotation(&schema["items"])),
            Some("object") if schema["additionalProperties"].is_object() => {
                format!("dict[str, {}]", self.annotation(&schema["additionalProperties"]))
            }
            Some("object") => format!("{}Record", self.prefix),
            _ => panic!("there is no Python type for {schema}; use a struct with named fields"),
        }
    }
}

/// The description of `schema` as ruff formats it, with Rust's links as plain names.
fn docstring(schema: &Value) -> String {
    let description = schema["description"].as_str().expect("every public item is documented");
    let text = description.replace("[`", "`").replace("`]", "`").replace('\\', "\\\\");
    let paragraphs: Vec<String> = text.replace('"', "'").split("\n\n").map(wrapped).collect();
    let text = paragraphs.join("\n\n    ");
    let end = if text.contains('\n') { "\n    " } else { "" };
    format!("    \"\"\"{text}{end}\"\"\"\n")
}

fn wrapped(paragraph: &str) -> String {
    let room = WIDTH - r#"    """""""#.len();
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= room => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n    ")
}
