"""What a reader should know of a plan, in sentences."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...advice.year_tables import counted, named_year
from ...calibration.biologies import RECOVERY_CAUTION
from ...model.simulation import Year
from ...model.site import KEEP_TO_PERMITTED
from ...model.stages import stage_in
from ...notes import Kind, Note
from ...steady.limits import herd_range_ha
from ...steady.state import SteadyState
from ..path import STEADY_WITHIN, Plan
from ..problem import PlanProblem

_DRASTIC_CUT_PCT = 50
_DRASTIC_YEARS_OF_LOSS = 5
_ROUNDING = 1.0001
"""A herd at its limit may exceed it by this factor, within the solver's tolerance."""


def on_the_limits(plan: Plan) -> Iterator[str]:
    """Where the plan exceeds the permitted herd, and which limits gave way for a time."""
    problem = plan.problem
    district, p, herds = problem.district, problem.p, plan.reindeer[: max(problem.years_shown, 2)]
    if p[KEEP_TO_PERMITTED]:
        most = plan.area_ha * herd_range_ha(district, p).high
        if herds[1] > _ROUNDING * most:
            year = named_year(district, int(np.argmax(plan.reindeer <= _ROUNDING * most)))
            yield Note(
                Kind.WARNING,
                KEEP_TO_PERMITTED,
                f"The herd starts above its limit of {_herd(most, problem)}, and "
                f"plan.max_herd_change lets it come down only by {year}.",
            )
    else:
        permits = [stage_in(n, district, p).district.permitted_herd for n in range(len(herds))]
        as_counted = counted(herds, district, p)
        # Year 0 is today's herd, which no plan can change.
        excess = np.nan_to_num(as_counted - _ROUNDING * np.array(permits, dtype=float))[1:]
        if excess.max() > 0:
            first, worst = 1 + int(np.argmax(excess > 0)), 1 + int(excess.argmax())
            yield Note(
                Kind.WARNING,
                KEEP_TO_PERMITTED,
                f"The plan exceeds the permitted herd of {permits[worst]:,.0f}, first in "
                f"{named_year(district, first)}, with up to {as_counted[worst]:,.0f} counted "
                f"animals. Set {KEEP_TO_PERMITTED} = true to keep to it.",
            )
    floor = p["lichen.floor_kg_ha"]
    under = np.flatnonzero(plan.lichen_kg_ha < 0.999 * floor)
    if under.size:
        why = "starts under it" if under[0] == 0 else "cannot cut its herd fast enough"
        yield Note(
            Kind.WARNING,
            "lichen floor",
            f"The lichen is under its floor of {floor:,.0f} kg/ha until "
            f"{named_year(district, int(under[-1]))}, and at worst {plan.lichen_kg_ha.min():,.0f} "
            f"kg/ha, because the district {why}.",
        )
    for target, why in plan.failed_candidates:
        yield Note(
            Kind.WARNING,
            "local optimum",
            f"There may be a better plan. None towards {target.regime} with "
            f"{target.reindeer:,.0f} animals could be compared: {why}.",
        )


def on_the_transition(
    plan: Plan, carried_on: Sequence[Year], summary: Mapping[str, Any]
) -> Iterator[str]:
    """How hard the plan is, when it pays, and what carrying on would do."""
    problem = plan.problem
    district, p = problem.district, problem.p
    if (
        summary["deepest_cut_pct"] >= _DRASTIC_CUT_PCT
        or summary["years_of_loss"] >= _DRASTIC_YEARS_OF_LOSS
    ):
        count = summary["years_of_loss"]
        years = "1 year" if count == 1 else f"{count} years"
        losses = f", and it loses money in {years}" if count else ""
        yield Note(
            Kind.WARNING,
            "drastic plan",
            f"This plan is drastic. Its herd falls by {summary['deepest_cut_pct']:.0f}%, to "
            f"{_herd(summary['smallest_herd'], problem)} in "
            f"{named_year(district, summary['smallest_herd_year'])}{losses}. "
            "--trade-off shows gentler cuts.",
        )
    cost = f"{summary['transition_cost_eur']:,.0f} € in today's money"
    payback = summary["payback_year"]
    if payback is None:
        yield f"In {len(carried_on)} years the plan never overtakes carrying on. It costs {cost}."
    elif payback > 0:
        autumn = named_year(district, payback + (district.start_year is not None))
        yield (
            f"In its lean years the plan earns {cost} less than carrying on. It has made that up "
            f"by the slaughter of {autumn}."
        )
    lichen_kg_ha = np.array([year.state.lichen_kg_ha for year in carried_on])
    floor, feed_kg = p["lichen.floor_kg_ha"], [year.autumn.feed_kg for year in carried_on[:11]]
    note = (
        f"Carrying on keeps {_herd(plan.reindeer[0], problem)}. In ten years its feed goes from "
        f"{feed_kg[0]:,.0f} to {feed_kg[10]:,.0f} kg an animal, and its lichen from "
        f"{lichen_kg_ha[0]:,.0f} to {lichen_kg_ha[10]:,.0f} kg/ha."
    )
    if lichen_kg_ha[-1] < floor:
        year = named_year(district, int(np.argmax(lichen_kg_ha < floor)))
        yield Note(
            Kind.WARNING if payback is None else Kind.NOTE,
            "carrying on",
            f"From {year}, carrying on is under the {floor:,.0f} kg/ha of lichen that the plan "
            "must keep, so its value counts on a herd that lives without lichen.",
        )
    last = plan.area_ha * sum(carried_on[-1].state.herd)
    if last < 0.95 * plan.reindeer[0]:
        note += f" That herd cannot be kept up: it shrinks to {last:,.0f}."
    yield note
    steady, recovered = plan.nearest_steady_state, plan.recovered_year
    if recovered and plan.lichen_kg_ha.min() < (1 - STEADY_WITHIN) * steady.lichen_kg_ha:
        yield (
            f"From {named_year(district, recovered)} the lichen stays within "
            f"{STEADY_WITHIN:.0%} of {steady.lichen_kg_ha:,.0f} kg/ha. {RECOVERY_CAUTION}"
        )


def on_the_path(plan: Plan) -> Iterator[str]:
    """Where the plan leads."""
    p, regimes = plan.problem.p, plan.problem.steady.regimes
    nearest = _described(plan.nearest_steady_state)
    if len(regimes) > 1:
        yield f"Steady states coexist: {' and '.join(map(_described, regimes))}."
    if not plan.reaches_steady_state:
        yield Note(
            Kind.WARNING,
            "steady state",
            f"The plan reaches no steady state. The nearest is {nearest}.",
        )
    elif len(regimes) > 1:
        yield f"From this start the best plan reaches {nearest}."
    if plan.reaches_steady_state and plan.nearest_steady_state.reindeer and not plan.calves_taken:
        yield "In the long run this plan slaughters yearlings and older animals, and no calves."
    low_eur, high_eur = plan.late_revenue_range_eur
    swings = high_eur - low_eur > 0.2 * abs(plan.nearest_steady_state.net_revenue_eur)
    if plan.reaches_steady_state and swings and not p["plan.steady_income"]:
        yield (
            f"The plan cycles around the steady state, with late revenues of {low_eur:,.0f} to "
            f"{high_eur:,.0f} € a year. With --steady-income it settles."
        )
    if plan.interest == 0:
        yield Note(
            Kind.WARNING,
            "economy.interest",
            "At no interest the present value counts only the years shown.",
        )


def on_both_biologies(biologies: pd.DataFrame, floor_kg_ha: float) -> Iterator[str]:
    """What is true under both fitted biologies, and where they differ."""

    def span(column: str) -> str:
        low, high = (f"{figure:,.0f}" for figure in sorted(biologies[column]))
        return low if low == high else f"{low} to {high}"

    names, change = biologies["biology"].tolist(), biologies["ten_year_herd_change_pct"]
    moves = ["cuts" if pct < -2 else "raises" if pct > 2 else "keeps" for pct in change]
    gains = (biologies["present_value_eur"] > biologies["carry_on_present_value_eur"]).tolist()
    herd = (
        f"Under both, the plan {moves[0]} the herd in the next ten years"
        if moves[0] == moves[1]
        else f"In the next ten years the plan {moves[0]} the herd under {names[0]}, but "
        f"{moves[1]} it under {names[1]}"
    )
    worth = (
        f"Under both, it is worth {'more' if gains[0] else 'less'} than carrying on"
        if gains[0] == gains[1]
        else f"It is worth more than carrying on only under {names[gains.index(True)]}"
    )
    bare = biologies["biology"][biologies["steady_lichen_kg_ha"] < 1.01 * floor_kg_ha].tolist()
    if bare:
        yield Note(
            Kind.WARNING,
            "lichen floor",
            f"Under {' and '.join(bare)} the plan leaves the lichen at its floor of "
            f"{floor_kg_ha:,.0f} kg/ha. --lichen-target prevents that.",
        )
    yield (
        f"The biologies {' and '.join(names)} each have their own best plan. {herd}. The herd is "
        f"then {span('reindeer_in_ten_years')} animals ({span('counted_reindeer_in_ten_years')} as "
        f"counted), and the first slaughter takes {span('first_slaughter')}. {worth}."
    )


def _described(steady: SteadyState) -> str:
    return f"{steady.regime} at {steady.lichen_kg_ha:,.0f} kg/ha"


def _herd(reindeer: float, problem: PlanProblem) -> str:
    as_counted = counted(reindeer, problem.district, problem.p)
    return f"{reindeer:,.0f} animals ({as_counted:,.0f} as counted)"
