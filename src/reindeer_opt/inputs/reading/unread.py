"""Say which sheets and columns are not read, why, and what to write to have them read."""

from collections.abc import Collection, Sequence

from ..columns import COUNTS, TABLES, YEAR, Table
from .cells import UnsavedFormula, is_blank, is_number_like, is_text, listed, quoted
from .headers import Header, find_header
from .headings import YEARS, nearest_columns, simplified, table_match, value_heading
from .parsed_table import ParsedTable
from .report import Report
from .sheets import Sheet
from .words import GUIDE_NAMES


def warn_of_unread(sheets: list[Sheet], tables: list[ParsedTable], report: Report) -> None:
    """Warn of every sheet that gave none of `tables`, and of the unread columns of the others."""
    for sheet in sheets:
        if from_it := [parsed for parsed in tables if parsed.sheet is sheet]:
            header = from_it[0].header
            unread = [at for at in header.unread if not any(p.reads(at) for p in from_it)]
            if texts := [header.unread[at] for at in unread]:
                where = f"{sheet.label}, row {header.number}"
                text = f"{where}: these columns are not read: {listed(texts)}."
                report.warn("unread column", text + _hints_for(texts, header))
        elif sheet in report.passed_over or _may_matter(sheet):
            reason = report.passed_over.get(sheet) or _what_it_lacks(sheet)
            reason = "it is hidden." if sheet.is_hidden else reason
            report.warn("unread sheet", f"{sheet.label} is not read: {reason}")


def advice_on(header: Header) -> str:
    """Some sentences to add to the message that a header lacks something."""
    texts = list(header.unread.values())
    formulas = [cell for cell in header.cells if isinstance(cell, UnsavedFormula)]
    advice = f" The heading in {formulas[0].located}" if formulas else ""
    if len(header.rows) > 1:
        advice += " The header has two rows, such as names and their units, which are read as one."
    if texts:
        advice += f" These headings are not known: {listed(texts)}."
    return advice + _hints_for(texts, header)


def headings_to_use(texts: Sequence[str], table: Table, given: Collection[str]) -> str:
    """For headings that are not read, the table where each belongs or else the heading to write.

    No column is offered that is already `given`.
    """
    homes, near = "", []
    for text in texts[:10]:
        tables = [other for other in TABLES if value_heading(other, YEARS.sub("", text))]
        columns = [column for column in nearest_columns(table, text) if column.name not in given]
        if tables and table not in tables:
            homes += f" {quoted(text)} belongs in {tables[0].name}."
        elif columns:
            names = " or ".join(column.name for column in columns[:2])
            near.append(f"{names} for {quoted(text)}, if its unit is {columns[0].full_unit}")
    return homes + (f" To have one read, write {'; '.join(near)}." if near else "")


def _hints_for(texts: list[str], header: Header) -> str:
    given = [*header.headings, YEAR] if header.is_dated else header.headings
    return headings_to_use(texts, header.table, given)


def _may_matter(sheet: Sheet) -> bool:
    """An empty sheet, the template's guide and a text file of prose need no warning."""
    cells = [cell for row in sheet.top for cell in row if not is_blank(cell)]
    has_numbers = any(is_number_like(cell) and not is_text(cell) for cell in cells)
    is_prose = sheet.label.lower().endswith(".txt") and not has_numbers
    return bool(cells) and not is_prose and simplified(sheet.name) not in GUIDE_NAMES


def _what_it_lacks(sheet: Sheet) -> str:
    """What keeps a sheet from being the table that its name suggests, or else the counts."""
    table = max(COUNTS, *TABLES, key=lambda table: table_match(table, sheet.name))
    header = find_header(sheet, table)
    if header.may_hold_table:
        return f"its numbers do not suit {' or '.join(header.values)}."
    if header.values and not header.is_dated:
        return "it has no year column."
    if sum(bool(YEARS.search(text)) for text in header.unread.values()) > 1:
        return (
            "it has years across, but does not say what its numbers are. To have it read, name it "
            "after their column, such as reindeer_after_slaughter or lichen_kg_ha."
        )
    return f"it has no header of a known table.{advice_on(header)}"
