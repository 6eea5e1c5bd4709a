"""Compute what a report shows: the default study, and what a saved optimum lacks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...districts.records import District
from ...estimation.biologies import GROWTH
from ...estimation.hindcast import hindcast_path
from ...estimation.intervals import intervals_of
from ...model.algebra import FLOATS
from ...model.values import Values
from ...optimization.limits import lichen_ceiling_kg_ha
from ...optimization.steady.series import Step, continuation
from ...results.steady_tables import district_rows, steady_frame
from ...study.study import Study
from ..capacity.answer import compute_capacity
from ..estimate.answer import compute_estimate
from ..optimize.answer import compute_optimize
from ..sensitivity.answer import compute_sensitivity
from ..uncertainty.answer import compute_uncertainty
from ..validate.answer import compute_validate
from .contents import FIXED_LICHEN, Contents, Extras, Run, wastage_form

MOST_PAGES = 50
_MOST_FOLDS = 200
# With fewer, a bootstrap draw is often one district alone, which cannot be cross-validated.
_LEAST_RESAMPLED = 6
_LEVELS = 12


def default_study(
    study: Study, chosen: Sequence[District], *, draws: int, samples: int, seed: int
) -> Contents:
    """Optimize the `chosen` districts, and add all that the data can support."""
    names = [district.name for district in chosen]
    best = compute_optimize(study, names)
    contents = Contents([Run("optimize", best)])
    fitted = add_estimate(contents, study, "estimate")
    if 0 < fitted < _LEAST_RESAMPLED:
        contents.left_out.append(
            f"There are no intervals. They need at least {_LEAST_RESAMPLED} districts with surveys "
            f"and counts, and these data have {fitted}."
        )
    if any(each.surveys for each in chosen):
        contents.runs.append(Run("capacity", compute_capacity(study, names)))
    if any(each.surveys and each.full_counts for each in chosen):
        contents.runs.append(Run("validate", compute_validate(study, names[:MOST_PAGES])))
    paged = best.rows.head(MOST_PAGES)
    if solved := list(paged["district"][paged["status"] == "optimal"]):
        contents.runs.append(Run("sensitivity", compute_sensitivity(study, solved, samples, seed)))
        if fitted >= _LEAST_RESAMPLED:
            form = wastage_form(study.parameters)
            intervals = compute_uncertainty(study, solved, draws, seed, form)
            contents.runs.append(Run("uncertainty", intervals))
    if len(chosen) > MOST_PAGES:
        contents.left_out.append(
            f"Intervals and the sensitivity study cover only the first {MOST_PAGES} districts."
        )
    return contents


def add_estimate(contents: Contents, study: Study, label: str) -> int:
    """Cross-validate the wastage, or say why not. Return the number of districts fitted."""
    usable = len({each.district.name for each in intervals_of(study.dataset.districts)[0]})
    if usable < 2:
        contents.left_out.append(
            "There are no validation plots and no intervals. They need at least two districts with "
            "two lichen surveys and counts for a third of the years between, and these data have "
            f"{'one' if usable else 'none'}."
        )
    elif usable > _MOST_FOLDS:
        contents.left_out.append(
            f"There are no validation plots and no intervals, since fitting {usable:,} districts "
            "takes long. Saved runs of estimate and uncertainty would add them."
        )
    else:
        fitted = compute_estimate(study, wastage=wastage_form(study.parameters))
        contents.runs.append(Run(label, fitted))
        return usable
    return 0


def add_pages(contents: Contents, study: Study) -> None:
    """Compute the revenue curve and the hindcast of each district that gets a page."""
    lead = contents.lead.result
    names = list(lead.rows["district"][:MOST_PAGES])
    regimes = lead.tables["regimes"].query("reindeer > 0")
    tasks = [
        (
            district,
            study.values(district),
            list(regimes["lichen_kg_ha"][regimes["district"] == district.name]),
        )
        for district in study.select(names)
    ]
    hindcasts = [
        _hindcast(study.history(each).district, study.history(each).p | {GROWTH: p[GROWTH]})
        for each, p, _ in tasks
    ]
    curves = study.run(_revenue_curve, tasks, "Revenue against lichen")
    contents.extras = {
        name: Extras(curve, *hindcast)
        for name, curve, hindcast in zip(names, curves, hindcasts, strict=True)
    }
    if len(lead.rows) > MOST_PAGES:
        contents.left_out.append(
            f"Only the first {MOST_PAGES} of the {len(lead.rows):,} districts have a page of their "
            "own. Choose others with --district."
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


def _hindcast(district: District, p: Values) -> tuple[pd.DataFrame, str]:
    """The lichen between the surveys with the wastage in `p` as it stands, with nothing fitted."""
    intervals, gaps = intervals_of([district])
    rows = [
        (interval.opening.year, year, lichen_kg_ha)
        for interval in intervals
        for year, lichen_kg_ha in enumerate(
            hindcast_path(interval, p, FLOATS), interval.opening.year
        )
    ]
    return pd.DataFrame(rows, columns=["from_year", "year", "lichen_kg_ha"]), " ".join(gaps[:3])
