"""What the commands return. Each has the keys of the command line's JSON as attributes."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

from gridharden import _elements, _keys, _native, _pandapower, _plot, records
from gridharden._display import Printable, Reportable
from gridharden._frames import frame, frames
from gridharden._study import Study
from gridharden.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class _Result(Printable, records.Record):
    def _plain(self) -> object:
        return self._fields


class _ReportableResult(_Result, Reportable):
    def __init__(self, fields: dict[str, Any], study: Study, request: str) -> None:
        super().__init__(fields)
        vars(self).update(_study=study, _request=request)


class Solution(_ReportableResult, _keys.SolutionKeys):
    """A plan, its worst case and the bounds that prove it. Sheds are expected, weighted kWh."""

    def to_frame(self) -> DataFrame:
        """One row for each project of the plan. `tables` has the islands and the dispatch too."""
        return self.tables()["projects"]

    def by_bus(self, net: Any = None) -> DataFrame:
        """How each bus fares: by id, or on the index of a pandapower `net.bus`."""
        return _elements.by_bus(self, self._report_of_damage(), net)

    def _report_of_damage(self) -> _native.Report:
        if self.objective_kind == "expected":
            raise InputError(
                "a result for the expected loss has no one damage to show; use `by_line`, or "
                "`assess` its plan with a `damage` or with objective='worst_case'"
            )
        return self._report()

    def by_line(self, net: Any = None) -> DataFrame:
        """What happens to each line: by id, or on the index of a pandapower `net.line`."""
        return _elements.by_line(self, self._study, net)

    def to_pandapower(self, net: Any) -> Any:
        """A copy of the study's `net` in the worst case, switched and dispatched, for `runpp`."""
        return _pandapower.worst_case(net, self._study, self._report_of_damage())

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the plan and its worst case with matplotlib, on `ax` or else in a new figure."""
        buses, lines = self._study.buses.join(self.by_bus()), self._study.lines.join(self.by_line())
        return _plot.draw(buses, lines, self.study, ax)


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
        """One row for each setting, with the plan's cost, its projects and those that it drops."""
        keys = ["budget", "line_failures", "generator_failures", "status", "objective"]
        keys += ["lower_bound", "upper_bound", "shed_fraction", "seconds"]
        rows = [
            {key: getattr(solution, key) for key in keys}
            | {"cost": solution.plan.cost, "projects": [p.name for p in solution.plan.projects]}
            | {"drops": solution.drops.projects if solution.drops else []}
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


class Programme(_Result, _keys.ProgrammeKeys):
    """What to build in each year. Its `solution` is the last plan, with its map and report."""

    solution: Solution

    def __init__(self, fields: dict[str, Any], study: Study, request: str) -> None:
        super().__init__({key: value for key, value in fields.items() if key != "solution"})
        last = fields["solution"]
        request = json.dumps(json.loads(request) | {"budget": last["budget"]})
        vars(self).update(_fields=fields, solution=Solution(last, study, request))

    def to_frame(self) -> DataFrame:
        """One row for each year, with the names of the projects that are done in it."""
        keys = ["year", "budget", "budget_so_far", "cost", "status", "objective"]
        keys += ["gives_up", "gives_up_at_most"]
        rows = [
            {key: getattr(year, key) for key in keys}
            | {"projects": [project.name for project in year.projects]}
            for year in self.years
        ]
        return frame(rows)


class Simulation(_ReportableResult, _keys.SimulationKeys):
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
