"""Keyword arguments, checked by name and turned into the JSON that the compiled module reads."""

import json
import math
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from os import PathLike
from typing import Any, TypeAlias, TypeVar

from gridharden.errors import InputError

FilePath: TypeAlias = str | PathLike[str]
T = TypeVar("T")


def _wrong(name: str, value: object, way_out: str) -> InputError:
    return InputError(f"`{name}` is {value!r}; give {way_out}")


def amount(name: str, value: object) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) < math.inf:
        return float(value)
    raise _wrong(name, value, "a finite number that is 0 or more")


def count(name: str, value: object) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, Integral) and not isinstance(value, bool) and 0 <= int(value) < 2**64:
        return int(value)
    raise _wrong(name, value, "a whole number that is not negative")


def word(name: str, value: object) -> str:
    if isinstance(value, str):
        return value
    raise _wrong(name, value, "a name, in quotes")


def switch(name: str, value: Any) -> bool:
    if value in (True, False):
        return bool(value)
    raise _wrong(name, value, "True or False")


def each(check: Callable[[str, object], T], name: str, values: object) -> list[T]:
    """One value or several, as a list. None is the empty list, which a user may not give."""
    if values is None:
        return []
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [check(name, values)]
    checked = [check(name, value) for value in values]
    if not checked:
        raise _wrong(name, values, "at least one value")
    return checked


def ids(name: str, values: object) -> list[str]:
    """A string is taken as on the command line, with commas between the ids."""
    if isinstance(values, str):
        return [part.strip() for part in values.split(",") if part.strip()]
    items = list(values) if isinstance(values, Iterable) else [values]
    if not all(isinstance(item, str | Integral) for item in items):
        raise _wrong(name, values, "a list of ids")
    return [str(item) for item in items]


_SETTINGS: dict[str, Callable[[str, object], object]] = {
    "budget": amount,
    "line_failures": count,
    "generator_failures": count,
    "value_of_lost_load": amount,
    "failure_rate_per_km": amount,
    "switching": switch,
    "isolation": word,
    "method": word,
    "objective": word,
    "master": word,
    "importance": word,
    "gap": amount,
    "time_limit": amount,
    "total_time_limit": amount,
    "threads": count,
    "explain": switch,
    "samples": count,
    "seed": count,
    "storm": word,
}


def request(command: dict[str, object], **settings: object) -> str:
    """`command` as it is, with each of the settings that is not None."""
    given = {name: value for name, value in settings.items() if value is not None}
    return json.dumps(command | {name: _SETTINGS[name](name, given[name]) for name in given})
