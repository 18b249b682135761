"""Finding out that a Dask cluster cannot go on, and saying why."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gridharden.errors import ClusterError

if TYPE_CHECKING:
    from distributed import Client

# In seconds: between two looks at the cluster, and the least that the scheduler has to answer.
_INTERVAL = 1.0
_ANSWER = 30.0


class Health:
    """Each check raises `ClusterError` if the run cannot go on."""

    def __init__(self, client: Client, worker_timeout: float) -> None:
        self._client, self._worker_timeout = client, worker_timeout
        self._looked = self._had_workers = time.monotonic()
        # By worker, at the last look.
        self.threads: Counter[str] = Counter()

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Whatever Dask raises within becomes a `ClusterError`, but for a worker's death."""
        from distributed import KilledWorker

        try:
            yield
        except (KilledWorker, ClusterError):
            raise
        except Exception as error:
            self._check_connection()
            # A scheduler that cannot import a task says only that it could not deserialise it.
            if isinstance(error, ImportError) or "deserializ" in str(error):
                raise ClusterError(
                    "the cluster cannot import gridharden; "
                    "install the same version on the scheduler and on every worker"
                ) from error
            raise ClusterError(
                f"the Dask scheduler was lost, or failed a task ({error!r}); see its log"
            ) from error

    def check_when_due(self) -> None:
        if time.monotonic() - self._looked >= _INTERVAL:
            self.check()

    def check(self) -> None:
        self._check_connection()
        with self.explaining():
            patience = max(self._worker_timeout, _ANSWER)
            threads = Counter[str](self._client.nthreads(callback_timeout=patience))
            self._check_package(sorted(threads.keys() - self.threads.keys()))
        self.threads, self._looked = threads, time.monotonic()
        if threads:
            self._had_workers = self._looked
        elif self._looked - self._had_workers >= self._worker_timeout:
            raise ClusterError(
                f"the Dask cluster has had no workers for {self._worker_timeout:g} s; "
                "start some, or raise `worker_timeout`"
            )

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise ClusterError("the connection to the Dask scheduler is lost; connect a new client")

    def _check_package(self, workers: list[str]) -> None:
        """A worker without it may die of a task, and the feeder would then be blamed."""

        # Dask sends an inner function as code, so a worker needs nothing of ours to run it.
        def has_package() -> bool:
            try:
                __import__("gridharden")
            except ImportError:
                return False
            return True

        answers = (
            self._client.run(has_package, workers=workers, on_error="ignore") if workers else {}
        )
        if lacking := [worker for worker, has in answers.items() if not has]:
            raise ClusterError(
                f"gridharden cannot be imported by the Dask worker at {', '.join(lacking[:5])}; "
                "install the same version on every worker"
            )
