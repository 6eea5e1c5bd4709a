"""Read district data from a user's files, listing all faults together."""

from collections.abc import Iterator
from os import PathLike

from ..districts.records import Dataset
from ..errors import InputError
from ..shipped import shipped_path
from ..text_files import expanded
from .checking.plausibility import warnings_about
from .checking.validate_dataset import checked_dataset
from .columns import DISTRICTS, NAME, STRUCTURE
from .finding.files import find_tables
from .finding.inventory import SheetInventory
from .parsing.cells import quoted
from .parsing.joining import JoinedTables
from .parsing.parsed_table import LimitError, ParsedTable
from .parsing.values import decide_numbers, read_rows
from .settings import read_settings

# The extra columns that take the place of a core column's value or of a parameter's.
_OVERRIDING = {
    *("meat_price_eur_kg", "feed_price_eur_kg", "subsidy_eur_per_reindeer"),
    *("feeding_kg_per_reindeer", "count_is_complete"),
    *(column.name for column in STRUCTURE),
}


def read_districts(data: str | PathLike[str] | Dataset | None = None) -> Dataset:
    """Read and check district data. The `InputError` lists every fault with its row and column.

    Whatever is suspect or not read is in the dataset's `warnings`, and background in its `notes`.

    Arguments:
        data: A folder of CSV or TSV files, an xlsx workbook, or one file with the districts
            table. None gives the 20 Finnish districts, and a `Dataset` is only checked.
    """
    if isinstance(data, Dataset):
        return checked_dataset(data)
    if not isinstance(data, str | PathLike | None):
        raise InputError(f"data must be a path or a Dataset, not a {type(data).__name__}.")
    path = shipped_path("data/herding_districts") if data is None else expanded(data)
    with find_tables(path) as found:
        tables = _read_tables(found)
        rows = tables[0].rows if tables and tables[0].table is DISTRICTS else []
        names = [row.values[NAME.name] for row in rows if NAME.name in row.values]
        settings = read_settings(found.settings, names)
    for parsed in tables:
        # Files with another separator come from another program, which proves nothing here.
        alike = [each for each in tables if each.sheet.separator == parsed.sheet.separator]
        decide_numbers(parsed, set().union(*(each.decimal_marks for each in alike)))
    joined = JoinedTables(tables)
    if left_out := [each for each in tables if each.is_optional and each.faults]:
        found.warnings += [f"Left out {_sheet_and_fault(each)}" for each in left_out]
        tables = [each for each in tables if each not in left_out]
        joined = JoinedTables(tables)
    faults = [*found.faults, *(fault for each in tables for fault in each.messages())]
    if faults or settings.faults:
        raise InputError(*faults, *settings.faults)
    districts = joined.districts()
    in_use = [note for each in tables for note in _columns_in_use(each)]
    warnings = (
        *found.warnings,
        *(warning for each in tables for warning in each.warnings()),
        *settings.warnings,
        *joined.absences(districts),
        *warnings_about(districts, joined.cell),
        *(text for text, is_warning in in_use if is_warning),
    )
    notes = tuple(text for text, is_warning in in_use if not is_warning)
    return Dataset(districts, warnings, settings.as_mappings(), notes)


def _read_tables(found: SheetInventory) -> list[ParsedTable]:
    tables: list[ParsedTable] = []
    names: set[str] = set()
    for parsed in found.tables:
        try:
            read_rows(parsed, names)
        except InputError as error:
            if parsed.is_optional:
                found.warnings.append(f"Left out {error.faults[-1]}")
            elif isinstance(error, LimitError):
                earlier = [fault for each in tables for fault in each.messages()]
                raise InputError(*found.faults, *earlier, *error.faults) from None
            else:
                found.faults.extend(error.faults)
            continue
        tables.append(parsed)
        if parsed.table is DISTRICTS:
            names |= {row.values.get(NAME.name, "").casefold() for row in parsed.rows}
    return tables


def _sheet_and_fault(parsed: ParsedTable) -> str:
    fault = parsed.messages()[0].removeprefix(f"{parsed.sheet.place}, ")
    return f"{parsed.sheet.place}, because of {fault}"


def _columns_in_use(parsed: ParsedTable) -> Iterator[tuple[str, bool]]:
    """A note on the columns that a user may not expect to be read, and whether it is a warning."""
    header, place = parsed.header, parsed.sheet.place
    written = header.headings | {c.name: header.cells[at] for at, c in header.columns.items()}
    if pairs := [
        f"{quoted(written[name])} as {name}" for name in written if name in header.by_words
    ]:
        yield f"{place}: read {', '.join(pairs)}.", False
    extras = [each.name for each in parsed.table.extras if each.name in header.names]
    used = [name for name in extras if any(name in row.values for row in parsed.rows)]
    # A table with every core value is whole without them, so they may be there only for the record.
    core = {column.name for column in parsed.table.core}
    overriding = [name for name in used if name in _OVERRIDING]
    if not all(core <= row.values.keys() for row in parsed.rows if overriding):
        overriding = []
    if overriding:
        yield f"{place}: results use {', '.join(overriding)} in place of the usual values.", True
    if others := [name for name in used if name not in overriding]:
        yield f"{place}: these optional columns are used: {', '.join(others)}.", False
