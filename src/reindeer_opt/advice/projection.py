"""The projection: a district carries on with its practice, under any path of winter herds.

Every command that says what carrying on would bring takes it from here. `estimation/projection.py`
builds it from a fitted district. A projected year is the model's year, with these differences:

1. The survival, the calves and the carcasses are scaled by constant factors, which make the first
   average year repeat the records.
2. The lichen follows the pasture's fit, as in `capacity`, under the feed that is paid for.
3. Feed replaces the lichen that the herd no longer finds, so lost lichen costs money and not
   calves. Where the lichen grows, feed is saved until none is given.
4. The recorded compensation is paid for each winter animal.

Herds that go in are in true animals, with the uncounted ones.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs.records import District
from ..model.algebra import ARRAYS, TINY, Quantity
from ..model.economy import upkeep
from ..model.herd import Herd
from ..model.energy import EasyFood, lichen_in_diet
from ..model.practice import Practice, given_feed_kg, slaughter_to
from ..model.simulation import Year, emergency_feed_kg, year_figures
from ..model.site import Site
from ..model.stages import conditions_in, stage_in
from ..model.values import Values
from ..model.weather import AVERAGE_YEAR, Departure, assumed_years, resampled_years
from ..model.year import State, after_slaughter, until_slaughter

Array = NDArray[np.float64]

FEED_REPLACES_LICHEN = "practice.feed_replaces_lichen"
RISK_RUNS = 501
RISK_SEED = 0
_LICHEN_BAND = (0.1, 0.9)


class GrazedPasture(Protocol):
    """One or more versions of a fitted pasture. `estimation.pasture` has the implementation."""

    @property
    def lichen_kg_ha(self) -> Quantity:
        """Today's lichen."""

    def step(self, year: int) -> Callable[..., Array]:
        """The function from the lichen, herd, winter factor and further feed to the next lichen."""


class FittedPasture(Protocol):
    """A pasture's fit, as equally likely draws of which the first is the best."""

    @property
    def lichen_kg_ha(self) -> Array:
        """Today's lichen in each draw."""

    @property
    def best(self) -> GrazedPasture:
        """The first draw."""

    def draws(self, indices: NDArray[np.intp]) -> GrazedPasture:
        """These draws side by side."""


@dataclass(frozen=True)
class Scaling:
    """The factors that make the model's first average year repeat a district's records."""

    survival: float
    calves: float
    slaughter_weights: Herd
    """One for each class."""


@dataclass(frozen=True)
class Projection:
    """A district's herd and pasture, ready to be run forward."""

    district: District
    p: Values
    practice: Practice
    shares: Herd
    """The classes of the winter herd that the practice keeps."""
    start: State
    """Today's herd, on the lichen at which the model was scaled."""
    pasture: FittedPasture | None
    """None where today's lichen is unknown. The lichen then has no effect, and is NaN."""
    scaling: Scaling
    carcass_kg: dict[str, float]
    """The mean carcass of the calves, the females and the males in the first year."""
    unscaled_slaughter: float
    """What the biology alone could slaughter on the recorded feed, for each winter animal."""
    compensation_eur: float
    """For each winter animal."""
    recorded_pasture_ha: float
    own_years: tuple[Departure, ...]
    """What the random years are drawn from. If it is empty, they are the assumed weather."""
    recorded_years: int
    """How many of `own_years` are from the records. A short record is filled out."""
    fixed_feed_kg: float | None = None
    """If given, the feed of every winter, whatever the lichen and the weather."""
    least_intake: float | None = None
    """If given, emergency feed lifts each winter's intake over need to this."""

    @property
    def reindeer(self) -> float:
        """Today's winter herd."""
        return float(sum(self.start.herd)) * self.district.lichen_pasture_ha

    @property
    def feed_replaces_lichen(self) -> bool:
        """Whether that assumption is in force."""
        is_free = self.pasture is not None and self.fixed_feed_kg is None
        return is_free and bool(self.p[FEED_REPLACES_LICHEN])

    def kept_herds(self, years: int) -> list[float]:
        """Today's herd and that of each later year, cut only to a limit that the user has set."""
        herds = [self.reindeer]
        for year in range(1, years + 1):
            limit = stage_in(year, self.district, self.p).p["limits.max_herd"]
            herds.append(self.reindeer if limit is None else min(self.reindeer, limit))
        return herds

    def average_years(self, herds: Iterable[Quantity]) -> Iterator[Year]:
        """A year from each of `herds`, on the pasture's best fit.

        Each year's slaughter leaves the next herd, and the last year's leaves its own. A herd may
        be an array, whose cases run side by side.
        """
        pasture = None if self.pasture is None else self.pasture.best
        return self._run(list(herds), pasture, repeat(AVERAGE_YEAR))

    def random_years(self, herds: Sequence[Quantity], runs: int, seed: int) -> Iterator[Year]:
        """The same in `runs` of random years, each on the next draw of the pasture."""
        if self.own_years:
            departures = resampled_years(self.own_years, len(herds), runs, seed)
        else:
            departures = assumed_years(len(herds), runs, seed, self.p)
        pasture = None
        if self.pasture is not None:
            pasture = self.pasture.draws(np.arange(runs) % len(self.pasture.lichen_kg_ha))
        return self._run(herds, pasture, departures)

    def figures(self, year: Year) -> dict[str, Quantity]:
        """The `year_figures` in counted animals."""
        correction = self.district.count_correction(self.p["herd.least_uncounted_share"])
        return year_figures(year, self.district.lichen_pasture_ha, correction)

    def table(self, herds: ArrayLike) -> dict[str, Array]:
        """The `figures` of the average years, each as an array with the shape of `herds`.

        `replacement_feed_kg` and `replacement_feed_eur` are the parts of the feed and of its cost
        that replace lost lichen. They are negative where feed is saved.
        """
        herds = np.asarray(herds, dtype=float)
        years = [self.figures(year) for year in self.average_years(herds)]
        for number, year in enumerate(years):
            replacing_kg = year["feed_kg_per_reindeer"] - self._usual_feed_kg(number)
            price_eur_kg = stage_in(number, self.district, self.p).p["economy.feed_price"]
            year["replacement_feed_kg"] = replacing_kg
            year["replacement_feed_eur"] = price_eur_kg * replacing_kg * year["winter_herd"]
        return {
            name: np.array([np.broadcast_to(year[name], herds.shape[1:]) for year in years], float)
            for name in years[0]
        }

    def risks(self, herds: ArrayLike) -> dict[str, Array]:
        """For each case of `herds`: the last year's lichen, and the worst of the years before."""
        # A last axis is added for the runs.
        herds = np.asarray(herds, dtype=float)[..., None]
        shape = (*herds.shape[1:-1], RISK_RUNS)
        *earlier, last = map(self.figures, self.random_years(list(herds), RISK_RUNS, RISK_SEED))
        worst_eur = np.min([np.broadcast_to(y["net_revenue_eur"], shape) for y in earlier], axis=0)
        low, high = np.quantile(np.broadcast_to(last["lichen_kg_ha"], shape), _LICHEN_BAND, axis=-1)
        return {
            "chance_of_loss": (worst_eur < 0).mean(axis=-1),
            "worst_year_eur": np.median(worst_eur, axis=-1),
            "mean_worst_year_eur": worst_eur.mean(axis=-1),
            "lichen_kg_ha_low": low,
            "lichen_kg_ha_high": high,
        }

    def _run(
        self,
        herds: Sequence[Quantity],
        pasture: GrazedPasture | None,
        departures: Iterable[Departure],
    ) -> Iterator[Year]:
        state = self.start._replace(lichen_kg_ha=pasture.lichen_kg_ha if pasture else np.nan)
        herds_left = [*herds[1:], herds[-1]]
        for number, (left, departure) in enumerate(zip(herds_left, departures, strict=False)):
            year = self._year(number, state, left, pasture, departure)
            yield year
            state = year.following

    def _year(
        self,
        number: int,
        state: State,
        reindeer_left: Quantity,
        pasture: GrazedPasture | None,
        departure: Departure,
    ) -> Year:
        site, p = conditions_in(number, self.district, self.p)
        area_ha, reindeer_ha = self.district.lichen_pasture_ha, sum(state.herd)
        winter, usual_kg = departure.cratering_factor, self._usual_feed_kg(number)

        # The herd. Feed that only makes up for lost lichen or for a recorded hard winter is left
        # out here, together with the loss that it makes up for.
        feed_kg = usual_kg if self.fixed_feed_kg is None else self.fixed_feed_kg
        replacement_kg, effective_kg_ha = self._replacement(state, feed_kg, pasture, site, p)
        as_fed = state._replace(lichen_kg_ha=effective_kg_ha)
        if self.least_intake is not None:
            feed_kg += emergency_feed_kg(
                as_fed, feed_kg, self.least_intake, winter, site, p, ARRAYS
            )
        survival = self.scaling.survival * departure.survival_factor * (1 - site.mortality)
        calf_factor = self.scaling.calves * departure.calf_factor
        scaled_site = site._replace(mortality=1 - survival)
        autumn = until_slaughter(as_fed, feed_kg, scaled_site, p, ARRAYS, winter, calf_factor)
        slaughter = slaughter_to(reindeer_left / area_ha, self.shares, autumn.herd, ARRAYS)

        # The money. Fences and cabins cost no less when some of the pasture is lost.
        further_kg = departure.further_feed_kg if self.fixed_feed_kg is None else 0
        paid_kg = np.maximum(feed_kg + replacement_kg + further_kg, 0)
        recorded_eur = np.maximum(self.compensation_eur + departure.further_compensation_eur, 0)
        compensation_eur = autumn.upkeep.compensation_eur + recorded_eur * reindeer_ha
        kept_up = max(site.pasture_share, self.recorded_pasture_ha / area_ha)
        weights = zip(self.scaling.slaughter_weights, autumn.slaughter_weights_kg, strict=True)
        autumn = autumn._replace(
            feed_kg=paid_kg,
            slaughter_weights_kg=[factor * weight_kg for factor, weight_kg in weights],
            upkeep=upkeep(
                reindeer_ha,
                paid_kg,
                compensation_eur,
                site._replace(pasture_share=kept_up),
                p,
                ARRAYS,
            ),
        )
        following, accounts = after_slaughter(autumn, slaughter, p)

        lichen_kg_ha = state.lichen_kg_ha
        if pasture is not None:
            # The replacement is the lichen that the herd digs for and fails to find. If it also
            # made the herd dig less, the same meal would be counted twice.
            step, beyond_usual_kg = pasture.step(number), paid_kg - replacement_kg - usual_kg
            lichen_kg_ha = step(lichen_kg_ha, area_ha * reindeer_ha, winter, beyond_usual_kg)
        following = following._replace(lichen_kg_ha=lichen_kg_ha)
        return Year(state, autumn, slaughter, accounts, following)

    def _usual_feed_kg(self, year: int) -> float:
        stage = stage_in(year, self.district, self.p)
        return given_feed_kg(stage.district, stage.p)

    def _replacement(
        self, state: State, feed_kg: float, pasture: GrazedPasture | None, site: Site, p: Values
    ) -> tuple[Quantity, Quantity]:
        """The feed that replaces lost lichen, and the lichen that then sets the herd's condition.

        That lichen is today's for as long as feed makes up the whole difference.
        """
        if pasture is None:
            return 0, self.start.lichen_kg_ha
        today_kg_ha, now_kg_ha = pasture.lichen_kg_ha, state.lichen_kg_ha
        given_kg, replaced_share = 0, 0
        if self.feed_replaces_lichen:
            eaten_today_kg, eaten_now_kg = (
                333 * lichen_in_diet("winter", kg_ha, EasyFood(), p, ARRAYS)
                for kg_ha in (today_kg_ha, now_kg_ha)
            )
            feed_per_lichen = p["energy.lichen_mj_kg"] / p["energy.feed_mj_kg"]
            wanted_kg = feed_per_lichen * (eaten_today_kg - eaten_now_kg)
            given_kg = np.maximum(wanted_kg, -feed_kg)
            replaced_share = (abs(given_kg) + TINY) / (abs(wanted_kg) + TINY)
        effective_kg_ha = now_kg_ha + replaced_share * (today_kg_ha - now_kg_ha)
        # Today's calves are known whatever today's lichen is, so only a draw's change counts.
        return given_kg, self.start.lichen_kg_ha * effective_kg_ha / (today_kg_ha + TINY)
