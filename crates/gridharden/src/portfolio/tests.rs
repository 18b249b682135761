//! The share-out against plain enumeration.

use std::collections::BTreeMap;
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::knapsack::pack;
use super::{Member, Portfolio};
use crate::io::StudyFiles;
use crate::result::{Outlay, PortfolioResult, PortfolioStatus};
use crate::solve::Options;
use crate::study::{Plan, Study};
use crate::testing::{Dice, Enumeration, Feeder, assert_close, cases, noise, seeds};

/// The least shed over every way to take one choice from each menu.
fn least_shed(menus: &[Vec<Outlay>], money: f64) -> f64 {
    let Some((first, rest)) = menus.split_first() else { return 0.0 };
    let affordable = first.iter().filter(|choice| choice.cost <= money + 1e-11);
    let sheds = affordable.map(|choice| choice.shed + least_shed(rest, money - choice.cost));
    sheds.fold(f64::INFINITY, f64::min)
}

fn random_menu(dice: &mut Dice, most: usize, grain: usize) -> Vec<Outlay> {
    let length = 1 + dice.below(most);
    let mut number = || 10.0 * dice.below(grain + 1) as f64 / grain as f64;
    let mut menu: Vec<_> = (0..length).map(|_| Outlay { cost: number(), shed: number() }).collect();
    menu[0] = Outlay { cost: 0.0, shed: menu[0].shed + 5.0 };
    menu
}

/// Menus whose first choice is free. On a coarse grain, many costs and sheds are equal.
fn any_menus() -> impl Strategy<Value = Vec<Vec<Outlay>>> {
    select(&[5, 10, 977][..]).prop_flat_map(|grain: u32| {
        let number = (0..=grain).prop_map(move |steps| 10.0 * f64::from(steps) / f64::from(grain));
        let choice = (number.clone(), number).prop_map(|(cost, shed)| Outlay { cost, shed });
        let menu = vec(choice, 1..=6).prop_map(|mut menu| {
            menu[0] = Outlay { cost: 0.0, shed: menu[0].shed + 5.0 };
            menu
        });
        vec(menu, 1..=6)
    })
}

proptest! {
    #![proptest_config(cases(1500))]

    #[test]
    fn the_knapsack_agrees_with_enumeration(
        menus in any_menus(),
        limit in (0..30_u32).prop_map(f64::from),
        gap in select(&[0.0, 0.0, 0.1][..]),
    ) {
        let (packing, best) = (pack(&menus, limit + 1e-11, gap), least_shed(&menus, limit));
        let chosen = || menus.iter().zip(&packing.chosen).map(|(menu, &choice)| menu[choice]);
        prop_assert!(chosen().map(|choice| choice.cost).sum::<f64>() <= limit + 1e-10);
        assert_close(chosen().map(|choice| choice.shed).sum(), packing.shed, "the chosen shed");
        prop_assert!(packing.relaxed <= best + 1e-9 && packing.lower <= best + 1e-9);
        prop_assert!(packing.shed * (1.0 - gap) <= packing.lower + 1e-9);
    }
}

#[test]
fn a_thousand_menus_agree_with_a_table_over_whole_costs() {
    let dice = &mut Dice::new(0);
    let mut menus: Vec<_> = (0..1000).map(|_| random_menu(dice, 8, 977)).collect();
    menus.iter_mut().flatten().for_each(|choice| choice.cost = choice.cost.ceil());
    let mut table = vec![0.0; 1502];
    for menu in &menus {
        let best = |money: usize| {
            let affordable = menu.iter().filter(|choice| choice.cost <= money as f64);
            let sheds = affordable.map(|choice| choice.shed + table[money - choice.cost as usize]);
            sheds.fold(f64::INFINITY, f64::min)
        };
        table = (0..table.len()).map(best).collect();
    }
    for limit in [1, 700, 1501] {
        let packing = pack(&menus, limit as f64, 0.0);
        assert_close(packing.shed, table[limit], limit);
        assert_close(packing.lower, table[limit], limit);
    }
}

/// A few small feeders, and every plan of each.
struct Case {
    studies: Vec<Study>,
    members: Vec<Member>,
    menus: Vec<Vec<Outlay>>,
    budget: f64,
}

impl Case {
    fn new(seed: u64) -> Self {
        let dice = &mut Dice::new(seed);
        let budget = dice.pick(&[0.0, 1.0, 2.5, 3.0, 4.0, 6.3, 9.0, 100.0]);
        let mut case = Self { studies: Vec::new(), members: Vec::new(), menus: Vec::new(), budget };
        for index in 0..1 + dice.below(3) as u64 {
            let mut feeder = Feeder::sized(3 * seed + index, 4..7);
            // Costs with no common unit take another way through the curves.
            if dice.below(2) == 0 {
                for (_, row) in &mut feeder.lines {
                    let (start, rest) = row.split_once("cost = ").unwrap();
                    let rest = rest.find(',').map_or("", |end| &rest[end..]);
                    *row = format!("{start}cost = {:?}{rest}", dice.below(20) as f64 / 7.0);
                }
            }
            let (study, files) =
                StudyFiles::from_texts("feeder.toml", &feeder.toml(), BTreeMap::new()).unwrap();
            let truth = Enumeration::new(&study);
            let outlay = |plan: &Plan| Outlay {
                cost: study.hardening.cost(plan),
                shed: truth.worst_case(plan),
            };
            case.menus.push(truth.plans(budget).iter().map(outlay).collect());
            case.members.push(Member::Files(files));
            case.studies.push(study);
        }
        case
    }

    fn portfolio(&self, options: &Options) -> Portfolio {
        Portfolio::new(self.members.clone(), self.budget, options).unwrap()
    }

    /// Checks all that a result claims, whatever its status.
    fn assert_true(&self, result: &PortfolioResult, best: f64, seed: u64) {
        assert!(result.lower_bound <= best + noise(best), "seed {seed}: {best}, {result:?}");
        assert!(result.upper_bound >= best - noise(best), "seed {seed}: {best}, {result:?}");
        assert!(result.cost <= self.budget + 1e-9, "seed {seed}");
        if result.status == PortfolioStatus::Optimal {
            assert_eq!(result.feeders.len(), self.studies.len());
        }
    }
}

#[test]
fn the_share_out_agrees_with_enumeration_and_its_bounds_hold_after_every_round() {
    let (interrupt, mut open_rounds) = (Default::default(), 0);
    for seed in seeds(60) {
        let case = Case::new(seed);
        let best = least_shed(&case.menus, case.budget);
        let mut portfolio = case.portfolio(&Options::default().gap(1e-8));
        while let Some(tasks) = portfolio.next_round() {
            for task in tasks {
                let data = portfolio.data_for(&task).unwrap();
                portfolio.record(task.run(&data, &interrupt)).unwrap();
            }
            let so_far = portfolio.finish().unwrap();
            case.assert_true(&so_far, best, seed);
            open_rounds += usize::from(so_far.status != PortfolioStatus::Optimal);
        }
        let result = portfolio.finish().unwrap();
        assert_eq!(result.status, PortfolioStatus::Optimal, "seed {seed}: {result:?}");
        assert_close(result.objective, best, seed);
        for (study, feeder) in case.studies.iter().zip(&result.feeders) {
            let ids = feeder.plan.lines.iter().chain(&feeder.plan.generators);
            let project = |id: &String| study.project_of(study.find_item(id).unwrap()).unwrap();
            let plan: Plan = ids.map(project).collect();
            assert_close(study.hardening.cost(&plan), feeder.plan.cost, seed);
            assert_close(Enumeration::new(study).worst_case(&plan), feeder.objective, seed);
        }
    }
    assert!(open_rounds > 5, "the first round settled nearly every case");
}

#[test]
fn the_bounds_hold_at_a_wide_gap_and_with_no_time() {
    let mut unproved = 0;
    for seed in seeds(25) {
        let case = Case::new(seed);
        let best = least_shed(&case.menus, case.budget);
        let wide = case.portfolio(&Options::default().gap(0.3)).solve(|_| ()).unwrap();
        case.assert_true(&wide, best, seed);
        assert_eq!(wide.status, PortfolioStatus::Optimal, "seed {seed}");
        assert!(wide.upper_bound * 0.7 <= wide.lower_bound + 1e-5, "seed {seed}");
        let no_time = Options::default().time_limit(std::time::Duration::ZERO);
        let hurried = case.portfolio(&no_time).solve(|_| ()).unwrap();
        case.assert_true(&hurried, best, seed);
        let is_open = hurried.upper_bound * (1.0 - 1e-4) > hurried.lower_bound + 1e-5;
        assert_eq!(hurried.status == PortfolioStatus::TimeLimit, is_open, "seed {seed}");
        unproved += usize::from(is_open);
    }
    assert!(unproved > 0);
}

#[test]
fn budgets_that_were_cut_short_are_solved_again_while_there_is_time() {
    let (interrupt, mut cut_short) = (Default::default(), 0);
    for seed in seeds(25) {
        let case = Case::new(seed);
        let portfolio = case.portfolio(&Options::default().gap(1e-8));
        let mut portfolio = portfolio.total_time_limit(Duration::from_secs(1 << 20));
        while let Some(tasks) = portfolio.next_round() {
            for mut task in tasks {
                if portfolio.progress().round == 1 {
                    task.time_limit = Some(Duration::ZERO);
                }
                let outcome = task.run(&portfolio.data_for(&task).unwrap(), &interrupt);
                portfolio.record(outcome).unwrap();
            }
            cut_short +=
                usize::from(portfolio.finish().unwrap().status == PortfolioStatus::TimeLimit);
        }
        let (result, best) = (portfolio.finish().unwrap(), least_shed(&case.menus, case.budget));
        case.assert_true(&result, best, seed);
        assert_eq!(result.status, PortfolioStatus::Optimal, "seed {seed}");
    }
    assert!(cut_short > 0);
}
