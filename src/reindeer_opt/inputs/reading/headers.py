"""Find a table's header in a sheet.

In the usual layout each heading names a column. Statistics offices also spread a column over
several positions, with the years across the header, or let a label in each row say what it holds.
What such a position holds is then pieced together from a title, its heading and the row's label.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from math import isclose

from ..columns import COUNTS, DISTRICTS, NAME, SLAUGHTERED, STANDARD_ERROR, STRUCTURE, YEAR, Table
from ..names import tidy
from .cells import (
    Cells,
    UnsavedFormula,
    cell_at,
    is_blank,
    is_number,
    is_number_like,
    is_text,
    quoted,
)
from .headings import (
    YEARS,
    Heading,
    Match,
    any_heading,
    column_name,
    has_known_words,
    header_rows,
    heading_in,
    is_calendar_year,
    simplified,
    split_year,
    value_heading,
    words_in,
    year_headed,
)
from .sheets import Sheet
from .words import CLASS_OR_TOTAL, CLASS_WORDS, MEASURES, QUANTITY_WORDS, REMARKS, UNIT_WORDS

_BARE = CLASS_OR_TOTAL | {"biomass"}
_A_NUMBER = QUANTITY_WORDS - {"value"} | {"reindeer"}


@dataclass(frozen=True)
class Header:
    """The header of a table in a sheet."""

    table: Table
    number: int
    """Of its last row."""
    cells: Cells
    rows: list[Cells]
    """Its one or two rows as written."""
    columns: dict[int, Heading] = field(default_factory=dict)
    """The positions that hold one column each, in the table's order."""
    spread: dict[int, str] = field(default_factory=dict)
    """The positions whose meaning is pieced together, each with its heading apart from any year."""
    years: dict[int, object] = field(default_factory=dict)
    """As written, by position, where the years run across."""
    labels_at: tuple[int, ...] = ()
    """The positions at which each row says what it holds."""
    pieced: dict[tuple[str, str], Heading] = field(default_factory=dict)
    """What a heading of `spread` and a row's label come to."""
    has_unknown_labels: bool = False
    title: str = ""
    """A title or the sheet's name, if it names a column."""
    trusts_sheet_name: bool = False
    """Whether the sheet has the table's name, so that bare numbers are its main column."""

    @property
    def headings(self) -> dict[str, Heading]:
        """By the name of each column that the sheet gives."""
        return {found.name: found for found in (*self.pieced.values(), *self.columns.values())}

    @property
    def values(self) -> dict[str, Heading]:
        """The same without the district and the year."""
        return {name: found for name, found in self.headings.items() if not found.column.is_key}

    @property
    def guessed(self) -> set[str]:
        """The names of the columns that are known only by their words."""
        return {name for name, found in self.values.items() if found.is_guess}

    @property
    def is_dated(self) -> bool:
        """Whether it says which year a value is for."""
        return bool(self.years) or YEAR in self.headings

    @property
    def gives_main(self) -> bool:
        """Whether it has the table's main column, or the classes that add up to it."""
        return gives_main(self.table, self.headings)

    @property
    def has_core(self) -> bool:
        """Whether it has every core column."""
        return self.headings.keys() >= {column.name for column in self.table.core}

    @property
    def may_hold_table(self) -> bool:
        """The feed is a column of two tables, and only a year or a pasture's area tells which."""
        names = set(map(column_name, self.cells))
        if self.table is DISTRICTS:
            return len(self.headings) > 1 and (self.gives_main or YEAR not in names)
        is_district_row = DISTRICTS.main.name in names and not self.gives_main
        return bool(self.values) and self.is_dated and not is_district_row

    @property
    def unread(self) -> dict[int, str]:
        """The headings that it makes no use of, other than those of remarks."""
        texts = {text for text, _ in self.pieced}
        used = {
            *self.columns,
            *self.labels_at,
            *(at for at, t in self.spread.items() if t in texts),
        }
        return {
            at: str(cell)
            for at, cell in enumerate(self.cells)
            if at not in used and not isinstance(cell, UnsavedFormula)
            if not is_blank(cell) and not is_remark(cell)
        }

    @property
    def is_understood(self) -> bool:
        """Whether every heading, and every label of a row, names a column."""
        return not self.unread and not self.has_unknown_labels

    def label(self, row: Cells) -> str:
        """What a row says that it holds."""
        cells = (cell_at(row, at) for at in self.labels_at)
        return " ".join(str(cell) for cell in cells if not is_blank(cell))

    def without(self, names: Collection[str]) -> "Header":
        """The same header with some columns left unread."""
        columns = {at: found for at, found in self.columns.items() if found.name not in names}
        pieced = {key: found for key, found in self.pieced.items() if found.name not in names}
        return replace(self, columns=columns, pieced=pieced)

    def guesses(self) -> Iterator[str]:
        """What was taken for which column without bearing its name."""
        for (text, label), found in self.pieced.items():
            written = found.text if found.text in (text, label) else f"{text} {label}".strip()
            if found.is_guess or found.text != written:
                what = quoted(written) if written else "the numbers under the years"
                yield f"{what} as {found.name}"
        yield from (f"{quoted(h.text)} as {h.name}" for h in self.columns.values() if h.is_guess)


def gives_main(table: Table, names: Collection[str]) -> bool:
    """Whether these columns hold the table's main one, or the classes that add up to it."""
    return table.main.name in names or all(name in names for name in STRUCTURE)


def is_remark(heading: object) -> bool:
    """Whether it heads a column of remarks."""
    return simplified(str(heading)) in REMARKS


def find_header(
    sheet: Sheet, table: Table, trusts_sheet_name: bool = False, districts: Collection[str] = ()
) -> Header:
    """The header that gives the most of `table`, which may be nothing at all.

    `districts` are the names known so far, in lower case.
    """
    down = _years_down(sheet, table, trusts_sheet_name)
    if table is DISTRICTS or (down.is_dated and down.gives_main):
        return down
    across = _years_across(sheet, table, trusts_sheet_name, districts)
    is_better = across and across.values and (across.gives_main or not down.is_dated)
    return across if across and is_better else down


def _years_down(sheet: Sheet, table: Table, trusts_sheet_name: bool) -> Header:
    """The first of the top rows that names the most columns, or failing that has the most words."""

    def size(header: Header) -> tuple[int, ...]:
        is_whole = header.gives_main and (header.is_dated or NAME in header.headings)
        named = len(header.headings) if len(header.headings) > 1 else 0
        is_text_only = named > 0 and not any(map(is_number, header.cells))
        return is_whole, is_text_only, named, 0 if named else sum(map(is_text, header.cells))

    best = Header(table, 0, (), [])
    for number, cells, rows in header_rows(sheet.top):
        header = _with_columns(
            Header(table, number, cells, rows, trusts_sheet_name=trusts_sheet_name), cells
        )
        best = max(best, header, key=size)
        if header.has_core:
            break
    if best.is_dated:
        best = replace(best, title=_title(sheet, best, []))
        best = _with_labelled_rows(sheet, best) or _with_bare_classes(sheet, best)
    return best


def _with_columns(header: Header, texts: Cells) -> Header:
    """Of two headings for one column, the English name goes first and a guess goes last."""
    table = header.table
    found = {at: heading for at, text in enumerate(texts) if (heading := heading_in(table, text))}
    columns: dict[int, Heading] = {}
    for column in table.columns if found else ():
        alike = {at: heading for at, heading in found.items() if heading.name == column.name}
        surest = max((heading.match for heading in alike.values()), default=Match.NONE)
        columns |= {at: heading for at, heading in alike.items() if heading.match is surest}
    # A standard error with no unit of its own has that of the lichen.
    unit = {found.name: found.column.unit for found in columns.values()}.get("lichen_kg_ha", "")
    for at, heading in columns.items():
        if heading.name == STANDARD_ERROR and not words_in(heading.text) & UNIT_WORDS:
            in_unit = heading_in(table, f"{heading.text} {unit}") or heading
            columns[at] = heading._replace(column=in_unit.column)
    return replace(header, columns=columns)


def _title(sheet: Sheet, header: Header, corner: Cells) -> str:
    above = sheet.top[: header.number - len(header.rows)]
    texts = [cell for row in (*above, corner) for cell in row if is_text(cell)]
    # A sheet named Slaughter holds no animals under the title "Weights (kg)".
    is_measured = any(words_in(text) & MEASURES for text in texts)
    for text in (YEARS.sub(" ", text).strip() for text in (*texts, sheet.name)):
        heading = value_heading(header.table, text)
        if heading and not (is_measured and heading.is_guess and heading.column.unit == "animals"):
            return text
    return ""


def _piece_together(header: Header, text: str, label: str = "") -> Heading | None:
    """The column that a heading and a row's label name, with the help of the title if need be."""
    # Over a column of all kinds of numbers, "Value" or "Number" says nothing of any one of them.
    is_generic = bool(text) and words_in(text) <= QUANTITY_WORDS
    own = f"{'' if is_generic else text} {label}".strip()
    title = header.title
    if header.trusts_sheet_name and not title and not words_in(own) & CLASS_WORDS:
        title = header.table.main.names[0]  # Unlike the English name, it states no unit.
    # The title is about the bare years if there are any, and a row without a label says nothing.
    if (text and "" in header.spread.values()) or (header.labels_at and not (own or text)):
        title = ""
    for whole in (own, f"{title} {own}".strip()):
        if heading := value_heading(header.table, whole):
            may_be_money = "value" in words_in(text) and heading.is_vague
            return None if may_be_money else heading
    return None


def _with_spread(sheet: Sheet, header: Header) -> Header:
    """With what each spread position holds under each label, and without the idle ones."""
    rows = sheet.rows_below(header.number, header.labels_at) if header.labels_at else [(0, ())]
    labels = dict.fromkeys(header.label(cells) for _, cells in rows)
    pieced = {
        (text, label): heading
        for text in dict.fromkeys(header.spread.values())
        for label in labels
        if (heading := _piece_together(header, text, label))
    }
    texts = {text for text, _ in pieced}
    spread = {at: text for at, text in header.spread.items() if text in texts}
    years = {at: year for at, year in header.years.items() if at in spread}
    is_unknown = bool(labels.keys() - {"", *(label for _, label in pieced)})
    return replace(header, spread=spread, years=years, pieced=pieced, has_unknown_labels=is_unknown)


def _label_positions(sheet: Sheet, header: Header, spare: list[int]) -> tuple[int, ...]:
    """Those of the `spare` positions at which the rows say what they hold.

    A text is only a remark unless more of the table can be read with it than without it, or it
    stands in every row and plainly says what the row holds.
    """
    below = sheet.top[header.number :]
    rows = [row for row in below if any(is_number_like(cell_at(row, at)) for at in header.spread)]
    keys = _row_keys(header, rows)
    texts = list(dict.fromkeys(header.spread.values()))

    def values_read(labels_at: tuple[int, ...]) -> int:
        """None of them if two rows would give the same value."""
        trial = replace(header, labels_at=labels_at)
        found = [
            (key, text, heading.name)
            for key, row in zip(keys, rows, strict=True)
            for text in texts
            if (heading := _piece_together(trial, text, trial.label(row)))
        ]
        return len(set(found)) if labels_at or len(set(found)) == len(found) else 0

    def is_plain(at: int, beside_a_label: bool) -> bool:
        cells = [cell_at(row, at) for row in rows]
        words = list(map(words_in, filter(is_text, cells)))
        if all(word & UNIT_WORDS and word <= UNIT_WORDS | {"reindeer"} for word in words):
            return not any(words_in(text) & UNIT_WORDS for text in texts)
        if all(word and word <= CLASS_OR_TOTAL for word in words):
            return beside_a_label and len(words) == len(cells)
        is_before_years = not beside_a_label and at < min(header.years, default=0)
        return is_before_years and all(value_heading(header.table, cell) for cell in cells)

    filled = {at: sum(map(is_text, _down(rows, at))) for at in spare}
    left = [at for at in spare if filled[at] and 2 * filled[at] >= len(rows)]
    left = [at for at in left if not is_remark(cell_at(header.cells, at))]
    left.sort(key=lambda at: abs(at - min(header.spread)))
    chosen: tuple[int, ...] = ()
    while left:
        best = max(left, key=lambda at: values_read((*chosen, at)))
        left.remove(best)
        with_it, without_it = values_read((*chosen, best)), values_read(chosen)
        # Where each row has a district and year of its own, a label that few rows bear is chance.
        is_usual = len(set(keys)) < len(rows) or 2 * with_it > len(rows)
        if is_usual and (with_it > without_it or (with_it and is_plain(best, bool(chosen)))):
            chosen = (*chosen, best)
    return chosen


def _row_keys(header: Header, rows: list[Cells]) -> list[tuple[object, ...]]:
    """The district and the year of each row. An empty one is that of the row above."""
    keys_at = [at for at, heading in header.columns.items() if heading.column.is_key]
    keys: list[tuple[object, ...]] = [(None,) * len(keys_at)]
    for row in rows:
        pairs = zip((cell_at(row, at) for at in keys_at), keys[-1], strict=True)
        keys.append(tuple(above if is_blank(key) else key for key, above in pairs))
    return keys[1:]


def _with_labelled_rows(sheet: Sheet, header: Header) -> Header | None:
    """The header of a table with one column of numbers, whose rows say what each holds."""
    below = sheet.top[header.number :]
    keys = {at: heading for at, heading in header.columns.items() if heading.column.is_key}
    spare = [at for at in range(len(header.cells)) if at not in header.columns]
    values = {at: heading for at, heading in header.columns.items() if at not in keys}
    sure = [at for at, heading in values.items() if not heading.is_vague]
    generic = [
        at
        for at in spare
        if has_known_words(header.cells[at]) and any(map(is_number_like, _down(below, at)))
        if words_in(header.cells[at]) == {"value"} or words_in(header.cells[at]) <= _A_NUMBER
    ]
    # A plain "Value" goes before a "Total" that may stand beside it. Of two, neither is sure.
    plain = [at for at in generic if words_in(header.cells[at]) == {"value"}]
    generic = [] if len(plain) > 1 else plain or generic
    only_values = [] if len(sure) > 1 else sure or list(values)
    for at in only_values if header.gives_main else generic + only_values:
        labelled = replace(header, columns=keys, spread={at: header.cells[at]})
        labels_at = _label_positions(sheet, labelled, spare)
        labelled = _with_spread(sheet, replace(labelled, labels_at=labels_at))
        if labels_at and labelled.values and (labelled.gives_main or at in sure or not sure):
            return labelled
    return None


def _with_bare_classes(sheet: Sheet, header: Header) -> Header:
    """`Females` may be kept or slaughtered. They belong to the total that the classes add up to,
    or else to what the title names."""
    cells, texts = header.cells, list(header.cells)
    bare = [
        at
        for at, cell in enumerate(cells)
        if at not in header.columns and has_known_words(cell) and words_in(cell) <= _BARE
    ]
    if not any(found.column.unit == "animals" for found in header.values.values()):
        for at in bare:
            heading = _piece_together(header, cells[at])
            # A bare `Total` or `Value` needs a title. The table's name is too little.
            is_said = header.title or not words_in(cells[at]) <= QUANTITY_WORDS
            if heading and is_said and heading.name not in header.headings:
                texts[at] = heading.text
        header = _with_columns(header, texts)
    classes = [at for at in bare if words_in(cells[at]) & CLASS_WORDS and at not in header.columns]
    for at, total in header.columns.items():
        is_total = total.name in (COUNTS.main.name, SLAUGHTERED)
        if is_total and _add_up(sheet.top[header.number :], classes, at):
            for class_at in classes:
                texts[class_at] = f"{total.text} {cells[class_at]}"
    header = _with_columns(header, texts)
    # What took a title or a sum to understand is a guess, under the heading that the user wrote.
    guesses = {
        at: Heading(cells[at], heading.column, Match.WORDS)
        for at, heading in header.columns.items()
        if at in bare
    }
    return replace(header, columns=header.columns | guesses)


def _add_up(rows: list[Cells], classes: list[int], total_at: int) -> bool:
    """Whether three classes add up to the total in most of the rows that give all four."""
    sums = []
    for row in rows if len(classes) == 3 else ():
        cells = [cell_at(row, at) for at in (*classes, total_at)]
        numbers = [re.sub(r"[.,]\d\d?$|\D", "", str(cell)) for cell in cells]
        if all(0 < len(digits) < 12 for digits in numbers):
            sums.append(isclose(sum(map(int, numbers[:3])), int(numbers[3]), rel_tol=0.01))
    return 2 * sum(sums) > len(sums)


def _years_across(
    sheet: Sheet, table: Table, trusts_sheet_name: bool, districts: Collection[str]
) -> Header | None:
    """A header of years. Its own words, each row, a title or the sheet say what is under them."""
    for number, cells, rows in header_rows(sheet.top):
        below = sheet.top[number:]
        dated = years_in(cells)
        others = [at for at in range(len(cells)) if at not in dated]
        year_at = [at for at in others if column_name(cells[at]) == YEAR]
        if not dated and any(year_headed(c) for at in year_at for c in _down(below, at)):
            return None  # The years run down, and any row below is data.
        if not dated:
            continue
        stub = [at for at in others if at < min(dated) and not is_remark(cells[at])]
        stub = [at for at in stub if not all(map(is_blank, _down(below, at)))]
        names_at = [at for at in others if column_name(cells[at]) == NAME] or [
            at for at in stub if any(tidy(str(c)).casefold() in districts for c in _down(below, at))
        ]
        numbers_at = [at for at in stub if any(map(is_number, _down(below, at)))]
        corner = [cells[at] for at in range(min(dated)) if at in names_at or at not in numbers_at]
        header = Header(
            *(table, number, cells, rows, _as_names(table, names_at)),
            spread={at: text for at, (_, text) in dated.items()},
            years={at: year for at, (year, _) in dated.items()},
            trusts_sheet_name=trusts_sheet_name,
        )
        header = replace(header, title=_title(sheet, header, corner))
        labels_at = _label_positions(sheet, header, [at for at in others if at not in names_at[:1]])
        names_at = names_at or [at for at in stub if at not in labels_at]
        header = replace(header, columns=_as_names(table, names_at), labels_at=labels_at)
        return _with_spread(sheet, header)
    return None


def _as_names(table: Table, positions: list[int]) -> dict[int, Heading]:
    return dict.fromkeys(positions[:1], Heading(NAME, table[NAME], Match.NAME))


def years_in(cells: Cells) -> dict[int, tuple[object, str]]:
    """Each year and the rest of its heading, in a row that may be a header of years."""
    dated = {at: pair for at, cell in enumerate(cells) if (pair := split_year(cell))}
    # Beside 2019 and 2020, 2019–2020 is their sum or mean.
    calendar = {year_headed(year) for year, _ in dated.values() if is_calendar_year(year)}
    years = {
        at: (year, text)
        for at, (year, text) in dated.items()
        if is_calendar_year(year)
        or not {year_headed(year), (year_headed(year) or 0) + 1} <= calendar
    }
    others = [
        cell
        for at, cell in enumerate(cells)
        if at not in years and not is_blank(cell) and not isinstance(cell, UnsavedFormula)
    ]
    if any(is_number(cell) and is_calendar_year(cell) for cell in others):
        return {}
    is_labelled = any(map(any_heading, others))
    return years if len(years) >= (1 if is_labelled else 3 if others else 2) else {}


def _down(rows: list[Cells], position: int) -> Cells:
    return [row[position] for row in rows if position < len(row)]
