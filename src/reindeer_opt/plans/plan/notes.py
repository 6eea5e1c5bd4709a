"""What a reader should know of a plan, beyond its conclusion."""

from collections.abc import Iterator

import numpy as np

from ...calibration.biologies import FOOD, FORAGING
from ...calibration.district import NOTICEABLE_FOOD, CalibratedDistrict
from ...model.site import KEEP_TO_PERMITTED, stage_in
from ...notes import Kind, Note
from ...steady.limits import herd_range_ha
from ...steady.state import SteadyState
from ..floors import USUAL_CUT
from ..path import LATE_YEARS, Plan

_NOTICEABLE_DIP = 0.97
_ROUNDING = 1.001
"""A value at its limit may miss it by this factor, within the solver's tolerance."""
_NOTABLE_SWING = 0.2


def on_the_herd(plan: Plan, calibrated: CalibratedDistrict) -> Iterator[Note]:
    """Where the plan exceeds the permitted herd."""
    district, p = plan.problem.district, plan.problem.p
    if p[KEEP_TO_PERMITTED]:
        most = plan.area_ha * herd_range_ha(district, p).high
        if plan.reindeer[1] > _ROUNDING * most:
            when = district.named_year(int(np.argmax(plan.reindeer <= _ROUNDING * most)))
            text = (
                f"The herd starts above its limit of {calibrated.counted(most):,.0f} counted "
                f"animals, and plan.max_herd_change lets it come down only by {when}."
            )
            yield Note(Kind.WARNING, KEEP_TO_PERMITTED, text)
        return
    # Year 0 is today's herd, which no plan can change.
    exceeded = []
    for year in range(1, plan.problem.years_shown):
        counted = calibrated.counted(plan.reindeer[year])
        permit = stage_in(year, district, p).district.permitted_herd
        if permit is not None and counted > _ROUNDING * permit:
            exceeded.append((year, permit, counted))
    if exceeded:
        (first, permit, _), largest = exceeded[0], max(counted for *_, counted in exceeded)
        text = (
            f"The plan exceeds the permitted herd of {permit:,.0f}, first in "
            f"{district.named_year(first)}, with up to {largest:,.0f} counted animals. "
            f"Set {KEEP_TO_PERMITTED} = true to keep to it."
        )
        yield Note(Kind.WARNING, KEEP_TO_PERMITTED, text)


def on_the_lichen(plan: Plan, calibrated: CalibratedDistrict) -> Iterator[Note]:
    """Where the lichen is under its floor, whether it ends on it, and what that rests on."""
    district, p = plan.problem.district, plan.problem.p
    floor, change = p["lichen.floor_kg_ha"], p["plan.max_herd_change"]
    under = np.flatnonzero(plan.lichen_kg_ha < _NOTICEABLE_DIP * floor)
    if under.size:
        text = (
            f"The lichen is under its floor of {floor:,.0f} kg/ha until "
            f"{district.named_year(int(under[-1]))}, and {plan.lichen_kg_ha.min():,.0f} at worst."
        )
        if change is not None and change < USUAL_CUT:
            text += (
                f" A herd that may fall by less than {USUAL_CUT:.0%} a year is allowed a deeper "
                "dip, which can make its plan look more valuable than a freer one."
            )
        yield Note(Kind.WARNING, "lichen floor", text)
    steady = plan.nearest_steady_state
    if plan.reaches_steady_state and steady.at_floor:
        text = f"In the long run only a limit keeps the lichen at {steady.lichen_kg_ha:,.0f} kg/ha."
        yield Note(Kind.WARNING, "at the floor", text)
    if calibrated.raises(FOOD[FORAGING], NOTICEABLE_FOOD):
        text = "The plan's lichen and revenue rest on the unrecorded winter food being free."
        yield Note(Kind.WARNING, "free food", text)


def on_the_path(plan: Plan) -> Iterator[Note]:
    """Where the plan leads, and where else it might."""
    steady, regimes = plan.nearest_steady_state, plan.problem.steady.regimes
    for target, why in plan.failed_candidates:
        text = f"There may be a better plan, since none towards {_described(target)} was solved"
        yield Note(Kind.WARNING, "local optimum", f"{text}: {why}.")
    if not plan.reaches_steady_state:
        text = (
            f"In {len(plan.years)} years the plan reaches no steady state. Its later value is "
            f"taken from the nearest, which is {_described(steady)}."
        )
        yield Note(Kind.WARNING, "steady state", text)
        return
    if len(regimes) > 1:
        text = (
            f"Steady states coexist: {' and '.join(map(_described, regimes))}. From this start the "
            f"best plan reaches {_described(steady)}."
        )
        yield Note(Kind.NOTE, "regimes", text)
    late_eur = plan.revenues_eur[-LATE_YEARS:]
    if steady.reindeer and np.ptp(late_eur) > _NOTABLE_SWING * abs(steady.net_revenue_eur):
        text = (
            "Slaughtering in pulses earns slightly more than a constant herd, so the late revenues "
            f"swing from {late_eur.min():,.0f} to {late_eur.max():,.0f} € a year."
        )
        yield Note(Kind.NOTE, "cycles", text)


def _described(steady: SteadyState) -> str:
    return f"{steady.regime} at {steady.lichen_kg_ha:,.0f} kg/ha"
