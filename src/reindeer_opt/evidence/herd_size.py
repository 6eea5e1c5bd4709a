"""The model's herd through a district's counted years, slaughtered down to each count."""

from typing import NamedTuple

import numpy as np

from ..advice.rules import to_size
from ..calibration.history import USUAL_HERD, DistrictHistory
from ..model.algebra import FLOATS
from ..model.herd import CLASSES, LAST_FEMALE_AGE, LAST_MALE_AGE
from ..model.simulation import run_district
from ..model.values import ParameterValues
from ..model.year import State

_USUAL_CALVES_KEPT = 0.25


class HerdPath(NamedTuple):
    """The model's winter herd beside the counted one, both corrected, in every year."""

    years: list[int]
    observed: list[float]
    predicted: list[float]

    def least_share(self, from_year: int) -> float:
        """The model's herd over the real one, at worst. It need not grow past the first count."""
        shares = np.divide(self.predicted, np.minimum(self.observed, self.observed[0]))
        return float(min(shares[self.years.index(from_year) :].min(), 1))


def herd_path(history: DistrictHistory, values: ParameterValues) -> HerdPath:
    """Run herd and lichen from the first counted winter, slaughtering down to each later count."""
    winters, first_year = history.winters, int(history.winters.year[0])
    district, p = history.values_from(first_year, values)
    counts = [count for count in district.counts if count.reindeer_after_slaughter]
    counted_years = [count.year for count in counts]
    years = list(range(first_year, max(int(winters.year[-1]) + 1, counted_years[-1]) + 1))

    least = p["herd.least_uncounted_share"]
    corrected = [count.reindeer_after_slaughter * count.correction(least) for count in counts]
    herds, area_ha = np.interp(years, counted_years, corrected).tolist(), district.lichen_pasture_ha
    recorded_kg = [history.era_in(count.year).district.feeding_in(count) for count in counts]
    feeds_kg = np.interp(years, counted_years, recorded_kg) + p["herd.unrecorded_feed_kg"]
    rule = to_size(lambda year: herds[year + 1] / area_ha, 0, _slaughter_shares(history))
    rule = rule._replace(feed_kg=lambda year: float(feeds_kg[year]))

    herd, lichen_kg_ha, mated = history.state(winters.of(0))
    start = State([float(animals_ha) for animals_ha in herd], float(lichen_kg_ha), float(mated))
    path = run_district(start, rule, [1] * (len(years) - 1), district, p, FLOATS)
    states = [start, *(year.following for year in path)]
    return HerdPath(years, herds, [area_ha * sum(state.herd) for state in states])


def _slaughter_shares(history: DistrictHistory) -> list[float]:
    """The old go, and the calves are kept at the district's own rate and in its own sex ratio."""
    herd, taken = history.district.structure or USUAL_HERD, history.district.slaughter
    kept = _USUAL_CALVES_KEPT
    if history.district.structure and taken and herd.calves:
        kept = herd.calves / (herd.calves + taken.calves)
    males = herd.males / ((herd.females + herd.males) or 1)
    # A herd of very few males still has to rear some.
    males = max(males, 0.1)
    calves = {"female": 1 - 2 * kept * (1 - males), "male": 1 - 2 * kept * males}
    last = {"female": LAST_FEMALE_AGE, "male": LAST_MALE_AGE}
    return [float(age > last[sex]) if age else max(calves[sex], 0) for sex, age in CLASSES]
