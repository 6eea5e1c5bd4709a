"""Carrying on with the district's practice, and what a plan's transition costs beside it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...districts.records import District
from ...estimation.practice import practice_of
from ...model.algebra import FLOATS
from ...model.values import Values
from ...model.year import State
from ...optimization.plans.path import Plan, first_for_good
from ...simulation.practice import carrying_on_rule
from ...simulation.years import Year, discount_factors, run_district

_YEARS_COMPARED = 150
_YEARS_OF_LOSS_COUNTED = 100


def carrying_on(start: State, district: District, p: Values, plan: Plan) -> list[Year]:
    """The district's practice at the starting herd, for as long as it is compared with `plan`."""
    start, rule = carrying_on_rule(practice_of(district, p), start, district, p)
    winters = [1.0] * max(len(plan.years), _YEARS_COMPARED)
    return list(run_district(start, rule, winters, district, p, FLOATS))


def hardship(plan: Plan) -> dict[str, Any]:
    """How deep a plan cuts, and how long it loses money."""
    herds = plan.reindeer
    return {
        "smallest_herd": herds.min(),
        "smallest_herd_year": int(herds.argmin()),
        "deepest_cut_pct": round(100 * (1 - herds.min() / herds[0]), 3),
        "years_of_loss": int((plan.revenues_eur[:_YEARS_OF_LOSS_COUNTED] < -0.5).sum()),
    }


def compare_to_baseline(plan: Plan, carried_on: Sequence[Year], years_shown: int) -> dict[str, Any]:
    """The plan beside carrying on, in today's money. Later it earns the steady revenue."""
    kept_eur = plan.area_ha * np.array([year.accounts.net_revenue_eur for year in carried_on])
    planned_eur = np.full(len(carried_on), plan.nearest_end.net_revenue_eur)
    planned_eur[: len(plan.years)] = plan.revenues_eur
    discounts = discount_factors(len(carried_on), plan.interest)
    ahead_eur = np.cumsum([0, *(discounts * (planned_eur - kept_eur))])
    value_eur = shown_eur = discounts[:years_shown] @ kept_eur[:years_shown]
    if plan.interest > 0:
        value_eur = discounts @ kept_eur + discounts[-1] * kept_eur[-1] / plan.interest
    return {
        "carry_on_present_value_eur": value_eur,
        "carry_on_present_value_of_years_shown_eur": shown_eur,
        "transition_cost_eur": (np.maximum.accumulate(ahead_eur) - ahead_eur).max(),
        "payback_year": first_for_good(ahead_eur[1:] > -0.5),
    }
