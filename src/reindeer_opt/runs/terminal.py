"""Tables for people: rounded, aligned, and with no number cut short."""

import math
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TextIO

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_TEXT_WIDTH = 48
_LINE_WIDTH = 100
_UNLIKE = ("published", "ours", "value", "low", "high", "estimate")


class Shown(NamedTuple):
    """A table to show. `headings` picks and names its columns; None keeps them all."""

    frame: pd.DataFrame
    headings: Mapping[str, str] | None = None
    title: str = ""

    def columns(self) -> Iterator[tuple[str, bool, list[str]]]:
        """Each column's heading, whether it holds numbers, and its cells."""
        for name, heading in (self.headings or {name: name for name in self.frame}).items():
            if name in self.frame:
                column = self.frame[name]
                cells = list(map(_formatter(name, column), column))
                yield heading, pd.api.types.is_numeric_dtype(column), cells


def rich_table(shown: Shown) -> Table:
    """The table for a terminal."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    columns = list(shown.columns())
    for heading, numeric, _ in columns:
        table.add_column(Text(heading), justify="right" if numeric else "left")
    for row in zip(*(cells for _, _, cells in columns), strict=True):
        table.add_row(*map(Text, row))
    return table


def print_tables(
    tables: Sequence[Shown], lines: Sequence[str] = (), file: TextIO | None = None
) -> None:
    """Print `tables`, and then `lines`."""
    # Wider than any table, so that a narrow terminal wraps lines and never drops digits.
    console = Console(width=10_000, file=file, force_jupyter=False)
    for shown in tables:
        if shown.title:
            console.print(Text(f"\n{shown.title}"))
        console.print(rich_table(shown))
    if lines:
        print("", *(textwrap.fill(line, _LINE_WIDTH) for line in lines), sep="\n", file=file)


def summary_lines(summary: Mapping[str, Any]) -> list[str]:
    """The summary's single values, each with its name."""
    return [
        f"{name}: {_single(value, name.endswith(('year', 'seed')))}".replace("\n", " ")
        for name, value in summary.items()
        if value is not None and not isinstance(value, list | dict)
    ]


def _formatter(name: str, column: pd.Series) -> Callable[[Any], str]:
    if not pd.api.types.is_float_dtype(column) or name.endswith("year"):
        return lambda value: _single(value, plain_integer=name.endswith("year"))
    if "efficiency" in name:
        return lambda value: "" if pd.isna(value) else f"{value:z,.2f}"
    sizes = column.abs()[lambda size: (size > 0) & (size < math.inf)]
    # A column of unlike quantities needs its own decimals in each row.
    if sizes.empty or name in _UNLIKE or sizes.max() > 1000 * sizes.median():
        return _single
    decimals = min(max(2 - math.floor(math.log10(sizes.max())), 0), 6)
    return lambda value: "" if pd.isna(value) else f"{value:z,.{decimals}f}"


def _single(value: Any, plain_integer: bool = False) -> str:
    if isinstance(value, list | tuple):
        return _single(" ".join(map(_single, value)))
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, str):
        printable = "".join(letter if letter.isprintable() else " " for letter in value)
        return textwrap.fill(printable, _TEXT_WIDTH)
    if abs(value) >= 1000:
        return f"{value:.0f}" if plain_integer else f"{value:,.0f}"
    return f"{value:z.4g}"
