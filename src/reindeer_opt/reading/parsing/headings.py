"""Which column or year a heading names, in any language, spelling and stated unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

from ...districts.names import tidy
from ...districts.years import autumn_year
from ..columns import TABLES, Column, Table
from ..words import OTHER_NAMES, OTHER_UNITS
from .marks import without_flag

_CONVERSIONS = {"ha": {"km²": 100, "sq km": 100}, "kg/ha": {"g/m²": 10, "t/ha": 1000}}
_HEADING_YEARS = range(1900, 2101)


@lru_cache(maxsize=4096)
def simplified(heading: str) -> str:
    """Only the letters and digits, so that `Uncounted (%)` and `uncounted_pct` are the same."""
    folded = unicodedata.normalize("NFKC", heading).casefold()
    return re.sub(r"[\W_]+", "", folded.replace("%", "pct").replace("€", "eur"))


def column_headed(table: Table, heading: object) -> Column | None:
    """The column that `heading` names, in the unit that it states."""
    if not isinstance(heading, str):
        return None
    known = _headings(table)
    return known.get(simplified(heading)) or known.get(simplified(without_flag(tidy(heading))))


def is_own_name(heading: str, column: Column) -> bool:
    """Whether `heading` is the column's English name, which goes before any other."""
    own = (simplified(column.name), simplified(f"{column.name} {column.unit}"))
    return column.factor == 1 and simplified(heading) in own


def is_heading(text: str) -> bool:
    """Whether `text` names a column of any table."""
    return not text[:1].isdigit() and any(column_headed(table, text) for table in TABLES)


def is_other_name(text: str, name: str) -> bool:
    """Whether `text` is `name` in another language."""
    return simplified(text) in map(simplified, OTHER_NAMES[name])


def year_headed(cell: object) -> int | None:
    """The year that heads a column, such as 2019, 2019/20 or 2019*."""
    year = autumn_year(without_flag(tidy(cell)) if isinstance(cell, str) else cell)
    return year if year in _HEADING_YEARS else None


@cache
def _headings(table: Table) -> dict[str, Column]:
    return {simplified(text): column for each in table.columns for text, column in _spellings(each)}


def _spellings(column: Column) -> Iterator[tuple[str, Column]]:
    others = OTHER_NAMES[column.name]
    for name in (column.name, *others):
        for unit in ("", column.unit, *OTHER_UNITS.get(column.unit, ())):
            yield f"{name} {unit}", column
    stem = simplified(column.name).removesuffix(simplified(column.unit))
    for unit, factor in _CONVERSIONS.get(column.unit, {}).items():
        assert column.range is not None
        converted = replace(
            column,
            unit=unit,
            factor=factor,
            range=(0, column.range[1] // factor),
            plausible=(column.plausible[0] / factor, column.plausible[1] / factor),
        )
        yield from ((f"{name} {unit}", converted) for name in (stem, *others))
