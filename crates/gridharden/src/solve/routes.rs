//! Routes: a plan's hardened lines, joined into connected work under one measure.
//!
//! Two projects are in one route if their lines meet at a bus other than a source, or are parted
//! only by equipment that cannot fail, such as a switch. A project is never split.

use std::collections::{BTreeMap, HashMap};

use crate::network::{BusId, Groups, Line, LineId, Network};
use crate::result::{ProjectResult, RouteResult};
use crate::study::Study;

/// A branch that cannot fail and is no longer than this is equipment, and not a line of its own.
const EQUIPMENT_KM: f64 = 0.05;

/// A project that hardens lines, with those lines.
type Work<'a> = (&'a ProjectResult, Vec<LineId>);

/// The routes of `projects`, which are of `study`. Those that start nearest the source come first.
pub(crate) fn routes(study: &Study, projects: &[ProjectResult]) -> Vec<RouteResult> {
    if projects.is_empty() {
        return Vec::new();
    }
    let network = &*study.network;
    let lines = (0..).map(LineId::new).zip(network.lines()).filter(|(_, line)| !line.candidate);
    let ids: HashMap<&str, LineId> = lines.map(|(id, line)| (line.id.as_str(), id)).collect();
    let mut by_measure: BTreeMap<Option<&str>, Vec<Work>> = BTreeMap::new();
    for project in projects {
        let own = project.items.iter().filter_map(|id| ids.get(id.as_str()).copied());
        let own: Vec<_> = own.collect();
        if !own.is_empty() {
            by_measure.entry(project.measure.as_deref()).or_default().push((project, own));
        }
    }
    let survey = Survey::new(network);
    let groups = by_measure.into_values().flat_map(|works| connected(network, works));
    let mut routes: Vec<_> = groups.map(|works| survey.route(&works)).collect();
    routes.sort_by_key(|&(place, _)| place);
    routes.into_iter().map(|(_, route)| route).collect()
}

fn is_equipment(network: &Network, line: &Line) -> bool {
    let is_device = line.switch
        || line.regulation > 0.0
        || network.buses()[line.from].kv != network.buses()[line.to].kv;
    line.closed
        && !line.exposure.vulnerable
        && line.length_km.map_or(is_device, |km| km <= EQUIPMENT_KM)
}

fn connected<'a>(network: &Network, works: Vec<Work<'a>>) -> Vec<Vec<Work<'a>>> {
    // After the buses, each project has a number of its own.
    let buses = network.buses();
    let mut groups = Groups::new(buses.len() + works.len());
    for line in network.lines().iter().filter(|line| is_equipment(network, line)) {
        if !buses[line.from].source && !buses[line.to].source {
            groups.join([line.from.index(), line.to.index()]);
        }
    }
    for (number, (_, lines)) in (buses.len()..).zip(&works) {
        let ends = lines.iter().flat_map(|&id| [network.lines()[id].from, network.lines()[id].to]);
        for bus in ends.filter(|&bus| !buses[bus].source) {
            groups.join([number, bus.index()]);
        }
    }
    let mut joined: BTreeMap<usize, Vec<Work>> = BTreeMap::new();
    for (number, work) in (buses.len()..).zip(works) {
        joined.entry(groups.of(number)).or_default().push(work);
    }
    joined.into_values().collect()
}

/// Where each bus lies in the normal state.
struct Survey<'a> {
    network: &'a Network,
    /// These two are by bus: the number of lines to its source, and its place in the forest's order.
    depth: Vec<usize>,
    place: Vec<usize>,
    critical: Vec<BusId>,
}

impl<'a> Survey<'a> {
    fn new(network: &'a Network) -> Self {
        let (forest, count) = (network.forest(), network.buses().len());
        let (mut depth, mut place) = (vec![0; count], vec![0; count]);
        for (at, &bus) in forest.order().iter().enumerate() {
            place[bus.index()] = at;
            depth[bus.index()] = forest.uplink(bus).map_or(0, |up| depth[up.parent.index()] + 1);
        }
        Self { network, depth, place, critical: network.critical_loads() }
    }

    /// The ends of `line`, the one nearer the source first.
    fn ends(&self, line: LineId) -> [BusId; 2] {
        let line = &self.network.lines()[line];
        let mut ends = [line.from, line.to];
        ends.sort_by_key(|bus| self.depth[bus.index()]);
        ends
    }

    /// The run of the forest's order that `bus` and all below it take.
    fn below(&self, bus: BusId) -> std::ops::Range<usize> {
        let start = self.place[bus.index()];
        start..start + self.network.forest().subtree(bus).len()
    }

    /// The route, after the key that it is sorted by.
    fn route(&self, works: &[Work]) -> ([usize; 2], RouteResult) {
        let (network, buses) = (self.network, self.network.buses());
        let mut works: Vec<&Work> = works.iter().collect();
        let outwards = |&line: &LineId| self.place[self.ends(line)[1].index()];
        works.sort_by_cached_key(|work| work.1.iter().map(outwards).min());
        let mut lines: Vec<LineId> = works.iter().flat_map(|work| &work.1).copied().collect();
        lines.sort_by_cached_key(outwards);
        let starts = lines.iter().map(|&line| self.ends(line)[0]);
        let start = starts.min_by_key(|bus| self.depth[bus.index()]).expect("a route has a line");

        // In this order, whatever else of the route lies below a bus comes next.
        let lower: Vec<BusId> = lines.iter().filter_map(|&line| network.lower_end(line)).collect();
        let mut behind: Vec<std::ops::Range<usize>> = Vec::new();
        let mut ends = Vec::new();
        for (at, &bus) in lower.iter().enumerate() {
            let below = self.below(bus);
            if !lower.get(at + 1).is_some_and(|next| below.contains(&self.place[next.index()])) {
                ends.push(bus);
            }
            if behind.last().is_none_or(|last| last.end <= below.start) {
                behind.push(below);
            }
        }
        if ends.is_empty() {
            ends.extend(lines.iter().map(|&tie| self.ends(tie)[1]));
        }
        ends.sort_by_key(|bus| std::cmp::Reverse(self.depth[bus.index()]));

        let order = network.forest().order();
        let fed = || behind.iter().flat_map(|run| &order[run.clone()]).map(|&bus| &buses[bus]);
        let is_fed = |bus: &&BusId| behind.iter().any(|run| run.contains(&self.place[bus.index()]));
        let id = |&bus: &BusId| buses[bus].id.clone();
        let customers = fed().fold(0.0, |sum, bus| sum + bus.customers.unwrap_or(0.0));
        let route = RouteResult {
            start: id(&start),
            ends: ends.iter().map(id).collect(),
            lines: lines.iter().map(|&line| network.lines()[line].id.clone()).collect(),
            projects: works.iter().map(|work| work.0.name.clone()).collect(),
            measure: works[0].0.measure.clone(),
            length_km: lines.iter().map(|&line| network.lines()[line].length_km).sum(),
            cost: works.iter().map(|work| work.0.cost).sum(),
            load_kw: fed().fold(0.0, |sum, bus| sum + bus.p_kw.max(0.0)),
            customers: network.has_customers().then_some(customers),
            critical_loads: self.critical.iter().filter(is_fed).map(id).collect(),
        };
        ([self.depth[start.index()], outwards(&lines[0])], route)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::routes;
    use crate::network::Item;
    use crate::solve::names::plan_result;
    use crate::study::{Plan, Study};
    use crate::testing::{Dice, Feeder, assert_close, seeds};

    #[test]
    fn a_route_runs_through_a_switch_and_ends_at_a_source_or_another_measure() {
        let study = Study::from_toml(
            r#"hardening.budget = 0
            [network]
            buses = [
                { id = "s", kv = 11, source = true }, { id = "a", kv = 11 }, { id = "b", kv = 11 },
                { id = "c", kv = 11, p_kw = 5, customers = 2, weight = 9 },
                { id = "d", kv = 11, p_kw = 7, customers = 3 }, { id = "e", kv = 11, p_kw = 1 },
            ]
            lines = [
                { id = "bc", from = "c", to = "b", cost = 4 }, { id = "sa", from = "s", to = "a" },
                { id = "ab", from = "a", to = "b", switch = true, vulnerable = false },
                { id = "ad", from = "a", to = "d" }, { id = "se", from = "s", to = "e" },
            ]"#,
        )
        .unwrap();
        let mut plan = plan_result(&study, &study.hardening.project_ids().collect());
        let [main, other] = &plan.routes[..] else { panic!("{:?}", plan.routes) };
        assert_eq!((main.start.as_str(), main.ends.join(" ")), ("s", "c d".into()));
        assert_eq!(main.lines, ["sa", "bc", "ad"]);
        assert_eq!((main.cost, main.load_kw, main.customers), (6.0, 12.0, Some(5.0)));
        assert_eq!(
            (main.critical_loads.join(" "), other.lines.join(" ")),
            ("c".into(), "se".into())
        );
        plan.projects[0].measure = Some("underground".into());
        let starts: Vec<_> =
            routes(&study, &plan.projects).into_iter().map(|own| own.start).collect();
        assert_eq!(starts, ["s", "s", "b"]);
    }

    #[test]
    fn routes_hold_each_hardened_line_once_and_the_load_that_their_loss_cuts_off() {
        for seed in seeds(100) {
            let (study, dice) = (Feeder::switched(seed).study(), &mut Dice::new(seed));
            let plan: Plan = study.hardening.project_ids().filter(|_| dice.chance(50)).collect();
            let (plan, network) = (plan_result(&study, &plan), &study.network);
            let mut lines: Vec<_> = plan.routes.iter().flat_map(|route| &route.lines).collect();
            lines.sort();
            assert_eq!(lines, Vec::from_iter(BTreeSet::from_iter(&plan.lines)), "{seed}");
            for route in &plan.routes {
                let own: Vec<_> =
                    route.lines.iter().map(|id| study.find_item(id).unwrap()).collect();
                let forest = network.forest();
                let behind = forest.order().iter().filter(|&&bus| {
                    std::iter::successors(forest.uplink(bus), |up| forest.uplink(up.parent))
                        .any(|up| own.contains(&Item::Line(up.line)))
                });
                let load = behind.map(|&bus| network.buses()[bus].p_kw.max(0.0)).sum();
                assert_close(route.load_kw, load, seed);
            }
        }
    }
}
