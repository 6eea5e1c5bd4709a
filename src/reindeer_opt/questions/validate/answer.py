"""`validate`: the model against each district's own counts and surveys."""

from collections.abc import Iterator, Sequence
from typing import Unpack

import pandas as pd

from ...districts.records import District
from ...estimation.biologies import GROWTH, PAPER
from ...estimation.district_fit import fitted_values
from ...estimation.herd.checks import CALF_TOLERANCE, LEAST_HELD_SHARE, SURVIVAL_TOLERANCE
from ...parameters.reindeer import unused_by
from ...results.frames import typed_frame
from ...results.result import Result
from ...study.arguments import WorkerOptions, build_study, question
from ...study.biology_notes import gap_notes
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ...wording import about
from . import VIEW
from .tables import (
    CHECKS,
    COLUMNS,
    MEAN,
    MOVING,
    YEAR_AHEAD,
    YEAR_COLUMNS,
    Task,
    district_answer,
    scores_frame,
)


@question()
def validate(districts: DistrictsArgument = None, **shared: Unpack[WorkerOptions]) -> Result:
    """Score the model on each district's calves per adult, adult survival, herd and lichen.

    Under a fitted biology, each year's calves are predicted by a fit that leaves that year out.
    The rows have a verdict for each district, the table `years` has every count and survey beside
    the model, and `scores` compares all three biologies with plain baselines.
    """
    return compute_validate(build_study(**shared), districts)


def compute_validate(study: Study, districts: DistrictsArgument = None) -> Result:
    """`validate` of a study."""
    chosen = study.select(districts)
    tasks = [
        Task(
            study.history(each), study.biology, fitted_values(study.fitted(each), study.parameters)
        )
        for each in chosen
    ]
    answers = study.run(district_answer, tasks, "Validating")
    rows = typed_frame([each.row for each in answers], COLUMNS)
    years = typed_frame([year for each in answers for year in each.years], YEAR_COLUMNS)
    scores = scores_frame(answers)
    score = scores.set_index("predictor")
    summary = {
        "biology": study.biology,
        "districts": len(rows),
        "districts_that_fit": int(rows["fits"].sum()),
        "district_years": int(rows["years"].sum()),
        "calf_efficiency": score.at[study.biology, "efficiency"],
        "calf_rmse": score.at[study.biology, "rmse"],
        "late_calf_efficiency": score.at[study.biology, "late_efficiency"],
        "late_calf_rmse": score.at[study.biology, "late_rmse"],
        "late_mean_efficiency": score.at[MEAN, "late_efficiency"],
        "late_moving_average_efficiency": score.at[MOVING, "late_efficiency"],
        "year_ahead_moving_average_efficiency": score.at[YEAR_AHEAD, "late_efficiency"],
        "least_herd_held_share": rows["herd_held_share"].min(),
    }
    lacked = {f"district.{column}" for each in chosen for column in study.history(each).filled}
    unused = unused_by("validate") - lacked
    return Result(
        rows,
        summary,
        study.record("validate", {}, chosen),
        {"years": years, "scores": scores, **fitted_tables(study, chosen)},
        tuple(dict.fromkeys([*input_notes(study, chosen, unused), *_notes(study, chosen, rows)])),
        view=VIEW,
    )


def _notes(study: Study, chosen: Sequence[District], rows: pd.DataFrame) -> Iterator[str]:
    yield from about(
        list(rows["district"][rows["years"] == 0]),
        "the herd cannot be tested, since that needs a lichen survey and a count of calves",
    )
    yield from about(
        list(rows["district"][(rows["years"] == 1) & rows["calves_fit"].isna()]),
        "a fit to one count cannot be scored, since there is no other year to hold out",
    )
    yield from about(
        [each.name for each in chosen if len(each.surveys) < 2],
        "the lichen cannot be tested, since that needs two surveys",
    )
    yield from gap_notes(study, chosen)
    yield from about(
        [each.name for each in chosen if GROWTH in study.fitted(each)],
        "the growth was fitted to these very surveys, so the lichen is no test here",
    )
    if rows[list(CHECKS)].notna().any(axis=None):
        yield (
            f"A district fits if the model's mean calves per adult are within {CALF_TOLERANCE:g} "
            f"of the counts, its survival is within {SURVIVAL_TOLERANCE:g}, it holds "
            f"{LEAST_HELD_SHARE:.0%} of the herd, and no survey contradicts its hindcast. The "
            "wastage and the settings of the fit were chosen on the shipped districts, so those "
            "are no independent test."
        )
    if study.biology != PAPER and len(rows) == 1 and rows["years"].iloc[0] > 1:
        yield (
            "In one district the efficiency is measured against its own mean, so it is usually "
            "near zero. Compare the RMSE with those of the baselines."
        )
