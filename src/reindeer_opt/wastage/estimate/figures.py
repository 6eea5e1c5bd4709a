"""Figures of `estimate`: the fitted wastage, and the held-out predictions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...inputs.parameters.reindeer import WASTAGE_NAMES
from ...model.algebra import ARRAYS
from ...model.lichen import wastage
from ...model.values import Values
from ...runs.display.plots import draw_biomass, draw_change
from ...runs.display.style import BLUE, SKY, VERMILION, panels, short_label, thousands
from ...runs.result import Result
from ..columns import wastage_words

_MOST_PATHS = 40
_PATHS_ACROSS = 5


def figures(result: Result) -> dict[str, Figure]:
    """The wastage lines, the validation plots and the yearly paths; none if every fold failed."""
    if result.rows["predicted_lichen_kg_ha"].isna().all():
        return {}
    # A result does not hold a user's own function, so that cannot be drawn.
    has_lines = "wastage" not in (result.run.get("processes") or ())
    return {
        **({"wastage": _wastage(result)} if has_lines else {}),
        "validation": _validation(result),
        "paths": _paths(result.tables["paths"]),
    }


def _validation(result: Result) -> Figure:
    figure, (biomass, change) = panels(2, height=4)
    draw_biomass(biomass, result.rows)
    draw_change(change, result.rows)
    efficiency, r, change_r = (
        "undefined" if result.summary[name] is None else f"{result.summary[name]:.2f}"
        for name in ("modeling_efficiency", "pearson_r", "pearson_r_change")
    )
    biomass.set_title(f"Biomass: efficiency {efficiency}, r = {r}")
    change.set_title(f"Change: r = {change_r}")
    incomplete = "" if result.summary["complete"] else " (incomplete: some folds failed)"
    figure.suptitle(f"Held-out predictions with {wastage_words(result)}{incomplete}")
    return figure


def _wastage(result: Result) -> Figure:
    surveyed = result.rows[["opening_lichen_kg_ha", "observed_lichen_kg_ha"]].to_numpy()
    lichen_kg_ha = np.linspace(0, surveyed.max(initial=1000), 200)

    def line(season: str, values: Mapping[str, float]) -> np.ndarray:
        dotted = {f"wastage.{name}": values[name] for name in WASTAGE_NAMES}
        return np.asarray(wastage(season, lichen_kg_ha, Values(dotted), ARRAYS))

    label = "Wastage, times intake"
    if result.summary["wastage"] == "proportional":
        label = "Removal per demand and t/ha standing"
    figure, both = panels(2)
    folds = result.tables["folds"].query("status == 'converged'").to_dict("records")
    for axes, season in zip(both, ("winter", "summer"), strict=True):
        lines = np.column_stack([line(season, fold) for fold in folds])
        axes.plot(lichen_kg_ha, lines, color=SKY, linewidth=0.6)[0].set_label("Each fold")
        axes.plot(lichen_kg_ha, line(season, result.summary), color=BLUE, linewidth=2, label="Mean")
        axes.set(xlabel="Lichen, kg/ha", ylabel=label)
        axes.set(title=season.capitalize(), ylim=(0, 1.15 * lines.max() or 1))
        thousands(axes, "x")
    both[0].legend()
    return figure


def _paths(paths: pd.DataFrame) -> Figure:
    districts = list(paths.groupby("district", sort=False))
    shown = districts[:_MOST_PATHS]
    across = min(len(shown), _PATHS_ACROSS)
    figure, grid = panels(across, -(-len(shown) // across), width=max(2, 7 / across), height=1.8)
    for axes, (name, years) in zip(grid, shown, strict=False):
        for _, path in years.groupby("from_year"):
            axes.plot(path["year"], path["predicted_lichen_kg_ha"], color=BLUE)
        axes.plot(years["year"], years["observed_lichen_kg_ha"], "o", color=VERMILION, markersize=4)
        axes.set(title=short_label(name), ylim=(0, 1.1 * axes.get_ylim()[1]))
        axes.xaxis.set_major_locator(MaxNLocator(3, integer=True))
        thousands(axes)
    for axes in grid[len(shown) :]:
        axes.remove()
    part = f"; first {len(shown)} of {len(districts)} districts" if districts[len(shown) :] else ""
    figure.suptitle(f"Lichen, kg/ha: held-out predictions (lines) and surveys (points){part}")
    return figure
