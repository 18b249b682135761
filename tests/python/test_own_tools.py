"""The worst case, run in OpenDSS and in pandapower, serves the load that the result says."""

import json
from pathlib import Path

import opendssdirect as dss
import pandapower
import pandapower.networks
import pytest

import gridharden

pytestmark = pytest.mark.filterwarnings("ignore::gridharden.StudyWarning")

NETWORKS = Path(__file__).parents[2] / "crates/gridharden/tests/networks"

# Two branches from the source: a, b and the single-phase d, and c. The demand is 1,000 kW.
MASTER = """Clear
New Circuit.small basekv=12.47 bus1=s r1=0 x1=0.001 r0=0 x0=0.001
New LineCode.wire r1=0.3 x1=0.4 r0=0.3 x0=0.4 c1=0 c0=0 units=km
New Line.a bus1=s bus2=a linecode=wire length=2
New Line.b bus1=a bus2=b linecode=wire length=2
New Line.c bus1=s bus2=c linecode=wire length=2
New Line.d bus1=b.2 bus2=d.2 phases=1 r1=0.1 x1=0.1
New Recloser.b MonitoredObj=Line.b
New Load.a bus1=a kv=12.47 kw=500
New Load.b bus1=b kv=12.47 kw=200
New Load.b2 bus1=b kv=12.47 pf=1 xfkva=100 allocationfactor=1
New Load.c bus1=c kv=12.47 kw=150
New Load.d bus1=d.2 phases=1 kv=7.2 kw=50 pf=1
{}
Set VoltageBases=[12.47]
CalcVoltageBases
"""


def run_in_opendss(folder, more, keys, *arguments, command):
    """The result, the kW that the engine's loads draw, and the voltage of each live node."""
    (folder / "master.dss").write_text(MASTER.format(more))
    (folder / "study.toml").write_text(f"[network]\nfile = 'master.dss'\n{keys}")
    for _ in range(2):
        done = command("assess", folder / "study.toml", *arguments, "--out", folder / "out")
        assert done.returncode == 0, done.stderr
    for script in ["master.dss", "out/worst-case.dss"]:
        dss.Text.Command(f'Redirect "{folder / script}"')
    assert dss.Solution.Converged()
    drawn = sum(sum(dss.CktElement.Powers()[::2]) for _ in dss.Loads)
    voltages = [voltage for voltage in dss.Circuit.AllBusMagPu() if voltage > 0.1]
    return json.loads((folder / "out/result.json").read_text()), drawn, voltages


@pytest.mark.parametrize(
    ("more", "keys"),
    [
        ("New Line.tie bus1=b bus2=c linecode=wire enabled=no", ""),
        ("New Line.tie bus1=b bus2=c switch=y\nNew SwtControl.t SwitchedObj=Line.tie State=o", ""),
        ("New Line.tie bus1=b bus2=c_OPEN switch=y", ""),
        ("New Line.tie bus1=b bus2=c.11.12.13 switch=y", ""),
        ("New Line.tie bus1=b bus2=m switch=y enabled=n\nNew Line.x bus1=m bus2=c enabled=n", ""),
        ("", "lines = [{ id = 'a \"new\" tie', from = 'b', to = 'c', closed = false }]"),
    ],
)
def test_opendss_isolates_the_fault_and_closes_the_tie(tmp_path, command, more, keys):
    arguments = ["--damage", "a", "--switching", "--isolation", "switches"]
    result, drawn, voltages = run_in_opendss(tmp_path, more, keys, *arguments, command=command)
    assert result["objective"] == pytest.approx(500)
    assert drawn == pytest.approx(500, abs=0.5)
    assert min(voltages) == pytest.approx(result["ac_check"]["min_voltage"], abs=2e-3)
    assert max(voltages) < 1.001


@pytest.mark.parametrize(
    ("more", "keys", "damage", "served"),
    [
        ("New Generator.g bus1=b kv=12.47 kw=120", "", "b", 770),
        ("New Storage.e bus1=d.2 phases=1 kv=7.2 kWrated=30 kWhrated=900", "", "d", 980),
        (
            "New Generator.g bus1=b kv=12.47 kw=120\nNew Capacitor.k bus1=b kvar=900",
            "generators = [{ id = 'own unit', bus = 'a', p_max_kw = 60 }]",
            "a",
            330,
        ),
        ("New PVSystem.roof bus1=c kv=12.47", "[[scenario]]\nload = [0.5, 1.2, 1]", "a", 180),
        (
            "",
            (
                "buses = [{ id = 'new shop', kv = 0.4, p_kw = 9 }]\n"
                "lines = [{ id = 'drop', from = 'c', to = 'new shop' }]"
            ),
            "a",
            159,
        ),
    ],
)
def test_opendss_serves_what_is_dispatched(tmp_path, command, more, keys, damage, served):
    _, drawn, _ = run_in_opendss(tmp_path, more, keys, "--damage", damage, command=command)
    assert drawn == pytest.approx(served, abs=0.5)
    for _ in dss.Vsources:
        if dss.Vsources.Name() != "source":
            assert -sum(dss.CktElement.Powers()[::2]) <= 121


def served_kw(net, **options):
    pandapower.runpp(net, numba=False, **options)
    return net.res_load["p_mw"].sum() * 1e3


@pytest.mark.parametrize("switching", [False, True])
def test_pandapower_finds_the_voltages_of_the_ac_check(switching):
    net = pandapower.networks.case33bw()
    units = [{"id": f"G{bus}", "bus": bus, "p_max_kw": kw} for bus, kw in [(17, 300), (12, 100)]]
    study = gridharden.Study.from_pandapower(
        net, generators=units, operation={"switching": switching}
    )
    result = gridharden.assess(study, damage=["line 5", "line 22"])
    case = result.to_pandapower(net)
    assert served_kw(case) == pytest.approx(result.demand - result.objective)
    assert case.res_bus["vm_pu"].min() == pytest.approx(result.ac_check.min_voltage, abs=1e-6)
    assert len(case.ext_grid) == (1 if switching else 2)
    assert net.line["in_service"].sum() == 32 and len(net.ext_grid) == 1


@pytest.mark.parametrize(
    ("file", "more"), [("feeder-3.json", ["switch"]), ("substation-3.json", [])]
)
def test_pandapower_serves_what_is_dispatched_after_any_branch_fails(file, more):
    """The substation's couplers do not fail, since the reader moves branches across them."""
    net = pandapower.from_json(NETWORKS / "pandapower" / file)
    kinds = ["line", "cable", "service", "transformer", "reactor", *more]
    study = gridharden.Study.from_pandapower(
        net, network={"vulnerable": kinds}, operation={"switching": True}
    )
    for line in study.lines.index[study.lines["closed"] & study.lines["vulnerable"]]:
        result = gridharden.assess(study, damage=[line])
        served = served_kw(result.to_pandapower(net), init="dc", trafo_model="pi")
        assert served == pytest.approx(result.demand - result.objective, abs=1e-3), line


def test_pandapower_gets_what_the_study_adds():
    net = pandapower.networks.case33bw()
    lines = [{"id": "spur", "from": "17", "to": "shop", "r_ohm": 0.001, "x_ohm": 0.001}]
    lines += [{"id": "tie", "from": "21", "to": "1", "closed": False, "r_ohm": 1, "x_ohm": 1}]
    lines += [{"id": index, "operable": False} for index in range(32, 37)]
    buses = [{"id": "shop", "kv": 0.4, "p_kw": 9}]
    study = gridharden.Study.from_pandapower(
        net, buses=buses, lines=lines, operation={"switching": True}
    )
    result = gridharden.assess(study, damage=["line 18"])
    case = result.to_pandapower(net)
    assert served_kw(case) == pytest.approx(3724)
    assert case.res_bus["vm_pu"].min() == pytest.approx(result.ac_check.min_voltage, abs=1e-6)


def test_another_network_is_refused(study):
    net = pandapower.networks.case33bw()
    with pytest.raises(gridharden.InputError, match="not read from a pandapower"):
        gridharden.assess(study, damage=[]).to_pandapower(net)
    result = gridharden.assess(gridharden.Study.from_pandapower(net), damage=[])
    with pytest.raises(gridharden.InputError, match="not the network"):
        result.to_pandapower(pandapower.networks.case9())
