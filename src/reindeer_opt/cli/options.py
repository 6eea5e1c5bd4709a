"""The options that several commands share, each declared once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Option

from ..errors import MOST_JOBS, InputError
from ..parameters.reindeer import default_parameters
from ..study import JOBS, WASTAGE


class OutputFormat(StrEnum):
    """How a result is printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class Flag(NamedTuple):
    """An option that `command` handles, so that a command's own function need not name it."""

    annotation: Any
    default: Any = None
    parameter: str | None = None
    """The parameter that it sets, if it is short for a `--set`."""


Flags = dict[str, Flag]


def flag(
    name: str, kind: Any, text: str, panel: str | None = None, default: Any = None, **more: Any
) -> Flags:
    """The option `name`, under the name of its Python argument."""
    option = Option(name, help=text, rich_help_panel=panel, **more)
    return {name.strip("-").replace("-", "_"): Flag(Annotated[kind, option], default)}


def sets(name: str, parameter: str, text: str, panel: str | None = None) -> Flags:
    """An option that is short for `--set parameter=VALUE`, and so takes the same spellings."""
    ((key, option),) = flag(
        name, str | None, _with_default(text, parameter), panel, metavar="VALUE"
    ).items()
    return {key: option._replace(parameter=parameter)}


def _with_default(text: str, parameter: str) -> str:
    usual = default_parameters()[parameter]
    return text if usual is None else f"{text} Default: {str(usual).removesuffix('.0')}."


Districts = Annotated[
    list[str] | None,
    Option("--district", help="A district's name, or 'reference'. Repeatable. Default: all."),
]
District = Annotated[
    str | None, Option("--district", help="A district's name, or 'reference'. Default: the first.")
]
Seed = Annotated[int, Option("--seed", help="Seed of the random numbers.")]
WastageForm = Annotated[
    str,
    Option(
        "--wastage-form",
        "--wastage",
        help="The form to fit: 'linear', 'constant' or 'proportional'.",
    ),
]

_INPUT, _OUTPUT, _WORKERS, LIMITS = "Input", "Output", "Workers", "Limits"
_WASTAGE_HELP = f"'linear', 'constant', or the folder of a saved estimate. Default: {WASTAGE}."

Out = Annotated[
    Path | None, Option("--out", help="Save the run in this new folder.", rich_help_panel=_OUTPUT)
]
PARAMETERS = flag(
    "--scenario",
    Path | None,
    "A TOML file of parameter values, or the name of a shipped one.",
    _INPUT,
) | flag(
    "--set",
    list[str] | None,
    "Change one parameter. Repeatable; wins over the scenario.",
    _INPUT,
    metavar="NAME=VALUE",
)
DATA = PARAMETERS | flag(
    "--data",
    Path | None,
    "A folder of CSV or TSV files, or an xlsx workbook. Default: 20 Finnish districts.",
    _INPUT,
)
INTEREST = flag(
    "--interest",
    str | None,
    _with_default("Yearly interest, 0 to 0.1.", "economy.interest"),
    metavar="FRACTION",
)
GIVEN_WASTAGE = flag("--wastage", str, _WASTAGE_HELP, default=WASTAGE, show_default=False)
OPTIONAL_WASTAGE = flag("--wastage", str | None, _WASTAGE_HELP)
"""For a command that may take its wastage from a saved run."""
BIOLOGY = flag(
    "--biology",
    str | None,
    "'paper', or fitted to each district's records with its unrecorded winter food as bought feed "
    "('fed') or as free plants ('foraging'). Default: 'paper', but a holding herd is fitted.",
    metavar="NAME",
)
MODEL = INTEREST | GIVEN_WASTAGE | BIOLOGY | DATA
START = sets("--start", "start.state", "Begin at the 'observed' state or at the 'optimum'.")
HERD_LIMITS = (
    sets(
        "--fix-feed",
        "limits.fixed_feed_kg",
        "Feed this many kg an animal a winter; 0 forbids feeding.",
        LIMITS,
    )
    | sets("--min-herd", "limits.min_herd", "Keep at least this many animals.", LIMITS)
    | sets("--max-herd", "limits.max_herd", "Keep at most this many animals.", LIMITS)
)
NOTES = flag(
    "--notes",
    bool,
    "Print every note and summary field, and not only the warnings.",
    _OUTPUT,
    False,
)
FORMAT = flag("--format", OutputFormat, "What to print.", _OUTPUT, OutputFormat.TABLE) | NOTES
SAVING = {"out": Flag(Out)} | flag(
    "--force", bool, "Replace what an earlier run wrote.", _OUTPUT, False
)
OUTPUT = (
    FORMAT
    | SAVING
    | flag(
        "--table",
        str | None,
        "Print this one of the result's tables, with all its columns.",
        _OUTPUT,
        metavar="NAME",
    )
)
WORKERS = flag(
    "--jobs",
    int,
    f"Processes to use, up to {MOST_JOBS:,}; at most one a core runs.",
    _WORKERS,
    JOBS,
)
CLUSTER = WORKERS | flag(
    "--scheduler", str | None, "Run on this Dask scheduler's workers.", _WORKERS, metavar="ADDRESS"
)


def assignments(texts: list[str] | None, option: str = "--set") -> dict[str, str]:
    """Split each `NAME=VALUE`."""
    values: dict[str, str] = {}
    for text in texts or []:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise InputError(f"{option} takes NAME=VALUE, not {text!r}.")
        if values.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} twice, as {values[name]} and as {value}.")
    return values
