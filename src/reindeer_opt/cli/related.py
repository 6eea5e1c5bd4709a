"""The command of the four related models, whose functions are in `reindeer_opt.related`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..runs.options import Command, Group, Option

if TYPE_CHECKING:
    from ..runs.result import Result


def _run_or_list(run: Callable[..., "Result"], list_parameters: bool, **arguments: Any) -> "Result":
    from ..related import parameter_table

    if not list_parameters:
        return run(**arguments)
    if "start" in arguments:
        raise InputError("--parameters lists a new run's values, so it takes no --continue-from.")
    return parameter_table(
        arguments["name"],
        parameters=arguments.get("parameters"),
        scenario=arguments.get("scenario"),
    )


COMMAND = Command(
    Group.EXPLORE,
    "Run a related model: harbour seals, Konik horses, roe deer, or deer and aspen.",
    extra={
        "list_parameters": Option(
            "List the model's parameters and do not run it.", flags=("--parameters",), kind=bool
        )
    },
    call=_run_or_list,
)
