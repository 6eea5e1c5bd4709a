"""Figures of `capacity`: the holding and target herds beside today's, and the lichen's paths."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...display.layout import QUANTITIES, Panel, by_year, first_of, grid
from ...display.plots import herd_ranges
from ...display.style import BLUE, GREEN, GREY, SKY, short_label
from ...results.result import Result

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
    if paths := path_panels(result, _MOST_PATHS):
        part = first_of(len(paths), result.tables["paths"]["district"].nunique())
        drawn["paths"] = grid(paths, 4, f"The lichen under a constant winter herd{part}")
    return drawn


def report_panels(result: Result) -> list[Panel]:
    """The paths, if there are only a few districts. The section's table has every path's end."""
    few = len(result.rows) <= _MOST_REPORTED_PATHS
    return path_panels(result, _MOST_REPORTED_PATHS) if few else []


def path_panels(result: Result, most: int) -> list[Panel]:
    """The lichen's path in each of the first districts that has one."""
    paths, rows = result.tables["paths"], result.rows.set_index("district", drop=False)
    panels = []
    for name in paths["district"].unique()[:most]:
        path, row = paths[paths["district"] == name], rows.loc[name]
        description = f"The lichen by year, from {row['start_lichen_kg_ha']:,.0f} kg/ha"
        if pd.notna(row["path_herd"]):
            description += (
                f" to {row['final_lichen_kg_ha']:,.0f} with {row['path_herd']:,.0f} animals"
            )
        target = result.summary["lichen_target_kg_ha"]
        panels.append(Panel(f"{description}.", partial(_draw_path, path, row, target)))
    return panels


def _draw_path(path: pd.DataFrame, row: pd.Series, target_kg_ha: float | None, axes: Axes) -> None:
    years = path["year"]
    if pd.notna(row["path_herd"]):
        axes.plot(years, path["lichen_kg_ha"], color=BLUE, label=f"{row['path_herd']:,.0f} animals")
        band = path["lichen_kg_ha_low"], path["lichen_kg_ha_high"]
        axes.fill_between(years, *band, color=SKY, alpha=0.35, linewidth=0, label="95% interval")
    if target_kg_ha is not None:
        herd = row["target_herd"]
        label = "No animals" if pd.isna(herd) else f"{herd:,.0f} animals"
        axes.plot(years, path["lichen_at_target_herd_kg_ha"], "--", color=GREEN, label=label)
        axes.plot(years.iloc[-1], target_kg_ha, "*", color=GREY, label="Target")
    by_year(axes, f"District {short_label(row['district'])}")
    axes.set_ylabel(QUANTITIES["lichen_kg_ha"])
    axes.set_ylim(top=1.2 * axes.get_ylim()[1])
    axes.legend(fontsize=7, loc="upper left", ncols=2)
