"""Counts as true numbers of animals, from which rates can be taken.

A count misses some of the living animals, but every slaughtered one passes through people's hands.
So the winter herd is corrected, and the slaughter is not.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ..inputs.columns import SLAUGHTER, SLAUGHTERED, STRUCTURE
from ..inputs.records import District, HerdCount
from ..model.values import ParameterValues

_NEXT_AUTUMN = ("adults_before_next_slaughter", "calves_before_next_slaughter")
_LEEWAY = 1.25
"""How far a count's undeclared error may stretch what a herd could do."""


def true_counts(district: District, p: ParameterValues) -> tuple[HerdCount, ...]:
    """The counts of `district`, each corrected by its own declared miss."""
    least = p["herd.least_uncounted_share"]
    counted_share = 1 / district.usual_correction(least)
    by_year = {count.year: count for count in district.counts}
    corrected = []
    for count in district.counts:
        fields = {
            name: animals * count.correction(least)
            for name in ("reindeer_after_slaughter", *STRUCTURE)
            if (animals := getattr(count, name)) is not None
        }
        # Next autumn's animals were found by the next count, and so have that one's miss.
        fields |= _true_autumn(count, by_year.get(count.year + 1, count), counted_share, p)
        corrected.append(replace(count, **fields, uncounted_pct=None, count_is_complete=True))
    return tuple(corrected)


def _true_autumn(
    count: HerdCount, following: HerdCount, counted_share: float, p: ParameterValues
) -> dict[str, float]:
    """The adults and calves before the slaughter: the true herd left, and the real slaughter."""
    correction = following.correction(p["herd.least_uncounted_share"])
    adults, calves = (getattr(count, name) for name in _NEXT_AUTUMN)
    if adults is None or calves is None:
        given = {name: getattr(count, name) for name in _NEXT_AUTUMN}
        return {name: correction * n for name, n in given.items() if n is not None}
    slaughtered = correction * max(adults + calves - following.reindeer_after_slaughter, 0)
    never_there = (1 - counted_share) * slaughtered
    taken = following.slaughter
    calf_share = p["practice.calf_share_of_slaughter"]
    if taken and taken.total:
        calf_share = taken.calves / taken.total
    too_many_calves = min(calf_share * never_there, correction * calves)
    true_adults = correction * adults - (never_there - too_many_calves)
    return dict(
        zip(_NEXT_AUTUMN, (true_adults, correction * calves - too_many_calves), strict=True)
    )


def before_slaughter(district: District) -> dict[int, float]:
    """The herd before the slaughter, by autumn."""
    autumns = {
        count.year + 1: count.adults_before_next_slaughter + count.calves_before_next_slaughter
        for count in district.full_counts
    }
    for count in district.counts:
        slaughtered = count.slaughter.total if count.slaughter else count.reindeer_slaughtered
        if slaughtered is not None:
            autumns[count.year] = count.reindeer_after_slaughter + slaughtered
    return autumns


def impossible_years(counted: District, true: District, p: ParameterValues) -> tuple[int, ...]:
    """The years in which the herd grew more than it could breed, as when two districts merge."""
    least, most_calves = p["herd.least_uncounted_share"], max(p["herd.calves_per_mated_female"])
    usual_correction, autumns = counted.usual_correction(least), before_slaughter(true)
    adults = {count.year: count.adults_before_next_slaughter for count in true.full_counts}
    years = []
    for count, corrected in zip(counted.counts, true.counts, strict=True):
        # A count that is known to be poor may have missed still more than it says.
        leeway = _LEEWAY * max(count.correction(least) / usual_correction, 1)
        herd, year = corrected.reindeer_after_slaughter, count.year
        too_many_adults = adults.get(year, 0) > leeway * herd
        if herd and (too_many_adults or autumns.get(year + 1, 0) > (leeway + most_calves) * herd):
            years.append(year)
    return tuple(years)


def without_years(district: District, years: Collection[int]) -> District:
    """`district` with no record of what became of the winter herds of these `years`."""
    counts = []
    for count in district.counts:
        unknown: dict[str, Any] = {}
        if count.year in years:
            unknown |= dict.fromkeys(_NEXT_AUTUMN)
        if count.year - 1 in years:
            unknown |= dict.fromkeys((*SLAUGHTER, SLAUGHTERED, "calf_pct"))
        counts.append(replace(count, **unknown))
    return replace(district, counts=tuple(counts))
