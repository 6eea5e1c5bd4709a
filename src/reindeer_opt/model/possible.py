"""Find where a user's function gives what no herd or pasture can, such as a negative wastage.

A simulation takes a negative wastage as none and a solver cannot, so the two would only disagree.
To name the cause, a year is run in many ordinary conditions while each function is watched.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from .algebra import ARRAYS, Quantity
from .herd import USUAL_SHARES, classes_of, spread_over_ages
from .lichen import wastage_limit_kg_ha
from .processes import PROCESSES, asks_for
from .site import Site
from .values import Values
from .year import State, after_slaughter, until_slaughter

_LICHEN_KG_HA = (400.0, 200.0, 800.0, 100.0, 1600.0, 50.0)
_REINDEER_HA = (0.2, 0.05, 0.4)
_FEED_KG = (0.0, 100.0, 300.0)
"""About the range of the shipped districts and their optima, the most usual first."""
_SITE = Site(rotation=0, arboreal_kg_ha=5, growth=0.7, infrastructure_pct=0, mortality=0.02)
_SLAUGHTERED_SHARE = 0.3
_ROUNDING = 1e-9


class Call(NamedTuple):
    """One call of a user's function, on arrays with a value for each of the conditions."""

    inputs: dict[str, Quantity]
    value: Quantity


class Impossible(NamedTuple):
    """A function that leaves the range of its process."""

    process: str
    cause: str
    """A clause that names the function, the value and the inputs that gave it."""
    everywhere: bool
    """Whether it did so in all the conditions that were tried."""


def impossible_processes(p: Values) -> list[Impossible]:
    """Those of the user's functions in `p` that give an impossible value in an ordinary year."""
    if not p.processes:
        return []
    found = (_first_fault(name, calls, p) for name, calls in _watched_year(p).items())
    return [fault for fault in found if fault]


def with_cause(failure: str, p: Values) -> str:
    """Why a solve failed, led by any function of the user's that makes the model impossible."""
    causes = " and ".join(fault.cause for fault in impossible_processes(p))
    return f"{causes}, which is impossible; {failure}" if causes else failure


def _watched_year(p: Values) -> dict[str, list[Call]]:
    calls: dict[str, list[Call]] = {name: [] for name in p.processes}

    def watched(name: str) -> Callable[..., Quantity]:
        own, kind = p.processes[name], PROCESSES[name]

        def function(**arguments: Quantity) -> Quantity:
            value = own.function(**arguments)
            inputs = {key: arguments[key] for key in kind.inputs if key in own.inputs}
            calls[name].append(Call(inputs, value))
            # One function's fault must not be blamed on the next one that takes its value.
            return np.clip(np.nan_to_num(value), kind.least, kind.most)

        return function

    # A wastage may fall to zero on rich lichen, as a built-in line may. Optima stay below that.
    limit_kg_ha = wastage_limit_kg_ha(p)
    levels = [level for level in _LICHEN_KG_HA if level < limit_kg_ha] or _LICHEN_KG_HA
    lichen_kg_ha, reindeer_ha, feed_kg = np.transpose([*product(levels, _REINDEER_HA, _FEED_KG)])
    herd = [
        reindeer_ha * share
        for share in spread_over_ages(*USUAL_SHARES, 1 - _SITE.mortality, classes_of(p))
    ]
    p = Values(p, {name: replace(own, function=watched(name)) for name, own in p.processes.items()})
    with np.errstate(all="ignore"):
        autumn = until_slaughter(State(herd, lichen_kg_ha, 1.0), feed_kg, _SITE, p, ARRAYS)
        after_slaughter(autumn, [_SLAUGHTERED_SHARE * animals for animals in autumn.herd], p)
    return calls


def _first_fault(name: str, calls: list[Call], p: Values) -> Impossible | None:
    least, most = PROCESSES[name].least, PROCESSES[name].most
    if name == "mating" and asks_for(name, "usual", p):
        most = 1  # See `mated_share`.
    values = [np.atleast_1d(call.value) for call in calls]
    possible = [(value >= least - _ROUNDING) & (value <= most + _ROUNDING) for value in values]
    for call, value, is_possible in zip(calls, values, possible, strict=True):
        if is_possible.all():
            continue
        case = int(is_possible.argmin())
        if np.isnan(value[case]):
            what = "no number"
        else:
            side = "a negative value" if value[case] < least else f"a value above {most:g}"
            what = f"{side} ({value[case]:.3g})"
        where = ", ".join(f"{key} = {_shown(given, case)}" for key, given in call.inputs.items())
        cause = f"your function for {name} gives {what}" + (f" at {where}" if where else "")
        return Impossible(name, cause, everywhere=not any(map(np.any, possible)))
    return None


def _shown(given: Quantity, case: int) -> str:
    if isinstance(given, str | int):
        return str(given)
    return f"{given[case] if np.ndim(given) else given:.4g}"
