"""The herd that holds the lichen, and how sure the records make it.

This needs only the hindcast's year of lichen. A `Pasture` runs that year forward, and a
`PastureOutlook` does so for every draw of the fit. What a district earns, and the lichen that it
has if it carries on, come from the projection.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np

from ..calibration.biologies import GRAZING, GROWTH, START_LICHEN
from ..calibration.district import CalibratedDistrict
from ..calibration.estimates import TAILS, Estimate, from_draws
from ..calibration.history import RECENT_COUNTS, Array
from ..calibration.pasture import DECADE, DRAWS
from ..calibration.pasture_records import Indices, measurement
from ..inputs.records import District
from ..model.algebra import ARRAYS, FLOATS, TINY, Quantity
from ..model.hindcast import hindcast_year
from ..model.practice import given_feed_kg, suited_state
from ..model.site import conditions_in, in_every_stage, stage_in
from ..model.values import Values
from ..model.year import until_slaughter

SURELY_FALLS, PROBABLY_FALLS, UNCERTAIN = "surely falls", "probably falls", "uncertain"
PROBABLY_HOLDS, SURELY_HOLDS, CANNOT_TELL = "probably holds", "surely holds", "cannot tell"
PROBABLE = 0.75
_LEAST_NARROWING = 0.05
_SPARSE_HA, _DENSEST_HA = 1e-3, 1e3
"""A herd is sought on a scale that is logarithmic between these densities, and linear below."""
_HALVINGS = 14


class SummerHerd(NamedTuple):
    """The animals that live to autumn, for each animal of the winter herd."""

    adults: float
    calves: float


class NextSurvey(NamedTuple):
    """What one more survey would settle."""

    year: int
    narrowing: float
    """The share by which it would narrow the holding herd's interval, on a logarithmic scale."""


@dataclass(frozen=True)
class Pasture:
    """A district's lichen from a given start. Herds are winter herds, in true numbers.

    The start and the values in `p` may be arrays of one length, whose cases run side by side.
    """

    district: District
    p: Values
    lichen_kg_ha: Quantity
    summer_herds: Mapping[int, SummerHerd]
    """From year 0, and from the year of each dated change."""

    def path(self, reindeer: Quantity, years: int) -> Array:
        """The lichen at the start and after each year, along the first axis."""
        return self.path_under([reindeer] * years)

    def path_under(self, herds: Sequence[Quantity]) -> Array:
        """The same under a herd that changes from year to year."""
        path, step = [self.lichen_kg_ha], self.step(0)
        for year, reindeer in enumerate(herds):
            if year and year in self.summer_herds:
                step = self.step(year)
            path.append(step(path[-1], reindeer))
        return np.array(np.broadcast_arrays(*path), dtype=float)

    def holding_herd(self) -> Array:
        """The largest herd under which the lichen never falls below its start, in each case."""
        # Lichen that holds at the start's level under the last conditions holds for ever.
        herds = [self.holding_herd_in(year) for year in self.summer_herds]
        most = np.minimum(herds[0], herds[-1])
        if all((herd >= most).all() for herd in herds):
            return np.asarray(most)

        # A hard spell between the two can use up lichen that was gained before it.
        def margin_kg_ha(reindeer: Array) -> Array:
            path = self.path(reindeer, max(self.summer_herds))
            return np.asarray(path[1:].min(axis=0) - self.lichen_kg_ha)

        return np.asarray(np.minimum(most, np.nan_to_num(self._largest(margin_kg_ha))))

    def holding_herd_in(self, year: int) -> Array:
        """The holding herd if the conditions of `year` were to last."""
        start, step = self.lichen_kg_ha, self.step(year)
        return np.asarray(np.nan_to_num(self._largest(lambda herd: step(start, herd) - start)))

    def target_herd(self, target_kg_ha: float, years: int) -> Array:
        """The largest herd that leaves the target after `years`; NaN if even no herd does not."""
        return self._largest(lambda herd: self.path(herd, years)[-1] - target_kg_ha)

    def step(self, year: int) -> Callable[[Quantity, Quantity], Array]:
        """From the lichen and the herd to the next lichen, under the conditions of `year`."""
        stage = stage_in(year, self.district, self.p)
        site, p = conditions_in(year, self.district, self.p)
        summer, feed_kg = self.summer_herds[stage.from_year], given_feed_kg(stage.district, p)

        def step(lichen_kg_ha: Quantity, reindeer: Quantity) -> Array:
            winter_ha = reindeer / self.district.lichen_pasture_ha
            herd = winter_ha, summer.adults * winter_ha, summer.calves * winter_ha, feed_kg
            return np.asarray(hindcast_year(lichen_kg_ha, herd, site, p, ARRAYS))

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


def _summer_herd(calibrated: CalibratedDistrict, year: int) -> SummerHerd:
    """The adults and calves that graze after a winter under the conditions of `year`."""
    district, practice = calibrated.district, calibrated.practice
    site, p = conditions_in(year, district, calibrated.p)
    if calibrated.fit.is_fitted and calibrated.reindeer:
        # The calibrated model repeats the district's practice, and also obeys any what-if.
        reindeer_ha = calibrated.reindeer / district.lichen_pasture_ha
        state = suited_state(practice.shares, reindeer_ha, calibrated.fit.herds_lichen_kg_ha, p)
        feed_kg = given_feed_kg(stage_in(year, district, calibrated.p).district, p)
        autumn = until_slaughter(state, feed_kg, site, p, FLOATS)
        calves = autumn.calves_ha / reindeer_ha
        return SummerHerd(float(np.dot(autumn.survival, practice.shares)), float(calves))

    # The uncalibrated model's births are far from the counts, so the last counts give the calves.
    recent = district.full_counts[-RECENT_COUNTS:]
    counted_adults = sum(count.adults_before_next_slaughter for count in recent)
    calves_per_adult = practice.calves_per_adult
    if counted_adults:
        counted_calves = sum(count.calves_before_next_slaughter for count in recent)
        calves_per_adult = counted_calves / counted_adults
    adults = (1 - site.mortality) * (1 - p["predators.mortality"])
    return SummerHerd(adults, adults * calves_per_adult * (1 - p["predators.calf_mortality"]))


@dataclass(frozen=True)
class PastureOutlook:
    """A district's fitted pasture under the conditions of its future.

    Herds are winter herds, in true numbers. An `Estimate` is the best fit with its 95% interval.
    Whatever concerns a herd needs today's lichen, so check `has_lichen` first. Only `best`,
    `has_lichen` and `shows_direction` do without the draws, which take far longer to find.
    """

    calibrated: CalibratedDistrict

    @property
    def has_lichen(self) -> bool:
        """Whether today's lichen is known and above zero."""
        return bool(self.calibrated.lichen_kg_ha)

    @property
    def shows_direction(self) -> bool:
        """Whether the records show the lichen's course: two surveys, and counts between them."""
        return bool(self.calibrated.history.intervals)

    @cached_property
    def best(self) -> Pasture:
        """The best fit alone."""
        district, p = self.calibrated.district, self.calibrated.p
        years = [0, *(stage.from_year for stage in p.stages)]
        summer_herds = {year: _summer_herd(self.calibrated, year) for year in years}
        lichen_kg_ha = self.calibrated.lichen_kg_ha
        return Pasture(district, p, np.nan if lichen_kg_ha is None else lichen_kg_ha, summer_herds)

    @cached_property
    def drawn(self) -> Pasture:
        """All draws side by side."""
        best = self.best
        return Pasture(best.district, self.drawn_values(), self.lichen_kg_ha, best.summer_herds)

    @cached_property
    def lichen_kg_ha(self) -> Array:
        """Draws of today's lichen. They are NaN with no survey and no `start.lichen_kg_ha`."""
        by_year = self.calibrated.pasture_draws.lichen_kg_ha
        if by_year and self.calibrated.p[START_LICHEN] is None:
            return by_year[max(by_year)]
        return np.full(DRAWS, self.best.lichen_kg_ha)

    def drawn_values(self, indices: Indices | slice = slice(None)) -> Values:
        """`p` with arrays for the two factors, in every stage: all draws, or those at `indices`."""
        draws = self.calibrated.pasture_draws
        # The draws scatter around the factors in force, which the user may have set.
        grazing, growth = ((each / each[0])[indices] for each in (draws.grazing, draws.growth))
        return in_every_stage(
            self.calibrated.p,
            lambda p: {GRAZING: p[GRAZING] * grazing, GROWTH: p[GROWTH] * growth},
        )

    def lichen_today(self) -> Estimate:
        """Today's lichen in kg/ha."""
        return from_draws(self.lichen_kg_ha)

    def past_lichen(self) -> dict[int, Estimate]:
        """The lichen in kg/ha by calendar year, up to today."""
        by_year = self.calibrated.pasture_draws.lichen_kg_ha
        return {year: from_draws(draws) for year, draws in by_year.items()}

    @cached_property
    def holding_herds(self) -> Array:
        """Each draw's holding herd."""
        return self.drawn.holding_herd()

    def holding_herd(self) -> Estimate:
        """The largest herd that keeps today's lichen, both before and after any dated changes."""
        return from_draws(self.holding_herds)

    def holding_herds_by_stage(self) -> dict[int, Estimate]:
        """The herd that keeps today's lichen, from year 0 and from each change that moves it."""
        found: dict[int, Estimate] = {}
        for year in self.drawn.summer_herds:
            herd = from_draws(self.drawn.holding_herd_in(year))
            if not found or not np.isclose(herd.value, found[max(found)].value, rtol=1e-4):
                found[year] = herd
        return found

    def herd_with_chance(self, chance: float) -> float:
        """The largest herd that holds the lichen with this chance.

        Records that show no direction are no ground for growth, so it is then at most today's.
        """
        herd = float(np.sort(self.holding_herds)[-ceil(chance * DRAWS)])
        today = self.calibrated.reindeer
        return herd if self.shows_direction or not today else min(herd, today)

    def chance_lichen_holds(self, herds: float | Sequence[float], from_year: int = 0) -> float:
        """The chance that the lichen is at or above today's from `from_year` on, for good.

        `herds` is one constant herd, or one for each year with the last kept from then on. The
        chance is that of the pasture's unknown grazing, growth and lichen, in average winters.
        """
        by_year, today_kg_ha = np.atleast_1d(herds).tolist(), self.lichen_kg_ha
        settled = max(len(by_year) - 1, from_year, *self.drawn.summer_herds)
        path = self.drawn.path_under((by_year + by_year[-1:] * settled)[: settled + 1])
        # Lichen that holds at today's level under the last herd and conditions holds for ever.
        last_step = self.drawn.step(settled)(today_kg_ha, by_year[-1])
        least_kg_ha = np.minimum(path[from_year:].min(axis=0), last_step)
        return float(np.mean((least_kg_ha >= today_kg_ha) & (today_kg_ha > 0)))

    def verdict(self, reindeer: float) -> str:
        """What the lichen does under a herd, in words. "Surely" means outside the 95% interval."""
        if not self.shows_direction:
            return CANNOT_TELL
        chance = self.chance_lichen_holds(reindeer)
        if chance < 1 - PROBABLE:
            return SURELY_FALLS if chance < TAILS[0] else PROBABLY_FALLS
        if chance > PROBABLE:
            return SURELY_HOLDS if chance > TAILS[1] else PROBABLY_HOLDS
        return UNCERTAIN

    def target_herd(self, target_kg_ha: float, years: int) -> Estimate:
        """The largest herd that leaves the target after `years`.

        The value is NaN where no herd is small enough. In the interval, such a draw counts as zero.
        """
        herds = self.drawn.target_herd(target_kg_ha, years)
        found = from_draws(np.nan_to_num(herds))
        return found._replace(value=float(herds[0])) if found.high else Estimate(np.nan)

    def next_survey(self) -> NextSurvey | None:
        """One more survey, a decade after the last or today if that is past, and as precise.

        It is None with no survey to add to, and where records that already show a direction would
        gain next to nothing.
        """
        calibrated, p = self.calibrated, self.calibrated.p
        surveys = calibrated.district.surveys
        if not surveys or calibrated.year is None or not self.has_lichen:
            return None
        last = measurement(surveys[-1], p)
        year = max(last.year + DECADE, calibrated.year)
        herd = self.holding_herds[0] if calibrated.reindeer is None else calibrated.reindeer
        then_kg_ha = self.drawn.path(herd, year - calibrated.year)[-1]
        surveyed_kg_ha = np.maximum(then_kg_ha, p["fit.trace_lichen_kg_ha"])

        # A regression on the survey leaves some of the variance, and the grazing then drifts again.
        logs = np.log([np.maximum(self.holding_herds, 1), surveyed_kg_ha])
        (of_herd, shared), (_, of_lichen) = np.cov(logs)
        left = of_herd - shared**2 / (of_lichen + last.error**2) + p["fit.grazing_change"] ** 2
        narrowing = max(1 - sqrt(left / (of_herd + TINY)), 0.0)
        is_worth_it = calibrated.fit.is_fitted and narrowing >= _LEAST_NARROWING
        return NextSurvey(year, narrowing) if is_worth_it or not self.shows_direction else None
