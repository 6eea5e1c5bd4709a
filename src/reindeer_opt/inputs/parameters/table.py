"""A table of parameters, each with its value, unit, range, meaning and status."""

import math
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any

from ...errors import InputError, unknown_name

Value = Any
"""A parameter's value: a number, a tuple of numbers, a switch, a word, or None if it is unset."""

AGE_CLASSES = range(3, 61)
"""How many ages a sex may have."""

_ELEMENT = re.compile(r"(?P<name>.+?)(?:\[(?P<bracketed>\d+)\]|\.(?P<dotted>\d+))")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SWITCH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    """One row of a table: a number, a list of numbers, a switch or one of some `choices`."""

    name: str
    unit: str
    meaning: str
    status: str
    """`published`, `calibrated` or `assumed`; `user` once a user has changed the value."""
    value: Value = None
    range: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    by_age: str = ""
    """For a list with a number for each age from 0, the sex. Such a list may have any length."""
    whole: bool = False
    optional: bool = False
    """Whether the value may be left unset."""
    plausible: tuple[float, float] | None = None
    """What a sensitivity study tries: two values, or for a list two factors on all of it."""
    whole_run: bool = False
    """Whether it is one value for a whole run, and so cannot change from a given year."""
    future_only: bool = False
    """Whether it describes the future, so that fits to the records keep its default."""

    @property
    def allowed(self) -> str:
        """The range, in words."""
        if self.range is None:
            return " or ".join(self.choices or ("true", "false"))
        return f"{self.range[0]:g} to {self.range[1]:g}" + (", or none" if self.optional else "")

    def parse(self, given: object) -> Value:
        """Turn a value, or its text from a command line, into a checked value."""
        word = str(given).strip().lower()
        if self.optional and word == "none":
            return None
        if self.range is None:
            words = {choice: choice for choice in self.choices} or _SWITCH
            if word not in words:
                raise InputError(f"{self.name} must be {self.allowed}, not {given!r}.")
            return words[word]
        if not isinstance(self.value, tuple):
            return self.parse_number(given)
        items = given.strip("[]() ").replace(",", " ").split() if isinstance(given, str) else given
        numbers = list(items) if isinstance(items, Iterable) else []
        lengths = AGE_CLASSES if self.by_age else [len(self.value)]
        if len(numbers) not in lengths:
            length = f"{lengths[0]} to {lengths[-1]}" if self.by_age else lengths[0]
            raise InputError(
                f"{self.name} must be a list of {length} numbers, not {given!r}. "
                f"To change one of them, name it as {self.name}[0]."
            )
        return tuple(self.parse_number(item) for item in numbers)

    def parse_number(self, given: object) -> float:
        """Check one number, which may be an element of a list."""
        assert self.range is not None
        try:
            if isinstance(given, bool) or not isinstance(given, Real | str):
                raise ValueError
            number = self.typed_number(given) if isinstance(given, str) else float(given)
        except (ValueError, OverflowError):
            hint = ""
            if "," in str(given):
                hint = " Write decimals with a point, and nothing between thousands."
            raise InputError(f"{self.name} must be a number, not {given!r}.{hint}") from None
        low, high = self.range
        if not (math.isfinite(number) and low <= number <= high):
            as_percent = self.unit.startswith("fraction") and low <= number / 100 <= high
            hint = f" Did you mean {number:g}%? Then write {number / 100:g}." if as_percent else ""
            unit = f" ({self.unit})" if self.unit else ""
            raise InputError(
                f"{self.name} = {number:g} is outside its range, {self.allowed}{unit}.{hint}"
            )
        if self.whole and not number.is_integer():
            raise InputError(f"{self.name} must be a whole number, not {given!r}.")
        return int(number) if self.whole else number

    def typed_number(self, text: str) -> float:
        """A number as people type it: with a decimal comma, or a share with a percent sign."""
        digits = text.strip().removesuffix("%").strip()
        if not _THOUSANDS_OR_DECIMALS.fullmatch(digits):
            digits = digits.replace(",", ".")
        if "%" not in text or self.unit.startswith("%"):
            return float(digits)
        if not self.unit.startswith(("fraction", "ratio", "coefficient")):
            raise ValueError
        return float(Decimal(str(float(digits))) / 100)


class Parameters(Mapping[str, Value]):
    """An unchangeable mapping from dotted names to values, which keeps each one's table row."""

    def __init__(self, entries: Iterable[Parameter], given: Iterable[str] = ()) -> None:
        self._given = frozenset(given)
        self.entries: Mapping[str, Parameter] = {entry.name: entry for entry in entries}
        self._values = {name: entry.value for name, entry in self.entries.items()}

    @classmethod
    def from_toml(cls, path: Path) -> "Parameters":
        """Read a shipped table: sections of `name = {value, unit, range, status, meaning}`.

        A section's row `all` gives fields to all its other rows, unless they have their own.
        """
        entries = []
        for section, rows in tomllib.loads(path.read_text(encoding="utf-8")).items():
            shared = rows.pop("all", {})
            for name, row in rows.items():
                fields: dict[str, Value] = {
                    key: tuple(cell) if isinstance(cell, list) else cell
                    for key, cell in (shared | row).items()
                }
                entry = Parameter(name=f"{section}.{name}", **fields)
                entries.append(replace(entry, value=entry.parse(entry.value)))
        return cls(entries)

    def __getitem__(self, name: str) -> Value:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def extended(self, entries: Iterable[Parameter]) -> "Parameters":
        """A copy with those of `entries` that it lacks."""
        lacking = [entry for entry in entries if entry.name not in self]
        return Parameters([*self.entries.values(), *lacking], self._given)

    def entry_of(self, name: str) -> Parameter:
        """The row of a known parameter, of which `name` may be one element."""
        element = None if name in self.entries else _ELEMENT.fullmatch(name)
        return self.entries[element["name"] if element else name]

    def row_of(self, name: str) -> Parameter:
        """The row of `name`, or one of its own for an element of a list. Any other is refused."""
        if name in self.entries:
            return self.entries[name]
        entry, position = _element(self.entries, name)
        return replace(entry, name=name, value=entry.value[position], by_age="")

    def require_same_ages(self) -> None:
        """Refuse lists by age that disagree on how many ages a sex has."""
        first: dict[str, Parameter] = {}
        for entry in (entry for entry in self.entries.values() if entry.by_age):
            other = first.setdefault(entry.by_age, entry)
            if len(entry.value) != len(other.value):
                raise InputError(
                    f"{other.name} has {len(other.value)} ages, but {entry.name} has "
                    f"{len(entry.value)}. Give both for the same ages."
                )

    def is_users(self, name: str) -> bool:
        """Whether a user has set `name`, even if to the value that it had."""
        return name in self._given or self.entries[name].status == "user"

    def as_dict(self) -> dict[str, Value]:
        """A plain copy of the values, which is faster to look up."""
        return dict(self._values)

    def with_values(self, overrides: Mapping[str, Value], status: str = "user") -> "Parameters":
        """A copy with `overrides` checked and applied. `name[3]` is one element of a list."""
        entries = dict(self.entries)
        faults, named = list[str](), set(self._given)
        for name, given in dotted(overrides).items():
            try:
                entry, value = _overridden(entries, name, given)
            except InputError as error:
                faults.extend(error.faults)
                continue
            if status == "user":
                named.add(entry.name)
            if value != entry.value:
                entries[entry.name] = replace(entry, value=value, status=status)
                if entry.by_age and len(value) != len(entry.value):
                    entries |= _resized(entries.values(), entry.by_age, len(value))
        if faults:
            raise InputError(*faults)
        return Parameters(entries.values(), named)


def dotted(nested: Mapping[str, Value], prefix: str = "") -> dict[str, Value]:
    """Flatten `{"economy": {"interest": 0}}` to `{"economy.interest": 0}`."""
    flat: dict[str, Value] = {}
    for key, value in nested.items():
        if isinstance(value, Mapping):
            flat |= dotted(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def _resized(entries: Iterable[Parameter], sex: str, ages: int) -> dict[str, Parameter]:
    """The shipped lists by age that are the same at all ages, with a new number of `ages`."""
    return {
        entry.name: replace(entry, value=entry.value[:1] * ages)
        for entry in entries
        if entry.by_age == sex and entry.status != "user" and len(set(entry.value)) == 1
    }


def _overridden(
    entries: Mapping[str, Parameter], name: str, given: object
) -> tuple[Parameter, Value]:
    if name in entries:
        return entries[name], entries[name].parse(given)
    entry, position = _element(entries, name)
    number = entry.parse_number(given)
    return entry, (*entry.value[:position], number, *entry.value[position + 1 :])


def _element(entries: Mapping[str, Parameter], name: str) -> tuple[Parameter, int]:
    """The list and the position that a name such as `x[3]` stands for."""
    element = _ELEMENT.fullmatch(name)
    entry = entries.get(element["name"]) if element else None
    if element is None or entry is None or not isinstance(entry.value, tuple):
        raise InputError(unknown_name("parameter", name, entries))
    position = int(element["bracketed"] or element["dotted"])
    if position >= len(entry.value):
        raise InputError(f"{name}: the positions run from 0 to {len(entry.value) - 1}.")
    return entry, position
