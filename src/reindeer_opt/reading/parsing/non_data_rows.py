"""Rows that hold no data of a district: comments, units, footnotes, totals and further headers."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...districts.names import tidy
from ..columns import NAME, Column, Table
from ..words import OTHER_UNITS, UNIT_WORDS
from .cells import is_blank, is_text
from .headers import Header, years_in
from .headings import any_column_headed, column_headed, has_known_words, words_in, year_headed
from .marks import without_flag
from .sheets import Cells

_NOTE = re.compile(r"\(?\w\)|[*¹²³⁴-⁹]|\.\.|[–-] |.*[:=]|(\S+ ){5}")
_TOTAL = re.compile(
    r"(.* )?(total|totalt|yhteensä|yht|summa|sammanlagt|i alt|til sammen)( .*)?"
    r"|totals|sum|all|all districts|kaikki|koko poronhoitoalue|hela landet|hele landet"
    r"|mean|average|keskiarvo|keskimäärin|medel|medelvärde|genomsnitt|gjennomsnitt"
)
_MOST_WORDS_OF_A_HEADING = 3


def is_comment(first: object, picked: Cells, columns: Sequence[Column], table: Table) -> bool:
    """Whether a row begins with `#` and stops short of the table's last columns."""
    if not (isinstance(first, str) and first.startswith("#")):
        return False
    extras = {NAME.name, *(column.name for column in table.extras)}
    core = [cell for cell, column in zip(picked, columns, strict=True) if column.name not in extras]
    return all(map(is_blank, core[-2:] or picked[1:]))


def is_decoration(picked: Cells, columns: Sequence[Column], table: Table) -> bool:
    """Whether a row is empty, the header again or a row of the columns' own units."""
    return all(
        is_blank(cell)
        or column_headed(table, cell) is column
        or str(cell).strip("()[]-–=` ") in (column.unit, "", *OTHER_UNITS.get(column.unit, ()))
        for cell, column in zip(picked, columns, strict=True)
    )


def looks_like_a_note(text: str) -> bool:
    """Whether `text` begins with a footnote's mark, has a colon or is as long as a sentence."""
    return bool(_NOTE.match(text))


def is_total(label: object) -> bool:
    """Whether a name or a year is a word for a total or a mean."""
    if not isinstance(label, str):
        return False
    return bool(_TOTAL.fullmatch(without_flag(tidy(label)).casefold().rstrip(".:")))


def is_header_of_years(cells: Cells, table: Table) -> bool:
    """Whether a row has years in place of values: after a heading, or one after another."""
    dated = years_in(cells, table)
    years = [year_headed(year) or 0 for year, _ in dated.values()]
    steps = {after - before for before, after in pairwise(years)}
    is_labelled = any(any_column_headed(c) or is_blank(c) for c in cells[: min(dated, default=0)])
    return bool(dated) and (is_labelled or steps in ({1}, {-1}))


def is_row_of_units(values: Cells) -> bool:
    """Whether the texts among a row's values are all units."""
    words = [words_in(cell) for cell in values if is_text(cell)]
    return any(words) and all(each <= UNIT_WORDS | {"reindeer"} for each in words)


def may_be_a_header(header: Header, keys: Cells, values: Cells, is_skipped: bool) -> bool:
    """Whether a row without numbers may say something new about the rows below it."""
    texts = [tidy(cell) for cell in (*keys, *values) if is_text(cell)]
    if any(has_known_words(cell) for cell in values if is_text(cell)):
        return True
    if len(texts) == 1:
        column = any_column_headed(texts[0])
        return column is not None and not column.is_key and column.name not in header.names
    return (
        (is_skipped or any(map(any_column_headed, keys)))
        and any(map(is_text, values))
        and all(len(text.split()) <= _MOST_WORDS_OF_A_HEADING for text in texts)
        and not looks_like_a_note(texts[0])
    )
