"""A portfolio's rounds on a Dask cluster. Dask does all the scheduling.

Dask takes about as long over a task as a small feeder takes to solve. So feeders go in groups, and
one Dask task does all that a round asks of a group. If that takes long, it hands back what it has,
and the rest is split in two, so that hard feeders spread over the cluster.

A group's studies are the result of a task of its own, which the group's other tasks depend on. So
they are sent and read once, and Dask runs those where they lie. They are not scattered: scattered
data is lost with its worker, whereas the scheduler can run a task again.
"""

from __future__ import annotations

import json
import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from gridharden import _native
from gridharden._cluster_health import Health
from gridharden.errors import ClusterError
from gridharden.results import PortfolioResult

if TYPE_CHECKING:
    from distributed import Client, Future

_KILLED = "each worker that took it died, perhaps for lack of memory"
# About how much larger a study is in memory than in its files.
_GROWTH = 10
# The seconds between two looks for an outcome.
_POLL = 0.01
# A group has at most this many feeders, and takes no more once it has this many bytes.
_GROUP_FEEDERS, _GROUP_BYTES = 50, 4 << 20
# Groups are made smaller if each of the cluster's threads would have fewer than this.
_GROUPS_FOR_A_THREAD = 3
# After this many seconds, a Dask task starts on no further feeder.
_TURN = 2.0


class GridhardenStudies:
    """A group's data on a worker, by feeder. Dask's dashboard shows this name, and the next."""

    def __init__(self, packed: dict[int, str]) -> None:
        self.data = {feeder: _native.FeederData.unpack(own) for feeder, own in packed.items()}
        self._size = _GROWTH * sum(map(len, packed.values()))

    def __reduce__(self) -> tuple[type[GridhardenStudies], tuple[dict[int, str]]]:
        return GridhardenStudies, ({feeder: own.pack() for feeder, own in self.data.items()},)

    def __sizeof__(self) -> int:
        """Dask goes by this when it weighs moving a task, and when it spills to disk."""
        return self._size


def gridharden_task(tasks: str, studies: GridhardenStudies, turn: float) -> list[str]:
    """The outcomes of as many `tasks`, one on each line, as there is time for: at least one."""
    end, outcomes = time.monotonic() + turn, []
    for task in map(_native.Task.unpack, tasks.split("\n")):
        outcomes.append(task.run(studies.data[task.feeder()]))
        if time.monotonic() >= end:
            break
    return outcomes


class ClusterRun:
    """Does on a cluster what `portfolio.solve` does on threads, Ctrl-C included."""

    def __init__(
        self,
        portfolio: _native.Portfolio,
        client: Client,
        show: Callable[[str], object],
        worker_timeout: float,
    ) -> None:
        self._portfolio, self._client, self._show = portfolio, client, show
        self._health = Health(client, worker_timeout)
        # By feeder, the studies of its group.
        self._studies: dict[int, Future] = {}
        self._pending: dict[Future, list[_native.Task]] = {}

    def solve(self) -> str:
        try:
            while tasks := self._portfolio.next_round():
                # Dask holds a worker's death against every task that it had been given, started or
                # not. So a feeder is blamed only if workers also die when it runs alone.
                for suspect in self._attempt(tasks):
                    if self._attempt([suspect]):
                        self._health.check()
                        self._record(suspect.failure(_KILLED))
        except KeyboardInterrupt as interrupt:
            self._portfolio.interrupt()
            vars(interrupt)["result_json"] = self._portfolio.finish()
            raise
        except ClusterError as error:
            self._portfolio.interrupt()
            error.result = PortfolioResult(json.loads(self._portfolio.finish()))
            error.args = (f"{error}. The best share-out so far is in this error's `result`",)
            raise
        finally:
            # Dask drops the tasks and results that nobody wants any more.
            for future in [*self._pending, *self._studies.values()]:
                future.release()
        return self._portfolio.finish()

    def _record(self, outcome: str) -> None:
        self._show(self._portfolio.record(outcome))

    def _send_studies(self, tasks: list[_native.Task]) -> None:
        """Groups the feeders that the cluster lacks. Tasks come by size, so they are dealt out."""
        new = [task for task in tasks if task.feeder() not in self._studies]
        wanted = _GROUPS_FOR_A_THREAD * max(self._health.threads, 1)
        groups = max(wanted, math.ceil(len(new) / _GROUP_FEEDERS))
        for first in range(min(groups, len(new))):
            group, packed = new[first::groups], {}
            for task in group:
                packed[task.feeder()] = self._portfolio.data_for(task)
                if task is group[-1] or sum(map(len, packed.values())) >= _GROUP_BYTES:
                    studies = self._client.submit(GridhardenStudies, packed, pure=False)
                    self._studies |= dict.fromkeys(packed, studies)
                    packed = {}

    def _submit(self, tasks: list[_native.Task]) -> list[Future]:
        """Submits one Dask task for each group that `tasks` are for."""
        groups: dict[Future, list[_native.Task]] = {}
        with self._health.explaining():
            self._send_studies(tasks)
            for task in tasks:
                groups.setdefault(self._studies[task.feeder()], []).append(task)
            if not groups:
                return []
            packed = ["\n".join(task.pack() for task in own) for own in groups.values()]
            futures = self._client.map(gridharden_task, packed, [*groups], turn=_TURN, pure=False)
        self._pending.update(zip(futures, groups.values(), strict=True))
        return list(futures)

    def _attempt(self, tasks: list[_native.Task]) -> list[_native.Task]:
        """Records each outcome as it comes, and returns the tasks that Dask gave up on."""
        from distributed import KilledWorker, as_completed

        killed = []
        self._health.check()
        with self._health.explaining():
            completed = as_completed(self._submit(tasks), loop=self._client.loop)
        while self._pending:
            while not completed.has_ready():
                self._health.check_when_due()
                time.sleep(_POLL)
            future = next(completed)
            asked = self._pending[future]
            try:
                with self._health.explaining():
                    outcomes = future.result()
            except KilledWorker:
                killed += asked
                self._forget_group(asked[0].feeder())
            else:
                for half in (asked[len(outcomes) :: 2], asked[len(outcomes) + 1 :: 2]):
                    completed.update(self._submit(half))
                for outcome in outcomes:
                    self._record(outcome)
            del self._pending[future]
            future.release()
        return killed

    def _forget_group(self, feeder: int) -> None:
        """It may be the task of the group's studies that Dask gave up on."""
        if (lost := self._studies.get(feeder)) is not None:
            self._studies = {own: kept for own, kept in self._studies.items() if kept is not lost}
