"""A portfolio's rounds on a Dask cluster.

Dask takes about as long over a task as a small feeder takes to solve. So feeders go in groups, and
one Dask task does all that a round asks of a group. If that takes long, it hands back what it has,
and the rest is split in two, so that hard feeders spread over the cluster.

A group's studies are the result of a task of its own, which the group's other tasks depend on. So
they are sent and read once, and Dask runs those where they lie. They are not scattered: scattered
data is lost with its worker, whereas the scheduler can run a task again.

Each task names the worker that it would like. Left alone, Dask places groups unevenly, and it looks
for work to move only about once a second, which is longer than most rounds last.
"""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import itertools
import json
import math
import queue
import time
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from gridharden import _native
from gridharden._cluster_health import Health
from gridharden.errors import ClusterError
from gridharden.results import PortfolioResult

if TYPE_CHECKING:
    from distributed import Client, Future

_KILLED = "each worker that took it died, perhaps for lack of memory"
# About how much larger a study is in memory than in its files.
_GROWTH = 10
# The most seconds to wait for an outcome before asking whether the cluster is due a check.
_PATIENCE = 0.25
# A group has at most this many feeders, and takes no more once it has this many bytes.
_GROUP_FEEDERS, _GROUP_BYTES = 100, 4 << 20
# After this many seconds, a Dask task hands back the rest, if that may take as long again.
_TURN = 0.5

# The outcomes of one Dask task, on their way to this process.
_Fetch = concurrent.futures.Future[list[str]]


class _Group(NamedTuple):
    studies: Future
    worker: str | None


class _Job(NamedTuple):
    future: Future
    tasks: list[_native.Task]
    group: _Group
    worker: str | None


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
    start, lines, outcomes = time.monotonic(), tasks.split("\n"), []
    for done, task in enumerate(map(_native.Task.unpack, lines), 1):
        outcomes.append(task.run(studies.data[task.feeder()]))
        spent = time.monotonic() - start
        if min(spent, spent / done * (len(lines) - done)) >= turn:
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
        # By feeder.
        self._groups: dict[int, _Group] = {}
        self._pending: dict[_Fetch, _Job] = {}
        self._ended: queue.SimpleQueue[_Fetch] = queue.SimpleQueue()
        self._named: set[str] = set()
        self._has_lost_a_worker = False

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
            for fetch in list(self._pending):
                self._drop(fetch)
            for group in self._groups.values():
                group.studies.release()
        return self._portfolio.finish()

    def _record(self, outcome: str) -> None:
        self._show(self._portfolio.record(outcome))

    def _send_studies(self, tasks: list[_native.Task]) -> None:
        """Groups the feeders that the cluster lacks, with as many groups for each thread."""
        new = [task for task in tasks if task.feeder() not in self._groups]
        if not new:
            return
        self._health.check()
        # Every worker's first thread comes before any worker's second.
        by_worker = ([worker] * count for worker, count in self._health.threads.items())
        threads = [own for row in itertools.zip_longest(*by_worker) for own in row if own] or [None]
        count = len(threads) * math.ceil(len(new) / (len(threads) * _GROUP_FEEDERS))
        for dealt, thread in zip(_dealt(new, count), itertools.cycle(threads), strict=False):
            packed, size = {}, 0
            worker = None if self._has_lost_a_worker else thread
            for task in dealt:
                packed[task.feeder()] = data = self._portfolio.data_for(task)
                size += len(data)
                if task is dealt[-1] or size >= _GROUP_BYTES:
                    studies = self._client.submit(GridhardenStudies, packed, **self._on(worker))
                    self._groups |= dict.fromkeys(packed, _Group(studies, worker))
                    packed, size = {}, 0

    def _submit(self, tasks: list[_native.Task], helper: str | None = None) -> None:
        """Submits one Dask task for each group that `tasks` are for, to its worker or `helper`."""
        jobs: dict[str | None, dict[_Group, list[_native.Task]]] = {}
        with self._health.explaining():
            self._send_studies(tasks)
            for task in tasks:
                group = self._groups[task.feeder()]
                jobs.setdefault(helper or group.worker, {}).setdefault(group, []).append(task)
            for worker, groups in jobs.items():
                packed = ["\n".join(task.pack() for task in own) for own in groups.values()]
                studies = [group.studies for group in groups]
                futures = self._client.map(
                    gridharden_task, packed, studies, turn=_TURN, **self._on(worker)
                )
                for future, (group, own) in zip(futures, groups.items(), strict=True):
                    self._pending[self._fetch(future)] = _Job(future, own, group, worker)

    def _fetch(self, future: Future) -> _Fetch:
        """This is left to the client's event loop, as a result can be lost after it is ready."""
        gathering = self._client.gather(future, asynchronous=True)
        fetch = asyncio.run_coroutine_threadsafe(gathering, self._client.loop.asyncio_loop)
        fetch.add_done_callback(self._ended.put)
        return fetch

    def _drop(self, fetch: _Fetch) -> list[_native.Task]:
        """Lets go of a Dask task, and returns what it was asked to do."""
        job = self._pending.pop(fetch)
        job.future.release()
        return job.tasks

    def _attempt(self, tasks: list[_native.Task]) -> list[_native.Task]:
        """Records each outcome as it comes, and returns the tasks that Dask gave up on."""
        from distributed import KilledWorker

        killed = []
        self._submit(tasks)
        while self._pending:
            fetch = self._next_ended()
            asked = self._drop(fetch)
            try:
                with self._health.explaining():
                    outcomes = fetch.result()
            except KilledWorker:
                killed += asked
                self._forget_group(asked[0].feeder())
                continue
            if rest := asked[len(outcomes) :]:
                self._submit(rest[::2])
                self._submit(rest[1::2], self._idle_worker())
            for outcome in outcomes:
                self._record(outcome)
        return killed

    def _next_ended(self) -> _Fetch:
        while True:
            self._health.check_when_due()
            if gone := self._named - self._health.threads.keys():
                self._do_without(gone)
            with contextlib.suppress(queue.Empty):
                if (fetch := self._ended.get(timeout=_PATIENCE)) in self._pending:
                    return fetch

    def _do_without(self, gone: set[str]) -> None:
        """Submits anew what names these workers: once Dask has had none, it waits for them alone.

        Nothing new names a worker, or a fatal feeder would be submitted anew after each death.
        """
        self._has_lost_a_worker = True
        self._named -= gone
        self._groups = {own: kept for own, kept in self._groups.items() if kept.worker not in gone}
        tasks = []
        for fetch, job in list(self._pending.items()):
            if gone & {job.worker, job.group.worker}:
                tasks += self._drop(fetch)
        self._submit(tasks)

    def _on(self, worker: str | None) -> dict[str, Any]:
        """The keywords for a task that is to run on `worker`, unless that is busy or gone."""
        if worker is None:
            return {"pure": False}
        self._named.add(worker)
        return {"pure": False, "workers": [worker], "allow_other_workers": True}

    def _idle_worker(self) -> str | None:
        """One that has more threads than it has been sent tasks."""
        sent = Counter(job.worker for job in self._pending.values() if job.worker)
        return None if self._has_lost_a_worker else next(iter(self._health.threads - sent), None)

    def _forget_group(self, feeder: int) -> None:
        """It may be the task of the group's studies that Dask gave up on."""
        lost = self._groups.get(feeder)
        self._groups = {own: kept for own, kept in self._groups.items() if kept is not lost}


def _dealt(tasks: list[_native.Task], count: int) -> list[list[_native.Task]]:
    """Tasks come by size, so dealing them back and forth gives hands of about equal work."""
    hands: list[list[_native.Task]] = [[] for _ in range(count)]
    for task, hand in zip(tasks, itertools.cycle(hands + hands[::-1]), strict=False):
        hand.append(task)
    return hands
