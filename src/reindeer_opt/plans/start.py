"""The state from which a plan or a simulation begins, and the optimum that it may copy."""

from collections.abc import Iterator
from dataclasses import replace

from ..calibration.district import CalibratedDistrict
from ..inputs.records import District
from ..model.herd import classes_of
from ..model.simulation import slaughter_shares
from ..model.values import Values
from ..model.year import State
from ..steady.limits import LIMITS
from ..steady.search import best_steady_state
from ..steady.state import SteadyState

_USUAL_CALVES_SLAUGHTERED = {"female": 0.65, "male": 0.95}


def optimal_shares(steady: SteadyState, p: Values) -> list[float]:
    """The share of each class that the steady state slaughters, or a usual herd if it has none."""
    if steady.reindeer:
        return slaughter_shares(steady.autumn.herd, steady.slaughter)
    classes = classes_of(p)
    return [
        float(age > classes.usual_last_age(sex)) if age else _USUAL_CALVES_SLAUGHTERED[sex]
        for sex, age in classes.names
    ]


def unlimited_optimum(district: District, p: Values) -> SteadyState:
    """The best steady state without the user's limits, which must not change the start."""
    return best_steady_state(district, p | dict.fromkeys(LIMITS))


def start_of(calibrated: CalibratedDistrict) -> State:
    """Today's state, or the optimum's if `start.state` asks for it, with any values that were set.

    The optimum also stands in for a missing count or survey. If there is none, this raises
    `SolveFailure`.
    """
    district, p = calibrated.district, calibrated.p
    is_today = p["start.state"] == "observed"
    reindeer = calibrated.reindeer if is_today else p["start.reindeer"]
    lichen_kg_ha = calibrated.lichen_kg_ha if is_today else p["start.lichen_kg_ha"]
    if is_today and None not in (reindeer, lichen_kg_ha):
        return calibrated.start()

    optimum = unlimited_optimum(district, p)
    has_own_classes = any((*p["start.females"], *p["start.males"])) or (is_today and reindeer)
    reindeer = optimum.reindeer if reindeer is None else reindeer
    lichen_kg_ha = optimum.lichen_kg_ha if lichen_kg_ha is None else lichen_kg_ha
    if has_own_classes or not (optimum.reindeer and reindeer):
        return replace(calibrated, p=p | {"start.reindeer": reindeer}).start(lichen_kg_ha)
    herd = [reindeer / optimum.reindeer * animals for animals in optimum.state.herd]
    return State(herd, lichen_kg_ha, optimum.state.mated_share)


def dead_ends(start: State, p: Values) -> Iterator[str]:
    """What a start lacks that the model can never bring back."""
    classes = classes_of(p)
    for sex, places in ("females", classes.females), ("males", classes.males):
        if sum(start.herd[places]) <= 1e-9 * sum(start.herd):
            yield (
                f"The starting herd has no {sex}, so it cannot keep breeding. "
                "Give both start.females and start.males."
            )
    if start.lichen_kg_ha == 0:
        yield (
            "The start has no lichen, and in the model lichen grows only from lichen, so it never "
            "returns. Set start.lichen_kg_ha above 0."
        )
