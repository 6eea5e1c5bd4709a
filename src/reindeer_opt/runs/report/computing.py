"""What a report computes for itself: the default study, and the parts of the district pages."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose

import numpy as np
import pandas as pd

from ...advice.capacity.answer import compute_capacity
from ...calibration.biologies import BIOLOGIES, PAPER
from ...calibration.history import DistrictHistory
from ...evidence.validate.answer import compute_validate
from ...inputs.records import District
from ...model.algebra import FLOATS
from ...model.hindcast import hindcast_path
from ...model.values import Values
from ...notes import Kind, Note, as_note
from ...steady.biology_tables import side_by_side
from ...steady.limits import lichen_ceiling_kg_ha
from ...steady.optimize.answer import compute_optimize
from ...steady.search import Step, continuation
from ...steady.sensitivity.answer import (
    checked_samples,
    compute_sensitivity,
    count_always_overstocked,
)
from ...steady.tables import district_rows, steady_frame
from ...steady.uncertainty.answer import compute_uncertainty
from ...steady.varying import wastage_form
from ...wastage.estimate.answer import compute_estimate
from ..biology_notes import biology_notes
from ..result import Result
from ..study import Study
from .contents import FIXED_LICHEN, MOST_PAGES, Contents, DistrictCurves, Run

_MOST_FOLDS = 200
_LEAST_TO_REFIT = 6
"""With fewer districts than this, the surveys say too little of the wastage to rest a herd on."""
LEAST_DRAWS = 2
_LICHEN_LEVELS = 12


def default_study(study: Study, chosen: Sequence[District], samples: int, seed: int) -> Contents:
    """Optimize the `chosen` districts, and add all that the data can support."""
    names = [district.name for district in chosen]
    checked_samples(samples, study, len(names[:MOST_PAGES]))
    best = compute_optimize(study, names)
    contents = Contents([Run("optimize", best)])
    fitted = _add_estimate(contents, study, "estimate")
    if 0 < fitted < _LEAST_TO_REFIT:
        contents.left_out.append(
            "There are no intervals, and the sensitivity study keeps the wastage as it is. Fitting "
            f"it again needs at least {_LEAST_TO_REFIT} districts with surveys and counts, and "
            f"these data have {fitted}."
        )
    if any(district.surveys for district in chosen):
        contents.runs.append(Run("capacity", compute_capacity(study, names)))
    if any(district.surveys and district.full_counts for district in chosen):
        contents.runs.append(Run("validate", compute_validate(study, names[:MOST_PAGES])))
    paged = best.rows.head(MOST_PAGES)
    if solved := list(paged["district"][paged["status"] == "optimal"]):
        can_refit = fitted >= _LEAST_TO_REFIT
        varied = compute_sensitivity(study, solved, samples, seed, refit_wastage=can_refit)
        contents.runs.append(Run("sensitivity", varied))
        if can_refit:
            contents.always_overstocked_unrefitted = count_always_overstocked(
                study, solved, samples, seed
            )
            contents.runs.append(Run("uncertainty", _herd_intervals(study, solved, seed)))
    if len(chosen) > MOST_PAGES:
        contents.left_out.append(
            f"Intervals and the sensitivity study cover only the first {MOST_PAGES} districts."
        )
    return contents


def _herd_intervals(study: Study, names: Sequence[str], seed: int) -> Result:
    """The run of `uncertainty` that the page needs. It shows nothing that rests on the draws."""
    result = compute_uncertainty(study, names, LEAST_DRAWS, seed, wastage_form(study.parameters))
    notes = [note for note in map(as_note, result.notes) if note.subject != "few draws"]
    return replace(result, notes=tuple(notes))


def _add_estimate(contents: Contents, study: Study, label: str) -> int:
    """Cross-validate the wastage, or say why not. Return the number of districts fitted."""
    intervals, _ = study.intervals(study.dataset.districts)
    usable = len({interval.district.name for interval in intervals})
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


def add_district_parts(contents: Contents, study: Study, is_saved: bool) -> None:
    """Compute what the district pages and the findings need beyond the leading run."""
    lead = contents.lead
    if is_saved and lead.result.run.get("processes"):
        contents.left_out.append(
            "The districts have no pages, since those need the Python functions that the run used. "
            "Give the same processes to report itself, without saved runs."
        )
    elif lead.command == "optimize":
        if is_saved and not contents.of("estimate"):
            _add_estimate(contents, study, f"estimate on the data of {lead.label}")
        add_curves(contents, study)
        _add_findings(contents, study)


def add_curves(contents: Contents, study: Study) -> None:
    """Compute the curves of each district that gets a page."""
    lead = contents.lead.result
    districts = study.select(list(lead.rows["district"][:MOST_PAGES]))
    regimes = lead.tables["regimes"].query("reindeer > 0")
    # The recorded fit keeps a curve on its optimum, even if an earlier release made that fit.
    tasks = [
        (
            district,
            study.under(PAPER).values(district) | lead.run.get("fitted", {}).get(district.name, {}),
            list(regimes["lichen_kg_ha"][regimes["district"] == district.name]),
        )
        for district in districts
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
            pasture.fit(district).pasture.past_lichen() if is_fitted else {},
        )
    if len(lead.rows) > MOST_PAGES:
        contents.left_out.append(
            Note(
                Kind.WARNING,
                "pages",
                f"Only the first {MOST_PAGES} of the {len(lead.rows):,} districts have a page of "
                "their own. Choose others with --district.",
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
    spaced = floor + (top - floor) * np.linspace(0, 1, _LICHEN_LEVELS) ** 1.6
    marked = [level for level in (*optima, observed or 0) if floor < level < ceiling]
    return sorted({floor, *map(float, spaced[1:].round()), *marked})


def _hindcast_table(history: DistrictHistory) -> pd.DataFrame:
    rows = [
        (interval.opening.year, year, lichen_kg_ha)
        for interval in history.intervals
        for year, lichen_kg_ha in enumerate(
            hindcast_path(interval, history.p, FLOATS), interval.opening.year
        )
    ]
    return pd.DataFrame(rows, columns=["from_year", "year", "lichen_kg_ha"])


def _add_findings(contents: Contents, study: Study) -> None:
    """Optimize each district that has a page under the other biologies too."""
    lead = contents.lead.result.rows
    solved = lead[lead["district"].isin(contents.curves) & (lead["status"] == "optimal")]
    if solved.empty:
        return
    districts = study.select(list(solved["district"]))
    if not all(_has_same_fit(contents.lead, study, district) for district in districts):
        contents.left_out.append(
            f"The biologies are not compared, since this release fits the districts differently "
            f"from {contents.lead.label}. Run optimize again to compare them."
        )
        return
    counted = [district.counted_reindeer for district in districts]
    optima = {study.biology: solved.assign(counted_reindeer=counted).reset_index(drop=True)}
    for name in (name for name in BIOLOGIES if name != study.biology):
        other = study.under(name)
        theirs = compute_optimize(other, list(solved["district"]))
        optima[name] = theirs.rows
        contents.own_failures += other.labelled(theirs.failures)
    contents.findings = side_by_side(optima)
    notes = map(as_note, biology_notes(study.under(PAPER), districts))
    contents.paper_cautions = [note for note in notes if note.kind in (Kind.WARNING, Kind.WARNING)]


def _has_same_fit(lead: Run, study: Study, district: District) -> bool:
    """Whether this release fits `district` as the one that saved the `lead` did."""
    then = lead.result.run.get("fitted", {}).get(district.name, {})
    now = study.fit(district).fitted
    return bool(now.keys() == then.keys()) and all(
        isclose(now[name], then[name], rel_tol=1e-3, abs_tol=1e-6) for name in now
    )
