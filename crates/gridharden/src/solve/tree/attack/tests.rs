//! The tables, the proof and the rule for plain lines, each against enumeration.

use super::islands::Patience;
use super::table::Table;
use super::{Goal, Oracle, ReducedTree};
use crate::dispatch::Evaluator;
use crate::network::{Damage, GeneratorId, Item};
use crate::solve::tree::labels::LabelSets;
use crate::stop::Stop;
use crate::study::{Plan, Study};
use crate::testing::{Enumeration, Feeder, assert_at_most, assert_close, feeders, noise, seeds};
use crate::workers::Workers;

/// Small feeders are proved long before a search would turn to anything else.
const IMPATIENT: Patience = Patience { rough: 0, ladder: 0, split: 0 };

/// About six plans of all sizes, the empty one first.
fn some_plans(all: &Enumeration) -> Vec<Plan> {
    let plans = all.plans(4.0);
    plans.iter().step_by(plans.len().div_ceil(6)).cloned().collect()
}

fn trees(study: &Study) -> Vec<ReducedTree> {
    study.footprints().iter().map(|storm| ReducedTree::new(study, storm)).collect()
}

#[test]
fn the_two_tables_enclose_the_worst_case_of_every_plan() {
    for (name, feeder) in feeders(100) {
        let study = feeder.study();
        let all = Enumeration::new(&study);
        let labels = LabelSets::new(&Evaluator::new(&study), &Stop::default()).unwrap();
        let plans = some_plans(&all);
        let mut uppers = vec![0.0_f64; plans.len()];
        for tree in &trees(&study) {
            let [mut lower, mut upper] =
                [&labels.lower, &labels.upper].map(|labels| Table::new(tree, labels));
            for (plan, most) in plans.iter().zip(&mut uppers) {
                lower.set_plan(tree, plan);
                upper.set_plan(tree, plan);
                *most = most.max(upper.roots(tree).total(tree.failures));
                let (value, parts) = lower.attack(tree, f64::INFINITY);
                let damage = tree.damage(&parts.iter().map(|part| part.node).collect::<Vec<_>>());
                assert!(all.allows(plan, &damage), "{name}");
                assert_at_most(value, all.shed(&damage).expect("a storm can do it"), &name);
            }
        }
        for (plan, upper) in plans.iter().zip(uppers) {
            assert_at_most(all.worst_case(plan), upper, &name);
        }
    }
}

#[test]
fn a_proof_has_true_bounds_after_any_effort() {
    let mut cut_short = 0;
    let both = |(name, feeder): (String, Feeder)| {
        [Patience::default(), IMPATIENT].map(|patience| (name.clone(), feeder.study(), patience))
    };
    for (name, study, patience) in feeders(100).flat_map(both) {
        let (all, evaluator) = (Enumeration::new(&study), Evaluator::new(&study));
        let labels = LabelSets::new(&evaluator, &Stop::default()).unwrap();
        let mut oracle = Oracle::new(&study, &evaluator, &labels).unwrap();
        oracle.patience = patience;
        // Each proof starts from those before it, which are of smaller plans and then of larger ones.
        let mut plans = some_plans(&all);
        let middle = plans.len() / 2;
        plans.rotate_left(middle);
        for plan in plans {
            let truth = all.worst_case(&plan);
            for effort in [0, 30, 3000, u64::MAX] {
                let goal = Goal { effort, ..Goal::within(0.0) };
                let worst = oracle.prove(&plan, goal, &Stop::default()).unwrap();
                assert!(all.allows(&plan, &worst.attack.damage), "{name}");
                assert_at_most(worst.attack.shed, all.shed(&worst.attack.damage).unwrap(), &name);
                assert_at_most(truth, worst.upper, &name);
                if effort == u64::MAX {
                    assert_close(worst.attack.shed, worst.upper, &name);
                }
                cut_short += usize::from(worst.upper > worst.attack.shed + noise(truth));
            }
        }
    }
    assert!(cut_short > 100);
}

#[test]
fn a_proof_ends_at_the_same_place_on_any_number_of_threads() {
    let mut cut_short = 0;
    for seed in seeds(40) {
        let study = Feeder::sized(seed, 12..18).study().with_line_failures(3);
        let prove = |threads| {
            let evaluator = Evaluator::new(&study);
            let stop = Stop { workers: Workers::new(Some(threads)), ..Stop::default() };
            let labels = LabelSets::new(&evaluator, &stop).unwrap();
            let mut oracle = Oracle::new(&study, &evaluator, &labels).unwrap();
            oracle.patience = IMPATIENT;
            [100, 1000, u64::MAX].map(|effort| {
                let goal = Goal { effort, ..Goal::within(0.0) };
                let worst = oracle.prove(&Plan::default(), goal, &stop).unwrap();
                (worst.attack.damage, worst.attack.shed, worst.upper)
            })
        };
        let alone = prove(1);
        assert_eq!(alone, prove(4), "{seed}");
        cut_short += usize::from(alone[0] != alone[2]);
    }
    assert!(cut_short > 5, "only {cut_short} proofs were cut short");
}

#[test]
fn a_plain_line_fails_at_least_as_badly_as_any_damage_below_it() {
    let mut compared = 0;
    for (name, feeder) in feeders(100) {
        let study = feeder.study().with_line_failures(2);
        let (all, network) = (Enumeration::new(&study), &study.network);
        for node in
            trees(&study).iter().flat_map(|tree| tree.nodes.iter()).filter(|node| node.plain)
        {
            let subtree = network.forest().subtree(node.bus);
            let is_below = |item: &Item| match *item {
                Item::Line(line) => subtree.contains(&network.lower_end(line).unwrap()),
                Item::Generator(_) => false,
            };
            for (damage, shed) in all.sheds.iter().filter(|d| d.0.items().iter().any(is_below)) {
                let others = damage.items().iter().copied().filter(|item| !is_below(item));
                let moved_up: Damage = others.chain(node.item()).collect();
                // A generator below that fails is another storm's doing.
                let is_outside = |id: GeneratorId| !subtree.contains(&network.generators()[id].bus);
                if let Some(worse) = all.shed(&moved_up)
                    && damage.generators().all(is_outside)
                {
                    assert_at_most(*shed, worse, &name);
                    compared += usize::from(moved_up != *damage);
                }
            }
        }
    }
    assert!(compared > 1000);
}

#[test]
fn damage_from_priced_loads_is_allowed_and_sheds_what_they_say() {
    let (stop, mut better) = (Stop::default(), 0);
    for (name, feeder) in feeders(200) {
        let study = feeder.study();
        let (all, evaluator) = (Enumeration::new(&study), Evaluator::new(&study));
        let labels = LabelSets::new(&evaluator, &stop).unwrap();
        let [mut plain, mut priced] =
            [(); 2].map(|()| Oracle::new(&study, &evaluator, &labels).unwrap());
        for plan in some_plans(&all) {
            let by_labels = plain.find_damage(&plan, f64::INFINITY);
            for storm in 0..priced.storms() {
                priced.priced_loads(storm, &by_labels.damage, &stop).unwrap();
            }
            let attack = priced.find_damage(&plan, f64::INFINITY);
            assert!(all.allows(&plan, &attack.damage), "{name}");
            assert_at_most(
                attack.shed,
                all.shed(&attack.damage).expect("a storm can do it"),
                &name,
            );
            better += usize::from(attack.shed > by_labels.shed + noise(attack.shed));
        }
    }
    assert!(better > 50, "{better}");
}
