"""Between the indices of a pandapower network and the ids of its study."""

from __future__ import annotations

import json
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from gridharden.errors import InputError, StudyWarning

# The reader takes no name of more bytes as an id.
_LONGEST_NAME = 200


def checked(net: Any) -> Any:
    import pandapower

    if not isinstance(net, pandapower.pandapowerNet):
        kind = type(net).__name__
        raise InputError(f"`net` is a {kind}; give a pandapowerNet, or use Study.from_network")
    return net


def line_ids(net: Any) -> dict[int, str]:
    """The id that the reader gives each row of `net.line`: its name if that is fit, or `line 7`."""
    names = [_usable(name) for name in json.loads(net.line["name"].to_json(orient="values"))]
    uses = Counter(name.lower() for name in names if name)
    ids: dict[int, str] = {}
    taken: Counter[str] = Counter()
    for index, name in zip(net.line.index.tolist(), names, strict=True):
        own = name if name and uses[name.lower()] == 1 else f"line {index}"
        while taken[own.lower()]:
            taken[own.lower()] += 1
            own += f"#{taken[own.lower()]}"
        taken[own.lower()], ids[index] = 1, own
    return ids


def _usable(name: object) -> str:
    text = "" if name is None else name.strip() if isinstance(name, str) else json.dumps(name)
    has_control = any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in text)
    return "" if has_control or "," in text or len(text.encode()) > _LONGEST_NAME else text


def with_line_ids(net: Any, lines: Any) -> Any:
    """A table of lines, in which each id that is a whole number is an index of `net.line`."""
    if hasattr(lines, "columns"):
        column = next((own for own in lines.columns if str(own).strip().lower() == "id"), None)
        if column is not None:
            return lines.assign(**{column: _ids(net, lines[column].tolist())})
        return lines.set_axis(_ids(net, lines.index.tolist(), lines.index.name == "line"))
    if isinstance(lines, Sequence) and lines and all(isinstance(row, Mapping) for row in lines):
        ids = _ids(net, [row.get("id") for row in lines])
        return [{**row, "id": own} for row, own in zip(lines, ids, strict=True)]
    return lines


def _ids(net: Any, keys: list[Any], are_indices: bool = False) -> list[Any]:
    """Numbers that are all the names of lines stay names, unless they are said to be indices."""
    ids = line_ids(net)
    numbers = {key for key in keys if isinstance(key, Integral)}
    names = set(ids.values())
    if are_indices or not set(map(str, numbers)) <= names:
        for key in numbers:
            if int(key) not in ids and str(key) in names:
                raise InputError(
                    f"`lines` gives indices of `net.line`, which has no index {key}; "
                    "give a line's name as text"
                )
        return [ids.get(key, key) if key in numbers else key for key in keys]
    if any(ids.get(int(key), str(key)) != str(key) for key in numbers):
        warnings.warn(
            "the numbers in `lines` are taken as the lines' names, though they are also indices of "
            "other lines; give names as text, or give a DataFrame whose index is called 'line'",
            StudyWarning,
            stacklevel=4,
        )
    return keys
