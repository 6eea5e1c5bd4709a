"""`optimize`: the optimal steady state beside today's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from ...calibration.district import CalibratedDistrict
from ...inputs.records import District
from ...model.predators import RATES, has_predators
from ...model.values import Values
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import fitted_tables, input_notes
from ...runs.parallel import batches, waiting
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..search import SearchResult, continuation
from ..tables import classes_frame, district_rows, steady_frame, steady_warnings
from ..year_block import solver_settings
from . import VIEW

_DISTRICTS_PER_TASK = 20


@question()
def optimize(districts: DistrictsArgument = None, **shared: Unpack[WorkerOptions]) -> Result:
    """Find each district's optimal herd, lichen, feeding and slaughter in the long run.

    The answer is the steady state that a district would keep if it maximized the present value of
    its net revenue. The parameters named `limits.…` fix the lichen or the feed, or bound the herd.
    Amounts are for the whole district and one year, and herds include uncounted animals.
    """
    study = build_study(**shared)
    with waiting("Calibrating the districts", study.progress):
        chosen = study.calibrated(districts)
        found = _searched(study, [(each.district, each.p) for each in chosen])
        result = steady_result("optimize", study, chosen, found)
        if any(has_predators(each.p) for each in chosen):
            return _with_predation_cost(result, study, chosen)
    return result


def _searched(study: Study, problems: list[tuple[District, Values]]) -> list[SearchResult]:
    """Search in batches, within which each district starts from the one before."""
    tasks = batches(problems, _DISTRICTS_PER_TASK)
    return [found for batch in study.run(continuation, tasks, "Optimizing") for found in batch]


def _with_predation_cost(
    result: Result, study: Study, districts: Sequence[CalibratedDistrict]
) -> Result:
    """Add what the predators cost: the revenue of the optimum without them, less that with them."""
    none = dict.fromkeys(RATES, 0.0)
    found = _searched(study, [(each.district, each.p | none) for each in districts])
    spared = steady_result("optimize", study, districts, found)
    cost_eur = spared.rows["net_revenue_eur"] - result.rows["net_revenue_eur"]
    # The compensation for the recorded losses is paid with or without these predators.
    recorded_eur = result.rows["reindeer"] * [each.p["economy.compensation"] for each in districts]
    paid_eur = result.rows["compensation_eur"] - recorded_eur
    rows = result.rows.assign(
        predation_cost_eur=cost_eur, predation_cost_before_compensation_eur=cost_eur + paid_eur
    )
    failures = tuple(f"Without predators: {failure}" for failure in spared.failures)
    return replace(result, rows=rows, failures=result.failures + failures)


def steady_result(
    command: str,
    study: Study,
    districts: Sequence[CalibratedDistrict],
    found: Sequence[SearchResult],
) -> Result:
    """The result of some districts' searches."""
    searches = list(zip(districts, found, strict=True))
    by_district = [district_rows(*search) for search in searches]
    rows = steady_frame([rows[0] for rows in by_district])
    regimes = steady_frame([row for rows in by_district for row in rows if "rank" in row], ["rank"])
    compared = rows["overstocked"].dropna()
    summary = {
        "interest": districts[0].p["economy.interest"],
        "districts": len(rows),
        "solved": int((rows["status"] == "optimal").sum()),
        "overstocked": int(compared.sum()) if len(compared) else None,
    }
    statuses = {district.name: each.status for district, each in searches}
    solver = {**solver_settings(study.parameters).describe(), "status": statuses}
    return Result(
        rows,
        summary,
        study.record(command, {}, districts, solver=solver),
        {"regimes": regimes, "classes": classes_frame(searches), **fitted_tables(districts)},
        notes=(*steady_warnings(rows, districts), *input_notes(study, "optimize", districts)),
        failures=tuple(
            f"District {district.name}: {each.failure}."
            for district, each in searches
            if each.failure
        ),
        view=VIEW,
    )
