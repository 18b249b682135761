//! Each set of labels on its own, against the LP of every island.

use std::sync::Arc;

use super::safe::make_safe;
use super::{Label, LabelSets, Labels, Ladder, Values, priced_sheds};
use crate::dispatch::{Dispatch, Evaluator, Power, island_shed_by_lp};
use crate::network::{Damage, Island, Item, Network};
use crate::stop::Stop;
use crate::study::{BusLoad, Scenario, Study};
use crate::testing::{
    Dice, Enumeration, Feeder, assert_at_most, assert_close, feeders, noise, seeds,
};

/// The bound that `labels` put on the shed of `island`.
fn bound(labels: &Labels, network: &Network, island: &Island) -> f64 {
    let sum = |label: Label| -> f64 {
        let buses = island.buses.iter().map(|&bus| labels.bus(bus));
        let generators = island.generators.iter().map(|&(id, _)| labels.generator(id));
        buses.chain(generators).map(|values| label.of(values)).sum()
    };
    if !island.fed {
        return Label::without_source(labels.width).map(sum).fold(f64::NEG_INFINITY, f64::max);
    }
    let generators = island.buses[1..].iter().flat_map(|&bus| network.generators_at(bus));
    let failed = generators.filter(|&&id| island.generators.iter().all(|unit| unit.0 != id));
    sum(Label::SOURCE) + failed.map(|&id| labels.failure_penalty(id)).fold(0.0, f64::max)
}

/// Checks both bounds of every island, and counts the islands whose bounds are apart.
fn check_islands(study: Study, name: &str) -> usize {
    let study = study.with_line_failures(2).with_generator_failures(1);
    let labels = LabelSets::new(&Evaluator::new(&study), &Stop::default()).unwrap();
    let mut apart = 0;
    for (island, shed) in &Enumeration::new(&study).islands {
        let [lower, upper] =
            [&labels.lower, &labels.upper].map(|labels| bound(labels, &study.network, island));
        assert_at_most(lower, *shed, format_args!("{name}, lower label of {:?}", island.buses));
        assert_at_most(*shed, upper, format_args!("{name}, upper label of {:?}", island.buses));
        apart += usize::from(upper > lower + noise(upper));
    }
    apart
}

#[test]
fn the_labels_of_every_island_enclose_its_shed() {
    let apart = feeders(150).map(|(name, feeder)| check_islands(feeder.study(), &name));
    assert!(apart.sum::<usize>() > 500);
}

/// A load, a negative load and a bus of kvar alone, in any order behind one weak line. With so
/// little else, a bound has no slack in which to hide a fault.
fn three_loads(seed: u64) -> Study {
    let dice = &mut Dice::new(seed);
    let mut kw = vec![dice.pick(&[900, 1200]), dice.pick(&[-1000, -600]), 0];
    let loads = ["a", "b", "c"].map(|id| {
        let p = kw.swap_remove(dice.below(kw.len()));
        let q = dice.pick(&[-500, -180, 0, 300, 480]);
        format!("{{ id = '{id}', kv = 10, p_kw = {p}, q_kvar = {q} }}")
    });
    let (loads, x) = (loads.join(", "), dice.pick(&[-10, 10, 10, 20]));
    let text = format!(
        "[network]
         buses = [{{ id = 's', kv = 10, source = true }}, {loads}]
         lines = [
           {{ id = 'A', from = 's', to = 'a', r_ohm = 10, x_ohm = {x} }},
           {{ id = 'B', from = 'a', to = 'b' }},
           {{ id = 'C', from = 'b', to = 'c' }},
         ]
         [operation]
         voltage_min = 0.95
         voltage_max = 1.05"
    );
    Study::from_toml(&text).unwrap()
}

#[test]
fn the_labels_hold_where_loads_alone_support_each_other() {
    let apart = seeds(500).map(|seed| check_islands(three_loads(seed), &format!("seed {seed}")));
    assert!(apart.sum::<usize>() > 100);
}

#[test]
fn priced_sheds_add_up_to_at_most_the_shed_of_a_fed_island() {
    let mut tight = 0;
    for (name, feeder) in feeders(150) {
        let study = feeder.study().with_line_failures(2).with_generator_failures(1);
        let (evaluator, all) = (Evaluator::new(&study), Enumeration::new(&study));
        let damages = [Damage::default(), study.network.items().skip(2).take(1).collect()];
        let priced =
            damages.map(|damage| priced_sheds(&evaluator, &damage, &Stop::default()).unwrap());
        let fed = all.islands.iter().filter(|known| known.0.fed);
        for ((island, shed), sheds) in
            fed.flat_map(|known| priced.iter().flatten().map(move |sheds| (known, sheds)))
        {
            let lower: f64 = island.buses.iter().map(|bus| sheds[bus.index()]).sum();
            assert_at_most(lower, *shed, format_args!("{name}, {:?}", island.buses));
            tight += usize::from(*shed > 0.0 && lower >= shed - noise(*shed));
        }
    }
    assert!(tight > 200, "{tight}");
}

/// Any price will do for a crossing, so each is taken at the one that gives this island the least.
#[test]
fn the_labels_of_a_ladder_bound_every_fed_island() {
    let (stop, mut crossed, mut close) = (Stop::default(), 0, 0);
    let random = feeders(150).map(|(name, feeder)| (name, feeder.study()));
    for (name, study) in
        random.chain(seeds(200).map(|seed| (format!("three {seed}"), three_loads(seed))))
    {
        let network = &study.network;
        for &feeder in network.feeders().iter().filter(|feeder| feeder.source.is_some()) {
            let island = |damage: &Damage| network.island_of(&network.feeder_part(feeder, damage));
            let ladder = Ladder::new(&study, island(&Damage::default()), &stop).unwrap();
            let whole = &ladder.island;
            let lines = whole.links.iter().map(|link| Item::Line(link.line));
            let items: Vec<_> =
                lines.chain(whole.generators.iter().map(|g| Item::Generator(g.0))).collect();
            for damage in items.windows(2).chain(items.chunks(1)).chain([&[][..]]) {
                let crossings =
                    ladder.crossings(&study, |item| damage.contains(&item), damage.len(), &stop);
                let left = island(&damage.iter().copied().collect());
                let sum = |values: &Values| -> f64 {
                    let buses = whole.buses.iter().map(|bus| left.buses.contains(bus));
                    let works = |id| left.generators.iter().any(|unit| unit.0 == id);
                    let kept = buses.chain(whole.generators.iter().map(|unit| works(unit.0)));
                    let all = values.slots.iter().chain(&values.generators);
                    all.zip(kept).filter(|pair| pair.1).map(|pair| pair.0).sum()
                };
                let top = sum(&ladder.sheds(ladder.top()));
                let upper = crossings.unwrap().into_iter().fold(top, |most, crossing| {
                    let [below, above] =
                        [1, 0].map(|down| sum(&ladder.sheds(crossing.rung - down)));
                    let [slack, excess] =
                        ladder.excess(&study, crossing).map(|values| sum(&values));
                    let is_met = slack <= 1e-9 && excess > slack.max(-1e-9);
                    let mixed = above + (below - above) * excess / (excess - slack);
                    if is_met { most.max(mixed) } else { most }
                });
                let shed = island_shed_by_lp(&study, &left, &stop).unwrap();
                assert_at_most(shed, upper, format_args!("{name}, {damage:?}"));
                crossed += usize::from(shed > top + noise(top));
                close += usize::from(shed > top + noise(top) && upper < 1.1 * shed);
            }
        }
    }
    assert!(crossed > 500 && close > 300, "{crossed}, {close}");
}

/// The LP's proposal is often nearly safe already, so this test proposes to serve everything.
#[test]
fn what_is_made_safe_can_be_served_after_any_damage_to_lines() {
    let mut scaled = 0;
    for seed in seeds(300) {
        let mut study = Feeder::mixed(seed).study().with_line_failures(2);
        study.threat.storms.clear();
        let mut study = study.with_generator_failures(0);
        let network = Arc::clone(&study.network);
        let mut shares = vec![1.0; network.buses().len()];
        for island in network.islands(&Damage::default()).iter().filter(|island| island.fed) {
            let buses = || island.buses.iter().map(|&bus| &network.buses()[bus]);
            let mut dispatch = Dispatch::idle(island);
            dispatch.served = buses().map(|bus| Power { p: bus.p_kw, q: bus.q_kvar }).collect();
            dispatch.capacitors_kvar = buses().map(|bus| bus.capacitor_kvar).collect();
            for (output, &(id, _)) in dispatch.generators.iter_mut().zip(&island.generators) {
                let unit = &network.generators()[id];
                *output = Power { p: unit.p_max_kw, q: unit.q_max_kvar };
            }
            make_safe(&study, island, &mut dispatch);
            for ((id, bus), served) in island.buses.iter().zip(buses()).zip(dispatch.served) {
                shares[id.index()] = if bus.p_kw > 0.0 { served.p / bus.p_kw } else { 1.0 };
            }
        }
        scaled += usize::from(shares.iter().any(|&share| share < 1.0));
        let (storage, bus_load) = (vec![0.0; network.storage().len()], BusLoad::ByBus(shares));
        Arc::make_mut(&mut study.operation).scenarios =
            vec![Scenario { probability: 1.0, load: vec![1.0], storage, bus_load }];
        let demand = Evaluator::new(&study).total_demand();
        for (_, shed) in Enumeration::new(&study).islands.iter().filter(|known| known.0.fed) {
            assert_close(demand - shed, demand, seed);
        }
    }
    assert!(scaled > 100);
}
