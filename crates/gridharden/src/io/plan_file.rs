//! The plan in the JSON of an earlier result.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::findings::Findings;
use super::text;
use crate::error::{Place, Result};
use crate::result::{FORMAT, with_measures};

/// No more is read than this, so a plan can also be written by hand.
#[derive(Deserialize)]
struct StoredPlan {
    lines: Vec<String>,
    #[serde(default)]
    generators: Vec<String>,
    #[serde(default)]
    built: Vec<String>,
    #[serde(default)]
    measures: BTreeMap<String, String>,
}

/// The ids of all that the plan of a result, stored as JSON, hardens or builds.
///
/// Where the plan gives an item a measure, it is `ID=MEASURE`.
pub fn read_plan(path: impl AsRef<Path>) -> Result<Vec<String>> {
    let path = path.as_ref();
    let name = path.display().to_string();
    let text = text::decode(&text::read_bytes(path)?, &name, &mut Findings::default())?;
    let refusal = |why: String| {
        Place::whole_file(&name).error(format!("{why}; give the output of one `solve --json`"))
    };
    let result: Value =
        serde_json::from_str(&text).map_err(|error| refusal(format!("not JSON ({error})")))?;
    if let Some(list) = result.as_array() {
        return Err(refusal(format!("this is a list, of {} results", list.len())));
    }
    if let Some(format) = result["format"].as_u64().filter(|&format| format > FORMAT.into()) {
        return Err(Place::whole_file(&name).error(format!(
            "`format` is {format}, but this gridharden reads format {FORMAT}; use a newer gridharden"
        )));
    }
    let plan = result.get("plan").ok_or_else(|| refusal("there is no `plan` in it".into()))?;
    let plan = StoredPlan::deserialize(plan)
        .map_err(|error| refusal(format!("its `plan` cannot be read ({error})")))?;
    Ok(with_measures([&plan.lines, &plan.generators, &plan.built], &plan.measures))
}
