"""Figures of `optimize`: the optimum beside today's state, and the optimal herd's shape."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, first_of, grid
from ...runs.display.plots import draw_pyramid
from ...runs.display.style import (
    BLUE,
    GREY,
    VERMILION,
    one_to_one,
    panels,
    short_label,
    thousands,
)
from ...runs.result import Result

_MOST_NAMED = 40
_MOST_PYRAMIDS = 6
_COMPARED = ("reindeer", "lichen_kg_ha")


def figures(result: Result) -> dict[str, Figure]:
    """The comparison and the first few pyramids; none if no district was solved."""
    rows = result.rows
    if rows["reindeer"].isna().all():
        return {}
    crowded = len(rows) > _MOST_NAMED and rows["observed_reindeer"].notna().any()
    drawn = {"herds": _scatter(rows) if crowded else _by_name(rows)}
    names = rows["district"][rows["reindeer"] > 0]
    classes = result.tables["classes"].query("rank == 1")
    pyramids = [
        partial(draw_pyramid, classes[classes["district"] == name], f"District {short_label(name)}")
        for name in names[:_MOST_PYRAMIDS]
    ]
    if pyramids:
        part = first_of(len(pyramids), len(names))
        drawn["pyramids"] = grid(pyramids, 3, f"The optimal herd in autumn{part}")
    return drawn


def _by_name(rows: pd.DataFrame) -> Figure:
    shown = rows.head(_MOST_NAMED)
    figure, both = panels(2, height=1.4 + 0.2 * len(shown))
    places = range(len(shown))
    for axes, column in zip(both, _COMPARED, strict=True):
        optimal, observed = shown[column], shown[f"observed_{column}"]
        axes.hlines(places, optimal, observed, color=GREY, linewidth=0.8)
        axes.plot(optimal, places, "o", color=BLUE, label="Optimal")
        if rows[[f"observed_{name}" for name in _COMPARED]].notna().any(axis=None):
            axes.plot(observed, places, "x", color=VERMILION, label="Today")
        axes.set(xlabel=QUANTITIES[column], ylim=(len(shown) - 0.4, -0.6), yticks=[])
        axes.set_xlim(0, 1.08 * max(optimal.max(), observed.max(), 1, key=np.nan_to_num))
        axes.locator_params(axis="x", nbins=5)
        thousands(axes, "x")
    labels = [
        short_label(name) + ("" if status == "optimal" else f" ({status})")
        for name, status in zip(shown["district"], shown["status"], strict=True)
    ]
    both[0].set_yticks(places, labels)
    both[0].grid(False, axis="y")
    both[0].set_ylabel(f"District{first_of(len(shown), len(rows))}")
    figure.legend(*both[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def _scatter(rows: pd.DataFrame) -> Figure:
    figure, both = panels(2, height=4)
    for axes, column in zip(both, _COMPARED, strict=True):
        one_to_one(axes, rows[column], rows[f"observed_{column}"])
        axes.collections[0].set(sizes=[6], alpha=0.5, rasterized=True)
        axes.set(title=QUANTITIES[column], xlabel="Optimal", ylabel="Today")
        axes.locator_params(nbins=5)
    figure.suptitle(f"{rows['reindeer'].count():,} of {len(rows):,} districts solved")
    return figure
