"""Figure of `compare`: the adjusted herd, the lichen and the income under each scenario."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.layout import by_year, first_of, grid
from ...runs.display.style import DASHES, legend, short_label
from ...runs.result import Result

_TITLES = {
    "winter_herd": "Adjusted winter herd, counted",
    "lichen_kg_ha": "Lichen, kg/ha",
    "income_eur": "Income, € a year",
}


def figures(result: Result) -> dict[str, Figure]:
    """One figure, of the first district that has a herd."""
    years = result.tables["adjusted"]
    if years.empty:
        return {}
    district = years["district"].iloc[0]
    years = years[years["district"] == district]
    shown = [partial(_draw, years, column) for column in _TITLES if years[column].notna().any()]
    among = first_of(1, result.rows["district"].nunique())
    return {"scenarios": grid(shown, 3, f"Scenarios in district {short_label(district)}{among}")}


def _draw(years: pd.DataFrame, column: str, axes: Axes) -> None:
    for place, (name, path) in enumerate(years.groupby("scenario", sort=False)):
        axes.plot(path["year"], path[column], DASHES[place % len(DASHES)], label=short_label(name))
    by_year(axes, _TITLES[column])
    if column == "winter_herd":
        legend(axes)
