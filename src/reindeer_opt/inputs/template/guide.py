"""The template's headings and its guide to the columns, in one language."""

import textwrap
import tomllib
from collections.abc import Iterator
from importlib.resources import files

import pandas as pd

from ...errors import InputError, unknown_name
from ..columns import DISTRICTS, TABLES, YES_OR_NO, Column, Table
from ..parameters.reindeer import default_parameters
from ..reading.settings import is_in_percent
from ..reading.words import SETTINGS, SETTINGS_COLUMNS


class Guide:
    """The words of `guide.toml`, and those that the tables and columns declare."""

    def __init__(self, language: str) -> None:
        languages = tomllib.loads((files(__package__) / "guide.toml").read_text(encoding="utf-8"))
        if language not in languages:
            raise InputError(unknown_name("language", str(language), languages))
        self.words = languages[language]
        self._is_english = language == "en"

    def name(self, named: Table | Column) -> str:
        """The name of a table or a column."""
        return named.name if self._is_english else named.names[0]

    def heading(self, column: Column) -> str:
        """The column's name, with its unit where the name does not state it."""
        if self._is_english:
            return column.name
        unit = self._unit(column) if column.range and column.unit not in ("year", "ratio") else ""
        return self.name(column).capitalize() + (f" ({unit})" if unit else "")

    def cell(self, value: object) -> object:
        """`value`, with yes and no in words."""
        return self.words["yes" if value else "no"] if isinstance(value, bool) else value

    def settings(self) -> pd.DataFrame:
        """The usual settings in plain words, each with its unit and default, and no value."""
        rows = []
        for name, (english, finnish) in SETTINGS.items():
            parameter = default_parameters().entries[name]
            unit, default = parameter.unit.replace("switch", YES_OR_NO), parameter.value
            if is_in_percent(parameter):
                unit, default = "%", 100 * default
            default = None if default is None else round(default) if default % 1 == 0 else default
            unit = self.words["units"].get(unit, unit)
            rows.append((english if self._is_english else finnish, None, unit, None, default, None))
        headings = [
            name if self._is_english else others[0].capitalize()
            for name, others in SETTINGS_COLUMNS.items()
        ]
        return pd.DataFrame(rows, columns=headings, dtype=object)

    def sheet(self) -> pd.DataFrame:
        """The guide as a sheet, its long texts broken into rows."""
        entries = [("", "", "", "", self.words["advice"])]
        for table in TABLES:
            entries.append((self.name(table), "", "", "", self._meaning(table)))
            entries += [("", *entry) for entry in self._entries(table)]
        entries.append((self.words["settings_name"], "", "", "", self.words["settings"]))
        rows = []
        for *cells, text in entries:
            first, *more = textwrap.wrap(text, 80)
            rows += [(*cells, first), *(("", "", "", "", line) for line in more)]
        return pd.DataFrame(rows, columns=self.words["headings"])

    def text(self) -> str:
        """The guide as a text file."""
        lines = textwrap.wrap(self.words["advice"], 100)
        for table in TABLES:
            lines += ["", f"{self.name(table)}.csv: {self._meaning(table)}"]
            for name, unit, default, text in self._entries(table):
                usual = f"; {self.words['headings'][3]} {default}" if default else ""
                lines.append(f"  {name} ({unit}{usual})")
                lines += ["      " + line for line in textwrap.wrap(text, 94)]
        settings = f"{self.words['settings_name']}.csv: {self.words['settings']}"
        return "\n".join([*lines, "", *textwrap.wrap(settings, 100), ""])

    def _entries(self, table: Table) -> Iterator[tuple[str, str, str, str]]:
        """Each column's name, unit and default, and its meaning with how to find its value."""
        for column in table.columns:
            default = ""
            if table is DISTRICTS and column.default is not None:
                default = str(self.cell(column.default)).removesuffix(".0")
            text = f"{column.meaning}. {column.advice}" if self._is_english else column.finnish
            shown = default.replace(".", self.words["decimal_mark"])
            yield self.name(column), self._unit(column), shown, text

    def _unit(self, column: Column) -> str:
        return str(self.words["units"].get(column.unit, column.unit))

    def _meaning(self, table: Table) -> str:
        return table.meaning if self._is_english else table.finnish
