"""One district's checks and yearly predictions, and the scores over all districts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from ...calibration.biologies import PAPER
from ...calibration.history import Array, DistrictHistory
from ...calibration.pasture import fit_pasture
from ...model.algebra import FLOATS
from ...model.hindcast import hindcast_path
from ...wastage.baselines import log_regression
from ...wastage.scores import efficiencies_without, log_lichen, modeling_efficiency, rmse
from ..checks import (
    Chances,
    Others,
    chance_passes,
    check_district,
    check_lichen,
    unseen_lichen,
)
from ..forecasts import WEIGHTED, Forecast, forecasts
from . import LEAST_DISTRICTS_FOR_CHANCE, PASSES, SCORES, THIN_LICHEN_KG_HA

Row = dict[str, Any]

_MOST_OTHERS = 20
_SIGNIFICANCE = 0.05
_TESTS = {
    "calves": "calves_fit",
    "survival": "survival_fits",
    "herd size": "herd_held",
    "lichen": "lichen_fits",
    "every test": "fits",
}
"""The column of each test, in the order of `Chances`."""
_LEAST_YEARS_SCORED = 3
"""An efficiency divides by the spread of the counts, which fewer years do not show."""


class Task(NamedTuple):
    """A district's past, and what the biology has fitted to it."""

    history: DistrictHistory
    biology: str
    values: Mapping[str, float]
    unseen_wastage: Mapping[str, float]
    """An estimated wastage, from a fit without this district."""
    others: Others


class Answer(NamedTuple):
    """The checks of one district."""

    row: Row
    years: list[Row]
    observed: Array
    """The calves per adult after each counted winter."""
    forecasts: dict[str, Forecast]
    surveys: list[tuple[float, float]]
    """Each survey that ends an interval, and its prediction."""
    chances: Chances


def others_of_each(histories: Sequence[DistrictHistory]) -> list[Others]:
    """For each district, the records of the others from which its passes by chance are drawn."""
    counted = [history for history in histories if len(history.winters.year)]
    surveyed = [history for history in histories if history.intervals]
    last_kg_ha = np.array([history.intervals[-1].closing.lichen_kg_ha for history in surveyed])
    places = {history.district.name: place for place, history in enumerate(surveyed)}
    generator, found = np.random.default_rng(0), []
    for own in histories:
        winters, median_kg_ha = [], np.nan
        if len(counted) >= LEAST_DISTRICTS_FOR_CHANCE:
            drawn = generator.choice(len(counted), min(len(counted), _MOST_OTHERS), replace=False)
            winters = [counted[place].winters for place in drawn if counted[place] is not own]
        if len(surveyed) >= LEAST_DISTRICTS_FOR_CHANCE and own.intervals:
            median_kg_ha = float(np.median(np.delete(last_kg_ha, places[own.district.name])))
        found.append(Others(winters, median_kg_ha))
    return found


def district_answer(task: Task) -> Answer:
    """Check a district's calves, survival, herd size and lichen."""
    history, biology, values, unseen_wastage, others = task
    district, winters = history.district, history.winters
    observed = winters.calves_per_adult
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
        (interval.closing.lichen_kg_ha, lichen["predicted_lichen_kg_ha"][interval.closing.year])
        for interval in history.intervals
    ]
    return Answer(
        row, years, observed, by_predictor, surveys, chance_passes(history, biology, checks, others)
    )


def _count_series(history: DistrictHistory) -> dict[str, dict[int, float]]:
    counts, least = history.district.counts, history.p["herd.least_uncounted_share"]
    return {
        "counted_reindeer": {count.year: count.reindeer_after_slaughter for count in counts},
        "observed_reindeer": {
            count.year: count.reindeer_after_slaughter * count.correction(least) for count in counts
        },
    }


def _lichen_series(
    history: DistrictHistory, unseen: DistrictHistory, biology: str
) -> dict[str, dict[int, float]]:
    if biology == PAPER:
        # Where two intervals meet, the end of the earlier hindcast is what there is to see.
        paths = [
            (interval, hindcast_path(interval, unseen.p, FLOATS))
            for interval in history.intervals[::-1]
        ]
        predicted = {
            year: kg_ha
            for interval, path in paths
            for year, kg_ha in enumerate(path, interval.opening.year)
        }
        fitted = {}
    else:
        years = [interval.closing.year for interval in history.intervals]
        predicted = dict(zip(years, unseen_lichen(unseen, biology), strict=True))
        fitted = {
            year: draws[0]
            for year, draws in fit_pasture(history, best_only=True).past.items()
            if years
        }
    surveys = history.district.surveys
    return {
        "observed_lichen_kg_ha": {survey.year: survey.lichen_kg_ha for survey in surveys},
        "predicted_lichen_kg_ha": predicted,
        "fitted_lichen_kg_ha": fitted,
    }


def scores_frame(answers: Sequence[Answer]) -> pd.DataFrame:
    """Every biology and baseline, scored on the calves per adult of all districts together."""
    observed, rows = np.concatenate([answer.observed for answer in answers]), []
    for name in answers[0].forecasts:
        held_out, late = np.concatenate([answer.forecasts[name] for answer in answers], axis=1)
        rows.append(
            {
                "predictor": name,
                "efficiency": _efficiency(observed, held_out),
                "rmse": rmse(observed, held_out),
                "late_efficiency": _efficiency(observed, late),
                "late_rmse": rmse(observed, late),
            }
        )
    return SCORES.frame(rows)


def beats_chance(passed: int, tested: int, by_chance: float) -> bool:
    """Whether so many passes would be rare by chance, by a one-sided binomial test."""
    return passed > 0 and bool(
        bdtrc(passed - 1, tested, min(by_chance / tested, 1)) < _SIGNIFICANCE
    )


def passes_frame(rows: pd.DataFrame, answers: Sequence[Answer]) -> pd.DataFrame:
    """The passes of each test beside chance, where that is known for every tested district."""
    chances, found = np.array([answer.chances for answer in answers]), []
    for place, (test, column) in enumerate(_TESTS.items()):
        is_tested = rows[column].notna().to_numpy()
        tested, passed = int(is_tested.sum()), int(rows[column].sum())
        by_chance = float(chances[is_tested, place].sum())
        if tested >= LEAST_DISTRICTS_FOR_CHANCE and np.isfinite(by_chance):
            counts = {"tested": tested, "passed": passed, "by_chance": by_chance}
            found.append(
                {"test": test, **counts, "beats_chance": beats_chance(passed, tested, by_chance)}
            )
    return PASSES.frame(found)


def thin_lichen_calves(
    histories: Sequence[DistrictHistory], answers: Sequence[Answer], biology: str
) -> dict[str, float]:
    """The mean calves per adult after winters on thin lichen, as counted and as predicted."""
    lichen_kg_ha = np.concatenate([history.winters.lichen_kg_ha for history in histories])
    observed = np.concatenate([answer.observed for answer in answers])
    predicted = np.concatenate([answer.forecasts[biology].held_out for answer in answers])
    used = (lichen_kg_ha < THIN_LICHEN_KG_HA) & np.isfinite(predicted)
    return {
        f"thin_lichen_{kind}_calves_per_adult": calves[used].mean() if used.any() else np.nan
        for kind, calves in (("observed", observed), ("predicted", predicted))
    }


def lichen_scores(
    histories: Sequence[DistrictHistory], answers: Sequence[Answer]
) -> dict[str, float]:
    """The efficiency of the predicted surveys of all districts together."""
    surveys = np.array([pair for answer in answers for pair in answer.surveys]).reshape(-1, 2).T
    intervals = [interval for history in histories for interval in history.intervals]
    regression = np.full(len(intervals), np.nan)
    if intervals:
        regression = log_regression(intervals, np.ones(len(intervals)), histories[0].p)
    return {
        "lichen_efficiency": _efficiency(*surveys),
        "lichen_log_efficiency": _efficiency(*log_lichen(surveys)),
        "regression_lichen_log_efficiency": _efficiency(
            log_lichen(surveys[0]), log_lichen(regression)
        ),
    }


def influence(answers: Sequence[Answer], biology: str) -> pd.Series:
    """The efficiency of the held-out calves when each district in turn is not scored."""
    observed = np.concatenate([answer.observed for answer in answers])
    predicted = np.concatenate([answer.forecasts[biology].held_out for answer in answers])
    districts = np.repeat(range(len(answers)), [len(answer.observed) for answer in answers])
    return pd.Series(efficiencies_without(observed, predicted, districts), dtype=float)


def _efficiency(observed: Array, predicted: Array) -> float:
    has_enough = np.isfinite(predicted).sum() >= _LEAST_YEARS_SCORED
    return modeling_efficiency(observed, predicted) if has_enough else np.nan
