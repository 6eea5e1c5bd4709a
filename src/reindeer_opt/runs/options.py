"""How a public function's arguments become a command's options and the reference's text.

An option is declared once, in the signature of the function that takes it:

    years: Annotated[int, Option("The years to show.")] = 150

That gives the flag `--years` with its type, default and help. An argument that many functions take
needs no annotation, since `SHARED` declares it by name.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from ..errors import MOST_JOBS, InputError

INPUT, OUTPUT, WORKERS, LIMITS = "Input", "Output", "Workers", "Limits"
"""The panels of `--help`."""


@dataclass(frozen=True, repr=False, eq=False)
class Option:
    """What an argument means, and how it is typed on the command line."""

    help: str
    """For `--help` and for both references."""
    python: str = ""
    """What only a Python caller needs to know, such as the further types that it takes."""
    flags: tuple[str, ...] = ()
    """Left out, the flag is the argument's name, as `--fit-years` for `fit_years`."""
    positional: bool = False
    kind: Any = None
    """The type on the command line, such as `Path` or `list[str]`. Left out, the argument's own."""
    parse: Callable[[Any], Any] | None = None
    """Turns what was typed into the argument, or raises `InputError`."""
    sets: str | None = None
    """The parameter for which the flag is short: it then stands for `--set NAME=VALUE`."""
    metavar: str | None = None
    """Stands for the value in `--help`. A float shown as FRACTION may also be typed as 3%."""
    panel: str | None = None

    def __repr__(self) -> str:
        # `help(function)` prints the signature, and with it this.
        return repr(self.help)


class Group(StrEnum):
    """What a user wants to do. `--help` lists the commands under these, in this order."""

    PREPARE = "Prepare your records"
    ADVISE = "Advise a district"
    EXPLORE = "Explore the long run"
    TEST = "Test the model"
    LOOK_UP = "Look up and repeat"


@dataclass(frozen=True)
class Command:
    """What the command line needs besides a function's signature."""

    group: Group
    help: str
    extra: Mapping[str, Option] = field(default_factory=dict)
    """The options that only the command line has. Each `sets` a parameter, or goes to `call`."""
    without: tuple[str, ...] = ()
    """The shared arguments that get no flag."""
    all_cores: bool = False
    """Whether the job is long enough to use every core unless `--jobs` says otherwise."""
    call: Callable[..., Any] | None = None
    """Called as `call(function, **arguments)`, where the plain call of the function will not do."""
    announce: Callable[[Any], tuple[str, str]] | None = None
    """For a function that writes its own file: the texts for standard output and standard error."""


def assignments(texts: Sequence[str], flag: str = "--set") -> dict[str, str]:
    """Split each `NAME=VALUE`."""
    values: dict[str, str] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(f"{flag} takes NAME=VALUE, not {text!r}.")
        if values.setdefault(name, value) != value:
            raise InputError(f"{flag} gives {name} twice, as {values[name]} and as {value}.")
    return values


SHARED = {
    "districts": Option(
        "A district's name, or 'reference' for the paper's fictional one. Repeatable. "
        "Default: all.",
        "A name or a list of names.",
        flags=("--district",),
        kind=list[str],
    ),
    "district": Option("A district's name, or 'reference'. Default: the first.", kind=str),
    "data": Option(
        "A workbook, or a folder of tables. Default: 20 Finnish districts.",
        "Also a `Dataset`.",
        kind=Path,
        panel=INPUT,
    ),
    "scenario": Option(
        "A TOML file of parameter values, of at most 1 MB, or the name of a shipped one. "
        "Repeatable: they apply in order.",
        "One, or a list.",
        kind=list[Path],
        panel=INPUT,
    ),
    "parameters": Option(
        "Parameter values by dotted name. They win over any scenario. Repeatable.",
        'A mapping, such as `{"economy.meat_price": 12}`.',
        flags=("--set",),
        kind=list[str],
        metavar="NAME=VALUE",
        panel=INPUT,
    ),
    "interest": Option(
        "The yearly interest, from 0 to 0.1. Default: 0.02.", kind=str, metavar="FRACTION"
    ),
    "wastage": Option(
        "The published 'linear' or 'constant' wastage, or the folder of a saved estimate.",
        "Also a result of `estimate`.",
        kind=str,
    ),
    "biology": Option(
        "Calibrate each district to its records, with its unrecorded winter food as free plants "
        "('foraging') or as bought feed ('fed'). 'paper' fits nothing: it is the published "
        "experiment.",
        kind=str,
        metavar="NAME",
    ),
    "seed": Option("The seed of the random numbers."),
    "jobs": Option(
        f"The most processes to use, up to {MOST_JOBS:,}. They never change a result.",
        panel=WORKERS,
    ),
    "scheduler": Option(
        "The address of a Dask scheduler, whose workers then do the work.",
        "Also a Dask `Client`.",
        kind=str,
        metavar="ADDRESS",
        panel=WORKERS,
    ),
}
HERD_LIMITS = {
    "fix_feed": Option(
        "Feed this many kg an animal a winter; 0 forbids feeding.",
        sets="limits.fixed_feed_kg",
        panel=LIMITS,
    ),
    "min_herd": Option("Keep at least this many animals.", sets="limits.min_herd", panel=LIMITS),
    "max_herd": Option("Keep at most this many animals.", sets="limits.max_herd", panel=LIMITS),
}
START = {"start": Option("Begin at the 'observed' state or at the 'optimum'.", sets="start.state")}


def option_of(argument: inspect.Parameter) -> Option | None:
    """The declaration of an argument, or None for one that only Python has."""
    own = [
        mark for mark in getattr(argument.annotation, "__metadata__", ()) if type(mark) is Option
    ]
    return own[0] if own else SHARED.get(argument.name)
