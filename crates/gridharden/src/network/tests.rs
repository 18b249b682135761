//! Parts, which are named from the changes alone, against islands, which are grown bus by bus.

use super::*;
use crate::testing::{self, Dice, seeds};

/// A random radial layout: lines are closed in a random order unless they would make a loop.
fn any_layout(network: &Network, dice: &mut Dice) -> Layout {
    let mut groups = Groups::new(network.buses().len());
    for (index, _) in network.buses().iter().enumerate().filter(|(_, bus)| bus.source) {
        groups.join([0, index]);
    }
    let mut items: Vec<Item> = network.items().collect();
    let mut changes = Vec::new();
    while !items.is_empty() {
        let element = Element::from(items.swap_remove(dice.below(items.len())));
        let in_service = dice.chance(75)
            && (!matches!(element, Element::Line(_))
                || groups.join(network.buses_of(element).map(BusId::index)));
        if in_service != network.is_normally_in_service(element) {
            changes.push(element);
        }
    }
    changes.into_iter().collect()
}

#[test]
fn the_parts_of_any_radial_layout_are_its_islands() {
    let mut closed_ties = 0;
    for seed in seeds(300) {
        let (mut feeder, dice) = (testing::Feeder::sized(seed, 4..16), &mut Dice::new(seed));
        for tie in 0..3 {
            let (from, step) = (dice.below(feeder.buses.len()), dice.below(feeder.buses.len() - 1));
            let ends = [from, (from + 1 + step) % feeder.buses.len()];
            feeder.lines.push((ends, format!("id = \"t{tie}\", closed = false")));
        }
        let network = &feeder.study().network;
        let layout = any_layout(network, dice);
        closed_ties += layout.lines().filter(|&line| !network.lines()[line].closed).count();
        let (split, islands) = (network.split(&layout), network.islands_in(&layout));
        let sizes = split.sums(&network.forest().sums_below(&vec![1.0; network.buses().len()]));
        let mut seen = vec![0; network.buses().len()];
        for (index, part) in split.parts.iter().enumerate() {
            let own = network.island_of(part);
            let buses = &own.buses[usize::from(own.fed)..];
            let whole = islands.iter().find(|island| island.buses.contains(&buses[0])).unwrap();
            assert_eq!((own.fed, own.energised), (part.is_fed(), whole.energised), "{seed}");
            assert!(own.fed || own.buses.len() == whole.buses.len(), "{seed}");
            assert!(own.fed || own.generators.len() == whole.generators.len(), "{seed}");
            assert_eq!(sizes[index], buses.len() as f64, "{seed}");
            for bus in buses {
                assert!(whole.buses.contains(bus) && split.part_of(*bus) == Some(index), "{seed}");
                seen[bus.index()] += 1;
            }
        }
        for (bus, count) in network.buses().iter().zip(seen) {
            assert_eq!(count, usize::from(!bus.source), "{seed}");
        }
    }
    assert!(closed_ties > 100, "{closed_ties}");
}
