"""Figures of `estimate`: the fitted wastage, and the held-out predictions."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ...inputs.parameters.reindeer import WASTAGE_NAMES
from ...model.algebra import ARRAYS
from ...model.lichen import wastage
from ...model.values import Values
from ...runs.display.plots import draw_biomass, draw_change
from ...runs.display.style import BLUE, SKY, panels, thousands
from ...runs.result import Result
from ..columns import wastage_words


def figures(result: Result) -> dict[str, Figure]:
    """The wastage lines and the held-out predictions; none if every fold failed."""
    if result.rows["predicted_lichen_kg_ha"].isna().all():
        return {}
    # A result does not hold a user's own function, so that cannot be drawn.
    has_lines = "wastage" not in (result.run.get("processes") or ())
    return {
        **({"wastage": _wastage(result)} if has_lines else {}),
        "validation": _validation(result),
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
