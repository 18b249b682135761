//! Studies whose numbers are of very different sizes, against plain enumeration.

use crate::dispatch::{Evaluator, Loss, TieBreak};
use crate::stop::Stop;
use crate::testing::{Dice, Enumeration, Feeder, seeds};
use crate::{Options, Status, solve};

/// A random feeder whose buses have `weights` in turn.
fn weighted(seed: u64, mut weights: impl FnMut() -> f64) -> Feeder {
    let mut feeder = Feeder::sized(seed, 4..9);
    for row in &mut feeder.buses {
        let cells: Vec<_> = row.split(", ").filter(|cell| !cell.starts_with("weight")).collect();
        *row = format!("{}, weight = {:?}", cells.join(", "), weights());
    }
    feeder
}

#[test]
fn weights_from_a_millionth_to_a_billion_are_solved() {
    let mut wrong = Vec::new();
    for seed in seeds(150) {
        let dice = &mut Dice::new(seed);
        let study = weighted(seed, || 10_f64.powi(dice.below(16) as i32 - 6)).study();
        let result = match solve(&study, &Options::default().gap(1e-6).threads(1)) {
            Ok(result) => result,
            Err(error) => {
                wrong.push(format!("seed {seed}: {error}"));
                continue;
            }
        };
        let all = Enumeration::new(&study);
        let worst_cases = all.plans(study.budget).into_iter().map(|plan| all.worst_case(&plan));
        let best = worst_cases.fold(f64::INFINITY, f64::min);
        let allowed = 2e-6 * (best + 1.0) + 1e-13 * result.demand;
        if result.status != Status::Optimal || (result.objective - best).abs() > allowed {
            wrong.push(format!("seed {seed}: {}, not {best}", result.objective));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_unit_of_the_weights_changes_no_shed() {
    for seed in seeds(40) {
        let sheds = |unit: f64| {
            let dice = &mut Dice::new(seed);
            let study = weighted(seed, || unit * dice.pick(&[0.3, 1.0, 1.01, 5.0])).study();
            let sheds = Enumeration::new(&study).sheds;
            sheds.iter().map(|(_, shed)| shed / unit).sum::<f64>()
        };
        let plain = sheds(1.0);
        for unit in [1e-8, 1e8] {
            crate::testing::assert_close(sheds(unit), plain, format!("seed {seed}, unit {unit}"));
        }
    }
}

/// Once some weights are so large that those buses come first, raising them changes no dispatch.
#[test]
fn huge_weights_do_not_hide_the_shed_of_the_small_ones() {
    for seed in seeds(60) {
        let small_shed = |large: f64, ties: TieBreak| {
            let dice = &mut Dice::new(seed);
            let study = weighted(seed, || dice.pick(&[large, 0.3, 1.0, 1.01])).study();
            let (evaluator, mut shed) = (Evaluator::new(&study), 0.0);
            let damages = study.network.items().map(|item| [item].into_iter().collect());
            for island in damages.flat_map(|damage| study.network.islands(&damage)) {
                let is_small =
                    |&slot: &usize| study.network.buses()[island.buses[slot]].weight < 2.0;
                let dispatched =
                    evaluator.dispatch(&island, ties, &Stop::default(), |scenario, periods| {
                        for slot in (0..island.buses.len()).filter(is_small) {
                            shed += Loss::at(&study, &island, scenario, periods, slot).shed;
                        }
                    });
                dispatched.unwrap();
            }
            shed
        };
        let plain = small_shed(1e5, TieBreak::Any);
        for (large, ties) in [(1e9, TieBreak::Any), (1e9, TieBreak::Ranked)] {
            crate::testing::assert_close(small_shed(large, ties), plain, format!("seed {seed}"));
        }
    }
}
