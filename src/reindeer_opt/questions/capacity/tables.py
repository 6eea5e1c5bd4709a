"""One district's rows: its herds and its lichen, with their intervals."""

from typing import Any, NamedTuple

import numpy as np

from ...estimation.estimates import Estimate
from ...estimation.history import Array, DistrictHistory
from ...estimation.pasture import outlook as verdicts
from ...estimation.pasture.outlook import Pasture, PastureOutlook
from ...estimation.pasture.paper_intervals import Errors, herd_slopes, surveyed_grazing

ABOVE, NOT_ABOVE, DEPENDS = "above", "not above", "depends"
LONGEST_RECOVERY_YEARS = 300
_ENDS = ("", "_low", "_high")
_SHORT_VERDICTS = {
    **dict.fromkeys((verdicts.SURELY_FALLS, verdicts.PROBABLY_FALLS), ABOVE),
    **dict.fromkeys((verdicts.SURELY_HOLDS, verdicts.PROBABLY_HOLDS), NOT_ABOVE),
    verdicts.UNCERTAIN: DEPENDS,
}

Row = dict[str, Any]


def _with_interval(*names: str) -> dict[str, Any]:
    return {f"{name}{end}": float for name in names for end in _ENDS}


_HOLDING = _with_interval("holding_herd", "holding_herd_counted")
COLUMNS = {
    "district": "str",
    **dict.fromkeys(("counted_reindeer", "observed_reindeer", "observed_lichen_kg_ha"), float),
    **_HOLDING,
    **dict.fromkeys(("holding_herd_paper", "holding_herd_fitted"), float),
    "above_holding_herd": "boolean",
    "verdict": "str",
    "path_herd": float,
    "start_lichen_kg_ha": float,
    **_with_interval("final_lichen_kg_ha"),
    **_with_interval("start_lichen_kg_ha"),
    "start_lichen_year": "Int64",
    **dict.fromkeys(("chance_lichen_holds", "path_chance_lichen_holds"), float),
    "lichen_outlook": "str",
    "next_survey_year": "Int64",
    "next_survey_narrowing": float,
}
TARGET_COLUMNS = {
    **_with_interval("target_herd", "target_herd_counted"),
    "reachable_lichen_kg_ha": float,
    "least_years_to_target": float,
}
_BY_YEAR = {"district": "str", "year": int}
TABLE_COLUMNS = {
    "paths": _BY_YEAR | _with_interval("lichen_kg_ha") | {"lichen_at_target_herd_kg_ha": float},
    "past": _BY_YEAR | _with_interval("lichen_kg_ha", "survey_kg_ha"),
    "stages": {"district": "str", "from_year": int, "calendar_year": "Int64"} | _HOLDING,
}


class Request(NamedTuple):
    """What is asked of every district."""

    years: int
    herd: float | None
    target_kg_ha: float | None
    paper_errors: Errors | None
    """Where the intervals come from under the `paper` biology."""


class Task(NamedTuple):
    """A district's records and its pasture."""

    history: DistrictHistory
    pasture: PastureOutlook
    other: Pasture
    """Without the fit, or with it if the study's biology is `paper`."""


class _PaperOutlook:
    """Answers as a `PastureOutlook` does, with the intervals of the `paper` biology.

    What the district's own surveys imply is always within the interval.
    """

    def __init__(self, task: Task, errors: Errors) -> None:
        self.pasture, self.errors = task.pasture.best, errors
        self.holding = self.pasture.holding_herd()
        factor = errors.factor(herd_slopes(self.pasture))
        own = [surveyed_grazing(task.history)] if task.history.intervals else []
        self.grazing = np.array([1, 1 / factor, factor, *own])

    def holding_herd(self) -> Estimate:
        return _span(self.holding / self.grazing)

    def holding_herds_by_stage(self) -> dict[int, Estimate]:
        return {year: _span(x / self.grazing) for year, x in self.pasture.by_stage().items()}

    def chance_lichen_holds(self, reindeer: float) -> float:
        holding, low, high, _ = self.holding_herd()
        if not holding:
            return 0.0
        factor = high / holding if reindeer > holding else holding / low
        return self.errors.chance_above(reindeer / holding, factor)

    def target_herd(self, target_kg_ha: float, years: int) -> Estimate:
        return _span(self.pasture.target_herd(target_kg_ha, years) / self.grazing)

    def future_lichen(self, reindeer: float, years: int) -> list[Estimate]:
        return list(map(_span, self.pasture.path(reindeer * self.grazing, years)))


def district_tables(request: Request, task: Task) -> dict[str, list[Row]]:
    """The district's part of `rows`, and of each table in `TABLE_COLUMNS`."""
    pasture, district, p = task.pasture, task.pasture.district, task.pasture.p
    today = district.observed_reindeer(p["herd.least_uncounted_share"])
    row: Row = {
        "counted_reindeer": district.counted_reindeer,
        "observed_reindeer": today,
        "observed_lichen_kg_ha": district.observed_lichen_kg_ha,
        "start_lichen_year": pasture.fit.year,
        **_columns("start_lichen_kg_ha", pasture.lichen_today()),
    }
    if not pasture.has_lichen:
        return {"rows": [row]}
    errors = request.paper_errors
    outlook = pasture if errors is None else _PaperOutlook(task, errors)
    row |= _herd_columns("holding_herd", outlook.holding_herd(), pasture)
    other = task.other.holding_herd()[0] if task.other.lichen_kg_ha else np.nan
    both = (other, row["holding_herd"]) if errors is None else (row["holding_herd"], other)
    row["holding_herd_paper"], row["holding_herd_fitted"] = both
    if today is not None:
        row["above_holding_herd"] = bool(today > row["holding_herd"])
        row["chance_lichen_holds"] = chance = outlook.chance_lichen_holds(today)
        row["lichen_outlook"] = verdicts.verdict(chance)
        row["verdict"] = _SHORT_VERDICTS[row["lichen_outlook"]]
        if errors is not None:
            row["verdict"] = (NOT_ABOVE, DEPENDS, ABOVE)[sum(today > each for each in both)]
    row["next_survey_year"], row["next_survey_narrowing"] = pasture.next_survey() or (None, None)

    paths: list[Row] = [{"year": year} for year in range(request.years + 1)]
    herds = (request.herd, p["start.reindeer"], today)
    if (herd := next((each for each in herds if each is not None), None)) is not None:
        lichen = outlook.future_lichen(herd, request.years)
        paths = [a | _columns("lichen_kg_ha", b) for a, b in zip(paths, lichen, strict=True)]
        row |= {"path_herd": herd, "path_chance_lichen_holds": outlook.chance_lichen_holds(herd)}
        row |= _columns("final_lichen_kg_ha", lichen[-1])
    if (target := request.target_kg_ha) is not None:
        found = outlook.target_herd(target, request.years)
        row |= _herd_columns("target_herd", found, pasture)
        row |= _ungrazed(pasture.best, target, request.years)
        levels = pasture.best.path(np.nan_to_num(found.value), request.years)
        for year, level in zip(paths, levels, strict=True):
            year["lichen_at_target_herd_kg_ha"] = level
    stages = [
        {"from_year": year, "calendar_year": district.start_year and district.start_year + year}
        | _herd_columns("holding_herd", each, pasture)
        for year, each in (outlook.holding_herds_by_stage() if p.stages else {}).items()
    ]
    paths = [] if herd is None and target is None else paths
    return {"rows": [row], "paths": paths, "past": _past(pasture), "stages": stages}


def _past(pasture: PastureOutlook) -> list[Row]:
    surveys = {each.year: _columns("survey_kg_ha", each.estimate) for each in pasture.fit.surveys}
    return [
        {"year": year, **_columns("lichen_kg_ha", lichen), **surveys.get(year, {})}
        for year, lichen in (pasture.past_lichen() if surveys else {}).items()
    ]


def _span(cases: Array) -> Estimate:
    return Estimate(cases[0], cases.min(), cases.max())


def _columns(name: str, estimate: Estimate, per: float = 1) -> Row:
    return {f"{name}{end}": x / per for end, x in zip(_ENDS, estimate[:3], strict=True)}


def _herd_columns(name: str, herd: Estimate, pasture: PastureOutlook) -> Row:
    correction = pasture.district.count_correction(pasture.p["herd.least_uncounted_share"])
    return _columns(name, herd) | _columns(f"{name}_counted", herd, correction)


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
