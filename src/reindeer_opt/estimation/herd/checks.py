"""Whether the model gives a district's calves and adults, and can hold its herd."""

from typing import NamedTuple

import numpy as np

from ...model.algebra import FLOATS
from ...model.herd import CLASSES, LAST_FEMALE_AGE, LAST_MALE_AGE
from ...model.site import site_of
from ...model.values import ParameterValues
from ...model.year import State
from ...simulation.rules import to_size
from ...simulation.years import run_years
from ..biologies import CALF_LOSS
from ..history import RECENT_COUNTS, UNCHANGED, USUAL_HERD, Array, DistrictHistory

CALF_TOLERANCE = 0.1
"""Calves per adult: about one year's deviation. It is twice as much for a single year."""
SURVIVAL_TOLERANCE = 0.1
"""What a count may miss."""
LEAST_HELD_SHARE = 0.85
_USUAL_CALVES_KEPT = 0.25


class Comparison(NamedTuple):
    """The means over a district's counts and of the model in those years."""

    observed: float = np.nan
    predicted: float = np.nan
    fits: bool | None = None
    """None without the records to tell."""


def calf_check(observed: Array, predicted: Array) -> Comparison:
    """Compare the calves per adult of some years."""
    if np.isnan(predicted).any():
        return Comparison(observed.mean())
    allowed = CALF_TOLERANCE * max(1, 2 / np.sqrt(len(observed)))
    fits = abs(predicted.mean() - observed.mean()) <= allowed
    return Comparison(observed.mean(), predicted.mean(), bool(fits))


def survival_check(observed: Array, predicted: Array) -> Comparison:
    """Compare the adults' survival in those of the years that counted them."""
    if not (counted := np.isfinite(observed)).any():
        return Comparison()
    seen, model = observed[counted].mean(), predicted[counted].mean()
    # More adults than the winter herd only shows that the earlier count missed some.
    return Comparison(seen, model, bool(abs(model - min(seen, 1)) <= SURVIVAL_TOLERANCE))


def herd_checks(
    history: DistrictHistory, values: ParameterValues = UNCHANGED
) -> tuple[Comparison, Comparison]:
    """The calves and the survival. Fitted `values` are today's, so they meet the recent calves."""
    winters = history.winters
    if not len(winters.year):
        return Comparison(), Comparison()
    autumns = history.autumns(winters, values)
    since = -RECENT_COUNTS if CALF_LOSS in values else 0
    return (
        calf_check(winters.calves_per_adult[since:], autumns.calves_per_adult[since:]),
        survival_check(winters.survival, autumns.survival),
    )


class Holding(NamedTuple):
    """The model's winter herd beside the counted one, both corrected, in every year."""

    years: list[int]
    observed: list[float]
    predicted: list[float]

    @property
    def share(self) -> float:
        """The model's herd over the real one, at worst. It need not grow past the first count."""
        wanted = np.minimum(self.observed, self.observed[0])
        return float(min(np.divide(self.predicted, wanted).min(), 1))


def holding(history: DistrictHistory, values: ParameterValues = UNCHANGED) -> Holding | None:
    """Run herd and lichen from the first counted winter, slaughtering down to each later count."""
    district, winters, p = history.district, history.winters, history.p | values
    if not len(winters.year):
        return None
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
    return Holding(years, [area_ha * x for x in herds_ha], [area_ha * x for x in kept_ha])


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
