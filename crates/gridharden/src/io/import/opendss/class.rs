//! The classes of object and the names of their properties.
//!
//! The order is the engine's. It decides what a value without a name sets, and what a short name
//! stands for.

use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Vsource,
    Line,
    LineCode,
    LineGeometry,
    LineSpacing,
    WireData,
    CnData,
    TsData,
    Transformer,
    XfmrCode,
    AutoTrans,
    Load,
    LoadShape,
    GrowthShape,
    Capacitor,
    Reactor,
    Generator,
    PvSystem,
    Storage,
    RegControl,
    SwtControl,
    Fuse,
    Recloser,
    Relay,
}

/// Classes that carry power and are not read.
pub(super) const UNREAD: &str = "isource vccs fault upfc indmach012 gicsource gicline gictransformer vsconverter windgen \
     generic5 pvsystem2 storage2";
/// Controls that the dispatch takes the place of.
pub(super) const CONTROLS: &str = "capcontrol gendispatcher storagecontroller upfccontrol espvlcontrol invcontrol expcontrol \
     invcontrol2 storagecontroller2";
/// Curves and meters.
pub(super) const WITHOUT_EFFECT: &str = "tshape priceshape xycurve tcc_curve spectrum dynamicexp monitor fmonitor \
     energymeter sensor";

const CONDUCTOR: &str = "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings \
     capradius like";
const CABLE: &str = "epsr inslayer diains diacable";
const DELIVERY: &str = "normamps emergamps faultrate pctperm repair basefreq enabled like";
const CONVERSION: &str = "spectrum basefreq enabled like";
const CONTROL: &str = "basefreq enabled like";
const PROTECTION: &str = "monitoredobj monitoredterm switchedobj switchedterm";

#[rustfmt::skip]
const CLASSES: [(Class, &str, &[&str]); 24] = [
    (Class::Vsource, "Vsource", &[
        "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 \
         scantype sequence bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal",
        CONVERSION]),
    (Class::Line, "Line", &[
        "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg \
         rho geometry units spacing wires earthmodel cncables tscables b1 b0 seasons ratings \
         linetype", DELIVERY, "epsrmedium heightoffset heightunit"]),
    (Class::LineCode, "LineCode", &[
        "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps \
         faultrate pctperm repair kron rg xg rho neutral b1 b0 seasons ratings linetype like"]),
    (Class::LineGeometry, "LineGeometry", &[
        "nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable \
         tscable cncables tscables seasons ratings linetype like"]),
    (Class::LineSpacing, "LineSpacing", &["nconds nphases x h units like"]),
    (Class::WireData, "WireData", &[CONDUCTOR]),
    (Class::CnData, "CNData", &["k diastrand gmrstrand rstrand", CABLE, CONDUCTOR, "semiconlayer"]),
    (Class::TsData, "TSData", &["diashield tapelayer tapelap", CABLE, CONDUCTOR]),
    (Class::Transformer, "Transformer", &[
        "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht \
         xlt xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub \
         maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 \
         leadlag wdgcurrents core rdcohms seasons ratings", DELIVERY]),
    (Class::XfmrCode, "XfmrCode", &[
        "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt \
         xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap mintap \
         numtaps %imag ppm_antifloat %rs x12 x13 x23 rdcohms seasons ratings like"]),
    (Class::AutoTrans, "AutoTrans", &[
        "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht \
         xxt xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub \
         maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xrconst leadlag wdgcurrents",
        DELIVERY]),
    (Class::Load, "Load", &[
        "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class \
         vminpu vmaxpu vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts \
         cvrvars kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm \
         xrharm", CONVERSION]),
    (Class::LoadShape, "LoadShape", &[
        "npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax \
         qmax sinterval minterval pbase qbase pmult pqcsvfile memorymapping interpolation like"]),
    (Class::GrowthShape, "GrowthShape", &["npts year mult csvfile sngfile dblfile like"]),
    (Class::Capacitor, "Capacitor", &[
        "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states", DELIVERY]),
    (Class::Reactor, "Reactor", &[
        "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve \
         lmh", DELIVERY]),
    (Class::Generator, "Generator", &[
        "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn \
         status class vpu maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel \
         userdata shaftmodel shaftdata dutystart debugtrace balanced xrdp usefuel fuelkwh %fuel \
         %reserve refuel dynamiceq dynout", CONVERSION]),
    (Class::PvSystem, "PVSystem", &[
        "phases bus1 kv irradiance pmpp %pmpp temperature pf conn kvar kva %cutin %cutout effcurve \
         p-tcurve %r %x model vminpu vmaxpu balanced limitcurrent yearly daily duty tyearly tdaily \
         tduty class usermodel userdata debugtrace varfollowinverter dutystart wattpriority \
         pfpriority %pminnovars %pminkvarmax kvarmax kvarmaxabs kvdc kp pitol safevoltage safemode \
         dynamiceq dynout controlmode amplimit amplimitgain", CONVERSION]),
    (Class::Storage, "Storage", &[
        "phases bus1 kv conn kw kvar pf kva %cutin %cutout effcurve varfollowinverter kvarmax \
         kvarmaxabs wattpriority pfpriority %pminnovars %pminkvarmax kwrated %kwrated kwhrated \
         kwhstored %stored %reserve state %discharge %charge %effcharge %effdischarge %idlingkw \
         %idlingkvar %r %x model vminpu vmaxpu balanced limitcurrent yearly daily duty dispmode \
         dischargetrigger chargetrigger timechargetrig class dynadll dynadata usermodel userdata \
         debugtrace kvdc kp pitol safevoltage safemode dynamiceq dynout controlmode amplimit \
         amplimitgain", CONVERSION]),
    (Class::RegControl, "RegControl", &[
        "transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband \
         revr revx tapdelay debugtrace maxtapchange inversetime tapwinding vlimit ptphase \
         revthreshold revdelay revneutral eventlog remoteptratio tapnum reset ldc_z rev_z cogen",
        CONTROL]),
    (Class::SwtControl, "SwtControl", &[
        "switchedobj switchedterm action lock delay normal state reset", CONTROL]),
    (Class::Fuse, "Fuse", &[PROTECTION, "fusecurve ratedcurrent delay action normal state", CONTROL]),
    (Class::Recloser, "Recloser", &[PROTECTION, "action normal state", CONTROL]),
    (Class::Relay, "Relay", &[PROTECTION, "action normal state", CONTROL]),
];

impl Class {
    pub(super) fn named(name: &str) -> Option<Self> {
        CLASSES.iter().find(|class| class.1.eq_ignore_ascii_case(name)).map(|class| class.0)
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        CLASSES.iter().map(|class| class.1)
    }

    pub(super) fn name(self) -> &'static str {
        CLASSES[self as usize].1
    }

    pub(super) fn properties(self) -> &'static [&'static str] {
        static SPLIT: OnceLock<[Vec<&str>; CLASSES.len()]> = OnceLock::new();
        let split = |parts: &[&'static str]| parts.iter().flat_map(|p| p.split(' ')).collect();
        &SPLIT.get_or_init(|| CLASSES.map(|class| split(class.2)))[self as usize]
    }

    /// Whether only a few of its properties matter here, so that any other name is passed over.
    pub(super) fn is_partly_read(self) -> bool {
        matches!(
            self,
            Self::LoadShape | Self::GrowthShape | Self::Fuse | Self::Recloser | Self::Relay
        )
    }

    /// Whether its properties differ between versions of the engine.
    pub(super) fn varies(self) -> bool {
        use Class::{Generator, PvSystem, RegControl, Storage, SwtControl};
        matches!(self, Generator | PvSystem | Storage | RegControl | SwtControl)
    }

    /// Whether it is a pattern for other objects, and no part of the circuit.
    pub(super) fn is_library(self) -> bool {
        !self.properties().contains(&"enabled")
    }
}

pub(super) fn is_among(names: &str, word: &str) -> bool {
    names.split(' ').any(|name| name.eq_ignore_ascii_case(word))
}

/// The position of `word` among `names`, or else of the first name that starts with it.
pub(super) fn position<'a>(
    mut names: impl Iterator<Item = &'a str> + Clone,
    word: &str,
) -> Option<usize> {
    let starts = |name: &str| name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    let whole = names.clone().position(|name| name.eq_ignore_ascii_case(word));
    whole.or_else(|| names.position(starts)).filter(|_| !word.is_empty())
}
