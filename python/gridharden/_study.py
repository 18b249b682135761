"""A study, from a file or from what is in memory."""

from __future__ import annotations

import json
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from gridharden import _native, _net_index, _study_file
from gridharden._arguments import FilePath
from gridharden._frames import by_id
from gridharden.errors import InputError, StudyWarning

if TYPE_CHECKING:
    from pandas import DataFrame
    from typing_extensions import Unpack

    Table: TypeAlias = DataFrame | Sequence[Mapping[str, Any]] | FilePath


class Settings(TypedDict, total=False):
    """All of a study but its buses and lines. See `Study.from_tables`."""

    generators: Table
    storage: Table
    name: str
    budget: float
    line_failures: int
    generator_failures: int
    network: Mapping[str, Any]
    threat: Mapping[str, Any]
    hardening: Mapping[str, Any]
    operation: Mapping[str, Any]
    scenarios: Sequence[Mapping[str, Any]]
    fragility: Sequence[Mapping[str, Any]]


class Study:
    """A checked problem: a network, a threat, a budget and scenarios. It cannot be changed.

    It keeps what it was read from, so it can be pickled and opened where those files are not.
    """

    def __init__(self, native: _native.Study) -> None:
        if not isinstance(native, _native.Study):
            raise TypeError("make a study with Study.load, Study.from_tables or the like")
        self._native = native

    @staticmethod
    def load(path: FilePath) -> Study:
        """Reads a study file and the files that it names. Raises `InputError` for any fault."""
        return _announced(_native.Study.load(path))

    @staticmethod
    def example(name: str) -> Study:
        """A bundled study, such as "ieee33". `gridharden example` lists them."""
        with tempfile.TemporaryDirectory() as folder:
            return _announced(_native.Study.load(_native.write_example(name, folder)))

    @staticmethod
    def from_tables(buses: Table, lines: Table, **settings: Unpack[Settings]) -> Study:
        """A study of tables with the columns of the study file.

        Each table is a DataFrame, a list of dicts or a path. A DataFrame without an `id` column has
        its ids in the index. Messages count its header as row 1.

        Keywords:
            generators, storage: The other two tables.
            name, budget, line_failures, generator_failures: The keys of these names.
            network, threat, hardening, operation: Any other keys of these sections, as a dict.
            scenarios, fragility: A dict for each `[[scenario]]` and each `[[fragility]]`.
        """
        return _announced(_read({"buses": buses, "lines": lines}, {}, settings))

    @staticmethod
    def from_network(
        path: FilePath,
        *,
        buses: Table | None = None,
        lines: Table | None = None,
        **settings: Unpack[Settings],
    ) -> Study:
        """A study of an OpenDSS, MATPOWER or pandapower file.

        The tables amend it by id. They and the other keywords are those of `from_tables`.
        """
        settings.setdefault("name", Path(path).stem)
        return _announced(_read({"file": path, "buses": buses, "lines": lines}, {}, settings))

    @staticmethod
    def from_pandapower(
        net: Any,
        *,
        buses: Table | None = None,
        lines: Table | None = None,
        **settings: Unpack[Settings],
    ) -> Study:
        """A study of a pandapower network as it stands. The keywords are as in `from_network`.

        A row of `lines` may name its line by its index in `net.line`, as a whole number.
        """
        import pandapower

        lines = _net_index.with_line_ids(_net_index.checked(net), lines)
        settings.setdefault("name", net.name or "pandapower network")
        file = "pandapower network.json"
        network = {"file": file, "buses": buses, "lines": lines}
        return _announced(_read(network, {file: pandapower.to_json(net)}, settings))

    @property
    def name(self) -> str:
        """The name that results show."""
        return self._native.name()

    @property
    def warnings(self) -> list[str]:
        """What to know about how it was read."""
        return self._native.warnings()

    @property
    def digest(self) -> str:
        """A SHA-256 digest of all that bears on its results."""
        return self._native.digest()

    @property
    def buses(self) -> DataFrame:
        """A copy of its buses by id, with the columns of the study file and defaults filled in."""
        return self._table("buses")

    @property
    def lines(self) -> DataFrame:
        """The same of its lines. Closed lines in parallel are one, with the id of the first."""
        return self._table("lines")

    @property
    def generators(self) -> DataFrame:
        """The same of its generators."""
        return self._table("generators")

    @property
    def storage(self) -> DataFrame:
        """The same of its storage units."""
        return self._table("storage")

    def _table(self, name: str) -> DataFrame:
        return by_id(json.loads(self._native.rows(name)))

    def __repr__(self) -> str:
        return f"<gridharden.Study {self.name!r}>"

    def __getstate__(self) -> str:
        return self._native.pack()

    def __setstate__(self, packed: str) -> None:
        self._native = _native.Study.unpack(packed)


def _announced(native: _native.Study) -> Study:
    for warning in native.warnings():
        warnings.warn(warning, StudyWarning, stacklevel=3)
    return Study(native)


def _read(network: dict[str, Any], texts: dict[str, str], settings: Settings) -> _native.Study:
    known = Settings.__annotations__
    for keyword in settings.keys() - known:
        raise TypeError(f"there is no keyword {keyword!r}; use one of {', '.join(known)}")
    given: dict[str, Any] = dict(settings)

    def section(name: str, **own: Any) -> dict[str, Any]:
        keys = given.get(name) or {}
        if not isinstance(keys, Mapping):
            raise InputError(f"`{name}` is {keys!r}; give a dict of the keys of [{name}]")
        own = {key: value for key, value in own.items() if value is not None}
        for key in own.keys() & keys.keys():
            raise InputError(f"`{key}` is given twice, by itself and in `{name}`; drop one")
        return own | dict(keys)

    def picked(*keys: str) -> dict[str, Any]:
        return {key: given.get(key) for key in keys}

    network = section("network", **network, **picked("generators", "storage"))
    for key, table in network.items():
        if hasattr(table, "columns"):
            network[key] = f"the {key} DataFrame"
            texts[network[key]] = _study_file.csv(table)
    sections = {
        "name": given.get("name"),
        "network": network,
        "fragility": given.get("fragility"),
        "threat": section("threat", **picked("line_failures", "generator_failures")),
        "hardening": section("hardening", **picked("budget")),
        "operation": section("operation"),
        "scenario": given.get("scenarios"),
    }
    return _native.Study.from_texts("study", _study_file.toml(sections), texts)
