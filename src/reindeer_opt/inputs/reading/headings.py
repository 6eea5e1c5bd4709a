"""Which column or year a heading names, whether it is written in one row or in two.

A heading is either one of a column's whole names, or a guess from its words. For a guess, the words
must hold one of the column's wordings, and each of the rest must be its unit or harmless to it.
"""

import re
import unicodedata
from collections.abc import Iterator
from difflib import get_close_matches
from enum import IntEnum
from functools import cache, lru_cache
from itertools import zip_longest
from keyword import iskeyword
from typing import NamedTuple

from ..columns import COUNTS, TABLES, YEAR, Column, Table
from ..names import tidy
from ..years import autumn_year
from . import words as vocabulary
from .cells import Cells, cell_at, is_blank, is_number, is_number_like, is_text, without_flag
from .words import CLASS_OR_TOTAL, CLASS_WORDS, CONVERSIONS, MEASURES, QUANTITY_WORDS, UNIT_WORDS

UNKNOWN = "?"
YEARS = re.compile(r"(?<!\d)\d{4}( ?[/–—_-] ?(\d{4}|\d\d))?(?!\d)", re.ASCII)
"""A year, a herding year or a period, within a longer text."""
_HEADING_YEARS = range(1900, 2101)
_LONGEST_HEADING = 150
_THOUSANDS = re.compile(r"\b1[ ,]?000|thousand|tuhat|tusen")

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


def python_name(heading: str) -> str | None:
    """`snow_depth_cm` for `Snow depth (cm)`. None if it could name no function's argument."""
    text = unicodedata.normalize("NFKC", tidy(heading)).lower()
    name = "_".join(re.findall(r"[^\W_]+", text.replace("%", " pct ").replace("€", " eur ")))
    return name if name.isidentifier() and not iskeyword(name) else None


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
    # The 31 of "31 March" and the 100 of "per 100 females" mean nothing outside their idioms.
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


def is_unit(cell: object) -> bool:
    """Whether `cell` has a unit and no more, as `kg/animal` does."""
    words = words_in(cell)
    return bool(words & UNIT_WORDS) and words <= UNIT_WORDS | {"reindeer"}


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
    elif column.factor != 1:
        return False  # Only a unit that is stated whole is converted.
    elif stated and not (column.per_animal and stated < unit):
        return False  # It has another unit. Only "for one animal" may be left out, as in "kg".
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
    """The column under each simplified name that it has, with and without a unit."""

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


def header_rows(top: list[Cells]) -> Iterator[tuple[int, Cells, list[Cells]]]:
    """Each row that may be a header, with a second row of classes or units joined to the first.

    Gives the number of its last row, its headings, and its one or two rows as written.
    """
    number = 0
    while number < len(top):
        rows = top[number : number + 2]
        if len(rows) < 2 or not _is_one_header(*rows):
            rows = rows[:1]
        number += len(rows)
        yield number, list(_joined(*rows)) if rows[1:] else rows[0], rows


def _is_one_header(upper: Cells, lower: Cells) -> bool:
    """Whether two rows are one header: groups above their years, or headings above more words."""
    if any(is_number(cell) and not year_headed(cell) for cell in (*upper, *lower)):
        return False
    # A title has only its first cell.
    if not any(any(map(test, upper[1:])) for test in (any_heading, has_known_words, split_year)):
        return False
    pairs = list(zip_longest(upper, lower))
    above_years = [above for above, below in pairs if year_headed(below)]
    if above_years:
        is_data = YEAR in map(column_name, above_years)
        is_grouped = any(map(is_blank, above_years[1:]))
        return is_grouped and not is_data and not any(map(year_headed, upper))
    texts = [below for _, below in pairs[1:] if is_text(below)]
    first_below = next(below for above, below in pairs if not is_blank(above))
    # A row of data would begin with a district's name.
    has_no_name = not is_text(pairs[0][1]) and not is_text(first_below)
    has_words = any(has_known_words(text) and not is_number_like(text) for text in texts)
    return has_words or (has_no_name and bool(texts))


def _joined(upper: Cells, lower: Cells) -> Iterator[object]:
    group = ""
    for at, (above, below) in enumerate(zip_longest(upper, lower)):
        # A heading that is merged across several columns stands only in the first.
        group = group if is_blank(above) else str(above)
        spans_more = is_blank(cell_at(upper, at + 1)) and is_text(cell_at(lower, at + 1))
        if not (is_text(below) or year_headed(below)):
            yield above
        else:
            yield _one_heading(group, below, is_blank(above), spans_more) if group else below


def _one_heading(above: str, below: object, is_beside: bool, spans_more: bool) -> object:
    """The two rows of a heading as one, unless one of them names the column by itself.

    `above` may stand beside the column, as a group's heading does, or span the next one too.
    """
    both = f"{above} {below}"
    upper, lower, joined = map(any_heading, (above, below, both))
    if year_headed(below):
        return both if split_year(both) and not (upper and upper.column.is_key) else below
    if not lower:
        # As `Winter herd` above `Females`, or `Lichen` above `g/m²` or above a remark.
        if upper and joined:
            return above if joined.column is upper.column else both
        is_alone = not (is_beside or spans_more)
        return above if upper and is_alone and _only_describes(str(below), upper) else both
    if upper and upper.name == lower.name and not (joined and joined.column.factor != 1):
        # The same heading in two languages.
        return below if lower.match is Match.ENGLISH_NAME else above
    if lower.match is Match.ENGLISH_NAME or (lower.column.is_key and not joined):
        return below
    if lower.is_guess:
        # A guess must account for the words above it too: `Carcass weight` above `Slaughter`.
        return both if joined or lower.is_vague or words_in(above) & MEASURES else below
    # Only a class or a unit changes what a name means. A group such as "Pastures" does not.
    qualifies = words_in(above) <= CLASS_OR_TOTAL | UNIT_WORDS
    is_other_unit = words_in(above) & UNIT_WORDS and not is_beside
    return both if qualifies and (joined or is_other_unit) else below


def _only_describes(text: str, heading: Heading) -> bool:
    """Whether the text under a heading leaves its meaning alone: its own unit, or a remark."""
    column, length = heading.column, len(text.split())
    if column.is_key or text.strip("()[] ") == column.unit:
        return True
    is_english = heading.match is Match.ENGLISH_NAME
    # One or two unknown words may be a unit or a class. A herd has no unit, so there only one may.
    is_remark = length > (1 if column is COUNTS.main else 2) and not heading.is_vague
    if not (is_english or is_remark) or _THOUSANDS.search(text):
        return False
    own_words = {word.lstrip("/") for word in words_in(f"{column.name} {column.unit}")}
    new_words = {word.lstrip("/") for word in words_in(text)} - own_words
    # A sentence under our own name only explains it, so there nothing but a unit matters.
    change_the_meaning = UNIT_WORDS if is_english and length > 2 else MEASURES | CLASS_WORDS
    return not new_words & change_the_meaning
