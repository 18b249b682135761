"""The base class of results and their parts."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cache
from typing import Any, cast, get_args, get_origin, get_type_hints


class Record:
    """A JSON object whose keys are attributes. It cannot be changed."""

    _fields: dict[str, Any]

    def __init__(self, fields: dict[str, Any]) -> None:
        kinds = _kinds(cast(Hashable, type(self)))
        converted = {
            key: _converted(value, kinds.get(key, Record)) for key, value in fields.items()
        }
        vars(self).update(converted, _fields=fields)

    def to_dict(self) -> dict[str, Any]:
        """A copy as plain dicts and lists, as `json.loads` would give it."""
        return {key: _copied(value) for key, value in self._fields.items()}

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a result cannot be changed, so {name!r} cannot be set")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._fields == other._fields

    def __repr__(self) -> str:
        fields = ", ".join(f"{key}={getattr(self, key)!r}" for key in self._fields)
        return f"{type(self).__name__}({fields})"


@cache
def _kinds(record: Hashable) -> dict[str, type[Any]]:
    """The class of each field that holds records, be it one, one or None, or a list."""
    return {key: kind for key, hint in get_type_hints(record).items() for kind in _records(hint)}


def _records(hint: Any) -> list[type[Any]]:
    if get_origin(hint) is dict:
        return [dict]
    if Record in getattr(hint, "__mro__", ()):
        return [hint]
    return [kind for part in get_args(hint) for kind in _records(part)]


def _converted(value: Any, kind: type[Any]) -> Any:
    if isinstance(value, dict):
        return kind(value)
    return [_converted(item, kind) for item in value] if isinstance(value, list) else value


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return [_copied(item) for item in value] if isinstance(value, list) else value
