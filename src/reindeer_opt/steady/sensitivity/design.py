"""The design of a sensitivity study: the ranges in each district, and the values to try in them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...calibration.biologies import (
    CALF_LOSS,
    FITTED_BIOLOGIES,
    FOOD,
    FORAGING,
    GRAZING,
    GROWTH,
)
from ...calibration.estimates import FITTED
from ...inputs.parameters.reindeer import WASTAGE_LINES
from ...inputs.parameters.scenario import Overrides
from ...inputs.records import District
from ...runs.memory import BYTES_PER_CELL, require_memory
from ...runs.study import Study
from ..sampling import Uncertain, joint_samples, uncertain_parameters
from . import EFFECTS, SAMPLED_OPTIMA

Ranges = Mapping[str, Iterable[float]]
ENDS = ("low", "high")
_FITTED_IN_THE_OPTIMUM = (CALF_LOSS, FOOD[FORAGING], GRAZING, GROWTH)


@dataclass(frozen=True, eq=False)
class Design:
    """The ranges of the uncertain parameters, and the joint samples drawn from them."""

    uncertain: Sequence[Uncertain]
    sample_count: int
    seed: int
    """With the same seed, each sample stands at the same place in its range in every design."""

    @cached_property
    def drawn(self) -> NDArray[np.float64]:
        """A row for each sample, and a column for each of `uncertain`."""
        return joint_samples(self.uncertain, self.sample_count, self.seed)

    def with_ranges(self, others: Iterable[Uncertain]) -> "Design":
        """The same design with other ranges for some of its parameters."""
        ranges = {parameter.entry.name: parameter for parameter in (*self.uncertain, *others)}
        return replace(self, uncertain=list(ranges.values()))

    @property
    def names(self) -> list[str]:
        """The parameters' dotted names."""
        return [parameter.entry.name for parameter in self.uncertain]

    def changes(self) -> Iterator[Overrides]:
        """No change, then each end of each range alone, and then each joint sample."""
        yield {}
        for parameter in self.uncertain:
            for end in (parameter.low, parameter.high):
                yield {parameter.entry.name: parameter.value_at(end)}
        yield from map(self.sample, range(self.sample_count))

    def sample(self, position: int) -> Overrides:
        """The parameter values of one joint sample."""
        return {
            parameter.entry.name: parameter.value_at(amount)
            for parameter, amount in zip(self.uncertain, self.drawn[position], strict=True)
        }

    def sample_values(self) -> pd.DataFrame:
        """The samples as a table."""
        numbers = range(1, self.sample_count + 1)
        return pd.DataFrame(self.drawn, columns=self.names).assign(sample=numbers)


def require_room(samples: int, districts: int, designs: int, parameters: int) -> None:
    """Refuse a study whose result would not fit in memory."""
    cells = districts * len(ENDS) * parameters * len(EFFECTS.columns)
    cells += samples * districts * len(SAMPLED_OPTIMA.columns)
    cells += samples * designs * (parameters + len(WASTAGE_LINES))
    require_memory(
        cells * BYTES_PER_CELL,
        f"A sensitivity study of {samples:,} samples in {districts:,} "
        f"district{'s' if districts > 1 else ''}",
        "Ask for fewer samples or districts.",
    )


def designs_for(
    study: Study,
    districts: Sequence[District],
    samples: int,
    seed: int,
    vary: Ranges,
    fitted_range: bool = False,
) -> list[Design]:
    """Each district's design. Those with the same ranges share one, and all have the same names."""
    ranges = [tuple(_ranges_in(district, study, vary, fitted_range)) for district in districts]
    distinct = set(ranges)
    require_room(samples, len(districts), len(distinct), len(ranges[0]))
    designs = {uncertain: Design(uncertain, samples, seed) for uncertain in distinct}
    return [designs[uncertain] for uncertain in ranges]


def _ranges_in(
    district: District, study: Study, vary: Ranges, fitted_range: bool
) -> list[Uncertain]:
    """The plausible ranges about the values in force in `district`, with its fit and its prices.

    With `fitted_range`, they widen to take in the intervals of both fitted biologies.
    """
    fit = study.fit(district)
    own = {name: fit.p[name] for name, entry in fit.parameters.entries.items() if entry.plausible}
    p = fit.parameters.with_values(fit.fitted, FITTED).with_values(own)
    if not fitted_range:
        return uncertain_parameters(p, vary)
    covered = {name: [p[name]] for name in _FITTED_IN_THE_OPTIMUM}
    intervals = [(entry.name, low, high) for entry, low, high in uncertain_parameters(p)]
    intervals += [
        (name, estimate.low, estimate.high)
        for biology in FITTED_BIOLOGIES
        for name, estimate in study.under(biology).fit(district).estimates.items()
    ]
    for name, low, high in intervals:
        if name in covered:
            covered[name] += [low, high]
    widened = {
        name: np.clip([min(values), max(values)], *p.entries[name].range or (None, None)).tolist()
        for name, values in covered.items()
    }
    return uncertain_parameters(p, {**widened, **vary})


def widest_ranges(designs: Sequence[Design]) -> list[Uncertain]:
    """Each parameter's range over all districts."""
    widest = []
    for ranges in zip(*(design.uncertain for design in designs), strict=True):
        entries, lows, highs = zip(*ranges, strict=True)
        widest.append(Uncertain(entries[0], min(lows), max(highs)))
    return widest
