//! The four tables of a network. Each column is declared once, here.

use super::records::{Record, columns};
use crate::io::imported::Imported;
use crate::io::map::Crs;
use crate::io::quantity::Quantity;
use crate::io::quantity::Quantity::{
    Count, Energy, Impedance, Length, Money, PerUnit, Power, Rating, Reactive, Voltage,
};
use crate::io::range::Range::{Among, NotNegative, NotPositive, Positive, Probability, Share};

/// What a reader of networks makes. Buses are named by id, and the lines may form any graph.
#[derive(Default)]
pub(in crate::io) struct NetworkDraft {
    pub buses: Vec<Record<BusDraft>>,
    pub lines: Vec<Record<LineDraft>>,
    pub generators: Vec<Record<GeneratorDraft>>,
    pub storage: Vec<Record<StorageDraft>>,
    /// The network file that the first rows come from, if there is one.
    pub imported: Option<Imported>,
    /// The system of `x` and `y`.
    pub crs: Option<Crs>,
}

impl NetworkDraft {
    /// The file that lists the buses.
    pub(in crate::io) fn bus_file(&self) -> &str {
        let imported = self.imported.as_ref().map(|imported| &imported.place);
        imported.or(self.buses.first().map(|bus| &bus.place)).map_or("the study", |at| &at.file)
    }
}

columns!(BusDraft, "bus", "buses", ["bus", "node", "busbar", "knoten", "noeud", "nodo"], {
    /// Line-to-line voltage.
    kv: f64 => Positive, required(), of(Voltage),
        headed("voltage voltagelevel vn un vnom spannung nennspannung tension"),
        headed_with_unit("_ v u");
    /// Load. A negative one is generation that can be curtailed.
    p_kw: f64 = 0.0, of(Power),
        headed("load demand maxload maxdemand p pd pload loadp activepower realpower activeload \
            realload"),
        headed_with_unit("_ power activeloadp activepowerp realpowerp \
            last leistung wirkleistung charge puissance carga potencia");
    /// Reactive load.
    q_kvar: f64 = 0.0, of(Reactive),
        headed("q qd qload loadq reactive reactivepower reactiveload reactivedemand"),
        headed_with_unit("_ reactiveloadq reactivepowerq load demand \
            maxload maxdemand power last blindleistung charge carga");
    /// How much each kWh shed here counts.
    weight: f64 = 1.0 => NotNegative, headed("weighting weightfactor loadweight priorityweight \
            criticalityweight gewicht");
    /// Whether it is a substation.
    source: bool = false, headed("substation slack slackbus sourcebus sourcenode swing");
    /// The most that its capacitors give.
    capacitor_kvar: f64 = 0.0 => NotNegative, of(Reactive),
        headed_with_unit("capacitor capacitors capacitorbank cap capbank shuntcapacitor");
    /// Per unit; by default that of `operation`.
    voltage_min: f64 => NotNegative, of(PerUnit), headed("vmin minv minvoltage minimumvoltage");
    /// Per unit; by default that of `operation`.
    voltage_max: f64 => Positive, of(PerUnit), headed("vmax maxv maxvoltage maximumvoltage");
    /// For customers affected and customer minutes.
    customers: f64 => NotNegative, of(Count),
        headed("customer numbercustomers nocustomers numcustomers customersserved consumers \
            kunden");
    /// Easting or longitude.
    x: f64, headed("longitude lon long lng easting xcoord xcoordinate coordx");
    /// Northing or latitude.
    y: f64, headed("latitude lat northing ycoord ycoordinate coordy");
});

columns!(LineDraft, "line", "lines", ["line", "branch", "span", "segment", "leitung", "ligne", "linea"], {
    /// The bus at one end.
    from: String, required(),
        headed("frombus fromnode busfrom nodefrom fbus bus1 node1 startbus startnode sendingbus \
            sendingend sendingnode upstreambus upstreamnode von");
    /// The bus at the other end.
    to: String, required(),
        headed("tobus tonode busto nodeto tbus bus2 node2 endbus endnode receivingbus \
            receivingend receivingnode downstreambus downstreamnode nach");
    /// Resistance, at the voltage of the `to` bus.
    r_ohm: f64 = 0.0 => NotNegative, of(Impedance), headed("r resistance resistancer"),
        headed_with_unit("r1 widerstand");
    /// Reactance, at the voltage of the `to` bus.
    x_ohm: f64 = 0.0, of(Impedance), headed("x reactance reactancex"),
        headed_with_unit("x1 reaktanz");
    /// Its rating; by default none.
    p_max_kw: f64 => NotNegative, of(Rating), headed("pmax maxp"),
        headed_with_unit("rating thermalrating normalrating capacity limit thermallimit max \
            maxpower");
    /// Its reactive rating; by default none.
    q_max_kvar: f64 => NotNegative, of(Reactive), headed("qmax maxq"),
        headed_with_unit("rating capacity limit max");
    /// A regulator's range in per unit: 0.1 for 10 % either way.
    regulation: f64 = 0.0 => NotNegative, of(Quantity::Share), headed("regulationrange \
            regulatorrange");
    /// False for an open tie.
    closed: bool = true,
        headed("status state normalstatus normalstate switchstatus switchstate normallyclosed \
            service openperclosed closedperopen"),
        opposite_of("open normallyopen"),
        worded(
            "closed close nc nperc normallyclosed on inservice geschlossen ferme fermee cerrado \
            cerrada chiuso chiusa fechado gesloten",
            "open opened no npero normallyopen off outofservice offen ouvert ouverte abierto \
            abierta aperto aperta aberto"
        );
    /// Whether it is a switch or has one. An automatic section starts there.
    switch: bool = false, headed("hasswitch");
    /// Whether the operator may set it either way; by default, if it is a switch or is open.
    operable: bool;
    /// Whether its switch trips by itself: a fuse, recloser or breaker.
    protective: bool = false;
    /// The end that has its switch.
    switch_at: String = "both".into() => Among(&["from", "to", "both"]);
    /// Whether it is a tie that exists only if the plan builds it.
    candidate: bool = false;
    /// Whether it can fail.
    vulnerable: bool = true, headed("canfail exposed atrisk");
    /// The cost of hardening it, or of building a candidate.
    cost: f64 = 1.0 => NotNegative, of(Money),
        headed("hardeningcost costhardening costtoharden upgradecost projectcost capitalcost \
            capex price undergroundingcost constructioncost investment investmentcost \
            hardencost kosten cout costo coste");
    /// For costs and failure rates per km.
    length_km: f64 => NotNegative, of(Length),
        headed("length len circuitlength sectionlength \
            lange laenge longueur lunghezza lengte"),
        headed_with_unit("_ l distance longitud");
    /// Its everyday faults; by default `faults_per_km_year` times its length.
    faults_per_year: f64 => NotNegative;
    /// How long an everyday fault takes to repair; by default that of `operation`.
    repair_hours: f64 => NotNegative;
    /// Lines of one section are hardened together.
    section: String;
    /// The zone that it lies in, for storms.
    zone: String, headed("stormzone hazardzone weatherzone"), any_word();
    /// Its chance of failing in one simulated storm.
    failure_probability: f64 => Probability, of(Quantity::Share),
        headed("probabilityfailure failureprob failprob pfail failurechance");
    /// Its class, which picks its fragility curves.
    fragility: String;
    /// Your own index for ranking.
    importance: f64 => NotNegative;
});

columns!(GeneratorDraft, "generator", "generators", ["generator", "gen", "unit", "dg", "der"], {
    /// The bus that it is at.
    bus: String, required(),
        headed("bus node busbar atbus connectionbus knoten");
    /// The most that it gives.
    p_max_kw: f64 => NotNegative, required(), of(Power),
        headed("pmax maxp power maxpower activepower output maxoutput"),
        headed_with_unit("_ p max rating powerrating capacity size");
    /// The least reactive power; by default from the power factor.
    q_min_kvar: f64 => NotPositive, of(Reactive), headed("qmin minq"), headed_with_unit("min");
    /// The most reactive power that it gives; by default from the power factor.
    q_max_kvar: f64 => NotNegative, of(Reactive), headed("qmax maxq"), headed_with_unit("max");
    /// Sets the default reactive limits.
    power_factor: f64 = 0.9 => Share, of(PerUnit), headed("pf cosphi cosφ");
    /// Whether it can energise an island alone.
    grid_forming: bool = true;
    /// Whether it exists only if the plan builds it.
    candidate: bool = false;
    /// Whether it can fail.
    vulnerable: bool = true, headed("canfail exposed atrisk");
    /// The cost of hardening it, or of building a candidate.
    cost: f64 = 1.0 => NotNegative, of(Money),
        headed("hardeningcost costhardening costtoharden upgradecost projectcost capitalcost \
            capex price undergroundingcost constructioncost investment investmentcost \
            hardencost kosten cout costo coste");
    /// The zone that it lies in, for storms.
    zone: String, headed("stormzone hazardzone weatherzone"), any_word();
    /// Its chance of failing in one simulated storm.
    failure_probability: f64 => Probability, of(Quantity::Share),
        headed("probabilityfailure failureprob failprob pfail failurechance");
    /// Its class, which picks its fragility curves.
    fragility: String;
    /// Your own index for ranking.
    importance: f64 => NotNegative;
});

columns!(StorageDraft, "storage unit", "storage", ["storage", "battery", "ess", "bess", "unit"], {
    /// The bus that it is at.
    bus: String, required(),
        headed("bus node busbar atbus connectionbus knoten");
    /// The most that it gives.
    p_max_kw: f64 => NotNegative, required(), of(Power),
        headed("pmax maxp power maxpower activepower output maxoutput"),
        headed_with_unit("_ p max rating powerrating capacity size");
    /// What it holds.
    energy_kwh: f64 => NotNegative, required(), of(Energy),
        headed("energy energycapacity storedenergy"), headed_with_unit("_ e capacity size rating");
    /// The most reactive power that it gives; by default from the power factor.
    q_max_kvar: f64 => NotNegative, of(Reactive), headed("qmax maxq"), headed_with_unit("max");
    /// Sets the default reactive limits.
    power_factor: f64 = 0.9 => Share, of(PerUnit), headed("pf cosphi cosφ");
    /// Of discharging.
    efficiency: f64 = 1.0 => Share, of(PerUnit), headed("eff dischargeefficiency");
    /// Whether it can energise an island alone.
    grid_forming: bool = true;
    /// Whether it exists only if the plan builds it.
    candidate: bool = false;
    /// The cost of building a candidate.
    cost: f64 = 1.0 => NotNegative, of(Money);
});
