"""Expected loss from Python, against OpenDSS's reliability calculation and plain enumeration."""

import itertools
import random

import opendssdirect as dss
import pytest
from distributed import Client, LocalCluster

import gridharden

pytestmark = pytest.mark.filterwarnings("ignore::gridharden.StudyWarning")

MEASURES = [
    {"name": "underground", "cost_per_km": 2, "effectiveness": 0.95},
    {"name": "poles", "cost_per_km": 0.5, "effectiveness": 0.5},
]


def tables(seed, size):
    dice = random.Random(seed)
    buses = [{"id": "b0", "kv": 11, "source": True}]
    buses += [
        {"id": f"b{at}", "kv": 11, "p_kw": dice.randint(1, 99), "customers": dice.randint(1, 30)}
        for at in range(1, size)
    ]
    lines = [
        {"id": f"l{at}", "from": f"b{dice.randrange(max(1, at - 3), at) if at > 1 else 0}"}
        | {"to": f"b{at}", "length_km": dice.randint(2, 20) / 10}
        for at in range(1, size)
    ]
    return buses, lines


def stormy(seed, size, objective="expected", **more):
    return gridharden.Study.from_tables(
        *tables(seed, size),
        name=f"feeder {seed}",
        threat={"failure_rate_per_km": 0.1},
        hardening={"budget": 3, "objective": objective, "measure": MEASURES},
        **more,
    )


@pytest.mark.parametrize("seed", range(3))
def test_saifi_and_saidi_are_those_of_opendss_on_a_feeder_with_fuses(seed):
    buses, lines = tables(seed, 25)
    script = ["clear", "new circuit.feeder basekv=11 bus1=b0"]
    for at, line in enumerate(lines):
        script.append(
            f"new line.{line['id']} bus1={line['from']} bus2={line['to']} units=km "
            f"length={line['length_km']} faultrate=0.08 pctperm=100 repair=4"
        )
        if at % 4 == 0:
            line |= {"protective": True, "switch_at": "from"}
            script.append(f"new fuse.f{at} monitoredobj=line.{line['id']} ratedcurrent=9999")
    script += [
        f"new load.{bus['id']} bus1={bus['id']} kv=11 kw={bus['p_kw']} numcust={bus['customers']}"
        for bus in buses[1:]
    ]
    script += ["new energymeter.m element=line.l1", "solve", "relcalc"]
    for command in script:
        dss.Text.Command(command)
    dss.Meters.First()
    study = gridharden.Study.from_tables(
        buses,
        lines,
        budget=0,
        threat={"faults_per_km_year": 0.08},
        operation={"repair_hours": 4, "isolation": "switches"},
    )
    indices = gridharden.assess(study, objective="expected").reliability.with_plan
    assert indices.saifi == pytest.approx(dss.Meters.SAIFI(), rel=1e-9)
    assert indices.saidi_hours == pytest.approx(dss.Meters.SAIDI(), rel=1e-9)


def test_a_plan_keeps_its_measures_from_command_to_command(command, printed, tmp_path):
    study = stormy(1, 15)
    best = gridharden.solve(study)
    assert (best.status, best.objective_kind) == ("optimal", "expected")
    assert set(best.plan.measures) == set(best.plan.lines)
    assert gridharden.assess(study, plan=best).objective == pytest.approx(best.objective)
    mean = gridharden.simulate(study, plan=best).with_plan.shed.mean
    assert abs(mean.value - best.objective) < mean.high - mean.low

    assert command("example", "rbts2", tmp_path).returncode == 0
    path, result = tmp_path / "study.toml", tmp_path / "result.json"
    result.write_text(command("solve", path, "--json").stdout)
    solved, assessed = printed("solve", path), printed("assess", path, "--plan", result)
    assert solved["plan"]["measures"]
    assert (assessed["plan"], assessed["reliability"]) == (solved["plan"], solved["reliability"])


def test_a_portfolio_has_the_least_sum_here_and_on_a_cluster(tmp_path):
    studies = [stormy(seed, 4, "worst_case") for seed in (1, 2)]
    menus = []
    for study in studies:
        choices = [[[], [f"l{at}=poles"], [f"l{at}=underground"]] for at in (1, 2, 3)]
        plans = [list(itertools.chain(*plan)) for plan in itertools.product(*choices)]
        menus.append(
            [gridharden.assess(study, ids, objective="expected", explain=False) for ids in plans]
        )
    pairs = itertools.product(*menus)
    least = min(a.objective + b.objective for a, b in pairs if a.plan.cost + b.plan.cost <= 4.001)
    settings = {"budget": 4, "objective": "expected", "progress": False}
    local = gridharden.portfolio(studies, out=tmp_path, **settings)
    assert (local.status, local.objective_kind) == ("optimal", "expected")
    assert local.objective == pytest.approx(least, rel=1e-4)
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, host="127.0.0.1", scheduler_kwargs=no_dashboard) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        assert gridharden.portfolio(studies, client=client, **settings).objective == local.objective
    with pytest.raises(gridharden.InputError, match="give all studies the same"):
        gridharden.portfolio([studies[0], stormy(3, 4)], budget=4, progress=False)


def test_intervals_cover_the_exact_loss_with_rare_large_losses_among_them():
    covered, count = 0, 100
    for seed in range(count):
        buses, lines = tables(seed, 16)
        buses[-1]["weight"] = 10_000 if seed % 2 else 1
        for at, line in enumerate(lines):
            line["failure_probability"] = 1e-5 if seed % 4 == 1 or at % 3 else 0.1
        # A unit that gives nothing changes no loss, but rules out the exact way.
        idle = [{"id": "idle", "bus": "b15", "p_max_kw": 0, "vulnerable": False}]
        exact, rough = (
            gridharden.assess(
                gridharden.Study.from_tables(buses, lines, generators=units, budget=0),
                objective="expected",
                explain=False,
            )
            for units in ([], idle)
        )
        assert (exact.status, rough.status) == ("optimal", "estimated")
        assert rough.lower_bound <= exact.objective * (1 + 1e-9) <= rough.upper_bound * (1 + 2e-9)
        # The interval ends at the upper bound, which is exact here, so only one side can miss.
        covered += rough.objective_interval[1] >= exact.objective * (1 - 1e-9)
    assert covered >= 0.93 * count
