"""The stretches from one lichen survey to the next, which are what a hindcast predicts."""

from collections.abc import Iterable
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from ..districts.records import District, FullCount, HerdCount, LichenSurvey, year_spans

Period = tuple[int, int]

LEAST_COUNTED_SHARE = 1 / 3
"""Of an interval's years. With fewer counts than this it is left out, and not filled in."""
# Next autumn's animals for each one of the winter herd: the medians of the 20 shipped districts.
_USUAL_RATIOS = {"adults_before_next_slaughter": 1.0, "calves_before_next_slaughter": 0.5}


class Interval(NamedTuple):
    """Two successive surveys of a district, and the count of each year between them."""

    district: District
    opening: LichenSurvey
    closing: LichenSurvey
    counts: tuple[FullCount, ...]

    def within(self, period: Period | None) -> bool:
        """Whether both surveys fall in `period`. None is all time."""
        return period is None or (period[0] <= self.opening.year and self.closing.year <= period[1])


def intervals_of(districts: Iterable[District]) -> tuple[list[Interval], list[str]]:
    """The intervals that can be hindcast, and a note on all that is left out or filled in."""
    intervals, notes = [], []
    for district in districts:
        if len(district.surveys) < 2:
            notes.append(f"District {district.name} is left out: it has fewer than two surveys.")
        full = {count.year for count in district.full_counts}
        counted = {count.year for count in district.counts}
        for opening, closing in pairwise(district.surveys):
            years = range(opening.year, closing.year)
            span = f"from {opening.year} to {closing.year}"
            uncounted = [year for year in years if year not in counted]
            partial = [year for year in years if year in counted and year not in full]
            has_enough = len(years) - len(uncounted) >= LEAST_COUNTED_SHARE * len(years)
            if (uncounted or partial) and not (district.fill_gaps and has_enough):
                why = _lacking(uncounted, partial)
                if has_enough:
                    why += " A District with fill_gaps=True has them filled in."
                elif district.fill_gaps:
                    why += " Gaps are filled in only if a third of the years have counts."
                notes.append(f"District {district.name} is left out {span}: it has {why}")
                continue
            if uncounted or partial:
                how = _filling(district, uncounted, partial)
                notes.append(f"District {district.name} is partly filled in {span}. {how}")
            intervals.append(Interval(district, opening, closing, counts_in(district, years)))
    return intervals, notes


def counts_in(district: District, years: Iterable[int]) -> tuple[FullCount, ...]:
    """The count of each year, filled in where it is missing or partial."""
    full = {count.year: count for count in district.full_counts}
    return tuple(full.get(year) or _filled(district, year) for year in years)


def _filled(district: District, year: int) -> FullCount:
    """A count whose winter herd lies on the line between its neighbours, or level past the ends."""
    counts = district.counts
    count = min(counts, key=lambda each: abs(each.year - year))
    if count.year != year:
        herds = [each.reindeer_after_slaughter for each in counts]
        herd = float(np.interp(year, [each.year for each in counts], herds))
        count = HerdCount(
            year, herd, None, None, None, count.uncounted_pct, count.count_is_complete
        )
    full = [each for each in district.full_counts if each.reindeer_after_slaughter]
    values: dict[str, Any] = vars(count) | {"feeding_kg_per_reindeer": district.feeding_in(count)}
    for name, usual in _USUAL_RATIOS.items():
        if values[name] is None:
            own = [getattr(each, name) / each.reindeer_after_slaughter for each in full]
            values[name] = count.reindeer_after_slaughter * (fmean(own) if own else usual)
    return FullCount(**values)


def _lacking(uncounted: list[int], partial: list[int]) -> str:
    years, what = (uncounted, "herd count") if uncounted else (partial, "count of the next autumn")
    more = f" and {len(years) - 1} more years" if years[1:] else ""
    return f"no {what} for {years[0]}{more}."


def _filling(district: District, uncounted: list[int], partial: list[int]) -> str:
    source = "its other years" if district.full_counts else "the 20 Finnish districts"
    herds = f"The winter herd of {year_spans(uncounted)} is taken from the nearest counts. "
    return (herds if uncounted else "") + (
        f"The adults and calves of the autumn after {year_spans(sorted(uncounted + partial))} are "
        f"in the same proportion to the winter herd as in {source}."
    )
