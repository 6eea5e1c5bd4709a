"""Rows that hold no data of a district: comments, units, footnotes and totals."""

import re
from collections.abc import Sequence

from ...districts.names import tidy
from ..columns import NAME, Column, Table
from .cells import is_blank
from .headings import column_headed
from .marks import without_flag
from .sheets import Cells

_NOTE = re.compile(r"\(?\w\)|[*¹²³⁴-⁹]|\.\.|[–-] |.*[:=]|(\S+ ){5}")
_TOTAL = re.compile(
    r"(.* )?(total|totalt|yhteensä|yht|summa|sammanlagt|i alt|til sammen)( .*)?"
    r"|totals|sum|all|all districts|kaikki|koko poronhoitoalue|hela landet|hele landet"
    r"|mean|average|keskiarvo|keskimäärin|medel|medelvärde|genomsnitt|gjennomsnitt"
)


def is_comment(first: object, picked: Cells, columns: Sequence[Column], table: Table) -> bool:
    """Whether a row begins with `#` and stops short of the table's last columns."""
    if not (isinstance(first, str) and first.startswith("#")):
        return False
    extras = {NAME.name, *(column.name for column in table.extras)}
    core = [cell for cell, column in zip(picked, columns, strict=True) if column.name not in extras]
    return all(map(is_blank, core[-2:] or picked[1:]))


def is_decoration(picked: Cells, columns: Sequence[Column], table: Table) -> bool:
    """Whether a row is empty, the header again or a row of the columns' units."""
    return all(
        is_blank(cell)
        or column_headed(table, cell) is column
        or str(cell).strip("()[]-–=` ") in (column.unit, "")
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
