"""Check districts that were built in Python or come from the record of a run."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from ...districts.records import Dataset, District
from ...errors import InputError
from ..columns import (
    COUNTS,
    DISTRICTS,
    MOST_DISTRICTS,
    MOST_YEARS,
    SURVEYS,
    TABLES,
    YEAR,
    YES_OR_NO,
)
from ..parsing.cells import checked_number, is_blank, quoted
from .plausibility import records_of, warnings_about, without_cell


def checked_dataset(dataset: Dataset) -> Dataset:
    """`dataset` with its warnings and its years in order. A file's ranges and limits hold."""
    if not 1 <= len(dataset.districts) <= MOST_DISTRICTS:
        raise InputError(
            f"The data must have 1 to {MOST_DISTRICTS:,} districts, not {len(dataset.districts):,}."
        )
    faults = [fault for district in dataset.districts for fault in _faults(district)]
    names = Counter(str(district.name) for district in dataset.districts)
    faults += [
        f"District {quoted(name)} is repeated." for name, times in names.items() if times > 1
    ]
    if faults:
        raise InputError(*faults)
    by_year = attrgetter("year")
    districts = tuple(
        replace(
            each,
            counts=tuple(sorted(each.counts, key=by_year)),
            surveys=tuple(sorted(each.surveys, key=by_year)),
        )
        for each in dataset.districts
    )
    known = set(map(without_cell, dataset.warnings))
    warnings = (*dataset.warnings, *(new for new in warnings_about(districts) if new not in known))
    unchanged = (districts, warnings) == (dataset.districts, dataset.warnings)
    return dataset if unchanged else replace(dataset, districts=districts, warnings=warnings)


def _faults(district: District) -> Iterator[str]:
    where = f"District {quoted(district.name)}"
    if not isinstance(district.name, str) or is_blank(district.name):
        yield f"{where}: the name must be text, and not empty."
    for table in TABLES:
        required = DISTRICTS.core if table is DISTRICTS else (YEAR, table.main)
        for record in records_of(district, table):
            for column in table.columns[1:]:
                if (value := getattr(record, column.name)) is None and column not in required:
                    continue
                try:
                    if column.unit != YES_OR_NO:
                        checked_number(value, column)
                    elif value not in (True, False):
                        raise InputError(f"must be True or False, not {value!r}.")
                except InputError as error:
                    when = "" if table is DISTRICTS else f" in {record.year}"
                    yield f"{where}{when}, {column.name}: {error}"
    for table in (COUNTS, SURVEYS):
        years = Counter(str(record.year) for record in records_of(district, table))
        if len(years) > MOST_YEARS:
            yield f"{where}: {table.name} is over the limit of {MOST_YEARS} years."
        for year, times in years.items():
            if times > 1:
                yield f"{where}: year {year} is repeated in {table.name}."
