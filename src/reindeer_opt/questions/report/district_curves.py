"""The curves of each district's page: revenue against lichen, and the lichen's past."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...districts.records import District
from ...estimation.biologies import PAPER
from ...estimation.hindcast import hindcast_path
from ...estimation.history import DistrictHistory
from ...model.algebra import FLOATS
from ...model.values import Values
from ...optimization.limits import lichen_ceiling_kg_ha
from ...optimization.steady.series import Step, continuation
from ...results.steady_tables import district_rows, steady_frame
from ...study.study import Study
from ...wording import Caution
from .contents import FIXED_LICHEN, MOST_PAGES, Contents, DistrictCurves

_LEVELS = 12


def add_curves(contents: Contents, study: Study) -> None:
    """Compute the curves of each district that gets a page."""
    lead = contents.lead.result
    districts = study.select(list(lead.rows["district"][:MOST_PAGES]))
    regimes = lead.tables["regimes"].query("reindeer > 0")
    # The recorded fit keeps a curve on its optimum, even if an earlier release made that fit.
    tasks = [
        (
            each,
            study.under(PAPER).values(each) | lead.run.get("fitted", {}).get(each.name, {}),
            list(regimes["lichen_kg_ha"][regimes["district"] == each.name]),
        )
        for each in districts
    ]
    revenues = study.run(_revenue_curve, tasks, "Revenue against lichen")
    pasture = study.under((contents.companion("capacity") or contents.lead).biology)
    for district, revenue in zip(districts, revenues, strict=True):
        history = study.history(district)
        is_fitted = pasture.biology != PAPER and history.intervals
        contents.curves[district.name] = DistrictCurves(
            revenue,
            _hindcast_table(history),
            " ".join(history.gaps[:3]),
            pasture.pasture(district).past_lichen() if is_fitted else {},
        )
    if len(lead.rows) > MOST_PAGES:
        contents.left_out.append(
            Caution(
                f"Only the first {MOST_PAGES} of the {len(lead.rows):,} districts have a page of "
                "their own. Choose others with --district."
            )
        )


def _revenue_curve(task: tuple[District, Values, list[float]]) -> pd.DataFrame:
    district, p, optima_kg_ha = task
    levels = _lichen_levels(optima_kg_ha, district.observed_lichen_kg_ha, p) if optima_kg_ha else []
    steps = [Step(district, {FIXED_LICHEN: level}) for level in levels]
    rows = [
        district_rows(district, found, p | step.changes)[0] | dict(step.changes)
        for step, found in zip(steps, continuation(p, steps), strict=True)
    ]
    return steady_frame(rows, [FIXED_LICHEN])


def _lichen_levels(optima: Sequence[float], observed: float | None, p: Values) -> list[float]:
    """Levels from the floor to well past the optimum, closest where the curve bends most."""
    floor, ceiling = p["lichen.floor_kg_ha"], 0.95 * lichen_ceiling_kg_ha(p)
    top = min(max(2.5 * max(optima), 1.2 * (observed or 0), 1000), ceiling)
    spaced = floor + (top - floor) * np.linspace(0, 1, _LEVELS) ** 1.6
    marked = [level for level in (*optima, observed or 0) if floor < level < ceiling]
    return sorted({floor, *map(float, spaced[1:].round()), *marked})


def _hindcast_table(history: DistrictHistory) -> pd.DataFrame:
    rows = [
        (each.opening.year, year, lichen_kg_ha)
        for each in history.intervals
        for year, lichen_kg_ha in enumerate(
            hindcast_path(each, history.p, FLOATS), each.opening.year
        )
    ]
    return pd.DataFrame(rows, columns=["from_year", "year", "lichen_kg_ha"])
