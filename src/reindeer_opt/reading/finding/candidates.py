"""A file or a sheet, and the header that it has for each table."""

from collections.abc import Callable
from typing import NamedTuple

from ..columns import COUNTS, DISTRICTS, TABLES, YEAR, Table
from ..parsing.headers import Header, find_header, find_years_across
from ..parsing.headings import column_headed, has_words_of, is_other_name, simplified
from ..parsing.sheets import Sheet


class Candidate(NamedTuple):
    """A file or a sheet."""

    label: str
    name: str
    open: Callable[[], Sheet]

    def is_named(self, name: str) -> bool:
        """Whether it has that English name."""
        return simplified(self.name) == simplified(name)

    def is_called(self, table: Table) -> bool:
        """Whether its name means that table, in any language."""
        return is_other_name(self.name, table.name) or has_words_of(self.name, table)


def tables_in(sheet: Sheet) -> list[Table]:
    """The tables of which the sheet has a column other than the district and the year."""
    return [table for table in TABLES if _by_columns(sheet, table, is_named=False)]


def header_for(sheet: Sheet, table: Table, is_named: bool = False) -> Header | None:
    """A header under which the sheet gives some values of `table`."""
    header = _by_columns(sheet, table, is_named) or find_years_across(sheet, table, is_named)
    return header if header and header.value_names else None


def _by_columns(sheet: Sheet, table: Table, is_named: bool) -> Header | None:
    header = find_header(sheet, table, is_named)
    if header is None or not header.value_names:
        return None
    has_area = any(map(_is_area, header.cells))
    has_years = any(column_headed(COUNTS, cell) is YEAR for cell in header.cells)
    if table is DISTRICTS:
        return header if has_area or not has_years else None
    # The feed is a column of two tables.
    is_district_row = has_area and table.main.name not in header.names
    return header if has_years and not is_district_row else None


def _is_area(heading: object) -> bool:
    column = column_headed(DISTRICTS, heading)
    return column is not None and column.name == DISTRICTS.main.name
