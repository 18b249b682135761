"""What results share: their text, their JSON, their DataFrames and their report."""

from __future__ import annotations

import html
import json
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from gridharden import _native
from gridharden._arguments import FilePath
from gridharden._frames import frames
from gridharden._study import Study

if TYPE_CHECKING:
    from pandas import DataFrame


class Printable(ABC):
    """`print` shows the summary that the command line prints."""

    @abstractmethod
    def _plain(self) -> object: ...

    def to_json(self) -> str:
        """What the command line prints with `--json`."""
        return json.dumps(self._plain(), indent=2, ensure_ascii=False)

    def __str__(self) -> str:
        return _native.summary(type(self).__name__, json.dumps(self._plain()))

    def __repr__(self) -> str:
        return str(self)


class Reportable(Printable):
    """A result that keeps its study and its request, and so can be drawn and written."""

    _study: Study
    _request: str

    def tables(self) -> dict[str, DataFrame]:
        """The tables that `--out` writes, such as "projects", as DataFrames by name."""
        return frames(self._report().tables())

    def map_svg(self) -> str:
        """The map of the plan in its worst case, or over its hazard. A notebook shows it."""
        return self._report().map_svg()

    def html(self) -> str:
        """The report, as one self-contained page."""
        return self._report().html()

    def write_report(self, path: FilePath) -> None:
        """Writes that page, as `--report` does. The name must end in .html."""
        self._report().write_page(path)

    def write_files(self, folder: FilePath) -> None:
        """Writes the JSON, CSV, GeoJSON and SVG files, as `--out` does."""
        self._report().write_folder(folder)

    def _report(self) -> _native.Report:
        kind, result = type(self).__name__, json.dumps(self._plain())
        return _native.Report(self._study._native, self._request, kind, result)

    def _repr_html_(self) -> str:
        figure = f'<div style="max-width:900px;background:#fff">{self.map_svg()}</div>'
        return f"<pre>{html.escape(str(self))}</pre>{figure}"
