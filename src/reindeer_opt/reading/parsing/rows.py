"""The rows of data below a header, each as its columns and their cells."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import islice

from ...districts.names import tidy
from ..columns import DISTRICTS, NAME, YEAR, Column
from .cells import UnsavedFormula, is_blank, is_number_like, quoted
from .headers import Header
from .non_data_rows import (
    is_comment,
    is_decoration,
    is_header_of_years,
    is_row_of_units,
    is_total,
    looks_like_a_note,
    may_be_a_header,
)
from .parsed_table import ParsedTable
from .sheets import Cells, cell_at

DataRow = tuple[int, Sequence[Column], Cells]


def data_rows(parsed: ParsedTable, districts: Collection[str]) -> Iterator[DataRow]:
    """Each with its number. Years across the header come out as one row for each year.

    A row named like a total is kept if `districts`, in lower case, has that name.
    """
    header = parsed.header
    columns = list(header.columns.values())
    usual_length, measure_of = 0, cache(header.measure)
    for number, cells, picked in _rows_of_districts(parsed, districts):
        if parsed.sheet.separator:
            usual_length = usual_length or _usual_length(cells, header)
            _check_length(parsed, number, cells, usual_length)
        elif all(_is_unsaved(cell) or is_blank(cell) for cell in picked):
            parsed.add_fault(number, None, f"every cell holds a formula. {UnsavedFormula.ADVICE}")
            continue
        if not header.measured:
            yield number, columns, picked
            continue
        keys, label = picked[: len(columns)], header.label(cells)
        found = {at: measure for at in header.measured if (measure := measure_of(at, label))}
        if not found:
            message = f"{quoted(label)} is no column of {parsed.table.name}, so it is not read."
            parsed.warn(number, message)
        for at, (column, _) in found.items():
            if header.years:
                yield (
                    number,
                    [*columns, YEAR, column],
                    [*keys, header.years[at], cell_at(cells, at)],
                )
            else:
                yield number, [*columns, column], [*keys, cell_at(cells, at)]


def _rows_of_districts(
    parsed: ParsedTable, districts: Collection[str]
) -> Iterator[tuple[int, Cells, list[object]]]:
    """Each row's number, all its cells and those that are read, without notes and totals.

    The rows end with a fault where data follow a second header.
    """
    header, table = parsed.header, parsed.table
    positions = [*header.columns, *header.measured]
    columns = [*header.columns.values(), *[table.main] * len(header.measured)]
    keys = sum(column.is_key for column in columns)
    repeats_names = NAME in columns and table is not DISTRICTS
    names_a_total = cache(is_total)
    name_above, is_set_apart, second_header = None, False, None
    for number, cells in islice(enumerate(parsed.sheet.rows(), start=1), header.number, None):
        picked = [cell_at(cells, position) for position in positions]
        has_numbers = any(map(is_number_like, picked[keys:]))
        if (
            not any(cells)
            or cells in header.rows
            or is_comment(cells[0], picked, columns, table)
            or (not has_numbers and is_decoration(picked, columns, table))
        ):
            is_set_apart = True
            continue
        text = None if has_numbers else _lone_text(parsed, picked, keys, is_set_apart)
        if (header.years or not has_numbers) and (
            why := _as_header(header, cells, picked, keys, text is not None, districts)
        ):
            second_header = second_header or (number, why)
            continue
        # A name merged down its years, or set over them, stands only once.
        if repeats_names:
            if picked[0] != name_above and is_blank(picked[0]):
                picked[0] = name_above
            name_above = picked[0]
        is_set_apart = text is not None
        total = next(filter(names_a_total, picked[:keys]), None)
        if text is not None:
            if text.casefold() not in districts:
                parsed.warn(number, f"{quoted(text)} has no numbers, and is skipped as a note.")
        elif total and not _is_a_district(parsed, tidy(str(total)), picked, districts):
            parsed.warn(number, f"{quoted(total)} is taken for a row of totals and skipped.")
        elif second_header:
            parsed.add_fault(second_header[0], None, second_header[1])
            return
        else:
            yield number, cells, picked
    if second_header:
        parsed.warn(second_header[0], "looks like a header with no data below it, and is skipped.")


def _as_header(
    header: Header,
    cells: Cells,
    picked: Cells,
    keys: int,
    is_skipped: bool,
    districts: Collection[str],
) -> str | None:
    """The fault of a row that changes the meaning of the rows below it."""
    if keys and tidy(str(picked[0])).casefold() in districts:
        return None
    advice = "Put all rows under one header, or give each block a sheet or file of its own."
    if header.years and is_header_of_years(cells, header.table):
        years = [cell_at(cells, at) for at in header.years]
        is_same = list(map(str, years)) == [str(header.cells[at]) for at in header.years]
        return f"is a second header, with other {'headings' if is_same else 'years'}. {advice}"
    if any(map(is_number_like, picked[bool(keys) :])):
        return None
    if is_row_of_units(picked[keys:]):
        return "holds units, which belong in the header, as in 'Lichen pasture (km²)'."
    if may_be_a_header(header, picked[:keys], picked[keys:], is_skipped):
        return f"looks like a second header, which differs from row {header.number}. {advice}"
    return None


def _lone_text(parsed: ParsedTable, picked: Cells, keys: int, is_set_apart: bool) -> str | None:
    """The text of a row with no values, unless the row seems meant to have some."""
    if any(map(_is_unsaved, picked)):
        return None
    text = next(tidy(str(cell)) for cell in picked if not is_blank(cell))
    if parsed.table is DISTRICTS:
        is_lone = is_set_apart
    elif parsed.header.years:
        is_lone = all(map(is_blank, picked[keys:]))
    else:
        is_lone = not is_number_like(picked[keys - 1])
    return text if is_lone or looks_like_a_note(text) else None


def _is_a_district(
    parsed: ParsedTable, name: str, picked: Cells, districts: Collection[str]
) -> bool:
    """A row that gives every core column of a district is one, whatever its name."""
    if parsed.table is not DISTRICTS:
        return name.casefold() in districts
    core = picked[: len(DISTRICTS.core)]
    return parsed.header.has_core and all(map(is_number_like, core[2:])) and not is_blank(core[1])


def _usual_length(first: Cells, header: Header) -> int:
    """Some programs end each row with a separator. After an empty value it may be a slip."""
    width = len(header.cells)
    ends_empty = width - 1 in (*header.columns, *header.measured) and is_blank(
        cell_at(first, width - 1)
    )
    return width if ends_empty else max(len(first), width)


def _check_length(parsed: ParsedTable, number: int, cells: Cells, usual: int) -> None:
    width = len(parsed.header.cells)
    if len(cells) > usual or not all(map(is_blank, cells[width:])):
        parsed.add_fault(
            number,
            None,
            f"has {len(cells)} cells, but the header has {width}. A name or a number that "
            f"holds {parsed.sheet.separator!r} must be in double quotes.",
        )
    elif len(cells) < width and len(cells) <= max(
        [*parsed.header.measured, *parsed.header.columns]
    ):
        parsed.warn(
            number,
            f"has {len(cells)} cells, but the header has {width}. The last ones are taken to be "
            "missing. Is each value in its own column?",
            kind="short row",
        )


def _is_unsaved(cell: object) -> bool:
    return isinstance(cell, UnsavedFormula)
