"""What the commands return. Each has the keys of the command line's JSON as attributes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

from gridharden import _keys, _native, records
from gridharden._display import Printable, Reportable, frame, frames
from gridharden._study import Study

if TYPE_CHECKING:
    from pandas import DataFrame


class _Result(Printable, records.Record):
    def _plain(self) -> object:
        return self._fields


class Solution(_Result, Reportable, _keys.SolutionKeys):
    """A plan, its worst case and the bounds that prove it. Sheds are expected, weighted kWh."""

    def __init__(self, fields: dict[str, Any], study: Study, request: str) -> None:
        super().__init__(fields)
        vars(self).update(_study=study, _request=request)

    def to_frame(self) -> DataFrame:
        """One row for each project of the plan. `tables` has the islands and the dispatch too."""
        return self.tables()["projects"]


class Sweep(Reportable, Sequence[Solution]):
    """A solution for each setting, ordered by line failures, generator failures and budget."""

    def __init__(self, solutions: list[dict[str, Any]], study: Study, request: str) -> None:
        self._solutions = [Solution(fields, study, request) for fields in solutions]
        self._study, self._request = study, request

    @property
    def warnings(self) -> list[str]:
        """Those of all its solutions, without repeats."""
        return list(dict.fromkeys(line for solution in self for line in solution.warnings))

    def to_frame(self) -> DataFrame:
        """One row for each setting, with the plan's cost and the names of its projects."""
        keys = ["budget", "line_failures", "generator_failures", "status", "objective"]
        keys += ["lower_bound", "upper_bound", "shed_fraction", "seconds"]
        rows = [
            {key: getattr(solution, key) for key in keys}
            | {"cost": solution.plan.cost, "projects": [p.name for p in solution.plan.projects]}
            for solution in self
        ]
        return frame(rows)

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Solution]: ...
    def __getitem__(self, index: int | slice) -> Solution | Sequence[Solution]:
        return self._solutions[index]

    def __len__(self) -> int:
        return len(self._solutions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sweep) and self._solutions == other._solutions

    def _plain(self) -> object:
        return [solution._plain() for solution in self]


class Simulation(_Result, _keys.SimulationKeys):
    """What random storms lose without a plan and with it. Figures are for one storm, not a year."""

    def to_frame(self) -> DataFrame:
        """One row for each case, figure and statistic, with its 95 % confidence interval."""
        rows = [
            {"case": case, "figure": figure, "statistic": statistic} | estimate
            for case in ["without_plan", "with_plan"]
            for figure, statistics in self._fields[case].items()
            if isinstance(statistics, dict)
            for statistic, estimate in statistics.items()
        ]
        return frame(rows)


class Ranking(_Result, _keys.RankingKeys):
    """Every line and generator that can fail, the most important first."""

    def to_frame(self) -> DataFrame:
        """One row for each item."""
        return frame(self._fields["items"], list(records.RankedItem.__annotations__))


class Inspection(_Result, _keys.InspectionKeys):
    """What a network or a study holds, and the AC power flow of it intact."""


class PortfolioResult(_Result, _keys.PortfolioResultKeys):
    """One budget shared out over many feeders. Every shed is a sum of their worst cases."""

    def tables(self) -> dict[str, DataFrame]:
        """The DataFrames "feeders" and "projects"."""
        return frames(_native.portfolio_tables(self.to_json()))

    def to_frame(self) -> DataFrame:
        """One row for each feeder."""
        return self.tables()["feeders"]

    def html(self) -> str:
        """The summary page. Its links to the feeders' reports work from the folder `out`."""
        return _native.portfolio_page(self.to_json())
