"""A portfolio's rounds on a Dask cluster. Dask does all the scheduling.

A feeder's study is the result of a task of its own, which the feeder's other tasks depend on. So it
is sent and read once, and Dask runs those where it lies. It is not scattered: scattered data is
lost with its worker, whereas the scheduler can run a task again.
"""

from __future__ import annotations

import json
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


class GridhardenStudy:
    """A feeder's data on a worker. Dask's dashboard shows this name, and the next."""

    def __init__(self, packed: str) -> None:
        self.data = _native.FeederData.unpack(packed)
        self._size = _GROWTH * len(packed)

    def __reduce__(self) -> tuple[type[GridhardenStudy], tuple[str]]:
        return GridhardenStudy, (self.data.pack(),)

    def __sizeof__(self) -> int:
        """Dask goes by this when it weighs moving a task, and when it spills to disk."""
        return self._size


def gridharden_task(task: str, study: GridhardenStudy) -> str:
    return _native.Task.unpack(task).run(study.data)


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
        self._studies: dict[int, Future] = {}
        self._pending: dict[Future, _native.Task] = {}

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

    def _submit(self, task: _native.Task) -> Future:
        if task.feeder() not in self._studies:
            packed = self._portfolio.data_for(task)
            self._studies[task.feeder()] = self._client.submit(GridhardenStudy, packed, pure=False)
        study = self._studies[task.feeder()]
        return self._client.submit(gridharden_task, task.pack(), study, pure=False)

    def _attempt(self, tasks: list[_native.Task]) -> list[_native.Task]:
        """Records each outcome as it comes, and returns the tasks that Dask gave up on."""
        from distributed import KilledWorker, as_completed

        killed = []
        self._health.check()
        with self._health.explaining():
            self._pending.update((self._submit(task), task) for task in tasks)
            completed = as_completed(self._pending, loop=self._client.loop)
        while self._pending:
            while not completed.has_ready():
                self._health.check_when_due()
                time.sleep(_POLL)
            future = next(completed)
            task = self._pending[future]
            try:
                with self._health.explaining():
                    outcome = future.result()
            except KilledWorker:
                killed.append(task)
                # It may be the study's own task that Dask gave up on.
                self._studies.pop(task.feeder()).release()
            else:
                self._record(outcome)
            del self._pending[future]
            future.release()
        return killed
