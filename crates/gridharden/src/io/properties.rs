//! What must hold for every number and every formula that the parsers read. A failing case shrinks.

use proptest::prelude::*;

use super::number::Notation;
use super::path::Folder;
use crate::study::Study;
use crate::testing::cases;

/// A decimal mark, and a mark that may group the thousands before it.
const MARKS: &[(char, &str)] =
    &[('.', ""), ('.', ","), ('.', "'"), (',', ""), (',', "."), (',', " "), (',', "\u{a0}")];

/// A number, a decimal mark, and the number as a spreadsheet with that mark may write it.
fn written_number() -> impl Strategy<Value = (f64, char, String)> {
    let parts = ("-?", "0|[1-9][0-9]{0,9}", "[0-9]{0,4}", prop::sample::select(MARKS));
    parts.prop_map(|(sign, whole, fraction, (decimal, spacer))| {
        let groups = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
        let mut text = format!("{sign}{}", groups.collect::<Vec<_>>().join(spacer));
        if !fraction.is_empty() {
            text += &format!("{decimal}{fraction}");
        }
        (format!("{sign}{whole}.{fraction}").parse().unwrap(), decimal, text)
    })
}

/// A MATLAB formula, its value, and how tightly its outermost operator binds.
fn formula() -> impl Strategy<Value = (String, f64, u8)> {
    let number = (1..10).prop_map(|number: i32| (number.to_string(), f64::from(number), 3));
    number.prop_recursive(4, 12, 2, |inner| {
        (inner.clone(), prop::sample::select(&['+', '-', '*', '/'][..]), inner).prop_map(
            |(left, operator, right)| {
                let (value, binding) = match operator {
                    '+' => (left.1 + right.1, 1),
                    '-' => (left.1 - right.1, 1),
                    '/' if right.1.abs() > 0.01 => (left.1 / right.1, 2),
                    '/' => return left,
                    _ => (left.1 * right.1, 2),
                };
                let left = if left.2 < binding { format!("({})", left.0) } else { left.0 };
                let right = if right.2 <= binding { format!("({})", right.0) } else { right.0 };
                (format!("{left} {operator} {right}"), value, binding)
            },
        )
    })
}

proptest! {
    #![proptest_config(cases(500))]

    #[test]
    fn a_number_is_read_exactly_once_another_cell_shows_the_decimal_mark(
        (value, decimal, text) in written_number(),
        usual in prop::sample::select(&['.', ','][..]),
    ) {
        let other = format!("0{decimal}5");
        let notation = Notation::of([other.as_str(), &text].into_iter(), Some(usual));
        prop_assert_eq!(notation.parse(&text), Ok(value));
    }

    #[test]
    fn a_lone_number_with_the_usual_mark_is_read_exactly_or_refused(
        (value, decimal, text) in written_number(),
    ) {
        match Notation::of([text.as_str()].into_iter(), Some(decimal)).parse(&text) {
            Ok(read) => prop_assert_eq!(read, value),
            Err(why) => prop_assert!(why.contains("could mean"), "{}", why),
        }
    }

    #[test]
    fn a_formula_in_a_matpower_case_has_its_value((text, megawatts, _) in formula()) {
        let case = format!(
            "function mpc = case\nmpc.version = '2';\nmpc.baseMVA = 100;\n\
             mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 20 1 1.1 0.9];\n\
             mpc.gen = [1 0 0 99 -99 1 100 1 99 0];\n\
             mpc.branch = [1 2 0.01 0.01 0 0 0 0 0 0 1 -360 360];\n\
             mpc.bus(2, 3) = {text};\n"
        );
        let folder = Folder::Bundled(&[("case.m", &case)]);
        let study = Study::from_text("network.file = 'case.m'", "study.toml", folder).unwrap();
        let read = study.buses().last().unwrap().p_kw / 1e3;
        prop_assert!((read - megawatts).abs() <= 1e-9 * megawatts.abs().max(1.0), "{}", read);
    }
}
