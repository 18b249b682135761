"""Portfolios on threads, and on a Dask cluster of two worker processes on loopback."""

import itertools
import os
import signal

import dask
import pytest
from distributed import Client, LocalCluster

import gridharden
from gridharden import _cluster, _native

BUDGET = 25


@pytest.fixture(scope="module")
def studies(feeder):
    return [feeder(seed, 30) for seed in range(12)]


@pytest.fixture(scope="module")
def local(studies):
    return gridharden.portfolio(studies, budget=BUDGET)


@pytest.fixture(scope="module")
def cluster():
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        # By default a worker that takes 15 s to restart is closed for good, as on a busy machine.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "5 minutes"}),
        dask.config.set({"distributed.scheduler.no-workers-timeout": "5 minutes"}),
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=no_dashboard
        ) as cluster,
    ):
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


def answer(result):
    feeders = [feeder.to_dict() | {"report": None} for feeder in result.feeders]
    return result.status, result.objective, result.lower_bound, result.upper_bound, feeders


def test_the_share_out_agrees_with_every_combination_of_plans(feeder):
    def plans(study):
        ids = [item.id for item in gridharden.rank(study).items]
        subsets = (chosen for size in range(5) for chosen in itertools.combinations(ids, size))
        results = (gridharden.assess(study, chosen, explain=False) for chosen in subsets)
        return [(result.plan.cost, result.objective) for result in results]

    studies = [feeder(seed, 5) for seed in range(3)]
    totals = [
        tuple(map(sum, zip(*all, strict=True))) for all in itertools.product(*map(plans, studies))
    ]
    for budget in [0, 1.7, 4, 7.5, 50]:
        result = gridharden.portfolio(studies, budget=budget, gap=0)
        best = min(shed for cost, shed in totals if cost <= budget)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best))
        assert result.to_frame()["cost"].sum() == pytest.approx(result.cost, abs=1e-5)


def test_a_bad_feeder_is_named(studies, local, tmp_path):
    with pytest.warns(gridharden.StudyWarning, match="none.toml is left out"):
        result = gridharden.portfolio([*studies, tmp_path / "none.toml"], budget=BUDGET)
    assert (result.status, result.objective) == ("incomplete", local.objective)
    assert [feeder.bad_input for feeder in result.failed] == [True]


def test_a_cluster_gives_the_local_result_and_writes_the_reports_here(
    client, studies, local, tmp_path
):
    result = gridharden.portfolio(studies, budget=BUDGET, client=client, out=tmp_path)
    assert answer(result) == answer(local)
    assert result.status == "optimal"
    assert all(feeder.name in (tmp_path / feeder.report).read_text() for feeder in result.feeders)
    assert (tmp_path / "portfolio.html").read_text() == result.html()


@pytest.mark.parametrize("setting", [{"_TURN": 0}, {"_GROUP_BYTES": 1}, {"_GROUP_FEEDERS": 1}])
def test_how_feeders_are_grouped_changes_nothing(client, studies, local, monkeypatch, setting):
    for name, value in setting.items():
        monkeypatch.setattr(_cluster, name, value)
    assert answer(gridharden.portfolio(studies, budget=BUDGET, client=client)) == answer(local)


def test_every_worker_gets_the_same_number_of_groups(client, studies, monkeypatch):
    def groups(dask_worker):
        return sum(key.startswith("GridhardenStudies") for key in dask_worker.data)

    def count(line):
        if line.startswith("round 1: 12 of 12"):
            counts.extend(client.run(groups).values())

    counts = []
    monkeypatch.setattr(_cluster, "_GROUP_FEEDERS", 2)
    gridharden.portfolio(studies, budget=BUDGET, client=client, progress=count)
    assert len(counts) == 2
    assert min(counts) >= 3


def test_a_cluster_takes_the_overrides_and_keeps_what_is_built(client, tied):
    settings = {"budget": 1, "switching": True, "isolation": "switches"}
    result = gridharden.portfolio([tied()], client=client, **settings)
    assert answer(result) == answer(gridharden.portfolio([tied()], **settings))
    assert (result.objective, result.feeders[0].plan.built) == (100, ["G"])


def test_an_interrupted_run_goes_on_from_what_it_saved(client, studies, local, tmp_path):
    def interrupt(line):
        if line.startswith("round 1: 5 of 12"):
            raise KeyboardInterrupt

    with pytest.raises(gridharden.Interrupted) as raised:
        gridharden.portfolio(
            studies, budget=BUDGET, client=client, out=tmp_path, progress=interrupt
        )
    stopped = raised.value.result
    assert (stopped.status, len(stopped.feeders), len(stopped.failed)) == ("interrupted", 5, 7)
    assert not (tmp_path / "portfolio.html").exists()
    resumed = gridharden.portfolio(studies, budget=BUDGET, out=tmp_path)
    assert resumed.points_reused == stopped.points_solved
    assert answer(resumed) == answer(local)


@pytest.mark.parametrize("killed", [1, 2])
def test_workers_that_are_killed_part_way_change_nothing(client, studies, local, killed):
    before, lines = client.run(os.getpid), []

    def kill(line):
        lines.append(line)
        if len(lines) == 2:
            for process in sorted(before.values())[:killed]:
                os.kill(process, signal.SIGKILL)

    result = gridharden.portfolio(studies, budget=BUDGET, client=client, progress=kill)
    assert answer(result) == answer(local)
    client.wait_for_workers(2, timeout=120)
    assert min(before.values()) not in client.run(os.getpid).values()


def test_a_fatal_feeder_takes_no_other_with_it(cluster, client, studies, monkeypatch):
    def fatal_for_one(tasks, studies, turn):
        tasks = [_native.Task.unpack(task) for task in tasks.split("\n")]
        if any(task.feeder() == 0 for task in tasks):
            os.kill(os.getpid(), signal.SIGKILL)
        return [task.run(studies.data[task.feeder()]) for task in tasks]

    monkeypatch.setattr(cluster.scheduler, "allowed_failures", 0)
    monkeypatch.setattr(_cluster, "gridharden_task", fatal_for_one)
    with pytest.warns(gridharden.StudyWarning, match="feeder 0 is left out: each worker"):
        result = gridharden.portfolio(studies[:4], budget=8, client=client)
    assert [feeder.name for feeder in result.failed] == ["feeder 0"]
    rest = gridharden.portfolio(studies[1:4], budget=8)
    assert result.objective == pytest.approx(rest.objective, rel=1e-4)


def test_a_task_refuses_another_version_and_another_feeders_study(studies):
    portfolio = _native.Portfolio([study._native for study in studies[:2]], 1, "{}", None)
    first, second = portfolio.next_round()
    own, other = (_native.FeederData.unpack(portfolio.data_for(task)) for task in [first, second])
    old = _native.Task.unpack(first.pack().replace(f'"{gridharden.__version__}"', '"0.0.0"'))
    assert "Solved" in first.run(own)
    assert "the run has 0.0.0" in old.run(own)
    assert "another feeder" in first.run(other)


def test_an_interrupt_stops_local_threads():
    def interrupt(_):
        raise KeyboardInterrupt

    # This feeder takes far longer than it takes to report the first round.
    with pytest.raises(gridharden.Interrupted) as raised:
        gridharden.portfolio(
            [gridharden.Study.example("ieee118-stressed")], budget=30, gap=0, progress=interrupt
        )
    assert raised.value.result.status == "interrupted"


def test_a_total_time_limit_of_nothing_still_bounds_every_feeder(client, studies, local):
    for where in [None, client]:
        result = gridharden.portfolio(studies, budget=BUDGET, total_time_limit=0, client=where)
        assert (result.status, len(result.feeders)) == ("time_limit", len(studies))
        assert result.lower_bound <= local.objective <= result.upper_bound
