"""A Dask cluster that cannot go on leaves the result so far, and says why."""

import sys

import pytest
from distributed import Client, LocalCluster

import gridharden


@pytest.fixture(scope="module")
def studies(feeder):
    return [feeder(seed, 20) for seed in range(4)]


@pytest.fixture
def client():
    no_dashboard = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=1, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=no_dashboard
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def lose_the_workers(cluster):
    cluster.scale(0)
    cluster.sync(cluster._correct_state)


def lose_the_scheduler(cluster):
    cluster.sync(cluster.scheduler.close)


@pytest.mark.parametrize(
    ("lose", "message"), [(lose_the_workers, "no workers"), (lose_the_scheduler, "scheduler")]
)
def test_what_was_solved_is_kept(client, studies, tmp_path, lose, message):
    def after_one_round(line):
        if line.startswith("round 1: 4 of 4"):
            lose(client.cluster)

    settings = {"budget": 9, "out": tmp_path, "worker_timeout": 1}
    with pytest.raises(gridharden.ClusterError, match=message) as raised:
        gridharden.portfolio(studies, client=client, progress=after_one_round, **settings)
    stopped, resumed = raised.value.result, gridharden.portfolio(studies, **settings)
    assert (stopped.status, len(stopped.feeders)) == ("interrupted", 4)
    assert stopped.lower_bound <= resumed.objective <= stopped.upper_bound
    assert resumed.points_reused == stopped.points_solved


def test_a_worker_without_the_package_is_named(client, studies):
    (address,) = client.run(lambda: sys.modules.update(gridharden=None))
    with pytest.raises(gridharden.ClusterError, match=f"{address}; install") as raised:
        gridharden.portfolio(studies, budget=9, client=client)
    assert len(raised.value.result.failed) == 4
