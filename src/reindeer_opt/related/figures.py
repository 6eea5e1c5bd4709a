"""Figure of a related model's run: its population, and what drives it, year by year."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..runs.display.layout import by_year, grid, lone_marker
from ..runs.display.style import BLUE, GREY, SKY
from ..runs.result import Result

# Each model has some of these columns.
_TITLES = {
    "population": "Population",
    "pups": "Pups",
    "births": "Births",
    "born": "Births",
    "pup_mortality": "Pup mortality, share",
    "starved": "Deaths by starvation",
    "need_met": "Energy need met, share",
    "vegetation_kg_ha": "Vegetation, kg/ha",
    "winter_browse_kg": "Winter browse, kg",
}


def figures(result: Result) -> dict[str, Figure]:
    """The yearly path; with replicates, their median and range."""
    rows = result.rows
    if rows.empty:
        return {}
    shown = [
        partial(_draw, rows, column)
        for column in _TITLES
        if column in rows and rows[column].notna().any()
    ]
    runs = f", {rows['run'].nunique():,} runs" if "run" in rows else ""
    title = f"The {result.summary['model']} model{runs}"
    return {"population": grid(shown, 2 if len(shown) == 4 else 3, title)}


def _draw(rows: pd.DataFrame, column: str, axes: Axes) -> None:
    years = rows[column].astype(float).groupby(rows["year"])
    median = years.median()
    axes.plot(median, color=BLUE, marker=lone_marker(len(median)), label="Median", zorder=3)
    if "run" in rows:
        ends = years.min(), years.max()
        axes.fill_between(median.index, *ends, color=SKY, alpha=0.45, lw=0, label="All runs")
        first = rows[rows["run"] == rows["run"].iloc[0]]
        axes.plot(first["year"], first[column], color=GREY, linewidth=0.6, label="First run")
        if column == "population":
            axes.legend()
    by_year(axes, _TITLES[column], "Year")
