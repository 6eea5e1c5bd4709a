"""Find a table's header in a sheet, with the years down a column or across the header."""

from dataclasses import dataclass, field

from ..columns import DISTRICTS, NAME, YEAR, Column, Table
from .cells import is_blank, is_number_like
from .headings import column_headed, is_heading, is_own_name, year_headed
from .sheets import Cells, Sheet


@dataclass(frozen=True)
class Header:
    """A header row and its number."""

    number: int
    cells: Cells
    columns: dict[int, Column]
    """By position, in the table's order."""
    years: dict[int, int] = field(default_factory=dict)
    """By position, where the years run across."""
    measures: tuple[Column, ...] = ()
    """The columns whose values stand under those years."""
    measure_at: int | None = None
    """The position at which each row names its measure."""

    @property
    def names(self) -> set[str]:
        """Of the columns that the sheet gives."""
        return {column.name for column in (*self.columns.values(), *self.measures)}

    @property
    def value_names(self) -> set[str]:
        """The same without the district and the year."""
        return self.names - {NAME.name, YEAR.name}


def find_header(sheet: Sheet, table: Table) -> Header | None:
    """The first of the top rows that names the most of the table's columns, and two at least."""
    best = Header(0, (), {})
    for number, cells in enumerate(sheet.top, start=1):
        header = Header(number, cells, _columns_in(cells, table))
        if len(header.names) > len(best.names):
            best = header
        if header.names >= {column.name for column in table.core}:
            break
    return best if len(best.names) >= 2 else None


def _columns_in(cells: Cells, table: Table) -> dict[int, Column]:
    found = {at: column for at, cell in enumerate(cells) if (column := column_headed(table, cell))}
    own = {at: column.name for at, column in found.items() if is_own_name(cells[at], column)}
    order = [column.name for column in table.columns]
    kept = [pair for pair in found.items() if pair[0] in own or pair[1].name not in own.values()]
    return dict(sorted(kept, key=lambda pair: order.index(pair[1].name)))


def find_years_across(sheet: Sheet, table: Table, sheet_name: str) -> Header | None:
    """A header of years. What stands under them is named by each row, a title or the sheet."""
    for number, cells in enumerate(() if table is DISTRICTS else sheet.top, start=1):
        if not (years := _years_in(cells, table)):
            continue
        labels, below = [at for at in range(len(cells)) if at not in years], sheet.top[number:]
        measure_at = next((at for at in labels if _measures(table, _down(below, at))), None)
        named = [at for at in labels if column_headed(table, cells[at]) is NAME]
        name_at = named or [
            at for at in range(min(years)) if at != measure_at and any(_down(below, at))
        ]
        if measure_at is not None:
            measures = _measures(table, _down(below, measure_at))
        else:
            titles = [cell for row in sheet.top[:number] for cell in row]
            measures = _measures(table, [*titles, sheet_name])[:1]
        return Header(number, cells, dict.fromkeys(name_at[:1], NAME), years, measures, measure_at)
    return None


def _years_in(cells: Cells, table: Table) -> dict[int, int]:
    """The years of a row that is a header of years, and not a row of data."""
    years = {at: year for at, cell in enumerate(cells) if (year := year_headed(cell))}
    others = [cell for at, cell in enumerate(cells) if at not in years and not is_blank(cell)]
    if any(is_number_like(cell) or column_headed(table, cell) is YEAR for cell in others):
        return {}
    is_labelled = any(is_heading(str(cell)) for cell in others)
    return years if len(years) >= (1 if is_labelled else 3 if others else 2) else {}


def _down(rows: list[Cells], position: int) -> Cells:
    return [row[position] for row in rows if position < len(row)]


def _measures(table: Table, cells: Cells) -> tuple[Column, ...]:
    columns = (column_headed(table, cell) for cell in cells)
    return tuple(dict.fromkeys(each for each in columns if each and each not in (NAME, YEAR)))
