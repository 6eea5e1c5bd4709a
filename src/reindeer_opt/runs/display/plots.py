"""Plots that several commands draw."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from .layout import QUANTITIES, first_of
from .style import BLUE, ORANGE, SKY, VERMILION, one_to_one, panels, short_label, thousands

_MOST_DISTRICTS = 60


def herd_ranges(rows: pd.DataFrame, herd: str, herd_label: str, range_label: str) -> Figure:
    """The column `herd` between its `_low` and `_high`, beside the observed herd."""
    shown = rows.head(_MOST_DISTRICTS)
    figure, (axes,) = panels(width=7, height=1.5 + 0.2 * len(shown))
    places, ends = range(len(shown)), (shown[f"{herd}_low"], shown[f"{herd}_high"])
    axes.hlines(places, *ends, color=SKY, linewidth=5, label=range_label)
    for column, look, label in (
        (herd, {"marker": "o", "color": BLUE, "markersize": 4}, herd_label),
        ("observed_reindeer", {"marker": "x", "color": VERMILION}, "Corrected count"),
    ):
        if shown[column].notna().any():
            axes.plot(shown[column], places, linestyle="", label=label)[0].set(**look)
    axes.set_yticks(places, map(short_label, shown["district"]))
    axes.set(xlabel=QUANTITIES["reindeer"], ylabel=f"District{first_of(len(shown), len(rows))}")
    axes.set(xlim=(0, None), ylim=(len(shown) - 0.4, -0.6))
    thousands(axes, "x")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def timeline(rows: pd.DataFrame) -> tuple[pd.Series, str]:
    """The horizontal axis and its label: calendar years, where a run has them."""
    if "calendar_year" in rows and rows["calendar_year"].notna().all():
        return rows["calendar_year"].astype(int), "Year"
    return rows["year"], "Years from the start"


def draw_biomass(axes: Axes, rows: pd.DataFrame) -> None:
    """Observed against held-out predicted lichen, from the rows of an estimate."""
    one_to_one(
        axes, rows["predicted_lichen_kg_ha"], rows["observed_lichen_kg_ha"], rows["district"]
    )
    axes.set(xlabel="Predicted lichen, kg/ha", ylabel="Observed lichen, kg/ha")


def draw_change(axes: Axes, rows: pd.DataFrame) -> None:
    """Observed against held-out predicted change in lichen, from the rows of an estimate."""
    predicted, observed = (
        rows[f"{kind}_lichen_kg_ha"] - rows["opening_lichen_kg_ha"]
        for kind in ("predicted", "observed")
    )
    one_to_one(axes, predicted, observed, rows["district"])
    axes.set(xlabel="Predicted change, kg/ha", ylabel="Observed change, kg/ha")
    axes.locator_params(nbins=5)


def draw_pyramid(classes: pd.DataFrame, title: str, axes: Axes) -> None:
    """One steady state's autumn herd by age and sex, split into kept and slaughtered."""
    widest = classes["before_slaughter"].max()
    present = classes[classes["before_slaughter"] > 1e-4 * widest]
    side, ages = np.where(present["sex"] == "female", -1, 1), present["age"]
    parts = {"Slaughtered": ("before_slaughter", ORANGE), "Kept": ("reindeer", BLUE)}
    for column, colour in parts.values():
        ends = side * present[column]
        bars = [
            [(0, age - 0.4), (end, age - 0.4), (end, age + 0.4), (0, age + 0.4)]
            for age, end in zip(ages, ends, strict=True)
        ]
        axes.add_collection(PolyCollection(bars, facecolors=colour))
    axes.axvline(0, color="white", linewidth=1.5)
    axes.set(xlim=(-1.08 * widest, 1.08 * widest), ylim=(-0.6, ages.max() + 0.6))
    axes.set(title=title, xlabel="← Females  |  Males →", ylabel="Age, years")
    axes.locator_params(axis="x", nbins=5, integer=True)
    axes.set_yticks(range(0, ages.max() + 1, 2))
    axes.xaxis.set_major_formatter(lambda tick, _: f"{abs(tick):,.10g}")
    handles = [Patch(color=colour, label=label) for label, (_, colour) in parts.items()]
    axes.legend(handles=handles, loc="upper right", handlelength=1, borderaxespad=0)
