"""Check whole districts, whether they come from files or from Python.

A value that cannot be true is a fault. One that is more likely a slip than a measurement gets a
warning.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import isclose
from operator import attrgetter
from statistics import median
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from ...errors import InputError
from ...notes import Kind, Note
from .. import columns as declared
from ..columns import COUNTS, DISTRICTS, NAME, SURVEYS, TABLES, YEAR, Column, Table
from ..records import REFERENCE, Dataset, District
from ..years import is_future
from .cells import checked_number, is_blank, quoted
from .report import first_few
from .rows import is_total

_AREA, _HERD, _LICHEN = (table.main for table in TABLES)
# The 20 Finnish districts have 0.6 at most, and km² for ha multiplies that by 100.
_MOST_REINDEER_PER_HA = 3
# The least of them has 9,841 ha of lichen, and the largest would have 1,310 in km².
_LEAST_SURE_HA = 5000
# Their median survey is 365 kg/ha.
_LEAST_MEDIAN_KG_HA = 100
# A survey's standard error is seldom a smaller share of its mean than this.
_LEAST_USUAL_ERROR = 0.05
# How a column's `largest_jump` grows with each year between two values.
_JUMP_GROWTH = 1.12
_CODES_FOR_MISSING = (999, 9999, 99_999)
# A column, the one that it hardly ever exceeds, and by what factor.
_SWAPS = (
    (DISTRICTS, "arboreal_pasture_ha", "lichen_pasture_ha", 5),
    (COUNTS, "calves_before_next_slaughter", "adults_before_next_slaughter", 1),
    (COUNTS, "adults_before_next_slaughter", "reindeer_after_slaughter", 1.7),
    (COUNTS, "males_after_slaughter", "females_after_slaughter", 1),
    (COUNTS, "calves_after_slaughter", "females_after_slaughter", 1),
    (COUNTS, "females_slaughtered", "females_after_slaughter", 1),
    (COUNTS, "calves_slaughtered", "reindeer_after_slaughter", 1),
    (COUNTS, "reindeer_slaughtered", "reindeer_after_slaughter", 1.2),
    (SURVEYS, "standard_error_kg_ha", "lichen_kg_ha", 1),
)
# What å, ä, ö and the Sámi letters become when one encoding is read as another.
_GARBLED = re.compile(
    r"[\ufffd„†™Œ‡¹¿ƒ]|\w[?”]\w|^\?\w|[a-z][ŠŽ]|[ÃÄÅ][\xa1-\xbf‘‹Š…„–]|[\xa1-\xff]{4}"
)
# A user's own fit passes the same dataset thousands of times, and it is frozen.
_checked: WeakValueDictionary[int, Dataset] = WeakValueDictionary()


class Origin(NamedTuple):
    """Where a value was read."""

    place: str
    states_unit: bool
    """Whether its heading does."""


OriginOf = Callable[[Table, str, int | None, str], Origin]
"""From a table, a district's name, a year and a column's name."""


class _Suspect(NamedTuple):
    """One value of a district, and what is suspect about it."""

    record: Any
    column: str
    why: str
    unit_question: str = ""


def records_of(district: District, table: Table) -> Sequence[Any]:
    """The district's rows in `table`."""
    if table is DISTRICTS:
        return (district,)
    return district.counts if table is COUNTS else district.surveys


def checked_dataset(dataset: Dataset) -> Dataset:
    """`dataset` with its warnings and its years in order. A file's ranges and limits hold."""
    if _checked.get(id(dataset)) is dataset:
        return dataset
    number, most = len(dataset.districts), declared.MOST_DISTRICTS
    if not 1 <= number <= most:
        raise InputError(f"The data must have 1 to {most:,} districts, not {number:,}.")
    faults = [fault for district in dataset.districts for fault in _faults(district)]
    names = Counter(str(district.name) for district in dataset.districts)
    faults += [f"District {quoted(name)} is repeated." for name in names if names[name] > 1]
    if faults:
        raise InputError(*faults)
    by_year = attrgetter("year")
    districts = tuple(
        replace(
            district,
            counts=tuple(sorted(district.counts, key=by_year)),
            surveys=tuple(sorted(district.surveys, key=by_year)),
        )
        for district in dataset.districts
    )
    known = {note.subject for note in dataset.warnings if isinstance(note, Note)}
    new = (note for note in warnings_about(districts) if note.subject not in known)
    warnings = tuple(dict.fromkeys((*dataset.warnings, *new)))
    unchanged = (districts, warnings) == (dataset.districts, dataset.warnings)
    checked = dataset if unchanged else replace(dataset, districts=districts, warnings=warnings)
    _checked[id(checked)] = checked
    return checked


def _faults(district: District) -> list[str]:
    where, faults = f"District {quoted(district.name)}", []
    if not isinstance(district.name, str) or is_blank(district.name):
        faults.append(f"{where}: the name must be text, and not empty.")
    for table in TABLES:
        required = DISTRICTS.core if table is DISTRICTS else (table[YEAR], table.main)
        for record in records_of(district, table):
            for column in table.columns[1:]:
                value = getattr(record, column.name)
                try:
                    if value is not None or column in required:
                        _check_value(value, column)
                except InputError as error:
                    when = "" if table is DISTRICTS else f" in {record.year}"
                    faults.append(f"{where}{when}, {column.name}: {error}")
    for name, value in district.other_columns.items():
        try:
            checked_number(value, declared.other_column(name))
        except InputError as error:
            faults.append(f"{where}, {name}: {error}")
    for table in (COUNTS, SURVEYS):
        years = Counter(str(record.year) for record in records_of(district, table))
        if len(years) > declared.MOST_YEARS:
            faults.append(
                f"{where}: {table.name} is over the limit of {declared.MOST_YEARS} years."
            )
        repeated = [year for year, times in years.items() if times > 1]
        faults += [f"{where}: year {year} is repeated in {table.name}." for year in repeated]
    if faults:
        return faults
    impossible = impossible_slaughter({count.year: vars(count) for count in district.counts})
    return [f"{where} in {year}, {name}: {why}" for year, name, why in impossible]


def _check_value(value: object, column: Column) -> None:
    if column.unit != declared.YES_OR_NO:
        checked_number(value, column)
    elif value not in (True, False):
        raise InputError(f"must be True or False, not {value!r}.")


def impossible_slaughter(counts: Mapping[int, Mapping[str, Any]]) -> Iterator[tuple[int, str, str]]:
    """The year, the column and the fault of each slaughter that is more than the herd could give.

    A herd can give at most itself and twins for each animal. Where last winter's herd is not
    known, it is allowed to have been 2.5 times this winter's.
    """
    herds = {year: count.get(_HERD.name) or 0 for year, count in counts.items()}
    for year, count in counts.items():
        taken = {
            name: count[name]
            for name in (*declared.SLAUGHTER, declared.SLAUGHTERED)
            if count.get(name)
        }
        before, after = herds.get(year - 1, 0), herds[year]
        if not taken or not (before or after):
            continue
        most = 3 * max(before or 2.5 * after, after)
        too_many = {name: animals for name, animals in taken.items() if animals > most}
        classes = {name: taken[name] for name in declared.SLAUGHTER if name in taken}
        if not too_many and sum(classes.values()) > most:
            too_many = {max(classes, key=classes.__getitem__): sum(classes.values())}
        for name, animals in too_many.items():
            herd = f"a herd of {max(before, after):,.0f}"
            yield year, name, f"a slaughter of {animals:,.0f} is more than {herd} could give."


def warnings_about(districts: Sequence[District], origin_of: OriginOf | None = None) -> list[Note]:
    """Every warning, with long runs on one column cut short. The subject of each is its value."""
    # Of only two districts, one may well be as large as the rest.
    all_ha = sum(district.lichen_pasture_ha for district in districts) if len(districts) > 2 else 0
    by_column: dict[str, list[tuple[District, Table, _Suspect]]] = {}
    for district in districts:
        for table in TABLES:
            records = records_of(district, table)
            suspects = [*_in_columns(table, records), *_swapped(table, records)]
            if table is DISTRICTS:
                suspects += _in_district(district, all_ha)
            elif table is COUNTS:
                suspects += _in_classes(district)
            else:
                suspects += _small_errors(district)
            for suspect in suspects:
                by_column.setdefault(suspect.column, []).append((district, table, suspect))
    warnings = list(_in_whole_tables(districts, origin_of))
    for alike in by_column.values():
        notes = (_as_note(*found, origin_of) for found in alike)
        warnings += first_few(notes, len(alike))
    return warnings


def _as_note(
    district: District, table: Table, suspect: _Suspect, origin_of: OriginOf | None
) -> Note:
    record, name, why, question = suspect
    year = None if table is DISTRICTS else record.year
    when = "" if year is None or name == YEAR else f" in {year}"
    value = "" if name == NAME else f" {name} = {getattr(record, name):.10g}"
    subject = f"District {quoted(district.name)}{when}:{value}"
    origin = origin_of(table, district.name, year, name) if origin_of else None
    question = "" if origin and origin.states_unit else question
    parts = (subject, why, question, f"See {origin.place}." if origin else "")
    return Note(Kind.WARNING, subject, " ".join(filter(None, parts)))


def _in_columns(table: Table, records: Sequence[Any]) -> Iterator[_Suspect]:
    for column in table.columns[1:]:
        values = list(map(attrgetter(column.name), records))
        if not column.range or values.count(None) == len(values):
            continue
        for record, value in zip(records, values, strict=True):
            if value is not None and (why := _unusual(column, value, values)):
                yield _Suspect(record, column.name, *why)
        if column.largest_jump:
            yield from _jumps(records, column.name, column.largest_jump)


def _unusual(column: Column, value: float, values: list[float | None]) -> tuple[str, str] | None:
    """Why one of a district's values is suspect by itself, and a question about its unit."""
    # Among other years' 950 and 1,020, a count of 999 is no code for a missing value.
    is_code = value in _CODES_FOR_MISSING and not any(
        other and other != value and isclose(other, value, rel_tol=0.2) for other in values
    )
    if is_code or (value == 0 and not column.may_be_nil):
        return "may stand for a missing value. If so, leave the cell empty.", ""
    if value > column.plausible[1]:
        return "is unusually large.", column.if_large
    if 0 < value < column.plausible[0]:
        return "is unusually small.", column.if_small
    if column.name == YEAR and is_future(int(value)):
        return "is in the future. If it is a target or a forecast, delete it.", ""
    return None


def _jumps(records: Sequence[Any], name: str, largest: float) -> Iterator[_Suspect]:
    value_of = attrgetter(name)

    def is_far(before: Any, after: Any) -> bool:
        most = largest * _JUMP_GROWTH ** min(after.year - before.year, 50)
        return not 1 / most <= value_of(after) / value_of(before) <= most

    given, blamed = list(filter(value_of, records)), None
    for before, after in pairwise(given):
        if before is not blamed and is_far(before, after):
            # The later value is blamed, unless it is the second and the third agrees with it.
            first_is_odd = before is given[0] and len(given) > 2 and not is_far(after, given[2])
            blamed, other = (before, after) if first_is_odd else (after, before)
            why = f"is far from the {value_of(other):.10g} of {other.year}. Is it right?"
            yield _Suspect(blamed, name, why)


def _swapped(table: Table, records: Sequence[Any]) -> Iterator[_Suspect]:
    for _, lesser, greater, factor in (swap for swap in _SWAPS if swap[0] is table):
        for record in records:
            small, large = getattr(record, lesser), getattr(record, greater)
            if small and large and small > factor * large:
                why = f"is large beside {greater} = {large:.10g}. Are two columns swapped?"
                yield _Suspect(record, lesser, why)


def _in_district(district: District, all_ha: float) -> Iterator[_Suspect]:
    area_ha, herd = district.lichen_pasture_ha, district.counted_reindeer
    if _GARBLED.search(district.name):
        why = "some letters of the name seem lost or garbled. Save it as CSV UTF-8 or as xlsx."
        yield _Suspect(district, NAME, why)
    is_sum = isclose(2 * area_ha, all_ha, rel_tol=1e-4)
    if is_sum or is_total(district.name):
        why = "is the sum of the others." if is_sum else "has the name of a total."
        advice = "It is read as a district. If it is a row of totals, delete it."
        yield _Suspect(district, _AREA.name, f"{why} {advice}")
    question = "Is lichen_pasture_ha in km²? 1 km² is 100 ha."
    if herd and herd / area_ha > _MOST_REINDEER_PER_HA:
        why = f"gives {herd / area_ha:,.1f} reindeer to a hectare at the last count."
        yield _Suspect(district, _AREA.name, why, question)
    elif (
        not herd
        and _AREA.plausible[0] <= area_ha < _LEAST_SURE_HA
        and district.name != REFERENCE.name
    ):
        yield _Suspect(district, _AREA.name, "is small for a district.", question)


def _small_errors(district: District) -> Iterator[_Suspect]:
    for survey in district.surveys:
        error = survey.standard_error_kg_ha
        if error is not None and error < _LEAST_USUAL_ERROR * survey.lichen_kg_ha:
            why = f"is only {error / survey.lichen_kg_ha:.1%} of the lichen."
            yield _Suspect(survey, declared.STANDARD_ERROR, why, "Is it in percent? Give kg/ha.")


def _in_classes(district: District) -> Iterator[_Suspect]:
    counts = district.counts
    for count in counts:
        herd = count.structure
        if herd and not isclose(herd.total, count.reindeer_after_slaughter, rel_tol=0.01):
            why = f"is not the sum of its females, males and calves, {herd.total:.10g}."
            yield _Suspect(count, _HERD.name, f"{why} It is the herd's size, and they its shares.")
    for names, whole in ((declared.STRUCTURE, "structure"), (declared.SLAUGHTER, "slaughter")):
        for count, values in zip(counts, map(attrgetter(*names), counts), strict=True):
            if values.count(None) < len(names) and getattr(count, whole) is None:
                given = next(name for name in names if getattr(count, name) is not None)
                why = (
                    f"is not used without all of {', '.join(names)}, or two of them and a total "
                    "that is at least their sum. Write 0 for none."
                )
                yield _Suspect(count, given, why)
                break


def _in_whole_tables(districts: Sequence[District], origin_of: OriginOf | None) -> Iterator[Note]:
    """Units that only a whole column gives away. One district may well have thin lichen."""
    for table in TABLES:
        records = [record for district in districts for record in records_of(district, table)]
        for name in (column.name for column in table.columns if column.unit == "%"):
            # Even under a heading with %, a spreadsheet may have stored 20% as 0.2.
            if 0 < max((getattr(record, name) or 0 for record in records), default=0) < 1:
                text = f"Every {name} in {table.name} is below 1, and is read as less than 1%."
                yield Note(Kind.WARNING, name, f"{text} If they are fractions, write 20 for 20%.")
    surveys = [(district, survey) for district in districts for survey in district.surveys]
    middle = median([survey.lichen_kg_ha for _, survey in surveys] or [0])
    if origin_of and _LICHEN.plausible[0] <= middle < _LEAST_MEDIAN_KG_HA:
        district, survey = surveys[0]
        if not origin_of(SURVEYS, district.name, survey.year, _LICHEN.name).states_unit:
            text = f"The median {_LICHEN.name} is only {middle:.10g}. Is it in g/m²?"
            advice = "1 g/m² is 10 kg/ha. Head it 'Lichen (g/m²)' or 'Lichen (kg/ha)' to say which."
            yield Note(Kind.WARNING, _LICHEN.name, f"{text} {advice}")
