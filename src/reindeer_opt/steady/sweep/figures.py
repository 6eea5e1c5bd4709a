"""Figures of `sweep`: the optimum along each varied name, and over the two finest together."""

import textwrap
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, Panel, first_of, from_zero, grid
from ...runs.display.style import (
    BLUE,
    COLOURS,
    GREY,
    legend,
    parameter_label,
    short_label,
    thousands,
)
from ...runs.result import Result

_MOST_NAMES = 4
_MOST_LINES = 200
_MOST_MAPS = 3
_MOST_MARKED = 30


def figures(result: Result) -> dict[str, Figure]:
    """The lines, and with two or more names the maps; or for a table of points, its scatter."""
    if result.rows["reindeer"].isna().all():
        return {}
    drawn = _scatters(result) if "points" in result.run["arguments"] else _lines_and_maps(result)
    return {name: grid(shown, len(QUANTITIES), title) for name, (title, shown) in drawn.items()}


def _scatters(result: Result) -> dict[str, tuple[str, list[Panel]]]:
    names, districts = result.summary["varied"], result.rows["district"].unique()
    rows = result.rows[result.rows["district"].isin(districts[: len(COLOURS)])]
    shown: list[Panel] = [
        partial(_draw_points, rows, name, column)
        for name in names[:_MOST_NAMES]
        for column in QUANTITIES
    ]
    part = first_of(len(COLOURS), len(districts)) + first_of(_MOST_NAMES, len(names), "parameters")
    return {"points": (f"The optimum at each point{part}", shown)}


def _draw_points(rows: pd.DataFrame, name: str, column: str, axes: Axes) -> None:
    for (district, own), colour in zip(rows.groupby("district", sort=False), COLOURS, strict=False):
        label = short_label(district)
        axes.plot(own[name], own[column], ".", color=colour, label=label, rasterized=True)
    from_zero(axes)
    axes.set(title=QUANTITIES[column], xlabel=parameter_label(name))
    if column == "reindeer":
        legend(axes, title="District", fontsize=8)


def _lines_and_maps(result: Result) -> dict[str, tuple[str, list[Panel]]]:
    """The title and panels of `lines` and `maps`. A parameter on no axis is held mid-range."""
    rows = result.rows
    values = {name: np.sort(rows[name].unique()) for name in result.summary["varied"]}
    middles = {name: tried[len(tried) // 2] for name, tried in values.items()}
    finest = sorted(values, key=lambda name: -len(values[name]))
    moving = [name for name in finest if len(values[name]) > 1] or finest[:1]
    districts = rows["district"].unique()
    rows = rows[rows["district"].isin(districts[:_MOST_LINES])]
    gaps = ". A gap is a point with no optimum" if rows["reindeer"].isna().any() else ""

    lines: list[Panel] = []
    for name in moving[:_MOST_NAMES]:
        cut, fixed = _cut(rows, middles, [name])
        lines += [partial(_draw_lines, cut, name, column, fixed) for column in QUANTITIES]
    part = first_of(_MOST_LINES, len(districts)) + first_of(_MOST_NAMES, len(moving), "parameters")
    drawn = {"lines": (f"The optimum, a line for each district{part}{gaps}", lines)}
    if len(moving) > 1:
        cut, fixed = _cut(rows, middles, moving[:2])
        solved = cut["district"][cut["reindeer"].notna()].unique()
        maps: list[Panel] = [
            partial(_draw_map, cut[cut["district"] == district], moving[:2], column)
            for district in solved[:_MOST_MAPS]
            for column in QUANTITIES
        ]
        if maps:
            part = first_of(min(len(solved), _MOST_MAPS), len(districts))
            drawn["maps"] = (f"The optimum over two parameters{fixed}{part}{gaps}", maps)
    return drawn


def _cut(
    rows: pd.DataFrame, middles: Mapping[str, float], free: Sequence[str]
) -> tuple[pd.DataFrame, str]:
    """The rows in which all names but `free` have their middle values, and that in words."""
    fixed = {name: value for name, value in middles.items() if name not in free}
    words = "; ".join(f"{_in_words(name)}: {value:g}" for name, value in fixed.items())
    chosen = (rows[list(fixed)] == list(fixed.values())).all(axis=1)
    return rows[chosen], f" ({words})" if fixed else ""


def _in_words(name: str) -> str:
    return parameter_label(name).replace("\n", " ")


def _draw_lines(rows: pd.DataFrame, name: str, column: str, fixed: str, axes: Axes) -> None:
    lines = rows.pivot(index=name, columns="district", values=column)[rows["district"].unique()]
    if lines.shape[1] <= len(COLOURS):
        _draw_few(axes, lines)
        if column == "reindeer":
            legend(axes, title="District", fontsize=8)
    else:
        _draw_many(axes, lines)
    below = textwrap.wrap(fixed.strip(), 40)
    axes.set(title=QUANTITIES[column], xlabel="\n".join([parameter_label(name), *below]))
    axes.locator_params(axis="x", nbins=5)
    thousands(axes, "x")


def _draw_few(axes: Axes, lines: pd.DataFrame) -> None:
    every = -(-len(lines) // _MOST_MARKED)
    for district, colour, marker in zip(lines, COLOURS, "os^vDPX", strict=False):
        (line,) = axes.plot(lines[district], color=colour, label=short_label(district))
        line.set(marker=marker, markersize=3, markevery=every)
    from_zero(axes)


def _draw_many(axes: Axes, lines: pd.DataFrame) -> None:
    paths = [np.column_stack([lines.index, lines[district]]) for district in lines]
    axes.add_collection(LineCollection(paths, colors=BLUE, linewidths=0.7, alpha=0.6))
    axes.plot(np.full(lines.shape[1], lines.index[-1]), lines.iloc[-1], ".", color=BLUE, ms=3)
    from_zero(axes)
    low, high = axes.get_ylim()
    named_at = -np.inf
    for district, end in lines.iloc[-1].dropna().sort_values().items():
        if end - named_at > 0.05 * (high - low):
            place, named_at = (lines.index[-1], end), end
            label = axes.annotate(short_label(district), place, (4, 0), textcoords="offset points")
            label.set(verticalalignment="center", color=GREY, fontsize=7)


def _draw_map(rows: pd.DataFrame, names: Sequence[str], column: str, axes: Axes) -> None:
    cells = rows.pivot(index=names[1], columns=names[0], values=column)
    mesh = axes.pcolormesh(
        cells.columns, cells.index, cells.round(), shading="nearest", rasterized=True
    )
    bar = axes.figure.colorbar(mesh, ax=axes)
    bar.ax.locator_params(nbins=5)
    thousands(bar.ax)
    axes.set_title(f"District {short_label(rows['district'].iloc[0])}\n{QUANTITIES[column]}")
    axes.set(
        xlabel=parameter_label(names[0], letters=38), ylabel=parameter_label(names[1], letters=30)
    )
    axes.locator_params(nbins=4)
    axes.grid(False)
    thousands(axes, "xy")
