"""The map of a result, in matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# For a column of `by_line`: its label, colour, width and dashes. Later ones are drawn on top.
_LINES = {
    "hardened": ("Hardened", "#0072b2", 4.0, "solid"),
    "built": ("Built", "#009e73", 4.0, "solid"),
    "switched_open": ("Opened", "#cc79a7", 2.5, "dotted"),
    "switched_closed": ("Tie closed", "#000000", 2.0, "solid"),
    "failed": ("Failed", "#d55e00", 3.0, "dashed"),
}
_GREY = "#999999"


def draw(buses: DataFrame, lines: DataFrame, title: str, ax: Axes | None) -> Axes:
    """`buses` and `lines` have the study's columns and the result's."""
    try:
        from matplotlib import pyplot
        from matplotlib.collections import LineCollection
    except ImportError as error:
        raise ImportError("a plot needs matplotlib; run `pip install matplotlib`") from error

    axes = pyplot.subplots(figsize=(9, 6))[1] if ax is None else ax
    places = dict(zip(buses.index, zip(buses["map_x"], buses["map_y"], strict=True), strict=True))
    layers = [
        (lines["closed"], ("Line", _GREY, 1.0, "solid")),
        (~lines["closed"] & ~lines["candidate"], ("Open line", _GREY, 1.0, "dotted")),
        *((lines[column], style) for column, style in _LINES.items()),
    ]
    for chosen, (label, colour, width, dashes) in layers:
        ends = zip(lines["from"][chosen], lines["to"][chosen], strict=True)
        if spans := [[places[start], places[end]] for start, end in ends]:
            axes.add_collection(
                LineCollection(spans, label=label, color=colour, linewidth=width, linestyle=dashes)
            )
    loads, sources = buses[buses["p_kw"] > 0], buses[buses["source"]]
    dots = axes.scatter(
        loads["map_x"],
        loads["map_y"],
        c=100 * loads["lost_share"],
        s=min(36, 4 + 3000 / len(buses)),
        cmap="Oranges",
        vmin=0,
        vmax=100,
        edgecolors=_GREY,
        linewidths=0.4,
        zorder=3,
    )
    axes.scatter(sources["map_x"], sources["map_y"], c="k", marker="s", label="Source", zorder=4)
    axes.figure.colorbar(dots, ax=axes, shrink=0.6, label="Unserved energy, %")
    axes.set_title(title, parse_math=False)
    axes.set_aspect("equal")
    axes.set_axis_off()
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False)
    return axes
