"""From a study to a plan's problem: its start, its limits, and the notes on both."""

from collections.abc import Iterator

from ...districts.records import District
from ...errors import InputError
from ...model.values import Values
from ...optimization.plans.problem import PlanProblem
from ...optimization.start import dead_ends, present_state, unlimited_optimum
from ...parameters.reindeer import unused_by
from ...results.year_tables import named_year
from ...study.notes import input_notes
from ...study.study import Study
from ...wording import InputWarning

_YEARS_FORESEEN = 150


def with_options(study: Study, max_herd_change: float | None, steady_income: bool) -> Study:
    """`study` with the arguments that stand for parameters."""
    given = {"plan.max_herd_change": max_herd_change, "plan.steady_income": steady_income or None}
    given = {name: value for name, value in given.items() if value is not None}
    return study.with_values(given) if given else study


def checked_values(study: Study, district: District, years: int) -> tuple[Values, list[str]]:
    """The values of a plan that shows `years`, and the notes on its inputs."""
    p = study.values(district)
    if faults := list(_misfits(p)):
        raise InputError(*faults)
    notes, foreseen = input_notes(study, [district], unused_by("plan")), max(years, _YEARS_FORESEEN)
    for stage in p.stages:
        if stage.from_year >= years:
            late = (
                f"The change from {named_year(district, stage.from_year)} comes after the last "
                "year shown"
            )
            notes.append(
                f"{late}, and the plan prepares for it."
                if stage.from_year < foreseen
                else InputWarning(f"{late}, and it has no effect.")
            )
    stages = tuple(stage for stage in p.stages if stage.from_year < foreseen)
    return p.with_stages(stages), notes


def build_problem(
    study: Study, district: District, p: Values, years: int
) -> tuple[PlanProblem, list[str]]:
    """The problem, and notes on its start. Raises `SolveFailure` if there is no optimum to copy."""
    start, notes = present_state(district, unlimited_optimum(district, p), p)
    if faults := list(dead_ends(start)):
        raise InputError(*faults)
    return PlanProblem(district, p, start, years), notes


def _misfits(p: Values) -> Iterator[str]:
    if p["limits.fixed_lichen_kg_ha"] is not None:
        yield "A plan cannot use limits.fixed_lichen_kg_ha. Set plan.lichen_target_kg_ha instead."
    if (p["plan.lichen_target_kg_ha"] is None) != (p["plan.lichen_target_year"] is None):
        yield "A lichen target needs both plan.lichen_target_kg_ha and plan.lichen_target_year."
