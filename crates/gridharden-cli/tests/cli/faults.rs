//! The cases of `tests/faults`: inputs that are easy to get wrong, each with its right value.

use std::path::Path;

use regex_lite::RegexBuilder;
use serde_json::Value;

use crate::support::{Folder, Run};

/// What is wrong with the value at each path of `want`.
fn mismatches(run: &Run, want: &Value) -> Vec<String> {
    if run.status != Some(0) {
        return vec![format!("exit status {:?}", run.status)];
    }
    let result = run.json();
    let check = |(path, wanted): (&String, &Value)| {
        let found = path.split('.').fold(&result, |value, key| &value[key]);
        let right = match (wanted, found.as_f64()) {
            (Value::Array(range), Some(found)) => {
                range[0].as_f64() <= Some(found) && Some(found) <= range[1].as_f64()
            }
            (Value::Number(wanted), Some(found)) => {
                (found - wanted.as_f64().unwrap()).abs() <= 1e-6 * found.abs().max(1.0)
            }
            _ => wanted == found,
        };
        (!right).then(|| format!("{path} is {found}, not {wanted}"))
    };
    want.as_object().unwrap().iter().filter_map(check).collect()
}

fn names(run: &Run, pattern: &Value) -> bool {
    let pattern = RegexBuilder::new(pattern.as_str().unwrap()).case_insensitive(true).build();
    matches!(run.status, Some(0 | 2)) && pattern.unwrap().is_match(&run.stderr)
}

#[test]
fn every_case_gives_its_right_value_or_names_its_cause() {
    let faults = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults");
    let cases = std::fs::read_to_string(faults.join("expected.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&cases).unwrap();
    assert!(!cases.is_empty());
    let mut wrong = Vec::new();
    for case in cases {
        let name = case["case"].as_str().unwrap();
        let mut args: Vec<_> = case["run"].as_str().unwrap().split(' ').collect();
        args.push("--json");
        let folder = Folder::new();
        let output = folder.command(&args).current_dir(faults.join(name)).output();
        let run = Run::from(output.unwrap());
        let mut found = case.get("want").map_or_else(Vec::new, |want| mismatches(&run, want));
        if case.get("or_names").is_some_and(|pattern| names(&run, pattern)) {
            found.clear();
        }
        if case.get("names").is_some_and(|pattern| !names(&run, pattern)) {
            found.push(format!("no message has {}", case["names"]));
        }
        if !found.is_empty() {
            wrong.push(format!("{name}: {}\n{}", found.join("; "), run.stderr));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
