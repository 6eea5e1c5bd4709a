"""The lichen under a constant winter herd. It needs no prices, no births and no starvation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...districts.records import District
from ...model.algebra import ARRAYS, Quantity
from ...model.stages import conditions_in, stage_in
from ...model.values import ParameterValues, Values
from ...simulation.practice import usual_feed_kg
from ..hindcast import hindcast_year
from ..history import RECENT_COUNTS, USUAL_HERD, Array

_SPARSE_HA, _DENSEST_HA = 1e-3, 1e3
"""A herd is sought on a scale that is logarithmic between these densities, and linear below."""
_HALVINGS = 18


def recent_calves_per_adult(district: District) -> float | None:
    """Calves over adults in the last five counts, or else from the calf percentage."""
    recent = district.full_counts[-RECENT_COUNTS:]
    if adults := sum(each.adults_before_next_slaughter for each in recent):
        return sum(each.calves_before_next_slaughter for each in recent) / adults
    herd = district.structure or USUAL_HERD
    if district.calf_pct is None or not herd.females:
        return None
    return district.calf_pct / 100 * herd.females / (herd.females + herd.males)


def in_every_stage(p: Values, changes: Callable[[Values], ParameterValues]) -> Values:
    """`p` with some `changes`, which are made again after each dated change."""
    stages = tuple(stage._replace(p=stage.p | changes(stage.p)) for stage in p.stages)
    return (p | changes(p)).with_stages(stages)


@dataclass(frozen=True)
class Pasture:
    """A district's lichen from a given start. Herds are winter herds, in true numbers.

    The start and the values in `p` may be arrays of one length, whose cases run side by side.
    """

    district: District
    p: Values
    lichen_kg_ha: Quantity

    @property
    def change_years(self) -> list[int]:
        """The years of the dated changes, counted from the start."""
        return [stage.from_year for stage in self.p.stages]

    def path(self, reindeer: Quantity, years: int) -> Array:
        """The lichen at the start and after each year, along the first axis."""
        return self.path_under([reindeer] * years)

    def path_under(self, herds: Sequence[Quantity]) -> Array:
        """The same under a herd that changes from year to year."""
        path, step = [self.lichen_kg_ha], self.step(0)
        for year, reindeer in enumerate(herds):
            step = self.step(year) if year in self.change_years else step
            path.append(step(path[-1], reindeer))
        return np.array(np.broadcast_arrays(*path), dtype=float)

    def holding_herd(self) -> Array:
        """The largest herd under which the lichen never falls below its start, in each case."""
        # Lichen that holds at the start's level under the last conditions holds for ever.
        years = sorted({0, *self.change_years})
        herds = [self.holding_herd_in(year) for year in years]
        most = np.minimum(herds[0], herds[-1])
        if all((each >= most).all() for each in herds):
            return np.asarray(most)

        # A hard spell between the two can use up lichen that was gained before it.
        def margin_kg_ha(reindeer: Array) -> Array:
            return np.asarray(self.path(reindeer, years[-1])[1:].min(axis=0) - self.lichen_kg_ha)

        return np.asarray(np.minimum(most, np.nan_to_num(self._largest(margin_kg_ha))))

    def holding_herd_in(self, year: int) -> Array:
        """The holding herd if the conditions of `year` were to last."""
        start, step = self.lichen_kg_ha, self.step(year)
        return np.asarray(np.nan_to_num(self._largest(lambda herd: step(start, herd) - start)))

    def by_stage(self) -> dict[int, Array]:
        """`holding_herd_in` year 0, and in the year of each dated change that moves it."""
        found = {0: self.holding_herd_in(0)}
        for year in self.change_years:
            if not np.allclose(herds := self.holding_herd_in(year), found[max(found)], rtol=1e-4):
                found[year] = herds
        return found

    def target_herd(self, target_kg_ha: float, years: int) -> Array:
        """The largest herd that leaves the target after `years`; NaN if even no herd does not."""
        return self._largest(lambda herd: self.path(herd, years)[-1] - target_kg_ha)

    def step(self, year: int) -> Callable[..., Array]:
        """A function that gives the lichen a year later, under the conditions of `year`."""
        site, p = conditions_in(year, self.district, self.p)
        district = stage_in(year, self.district, self.p).district
        calves = recent_calves_per_adult(district)
        calves = p["herd.default_calves_per_adult"] if calves is None else calves

        feed_kg = usual_feed_kg(district, p)

        def step(
            lichen_kg_ha: Quantity,
            reindeer: Quantity,
            winter_factor: Quantity = 1,
            further_feed_kg: Quantity = 0,
        ) -> Array:
            winter_ha = reindeer / self.district.lichen_pasture_ha
            adults_ha = winter_ha * (1 - site.mortality) * (1 - p["predators.mortality"])
            calves_ha = adults_ha * calves * (1 - p["predators.calf_mortality"])
            # The wastage was fitted with the reported feed, so no unrecorded feed is added to it.
            herd = winter_ha, adults_ha, calves_ha, np.maximum(feed_kg + further_feed_kg, 0)
            return np.asarray(hindcast_year(lichen_kg_ha, herd, site, p, ARRAYS, winter_factor))

        return step

    def _largest(self, margin: Callable[[Array], Array]) -> Array:
        """Where a `margin` that falls with the herd reaches zero; NaN if it starts below zero."""
        sparse = _SPARSE_HA * self.district.lichen_pasture_ha
        low, high = np.zeros(1), np.full(1, _DENSEST_HA * self.district.lichen_pasture_ha)
        above, below = margin(low), margin(high)
        for _ in range(_HALVINGS):
            middle = np.sqrt((low + sparse) * (high + sparse)) - sparse
            fits = (found := margin(middle)) >= 0
            low, above = np.where(fits, middle, low), np.where(fits, found, above)
            high, below = np.where(fits, high, middle), np.where(fits, below, found)
        share = np.divide(above, above - below, out=np.zeros_like(low), where=above > below)
        return np.where(above < 0, np.nan, low + share.clip(0, 1) * (high - low))
