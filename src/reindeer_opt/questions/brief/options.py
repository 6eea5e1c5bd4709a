"""The winter herd in each year under the brief's three options, in corrected animals."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from ...estimation.history import Array
from ...estimation.pasture.outlook import PastureOutlook
from ...model.algebra import Quantity
from ...model.site import permitted_reindeer
from ...model.stages import stage_in
from ...study.district_values import KEEP_TO_PERMITTED
from . import ADVISED, CARRY_ON, REBUILD, YEARS

VERY_LIKELY = 0.9
_SHARES_TRIED = np.linspace(0.1, 1, 451)
_LEAST_CHANGE = 0.01
"""The holding herd is far too unsure to call for a smaller change than this."""


@dataclass(frozen=True)
class Options:
    """Each option is a list of herds: today's, and then one for each of the ten years."""

    pasture: PastureOutlook
    today: float
    max_herd: float | None
    """The user's own limit, which the advice treats like the holding herd."""
    growth_pays: bool = True

    @cached_property
    def herds(self) -> dict[str, list[float]]:
        """By option. Rebuilding needs a level of lichen to start from."""
        herds = {CARRY_ON: [self.today] * (YEARS + 1), ADVISED: self._advised()}
        if self.pasture.has_lichen:
            herds[REBUILD] = self._cut_to(self.rebuilding_aim[0], YEARS)
        return herds

    def permitted(self, year: int) -> float:
        """The permitted herd in `year`, or infinity if none is kept to."""
        _, district, p = stage_in(year, self.pasture.district, self.pasture.p)
        herd = permitted_reindeer(district, p) if p[KEEP_TO_PERMITTED] else None
        return inf if herd is None else herd

    def limit(self, year: int) -> float:
        """The lesser of the permitted herd and the user's own limit."""
        return min(self.permitted(year), inf if self.max_herd is None else self.max_herd)

    @cached_property
    def advised_aim(self) -> float:
        """The most that the advice keeps in the long run."""
        return self._ceilings[max(self._ceilings)]

    @cached_property
    def rebuilding_aim(self) -> tuple[float, bool]:
        """The herd that rebuilding comes down to, and whether the lichen then meets its target."""
        p, pasture, most = (
            self.pasture.p,
            self.pasture.best,
            min(self.today, *self._ceilings.values()),
        )
        usual = (1 - p["advice.rebuilding_cut"]) * most
        target_kg_ha, years = p["plan.lichen_target_kg_ha"], p["plan.lichen_target_year"]
        lichen_kg_ha = pasture.lichen_kg_ha
        if target_kg_ha is None:
            target_kg_ha, years = (1 + p["advice.rebuilding_gain"]) * lichen_kg_ha, YEARS
            most = usual
        aims = most * _SHARES_TRIED
        for year, herds in enumerate(self._cut_to(aims, years - 1)):
            lichen_kg_ha = pasture.step(year)(lichen_kg_ha, herds)
        enough = aims[np.broadcast_to(lichen_kg_ha >= target_kg_ha, aims.shape)]
        return (float(enough.max()), True) if enough.size else (usual, False)

    @cached_property
    def _holding_herds(self) -> dict[int, Array]:
        """The draws of the holding herd, from year 0 and from each dated change."""
        years = sorted({0, *(stage.from_year for stage in self.pasture.p.stages)})
        if not self.pasture.has_lichen:
            # With no survey, nothing calls for a cut and nothing supports a larger herd.
            return dict.fromkeys(years, np.array([self.today]))
        stages = self.pasture.drawn.by_stage()
        return {year: stages[max(start for start in stages if start <= year)] for year in years}

    @cached_property
    def _ceilings(self) -> dict[int, float]:
        return {
            year: min(self._or_today(draws[0]), self.limit(year))
            for year, draws in self._holding_herds.items()
        }

    def _or_today(self, herd: Quantity) -> float:
        return self.today if abs(herd / self.today - 1) < _LEAST_CHANGE else float(herd)

    def _advised(self) -> list[float]:
        change = self.pasture.p["plan.max_herd_change"]
        kept, grown = (0, inf) if change is None else (1 - change, 1 + change)
        herds = [self.today]
        for year in range(1, YEARS + 1):
            in_force = max(start for start in self._ceilings if start <= year)
            ahead = {start: most for start, most in self._ceilings.items() if start >= in_force}
            # A cut begins early enough to meet a later ceiling when that comes.
            reach = {start: kept ** max(start - year, 0) for start in ahead}
            ceiling = min(most / reach[start] for start, most in ahead.items() if reach[start])
            safe = min(np.quantile(self._holding_herds[start], 1 - VERY_LIKELY) for start in ahead)
            herd = max(herds[-1], min(self._or_today(safe), *ahead.values(), grown * herds[-1]))
            herd = herd if self.growth_pays else min(herd, self.today)
            herds.append(min(herd, max(ceiling, kept * herds[-1]), self.permitted(year)))
        return herds

    def _cut_to(self, aim: Quantity, years: int) -> list[Quantity]:
        """Today's herd, cut to `aim` in equal steps."""
        steps = self.pasture.p["advice.rebuilding_years"]
        return [self.today] + [
            np.minimum(aim + (self.today - aim) * max(1 - year / steps, 0), self.permitted(year))
            for year in range(1, years + 1)
        ]
