"""Figures of `validate`: all districts' calves and lichen, or a few districts' own years."""

import pandas as pd
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, by_year
from ...runs.display.style import BLUE, GREEN, GREY, VERMILION, one_to_one, panels, short_label
from ...runs.result import Result

_MOST_DRAWN_ALONE = 3
_TITLES = {"calves_per_adult": "Calves per adult", "lichen_kg_ha": QUANTITIES["lichen_kg_ha"]}
_LINES = {
    "observed": ("Recorded", "x", VERMILION),
    "predicted": ("Predicted when held out", "o", BLUE),
    "forecast": ("Forecast from the early years", "-", GREEN),
    "fitted": ("Fitted to all surveys", "--", GREY),
}


def figures(result: Result) -> dict[str, Figure]:
    """Many districts share one figure. A few get one each, numbered by their rows."""
    years = result.tables["years"]
    tested = [name for name in _TITLES if years[f"predicted_{name}"].notna().any()]
    if not tested:
        return {}
    if len(result.rows) > _MOST_DRAWN_ALONE:
        return {"districts": _all_districts(years, tested)}
    return {
        f"district_{place}": _one_district(own, tested)
        for place, district in enumerate(result.rows["district"], start=1)
        if len(own := years[years["district"] == district])
    }


def _all_districts(years: pd.DataFrame, tested: list[str]) -> Figure:
    figure, all_axes = panels(len(tested), height=4.2)
    for axes, name in zip(all_axes, tested, strict=True):
        one_to_one(axes, years[f"predicted_{name}"], years[f"observed_{name}"])
        axes.set(title=_TITLES[name], xlabel="Predicted when held out", ylabel="Recorded")
        axes.locator_params(nbins=5)
    return figure


def _one_district(years: pd.DataFrame, tested: list[str]) -> Figure:
    figure, all_axes = panels(len(tested))
    for axes, name in zip(all_axes, tested, strict=True):
        for kind, (label, style, colour) in _LINES.items():
            values = years.set_index("year").get(f"{kind}_{name}", pd.Series()).dropna()
            if len(values):
                axes.plot(values, style, color=colour, markersize=4, label=label)
        if axes.lines:
            by_year(axes, _TITLES[name], "Autumn")
            axes.legend(fontsize=7)
    figure.suptitle(f"District {short_label(years['district'].iloc[0])}")
    return figure
