"""The rows that may be a header, with a second row of classes or units joined to the first."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from ..columns import Column
from ..words import CLASS_WORDS, UNIT_WORDS
from .cells import is_blank, is_number_like, is_text
from .headings import (
    any_column_headed,
    has_known_words,
    is_own_name,
    split_year,
    words_in,
    year_headed,
)
from .sheets import Cells, cell_at

_LEAST_WORDS_OF_A_DESCRIPTION = 3


def header_rows(top: list[Cells]) -> Iterator[tuple[int, Cells, list[Cells]]]:
    """The number of each one's last row, its headings, and its one or two rows as written."""
    number = 0
    while number < len(top):
        rows = top[number : number + 2]
        if len(rows) < 2 or not _is_one_header(*rows):
            rows = rows[:1]
        number += len(rows)
        yield number, list(_joined(*rows)) if rows[1:] else rows[0], rows


def _is_one_header(upper: Cells, lower: Cells) -> bool:
    if any(_is_number(cell) and not year_headed(cell) for cell in (*upper, *lower)):
        return False
    # A title has only its first cell.
    if not any(any_column_headed(c) or has_known_words(c) or split_year(c) for c in upper[1:]):
        return False
    pairs = list(zip_longest(upper, lower))
    if years := [above for above, below in pairs if year_headed(below)]:
        return any(map(is_blank, years[1:])) and not any(map(year_headed, upper))
    texts = [below for _, below in pairs[1:] if is_text(below)]
    has_no_name = not is_text(pairs[0][1]) and not is_text(
        next(below for above, below in pairs if not is_blank(above))
    )
    has_words = any(has_known_words(text) and not is_number_like(text) for text in texts)
    return has_words or (has_no_name and bool(texts))


def _is_number(cell: object) -> bool:
    """A unit such as `1000 ha` is none."""
    return is_number_like(cell) and not (isinstance(cell, str) and re.search(r"[a-z]{2}", cell))


def _joined(upper: Cells, lower: Cells) -> Iterator[object]:
    group = None
    for at, (above, below) in enumerate(zip_longest(upper, lower)):
        # A heading that is merged across several columns stands only in the first.
        group = group if is_blank(above) else above
        is_merged = is_blank(above) or (
            is_blank(cell_at(upper, at + 1)) and is_text(cell_at(lower, at + 1))
        )
        if not (is_text(below) or year_headed(below)):
            yield above
        else:
            yield below if group is None else _one_heading(group, below, is_merged)


def _one_heading(above: object, below: object, is_merged: bool) -> object:
    both = f"{above} {below}"
    first, second, joined = map(any_column_headed, (above, below, both))
    if first and first is (joined or second):
        return below if first is second and is_own_name(str(below), first) else above
    if joined and joined is not second:
        return both
    if second or (year_headed(below) and (not split_year(both) or (first and first.is_key))):
        return below
    if first and not is_merged and (first.is_key or _only_describes(str(below), str(above), first)):
        return above
    return both


def _only_describes(text: str, heading: str, column: Column) -> bool:
    """Whether `text` is the column's own unit, or a sentence with no other unit or class."""
    if text.strip("()[] ") == column.unit:
        return True
    is_long = len(text.split()) >= _LEAST_WORDS_OF_A_DESCRIPTION
    has_scale = re.search(r"\b1[ ,]?000|thousand|tuhat|tusen", text)
    new_words = words_in(text) - words_in(f"{column.name} {column.unit}")
    telling = UNIT_WORDS if is_own_name(heading, column) else UNIT_WORDS | CLASS_WORDS
    return is_long and not has_scale and not new_words & telling
