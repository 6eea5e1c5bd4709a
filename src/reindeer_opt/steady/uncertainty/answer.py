"""`uncertainty`: intervals for the wastage, the efficiency and each district's optimal herd."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Annotated, NamedTuple, Unpack

import numpy as np
import pandas as pd

from ...calibration.biologies import PAPER
from ...errors import require_whole
from ...inputs.parameters.reindeer import unused_by
from ...inputs.records import District
from ...notes import Kind, Note, about, as_note
from ...runs import SEED, WASTAGE
from ...runs.arguments import DataOptions, build_study, question
from ...runs.biology_notes import fitted_tables
from ...runs.given_wastage import OTHER_VALUES
from ...runs.input_notes import input_notes
from ...runs.memory import require_memory
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ...wastage import bootstrap, confidence
from ...wastage.columns import FixArgument, FormArgument, frame_with_parameters
from ...wastage.confidence import LEVEL, Profile
from ...wastage.forms import Form, form_of, short_name
from ...wastage.optimal_herds import HerdTask, Optimum, Refit, optimal_herds
from ...wastage.point_estimate import PointEstimate, point_estimate
from ...wastage.scores import Array, modeling_efficiency
from ..tables import is_overstocked
from ..year_block import solver_settings
from . import DRAWS, DRAWS_TABLE, HERD_DRAWS, INTERVALS, MOST_DRAWS, PROFILES, ROWS, VIEW

_EFFICIENCY = "modeling_efficiency"
_JUMP = 1.5
"""A draw's herd that lies this many times beyond the interval is another kind of optimum."""
_BYTES_PER_OPTIMUM, _BYTES_PER_DRAW, _BYTES_PER_DRAWN_DISTRICT = 1_500, 2_000, 8
"""The peaks that were measured with the result printed as JSON, rounded up."""
_WASTAGE_ONLY = Note(
    Kind.WARNING,
    "wastage only",
    "The intervals cover only the uncertainty in wastage. Prices, counts and the biology are taken "
    "as exact, so the true uncertainty is greater.",
)
_REFITTED = (
    "Each district's pasture is fitted to its surveys again under every wastage that is tried. The "
    "intervals leave out the uncertainty of that fit, which those of `capacity` include."
)


class UncertaintyOptions(DataOptions, total=False):
    """The shared arguments of a long job, less `wastage`, which here names a form."""

    interest: float | None
    biology: str | None
    jobs: int
    progress: bool
    scheduler: str | None


class Optima(NamedTuple):
    """A district's optimal steady states under each wastage that was fitted."""

    district: District
    at_estimate: Optimum
    in_folds: Sequence[Optimum]
    in_draws: Sequence[Optimum]


@question()
def uncertainty(
    districts: DistrictsArgument = None,
    *,
    draws: Annotated[
        int, Option(f"Bootstrap samples of the districts, from 2 to {MOST_DRAWS:,}.")
    ] = DRAWS,
    seed: int = SEED,
    wastage: FormArgument = WASTAGE,
    fix: FixArgument = None,
    **shared: Unpack[UncertaintyOptions],
) -> Result:
    """Give 95% intervals for the fitted wastage, and for the optimal herds that follow from it.

    The wastage is fitted to all districts, as in `estimate`, whichever are optimized. The
    intervals come from that fit and its folds. The bootstrap draws give the interval of the
    efficiency, and show how the wastage and the herds are spread. Under a fitted biology, each
    district's pasture is fitted again under every wastage.
    """
    return compute_uncertainty(build_study(**shared), districts, draws, seed, wastage, fix)


def compute_uncertainty(
    study: Study,
    districts: DistrictsArgument,
    draws: int,
    seed: int,
    wastage: str,
    fix: Mapping[str, float] | None = None,
) -> Result:
    """`uncertainty` of a study, with the form `wastage`."""
    chosen, everywhere, p = study.select(districts), study.select(None), study.parameters
    form = form_of(wastage, p, own=study.processes.get("wastage"), fix=fix)
    draws, seed = require_whole("draws", draws, 2, MOST_DRAWS), require_whole("seed", seed, 0)
    bytes_per_draw = _BYTES_PER_DRAW + _BYTES_PER_DRAWN_DISTRICT * len(everywhere)
    require_memory(
        draws * (bytes_per_draw + _BYTES_PER_OPTIMUM * len(chosen)),
        f"{draws:,} draws of {len(chosen):,} districts' optima",
        "Ask for fewer draws or districts. The herds' intervals do not depend on the draws.",
    )
    point = point_estimate(study.intervals(everywhere), form, study.common_values)
    estimated = replace(study, parameters=p.with_values(point.parameters, "calibrated"))

    batches = bootstrap.batches(point, draws, seed)
    drawn = list(chain(*study.run(bootstrap.fit_batch, batches, "Refitting")))
    optima = _optima(estimated, chosen, point, drawn)
    positions = range(len(form.unknowns))
    profiles = study.run(partial(confidence.profile, point), positions, "Profiling")

    rows = ROWS.frame(_herd_row(estimated, point, found) for found in optima)
    intervals = INTERVALS.frame(_interval_rows(point, profiles, drawn))
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "draws": draws,
        "wastage": wastage,
        **form.fix_argument,
    }
    solver = solver_settings(p).describe()
    on_inputs = map(as_note, input_notes(estimated, chosen, unused_by("uncertainty")))
    notes = [
        *_cautions(point, draws, optima, rows),
        _WASTAGE_ONLY,
        *point.notes(p),
        # The wastage is fitted under this run's own settings, so none of them is at odds with it.
        *(note for note in on_inputs if note.subject != OTHER_VALUES),
        *([] if study.biology == PAPER else [_REFITTED]),
    ]
    return Result(
        rows=rows,
        summary={
            "wastage": form.name,
            "interest": p["economy.interest"],
            "level": LEVEL,
            "draws": draws,
            "failed_draws": sum(bool(draw.failure) for draw in drawn),
            **_interval_summary(form, intervals),
        },
        run=estimated.record(
            "uncertainty", arguments, study.dataset.districts, seed=seed, solver=solver
        ),
        tables={
            "intervals": intervals,
            "draws": frame_with_parameters(DRAWS_TABLE, _draw_rows(form, drawn)),
            "herd_draws": HERD_DRAWS.frame(_herd_draw_rows(optima)),
            "profiles": PROFILES.frame(_profile_rows(form, profiles)),
            **fitted_tables(estimated, chosen),
        },
        notes=tuple(dict.fromkeys(notes)),
        failures=(*point.failures(), *_failures(point, drawn, optima)),
        view=VIEW,
    )


def _optima(
    study: Study, chosen: Sequence[District], point: PointEstimate, drawn: Sequence[bootstrap.Draw]
) -> list[Optima]:
    validation, form = point.validation, point.hindcast.form
    folds = validation.fold_estimates[confidence.telling_folds(point)]
    estimates = np.array([validation.mean_estimates, *folds, *(draw.estimates for draw in drawn)])
    tasks = []
    for district in chosen:
        is_fitted = study.biology != PAPER and study.history(district).intervals
        refit = Refit(study.history(district), study.parameters) if is_fitted else None
        tasks.append(HerdTask(district, form, study.values(district), estimates, refit))
    answers = study.run(optimal_herds, tasks, "Optimizing")
    return [
        Optima(district, at_estimate, others[: len(folds)], others[len(folds) :])
        for district, (at_estimate, *others) in zip(chosen, answers, strict=True)
    ]


def _herds(optima: Sequence[Optimum]) -> Array:
    """NaN where the fit or the solve failed."""
    return np.array([optimum.reindeer for optimum in optima])


def _herd_row(study: Study, point: PointEstimate, optima: Optima) -> dict[str, object]:
    district, herd, p = optima.district, optima.at_estimate.reindeer, study.values(optima.district)
    observed = district.observed_reindeer(p["herd.least_uncounted_share"])
    ends = confidence.herd_interval(point, herd, _herds(optima.in_folds))
    # No wastage takes the optimum beyond the user's own limits.
    most = np.inf if p["limits.max_herd"] is None else p["limits.max_herd"]
    low, high = np.clip(ends, p["limits.min_herd"] or 0, most)
    solved = _herds([optimum for optimum in optima.in_draws if not optimum.failure])
    is_comparable = observed is not None and solved.size
    return {
        "district": district.name,
        "observed_reindeer": observed,
        "reindeer": herd,
        "reindeer_low": np.minimum(low, herd),
        "reindeer_high": np.maximum(high, herd),
        "overstocked_share": np.mean(is_overstocked(observed, solved)) if is_comparable else None,
        "failed_draws": len(optima.in_draws) - solved.size,
        "counted_reindeer": None if observed is None else district.counted_reindeer,
    }


def _interval_rows(
    point: PointEstimate, profiles: Sequence[Profile], drawn: Sequence[bootstrap.Draw]
) -> Iterator[dict[str, object]]:
    for position, (unknown, along) in enumerate(
        zip(point.hindcast.form.unknowns, profiles, strict=True)
    ):
        low, high = confidence.unknown_interval(point, position, along)
        yield {
            "quantity": unknown.name,
            "estimate": point.validation.mean_estimates[position],
            "low": low,
            "high": high,
            "profile_low": along.low,
            "profile_high": along.high,
        }
    efficiencies = pd.Series([draw.efficiency for draw in drawn])
    tails = [(1 - LEVEL) / 2, (1 + LEVEL) / 2]
    low, high = efficiencies.quantile(tails) if efficiencies.count() > 1 else (np.nan, np.nan)
    efficiency = modeling_efficiency(point.hindcast.observed, point.validation.predicted)
    yield {"quantity": _EFFICIENCY, "estimate": efficiency, "low": low, "high": high}


def _interval_summary(form: Form, intervals: pd.DataFrame) -> dict[str, float]:
    """The table `intervals` under the parameters' names. A fixed one is its own interval."""
    quantities = {
        short_name(parameter): unknown.name
        for unknown in form.unknowns
        for parameter in unknown.parameters
    }
    columns, by_quantity = (
        {"": "estimate", "_low": "low", "_high": "high"},
        intervals.set_index("quantity"),
    )
    fitted = {
        field + suffix: by_quantity.at[quantity, column]
        for field, quantity in {_EFFICIENCY: _EFFICIENCY, **quantities}.items()
        for suffix, column in columns.items()
    }
    return fitted | {
        short_name(name) + suffix: value for name, value in form.fixed.items() for suffix in columns
    }


def _draw_rows(form: Form, drawn: Sequence[bootstrap.Draw]) -> Iterator[dict[str, object]]:
    names = [unknown.name for unknown in form.unknowns]
    for number, draw in enumerate(drawn, start=1):
        yield {
            "draw": number,
            **dict(zip(names, draw.estimates, strict=True)),
            _EFFICIENCY: draw.efficiency,
            "status": f"failed: {draw.failure}" if draw.failure else "converged",
        }


def _herd_draw_rows(optima: Sequence[Optima]) -> Iterator[dict[str, object]]:
    for found in optima:
        for number, optimum in enumerate(found.in_draws, start=1):
            yield {
                "district": found.district.name,
                "draw": number,
                "reindeer": optimum.reindeer,
                "lichen_kg_ha": optimum.lichen_kg_ha,
                "regime": optimum.regime,
                "status": "failed" if optimum.failure else "optimal",
            }


def _profile_rows(form: Form, profiles: Sequence[Profile]) -> Iterator[dict[str, object]]:
    for unknown, along in zip(form.unknowns, profiles, strict=True):
        for value, efficiency in zip(along.values, along.efficiencies, strict=True):
            yield {
                "quantity": unknown.name,
                "value": value,
                "in_sample_efficiency": efficiency,
                "least_efficiency": along.least_efficiency,
            }


def _cautions(
    point: PointEstimate, draws: int, optima: Sequence[Optima], rows: pd.DataFrame
) -> Iterator[Note]:
    if not confidence.has_intervals(point):
        yield Note(
            Kind.WARNING,
            "no intervals",
            "The wastage and the herds have no intervals. Those need more pairs of surveys than "
            "unknowns, and every fold to converge.",
        )
    jumping = []
    for found, low, high in zip(optima, rows["reindeer_low"], rows["reindeer_high"], strict=True):
        herds = _herds(found.in_draws)
        if np.mean((herds < low / _JUMP) | (herds > high * _JUMP)) > 1 - LEVEL:
            jumping.append(found.district.name)
    yield from about(
        jumping,
        Kind.WARNING,
        "jumping optimum",
        "the interval may be too short, since many draws give an optimal herd far outside it "
        "(see the table herd_draws)",
    )
    if draws < DRAWS:
        yield Note(
            Kind.WARNING,
            "few draws",
            f"With only {draws} draws, the efficiency's interval is likely to be too short. The "
            "other intervals do not depend on the draws.",
        )
    solved = [optimum for found in optima for optimum in (found.at_estimate, *found.in_draws)]
    if at_limit := sum(optimum.at_wastage_limit for optimum in solved):
        yield Note(
            Kind.WARNING,
            "wastage limit",
            f"{at_limit:,} of {len(solved):,} optima lie where a falling wastage reaches zero. "
            "They follow from its form, and not from evidence.",
        )


def _failures(
    point: PointEstimate, drawn: Sequence[bootstrap.Draw], optima: Sequence[Optima]
) -> Iterator[str]:
    of_draws = f"of {len(drawn)} draws, which are left out"
    for reason, count in Counter(draw.failure for draw in drawn if draw.failure).items():
        yield f"The fit, in {count} {of_draws}: {reason}."
    for district, at_estimate, in_folds, in_draws in optima:
        where = f"District {district.name}"
        if at_estimate.failure:
            yield f"{where}, at the estimate: {at_estimate.failure}."
        elif not point.validation.failures:
            reasons = [optimum.failure for optimum in in_folds if optimum.failure]
            if reasons:
                yield f"{where}, in {len(reasons)} folds, so it has no interval: {reasons[0]}."
        reasons = [
            optimum.failure
            for optimum, draw in zip(in_draws, drawn, strict=True)
            if optimum.failure and not draw.failure
        ]
        if reasons:
            yield f"{where}, in {len(reasons)} {of_draws}: {reasons[0]}."
