"""The state from which a plan or a simulation begins."""

from collections.abc import Iterator

from ..advice.rules import slaughter_shares
from ..errors import InputError
from ..inputs.records import Animals, District
from ..model.algebra import FLOATS
from ..model.herd import (
    CLASSES,
    FEMALES,
    LAST_FEMALE_AGE,
    LAST_MALE_AGE,
    MALES,
    USUAL_SHARES,
    Herd,
    mated_share,
    spread_over_ages,
)
from ..model.values import Values
from ..model.year import State
from ..notes import Kind, Note
from ..steady.limits import LIMITS
from ..steady.search import best_steady_state
from ..steady.state import SteadyState

_USUAL_CALVES_SLAUGHTERED = {"female": 0.65, "male": 0.95}
_LAST_AGES = {"female": LAST_FEMALE_AGE, "male": LAST_MALE_AGE}
USUAL_SLAUGHTER = [
    float(age > _LAST_AGES[sex]) if age else _USUAL_CALVES_SLAUGHTERED[sex] for sex, age in CLASSES
]
"""The share of each class, where the optimum has no herd to copy. It keeps the usual ages."""
AMPLE_FEED_KG = 200.0
"""Enough for a herd to do well with hardly any lichen."""


def optimal_shares(steady: SteadyState) -> list[float]:
    """The share of each class that the steady state slaughters."""
    if not steady.reindeer:
        return USUAL_SLAUGHTER
    return slaughter_shares(steady.autumn.herd, steady.slaughter)


def unlimited_optimum(district: District, p: Values) -> SteadyState:
    """The best steady state without the user's limits, which must not change the start."""
    return best_steady_state(district, p | dict.fromkeys(LIMITS))


def present_state(district: District, optimum: SteadyState, p: Values) -> tuple[State, list[str]]:
    """The state that the `start` parameters describe, and notes on what stood in for data."""
    observed = {
        "start.reindeer": district.observed_reindeer(p["herd.least_uncounted_share"]),
        "start.lichen_kg_ha": district.observed_lichen_kg_ha,
    }
    notes, values = list[str](), []
    for (name, seen), best in zip(
        observed.items(), (optimum.reindeer, optimum.lichen_kg_ha), strict=True
    ):
        value = p[name]
        if value is None and p["start.state"] == "observed":
            value = seen
            if seen is None:
                notes.append(
                    f"The data give no {name} for {district.name}, so the optimum's is used."
                )
        values.append(best if value is None else value)
    reindeer, lichen_kg_ha = values
    if not reindeer:
        raise InputError(f"District {district.name} has no herd to begin with. Set start.reindeer.")

    shape, mated = optimum.state.herd, optimum.state.mated_share
    given, counted = (*p["start.females"], *p["start.males"]), district.structure
    if any(given):
        shape, mated = given, mated_share(given, p, FLOATS)
    elif p["start.state"] == "observed" and counted:
        shape, mated = _counted_shape(district, counted, p)
        text = (
            f"The herd starts with the shares counted in {counted.year}: "
            f"{counted.females / counted.total:.0%} females, {counted.males / counted.total:.0%} "
            f"males and {counted.calves / counted.total:.0%} calves. The adults' ages are assumed."
        )
        notes.append(Note(Kind.NOTE, "starting shares", text))
    elif not optimum.reindeer:
        shape = spread_over_ages(*USUAL_SHARES, 1 - district.mortality(p["herd.default_mortality"]))
        mated = mated_share(shape, p, FLOATS)
    herd = [animals / sum(shape) * reindeer / district.lichen_pasture_ha for animals in shape]
    return State(herd, lichen_kg_ha, mated), notes


def _counted_shape(district: District, counted: Animals, p: Values) -> tuple[Herd, float]:
    """The classes of a counted herd, and the share mated in the rut before its slaughter."""
    kept = 1 - district.mortality(p["herd.default_mortality"])
    (count,) = (count for count in district.counts if count.year == counted.year)
    in_rut = spread_over_ages(*(count.before_slaughter or counted)[1:], kept)
    return spread_over_ages(*counted[1:], kept), mated_share(in_rut, p, FLOATS)


def dead_ends(start: State) -> Iterator[str]:
    """What a start lacks that the model can never bring back."""
    for sex, classes in (("females", FEMALES), ("males", MALES)):
        if sum(start.herd[classes]) <= 1e-9 * sum(start.herd):
            yield (
                f"The starting herd has no {sex}, so it cannot keep breeding. "
                "Give both start.females and start.males."
            )
    if start.lichen_kg_ha == 0:
        yield (
            "The start has no lichen, and in the model lichen grows only from lichen, so it never "
            "returns. Set start.lichen_kg_ha above 0."
        )
