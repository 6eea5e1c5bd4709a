"""The model's herd through a district's counted years, slaughtered down to each count."""

from typing import NamedTuple

import numpy as np

from ...model.algebra import FLOATS
from ...model.herd import CLASSES, LAST_FEMALE_AGE, LAST_MALE_AGE
from ...model.site import site_of
from ...model.values import ParameterValues
from ...model.year import State
from ...simulation.rules import to_size
from ...simulation.years import run_years
from ..history import USUAL_HERD, DistrictHistory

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
    district, winters, p = history.district, history.winters, history.p | values
    counts = [each for each in district.counts if each.reindeer_after_slaughter]
    counted = [each.year for each in counts]
    years = list(range(int(winters.year[0]), max(int(winters.year[-1]) + 1, counted[-1]) + 1))
    least = p["herd.least_uncounted_share"]
    herds = [each.reindeer_after_slaughter * each.correction(least) for each in counts]
    herds_ha = (np.interp(years, counted, herds) / district.lichen_pasture_ha).tolist()
    feeds_kg = np.interp(years, counted, [district.feeding_in(each) for each in counts])
    feeds_kg = feeds_kg + p["herd.unrecorded_feed_kg"]
    rule = to_size(lambda year: herds_ha[year + 1], 0, _slaughter_shares(history))
    rule = rule._replace(feed_kg=lambda year: float(feeds_kg[year]))
    herd, lichen_kg_ha, mated = history.state(winters.of(0))
    start = State([float(each) for each in herd], float(lichen_kg_ha), float(mated))
    path = run_years(start, rule, [1] * (len(years) - 1), site_of(district, p), p, FLOATS)
    kept_ha = [sum(start.herd), *(sum(year.following.herd) for year in path)]
    area_ha = district.lichen_pasture_ha
    return HerdPath(years, [area_ha * x for x in herds_ha], [area_ha * x for x in kept_ha])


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
