"""The plots that only the report has."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ..display.layout import Panel, by_year, from_zero
from ..display.style import BLUE, GREEN, GREY, VERMILION, thousands
from .contents import FIXED_LICHEN, DistrictCurves

_LEGEND: dict[str, Any] = {"fontsize": 8, "frameon": True, "edgecolor": "#BBBBBB"}


def revenue_curve(curve: pd.DataFrame, optimum: Mapping[str, Any]) -> Panel:
    """The steady revenue at each level of lichen, with the optimum and the last survey."""
    surveyed = optimum["observed_lichen_kg_ha"]
    description = (
        f"Net revenue against lichen. The optimum is {optimum['net_revenue_eur']:,.0f} € a year at "
        f"{optimum['lichen_kg_ha']:,.0f} kg/ha."
    ) + ("" if pd.isna(surveyed) else f" The last survey found {surveyed:,.0f} kg/ha.")
    return Panel(description, partial(_draw_curve, curve, optimum))


def _draw_curve(curve: pd.DataFrame, optimum: Mapping[str, Any], axes: Axes) -> None:
    levels, revenue = curve[FIXED_LICHEN], curve["net_revenue_eur"]
    axes.plot(levels, revenue, ".-", color=GREY, markersize=3, linewidth=1.2)
    best = optimum["lichen_kg_ha"], optimum["net_revenue_eur"]
    axes.plot(*best, "o", color=BLUE, markersize=7, label="Optimum", zorder=4)
    if pd.notna(surveyed := optimum["observed_lichen_kg_ha"]):
        axes.axvline(surveyed, color=VERMILION, linestyle="--", linewidth=1.2, label="Last survey")
        there = levels == surveyed
        axes.plot(levels[there], revenue[there], "D", color=VERMILION, markersize=5)
    axes.set(title="Net revenue, € a year", xlabel="Lichen kept at, kg/ha", xlim=(0, None))
    axes.locator_params(axis="x", nbins=5)
    thousands(axes, "x")
    from_zero(axes)
    axes.legend(**_LEGEND)


def hindcast(
    curves: DistrictCurves, held_out: pd.DataFrame | None, surveys: Sequence[Mapping[str, Any]]
) -> Panel:
    """The lichen that the model gives from the counted herds, beside the surveys."""
    last = curves.hindcast.iloc[-1]
    surveyed = {survey["year"]: survey["lichen_kg_ha"] for survey in surveys}
    description = (
        f"Lichen by year. For {last['year']:.0f} the hindcast gives {last['lichen_kg_ha']:,.0f} "
        f"kg/ha, and the survey found {surveyed[last['year']]:,.0f}."
    )
    return Panel(description, partial(_draw_hindcast, curves, held_out, surveyed))


def _draw_hindcast(
    curves: DistrictCurves, held_out: pd.DataFrame | None, surveyed: Mapping[int, float], axes: Axes
) -> None:
    axes.plot(list(surveyed), list(surveyed.values()), "D", color=VERMILION, ms=5, zorder=4)
    legend = {"Survey": axes.lines[0]}
    for label, paths, column, colour, dashes in (
        ("Hindcast", curves.hindcast, "lichen_kg_ha", BLUE, "-"),
        ("Other districts' wastage", held_out, "predicted_lichen_kg_ha", GREY, "--"),
    ):
        for _, path in () if paths is None else paths.groupby("from_year"):
            (legend[label],) = axes.plot(path["year"], path[column], dashes, color=colour)
    if fit := curves.fitted_lichen:
        best, low, high, _ = zip(*fit.values(), strict=True)
        axes.fill_between(list(fit), low, high, color=GREEN, alpha=0.15, linewidth=0)
        (legend["Fitted to the surveys"],) = axes.plot(list(fit), best, color=GREEN)
    by_year(axes, "Lichen, kg/ha", "Year")
    axes.legend(legend.values(), legend, **_LEGEND)
