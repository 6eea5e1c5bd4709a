"""One district's rows: its herds and its lichen, with their intervals."""

from typing import Any, NamedTuple

import numpy as np

from ...calibration.district import FittedDistrict
from ...calibration.estimates import Estimate
from .. import outlook as verdicts
from ..outlook import Pasture, PastureOutlook
from ..paper_intervals import Errors, PaperOutlook
from . import LONGEST_RECOVERY_YEARS, ROWS

ABOVE, NOT_ABOVE, DEPENDS = "above", "not above", "depends"
_ENDS = ("", "_low", "_high")
_SHORT_VERDICTS = {
    **dict.fromkeys((verdicts.SURELY_FALLS, verdicts.PROBABLY_FALLS), ABOVE),
    **dict.fromkeys((verdicts.SURELY_HOLDS, verdicts.PROBABLY_HOLDS), NOT_ABOVE),
    verdicts.UNCERTAIN: DEPENDS,
}

Row = dict[str, Any]


class Request(NamedTuple):
    """What is asked of every district."""

    years: int
    herd: float | None
    target_kg_ha: float | None
    paper_errors: Errors | None
    """Where the intervals come from under the reconstruction."""


class Task(NamedTuple):
    """A district, and its pasture under the other treatment of its surveys."""

    fit: FittedDistrict
    other: Pasture
    """Without the fit, or with it if the study's biology is `paper`."""


def district_tables(request: Request, task: Task) -> dict[str, list[Row]]:
    """The district's part of `rows`, and of the tables `paths`, `past` and `stages`."""
    fit = task.fit
    pasture, district, p = fit.pasture, fit.district, fit.p
    today = district.observed_reindeer(p["herd.least_uncounted_share"])
    row: Row = {
        "counted_reindeer": district.counted_reindeer,
        "observed_reindeer": today,
        "observed_lichen_kg_ha": district.observed_lichen_kg_ha,
        "start_lichen_year": pasture.fit.year,
        **_columns("start_lichen_kg_ha", pasture.lichen_today()),
    }
    if request.target_kg_ha is not None:
        # A district with no lichen has the target's columns too, and leaves them blank.
        row |= dict.fromkeys(name for name, column in ROWS.columns.items() if column.optional)
    if not pasture.has_lichen:
        return {"rows": [row]}
    errors = request.paper_errors
    outlook = pasture if errors is None else PaperOutlook(pasture.best, fit.history, errors)
    row |= _herd_columns("holding_herd", outlook.holding_herd(), fit)
    other = task.other.holding_herd()[0] if task.other.lichen_kg_ha else np.nan
    both = (other, row["holding_herd"]) if errors is None else (row["holding_herd"], other)
    row["holding_herd_paper"], row["holding_herd_fitted"] = both
    if today is not None:
        row["above_holding_herd"] = bool(today > row["holding_herd"])
        row["chance_lichen_holds"] = chance = outlook.chance_lichen_holds(today)
        row["lichen_outlook"] = verdicts.verdict(chance)
        row["verdict"] = _SHORT_VERDICTS[row["lichen_outlook"]]
        if errors is not None:
            row["verdict"] = (NOT_ABOVE, DEPENDS, ABOVE)[sum(today > holding for holding in both)]
    row["next_survey_year"], row["next_survey_narrowing"] = pasture.next_survey() or (None, None)

    paths: list[Row] = [{"year": year} for year in range(request.years + 1)]
    herd = fit.reindeer if request.herd is None else request.herd
    if herd is not None:
        lichen = outlook.future_lichen(herd, request.years)
        paths = [
            {"year": year, **_columns("lichen_kg_ha", level)} for year, level in enumerate(lichen)
        ]
        row |= {"path_herd": herd, "path_chance_lichen_holds": outlook.chance_lichen_holds(herd)}
        row |= _columns("final_lichen_kg_ha", lichen[-1])
    target = request.target_kg_ha
    if target is not None:
        found = outlook.target_herd(target, request.years)
        row |= _herd_columns("target_herd", found, fit)
        row |= _ungrazed(pasture.best, target, request.years)
        levels = pasture.best.path(np.nan_to_num(found.value), request.years)
        for year, level in zip(paths, levels, strict=True):
            year["lichen_at_target_herd_kg_ha"] = level
    stages = [
        {"from_year": year, "calendar_year": district.start_year and district.start_year + year}
        | _herd_columns("holding_herd", holding, fit)
        for year, holding in (outlook.holding_herds_by_stage() if p.stages else {}).items()
    ]
    paths = [] if herd is None and target is None else paths
    return {"rows": [row], "paths": paths, "past": _past(pasture), "stages": stages}


def _past(pasture: PastureOutlook) -> list[Row]:
    surveys = {
        survey.year: _columns("survey_kg_ha", survey.estimate) for survey in pasture.fit.surveys
    }
    return [
        {"year": year, **_columns("lichen_kg_ha", lichen), **surveys.get(year, {})}
        for year, lichen in (pasture.past_lichen() if surveys else {}).items()
    ]


def _columns(name: str, estimate: Estimate, per: float = 1) -> Row:
    return {f"{name}{end}": x / per for end, x in zip(_ENDS, estimate[:3], strict=True)}


def _herd_columns(name: str, herd: Estimate, fit: FittedDistrict) -> Row:
    return _columns(name, herd) | _columns(f"{name}_counted", herd, fit.count_correction)


def _ungrazed(pasture: Pasture, target_kg_ha: float, years: int) -> Row:
    """The most lichen that `years` can give, and the fewest years that the target takes."""
    path = pasture.path(0.0, years)
    reachable = path[-1]
    if path.max() < target_kg_ha:
        path = pasture.path(0.0, LONGEST_RECOVERY_YEARS)
    reached = np.flatnonzero(path >= target_kg_ha)
    return {
        "reachable_lichen_kg_ha": reachable,
        "least_years_to_target": reached[0] if reached.size else None,
    }
