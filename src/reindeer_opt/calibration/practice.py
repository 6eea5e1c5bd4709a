"""A district's practice, from its records: its average year, and how each year departed from it.

Each rate of the average year lies halfway between that of the whole record and that of the last
five years. So it follows a change of practice, and one bad year does not decide it. The counts must
be in true animals.
"""

from collections.abc import Collection, Iterable, Mapping
from statistics import fmean, median

import numpy as np

from ..inputs.records import District
from ..model.herd import classes_of
from ..model.practice import Practice, winter_shares
from ..model.values import ParameterValues
from ..model.weather import Departure
from .biologies import LOSSES
from .counts import before_slaughter
from .history import RECENT_COUNTS

CALVES = "herd.default_calves_per_adult"
CALF_SHARE = "practice.calf_share_of_slaughter"
MALES_SLAUGHTERED = "practice.male_share_of_adult_slaughter"
MALES_KEPT = "practice.male_share_of_adults"
_LEAST_SURVIVAL, _MOST_SURVIVAL = 0.5, 1.1
"""A count can find more adults than the winter herd had, since the last one missed some."""
_LEAST_MALE_SHARE = 0.01


def practice_of(district: District, p: ParameterValues) -> Practice:
    """The practice that the records show. The usual values in `p` stand in for what they lack."""
    assumed = []

    def or_usual(recorded: float | None, name: str) -> float:
        if recorded is not None:
            return recorded
        assumed.append(name)
        return float(p[name])

    herds = [count.structure for count in district.counts if count.structure]
    slaughters = [count.slaughter for count in district.counts if count.slaughter]
    males_kept = _rate((herd.males, herd.females + herd.males) for herd in herds)
    males_kept = max(or_usual(males_kept, MALES_KEPT), _LEAST_MALE_SHARE)

    increase = _increase(district)
    calves = _rate((pct, 100) for pct in _calf_percentages(district).values())
    calves = None if calves is None else calves * (1 - males_kept)
    survival = _counted_survival(district)
    if survival is None and district.has_mortality:
        survival = 1 - district.mortality(0)
    elif survival is None and increase is not None and calves is not None:
        survival = min(increase / (1 + calves), 1)
    survival = 1 - or_usual(None if survival is None else 1 - survival, LOSSES)
    # Adults that turn up beyond those that can have survived were born in the herd, uncounted.
    survival = min(max(survival, _LEAST_SURVIVAL), 1 - district.mortality(0))
    calves = or_usual(calves if increase is None else max(increase / survival - 1, 0), CALVES)

    # In a level herd the calves that are kept replace the adults lost and slaughtered, so either
    # the slaughter's shares or the herd's give the other.
    slaughtered = max(survival * (1 + calves) - 1, 0)
    calf_share = _rate((taken.calves, taken.total) for taken in slaughters)
    calves_kept = _rate((herd.calves, herd.total) for herd in herds)
    if calf_share is None and calves_kept is not None:
        adults = min(max(calves_kept - (1 - survival), 0), slaughtered)
    else:
        adults = (1 - or_usual(calf_share, CALF_SHARE)) * slaughtered
    males = _rate((taken.males, taken.females + taken.males) for taken in slaughters)
    males = or_usual(males, MALES_SLAUGHTERED)
    shares = winter_shares(
        survival, (1 - males) * adults, males * adults, males_kept, classes_of(p)
    )
    return Practice(survival, calves, males_kept, shares, tuple(assumed))


def compensation_eur_per_reindeer(district: District) -> float:
    """The recorded compensation for each winter animal, or 0 if none is recorded."""
    paid = [count for count in district.counts if count.compensation_eur is not None]
    return _rate((c.compensation_eur or 0, c.reindeer_after_slaughter) for c in paid) or 0.0


def yearly_calves(district: District, practice: Practice) -> dict[int, float]:
    """The next autumn's calves per adult, by the year of each winter that the records tell of.

    Where the counts keep finding more adults than can have survived, they have missed that many
    calves. Each year's calves are raised alike to make up for those, as the practice's are.
    """
    survivals, increases = _yearly_survival(district), _yearly_increase(district)
    if not increases:
        female_share = 1 - practice.male_share_of_adults
        percentages = _calf_percentages(district).items()
        return {autumn - 1: female_share * pct / 100 for autumn, pct in percentages}
    usual_survival = fmean(survivals.values()) if survivals else practice.survival
    counted = {
        year: max(increase / survivals.get(year, usual_survival) - 1, 0)
        for year, increase in increases.items()
    }
    most_survival, mean_counted = 1 - district.mortality(0), fmean(counted.values())
    if usual_survival <= most_survival or not mean_counted:
        return counted
    mean_born = usual_survival * (1 + mean_counted) / most_survival - 1
    return {year: calves * mean_born / mean_counted for year, calves in counted.items()}


def recorded_years(district: District, practice: Practice) -> list[Departure]:
    """How each recorded year's losses, calves, feed and compensation departed from their means.

    They stay together, since a hard winter costs feed, adults and calves at once. The
    departures average out, so random years drawn from them have the practice as their mean.
    """
    survivals, calves_by_winter = _yearly_survival(district), yearly_calves(district, practice)
    usual_survival = fmean(survivals.values()) if survivals else practice.survival
    if not any(calves_by_winter.values()):
        return []
    survival = np.array([survivals.get(year, usual_survival) for year in calves_by_winter])
    calves = np.array(list(calves_by_winter.values()))
    compensations_eur = {
        count.year: count.compensation_eur / count.reindeer_after_slaughter
        for count in district.counts
        if count.compensation_eur is not None and count.reindeer_after_slaughter
    }
    years = zip(
        survival / survival.mean(),
        calves / np.average(calves, weights=survival),
        _less_their_mean(_further_feed_kg(district), calves_by_winter),
        _less_their_mean(compensations_eur, calves_by_winter),
        strict=True,
    )
    return [Departure(1.0, *map(float, year)) for year in years]


def _less_their_mean(by_year: Mapping[int, float], years: Collection[int]) -> list[float]:
    """The values of these `years` less their mean, with 0 for a year that has none."""
    mean = fmean([by_year[year] for year in years if year in by_year] or [0])
    return [by_year.get(year, mean) - mean for year in years]


def _yearly_survival(district: District) -> dict[int, float]:
    """By the autumn that opens the year: as counted, or else what the recorded mortality leaves."""
    survivals = {
        count.year: count.adults_before_next_slaughter / count.reindeer_after_slaughter
        for count in district.full_counts
        if count.reindeer_after_slaughter
    } or {
        count.year: 1 - count.traffic_predator_mortality_pct / 100
        for count in district.counts
        if count.traffic_predator_mortality_pct is not None
    }
    return {
        year: min(max(survival, _LEAST_SURVIVAL), _MOST_SURVIVAL)
        for year, survival in survivals.items()
    }


def _yearly_increase(district: District) -> dict[int, float]:
    """Next autumn's herd before the slaughter over the winter herd, by the year of the latter."""
    autumns = before_slaughter(district)
    return {
        count.year: autumns[count.year + 1] / count.reindeer_after_slaughter
        for count in district.counts
        if count.year + 1 in autumns and count.reindeer_after_slaughter
    }


def _further_feed_kg(district: District) -> dict[int, float]:
    """Each winter's feed less the median of the five around it, so that a trend is no bad year."""
    counts = [count for count in district.counts if count.feeding_kg_per_reindeer is not None]
    feeds_kg, reach = [district.feeding_in(count) for count in counts], RECENT_COUNTS // 2
    return {
        count.year: feeds_kg[place] - median(feeds_kg[max(place - reach, 0) : place + reach + 1])
        for place, count in enumerate(counts)
    }


def _calf_percentages(district: District) -> dict[int, float]:
    return {count.year: count.calf_pct for count in district.counts if count.calf_pct is not None}


def _counted_survival(district: District) -> float | None:
    counts = district.full_counts
    return _rate((c.adults_before_next_slaughter, c.reindeer_after_slaughter) for c in counts)


def _increase(district: District) -> float | None:
    """The herd before the slaughter over the winter herd that it came from."""
    winter_herds = {count.year: count.reindeer_after_slaughter for count in district.counts}
    years = []
    for autumn, herd in sorted(before_slaughter(district).items()):
        # Where the winter before was not counted, the herd is taken to have been level.
        winter = autumn - 1 if autumn - 1 in winter_herds else autumn
        years.append((herd, winter_herds[winter]))
    return _rate(years)


def _rate(years: Iterable[tuple[float, float]]) -> float | None:
    """Each year's part over its whole, as one rate. None if no year has a whole above zero."""
    known = [(part, whole) for part, whole in years if whole]
    if not known:
        return None
    spans = known, known[-RECENT_COUNTS:]
    return fmean(sum(part for part, _ in span) / sum(whole for _, whole in span) for span in spans)
