"""The rows of data below a header, each as its columns and their cells."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import islice

from ...districts.names import tidy
from ..columns import DISTRICTS, NAME, YEAR, Column
from .cells import UnsavedFormula, is_blank, is_number_like, quoted
from .headers import Header
from .headings import column_headed
from .non_data_rows import is_comment, is_decoration, is_total, looks_like_a_note
from .parsed_table import ParsedTable
from .sheets import Cells

DataRow = tuple[int, Sequence[Column], Cells]


def data_rows(reading: ParsedTable, districts: Collection[str]) -> Iterator[DataRow]:
    """Each with its number. Years across the header come out as one row for each year.

    A row named like a total is kept if `districts`, in lower case, has that name.
    """
    header = reading.header
    columns = list(header.columns.values())
    usual_length = 0
    for number, cells, picked in _rows_of_districts(reading, districts):
        if reading.sheet.separator:
            usual_length = usual_length or _usual_length(cells, header)
            _check_length(reading, number, cells, usual_length)
        elif all(_is_unsaved(cell) or is_blank(cell) for cell in picked):
            reading.add_fault(number, None, f"every cell holds a formula. {UnsavedFormula.ADVICE}")
            continue
        if not header.years:
            yield number, columns, picked
        elif measure := _measure(reading, number, cells):
            name, values = picked[: len(columns)], picked[len(columns) :]
            for position, cell in zip(header.years, values, strict=True):
                yield number, [*columns, YEAR, measure], [*name, header.cells[position], cell]


def _measure(reading: ParsedTable, number: int, cells: Cells) -> Column | None:
    if (position := reading.header.measure_at) is None:
        return reading.header.measures[0]
    label = _at(cells, position)
    if (column := column_headed(reading.table, label)) not in (None, NAME, YEAR):
        return column
    reading.warn(
        number, f"{quoted(label)} is no column of {reading.table.name}, so it is not read."
    )
    return None


def _rows_of_districts(
    reading: ParsedTable, districts: Collection[str]
) -> Iterator[tuple[int, Cells, list[object]]]:
    """Each row's number, all its cells and those that are read, without notes and totals."""
    header, table = reading.header, reading.table
    positions = [*header.columns, *header.years]
    columns = [*header.columns.values(), *[table.main] * len(header.years)]
    labels = sum(column in (NAME, YEAR) for column in columns)
    repeats_names = NAME in columns and table is not DISTRICTS
    names_a_total = cache(is_total)
    name_above, is_set_apart = None, False
    for number, cells in islice(enumerate(reading.sheet.rows(), start=1), header.number, None):
        picked = [_at(cells, position) for position in positions]
        has_numbers = any(map(is_number_like, picked[labels:]))
        if (
            not any(cells)
            or cells == header.cells
            or is_comment(cells[0], picked, columns, table)
            or (not has_numbers and is_decoration(picked, columns, table))
        ):
            is_set_apart = True
            continue
        text = None if has_numbers else _lone_text(reading, picked, labels, is_set_apart)
        # A name merged down its years, or set over them, stands only once.
        if repeats_names:
            if picked[0] != name_above and is_blank(picked[0]):
                picked[0] = name_above
            name_above = picked[0]
        is_set_apart = text is not None
        total = next(filter(names_a_total, picked[:labels]), None)
        if text is not None:
            if text.casefold() not in districts:
                reading.warn(number, f"{quoted(text)} has no numbers, and is skipped as a note.")
        elif total and not _is_a_district(reading, tidy(str(total)), picked, districts):
            reading.warn(number, f"{quoted(total)} is taken for a row of totals and skipped.")
        else:
            yield number, cells, picked


def _lone_text(reading: ParsedTable, picked: Cells, labels: int, is_set_apart: bool) -> str | None:
    """The text of a row with no values, unless the row seems meant to have some."""
    if any(map(_is_unsaved, picked)):
        return None
    text = next(tidy(str(cell)) for cell in picked if not is_blank(cell))
    if reading.table is DISTRICTS:
        is_lone = is_set_apart
    elif reading.header.years:
        is_lone = all(map(is_blank, picked[labels:]))
    else:
        is_lone = not is_number_like(picked[labels - 1])
    return text if is_lone or looks_like_a_note(text) else None


def _is_a_district(
    reading: ParsedTable, name: str, picked: Cells, districts: Collection[str]
) -> bool:
    """A row that gives every core column of a district is one, whatever its name."""
    if reading.table is not DISTRICTS:
        return name.casefold() in districts
    core = picked[: len(DISTRICTS.core)]
    has_core = reading.header.names >= {column.name for column in DISTRICTS.core}
    return has_core and all(map(is_number_like, core[2:])) and not is_blank(core[1])


def _usual_length(first: Cells, header: Header) -> int:
    """Some programs end each row with a separator. After an empty value it may be a slip."""
    width = len(header.cells)
    ends_empty = width - 1 in (*header.columns, *header.years) and is_blank(_at(first, width - 1))
    return width if ends_empty else max(len(first), width)


def _check_length(reading: ParsedTable, number: int, cells: Cells, usual: int) -> None:
    width = len(reading.header.cells)
    if len(cells) > usual or not all(map(is_blank, cells[width:])):
        reading.add_fault(
            number,
            None,
            f"has {len(cells)} cells, but the header has {width}. A name or a number that "
            f"holds {reading.sheet.separator!r} must be in double quotes.",
        )
    elif len(cells) < width and len(cells) <= max(reading.header.years | reading.header.columns):
        reading.warn(
            number,
            f"has {len(cells)} cells, but the header has {width}. The last ones are taken to be "
            "missing. Is each value in its own column?",
            kind="short row",
        )


def _at(cells: Cells, position: int) -> object:
    return cells[position] if position < len(cells) else None


def _is_unsaved(cell: object) -> bool:
    return isinstance(cell, UnsavedFormula)
