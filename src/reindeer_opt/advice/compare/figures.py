"""Figure of `compare`: each scenario under the district's own practice, and at the optimum."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.layout import Panel, by_year, first_of, grid
from ...runs.display.style import COLOURS, DASHES, legend, short_label, thousands
from ...runs.result import Result

_PANELS = (
    ("rows", "holding_herd_counted", "Holding herd, counted animals"),
    ("carrying_on", "lichen_kg_ha", "Own practice: lichen, kg/ha"),
    ("carrying_on", "net_revenue_eur", "Own practice: income, € a year"),
    ("rows", "reindeer", "Optimum: corrected herd"),
    ("rows", "lichen_kg_ha", "Optimum: lichen, kg/ha"),
    ("rows", "net_revenue_eur", "Optimum: revenue, € a year"),
    ("years", "reindeer", "Optimal plan: corrected herd"),
    ("years", "lichen_kg_ha", "Optimal plan: lichen, kg/ha"),
    ("years", "net_revenue_eur", "Optimal plan: revenue, € a year"),
)
"""The table, the column and the title. The rows are drawn as bars, and the years as lines."""


def figures(result: Result) -> dict[str, Figure]:
    """One figure, of the first district that has any answer."""
    answered = result.rows.dropna(subset=["reindeer", "holding_herd"], how="all")
    if answered.empty:
        return {}
    district, tables = answered["district"].iloc[0], {"rows": result.rows, **result.tables}
    shown, has_legend = [], False
    for table, column, title in _PANELS:
        if column not in tables.get(table, ()):
            continue
        rows = tables[table][tables[table]["district"] == district]
        if rows[column].isna().all():
            continue
        if table == "rows":
            shown.append(Panel(title, partial(_draw_bars, rows, column, title)))
        else:
            scenarios = result.summary["scenarios"]
            draw = partial(_draw_years, rows, scenarios, column, title, not has_legend)
            shown.append(Panel(title, draw))
            has_legend = True
    among = first_of(1, result.summary["districts"])
    return {"scenarios": grid(shown, 3, f"Scenarios in district {short_label(district)}{among}")}


def _draw_bars(rows: pd.DataFrame, column: str, title: str, axes: Axes) -> None:
    labels = list(map(short_label, rows["scenario"]))
    axes.barh(range(len(rows)), rows[column], color=COLOURS, tick_label=labels)
    axes.invert_yaxis()
    axes.set_title(title)
    axes.locator_params(axis="x", nbins=3)
    thousands(axes, "x")


def _draw_years(
    years: pd.DataFrame, scenarios: list[str], column: str, title: str, named: bool, axes: Axes
) -> None:
    for place, name in enumerate(scenarios):
        path = years[years["scenario"] == name]
        axes.plot(path["year"], path[column], DASHES[place % len(DASHES)], label=short_label(name))
    by_year(axes, title)
    if named:
        legend(axes)
