//! The rules of `[[fragility]]`, and of the classes that items name.

use std::collections::{BTreeSet, HashSet};

use crate::error::Place;
use crate::io::draft::{FragilityDraft, Placed, Points, StudyDraft};
use crate::io::findings::Findings;
use crate::io::limits::CURVES;
use crate::io::range::Range::{NotNegative, Probability};
use crate::study::{Curve, Fragility};
use crate::wording::{listed, quoted, suggestion};

pub(super) fn check(study: &StudyDraft, findings: &mut Findings) -> Vec<Fragility> {
    if let Some(draft) = study.fragility.get(CURVES) {
        findings.fault(&draft.place, format!("there are more than the limit of {CURVES} curves"));
        return Vec::new();
    }
    check_classes(study, findings);
    let mut seen = HashSet::new();
    let one = |draft: &FragilityDraft| {
        let Some(name) = draft.name.clone() else {
            findings.fault(&draft.place, "this curve has no `name`; give that of its class");
            return None;
        };
        let hazard = draft.hazard();
        if !seen.insert((name.clone(), hazard.clone())) {
            let (name, hazard) = (quoted(&name), quoted(&hazard));
            let message = format!("class {name} has two curves for {hazard}; remove one");
            findings.fault(&draft.place, message);
        }
        let span_m = draft.span_m(findings);
        Some(Fragility { curve: curve(draft, &name, findings)?, name, hazard, span_m })
    };
    study.fragility.iter().filter_map(one).collect()
}

fn curve(draft: &FragilityDraft, name: &str, findings: &mut Findings) -> Option<Curve> {
    let fault = match (&draft.points, &draft.median, &draft.dispersion) {
        (None, Some(_), Some(_)) => {
            let (median, dispersion) = (draft.median(findings), draft.dispersion(findings));
            return Some(Curve::Lognormal { median: median?, dispersion: dispersion? });
        }
        (Some(Placed { value, place }), None, None) => {
            return points(value, place, findings).map_err(|why| findings.fault(place, why)).ok();
        }
        (Some(_), ..) => "has both `points` and a `median` or `dispersion`; keep one kind",
        (None, ..) => "needs `median` and `dispersion`, or else `points`",
    };
    findings.fault(&draft.place, format!("fragility {} {fault}", quoted(name)));
    None
}

fn points(written: &Points, place: &Place, findings: &mut Findings) -> Result<Curve, String> {
    let point = |&[intensity, chance]: &[f64; 2]| {
        let within = |why| format!("in `points`, {why}");
        let intensity = NotNegative.check("intensity", intensity).map_err(within)?;
        Ok([intensity, Probability.check("chance", chance).map_err(within)?])
    };
    let points = written.0.iter().map(point).collect::<Result<Vec<_>, String>>()?;
    if let Some(pair) = points.windows(2).find(|pair| pair[0][0] >= pair[1][0]) {
        let (first, second) = (pair[0][0], pair[1][0]);
        return Err(format!("the intensities of `points` must rise, but {second} follows {first}"));
    }
    if let Some(pair) = points.windows(2).find(|pair| pair[0][1] > pair[1][1]) {
        let message = format!(
            "the chance in `points` falls from {} to {} as the intensity rises; it should be the \
             chance of failing, not of standing",
            pair[0][1], pair[1][1]
        );
        findings.warn(place, message);
    }
    Ok(Curve::Points(points))
}

/// A class without any curve is a slip, which would leave its items to another rule unnoticed.
fn check_classes(study: &StudyDraft, findings: &mut Findings) {
    let known: BTreeSet<&str> =
        study.fragility.iter().flat_map(|own| own.name.as_deref()).collect();
    let mut check = |class: Option<&String>, place: &Place, subject: &dyn Fn() -> String| {
        let Some(class) = class.filter(|class| !known.contains(class.as_str())) else { return };
        findings.fault_with(place, || {
            let hint = suggestion(class, known.iter().copied());
            let way_out = match known.len() {
                0 => "add a [[fragility]] of that name".into(),
                _ => format!("the classes are {}", listed(known.iter().map(|own| quoted(own)), 10)),
            };
            format!("{} is {}, which has no curve{hint}; {way_out}", subject(), quoted(class))
        });
    };
    if let Some(Placed { value, place }) = &study.threat.line_fragility {
        check(Some(value), place, &|| "`line_fragility`".into());
    }
    let column = |label: String| format!("{label}: `fragility`");
    for line in &study.network.lines {
        check(line.fields.fragility.as_ref(), &line.place, &|| column(line.label()));
    }
    for unit in &study.network.generators {
        check(unit.fields.fragility.as_ref(), &unit.place, &|| column(unit.label()));
    }
}
