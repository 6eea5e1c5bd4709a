"""Figures of `capacity`: the holding and target herds beside today's, and the lichen's paths."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, by_year, first_of, grid
from ...runs.display.plots import herd_ranges
from ...runs.display.style import BLUE, GREEN, GREY, short_label
from ...runs.result import Result

_MOST_PATHS = 20


def figures(result: Result) -> dict[str, Figure]:
    """Each figure for which there is something to draw."""
    rows, summary, drawn = result.rows, result.summary, {}
    if rows["holding_herd"].notna().any():
        drawn["holding_herds"] = herd_ranges(rows, "holding_herd", "Holding herd", "95% interval")
    if "target_herd" in rows and rows["target_herd"].notna().any():
        label = f"Herd for {summary['lichen_target_kg_ha']:,.0f} kg/ha in {summary['years']} years"
        drawn["target_herds"] = herd_ranges(rows, "target_herd", label, "95% interval")
    names = result.tables["paths"]["district"].unique()
    if paths := [partial(_draw_lichen, result, name) for name in names[:_MOST_PATHS]]:
        title = f"The lichen, with 95% intervals{first_of(len(paths), len(names))}"
        drawn["paths"] = grid(paths, 4, title)
    return drawn


def _draw_lichen(result: Result, name: str, axes: Axes) -> None:
    paths, summary = result.tables["paths"], result.summary
    past = result.tables.get("past", paths[:0])
    past, path = past[past["district"] == name], paths[paths["district"] == name]
    row, target_kg_ha = result.rows.set_index("district").loc[name], summary["lichen_target_kg_ha"]
    years = path["year"] + (past["year"].max() if len(past) else 0)
    if len(past):
        # Empty rows break the band where the years between two surveys cannot be hindcast.
        past = past.set_index("year").reindex(range(past["year"].min(), past["year"].max() + 1))
        _draw_band(axes, past.index.to_series(), past, GREY, "Fitted past")
        seen = past["survey_kg_ha"]
        errors = [seen - past["survey_kg_ha_low"], past["survey_kg_ha_high"] - seen]
        axes.errorbar(past.index, seen, errors, fmt="o", color="black", ms=3, lw=1, label="Surveys")
    if pd.notna(row["final_lichen_kg_ha"]):
        label = "Today's herd" if summary["herd"] is None else f"{summary['herd']:,.0f} animals"
        _draw_band(axes, years, path, BLUE, label)
    if target_kg_ha is not None:
        label = "No animals" if pd.isna(row["target_herd"]) else "Target herd"
        axes.plot(years, path["lichen_at_target_herd_kg_ha"], "--", color=GREEN, label=label)
        axes.plot(years.iloc[-1], target_kg_ha, "*", color=GREEN, label="Target")
    title = f"District {short_label(name)}"
    by_year(axes, title, "Year" if len(past) else "Years from today")
    axes.set_ylabel(QUANTITIES["lichen_kg_ha"])
    axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(fontsize=7, loc="upper left", ncols=3, columnspacing=1, handlelength=1.5)


def _draw_band(axes: Axes, years: pd.Series, lichen: pd.DataFrame, colour: str, label: str) -> None:
    axes.plot(years, lichen["lichen_kg_ha"], color=colour, label=label)
    ends = lichen["lichen_kg_ha_low"], lichen["lichen_kg_ha_high"]
    axes.fill_between(years, *ends, color=colour, alpha=0.2, linewidth=0)
