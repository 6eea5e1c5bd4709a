"""`estimate`: the leave-one-district-out fit of lichen wastage."""

from collections.abc import Iterable, Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ...errors import InputError, require_whole
from ...estimation.intervals import Period
from ...estimation.scores import modeling_efficiency, pearson_r
from ...estimation.wastage import baselines
from ...estimation.wastage.forms import form_of, short_name
from ...estimation.wastage.point_estimate import PointEstimate, point_estimate
from ...parameters.reindeer import WASTAGE_LINES, unused_by
from ...results.result import Result
from ...study import WASTAGE
from ...study.arguments import DataOptions, build_study, question
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ...study.wastage import with_wastage
from . import VIEW, tables

_MODEL, _LINE, _REGRESSION, _NO_CHANGE = "model", "straight line", "log regression", "no change"


@question()
def estimate(
    districts: DistrictsArgument = None,
    *,
    wastage: str = WASTAGE,
    fit: str | Iterable[str] = (),
    fit_years: Sequence[int] | None = None,
    score_years: Sequence[int] | None = None,
    **shared: Unpack[DataOptions],
) -> Result:
    """Fit the wastage without each district in turn, and predict that district's surveys.

    Each such fit is a fold. A modeling efficiency is 1 for perfect predictions, and 0 for those
    no better than the mean survey. Other functions take the result as their `wastage`.

    Arguments:
        districts: The districts to fit and score. The default is all.
        wastage: The form to fit: `linear`, `constant` or `proportional`.
        fit: Further parameters of grazing or lichen growth to refit in each fold.
        fit_years, score_years: The first and last year of the surveys to fit, and of those to
            score. The default is all years.

    Rows:
        district, from_year, year: The district, and the years of two successive surveys.
        opening_lichen_kg_ha, observed_lichen_kg_ha: The first and the second survey.
        predicted_lichen_kg_ha: The second survey, from the fold that left the district out.
        full_fit_lichen_kg_ha: The same from a fit to all districts.
        regression_lichen_kg_ha: The same from a straight line on the first survey.
        log_regression_lichen_kg_ha: The same from a regression in logarithms on the first survey,
            the herd's density, the growth rate, the years between the surveys and rotation.
        winter_at_0, winter_at_1000, summer_at_0, summer_at_1000: The fold's wastage at 0 and at
            1,000 kg/ha of lichen, as a multiple of intake. Each name in `fit` has a column too.
        status: `converged`, or why the fold failed.

    Summary:
        wastage: The form that was fitted.
        modeling_efficiency, log_efficiency: Of the held-out predictions, in kg/ha and in
            logarithms.
        in_sample_efficiency, full_fit_efficiency: Of the fit to all districts, on the fitted
            surveys and on the scored ones.
        regression_efficiency: Of the straight line, held out.
        log_regression_efficiency, log_regression_log_efficiency: Of the regression in logarithms,
            held out, scored in kg/ha and in logarithms.
        most_influential_district, efficiency_without: The district that moves the efficiency
            most, and the efficiency of the other districts' held-out predictions.
        pearson_r, pearson_r_change: The correlation of predicted and surveyed lichen, and of
            their changes since the first survey.
        winter_at_0, winter_at_1000, summer_at_0, summer_at_1000: The means over the folds.
        folds, failed_folds, complete: The numbers of folds and of failed ones, and whether none
            failed.
        undetermined: The unknowns that the data of some fold cannot determine.
        estimated_parameters: The means over the folds by dotted name, as other functions use them.

    Table folds:
        One row for each held-out district.
        fitted_intervals: The pairs of surveys that the fold was fitted to.
        in_sample_efficiency: The fold's efficiency on those.
        undetermined: The unknowns that they cannot determine.
        efficiency_without: The held-out efficiency if this district is not scored.

    Table paths:
        The held-out prediction of every year between the surveys.

    Table scores:
        The model beside three baselines with no biology, all held out.
        predictor: `model`, `log regression`, `straight line` or `no change`.
        efficiency, log_efficiency: In kg/ha and in logarithms.
        efficiency_without: In kg/ha, if the most influential district is not scored.
        rmse_kg_ha: The root mean square error.

    Table wastage:
        The estimates beside those of the 2017 paper.
        parameter, estimate: Each fitted parameter, and its mean over the folds.
        published: The paper's value for the same form, if it has one.
    """
    return compute_estimate(build_study(**shared), districts, wastage, fit, fit_years, score_years)


def compute_estimate(
    study: Study,
    districts: DistrictsArgument = None,
    wastage: str = WASTAGE,
    fit: str | Iterable[str] = (),
    fit_years: Sequence[int] | None = None,
    score_years: Sequence[int] | None = None,
) -> Result:
    """`estimate` of a study."""
    chosen = study.select(districts)
    further = list(dict.fromkeys([fit] if isinstance(fit, str) else fit or ()))
    form = form_of(wastage, study.parameters, further, study.processes.get("wastage"))
    fit_period, score_period = _period("fit_years", fit_years), _period("score_years", score_years)
    point = point_estimate(chosen, form, study.common_values, fit_period, score_period)
    hindcast, validation, fitted = point.hindcast, point.validation, point.full_fit.weights
    predictions = {
        _MODEL: validation.predicted,
        _REGRESSION: baselines.log_regression(hindcast.intervals, fitted, hindcast.values),
        _LINE: baselines.straight_line(hindcast.intervals, fitted),
        _NO_CHANGE: hindcast.opening,
    }
    folds = tables.fold_table(point)
    influential = _most_influential(point, folds)
    scores = tables.score_table(point, predictions, influential)
    means = tables.parameter_columns(hindcast, validation.mean_estimates)
    columns = {
        "predicted_lichen_kg_ha": validation.predicted,
        "full_fit_lichen_kg_ha": point.full_fit.predicted,
        "regression_lichen_kg_ha": predictions[_LINE],
        "log_regression_lichen_kg_ha": predictions[_REGRESSION],
    }
    rows = tables.interval_table(point, columns)
    undetermined = {name for fold in point.undetermined.values() for name in fold}
    summary = {
        "wastage": wastage,
        **_score_summary(point, scores),
        "most_influential_district": influential,
        **means,
        "folds": len(folds),
        "failed_folds": len(validation.failures),
        "complete": not validation.failures,
        "undetermined": [each.name for each in form.unknowns if each.name in undetermined],
        "estimated_parameters": point.parameters,
    }
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "wastage": wastage,
        "fit": further,
        "fit_years": fit_period,
        "score_years": score_period,
    }
    is_published = not (form.switches or "wastage" in study.processes)
    paper = with_wastage(wastage, ()) if is_published else None
    published = {short_name(name): paper[name] for name in WASTAGE_LINES} if paper else {}
    return Result(
        rows=rows.merge(folds[["district", *means, "status"]], on="district", how="left"),
        summary=summary,
        run=study.record("estimate", arguments, chosen),
        tables={
            "folds": folds,
            "paths": tables.path_table(point),
            "scores": scores,
            "wastage": pd.DataFrame(
                [(name, mean, published.get(name, np.nan)) for name, mean in means.items()],
                columns=["parameter", "estimate", "published"],
            ),
        },
        notes=(
            *input_notes(study, chosen, unused_by("estimate"), herd=False),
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


def _most_influential(point: PointEstimate, folds: pd.DataFrame) -> str | None:
    with_all = modeling_efficiency(
        point.hindcast.observed, point.validation.predicted, point.scored
    )
    changes = abs(folds["efficiency_without"].to_numpy() - with_all)
    return None if np.isnan(changes).all() else str(folds["district"][np.nanargmax(changes)])


def _score_summary(point: PointEstimate, scores: pd.DataFrame) -> dict[str, Any]:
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
