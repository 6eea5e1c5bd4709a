"""`uncertainty`: intervals for the wastage and for each district's optimal herd."""

from collections.abc import Iterator, Sequence
from math import inf, nan
from typing import Annotated, Any, Unpack

import numpy as np
import pandas as pd

from ...calibration.biologies import PAPER
from ...calibration.district import CalibratedDistrict, calibrate
from ...errors import require_whole
from ...notes import Kind, Note, about
from ...runs import SEED, WASTAGE
from ...runs.arguments import DataOptions, build_study, question
from ...runs.given_wastage import OTHER_VALUES
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ...wastage.columns import FitArgument, FixArgument, FormArgument, LossArgument
from ...wastage.confidence import LEVEL, Confidence
from ...wastage.fitting import KG_HA
from ...wastage.forms import Form, form_of
from ...wastage.point_estimate import PointEstimate, point_estimate
from ...wastage.scores import Array
from ..year_block import solver_settings
from . import INTERVALS, ROWS, VIEW
from .herds import Cases, Herds, herd_interval, optimal_herds

MOST_DRAWS = 10_000


class UncertaintyOptions(DataOptions, total=False):
    """The shared arguments of a long job, less `wastage`, which here names a form."""

    interest: float | None
    biology: str | None
    jobs: int
    progress: bool
    scheduler: str | None


@question()
def uncertainty(
    districts: DistrictsArgument = None,
    *,
    wastage: FormArgument = WASTAGE,
    loss: LossArgument = KG_HA,
    fit: FitArgument = (),
    fix: FixArgument = None,
    draws: Annotated[
        int, Option(f"Rows of the table draws, up to {MOST_DRAWS:,}. No interval depends on them.")
    ] = 200,
    seed: int = SEED,
    **shared: Unpack[UncertaintyOptions],
) -> Result:
    """Give 95% intervals for the fitted wastage, and for the optimal herds that follow from it.

    The wastage is fitted to all districts, as in `estimate`, whichever are optimized. A herd's
    interval has the error of that fit and, unless the biology is `paper`, that of the district's
    own calibrated pasture.
    """
    study = build_study(**shared)
    draws, seed = require_whole("draws", draws, 1, MOST_DRAWS), require_whole("seed", seed, 0)
    chosen, everywhere = study.select(districts), study.select(None)
    form = form_of(wastage, study.parameters, fit, study.processes.get("wastage"), fix)
    point = point_estimate(study.intervals(everywhere), form, study.common_values, loss)
    confidence = Confidence(point) if Confidence.is_possible(point) else None

    # With no estimate there is nothing to calibrate or optimize under.
    estimates = [point.estimates] if point.parameters else []
    if confidence:
        estimates += confidence.ends()
    studies = [study.with_estimate(form.parameters(each.tolist())) for each in estimates]
    timelines = [each.timeline(district) for district in chosen for each in studies]
    calibrated = iter(calibrate(timelines, study.biology))
    cases = [
        Cases(next(calibrated), [next(calibrated) for _ in studies[1:]]) for _ in chosen if studies
    ]
    optima = study.run(optimal_herds, cases, "Optimizing")
    solved = {case.at_estimate.name: herds for case, herds in zip(cases, optima, strict=True)}
    at_estimate = [case.at_estimate for case in cases]

    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "wastage": wastage,
        "loss": loss,
        "draws": draws,
        **form.arguments,
    }
    on_inputs = input_notes(studies[0] if studies else study, "uncertainty", at_estimate)
    return Result(
        rows=ROWS.frame(_row(each, solved[each.name], confidence) for each in at_estimate),
        summary={
            "wastage": form.name,
            "loss": loss,
            "interest": study.parameters["economy.interest"],
            "level": LEVEL,
        },
        run=_record(study, arguments, at_estimate, seed),
        tables={
            "intervals": INTERVALS.frame(_interval_rows(point, confidence)),
            "draws": _draws(form, confidence.draws(draws, seed) if confidence else []),
        },
        notes=(
            *_cautions(study, solved, confidence),
            *point.notes(study.parameters),
            # The wastage is fitted under this run's own settings, so none is at odds with it.
            *(note for note in on_inputs if note.subject != OTHER_VALUES),
        ),
        failures=(
            *point.failures(),
            *(
                f"District {name}: {herds.failure}."
                for name, herds in solved.items()
                if herds.failure
            ),
        ),
        view=VIEW,
    )


def _row(
    calibrated: CalibratedDistrict, herds: Herds, confidence: Confidence | None
) -> dict[str, object]:
    district, p = calibrated.district, calibrated.p
    ends = herd_interval(herds) if confidence and not herds.failure else (nan, nan)
    # No error takes the optimum beyond the user's own limits.
    most = inf if p["limits.max_herd"] is None else p["limits.max_herd"]
    low, high = np.clip(ends, p["limits.min_herd"] or 0, most)
    return {
        "district": district.name,
        "counted_reindeer": district.counted_reindeer,
        "observed_reindeer": calibrated.reindeer,
        "reindeer": herds.at_estimate,
        "reindeer_low": np.minimum(low, herds.at_estimate),
        "reindeer_high": np.maximum(high, herds.at_estimate),
    }


def _interval_rows(
    point: PointEstimate, confidence: Confidence | None
) -> Iterator[dict[str, object]]:
    for position, unknown in enumerate(point.hindcast.form.unknowns):
        low, high = confidence.interval(position) if confidence else (nan, nan)
        estimate = point.estimates[position]
        yield {"quantity": unknown.name, "estimate": estimate, "low": low, "high": high}


def _draws(form: Form, drawn: Sequence[Array]) -> pd.DataFrame:
    return pd.DataFrame([form.parameters(estimates) for estimates in drawn])


def _record(
    study: Study, arguments: dict[str, Any], calibrated: Sequence[CalibratedDistrict], seed: int
) -> dict[str, Any]:
    """It holds every district, since a rerun must fit the wastage to them all."""
    districts = study.among_all(calibrated)
    biology, solver = {"biology": study.biology}, solver_settings(study.parameters).describe()
    record = study.record("uncertainty", arguments | biology, districts, seed=seed, solver=solver)
    return record | biology


def _cautions(
    study: Study, solved: dict[str, Herds], confidence: Confidence | None
) -> Iterator[Note]:
    if confidence:
        errors = "the wastage" + (
            "" if study.biology == PAPER else " and of each district's pasture"
        )
        text = f"The intervals hold only the errors of {errors}. All else is taken as exact."
        yield Note(Kind.WARNING, "errors included", text)
    else:
        text = (
            "There are no intervals. Those need more pairs of surveys than unknowns, and every "
            "fold to converge."
        )
        yield Note(Kind.WARNING, "no intervals", text)
    yield from about(
        [name for name, herds in solved.items() if herds.at_wastage_limit],
        Kind.WARNING,
        "wastage limit",
        "the optimum lies where the fitted wastage falls to zero",
    )
