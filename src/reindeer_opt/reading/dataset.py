"""Read district data from a user's files, listing all faults together."""

from os import PathLike
from pathlib import Path

from ..districts.records import Dataset
from ..errors import InputError
from ..shipped import shipped_path
from .checking.plausibility import warnings_about
from .checking.validate_dataset import checked_dataset
from .columns import DISTRICTS, NAME
from .finding.files import find_tables
from .finding.inventory import SheetInventory
from .parsing.joining import Joined
from .parsing.parsed_table import LimitError, ParsedTable
from .parsing.values import decide_numbers, read_rows


def read_districts(data: str | PathLike[str] | Dataset | None = None) -> Dataset:
    """Read and check a folder of CSV or TSV files, an xlsx workbook, or the district table alone.

    None gives the 20 Finnish districts, and a `Dataset` is only checked. The `InputError` lists
    every fault with its file, row and column. Whatever is suspect or not read is in `warnings`.
    """
    if isinstance(data, Dataset):
        return checked_dataset(data)
    if not isinstance(data, str | PathLike | None):
        raise InputError(f"data must be a path or a Dataset, not a {type(data).__name__}.")
    with find_tables(
        shipped_path("data/herding_districts") if data is None else Path(data)
    ) as found:
        readings = _read_tables(found)
    for reading in readings:
        # Files with another separator come from another program, which proves nothing here.
        alike = [each for each in readings if each.sheet.separator == reading.sheet.separator]
        decide_numbers(reading, set().union(*(each.decimal_marks for each in alike)))
    joined = Joined(readings)
    if faults := [*found.faults, *(fault for each in readings for fault in each.messages())]:
        raise InputError(*faults)
    districts = joined.districts()
    warnings = (
        *found.warnings,
        *(warning for each in readings for warning in each.warnings()),
        *joined.absences(districts),
        *warnings_about(districts, joined.cell),
    )
    return Dataset(districts, warnings)


def _read_tables(found: SheetInventory) -> list[ParsedTable]:
    readings: list[ParsedTable] = []
    names: set[str] = set()
    for reading in found.readings:
        try:
            read_rows(reading, names)
        except LimitError as error:
            earlier = [fault for each in readings for fault in each.messages()]
            raise InputError(*found.faults, *earlier, *error.faults) from None
        except InputError as error:
            found.faults.extend(error.faults)
            continue
        readings.append(reading)
        if reading.table is DISTRICTS:
            names |= {row.values.get(NAME.name, "").casefold() for row in reading.rows}
    return readings
