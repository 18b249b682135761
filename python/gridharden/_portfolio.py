"""Many feeders and one budget."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from gridharden import _native
from gridharden._arguments import FilePath, amount, request
from gridharden._cluster import ClusterRun
from gridharden._commands import interruptible
from gridharden._progress import ProgressLine
from gridharden._study import Study
from gridharden.errors import StudyWarning
from gridharden.results import PortfolioResult

if TYPE_CHECKING:
    from distributed import Client


def portfolio(
    studies: FilePath | Iterable[Study | FilePath],
    *,
    budget: float,
    out: FilePath | None = None,
    client: Client | None = None,
    switching: bool | None = None,
    isolation: str | None = None,
    objective: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    total_time_limit: float | None = None,
    worker_timeout: float = 60,
    threads: int | None = None,
    explain: bool = True,
    progress: bool | Callable[[str], object] = True,
) -> PortfolioResult:
    """Shares one budget out, so that the feeders' worst cases add up to the least.

    A feeder that cannot be read or solved gives a `StudyWarning` and is listed in the result's
    `failed`, whose status is then "incomplete".

    Args:
        studies: Studies, study files, or folders of those. Their own budgets play no part.
        budget: The most that all plans together may cost.
        out: A folder for the summary page, the tables and each feeder's report. The work is saved
            there as it is done, and a later run goes on from it.
        client: A `dask.distributed.Client` to run on, instead of local threads. Its workers need
            this version of gridharden, and none of the files.
        switching, isolation, objective: Instead of those of every study; see `solve`.
        gap: Stop once the bounds of the sum are within this fraction. The default is 1e-4.
        time_limit: The most seconds for each budget that a feeder is solved for.
        total_time_limit: The most seconds for the whole run.
        worker_timeout: The most seconds to wait while the cluster has no workers.
        threads: Use at most this many on this machine. The default is one for each core.
        explain: Whether the reports have each storm's worst case and each project's worth.
        progress: Whether to show progress on standard error, or a function to call with each line.

    Raises:
        InputError: An argument is wrong, or no study can be read.
        ClusterError: The scheduler is lost, there are no workers, or one lacks gridharden. Its
            `result` is the best share-out so far.
        Interrupted: Ctrl-C. Its `result` is the best share-out so far.
    """
    settings = request(
        {},
        switching=switching,
        isolation=isolation,
        objective=objective,
        gap=gap,
        time_limit=time_limit,
        total_time_limit=total_time_limit,
        threads=threads,
        explain=explain,
    )
    patience = amount("worker_timeout", worker_timeout)
    native = _native.Portfolio(_members(studies), amount("budget", budget), settings, out)
    line = ProgressLine()
    show = progress if callable(progress) else line if progress else lambda _: None
    run = (
        partial(native.solve, show)
        if client is None
        else ClusterRun(native, client, show, patience).solve
    )
    try:
        result = interruptible(run, PortfolioResult)
    finally:
        line.clear()
    for feeder in result.failed:
        warnings.warn(f"{feeder.name} is left out: {feeder.message}", StudyWarning, stacklevel=2)
    return result


def _members(studies: FilePath | Iterable[Study | FilePath]) -> list[_native.Study | FilePath]:
    if isinstance(studies, Mapping):
        raise TypeError("give the studies as a list; each is called by its own `name`")
    listed = [studies] if isinstance(studies, str | os.PathLike | Study) else studies
    return [study._native if isinstance(study, Study) else os.fspath(study) for study in listed]
