"""The lichen under a constant winter herd. It needs no prices, no births and no starvation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...districts.records import District
from ...model.algebra import ARRAYS, Quantity
from ...model.energy import lichen_reached
from ...model.lichen import lichen_year
from ...model.stages import conditions_in, stage_in
from ...model.values import ParameterValues, Values
from ..biologies import GROWTH
from ..hindcast import counted_grazers
from ..history import RECENT_COUNTS, UNCHANGED, USUAL_HERD, Array

_DENSITIES_HA = np.r_[0, np.geomspace(1e-4, 1e3, 31)]
_SEARCHES = 3
_SEARCHES_WITH_CHANGES = 6
"""A change puts a kink in the margin at its zero, where a straight line is a poor guess."""


class Variants(NamedTuple):
    """Versions of the model that run side by side. Each value is a number or a column."""

    growth: Quantity = 1
    """A factor on the lichen's growth."""
    grazing: Quantity = 1
    """A factor on the herd as the lichen meets it."""
    shifts: ParameterValues = UNCHANGED
    """Amounts to add to parameters."""


_AS_IT_IS = Variants()


def recent_calves_per_adult(district: District) -> float | None:
    """Calves over adults in the last five counts, or else from the calf percentage."""
    recent = district.full_counts[-RECENT_COUNTS:]
    if adults := sum(each.adults_before_next_slaughter for each in recent):
        return sum(each.calves_before_next_slaughter for each in recent) / adults
    herd = district.structure or USUAL_HERD
    if district.calf_pct is None or not herd.females:
        return None
    return district.calf_pct / 100 * herd.females / (herd.females + herd.males)


@dataclass(frozen=True)
class Pasture:
    """A district's lichen from a given start. Herds are winter herds, in true numbers."""

    district: District
    p: Values
    lichen_kg_ha: float

    def path(self, reindeer: Quantity, years: int, variants: Variants = _AS_IT_IS) -> Array:
        """The lichen at the start and after each year, along the first axis."""
        path = [self.lichen_kg_ha]
        steps = {year: self._step(year, reindeer, variants) for year in (0, *self._change_years)}
        step = steps[0]
        for year in range(years):
            step = steps.get(year, step)
            path.append(step(path[-1]))
        return np.array(np.broadcast_arrays(*path), dtype=float)

    def holding_herd(self, variants: Variants = _AS_IT_IS) -> Array:
        """The largest herd under which the lichen never falls below its start, for each variant."""
        last_change = max(self._change_years, default=0)

        def margin_kg_ha(reindeer: Array) -> Array:
            # Lichen that holds at the start's level under the last conditions holds for ever.
            least = self._step(last_change, reindeer, variants)(self.lichen_kg_ha)
            for level in self.path(reindeer, last_change, variants)[1:]:
                least = np.minimum(least, level)
            return np.asarray(least - self.lichen_kg_ha)

        return np.asarray(np.nan_to_num(self._largest(margin_kg_ha)))

    def target_herd(self, target_kg_ha: float, years: int, variants: Variants = _AS_IT_IS) -> Array:
        """The largest herd that leaves the target after `years`; NaN if even no herd does not."""
        return self._largest(lambda herd: self.path(herd, years, variants)[-1] - target_kg_ha)

    @property
    def _change_years(self) -> list[int]:
        return [stage.from_year for stage in self.p.stages]

    def _step(self, year: int, reindeer: Quantity, variants: Variants) -> Callable[..., Quantity]:
        site, p = conditions_in(year, self.district, self.p)
        district = stage_in(year, self.district, self.p).district
        p = p | {GROWTH: p[GROWTH] * variants.growth}
        p |= {name: p[name] + shift for name, shift in variants.shifts.items()}
        calves = recent_calves_per_adult(district)
        calves = p["herd.default_calves_per_adult"] if calves is None else calves
        winter_ha = variants.grazing * reindeer / self.district.lichen_pasture_ha
        adults_ha = winter_ha * (1 - site.mortality) * (1 - p["predators.mortality"])
        calves_ha = adults_ha * calves * (1 - p["predators.calf_mortality"])
        # The wastage was fitted with the reported feed, so no unrecorded feed is added to it.
        herd = winter_ha, adults_ha, calves_ha, district.feeding_today_kg
        grazers = counted_grazers(herd, site, p, ARRAYS)
        grazers = grazers._replace(cratering_mj_ha=grazers.cratering_mj_ha * lichen_reached(1, p))
        return lambda lichen_kg_ha: lichen_year(lichen_kg_ha, grazers, site, p, ARRAYS).lichen_kg_ha

    def _largest(self, margin: Callable[[Array], Array]) -> Array:
        """Where a `margin` that falls with the herd reaches zero, for each variant."""
        herds = self.district.lichen_pasture_ha * _DENSITIES_HA[None, :]
        for _ in range(_SEARCHES_WITH_CHANGES if self._change_years else _SEARCHES):
            herds, margins = np.broadcast_arrays(herds, margin(herds))
            last = (margins >= 0).cumprod(axis=1).sum(axis=1, keepdims=True) - 1
            ends = last.clip(0, herds.shape[1] - 2) + np.arange(2)
            (low, high), (above, below) = (
                np.take_along_axis(x, ends, 1).T for x in (herds, margins)
            )
            herds = np.linspace(low, high, len(_DENSITIES_HA), axis=1)
        share = np.divide(above, above - below, out=np.zeros_like(low), where=above > below)
        return np.where(last[:, 0] < 0, np.nan, low + share.clip(0, 1) * (high - low))
