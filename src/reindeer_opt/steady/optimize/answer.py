"""`optimize`: the optimal steady state beside the observed one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from ...calibration.biologies import PAPER
from ...inputs.parameters.reindeer import default_parameters
from ...inputs.records import District
from ...model.predators import RATES, has_predators
from ...model.values import Values
from ...notes import Kind, Note
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.biology_notes import fitted_tables
from ...runs.input_notes import input_notes, unused_in_steady_states
from ...runs.parallel import waiting
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..biology_tables import ABOVE, comparison_notes, side_by_side
from ..search import SearchResult, find_steady_states
from ..tables import (
    RECONSTRUCTION_NOTE,
    classes_frame,
    coexistence_notes,
    district_rows,
    steady_cautions,
    steady_frame,
)
from ..year_block import solver_settings
from . import VIEW

# Computing this would make a first run three times as long, so a test ties it to such a run.
SHIPPED_UNDER_BOTH = 17
_WHAT_HOLDS = Note(
    Kind.WARNING,
    "biologies",
    f"Fitted to each district's records, the model has {SHIPPED_UNDER_BOTH} of these herds above "
    "their optimum under both fitted biologies. So that verdict mostly holds, but the best lichen "
    "and the revenue depend on the biology. --biology fed shows both.",
)


@question()
def optimize(districts: DistrictsArgument = None, **shared: Unpack[WorkerOptions]) -> Result:
    """Find each district's optimal herd, lichen, feeding and slaughter in the long run.

    The answer is the steady state that a district would keep if it maximized the present value of
    its net revenue. The parameters named `limits.…` fix the lichen or the feed, or bound the herd.
    Amounts are for the whole district and one year, and herds include uncounted animals.
    """
    study = build_study(**shared)
    with waiting("Preparing the districts", study.progress):
        result = compute_optimize(study, districts)
        other = study.other_biology(study.select(list(result.rows["district"])))
        if other:
            return _with_both_biologies(result, study, other)
    is_shipped = districts is None and shared.get("data") is None
    is_usual = study.parameters.as_dict() == default_parameters().as_dict() and not study.processes
    if is_shipped and is_usual and study.biology == PAPER:
        return replace(result, notes=(_WHAT_HOLDS, *result.notes))
    return result


def compute_optimize(study: Study, districts: DistrictsArgument = None) -> Result:
    """The optima under the study's own biology."""
    chosen, solver = study.select(districts), solver_settings(study.parameters).describe()
    found = study.run(
        _search, [(district, study.values(district)) for district in chosen], "Optimizing"
    )
    result = steady_result("optimize", list(zip(chosen, found, strict=True)), study, solver)
    return _with_predation_cost(result, study) if has_predators(study.parameters) else result


def _with_both_biologies(result: Result, study: Study, other: Study) -> Result:
    """Add the optima under the other fitted biology, and what the two agree on."""
    theirs = compute_optimize(other, list(result.rows["district"]))
    table = side_by_side({study.biology: result.rows, other.biology: theirs.rows})
    both = int((table["verdict"] == ABOVE).sum()) if table["verdict"].notna().any() else None
    return replace(
        result,
        summary={**result.summary, "overstocked_under_both": both},
        tables={**result.tables, "biologies": table},
        notes=(*result.notes, *comparison_notes(table)),
        failures=(*result.failures, *other.labelled(theirs.failures)),
    )


def _with_predation_cost(result: Result, study: Study) -> Result:
    """Add what the predators cost: the revenue of the optimum without them, less that with them."""
    without = study.with_values(dict.fromkeys(RATES, 0))
    spared = compute_optimize(without, list(result.rows["district"]))
    cost_eur = spared.rows["net_revenue_eur"] - result.rows["net_revenue_eur"]
    rows = result.rows.assign(
        predation_cost_eur=cost_eur,
        predation_cost_before_compensation_eur=cost_eur + result.rows["compensation_eur"],
    )
    failures = tuple(f"Without predators: {failure}" for failure in spared.failures)
    return replace(result, rows=rows, failures=result.failures + failures)


def _search(task: tuple[District, Values]) -> SearchResult:
    return find_steady_states(*task)


def steady_result(
    command: str,
    searches: Sequence[tuple[District, SearchResult]],
    study: Study,
    solver: Mapping[str, Any],
) -> Result:
    """The result of some districts' searches."""
    p, chosen = study.parameters, [district for district, _ in searches]
    by_district = [district_rows(district, found, p) for district, found in searches]
    rows = steady_frame([rows[0] for rows in by_district])
    regimes = steady_frame([row for rows in by_district for row in rows if "rank" in row], ["rank"])
    statuses = {district.name: found.status for district, found in searches}
    summary = {
        "interest": p["economy.interest"],
        "districts": len(rows),
        "solved": int((rows["status"] == "optimal").sum()),
        "overstocked": int(rows["overstocked"].sum())
        if rows["overstocked"].notna().any()
        else None,
    }
    return Result(
        rows,
        summary,
        study.record(command, {}, chosen, solver={**solver, "status": statuses}),
        {"regimes": regimes, "classes": classes_frame(searches), **fitted_tables(study, chosen)},
        notes=(
            *steady_cautions(rows, study.common_values),
            *input_notes(study, chosen, unused_in_steady_states(study)),
            *coexistence_notes(rows, study.common_values),
            RECONSTRUCTION_NOTE,
        ),
        failures=tuple(
            f"District {district.name}: {found.failure}."
            for district, found in searches
            if found.failure
        ),
        view=VIEW,
    )
