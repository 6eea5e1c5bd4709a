"""The intervals from one lichen survey to the next, which are what a hindcast predicts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from ..inputs.records import District, FullCount, HerdCount, LichenSurvey, year_spans
from ..notes import Kind, Note
from .values import ParameterValues

Period = tuple[int, int]

LEAST_COUNTED_SHARE = 1 / 3
"""Of an interval's years. With fewer counts than this it is left out, and not filled in."""
# Next autumn's animals for each one of the winter herd: the medians of the 20 shipped districts.
_USUAL_RATIOS = {"adults_before_next_slaughter": 1.0, "calves_before_next_slaughter": 0.5}


class Era(NamedTuple):
    """A district's conditions from one dated change within its records to the next."""

    from_year: int
    """A calendar year."""
    district: District
    changes: ParameterValues
    """The parameters, other than the district's columns, that dated changes have set by then."""


def era_in(year: float, district: District, eras: Sequence[Era]) -> Era:
    """The era of a calendar year. Before the first of `eras`, `district` is as the data give it."""
    begun = [era for era in eras if era.from_year <= year]
    return begun[-1] if begun else Era(0, district, {})


@dataclass(frozen=True)
class GrazingYear:
    """One year of a hindcast: its count, and the conditions of its `Era`."""

    count: FullCount
    district: District
    changes: ParameterValues


@dataclass(frozen=True)
class Interval:
    """Two successive surveys of a district, and each year between them."""

    district: District
    opening: LichenSurvey
    closing: LichenSurvey
    years: tuple[GrazingYear, ...]

    @property
    def counts(self) -> tuple[FullCount, ...]:
        """The count of each year."""
        return tuple(year.count for year in self.years)

    def within(self, period: Period | None) -> bool:
        """Whether both surveys fall in `period`. None is all time."""
        return period is None or (period[0] <= self.opening.year and self.closing.year <= period[1])


def intervals_of(
    districts: Iterable[District], eras: Mapping[str, Sequence[Era]] | None = None
) -> tuple[list[Interval], list[Note]]:
    """The intervals that can be hindcast, and a note on all that is left out or filled in.

    `eras` has the dated changes within the records, by district name.
    """
    intervals, notes = [], []
    for district in districts:
        if len(district.surveys) < 2:
            notes.append(f"District {district.name} is left out: it has fewer than two surveys.")
        full = {count.year for count in district.full_counts}
        counted = {count.year for count in district.counts}
        usable = []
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
                how = _filling(bool(full), uncounted, partial)
                notes.append(f"District {district.name} is partly filled in {span}. {how}")
            usable.append((opening, closing, years))
        needed = [year for *_, years in usable for year in years]
        grazed = grazing_years(district, (eras or {}).get(district.name, ()), needed)
        intervals += [
            Interval(district, opening, closing, tuple(grazed[year] for year in years))
            for opening, closing, years in usable
        ]
    return intervals, [Note(Kind.NOTE, "gaps", text) for text in notes]


def grazing_years(
    district: District, eras: Sequence[Era], years: Iterable[int]
) -> dict[int, GrazingYear]:
    """Each of some rising `years`, with its count filled in where that is missing or partial."""
    found = {}
    for era, its_years in groupby(years, key=lambda year: era_in(year, district, eras)):
        full = {count.year: count for count in era.district.full_counts}
        for year in its_years:
            count = full.get(year) or _filled(era.district, year)
            found[year] = GrazingYear(count, era.district, era.changes)
    return found


def _autumn_ratios(full_counts: Iterable[FullCount]) -> dict[str, float]:
    """Next autumn's adults and calves for each animal of the winter herd, by column."""
    counts = [count for count in full_counts if count.reindeer_after_slaughter]
    if not counts:
        return _USUAL_RATIOS
    return {
        name: fmean(getattr(count, name) / count.reindeer_after_slaughter for count in counts)
        for name in _USUAL_RATIOS
    }


def _filled(district: District, year: int) -> FullCount:
    """A count whose winter herd lies on the line between its neighbours, or level past the ends."""
    years = [count.year for count in district.counts]
    count = district.counts[int(np.abs(np.subtract(years, year)).argmin())]
    if count.year != year:
        herds = [count.reindeer_after_slaughter for count in district.counts]
        herd = float(np.interp(year, years, herds))
        count = HerdCount(
            year, herd, None, None, None, count.uncounted_pct, count.count_is_complete
        )
    values: dict[str, Any] = vars(count) | {"feeding_kg_per_reindeer": district.feeding_in(count)}
    for name, ratio in _autumn_ratios(district.full_counts).items():
        if values[name] is None:
            values[name] = count.reindeer_after_slaughter * ratio
    return FullCount(**values)


def _lacking(uncounted: list[int], partial: list[int]) -> str:
    years, what = (uncounted, "herd count") if uncounted else (partial, "count of the next autumn")
    more = f" and {len(years) - 1} more years" if years[1:] else ""
    return f"no {what} for {years[0]}{more}."


def _filling(has_full_counts: bool, uncounted: list[int], partial: list[int]) -> str:
    source = "its other years" if has_full_counts else "the 20 Finnish districts"
    herds = f"The winter herd of {year_spans(uncounted)} is taken from the nearest counts. "
    return (herds if uncounted else "") + (
        f"The adults and calves of the autumn after {year_spans(sorted(uncounted + partial))} are "
        f"in the same proportion to the winter herd as in {source}."
    )
