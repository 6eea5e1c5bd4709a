"""A solved plan as rows, a summary and tables, beside carrying on and beside other plans."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...advice.projection import project, projection_notes
from ...calibration.district import CalibratedDistrict
from ...errors import SolveFailure
from ...model.herd import classes_of
from ...model.possible import with_cause
from ...model.simulation import Year, discount_factors, slaughter_shares, year_figures
from ...model.values import Values
from ...notes import Kind, Note
from ...runs.input_notes import fitted_tables
from ...runs.result import Result
from ...runs.study import Study
from ...steady.year_block import solver_settings
from ..path import Plan
from ..problem import LEAST_YEARS_VALUED
from . import TRADE_OFF, VIEW, YEAR_CLASSES_TABLE, YEARS, YEARS_TABLE
from .notes import on_the_herd, on_the_lichen, on_the_path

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
    notes: list[Note] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @classmethod
    def solved(cls, calibrated: CalibratedDistrict, plan: Plan) -> "Outcome":
        """A plan, beside carrying on."""
        problem, steady = plan.problem, plan.nearest_steady_state
        district, p, years = problem.district, problem.p, problem.years_shown
        is_from_today = p["start.state"] == "observed" and calibrated.reindeer
        projection = project(calibrated, None if is_from_today else problem.start)
        herds = projection.kept_herds(max(len(plan.years), YEARS))
        carried_on = list(projection.average_years(herds))
        summary = {
            "district": district.name,
            "status": "optimal",
            "interest": plan.interest,
            "start_year": calibrated.year,
            **_worth_and_hardship(plan),
            "objective": plan.objective_eur,
            **_against_carrying_on(plan, carried_on),
            "steady_reindeer": steady.reindeer,
            "steady_lichen_kg_ha": steady.lichen_kg_ha,
            "steady_net_revenue_eur": steady.net_revenue_eur,
            "reaches_regime": steady.regime if plan.reaches_steady_state else None,
        }
        rows, kept = (_years_frame(path[:years], calibrated) for path in (plan.years, carried_on))
        if not projection.has_lichen:
            kept["lichen_kg_ha"] = np.nan
        beside = {f"carry_on_{name}": kept[name] for name in ("lichen_kg_ha", "net_revenue_eur")}
        notes = [
            *on_the_herd(plan, calibrated),
            *on_the_lichen(plan, calibrated),
            *on_the_path(plan),
            *projection_notes(projection),
        ]
        tables = {
            "classes": _classes_frame(plan.years[:years], plan.area_ha, p),
            "carrying_on": kept,
        }
        return cls(rows.assign(**beside), summary, tables, notes)

    @classmethod
    def failed(cls, calibrated: CalibratedDistrict, failure: SolveFailure) -> "Outcome":
        """No plan, and why."""
        district, p = calibrated.district, calibrated.p
        return cls(
            _years_frame([], calibrated),
            {"district": district.name, "status": _status(failure), "present_value_eur": None},
            {"classes": _classes_frame([], district.lichen_pasture_ha, p)},
            failures=[f"District {district.name}: {with_cause(str(failure), p)}."],
        )

    def add_trade_off(self, plans: Mapping[float | None, Plan | SolveFailure]) -> None:
        """Add a table of the plans by their limit on the herd's yearly change, or None."""
        own_eur, rows = self.summary["present_value_eur"], []
        for change in sorted(plans, key=lambda change: np.inf if change is None else change):
            plan = plans[change]
            row: Fields = {"max_herd_change_pct": None if change is None else 100 * change}
            if isinstance(plan, SolveFailure):
                row["status"] = _status(plan)
                text = f"The trade-off has no plan for plan.max_herd_change = {change}: {plan}."
                if plan.infeasible:
                    self.notes.append(Note(Kind.WARNING, "trade-off", text))
                else:
                    self.failures.append(text)
            else:
                gain_pct = 100 * (plan.value_eur - own_eur) / abs(own_eur) if own_eur else None
                row |= _worth_and_hardship(plan) | {"status": "optimal"}
                row["value_change_pct"] = gain_pct
            rows.append(row)
        self.tables["trade_off"] = TRADE_OFF.frame(rows)

    def result(
        self,
        command: str,
        arguments: Fields,
        study: Study,
        calibrated: CalibratedDistrict,
        notes: Sequence[Note],
    ) -> Result:
        """The result, with the `notes` on its inputs first."""
        status = {calibrated.name: self.summary["status"]}
        solver = {**solver_settings(calibrated.p).describe(), "status": status}
        return Result(
            self.rows,
            self.summary,
            study.record(command, arguments, [calibrated], solver=solver),
            self.tables | fitted_tables([calibrated]),
            (*notes, *self.notes),
            tuple(self.failures),
            view=VIEW,
        )


def _status(failure: SolveFailure) -> str:
    return "infeasible" if failure.infeasible else "failed"


def _worth_and_hardship(plan: Plan) -> Fields:
    """What a plan is worth, how deep it cuts, and how long it loses money."""
    herds = plan.reindeer
    return {
        "present_value_eur": plan.value_eur,
        "smallest_herd": herds.min(),
        "deepest_cut_pct": round(100 * (1 - herds.min() / herds[0]), 3),
        "years_of_loss": int((plan.revenues_eur[:LEAST_YEARS_VALUED] < -_ROUNDING_EUR).sum()),
        "least_lichen_kg_ha": plan.lichen_kg_ha.min(),
    }


def _against_carrying_on(plan: Plan, carried_on: Sequence[Year]) -> Fields:
    """The plan beside carrying on, in today's money. Past its years it earns the steady revenue."""
    kept_eur = plan.area_ha * np.array([year.accounts.net_revenue_eur for year in carried_on])
    planned_eur = np.full(len(carried_on), plan.nearest_steady_state.net_revenue_eur)
    planned_eur[: len(plan.years)] = plan.revenues_eur
    discounts, shown = discount_factors(len(carried_on), plan.interest), plan.problem.years_shown
    value_eur = kept_eur[:shown].sum()
    if plan.interest > 0:
        value_eur = discounts @ kept_eur + discounts[-1] * kept_eur[-1] / plan.interest
    # Carrying on has no revenue from the year in which its lichen runs out.
    gains_eur = (discounts * (planned_eur - kept_eur))[~np.isnan(kept_eur)]
    ahead_eur = np.cumsum([0, *gains_eur])
    payback_year = int(np.flatnonzero(ahead_eur < -_ROUNDING_EUR).max(initial=0))
    return {
        "carry_on_present_value_eur": None if np.isnan(value_eur) else value_eur,
        "transition_cost_eur": (np.maximum.accumulate(ahead_eur) - ahead_eur).max(),
        "payback_year": payback_year if payback_year < len(gains_eur) else None,
    }


def _years_frame(years: Sequence[Year], calibrated: CalibratedDistrict) -> pd.DataFrame:
    """A path year by year."""
    district, p, rows = calibrated.district, calibrated.p, []
    for number, year in enumerate(years):
        row = year_figures(year, district.lichen_pasture_ha, p)
        row |= {
            "year": number,
            "calendar_year": district.calendar_year(number),
            "slaughter_year": district.calendar_year(number + 1),
            "counted_reindeer": calibrated.counted(row["reindeer"]),
        }
        for group in classes_of(p).groups:
            # An interior-point method leaves a millionth of an animal for none.
            row[f"{group}_slaughtered"] = round(float(row[f"{group}_slaughtered"]), 2)
        rows.append({name: row[name] for name in YEARS_TABLE.columns})
    return YEARS_TABLE.frame(rows)


def _classes_frame(years: Sequence[Year], area_ha: float, p: Values) -> pd.DataFrame:
    """A path class by class."""
    classes = []
    for number, year in enumerate(years):
        shares = slaughter_shares(year.autumn.herd, year.slaughter)
        classes += [
            {
                "year": number,
                "sex": sex,
                "age": age,
                "reindeer": area_ha * year.state.herd[position],
                "slaughtered": area_ha * year.slaughter[position],
                "slaughter_share": shares[position],
            }
            for position, (sex, age) in enumerate(classes_of(p).names)
        ]
    return YEAR_CLASSES_TABLE.frame(classes)
