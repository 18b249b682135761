"""A result's worst case, with its switching and dispatch, put on a pandapower network."""

from __future__ import annotations

import copy
import json
from typing import Any

from gridharden import _native, _net_index
from gridharden._study import Study
from gridharden.errors import InputError

_Row = dict[str, Any]

# The `et` of the switches on each kind of branch.
_SWITCHED = {"line": "l", "trafo": "t", "trafo3w": "t3"}
_OTHER_NET = "`net` is not the network of this result's study; give that one"
# The power flow cannot solve a line of no impedance.
_LEAST_OHM = 1e-4
# Less than this many MW or Mvar is rounding.
_SLIGHT = 1e-9


def worst_case(net: Any, study: Study, report: _native.Report) -> Any:
    table = json.loads(report.snapshot())
    rows = [dict(zip(table["columns"], cells, strict=True)) for cells in table["rows"]]
    if not any(row["object"] for row in rows):
        raise InputError("this result's study was not read from a pandapower network")
    case = _Case(copy.deepcopy(_net_index.checked(net)), study)
    actions = {"line": case.set_line, "bus": case.set_bus, "unit": case.run}
    for row in rows:
        actions[row["kind"]](row)
    return case.net


class _Case:
    """Starts with the units off, and with only the table `load` drawing constant power."""

    def __init__(self, net: Any, study: Study) -> None:
        import pandapower

        self.net, self._create = net, pandapower
        self._study_buses, self._study_lines = study.buses, study.lines
        self._buses = {str(index): index for index in net.bus.index}
        for name in ["sgen", "asymmetric_sgen", "storage", "asymmetric_load", "motor"]:
            net[name]["in_service"] = False
        net.gen["in_service"] &= net.gen["slack"].eq(True)
        for name in ["ward", "xward"]:
            net[name][["ps_mw", "qs_mvar"]] = 0.0
        self._loads = net.load[net.load["in_service"]].groupby("bus").groups

    def _bus(self, name: str) -> Any:
        """Its index. A bus that only the study has is added."""
        if name not in self._buses:
            kv = self._study_buses.at[name, "kv"]
            self._buses[name] = self._create.create_bus(self.net, kv, name=name)
        return self._buses[name]

    def set_line(self, row: _Row) -> None:
        net, closed = self.net, row["closed"]
        if row["object"] is None:
            if closed and row["id"] in self._study_lines.index:
                self._add_line(row)
            return
        name, _, number = row["object"].partition(" ")
        if not number.isdigit() or int(number) not in net[name].index:
            raise InputError(_OTHER_NET)
        index = int(number)
        if name == "switch":
            net.switch.at[index, "closed"] = closed
            return
        ends = [self._buses[end] for end in [row["bus"], row["to"]] if end in self._buses]
        switches = (net.switch["et"] == _SWITCHED.get(name)) & (net.switch["element"] == index)
        if name == "trafo3w":
            switches &= net.switch["bus"].isin(ends)
        if closed:
            net[name].at[index, "in_service"] = True
            net.switch.loc[switches, "closed"] = True
        elif name == "trafo3w":
            self._create.create_switch(net, ends[0], index, "t3", closed=False)
        elif net.switch.loc[switches, "closed"].all():
            net[name].at[index, "in_service"] = False

    def _add_line(self, row: _Row) -> None:
        net, ends = self.net, [self._bus(row["bus"]), self._bus(row["to"])]
        line: Any = self._study_lines.loc[row["id"]]
        r, x = line["r_ohm"], line["x_ohm"] or _LEAST_OHM
        from_kv, kv = net.bus.loc[ends, "vn_kv"]
        if from_kv != kv:
            self._create.create_impedance(net, *ends, r / kv**2, x / kv**2, 1, name=row["id"])
            return
        kiloamps = float(line["p_max_kw"] or "nan") / (3**0.5 * kv * 1e3)
        self._create.create_line_from_parameters(net, *ends, 1, r, x, 0, kiloamps, name=row["id"])

    def set_bus(self, row: _Row) -> None:
        net, index = self.net, self._buses.get(row["id"])
        loads = self._loads.get(index, [])
        rest = {"p_mw": row["p_kw"] / 1e3, "q_mvar": row["q_kvar"] / 1e3}
        for column, served in rest.items():
            whole = net.load.loc[loads, column].dot(net.load.loc[loads, "scaling"])
            if whole:
                net.load.loc[loads, column] *= served / whole
                rest[column] = 0.0
        if any(abs(power) > _SLIGHT for power in rest.values()):
            self._create.create_load(net, self._bus(row["id"]), **rest)
        if row["capacitor_kvar"] is None:
            return
        net.shunt.loc[(net.shunt["bus"] == index) & (net.shunt["q_mvar"] < 0), "in_service"] = False
        if (mvar := row["capacitor_kvar"] / 1e3) > _SLIGHT:
            self._create.create_sgen(net, self._bus(row["id"]), 0, mvar, name="capacitor")

    def run(self, row: _Row) -> None:
        net, bus = self.net, self._bus(row["bus"])
        if row["voltage"] is None:
            self._create.create_sgen(
                net, bus, row["p_kw"] / 1e3, row["q_kvar"] / 1e3, name=row["id"]
            )
        else:
            self._create.create_ext_grid(net, bus, row["voltage"], name=row["id"])
