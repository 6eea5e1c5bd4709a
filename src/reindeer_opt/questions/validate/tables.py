"""One district's checks and yearly predictions, and the scores over all districts."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...estimation.biologies import BIOLOGIES, GROWTH
from ...estimation.herd.checks import LEAST_HELD_SHARE, calf_check, holding, survival_check
from ...estimation.herd.forecasts import MOVING_YEARS, predictions
from ...estimation.hindcast import hindcast_path
from ...estimation.history import Array, DistrictHistory
from ...estimation.pasture.surveys import misses
from ...estimation.scores import modeling_efficiency
from ...model.algebra import FLOATS

Row = dict[str, Any]

CHECKS = {
    "calves_fit": "calves",
    "survival_fits": "survival",
    "herd_held": "holding the herd",
    "lichen_fits": "lichen",
}
NO_RECORDS = "no records to test"
COLUMNS = {
    "district": "str",
    **dict.fromkeys(("observed_calves_per_adult", "predicted_calves_per_adult"), float),
    "fits": "boolean",
    "verdict": "str",
    **dict.fromkeys(CHECKS, "boolean"),
    "years": int,
    **dict.fromkeys(("calf_rmse", "observed_survival", "predicted_survival"), float),
    **dict.fromkeys(("herd_held_share", "observed_lichen_kg_ha", "predicted_lichen_kg_ha"), float),
    **dict.fromkeys(("counted_reindeer", "observed_reindeer"), float),
}
_SERIES = ("calves_per_adult", "survival", "reindeer", "lichen_kg_ha")
YEAR_COLUMNS = {
    "district": "str",
    "year": int,
    **{f"{kind}_{name}": float for name in _SERIES for kind in ("observed", "predicted")},
    "counted_reindeer": float,
}

_LEAST_YEARS_SCORED = 3
"""An efficiency divides by the spread of the counts, which fewer years do not show."""


class Task(NamedTuple):
    """A district's past, and what the biology has fitted to it."""

    history: DistrictHistory
    biology: str
    values: Mapping[str, float]


class Answer(NamedTuple):
    """The checks of one district."""

    row: Row
    years: list[Row]
    observed: Array
    """The calves per adult after each counted winter."""
    predicted: dict[str, dict[str, Array]]
    """The `predictions` of those, under every biology."""


def district_answer(task: Task) -> Answer:
    """Check a district's calves, survival, herd and lichen."""
    history, biology, values = task
    district, winters = history.district, history.winters
    predicted = {each: predictions(history, each) for each in BIOLOGIES}
    calves = predicted[biology]["held_out"]
    row: Row = {
        "district": district.name,
        "years": len(winters.year),
        "counted_reindeer": district.counted_reindeer,
        "observed_reindeer": district.observed_reindeer(history.p["herd.least_uncounted_share"]),
        "calf_rmse": rmse(winters.calves_per_adult, calves),
    }
    series: dict[str, tuple[Any, Any]] = {}
    if held := holding(history, values):
        survival = history.autumns(winters, values).survival
        for name, fits, check, observed, model in (
            ("calves_per_adult", "calves_fit", calf_check, winters.calves_per_adult, calves),
            ("survival", "survival_fits", survival_check, winters.survival, survival),
        ):
            row |= zip(
                (f"observed_{name}", f"predicted_{name}", fits), check(observed, model), strict=True
            )
            # These are counted in the autumn after the winter.
            series[f"observed_{name}"] = winters.year + 1, observed
            series[f"predicted_{name}"] = winters.year + 1, model
        row |= {"herd_held_share": held.share, "herd_held": held.share >= LEAST_HELD_SHARE}
        series["predicted_reindeer"] = held.years, held.predicted
    if found := misses(history, {GROWTH: values.get(GROWTH, history.p[GROWTH])}):
        row |= {
            "observed_lichen_kg_ha": found[-1].interval.closing.lichen_kg_ha,
            "predicted_lichen_kg_ha": found[-1].predicted_kg_ha,
            "lichen_fits": not any(each.contradicts for each in found),
        }
    years = _year_rows(history, values, series)
    return Answer(row | _verdict(row), years, winters.calves_per_adult, predicted)


def _verdict(row: Row) -> Row:
    failed = [name for check, name in CHECKS.items() if row.get(check) is False]
    untested = [name for check, name in CHECKS.items() if row.get(check) is None]
    if len(untested) == len(CHECKS):
        return {"verdict": NO_RECORDS}
    verdict = f"fails on {', '.join(failed)}" if failed else "fits"
    return {
        "fits": not failed,
        "verdict": verdict + f"; untested on {', '.join(untested)}" * bool(untested),
    }


def _year_rows(
    history: DistrictHistory, values: Mapping[str, float], series: Mapping[str, Any]
) -> list[Row]:
    district, p = history.district, history.p | values
    cells = [
        (int(year), name, value)
        for name, (years, column) in series.items()
        for year, value in zip(years, column, strict=True)
    ]
    for count in district.counts:
        counted = count.reindeer_after_slaughter
        corrected = counted * count.correction(p["herd.least_uncounted_share"])
        cells += [(count.year, "counted_reindeer", counted)]
        cells += [(count.year, "observed_reindeer", corrected)]
    cells += [(each.year, "observed_lichen_kg_ha", each.lichen_kg_ha) for each in district.surveys]
    # Where two intervals meet, the end of the earlier hindcast is what there is to see.
    for interval in history.intervals[::-1]:
        path = enumerate(hindcast_path(interval, p, FLOATS), interval.opening.year)
        cells += [(year, "predicted_lichen_kg_ha", level) for year, level in path]
    rows: dict[int, Row] = {}
    for year, name, value in cells:
        rows.setdefault(year, {"district": district.name, "year": year})[name] = value
    return [rows[year] for year in sorted(rows)]


def rmse(observed: Array, predicted: Array) -> float:
    """The root mean square error of the predictions that there are."""
    errors = (observed - predicted)[np.isfinite(predicted)]
    return float(np.sqrt(np.mean(errors**2))) if errors.size else np.nan


MEAN, MOVING, YEAR_AHEAD = (
    "district's mean",
    f"last {MOVING_YEARS} early years",
    f"last {MOVING_YEARS} years, one year ahead",
)


def scores_frame(answers: Sequence[Answer]) -> pd.DataFrame:
    """Every biology and baseline, scored on the calves per adult of all districts together."""
    observed = np.concatenate([each.observed for each in answers])

    def scored(prefix: str, biology: str, name: str) -> Row:
        predicted = np.concatenate([each.predicted[biology][name] for each in answers])
        return {
            f"{prefix}efficiency": modeling_efficiency(observed, predicted, np.ones(len(observed)))
            if len(observed) >= _LEAST_YEARS_SCORED
            else np.nan,
            f"{prefix}rmse": rmse(observed, predicted),
        }

    any_one = BIOLOGIES[0]
    rows = {
        each: scored("", each, "held_out") | scored("late_", each, "late") for each in BIOLOGIES
    }
    rows[MEAN] = scored("", any_one, "mean") | scored("late_", any_one, "late_mean")
    rows[MOVING] = scored("late_", any_one, "late_moving_average")
    rows[YEAR_AHEAD] = scored("late_", any_one, "late_year_ahead")
    return pd.DataFrame([{"predictor": name, **row} for name, row in rows.items()])
