"""`estimate`: the leave-one-district-out fit of lichen wastage."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Unpack

import numpy as np
import pandas as pd

from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import WASTAGE_LINES
from ...inputs.records import District
from ...model.algebra import FLOATS
from ...model.hindcast import hindcast_path
from ...model.intervals import Period
from ...notes import Kind, Note
from ...runs import WASTAGE
from ...runs.arguments import DataOptions, build_study, question
from ...runs.given_wastage import FINGERPRINT, fingerprint, with_wastage
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..columns import FitArgument, FixArgument, FormArgument, LossArgument
from ..fitting import KG_HA
from ..forms import Form, form_of, short_name
from ..point_estimate import PointEstimate, point_estimate
from ..scores import (
    Array,
    efficiencies_without,
    log_lichen,
    log_regression,
    modeling_efficiency,
    pearson_r,
    straight_line,
)
from . import FOLDS, SCORES, VIEW, WASTAGE_TABLE
from .hindcast import survey_columns

_MODEL, _REGRESSION = "model", "log regression"
_SHIPPED_SURVEY_YEARS = {1995, 2008}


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
    loss: LossArgument = KG_HA,
    fit: FitArgument = (),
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
    chosen = study.select(districts)
    form = form_of(wastage, study.parameters, fit, study.processes.get("wastage"), fix)
    fit_years, score_years = _period("fit_years", fit_years), _period("score_years", score_years)
    point = point_estimate(
        study.intervals(chosen), form, study.common_values, loss, fit_years, score_years
    )
    predictions = _held_out_predictions(point)
    folds = _folds(point, predictions[_MODEL])
    influential = _most_influential(folds, point.hindcast.observed, predictions[_MODEL])
    means = _parameter_columns(form, point.estimates)
    undetermined = {name for fold in point.undetermined.values() for name in fold}
    summary = {
        "wastage": form.name,
        "loss": loss,
        **_score_summary(point, predictions[_MODEL]),
        "most_influential_district": influential,
        **means,
        "complete": not any(fold.failure for fold in point.folds.values()),
        "undetermined": [unknown.name for unknown in form.unknowns if unknown.name in undetermined],
        "estimated_parameters": point.parameters,
    }
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "wastage": wastage,
        "loss": loss,
        "fit_years": fit_years,
        "score_years": score_years,
        **form.arguments,
    }
    record = study.record("estimate", arguments, chosen)
    return Result(
        rows=_rows(point, predictions),
        summary=summary,
        run=record | {FINGERPRINT: fingerprint(study.common_values | point.parameters)},
        tables={
            "folds": folds,
            "scores": SCORES.frame(_score_rows(point, predictions, influential)),
            "wastage": WASTAGE_TABLE.frame(_wastage_rows(study, form, means)),
        },
        notes=(
            *input_notes(study, "estimate", chosen),
            *point.notes(study.parameters),
            *_independence_warning(chosen),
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


def _independence_warning(districts: Sequence[District]) -> Iterator[Note]:
    surveyed = ({survey.year for survey in district.surveys} for district in districts)
    if any(years >= _SHIPPED_SURVEY_YEARS for years in surveyed):
        yield Note(
            Kind.WARNING,
            "calibration",
            "Parts of the model were calibrated on the 20 shipped districts, so on those districts "
            "this is not an independent validation.",
        )


def _parameter_columns(form: Form, estimates: Array) -> dict[str, float]:
    """The fitted and fixed parameters by column name."""
    values = form.parameters(estimates)
    return {short_name(name): values[name] for name in values if name not in form.switches}


def _held_out_predictions(point: PointEstimate) -> dict[str, Array]:
    """The later surveys by the model and by each baseline; NaN where they are not scored."""
    hindcast, fitted = point.hindcast, point.full_fit.used
    by_model = np.full(len(fitted), np.nan)
    for position, interval in enumerate(hindcast.intervals):
        if not (fold := point.folds[interval.district.name]).failure:
            p = hindcast.values | hindcast.form.parameters(fold.estimates.tolist())
            by_model[position] = hindcast_path(interval, p, FLOATS)[-1]
    predictions = {
        _MODEL: by_model,
        _REGRESSION: log_regression(hindcast.intervals, fitted, hindcast.values),
        "straight line": straight_line(hindcast.intervals, fitted),
        "no change": hindcast.opening,
    }
    return {name: np.where(point.scored, kg_ha, np.nan) for name, kg_ha in predictions.items()}


def _rows(point: PointEstimate, predictions: Mapping[str, Array]) -> pd.DataFrame:
    hindcast = point.hindcast
    columns = {
        **survey_columns(hindcast.intervals),
        "predicted_lichen_kg_ha": predictions[_MODEL],
        "full_fit_lichen_kg_ha": hindcast.predict(point.full_fit.estimates)[0],
        "log_regression_lichen_kg_ha": predictions[_REGRESSION],
        "status": [point.folds[name].status for name in hindcast.district_names],
    }
    return pd.DataFrame(columns)[point.scored].reset_index(drop=True)


def _folds(point: PointEstimate, predicted: Array) -> pd.DataFrame:
    hindcast = point.hindcast
    districts = pd.factorize(hindcast.district_names)[0]
    influence = efficiencies_without(hindcast.observed, predicted, districts)
    about_folds = FOLDS.frame(
        {
            "district": name,
            "status": fold.status,
            "efficiency_without": without,
            "undetermined": ", ".join(point.undetermined[name]),
        }
        for (name, fold), without in zip(point.folds.items(), influence, strict=True)
    )
    estimates = [_parameter_columns(hindcast.form, fold.estimates) for fold in point.folds.values()]
    return about_folds.join(pd.DataFrame(estimates))


def _score_rows(
    point: PointEstimate, predictions: Mapping[str, Array], without: str | None
) -> Iterator[dict[str, object]]:
    observed, others = point.hindcast.observed, point.hindcast.district_names != without
    for name, predicted in predictions.items():
        without_one = modeling_efficiency(observed[others], predicted[others])
        yield {
            "predictor": name,
            "efficiency": modeling_efficiency(observed, predicted),
            "log_efficiency": modeling_efficiency(log_lichen(observed), log_lichen(predicted)),
            "efficiency_without": without_one if without else None,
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


def _most_influential(folds: pd.DataFrame, observed: Array, predicted: Array) -> str | None:
    changes = abs(folds["efficiency_without"].to_numpy() - modeling_efficiency(observed, predicted))
    return None if np.isnan(changes).all() else str(folds["district"][np.nanargmax(changes)])


def _score_summary(point: PointEstimate, held_out: Array) -> dict[str, float]:
    observed, opening = point.hindcast.observed, point.hindcast.opening
    fitted, scored = point.full_fit.used, point.scored
    by_full_fit = point.hindcast.predict(point.full_fit.estimates)[0]
    return {
        "modeling_efficiency": modeling_efficiency(observed, held_out),
        "log_efficiency": modeling_efficiency(log_lichen(observed), log_lichen(held_out)),
        "in_sample_efficiency": modeling_efficiency(observed[fitted], by_full_fit[fitted]),
        "full_fit_efficiency": modeling_efficiency(observed[scored], by_full_fit[scored]),
        "pearson_r": pearson_r(observed, held_out),
        "pearson_r_change": pearson_r(observed - opening, held_out - opening),
    }
