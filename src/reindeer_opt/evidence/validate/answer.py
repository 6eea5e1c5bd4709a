"""`validate`: the model against each district's own counts and surveys."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Unpack

import pandas as pd

from ...calibration.biologies import PAPER
from ...inputs.parameters.reindeer import unused_by
from ...inputs.records import District
from ...notes import Kind, Note, about, as_note
from ...runs import WASTAGE
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.biology_notes import biology_notes, fitted_tables, gap_notes
from ...runs.given_wastage import held_out_wastage, is_estimated, loaded_wastage
from ...runs.input_notes import input_notes
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ...wastage.point_estimate import independence_note
from .. import checks
from ..forecasts import MEAN, MOVING, WEIGHTED, YEAR_AHEAD
from . import ROWS, VIEW, YEARS
from .tables import (
    Task,
    district_answer,
    influence,
    lichen_scores,
    others_of_each,
    passes_frame,
    scores_frame,
    thin_lichen_calves,
)

Folds = Mapping[str, Mapping[str, float]]

_CRITERIA = (
    "A district fits if, in records that no fit has seen, the model's calves per adult are within "
    f"{checks.CALF_TOLERANCE:g} on average and {checks.CALF_RMSE_TOLERANCE:g} in single years "
    f"(root mean square), its survival is within {checks.SURVIVAL_TOLERANCE:g}, it keeps "
    f"{checks.LEAST_HERD_SHARE:.0%} of the herd, and its lichen is within a factor of "
    f"{checks.LICHEN_RATIO:g} of each survey."
)
_WASTAGE_MAY_HAVE_SEEN = Note(
    Kind.WARNING,
    "wastage",
    "If the estimate of the wastage saw these surveys, the lichen is fitted here and not tested.",
)


@question()
def validate(
    districts: DistrictsArgument = None,
    *,
    wastage_folds: Folds | None = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Test the model on each district's calves per adult, adult survival, herd size and lichen.

    A verdict rests only on records that no fit has seen. Under `paper` those are all the records.
    A fitted biology is fitted to the first 60% of the counts and tested on the rest, which needs
    five counts. Each survey is predicted from the earlier ones. Chance passes these tests often, so
    judge the model by its scores beside the baselines.

    Arguments:
        wastage_folds: For each district, the wastage parameters with which to predict its surveys.
            Leave it out: if `wastage` is an estimate, they come from the fold that held the
            district out.
    """
    shared["wastage"] = wastage = loaded_wastage(shared.get("wastage") or WASTAGE)
    study = build_study(**shared)
    if isinstance(wastage, Result) and wastage_folds is None:
        wastage_folds = held_out_wastage(wastage, study.select(districts))
    return compute_validate(study, districts, wastage_folds)


def compute_validate(
    study: Study, districts: DistrictsArgument = None, wastage_folds: Folds | None = None
) -> Result:
    """`validate` of a study."""
    chosen, p = study.select(districts), study.parameters
    histories = [study.history(district) for district in chosen]
    tasks = []
    for district, history, others in zip(chosen, histories, others_of_each(histories), strict=True):
        fold = (wastage_folds or {}).get(district.name, {})
        checked = p.with_values(fold)
        unseen_wastage = {name: checked[name] for name in fold if p.entries[name].status != "user"}
        values = study.fit(district).fitted
        tasks.append(Task(history, study.biology, values, unseen_wastage, others))
    answers = study.run(district_answer, tasks, "Validating")
    rows = ROWS.frame(answer.row for answer in answers)
    rows["efficiency_without"] = influence(answers, study.biology)
    years = YEARS.frame(year for answer in answers for year in answer.years)
    scores, passes = scores_frame(answers), passes_frame(rows, answers)
    score = scores.set_index("predictor")
    summary = {
        "biology": study.biology,
        "districts": len(rows),
        "districts_that_fit": int(rows["fits"].sum()),
        "districts_that_fit_by_chance": passes.set_index("test")["by_chance"].get("every test"),
        "district_years": int(rows["years"].sum()),
        "calf_efficiency": score.at[study.biology, "efficiency"],
        "calf_rmse": score.at[study.biology, "rmse"],
        "late_calf_efficiency": score.at[study.biology, "late_efficiency"],
        "late_calf_rmse": score.at[study.biology, "late_rmse"],
        "weighted_mean_efficiency": score.at[WEIGHTED, "efficiency"],
        "late_weighted_mean_efficiency": score.at[WEIGHTED, "late_efficiency"],
        "late_mean_efficiency": score.at[MEAN, "late_efficiency"],
        "late_moving_average_efficiency": score.at[MOVING, "late_efficiency"],
        "year_ahead_moving_average_efficiency": score.at[YEAR_AHEAD, "late_efficiency"],
        "least_herd_held_share": rows["herd_held_share"].min(),
        **lichen_scores(histories, answers),
        **thin_lichen_calves(histories, answers, study.biology),
    }
    lacked = {f"district.{column}" for history in histories for column in history.filled}
    notes = [*_notes(study, chosen, rows)]
    if is_estimated(p) and not wastage_folds:
        notes.append(_WASTAGE_MAY_HAVE_SEEN)
    notes += input_notes(study, chosen, unused_by("validate") - lacked, herd=False)
    for note in map(as_note, biology_notes(study, chosen)):
        # The table itself says where the biology fails, so those warnings become background.
        is_a_finding = note.kind in (Kind.WARNING, Kind.WARNING)
        notes.append(Note(Kind.NOTE, note.subject, note) if is_a_finding else note)
    return Result(
        rows,
        summary,
        study.record("validate", {"wastage_folds": wastage_folds} if wastage_folds else {}, chosen),
        {"years": years, "scores": scores, "passes": passes, **fitted_tables(study, chosen)},
        tuple(dict.fromkeys(notes)),
        view=VIEW,
    )


def _notes(study: Study, chosen: Sequence[District], rows: pd.DataFrame) -> Iterator[str]:
    yield from about(
        list(rows["district"][rows["years"] == 0]),
        Kind.WARNING,
        "untested",
        "the herd cannot be tested, since that needs a lichen survey and a count of calves",
    )
    yield from about(
        list(rows["district"][(rows["years"] > 0) & (rows["tested_years"] == 0)]),
        Kind.WARNING,
        "untested",
        "the herd is fitted and not tested, since a test needs five counts of calves",
    )
    yield from about(
        [district.name for district in chosen if len(district.surveys) < 2],
        Kind.WARNING,
        "untested",
        "the lichen cannot be tested, since that needs two surveys",
    )
    yield from gap_notes(study, chosen)
    if rows["fits"].notna().any():
        yield from (_CRITERIA, independence_note(chosen))
    if study.biology != PAPER and len(rows) == 1 and rows["years"].iloc[0] > 1:
        yield (
            "In one district the efficiency is measured against its own mean, so it is usually "
            "near zero. Compare the RMSE with those of the baselines."
        )
