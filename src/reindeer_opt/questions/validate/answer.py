"""`validate`: the model against each district's own counts and surveys."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Unpack

import pandas as pd

from ...districts.records import District
from ...estimation.biologies import PAPER
from ...estimation.district_fit import fitted_values
from ...estimation.herd import checks
from ...estimation.herd.forecasts import MEAN, MOVING, WEIGHTED, YEAR_AHEAD
from ...estimation.wastage.point_estimate import independence_note
from ...parameters.reindeer import unused_by
from ...results.frames import typed_frame
from ...results.result import Result
from ...study import WASTAGE
from ...study.arguments import WorkerOptions, build_study, question
from ...study.biology_notes import gap_notes
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ...study.wastage import held_out_wastage, is_estimated, loaded_wastage
from ...wording import Caution, about
from . import VIEW
from .tables import (
    COLUMNS,
    YEAR_COLUMNS,
    Task,
    district_answer,
    influence,
    lichen_scores,
    scores_frame,
)

Folds = Mapping[str, Mapping[str, float]]

_CRITERIA = (
    "A district fits if, in records that no fit has seen, the model's calves per adult are within "
    f"{checks.CALF_TOLERANCE:g} on average and {checks.CALF_RMSE_TOLERANCE:g} in single years "
    f"(root mean square), its survival is within {checks.SURVIVAL_TOLERANCE:g}, it keeps "
    f"{checks.LEAST_HERD_SHARE:.0%} of the herd, and its lichen is within a factor of "
    f"{checks.LICHEN_RATIO:g} of each survey."
)
_WASTAGE_MAY_HAVE_SEEN = Caution(
    "If the estimate of the wastage saw these surveys, the lichen is fitted here and not tested."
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
    five counts. Each survey is predicted from the earlier ones.

    Arguments:
        districts: The districts to test. The default is all.
        wastage_folds: For each district, the wastage parameters with which to predict its surveys.
            Leave it out: if `wastage` is an estimate, they come from the fold that held the
            district out.

    Rows:
        district: The district's name.
        fits, verdict: Whether it passed every test that could be made, and the outcome in words.
        calves_fit, survival_fits, herd_held, lichen_fits: Each test; empty if it could not be made.
        years, tested_years: The number of counts of calves, and of those that were tested.
        observed_calves_per_adult, predicted_calves_per_adult, calf_rmse: The means over all years
            and the root mean square error, with each year predicted from the others. Under a
            fitted biology the two means agree by construction.
        tested_calves_per_adult, forecast_calves_per_adult, forecast_calf_rmse: The same in the
            tested years, which decide `calves_fit`.
        baseline_calf_rmse: The error in those years of a weighted mean of the district's counts.
        observed_survival, predicted_survival: Next autumn's adults over the winter herd, as a
            mean over the tested years.
        herd_held_share: The least share of the counted herd that the model keeps in those years.
        observed_lichen_kg_ha, predicted_lichen_kg_ha: The latest survey that the model missed, or
            else the last survey, and its prediction.
        fitted_lichen_kg_ha: The model's lichen in that year once it is fitted to all the surveys.
        counted_reindeer, observed_reindeer: The last winter herd, as counted and corrected for
            uncounted animals.
        efficiency_without: The summary's `calf_efficiency` if this district is not scored.

    Summary:
        biology, districts, districts_that_fit: The biology, the number of districts, and of those
            that passed.
        district_years: The number of counts of calves.
        calf_efficiency, calf_rmse: The modeling efficiency and root mean square error of calves
            per adult, with each year predicted from the others.
        late_calf_efficiency, late_calf_rmse: The same for the late years, from the early ones.
        weighted_mean_efficiency, late_weighted_mean_efficiency: The two efficiencies of a weighted
            mean of each district's own counts, which needs no biology.
        late_mean_efficiency, late_moving_average_efficiency: The late years' efficiency of the
            mean of the early years, and of the last three of them.
        year_ahead_moving_average_efficiency: The same of the three years before each year.
        least_herd_held_share: The least `herd_held_share`.
        lichen_efficiency, lichen_log_efficiency: The efficiency of the predicted surveys, in kg/ha
            and in logarithms. It needs three surveys.

    Table years:
        Every count and survey beside the model, by autumn.
        year: The calendar year.
        predicted_reindeer: The model's winter herd, slaughtered down to each corrected count.

    Table scores:
        The three biologies and the baselines, on the calves per adult of all districts.
        predictor: The biology or baseline.
        efficiency, rmse: With each year predicted from the others.
        late_efficiency, late_rmse: For the late years, from the early ones.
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
    tasks = []
    for district in chosen:
        fold = (wastage_folds or {}).get(district.name, {})
        checked = p.with_values(fold)
        unseen_wastage = {name: checked[name] for name in fold if p.entries[name].status != "user"}
        values = fitted_values(study.fitted(district), p)
        tasks.append(Task(study.history(district), study.biology, values, unseen_wastage))
    answers = study.run(district_answer, tasks, "Validating")
    rows = typed_frame([each.row for each in answers], COLUMNS)
    rows["efficiency_without"] = influence(answers, study.biology)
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
        "weighted_mean_efficiency": score.at[WEIGHTED, "efficiency"],
        "late_weighted_mean_efficiency": score.at[WEIGHTED, "late_efficiency"],
        "late_mean_efficiency": score.at[MEAN, "late_efficiency"],
        "late_moving_average_efficiency": score.at[MOVING, "late_efficiency"],
        "year_ahead_moving_average_efficiency": score.at[YEAR_AHEAD, "late_efficiency"],
        "least_herd_held_share": rows["herd_held_share"].min(),
        **lichen_scores(answers),
    }
    lacked = {f"district.{column}" for each in chosen for column in study.history(each).filled}
    notes = [
        *_notes(study, chosen, rows),
        *[_WASTAGE_MAY_HAVE_SEEN] * (is_estimated(p) and not wastage_folds),
        # The table itself says where the model fails, so those cautions become plain notes.
        *(
            str(note) if isinstance(note, Caution) else note
            for note in input_notes(study, chosen, unused_by("validate") - lacked)
        ),
    ]
    return Result(
        rows,
        summary,
        study.record("validate", {"wastage_folds": wastage_folds} if wastage_folds else {}, chosen),
        {"years": years, "scores": scores, **fitted_tables(study, chosen)},
        tuple(dict.fromkeys(notes)),
        view=VIEW,
    )


def _notes(study: Study, chosen: Sequence[District], rows: pd.DataFrame) -> Iterator[str]:
    yield from about(
        list(rows["district"][rows["years"] == 0]),
        "the herd cannot be tested, since that needs a lichen survey and a count of calves",
        Caution,
    )
    yield from about(
        list(rows["district"][(rows["years"] > 0) & (rows["tested_years"] == 0)]),
        "the herd is fitted and not tested, since a test needs five counts of calves",
        Caution,
    )
    yield from about(
        [each.name for each in chosen if len(each.surveys) < 2],
        "the lichen cannot be tested, since that needs two surveys",
        Caution,
    )
    yield from gap_notes(study, chosen)
    if rows["fits"].notna().any():
        yield from (_CRITERIA, independence_note(chosen))
    if study.biology != PAPER and len(rows) == 1 and rows["years"].iloc[0] > 1:
        yield (
            "In one district the efficiency is measured against its own mean, so it is usually "
            "near zero. Compare the RMSE with those of the baselines."
        )
