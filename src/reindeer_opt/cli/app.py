"""The program, with a command for each public function."""

from collections import Counter
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import reindeer_opt

from .. import __version__
from ..errors import InputError
from ..runs.catalog import FOLDERS
from ..runs.options import Command, Group
from .build import command_function
from .output import refusing_bad_input

_FUNCTIONS = {name.replace("parameter_table", "parameters"): name for name in FOLDERS}
"""The name of each command's function."""
_DECLARED = {name: FOLDERS[function] for name, function in _FUNCTIONS.items()}
COMMANDS: dict[str, Command] = {
    name: import_module(module).COMMAND
    for name, module in sorted((_DECLARED | {"related": "reindeer_opt.cli.related"}).items())
}


def whole_command(name: str) -> Any:
    """The command with its flags. They come from its function, whose imports may take a second."""
    command = COMMANDS[name]
    if name == "related":
        function = import_module("..related", __package__).run
    else:
        function = getattr(reindeer_opt, _FUNCTIONS[name])
    run = command_function(function, command)
    alone = typer.Typer(add_completion=False)
    alone.command(name, cls=_Command, help=command.help, rich_help_panel=command.group.value)(run)
    return _without_python_types(typer.main.get_command(alone))


def _without_python_types(command: Any) -> Any:
    """Typer would print `<bool>` after a switch, and `list[str]` after a list."""
    for option in command.params:
        if getattr(option, "is_flag", False):
            option.metavar = ""
        elif getattr(option, "multiple", False):
            option.metavar = option.metavar or "NAME"
        elif option.nargs < 0:
            vars(option)["display_type_rich"] = lambda ctx: None
    command.get_help_option(command.context_class(command)).metavar = ""
    return command


class _Command(TyperCommand):
    """Refuses a repeated option, of which Typer would keep only the last value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        faults = [
            f"{option.opts[0]} is given {times} times, and can be given only once."
            for option, times in Counter(given).items()
            if times > 1 and not option.multiple
        ]
        with refusing_bad_input():
            if faults:
                raise InputError(*faults)
        return super().parse_args(ctx, args)


class _Commands(TyperGroup):
    """Lists every command, and builds only the one that is run."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _without_python_types(self)
        return super().parse_args(ctx, args)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] in COMMANDS:
            self.add_command(whole_command(args[0]))
        return super().resolve_command(ctx, args)


app = typer.Typer(
    cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)


def _print_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """How many reindeer should a district keep, on how much lichen, and how sure are we?"""


for _group in Group:
    for _name, _command in COMMANDS.items():
        if _command.group is _group:
            app.command(_name, help=_command.help, rich_help_panel=_group.value)(lambda: None)
