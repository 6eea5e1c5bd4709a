"""The design of a sensitivity study: the ranges in each district, and the values to try in them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...calibration.district import CalibratedDistrict, estimated_by
from ...errors import InputError
from ...inputs.parameters.reindeer import default_parameters
from ...inputs.parameters.scenario import Overrides
from ...inputs.parameters.table import Parameter, Parameters
from ...inputs.timeline import PRICES

Ranges = Mapping[str, Iterable[float]]
ENDS = ("low", "high")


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
    p: Parameters, ranges: Ranges, left_out: Collection[str] = ()
) -> tuple[Uncertain, ...]:
    """Each parameter that has a plausible range and is not `left_out`, or has one in `ranges`.

    A plausible range moves with a value that a user sets.
    """
    found = {}
    for name, entry in p.entries.items():
        if entry.plausible and entry.range and name not in left_out:
            ends = np.array(entry.plausible, dtype=float)
            if not isinstance(entry.value, tuple):
                ends = np.clip(ends + (entry.value - default_parameters()[name]), *entry.range)
            found[name] = Uncertain(entry, *ends.tolist())
    return tuple((found | {name: _given(name, ends, p) for name, ends in ranges.items()}).values())


def _given(name: str, ends: Iterable[float], p: Parameters) -> Uncertain:
    entry = p.row_of(name)
    if entry.range is None or entry.whole:
        raise InputError(f"{name} is not a continuous number, so it cannot be varied.")
    if isinstance(ends, str) or not isinstance(ends, Collection) or len(ends) != 2:
        raise InputError(f"{name} needs a low and a high end, not {ends!r}.")
    # The ends of a list are factors on it.
    checked = replace(entry, range=(0, 1000)) if isinstance(entry.value, tuple) else entry
    return Uncertain(entry, *sorted(map(checked.parse_number, ends)))


@dataclass(frozen=True, eq=False)
class Design:
    """The ranges of the uncertain parameters, and the joint samples drawn from them."""

    uncertain: Sequence[Uncertain]
    sample_count: int
    seed: int
    """With the same seed, each sample stands at the same place in its range in every design."""

    @property
    def names(self) -> list[str]:
        """The parameters' dotted names."""
        return [parameter.entry.name for parameter in self.uncertain]

    @cached_property
    def drawn(self) -> NDArray[np.float64]:
        """A Latin hypercube, with a row for each sample and a column for each of `uncertain`."""
        random, shape = np.random.default_rng(self.seed), (self.sample_count, len(self.uncertain))
        strata = random.random(shape).argsort(axis=0)
        lows, highs = np.array([(low, high) for _, low, high in self.uncertain]).T
        return np.asarray(lows + (strata + random.random(shape)) / shape[0] * (highs - lows))

    @cached_property
    def changes(self) -> list[Overrides]:
        """No change, then each end of each range alone, and then each joint sample."""
        alone = [
            {parameter.entry.name: parameter.value_at(end)}
            for parameter in self.uncertain
            for end in (parameter.low, parameter.high)
        ]
        together = [
            {
                parameter.entry.name: parameter.value_at(amount)
                for parameter, amount in zip(self.uncertain, sample, strict=True)
            }
            for sample in self.drawn
        ]
        return [{}, *alone, *together]


def designs_for(
    districts: Sequence[CalibratedDistrict],
    samples: int,
    seed: int,
    vary: Ranges,
    dated: Collection[str] = (),
) -> list[Design]:
    """Each district's design, about its own prices. Those with the same ranges share one.

    The values that the calibration gives are left out, since to set one replaces the fit. So are
    the `dated` parameters, since to set one undoes its change.
    """
    fitted = [district for district in districts if district.fit.is_fitted]
    left_out = {name for each in fitted for name in (*estimated_by(each.biology), *each.estimates)}
    left_out.update(dated)
    ranges = []
    for each in districts:
        own = {name: each.p[name] for name in PRICES}
        ranges.append(uncertain_parameters(each.parameters.with_values(own), vary, left_out))
    designs = {uncertain: Design(uncertain, samples, seed) for uncertain in set(ranges)}
    return [designs[uncertain] for uncertain in ranges]


def widest_ranges(designs: Sequence[Design]) -> list[Uncertain]:
    """Each parameter's range over all districts."""
    widest = []
    for ranges in zip(*(design.uncertain for design in designs), strict=True):
        entries, lows, highs = zip(*ranges, strict=True)
        widest.append(Uncertain(entries[0], min(lows), max(highs)))
    return widest
