"""Figures of `capacity`: the holding and target herds beside today's, and the lichen's paths."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, Panel, by_year, first_of, grid
from ...runs.display.plots import herd_ranges
from ...runs.display.style import BLUE, GREEN, GREY, short_label
from ...runs.result import Result

_MOST_PATHS = 20
_MOST_REPORTED_PATHS = 3


def figures(result: Result) -> dict[str, Figure]:
    """Each figure for which there is something to draw."""
    rows, summary, drawn = result.rows, result.summary, {}
    if rows["holding_herd"].notna().any():
        drawn["holding_herds"] = herd_ranges(rows, "holding_herd", "Holding herd", "95% interval")
    if "target_herd" in rows and rows["target_herd"].notna().any():
        label = f"Herd for {summary['lichen_target_kg_ha']:,.0f} kg/ha in {summary['years']} years"
        drawn["target_herds"] = herd_ranges(rows, "target_herd", label, "95% interval")
    paths = path_panels(result, _MOST_PATHS)
    if paths:
        part = first_of(len(paths), result.tables["paths"]["district"].nunique())
        drawn["paths"] = grid(paths, 4, f"The lichen, with 95% intervals{part}")
    return drawn


def report_panels(result: Result) -> list[Panel]:
    """The paths, if there are only a few districts. The section's table has every path's end."""
    few = len(result.rows) <= _MOST_REPORTED_PATHS
    return path_panels(result, _MOST_REPORTED_PATHS) if few else []


def path_panels(result: Result, most: int) -> list[Panel]:
    """The lichen's past and future in each of the first districts that has a path."""
    paths, rows = result.tables["paths"], result.rows.set_index("district", drop=False)
    past, target = result.tables.get("past", paths[:0]), result.summary["lichen_target_kg_ha"]
    panels = []
    for name in paths["district"].unique()[:most]:
        row = rows.loc[name]
        before, after = (table[table["district"] == name] for table in (past, paths))
        description = f"The lichen by year, from {row['start_lichen_kg_ha']:,.0f} kg/ha today"
        if pd.notna(row["path_herd"]):
            description += (
                f" to {row['final_lichen_kg_ha']:,.0f} with {row['path_herd']:,.0f} animals"
            )
        panels.append(Panel(f"{description}.", partial(_draw_lichen, before, after, row, target)))
    return panels


def _draw_lichen(
    past: pd.DataFrame, path: pd.DataFrame, row: pd.Series, target_kg_ha: float | None, axes: Axes
) -> None:
    years = path["year"] + (past["year"].max() if len(past) else 0)
    if len(past):
        # Empty rows break the band where the years between two surveys cannot be hindcast.
        past = past.set_index("year").reindex(range(past["year"].min(), past["year"].max() + 1))
        _draw_band(axes, past.index.to_series(), past, GREY, "Fitted past")
        seen = past["survey_kg_ha"]
        errors = [seen - past["survey_kg_ha_low"], past["survey_kg_ha_high"] - seen]
        axes.errorbar(past.index, seen, errors, fmt="o", color="black", ms=3, lw=1, label="Surveys")
    if pd.notna(row["path_herd"]):
        _draw_band(axes, years, path, BLUE, f"{row['path_herd']:,.0f} animals")
    if target_kg_ha is not None:
        herd = row["target_herd"]
        label = "No animals" if pd.isna(herd) else f"{herd:,.0f} animals"
        axes.plot(years, path["lichen_at_target_herd_kg_ha"], "--", color=GREEN, label=label)
        axes.plot(years.iloc[-1], target_kg_ha, "*", color=GREEN, label="Target")
    title = f"District {short_label(row['district'])}"
    by_year(axes, title, "Year" if len(past) else "Years from the start")
    axes.set_ylabel(QUANTITIES["lichen_kg_ha"])
    axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(fontsize=7, loc="upper left", ncols=3, columnspacing=1, handlelength=1.5)


def _draw_band(axes: Axes, years: pd.Series, lichen: pd.DataFrame, colour: str, label: str) -> None:
    axes.plot(years, lichen["lichen_kg_ha"], color=colour, label=label)
    ends = lichen["lichen_kg_ha_low"], lichen["lichen_kg_ha_high"]
    axes.fill_between(years, *ends, color=colour, alpha=0.2, linewidth=0)
