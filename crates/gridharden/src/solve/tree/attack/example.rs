//! The six-bus example of `docs/method.md`, figure by figure.

use super::table::Table;
use super::{NodeId, ReducedTree};
use crate::dispatch::Evaluator;
use crate::solve::tree::labels::{LabelSets, Vector};
use crate::stop::Stop;
use crate::study::{Failures, Plan, Study};
use crate::{Options, assess, solve};

const NEVER: f64 = f64::NEG_INFINITY;

fn study() -> Study {
    let text = include_str!("../../../../tests/cases/six-buses.toml");
    Study::from_toml(text).unwrap()
}

/// The values under the labels source, dead, price 0 and price 1.
fn four(values: &[Vector]) -> &[f64] {
    &values[0][..4]
}

#[test]
fn the_tables_are_those_worked_by_hand() {
    let study = study();
    let labels = LabelSets::new(&Evaluator::new(&study), &Stop::default()).unwrap();
    let tree = &ReducedTree::new(&study, &study.footprints()[0]);
    let node = |line: &str| -> NodeId {
        let item = study.find_item(line).ok();
        tree.nodes.ids().find(|&node| tree.nodes[node].item() == item).unwrap()
    };
    let lines = |lines| Failures { lines, generators: 0 };
    let plain = ["A", "B", "C", "D", "E"].map(|line| tree.nodes[node(line)].plain);
    assert_eq!(plain, [false, false, false, true, true]);
    for labels in [&labels.lower, &labels.upper] {
        let mut table = Table::new(tree, labels);
        table.set_plan(tree, &Plan::default());
        for (line, values) in [
            ("A", [0.0, 100.0, 0.0, 100.0]),
            ("B", [0.0, 200.0, 0.0, 200.0]),
            ("C", [0.0, NEVER, 0.0, -100.0]),
            ("D", [0.0, 150.0, 0.0, 150.0]),
            ("E", [0.0, 250.0, 0.0, 250.0]),
        ] {
            assert_eq!(four(table.own(node(line))), values, "{line}");
        }
        for (line, count, values) in [
            ("C", 0, [0.0, NEVER, 0.0, -100.0]),
            ("C", 1, [0.0; 4]),
            ("B", 0, [0.0, NEVER, 0.0, 100.0]),
            ("B", 1, [100.0, 200.0, 100.0, 200.0]),
            ("D", 0, [0.0, 400.0, 0.0, 400.0]),
            ("D", 1, [400.0; 4]),
        ] {
            assert_eq!(four(table.subtree(node(line)).row(lines(count))), values, "{line} {count}");
        }
        assert_eq!(table.alone(node("A"))[lines(1)], 700.0);
        assert_eq!(table.roots(tree).total(lines(2)), 700.0);
    }
}

#[test]
fn the_plans_are_those_worked_by_hand() {
    let (study, options) = (study(), Options::default().explain(false));
    for (plan, damage, shed) in [
        (&[][..], ["A", "C"], 700.0),
        (&["A"][..], ["B", "D"], 500.0),
        (&["A", "D"][..], ["B", "E"], 350.0),
    ] {
        let assessed = assess(&study, plan, &options).unwrap();
        assert_eq!(assessed.worst_case.lines, damage);
        assert_eq!(assessed.objective, shed);
    }
    let best = solve(&study, &options).unwrap();
    assert_eq!(best.plan.lines, ["A"]);
    assert_eq!((best.lower_bound, best.upper_bound), (500.0, 500.0));
}
