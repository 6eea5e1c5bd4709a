"""The plans that the main one is compared with: other limits, and the other biology."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...optimization.plans.path import Plan
from ...optimization.plans.problem import PlanProblem
from ...results.frames import typed_frame
from ...results.year_tables import counted
from ...solver.ipopt import SolveFailure
from ...study.study import Study
from .carrying_on import hardship
from .notes import on_both_biologies
from .outcome import Outcome, present_value_eur, solved

Attempt = Plan | SolveFailure

CUTS = (0.025, 0.05, 0.1, 0.15, 0.25)
_HARDSHIP = {"smallest_herd": float, "deepest_cut_pct": float, "years_of_loss": "Int64"}
_TRADE_OFF_COLUMNS = {
    "max_herd_change_pct": float,
    "status": "str",
    **dict.fromkeys(("present_value_eur", "value_change_pct", "smallest_counted_herd"), float),
    **_HARDSHIP,
}
_BIOLOGY_COLUMNS = {
    "biology": "str",
    **dict.fromkeys(("first_slaughter", "reindeer_in_ten_years"), float),
    **dict.fromkeys(("counted_reindeer_in_ten_years", "ten_year_herd_change_pct"), float),
    **dict.fromkeys(("lichen_in_ten_years_kg_ha", "steady_reindeer", "steady_lichen_kg_ha"), float),
    **dict.fromkeys(("present_value_eur", "carry_on_present_value_eur"), float),
    **_HARDSHIP,
    "transition_cost_eur": float,
    "payback_year": "Int64",
}


def add_cost(outcome: Outcome, name: str, best: Plan, without: Attempt) -> None:
    """Add to the summary what the plan `without` the thing of this `name` would gain."""
    cost_eur = None
    if isinstance(without, SolveFailure):
        what = name.replace("_", " ")
        outcome.failures.append(
            f"The plan is valid, but the cost of its {what} is unknown: {without}."
        )
    else:
        # The plan is open to the freer problem too, whose optimum is only a local one.
        cost_eur = max(without.value_eur - best.value_eur, 0.0)
    outcome.summary[f"cost_of_{name}_eur"] = cost_eur


def add_trade_off(
    outcome: Outcome, problem: PlanProblem, cuts: Mapping[float | None, Attempt]
) -> None:
    """Add a table of the plans by their greatest yearly change of the herd."""
    own_eur, rows = outcome.summary["present_value_eur"], []
    for change, plan in sorted(cuts.items(), key=lambda each: (each[0] is None, each[0])):
        row: dict[str, Any] = {"max_herd_change_pct": None if change is None else 100 * change}
        if isinstance(plan, SolveFailure):
            row["status"] = "infeasible" if plan.infeasible else "failed"
            messages = outcome.notes if plan.infeasible else outcome.failures
            messages.append(
                f"The trade-off has no plan for plan.max_herd_change = {change}: {plan}."
            )
        else:
            value_eur = present_value_eur(plan, problem.years_shown)
            row |= hardship(plan) | {
                "status": "optimal",
                "present_value_eur": value_eur,
                "value_change_pct": 100 * (value_eur - own_eur) / abs(own_eur) if own_eur else None,
                "smallest_counted_herd": counted(plan.reindeer.min(), problem.district, problem.p),
            }
        rows.append(row)
    outcome.tables["trade_off"] = typed_frame(rows, _TRADE_OFF_COLUMNS)


def add_biology(
    outcome: Outcome, biology: str, best: Plan, other: Study, problem: PlanProblem, plan: Attempt
) -> None:
    """Add the `plan` under the other biology, and what is true under both."""
    if isinstance(plan, SolveFailure):
        outcome.failures.append(
            f"The plan is valid, but there is none under {other.biology}: {plan}."
        )
        return
    theirs = solved(other, problem, plan)
    both = _biologies({biology: (outcome, best), other.biology: (theirs, plan)}, problem)
    outcome.tables |= {"biologies": both, "other_biology": theirs.rows}
    outcome.notes[:0] = on_both_biologies(both, problem.p["lichen.floor_kg_ha"])


def _biologies(plans: Mapping[str, tuple[Outcome, Plan]], problem: PlanProblem) -> pd.DataFrame:
    rows = [
        outcome.summary
        | {
            "biology": name,
            "first_slaughter": outcome.rows["slaughtered"][0],
            "reindeer_in_ten_years": plan.reindeer[10],
            "counted_reindeer_in_ten_years": counted(
                plan.reindeer[10], problem.district, problem.p
            ),
            "ten_year_herd_change_pct": 100 * (plan.reindeer[10] / plan.reindeer[0] - 1),
            "lichen_in_ten_years_kg_ha": plan.lichen_kg_ha[10],
        }
        for name, (outcome, plan) in plans.items()
    ]
    return typed_frame(rows, _BIOLOGY_COLUMNS)
