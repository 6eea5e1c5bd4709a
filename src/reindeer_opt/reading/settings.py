"""Read a table of settings: parameter values, some of which apply from a given year."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from ..districts.columns import COUNTS, DISTRICTS, NAME, YEAR, YES_OR_NO, Column
from ..districts.names import name_key, tidy
from ..errors import InputError, unknown_name
from ..notes import Kind, Note
from ..parameters.reindeer import default_parameters
from ..parameters.table import Parameter
from .cells import (
    Percentage,
    Undecided,
    UnsavedFormula,
    is_blank,
    is_number_like,
    parse_cell,
    quoted,
)
from .headers import is_remark
from .headings import column_name, own_part, simplified, words_in
from .sheets import Cells, Sheet, cell_at
from .words import SETTINGS, SETTINGS_COLUMNS, SETTINGS_NAMES, UNIT_WORDS

MOST_SETTINGS = 1000
_COLUMNS = {
    simplified(text): name for name, others in SETTINGS_COLUMNS.items() for text in (name, *others)
}
_PLAIN_NAMES = {simplified(text): name for name, texts in SETTINGS.items() for text in texts}
# With one of these headings, a sheet is surely meant for this program.
_TEMPLATE_MARKS = (simplified("from_year"), simplified(SETTINGS_COLUMNS["from_year"][0]))
_POSITION = re.compile(r"\[\d+\]$|\.\d+$")


@dataclass
class Settings:
    """What the settings tables gave."""

    groups: dict[tuple[int | None, str | None], dict[str, Any]] = field(default_factory=dict)
    """Values by parameter name, under their year and district. None is the start, or all."""
    faults: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)

    def as_mappings(self) -> tuple[dict[str, Any], ...]:
        """Those from the start, and then the changes in order of year, each with `from_year`."""
        order = sorted(self.groups, key=lambda key: (key[0] is not None, key[0], key[1] or ""))
        return tuple(
            ({} if year is None else {"from_year": year})
            | ({} if district is None else {"district": district})
            | self.groups[year, district]
            for year, district in order
        )


def is_in_percent(parameter: Parameter) -> bool:
    """Whether a setting that is named in plain words is given as 2 for 2%, and not as 0.02."""
    return parameter.unit.startswith(("fraction", "ratio"))


def find_settings(sheets: list[Sheet]) -> tuple[list[Sheet], dict[Sheet, str]]:
    """The sheets of settings, and why each other one that might be taken for such is not read.

    Settings change every result, so a sheet must have their name. Another may be a what-if.
    """
    named = [sheet for sheet in sheets if simplified(sheet.name) in SETTINGS_NAMES]
    exported = [sheet for sheet in sheets if simplified(own_part(sheet.name)) in SETTINGS_NAMES]
    named = named or (exported if len(exported) == 1 else [])
    found, reasons = list[Sheet](), dict[Sheet, str]()
    for sheet in sheets:
        with suppress(InputError):  # It is then named among the sheets that are not read.
            if sheet in named:
                why = _why_not_settings(sheet)
                found += [] if why else [sheet]
                reasons |= {sheet: why} if why else {}
            elif _header(sheet):
                name = "settings.csv" if sheet.separator else "settings"
                reasons[sheet] = f"to have it read as the settings, name it {name}."
    return found, reasons


def _why_not_settings(sheet: Sheet) -> str | None:
    """A sheet with the name of a settings table may be any list of the user's."""
    header = _header(sheet)
    if sheet.is_hidden:
        return "it is hidden."
    if not header:
        formulas = [cell for row in sheet.top for cell in row if isinstance(cell, UnsavedFormula)]
        advice = f" Its {formulas[0].located}" if formulas else ""
        return f"a table of settings needs the columns setting and value.{advice}"
    rows = [row for _, row in _rows(sheet, *header) if not is_blank(row["value"])]
    names = [tidy(str(row["setting"])) for row in rows if isinstance(row["setting"], str | None)]
    unknown = [name for name in names if not _parameter(name)]
    is_marked = any(simplified(str(cell)) in _TEMPLATE_MARKS for cell in sheet.top[header[0] - 1])
    if unknown and not is_marked and not any(name in default_parameters() for name in names):
        return f"{quoted(unknown[0])} is no setting here. `template` lists the usual ones."
    return None


def read_settings(sheets: list[Sheet], districts: list[str]) -> Settings:
    """Check each row that has a value against the parameter table, noting every fault."""
    settings = Settings()
    places: dict[tuple[str, int | None, str | None], str] = {}
    for sheet in sheets:
        header = _header(sheet)
        assert header is not None
        _check_header(sheet, header[0], settings)
        if simplified(sheet.name) not in SETTINGS_NAMES:
            settings.guesses.append(f"{sheet.label} as the settings")
        hidden = sheet.hidden_cells()[0]
        rows = list(_rows(sheet, *header))
        if len(rows) > MOST_SETTINGS:
            settings.faults.append(f"{sheet.place}: over the limit of {MOST_SETTINGS:,} settings.")
            continue
        for number, row in rows:
            place = f"{sheet.place}, row {number}"
            try:
                name, year, value = _setting(row, sheet)
                district = _district(row["district"], districts)
                if (earlier := places.setdefault((name, year, district), place)) != place:
                    when = "" if year is None else f" from {year}"
                    first = earlier.removeprefix(f"{sheet.place}, ")
                    raise InputError(f"{name} is given twice{when}: here and in {first}.")
            except InputError as error:
                settings.faults += [f"{place}: {fault}" for fault in error.faults]
                continue
            settings.groups.setdefault((year, district), {})[name] = value
            if number in hidden:
                text = f"{sheet.label}, row {number}: this row is hidden, but its setting is used."
                settings.warnings.append(Note(Kind.INPUT, "hidden", text))
    return settings


def _district(cell: object, districts: list[str]) -> str | None:
    if is_blank(cell):
        return None
    written = str(parse_cell(cell, DISTRICTS[NAME], set()))
    for name in sorted(districts, key=lambda name: name != written):
        if name_key(name) == name_key(written):
            return name
    raise InputError(unknown_name("district", written, districts))


def _header(sheet: Sheet) -> tuple[int, dict[str, int]] | None:
    """The header's number, and the position of each column."""
    for number, cells in enumerate(sheet.top, start=1):
        positions = {name: at for at, name in reversed(list(enumerate(_names(cells)))) if name}
        if {"setting", "value"} <= positions.keys():
            return number, positions
    return None


def _names(cells: Cells) -> list[str | None]:
    return [
        NAME if column_name(cell) == NAME else _COLUMNS.get(simplified(str(cell))) for cell in cells
    ]


def _check_header(sheet: Sheet, number: int, settings: Settings) -> None:
    cells, place = sheet.top[number - 1], f"{sheet.place}, row {number}"
    names = _names(cells)
    for at, (cell, name) in enumerate(zip(cells, names, strict=True)):
        if isinstance(cell, UnsavedFormula):
            settings.faults.append(f"{place}: the heading in {cell.located}")
        elif name in names[:at] and name in ("value", "from_year", NAME):
            settings.faults.append(f"{place}: the column {name} is repeated. Keep one.")
        elif not name and "year" in words_in(cell):
            settings.faults.append(
                f"{place}: the column {quoted(cell)} cannot be used. The year from which a setting "
                "applies goes in a column from_year."
            )
        elif not name and not is_blank(cell) and not is_remark(cell):
            text = f"{sheet.label}, row {number}: the column {quoted(cell)} is not read."
            settings.warnings.append(Note(Kind.REMARK, "unread column", text))


def _rows(sheet: Sheet, header: int, at: dict[str, int]) -> Iterator[tuple[int, dict[str, Any]]]:
    """Those with a value or a year of their own, up to just past the limit."""

    def filled() -> Iterator[tuple[int, dict[str, Any]]]:
        top, own = sheet.top[header - 1], dict(sheet.rows_below(header, ()))
        for number, cells in sheet.rows_below(header, at.values()):
            row = dict.fromkeys(SETTINGS_COLUMNS) | {n: cell_at(cells, i) for n, i in at.items()}
            row["is_too_long"] = bool(sheet.separator) and any(map(str.strip, cells[len(top) :]))
            is_comment = any(str(cell).startswith("#") for cell in cells[:1]) or cells == top
            has_year = "from_year" in at and not is_blank(cell_at(own[number], at["from_year"]))
            if not is_comment and (has_year or not is_blank(row["value"])):
                yield number, row

    return islice(filled(), MOST_SETTINGS + 1)


def _parameter(written: str) -> Parameter | None:
    name = _PLAIN_NAMES.get(simplified(written)) or _POSITION.sub("", written.casefold())
    return default_parameters().entries.get(name)


def _setting(row: dict[str, Any], sheet: Sheet) -> tuple[str, int | None, Any]:
    if row["is_too_long"]:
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
    if not (parameter := _parameter(written)):
        plain = [text for texts in SETTINGS.values() for text in texts]
        raise InputError(unknown_name("setting", written[:80], [*plain, *default_parameters()]))
    is_plain = simplified(written) in _PLAIN_NAMES
    name = parameter.name if is_plain else written.casefold()
    is_dated = not is_blank(row["from_year"])
    year = _cell(row["from_year"], COUNTS[YEAR], sheet, "the year") if is_dated else None
    if year is not None and parameter.whole_run:
        raise InputError(f"{quoted(written)} is the same for a whole run. Leave its year empty.")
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
