"""`estimate`: the leave-one-district-out fit of lichen wastage."""

from collections.abc import Iterable, Sequence
from typing import Unpack

import numpy as np

from ...errors import InputError, require_whole
from ...estimation import scores
from ...estimation.intervals import Interval, Period, intervals_of
from ...estimation.wastage import fitting
from ...estimation.wastage.forms import for_own_wastage, form_of
from ...estimation.wastage.identifiability import undetermined, undetermined_notes
from ...estimation.wastage.predictions import Array, Hindcast
from ...model.lichen import carrying_capacity_kg_ha, wastage_limit_kg_ha
from ...model.values import Values
from ...parameters.reindeer import default_parameters, unused_by
from ...parameters.table import Parameters
from ...reading.missing import notes_on
from ...results.result import Result
from ...study import WASTAGE
from ...study.arguments import DataOptions, build_study, question
from ...study.notes import no_effect_notes
from ...study.study import DistrictsArgument, Study
from . import VIEW, tables

_NOT_INDEPENDENT = (
    "The intake scale and diet shares were calibrated on the 20 shipped districts, so on those "
    "districts the held-out efficiency is not an independent validation."
)
_CHOSEN_ON_THE_DATA = (
    "The proportional form was the best of 26 tried on the shipped districts, which flatters its "
    "score there. Its lines give all removal, eaten or not, and are not multiples of intake."
)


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

    `wastage` is the form: `linear`, `constant` or `proportional`. `fit` names further parameters
    to refit in each fold. `fit_years` and `score_years`, each a first and a last year, choose the
    surveys to fit and those to score; both default to all.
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
    chosen, settled = study.select(districts), study.parameters
    further = list(dict.fromkeys([fit] if isinstance(fit, str) else fit or ()))
    form = form_of(wastage, settled, further)
    fit_period, score_period = _period("fit_years", fit_years), _period("score_years", score_years)
    if own := study.processes.get("wastage"):
        form = for_own_wastage(form, own, settled)
    intervals, left_out = intervals_of(chosen)
    _require_surveys(intervals, left_out, fit_period, score_period)
    intervals = [each for each in intervals if each.within(fit_period) or each.within(score_period)]
    fitted = np.array([each.within(fit_period) for each in intervals], dtype=float)
    scored = np.array([each.within(score_period) for each in intervals], dtype=float)

    hindcast = Hindcast(intervals, form, study.common_values)
    validation = fitting.cross_validate(hindcast, fitted)
    full = fitting.fit(hindcast, fitted)
    untold = {name: undetermined(hindcast, fold) for name, fold in validation.folds.items()}
    folds = tables.fold_table(hindcast, validation, untold)
    predictions = {
        "predicted_lichen_kg_ha": validation.predicted,
        "full_fit_lichen_kg_ha": full.predicted,
        "regression_lichen_kg_ha": scores.regression_predictions(hindcast, fitted),
    }
    means = tables.parameter_columns(hindcast, validation.mean_estimates)
    rows = tables.interval_table(hindcast, scored, predictions)
    failed = len(validation.failures)
    summary = {
        "wastage": wastage,
        **_scores(hindcast, predictions, fitted, scored),
        **means,
        "folds": len(folds),
        "failed_folds": failed,
        "complete": not failed,
        "undetermined": [
            each.name
            for each in form.unknowns
            if any(each.name in fold for fold in untold.values())
        ],
        "estimated_parameters": (
            form.parameters(validation.mean_estimates) if failed < len(folds) else {}
        ),
    }
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "wastage": wastage,
        "fit": further,
        "fit_years": fit_period,
        "score_years": score_period,
    }
    failures = [
        f"The fold without district {name}: {why}." for name, why in validation.failures.items()
    ]
    incomplete = f"The scores and means are incomplete: {failed} of {len(folds)} folds failed."
    return Result(
        rows=rows.merge(folds[["district", *means, "status"]], on="district", how="left"),
        summary=summary,
        run=study.record("estimate", arguments, chosen),
        tables={"folds": folds, "paths": tables.path_table(hindcast, validation, scored)},
        notes=(
            *study.dataset.warnings,
            *notes_on(chosen, settled),
            *no_effect_notes(study, chosen, unused_by("estimate")),
            *left_out,
            *([incomplete] if failed else []),
            *undetermined_notes(untold.values()),
            *_parameter_notes(hindcast, settled),
            *_limit_notes(study.common_values | form.parameters(validation.mean_estimates)),
            _NOT_INDEPENDENT,
            *([_CHOSEN_ON_THE_DATA] if form.switches else []),
        ),
        failures=(
            *failures,
            *([f"The fit to all districts: {full.failure}."] if full.failure else []),
        ),
        view=VIEW,
    )


def _period(name: str, years: Sequence[int] | None) -> Period | None:
    if years is None:
        return None
    if isinstance(years, str) or not isinstance(years, Sequence) or len(years) != 2:
        raise InputError(f"{name} must be a first and a last year, not {years!r}.")
    first = require_whole(f"The first of {name}", years[0], 0)
    if require_whole(f"The last of {name}", years[1], 0) <= first:
        raise InputError(f"{name} must end after it starts, not run from {first} to {years[1]}.")
    return first, int(years[1])


def _require_surveys(
    intervals: Sequence[Interval],
    left_out: Sequence[str],
    to_fit: Period | None,
    to_score: Period | None,
) -> None:
    usable = {each.district.name for each in intervals if each.within(to_fit)}
    if len(usable) < 2:
        when = f" within {to_fit[0]}–{to_fit[1]}" if to_fit else ""
        raise InputError(
            f"Too few districts: cross-validation needs at least 2 with two lichen surveys{when} "
            "and herd counts for at least a third of the years between them, and there are "
            f"{len(usable)}.",
            *left_out,
        )
    if to_score and not any(each.within(to_score) for each in intervals):
        raise InputError(
            f"Nothing to score: no district has two lichen surveys within {to_score[0]}–"
            f"{to_score[1]} and herd counts for at least a third of the years between them.",
            *left_out,
        )


def _scores(
    hindcast: Hindcast, predictions: dict[str, Array], fitted: Array, scored: Array
) -> dict[str, float]:
    observed, opening = hindcast.observed, hindcast.opening
    held_out = np.where(scored, predictions["predicted_lichen_kg_ha"], np.nan)
    full, regression = predictions["full_fit_lichen_kg_ha"], predictions["regression_lichen_kg_ha"]
    return {
        "modeling_efficiency": scores.modeling_efficiency(observed, held_out, scored),
        "in_sample_efficiency": scores.modeling_efficiency(observed, full, fitted),
        "full_fit_efficiency": scores.modeling_efficiency(observed, full, scored),
        "regression_efficiency": scores.modeling_efficiency(observed, regression, scored),
        "pearson_r": scores.pearson_r(observed, held_out),
        "pearson_r_change": scores.pearson_r(observed - opening, held_out - opening),
    }


def _limit_notes(p: Values) -> list[str]:
    if (limit_kg_ha := wastage_limit_kg_ha(p)) >= carrying_capacity_kg_ha(p):
        return []
    return [
        f"A fitted wastage line falls to zero at {limit_kg_ha:,.0f} kg/ha. The optimizer goes no "
        "higher, and an optimum at that biomass is an artefact of the straight line."
    ]


def _parameter_notes(hindcast: Hindcast, settled: Parameters) -> list[str]:
    defaults = default_parameters()
    decided = hindcast.form.parameters(unknown.start for unknown in hindcast.form.unknowns)
    started = {unknown.name for unknown in hindcast.form.unknowns}
    changed = [
        name
        for name in settled
        if settled[name] != defaults.get(name, settled[name]) and name not in started
    ]
    notes = []
    if ignored := [name for name in changed if name in decided]:
        notes.append(f"The fit decides {', '.join(ignored)}, so what was set there is not used.")
    others = {*decided, *unused_by("estimate"), *unused_by("validate")}
    if kept := [name for name in changed if name not in others]:
        notes.append(
            f"The wastage was fitted with {', '.join(kept)} changed. A saved estimate passes on "
            "only what it fitted, so set the same wherever you use it."
        )
    return notes
