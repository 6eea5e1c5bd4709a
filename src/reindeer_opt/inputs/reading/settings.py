"""Read a table of settings: parameter values, some of which have a year or a district."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from ...errors import InputError, unknown_name
from ...runs.storage.migration import REMOVED_PARAMETERS
from ..columns import COUNTS, DISTRICTS, NAME, YEAR, YES_OR_NO, Column
from ..names import tidy
from ..parameters.reindeer import default_parameters
from ..parameters.table import Parameter
from .cells import (
    Cells,
    Percentage,
    Undecided,
    UnsavedFormula,
    cell_at,
    is_blank,
    is_comment,
    is_number_like,
    parse_cell,
    quoted,
)
from .headers import is_remark
from .headings import column_name, own_part, simplified, words_in
from .joining import JoinedTables
from .report import Report, SheetReport
from .sheets import Sheet
from .words import SETTINGS, SETTINGS_COLUMNS, SETTINGS_NAMES, UNIT_WORDS

MOST_SETTINGS = 1000
_COLUMNS = {
    simplified(text): name for name, others in SETTINGS_COLUMNS.items() for text in (name, *others)
}
_PLAIN_NAMES = {simplified(text): name for name, texts in SETTINGS.items() for text in texts}
# With one of these headings, a sheet is surely meant for this program.
_TEMPLATE_MARKS = (simplified("from_year"), simplified(SETTINGS_COLUMNS["from_year"][0]))
_POSITION = re.compile(r"\[\d+\]$|\.\d+$")


def is_in_percent(parameter: Parameter) -> bool:
    """Whether a setting that is named in plain words is given as 2 for 2%, and not as 0.02."""
    return parameter.unit.startswith(("fraction", "ratio"))


def find_settings(sheets: list[Sheet], report: Report) -> list[Sheet]:
    """The sheets of settings. They must be so named, as a like one may only be a what-if."""
    named = [sheet for sheet in sheets if simplified(sheet.name) in SETTINGS_NAMES]
    exported = [sheet for sheet in sheets if simplified(own_part(sheet.name)) in SETTINGS_NAMES]
    if not named and len(exported) == 1:
        named = exported
    found = []
    for sheet in sheets:
        with suppress(InputError):  # It is then named among the sheets that are not read.
            why = _why_not_settings(sheet) if sheet in named else None
            if sheet not in named and _header(sheet):
                why = f"to have it read, name it settings{'.csv' if sheet.separator else ''}."
            if why:
                report.passed_over[sheet] = why
            elif sheet in named:
                found.append(sheet)
    return found


def _why_not_settings(sheet: Sheet) -> str | None:
    """A sheet with the name of a settings table may be any list of the user's."""
    header = _header(sheet)
    if sheet.is_hidden or not header:
        formulas = [cell for row in sheet.top for cell in row if isinstance(cell, UnsavedFormula)]
        advice = f" Its {formulas[0].located}" if formulas else ""
        return f"a table of settings needs the columns setting and value.{advice}"
    # It is ours if it has the template's heading, a parameter's dotted name or nothing unknown.
    rows = [row for _, row in _rows(sheet, header) if not is_blank(row["value"])]
    names = [tidy(str(row["setting"])) for row in rows if isinstance(row["setting"], str | None)]
    unknown = [name for name in names if not _parameter(name)]
    is_marked = any(simplified(str(cell)) in _TEMPLATE_MARKS for cell in sheet.top[header - 1])
    is_dotted = any(name in default_parameters() or name in REMOVED_PARAMETERS for name in names)
    if unknown and not (is_marked or is_dotted):
        return f"{quoted(unknown[0])} is no setting here. `template` lists the usual ones."
    return None


def read_settings(
    sheets: list[Sheet], joined: JoinedTables, report: Report
) -> tuple[dict[str, Any], ...]:
    """Groups of values by name, in the order they apply, with any `from_year` and `district`."""
    groups: dict[tuple[int | None, str | None], dict[str, Any]] = {}
    places: dict[tuple[object, ...], str] = {}
    for sheet in sheets:
        said, header = SheetReport(sheet), _header(sheet)
        _check_header(said, header)
        for count, (number, row) in enumerate(_rows(sheet, header), start=1):
            place = f"row {number} of {sheet.label}" if len(sheets) > 1 else f"row {number}"
            if count > MOST_SETTINGS:
                said.add_fault(number, f"over the limit of {MOST_SETTINGS:,} settings.")
                break
            try:
                name, year, value = _setting(row, sheet)
                district = _district(row[NAME], joined)
                earlier = places.setdefault((name, year, district), place)
                if earlier != place:
                    when = "" if year is None else f" from {year}"
                    raise InputError(f"{name} is given twice{when}: here and in {earlier}.")
                groups.setdefault((year, district), {})[name] = value
            except InputError as error:
                said.add_fault(number, " ".join(error.faults))
            if number in sheet.hidden_rows:
                said.warn("hidden", number, "this row is hidden, but is used.")
        report.faults += said.messages()
        report.notes += said.notes
        if simplified(sheet.name) not in SETTINGS_NAMES:
            report.guesses.append(f"{sheet.label} as the settings")
    order = sorted(groups, key=lambda key: (key[0] is not None, key[0], key[1] or ""))
    return tuple(
        ({} if year is None else {"from_year": year})
        | ({} if district is None else {NAME: district})
        | groups[year, district]
        for year, district in order
    )


def _header(sheet: Sheet) -> int:
    """The number of the header's row, or 0 if there is none."""
    rows = enumerate(map(_names, sheet.top), start=1)
    return next((number for number, names in rows if {"setting", "value"} <= set(names)), 0)


def _names(cells: Cells) -> list[str | None]:
    return [NAME if column_name(c) == NAME else _COLUMNS.get(simplified(str(c))) for c in cells]


def _check_header(said: SheetReport, number: int) -> None:
    cells = said.sheet.top[number - 1]
    names = _names(cells)
    for at, (cell, name) in enumerate(zip(cells, names, strict=True)):
        if isinstance(cell, UnsavedFormula):
            said.add_fault(number, f"the heading in {cell.located}")
        elif name in names[:at] and name in ("value", "from_year", NAME):
            said.add_fault(number, f"the column {name} is repeated. Keep one.")
        elif not name and "year" in words_in(cell):
            said.add_fault(number, f"a setting's year goes under from_year, not {quoted(cell)}.")
        elif not name and not is_blank(cell) and not is_remark(cell):
            message = f"the column {quoted(cell)} is not read."
            said.warn("unread column", number, message)


def _rows(sheet: Sheet, header: int) -> Iterator[tuple[int, dict[Any, Any]]]:
    """The rows with a value or a year of their own, with their cells by column."""
    top, unmerged = sheet.top[header - 1], dict(sheet.rows_below(header, ()))
    names = _names(top)

    def by_name(cells: Cells) -> dict[Any, Any]:
        row = {name: cell_at(cells, names.index(name)) for name in names}
        return dict.fromkeys(SETTINGS_COLUMNS) | row | {"beyond header": cells[len(top) :]}

    for number, cells in sheet.rows_below(header, range(len(top))):
        if cells and cells != top and not is_comment(cells[0]):
            row = by_name(cells)
            # A year that is merged over a block of rows does not make its empty rows settings.
            if not is_blank(row["value"]) or not is_blank(by_name(unmerged[number])["from_year"]):
                yield number, row


def _district(cell: object, joined: JoinedTables) -> str | None:
    if is_blank(cell) or not joined.names:
        return None
    written = str(parse_cell(cell, DISTRICTS[NAME], set()))
    if len(joined.alike(written)) != 1:
        raise InputError(unknown_name("district", written, joined.names.values()))
    return joined.alike(written)[0]


def _parameter(written: str) -> Parameter | None:
    name = _PLAIN_NAMES.get(simplified(written)) or _POSITION.sub("", written.casefold())
    return default_parameters().entries.get(name)


def _setting(row: dict[str, Any], sheet: Sheet) -> tuple[str, int | None, Any]:
    if sheet.separator and not all(map(is_blank, row["beyond header"])):
        raise InputError(
            f"has more cells than the header. A value that holds {sheet.separator!r} must be in "
            "double quotes."
        )
    for name in ("setting", "value", "unit", "from_year"):
        if isinstance(row[name], UnsavedFormula):
            raise InputError(row[name].located)
    if is_blank(row["setting"]):
        raise InputError("the setting's name is empty.")
    written = tidy(str(row["setting"]))
    if written.casefold() in REMOVED_PARAMETERS:  # The run leaves it out, and says why.
        return written.casefold(), _year(row, sheet), str(row["value"])
    if not (parameter := _parameter(written)):
        plain = [text for texts in SETTINGS.values() for text in texts]
        raise InputError(unknown_name("setting", written[:80], [*plain, *default_parameters()]))
    is_plain = simplified(written) in _PLAIN_NAMES
    name = parameter.name if is_plain else written.casefold()
    year = _year(row, sheet)
    if year is not None and parameter.whole_run:
        raise InputError(f"{quoted(written)} is the same for a whole run. Leave its year empty.")
    # A share is in percent if it is named in plain words, or if the row's unit says so.
    stated = words_in(str(row["unit"] or "")) & UNIT_WORDS - {"/reindeer"}
    in_percent = is_in_percent(parameter) and (is_plain or "pct" in stated)
    allowed = words_in(parameter.unit) | ({"pct"} if in_percent else set())
    if not stated <= allowed or (is_number_like(row["unit"]) and row["unit"] != parameter.unit):
        raise InputError(
            f"{quoted(written)} must be in {parameter.unit}, not {quoted(row['unit'])}."
        )
    value = _value(row["value"], parameter, in_percent, sheet, quoted(written))
    checked = default_parameters().with_values({name: value})
    return name, year, checked.get(name, value)


def _year(row: dict[str, Any], sheet: Sheet) -> Any:
    cell = row["from_year"]
    return None if is_blank(cell) else _cell(cell, COUNTS[YEAR], sheet, "the year")


def _value(cell: Any, parameter: Parameter, in_percent: bool, sheet: Sheet, what: str) -> Any:
    if not is_blank(cell) and (parameter.choices or isinstance(parameter.value, tuple)):
        return cell.fraction if isinstance(cell, Percentage) else cell
    if parameter.range is None:
        return _cell(cell, _column(parameter, YES_OR_NO), sheet, what)
    if parameter.optional and str(cell).strip().casefold() == "none":
        return None
    has_sign = isinstance(cell, Percentage) or "%" in str(cell)
    if not (in_percent or (has_sign and is_in_percent(parameter))):
        unit = "%" if parameter.unit.startswith("%") else parameter.unit
        return _cell(cell, _column(parameter, unit, parameter.range), sheet, what)
    low, high = (round(100 * end, 9) for end in parameter.range)
    percent = _cell(cell, _column(parameter, "%", (low, high)), sheet, what)
    # A factor may well be 1 or 2, but an interest rate is never 100%.
    if not has_sign and 0 < percent <= min(parameter.range[1], 2):
        raise InputError(
            f"{what} is in percent, and {percent:g} is ambiguous. Write {100 * percent:g} % or "
            f"{percent:g} %, with the sign."
        )
    return float(Decimal(repr(percent)) / 100)


def _column(parameter: Parameter, unit: str, limits: tuple[float, float] | None = None) -> Column:
    """A setting's value is parsed like a cell of this column."""
    return Column(parameter.name, parameter.meaning, unit, (), "", range=limits)


def _cell(cell: Any, column: Column, sheet: Sheet, what: str) -> Any:
    try:
        value = parse_cell(cell, column, set())
        if isinstance(value, Undecided):
            return value.decide(column, set(), point_is_usual=sheet.separator != ";")
        return value
    except InputError as error:
        raise InputError(f"{what} {error}") from None
