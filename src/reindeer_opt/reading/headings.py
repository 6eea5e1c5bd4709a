"""Which column or year a heading names.

A heading is either one of a column's whole names, or a guess from its words. For a guess, the words
must hold one of the column's wordings, and each of the rest must be its unit or harmless to it.
"""

import re
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from ..districts.columns import TABLES, Column, Table
from ..districts.names import tidy
from ..districts.years import autumn_year
from . import words as vocabulary
from .cells import without_flag
from .words import CLASS_WORDS, CONVERSIONS, QUANTITY_WORDS, UNIT_WORDS

UNKNOWN = "?"
YEARS = re.compile(r"(?<!\d)\d{4}( ?[/–—_-] ?(\d{4}|\d\d))?(?!\d)", re.ASCII)
"""A year, a herding year or a period, within a longer text."""
_HEADING_YEARS = range(1900, 2101)
_LONGEST_HEADING = 150

Words = frozenset[str]


class Match(IntEnum):
    """How surely a text names a column or a table."""

    NONE = 0
    WORDS = 1
    NAME = 2
    ENGLISH_NAME = 3


class Heading(NamedTuple):
    """A text that names a column."""

    text: str
    column: Column
    """In the unit that the text states."""
    match: Match

    @property
    def name(self) -> str:
        """The column's."""
        return self.column.name

    @property
    def is_guess(self) -> bool:
        """Whether only its words name the column."""
        return self.match is Match.WORDS

    @property
    def is_vague(self) -> bool:
        """Whether it is a guess from one word, such as `Slaughter`, which may head anything."""
        return self.is_guess and len(words_in(self.text) - {"total", "supplementary"}) == 1

    @property
    def states_unit(self) -> bool:
        """Whether it has the whole unit, other than as the ending of a name from the template."""
        unit = _unit_words(self.column)
        return bool(unit) and unit <= words_in(self.text) and self.text != self.name


@lru_cache(maxsize=4096)
def simplified(text: str) -> str:
    """Only the letters and digits, so that `Uncounted (%)` and `uncounted_pct` are the same."""
    folded = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\W_]+", "", folded.replace("%", "pct").replace("€", "eur"))


@lru_cache(maxsize=4096)
def words_in(heading: object) -> Words:
    """Its words in English, with `UNKNOWN` for any others: `Elovasat` has winter and calf."""
    if not isinstance(heading, str) or len(heading) > _LONGEST_HEADING:
        return frozenset({UNKNOWN})
    text = unicodedata.normalize("NFKC", without_flag(tidy(heading)))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    text = text.replace("%", " pct ").replace("€", " eur ").replace("/", " per ")
    written = re.findall(r"[^\W_]+", text)
    english = tidy(
        " ".join(vocabulary.WHOLE_WORDS.get(w, _compound(w) or UNKNOWN) for w in written)
    )
    for idiom, meaning in vocabulary.IDIOMS:
        english = re.sub(idiom, meaning, english)
    words = {UNKNOWN if word.endswith((UNKNOWN, "31", "100")) else word for word in english.split()}
    if {"after", "slaughter"} <= words:
        words = words - {"after", "slaughter"} | {"winter", "reindeer"}
    return frozenset(words)


@lru_cache(maxsize=4096)
def _compound(word: str) -> str | None:
    """The meanings of a word's parts, each of which is a stem with or without an ending."""
    for cut in range(len(word), 1, -1):
        for ending in (*vocabulary.ENDINGS, "") if word[:cut] in vocabulary.STEMS else ():
            if word.startswith(ending, cut):
                rest = word[cut + len(ending) :]
                more = _compound(rest) if rest else ""
                if more is not None:
                    return f"{vocabulary.STEMS[word[:cut]]} {more}"
    return None


def has_known_words(cell: object) -> bool:
    """Whether `cell` has words, all of which may stand in a heading."""
    return isinstance(cell, str) and bool(simplified(cell)) and UNKNOWN not in words_in(cell)


def heading_in(table: Table, cell: object) -> Heading | None:
    """What `cell` is as a heading of `table`."""
    return _heading_in(table, cell) if isinstance(cell, str) and not cell[:1].isdigit() else None


def value_heading(table: Table, cell: object) -> Heading | None:
    """The same, unless it is the district or the year."""
    heading = heading_in(table, cell)
    return None if heading is None or heading.column.is_key else heading


def any_heading(cell: object) -> Heading | None:
    """What `cell` is as a heading of any table."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return None
    return next(filter(None, (_heading_in(table, cell) for table in TABLES)), None)


def column_name(cell: object) -> str | None:
    """The name of the column, of any table, that `cell` would head."""
    heading = any_heading(cell)
    return heading.name if heading else None


@lru_cache(maxsize=4096)
def _heading_in(table: Table, text: str) -> Heading | None:
    for bare in (text, without_flag(tidy(text))):
        if simplified(bare) in _whole_names(table):
            return Heading(text, *_whole_names(table)[simplified(bare)])
    words = _meaning(text)
    for column, wording in _wordings(table) if UNKNOWN not in words else ():
        if _accounts_for(column, wording, words):
            return Heading(text, column, Match.WORDS)
    return None


def _accounts_for(column: Column, wording: Words, words: Words) -> bool:
    """Whether `words` hold the wording, and otherwise only the column's unit and harmless words."""
    unit, stated = _unit_words(column), words & UNIT_WORDS
    harmless = _harmless_words(column)
    if unit and stated == unit:
        # Beside its whole unit, as in "Total feed (kg/animal)", such a word leaves no doubt.
        harmless |= QUANTITY_WORDS - {"number"}
    elif column.factor != 1 or (stated and not (column.per_animal and stated < unit)):
        return False
    elif column.unit in ("%", "kg") and not stated >= words_in(column.unit):
        return False  # Without their unit, losses may be animals and feed may be money.
    return wording <= words <= wording | harmless | stated


def _unit_words(column: Column) -> Words:
    return words_in(column.unit) & UNIT_WORDS | ({"/reindeer"} if column.per_animal else set())


@cache
def _harmless_words(column: Column) -> Words:
    unit = next((base for base, others in CONVERSIONS.items() if column.unit in others), None)
    words = {
        "/district",
        *column.harmless_words,
        *vocabulary.HARMLESS_WORDS.get(unit or column.unit, ()),
    }
    if column.unit == "animals" and words_in(column.name) & CLASS_WORDS:
        words.add("reindeer")
    return frozenset(words)


def _meaning(text: str) -> Words:
    """Its words, with the herd of spring as the winter herd that it is."""
    words = words_in(text)
    return words - {"spring"} | {"winter"} if {"spring", "reindeer"} <= words else words


def _in_each_unit(column: Column) -> list[Column]:
    others = CONVERSIONS.get(column.unit, {})
    return [column, *(column.in_unit(unit, factor) for unit, factor in others.items())]


@cache
def _whole_names(table: Table) -> dict[str, tuple[Column, Match]]:
    def spellings(column: Column) -> Iterator[tuple[str, Column, Match]]:
        units = ["", column.unit, *vocabulary.OTHER_UNITS.get(column.unit, ())]
        units += [f"{column.unit}/poro"] if column.per_animal else []
        for name in (column.name, *column.names):
            yield from ((f"{name} {unit}", column, Match.NAME) for unit in units)
        yield from ((f"{column.name} {unit}", column, Match.ENGLISH_NAME) for unit in units[:2])
        stem = column.name.removesuffix(column.unit.replace("/", "_"))
        for converted in _in_each_unit(column)[1:]:
            for name in (stem, *column.names):
                yield f"{name} {converted.unit}", converted, Match.NAME

    return {
        simplified(text): (in_unit, match)
        for column in table.columns
        for text, in_unit, match in spellings(column)
    }


@cache
def _wordings(table: Table) -> list[tuple[Column, Words]]:
    """Each column with the words that a heading of it needs, once for each name and phrase."""
    wordings = []
    for column in table.columns:
        for text in (column.name, *column.names, *column.phrases):
            words = _meaning(text) - UNIT_WORDS - QUANTITY_WORDS - {"biomass", "supplementary"}
            words -= {"reindeer"} if words & CLASS_WORDS else set()
            if UNKNOWN not in words and words - {"reindeer"}:
                wordings += [(in_unit, words) for in_unit in _in_each_unit(column)]
    return wordings


def nearest_columns(table: Table, text: str) -> list[Column]:
    """The columns whose words, or else whose spelling, come closest to a heading that is none."""
    words = _meaning(text) - UNIT_WORDS - QUANTITY_WORDS
    distances: dict[str, int] = {}
    for column, wording in _wordings(table) if words - {"winter", "reindeer", UNKNOWN} else ():
        if not column.is_key and words & wording and (wording <= words or words <= wording):
            distances[column.name] = min(len(words ^ wording), distances.get(column.name, 9))
    least = min([1, *distances.values()])
    names = [name for name, distance in distances.items() if distance == least]
    close = get_close_matches(simplified(text), _whole_names(table), n=1, cutoff=0.7)
    return [table[name] for name in names or (_whole_names(table)[key][0].name for key in close)]


def table_match(table: Table, sheet_name: str) -> Match:
    """How surely a sheet's name is that of `table`. `Counts 2021` only suggests it."""
    if simplified(sheet_name) == simplified(table.name):
        return Match.ENGLISH_NAME
    if simplified(sheet_name) in map(simplified, table.names):
        return Match.NAME
    bare = YEARS.sub(" ", own_part(sheet_name))
    is_suggested = (
        simplified(bare) in map(simplified, (table.name, *table.names))
        or words_in(bare) in map(words_in, table.phrases)
        or value_heading(table, bare) is not None
    )
    return Match.WORDS if is_suggested else Match.NONE


def own_part(file_name: str) -> str:
    """The sheet's name in that of a file which a spreadsheet exported, as `Pasture - settings`."""
    return file_name.rpartition(" - ")[2]


def year_headed(cell: object) -> int | None:
    """The year that heads a column, such as 2019, 2019/20 or 2019*."""
    year = autumn_year(without_flag(tidy(cell)) if isinstance(cell, str) else cell)
    return year if year in _HEADING_YEARS else None


def split_year(cell: object) -> tuple[object, str] | None:
    """The year as it is written and the other words, in a heading such as `Winter herd 2019`."""
    if year_headed(cell):
        return cell, ""
    year = YEARS.search(cell) if isinstance(cell, str) else None
    if year is None or not year_headed(year[0]):
        return None
    rest = tidy(f"{year.string[: year.start()]} {year.string[year.end() :]}")
    if not (has_known_words(rest) or any_heading(rest)):
        return None
    return year[0], "" if words_in(rest) - {"herding"} == {"year"} else rest


def is_calendar_year(written: object) -> bool:
    """Whether a year is written as 2019, and not as 2019/20."""
    found = YEARS.search(str(written))
    return not (found and found[1])
