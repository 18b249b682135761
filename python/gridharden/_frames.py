"""DataFrames, for which pandas is imported only when one is asked for."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


def frame(rows: list[Any], columns: list[str] | None = None) -> DataFrame:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("DataFrames need pandas; run `pip install pandas`") from error
    return pandas.DataFrame(rows, columns=columns)


def frames(tables: str) -> dict[str, DataFrame]:
    return {table["name"]: frame(table["rows"], table["columns"]) for table in json.loads(tables)}


def by_id(rows: list[dict[str, Any]]) -> DataFrame:
    return frame(rows, None if rows else ["id"]).set_index("id")
