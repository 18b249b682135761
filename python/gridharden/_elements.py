"""A result, bus by bus and line by line."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from gridharden import _native, _net_index
from gridharden._frames import by_id, frame
from gridharden._keys import SolutionKeys
from gridharden._study import Study
from gridharden.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame


def by_bus(result: SolutionKeys, report: _native.Report, net: Any) -> DataFrame:
    table = json.loads(report.by_bus())
    buses = frame(table["rows"], table["columns"]).set_index("id")
    buses["dark"] = buses.index.isin(result.dark_buses)
    if net is None:
        return buses
    return _on_index(buses, _net_index.checked(net).bus.index, [str(own) for own in net.bus.index])


def by_line(result: SolutionKeys, study: Study, net: Any) -> DataFrame:
    before, switching = result.without_plan or result, result.switching
    marked = {
        "hardened": set(result.plan.lines),
        "built": set(result.plan.built),
        "failed": set(result.worst_case.lines),
        "failed_without_plan": set(before.worst_case.lines),
        "switched_open": set(switching.open if switching else []),
        "switched_closed": set(switching.close if switching else []),
    }
    projects = {item: project.name for project in result.plan.projects for item in project.items}
    lines = by_id(
        [
            {"id": line, "project": projects.get(line), "measure": result.plan.measures.get(line)}
            | {column: line in ids for column, ids in marked.items()}
            for line in study.lines.index
        ]
    )
    if net is None:
        return lines
    merged = study._native.merged_lines()
    ids = _net_index.line_ids(_net_index.checked(net)).values()
    return _on_index(lines, net.line.index, [merged.get(own, own) for own in ids])


def _on_index(table: DataFrame, index: Any, ids: list[str]) -> DataFrame:
    """The rows with these ids. One that the study leaves out is empty or false."""
    if ids and table.index.intersection(ids).empty:
        raise InputError("`net` is not the network of this result's study; give that one")
    rows = table.reindex(ids)
    for column in table.select_dtypes(bool):
        rows[column] = rows[column].eq(True)
    return rows.reset_index().set_axis(index)
