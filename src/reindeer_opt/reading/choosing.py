"""Decide which files or sheets are read for each table, and say what is not read and why."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..districts.columns import COUNTS, DISTRICTS, NAME, STRUCTURE, TABLES, YEAR, Table
from ..districts.names import tidy
from ..districts.years import is_future
from ..errors import InputError
from ..notes import Kind, Note
from .cells import UnsavedFormula, is_blank, is_number_like, is_text, listed, quoted
from .headers import Header, find_header, gives_main, header_rows
from .headings import (
    YEARS,
    Match,
    heading_in,
    nearest_columns,
    simplified,
    split_year,
    table_match,
    words_in,
    year_headed,
)
from .joining import JoinedTables
from .parsed_table import LimitError, ParsedTable
from .sheets import Sheet, cell_at
from .words import CLASS_WORDS, GUIDE_NAMES

MOST_SHEETS = 500
_Reason = tuple[Kind, str]
"""Why a sheet is not read, and how much that may matter."""
_TWO_ROWS = " The header has two rows, such as names and their units, which are read as one."


class _Rank(NamedTuple):
    """Of two sheets for one table, the one that is higher in the first of these is read first."""

    has_english_name: bool
    gives_main: bool
    has_english_headings: bool
    has_other_name: bool
    is_visible: bool
    has_named_column: bool
    is_suggested_by_name: bool


@dataclass(eq=False)
class _Candidate:
    """A sheet that has a header for a table."""

    sheet: Sheet
    header: Header
    match: Match
    """That of the sheet's name."""

    @cached_property
    def rank(self) -> _Rank:
        values = self.header.values
        main = [
            values[name] for name in (self.header.table.main.name, *STRUCTURE) if name in values
        ]
        return _Rank(
            self.match is Match.ENGLISH_NAME,
            self.header.gives_main,
            any(heading.match is Match.ENGLISH_NAME for heading in main or values.values()),
            self.match is Match.NAME,
            not self.sheet.is_hidden,
            any(not heading.is_guess for heading in main or values.values())
            and (NAME in self.header.headings or self.match >= Match.NAME),
            self.match is Match.WORDS,
        )

    @cached_property
    def years(self) -> set[int]:
        return set(filter(None, map(year_headed, self.header.years.values() or self._cells(YEAR))))

    @cached_property
    def districts(self) -> set[str]:
        return {tidy(str(cell)).casefold() for cell in self._cells(NAME) if not is_blank(cell)}

    @cached_property
    def is_understood(self) -> bool:
        """Whether every heading in it, and every label of a row, names a column."""
        labels = set(map(self.header.label, self.sheet.top[self.header.number :])) - {""}
        return not self.header.unread and labels <= {label for _, label in self.header.pieced}

    def continues(self, other: "_Candidate") -> bool:
        """Whether it has the other's columns for other years, or for other districts."""
        if self.header.table is DISTRICTS or self.rank.is_visible < other.rank.is_visible:
            return False
        one, another = (simplified(YEARS.sub("", them.sheet.name)) for them in (self, other))
        if one == another and self.years.isdisjoint(other.years):
            return True
        is_equal = self.rank == other.rank and other.match is not Match.ENGLISH_NAME
        return is_equal and bool(self.districts) and self.districts.isdisjoint(other.districts)

    def _cells(self, key: str) -> set[object]:
        at = self.header.position(key)
        if at is None:
            return set()
        return {cell_at(row, at) for _, row in self.sheet.rows_below(self.header.number, ())}


@dataclass
class Choice:
    """The sheets that are read, table by table, as `choose` finds them."""

    path: Path
    sheets: list[Sheet]
    joined: JoinedTables = field(default_factory=JoinedTables)
    faults: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """Which sheet was taken for which table, where its name does not say."""
    _warnings: list[Note] = field(default_factory=list)
    _reasons: dict[Sheet, Note] = field(default_factory=dict)
    """Why a sheet was passed over."""
    _refused: set[Sheet] = field(default_factory=set)
    """The sheets that a fault already speaks of."""

    def choose(self, table: Table) -> None:
        """Read the sheets of `table`. The districts come first: the others need their names."""
        candidates = sorted(self._candidates(table), key=lambda found: found.rank, reverse=True)
        if len(candidates) > MOST_SHEETS:
            raise InputError(
                f"{self.path}: over the limit of {MOST_SHEETS} sheets or files for one table."
            )
        parts = {name for c in candidates if not c.header.gives_main for name in c.header.values}
        taken: dict[_Candidate, ParsedTable] = {}
        for candidate in candidates:
            has_main = gives_main(table, parts) or any(c.header.gives_main for c in taken)
            is_sure = candidate.rank.has_english_name
            reason = None if is_sure else self._unfit(candidate, has_main, is_first=not taken)
            reason = reason or self._clash(candidate, taken)
            parsed = None if reason else self._read(candidate, taken)
            if parsed:
                taken[candidate] = parsed
            elif reason:
                self._pass_over(candidate.sheet, *reason)
        self._require_main(table, list(taken.values()))

    def _candidates(self, table: Table) -> Iterator[_Candidate]:
        english = {s: t for s in self.sheets for t in TABLES if _is_named_in_english(s, t)}
        for sheet in (sheet for sheet in self.sheets if english.get(sheet, table) is table):
            match = table_match(table, sheet.name)
            # Among tables with English names, the bare numbers in `Porot` may be anything.
            is_named = match >= Match.NAME or (match is Match.WORDS and not english)
            try:
                header = find_header(sheet, table, is_named, self.joined.names)
                if header and (sheet in english or _may_hold(table, header)):
                    candidate = _Candidate(sheet, header, match)
                    if match >= Match.NAME or not is_future(min(candidate.years, default=0)):
                        yield candidate
                    else:
                        self._pass_over(sheet, Kind.REMARK, "all its years are in the future.")
                elif sheet in english:
                    needed = [NAME, *[YEAR] * (table is not DISTRICTS), table.main.name]
                    raise InputError(
                        f"{sheet.place}: found no header row. The {table.name} table needs: "
                        f"{', '.join(needed)}.{_top_in_words(sheet, table)}"
                    )
            except InputError as error:
                self._give_up(sheet, error, is_guess=sheet not in english)

    def _unfit(self, candidate: _Candidate, has_main: bool, is_first: bool) -> _Reason | None:
        """Why a sheet without the table's English name is no part of the table."""
        header, rank = candidate.header, candidate.rank
        table, values = header.table, header.values.values()
        if table is DISTRICTS and is_first and candidate.match:
            return None  # Without it there is nothing, so what it lacks is a fault.
        if NAME not in header.headings and table is DISTRICTS:
            return Kind.REMARK, "it has no district column."
        is_vouched_for = rank.has_named_column or candidate.match or candidate.is_understood
        if all(heading.is_vague for heading in values) and not is_vouched_for:
            texts = listed([heading.text for heading in values])
            return Kind.REMARK, f"among its other headings, {texts} may mean anything."
        if not (rank.gives_main or has_main):
            return Kind.INPUT, f"it has no {table.main.name}.{_hints(header, table)}"
        has_names = NAME in header.headings and self.joined.names and not rank.has_other_name
        if has_names and not any(map(self.joined.alike, candidate.districts)):
            return Kind.INPUT, "none of its rows is about a district of the districts table."
        return None

    def _clash(self, candidate: _Candidate, taken: dict[_Candidate, ParsedTable]) -> _Reason | None:
        """Why a sheet that has columns of an earlier one is not read."""
        rank, table, values = candidate.rank, candidate.header.table, candidate.header.values
        for other, parsed in taken.items():
            shared = values.keys() & parsed.header.values.keys()
            if not shared or candidate.continues(other):
                continue
            were_guessed = all(
                parsed.header.values[name].is_guess and not parsed.is_needed(name)
                for name in shared
            )
            if were_guessed and rank.has_named_column:
                parsed.drop(shared)
                continue
            is_copy = rank == other.rank and rank.gives_main and rank.has_named_column
            is_copy &= rank.has_english_headings or table is DISTRICTS
            is_copy &= not is_future(max(candidate.years, default=0))
            if is_copy or rank.has_english_name:
                self._refused.add(candidate.sheet)
                self.faults.append(
                    f"{self.path}: {other.sheet.label} and {candidate.sheet.label} each hold the "
                    f"{table.name} table. Keep only one, or join them."
                )
            reason = f"some of its columns are already taken from {other.sheet.label}."
            if max(candidate.years, default=0) > max(other.years, default=0):
                advice = f"It has later years. To read it instead, name it {table.name}."
                return Kind.INPUT, f"{reason} {advice}"
            return Kind.REMARK, reason
        return None

    def _read(
        self, candidate: _Candidate, taken: dict[_Candidate, ParsedTable]
    ) -> ParsedTable | None:
        sheet, header = candidate.sheet, candidate.header
        table = header.table
        parsed = ParsedTable(sheet, header, is_guess=self._is_guess(candidate, taken))
        key = NAME if table is DISTRICTS else YEAR
        try:
            if key not in header.headings and not header.years:
                parsed.add_fault(header.number, key, _missing_column(header, key))
            parsed.read(self.joined.names)
            self.joined.add(parsed)
        except InputError as error:
            if isinstance(error, LimitError) and not parsed.is_guess:
                raise InputError(*self.faults, *self.joined.faults(), *error.faults) from None
            self._give_up(sheet, error, parsed.is_guess)
            return None
        if sheet.is_hidden:
            text = f"{sheet.label} is hidden, but is read for the {table.name} table."
            self._warnings.append(Note(Kind.INPUT, "hidden", text))
        if candidate.match < Match.NAME:
            self.guesses.append(f"{sheet.label} as {table.name}")
        return parsed

    def _is_guess(self, candidate: _Candidate, taken: dict[_Candidate, ParsedTable]) -> bool:
        """Whether the sheet may be something else, so that its faults must stop nothing."""
        header, rank = candidate.header, candidate.rank
        if rank.has_english_name or (header.table is DISTRICTS and not taken):
            return False
        if candidate.match is not Match.NAME:
            is_placed = NAME in header.headings or len(self.joined.names) == 1
            if not is_placed or any(p.sheet is candidate.sheet for p in self.joined.tables):
                return True
        if not rank.gives_main:
            is_whole = any(other.header.has_core for other in taken)
            return is_whole or not (rank.has_english_headings and candidate.is_understood)
        is_likely = rank.has_named_column or rank.is_suggested_by_name
        is_named = rank.has_other_name or rank.has_english_headings
        return not (is_named or (is_likely and candidate.is_understood))

    def _require_main(self, table: Table, tables: list[ParsedTable]) -> None:
        given = {name for parsed in tables for name in parsed.header.headings}
        if tables and not gives_main(table, given) and not tables[0].is_guess:
            header, main = tables[0].header, table.main.name
            if not any(f"column {main}" in text for _, text in tables[0].faults):
                tables[0].add_fault(header.number, main, _missing_column(header, main))
        if not tables and table is not DISTRICTS:
            # With no other sheet for the table, one that bears its name must not be lost.
            for sheet in self.sheets:
                is_named = table_match(table, sheet.name) is Match.NAME and not sheet.is_hidden
                if is_named and sheet not in self._refused and _has_years(sheet):
                    self._refused.add(sheet)
                    self.faults.append(
                        f"{sheet.place} has the name of the {table.name} table, but no column "
                        f"{table.main.name}.{_top_in_words(sheet, table)}"
                    )

    def _give_up(self, sheet: Sheet, error: InputError, is_guess: bool) -> None:
        if is_guess:
            first = error.faults[0].removeprefix(sheet.place).lstrip(",: ")
            self._pass_over(sheet, Kind.INPUT, f"see {first}")
        else:
            self._refused.add(sheet)
            self.faults.extend(error.faults)

    def _pass_over(self, sheet: Sheet, kind: Kind, reason: str) -> None:
        reason = "it is hidden." if sheet.is_hidden else reason
        text = f"{sheet.label} is not read: {reason}"
        self._reasons.setdefault(sheet, Note(kind, "unread sheet", text))

    @property
    def lacks_districts(self) -> bool:
        """Whether no sheet holds the districts table, not even one with a fault."""
        is_named = any(_is_named_in_english(sheet, DISTRICTS) for sheet in self.sheets)
        return not is_named and all(parsed.table is not DISTRICTS for parsed in self.joined.tables)

    def warnings(self, reasons: dict[Sheet, str]) -> Iterator[Note]:
        """On the hidden sheets that are read, and on every sheet and column that is not.

        `reasons` says why some sheets are no table of settings.
        """
        yield from self._warnings
        for sheet in (sheet for sheet in self.sheets if sheet not in self._refused):
            headers = [parsed.header for parsed in self.joined.tables if parsed.sheet is sheet]
            if headers:
                yield from _unread_columns(sheet, headers)
                continue
            if sheet in reasons:
                self._pass_over(sheet, Kind.INPUT, reasons[sheet])
            if sheet not in self._reasons and _may_matter(sheet):
                self._pass_over(sheet, Kind.REMARK, _lack(sheet))
            if sheet in self._reasons:
                yield self._reasons[sheet]


def tables_in(sheet: Sheet) -> list[Table]:
    """The tables for which the sheet has a header."""
    headers = {table: find_header(sheet, table) for table in TABLES}
    return [table for table, header in headers.items() if header and _may_hold(table, header)]


def _is_named_in_english(sheet: Sheet, table: Table) -> bool:
    return simplified(sheet.name) == simplified(table.name)


def _may_hold(table: Table, header: Header) -> bool:
    """The feed is a column of two tables, and only a year or a pasture's area tells which."""

    def has(other: Table, name: str) -> bool:
        headings = (heading_in(other, cell) for cell in header.cells)
        return any(heading and heading.name == name for heading in headings)

    if not header.values or table is DISTRICTS:
        return bool(header.values) and (header.gives_main or not has(COUNTS, YEAR))
    return header.is_dated and (header.gives_main or not has(DISTRICTS, DISTRICTS.main.name))


def _has_years(sheet: Sheet) -> bool:
    with suppress(InputError):
        for cells in sheet.top:
            headings = (heading_in(COUNTS, cell) for cell in cells)
            if any(heading and heading.name == YEAR for heading in headings):
                return True
    return False


def _may_matter(sheet: Sheet) -> bool:
    """An empty sheet, the template's guide and a text file of prose need no warning."""
    cells = [cell for row in sheet.top for cell in row if not is_blank(cell)]
    has_numbers = any(is_number_like(cell) and not is_text(cell) for cell in cells)
    is_prose = sheet.label.lower().endswith(".txt") and not has_numbers
    return bool(cells) and not is_prose and simplified(sheet.name) not in GUIDE_NAMES


def _lack(sheet: Sheet) -> str:
    """What a sheet lacks to be a table."""
    header = find_header(sheet, COUNTS)
    if header and header.values and not header.is_dated:
        return "it has no year column."
    for _, cells, _ in header_rows(sheet.top[:6]):
        if sum(bool(split_year(cell)) for cell in cells) > 1:
            return (
                "it has years across, but does not say what its numbers are. To have it read, name "
                "it after their column, such as reindeer_after_slaughter or lichen_kg_ha."
            )
    table = next((table for table in TABLES if table_match(table, sheet.name)), None)
    table = table or (COUNTS if _has_years(sheet) else None)
    return f"it has no header of a known table.{_top_in_words(sheet, table)}"


def _unread_columns(sheet: Sheet, headers: list[Header]) -> Iterator[Note]:
    first = headers[0]
    unread = {at: text for at, text in first.unread.items() if all(at in h.unread for h in headers)}
    if unread:
        texts = list(unread.values())
        yield Note(
            Kind.REMARK,
            "unread column",
            f"{sheet.label}, row {first.number}: these columns are not read: {listed(texts)}."
            + _headings_to_use(texts, first.table, set(first.headings)),
        )


def _missing_column(header: Header, name: str) -> str:
    """The fault of a header that lacks the column of that name."""
    table, unread = header.table, list(header.unread.values())
    absent = [part for part in STRUCTURE if part not in header.headings]
    nearest = [text for text in unread if table[name] in nearest_columns(table, text)]
    advice = f" These headings are not known: {listed(unread)}." if unread else ""
    if name == COUNTS.main.name and len(absent) < len(STRUCTURE):
        both = " (of both sexes)" * ("calves" in absent[-1])
        advice = f" The three classes would do, but it lacks {' and '.join(absent)}{both}.{advice}"
    elif len(nearest) == len(header.rows) == 1 and not words_in(nearest[0]) & CLASS_WORDS:
        advice = f" Is it {quoted(nearest[0])}? Its unit must be {table[name].unit}."
    else:
        advice += _hints(header, table)
    formulas = [cell for cell in header.cells if isinstance(cell, UnsavedFormula)]
    advice += f" The heading in {formulas[0].located}" if formulas else ""
    return f"the column is missing.{_TWO_ROWS * (len(header.rows) > 1)}{advice}"


def _top_in_words(sheet: Sheet, table: Table | None) -> str:
    """Quote the likeliest header of a sheet in which none was found, and the nearest names."""
    headers = [
        ([cell for cell in cells if not is_blank(cell)], len(rows) > 1)
        for _, cells, rows in header_rows(sheet.top[:6])
    ]
    cells, is_two_rows = max(
        headers, key=lambda header: sum(map(is_text, header[0])), default=([], False)
    )
    formula = next((cell for cell in cells if isinstance(cell, UnsavedFormula)), None)
    if formula:
        return f" The heading in {formula.located}"
    texts = list(map(str, cells))
    unknown = [text for text in texts if table and not heading_in(table, text)]
    hints = _headings_to_use(unknown, table, set()) if table else ""
    return f"{_TWO_ROWS * is_two_rows} Its top has {listed(texts)}.{hints}" if texts else ""


def _hints(header: Header, table: Table) -> str:
    return _headings_to_use(list(header.unread.values()), table, set(header.headings))


def _headings_to_use(texts: list[str], table: Table, given: set[str]) -> str:
    """For some headings that are not read: the table where each belongs, or what to write."""
    homes, near = "", []
    for text in texts[:10]:
        bare = YEARS.sub("", text)
        tables = [t for t in TABLES if (found := heading_in(t, bare)) and not found.column.is_key]
        columns = [column for column in nearest_columns(table, text) if column.name not in given]
        if tables and table not in tables:
            homes += f" {quoted(text)} belongs in {tables[0].name}."
        elif columns:
            names = " or ".join(column.name for column in columns[:2])
            near.append(f"{names} for {quoted(text)}, if its unit is {columns[0].full_unit}")
    return homes + (f" To have one read, write {'; '.join(near)}." if near else "")
