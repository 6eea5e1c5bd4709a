"""Figures of `validate`: all districts' calves and lichen, and each district's own years."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, Panel, by_year, grid
from ...runs.display.style import BLUE, GREY, VERMILION, one_to_one, short_label
from ...runs.result import Result
from . import calf_columns

_MOST_DISTRICTS = 40
_TITLES = {
    "calves_per_adult": "Calves per adult",
    "survival": "Adults in autumn over the winter herd",
    "reindeer": QUANTITIES["reindeer"],
    "lichen_kg_ha": QUANTITIES["lichen_kg_ha"],
}


def figures(result: Result) -> dict[str, Figure]:
    """The overview, and a figure for each of the first districts, numbered by its row."""
    biology, drawn = result.summary["biology"], {}
    if overview := _overview(result):
        drawn["districts"] = grid(overview, 2, f"The {biology} biology against the records")
    for place, row in enumerate(result.rows.head(_MOST_DISTRICTS).to_dict("records"), start=1):
        if shown := district_panels(result, row["district"]):
            title = f"District {short_label(row['district'])}, {biology} biology: {row['verdict']}"
            drawn[f"district_{place}"] = grid(shown, 2, title)
    return drawn


def report_panels(result: Result) -> list[Panel]:
    """One district's own years, or else all districts' means."""
    rows = result.rows
    return (
        district_panels(result, rows["district"].iloc[0]) if len(rows) == 1 else _overview(result)
    )


def district_panels(result: Result, district: str) -> list[Panel]:
    """The records beside the model, for each quantity that could be tested."""
    years = result.tables["years"]
    years = years[years["district"] == district]
    return [
        Panel(f"{title}, recorded and modelled, by year.", partial(_draw_years, years, name))
        for name, title in _TITLES.items()
        if all(years[f"{kind}_{name}"].notna().any() for kind in ("observed", "predicted"))
    ]


def _overview(result: Result) -> list[Panel]:
    counted, predicted = (result.rows[name] for name in calf_columns(result))
    rows = result.rows.assign(
        observed_calves_per_adult=counted, predicted_calves_per_adult=predicted
    )
    return [
        Panel(
            f"{_TITLES[name]}: each district's records against the model.",
            partial(_draw_all, rows, name),
        )
        for name in ("calves_per_adult", "lichen_kg_ha")
        if rows[f"predicted_{name}"].notna().any()
    ]


def _draw_all(rows: pd.DataFrame, name: str, axes: Axes) -> None:
    labels = rows["district"] if len(rows) <= _MOST_DISTRICTS else ()
    one_to_one(axes, rows[f"predicted_{name}"], rows[f"observed_{name}"], labels)
    axes.set(title=_TITLES[name], xlabel="Model", ylabel="Records")
    axes.locator_params(nbins=5)


def _draw_years(years: pd.DataFrame, name: str, axes: Axes) -> None:
    model = years.dropna(subset=f"predicted_{name}")
    fitted = years.set_index("year").get(f"fitted_{name}", pd.Series()).dropna()
    style, label = ("o", "Predicted before the survey") if len(fitted) else (".-", "Model")
    axes.plot(model["year"], model[f"predicted_{name}"], style, color=BLUE, label=label)
    if len(fitted):
        axes.plot(fitted, "--", color=GREY, label="Fitted to the surveys")
    label = "Corrected count" if name == "reindeer" else "Recorded"
    axes.plot(years["year"], years[f"observed_{name}"], "x", color=VERMILION, label=label)
    if name == "reindeer":
        axes.plot(years["year"], years["counted_reindeer"], "+", color=GREY, label="As counted")
    by_year(axes, _TITLES[name], "Autumn")
    axes.legend(fontsize=7)
