"""Parameter values to try within their plausible ranges."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, unknown_name
from ..inputs.parameters.reindeer import default_parameters
from ..inputs.parameters.table import Parameter, Parameters


class Uncertain(NamedTuple):
    """A parameter and its plausible ends: values, or for a list factors on all of it."""

    entry: Parameter
    low: float
    high: float

    def value_at(self, amount: float) -> float | tuple[float, ...]:
        """The parameter's value at `amount`, which lies between the two ends."""
        assert self.entry.range is not None
        if isinstance(self.entry.value, tuple):
            return tuple(np.clip(np.multiply(self.entry.value, amount), *self.entry.range).tolist())
        return float(amount)


def uncertain_parameters(
    p: Parameters, ranges: Mapping[str, Iterable[float]] = {}
) -> list[Uncertain]:
    """Each parameter that has a plausible range, or one in `ranges`.

    A plausible range moves with a value that a user sets.
    """
    found = {}
    for name, entry in p.entries.items():
        if entry.plausible and entry.range:
            ends = np.array(entry.plausible, dtype=float)
            if not isinstance(entry.value, tuple):
                ends = np.clip(ends + (entry.value - default_parameters()[name]), *entry.range)
            found[name] = Uncertain(entry, *ends.tolist())
    return list((found | {name: _given(name, ends, p) for name, ends in ranges.items()}).values())


def _given(name: str, ends: Iterable[float], p: Parameters) -> Uncertain:
    if name not in p:
        raise InputError(unknown_name("parameter", name, p))
    entry = p.entries[name]
    if entry.range is None or entry.whole:
        raise InputError(f"{name} is not a continuous number, so it cannot be varied.")
    if isinstance(ends, str) or not isinstance(ends, Collection) or len(ends) != 2:
        raise InputError(f"{name} needs a low and a high end, not {ends!r}.")
    # The ends of a list are factors on it.
    checked = replace(entry, range=(0, 1000)) if isinstance(entry.value, tuple) else entry
    return Uncertain(entry, *sorted(map(checked.parse_number, ends)))


def joint_samples(uncertain: Sequence[Uncertain], count: int, seed: int) -> NDArray[np.float64]:
    """A Latin hypercube over all the ranges: a row for each sample."""
    from scipy.stats import qmc

    lows, highs = np.array([(low, high) for _, low, high in uncertain]).T
    shares = qmc.LatinHypercube(len(uncertain), rng=seed).random(count)
    return np.asarray(lows + shares * (highs - lows))
