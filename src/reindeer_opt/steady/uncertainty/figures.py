"""Figures of `uncertainty`: the optimal herds' intervals, the draws and the profiles."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.style import (
    BLUE,
    GREY,
    SKY,
    VERMILION,
    panels,
    parameter_label,
    short_label,
    thousands,
)
from ...runs.result import Result

_MOST_DISTRICTS = 60


def figures(result: Result) -> dict[str, Figure]:
    """Each figure for which there is something to draw."""
    drawn = {}
    if result.rows["reindeer_low"].notna().any():
        drawn["herd_intervals"] = _herd_intervals(result.rows)
    if result.tables["draws"]["modeling_efficiency"].notna().any():
        drawn["draws"] = _draws(result.tables["draws"], result.tables["intervals"])
    if result.tables["profiles"]["in_sample_efficiency"].notna().any():
        drawn["profiles"] = _profiles(result.tables["profiles"])
    return drawn


def _herd_intervals(rows: pd.DataFrame) -> Figure:
    shown = rows.head(_MOST_DISTRICTS)
    figure, (axes,) = panels(width=6.5, height=1.5 + 0.2 * len(shown))
    places = range(len(shown))
    low, high = shown["reindeer_low"], shown["reindeer_high"]
    axes.hlines(places, low, high, color=SKY, linewidth=5, label="95% interval")
    axes.plot(shown["reindeer"], places, "o", color=BLUE, markersize=4, label="Optimal herd")
    axes.plot(shown["observed_reindeer"], places, "x", color=VERMILION, label="Corrected count")
    axes.set_yticks(places, [short_label(name) for name in shown["district"]])
    part = f" (first {len(shown)} of {len(rows)})" if len(rows) > len(shown) else ""
    axes.set(xlabel="Winter herd, animals", ylabel=f"District{part}")
    axes.set(xlim=(0, None), ylim=(len(shown) - 0.4, -0.6))
    thousands(axes, "x")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def _draws(draws: pd.DataFrame, intervals: pd.DataFrame) -> Figure:
    figure, row = panels(len(intervals), width=2.2, height=2.6)
    for axes, interval in zip(row, intervals.itertuples(), strict=True):
        values = draws[interval.quantity].dropna()
        # A few wild draws would squeeze all others into one bar.
        margin = 0.25 * (interval.high - interval.low)
        values = values.clip(interval.low - margin, interval.high + margin).round(6)
        axes.hist(values, bins=20, color=SKY)
        axes.axvline(interval.estimate, color=BLUE, label="Estimate")
        axes.axvline(interval.low, color=GREY, linestyle="--", label="95% interval")
        axes.axvline(interval.high, color=GREY, linestyle="--")
        _name_quantity(axes, interval.quantity)
    row[0].set_ylabel("Draws")
    figure.supxlabel(
        "The end bars also hold any draws that lie beyond them.", fontsize=8, color=GREY
    )
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def _profiles(profiles: pd.DataFrame) -> Figure:
    quantities = list(profiles.groupby("quantity", sort=False))
    figure, row = panels(len(quantities), width=max(2.4, 6 / len(quantities)), height=2.8)
    for axes, (quantity, points) in zip(row, quantities, strict=True):
        axes.plot(points["value"], points["in_sample_efficiency"], label="Others refitted")
        least = points["least_efficiency"].iloc[0]
        axes.axhline(least, color=GREY, linestyle="--", label="Rejected below this, at 5%")
        _name_quantity(axes, quantity)
    row[0].set_ylabel("Efficiency in sample")
    figure.legend(*row[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def _name_quantity(axes: Axes, quantity: str) -> None:
    if quantity == "modeling_efficiency":
        axes.set_xlabel("Held-out efficiency")
    elif quantity in ("winter", "summer"):
        axes.set_xlabel(f"{quantity.capitalize()} wastage,\ntimes intake")
    else:
        dotted = quantity if "." in quantity else f"wastage.{quantity}"
        axes.set_xlabel(parameter_label(dotted, letters=24))
