"""`validate`: the model against each district's own counts and surveys."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple, Unpack

import numpy as np
import pandas as pd

from ...calibration.district import CalibratedDistrict, calibrate
from ...calibration.history import Array, history_of
from ...inputs.records import District
from ...inputs.timeline import Timeline
from ...notes import Kind, Note, about
from ...runs import WASTAGE
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.given_wastage import held_out_wastage, is_estimated, loaded_wastage
from ...runs.input_notes import fitted_tables, input_notes
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ...wastage.scores import (
    efficiencies_without,
    log_lichen,
    log_regression,
    modeling_efficiency,
    rmse,
)
from ..forecasts import (
    CALF_PREDICTORS,
    MODEL,
    WEIGHTED_MEAN,
    CalfForecasts,
    SurveyForecasts,
    calf_forecasts,
    survey_forecasts,
)
from . import LICHEN_SCORES, ROWS, SCORES, THIN_LICHEN_KG_HA, VIEW, YEARS

Row = dict[str, Any]
_LEAST_SCORED = 3
"""An efficiency divides by the spread of the records, which fewer do not show."""


class _Tested(NamedTuple):
    """One district's predictions."""

    district: CalibratedDistrict
    calves: CalfForecasts
    surveys: SurveyForecasts


@question()
def validate(
    districts: DistrictsArgument = None,
    *,
    wastage_folds: Mapping[str, Mapping[str, float]] | None = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Score the model on each district's calves per adult and lichen, beside plain baselines.

    Every prediction comes from a calibration that has not seen the record which it predicts. The
    calves of each year are predicted from the other years, and those of the last 40% of the years
    from the earlier ones, which needs five years. Each survey is predicted from the earlier ones.

    Arguments:
        wastage_folds: For each district, the wastage parameters with which to predict its records.
            Leave it out: if `wastage` is an estimate, they come from the fold that held the
            district out.
    """
    shared["wastage"] = wastage = loaded_wastage(shared.get("wastage") or WASTAGE)
    study = build_study(**shared)
    chosen = study.select(districts)
    if isinstance(wastage, Result) and wastage_folds is None:
        wastage_folds = held_out_wastage(wastage, chosen)
    folds = wastage_folds or {}
    timelines = [_with_fold(study, district, folds.get(district.name, {})) for district in chosen]
    calibrated = calibrate(timelines, study.biology)
    predictions = study.run(_predictions, calibrated, "Validating")
    tested = [_Tested(each, *found) for each, found in zip(calibrated, predictions, strict=True)]

    observed = np.concatenate([each.calves.observed for each in tested])
    predicted = np.concatenate([each.calves.held_out[MODEL] for each in tested])
    places = np.repeat(range(len(tested)), [len(each.calves.observed) for each in tested])
    rows = ROWS.frame(map(_row, tested))
    rows["efficiency_without"] = pd.Series(efficiencies_without(observed, predicted, places))
    is_thin = np.array([_has_thin_lichen(district) for district in chosen])[places]
    on_thin_lichen = is_thin & np.isfinite(predicted)
    summary = {
        "biology": study.biology,
        "district_years": len(observed),
        "calf_efficiency": _efficiency(observed, predicted),
        "coverage": _mean(np.concatenate([each.surveys.is_covered for each in tested])),
        "thin_lichen_observed_calves_per_adult": _mean(observed[on_thin_lichen]),
        "thin_lichen_predicted_calves_per_adult": _mean(predicted[on_thin_lichen]),
    }
    tables = {
        "years": YEARS.frame(year for each in tested for year in _years(each)),
        "scores": SCORES.frame(_calf_scores(observed, [each.calves for each in tested])),
        "lichen_scores": LICHEN_SCORES.frame(_lichen_scores(tested)),
        **fitted_tables(calibrated),
    }
    notes = [*_untested(rows), *input_notes(study, "validate", calibrated)]
    if is_estimated(study.parameters) and not folds:
        text = "If the wastage was estimated on these surveys, the lichen is fitted and not tested."
        notes.append(Note(Kind.WARNING, "wastage", text))
    record = study.record("validate", {"wastage_folds": folds} if folds else {}, calibrated)
    return Result(rows, summary, record, tables, tuple(notes), view=VIEW)


def _with_fold(study: Study, district: District, fold: Mapping[str, float]) -> Timeline:
    """The district under a wastage that was estimated without it. A user's own values stay."""
    p = study.parameters
    estimated = {name: value for name, value in fold.items() if p.entries[name].status != "user"}
    return study.with_estimate(estimated).timeline(district)


def _predictions(district: CalibratedDistrict) -> tuple[CalfForecasts, SurveyForecasts]:
    return calf_forecasts(district), survey_forecasts(district)


def _row(tested: _Tested) -> Row:
    calves, intervals = tested.calves, tested.district.history.intervals
    is_late = np.isfinite(calves.late[MODEL])
    return {
        "district": tested.district.name,
        "late_calves_per_adult": _mean(calves.observed[is_late]),
        "forecast_calves_per_adult": _mean(calves.late[MODEL][is_late]),
        "forecast_calf_rmse": rmse(calves.observed, calves.late[MODEL]),
        "baseline_calf_rmse": rmse(calves.observed, calves.late[WEIGHTED_MEAN]),
        "observed_lichen_kg_ha": intervals[-1].closing.lichen_kg_ha if intervals else None,
        "predicted_lichen_kg_ha": tested.surveys.kg_ha[-1] if intervals else None,
    }


def _years(tested: _Tested) -> list[Row]:
    district, calves, surveys = tested
    years: dict[int, Row] = defaultdict(dict)
    for place, autumn in enumerate(calves.autumns):
        years[autumn]["observed_calves_per_adult"] = calves.observed[place]
        years[autumn]["predicted_calves_per_adult"] = calves.held_out[MODEL][place]
        years[autumn]["forecast_calves_per_adult"] = calves.late[MODEL][place]
    for survey in district.district.surveys:
        years[survey.year]["observed_lichen_kg_ha"] = survey.lichen_kg_ha
    for interval, kg_ha in zip(district.history.intervals, surveys.kg_ha, strict=True):
        years[interval.closing.year]["predicted_lichen_kg_ha"] = kg_ha
    if district.fit.is_fitted:
        for year, kg_ha in district.pasture.lichen_kg_ha.items():
            years[year]["fitted_lichen_kg_ha"] = kg_ha
    return [{"district": district.name, "year": year, **years[year]} for year in sorted(years)]


def _calf_scores(observed: Array, forecasts: Sequence[CalfForecasts]) -> Iterator[Row]:
    for name in CALF_PREDICTORS:
        held_out = np.concatenate([each.held_out[name] for each in forecasts])
        late = np.concatenate([each.late[name] for each in forecasts])
        if np.isfinite([held_out, late]).any():
            yield {
                "predictor": name,
                "efficiency": _efficiency(observed, held_out),
                "rmse": rmse(observed, held_out),
                "late_efficiency": _efficiency(observed, late),
                "late_rmse": rmse(observed, late),
            }


def _lichen_scores(tested: Sequence[_Tested]) -> Iterator[Row]:
    # With the counts as they were read, the regression is the one that `estimate` scores.
    histories = [history_of(each.district.timeline) for each in tested]
    intervals = [interval for history in histories for interval in history.intervals]
    if not intervals:
        return
    observed = np.array([interval.closing.lichen_kg_ha for interval in intervals])
    p = histories[0].p
    predictions = {
        MODEL: np.concatenate([each.surveys.kg_ha for each in tested]),
        "a regression on the other districts": log_regression(intervals, np.ones_like(observed), p),
        "the survey before": np.array([interval.opening.lichen_kg_ha for interval in intervals]),
    }
    for name, predicted in predictions.items():
        if np.isfinite(predicted).any():
            logarithms = log_lichen(observed), log_lichen(predicted)
            yield {
                "predictor": name,
                "efficiency": _efficiency(observed, predicted),
                "log_efficiency": _efficiency(*logarithms),
                "log_rmse": rmse(*logarithms),
            }


def _untested(rows: pd.DataFrame) -> Iterator[Note]:
    findings = {
        "forecast_calves_per_adult": "a forecast of calves needs a survey and five years of calves",
        "predicted_lichen_kg_ha": "a forecast of lichen needs two surveys with counts between them",
    }
    for column, finding in findings.items():
        lacking = list(rows["district"][rows[column].isna()])
        yield from about(lacking, Kind.WARNING, "untested", finding)


def _has_thin_lichen(district: District) -> bool:
    surveys_kg_ha = [survey.lichen_kg_ha for survey in district.surveys]
    return bool(surveys_kg_ha) and fmean(surveys_kg_ha) < THIN_LICHEN_KG_HA


def _efficiency(observed: Array, predicted: Array) -> float:
    has_enough = np.isfinite(predicted).sum() >= _LEAST_SCORED
    return modeling_efficiency(observed, predicted) if has_enough else np.nan


def _mean(values: Array) -> float:
    return float(values.mean()) if values.size else np.nan
