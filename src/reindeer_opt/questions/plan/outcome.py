"""One solved plan as rows, a summary, tables and notes."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...districts.records import District
from ...model.values import Values
from ...optimization.plans.path import Plan
from ...optimization.plans.problem import PlanProblem
from ...optimization.year_block import solver_settings
from ...results.result import Result
from ...results.steady_tables import RECONSTRUCTION_NOTE
from ...results.year_tables import classes_frame, counted, years_frame
from ...solver.ipopt import SolveFailure
from ...study.fitted_table import fitted_tables
from ...study.study import Study
from . import VIEW
from .carrying_on import carrying_on, compare_to_baseline, hardship
from .notes import on_the_limits, on_the_path, on_the_transition

_BESIDE = ("lichen_kg_ha", "net_revenue_eur")


@dataclass
class Outcome:
    """A result in the making, to which the comparisons with other plans are added."""

    rows: pd.DataFrame
    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def result(
        self,
        command: str,
        arguments: dict[str, Any],
        study: Study,
        district: District,
        notes: list[str],
    ) -> Result:
        """The result, with the `notes` on its inputs first."""
        solver = solver_settings(study.common_values).describe()
        status = {district.name: self.summary["status"]}
        return Result(
            self.rows,
            self.summary,
            study.record(command, arguments, [district], solver={**solver, "status": status}),
            self.tables | fitted_tables(study, [district]),
            (*notes, *self.notes, RECONSTRUCTION_NOTE),
            tuple(self.failures),
            view=VIEW,
        )


def present_value_eur(plan: Plan, years_shown: int) -> float:
    """The whole future, or at no interest the years shown."""
    return plan.value_eur if plan.interest > 0 else plan.earned_eur(years_shown)


def solved(study: Study, problem: PlanProblem, plan: Plan) -> Outcome:
    """A plan, beside carrying on."""
    district, p, years, end = problem.district, problem.p, problem.years_shown, plan.nearest_end
    carried_on, practice_notes = carrying_on(study, problem, plan)
    summary = {
        "district": district.name,
        "status": "optimal",
        "present_value_eur": present_value_eur(plan, years),
        "present_value_of_years_shown_eur": plan.earned_eur(years),
        "interest": plan.interest,
        "steady_states": len(plan.ends.regimes),
        "reaches_regime": end.regime if plan.reaches_end else None,
        "steady_reindeer": end.reindeer,
        "steady_counted_reindeer": counted(end.reindeer, district, p),
        "steady_lichen_kg_ha": end.lichen_kg_ha,
        "steady_net_revenue_eur": end.net_revenue_eur,
        "start_year": district.start_year,
        **compare_to_baseline(plan, carried_on, years),
        **hardship(plan),
        "lichen_recovered_year": plan.recovered_year,
        "steady_revenue_year": plan.steady_revenue_year,
    }
    rows, kept = (years_frame(each[:years], district, p) for each in (plan.years, carried_on))
    notes = [
        *on_the_limits(problem, plan),
        *on_the_transition(problem, plan, carried_on, summary),
        *practice_notes,
        *on_the_path(problem, plan),
    ]
    return Outcome(
        rows.assign(**{f"carry_on_{name}": kept[name] for name in _BESIDE}),
        summary,
        {"classes": classes_frame(plan.years[:years], plan.area_ha), "carrying_on": kept},
        notes,
    )


def failed(district: District, p: Values, failure: SolveFailure) -> Outcome:
    """No plan, and why."""
    status = "infeasible" if failure.infeasible else "failed"
    return Outcome(
        years_frame([], district, p),
        {"district": district.name, "status": status, "present_value_eur": None},
        {"classes": classes_frame([], district.lichen_pasture_ha)},
        failures=[f"District {district.name}: {failure}."],
    )
