"""Carrying on beside a plan: the district's projection, from the plan's start."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ...estimation.biologies import FORAGING, PAPER
from ...estimation.district import FittedDistrict
from ...estimation.projection import project
from ...model.year import State
from ...notes import Kind, Note
from ...optimization.plans.path import Plan, first_for_good
from ...simulation.projection import Projection
from ...simulation.years import Year, discount_factors
from ...study.projection_notes import projection_notes, slaughter_miss


def carry_on(fit: FittedDistrict, start: State, years: int) -> tuple[list[Year], list[Note]]:
    """So many average years at the herd of `start`, and notes on them.

    Like the plan's, the years have the uncounted animals in their slaughter and their money.
    """
    projection = project(fit, start)
    if projection is None:
        raise InputError(f"District {fit.name} has no herd to begin with. Set start.reindeer.")
    carried_on = list(projection.average_years([projection.reindeer] * years))
    return carried_on, [*_unlike_the_plan(fit, projection), *projection_notes(fit, projection)]


def _unlike_the_plan(fit: FittedDistrict, projection: Projection) -> list[Note]:
    """A warning on what carrying on takes from the records, and the plan does not."""
    from_records = {
        "calves": slaughter_miss(fit, projection.unscaled_slaughter),
        "carcass weights": any(factor != 1 for factor in projection.scaling.slaughter_weights),
        "compensation": projection.compensation_eur,
    }
    names = [name for name, differs in from_records.items() if differs]
    if not names:
        return []
    text = (
        f"Carrying on has the district's own {' and '.join(names)}, and the plan does not, so do "
        "not rely on the difference between their incomes."
    )
    if from_records["calves"]:
        remedy = f" --biology {FORAGING} comes closer." if fit.biology == PAPER else ""
        text += f" {from_records['calves']}.{remedy}"
    return [Note(Kind.UNRELIABLE, "carrying on", text)]


_YEARS_OF_LOSS_COUNTED = 100


def carrying_on(study: Any, problem: Any, plan: Plan) -> tuple[list[Year], list[Note]]:
    """Use `carry_on`."""
    return carry_on(study.fit(problem.district), problem.start, max(len(plan.years), 150))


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
