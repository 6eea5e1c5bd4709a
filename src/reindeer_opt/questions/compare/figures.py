"""Figure of `compare`: the long run, the holding herd and the next ten years of each scenario."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...display.layout import QUANTITIES, Panel, by_year, first_of, grid
from ...display.style import COLOURS, DASHES, short_label, thousands
from ...results.result import Result

_BARS = {
    "reindeer": "Long-run herd, animals",
    "holding_herd": "Holding herd, animals",
    "net_revenue_eur": "Long-run net revenue, € a year",
}


def figures(result: Result) -> dict[str, Figure]:
    """One figure, of the first district that was solved."""
    if (solved := result.rows.dropna(subset="reindeer")).empty:
        return {}
    name, years = solved["district"].iloc[0], result.tables["years"]
    rows = result.rows[result.rows["district"] == name]
    shown = [Panel(title, partial(_draw_bars, rows, column)) for column, title in _BARS.items()]
    if len(years) and len(own := years[years["district"] == name]):
        shown += [
            Panel(title, partial(_draw_years, own, list(rows["scenario"]), column))
            for column, title in QUANTITIES.items()
        ]
    title = f"Scenarios in district {short_label(name)}{first_of(1, result.summary['districts'])}"
    return {"scenarios": grid(shown, 3, title)}


def _draw_bars(rows: pd.DataFrame, column: str, axes: Axes) -> None:
    places = range(len(rows))
    axes.barh(
        places, rows[column], color=COLOURS, tick_label=list(map(short_label, rows["scenario"]))
    )
    axes.invert_yaxis()
    axes.set_title(_BARS[column])
    axes.locator_params(axis="x", nbins=3)
    thousands(axes, "x")


def _draw_years(years: pd.DataFrame, scenarios: list[str], column: str, axes: Axes) -> None:
    for place, name in enumerate(scenarios):
        path = years[years["scenario"] == name]
        axes.plot(path["year"], path[column], DASHES[place % len(DASHES)], label=short_label(name))
    by_year(axes, QUANTITIES[column])
    if column == "reindeer":
        axes.legend()
