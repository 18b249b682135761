//! A case as a script that OpenDSS runs after the user's own master file.

use super::snapshot::{LiveBus, RunningUnit, Snapshot, island_voltage};
use super::tidy;
use crate::dispatch::Power;
use crate::network::{Bus, Line};
use crate::report::case::Case;
use crate::study::{FileBus, FileObjects, Nodes, Study};

pub(super) const OPENING: &str = "! A case from gridharden.";
const THREE_PHASES: Nodes = 0b111;
/// The engine cannot solve a line or a source of no impedance.
const LEAST_OHM: f64 = 1e-4;

/// The commands of each part of the script.
#[derive(Default)]
struct Script {
    closed: Vec<String>,
    opened: Vec<String>,
    loads: Vec<String>,
    units: Vec<String>,
    /// Whether it adds buses, which need their base voltages.
    adds_buses: bool,
    /// How many objects it has added.
    added: usize,
}

/// `None` unless the study's network is an OpenDSS script.
pub(super) fn script(study: &Study, case: &Case) -> Option<String> {
    let file = Some(&*study.file_objects).filter(|file| file.is_opendss)?;
    let (snapshot, mut script) = (Snapshot::new(study, case), Script::default());
    for &(line, closed) in &snapshot.lines {
        script.set_line(study, line, closed);
    }
    snapshot.buses.iter().for_each(|bus| script.set_bus(file, bus));
    script
        .units
        .extend(file.units.iter().map(|(_, unit)| format!("Disable {}", word(&unit.object))));
    snapshot.units.iter().for_each(|unit| script.run(file, unit));
    if script.adds_buses {
        script.closed.push("CalcVoltageBases".into());
    }
    let (scenario, period) = study.operation.heaviest_period(&study.network);
    let head = format!(
        "{OPENING} Compile your master file, and then Redirect this one.\n\
         ! It is period {} of scenario {}, which has the heaviest load. Regulators keep their controls,\n\
         ! and so do the capacitors that a source supplies.\n\
         Set Mode=Snapshot LoadMult=1 GenMult=1 MaxIterations=100 MaxControlIter=100\n",
        period + 1,
        scenario + 1
    );
    let controls = ["SwtControl", "Fuse", "Recloser", "Relay"];
    let parts = [
        (
            "Switches stay as they are set below.",
            controls.map(|class| format!("BatchEdit {class}..* enabled=no")).to_vec(),
        ),
        ("The lines that are closed or built.", script.closed),
        ("The lines that have failed or are opened.", script.opened),
        ("The load that is served, and the capacitors of islands.", script.loads),
        (
            "The dispatch stands in for the file's units. One unit is the source of each island.",
            script.units,
        ),
    ];
    let parts = parts.iter().filter(|(_, commands)| !commands.is_empty());
    let parts = parts.map(|(title, commands)| format!("\n! {title}\n{}\n", commands.join("\n")));
    Some(format!("{head}{}\nSolve\n", parts.collect::<String>()))
}

impl Script {
    /// A name for a new object, which no id of the study can make unfit.
    fn name(&mut self, class: &str, id: &str) -> String {
        self.added += 1;
        format!("{class}.gridharden{}_{}", self.added, plain(id))
    }

    fn set_line(&mut self, study: &Study, line: &Line, closed: bool) {
        let file = &study.file_objects;
        let ids = std::iter::once(&line.id).chain(&line.aliases);
        let own: Vec<_> = ids.filter_map(|id| file.lines.get(id)).collect();
        if own.is_empty() && closed {
            self.add_line(study, line);
        }
        for own in own.into_iter().filter(|own| own.closed != closed) {
            self.adds_buses |= closed && own.pieces.len() > 1;
            for piece in &own.pieces {
                let object = word(&piece.object);
                let operate = |verb| {
                    let object = &object;
                    piece.terminals.iter().map(move |at| format!("{verb} {object} term={}", at + 1))
                };
                if closed {
                    let moved = piece.moved.iter();
                    let moved =
                        moved.map(|(at, to)| format!("Edit {object} bus{}={}", at + 1, word(to)));
                    self.closed
                        .extend(moved.chain([format!("Enable {object}")]).chain(operate("Close")));
                } else {
                    self.opened.extend(operate("Open"));
                }
            }
        }
    }

    /// A line of the study's own, on the phases that both of its buses have.
    fn add_line(&mut self, study: &Study, line: &Line) {
        let file = &study.file_objects;
        let [from, to] = [line.from, line.to].map(|bus| &study.network.buses()[bus]);
        self.adds_buses |= [from, to].iter().any(|bus| !file.buses.contains_key(&bus.id));
        let nodes = nodes_at(file, from) & nodes_at(file, to);
        if nodes == 0 {
            return self
                .closed
                .push(format!("! The buses of {} have no phase in common.", plain(&line.id)));
        }
        let (phases, [bus1, bus2]) =
            (nodes.count_ones(), [from, to].map(|bus| terminal(file, bus, nodes)));
        let [r, x] =
            [line.r_ohm.max(LEAST_OHM), line.x_ohm].map(|ohm| ohm * f64::from(phases) / 3.0);
        let command = if from.kv == to.kv {
            let name = self.name("Line", &line.id);
            format!(
                "New {name} phases={phases} bus1={bus1} bus2={bus2} r1={r} x1={x} r0={r} x0={x} c1=0 c0=0"
            )
        } else {
            // On 1,000 kVA, an ohm is this many per cent.
            let (name, per_cent) = (self.name("Transformer", &line.id), 100.0 / (to.kv * to.kv));
            let [high, low] = [from, to].map(|bus| rated_kv(bus, nodes));
            let [r, x] = [line.r_ohm, line.x_ohm.max(LEAST_OHM)].map(|ohm| ohm * per_cent);
            format!(
                "New {name} phases={phases} buses=[{bus1} {bus2}] kvs=[{high} {low}] \
                 kvas=[1000 1000] %loadloss={r} xhl={x}"
            )
        };
        self.closed.push(command);
    }

    fn set_bus(&mut self, file: &FileObjects, &LiveBus { bus, served, capacitor_kvar }: &LiveBus) {
        let none = FileBus::default();
        let own = file.buses.get(&bus.id).unwrap_or(&none);
        // What the file's loads cannot be scaled to, because they add up to nothing, is a new load.
        let scaled = |served: f64, whole: f64| {
            if whole == 0.0 { (1.0, served) } else { (served / whole, 0.0) }
        };
        let ((kw, p), (kvar, q)) =
            (scaled(served.p, own.load_kva.re), scaled(served.q, own.load_kva.im));
        if [kw, kvar].map(tidy) != [1.0; 2] {
            self.loads.extend(own.loads.iter().map(|(object, kva)| {
                format!(
                    "Edit {} kW={} kvar={}",
                    word(object),
                    tidy(kva.re * kw),
                    tidy(kva.im * kvar)
                )
            }));
        }
        if tidy(p.hypot(q)) > 0.0 {
            let added =
                self.at_bus("Load", &bus.id, file, bus, nodes_at(file, bus), Power { p, q });
            self.loads.extend(added);
        }
        let Some(given) = capacitor_kvar else { return };
        self.loads.extend(own.capacitors.iter().map(|object| format!("Disable {}", word(object))));
        if tidy(given) > 0.0 {
            let power = Power { p: 0.0, q: given };
            let added =
                self.at_bus("Generator", "capacitor", file, bus, nodes_at(file, bus), power);
            self.loads.extend(added);
        }
    }

    fn run(&mut self, file: &FileObjects, &RunningUnit { id, bus, power, is_slack }: &RunningUnit) {
        let own = file.units.iter().find(|unit| unit.0 == id).map(|unit| unit.1.nodes);
        let nodes = own.map_or(0, |nodes| nodes & nodes_at(file, bus));
        let nodes = if nodes == 0 { nodes_at(file, bus) } else { nodes };
        if !is_slack {
            let added = self.at_bus("Generator", id, file, bus, nodes, power);
            return self.units.extend(added);
        }
        // The two halves of a centre-tapped service are opposite.
        let step = if bus.kv < 1.0 && nodes_at(file, bus) == 0b011 { 180 } else { 120 };
        for nodes in elements(nodes) {
            let (name, at) = (self.name("Vsource", id), terminal(file, bus, nodes));
            let (phases, angle) = (nodes.count_ones(), (360 - step * nodes.trailing_zeros()) % 360);
            self.units.push(format!(
                "New {name} phases={phases} bus1={at} basekv={} pu={} angle={angle} \
                 r1=0 x1={LEAST_OHM} r0=0 x0={LEAST_OHM}",
                rated_kv(bus, nodes),
                island_voltage(bus),
            ));
        }
    }

    /// Loads or generators of constant `power` in all.
    fn at_bus(
        &mut self,
        class: &str,
        id: &str,
        file: &FileObjects,
        bus: &Bus,
        nodes: Nodes,
        power: Power,
    ) -> Vec<String> {
        let elements = elements(nodes);
        let [kw, kvar] = [power.p, power.q].map(|whole| tidy(whole / elements.len() as f64));
        let command = |&nodes: &Nodes| {
            format!(
                "New {} phases={} bus1={} kV={} kW={kw} kvar={kvar} model=1 vminpu=0.7 vmaxpu=1.3",
                self.name(class, id),
                nodes.count_ones(),
                terminal(file, bus, nodes),
                rated_kv(bus, nodes),
            )
        };
        elements.iter().map(command).collect()
    }
}

fn nodes_at(file: &FileObjects, bus: &Bus) -> Nodes {
    file.buses.get(&bus.id).map(|bus| bus.nodes).filter(|&nodes| nodes != 0).unwrap_or(THREE_PHASES)
}

/// One element of three phases, or else one for each phase.
fn elements(nodes: Nodes) -> Vec<Nodes> {
    match nodes {
        THREE_PHASES => vec![nodes],
        _ => [1, 2, 4].into_iter().filter(|node| nodes & node != 0).collect(),
    }
}

/// The engine rates one phase by its voltage to earth.
fn rated_kv(bus: &Bus, nodes: Nodes) -> f64 {
    tidy(if nodes.count_ones() == 1 { bus.kv / 3f64.sqrt() } else { bus.kv })
}

fn terminal(file: &FileObjects, bus: &Bus, nodes: Nodes) -> String {
    let name = if file.buses.contains_key(&bus.id) { bus.id.clone() } else { plain(&bus.id) };
    let numbers = (1..=3).filter(|node| nodes >> (node - 1) & 1 == 1);
    word(&numbers.fold(name, |name, node| format!("{name}.{node}")))
}

/// An id of the study's own, with a code in place of each sign that the engine might act on.
fn plain(id: &str) -> String {
    let sign = |sign: char| match sign.is_ascii_alphanumeric() || "_-".contains(sign) {
        true => sign.to_string(),
        false => format!("_{:x}_", u32::from(sign)),
    };
    id.chars().map(sign).collect()
}

/// A name from the file, in quotes if it needs them.
fn word(name: &str) -> String {
    match name.chars().all(|sign| sign.is_alphanumeric() || "._-".contains(sign)) {
        true => name.to_owned(),
        false if name.contains('"') => format!("'{name}'"),
        false => format!("\"{name}\""),
    }
}
