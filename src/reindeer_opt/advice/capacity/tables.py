"""One district's rows: its herds and its lichen, with their intervals."""

from typing import Any, NamedTuple

import numpy as np

from ...calibration.district import CalibratedDistrict
from ...calibration.estimates import Estimate, from_draws
from ...calibration.pasture import DRAWS
from ...calibration.pasture_records import measurement
from ...model.practice import suited_state
from ..advising import pace_of, steps_towards
from ..outlook import PastureOutlook
from ..projection import Projection, project
from . import MOST_YEARS

Row = dict[str, Any]


class Request(NamedTuple):
    """What is asked of every district."""

    years: int
    herd: float | None
    target_kg_ha: float | None
    chance: float


def district_tables(request: Request, calibrated: CalibratedDistrict) -> dict[str, list[Row]]:
    """The district's part of `rows`, and of the tables `paths`, `past` and `stages`."""
    outlook, today = PastureOutlook(calibrated), calibrated.reindeer
    row: Row = {
        "counted_reindeer": None if today is None else calibrated.counted(today),
        "observed_reindeer": today,
        "permitted_herd": calibrated.district.permitted_herd,
        "start_lichen_year": calibrated.year,
        "start_lichen_kg_ha": calibrated.lichen_kg_ha,
    }
    if not outlook.has_lichen:
        return {"rows": [row]}
    row |= _herd_columns("holding_herd", outlook.holding_herd(), calibrated)
    row |= _proposal(outlook, request.chance)
    if today is not None:
        row["chance_lichen_holds"] = outlook.chance_lichen_holds(today)
        row["lichen_outlook"] = outlook.verdict(today)
    if survey := outlook.next_survey():
        row["next_survey_year"], row["next_survey_narrowing"] = survey

    paths: list[Row] = [{"year": year} for year in range(request.years + 1)]
    if lichen := _future_lichen(calibrated, request):
        row["final_lichen_kg_ha"] = lichen[-1].value
        for path_row, level in zip(paths, lichen, strict=True):
            path_row |= _columns("lichen_kg_ha", level)
    if request.target_kg_ha is not None:
        row |= _target(outlook, request.target_kg_ha, request.years)
        levels = outlook.best.path(np.nan_to_num(row["target_herd"]), request.years)
        for path_row, level in zip(paths, levels, strict=True):
            path_row["lichen_at_target_herd_kg_ha"] = level
    elif not lichen:
        paths = []
    return {"rows": [row], "paths": paths, "past": _past(outlook), "stages": _stages(outlook)}


def _proposal(outlook: PastureOutlook, chance: float) -> Row:
    """The herd that holds the lichen with this chance, the years to it, and what it costs."""
    calibrated, proposed = outlook.calibrated, outlook.herd_with_chance(chance)
    row: Row = {"proposed_herd_counted": calibrated.counted(proposed)}
    if not (today := calibrated.reindeer):
        return row
    herds = steps_towards(today, [proposed] * (MOST_YEARS + 1), pace_of(calibrated))
    arrived = np.flatnonzero(np.isclose(herds, proposed))
    proposed_eur, today_eur = (
        _projection_from(calibrated, herd).table([herd])["net_revenue_eur"][0]
        for herd in (proposed, today)
    )
    return row | {
        "years_to_proposed_herd": arrived[0] if arrived.size else None,
        "income_change_eur": proposed_eur - today_eur,
    }


def _projection_from(calibrated: CalibratedDistrict, reindeer: float) -> Projection:
    """The projection if today's herd were this one."""
    reindeer_ha = reindeer / calibrated.district.lichen_pasture_ha
    lichen_kg_ha = calibrated.lichen_kg_ha or 0
    start = suited_state(calibrated.practice.shares, reindeer_ha, lichen_kg_ha, calibrated.p)
    return project(calibrated, start)


def _future_lichen(calibrated: CalibratedDistrict, request: Request) -> list[Estimate]:
    """The projection's lichen today and after each year. It is empty with no herd to run."""
    if calibrated.reindeer:
        projection = project(calibrated)
    elif request.herd is not None:
        projection = _projection_from(calibrated, request.herd)
    else:
        return []
    herds = projection.kept_herds(request.years)
    if request.herd is not None:
        herds[1:] = [request.herd] * request.years
    years = projection.on_draws(np.arange(DRAWS)).average_years(herds)
    return [from_draws(np.broadcast_to(year.state.lichen_kg_ha, DRAWS)) for year in years]


def _target(outlook: PastureOutlook, target_kg_ha: float, years: int) -> Row:
    """The target herd, or else what the pasture would reach with no reindeer."""
    herd = outlook.target_herd(target_kg_ha, years)
    row = _herd_columns("target_herd", herd, outlook.calibrated)
    if np.isnan(herd.value):
        ungrazed = outlook.best.path(0.0, MOST_YEARS)
        reached = np.flatnonzero(ungrazed >= target_kg_ha)
        row["reachable_lichen_kg_ha"] = ungrazed[years]
        row["least_years_to_target"] = reached[0] if reached.size else None
    return row


def _past(outlook: PastureOutlook) -> list[Row]:
    calibrated = outlook.calibrated
    surveys = {
        survey.year: _columns("survey_kg_ha", measurement(survey, calibrated.p).estimate)
        for survey in calibrated.district.surveys
    }
    return [
        {"year": year, **_columns("lichen_kg_ha", lichen), **surveys.get(year, {})}
        for year, lichen in outlook.past_lichen().items()
    ]


def _stages(outlook: PastureOutlook) -> list[Row]:
    calibrated = outlook.calibrated
    herds = outlook.holding_herds_by_stage() if calibrated.p.stages else {}
    if len(herds) < 2:
        return []
    return [
        {"from_year": year, "calendar_year": calibrated.district.calendar_year(year)}
        | _herd_columns("holding_herd", herd, calibrated)
        for year, herd in herds.items()
    ]


def _columns(name: str, estimate: Estimate) -> Row:
    return {name: estimate.value, f"{name}_low": estimate.low, f"{name}_high": estimate.high}


def _herd_columns(name: str, herd: Estimate, calibrated: CalibratedDistrict) -> Row:
    counted = _columns(f"{name}_counted", herd)
    return _columns(name, herd) | {key: calibrated.counted(x) for key, x in counted.items()}
