"""`estimate`: the leave-one-district-out fit of lichen wastage."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Unpack

import numpy as np
import pandas as pd

from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import WASTAGE_LINES, unused_by
from ...model.intervals import Period
from ...runs import WASTAGE
from ...runs.arguments import DataOptions, build_study, question
from ...runs.given_wastage import with_wastage
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from .. import baselines
from ..columns import FixArgument, FormArgument, frame_with_parameters
from ..forms import Form, form_of, short_name
from ..point_estimate import PointEstimate, point_estimate
from ..scores import (
    Array,
    efficiencies_without,
    log_lichen,
    modeling_efficiency,
    pearson_r,
    rmse,
)
from . import FOLDS, PATHS, ROWS, SCORES, VIEW, WASTAGE_TABLE

_MODEL, _LINE, _REGRESSION, _NO_CHANGE = "model", "straight line", "log regression", "no change"


def _typed_period(text: str) -> Period:
    years = re.fullmatch(r"\s*(\d{1,6})\s*[:-]\s*(\d{1,6})\s*", text)
    if not years:
        raise InputError(
            f"--fit-years and --score-years take FROM:TO, such as 1995:2008, not {text!r}."
        )
    return int(years[1]), int(years[2])


def _period_option(help_text: str) -> Option:
    python = "The first and the last year."
    return Option(help_text, python, kind=str, parse=_typed_period, metavar="FROM:TO")


@question()
def estimate(
    districts: Annotated[
        DistrictsArgument,
        Option(
            "A district to fit and score. Repeatable. Default: all.",
            "A list of names.",
            flags=("--district",),
            kind=list[str],
        ),
    ] = None,
    *,
    wastage: FormArgument = WASTAGE,
    fit: Annotated[
        str | Iterable[str],
        Option(
            "A further parameter of grazing or lichen growth to fit in each fold. Repeatable.",
            kind=list[str],
        ),
    ] = (),
    fix: FixArgument = None,
    fit_years: Annotated[
        Sequence[int] | None, _period_option("Fit only the surveys of these years.")
    ] = None,
    score_years: Annotated[
        Sequence[int] | None, _period_option("Score only the surveys of these years.")
    ] = None,
    **shared: Unpack[DataOptions],
) -> Result:
    """Fit the wastage without each district in turn, and predict that district's surveys.

    Each such fit is a fold. A modeling efficiency is 1 for perfect predictions, and 0 for those
    no better than the mean survey. Other functions take the result as their `wastage`.
    """
    study = build_study(**shared)
    return compute_estimate(study, districts, wastage, fit, fit_years, score_years, fix)


def compute_estimate(
    study: Study,
    districts: DistrictsArgument = None,
    wastage: str = WASTAGE,
    fit: str | Iterable[str] = (),
    fit_years: Sequence[int] | None = None,
    score_years: Sequence[int] | None = None,
    fix: Mapping[str, float] | None = None,
) -> Result:
    """`estimate` of a study."""
    chosen = study.select(districts)
    further = list(dict.fromkeys([fit] if isinstance(fit, str) else () if fit is None else fit))
    form = form_of(wastage, study.parameters, further, study.processes.get("wastage"), fix)
    periods = _period("fit_years", fit_years), _period("score_years", score_years)
    point = point_estimate(study.intervals(chosen), form, study.common_values, *periods)
    hindcast, validation, fitted = point.hindcast, point.validation, point.full_fit.weights
    predictions = {
        _MODEL: validation.predicted,
        _REGRESSION: baselines.log_regression(hindcast.intervals, fitted, hindcast.values),
        _LINE: baselines.straight_line(hindcast.intervals, fitted),
        _NO_CHANGE: hindcast.opening,
    }
    folds = frame_with_parameters(FOLDS, _fold_rows(point))
    influential = _most_influential(point, folds)
    scores = SCORES.frame(_score_rows(point, predictions, influential))
    means = _parameter_columns(form, validation.mean_estimates)
    undetermined = {name for fold in point.undetermined.values() for name in fold}
    summary = {
        "wastage": form.name,
        **_score_summary(point, scores),
        "most_influential_district": influential,
        **means,
        "folds": len(folds),
        "failed_folds": len(validation.failures),
        "complete": not validation.failures,
        "undetermined": [unknown.name for unknown in form.unknowns if unknown.name in undetermined],
        "estimated_parameters": point.parameters,
    }
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "wastage": wastage,
        "fit": further,
        "fit_years": periods[0],
        "score_years": periods[1],
        **form.fix_argument,
    }
    # The form's switches decide what the other settings do, as they will wherever it is used.
    in_form = replace(study, parameters=study.parameters.with_values(form.switches, "assumed"))
    return Result(
        rows=frame_with_parameters(ROWS, _interval_rows(point, predictions)),
        summary=summary,
        run=study.record("estimate", arguments, chosen),
        tables={
            "folds": folds,
            "paths": PATHS.frame(_path_rows(point)),
            "scores": scores,
            "wastage": WASTAGE_TABLE.frame(_wastage_rows(study, form, means)),
        },
        notes=(
            *input_notes(in_form, chosen, unused_by("estimate"), herd=False),
            *point.notes(study.parameters),
        ),
        failures=tuple(point.failures()),
        view=VIEW,
    )


def _period(name: str, years: Sequence[int] | None) -> Period | None:
    if years is None:
        return None
    if isinstance(years, str) or not isinstance(years, Sequence | np.ndarray) or len(years) != 2:
        raise InputError(f"{name} must be a first and a last year, not {years!r}.")
    first = require_whole(f"The first of {name}", years[0], 0)
    if require_whole(f"The last of {name}", years[1], 0) <= first:
        raise InputError(f"{name} must end after it starts, not run from {first} to {years[1]}.")
    return first, int(years[1])


def _parameter_columns(form: Form, estimates: Array) -> dict[str, float]:
    """The fitted and fixed parameters by column name."""
    values = form.parameters(estimates)
    return {short_name(name): values[name] for name in values if name not in form.switches}


def _interval_rows(
    point: PointEstimate, predictions: Mapping[str, Array]
) -> Iterator[dict[str, object]]:
    for position in np.flatnonzero(point.scored):
        interval = point.hindcast.intervals[position]
        fold = point.validation.folds[interval.district.name]
        yield {
            "district": interval.district.name,
            "from_year": interval.opening.year,
            "year": interval.closing.year,
            "opening_lichen_kg_ha": interval.opening.lichen_kg_ha,
            "observed_lichen_kg_ha": interval.closing.lichen_kg_ha,
            "predicted_lichen_kg_ha": predictions[_MODEL][position],
            "full_fit_lichen_kg_ha": point.full_fit.predicted[position],
            "regression_lichen_kg_ha": predictions[_LINE][position],
            "log_regression_lichen_kg_ha": predictions[_REGRESSION][position],
            **_parameter_columns(point.hindcast.form, fold.estimates),
            "status": fold.status,
        }


def _fold_rows(point: PointEstimate) -> Iterator[dict[str, object]]:
    hindcast, validation = point.hindcast, point.validation
    scored = np.where(point.scored, validation.predicted, np.nan)
    districts = pd.factorize(hindcast.district_names)[0]
    influence = efficiencies_without(hindcast.observed, scored, districts)
    for (name, fold), without in zip(validation.folds.items(), influence, strict=True):
        in_sample = modeling_efficiency(hindcast.observed, fold.predicted, fold.weights)
        yield {
            "district": name,
            **_parameter_columns(hindcast.form, fold.estimates),
            "fitted_intervals": np.count_nonzero(fold.weights),
            "in_sample_efficiency": in_sample,
            "undetermined": ", ".join(point.undetermined[name]),
            "efficiency_without": without,
            "status": fold.status,
        }


def _path_rows(point: PointEstimate) -> Iterator[dict[str, object]]:
    for position in np.flatnonzero(point.scored):
        interval = point.hindcast.intervals[position]
        fold = point.validation.folds[interval.district.name]
        if fold.failure:
            continue
        surveys = {end.year: end.lichen_kg_ha for end in (interval.opening, interval.closing)}
        path = point.hindcast.path(fold.estimates, int(position))
        for year, lichen_kg_ha in enumerate(path, start=interval.opening.year):
            yield {
                "district": interval.district.name,
                "from_year": interval.opening.year,
                "year": year,
                "predicted_lichen_kg_ha": lichen_kg_ha,
                "observed_lichen_kg_ha": surveys.get(year),
            }


def _score_rows(
    point: PointEstimate, predictions: Mapping[str, Array], without: str | None
) -> Iterator[dict[str, object]]:
    observed, others = point.hindcast.observed, point.hindcast.district_names != without
    for name, everywhere in predictions.items():
        predicted = np.where(point.scored, everywhere, np.nan)
        without_one = modeling_efficiency(observed[others], predicted[others])
        yield {
            "predictor": name,
            "efficiency": modeling_efficiency(observed, predicted),
            "log_efficiency": modeling_efficiency(log_lichen(observed), log_lichen(predicted)),
            "efficiency_without": without_one if without else None,
            "rmse_kg_ha": rmse(observed, predicted),
        }


def _wastage_rows(
    study: Study, form: Form, means: Mapping[str, float]
) -> Iterator[dict[str, object]]:
    published = {}
    if not (form.switches or "wastage" in study.processes):
        paper = with_wastage(form.name, ())
        published = {short_name(name): paper[name] for name in WASTAGE_LINES}
    fixed = set(map(short_name, form.fixed))
    for name, mean in means.items():
        row = {"parameter": name, "estimate": mean, "published": published.get(name)}
        yield row | ({"fixed": name in fixed} if fixed else {})


def _most_influential(point: PointEstimate, folds: pd.DataFrame) -> str | None:
    with_all = modeling_efficiency(
        point.hindcast.observed, point.validation.predicted, point.scored
    )
    changes = abs(folds["efficiency_without"].to_numpy() - with_all)
    return None if np.isnan(changes).all() else str(folds["district"][np.nanargmax(changes)])


def _score_summary(point: PointEstimate, scores: pd.DataFrame) -> dict[str, float]:
    observed, opening, full = point.hindcast.observed, point.hindcast.opening, point.full_fit
    held_out = np.where(point.scored, point.validation.predicted, np.nan)
    score = {row["predictor"]: row for row in scores.to_dict("records")}
    return {
        "modeling_efficiency": score[_MODEL]["efficiency"],
        "log_efficiency": score[_MODEL]["log_efficiency"],
        "in_sample_efficiency": modeling_efficiency(observed, full.predicted, full.weights),
        "full_fit_efficiency": modeling_efficiency(observed, full.predicted, point.scored),
        "regression_efficiency": score[_LINE]["efficiency"],
        "log_regression_efficiency": score[_REGRESSION]["efficiency"],
        "log_regression_log_efficiency": score[_REGRESSION]["log_efficiency"],
        "pearson_r": pearson_r(observed, held_out),
        "pearson_r_change": pearson_r(observed - opening, held_out - opening),
        "efficiency_without": score[_MODEL]["efficiency_without"],
    }
