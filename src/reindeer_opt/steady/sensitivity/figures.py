"""Figures of `sensitivity`: the parameters that matter most, and the herds that they allow."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...runs.display.layout import first_of
from ...runs.display.plots import herd_ranges
from ...runs.display.style import BLUE, GREY, ORANGE, panels, parameter_label
from ...runs.result import Result

_MOST_PARAMETERS = 20


def figures(result: Result) -> dict[str, Figure]:
    """Each figure for which there is something to draw."""
    drawn = {}
    ranking = result.tables["ranking"].dropna(subset="effect_pct")
    if not ranking.empty:
        drawn["ranking"] = _ranking(ranking)
    if result.rows["reindeer_low"].notna().any():
        drawn["herd_ranges"] = herd_ranges(
            result.rows, "reindeer", "Optimal herd", "5% to 95% of samples"
        )
    return drawn


def _ranking(ranking: pd.DataFrame) -> Figure:
    shown = ranking.head(_MOST_PARAMETERS)
    figure, (axes,) = panels(width=8, height=1.4 + 0.34 * len(shown))
    places = np.arange(len(shown))
    for end, colour, shift in (("low", ORANGE, -0.2), ("high", BLUE, 0.2)):
        changes, label = shown[f"herd_change_at_{end}_pct"], f"At the {end} end of its range"
        axes.barh(places + shift, changes, 0.4, color=colour, label=label)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.set_yticks(places, [parameter_label(name, letters=55) for name in shown["parameter"]])
    axes.set(xlabel="Change in the optimal herd, %, mean of the districts")
    axes.set(ylabel=f"Parameter{first_of(len(shown), len(ranking), 'by effect')}")
    axes.set_ylim(len(shown) - 0.4, -0.6)
    figure.legend(loc="outside upper center", ncols=2)
    return figure
