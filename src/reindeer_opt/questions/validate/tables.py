"""One district's checks and yearly predictions, and the scores over all districts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...estimation.biologies import PAPER
from ...estimation.herd.checks import check_district, check_lichen, unseen_lichen
from ...estimation.herd.forecasts import WEIGHTED, Forecast, forecasts
from ...estimation.hindcast import hindcast_path
from ...estimation.history import Array, DistrictHistory
from ...estimation.pasture.fit import fit_pasture
from ...estimation.scores import efficiencies_without, log_lichen, modeling_efficiency, rmse
from ...model.algebra import FLOATS

Row = dict[str, Any]

COLUMNS = {
    "district": "str",
    **dict.fromkeys(("observed_calves_per_adult", "predicted_calves_per_adult"), float),
    "fits": "boolean",
    "verdict": "str",
    **dict.fromkeys(("calves_fit", "survival_fits", "herd_held", "lichen_fits"), "boolean"),
    "years": int,
    **dict.fromkeys(("calf_rmse", "observed_survival", "predicted_survival"), float),
    **dict.fromkeys(("herd_held_share", "observed_lichen_kg_ha", "predicted_lichen_kg_ha"), float),
    **dict.fromkeys(("counted_reindeer", "observed_reindeer"), float),
    "tested_years": int,
    **dict.fromkeys(("tested_calves_per_adult", "forecast_calves_per_adult"), float),
    **dict.fromkeys(("forecast_calf_rmse", "baseline_calf_rmse", "fitted_lichen_kg_ha"), float),
    "efficiency_without": float,
}
_SERIES = ("calves_per_adult", "survival", "reindeer", "lichen_kg_ha")
YEAR_COLUMNS = {
    "district": "str",
    "year": int,
    **{f"{kind}_{name}": float for name in _SERIES for kind in ("observed", "predicted")},
    "counted_reindeer": float,
    "fitted_lichen_kg_ha": float,
}

_LEAST_YEARS_SCORED = 3
"""An efficiency divides by the spread of the counts, which fewer years do not show."""


class Task(NamedTuple):
    """A district's past, and what the biology has fitted to it."""

    history: DistrictHistory
    biology: str
    values: Mapping[str, float]
    unseen_wastage: Mapping[str, float]
    """An estimated wastage, from a fit without this district."""


class Answer(NamedTuple):
    """The checks of one district."""

    row: Row
    years: list[Row]
    observed: Array
    """The calves per adult after each counted winter."""
    forecasts: dict[str, Forecast]
    surveys: list[tuple[float, float]]
    """Each survey that ends an interval, and its prediction."""


def district_answer(task: Task) -> Answer:
    """Check a district's calves, survival, herd size and lichen."""
    history, biology, values, unseen_wastage = task
    district, winters, observed = (
        history.district,
        history.winters,
        history.winters.calves_per_adult,
    )
    checks, by_predictor = check_district(history, biology, values), forecasts(history)
    unseen = replace(history, p=history.p | unseen_wastage) if unseen_wastage else history
    if unseen_wastage:
        checks = checks._replace(lichen=check_lichen(unseen, biology))
    calves, baseline = by_predictor[biology].held_out, by_predictor[WEIGHTED]
    lichen = _lichen_series(history, unseen, biology)
    row = {
        "district": district.name,
        "fits": checks.fits,
        "verdict": checks.verdict,
        "calves_fit": checks.calves.fits,
        "survival_fits": checks.survival.fits,
        "herd_held": checks.herd.fits,
        "lichen_fits": checks.lichen.fits,
        "years": len(observed),
        "tested_years": len(checks.tested_years),
        "calf_rmse": rmse(observed, calves),
        "tested_calves_per_adult": checks.calves.observed,
        "forecast_calves_per_adult": checks.calves.predicted,
        "forecast_calf_rmse": checks.calves.rmse,
        "baseline_calf_rmse": rmse(
            observed, baseline.held_out if biology == PAPER else baseline.late
        ),
        "observed_survival": checks.survival.observed,
        "predicted_survival": checks.survival.predicted,
        "herd_held_share": checks.herd.predicted,
        "observed_lichen_kg_ha": checks.lichen.observed,
        "predicted_lichen_kg_ha": checks.lichen.predicted,
        "fitted_lichen_kg_ha": lichen["fitted_lichen_kg_ha"].get(checks.lichen.year or 0),
        "counted_reindeer": district.counted_reindeer,
        "observed_reindeer": district.observed_reindeer(history.p["herd.least_uncounted_share"]),
    }
    series = {**lichen, **_count_series(history)}
    if len(observed):
        row["observed_calves_per_adult"] = observed.mean()
        row["predicted_calves_per_adult"] = calves.mean()
        for name, column in {
            "observed_calves_per_adult": observed,
            "predicted_calves_per_adult": calves,
            "observed_survival": winters.survival,
            "predicted_survival": history.autumns(winters, values).survival,
        }.items():
            # These are counted in the autumn after the winter.
            series[name] = dict(zip(winters.year.astype(int) + 1, column, strict=True))
    if checks.path:
        series["predicted_reindeer"] = dict(
            zip(checks.path.years, checks.path.predicted, strict=True)
        )
    years = [
        {"district": district.name, "year": year}
        | {name: column[year] for name, column in series.items() if year in column}
        for year in sorted(set().union(*series.values()))
    ]
    surveys = [
        (each.closing.lichen_kg_ha, lichen["predicted_lichen_kg_ha"][each.closing.year])
        for each in history.intervals
    ]
    return Answer(row, years, observed, by_predictor, surveys)


def _count_series(history: DistrictHistory) -> dict[str, dict[int, float]]:
    counts, least = history.district.counts, history.p["herd.least_uncounted_share"]
    return {
        "counted_reindeer": {each.year: each.reindeer_after_slaughter for each in counts},
        "observed_reindeer": {
            each.year: each.reindeer_after_slaughter * each.correction(least) for each in counts
        },
    }


def _lichen_series(
    history: DistrictHistory, unseen: DistrictHistory, biology: str
) -> dict[str, dict[int, float]]:
    if biology == PAPER:
        # Where two intervals meet, the end of the earlier hindcast is what there is to see.
        paths = [(each, hindcast_path(each, unseen.p, FLOATS)) for each in history.intervals[::-1]]
        predicted = {y: z for each, path in paths for y, z in enumerate(path, each.opening.year)}
        fitted = {}
    else:
        years = [each.closing.year for each in history.intervals]
        predicted = dict(zip(years, unseen_lichen(unseen, biology), strict=True))
        fitted = {
            year: draws[0]
            for year, draws in fit_pasture(history, best_only=True).past.items()
            if years
        }
    surveys = history.district.surveys
    return {
        "observed_lichen_kg_ha": {each.year: each.lichen_kg_ha for each in surveys},
        "predicted_lichen_kg_ha": predicted,
        "fitted_lichen_kg_ha": fitted,
    }


def scores_frame(answers: Sequence[Answer]) -> pd.DataFrame:
    """Every biology and baseline, scored on the calves per adult of all districts together."""
    observed, rows = np.concatenate([each.observed for each in answers]), []
    for name in answers[0].forecasts:
        held_out, late = np.concatenate([each.forecasts[name] for each in answers], axis=1)
        rows.append(
            {
                "predictor": name,
                "efficiency": _efficiency(observed, held_out),
                "rmse": rmse(observed, held_out),
                "late_efficiency": _efficiency(observed, late),
                "late_rmse": rmse(observed, late),
            }
        )
    return pd.DataFrame(rows)


def lichen_scores(answers: Sequence[Answer]) -> dict[str, float]:
    """The efficiency of the predicted surveys of all districts together."""
    surveys = np.array([pair for each in answers for pair in each.surveys]).reshape(-1, 2).T
    return {
        "lichen_efficiency": _efficiency(*surveys),
        "lichen_log_efficiency": _efficiency(*log_lichen(surveys)),
    }


def influence(answers: Sequence[Answer], biology: str) -> pd.Series:
    """The efficiency of the held-out calves when each district in turn is not scored."""
    observed = np.concatenate([each.observed for each in answers])
    predicted = np.concatenate([each.forecasts[biology].held_out for each in answers])
    districts = np.repeat(range(len(answers)), [len(each.observed) for each in answers])
    return pd.Series(efficiencies_without(observed, predicted, districts), dtype=float)


def _efficiency(observed: Array, predicted: Array) -> float:
    has_enough = np.isfinite(predicted).sum() >= _LEAST_YEARS_SCORED
    return modeling_efficiency(observed, predicted) if has_enough else np.nan
