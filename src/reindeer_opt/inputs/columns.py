"""The three tables of a district's records and their columns, as `columns.toml` declares them."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import InputError

MOST_DISTRICTS = 10_000
MOST_YEARS = 500
YES_OR_NO = "yes or no"
YEAR_ADVICE = "Format the column as a number and type the year again, such as 2008."


class ImpossibleValueError(InputError):
    """A number that was understood, but that its column cannot hold."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. Its name is also that of its field in the records."""

    name: str
    meaning: str
    unit: str
    names: tuple[str, ...]
    """Its whole names in other languages. The Finnish template uses the first."""
    finnish: str
    """Its entry in the Finnish guide."""
    advice: str = ""
    """How to find its value, for the English guide."""
    phrases: tuple[str, ...] = ()
    """Further wordings, from which a heading in any language may be guessed."""
    harmless_words: tuple[str, ...] = ()
    """Words that such a heading may add without meaning something else."""
    per_animal: bool = False
    """Whether the unit is for one animal, and not for the district."""
    range: tuple[float, float] | None = None
    """A number outside this is refused. A column without it holds a name, or yes and no."""
    excluded: float | None = None
    """An end of the range that is itself not allowed."""
    plausible: tuple[float, float] = (0, math.inf)
    """A value other than zero outside this gets a warning."""
    if_small: str = ""
    if_large: str = ""
    """What that warning asks about the unit."""
    may_be_nil: bool = True
    """Whether 0 is an ordinary value. If not, a 0 or a dash most likely stands for no value."""
    largest_jump: float | None = None
    """A value that differs from the year before's by a larger factor gets a warning."""
    is_core: bool = False
    """Whether the model always needs it, from the data or by default. The others are optional."""
    is_lenient: bool = False
    """Whether an unreadable value is only skipped, as files from before the column may have one."""
    default: float | bool | None = None
    parameter: Mapping[str, Any] | None = None
    """With this, the parameter `district.NAME` can replace the column. It gives that parameter's
    meaning, and its unit and range where they differ."""
    factor: int = 1
    """What turns a number into the declared unit, in a copy made by `in_unit`."""

    @property
    def is_key(self) -> bool:
        """Whether it is the district or the year, which say what a row is about."""
        return self.name in ("district", "year")

    @property
    def allowed(self) -> str:
        """The range, in words."""
        if self.range is None:
            return self.unit
        low, high = self.range
        if self.excluded == low:
            return f"above {low:,.15g} and at most {high:,.15g}"
        if self.excluded == high:
            return f"at least {low:,.15g} and below {high:,.15g}"
        return f"from {low:,.15g} to {high:,.15g}"

    @property
    def full_unit(self) -> str:
        """The unit, for a message."""
        return f"{self.unit} for one animal" if self.per_animal else self.unit

    def in_unit(self, unit: str, factor: int) -> "Column":
        """The same column in a unit that is `factor` times as large."""
        assert self.range is not None
        return replace(
            self,
            unit=unit,
            factor=factor,
            range=(0, self.range[1] // factor),
            plausible=(self.plausible[0] / factor, self.plausible[1] / factor),
        )

    def allows(self, number: float) -> bool:
        """Whether `number` is in the range."""
        assert self.range is not None
        return self.range[0] <= number <= self.range[1] and number != self.excluded

    def is_plausible(self, number: float) -> bool:
        """Whether `number` needs no warning."""
        return number == 0 or self.plausible[0] <= number <= self.plausible[1]

    def checked(self, number: float) -> float:
        """Return `number`, a year as an int, or refuse it."""
        is_year = self.name == "year"
        if is_year and 10_000 <= number < 100_000:
            raise InputError(f"{number:.15g} looks like Excel's number for a date. {YEAR_ADVICE}")
        if not self.allows(number):
            raise ImpossibleValueError(
                f"must be {self.allowed} ({self.full_unit}), not {number:.15g}."
            )
        if not is_year:
            return float(number) + 0.0  # Adding zero turns -0.0 into 0.0.
        if number != int(number):
            raise InputError(f"must be a whole year, not {number:.15g}.")
        return int(number)


@dataclass(frozen=True, eq=False)
class Table:
    """One table. Its name is also that of its file or sheet."""

    name: str
    meaning: str
    finnish: str
    names: tuple[str, ...]
    """Its whole names in other languages. The Finnish template uses the first."""
    phrases: tuple[str, ...]
    """Further wordings that suggest it."""
    columns: tuple[Column, ...]
    main: Column
    """The one value without which a row says nothing."""

    @cached_property
    def core(self) -> tuple[Column, ...]:
        """The columns that the model always needs."""
        return tuple(column for column in self.columns if column.is_core)

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


def other_column(name: str) -> Column:
    """A further numeric column of a user's. A cell of 3% is 0.03, unless its name says percent."""
    unit = "%" if {"pct", "percent"} & set(name.split("_")) else "ratio"
    return Column(name, "", unit, (), "", range=(-1e15, 1e15))


def _declared_tables() -> list[Table]:
    declared = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    tables: list[Table] = []
    earlier: dict[str, Column] = {}
    for table_name, table in declared.items():
        columns = {}
        for name, keys in table["columns"].items():
            if name in earlier:
                columns[name] = replace(earlier[name], **_with_tuples(keys))
            else:
                columns[name] = Column(name, **_with_tuples(keys))
        earlier |= columns
        built: dict[str, Any] = {"columns": tuple(columns.values()), "main": columns[table["main"]]}
        tables.append(Table(table_name, **_with_tuples(table) | built))
    return tables


def _with_tuples(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in keys.items()}


TABLES = DISTRICTS, COUNTS, SURVEYS = _declared_tables()
NAME, YEAR = "district", "year"
STRUCTURE = ("females_after_slaughter", "males_after_slaughter", "calves_after_slaughter")
SLAUGHTER = ("females_slaughtered", "males_slaughtered", "calves_slaughtered")
SLAUGHTERED = "reindeer_slaughtered"
STANDARD_ERROR = "standard_error_kg_ha"
DEFAULTS = {column.name: column.default for column in DISTRICTS.core if column.default is not None}
