"""Which column, table or year a heading names, in any language, word order and stated unit."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import cache, lru_cache

from ...districts.names import tidy
from ...districts.years import autumn_year
from ..columns import TABLES, Column, Table
from ..words import CLASS_WORDS, ENDINGS, OTHER_NAMES, OTHER_UNITS, PHRASES, SHORT_WORDS, STEMS
from .marks import without_flag

UNKNOWN = "?"
YEARS = re.compile(r"(?<!\d)\d{4}( ?[/–—_-] ?(\d{4}|\d\d))?(?!\d)", re.ASCII)
"""A year, a herding year or a period, within a longer text."""
_CONVERSIONS = {"ha": {"km²": 100, "sq km": 100}, "kg/ha": {"g/m²": 10, "t/ha": 1000}}
_HEADING_YEARS = range(1900, 2101)
_LONGEST_HEADING = 150


@lru_cache(maxsize=4096)
def simplified(heading: str) -> str:
    """Only the letters and digits, so that `Uncounted (%)` and `uncounted_pct` are the same."""
    folded = unicodedata.normalize("NFKC", heading).casefold()
    return re.sub(r"[\W_]+", "", folded.replace("%", "pct").replace("€", "eur"))


@lru_cache(maxsize=4096)
def words_in(heading: object) -> frozenset[str]:
    """Its words in English, with `UNKNOWN` for any others: `Elovasat` has winter and calf."""
    if not isinstance(heading, str) or len(heading) > _LONGEST_HEADING:
        return frozenset({UNKNOWN})
    text = unicodedata.normalize("NFKC", without_flag(tidy(heading)))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    written = re.findall(r"[^\W_]+", text.replace("%", " pct ").replace("€", " eur "))
    meanings = ((SHORT_WORDS[each],) if each in SHORT_WORDS else _stems(each) for each in written)
    return frozenset(word for each in meanings for word in each or (UNKNOWN,)) - {""}


@lru_cache(maxsize=4096)
def _stems(word: str) -> tuple[str, ...] | None:
    """The meanings of a compound's parts, each of which is a stem with or without an ending."""
    for cut in range(len(word), 1, -1):
        for ending in (*ENDINGS, "") if word[:cut] in STEMS else ():
            if word.startswith(ending, cut):
                rest = word[cut + len(ending) :]
                if (more := _stems(rest) if rest else ()) is not None:
                    return (STEMS[word[:cut]], *more)
    return None


def has_known_words(cell: object) -> bool:
    """Whether `cell` has words, all of which may stand in a heading."""
    return isinstance(cell, str) and bool(simplified(cell)) and UNKNOWN not in words_in(cell)


def meaning_of(heading: object) -> frozenset[str]:
    """Its words, with one wording for all that mean the same."""
    words = set(words_in(heading)) - {"count", "survey", "supplementary"}
    if {"after", "slaughter"} <= words:
        words = words - {"after", "slaughter"} | {"winter", "reindeer"}
    if {"spring", "reindeer"} <= words:
        words = words - {"spring"} | {"winter"}
    return frozenset(words - {"reindeer"} if words & CLASS_WORDS else words)


def column_headed(table: Table, heading: object) -> Column | None:
    """The column that `heading` names, in the unit that it states."""
    if not isinstance(heading, str):
        return None
    return column_named(table, heading) or _by_meaning(table).get(meaning_of(heading))


def column_named(table: Table, heading: str) -> Column | None:
    """The same, but only by a whole name of the column, and not by its words."""
    known = _by_name(table)
    return known.get(simplified(heading)) or known.get(simplified(without_flag(tidy(heading))))


def is_own_name(heading: str, column: Column) -> bool:
    """Whether `heading` is the column's English name, which goes before any other."""
    own = (simplified(column.name), simplified(f"{column.name} {column.unit}"))
    return column.factor == 1 and simplified(heading) in own


def any_column_headed(heading: object) -> Column | None:
    """The column of any table that `heading` names."""
    if not isinstance(heading, str) or heading[:1].isdigit():
        return None
    return next(filter(None, (column_headed(table, heading) for table in TABLES)), None)


def nearest_columns(table: Table, heading: str) -> list[str]:
    """The names of the columns whose words, or else whose spelling, come closest to `heading`."""
    if (words := meaning_of(heading) - {UNKNOWN}) - {"winter"}:
        fitting = [
            column.name
            for meaning, column in _by_meaning(table).items()
            if words <= meaning and len(meaning - words) <= 1
        ]
        if fitting:
            return list(dict.fromkeys(fitting))
    close = get_close_matches(simplified(heading), _by_name(table), n=1, cutoff=0.7)
    return [_by_name(table)[each].name for each in close]


def is_other_name(text: str, name: str) -> bool:
    """Whether `text` is `name` in another language."""
    return simplified(text) in map(simplified, OTHER_NAMES[name])


def has_words_of(text: str, table: Table) -> bool:
    """Whether `text`, apart from any year, is a name for `table`, such as `Reindeer counts`."""
    return words_in(YEARS.sub(" ", text)) in map(words_in, PHRASES[table.name])


def year_headed(cell: object) -> int | None:
    """The year that heads a column, such as 2019, 2019/20 or 2019*."""
    year = autumn_year(without_flag(tidy(cell)) if isinstance(cell, str) else cell)
    return year if year in _HEADING_YEARS else None


def split_year(cell: object) -> tuple[object, str] | None:
    """The year as it is written and the other words, in a heading such as `Winter herd 2019`."""
    if year_headed(cell):
        return cell, ""
    if not isinstance(cell, str) or not (year := YEARS.search(cell)) or not year_headed(year[0]):
        return None
    rest = tidy(f"{cell[: year.start()]} {cell[year.end() :]}")
    if not (has_known_words(rest) or any_column_headed(rest)):
        return None
    return year[0], "" if words_in(rest) - {"herding"} == {"year"} else rest


@cache
def _by_name(table: Table) -> dict[str, Column]:
    return {
        simplified(text): column
        for each in table.columns
        for text, column in _spellings(each, OTHER_NAMES[each.name])
    }


@cache
def _by_meaning(table: Table) -> dict[frozenset[str], Column]:
    known = {}
    for each in table.columns:
        # Without their unit, losses may be animals and feed may be the whole district's.
        unit = words_in(each.unit) if each.unit in ("%", "kg") else set()
        for text, column in _spellings(each, OTHER_NAMES[each.name] + PHRASES.get(each.name, [])):
            meaning = meaning_of(text)
            if UNKNOWN not in meaning and meaning - {"reindeer"} and unit <= meaning:
                known[meaning] = column
    return known


def _spellings(column: Column, others: list[str]) -> Iterator[tuple[str, Column]]:
    for name in (column.name, *others):
        for unit in ("", column.unit, *OTHER_UNITS.get(column.unit, ())):
            yield f"{name} {unit}", column
    stem = column.name.removesuffix(column.unit.replace("/", "_"))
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
