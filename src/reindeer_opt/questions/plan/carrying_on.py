"""Carrying on with the district's practice, and what a plan's transition costs beside it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...districts.records import District
from ...estimation.biologies import FORAGING
from ...estimation.district_fit import fitted_values
from ...estimation.practice import CALVES
from ...model.algebra import FLOATS
from ...model.site import site_of
from ...model.year import Autumn, State
from ...optimization.plans.path import Plan, first_for_good
from ...optimization.plans.problem import PlanProblem
from ...simulation.practice import (
    Practice,
    carrying_on_rule,
    intake_for_slaughter,
    practice_rule,
    scaling_factors,
    suited_state,
    usual_feed_kg,
)
from ...simulation.years import Year, discount_factors, one_year, run_district
from ...study.practice import recorded_practice, slaughter_caution, usual_value_notes
from ...study.study import Study
from ...wording import Caution

_FEED_WORTH_A_CAUTION_KG = 10
_YEARS_COMPARED = 150
_YEARS_OF_LOSS_COUNTED = 100


def carrying_on(study: Study, problem: PlanProblem, plan: Plan) -> tuple[list[Year], list[str]]:
    """The district's practice at the starting herd, for as long as `plan` runs, and notes on it.

    Its losses and calves are scaled to the records. Where the biology gives far too few calves on
    the recorded feed, it first buys the feed that they need, as the plan beside it must.
    """
    district, p, practice = problem.district, problem.p, recorded_practice(study, problem.district)
    start, rule = carrying_on_rule(practice, practice.survival, problem.start, district, p)
    recorded_kg, notes = usual_feed_kg(district, p), [*usual_value_notes(study, district, practice)]
    intake, autumn = _as_recorded(study, district, practice, start)
    rule = rule._replace(planned_intake=intake)
    if CALVES not in practice.assumed:
        survival_factor, calf_factor = scaling_factors(practice, autumn)
        rule = rule._replace(survival_factor=survival_factor, calf_factor=calf_factor)
        increase = sum(autumn.herd) / autumn.winter_reindeer_ha - 1
        notes += [
            Caution(f"{each} Carrying on follows the records, so compare it with care.")
            for each in slaughter_caution(study, practice, increase)
        ]
    winters = [1.0] * max(len(plan.years), _YEARS_COMPARED)
    years = list(run_district(start, rule, winters, district, p, FLOATS))
    if (further_kg := years[0].autumn.feed_kg - recorded_kg) > _FEED_WORTH_A_CAUTION_KG:
        remedy = " Try --biology foraging." * (study.biology != FORAGING)
        feed = f"{further_kg:,.0f} kg of feed an animal beyond the records"
        notes.insert(0, Caution(f"Under {study.biology}, carrying on needs {feed}.{remedy}"))
    return years, notes


def _as_recorded(
    study: Study, district: District, practice: Practice, start: State
) -> tuple[float, Autumn]:
    """The intake that the practice needs, and the model's year under the recorded conditions."""
    history, lichen_kg_ha = study.history(district), study.pasture_fit(district).lichen_kg_ha
    past = history.district
    p = history.p | fitted_values(study.fitted(district), study.parameters)
    shares = practice.winter_shares(practice.survival)
    reindeer = past.observed_reindeer(p["herd.least_uncounted_share"])
    size_ha = reindeer / past.lichen_pasture_ha if reindeer else sum(start.herd)
    today_kg_ha = start.lichen_kg_ha if lichen_kg_ha is None else float(lichen_kg_ha[0])
    intake = intake_for_slaughter(practice, past, p)
    rule = practice_rule(shares, lambda year: size_ha, past, p)._replace(planned_intake=intake)
    state = suited_state(shares, size_ha, today_kg_ha, p)
    return intake, one_year(0, state, rule, 1, 1, site_of(past, p), p, FLOATS).autumn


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
