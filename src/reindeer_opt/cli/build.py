"""Build a command from a public function's signature: parse, call the function, print."""

import inspect
import math
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_args, get_origin

import typer

from ..inputs.parameters.reindeer import default_parameters
from ..inputs.parameters.table import Parameter
from ..runs.options import OUTPUT, Command, Option, assignments, option_of
from .output import announce, deliver, refusing_bad_input

_MOST_DEFAULT_JOBS = 8


class OutputFormat(StrEnum):
    """How a result is printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class Flag(NamedTuple):
    """An option of one command, with its type settled."""

    option: Option
    default: object = None


_NOTES = {
    "notes": Flag(
        Option("Print every note and summary field, not only warnings.", kind=bool, panel=OUTPUT),
        False,
    )
}
_OUTPUT = _NOTES | {
    "format": Flag(Option("What to print.", kind=OutputFormat, panel=OUTPUT), OutputFormat.TABLE),
    "table": Flag(
        Option(
            "Print this one of the result's tables, with all its columns.",
            kind=str,
            metavar="NAME",
            panel=OUTPUT,
        )
    ),
    "out": Flag(Option("Save the run in this new folder.", kind=Path, panel=OUTPUT)),
    "force": Flag(Option("Replace what an earlier run wrote.", kind=bool, panel=OUTPUT), False),
}


def command_function(function: Callable[..., Any], command: Command) -> Callable[..., None]:
    """A function whose signature tells Typer every flag of the command, and which runs it."""
    signature = inspect.signature(function)
    flags = _flags(signature, command)
    if not command.announce:
        output_flags = _OUTPUT
    else:
        output_flags = {} if signature.return_annotation is Path else _NOTES

    def run(**typed: Any) -> None:
        output = {name: typed.pop(name) for name in output_flags}
        with refusing_bad_input():
            arguments = _arguments(typed, flags)
            if "progress" in signature.parameters:
                arguments["progress"] = True
            if command.all_cores:
                arguments.setdefault("jobs", _all_cores())
            checkpoint = None
            if "checkpoint" in signature.parameters and output["out"] is not None:
                checkpoint = arguments["checkpoint"] = _checkpoint_beside(output["out"])

            def compute() -> Any:
                return (
                    command.call(function, **arguments) if command.call else function(**arguments)
                )

            if command.announce:
                announce(compute(), command.announce, **output)
            else:
                deliver(compute, checkpoint, **output)

    parameters = [_typer_parameter(*named) for named in (flags | output_flags).items()]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run


def _flags(signature: inspect.Signature, command: Command) -> dict[str, Flag]:
    """The flags for a function's arguments, and then those that only its command has."""
    flags = {}
    for name, argument in signature.parameters.items():
        option = option_of(argument)
        if option is None or name in command.without:
            continue
        annotation = argument.annotation
        own_type = get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation
        default = argument.default
        can_be_typed = isinstance(default, str | int | float | Path) and not option.parse
        if not can_be_typed and default is not argument.empty:
            default = None  # The flag is then not passed on, so the function's default holds.
        flags[name] = Flag(replace(option, kind=option.kind or own_type), default)
    for name, option in command.extra.items():
        flags[name] = Flag(option, False if option.kind is bool else None)
    if command.all_cores:
        jobs = flags["jobs"].option
        help_text = f"{jobs.help} Default: one a core, up to {_MOST_DEFAULT_JOBS}."
        flags["jobs"] = Flag(replace(jobs, help=help_text))
    return flags


def _typer_parameter(name: str, flag: Flag) -> inspect.Parameter:
    option, default = flag
    if _is_decimal(option):
        option = replace(option, kind=str, metavar=option.metavar or "NUMBER")
        default = str(default) if isinstance(default, int | float) else default
    if option.sets:
        # As text, the value takes every spelling that --set takes, such as "3%" or "none".
        usual = default_parameters()[option.sets]
        usual_text = "" if usual is None else f" Default: {str(usual).removesuffix('.0')}."
        option = replace(option, help=option.help + usual_text, kind=str, metavar="VALUE")
    shown: dict[str, Any] = {"help": option.help, "metavar": option.metavar}
    if option.positional:
        declaration = typer.Argument(**shown)
    else:
        spelling = _spelling(name, option)
        if default is True:
            spelling += f"/--no-{spelling.removeprefix('--')}"
        declaration = typer.Option(
            spelling, *option.flags[1:], rich_help_panel=option.panel, **shown
        )
    kind = option.kind | None if default is None else option.kind
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=default,
        annotation=Annotated[kind, declaration],
    )


def _spelling(name: str, option: Option) -> str:
    return option.flags[0] if option.flags else f"--{name.replace('_', '-')}"


def _is_decimal(option: Option) -> bool:
    return option.kind in (float, float | None)


def _decimal(name: str, option: Option, text: str) -> float:
    """A number in any spelling that `--set` takes. Its range is the function's to check."""
    unit = "fraction" if option.metavar == "FRACTION" else "a finite number"
    unbounded = Parameter(_spelling(name, option), unit, "", "user", range=(-math.inf, math.inf))
    return unbounded.parse_number(text)


def _arguments(typed: dict[str, Any], flags: dict[str, Flag]) -> dict[str, Any]:
    """What was typed, as the function takes it. A flag that was left out is not passed on."""
    arguments, settings = {}, []
    for name, value in typed.items():
        option = flags[name].option
        # Some versions of Typer give an empty list for a repeatable flag that was left out.
        if value is None or value == []:
            continue
        if option.sets:
            settings.append(f"{option.sets}={value}")
        elif name == "parameters":
            settings += value
        elif _is_decimal(option):
            arguments[name] = _decimal(name, option, value)
        else:
            arguments[name] = option.parse(value) if option.parse else value
    return arguments | ({"parameters": assignments(settings)} if settings else {})


def _all_cores() -> int:
    from joblib import cpu_count

    return min(int(cpu_count()), _MOST_DEFAULT_JOBS)


def _checkpoint_beside(out: Path) -> Path:
    """The file from which an interrupted run goes on."""
    from ..inputs.text_files import expanded

    return Path(f"{expanded(out).resolve()}.partial.jsonl")
