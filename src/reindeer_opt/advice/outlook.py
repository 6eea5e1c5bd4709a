"""The lichen under future winter herds, and the herd that holds it.

This needs no prices, no births and no starvation. A `Pasture` runs the hindcast's year forward, and
a `PastureOutlook` does so for every draw of the fit, to say how sure the answer is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from ..calibration.biologies import GRAZING, GROWTH, START_LICHEN
from ..calibration.estimates import TAILS, Estimate, from_draws
from ..calibration.history import RECENT_COUNTS, USUAL_HERD, Array
from ..calibration.pasture import DECADE, DRAWS, PastureFit, change_spread
from ..inputs.records import District
from ..model.algebra import ARRAYS, Quantity
from ..model.hindcast import hindcast_year
from ..model.practice import usual_feed_kg
from ..model.stages import conditions_in, stage_in
from ..model.values import ParameterValues, Values

SURELY_FALLS, PROBABLY_FALLS, UNCERTAIN = "surely falls", "probably falls", "uncertain"
PROBABLY_HOLDS, SURELY_HOLDS = "probably holds", "surely holds"
PROBABLE = 0.75
_SPARSE_HA, _DENSEST_HA = 1e-3, 1e3
"""A herd is sought on a scale that is logarithmic between these densities, and linear below."""
_HALVINGS = 18


def recent_calves_per_adult(district: District) -> float | None:
    """Calves over adults in the last five counts, or else from the calf percentage."""
    recent = district.full_counts[-RECENT_COUNTS:]
    adults = sum(count.adults_before_next_slaughter for count in recent)
    if adults:
        return sum(count.calves_before_next_slaughter for count in recent) / adults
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
        if all((herd >= most).all() for herd in herds):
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
            herds = self.holding_herd_in(year)
            if not np.allclose(herds, found[max(found)], rtol=1e-4):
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
            found = margin(middle)
            fits = found >= 0
            low, above = np.where(fits, middle, low), np.where(fits, found, above)
            high, below = np.where(fits, high, middle), np.where(fits, below, found)
        share = np.divide(above, above - below, out=np.zeros_like(low), where=above > below)
        return np.where(above < 0, np.nan, low + share.clip(0, 1) * (high - low))


def verdict(chance_lichen_holds: float) -> str:
    """What the lichen does under a herd, in words. "Surely" means outside the 95% interval."""
    if chance_lichen_holds < 1 - PROBABLE:
        return SURELY_FALLS if chance_lichen_holds < TAILS[0] else PROBABLY_FALLS
    if chance_lichen_holds > PROBABLE:
        return SURELY_HOLDS if chance_lichen_holds > TAILS[1] else PROBABLY_HOLDS
    return UNCERTAIN


@dataclass(frozen=True)
class PastureOutlook:
    """A district's fitted pasture under the conditions of its future.

    Herds are winter herds, corrected for uncounted animals. An `Estimate` is the best fit with its
    95% interval. Whatever concerns a herd needs today's lichen, so check `has_lichen` first.
    """

    district: District
    p: Values
    """The values of the best fit, with any dated changes."""
    fit: PastureFit
    lichen_kg_ha: Array
    """Draws of today's lichen. They are NaN with no survey and no `start.lichen_kg_ha`."""

    @classmethod
    def of(cls, district: District, p: Values, fit: PastureFit) -> "PastureOutlook":
        """The outlook from the fitted lichen, unless the user has set another start."""
        given, draws = p[START_LICHEN], fit.lichen_kg_ha
        if draws is None or given not in (None, draws[0]):
            draws = np.full(DRAWS, np.nan if given is None else float(given))
        return cls(district, p, fit, draws)

    def starting_at(self, lichen_kg_ha: float) -> "PastureOutlook":
        """The same pasture if today's lichen were known to be this."""
        return replace(self, lichen_kg_ha=np.full(DRAWS, float(lichen_kg_ha)))

    @property
    def has_lichen(self) -> bool:
        """Whether today's lichen is known and above zero."""
        return bool(self.lichen_kg_ha[0] > 0)

    def lichen_today(self) -> Estimate:
        """Today's lichen in kg/ha."""
        return from_draws(self.lichen_kg_ha)

    def drawn_values(self, draws: NDArray[np.intp] | slice = slice(None)) -> Values:
        """`p` with arrays for the two factors, in every stage: all draws, or those at an index."""
        ratios = {
            name: (factors / factors[0])[draws]
            for name, factors in ((GRAZING, self.fit.future_grazing), (GROWTH, self.fit.growth))
        }
        return in_every_stage(self.p, lambda p: {name: p[name] * x for name, x in ratios.items()})

    def draws(self, indices: NDArray[np.intp]) -> Pasture:
        """Some draws side by side."""
        return Pasture(self.district, self.drawn_values(indices), self.lichen_kg_ha[indices])

    @cached_property
    def drawn(self) -> Pasture:
        """All draws side by side."""
        return Pasture(self.district, self.drawn_values(), self.lichen_kg_ha)

    @property
    def best(self) -> Pasture:
        """The best fit alone."""
        return Pasture(self.district, self.p, self.lichen_kg_ha[0])

    @cached_property
    def holding_herds(self) -> Array:
        """Each draw's holding herd."""
        return self.drawn.holding_herd()

    def holding_herd(self) -> Estimate:
        """The largest herd that keeps today's lichen, both before and after any dated changes."""
        return from_draws(self.holding_herds)

    def holding_herds_by_stage(self) -> dict[int, Estimate]:
        """The herd that keeps today's lichen, from year 0 and from each change that moves it."""
        return {year: from_draws(herds) for year, herds in self.drawn.by_stage().items()}

    def chance_lichen_holds(self, herds: float | Sequence[float], from_year: int = 0) -> float:
        """The chance that the lichen is at or above today's from `from_year` on, for good.

        `herds` is one constant herd, or one for each year with the last kept from then on. The
        chance is that of the pasture's unknown grazing, growth and lichen, in average winters.
        """
        by_year = np.atleast_1d(herds).tolist()
        settled = max([len(by_year) - 1, from_year, *self.drawn.change_years])
        path = self.drawn.path_under((by_year + by_year[-1:] * settled)[: settled + 1])
        # Lichen that holds at today's level under the last herd and conditions holds for ever.
        last_step = self.drawn.step(settled)(self.lichen_kg_ha, by_year[-1])
        least_kg_ha = np.minimum(path[from_year:].min(axis=0), last_step)
        return float(np.mean((least_kg_ha >= self.lichen_kg_ha) & (self.lichen_kg_ha > 0)))

    def target_herd(self, target_kg_ha: float, years: int) -> Estimate:
        """The largest herd that leaves the target after `years`.

        The value is NaN where no herd is small enough. In the interval, such a draw counts as zero.
        """
        herds = self.drawn.target_herd(target_kg_ha, years)
        found = from_draws(np.nan_to_num(herds))
        return found._replace(value=float(herds[0])) if found.high else Estimate(np.nan)

    def past_lichen(self) -> dict[int, Estimate]:
        """The lichen in kg/ha by calendar year, from the first survey to today."""
        return {year: from_draws(draws) for year, draws in self.fit.past.items()}

    def future_lichen(self, reindeer: float, years: int) -> list[Estimate]:
        """The lichen in kg/ha today and after each year of a constant herd."""
        return [from_draws(draws) for draws in self.drawn.path(reindeer, years)]

    def next_survey(self) -> tuple[int, float] | None:
        """The year for one more survey, and the share by which it would narrow today's interval.

        The survey comes a decade after the last one, or today if that is past, and is as precise.
        Until then the herd and the conditions stay as they are. None with no survey or no count.
        """
        herd = self.district.observed_reindeer(self.p["herd.least_uncounted_share"])
        if herd is None or not self.fit.surveys:
            return None
        last, today = self.fit.surveys[-1], max(self.fit.past)
        year = max(last.year + DECADE, today)
        now = Pasture(self.district, self.drawn.p.with_stages(()), self.fit.past[today])
        then = replace(now, lichen_kg_ha=now.path(herd, year - today)[-1])
        is_known = not self.p.stages and self.lichen_kg_ha is now.lichen_kg_ha
        herds_now = self.holding_herds if is_known else now.holding_herd()
        draws = np.array([herds_now, then.holding_herd(), then.lichen_kg_ha])
        if not (draws.all() and np.ptp(draws[0])):
            return None
        # A regression on the survey leaves this variance, and the grazing may then change again.
        (of_today, *_), (_, of_herd, shared), (*_, of_lichen) = np.cov(np.log(draws))
        left = of_herd - shared**2 / (of_lichen + last.error**2)
        return year, max(1 - sqrt((left + change_spread(self.p, DECADE) ** 2) / of_today), 0.0)
