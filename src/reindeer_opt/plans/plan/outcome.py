"""A solved plan as rows, a summary and tables, beside carrying on and beside other plans."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...advice.year_tables import classes_frame, counted, years_frame
from ...calibration.district import FittedDistrict
from ...inputs.records import District
from ...model.possible import with_cause
from ...model.simulation import Year, discount_factors
from ...runs.biology_notes import fitted_tables
from ...runs.result import Result
from ...runs.study import Study
from ...solver.ipopt import SolveFailure
from ...steady.tables import RECONSTRUCTION_NOTE
from ...steady.year_block import solver_settings
from ..path import Plan, first_for_good
from . import BIOLOGIES, TRADE_OFF, VIEW, YEARS
from .carrying_on import carry_on
from .notes import on_both_biologies, on_the_limits, on_the_path, on_the_transition

_YEARS_OF_LOSS_COUNTED = 100
_ROUNDING_EUR = 0.5
"""A revenue that is held at a limit may miss it by the solver's tolerance."""

Fields = dict[str, Any]
"""Some fields of a summary or of a row, by name."""


@dataclass
class Outcome:
    """A result in the making, to which the comparisons with other plans are added."""

    rows: pd.DataFrame
    summary: Fields
    tables: dict[str, pd.DataFrame]
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @classmethod
    def solved(cls, study: Study, plan: Plan) -> "Outcome":
        """A plan, beside carrying on."""
        problem, steady = plan.problem, plan.nearest_steady_state
        district, p, years = problem.district, problem.p, problem.years_shown
        carried_on, practice_notes = carry_on(
            study.fit(district), problem.start, max(len(plan.years), YEARS)
        )
        summary = {
            "district": district.name,
            "status": "optimal",
            "present_value_eur": _present_value_eur(plan),
            "present_value_of_years_shown_eur": plan.earned_eur(years),
            "interest": plan.interest,
            "steady_states": len(problem.steady.regimes),
            "reaches_regime": steady.regime if plan.reaches_steady_state else None,
            "steady_reindeer": steady.reindeer,
            "steady_counted_reindeer": counted(steady.reindeer, district, p),
            "steady_lichen_kg_ha": steady.lichen_kg_ha,
            "steady_net_revenue_eur": steady.net_revenue_eur,
            "start_year": district.start_year,
            **_against_carrying_on(plan, carried_on),
            **_hardship(plan),
            "smallest_herd_year": int(plan.reindeer.argmin()),
            "lichen_recovered_year": plan.recovered_year,
            "steady_revenue_year": plan.steady_revenue_year,
        }
        rows, kept = (years_frame(path[:years], district, p) for path in (plan.years, carried_on))
        beside = {f"carry_on_{name}": kept[name] for name in ("lichen_kg_ha", "net_revenue_eur")}
        notes = [
            *on_the_limits(plan),
            *on_the_transition(plan, carried_on, summary),
            *practice_notes,
            *on_the_path(plan),
        ]
        tables = {"classes": classes_frame(plan.years[:years], plan.area_ha), "carrying_on": kept}
        return cls(rows.assign(**beside), summary, tables, notes)

    @classmethod
    def failed(cls, fit: FittedDistrict, failure: SolveFailure) -> "Outcome":
        """No plan, and why."""
        return cls(
            years_frame([], fit.district, fit.p),
            {"district": fit.name, "status": _status(failure), "present_value_eur": None},
            {"classes": classes_frame([], fit.district.lichen_pasture_ha)},
            failures=[f"District {fit.name}: {with_cause(str(failure), fit.p)}."],
        )

    def add_trade_off(self, plans: Mapping[float | None, Plan | SolveFailure]) -> None:
        """Add a table of the plans by their limit on the herd's yearly change, or None."""
        own_eur, rows = self.summary["present_value_eur"], []
        for change in sorted(plans, key=lambda change: np.inf if change is None else change):
            plan = plans[change]
            row: Fields = {"max_herd_change_pct": None if change is None else 100 * change}
            if isinstance(plan, SolveFailure):
                row["status"] = _status(plan)
                messages = self.notes if plan.infeasible else self.failures
                messages.append(
                    f"The trade-off has no plan for plan.max_herd_change = {change}: {plan}."
                )
            else:
                value_eur = _present_value_eur(plan)
                gain_pct = 100 * (value_eur - own_eur) / abs(own_eur) if own_eur else None
                row |= _hardship(plan) | {
                    "status": "optimal",
                    "present_value_eur": value_eur,
                    "value_change_pct": gain_pct,
                    "smallest_counted_herd": _counted(plan.reindeer.min(), plan),
                }
            rows.append(row)
        self.tables["trade_off"] = TRADE_OFF.frame(rows)

    def add_biology(self, biology: str, own: Plan, other: Study, plan: Plan | SolveFailure) -> None:
        """Add the `plan` under the `other` biology, and what is true under both."""
        if isinstance(plan, SolveFailure):
            self.failures.append(
                f"The plan is valid, but there is none under {other.biology}: {plan}."
            )
            return
        theirs = Outcome.solved(other, plan)
        both = BIOLOGIES.frame(
            [self._biology_row(biology, own), theirs._biology_row(other.biology, plan)]
        )
        self.tables |= {"biologies": both, "other_biology": theirs.rows}
        self.notes[:0] = on_both_biologies(both, plan.problem.p["lichen.floor_kg_ha"])

    def _biology_row(self, biology: str, plan: Plan) -> Fields:
        herds = plan.reindeer
        return {
            name: value for name, value in self.summary.items() if name in BIOLOGIES.columns
        } | {
            "biology": biology,
            "first_slaughter": self.rows["slaughtered"][0],
            "reindeer_in_ten_years": herds[10],
            "counted_reindeer_in_ten_years": _counted(herds[10], plan),
            "ten_year_herd_change_pct": 100 * (herds[10] / herds[0] - 1),
            "lichen_in_ten_years_kg_ha": plan.lichen_kg_ha[10],
        }

    def result(
        self, command: str, arguments: Fields, study: Study, district: District, notes: list[str]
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


def _status(failure: SolveFailure) -> str:
    return "infeasible" if failure.infeasible else "failed"


def _counted(reindeer: float, plan: Plan) -> float:
    return float(counted(reindeer, plan.problem.district, plan.problem.p))


def _present_value_eur(plan: Plan) -> float:
    """The whole future, or at no interest the years shown."""
    return plan.value_eur if plan.interest > 0 else plan.earned_eur(plan.problem.years_shown)


def _hardship(plan: Plan) -> Fields:
    """How deep a plan cuts, and how long it loses money."""
    herds = plan.reindeer
    return {
        "smallest_herd": herds.min(),
        "deepest_cut_pct": round(100 * (1 - herds.min() / herds[0]), 3),
        "years_of_loss": int((plan.revenues_eur[:_YEARS_OF_LOSS_COUNTED] < -_ROUNDING_EUR).sum()),
    }


def _against_carrying_on(plan: Plan, carried_on: Sequence[Year]) -> Fields:
    """The plan beside carrying on, in today's money. Past its years it earns the steady revenue."""
    kept_eur = plan.area_ha * np.array([year.accounts.net_revenue_eur for year in carried_on])
    planned_eur = np.full(len(carried_on), plan.nearest_steady_state.net_revenue_eur)
    planned_eur[: len(plan.years)] = plan.revenues_eur
    discounts, shown = discount_factors(len(carried_on), plan.interest), plan.problem.years_shown
    ahead_eur = np.cumsum([0, *(discounts * (planned_eur - kept_eur))])
    value_eur = shown_eur = discounts[:shown] @ kept_eur[:shown]
    if plan.interest > 0:
        value_eur = discounts @ kept_eur + discounts[-1] * kept_eur[-1] / plan.interest
    return {
        "carry_on_present_value_eur": value_eur,
        "carry_on_present_value_of_years_shown_eur": shown_eur,
        "transition_cost_eur": (np.maximum.accumulate(ahead_eur) - ahead_eur).max(),
        "payback_year": first_for_good(ahead_eur[1:] > -_ROUNDING_EUR),
    }
