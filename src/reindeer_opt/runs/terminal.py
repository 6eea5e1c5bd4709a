"""Tables for people: rounded, aligned, and with no number cut short."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TextIO

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_TEXT_WIDTH = 48
_LINE_WIDTH = 100


class Shown(NamedTuple):
    """A table to show."""

    frame: pd.DataFrame
    headings: Mapping[str, str] | None = None
    """Picks and names the columns. With none, all are shown under their own names."""
    title: str = ""
    formats: Mapping[str, str] = {}
    """The format of each column's numbers, as `Table.formats` gives them."""

    def columns(self) -> Iterator[tuple[str, bool, list[str]]]:
        """Each column's heading, whether it holds numbers, and its cells."""
        for name, heading in (self.headings or {name: name for name in self.frame}).items():
            if name in self.frame:
                column = self.frame[name]
                cells = [cell_text(value, self.formats.get(name, "")) for value in column]
                yield heading, pd.api.types.is_numeric_dtype(column), cells


def print_tables(
    tables: Sequence[Shown], lines: Sequence[str] = (), file: TextIO | None = None
) -> None:
    """Print those of `tables` that have rows, and then `lines`."""
    # Wider than any table, so that a narrow terminal wraps lines and never drops digits.
    console = Console(width=10_000, file=file, force_jupyter=False)
    filled = [shown for shown in tables if not shown.frame.empty]
    for shown in filled:
        if shown.title:
            console.print(Text(f"\n{shown.title}"))
        console.print(_rich_table(shown))
    if filled and lines:
        print(file=file)
    for line in lines:
        print(textwrap.fill(line, _LINE_WIDTH), file=file)


def _rich_table(shown: Shown) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = list(shown.columns())
    for heading, is_numeric, _ in columns:
        table.add_column(Text(heading), justify="right" if is_numeric else "left")
    for row in zip(*(cells for _, _, cells in columns), strict=True):
        table.add_row(*map(Text, row))
    return table


def summary_lines(summary: Mapping[str, Any]) -> list[str]:
    """The summary's single values, each with its name."""
    return [
        f"{name}: {cell_text(value)}".replace("\n", " ")
        for name, value in summary.items()
        if value is not None and not isinstance(value, list | dict)
    ]


def cell_text(value: Any, number_format: str = "") -> str:
    """A value as it is printed. With no format, a number may be a year, so it gets no commas."""
    if isinstance(value, list | tuple):
        return cell_text(" ".join(cell_text(item, number_format) for item in value))
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if not pd.api.types.is_number(value):
        printable = "".join(letter if letter.isprintable() else " " for letter in str(value))
        return textwrap.fill(printable, _TEXT_WIDTH)
    if not number_format:
        if pd.api.types.is_integer(value):
            return str(value)
        number_format = ".0f" if abs(value) >= 1000 else ".4g"
    text = format(value, number_format)
    rounds_to_minus_zero = re.fullmatch(r"-[0.]+%?", text)
    return format(0, number_format) if rounds_to_minus_zero else text
