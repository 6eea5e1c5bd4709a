"""Name the headings that are not read, and what they may have meant."""

from collections.abc import Iterator
from difflib import get_close_matches

from ..columns import NAME, TABLES, YEAR
from ..parsing.cells import is_blank, quoted
from ..parsing.headings import column_headed, simplified
from ..parsing.parsed_table import ParsedTable
from ..parsing.sheets import Sheet

_REMARKS = {"note", "notes", "comment", "comments", "huom", "huomautus", "anmärkning", "merknad"}


def unread_columns(readings: list[ParsedTable]) -> Iterator[str]:
    """A warning for each sheet that has columns which no table takes, other than remarks."""
    for place in dict.fromkeys(each.sheet.place for each in readings):
        alike = [each for each in readings if each.sheet.place == place]
        spare = [each for each in spare_headings(alike) if simplified(each) not in _REMARKS]
        if spare:
            hints = "".join(_hint(heading, alike[0]) for heading in spare[:10])
            row = alike[0].place(alike[0].header.number)
            yield f"{row}: these columns are not read: {listed(spare)}.{hints}"


def spare_headings(readings: list[ParsedTable]) -> Iterator[str]:
    """Those that none of the readings of one sheet uses."""
    headers = [each.header for each in readings]
    used = {at for each in headers for at in (*each.columns, *each.years, each.measure_at)}
    for position, cell in enumerate(headers[0].cells):
        if position not in used and isinstance(cell, str | int | float) and not is_blank(cell):
            yield str(cell)


def _hint(heading: str, reading: ParsedTable) -> str:
    homes = [table for table in TABLES if column_headed(table, heading) not in (None, NAME, YEAR)]
    if homes and reading.table not in homes:
        return f" {quoted(heading)} belongs in {homes[0].name}."
    absent = [each.name for each in reading.table.columns if each.name not in reading.header.names]
    nearest = get_close_matches(heading.casefold(), absent, n=1, cutoff=0.6)
    return f" Is {quoted(heading)} {nearest[0]}?" if nearest else ""


def top_in_words(sheet: Sheet) -> str:
    """A sentence that quotes the likeliest header of a sheet in which none was found."""
    rows = ([str(cell) for cell in row if not is_blank(cell)] for row in sheet.top[:5])
    fullest = max(rows, key=len, default=[])
    return f" Its top has {listed(fullest)}." if fullest else ""


def listed(texts: list[str]) -> str:
    """The first of `texts`, quoted."""
    return ", ".join(map(quoted, texts[:15])) + (", …" if texts[15:] else "")
