"""What a fitted pasture says of constant winter herds, and how surely."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt

import numpy as np
from numpy.typing import NDArray

from ...districts.records import District
from ...model.values import Values
from ..biologies import GRAZING, GROWTH, START_LICHEN
from ..estimates import TAILS, Estimate, from_draws
from ..history import Array
from .fit import DECADE, PastureFit, change_spread
from .grazing import Pasture, in_every_stage
from .sampling import DRAWS

SURELY_FALLS, PROBABLY_FALLS, UNCERTAIN = "surely falls", "probably falls", "uncertain"
PROBABLY_HOLDS, SURELY_HOLDS = "probably holds", "surely holds"
PROBABLE = 0.75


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
            name: (each / each[0])[draws]
            for name, each in ((GRAZING, self.fit.future_grazing), (GROWTH, self.fit.growth))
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
