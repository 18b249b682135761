//! The operator's answer, and each of its bounds, against every state of the switches.

use super::relaxation::{Mesh, Relaxation};
use super::*;
use crate::network::Item;
use crate::testing::{Dice, Feeder, States, assert_close, noise, seeds};

/// Calls `check` with the operator of a random plan, and some random damage, on each seed's feeder.
fn with_damage(count: u64, mut check: impl FnMut(u64, &Operator, &Damage, &mut States)) {
    for seed in seeds(count) {
        let (study, dice) = (Feeder::switched(seed).study(), &mut Dice::new(seed));
        let (evaluator, mut states) = (Evaluator::new(&study), States::new(&study));
        let plan: Plan = study.hardening.project_ids().filter(|_| dice.chance(60)).collect();
        for percent in [0, 15, 15, 30] {
            let damage: Vec<Item> =
                study.network.items().filter(|_| dice.chance(percent)).collect();
            check(seed, &evaluator.operator(&plan), &damage.into_iter().collect(), &mut states);
        }
    }
}

#[test]
fn the_answer_is_the_best_state_with_the_fewest_operations() {
    let (stop, mut closed, mut opened) = (Stop::default(), 0, 0);
    with_damage(120, |seed, operator, damage, states| {
        let (shed, operations) = states.best(damage, &operator.built);
        assert_close(operator.shed(damage, &stop).unwrap(), shed, seed);
        assert_close(operator.loss(damage, &stop).unwrap().shed, shed, seed);
        let response = operator.response(damage, &stop).unwrap();
        assert_close(states.shed(&response.layout), shed, seed);
        assert_eq!(response.close.len() + response.open.len(), operations, "{seed} {damage:?}");
        closed += response.close.len();
        opened += response.open.len();
    });
    assert!(closed > 40 && opened > 10, "{closed} {opened}");
}

#[test]
fn no_state_beats_the_copper_plate_or_the_relaxation() {
    let (stop, mut stronger) = (Stop::default(), 0);
    with_damage(120, |seed, operator, damage, states| {
        let (network, outage) = (operator.network(), operator.outage(damage));
        let (shed, _) = states.best(damage, &operator.built);
        let layout = operator.restored(&outage, &Layout::default());
        let floor = operator.floor(&layout);
        assert!(floor <= shed + noise(shed), "{seed}: {floor} above {shed}");
        let best = operator.best(&outage, &stop).unwrap().layout;
        for region in Region::all(network, &outage, &layout) {
            let opened = region.opened(network, &layout);
            let mesh = Mesh::new(network, &region, &opened);
            let mut relaxation = Relaxation::new(operator.evaluator.study(), &mesh).unwrap();
            let shed = operator.shed_in(&region, &best, &stop).unwrap();
            // Each line in turn is decided as the best state has it.
            for decided in 0..region.lines.len() {
                let (bound, _) = relaxation.solve(&best, &region.lines[decided..], &stop).unwrap();
                assert!(bound <= shed + noise(shed), "{seed}: {bound} above {shed}");
                stronger += usize::from(bound > floor + 1.0);
            }
        }
    });
    assert!(stronger > 40, "{stronger}");
}
