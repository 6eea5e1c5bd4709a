"""Find a table's header in a sheet, with the years down a column or across the header."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from math import isclose

from ..columns import (
    DISTRICTS,
    LICHEN,
    NAME,
    SLAUGHTERED,
    STANDARD_ERROR,
    STRUCTURE,
    WINTER_HERD,
    YEAR,
    Column,
    Table,
)
from ..words import CLASS_WORDS, OTHER_NAMES, UNIT_WORDS
from .cells import is_blank, is_number_like, is_text
from .header_rows import header_rows
from .headings import (
    YEARS,
    any_column_headed,
    column_headed,
    column_named,
    has_known_words,
    is_own_name,
    meaning_of,
    split_year,
    words_in,
    year_headed,
)
from .sheets import Cells, Sheet, cell_at

_ANIMAL_WORDS = CLASS_WORDS | {"reindeer"}


@dataclass(frozen=True)
class Header:
    """The header of a table in a sheet. A measure is a column whose name is in the rows' labels,
    in a title or beside a year, as in the tables of statistics offices."""

    table: Table
    number: int
    """Of its last row."""
    cells: Cells
    rows: list[Cells]
    """Its one or two rows as written."""
    columns: dict[int, Column] = field(default_factory=dict)
    """By position, in the table's order."""
    headings: dict[str, str] = field(default_factory=dict)
    """The text that named each column or measure, by the column's name."""
    measured: dict[int, str] = field(default_factory=dict)
    """The positions of the measures' values, each with its heading apart from any year."""
    years: dict[int, object] = field(default_factory=dict)
    """As written, by position, where the years run across."""
    labels_at: tuple[int, ...] = ()
    """The positions at which each row says what it measures."""
    title: str = ""
    """The title or sheet name, if it names a measure."""
    is_named: bool = False
    """Whether the sheet has the table's name, so that bare numbers are its main column."""

    @property
    def names(self) -> set[str]:
        """Of the columns that the sheet gives."""
        return set(self.headings)

    @property
    def value_names(self) -> set[str]:
        """The same without the district and the year."""
        return self.names - {NAME.name, YEAR.name}

    @property
    def gives_main(self) -> bool:
        """Whether it has the table's main column, or the classes that add up to it."""
        return self.table.main.name in self.names or {c.name for c in STRUCTURE} <= self.names

    @property
    def has_core(self) -> bool:
        """Whether it has every core column."""
        return self.names >= {column.name for column in self.table.core}

    @property
    def by_words(self) -> set[str]:
        """The columns that are known only by the words in their headings."""
        return {name for name, text in self.headings.items() if not column_named(self.table, text)}

    def label(self, row: Cells) -> str:
        """What a row says that it measures."""
        cells = (cell_at(row, at) for at in self.labels_at)
        return " ".join(str(cell) for cell in cells if not is_blank(cell))

    def measure(self, position: int, label: str) -> tuple[Column, str] | None:
        """The column of the value at `position` in a row with that label, and the text for it."""
        text = f"{self.measured[position]} {label}".strip()
        titles = ["", self.title] if text or not self.labels_at else []
        if titles and self.is_named and not self.title and not words_in(text) & CLASS_WORDS:
            titles.append(OTHER_NAMES[self.table.main.name][0])  # It states no unit.
        for whole in (f"{title} {text}".strip() for title in titles):
            if (column := column_headed(self.table, whole)) and not column.is_key:
                return column, whole
        return None


def find_header(sheet: Sheet, table: Table, is_named: bool = False) -> Header | None:
    """The first of the top rows that names the most of the table's columns, and two at least."""
    best = Header(table, 0, (), [])
    for number, cells, rows in header_rows(sheet.top):
        header = _with_columns(Header(table, number, cells, rows, is_named=is_named), cells)
        if len(header.names) > len(best.names):
            best = header
        if header.has_core:
            break
    if YEAR.name in best.names:
        best = replace(best, title=_title(sheet, best, sheet.top[: best.number - len(best.rows)]))
        best = _with_labelled_rows(sheet, best) or _with_bare_classes(sheet, best)
    return best if len(best.names) >= 2 else None


def find_years_across(sheet: Sheet, table: Table, is_named: bool = False) -> Header | None:
    """A header of years. Its own words, each row, a title or the sheet say what is under them."""
    for number, cells, rows in header_rows([] if table is DISTRICTS else sheet.top):
        if not (dated := years_in(cells, table)):
            continue
        others, below = [at for at in range(len(cells)) if at not in dated], sheet.top[number:]
        named = [at for at in others if column_headed(table, cells[at]) is NAME]
        labels_at = _label_positions(table, below, [at for at in others if at not in named])
        name_at = named or [
            at for at in range(min(dated)) if at not in labels_at and any(_down(below, at))
        ]
        header = Header(
            *(table, number, cells, rows, dict.fromkeys(name_at[:1], NAME)),
            headings={NAME.name: NAME.name} if name_at else {},
            measured={at: text for at, (_, text) in dated.items()},
            years={at: year for at, (year, _) in dated.items()},
            labels_at=labels_at,
            is_named=is_named,
        )
        titles = [*sheet.top[: number - len(rows)], [cells[at] for at in others]]
        return _with_measures(sheet, replace(header, title=_title(sheet, header, titles)))
    return None


def years_in(cells: Cells, table: Table) -> dict[int, tuple[object, str]]:
    """Each year and the rest of its heading, in a row that is a header of years and not data."""
    dated = {at: pair for at, cell in enumerate(cells) if (pair := split_year(cell))}
    # Beside 2019 and 2020, 2019–2020 is their sum or mean.
    calendar = {year_headed(year) for year, _ in dated.values() if is_calendar_year(year)}
    years = {
        at: (year, text)
        for at, (year, text) in dated.items()
        if is_calendar_year(year)
        or not {year_headed(year), (year_headed(year) or 0) + 1} <= calendar
    }
    others = [cell for at, cell in enumerate(cells) if at not in years and not is_blank(cell)]
    for cell in others:
        is_period = (found := YEARS.match(str(cell))) and found[1]
        if (is_number_like(cell) and not is_period) or column_headed(table, cell) is YEAR:
            return {}
    is_labelled = any(map(any_column_headed, others))
    return years if len(years) >= (1 if is_labelled else 3 if others else 2) else {}


def is_calendar_year(written: object) -> bool:
    """Whether a year is written as 2019, and not as 2019/20."""
    return not ((found := YEARS.search(str(written))) and found[1])


def _with_columns(header: Header, texts: Cells) -> Header:
    """Of two headings for one column, the English name goes first and mere words go last."""
    table = header.table
    found = {at: column for at, text in enumerate(texts) if (column := column_headed(table, text))}
    ranks = {
        at: (is_own_name(texts[at], column), bool(column_named(table, texts[at])))
        for at, column in found.items()
    }
    columns: dict[int, Column] = {}
    for each in table.columns if found else ():
        alike = [at for at, column in found.items() if column.name == each.name]
        columns |= {
            at: found[at] for at in alike if ranks[at] == max(map(ranks.__getitem__, alike))
        }
    unit = next((each.unit for each in columns.values() if each.name == LICHEN.name), "")
    for at, column in columns.items():
        if column is STANDARD_ERROR and not words_in(texts[at]) & UNIT_WORDS:
            columns[at] = column_headed(table, f"{texts[at]} {unit}") or column
    return replace(
        header, columns=columns, headings={c.name: texts[at] for at, c in columns.items()}
    )


def _title(sheet: Sheet, header: Header, rows: Iterable[Cells]) -> str:
    cells = [*(cell for row in rows for cell in row if isinstance(cell, str)), sheet.name]
    for text in (YEARS.sub(" ", cell).strip() for cell in cells):
        if (column := column_headed(header.table, text)) and not column.is_key:
            return text
    return ""


def _with_labelled_rows(sheet: Sheet, header: Header) -> Header | None:
    """The header of a table with one column of numbers, whose rows say what each measures."""
    below = sheet.top[header.number :]
    keys = {at: column for at, column in header.columns.items() if column.is_key}
    spare = [at for at in range(len(header.cells)) if at not in header.columns]
    values = [at for at in header.columns if at not in keys] or [
        at
        for at in spare
        if has_known_words(header.cells[at]) and any(map(is_number_like, _down(below, at)))
    ]
    labels_at = _label_positions(header.table, below, spare, not header.value_names)
    if len(values) != 1 or not labels_at:
        return None
    labelled = replace(
        header,
        columns=keys,
        headings={column.name: header.headings[column.name] for column in keys.values()},
        measured={values[0]: header.cells[values[0]]},
        labels_at=labels_at,
    )
    labelled = _with_measures(sheet, labelled)
    return labelled if labelled.value_names else None


def _label_positions(
    table: Table, below: list[Cells], positions: list[int], of_measures: bool = True
) -> tuple[int, ...]:
    """The first column that names a measure, and those that hold only classes or units."""
    texts = {at: list(filter(is_text, _down(below, at))) for at in positions}
    rows = sum(any(map(is_number_like, row)) for row in below)
    measures = [
        at
        for at in (positions if of_measures else ())
        if any((column := column_headed(table, text)) and not column.is_key for text in texts[at])
    ]
    allowed = _ANIMAL_WORDS | UNIT_WORDS
    qualifiers = [
        at
        for at in positions
        if 2 * sum(words_in(text) <= allowed for text in texts[at]) > rows
        if any(words_in(text) & allowed for text in texts[at])
    ]
    return tuple(dict.fromkeys(measures[:1] + qualifiers))


def _with_measures(sheet: Sheet, header: Header) -> Header:
    """With the measures that any row gives, and without the positions that hold none."""
    rows = islice(sheet.rows(), header.number, None) if header.labels_at else [()]
    labels = dict.fromkeys(map(header.label, rows))
    headings, used = dict(header.headings), set()
    first_at = {text: at for at, text in header.measured.items()}
    for text, at in first_at.items():
        for column, whole in filter(None, (header.measure(at, label) for label in labels)):
            headings.setdefault(column.name, whole)
            used.add(text)
    measured = {at: text for at, text in header.measured.items() if text in used}
    years = {at: year for at, year in header.years.items() if at in measured}
    return replace(header, headings=headings, measured=measured, years=years)


def _with_bare_classes(sheet: Sheet, header: Header) -> Header:
    """`Females` may be kept or slaughtered. They belong to the total that the classes add up to,
    or else to what the title names."""
    cells = header.cells
    bare = {
        at: meaning_of(cell)
        for at, cell in enumerate(cells)
        if at not in header.columns and has_known_words(cell) and meaning_of(cell) <= _ANIMAL_WORDS
    }
    texts = list(cells)
    if not any(column.unit == "animals" for column in header.columns.values()):
        by_title = replace(header, measured={at: cells[at] for at in bare})
        for at, words in bare.items():
            # A bare `Total` or `Value` needs a title. The sheet's name is too little.
            if (found := by_title.measure(at, "")) and (words or header.title):
                texts[at] = found[1]
        header = _with_columns(header, texts)
    classes = [at for at, words in bare.items() if words & CLASS_WORDS and at not in header.columns]
    for at, total in header.columns.items():
        if total in (WINTER_HERD, SLAUGHTERED) and _add_up(sheet.top[header.number :], classes, at):
            for each in classes:
                texts[each] = f"{header.headings[total.name]} {cells[each]}"
    return _with_columns(header, texts)


def _add_up(rows: list[Cells], classes: list[int], total_at: int) -> bool:
    """Whether three classes add up to the total in most of the rows that give all four."""
    sums = []
    for row in rows if len(classes) == 3 else ():
        cells = [cell_at(row, at) for at in (*classes, total_at)]
        digits = [re.sub(r"[.,]\d\d?$|\D", "", str(cell)) for cell in cells]
        if all(0 < len(each) < 12 for each in digits):
            sums.append(isclose(sum(map(int, digits[:3])), int(digits[3]), rel_tol=0.01))
    return 2 * sum(sums) > len(sums)


def _down(rows: list[Cells], position: int) -> Cells:
    return [row[position] for row in rows if position < len(row)]
