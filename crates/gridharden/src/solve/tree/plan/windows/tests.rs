//! Each bound of the search over windows on its own, against enumeration.

use super::branch::Effort;
use super::domain::Domain;
use super::fronts::{Room, best_plan};
use super::graph::Graph;
use super::layout::{Detail, Layout};
use super::search::Windows;
use super::sections::{loose_parts, most_unpaid, with_and_without};
use super::sieve::Sieve;
use super::splits::halves;
use super::tables::Shed;
use super::units::{MONEY, Units};
use crate::solve::tree::plan::tests::{with_aim, with_search};
use crate::solve::tree::plan::{Aim, PlanSearch};
use crate::stop::Stop;
use crate::study::{Plan, ProjectId, Study};
use crate::testing::{
    Dice, Enumeration, Feeder, assert_at_most, assert_close, feeders, noise, seeds,
};
use crate::{Options, Status, solve};

const EXACT: Room = Room { exact: usize::MAX, few: 1 };
/// So little that nearly every branch must be split.
const LEAST_EFFORT: Effort = Effort { steps: 2, room: Room { exact: 1, few: 1 } };

/// A study, with each affordable plan's worst case by the lower labels.
struct Case<'s, 'a, 'o> {
    name: String,
    search: &'s mut PlanSearch<'a, 'o>,
    units: Units,
    plans: Vec<(Plan, f64)>,
    labelled: f64,
    optimum: f64,
}

fn for_each_case(count: u64, mut check: impl FnMut(Case)) {
    let in_sections = |(name, feeder)| (format!("{name} in sections"), Feeder::in_sections(feeder));
    for (name, feeder) in feeders(count).chain(feeders(count / 2).map(in_sections)) {
        let study = feeder.study();
        if !with_search(&study, |search| search.has_windows()) {
            continue;
        }
        let all = Enumeration::new(&study);
        for budget in [1.0, 2.5, 4.3] {
            with_search(&study.clone().with_budget(budget).unwrap(), |search| {
                let judged = |plan: Plan| {
                    let shed = search.oracle.find_damage(&plan, f64::INFINITY).shed;
                    (plan, shed)
                };
                let plans: Vec<_> = all.plans(budget).into_iter().map(judged).collect();
                check(Case {
                    name: format!("{name}, budget {budget}"),
                    units: Units::new(search.study, search.oracle),
                    labelled: plans.iter().map(|plan| plan.1).fold(f64::INFINITY, f64::min),
                    optimum: all.optimum(budget),
                    search,
                    plans,
                });
            });
        }
    }
}

impl Case<'_, '_, '_> {
    /// The layouts that leave out nothing, only the inside of windows, and all that they can.
    fn layouts(&self) -> [Layout; 3] {
        let tree = self.search.oracle.tree(0);
        let details = [
            Detail { least_load: Shed::MIN, apart: tree.nodes.ids().collect() },
            Detail { least_load: Shed::MIN, apart: Vec::new() },
            Detail { least_load: Shed::MAX, apart: Vec::new() },
        ];
        details.map(|detail| Layout::new(tree, &self.units, &detail))
    }

    /// Whether `shed` is these kWh, but for rounding.
    fn is(&self, shed: Shed, kwh: f64) -> bool {
        self.units.at_least(shed) <= kwh + 1e-9
            && shed + 2 * self.units.error >= self.units.reaching(kwh) - 2
    }
}

/// The best path of a domain, with no target to drop any.
fn best_of(layout: &Layout, domain: &Domain) -> Option<(Shed, Domain)> {
    let (graph, stop) = (Graph::new(layout, domain)?, Stop::default());
    let mut sieve = Sieve::new(&graph, Shed::MAX, &stop);
    sieve.pass_inside(1).unwrap()?;
    sieve.pass_outside(1).unwrap();
    let best = best_plan(&sieve, EXACT).unwrap();
    assert!(best.is_proved);
    best.plan.map(|(shed, marks)| (shed, domain.only(layout, marks)))
}

/// The best of those that pay for each of their sections in full.
fn best_paid(layout: &Layout, domain: &Domain) -> Option<(Shed, Domain)> {
    let best = best_of(layout, domain)?;
    let Some(section) = most_unpaid(layout, &best.1) else { return Some(best) };
    let parts = with_and_without(layout, domain, section);
    parts.iter().filter_map(|part| best_paid(layout, part)).min_by_key(|best| best.0)
}

#[test]
fn a_layout_with_every_detail_gives_the_best_plan_by_the_labels() {
    let mut tight = 0;
    for_each_case(150, |case| {
        let [layout, ..] = case.layouts();
        let (shed, marks) = best_paid(&layout, &Domain::full(&layout)).unwrap();
        assert!(case.is(shed, case.labelled), "{}", case.name);
        assert_at_most(case.units.at_least(shed), case.optimum, &case.name);
        let plan = marks.plan(&layout);
        let affordable = case.plans.iter().find(|known| known.0 == plan).expect(&case.name);
        assert!(case.is(shed, affordable.1), "{}", case.name);
        tight += usize::from(case.optimum > 0.0 && case.is(shed, case.optimum));
    });
    assert!(tight > 50, "{tight}");
}

#[test]
fn what_a_layout_leaves_out_only_lowers_the_bound() {
    let mut lowered = 0;
    for_each_case(150, |case| {
        for layout in case.layouts() {
            let shed = best_paid(&layout, &Domain::full(&layout)).unwrap().0;
            assert!(case.units.at_least(shed) <= case.labelled + 1e-9, "{}", case.name);
            lowered += usize::from(!case.is(shed, case.labelled));
        }
    });
    assert!(lowered > 50, "{lowered}");
}

#[test]
fn each_side_of_a_split_on_a_section_gives_the_best_plan_with_it_or_without_it() {
    let mut raised = 0;
    for_each_case(300, |case| {
        let (layouts, tree) = (case.layouts(), case.search.oracle.tree(0));
        let projects = case.search.study.hardening.project_ids();
        for section in projects.filter(|id| tree.project_nodes[id.index()].len() > 1) {
            for (side, has_it) in [true, false].into_iter().enumerate() {
                let own = case.plans.iter().filter(|plan| plan.0.contains(section) == has_it);
                let Some(least) = own.map(|plan| plan.1).min_by(f64::total_cmp) else { continue };
                let sheds = layouts.each_ref().map(|layout| {
                    let parts = with_and_without(layout, &Domain::full(layout), section);
                    best_paid(layout, &parts[side]).expect(&case.name).0
                });
                assert!(case.is(sheds[0], least), "{}", case.name);
                assert!(sheds.iter().all(|&shed| shed <= sheds[0]), "{}", case.name);
                raised += usize::from(least > 1.001 * case.labelled);
            }
        }
    });
    assert!(raised > 150, "{raised}");
}

#[test]
fn a_path_is_short_of_money_only_for_a_loose_section() {
    let (mut tied, mut unpaid) = (0, 0);
    for_each_case(300, |case| {
        let ([_, layout, _], tree) = (case.layouts(), case.search.oracle.tree(0));
        let path = best_of(&layout, &Domain::full(&layout)).unwrap().1;
        let plan = path.plan(&layout);
        if let Some(section) = most_unpaid(&layout, &path) {
            assert!(loose_parts(tree, section) > 0, "{}", case.name);
            unpaid += 1;
        } else {
            assert!(case.search.is_affordable(&plan), "{}", case.name);
            let is_long = |id: &ProjectId| tree.project_nodes[id.index()].len() > 1;
            tied += usize::from(plan.projects().iter().any(is_long));
        }
    });
    assert!(tied > 100 && unpaid > 20, "{tied} {unpaid}");
}

#[test]
fn the_sieve_keeps_the_best_and_the_cheapest_plan_under_its_target() {
    let (mut emptied, mut raised, stop) = (0, 0, Stop::default());
    for_each_case(100, |case| {
        let [layout, ..] = case.layouts();
        let (full, study) = (Domain::full(&layout), case.search.study);
        let (graph, best) =
            (Graph::new(&layout, &full).unwrap(), best_of(&layout, &full).unwrap().0);
        for (factor, steps) in [(1.0, 1), (1.0, 50), (1.2, 3), (2.0, 50)] {
            let under = case.plans.iter().filter(|plan| plan.1 <= factor * case.labelled);
            let cheapest = under.map(|plan| study.hardening.cost(&plan.0)).fold(f64::MAX, f64::min);
            let mut sieve = Sieve::new(&graph, case.units.reaching(factor * case.labelled), &stop);
            for _ in 0..3 {
                let (cost, shed) = sieve.pass_inside(steps).unwrap().expect(&case.name);
                assert_at_most(cost as f64 / MONEY as f64 * study.budget, cheapest, &case.name);
                assert!(shed <= best, "{}", case.name);
                raised += usize::from(cost > 0);
                sieve.pass_outside(steps).unwrap();
            }
            let shed = |plan: Option<(Shed, Domain)>| plan.map(|plan| plan.0);
            let left = full.only(&layout, sieve.marks());
            assert_eq!(shed(best_of(&layout, &left)), Some(best), "{}", case.name);
            let found = best_plan(&sieve, EXACT).unwrap().plan;
            assert_eq!(found.map(|plan| plan.0), Some(best), "{}", case.name);
        }
        let mut sieve = Sieve::new(&graph, best, &stop);
        sieve.pass_inside(50).unwrap();
        sieve.pass_outside(50).unwrap();
        emptied += usize::from(best > 0 && sieve.pass_inside(50).unwrap().is_none());
    });
    assert!(emptied > 100 && raised > 500, "{emptied} {raised}");
}

#[test]
fn a_split_loses_no_plan_and_ends_at_single_plans() {
    let mut splits = 0;
    for_each_case(40, |case| {
        let [_, layout, _] = case.layouts();
        let mut waiting = vec![Domain::full(&layout)];
        while let Some(domain) = waiting.pop() {
            let Some((shed, _)) = best_of(&layout, &domain) else { continue };
            let Some(parts) = halves(&layout, &domain) else {
                let graph = Graph::new(&layout, &domain).unwrap();
                assert!(graph.places.iter().all(|edges| edges.len() <= 1), "{}", case.name);
                continue;
            };
            let best =
                parts.iter().filter_map(|part| best_of(&layout, part)).map(|plan| plan.0).min();
            assert_eq!(best, Some(shed), "{}", case.name);
            splits += 1;
            waiting.extend(parts.into_iter().skip(usize::from(splits % 3 > 0)));
        }
    });
    assert!(splits > 500, "{splits}");
}

#[test]
fn the_search_reaches_the_bound_of_the_labels_at_any_effort() {
    for detail in [Shed::MIN, Shed::MAX] {
        for_each_case(100, |case| {
            let mut windows = Windows::new(case.search);
            windows.detail.least_load = detail;
            windows.by_labels(|_| Some(LEAST_EFFORT)).unwrap();
            let lower = case.search.lower;
            assert!(lower <= case.labelled + 1e-9, "{}", case.name);
            let rounding = case.units.at_least(4 * case.units.error + 2) + noise(lower);
            assert!(lower >= case.labelled - rounding, "{}: {lower}", case.name);
        });
    }
}

#[test]
fn leaving_out_plans_for_real_damage_ends_at_the_optimum() {
    let (mut beyond_labels, mut open) = (0, 0);
    for effort in [LEAST_EFFORT, Effort { steps: 50, room: EXACT }] {
        for_each_case(150, |case| {
            Windows::new(case.search).by_real_damage(|_| Some(effort)).unwrap();
            assert_at_most(case.search.lower, case.optimum, &case.name);
            if case.search.is_closed() {
                assert_close(case.search.lower, case.optimum, &case.name);
                beyond_labels += usize::from(case.optimum > 1.001 * case.labelled);
            }
            open += usize::from(!case.search.is_closed());
        });
    }
    assert!(beyond_labels > 300 && open < beyond_labels / 10, "{beyond_labels} {open}");
}

#[test]
fn the_search_agrees_with_the_others_on_long_feeders() {
    let mut tight = 0;
    for seed in seeds(200) {
        let feeder = Feeder::long(seed);
        let feeder = if seed % 3 == 0 { feeder.in_sections() } else { feeder };
        let study = feeder.study().with_line_failures(2 + seed as usize % 4);
        if !with_search(&study, |search| search.has_windows()) {
            continue;
        }
        let optimum = with_search(&study, |search| {
            search.hit_known_damage().unwrap();
            search.is_closed().then_some(search.lower)
        });
        let Some(optimum) = optimum else { continue };
        for aim in [Aim::Least, Aim::AtMost(0.9 * optimum)] {
            let lower = with_aim(&study, aim, |search| {
                let (mut windows, effort) =
                    (Windows::new(search), Effort { steps: 6, ..LEAST_EFFORT });
                windows.by_labels(|_| Some(effort)).unwrap();
                if seed % 2 == 0 {
                    windows.by_real_damage(|_| Some(effort)).unwrap();
                }
                search.lower
            });
            assert_at_most(lower, optimum, seed);
            tight += usize::from(optimum > 0.0 && lower > 0.9999 * optimum);
        }
    }
    assert!(tight > 30, "{tight}");
}

/// A trunk with four long branches, each with a generator at its end.
fn comb() -> Study {
    let dice = &mut Dice::new(1);
    let mut buses = vec!["{ id = \"b0\", kv = 11, source = true }".to_owned()];
    let (mut lines, mut generators) = (Vec::new(), Vec::new());
    for bus in 1..=125 {
        let from = if bus > 25 && bus % 25 == 1 { bus / 5 } else { bus - 1 };
        let (load, cost) = (10 + dice.below(90), 100 + dice.below(900));
        buses.push(format!("{{ id = \"b{bus}\", kv = 11, p_kw = {load} }}"));
        lines.push(format!(
            "{{ id = \"l{bus}\", from = \"b{from}\", to = \"b{bus}\", cost = {cost} }}"
        ));
        if bus > 25 && bus % 25 == 0 {
            generators.push(format!(
                "{{ id = \"g{bus}\", bus = \"b{bus}\", p_max_kw = 500, cost = 900 }}"
            ));
        }
    }
    let [buses, lines, generators] = [buses, lines, generators].map(|rows| rows.join(", "));
    let text = format!(
        "format = 1\n[network]\nbuses = [{buses}]\nlines = [{lines}]\ngenerators = [{generators}]\n\
         [threat]\nline_failures = 6\ngenerator_failures = 1\n[hardening]\nbudget = 35000\n"
    );
    Study::from_toml(&text).unwrap()
}

#[test]
fn the_plan_and_every_bound_on_the_way_are_the_same_on_any_number_of_threads() {
    let [one, many] = [1, 4].map(|threads| {
        let solution = solve(&comb(), &Options::default().threads(threads).explain(false)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        let bounds = solution.iterations.iter().map(|step| (step.lower_bound, step.upper_bound));
        (bounds.collect::<Vec<_>>(), solution.plan)
    });
    assert_eq!(one, many);
    assert!(one.0.is_sorted_by(|a, b| a.0 <= b.0) && one.0.len() > 5, "{:?}", one.0);
}
