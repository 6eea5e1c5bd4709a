"""Find a table's header in a sheet.

In the usual layout each heading names a column. Statistics offices also spread a column over
several positions, or mix several columns in one:

    Winter herd                           District  Year  Measure          Value
    District  2019  2020                  Alder     2019  Winter herd      5000
    Alder     5000  5100                  Alder     2019  Calf percentage  60

We call such positions spread. What one holds is pieced together from a title ("Winter herd" on the
left), its own heading ("Value") and the row's label ("Calf percentage").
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
    is_unit,
    python_name,
    simplified,
    split_year,
    value_heading,
    words_in,
    year_headed,
)
from .sheets import Sheet
from .words import CLASS_OR_TOTAL, CLASS_WORDS, MEASURES, QUANTITY_WORDS, REMARKS, UNIT_WORDS

# Words such as "Females" or "Total", which do not say what is counted.
_BARE_WORDS = CLASS_OR_TOTAL | {"biomass"}
# Those that head a column of any kind of count.
_COUNT_WORDS = QUANTITY_WORDS - {"value"} | {"reindeer"}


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
        """Whether the sheet may hold some of the table.

        The feed is a column of two tables, and only a year or a pasture's area tells which.
        """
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

    def python_name(self, position: int) -> str | None:
        """A heading as a Python name. One written as such takes no word from the row beside it."""
        written = [str(cell_at(row, position)) for row in self.rows]
        own = [text for text in written if "_" in text and text == python_name(text)]
        return own[-1] if own else python_name(str(self.cells[position]))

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
    """The usual header: the first of the top rows that names the most columns."""

    def merit(header: Header) -> tuple[int, ...]:
        if len(header.headings) < 2:
            # One known word may be chance. The wordiest row is then the one to quote in a fault.
            return False, False, 0, sum(map(is_text, header.cells))
        is_usable = header.gives_main and (header.is_dated or NAME in header.headings)
        has_no_numbers = not any(map(is_number, header.cells))
        return is_usable, has_no_numbers, len(header.headings), 0

    best = Header(table, 0, (), [])
    for number, cells, rows in header_rows(sheet.top):
        header = _with_columns(
            Header(table, number, cells, rows, trusts_sheet_name=trusts_sheet_name), cells
        )
        best = max(best, header, key=merit)
        if header.has_core:
            break
    if best.is_dated:
        best = replace(best, title=_title(sheet, best, []))
        best = _with_labelled_rows(sheet, best) or _with_bare_classes(sheet, best)
    return best


def _with_columns(header: Header, texts: Cells) -> Header:
    """With the columns that `texts` name. Of two for one column, the surer heading is taken."""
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
    """The first text that names a column: above the header, in its `corner` or as the sheet's."""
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
    # Beside `2019` and `2020`, the title is about those and not about `Change 2020`.
    is_beside_bare_years = bool(text) and "" in header.spread.values()
    is_unlabelled_row = bool(header.labels_at) and not (text or label)
    if is_beside_bare_years or is_unlabelled_row:
        title = ""
    for whole in (own, f"{title} {own}".strip()):
        if heading := value_heading(header.table, whole):
            may_be_money = "value" in words_in(text) and heading.is_vague
            return None if may_be_money else heading
    return None


def _with_spread(sheet: Sheet, header: Header) -> Header:
    """With what each spread position holds under each label. One that holds nothing goes."""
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

    A column of text may hold such labels, or only remarks. We try each as labels, and keep it if
    more numbers can then be read, or if every one of its cells plainly is a label.
    """
    below = sheet.top[header.number :]
    rows = [row for row in below if any(is_number_like(cell_at(row, at)) for at in header.spread)]
    keys = _row_keys(header, rows)
    keys_repeat = len(set(keys)) < len(rows)

    def numbers_read(labels_at: tuple[int, ...]) -> int:
        trial = replace(header, labels_at=labels_at)
        found = [
            (key, text, heading.name)
            for key, row in zip(keys, rows, strict=True)
            for text in set(header.spread.values())
            if (heading := _piece_together(trial, text, trial.label(row)))
        ]
        # With no labels, two rows for one district and year would contradict each other.
        return len(set(found)) if labels_at or len(set(found)) == len(found) else 0

    def is_mostly_text(at: int) -> bool:
        texts = sum(map(is_text, _down(rows, at)))
        return texts > 0 and 2 * texts >= len(rows)

    left = [at for at in spare if is_mostly_text(at) and not is_remark(cell_at(header.cells, at))]
    left.sort(key=lambda at: abs(at - min(header.spread)))
    chosen: tuple[int, ...] = ()
    while left:
        best = max(left, key=lambda at: numbers_read((*chosen, at)))
        left.remove(best)
        with_it = numbers_read((*chosen, best))
        # Where each row has a district and year of its own, a label that few rows bear is chance.
        if not with_it or not (keys_repeat or 2 * with_it > len(rows)):
            continue
        if with_it > numbers_read(chosen) or _are_plain_labels(header, rows, best, bool(chosen)):
            chosen = (*chosen, best)
    return chosen


def _are_plain_labels(header: Header, rows: list[Cells], at: int, beside_a_label: bool) -> bool:
    """Whether a position holds only units, only classes, or only the names of columns."""
    cells = [cell_at(row, at) for row in rows]
    texts = list(filter(is_text, cells))
    if all(map(is_unit, texts)):
        return not any(words_in(heading) & UNIT_WORDS for heading in header.spread.values())
    if all(words and words <= CLASS_OR_TOTAL for words in map(words_in, texts)):
        return beside_a_label and len(texts) == len(cells)
    is_before_years = not beside_a_label and at < min(header.years, default=0)
    return is_before_years and all(value_heading(header.table, cell) for cell in cells)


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
    keys = {at: heading for at, heading in header.columns.items() if heading.column.is_key}
    spare = [at for at in range(len(header.cells)) if at not in header.columns]
    values = [at for at in header.columns if at not in keys]
    sure = [at for at in values if not header.columns[at].is_vague]
    # The numbers stand under a word such as "Value", or else under the only column that is named.
    generic = [] if header.gives_main else _generic_positions(sheet, header, spare)
    named = [] if len(sure) > 1 else sure or values
    for at in generic + named:
        labelled = replace(header, columns=keys, spread={at: header.cells[at]})
        labels_at = _label_positions(sheet, labelled, spare)
        labelled = _with_spread(sheet, replace(labelled, labels_at=labels_at))
        loses_a_sure_column = bool(sure) and at not in sure
        if labels_at and labelled.values and (labelled.gives_main or not loses_a_sure_column):
            return labelled
    return None


def _generic_positions(sheet: Sheet, header: Header, spare: list[int]) -> list[int]:
    """Those with numbers under "Value", or else under a word such as "Number" or "Total"."""
    below = sheet.top[header.number :]
    words = {
        at: words_in(header.cells[at])
        for at in spare
        if has_known_words(header.cells[at]) and any(map(is_number_like, _down(below, at)))
    }
    plain = [at for at in words if words[at] == {"value"}]
    if len(plain) > 1:
        return []  # Nobody can tell which of them is the table's.
    return plain or [at for at in words if words[at] <= _COUNT_WORDS]


def _with_bare_classes(sheet: Sheet, header: Header) -> Header:
    """With the columns headed only `Females` or `Total`, which may be kept or slaughtered.

    They belong to what the title names, or else to the total that they add up to.
    """
    cells, texts = header.cells, list(header.cells)
    bare = [
        at
        for at, cell in enumerate(cells)
        if at not in header.columns and has_known_words(cell) and words_in(cell) <= _BARE_WORDS
    ]
    if not any(found.column.unit == "animals" for found in header.values.values()):
        for at in bare:
            # `Females` is clear enough in a sheet with the table's name. `Total` needs a title.
            if words_in(cells[at]) <= QUANTITY_WORDS and not header.title:
                continue
            heading = _piece_together(header, cells[at])
            if heading and heading.name not in header.headings:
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
        # The whole part's digits are near enough, whatever the number's marks turn out to mean.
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
        year_at = [at for at, cell in enumerate(cells) if column_name(cell) == YEAR]
        if not dated and any(year_headed(c) for at in year_at for c in _down(below, at)):
            return None  # The years run down, so every row below is data.
        if not dated:
            continue
        header = Header(
            *(table, number, cells, rows),
            spread={at: text for at, (_, text) in dated.items()},
            years={at: year for at, (year, _) in dated.items()},
            trusts_sheet_name=trusts_sheet_name,
        )
        return _with_names_and_labels(sheet, header, districts)
    return None


def _with_names_and_labels(sheet: Sheet, header: Header, districts: Collection[str]) -> Header:
    """A header of years, with the positions of the districts' names and of the rows' labels."""
    cells, below, first_year_at = header.cells, sheet.top[header.number :], min(header.years)
    others = [at for at in range(len(cells)) if at not in header.years]
    before_years = [
        at
        for at in range(first_year_at)
        if not is_remark(cells[at]) and not all(map(is_blank, _down(below, at)))
    ]
    # The names stand under their heading, or else where a known one does, or else come first.
    names_at = [at for at in others if column_name(cells[at]) == NAME] or [
        at
        for at in before_years
        if any(tidy(str(cell)).casefold() in districts for cell in _down(below, at))
    ]
    # A heading before the years may be the title, unless it has numbers of its own below it.
    numbers_at = [at for at in before_years if any(map(is_number, _down(below, at)))]
    corner = [cells[at] for at in range(first_year_at) if at in names_at or at not in numbers_at]
    header = replace(header, columns=_as_names(header.table, names_at))
    header = replace(header, title=_title(sheet, header, corner))
    labels_at = _label_positions(sheet, header, [at for at in others if at not in names_at[:1]])
    names_at = names_at or [at for at in before_years if at not in labels_at]
    header = replace(header, columns=_as_names(header.table, names_at), labels_at=labels_at)
    return _with_spread(sheet, header)


def _as_names(table: Table, positions: list[int]) -> dict[int, Heading]:
    return dict.fromkeys(positions[:1], Heading(NAME, table[NAME], Match.NAME))


def years_in(cells: Cells) -> dict[int, tuple[object, str]]:
    """Each year and the rest of its heading, in a row that may be a header of years."""
    dated = {at: pair for at, cell in enumerate(cells) if (pair := split_year(cell))}
    calendar = {year_headed(year) for year, _ in dated.values() if is_calendar_year(year)}

    def is_period(year: object) -> bool:
        """Beside 2019 and 2020, 2019–2020 is their sum or mean, and no herding year."""
        first = year_headed(year) or 0
        return not is_calendar_year(year) and {first, first + 1} <= calendar

    years = {at: (year, text) for at, (year, text) in dated.items() if not is_period(year)}
    others = [
        cell
        for at, cell in enumerate(cells)
        if at not in years and not is_blank(cell) and not isinstance(cell, UnsavedFormula)
    ]
    if any(is_number(cell) and is_calendar_year(cell) for cell in others):
        return {}
    if any(map(any_heading, others)):
        return years
    # With no heading beside them, a herd or two of about 2,000 animals could pass for years.
    return years if len(years) >= (3 if others else 2) else {}


def _down(rows: list[Cells], position: int) -> Cells:
    return [row[position] for row in rows if position < len(row)]
