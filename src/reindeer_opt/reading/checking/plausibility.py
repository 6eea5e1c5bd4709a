"""Warnings about values that are allowed, but more likely a slip than a measurement."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from math import isclose
from operator import attrgetter
from statistics import median
from typing import Any, NamedTuple

from ...districts.records import REFERENCE, District
from ..columns import (
    AREA,
    COUNTS,
    DISTRICTS,
    LICHEN,
    NAME,
    SLAUGHTER,
    STRUCTURE,
    SURVEYS,
    TABLES,
    WINTER_HERD,
    YEAR,
    Column,
    Table,
)
from ..parsing.cells import quoted
from ..parsing.non_data_rows import is_total

_MOST_OF_A_KIND = 20
# The 20 Finnish districts have 0.6 at most, and km² for ha multiplies that by 100.
_MOST_REINDEER_PER_HA = 3
# The least of them has 9,841 ha of lichen, and the largest would have 1,310 in km².
_LEAST_SURE_HA = 5000
# Their median survey is 365 kg/ha.
_LEAST_MEDIAN_KG_HA = 100
# The factor by which a value may differ from the one before, and how it grows with each year
# between them. Their largest are 1.7 for a herd, 3.1 for calves, and 11 for lichen in 13 years.
_JUMPS = {
    "reindeer_after_slaughter": 2,
    "adults_before_next_slaughter": 2,
    "females_after_slaughter": 2,
    "calves_before_next_slaughter": 4,
    "lichen_kg_ha": 3,
}
_JUMP_GROWTH = 1.12
# A column, the one that it hardly ever exceeds, and by what factor.
_SWAPS = (
    (DISTRICTS, "arboreal_pasture_ha", "lichen_pasture_ha", 5),
    (COUNTS, "calves_before_next_slaughter", "adults_before_next_slaughter", 1),
    (COUNTS, "adults_before_next_slaughter", "reindeer_after_slaughter", 1.7),
    (COUNTS, "males_after_slaughter", "females_after_slaughter", 1),
    (COUNTS, "calves_after_slaughter", "females_after_slaughter", 1),
    (COUNTS, "females_slaughtered", "females_after_slaughter", 1),
    (SURVEYS, "standard_error_kg_ha", "lichen_kg_ha", 1),
)
_SEE = " See "
# What å, ä, ö and the Sámi letters become when one encoding is read as another.
_GARBLED = re.compile(
    r"[\ufffd„†™Œ‡¹¿ƒ]|\w[?”]\w|^\?\w|[a-z][ŠŽ]|[ÃÄÅ][\xa1-\xbf‘‹Š…„–]|[\xa1-\xff]{4}"
)


class Doubt(NamedTuple):
    """What is suspect about one value."""

    district: District
    table: Table
    record: Any
    column: str
    why: str


def warnings_about(
    districts: Sequence[District], cell: Callable[[Table, str, int | None, str], str] | None = None
) -> list[str]:
    """Every warning, with long runs of one kind cut short. `cell` says where a value was read."""
    warnings = [*_fractions(districts), *(_thin_lichen(districts) if cell else ())]
    for kind in map(list, _doubts(districts)):
        for number, (district, table, record, column, why) in enumerate(kind[:_MOST_OF_A_KIND], 1):
            year = None if table is DISTRICTS else record.year
            when = "" if year is None or column == YEAR.name else f" in {year}"
            value = "" if column == NAME.name else f"{column} = {getattr(record, column):.10g} "
            text = f"District {quoted(district.name)}{when}: {value}{why}".rstrip()
            if number == _MOST_OF_A_KIND < len(kind):
                text += f" There are {len(kind) - number:,} more like this."
            if cell:
                text += f"{_SEE}{cell(table, district.name, year, column)}."
            warnings.append(text)
    return warnings


def without_cell(warning: str) -> str:
    """A warning as it reads for districts that come from no file."""
    return warning.partition(_SEE)[0]


def records_of(district: District, table: Table) -> Sequence[Any]:
    """The district's rows in `table`."""
    if table is DISTRICTS:
        return (district,)
    return district.counts if table is COUNTS else district.surveys


def _doubts(districts: Sequence[District]) -> Iterator[Iterator[Doubt]]:
    for rule in (_garbled_names, _totals, _areas_in_km2, _lone_surveys, _wrong_sums, _lone_parts):
        yield rule(districts)
    for table in TABLES:
        for column in table.columns:
            if column.range:
                yield _unusual(districts, table, column)
            if column.name in _JUMPS:
                yield _jumps(districts, table, column)
    for swap in _SWAPS:
        yield _swapped(districts, *swap)


def _values(districts: Sequence[District], table: Table, column: Column) -> set[float]:
    records = chain.from_iterable(records_of(district, table) for district in districts)
    return set(map(attrgetter(column.name), records)) - {None}


def _unusual(districts: Sequence[District], table: Table, column: Column) -> Iterator[Doubt]:
    whys = {}
    for value in _values(districts, table, column):
        if value == 0 and not column.may_be_nil:
            whys[value] = "may stand for a missing value. If so, leave the cell empty."
        elif not column.is_plausible(value):
            large = bool(value > column.plausible[1])
            size = "large" if large else "small"
            whys[value] = f"is unusually {size}. {column.likely_cause[large]}"
    for district in districts if whys else ():
        for record in records_of(district, table):
            if why := whys.get(getattr(record, column.name)):
                yield Doubt(district, table, record, column.name, why)


def _jumps(districts: Sequence[District], table: Table, column: Column) -> Iterator[Doubt]:
    value_of, least = attrgetter(column.name), _JUMPS[column.name]

    def is_far(before: Any, after: Any) -> bool:
        most = least * _JUMP_GROWTH ** min(after.year - before.year, 50)
        return not 1 / most <= value_of(after) / value_of(before) <= most

    for district in districts:
        given, blamed = list(filter(value_of, records_of(district, table))), None
        for before, after in pairwise(given):
            if before is not blamed and is_far(before, after):
                first_is_odd = before is given[0] and given[2:] and not is_far(after, given[2])
                blamed, other = (before, after) if first_is_odd else (after, before)
                why = f"is far from the {value_of(other):.10g} of {other.year}. Is it right?"
                yield Doubt(district, table, blamed, column.name, why)


def _swapped(
    districts: Sequence[District], table: Table, lesser: str, greater: str, factor: float
) -> Iterator[Doubt]:
    for district in districts:
        for record in records_of(district, table):
            small, large = getattr(record, lesser), getattr(record, greater)
            if small and large and small > factor * large:
                why = f"is large beside {greater} = {large:.10g}. Are two columns swapped?"
                yield Doubt(district, table, record, lesser, why)


def _fractions(districts: Sequence[District]) -> Iterator[str]:
    for table in TABLES:
        for column in table.columns:
            if column.unit == "%" and 0 < max(_values(districts, table, column), default=0) < 1:
                yield (
                    f"Every {column.name} in {table.name} is below 1. Are they fractions? "
                    "The column takes percent: write 20 for 20%."
                )


def _thin_lichen(districts: Sequence[District]) -> Iterator[str]:
    """Only for a whole table: one district of several may well be this thin."""
    surveys = [survey.lichen_kg_ha for each in districts for survey in each.surveys]
    if surveys and LICHEN.plausible[0] <= median(surveys) < _LEAST_MEDIAN_KG_HA:
        yield (
            f"The median {LICHEN.name} in {SURVEYS.name} is only {median(surveys):.10g}. Is it in "
            "g/m²? 1 g/m² is 10 kg/ha, and a column headed lichen (g/m²) is converted."
        )


def _areas_in_km2(districts: Sequence[District]) -> Iterator[Doubt]:
    for district in districts:
        area_ha, herd = district.lichen_pasture_ha, district.counted_reindeer
        if herd and herd / area_ha > _MOST_REINDEER_PER_HA:
            why = f"gives {herd / area_ha:,.1f} reindeer to a hectare at the last count."
        elif not herd and AREA.plausible[0] <= area_ha < _LEAST_SURE_HA:
            why = "is small for a district."
        else:
            continue
        if district.name != REFERENCE.name:
            why += " Is lichen_pasture_ha in km²? 1 km² is 100 ha."
            yield Doubt(district, DISTRICTS, district, AREA.name, why)


def _totals(districts: Sequence[District]) -> Iterator[Doubt]:
    all_ha = sum(each.lichen_pasture_ha for each in districts)
    for each in districts:
        is_sum = len(districts) > 2 and isclose(2 * each.lichen_pasture_ha, all_ha, rel_tol=1e-4)
        if is_sum or is_total(each.name):
            why = "is the sum of the others." if is_sum else "has the name of a total."
            why += " It is read as a district. If it is a row of totals, delete it."
            yield Doubt(each, DISTRICTS, each, AREA.name, why)


def _wrong_sums(districts: Sequence[District]) -> Iterator[Doubt]:
    for district in districts:
        for count in district.counts:
            herd = count.structure
            if herd and not isclose(herd.total, count.reindeer_after_slaughter, rel_tol=0.01):
                why = (
                    f"is not the sum of its females, males and calves, {herd.total:.10g}. It is "
                    "used as the herd's size, and they as its shares."
                )
                yield Doubt(district, COUNTS, count, WINTER_HERD.name, why)


def _lone_parts(districts: Sequence[District]) -> Iterator[Doubt]:
    for classes, whole in ((STRUCTURE, "structure"), (SLAUGHTER, "slaughter")):
        names = [column.name for column in classes]
        values_of = attrgetter(*names)
        for district, count in ((each, count) for each in districts for count in each.counts):
            if values_of(count).count(None) < len(names) and getattr(count, whole) is None:
                given = next(name for name in names if getattr(count, name) is not None)
                why = (
                    f"is not used without all of {', '.join(names)}, or two of them and a total "
                    "that is at least their sum. Write 0 for none."
                )
                yield Doubt(district, COUNTS, count, given, why)
                break


def _garbled_names(districts: Sequence[District]) -> Iterator[Doubt]:
    why = "some letters of the name seem lost or garbled. Save the table as CSV UTF-8 or as xlsx."
    for district in districts:
        if _GARBLED.search(district.name):
            yield Doubt(district, DISTRICTS, district, NAME.name, why)


def _lone_surveys(districts: Sequence[District]) -> Iterator[Doubt]:
    if any(len(district.surveys) > 1 for district in districts):
        why = "is its only survey, and a hindcast needs two. Is a year missing?"
        for district in districts:
            if len(district.surveys) == 1:
                yield Doubt(district, SURVEYS, district.surveys[0], LICHEN.name, why)
